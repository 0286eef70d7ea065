"""How to read a trial's table. `analyze`, `capture` and `forecast` share these options."""

from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from typing import Any, Literal, Required, TypedDict

from workbench.core.errors import ScenarioError, quoted, refusal
from workbench.core.plain import Keys, as_typed


class ColumnOptions(TypedDict, total=False):
    time: str | None  # the column of times to event or censoring
    start: str | None  # in its place, the column of dates of entry
    end: str | None  # and that of dates of the event or censoring
    date_order: Literal["dmy", "mdy", "ymd"] | None  # where 04/01/2021 could be read in two ways
    event: str | None  # the column in which 1, yes or true is an event
    censor: str | None  # in its place, a column in which 1 means censored
    event_value: Any  # the value or values that are events, in any other coding
    where: Mapping[str, Any] | None  # keep the rows with these values
    id: str | Sequence[str] | None  # the columns that name a patient; empty for none
    sheet: str | None  # of an Excel file, or a data set of a file that has several
    decimal: Literal[".", ","] | None  # where 1,814 could be read in two ways
    drop_invalid: bool  # leave out rows with a missing value or a negative time


class ReadingOptions(ColumnOptions, total=False):
    arm: Required[str]  # the column of arms
    control: Any  # the control arm's value
    experimental: Any  # the experimental arm's, where there are more than two


def require_sound(options: ReadingOptions) -> None:
    if unknown := set(options) - set(ReadingOptions.__annotations__):
        raise TypeError(f"{min(unknown)} is not an option")
    if "arm" not in options:
        raise TypeError("the arm column is needed")
    named = [key for key in ("time", "start", "end") if options.get(key) is not None]
    if named not in (["time"], ["start", "end"]):
        raise ScenarioError("give either --time COL or, for dates, --start COL and --end COL")
    require_sound_columns(options)
    if options.get("date_order") and named == ["time"]:
        raise refusal("--date-order", "goes with --start and --end, not with --time")


def require_sound_columns(options: ColumnOptions) -> None:
    order = options.get("date_order")
    if order not in (None, "dmy", "mdy", "ymd"):
        raise refusal("--date-order", f"{quoted(order)} must be dmy, mdy or ymd")
    for column in map(options.get, ("time", "start", "end", "arm", "event", "censor")):
        if not isinstance(column, str | int | None):
            raise ScenarioError(f"a column is given by its name, not as a {type(column).__name__}")
    if not isinstance(options.get("where") or {}, Mapping):
        raise refusal("where", "must be a mapping of columns to values")
    if (options.get("event") is None) == (options.get("censor") is None):
        raise ScenarioError("give either --event COL or, where 1 means censored, --censor COL")
    if options.get("censor") is not None and listed(options.get("event_value")):
        raise refusal("--event-value", "goes with --event, not with --censor")
    if options.get("decimal") not in (None, ".", ","):
        raise refusal("--decimal", f"{quoted(options.get('decimal'))} must be . or ,")


def listed(option: Any) -> list[Any]:
    """An option that takes one value or several."""
    if option is None:
        return []
    return list(option) if isinstance(option, list | tuple | set) else [option]


def checked(option: str, value: object, read: Callable[[Any], Any]) -> Any:
    if isinstance(value, Decimal):
        value = float(value)
    try:
        return None if value is None else read(value.item() if hasattr(value, "item") else value)
    except ValueError as error:
        raise refusal(option, str(error)) from None


def given(options: Keys) -> Keys:
    """Those that say something, as plain data."""
    said = {key: each for key, each in options.items() if each not in (None, [], {})}
    typed: Keys = as_typed({key: each for key, each in said.items() if each is not False})
    return typed
