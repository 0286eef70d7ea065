"""A blinded cut of a running trial: who entered when, and what has become of each."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from workbench.core.errors import ScenarioError, refusal
from workbench.core.numerics import Flags, Floats
from workbench.trial_data import coding, encoded, rows
from workbench.trial_data.cells import Levels
from workbench.trial_data.dates import holds_dates
from workbench.trial_data.files.sheet import Sheet
from workbench.trial_data.forecasting.calendars import Dates, Numbers, in_words
from workbench.trial_data.options import ColumnOptions, checked, require_sound_columns
from workbench.trial_data.times import Times, from_dates, from_numbers
from workbench.trial_data.trial import Data, sheet_of
from workbench.trial_data.vocabulary import NO, YES


@dataclass(frozen=True)
class Cut:
    """Patients are in order of entry."""

    entry: Floats
    time: Floats  # from entry to the event, or to the last contact
    event: Flags
    is_lost: Flags
    cutoff: float
    calendar: Numbers
    warnings: tuple[str, ...] = ()

    @property
    def event_dates(self) -> Floats:
        return np.sort((self.entry + self.time)[self.event])

    @property
    def is_at_risk(self) -> Flags:
        return ~(self.event | self.is_lost)


def read_cut(data: Data, options: ColumnOptions, lost: str | None, cutoff: object) -> Cut:
    named = [key for key in ("start", "end", "time") if options.get(key) is not None]
    if named not in (["start", "end"], ["start", "time"]):
        raise ScenarioError("give --start COL, and either --end COL or --time COL")
    require_sound_columns(options)
    flags = [str(options.get("event") or options.get("censor")), *([lost] if lost else [])]
    sheet = sheet_of(data, [*(str(options.get(key)) for key in named), *flags], options)
    sheet = encoded.categories_as_shown(sheet, [*flags, *(options.get("where") or ())])
    chosen = rows.selected(sheet, options.get("where") or {})
    rows.require_one_each(sheet.frame[chosen], options.get("id"))
    calendar, entry, times = _entries_and_times(sheet, chosen, options)
    day = checked("--cutoff", cutoff, calendar.read)
    if day is not None:
        times = _entered_by(times, entry, day, calendar)
    outcome = Levels.of(sheet, flags[0])
    kept = rows.valid(
        sheet.frame.index, chosen, times, [outcome], bool(options.get("drop_invalid"))
    )
    if not kept.any():
        raise ScenarioError("has no valid rows")
    event_codes, warnings = coding.events(outcome, kept, options)
    warnings += rows.dropped_warnings(chosen, kept)
    entry, time = entry[kept[chosen]], times.values[kept[chosen]] + 0.0
    event = np.isin(outcome.codes, event_codes)[kept]
    is_lost = (_flagged(Levels.of(sheet, lost), kept) if lost else False) & ~event
    order = np.lexsort((is_lost, event, time, entry))
    cut = Cut(
        *(entry[order], time[order], event[order], is_lost[order]),
        cutoff=float((entry + time).max()) if day is None else day,
        calendar=calendar,
        warnings=(*times.warnings, *warnings),
    )
    return _ended_at_cutoff(cut, may_count_first_day="time" in named and calendar != Numbers())


def _entries_and_times(
    sheet: Sheet, chosen: Flags, options: ColumnOptions
) -> tuple[Numbers, Floats, Times]:
    start, end, time = (options.get(key) for key in ("start", "end", "time"))
    order, decimal = options.get("date_order"), options.get("decimal")
    ends = [str(each) for each in (start, end) if each is not None]
    sheet = encoded.dates_as_shown(sheet, ends)
    sheet = sheet if time is None else encoded.times_as_shown(sheet, str(time))
    first, last = (sheet.column(each)[chosen] for each in (ends[0], ends[-1]))
    given = None if time is None else from_numbers(sheet, sheet.column(str(time))[chosen], decimal)
    if holds_dates(first):
        times, began = from_dates(sheet, first, last, order)
        days = np.floor(began + times.values + 1e-9) - np.floor(began)
        times = replace(times, values=np.where(times.invalid, np.nan, days))
        return Dates(order), np.floor(began), _after(times, given) if given else times
    if order:
        raise refusal("--date-order", f"is for dates, and {first.name} holds numbers")
    entered = from_numbers(sheet, first, decimal)
    known = entered.values[np.isfinite(entered.values)]
    if len(known) and 15_000 < known.min() <= known.max() < 60_000:  # as Excel, SAS or R count days
        doubt = "may hold dates as day numbers; if so, the results and any rate are by the day"
        entered = replace(entered, warnings=[*entered.warnings, f"{entered.name} {doubt}"])
    if given is None:
        ended = from_numbers(sheet, last, decimal)

        def fault(place: int) -> str:
            is_known = np.isfinite(ended.values[place])
            return f"{ended.name} is before {entered.name}" if is_known else ended.fault(place)

        given = Times(ended.name, ended.values - entered.values, fault)
    # A calendar of numbers may start anywhere, so an entry can be negative.
    return Numbers(), entered.values, _after(replace(entered, values=0 * entered.values), given)


def _after(entries: Times, times: Times) -> Times:
    """Rows that need both to be valid."""
    no_entry = entries.invalid
    return replace(
        times,
        values=np.where(no_entry, np.nan, times.values),
        fault=lambda place: (entries if no_entry[place] else times).fault(place),
        warnings=[*dict.fromkeys(entries.warnings), *times.warnings],
    )


def _entered_by(times: Times, entry: Floats, cutoff: float, calendar: Numbers) -> Times:
    if not (entry <= cutoff).any() and np.isfinite(entry).any():
        first = in_words(calendar.reported(float(np.nanmin(entry))))
        raise refusal("--cutoff", f"is before the first entry, {first}")

    def fault(place: int) -> str:
        return f"the entry, {in_words(calendar.reported(float(entry[place])))}, is after the cutoff"

    return _after(Times("", np.where(entry > cutoff, np.nan, 0.0), fault), times)


def _flagged(column: Levels, kept: Flags) -> Flags:
    """A blank is a no, as in CDISC's flags."""
    present = column.present(kept)
    if any(column.values[code].casefold() not in YES + NO for code in present):
        raise refusal("--lost", f"{column.column} is coded {column.listed(present)}, not yes or no")
    yes = [code for code in present if column.values[code].casefold() in YES]
    return np.isin(column.codes, yes)[kept]


def _ended_at_cutoff(cut: Cut, may_count_first_day: bool) -> Cut:
    room = cut.cutoff - cut.entry
    if may_count_first_day and (cut.time - room).max() == 1 <= cut.time.min():
        warning = "times run a day past the cutoff, so they are taken to count the day of entry"
        return replace(cut, time=cut.time - 1, warnings=(*cut.warnings, warning))
    is_late = cut.time > room + 1e-9 * max(abs(cut.cutoff), 1)
    return replace(
        cut,
        time=np.minimum(cut.time, room),
        event=cut.event & ~is_late,
        is_lost=cut.is_lost & ~is_late,
        warnings=(*cut.warnings, *_late(is_late, cut.event)),
    )


def _late(is_late: Flags, event: Flags) -> Iterator[str]:
    if is_late.any():
        yield (
            f"{is_late.sum():,} patients are followed past the cutoff, and are censored there;"
            f" {(is_late & event).sum():,} later events are not counted"
        )
