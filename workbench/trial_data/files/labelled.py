"""SAS, Stata and SPSS files, which carry labels and formats beside their values."""

import io
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

import pandas as pd
import pyreadstat

from workbench.core import limits
from workbench.core.decoding import decode
from workbench.core.errors import ScenarioError
from workbench.trial_data.files import date_formats
from workbench.trial_data.files.sheet import (
    Sheet,
    Wanted,
    columns_to_keep,
    numbered,
    require_few_rows,
)
from workbench.trial_data.precision import untruncated

Reader = Callable[..., Any]
ANY_BYTES = "ISO-8859-1"  # Every byte is a character in it, so no text can fail to be read.


def read_stata(raw: bytes, wanted: Wanted) -> Sheet:
    return _read(pyreadstat.read_dta, raw, wanted.columns, date_formats.of_stata)[0]


def read_spss(raw: bytes, wanted: Wanted) -> Sheet:
    return _read(pyreadstat.read_sav, raw, wanted.columns, date_formats.of_spss)[0]


def read_sas(raw: bytes, wanted: Wanted, reader: Reader = pyreadstat.read_sas7bdat) -> Sheet:
    sheet, widths = _read(reader, raw, wanted.columns, date_formats.of_sas)
    for name in sheet.frame.select_dtypes("float"):
        sheet.frame[name] = untruncated(sheet.frame[name].to_numpy(), widths[name])
    return sheet


def _read(
    reader: Reader, raw: bytes, wanted: Sequence[str], dated: date_formats.Conversion
) -> tuple[Sheet, dict[str, int]]:
    """The sheet, and the bytes that each column has. A declared missing value arrives as NaN."""
    with suppress(UnicodeDecodeError, pyreadstat.ReadstatError):
        return _columns(reader, raw, wanted, dated, str)
    # A transport file names no encoding, and any file may have text cut off inside a character.
    return _columns(partial(reader, encoding=ANY_BYTES), raw, wanted, dated, recoded)


def _columns(
    reader: Reader,
    raw: bytes,
    wanted: Sequence[str],
    dated: date_formats.Conversion,
    as_text: Callable[[str], str],
) -> tuple[Sheet, dict[str, int]]:
    _, about = reader(io.BytesIO(raw), metadataonly=True)
    require_few_rows(about.number_rows or 0)
    stored_as = {as_text(name): name for name in about.column_names}
    kept = {name: stored_as[name] for name in columns_to_keep(list(stored_as), wanted)}
    frame, about = reader(
        io.BytesIO(raw),
        usecols=list(kept.values()),
        disable_datetime_conversion=True,
        row_limit=limits.DATA_ROWS + 1,
    )
    require_few_rows(len(frame))
    columns, labels, descriptions = {}, {}, {}
    for name, stored in kept.items():
        if about.readstat_variable_types[stored] == "string":
            columns[name] = frame[stored].map(
                {each: as_text(each) for each in set(frame[stored].dropna())}
            )
        else:
            columns[name] = dated(
                frame[stored].astype(float), about.original_variable_types[stored] or ""
            )
        if by_value := about.variable_value_labels.get(stored):
            labels[name] = {value: as_text(label) for value, label in by_value.items()}
        descriptions[name] = as_text(about.column_names_to_labels[stored] or "")
    widths = {name: about.variable_storage_width[stored] for name, stored in kept.items()}
    return Sheet(numbered(pd.DataFrame(columns)), labels=labels, descriptions=descriptions), widths


def recoded(text: str) -> str:
    """Text that was read byte by byte. In an unknown encoding it at least stays distinct."""
    try:
        return decode(text.encode(ANY_BYTES))
    except (ScenarioError, UnicodeEncodeError):
        return text
