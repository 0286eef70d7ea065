"""The keys of a trial with several hypotheses."""

from collections.abc import Mapping
from typing import Annotated, Any, ClassVar

import numpy as np
from pydantic import Field

from workbench.comparison.keys import DesignKeys, OneSideUnlessStated, of_one_comparison
from workbench.core import limits
from workbench.core.errors import quoted, suggestion
from workbench.designs.hypotheses.graph import Graph
from workbench.keys import values
from workbench.keys.names import key_of, matching, name_of
from workbench.keys.section import TEXT, Number, Problems, Section, named, one_of, read_by
from workbench.keys.values import Within
from workbench.simulation.keys import SimulationKeys

_SLACK = 1e-9
_CORRELATION = read_by(Within(at_least=-1, at_most=1))
_SECTION = read_by(lambda value: _mapping(value), dict[str, Any])


def _mapping(value: object) -> Mapping[Any, Any]:
    if not isinstance(value, Mapping):
        raise ValueError(f"{quoted(value)} must be lines of `key: value`")
    return value


def _shares(value: object) -> dict[str, float]:
    share = Within(at_least=0, at_most=1)
    return {name_of(name): share(each) for name, each in _mapping(value).items()}


def _names(value: object) -> list[str]:
    names = value if isinstance(value, list) else [value]
    if not names:
        raise ValueError("is an empty list")
    return [values.text(each).strip() for each in names]


class HypothesisKeys(Section):
    """One hypothesis: its share of alpha, and how it differs from the top-level sections."""

    alpha: Annotated[float, read_by(Within(at_least=0, below=0.5))] = Field(
        description="Its level at the start, which may be 0"
    )
    passes: Annotated[dict[str, float] | None, read_by(_shares, dict[str, Number])] = Field(
        None, description="The shares of its level that go to others when it is rejected"
    )
    population: Annotated[list[str] | None, read_by(_names, str | list[str])] = Field(
        None, description="The strata to which a survival hypothesis is confined"
    )
    outcome: Annotated[str | None, TEXT] = Field(
        None, description="A name: survival hypotheses with the same one share their event times"
    )
    design: Annotated[Mapping[str, Any] | None, _SECTION] = Field(
        None, description="Keys laid over design"
    )
    endpoint: Annotated[Mapping[str, Any] | None, _SECTION] = Field(
        None, description="Keys laid over endpoint"
    )
    observed: Annotated[Mapping[str, Any] | None, _SECTION] = Field(
        None, description="Keys laid over observed"
    )


class Hypotheses(Section):
    hypotheses: Annotated[
        dict[str, HypothesisKeys], named(HypothesisKeys, "hypotheses", limits.HYPOTHESES)
    ]

    def graph(self, alpha: float) -> Graph:
        names, problems = list(self.hypotheses), Problems()
        levels = np.array([each.alpha for each in self.hypotheses.values()], float)
        passes = np.zeros((len(names), len(names)))
        if levels.sum() > alpha * (1 + _SLACK):
            message = f"the levels of {', '.join(names)} add to {levels.sum():g}"
            problems.note("hypotheses", f"{message}, more than design.alpha, {alpha:g}")
        for source, (name, keys) in enumerate(self.hypotheses.items()):
            path = f"hypotheses.{key_of(name)}.passes"
            for typed, share in (keys.passes or {}).items():
                target = matching(typed, names)
                if target == name:
                    problems.note(path, f"{name} cannot pass alpha to itself")
                elif target not in names:
                    problems.note(
                        path, f"{quoted(typed)} is not a hypothesis; {suggestion(typed, names)}"
                    )
                else:
                    passes[source, names.index(target)] = share
            if passes[source].sum() > 1 + _SLACK:
                problems.note(path, f"the shares add to {passes[source].sum():g}, more than 1")
        problems.raise_any()
        graph = Graph.of(levels, passes)
        for place, name in enumerate(names):
            if not graph.levels_of(place):
                message = "can never be tested: it has no alpha, and none is ever passed to it"
                problems.note(f"hypotheses.{key_of(name)}", message)
        problems.raise_any()
        return graph


class SharedDesignKeys(DesignKeys):
    """Error rates, size and stopping boundaries."""

    elsewhere: ClassVar = DesignKeys.elsewhere | of_one_comparison("hypotheses")

    sides: OneSideUnlessStated = Field(
        1, description="1 or 2; with arms or hypotheses, 1 by default"
    )
    multiplicity: Annotated[str | None, one_of("all")] = Field(
        None, description="With hypotheses: all, if each has the whole alpha and all must succeed"
    )
    correlation: Annotated[float | None, _CORRELATION] = Field(
        None, description="With hypotheses: that of their z statistics; 0 by default"
    )


class JointSimulationKeys(SimulationKeys):
    """How trials are simulated. In a file, even an empty section turns that on."""

    elsewhere: ClassVar = {}

    correlation: Annotated[float | None, _CORRELATION] = Field(
        None,
        description="With hypotheses: that of the Gaussian copula of a patient's outcomes",
    )
