"""The sample-size paragraph of a protocol."""

from collections.abc import Iterator, Mapping
from typing import Any

from workbench.numerics import round_up
from workbench.report.blocks import fixed, measure, percent, series, stated
from workbench.report.design_blocks import boundary_names, lacks_formula
from workbench.report.simulation_blocks import differences, test_titles
from workbench.survival.patterns import HAZARD_RATIOS, SURVIVAL_CURVES

Row = Mapping[str, Any]

# Keys that are said elsewhere in the paragraph, or that a protocol has no need of.
_UNSAID = (
    "method",
    "tests",
    "period",
    "known_sd",
    "formula",
    "test",
    "continuity",
    "analysis_times",
)
_IDLE = {
    "accrual_at_start": 0,
    "dropout_hazard": 0,
    "null_hazard_ratio": 1,
    "withdrawal": 0,
    "control_survival": 0,
}
_PHRASES = {
    "null_hazard_ratio": "a hazard ratio of {} under the null hypothesis",
    "null_mean": "a mean of {} under the null hypothesis",
    "null_proportion": "a proportion of {} under the null hypothesis",
    "sd": "a standard deviation of {}",
    "experimental_sd": "a standard deviation of {} in the experimental arm",
    "control_median": "a median survival of {} in the control arm",
    "accrual_duration": "accrual over {} time units",
    "accrual_rate": "accrual per time unit of {}",
    "accrual_weights": "relative accrual rates of {}",
    "accrual_at_start": "a share of {} entering at the start",
    "duration": "a trial of {} time units",
    "follow_up": "follow-up for {} time units after accrual",
    "events": "a final analysis at {} events",
    "withdrawal": "withdrawal of a share of {}",
}


def protocol_paragraph(scenario: Row, row: Row, version: str) -> str:
    sentences = [
        *_size(scenario["design"], row),
        *_assumptions(scenario.get("endpoint", {}), row),
        *_interims(scenario["design"], row),
        *_verification(scenario, row),
        f"The calculations used trial-workbench {version}.",
    ]
    return " ".join(sentences)


def _size(design: Row, row: Row) -> Iterator[str]:
    analytic, method = row["analytic"], row["method"]
    level = f"{'two' if design['sides'] == 2 else 'one'}-sided significance level of {percent(analytic['alpha'], 3)}"
    if "name" not in method:
        yield (
            f"The design has {percent(analytic['power'], 3)} power at a {level}, with at most"
            f" {fixed(analytic['information_ratio'])} times the information of a trial with one analysis."
        )
        return
    by_simulation = lacks_formula(row) or "sample_size" in row or "calibration" in row
    n = row["simulated"]["n"] if by_simulation else round_up(analytic["n"])
    power = row["simulated"]["h1"]["reject"]["estimate"] if by_simulation else analytic["power"]
    is_own_size = n == analytic["n"]
    arms = (
        f" ({analytic['n1']:,} control and {analytic['n2']:,} experimental)"
        if is_own_size and isinstance(analytic.get("n1"), int)
        else ""
    )
    events = (
        f", with {round_up(analytic['events']):,} events,"
        if is_own_size and "events" in analytic
        else ""
    )
    title = next(iter(test_titles(row).values()))
    test, _, approximation = method["formula"].partition(", by ")
    test = (
        f"the {title} test"
        if title
        else f"the {test}"
        if approximation or "test" in test
        else f"the method “{method['title']}”"
    )
    basis = "simulation" if by_simulation else approximation
    amount = "maximum" if len(analytic["looks"]["information"]) > 1 else "total"
    yield f"A {amount} of {n:,} patients{arms}{events} gives {percent(power, 3)} power{f' (by {basis})' if basis else ''} for {test} at a {level}."


def _assumptions(endpoint: Row, row: Row) -> Iterator[str]:
    analytic, given = row["analytic"], dict(endpoint)
    if analytic["solved_for"] == "effect":
        given = {row["method"]["effect"]: float(measure(analytic["effect"])), **given}
    if "duration" in analytic:
        given.setdefault("accrual_duration", float(measure(analytic["accrual_duration"])))
    if analytic["solved_for"] == "duration":
        given["duration"] = float(measure(analytic["duration"]))
    phrases = [
        _phrase(key, value, endpoint)
        for key, value in given.items()
        if key not in _UNSAID and _IDLE.get(key) != value
    ]
    if phrases:
        has_lists = any("," in each for each in phrases)
        yield f"This assumes {'; '.join(phrases[:-1]) + '; and ' + phrases[-1] if has_lists and len(phrases) > 1 else series(phrases)}."


def _phrase(key: str, value: Any, endpoint: Row) -> str:
    is_curve = key == "control_survival" and endpoint["method"] == "survival"
    if endpoint["method"] == "survival" and isinstance(value, str):
        value = list((SURVIVAL_CURVES if is_curve else HAZARD_RATIOS)[value])
    if is_curve and not isinstance(value, list | dict):
        value = {stated(endpoint["period"]): value}
    if isinstance(value, dict):
        text = series(
            [
                f"{stated(each)} {'at' if is_curve else 'from'} time {time}"
                for time, each in value.items()
            ]
        )
    elif isinstance(value, list) and "period" in endpoint:
        periods = f"successive periods of length {stated(endpoint['period'])}"
        text = f"{series([stated(each) for each in value])} {'at the ends of' if is_curve else 'in'} {periods}"
    else:
        text = stated(value)
    name = key.replace("_", " ")
    return _PHRASES.get(key, f"{'an' if name[0] in 'aeiou' else 'a'} {name} of {{}}").format(text)


def _interims(design: Row, row: Row) -> Iterator[str]:
    looks = row["analytic"]["looks"]
    if len(looks["information"]) > 1:
        if row["method"].get("looks_at") == "times":
            when = f"at times {series([measure(each) for each in looks['time']])}"
        elif unit := next((each for each in ("events", "n") if each in looks), None):
            when = f"after {series([f'{round_up(each):,}' for each in looks[unit]])} {'events' if unit == 'events' else 'patients'}"
        else:
            when = f"at {series([percent(each, 3) for each in looks['information']])} of the information"
        yield f"The data will be analysed {when}. The stopping boundaries are {boundary_names(design)}."
    if "calibration" in row:
        levels = series(
            ["none" if each is None else f"{each:.3g}" for each in row["calibration"]["efficacy_p"]]
        )
        yield f"To hold the type I error, the nominal level for rejection was calibrated by {row['calibration']['by']} to {levels}."


def _verification(scenario: Row, row: Row) -> Iterator[str]:
    if exact := row.get("exact"):
        yield f"By exact enumeration the type I error is {percent(exact['alpha'], 3)} and the power {percent(exact['power'], 3)}."
    if simulated := row.get("simulated"):
        rates = [simulated[each]["reject"] for each in ("h0", "h1")]
        error, power = (
            f"{percent(each['estimate'], 3)} ({percent(simulated['level'])} CI {percent(each['lower'], 3)} to {percent(each['upper'], 3)})"
            for each in rates
        )
        yield f"In {simulated['replicates']:,} simulated trials under each hypothesis, the type I error was {error} and the power {power}."
        if truth := scenario["simulation"].get("truth"):
            phrases = [_phrase(key, value, scenario["endpoint"]) for key, value in truth.items()]
            yield f"The simulated power assumes instead {series(phrases)}."
        if differences(row):
            yield f"[Resolve before use: simulation and formula differ. {differences(row)[0]}]"
