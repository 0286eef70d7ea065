"""What a reader asks first of one comparison: its size, its error rates and the verdict."""

from collections.abc import Iterator

from workbench.comparison.summary import NOTABLE
from workbench.comparison.tables.bounds import effect_name, event_word
from workbench.report.blocks import Facts, Part, Row, is_sequential
from workbench.report.formats import (
    NOTHING,
    chance,
    count,
    fixed,
    in_prose,
    label,
    measure,
    percent,
)
from workbench.simulation.tables import verdict_blocks

Fact = tuple[str, str]


def answer_facts(scenario: Row, row: Row) -> Facts:
    sizes = _searched(row) if "sample_size" in row else _sizes(row, scenario.get("endpoint", {}))
    rates = *_powers(scenario["design"], row), _type_one_error(scenario["design"], row)
    return Facts([*sizes, *_effect(row), *_nulls(scenario, row), *rates, *_method(row)])


def verdict(scenario: Row, row: Row, is_tunable: bool) -> Iterator[Part]:
    """`is_tunable` says whether simulation can find its bounds and its size."""
    remedies = {}
    if scenario.get("simulation", {}).get("truth"):
        remedies["power"] = "That is under simulation.truth; to size for it, put it in endpoint."
    if is_tunable and "calibration" not in row:
        remedies["error"] = "simulation.calibrate: true finds bounds that spend the planned alpha."
        if row["analytic"]["solved_for"] == "size" and "sample_size" not in row:
            remedies.setdefault("power", "simulation.sizes finds the size by simulation.")
    return verdict_blocks(row, remedies)


def lacks_formula(row: Row) -> bool:
    """Whether the analytic figures are the log-rank test's, since the primary test has none."""
    tests = list(row["analytic"].get("tests", {}).values())
    return bool(tests) and tests[0]["power"] is None


def power_label(row: Row) -> str:
    return "Power, log-rank" if lacks_formula(row) else "Power"


def extra_figure(value: float | None, column: Row) -> str:
    return NOTHING if value is None else format(value, column["format"])


def time_in_words(time: float, endpoint: Row) -> str:
    return f"{in_prose(float(time), 4)} {endpoint.get('time_unit', '')}".strip()


def _marked(name: str, unknown: str, row: Row) -> str:
    is_solved = row["analytic"]["solved_for"] == unknown and not lacks_formula(row)
    return f"{name} (solved for)" if is_solved else name


def _searched(row: Row) -> Iterator[Fact]:
    found, simulated = row["sample_size"], row["simulated"]
    interval = f"{percent(simulated['level'])} interval {found['lower']} to {found['upper']}"
    yield "Patients (by simulation)", f"{found['n']} ({interval})"
    for amount in ("events", "duration"):
        if mean := simulated["h1"].get(f"expected_{amount}"):
            shown = fixed(mean["estimate"], 0) if amount == "events" else measure(mean["estimate"])
            yield f"Mean {amount}", shown


def _sizes(row: Row, endpoint: Row) -> Iterator[Fact]:
    analytic = row["analytic"]
    if "n" in analytic:
        patients = count(analytic["n"])
        if "n1" in analytic:
            patients += f" ({count(analytic['n1'])} control, {count(analytic['n2'])} experimental)"
        if analytic.get("event_probability") == 1:
            patients += ", if all have an event"
        name = "Patients at most" if is_sequential(row) else "Patients"
        name = "Patients planned" if "n_most" in analytic else name
        yield _marked(name, "size", row), patients
    if analytic.get("n_evaluable") not in (None, analytic.get("n")):
        yield "Evaluable", count(analytic["n_evaluable"])
    if "events" in analytic:
        name = event_word(row)
        yield name if "n" in analytic else _marked(name, "size", row), count(analytic["events"])
    for key, what in (("n_stable", "patients"), ("events_stable", row["method"]["counted"])):
        if analytic.get(key):
            yield "Power holds from", f"{analytic[key]} {what}"
    if "duration" in analytic:
        duration = time_in_words(analytic["duration"], endpoint)
        accrual = time_in_words(analytic["accrual_duration"], {})
        yield _marked("Duration", "duration", row), f"{duration}, with accrual for {accrual}"
    if "n" not in analytic and "events" not in analytic:
        yield "Information ratio", fixed(analytic["information_ratio"])


def _effect(row: Row) -> Iterator[Fact]:
    analytic, method = row["analytic"], row["method"]
    if not isinstance(analytic["effect"], list | dict):
        name = effect_name(method) if "control" in method else method["effect"]
        yield _marked(label(name), "effect", row), measure(analytic["effect"])
    for key, column in method.get("columns", {}).items():
        yield column["label"], extra_figure(analytic["extra"][key], column)


def _nulls(scenario: Row, row: Row) -> Iterator[Fact]:
    """A margin, or the value that a single arm is tested against."""
    for key, value in scenario.get("endpoint", {}).items():
        if key.startswith("null_") and value != row["method"]["quiet"].get(key):
            yield label(key), in_prose(value)


def _powers(design: Row, row: Row) -> Iterator[Fact]:
    """A formula's power is left out where it is that of another size, or of other bounds."""
    analytic, titles = row["analytic"], row["method"].get("tests", {})
    simulated = row.get("simulated", {}).get("h1")
    is_replaced = "calibration" in row or "sample_size" in row
    how = "simulated, after calibration" if "calibration" in row else "simulated"
    aim = design.get("power", 0)
    short = f"; short of {aim:g}" if simulated and simulated["reject"]["upper"] < aim else ""
    if "calibration" in row and "exact" in row:
        yield "Power", f"{fixed(row['exact']['power'])} (exact, after calibration{short})"
    elif simulated and (is_replaced or lacks_formula(row)):
        yield "Power", f"{fixed(simulated['reject']['estimate'])} ({how}{short})"
    else:
        yield _marked(power_label(row), "power", row), fixed(analytic["power"])
        if abs(analytic.get("power_distant", analytic["power"]) - analytic["power"]) > NOTABLE:
            yield "Power, by the distant formula", fixed(analytic["power_distant"])
    for key, test in list(analytic.get("tests", {}).items())[1:]:
        if simulated and (is_replaced or test["power"] is None):
            yield f"Power, {titles[key]}", f"{fixed(simulated[key]['reject']['estimate'])} ({how})"
        elif test["power"] is not None:
            yield f"Power, {titles[key]}", fixed(test["power"])


def _type_one_error(design: Row, row: Row) -> Fact:
    analytic = row["analytic"]
    sides = "two-sided" if design["sides"] == 2 else f"one-sided ({analytic['direction']})"
    if "calibration" in row:
        return "Type I error", f"{chance(row['calibration']['alpha'])} after calibration, {sides}"
    return "Type I error", f"{chance(analytic['alpha'])}, {sides}"


def _method(row: Row) -> Iterator[Fact]:
    method = row["method"]
    if lacks_formula(row) and "simulated" in row:
        yield "Test", next(iter(method["tests"].values()))
    elif method.get("formula"):
        yield "Test", method["formula"]
    if method.get("hypothesis"):
        yield "Hypothesis", method["hypothesis"]
