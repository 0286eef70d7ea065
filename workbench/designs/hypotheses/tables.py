"""A trial with several hypotheses as tables."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from workbench.comparison.tables.answer import time_in_words
from workbench.core.numerics import normal_cdf
from workbench.designs.hypotheses.protocol import how_drawn
from workbench.report.blocks import (
    Block,
    Detail,
    Facts,
    Heading,
    Paragraph,
    Part,
    Row,
    Table,
    table,
)
from workbench.report.formats import (
    NOTHING,
    chance,
    count,
    counts,
    fixed,
    look_numbers,
    measure,
    percent,
    sentence_case,
    series,
    stated,
)
from workbench.report.sweeps import SweepLayout, SweptFigure
from workbench.simulation.tables import check_blocks, verdict_blocks, with_interval

_MOST_IN_BRIEF = 24
_DECISIONS = {
    "reject": "rejected",
    "futility": "futile",
    "accept": "not rejected",
    "continue": "not rejected",
}


def answer(scenario: Row, row: Row) -> Iterator[Part]:
    analytic, tested = row["analytic"], row["hypotheses"]
    if any("monitoring" in each for each in tested.values()):
        rejected = [name for name, each in tested.items() if each["monitoring"]["rejected"]]
        words = f"reject the null of {series(rejected)}" if rejected else "none is rejected so far"
        futile = [name for name, each in tested.items() if _decision(each) == "futility"]
        if futile:
            words += f". A nonbinding futility bound is crossed by {series(futile)}"
        yield Paragraph(f"Decision: {words}.", is_strong=True)
    patients = "Patients (solved for)" if analytic["solved_for"] == "size" else "Patients"
    facts = [(patients, count(analytic["n"]))] if analytic["n"] else []
    for name, each in tested.items():
        looks, lowest = each["analytic"]["looks"], each["levels"][0]
        words = f"{fixed(lowest['power'])} at level {lowest['alpha']:.6g}"
        if "events" in looks:
            words += f", with {counts(looks['events'], scenario['design'])[-1]} events"
        if "time" in looks:
            words += f" by {time_in_words(looks['time'][-1], scenario.get('endpoint', {}))}"
        facts.append((f"Power of {name}", words))
    yield Facts([*facts, ("Familywise error", f"at most {chance(analytic['alpha'])}, one-sided")])
    yield from verdict_blocks(row)


def _decision(tested: Row) -> str:
    """Version 1.1 stored only whether it was rejected."""
    seen = tested["monitoring"]
    return str(seen.get("decision", "reject" if seen["rejected"] else "continue"))


def design_blocks(scenario: Row, row: Row) -> Iterator[Part]:
    tested, typed = row["hypotheses"], scenario["hypotheses"]
    graph = {
        "Hypothesis": list(tested),
        "Alpha at the start": [f"{typed[name]['alpha']:g}" for name in tested],
        "Passes": [stated(typed[name].get("passes", {}))[1:-1] or NOTHING for name in tested],
        "Test": [each["method"].get("formula", NOTHING) for each in tested.values()],
    }
    heading = Heading("How alpha is passed on", pictures=["graph"])
    yield Detail([heading, table(graph, text=["Hypothesis", "Passes", "Test"])])
    yield Heading("Boundaries at each level", pictures=["power"])
    yield Detail([_bounds(scenario, tested, slice(None))], brief=_brief_bounds(scenario, tested))
    if any(each.get("level_count", 0) > len(each["levels"]) for each in tested.values()):
        levels = sum(each["level_count"] for each in tested.values())
        yield Paragraph(f"Of {levels:,} levels, only each hypothesis's ends are worked out.")
    for name, each in tested.items():
        futility = [
            f"{fixed(z)} at look {look}"
            for look, z in enumerate(each["analytic"]["looks"]["futility"][:-1], 1)
            if z is not None
        ]
        if futility:
            yield Paragraph(f"Nonbinding futility of {name}: z below {series(futility)}.")


def _brief_bounds(scenario: Row, tested: Row) -> list[Block]:
    everything = _bounds(scenario, tested, slice(None))
    if len(everything.rows) <= _MOST_IN_BRIEF:
        return [everything]
    return [_bounds(scenario, tested, slice(1)), Paragraph("Only the lowest levels are shown.")]


def _bounds(scenario: Row, tested: Row, levels: slice) -> Table:
    scales = {each["method"]["scale"] for each in tested.values() if "name" in each["method"]}
    scale = sentence_case(next(iter(scales)) or "") if len(scales) == 1 else "Effect, on its scale"
    parts = [
        _at_level(scenario["design"], each, level, scale)
        | {"Hypothesis": _first_only(name if level is each["levels"][0] else "", level)}
        for name, each in tested.items()
        for level in each["levels"][levels]
    ]
    headers = ["Hypothesis", *list(parts[0])[:-1]]
    columns = {header: [cell for part in parts for cell in part[header]] for header in headers}
    return replace(table(columns, text=["Hypothesis"]), keys=2)


def _first_only(text: str, level: Row) -> list[str]:
    return [text, *[""] * (len(level["efficacy"]) - 1)]


def _at_level(design: Row, tested: Row, level: Row, scale: str) -> dict[str, list[str]]:
    looks, method = tested["analytic"]["looks"], tested["method"]
    nothing, has_scale = [NOTHING] * len(looks["information"]), "name" in method and method["scale"]
    return {
        "Level": _first_only(f"{level['alpha']:.6g}", level),
        "Power": _first_only(fixed(level["power"]), level),
        "Look": look_numbers(nothing),
        "n": counts(looks["n"], design) if "n" in looks and "events" not in looks else nothing,
        "Events": counts(looks["events"], design) if "events" in looks else nothing,
        "Time": [measure(each) for each in looks.get("time", [])] or nothing,
        "z": [fixed(each) for each in level["efficacy"]],
        "Nominal p": [measure(each, 3) for each in level["efficacy_p"]],
        scale: [measure(each) for each in level["efficacy_effect"]] if has_scale else nothing,
    }


def simulation_blocks(scenario: Row, row: Row) -> Iterator[Part]:
    simulated = row["simulated"]

    def rates(case: Row) -> list[str]:
        own = [each["reject"] for each in case["hypotheses"].values()]
        return [with_interval(each) for each in (*own, case["reject"], case["reject_all"])]

    header = f"Rejecting, with {percent(simulated['level'])} intervals"
    columns = {
        "Every null (H0)": rates(simulated["h0"]),
        "Alternative (H1)": rates(simulated["h1"]),
    }
    figures = table({header: [*row["hypotheses"], "Any", "All"]} | columns, text=[header])
    how = Paragraph(f"Alpha is passed on. {how_drawn(scenario, row)}".strip())
    yield from check_blocks(row)
    yield Detail([Heading("Simulated figures"), figures, how])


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
            "Nominal p": [
                chance(normal_cdf(-each["z"][-1]) if each["z"] else None) for each in seen.values()
            ],
            "Sequential p": [chance(each["sequential_p"]) for each in seen.values()],
            "Adjusted p": [chance(each["adjusted_p"]) for each in seen.values()],
            "Decision": [_DECISIONS[_decision(each)] for each in row["hypotheses"].values()],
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
