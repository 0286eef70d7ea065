"""The prespecified tests, on a real trial."""

import copy
import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from decimal import Decimal
from typing import Any, Literal, Unpack

import pandas as pd

import workbench
from workbench.core.errors import ScenarioError, located, refusal
from workbench.core.plain import as_typed, plain
from workbench.endpoints.survival.statistics.comparison import Comparison
from workbench.keys import values
from workbench.keys.values import POSITIVE, Within
from workbench.trial_data.figures import Tests
from workbench.trial_data.medians import median
from workbench.trial_data.options import ReadingOptions, listed
from workbench.trial_data.proportionality import proportional_hazards
from workbench.trial_data.tables import analysis_blocks
from workbench.trial_data.trial import Data, Trial, read_trial

ANALYSIS_FORMAT = 1
_RMST_METHODS = ("kaplan-meier", "pseudo-values", "spline")


class Analysis:
    """The figures of one trial, from `analyze`. Print it for the tables."""

    def __init__(self, trial: Trial, document: dict[str, Any]) -> None:
        self._trial, self._document = trial, document

    def to_dict(self) -> dict[str, Any]:
        """Every figure at full precision; None where the data cannot give one."""
        return copy.deepcopy(self._document)

    def __str__(self) -> str:
        from workbench.report.terminal import as_text

        return as_text(analysis_blocks(self._document, with_warnings=True))

    __repr__ = __str__

    def _repr_html_(self) -> str:
        from workbench.report.html import fragment

        return fragment(analysis_blocks(self._document, with_warnings=True))


def analyze(
    data: Data,
    *,
    strata: str | Sequence[str] | None = None,
    tau: float | None = None,
    milestone: float | None = None,
    rho: float = 0,
    gamma: float = 1,
    modestly_weighted: float | None = None,
    sides: Literal[1, 2] = 2,
    direction: Literal["upper", "lower"] = "lower",
    null_hazard_ratio: float = 1,
    level: float = 0.95,
    rmst_method: Literal["kaplan-meier", "pseudo-values", "spline"] = "kaplan-meier",
    **reading: Unpack[ReadingOptions],
) -> Analysis:
    """Compare two arms in a DataFrame or a data file, given its `time`, `event` and `arm` columns.

    start, end: columns of dates, in place of `time`; the times are then in days.
    strata: columns that stratify the log-rank test, its weighted forms and the Cox model.
    tau: the RMST horizon; by default the longest time to which both arms are followed.
    milestone: the time at which survival is compared; tau by default.
    rho, gamma: the Fleming–Harrington weights.
    modestly_weighted: adds that test, with weights that grow until this time.
    direction: of the hazard ratio in a one-sided test; lower is benefit.
    null_hazard_ratio: a margin for the log-rank test.
    rmst_method: how the combined test estimates RMST.

    The other arguments are the options of `workbench analyze`, such as control and event_value.
    """
    sides = checked("--sides", sides, values.SIDES)
    direction = checked(
        "--direction",
        direction,
        lambda each: values.choice(each, ("upper", "lower"), "a direction"),
    )
    if direction == "upper" and sides == 2:
        raise refusal("--direction", "is for a one-sided test; add --sides 1")
    options = {
        "strata": [str(each) for each in listed(strata)],
        "tau": checked("--tau", tau, POSITIVE),
        "milestone": checked("--milestone", milestone, POSITIVE),
        "rho": checked("--rho", rho, values.WEIGHT_EXPONENT),
        "gamma": checked("--gamma", gamma, values.WEIGHT_EXPONENT),
        "modestly_weighted": checked("--modestly-weighted", modestly_weighted, POSITIVE),
        "sides": sides,
        "direction": direction,
        "null_hazard_ratio": checked("--null-hazard-ratio", null_hazard_ratio, values.MARGIN),
        "level": checked("--level", level, Within(at_least=0.5, below=1)),
        "rmst_method": checked(
            "--rmst-method",
            rmst_method,
            lambda each: values.choice(each, _RMST_METHODS, "a way to estimate RMST"),
        ),
    }
    with naming_the_file(data):
        trial = read_trial(data, reading, options["strata"])
        figures = _figures(trial, options)
    given = {
        key: value
        for key, value in (reading | options).items()
        if value not in (None, [], {}) and value is not False
    }
    document = {
        "format": ANALYSIS_FORMAT,
        "version": workbench.__version__,
        "options": as_typed(given),
    }
    return Analysis(trial, plain(document | trial.description | figures))


def checked(option: str, value: Any, read: Callable[[Any], Any]) -> Any:
    if isinstance(value, Decimal):
        value = float(value)
    try:
        return None if value is None else read(value.item() if hasattr(value, "item") else value)
    except ValueError as error:
        raise refusal(option, str(error)) from None


@contextmanager
def naming_the_file(data: Data) -> Iterator[None]:
    try:
        yield
    except ScenarioError as error:
        raise located(
            error, "the data" if isinstance(data, pd.DataFrame) else str(data), {}
        ) from None


def _figures(trial: Trial, options: dict[str, Any]) -> dict[str, Any]:
    for key in ("tau", "milestone"):
        if (options[key] or 0) > trial.follow_up:
            arm = ("control", "experimental")[int(trial.tables.follow_up[0].argmin())]
            message = f"{options[key]:g} is past the {arm} arm's follow-up; the largest possible is"
            raise refusal(f"--{key}", f"{message} {as_typed(trial.follow_up)}")
    tau, warnings = options["tau"] or trial.follow_up, list(trial.warnings)
    sign = -1.0 if options["direction"] == "upper" else 1.0
    tests = Tests(
        trial,
        Comparison(trial.stratified_tables, trial.tables, options["sides"], sign),
        options["level"],
    )
    figures = plain(
        {
            "sides": options["sides"],
            "level": options["level"],
            "strata": int(trial.stratum.max()) + 1,
            "logrank": tests.logrank(options["null_hazard_ratio"]),
            "cox": tests.cox(),
            "rmst": tests.rmst(tau),
            "milestone": tests.milestone(options["milestone"] or tau),
            "fleming_harrington": tests.fleming_harrington(options["rho"], options["gamma"]),
            "maxcombo": tests.maxcombo(),
            "combined": tests.combined(options["rmst_method"]),
        }
    )
    if time := options["modestly_weighted"]:
        figures["modestly_weighted"] = plain(tests.modestly_weighted(time))
    described = _described(trial, figures["cox"]["hazard_ratio"], options["level"])
    if (figures["combined"]["time"] or 0) > trial.follow_up:
        warnings.append(
            "the combined test's largest difference lies past one arm's follow-up, where that"
            " arm's curve is extended"
        )
    if figures["cox"]["hazard_ratio"] is None:
        warnings.append(
            "there is no hazard ratio: one arm has no events while the other is at risk"
        )
    named = [key for key, each in figures.items() if key != "cox" and isinstance(each, dict)]
    if silent := [key for key in named if figures[key]["p"] is None]:
        warnings.append(
            f"these statistics have no variance, and so no p-value: {', '.join(silent)}"
        )
    return {**figures, **described, "warnings": warnings}


def _described(trial: Trial, hazard_ratio: float | None, level: float) -> dict[str, Any]:
    arms = enumerate(("control", "experimental"))
    return {
        "median": {name: median(trial.tables, arm, level) for arm, name in arms},
        "proportional_hazards": proportional_hazards(
            trial.stratified_tables, trial.tables, hazard_ratio or math.nan
        ),
    }
