"""A trial with several hypotheses as tables."""

from collections.abc import Iterator, Sequence

from workbench.designs.hypotheses.protocol import how_drawn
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
    look_numbers,
    measure,
    percent,
    sentence_case,
    stated,
    table,
)
from workbench.report.sweeps import SweepLayout, SweptFigure
from workbench.simulation.tables import check_blocks, simulation_heading, with_interval


def design_blocks(scenario: Row, row: Row) -> Iterator[Block]:
    analytic, tested, typed = row["analytic"], row["hypotheses"], scenario["hypotheses"]
    yield Heading("Several hypotheses, by formula")
    patients = "Patients (solved for)" if analytic["solved_for"] == "size" else "Patients"
    facts = [(patients, count(analytic["n"]))] if analytic["n"] else []
    yield Facts([*facts, ("Familywise error", f"at most {chance(analytic['alpha'])}, one-sided")])
    columns = {
        "Hypothesis": list(tested),
        "Alpha at the start": [f"{typed[name]['alpha']:g}" for name in tested],
        "Passes": [stated(typed[name].get("passes", {}))[1:-1] or NOTHING for name in tested],
        "Power, lowest level": [fixed(each["levels"][0]["power"]) for each in tested.values()],
        "Power, highest level": [fixed(each["levels"][-1]["power"]) for each in tested.values()],
    }
    yield table(columns, text=["Hypothesis", "Passes"])
    for name, each in tested.items():
        yield from _by_level(name, each)


def _by_level(name: str, tested: Row) -> Iterator[Block]:
    method, looks, levels = tested["method"], tested["analytic"]["looks"], tested["levels"]
    numbers, scale = (
        look_numbers(looks["information"]),
        method["scale"] if "name" in method else None,
    )
    formula = f": {method['formula']}" if "formula" in method else ""
    yield Heading(f"Bounds of {name} at each level{formula}")

    def first_only(key: str) -> list[float | None]:
        return [level[key] if number == "1" else None for level in levels for number in numbers]

    def by_look(key: str) -> list[float | None]:
        return [each for level in levels for each in level[key]]

    size = "events" if "events" in looks else "n"
    yield table(
        {
            "Level": ["" if each is None else f"{each:.6g}" for each in first_only("alpha")],
            "Power": ["" if each is None else fixed(each) for each in first_only("power")],
            "Look": numbers * len(levels),
            "Events" if size == "events" else "n": [count(each) for each in looks.get(size, [])]
            * len(levels),
            "Time": [measure(each) for each in looks.get("time", [])] * len(levels),
            "Efficacy z": [fixed(each) for each in by_look("efficacy")],
            "Nominal p": [measure(each, 3) for each in by_look("efficacy_p")],
            sentence_case(scale or ""): [
                measure(each) for each in by_look("efficacy_effect") if scale
            ],
        }
    )
    futility = [
        f"{fixed(z)} at look {look}"
        for look, z in enumerate(looks["futility"][:-1], 1)
        if z is not None
    ]
    if futility:
        yield Paragraph(f"Nonbinding futility, at the lowest level: z below {', '.join(futility)}.")


def simulation_blocks(scenario: Row, row: Row) -> Iterator[Block]:
    simulated = row["simulated"]
    yield from simulation_heading(row)

    def rates(case: Row) -> list[str]:
        own = [each["reject"] for each in case["hypotheses"].values()]
        return [with_interval(each) for each in (*own, case["reject"], case["reject_all"])]

    header = f"Rejecting, with {percent(simulated['level'])} intervals"
    columns = {
        "Every null (H0)": rates(simulated["h0"]),
        "Alternative (H1)": rates(simulated["h1"]),
    }
    yield table({header: [*row["hypotheses"], "Any", "All"]} | columns, text=[header])
    yield Paragraph(f"Alpha is passed on. {how_drawn(scenario, row)}".strip())
    yield from check_blocks(row)


def monitoring_blocks(row: Row) -> Iterator[Block]:
    seen = {
        name: each["monitoring"] for name, each in row["hypotheses"].items() if "monitoring" in each
    }
    if seen:
        yield Heading("Monitoring")
        columns = {
            "Hypothesis": list(seen),
            "Looks": [str(len(each["z"])) for each in seen.values()],
            "Latest z": [fixed(each["z"][-1] if each["z"] else None) for each in seen.values()],
            "Sequential p": [chance(each["sequential_p"]) for each in seen.values()],
            "Adjusted p": [chance(each["adjusted_p"]) for each in seen.values()],
            "Decision": [
                "rejected" if each["rejected"] else "not rejected" for each in seen.values()
            ],
        }
        yield table(columns, text=["Hypothesis", "Decision"])


def sweep_layout(swept: Sequence[str], rows: Sequence[Row]) -> SweepLayout:
    names = list(dict.fromkeys(name for row in rows for name in row["hypotheses"]))
    by_formula = {name: f"hypotheses.{name}.analytic.power" for name in names}
    simulated = {name: f"simulated.h1.hypotheses.{name}.reject.estimate" for name in names}

    def powers(keys: dict[str, str]) -> list[SweptFigure]:
        return [SweptFigure(f"Power, {name}", key, fixed) for name, key in keys.items()]

    size = [] if "design.n" in swept else [SweptFigure("n", "analytic.n", count)]
    overall = [
        SweptFigure("All", "simulated.h1.reject_all.estimate", fixed),
        SweptFigure("Familywise error", "simulated.h0.reject.estimate", chance),
        SweptFigure("Verdict", "verdict", str),
    ]
    axis, lines = "Power at the lowest level", by_formula
    if rows[0]["analytic"]["solved_for"] == "size":
        axis, lines = "Patients", {"": "analytic.n"}
    elif "simulated" in rows[0]:
        axis, lines = "Simulated power", simulated
    return SweepLayout(
        [*size, *powers(by_formula)], {"": [*powers(simulated), *overall]}, axis, lines
    )
