"""A trial with several arms as tables."""

from collections.abc import Iterator, Sequence

from workbench.comparison.tables.answer import time_in_words
from workbench.comparison.tables.bounds import (
    bound_groups,
    boundary_names,
    bounds_table,
    control_proviso,
)
from workbench.comparison.tables.monitoring import (
    HEADING,
    NOMINAL_AND_REPEATED,
    bounds_reached,
    repeated_columns,
)
from workbench.designs.arms.protocol import stopping_rule
from workbench.report.blocks import (
    Block,
    Detail,
    Facts,
    Heading,
    Paragraph,
    Part,
    Row,
    is_sequential,
    table,
)
from workbench.report.formats import chance, count, counts, fixed, look_numbers, measure, percent
from workbench.report.sweeps import SweepLayout, SweptFigure
from workbench.simulation.tables import check_blocks, verdict_blocks, with_interval

EVENT_NAMES = {"best": "First arm, as the best", "any": "Any arm", "all": "All arms"}
_DECISIONS = {
    "continue": "goes on",
    "reject": "works: reject its null hypothesis",
    "futility": "is dropped for futility",
    "accept": "ends without a rejection",
}


def answer(scenario: Row, row: Row) -> Iterator[Part]:
    for name, arm in row.get("monitoring", {}).get("arms", {}).items():
        text = f"Decision: at look {arm['look']}, arm {name} {_DECISIONS[arm['decision']]}."
        yield Paragraph(text, is_strong=True)
    yield Facts(list(_facts(scenario, row)))
    yield from verdict_blocks(row)


def design_blocks(design: Row, row: Row) -> Iterator[Part]:
    analytic, bounds = row["analytic"], list(_bounds(design, row))
    yield from [Detail(bounds)] if "monitoring" in row else bounds
    if "arms" in analytic:
        powers = powers_by_label(analytic)
        yield Heading("Power", pictures=["power"])
        yield table(
            {"Rejecting": list(powers), "Power": [fixed(each) for each in powers.values()]},
            text=["Rejecting"],
        )


def powers_by_label(analytic: Row) -> dict[str, float]:
    arms = {f"Arm {name}": arm["power"] for name, arm in analytic["arms"].items()}
    return arms | {label: analytic[f"power_{key}"] for key, label in EVENT_NAMES.items()}


def _facts(scenario: Row, row: Row) -> Iterator[tuple[str, str]]:
    design, analytic = scenario["design"], row["analytic"]

    def marked(name: str, unknown: str) -> str:
        return f"{name} (solved for)" if analytic["solved_for"] == unknown else name

    if "n" in analytic:
        others = f"{len(analytic['arms'])} × {count(analytic['n2'])}"
        arms = f"{count(analytic['n1'])} control, {others} experimental"
        name = "Patients at most" if is_sequential(row) else "Patients"
        if row["method"]["counted"] == "patients":
            yield marked(name, "size"), f"{count(analytic['n'])} ({arms})"
        else:
            yield marked(name, "size"), f"{count(analytic['n'])} enrolled ({arms})"
            yield "Evaluable", count(analytic["looks"]["n"][-1])
        if "control_events" in analytic["looks"]:
            yield "Control events", counts(analytic["looks"]["control_events"], design)[-1]
        if "time" in analytic["looks"]:
            yield "Duration", time_in_words(analytic["looks"]["time"][-1], scenario["endpoint"])
        yield marked(f"Power, {design['power_for']}", "power"), fixed(analytic["power"])
    side = f" ({analytic['direction']})" if "direction" in analytic else ""
    yield "Familywise error", f"{chance(analytic['alpha'])}, one-sided{side}"
    yield "Error of one arm", chance(analytic["alpha_pairwise"])
    if "n" in analytic and is_sequential(row):
        null, alternative = (fixed(each, 1) for each in analytic["expected_n"].values())
        yield f"Expected {row['method']['counted']}", f"{null} under H0, {alternative} under H1"
    if "n" in analytic:
        yield "Test", row["method"].get("formula", row["method"]["name"])


