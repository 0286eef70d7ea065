"""The analysis of a real trial as blocks."""

from typing import Any

from workbench.report.blocks import TITLE, Block, Facts, Heading, Paragraph, Row, table
from workbench.report.formats import NOTHING, chance, fixed, measure, percent, sentence_case

_DOUBT = 0.05
_RMST_METHODS = {
    "kaplan-meier": "Kaplan–Meier areas",
    "pseudo-values": "jackknife pseudo-values",
    "spline": "a spline model",
}


def analysis_blocks(analysis: Row, *, with_warnings: bool) -> list[Block]:
    blocks = [
        Heading(
            f"Survival analysis: {analysis['n']:,} patients, {analysis['events']:,} events",
            TITLE,
        ),
        Facts(_reading(analysis)),
        *(_medians(analysis) if "median" in analysis else []),  # Version 1.0 had none.
        *_estimates(analysis),
        *_tests(analysis),
        *_combined(analysis["combined"]),
    ]
    if with_warnings and analysis["warnings"]:
        blocks += [Heading("Warnings"), *(Paragraph(f"{each}.") for each in analysis["warnings"])]
    return blocks


def _reading(analysis: Row) -> list[tuple[str, str]]:
    event = analysis["event"]
    pairs = []
    for role in ("control", "experimental"):
        arm = analysis[role]
        size = f"{arm['n']:,} patients, {arm['events']:,} events"
        pairs.append((sentence_case(role), f"{analysis['arm']} = {arm['value']}: {size}"))
    censored = f"; censored: {', '.join(event['censored'][:20])}" if event["censored"] else ""
    pairs.append(("Event", f"{event['column']} = {', '.join(event['values'])}{censored}"))
    if strata := analysis["options"].get("strata"):
        used = "for Cox, MaxCombo and the log-rank tests"
        pairs.append(("Strata", f"{analysis['strata']:,} by {', '.join(strata)}, {used}"))
    for key, name in (("not_selected", "Rows not selected"), ("dropped", "Invalid rows dropped")):
        if analysis[key]:
            pairs.append((name, f"{analysis[key]:,}"))
    return pairs


def _medians(analysis: Row) -> list[Block]:
    def shown(time: float | None) -> str:
        return "not reached" if time is None else measure(time)

    arms = analysis["median"]
    columns = {
        "Arm": [sentence_case(arm) for arm in arms],
        "Median": [shown(each["median"]) for each in arms.values()],
        f"{percent(analysis['level'])} interval": [
            NOTHING
            if each["lower"] is None
            else f"{shown(each['lower'])} to {shown(each['upper'])}"
            for each in arms.values()
        ],
    }
    return [Heading("Median survival", pictures=["kaplan-meier"]), table(columns, text=["Arm"])]


def _proportionality(check: Row) -> list[Block]:
    if check.get("p") is None:
        return []
    finding = "There is no clear sign that the hazard ratio changes with time."
    if check["p"] < _DOUBT:
        trend = "rises" if check["z"] > 0 else "falls"
        finding = f"The hazard ratio {trend} with time, so Cox's estimate is only an average."
    return [
        Paragraph(f"Proportional hazards (Grambsch–Therneau): p = {chance(check['p'])}. {finding}")
    ]


def _tests(analysis: Row) -> list[Block]:
    weights, margin = analysis["fleming_harrington"], analysis["logrank"]["null_hazard_ratio"]
    names = {
        "logrank": "Log-rank" + (f", against a ratio of {margin:g}" if margin != 1 else ""),
        "combined": "Combined (Royston–Parmar)",
        "rmst": f"RMST to {analysis['rmst']['tau']:g}",
        "milestone": f"Survival at {analysis['milestone']['time']:g}",
        "fleming_harrington": f"Fleming–Harrington({weights['rho']:g}, {weights['gamma']:g})",
        "maxcombo": "MaxCombo",
    }
    if modest := analysis.get("modestly_weighted"):
        names["modestly_weighted"] = f"Modestly weighted({modest['time']:g})"
    favoured = "control" if analysis["options"]["direction"] == "upper" else "experimental"
    columns = {
        "Test": list(names.values()),
        "z": [fixed(analysis[key]["z"]) for key in names],
        "p": [chance(analysis[key]["p"]) for key in names],
    }
    sides = "Two" if analysis["sides"] == 2 else "One"
    return [
        Heading(f"{sides}-sided tests: a positive z favours the {favoured} arm"),
        table(columns, text=["Test"]),
    ]


def _estimates(analysis: Row) -> list[Block]:
    cox, rmst, milestone = analysis["cox"], analysis["rmst"], analysis["milestone"]
    lines: list[tuple[str, Row, Any, Any, Any]] = [
        ("Hazard ratio (Cox)", {}, cox["hazard_ratio"], cox["lower"], cox["upper"]),
        (
            f"RMST to {rmst['tau']:g}, difference",
            rmst,
            rmst["difference"],
            rmst["lower"],
            rmst["upper"],
        ),
        ("RMST ratio", {}, rmst["ratio"], rmst["ratio_lower"], rmst["ratio_upper"]),
        (
            f"Survival at {milestone['time']:g}, difference",
            milestone,
            milestone["difference"],
            milestone["lower"],
            milestone["upper"],
        ),
    ]
    columns = {
        "Quantity": [line[0] for line in lines],
        "Control": [measure(line[1].get("control")) for line in lines],
        "Experimental": [measure(line[1].get("experimental")) for line in lines],
        "Estimate": [measure(line[2]) for line in lines],
        f"{percent(analysis['level'])} interval": [
            NOTHING if line[3] is None else f"{measure(line[3])} to {measure(line[4])}"
            for line in lines
        ],
    }
    return [
        Heading("Experimental against control", pictures=["rmst"]),
        table(columns, text=["Quantity"]),
        *_proportionality(analysis.get("proportional_hazards", {})),
    ]


def _combined(combined: Row) -> list[Block]:
    pairs = [
        ("Log-rank p, unstratified", chance(combined["p_logrank"])),
        (
            "Largest RMST difference, by z",
            f"{measure(combined['difference'])} at time {measure(combined['time'])}",
        ),
        (
            "Its p",
            f"{chance(combined['p_max'])}; {chance(combined['p_rmst'])} allowing for ten horizons",
        ),
    ]
    return [
        Heading(
            f"Parts of the combined test, with RMST from {_RMST_METHODS[combined['rmst_method']]}"
        ),
        Facts(pairs),
    ]
