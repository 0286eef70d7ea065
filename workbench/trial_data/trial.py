"""From a table to a trial: each patient's time, event and arm, with nothing guessed in silence."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from workbench.errors import ScenarioError, quoted, refusal
from workbench.numerics import Flags, Floats, Integers
from workbench.survival.risk_tables import RiskTables
from workbench.trial_data.cells import MISSING, Levels, numbers, spelled
from workbench.trial_data.coding import arms, events
from workbench.trial_data.files import Sheet, column_named, identifiers, numbered, read_sheet
from workbench.trial_data.options import ReadingOptions, listed

Data = pd.DataFrame | str | os.PathLike[str]
_ROWS_NAMED = 5


@dataclass(frozen=True)
class Trial:
    time: Floats
    event: Flags
    experimental: Flags
    stratum: Integers
    description: dict[str, Any]  # how the table was read
    warnings: list[str]

    @cached_property
    def tables(self) -> RiskTables:
        return RiskTables.of_patients(self.time, self.event, self.experimental)

    @property
    def follow_up(self) -> float:
        """The longest time to which both arms are followed."""
        return float(self.tables.follow_up.min())


def read_trial(data: Data, options: ReadingOptions, strata: Sequence[str] = ()) -> Trial:
    _require_options(options)
    status = options.get("event") or options.get("censor")
    where, ids = options.get("where") or {}, options.get("id")
    wanted = [
        str(each)
        for each in (options["time"], status, options["arm"], *strata, *where, *listed(ids))
    ]
    sheet = _sheet(data, wanted, options.get("sheet"))
    frame, warnings = sheet.frame, list[str]()
    names = [column_named(each, frame.columns) for each in wanted]
    if len(set(names[: 3 + len(strata)])) < 3 + len(strata):
        raise ScenarioError("time, event, arm and strata must be different columns")
    if frame.empty:
        raise ScenarioError("has no rows of data")

    def levels(name: Any, missing: tuple[str, ...] = MISSING) -> Levels:
        column = column_named(str(name), frame.columns)
        return Levels.of(frame[column], sheet.labels.get(column, {}), missing)

    chosen = np.ones(len(frame), bool)
    for name, value in where.items():
        column = levels(name, missing=("",))
        chosen &= column.codes == column.code(value, "--where")
    arm, outcome = levels(options["arm"]), levels(status)
    control, experimental = arms(arm, chosen, options, warnings)
    chosen &= np.isin(arm.codes, (control, experimental, -1))
    _require_one_row_each(frame[chosen], ids)

    time = np.full(len(frame), np.nan)
    time[chosen] = numbers(frame[names[0]][chosen], sheet.separator, options.get("decimal"))
    # NA may be a region, and is then a stratum like any other.
    groups = [
        levels(name, missing=tuple(each for each in MISSING if each != "na")) for name in strata
    ]
    warnings += [
        f"NA in {each.column} is taken as a stratum" for each in groups if "NA" in each.values
    ]
    faults = {names[0]: ~((time >= 0) & np.isfinite(time))}
    faults |= {
        name: each.codes < 0 for name, each in zip(names[1:], [outcome, arm, *groups], strict=False)
    }
    invalid = chosen & np.any(list(faults.values()), axis=0)
    if invalid.any() and not options.get("drop_invalid"):
        raise _invalid_rows(
            frame, {name: fault & chosen for name, fault in faults.items()}, names[0], time
        )
    kept = chosen & ~invalid
    if invalid.any():
        warnings.append(f"{invalid.sum():,} of {chosen.sum():,} rows were dropped as invalid")
    if len(arm.present(kept)) < 2:
        raise ScenarioError("has an arm with no valid rows")
    event_codes = events(outcome, kept, options, warnings)
    event, treated = np.isin(outcome.codes, event_codes)[kept], arm.codes[kept] == experimental
    if not event.any():
        raise ScenarioError(f"has no events in {outcome.column}, so the arms cannot be compared")
    description = {
        "n": kept.sum(),
        "events": event.sum(),
        "dropped": invalid.sum(),
        "not_selected": (~chosen).sum(),
        "time": str(names[0]).strip(),
        "arm": arm.column,
        "event": {
            "column": outcome.column,
            "values": [outcome.labels[code] for code in event_codes],
            "censored": [
                outcome.labels[code] for code in outcome.present(kept) if code not in event_codes
            ],
        },
        **{
            role: {"value": arm.labels[code], "n": own.sum(), "events": event[own].sum()}
            for role, code, own in (
                ("control", control, ~treated),
                ("experimental", experimental, treated),
            )
        },
    }
    stratum = np.zeros(int(kept.sum()), np.int64)
    for each in groups:
        stratum = pd.factorize(stratum * len(each.values) + each.codes[kept])[0]
    return Trial(time[kept] + 0.0, event, treated, stratum, description, warnings)


def _require_options(options: ReadingOptions) -> None:
    unknown = set(options) - set(ReadingOptions.__annotations__)
    if unknown or not {"time", "arm"} <= set(options):
        raise TypeError(
            f"unexpected argument {min(unknown)}" if unknown else "time and arm are needed"
        )
    if (options.get("event") is None) == (options.get("censor") is None):
        raise ScenarioError(
            "give --event COLUMN or, where 1 means censored, --censor COLUMN; not both"
        )
    if options.get("censor") is not None and listed(options.get("event_value")):
        raise refusal("--event-value", "goes with --event, not with --censor")
    if options.get("decimal") not in (None, ".", ","):
        raise refusal("--decimal", f"{quoted(options.get('decimal'))} must be . or ,")


def _sheet(data: Data, wanted: list[str], name: str | None) -> Sheet:
    if isinstance(data, pd.DataFrame):
        return Sheet(
            data
            if pd.api.types.is_integer_dtype(data.index) and data.index.is_unique
            else numbered(data)
        )
    if isinstance(data, str | os.PathLike):
        return read_sheet(Path(data), wanted, name)
    raise ScenarioError(f"the data must be a DataFrame or a path, not {quoted(data)}")


def _require_one_row_each(frame: pd.DataFrame, ids: str | Sequence[str] | None) -> None:
    """Unless told which columns name a patient, any that looks like an identifier may."""
    if ids is None:
        candidates = [
            [each] for each in identifiers(frame.columns[~frame.columns.duplicated(keep=False)])
        ]
    else:
        candidates = (
            [[column_named(each, frame.columns) for each in listed(ids)]] if listed(ids) else []
        )
    repeats = []
    for columns in candidates:
        named = frame[columns].dropna()
        named = named[(named != "").all(axis=1)]
        repeats.append(named[named.duplicated(keep=False)])
    if repeats and all(len(each) for each in repeats):
        same = repeats[0][(repeats[0] == repeats[0].iloc[0]).all(axis=1)]
        patient = ", ".join(f"{name} {spelled(value)}" for name, value in same.iloc[0].items())
        raise ScenarioError(
            f"has several rows per patient ({patient} is in rows {same.index[0]} and {same.index[1]});"
            " keep one with --where COLUMN=VALUE, or name the patients' own column with --id (or --id none)"
        )


def _invalid_rows(
    frame: pd.DataFrame, faults: dict[Any, Flags], time_column: Any, time: Floats
) -> ScenarioError:
    lines = []
    for name, fault in faults.items():
        places = np.flatnonzero(fault)
        for place in places[:_ROWS_NAMED]:
            cell = frame[name].iloc[place]
            if name != time_column or pd.isna(cell) or spelled(cell).casefold() in MISSING:
                what = "is missing"
            else:
                what = f"is {quoted(spelled(cell))}, which is {'negative' if time[place] < 0 else 'not a number'}"
            lines.append(f"row {frame.index[place]}: {str(name).strip()} {what}")
        if len(places) > _ROWS_NAMED:
            lines.append(
                f"{len(places) - _ROWS_NAMED:,} more rows have no valid {str(name).strip()}"
            )
    return ScenarioError(
        *lines[:-1], f"{lines[-1]}; mend such rows, or leave them out with --drop-invalid"
    )
