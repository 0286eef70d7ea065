"""The prespecified tests, on a real trial."""

import copy
import math
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import Any, Literal, Unpack

import workbench
from workbench.core.errors import refusal
from workbench.core.parsing import parsed
from workbench.core.plain import Keys, as_typed, plain
from workbench.endpoints.survival.statistics.comparison import Comparison
from workbench.keys import values
from workbench.keys.values import POSITIVE, Within
from workbench.trial_data.figures import Tests
from workbench.trial_data.findings import Figure, Findings
from workbench.trial_data.medians import median
from workbench.trial_data.options import ReadingOptions, checked, given, listed
from workbench.trial_data.proportionality import proportional_hazards
from workbench.trial_data.tables import analysis_blocks
from workbench.trial_data.trial import Data, Trial, naming_the_file, read_trial

ANALYSIS_FORMAT = 1
_RMST_METHODS = ("kaplan-meier", "pseudo-values", "spline")
_ARMS = ("control", "experimental")


@dataclass(frozen=True)
class _Plan:
    """The options of `analyze` that are not about reading, once they are checked."""

    strata: list[str]
    tau: float | None
    milestone: float | None
    rho: float
    gamma: float
    modestly_weighted: float | None
    sides: int
    direction: str
    null_hazard_ratio: float
    level: float
    rmst_method: str


class Analysis:
    """The figures of one trial, from `analyze`. Print it for the tables."""

    def __init__(self, trial: Trial, document: dict[str, Any]) -> None:
        self._trial, self._document = trial, document

    def to_dict(self) -> dict[str, Any]:
        """Every figure at full precision; None where the data cannot give one."""
        return copy.deepcopy(self._document)

    def __str__(self) -> str:
        from workbench.report.terminal import as_text

        return as_text(analysis_blocks(self._findings, with_warnings=True))

    __repr__ = __str__

    def _repr_html_(self) -> str:
        from workbench.report.html import fragment

        return fragment(analysis_blocks(self._findings, with_warnings=True))

    def __reduce__(self) -> tuple[Any, ...]:
        """Without the parsed findings, so that a pickle does not depend on their types."""
        return Analysis, (self._trial, self._document)

    @cached_property
    def _findings(self) -> Findings:
        """Tables and plots read only this: in older pickles, the trial's description is a dict."""
        return parsed(Findings, self._document)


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
    plan = _Plan(
        strata=[str(each) for each in listed(strata)],
        tau=checked("--tau", tau, POSITIVE),
        milestone=checked("--milestone", milestone, POSITIVE),
        rho=checked("--rho", rho, values.WEIGHT_EXPONENT),
        gamma=checked("--gamma", gamma, values.WEIGHT_EXPONENT),
        modestly_weighted=checked("--modestly-weighted", modestly_weighted, POSITIVE),
        sides=sides,
        direction=direction,
        null_hazard_ratio=checked("--null-hazard-ratio", null_hazard_ratio, values.MARGIN),
        level=checked("--level", level, Within(at_least=0.5, below=1)),
        rmst_method=checked(
            "--rmst-method",
            rmst_method,
            lambda each: values.choice(each, _RMST_METHODS, "a way to estimate RMST"),
        ),
    )
    with naming_the_file(data):
        trial = read_trial(data, reading, plan.strata)
        findings = _findings(trial, plan, options=reading | asdict(plan))
    return Analysis(trial, plain(findings))


def _findings(trial: Trial, plan: _Plan, options: Keys) -> Findings:
    for option, time in (("--tau", plan.tau), ("--milestone", plan.milestone)):
        if time and time > trial.follow_up:
            arm = _ARMS[int(trial.tables.follow_up[0].argmin())]
            message = f"{time:g} is past the {arm} arm's follow-up; the largest possible is"
            raise refusal(option, f"{message} {as_typed(trial.follow_up)}")
    tau, until = plan.tau or trial.follow_up, plan.modestly_weighted
    sign = -1.0 if plan.direction == "upper" else 1.0
    comparison = Comparison(trial.stratified_tables, trial.tables, plan.sides, sign)
    tests = Tests(trial, comparison, plan.level)
    cox = tests.cox()
    findings = Findings(
        format=ANALYSIS_FORMAT,
        version=workbench.__version__,
        options=given(options),
        description=trial.description,
        sides=plan.sides,
        level=plan.level,
        strata=int(trial.stratum.max()) + 1,
        logrank=tests.logrank(plan.null_hazard_ratio),
        cox=cox,
        rmst=tests.rmst(tau),
        milestone=tests.milestone(plan.milestone or tau),
        fleming_harrington=tests.fleming_harrington(plan.rho, plan.gamma),
        maxcombo=tests.maxcombo(),
        combined=tests.combined(plan.rmst_method),
        modestly_weighted=tests.modestly_weighted(until) if until else None,
        median={name: median(trial.tables, arm, plan.level) for arm, name in enumerate(_ARMS)},
        proportional_hazards=proportional_hazards(
            trial.stratified_tables, trial.tables, _finite(cox.hazard_ratio) or math.nan
        ),
    )
    return replace(findings, warnings=[*trial.warnings, *_doubts(findings, trial.follow_up)])


def _doubts(findings: Findings, follow_up: float) -> Iterator[str]:
    if (findings.combined.time or 0) > follow_up:
        yield (
            "the combined test's largest difference lies past one arm's follow-up, where that"
            " arm's curve is extended"
        )
    if _finite(findings.cox.hazard_ratio) is None:
        yield "there is no hazard ratio: one arm has no events while the other is at risk"
    tests = {
        "logrank": findings.logrank,
        "rmst": findings.rmst.contrast.test,
        "milestone": findings.milestone.contrast.test,
        "fleming_harrington": findings.fleming_harrington.test,
        "maxcombo": findings.maxcombo,
        "combined": findings.combined,
    }
    if findings.modestly_weighted:
        tests["modestly_weighted"] = findings.modestly_weighted.test
    if silent := [key for key, test in tests.items() if _finite(test.p) is None]:
        yield f"these statistics have no variance, and so no p-value: {', '.join(silent)}"


def _finite(figure: Figure) -> Figure:
    return figure if figure is not None and math.isfinite(figure) else None
