"""Changing several files of a folder together: all of them, or none."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from workbench.core.errors import Interruption, Problem
from workbench.report.out.folder import draft_beside


def replace_together(files: Mapping[Path, bytes | Path], removed: Sequence[Path]) -> None:
    """Content that is a path is moved. The caller holds the folder's lock."""
    drafts = {path: draft_beside(path) for path in files}
    set_aside = {path: draft_beside(path) for path in (*files, *removed) if path.exists()}
    try:
        for path, content in files.items():
            if isinstance(content, bytes):
                drafts[path].write_bytes(content)
        with ExitStack() as undoing:
            # Windows will not move a file that is open, so this fails before anything is new.
            for path, aside in set_aside.items():
                with naming_if_held(path):
                    _move(path, aside, undoing)
            for path, content in files.items():
                with naming_if_held(path):
                    _move(drafts[path] if isinstance(content, bytes) else content, path, undoing)
            undoing.pop_all()
        _discard(list(set_aside.values()))
    finally:
        _discard(list(drafts.values()))


@contextmanager
def naming_if_held(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        message = f"cannot be replaced ({error.strerror or error}), so no file was changed"
        advice = "; close any program that has it open" * isinstance(error, PermissionError)
        raise Interruption(Problem(message + advice, file=str(path))) from None


def _move(source: Path, target: Path, undoing: ExitStack) -> None:
    """The way back is noted first, since Ctrl-C may come at any point."""

    def move_back() -> None:
        if not source.exists():
            target.replace(source)

    undoing.callback(move_back)
    source.replace(target)


def _discard(paths: Sequence[Path]) -> None:
    for path in paths:
        with suppress(OSError):  # The next run clears what is left.
            path.unlink()
