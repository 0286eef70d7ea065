"""SAS transport files, versions 5 and 8.

They are made of 80-byte records. pyreadstat reads on through a second data set as if it were more
rows of the first, and takes a file that is cut off as whole, so both are seen to here.
"""

import io
import re
from collections.abc import Iterator
from functools import partial
from itertools import pairwise

import pyreadstat

from workbench.core.errors import ScenarioError
from workbench.trial_data.files.labelled import ANY_BYTES, read_sas, recoded
from workbench.trial_data.files.sheet import Sheet, Wanted, only_sheet

_RECORD = 80
_LIBRARY_HEADER = 3 * _RECORD
_INCOMPLETE = "is incomplete: {}; copy or export it again"


def read_transport(raw: bytes, wanted: Wanted) -> Sheet:
    if raw.startswith(b"**COMPRESSED**"):
        raise ScenarioError("was made by PROC CPORT, which only SAS reads; use the XPORT engine")
    if not raw.startswith(b"HEADER RECORD*******LIB"):
        raise ScenarioError("does not start as a SAS transport file does")
    if len(raw) % _RECORD:
        raise ScenarioError(_INCOMPLETE.format(f"it ends inside an {_RECORD}-byte record"))
    readers = {
        _checked_name(member): partial(read_sas, member, wanted, pyreadstat.read_xport)
        for member in _members(raw)
    }
    if not readers:
        raise ScenarioError(_INCOMPLETE.format("it ends before its first data set"))
    return only_sheet(readers, wanted.sheet, "data set")


def _headers(raw: bytes, kinds: bytes) -> list[int]:
    """Where the header records of these kinds start."""
    found = re.finditer(rb"HEADER RECORD\*{7}(%b) *HEADER RECORD!{7}" % kinds, raw)
    return [each.start() for each in found if each.start() % _RECORD == 0]


def _members(raw: bytes) -> Iterator[bytes]:
    """Each data set as a file of its own."""
    members = _headers(raw, b"MEMBER|MEMBV8")
    for start, end in pairwise([*_headers(raw, b"MEMBER|MEMBV8|LIBRARY|LIBV8"), len(raw)]):
        if start in members:
            yield raw[:_LIBRARY_HEADER] + raw[start:end]


def _checked_name(member: bytes) -> str:
    """A data set's name, once it is known to be whole. Only version 8 states its count of rows."""
    headers = _headers(member, b"OBS|OBSV8")
    if not headers:
        raise ScenarioError(_INCOMPLETE.format("it ends before its rows begin"))
    first_row = headers[0] + _RECORD
    _, about = pyreadstat.read_xport(io.BytesIO(member), metadataonly=True, encoding=ANY_BYTES)
    rows, left_over = divmod(len(member) - first_row, sum(about.variable_storage_width.values()))
    if left_over >= _RECORD or member[len(member) - left_over :].strip(b" \0"):
        raise ScenarioError(_INCOMPLETE.format(f"it ends inside row {rows + 1:,}"))
    stated = member[headers[0] + 48 : headers[0] + 63].strip()
    if stated.isdigit() and int(stated) > rows:
        raise ScenarioError(_INCOMPLETE.format(f"it has {rows:,} of its {int(stated):,} rows"))
    return recoded(about.table_name or "")
