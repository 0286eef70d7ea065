"""The analysis of a real trial as blocks."""

from collections.abc import Mapping

from workbench.report.blocks import TITLE, Block, Facts, Heading, Paragraph, table
from workbench.report.formats import NOTHING, chance, fixed, measure, percent, sentence_case
from workbench.trial_data.findings import (
    Combined,
    Contrast,
    Figure,
    Findings,
    Median,
    Proportionality,
)

_DOUBT = 0.05
_RMST_METHODS = {
    "kaplan-meier": "Kaplan–Meier areas",
    "pseudo-values": "jackknife pseudo-values",
    "spline": "a spline model",
}


def analysis_blocks(findings: Findings, *, with_warnings: bool) -> list[Block]:
    read = findings.description
    blocks = [
        Heading(f"Survival analysis: {read.n:,} patients, {read.events:,} events", TITLE),
        Facts(_reading(findings)),
        *(_medians(findings.median, findings.level) if findings.median else []),
        *_estimates(findings),
        *_tests(findings),
        *_combined(findings.combined),
    ]
    if with_warnings and findings.warnings:
        blocks += [Heading("Warnings"), *(Paragraph(f"{each}.") for each in findings.warnings)]
    return blocks


def _reading(findings: Findings) -> list[tuple[str, str]]:
    read, event = findings.description, findings.description.event
    pairs = [
        (role, f"{read.arm} = {arm.value}: {arm.n:,} patients, {arm.events:,} events")
        for role, arm in (("Control", read.control), ("Experimental", read.experimental))
    ]
    censored = f"; censored: {', '.join(event.censored[:20])}" if event.censored else ""
    pairs.append(("Event", f"{event.column} = {', '.join(event.values)}{censored}"))
    if strata := findings.options.get("strata"):
        used = "for Cox, MaxCombo and the log-rank tests"
        pairs.append(("Strata", f"{findings.strata:,} by {', '.join(strata)}, {used}"))
    left_out = {"Rows not selected": read.not_selected, "Invalid rows dropped": read.dropped}
    return pairs + [(name, f"{rows:,}") for name, rows in left_out.items() if rows]


def _medians(arms: Mapping[str, Median], level: float) -> list[Block]:
    def shown(time: Figure) -> str:
        return "not reached" if time is None else measure(time)

    columns = {
        "Arm": [sentence_case(arm) for arm in arms],
        "Median": [shown(each.median) for each in arms.values()],
        f"{percent(level)} interval": [
            NOTHING if each.lower is None else f"{shown(each.lower)} to {shown(each.upper)}"
            for each in arms.values()
        ],
    }
    return [Heading("Median survival", pictures=["kaplan-meier"]), table(columns, text=["Arm"])]


def _proportionality(check: Proportionality | None) -> list[Block]:
    if check is None or check.z is None or check.p is None:
        return []
    finding = "There is no clear sign that the hazard ratio changes with time."
    if check.p < _DOUBT:
        trend = "rises" if check.z > 0 else "falls"
        finding = f"The hazard ratio {trend} with time, so Cox's estimate is only an average."
    return [
        Paragraph(f"Proportional hazards (Grambsch–Therneau): p = {chance(check.p)}. {finding}")
    ]


def _tests(findings: Findings) -> list[Block]:
    weights, margin = findings.fleming_harrington, findings.logrank.null_hazard_ratio
    against = f", against a ratio of {margin:g}" if margin != 1 else ""
    tests = {
        f"Log-rank{against}": findings.logrank,
        "Combined (Royston–Parmar)": findings.combined,
        f"RMST to {findings.rmst.tau:g}": findings.rmst.contrast.test,
        f"Survival at {findings.milestone.time:g}": findings.milestone.contrast.test,
        f"Fleming–Harrington({weights.rho:g}, {weights.gamma:g})": weights.test,
        "MaxCombo": findings.maxcombo,
    }
    if modest := findings.modestly_weighted:
        tests[f"Modestly weighted({modest.time:g})"] = modest.test
    favoured = "control" if findings.options["direction"] == "upper" else "experimental"
    columns = {
        "Test": list(tests),
        "z": [fixed(each.z) for each in tests.values()],
        "p": [chance(each.p) for each in tests.values()],
    }
    sides = "Two" if findings.sides == 2 else "One"
    return [
        Heading(f"{sides}-sided tests: a positive z favours the {favoured} arm"),
        table(columns, text=["Test"]),
    ]


def _estimates(findings: Findings) -> list[Block]:
    cox, rmst, milestone = findings.cox, findings.rmst, findings.milestone
    lines = [
        _ratio("Hazard ratio (Cox)", cox.hazard_ratio, cox.lower, cox.upper),
        _difference(f"RMST to {rmst.tau:g}", rmst.contrast),
        _ratio("RMST ratio", rmst.ratio, rmst.ratio_lower, rmst.ratio_upper),
        _difference(f"Survival at {milestone.time:g}", milestone.contrast),
    ]
    interval = f"{percent(findings.level)} interval"
    headers = ("Quantity", "Control", "Experimental", "Estimate", interval)
    columns = {header: [line[place] for line in lines] for place, header in enumerate(headers)}
    return [
        Heading("Experimental against control", pictures=["rmst"]),
        table(columns, text=["Quantity"]),
        *_proportionality(findings.proportional_hazards),
    ]


def _ratio(name: str, ratio: Figure, lower: Figure, upper: Figure) -> list[str]:
    return [name, NOTHING, NOTHING, measure(ratio), _interval(lower, upper)]


def _difference(name: str, contrast: Contrast) -> list[str]:
    cells = map(measure, (contrast.control, contrast.experimental, contrast.difference))
    return [f"{name}, difference", *cells, _interval(contrast.lower, contrast.upper)]


def _interval(lower: Figure, upper: Figure) -> str:
    return NOTHING if lower is None else f"{measure(lower)} to {measure(upper)}"


def _combined(combined: Combined) -> list[Block]:
    largest = f"{measure(combined.difference)} at time {measure(combined.time)}"
    its_p = f"{chance(combined.p_max)}; {chance(combined.p_rmst)} allowing for ten horizons"
    pairs = [
        ("Log-rank p, unstratified", chance(combined.p_logrank)),
        ("Largest RMST difference, by z", largest),
        ("Its p", its_p),
    ]
    method = _RMST_METHODS[combined.rmst_method]
    return [Heading(f"Parts of the combined test, with RMST from {method}"), Facts(pairs)]
