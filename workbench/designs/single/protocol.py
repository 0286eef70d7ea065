"""The sample-size paragraph of a protocol."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from workbench.designs.single.boundary_tables import boundary_names
from workbench.designs.single.tables import is_sequential, lacks_formula, null_in_words
from workbench.endpoints.survival.patterns import HAZARD_RATIOS, SURVIVAL_CURVES
from workbench.numerics import round_up
from workbench.presentation.assumptions import has_effect
from workbench.report.blocks import Row, fixed, measure, percent, series, stated
from workbench.simulation.tables import differences, test_titles

_SAID_ELSEWHERE = {
    "method",
    "tests",
    "period",
    "time_unit",
    "known_sd",
    "formula",
    "test",
    "continuity",
}
_PHRASES = {
    "null_hazard_ratio": "a hazard ratio of {} under the null hypothesis",
    "null_mean": "a mean of {} under the null hypothesis",
    "null_proportion": "a proportion of {} under the null hypothesis",
    "sd": "a standard deviation of {}",
    "experimental_sd": "a standard deviation of {} in the experimental arm",
    "control_median": "a median survival of {} {unit} in the control arm",
    "accrual_duration": "accrual over {} {unit}",
    "accrual_rate": "an accrual rate of {}",
    "accrual_weights": "relative accrual rates of {}",
    "accrual_at_start": "a share of {} entering at the start",
    "duration": "a trial of {} {unit}",
    "follow_up": "follow-up for {} {unit} after accrual",
    "events": "a final analysis at {} events",
    "withdrawal": "withdrawal of a share of {}",
}


def protocol_paragraph(scenario: Row, row: Row, version: str) -> str:
    sentences = [
        _size(scenario["design"], row),
        *_alternative(scenario["design"], row),
        *_assumptions(scenario.get("endpoint", {}), row),
        *_analyses(scenario["design"], row),
        *_verification(scenario, row),
        f"The calculations used trial-workbench {version}.",
    ]
    return " ".join(sentences)


def _size(design: Row, row: Row) -> str:
    analytic, sides = row["analytic"], "two" if design["sides"] == 2 else "one"
    level = f"a {sides}-sided significance level of {percent(analytic['alpha'], 3)}"
    if "name" not in row["method"]:
        return (
            f"The design has {percent(analytic['power'], 3)} power at {level}, with at most"
            f" {fixed(analytic['information_ratio'])} times the information of a single analysis."
        )
    test, basis = _test_and_basis(row)
    n, power = analytic["n"], analytic["power"]
    if basis == "simulation":
        n, power = row["simulated"]["n"], row["simulated"]["h1"]["reject"]["estimate"]
    size = f"A {'maximum' if is_sequential(row) else 'total'} of {round_up(n):,} patients"
    if n == analytic["n"] and isinstance(analytic.get("n1"), int):
        size += f" ({analytic['n1']:,} control and {analytic['n2']:,} experimental)"
    if n == analytic["n"] and "events" in analytic:
        size += f", with {round_up(analytic['events']):,} events,"
    how = f" (by {basis})" if basis else ""
    return f"{size} gives {percent(power, 3)} power for {test} at {level}{how}."


def _test_and_basis(row: Row) -> tuple[str, str]:
    method, title = row["method"], next(iter(test_titles(row).values()))
    test, _, basis = method["formula"].partition(", by ")
    test = f"{title} test" if title else test if " test" in test else f"method “{method['title']}”"
    if lacks_formula(row) or "sample_size" in row or "calibration" in row:
        basis = "simulation"
    return test if "'s " in test else f"the {test}", basis


def _alternative(design: Row, row: Row) -> Iterator[str]:
    method, is_lower = row["method"], row["analytic"]["direction"] == "lower"
    if design["sides"] == 2 or "name" not in method:
        return
    if method["name"] == "survival" and method["scale"] != "hazard ratio":
        claim = f"survival is {'longer' if is_lower else 'shorter'} in the experimental arm"
    else:
        claim = (
            f"the {method['scale']} is {'below' if is_lower else 'above'} {null_in_words(method)}"
        )
    if method["effect"] == "hazard_ratio" and is_lower and method["null"] > 1:
        claim += ", the margin of non-inferiority"
    yield f"The alternative hypothesis is that {claim}."


def _assumptions(endpoint: Row, row: Row) -> Iterator[str]:
    analytic, given = row["analytic"], dict(endpoint)
    if analytic["solved_for"] == "effect":
        given = {row["method"]["effect"]: float(measure(analytic["effect"])), **given}
    if "duration" in analytic:
        given.setdefault("accrual_duration", float(measure(analytic["accrual_duration"])))
    if given.pop("analysis_times", None) or analytic["solved_for"] == "duration":
        given["duration"] = float(measure(analytic["duration"]))
    phrases = [
        _phrase(key, value, endpoint)
        for key, value in given.items()
        if key not in _SAID_ELSEWHERE and has_effect(key, value)
    ]
    if phrases:
        yield f"This assumes {series(phrases)}."


def _phrase(key: str, value: Any, endpoint: Row) -> str:
    name = key.replace("_", " ")
    phrase = _PHRASES.get(key, f"{'an' if name[0] in 'aeiou' else 'a'} {name} of {{}}")
    unit = endpoint.get("time_unit", "time units")
    worded = partial(phrase.format, unit=unit)
    if endpoint["method"] != "survival":
        return worded(stated(value))
    is_curve, period = key == "control_survival", stated(endpoint["period"])
    if isinstance(value, str):
        value = list((SURVIVAL_CURVES if is_curve else HAZARD_RATIOS)[value])
    if isinstance(value, list):
        length = f"{period} {unit.removesuffix('s') if period == '1' else unit}"
        where = f"{'at the ends of' if is_curve else 'in'} successive periods of {length}"
        return worded(f"{series([stated(each) for each in value])} {where}")
    if is_curve or isinstance(value, dict):
        by_time = value if isinstance(value, dict) else {period: value}
        when = "at" if is_curve else "from"
        return worded(series([f"{by_time[time]} {when} {time} {unit}" for time in by_time]))
    return worded(stated(value))


def _analyses(design: Row, row: Row) -> Iterator[str]:
    calibration = row.get("calibration")
    nominal = (calibration or row["analytic"]["looks"])["efficacy_p"]
    levels = series(["none" if p is None else f"{p:.3g}" for p in nominal])
    if is_sequential(row):
        yield f"The data will be analysed {_timing(row)}."
        yield f"The stopping boundaries are {boundary_names(design)}."
    if calibration:
        yield (
            "To hold the type I error, the nominal level for rejection was calibrated by"
            f" {calibration['by']} to {levels}."
        )
        if row["simulated"]["h1"]["reject"]["upper"] < design.get("power", 0):
            yield f"[Resolve before use: the power is short of {percent(design['power'])}.]"
    elif is_sequential(row):
        yield f"The nominal levels for rejection are {levels}."


def _timing(row: Row) -> str:
    looks = row["analytic"]["looks"]
    if row["method"].get("looks_at") == "times":
        return f"at times {series([stated(each) for each in looks['time']])}"
    for key, unit in (("events", "events"), ("n", "patients")):
        if key in looks:
            return f"after {series([str(round_up(each)) for each in looks[key]])} {unit}"
    return f"at {series([percent(each, 3) for each in looks['information']])} of the information"


def _verification(scenario: Row, row: Row) -> Iterator[str]:
    if exact := row.get("exact"):
        error, power = percent(exact["alpha"], 3), percent(exact["power"], 3)
        yield f"By exact enumeration the type I error is {error} and the power {power}."
    if simulated := row.get("simulated"):
        error, power = (
            _rate(simulated[each]["reject"], simulated["level"]) for each in ("h0", "h1")
        )
        yield (
            f"In {simulated['replicates']:,} simulated trials under each hypothesis, the type I"
            f" error was {error} and the power {power}."
        )
        if truth := scenario["simulation"].get("truth"):
            phrases = [_phrase(key, value, scenario["endpoint"]) for key, value in truth.items()]
            yield f"The simulated power assumes instead {series(phrases)}."
        if differences(row):
            yield f"[Resolve before use: simulation and formula differ. {differences(row)[0]}]"


def _rate(figure: Row, level: float) -> str:
    estimate, lower, upper = (percent(figure[key], 3) for key in ("estimate", "lower", "upper"))
    return f"{estimate} ({percent(level)} CI {lower} to {upper})"
