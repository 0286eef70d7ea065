"""Writing into a user's folder, which other runs may be writing into too."""

import hashlib
import re
import secrets
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from workbench.core.errors import Interruption, Problem
from workbench.core.notices import notify

_DRAFT = re.compile(r"\.[0-9a-f]{16}\.tmp")


class Folder:
    """The folder of --out, as one run sees it. Its hidden folder holds the bookkeeping."""

    def __init__(self, path: Path) -> None:
        self.path, self.bookkeeping = path, path / ".workbench"
        self.opened_at = time.time()
        self._writer = FileLock(self.bookkeeping / "writing.lock")
        with self.failing_plainly():
            self.bookkeeping.mkdir(parents=True, exist_ok=True)
        with self.writing():
            # Drafts exist only while their writer has the lock, so these were left by a kill.
            for draft in [*path.glob(".*.tmp"), *self.bookkeeping.rglob(".*.tmp")]:
                if _DRAFT.fullmatch(draft.name):
                    draft.unlink(missing_ok=True)

    @contextmanager
    def failing_plainly(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            message = f"cannot be written to: {error.strerror or error}"
            raise Interruption(Problem(message, file=str(self.path))) from None

    @contextmanager
    def writing(self) -> Iterator[None]:
        """One run at a time changes the folder. The system frees the lock of one that is killed."""
        with self.failing_plainly(), self._writer:
            yield

    @contextmanager
    def claimed(self, name: str) -> Iterator[Path]:
        """A place in the bookkeeping that is this run's alone, for as long as it takes."""
        lock = FileLock(self.bookkeeping / f"{name}.lock")
        with self.failing_plainly():
            try:
                lock.acquire(blocking=False)
            except Timeout:
                notify(f"Waiting for another run of this scenario into {self.path}.")
                lock.acquire()
        try:
            yield self.bookkeeping / name
        finally:
            lock.release()

    def write(self, path: Path, content: bytes) -> None:
        """The file is whole, or as it was."""
        draft = draft_beside(path)
        with self.writing():
            try:
                draft.write_bytes(content)
                draft.replace(path)
            finally:
                with suppress(OSError):
                    draft.unlink()


def draft_beside(path: Path) -> Path:
    return path.with_name(f".{secrets.token_hex(8)}.tmp")


def digest(content: bytes | Path) -> str:
    if isinstance(content, bytes):
        return hashlib.sha256(content).hexdigest()
    with content.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
