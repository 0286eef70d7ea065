"""A table as it was read from any file, and how its columns are found by name."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import pandas as pd

from workbench.core import limits
from workbench.core.errors import ScenarioError, quoted, refusal, suggestion
from workbench.keys.values import squeezed
from workbench.trial_data.files.legends import legend_in

LINES_ABOVE_HEADER = 200
_IDENTIFIERS = re.compile(
    r"u?subjid|(pat|patient|subj|subject|participant|record|p)?(id|no|number)|patient|subject"
)


class Wanted(NamedTuple):
    columns: Sequence[str]
    sheet: str | None


@dataclass(frozen=True)
class Sheet:
    """The index of `frame` holds the numbers by which a user would find each row."""

    frame: pd.DataFrame
    separator: str = ""
    labels: Mapping[str, Mapping[Any, str]] = field(default_factory=dict)  # of values, by column
    descriptions: Mapping[str, str] = field(default_factory=dict)  # of columns
    decoded: Collection[str] = ()  # the columns in which labels have taken the place of codes

    def column(self, name: str) -> pd.Series:
        return self.frame[column_named(str(name), self.frame.columns)]

    def meanings(self, header: Any) -> Mapping[Any, str]:
        """What the file says a column's codes mean: by labels, or as in "Status (0 = dead)"."""
        labels = self.labels.get(header, {})
        if not all(_only_repeats(code, label) for code, label in labels.items()):
            return labels
        return legend_in(f"{header}; {self.descriptions.get(header, '')}")


def _only_repeats(code: Any, label: str) -> bool:
    return label.strip() == str(code).removesuffix(".0")


def column_named(name: str, headers: Iterable[Any]) -> Any:
    """The header that is this name, exactly or else but for case and punctuation."""
    known = list(headers)
    exact = [each for each in known if str(each).strip() == name.strip()]
    found = exact or [each for each in known if squeezed(each) == squeezed(name) != ""]
    if len(found) > 1:
        raise ScenarioError(f"has {len(found)} columns named {quoted(name)}; rename all but one")
    if not found:
        names = [str(each).strip() for each in known[:50]]
        raise ScenarioError(f"has no column {quoted(name)}; {suggestion(name, names)}")
    return found[0]


def identifiers(headers: Iterable[Any]) -> list[Any]:
    return [
        each
        for each in headers
        if _IDENTIFIERS.fullmatch(squeezed(each)) and squeezed(each) not in ("no", "number")
    ]


def columns_to_keep(headers: Sequence[Any], wanted: Sequence[str]) -> list[Any]:
    """Those that are wanted, and any that may name a patient."""
    named = [column_named(name, headers) for name in wanted]
    return list(dict.fromkeys(named + identifiers(headers)))


def names_found(cells: Iterable[Any], wanted: Sequence[str]) -> int:
    """How many of the wanted names a row has, if it is taken as the header."""
    return len({squeezed(each) for each in wanted} & {squeezed(each) for each in cells})


def numbered(frame: pd.DataFrame, first: int = 1) -> pd.DataFrame:
    return frame.set_axis(range(first, first + len(frame)))


def require_few_rows(rows: int) -> None:
    if rows > limits.DATA_ROWS:
        raise ScenarioError(f"has more than the limit of {limits.DATA_ROWS:,} rows")


def titles_named(titles: Collection[str], name: str | None, kind: str) -> list[str]:
    """Those that --sheet names; without it, all."""
    found = [title for title in titles if name is None or squeezed(title) == squeezed(name)]
    if not found:
        raise refusal("--sheet", f"{quoted(name)} is not a {kind}; {suggestion(str(name), titles)}")
    return found


def only_sheet(readers: Mapping[str, Callable[[], Sheet]], name: str | None, kind: str) -> Sheet:
    """Of a file's sheets or data sets, the one that is named, or that has the wanted columns."""
    found, failures = {}, []
    for title in titles_named(readers, name, kind):
        try:
            found[title] = readers[title]()
        except ScenarioError as failure:
            failures.append(failure)
    if len(found) > 1:
        message = f"has these columns in the {kind}s {', '.join(found)}"
        raise ScenarioError(f"{message}; choose one with --sheet")
    if not found:
        raise failures[0]
    return found.popitem()[1]
