"""The exception that bad input raises."""

import difflib
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, NamedTuple

_MARGIN = "margin nimargin noninferiority noninferioritymargin"
_DROPOUT = "dropout dropouts dropoutrate withdrawal attrition loss losstofollowup ltfu"
# Names from other software, whose nearest spelling here would be something else.
_KNOWN_ELSEWHERE_AS = {
    "allocation": "nratio ratio",
    "difference": "diff delta",
    "design_effect": "deff",
    "wilcoxon": "mannwhitney mannwhitneyu ranksum",
    "fleming-harrington": "fh",
    "hazard_ratio": "hr hratio",
    "hwang-shih-decani": "hsd ashsd bshsd sfhsd",
    "kim-demets": "askd bskd sfpower",
    "looks": "k kmax timing information informationrates",
    "null_hazard_ratio": f"{_MARGIN} hr0",
    "null_difference": _MARGIN,
    "null_ratio": _MARGIN,
    "null_rate_ratio": _MARGIN,
    "null_odds_ratio": _MARGIN,
    "null_mean": _MARGIN,
    "null_proportion": f"{_MARGIN} p0",
    "null_vaccine_efficacy": _MARGIN,
    "dropout": _DROPOUT,
    "withdrawal": _DROPOUT,
    "n": "samplesize size patients total ntotal",
    "sd": "sigma stdev std",
    "sides": "sided tails",
    "accrual_duration": "accrual accrualtime enrolment enrollment recruitment",
    "control_median": "median",
    "replicates": "nsim nsims reps iterations simulations",
    "obrien-fleming": "of obf",
    "spend-obrien-fleming": "landemets asof bsof sfldof",
    "spend-pocock": "asp bsp sfldpocock",
}


class Problem(NamedTuple):
    """One thing wrong with the input: what, under which dotted key, and on which line."""

    message: str
    key: str = ""
    line: int | None = None
    file: str = ""

    def __str__(self) -> str:
        place = ", ".join(filter(None, [self.file, f"line {self.line}" if self.line else ""]))
        return ": ".join(filter(None, [place, self.key, self.message]))


class ScenarioError(ValueError):
    """Bad input. The message has a line per problem, with its file, key, value and rule."""

    def __init__(self, *problems: Problem | str) -> None:
        super().__init__(*problems)
        self._problems = [Problem(each) if isinstance(each, str) else each for each in problems]

    def __str__(self) -> str:
        return "\n".join(map(str, self._problems))


class Interruption(ScenarioError):
    """A run could not finish for a cause outside its scenario, such as a full disk."""


@contextmanager
def passing_over_refusals() -> Iterator[None]:
    """For a trial that nobody asked for. A run that was interrupted still stops."""
    try:
        yield
    except Interruption:
        raise
    except ScenarioError:
        pass


def refusal(key: str, message: str) -> ScenarioError:
    return ScenarioError(Problem(message, key))


@contextmanager
def arithmetic_as_refusal() -> Iterator[None]:
    """A solver that fails says so, and gives no number."""
    try:
        yield
    except ArithmeticError as error:
        raise refusal("design", f"cannot be computed from these inputs: {error}") from error


@contextmanager
def under_key(key: str, instead_of: str) -> Iterator[None]:
    """Problems with a section are blamed on the place that its keys really came from."""
    try:
        yield
    except ScenarioError as error:
        moved = [
            each._replace(key=each.key.replace(instead_of, key, 1)) for each in problems_of(error)
        ]
        raise ScenarioError(*moved) from None


def problems_of(error: ScenarioError) -> list[Problem]:
    return error._problems


def located(error: ScenarioError, file: str, lines: Mapping[str, int]) -> ScenarioError:
    """The same problems, each with its file and the line of its key or nearest parent."""

    def line_of(key: str) -> int | None:
        while key and key not in lines:
            key = key.rpartition(".")[0]
        return lines.get(key)

    placed = [
        each._replace(file=each.file or file, line=each.line or line_of(each.key))
        for each in problems_of(error)
    ]
    return ScenarioError(*sorted(dict.fromkeys(placed), key=lambda each: each.line or 0))


def suggestion(word: str, known: Iterable[str]) -> str:
    """The nearest known word or, if none is near, all of them."""
    choices = list(known)
    nearest = synonyms(word, choices) or difflib.get_close_matches(word[:100], choices, n=1)
    return (
        f"did you mean {' or '.join(nearest)}?" if nearest else f"choose from {', '.join(choices)}"
    )


def synonyms(word: str, known: Iterable[str]) -> list[str]:
    theirs = re.sub(r"\W|_", "", word.lower())
    return [ours for ours in known if theirs in _KNOWN_ELSEWHERE_AS.get(ours, "").split()]


def quoted(value: Any) -> str:
    """A user's value as a message shows it: short, and on one line."""
    try:
        text = f"{value:.10g}" if isinstance(value, float) else repr(value)
    except ValueError:  # an integer of thousands of digits
        return "a very long number"
    return text if len(text) <= 60 else text[:57] + "..."
