"""What the formula says of one row."""

from collections.abc import Iterator

from workbench.designs.single.boundary_tables import (
    boundary_blocks,
    event_word,
    one_look_rule,
    size_header,
)
from workbench.designs.single.summary import NOTABLE
from workbench.report.blocks import (
    NOTHING,
    Block,
    Facts,
    Heading,
    Paragraph,
    Row,
    chance,
    count,
    fixed,
    is_sequential,
    label,
    look_numbers,
    measure,
    table,
)

Fact = tuple[str, str]


def design_blocks(design: Row, row: Row) -> Iterator[Block]:
    method = row["method"]
    yield Heading(f"{method['title']}, by formula" if "name" in method else "Design")
    yield design_facts(design, row)
    if strata := row["analytic"].get("strata"):
        yield _strata(strata)
    if is_sequential(row):
        yield from boundary_blocks(design, row)
    elif not lacks_formula(row):
        yield Paragraph(one_look_rule(design, row))
    if "exact" in row:
        yield from _exact(row)


def design_facts(design: Row, row: Row) -> Facts:
    return Facts([*_method(row["method"]), *_sizes(row), *_error_rates(design, row), *_extras(row)])


def count_columns(looks: Row, size: str) -> dict[str, list[str]]:
    """Bounds on a binomial count."""
    spans = zip(looks["futility_from"], looks["futility_to"], strict=True)
    return {
        "Look": look_numbers(looks["n"]),
        size: [count(each) for each in looks["n"]],
        "Reject with at least": [count(each) for each in looks["reject_at_least"]],
        "Reject with at most": [count(each) for each in looks["reject_at_most"]],
        "Accept with": [NOTHING if low is None else f"{low} to {high}" for low, high in spans],
    }


def lacks_formula(row: Row) -> bool:
    """Whether the analytic figures are the log-rank test's, since the primary test has none."""
    tests = list(row["analytic"].get("tests", {}).values())
    return bool(tests) and tests[0]["power"] is None


def power_label(row: Row) -> str:
    return "Power, log-rank" if lacks_formula(row) else "Power"


def extra_figure(value: float | None, column: Row) -> str:
    return NOTHING if value is None else format(value, column["format"])


def _marked(name: str, unknown: str, row: Row) -> str:
    is_solved = row["analytic"]["solved_for"] == unknown and not lacks_formula(row)
    return f"{name} (solved for)" if is_solved else name


def _method(method: Row) -> Iterator[Fact]:
    return ((label(key), method[key]) for key in ("formula", "hypothesis") if method.get(key))


def _sizes(row: Row) -> Iterator[Fact]:
    analytic = row["analytic"]
    if "n" in analytic:
        patients = count(analytic["n"])
        if "n1" in analytic:
            patients += f" ({count(analytic['n1'])} control, {count(analytic['n2'])} experimental)"
        name = "Patients at most" if is_sequential(row) else "Patients"
        name = "Patients planned" if "n_most" in analytic else name
        yield _marked(name, "size", row), patients
    if analytic.get("n_evaluable") not in (None, analytic.get("n")):
        yield "Evaluable", count(analytic["n_evaluable"])
    if "events" in analytic:
        name, events = event_word(row), count(analytic["events"])
        if "event_probability" in analytic:
            events += f" (probability {chance(analytic['event_probability'])} per patient)"
        yield name if "n" in analytic else _marked(name, "size", row), events
    for key, what in (("n_stable", "patients"), ("events_stable", row["method"]["counted"])):
        if analytic.get(key):
            yield "Power holds from", f"{analytic[key]} {what}"
    if "duration" in analytic:
        duration, accrual = measure(analytic["duration"]), measure(analytic["accrual_duration"])
        yield _marked("Duration", "duration", row), f"{duration}, with accrual for {accrual}"
    if not isinstance(analytic["effect"], list | dict):
        yield _marked(label(row["method"]["effect"]), "effect", row), measure(analytic["effect"])


def _error_rates(design: Row, row: Row) -> Iterator[Fact]:
    analytic = row["analytic"]
    sides = "two-sided" if design["sides"] == 2 else f"one-sided ({analytic['direction']})"
    yield "Type I error", f"{chance(analytic['alpha'])}, {sides}"
    name = _marked(power_label(row), "power", row)
    powers = {name: analytic["power"]}
    if abs(analytic.get("power_distant", analytic["power"]) - analytic["power"]) > NOTABLE:
        powers["Power, by the distant formula"] = analytic["power_distant"]
    for key, test in list(analytic.get("tests", {}).items())[1:]:
        powers[f"Power, {row['method']['tests'][key]}"] = test["power"]
    yield from ((name, fixed(power)) for name, power in powers.items() if power is not None)
    if is_sequential(row):
        yield "Information ratio", fixed(analytic["information_ratio"])
        units = {"n_fixed": "patients", "events_fixed": event_word(row).lower()}
        if sizes := [f"{count(analytic[key])} {units[key]}" for key in units if analytic.get(key)]:
            yield "One look would need", ", ".join(sizes)


def _extras(row: Row) -> Iterator[Fact]:
    for key, column in row["method"].get("columns", {}).items():
        yield column["label"], extra_figure(row["analytic"]["extra"][key], column)


def _strata(strata: Row) -> Block:
    columns = {
        "Stratum": list(strata),
        "Patients": [fixed(each["n"], 1) for each in strata.values()],
        "Expected events": [fixed(each["events"], 1) for each in strata.values()],
    }
    return table(columns, text=["Stratum"])


def _exact(row: Row) -> Iterator[Block]:
    exact, looks = row["exact"], row["exact"]["looks"]
    bounds = "calibrated bounds" if "calibration" in row else "bounds"
    yield Heading(f"Exact figures, and the {bounds} as counts of responders")
    pairs = [
        ("Type I error", f"{chance(exact['alpha'])} (nominal {chance(row['analytic']['alpha'])})"),
        ("Power", fixed(exact["power"])),
    ]
    if is_sequential(row):
        null, alternative = (fixed(exact["expected_n"][each], 2) for each in ("h0", "h1"))
        pairs.append(("Expected patients", f"{null} under H0, {alternative} under H1"))
    yield Facts(pairs)
    yield table(count_columns(looks, size_header(row)))
    if exact["no_variance_at_ends"]:
        yield Paragraph(
            "The table leaves out no responders and all responders. There the statistic has no"
            " variance: it counts as z = 0, and does not reject."
        )
