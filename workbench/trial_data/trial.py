"""From a table to a trial: each patient's time, event and arm, with nothing guessed in silence."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TypeAlias

import numpy as np
import pandas as pd

from workbench.core.errors import ScenarioError, located, quoted
from workbench.core.numerics import Flags, Floats, Integers
from workbench.endpoints.survival.statistics.risk_tables import RiskTables
from workbench.trial_data import coding, encoded, rows
from workbench.trial_data.cells import MISSING, Levels
from workbench.trial_data.files import read_sheet
from workbench.trial_data.files.sheet import Sheet, column_named, numbered
from workbench.trial_data.findings import Arm, Description, Outcome
from workbench.trial_data.options import ColumnOptions, ReadingOptions, listed, require_sound
from workbench.trial_data.times import read_times, time_columns

Data: TypeAlias = "pd.DataFrame | str | os.PathLike[str]"


@dataclass(frozen=True)
class Trial:
    time: Floats
    time_unit: str | None
    event: Flags
    experimental: Flags
    stratum: Integers
    description: Description
    warnings: list[str]

    @cached_property
    def tables(self) -> RiskTables:
        return RiskTables.of_patients(self.time, self.event, self.experimental)

    @cached_property
    def stratified_tables(self) -> RiskTables:
        if not self.stratum.any():
            return self.tables
        return RiskTables.of_patients(self.time, self.event, self.experimental, self.stratum)

    @property
    def follow_up(self) -> float:
        """The longest time to which both arms are followed."""
        return float(self.tables.follow_up.min())


def read_trial(data: Data, options: ReadingOptions, strata: Sequence[str] = ()) -> Trial:
    require_sound(options)
    outcome_column = str(options.get("event") or options.get("censor"))
    roles = [*time_columns(options), outcome_column, str(options["arm"]), *strata]
    sheet = _as_shown(sheet_of(data, roles, options), roles, options)
    outcome, arm = Levels.of(sheet, outcome_column), Levels.of(sheet, options["arm"])
    # NA may be a region, and is then a stratum like any other.
    groups = [Levels.of(sheet, name, MISSING - {"na"}) for name in strata]
    warnings = [
        f"NA in {each.column} is taken as a stratum" for each in groups if "NA" in each.values
    ]
    warnings += [
        f"{name} is read by its labels, which differ from the codes that are stored"
        for name in sorted(sheet.decoded)
    ]

    chosen = rows.selected(sheet, options.get("where") or {})
    control, experimental, doubts = coding.arms(arm, chosen, options)
    chosen &= np.isin(arm.codes, (control, experimental, -1))
    rows.require_one_each(sheet.frame[chosen], options.get("id"))
    times = read_times(sheet, chosen, options)
    warnings += doubts + times.warnings
    drop = bool(options.get("drop_invalid"))
    kept = rows.valid(sheet.frame.index, chosen, times, [outcome, arm, *groups], drop)
    warnings += rows.dropped_warnings(chosen, kept)
    if len(arm.present(kept)) < 2:
        raise ScenarioError("has an arm with no valid rows")
    event_codes, doubts = coding.events(outcome, kept, options)
    warnings += doubts
    event, treated = np.isin(outcome.codes, event_codes)[kept], arm.codes[kept] == experimental
    if not event.any():
        raise ScenarioError(f"has no events in {outcome.column}, so the arms cannot be compared")

    censored = [code for code in outcome.present(kept) if code not in event_codes]
    description = Description(
        n=len(event),
        events=int(event.sum()),
        dropped=int(chosen.sum() - kept.sum()),
        not_selected=int((~chosen).sum()),
        time=times.name,
        arm=arm.column,
        event=Outcome(
            column=outcome.column,
            values=[outcome.labels[code] for code in event_codes],
            censored=[outcome.labels[code] for code in censored],
        ),
        control=_arm(arm.labels[control], event[~treated]),
        experimental=_arm(arm.labels[experimental], event[treated]),
    )
    time = times.values[kept[chosen]] + 0.0  # which makes −0 a plain 0
    return Trial(time, times.unit, event, treated, _strata(groups, kept), description, warnings)


@contextmanager
def naming_the_file(data: Data) -> Iterator[None]:
    try:
        yield
    except ScenarioError as error:
        name = "the data" if isinstance(data, pd.DataFrame) else str(data)
        raise located(error, name, {}) from None


def sheet_of(data: Data, roles: list[str], options: ColumnOptions) -> Sheet:
    if isinstance(data, pd.DataFrame):
        has_row_numbers = pd.api.types.is_integer_dtype(data.index) and data.index.is_unique
        sheet = Sheet(data if has_row_numbers else numbered(data))
    elif isinstance(data, str | os.PathLike):
        wanted = [*roles, *(options.get("where") or ()), *listed(options.get("id"))]
        sheet = read_sheet(Path(data), wanted, options.get("sheet"))
    else:
        raise ScenarioError(f"the data must be a DataFrame or a path, not {quoted(data)}")
    if len({column_named(each, sheet.frame.columns) for each in roles}) < len(roles):
        raise ScenarioError(
            f"one column is given two roles, which need different columns: {', '.join(roles)}"
        )
    if sheet.frame.empty:
        raise ScenarioError("has no rows of data")
    return sheet


def _as_shown(sheet: Sheet, roles: list[str], options: ReadingOptions) -> Sheet:
    times = time_columns(options)
    if len(times) == 1:
        sheet = encoded.times_as_shown(sheet, times[0])
    else:
        sheet = encoded.dates_as_shown(sheet, times)
    return encoded.categories_as_shown(sheet, [*roles, *(options.get("where") or ())])


def _arm(value: str, event: Flags) -> Arm:
    return Arm(value, n=len(event), events=int(event.sum()))


def _strata(groups: list[Levels], kept: Flags) -> Integers:
    stratum = np.zeros(int(kept.sum()), np.int64)
    for each in groups:
        stratum = pd.factorize(stratum * len(each.values) + each.codes[kept])[0]
    return stratum
