"""How to read a trial's table. `analyze` and `capture` share these options."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal, Required, TypedDict


class ReadingOptions(TypedDict, total=False):
    time: Required[str]  # the column of times to event or censoring
    arm: Required[str]  # the column of arms
    event: str | None  # the column in which 1, yes or true is an event
    censor: str | None  # in its place, a column in which 1 means censored
    event_value: Any  # the value or values that are events, in any other coding
    control: Any  # the control arm's value
    experimental: Any  # the experimental arm's, where there are more than two
    where: Mapping[str, Any] | None  # keep the rows with these values
    id: str | Sequence[str] | None  # the columns that name a patient; empty for none
    sheet: str | None  # of an Excel file
    decimal: Literal[".", ","] | None  # where 1,814 could be read in two ways
    drop_invalid: bool  # leave out rows with a missing value or a negative time


def listed(option: Any) -> list[Any]:
    """An option that takes one value or several."""
    return (
        []
        if option is None
        else list(option)
        if isinstance(option, list | tuple | set)
        else [option]
    )
