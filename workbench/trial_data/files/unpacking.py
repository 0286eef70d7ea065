"""A file's content, out of any archive. It is measured against the limit before it is held."""

import bz2
import gzip
import io
import lzma
import zipfile
import zlib
from collections.abc import Callable
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, Any

from workbench.core import limits
from workbench.core.decoding import read_bytes
from workbench.core.errors import ScenarioError

ARCHIVE_SUFFIXES = (".gz", ".bz2", ".xz", ".zip")
_CHUNK = 1 << 22
_DAMAGE = (OSError, EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, NotImplementedError)
_STREAMS: dict[bytes, Callable[[IO[bytes]], Any]] = {
    b"\x1f\x8b": gzip.open,
    **{b"BZh%d1AY" % level: bz2.open for level in range(1, 10)},
    b"\xfd7zXZ": lzma.open,
}


def unpacked(path: Path) -> tuple[str, bytes]:
    """The name and the content of the data. R packs its own files, so one may be packed twice."""
    if path.is_file():
        require_size(path.stat().st_size)
    name, raw = path.name, read_bytes(path, limits.DATA_BYTES)
    require_size(len(raw))
    try:
        for _ in range(3):
            inner = _from_zip(raw) if raw.startswith(b"PK\x03\x04") else _from_stream(name, raw)
            if inner is None:
                if raw[257:262] == b"ustar":
                    raise ScenarioError("is a tar archive; unpack it")
                return name, raw
            name, raw = inner
    except _DAMAGE as error:
        raise ScenarioError(f"cannot be read: it is damaged or incomplete ({error})") from None
    raise ScenarioError("is an archive of archives; unpack it")


def require_size(size: int) -> None:
    if size > limits.DATA_BYTES:
        raise ScenarioError(f"holds more than the limit of {limits.DATA_BYTES:,} bytes of data")


def _from_stream(name: str, raw: bytes) -> tuple[str, bytes] | None:
    opened = next((opener for mark, opener in _STREAMS.items() if raw.startswith(mark)), None)
    if opened is None:
        return None
    inner = PurePosixPath(name)
    is_added = inner.suffix.lower() in ARCHIVE_SUFFIXES
    return inner.stem if is_added else name, _measured(lambda: opened(io.BytesIO(raw)))


def _from_zip(raw: bytes) -> tuple[str, bytes] | None:
    """None for an Excel workbook, which is a zip file too."""
    archive = zipfile.ZipFile(io.BytesIO(raw))
    require_size(sum(each.file_size for each in archive.infolist()))
    if {"[Content_Types].xml", "mimetype"} & set(archive.namelist()):
        return None
    files = [each for each in archive.infolist() if not each.is_dir() and not _is_clutter(each)]
    if len(files) != 1:
        names = ", ".join(each.filename for each in files[:8]) or "nothing"
        raise ScenarioError(f"must hold one file, but holds {names}; unpack the one that you want")
    if files[0].flag_bits & 1:
        raise ScenarioError("is protected by a password; unpack it")
    return files[0].filename, _measured(partial(archive.open, files[0]))


def _is_clutter(member: zipfile.ZipInfo) -> bool:
    """What macOS and Windows add to a folder."""
    name = PurePosixPath(member.filename).name
    return name.startswith(".") or name.lower() in ("thumbs.db", "desktop.ini")


def _measured(opened: Callable[[], IO[bytes]]) -> bytes:
    """A first pass only counts, since a small archive can unpack to more than memory holds."""
    size = 0
    with opened() as stream:
        while chunk := stream.read(_CHUNK):
            size += len(chunk)
            require_size(size)
    with opened() as stream:
        return stream.read()
