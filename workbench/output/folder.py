"""Writing into a user's folder: atomically, and never over a file that is not the workbench's."""

import hashlib
import json
import re
import secrets
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from itertools import count
from pathlib import Path

from workbench.errors import Problem, ScenarioError
from workbench.report.notices import notify

BOOKKEEPING = ".workbench"
_RESERVED_ON_WINDOWS = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)", re.IGNORECASE)


@contextmanager
def writing_to(folder: Path) -> Iterator[Path]:
    """Gives the folder's bookkeeping, and turns a failure to write into a plain message."""
    try:
        (folder / BOOKKEEPING).mkdir(parents=True, exist_ok=True)
        yield folder / BOOKKEEPING
    except OSError as error:
        raise ScenarioError(
            Problem(f"cannot be written to: {error.strerror}", file=str(folder))
        ) from None


def write_atomically(path: Path, content: bytes) -> None:
    draft = path.with_name(f".{secrets.token_hex(8)}.tmp")
    draft.write_bytes(content)
    draft.replace(path)


def stem_for(name: str) -> str:
    """A file name that is safe anywhere, from any text."""
    stem = (
        re.sub(r"[^\w]+", "-", name).encode()[:100].decode(errors="ignore").strip("-") or "result"
    )
    return f"{stem}-result" if _RESERVED_ON_WINDOWS.fullmatch(stem) else stem


def publish(folder: Path, stem: str, origin: str, files: Mapping[str, bytes | Path]) -> Path:
    """Put files, given by their endings, in the folder; return the path that they start with.

    A ledger holds the digests of what was written for each stem, and for which `origin`. If any
    other file is in the way, or one that has since been edited, the next free stem is used.
    """
    with writing_to(folder) as bookkeeping:
        names = (stem if number == 1 else f"{stem}-{number}" for number in count(1))
        ledgers = (_Ledger(folder, bookkeeping, name, digest(origin.encode())) for name in names)
        ledger = next(each for each in ledgers if each.has_room_for(files))
        if ledger.stem != stem:
            notify(f"warning: {folder} has other files named {stem}, so these are {ledger.stem}")
        ledger.replace_with(files)
        return folder / ledger.stem


def digest(content: bytes | Path) -> str:
    if isinstance(content, bytes):
        return hashlib.sha256(content).hexdigest()
    with content.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


class _Ledger:
    def __init__(self, folder: Path, bookkeeping: Path, stem: str, origin: str) -> None:
        self.stem, self._folder, self._origin = stem, folder, origin
        self._path = bookkeeping / f"{stem}.json"
        try:
            entry = json.loads(self._path.read_bytes())
            written = entry["files"] if entry["origin"] == origin else {}
            self._written = {
                ending: list(each)
                for ending, each in written.items()
                if not re.search(r"[/\\]", ending)
            }
        except (FileNotFoundError, ValueError, LookupError, TypeError, AttributeError):
            self._written = {}

    def has_room_for(self, files: Mapping[str, bytes | Path]) -> bool:
        taken = (
            ending
            for ending in files
            if self._file(ending).exists() or self._file(ending).is_symlink()
        )
        return all(self._is_own(ending) for ending in taken)

    def replace_with(self, files: Mapping[str, bytes | Path]) -> None:
        digests = {ending: [digest(content)] for ending, content in files.items()}
        stale = [ending for ending in self._written if ending not in files and self._is_own(ending)]
        # Old and new both count until all is in place, so that an interruption disowns nothing.
        self._record(
            {
                ending: self._written.get(ending, []) + digests.get(ending, [])
                for ending in self._written | digests
            }
        )
        for ending, content in files.items():
            if isinstance(content, bytes):
                write_atomically(self._file(ending), content)
            else:
                content.replace(self._file(ending))
        for ending in stale:
            self._file(ending).unlink()
        self._record(digests)

    def _file(self, ending: str) -> Path:
        return self._folder / f"{self.stem}{ending}"

    def _is_own(self, ending: str) -> bool:
        file = self._file(ending)
        return (
            ending in self._written
            and file.is_file()
            and not file.is_symlink()
            and digest(file) in self._written[ending]
        )

    def _record(self, files: Mapping[str, list[str]]) -> None:
        write_atomically(self._path, json.dumps({"origin": self._origin, "files": files}).encode())
