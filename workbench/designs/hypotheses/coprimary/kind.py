"""Co-primary endpoints as a kind of design: their keys and their tables."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from workbench.comparison.keys import gives
from workbench.comparison.tables.answer import found_power, marked, verdict
from workbench.comparison.tables.real import real_power
from workbench.contracts.request import DEFAULT_POWER
from workbench.core.plain import Keys
from workbench.designs.hypotheses import tables
from workbench.designs.hypotheses.coprimary.solution import CoPrimary, CoPrimaryRow
from workbench.designs.hypotheses.graph import Graph
from workbench.designs.hypotheses.keys import Hypotheses
from workbench.designs.hypotheses.kind import SeveralHypotheses
from workbench.designs.hypotheses.reading import read_hypotheses, read_shared
from workbench.designs.hypotheses.summary import StrategyRow
from workbench.keys.names import key_of
from workbench.keys.section import as_mapping, refuse_any
from workbench.report.blocks import Facts, Heading, Paragraph, Part
from workbench.report.formats import chance, fixed, sided


def read_coprimary(document: Keys, seed: int) -> CoPrimary:
    design, typed = read_shared(document), as_mapping("hypotheses", document["hypotheses"])
    given = {name: as_mapping(f"hypotheses.{name}", keys) for name, keys in typed.items()}
    refuse_any(_faults(given), "hypotheses")
    whole = {name: {**keys, "alpha": design.alpha} for name, keys in given.items()}
    named, levels = Hypotheses.read("", {"hypotheses": whole}), np.full(len(whole), design.alpha)
    graph = Graph.of(levels, np.zeros((len(whole), len(whole))))
    found = read_hypotheses(document, seed, named, graph, sizing=())
    solves_size = not (design.has_size or all(each.has_own_size for each in found.hypotheses))
    power = (design.power or 1 - (design.beta or 1 - DEFAULT_POWER)) if solves_size else None
    if power:
        found.resolved["design"]["power"] = power = round(power, 15)
    for keys in found.resolved["hypotheses"].values():
        del keys["alpha"]
    return CoPrimary(**vars(replace(found, solves_size=solves_size, power=power)))


def _faults(given: Keys) -> Iterator[tuple[str, str]]:
    for name, keys in given.items():
        own = {key_of(key): value for key, value in keys.items() if value is not None}
        for key in sorted(own.keys() & {"alpha", "passes"}):
            yield (
                f"{key_of(name)}.{key}",
                "is for a graph; with multiplicity: all, each has all alpha",
            )
        for key in as_mapping(f"hypotheses.{name}.design", own.get("design")):
            if key in ("power", "beta"):
                yield f"{key_of(name)}.design.{key}", "is the whole trial's: its chance of winning"


def _answer(row: StrategyRow) -> Iterator[Part]:
    if seen := row.monitored.values():
        wins = all(each.rejected and not each.harm for each in seen)
        outcome = "The trial wins" if wins else "The trial wins only if all are rejected"
        yield Paragraph(f"Decision: {tables.decision(row)}. {outcome}.", is_strong=True)
    facts = tables.size_and_powers(row)
    power = found_power(row) if row.is_tuned else fixed(row.analytic.power) + real_power(row.real)
    facts.insert(bool(row.analytic.n), (marked("Power to win", "power", row), power))
    error = f"at most {chance(row.held_alpha)}, {sided(row.design.sides)}"
    yield Facts([*facts, ("Correlation", f"{row.correlation:g}"), ("Type I error", error)])
    yield from verdict(row)


def _tables(row: StrategyRow) -> Iterator[Part]:
    yield from tables.monitoring_blocks(row)
    yield Heading("Boundaries", pictures=["power"])
    yield from tables.bound_blocks(row)
    yield from tables.simulation_blocks(row, {}, "")


class CoPrimaryEndpoints(SeveralHypotheses):
    name = "co-primary"
    row_type = CoPrimaryRow
    read = staticmethod(read_coprimary)
    answer = staticmethod(_answer)
    tables = staticmethod(_tables)

    def is_asked_for(self, document: Keys) -> bool:
        return super().is_asked_for(document) and gives(document, "multiplicity")
