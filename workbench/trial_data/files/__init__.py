"""Data files as people have them, reduced to the columns that are wanted."""

from collections.abc import Callable, Sequence
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

from workbench.core.errors import ScenarioError, refusal
from workbench.trial_data.files.sheet import Sheet, Wanted
from workbench.trial_data.files.text import read_text
from workbench.trial_data.files.unpacking import unpacked


class _Format(NamedTuple):
    title: str
    reader: str  # "module.function", imported only for a file that needs it
    marks: tuple[bytes, ...]  # how such a file starts
    suffixes: tuple[str, ...] = ()
    has_sheets: bool = False


_FORMATS = (
    _Format("an Excel", "excel.read_excel", (b"PK\x03\x04", b"\xd0\xcf\x11\xe0"), has_sheets=True),
    _Format(
        "a SAS transport",
        "transport.read_transport",
        (b"HEADER RECORD*******", b"**COMPRESSED**"),
        (".xpt",),
        has_sheets=True,
    ),
    _Format("a SAS", "labelled.read_sas", (bytes(12) + b"\xc2\xea\x81\x60",), (".sas7bdat",)),
    _Format("a Stata", "labelled.read_stata", (b"<stata_dta>",), (".dta",)),
    _Format("an SPSS", "labelled.read_spss", (b"$FL2", b"$FL3"), (".sav", ".zsav")),
    _Format("an R", "r.read_rds", (b"X\n\0\0\0",), (".rds",)),
    _Format(
        "an R",
        "r.read_workspace",
        (b"RDX2\n", b"RDX3\n", b"RDA2\n", b"RDA3\n"),
        (".rda", ".rdata"),
        has_sheets=True,
    ),
    _Format(
        "a Dataset-JSON",
        "dataset_json.read_dataset_json",
        (b'{"', b"{\n", b"{\r"),
        (".json", ".ndjson", ".jsonl"),
        has_sheets=True,
    ),
    _Format("a Parquet", "parquet.read_parquet", (b"PAR1\x15",), (".parquet",)),
)


def read_sheet(path: Path, columns: Sequence[str], sheet: str | None) -> Sheet:
    """A file is known by how it starts or, failing that, by its name. Any other is text."""
    name, raw = unpacked(path)
    by_mark = [each for each in _FORMATS if raw.startswith(each.marks)]
    by_name = [each for each in _FORMATS if name.lower().endswith(each.suffixes)]
    kind = next(iter(by_mark + by_name), None)
    if sheet is not None and not (kind and kind.has_sheets):
        raise refusal(
            "--sheet", "is for Excel and SAS transport files, R workspaces and Dataset-JSON"
        )
    if kind is None:
        return read_text(raw, columns)
    module, function = kind.reader.split(".")
    read: Callable[[bytes, Wanted], Sheet] = getattr(
        import_module(f"{__name__}.{module}"), function
    )
    try:
        return read(raw, Wanted(columns, sheet))
    except ScenarioError:
        raise
    except Exception as error:  # Each library has its own ways to fail on a damaged file.
        message = f"cannot be read as {kind.title} file, and may be damaged or incomplete"
        raise ScenarioError(f"{message}: {error}") from None
