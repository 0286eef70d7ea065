"""A trial with several arms as tables."""

from collections.abc import Iterator, Sequence

from workbench.designs.arms.protocol import stopping_rule
from workbench.designs.single.boundary_tables import boundary_names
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
    look_numbers,
    measure,
    percent,
    sentence_case,
    table,
)
from workbench.report.sweeps import SweepLayout, SweptFigure
from workbench.simulation.tables import check_blocks, simulation_heading, with_interval

EVENT_NAMES = {"best": "First arm, as the best", "any": "Any arm", "all": "All arms"}
_DECISIONS = {
    "continue": "goes on",
    "reject": "works: reject its null hypothesis",
    "futility": "is dropped for futility",
    "accept": "ends without a rejection",
}


def design_blocks(design: Row, row: Row) -> Iterator[Block]:
    method, analytic = row["method"], row["analytic"]
    yield Heading(f"{method['title']}, several arms, by formula" if "name" in method else "Design")
    yield Facts(list(_facts(design, row)))
    if "arms" in analytic:
        powers = powers_by_label(analytic)
        yield table(
            {"Rejecting": list(powers), "Power": [fixed(each) for each in powers.values()]},
            text=["Rejecting"],
        )
    yield Heading(
        f"Boundaries of every arm: {boundary_names(design)}"
        if is_sequential(row)
        else "The bound of every arm"
    )
    yield from _bounds(row)
    if is_sequential(row):
        drops = any(each is not None for each in analytic["looks"]["futility"])
        yield Paragraph(stopping_rule(design) + " One below the futility bound is dropped." * drops)
        if drops and not design["binding"]:
            yield Paragraph(
                "The type I errors ignore nonbinding futility; power and sizes obey it."
            )


def powers_by_label(analytic: Row) -> dict[str, float]:
    arms = {f"Arm {name}": arm["power"] for name, arm in analytic["arms"].items()}
    return arms | {label: analytic[f"power_{key}"] for key, label in EVENT_NAMES.items()}


def _facts(design: Row, row: Row) -> Iterator[tuple[str, str]]:
    analytic = row["analytic"]

    def marked(name: str, unknown: str) -> str:
        return f"{name} (solved for)" if analytic["solved_for"] == unknown else name

    if "n" in analytic:
        yield "Formula", row["method"].get("formula", row["method"]["name"])
        arms = f"{count(analytic['n1'])} control, {count(analytic['n2'])} in each other arm"
        name = "Patients at most" if is_sequential(row) else "Patients"
        yield marked(name, "size"), f"{count(analytic['n'])} ({arms})"
        yield marked(f"Power, {design['power_for']}", "power"), fixed(analytic["power"])
    side = f" ({analytic['direction']})" if "direction" in analytic else ""
    yield "Familywise error", f"{chance(analytic['alpha'])}, one-sided{side}"
    yield "Error of one arm", chance(analytic["alpha_pairwise"])
    if "n" in analytic and is_sequential(row):
        null, alternative = (fixed(each, 2) for each in analytic["expected_n"].values())
        yield f"Expected {row['method']['counted']}", f"{null} under H0, {alternative} under H1"


def _bounds(row: Row) -> Iterator[Block]:
    looks, scale = row["analytic"]["looks"], row["method"]["scale"]
    number = {"Look": look_numbers(looks["information"])}
    sizes = {
        "n": sentence_case(row["method"]["counted"]),
        "n1": "Control",
        "n2": "Each other arm",
        "control_events": "Control events",
    }
    yield table(
        number
        | {"Info.": [fixed(each, 3) for each in looks["information"]]}
        | {header: [count(each) for each in looks.get(key, [])] for key, header in sizes.items()}
        | {"Time": [measure(each) for each in looks.get("time", [])]}
        | {"Alpha spent": [chance(each) for each in looks["alpha_spent"]]}
    )
    for name in ("efficacy", "futility"):
        title = sentence_case(name)
        number[f"{title} z"] = [fixed(each) for each in looks[name]]
        number[f"{title} p"] = [chance(each) for each in looks[f"{name}_p"]]
        number[f"{title} {scale}"] = [
            measure(each) for each in looks.get(f"{name}_effect", []) if scale
        ]
    yield table(number)
    if "control" in row["method"]:
        yield Paragraph(f"The {scale}s assume {row['method']['control']:g} in the control arm.")


def simulation_blocks(row: Row) -> Iterator[Block]:
    simulated = row["simulated"]
    yield from simulation_heading(row)

    def rates(case: Row) -> list[str]:
        figures = [
            *(arm["reject"] for arm in case["arms"].values()),
            *(case[f"reject_{key}"] for key in EVENT_NAMES),
        ]
        return [with_interval(each) for each in figures]

    header = f"Rejecting, with {percent(simulated['level'])} intervals"
    columns = {"Null (H0)": rates(simulated["h0"]), "Alternative (H1)": rates(simulated["h1"])}
    yield table({header: list(powers_by_label(row["analytic"]))} | columns, text=[header])
    yield from check_blocks(row)


def monitoring_blocks(row: Row) -> Iterator[Block]:
    seen = row["monitoring"]
    looks = len(seen["information"])
    yield Heading("Monitoring, with the bounds at the information reached")
    yield table(
        {
            "Look": look_numbers(seen["information"]),
            "Info.": [fixed(each, 3) for each in seen["information"]],
            "Efficacy z": [fixed(each) for each in seen["efficacy"]],
            "Futility z": [fixed(each) for each in seen["futility"]],
        }
        | {
            f"z of {name}": [*map(fixed, arm["z"]), *[NOTHING] * (looks - len(arm["z"]))]
            for name, arm in seen["arms"].items()
        }
    )
    yield Facts(
        [
            (f"Arm {name}", f"at look {arm['look']}, {_DECISIONS[arm['decision']]}")
            for name, arm in seen["arms"].items()
        ]
    )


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