def _bounds(design: Row, row: Row) -> Iterator[Part]:
    looks = row["analytic"]["looks"]
    who = "" if row["method"]["counted"] == "patients" else ", evaluable"
    sizes = {"n1": f"Control{who}", "n2": f"Each arm{who}", "control_events": "Control events"}
    timing = {
        "Look": look_numbers(looks["information"]),
        "Info.": [fixed(each, 3) for each in looks["information"]],
        **{header: counts(looks.get(key, []), design) for key, header in sizes.items()},
        "Time": [measure(each) for each in looks.get("time", [])],
    }
    yield Heading("Boundaries of every arm", pictures=["boundaries"])
    yield bounds_table(timing, bound_groups(looks, row["method"]))
    words = control_proviso(row["method"])
    if is_sequential(row):
        drops = any(each is not None for each in looks["futility"])
        words = f"Bounds: {boundary_names(design)}. {stopping_rule(design)}{words}"
        if drops:
            words += " An arm below the futility bound is dropped."
        if drops and not design["binding"]:
            words += " The type I errors ignore nonbinding futility; power and sizes obey it."
    if words:
        yield Paragraph(words.strip())
    if is_sequential(row):
        spent = ", ".join(chance(each) for each in looks["alpha_spent"])
        yield Detail([Facts([("Alpha spent by each look", spent)])])


def simulation_blocks(row: Row) -> Iterator[Part]:
    simulated = row["simulated"]

    def rates(case: Row) -> list[str]:
        figures = [
            *(arm["reject"] for arm in case["arms"].values()),
            *(case[f"reject_{key}"] for key in EVENT_NAMES),
        ]
        return [with_interval(each) for each in figures]

    header = f"Rejecting, with {percent(simulated['level'])} intervals"
    columns = {"Null (H0)": rates(simulated["h0"]), "Alternative (H1)": rates(simulated["h1"])}
    figures = table({header: list(powers_by_label(row["analytic"]))} | columns, text=[header])
    yield from check_blocks(row)
    yield Detail([Heading("Simulated figures"), figures])


def monitoring_blocks(row: Row) -> Iterator[Block]:
    seen = row["monitoring"]
    looks = {
        "Look": look_numbers(seen["information"]),
        "Info.": [fixed(each, 3) for each in seen["information"]],
    }
    yield HEADING
    yield table(looks, groups=bounds_reached(seen))
    by_arm = [
        {
            "Arm": [name] * len(arm["z"]),
            "Look": look_numbers(arm["z"]),
            "z": [fixed(each) for each in arm["z"]],
            "Nominal p": [chance(each) for each in arm["nominal_p"]],
            **(repeated_columns(arm["repeated"], row["method"]) if "repeated" in arm else {}),
        }
        for name, arm in seen["arms"].items()
    ]
    columns = {header: [cell for arm in by_arm for cell in arm[header]] for header in by_arm[0]}
    yield table(columns, text=["Arm"])
    yield Paragraph(f"A positive z is evidence that the arm works. {NOMINAL_AND_REPEATED}")


def sweep_layout(swept: Sequence[str], rows: Sequence[Row]) -> SweepLayout:
    figures = [
        *([] if "design.n" in swept else [SweptFigure("n", "analytic.n", count)]),
        SweptFigure("Control", "analytic.n1", count),
        SweptFigure("Each arm", "analytic.n2", count),
        SweptFigure("Last bound", "analytic.looks.efficacy", lambda bounds: fixed(bounds[-1])),
        SweptFigure("Familywise error", "analytic.alpha", chance),
        SweptFigure("Power", "analytic.power", fixed),
    ]
    if any(map(is_sequential, rows)):
        figures += [
            SweptFigure(
                f"Mean n, {case.upper()}", f"analytic.expected_n.{case}", lambda n: fixed(n, 1)
            )
            for case in ("h0", "h1")
        ]
    simulated = [
        SweptFigure("Power", "simulated.h1.reject.estimate", chance),
        SweptFigure("Familywise error", "simulated.h0.reject.estimate", chance),
        SweptFigure("Verdict", "verdict", str),
    ]
    axis, key = {
        "size": ("Patients", "n"),
        "power": ("Power", "power"),
        "boundaries": ("Error of one arm", "alpha_pairwise"),
    }[rows[0]["analytic"]["solved_for"]]
    return SweepLayout(figures, {"": simulated}, axis, {"": f"analytic.{key}"})
