"""Text files as editors and spreadsheets save them."""

import codecs
import re
import unicodedata
from itertools import islice
from pathlib import Path

from workbench.core.errors import Problem, ScenarioError

# What word processors and East Asian keyboards make of signs, spaces, digits and letters.
AS_ASCII = str.maketrans("−–—\u2010\u2011\xa0\u202f\u2009\u3000", "-----    ", "“”\u200b\ufeff")
AS_ASCII |= {wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)}

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it begins with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Western text has neither UTF-8's byte pairs, nor the long runs of other scripts' code pages.
_NOT_WESTERN = re.compile(
    rb"[\xc2\xc3][\x80-\xbf]|\xe2\x80[\x80-\xbf]|([\x80-\xff])(?!\1)[\x80-\xff]{4}"
)
_CHUNK = 1 << 20
_NOT_TEXT = "is not text in UTF-8, UTF-16 or Windows-1252; save it as UTF-8"


def normalised(text: str) -> str:
    """One spelling for each accent, sign and space, wherever the text came from."""
    return text if text.isascii() else unicodedata.normalize("NFC", text).translate(AS_ASCII)


def read_bytes(path: Path, most: int) -> bytes:
    """All of a file or, of one longer than `most` bytes, enough to show that it is."""
    try:
        with path.open("rb") as file:
            chunks = iter(lambda: file.read(_CHUNK), b"")
            return b"".join(islice(chunks, most // _CHUNK + 1))
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or str(error)
        raise ScenarioError(Problem(f"cannot be read: {cause}", file=str(path))) from None


def decode(raw: bytes) -> str:
    """UTF-8, UTF-16 or Windows-1252, with every line ending as a line feed."""
    encoding = _encoding_of(raw)
    try:
        text = raw.decode(encoding)
    except UnicodeDecodeError as error:
        fault = Problem(_NOT_TEXT, line=raw.count(b"\n", 0, error.start) + 1)
        if encoding != "utf-8" or _NOT_WESTERN.search(raw):
            raise ScenarioError(fault) from None
        text = raw.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")
    text = unicodedata.normalize("NFC", text.lstrip("\ufeff").rstrip("\x00\x1a"))
    if "\x00" in text:
        raise ScenarioError(_NOT_TEXT)
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    # Text copied from a page of Markdown may still have its fences.
    return re.sub(r"(?m)^```\w* *$", "", text) if text.lstrip().startswith("```") else text


def _encoding_of(raw: bytes) -> str:
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return encoding
    start = raw[:400]
    if start.count(0) > len(start) / 4:
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    return "utf-8"
