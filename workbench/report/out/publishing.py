"""Finished files take their names, but never the place of anything that would be missed."""

import json
import re
import sys
import time
from collections.abc import Mapping
from itertools import count
from pathlib import Path

from workbench.core.notices import notify
from workbench.report.out.folder import Folder, digest
from workbench.report.out.replacing import naming_if_held, replace_together

Files = Mapping[str, bytes | Path]  # by the endings of their names
_RESERVED_ON_WINDOWS = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)", re.IGNORECASE)


def publish(folder: Folder, name: str, origin: str, files: Files) -> None:
    """A rerun of the same `origin` replaces its files. If others are in the way, NAME-2 is used.

    So it is if one has been edited, or if a run alongside this one has just written another result.
    """
    stem = _stem_for(name)
    with folder.writing():
        stems = (stem if number == 1 else f"{stem}-{number}" for number in count(1))
        ledgers = (
            _Ledger(folder, each, digest(origin.encode(errors="surrogatepass"))) for each in stems
        )
        ledger = next(each for each in ledgers if each.has_room_for(files))
        ledger.replace_with(files)
    if ledger.stem != stem:
        notify(f"warning: {folder.path} has other files named {stem}, so these are {ledger.stem}")
    notify(f"Wrote {folder.path / ledger.stem}.html and {len(files) - 1} files beside it.")


def _stem_for(name: str) -> str:
    """A file name that is safe anywhere, from any text."""
    encoding = sys.getfilesystemencoding()
    storable = name.encode(encoding, errors="replace").decode(encoding)
    safe = re.sub(r"[^\w]+", "-", storable).encode()[:100].decode(errors="ignore")
    stem = safe.strip("-") or "result"
    return f"{stem}-result" if _RESERVED_ON_WINDOWS.fullmatch(stem) else stem


class _Ledger:
    """The digests of what was written under one stem, for which origin, and when."""

    def __init__(self, folder: Folder, stem: str, origin: str) -> None:
        self.stem, self._folder, self._origin = stem, folder, origin
        self._path = folder.bookkeeping / f"{stem}.json"
        try:
            entry = json.loads(self._path.read_bytes())
            written = entry["files"] if entry["origin"] == origin else {}
            self._written = {
                ending: list(each)
                for ending, each in written.items()
                if not re.search(r"[/\\]", ending)
            }
            self._is_of_a_rival = folder.opened_at < entry.get("time", 0) <= time.time()
        except (FileNotFoundError, ValueError, LookupError, TypeError, AttributeError):
            self._written, self._is_of_a_rival = {}, False

    def has_room_for(self, files: Files) -> bool:
        if self._is_of_a_rival and digest(files[".json"]) not in self._written.get(".json", []):
            return False
        paths = {ending: self._file(ending) for ending in files}
        taken = (ending for ending, path in paths.items() if path.exists() or path.is_symlink())
        return all(self._is_own(ending) for ending in taken)

    def replace_with(self, files: Files) -> None:
        digests = {ending: [digest(content)] for ending, content in files.items()}
        stale = [ending for ending in self._written if ending not in files and self._is_own(ending)]
        # Old and new both count until all is in place, so that an interruption disowns nothing.
        self._record(
            {
                ending: self._written.get(ending, []) + digests.get(ending, [])
                for ending in self._written | digests
            }
        )
        replace_together(
            {self._file(ending): content for ending, content in files.items()},
            removed=[self._file(ending) for ending in stale],
        )
        self._record(digests)

    def _file(self, ending: str) -> Path:
        return self._folder.path / f"{self.stem}{ending}"

    def _is_own(self, ending: str) -> bool:
        file = self._file(ending)
        if ending not in self._written or not file.is_file() or file.is_symlink():
            return False
        with naming_if_held(file):
            return digest(file) in self._written[ending]

    def _record(self, files: Mapping[str, list[str]]) -> None:
        entry = {"origin": self._origin, "time": time.time(), "files": files}
        self._folder.write(self._path, json.dumps(entry).encode())
