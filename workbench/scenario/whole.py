"""A whole scenario file: its text, its sweep, its expectations, and the design of each row."""

from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import Field

from workbench.comparison.contract import Proposal
from workbench.comparison.keys import DesignKeys
from workbench.core.errors import ScenarioError, problems_of
from workbench.core.plain import Keys, as_typed
from workbench.designs.registry import OWN_SECTIONS, read_design
from workbench.keys.names import as_written, look_up, matching
from workbench.keys.section import TEXT, UNKNOWN_KEY, Problems, Section, read_by
from workbench.keys.values import Within
from workbench.scenario.document import SECTIONS, TEXT_KEYS, Document, Source, from_python
from workbench.scenario.expect import read_expectations
from workbench.scenario.overrides import overridden
from workbench.scenario.sweep import Sweep
from workbench.simulation.keys import SimulationKeys

SCENARIO_FORMAT = 1


def _format(value: object) -> int:
    if Within(at_least=1, whole=True)(value) != SCENARIO_FORMAT:
        raise ValueError(
            f"{value} needs a later version of the workbench, which reads {SCENARIO_FORMAT}"
        )
    return SCENARIO_FORMAT


class TopKeys(Section):
    """A scenario for the trial workbench."""

    format: Annotated[int, read_by(_format)] = Field(SCENARIO_FORMAT, description="Always 1")
    name: Annotated[str | None, TEXT] = Field(None, description="The title of tables and reports")
    description: Annotated[str | None, TEXT] = Field(None, description="Any text")
    source: Annotated[str | None, TEXT] = Field(None, description="A citation")
    design: Any = None
    endpoint: Any = None
    arms: object = Field(
        None,
        description="Experimental arms against one control: a number of them, or by name the"
        " endpoint keys that state each one's effect",
    )
    hypotheses: Any = Field(
        None,
        description="Several claims, each by name with its share of alpha and its own keys",
        examples=[{"OS": {"alpha": 0.02}}],
    )
    clusters: Any = None
    what_if: Any = Field(
        None,
        description="Other truths by name, with the endpoint keys that differ",
        examples=[{"weaker": {"hazard_ratio": 0.8}}],
    )
    prior: Any = Field(
        None,
        description="By endpoint key: {median, sd}, {between: [a, b]}, {beta: [a, b]} or {values}",
        examples=[{"hazard_ratio": {"between": [0.6, 0.9]}}],
    )
    simulation: Any = None
    observed: Any = None
    sweep: Any = Field(
        None,
        description="Dotted keys, each with a list or a range such as 10(10)100",
        examples=[{"design.looks": [1, 2, 3]}],
    )
    expect: Any = Field(None, description="Dotted result keys, each with the value it must have")

    @classmethod
    def _nearest(cls, key: str) -> str:
        for section, keys in (("design", DesignKeys), ("simulation", SimulationKeys)):
            if key in keys.known_keys():
                return f"it belongs under {section}, as {section}.{key}"
        return "it belongs under endpoint" if key == "method" else super()._nearest(key)


@dataclass(frozen=True)
class Cell:
    inputs: dict[str, Any]
    proposal: Proposal | ScenarioError
    warnings: tuple[str, ...] = ()  # of its swept keys

    @classmethod
    def read(cls, document: Document, inputs: dict[str, Any], seed: int) -> "Cell":
        warnings: tuple[str, ...] = ()
        try:
            own, warnings = overridden(document, inputs)
            proposal = read_design(own, seed)
        except ScenarioError as error:
            return cls(
                dict(inputs), ScenarioError(*problems_of(error), *warnings) if warnings else error
            )
        resolved = {key: _resolved_value(proposal.resolved, key) for key in inputs}
        return cls(resolved, proposal, warnings)

    @property
    def resolved(self) -> Document | None:
        return None if isinstance(self.proposal, ScenarioError) else self.proposal.resolved

    @property
    def saves(self) -> bool:
        settings = None if isinstance(self.proposal, ScenarioError) else self.proposal.simulation
        return bool(settings and settings.save)


@dataclass(frozen=True)
class ScenarioFile:
    source: Source
    heading: dict[str, Any]
    sweep: Sweep
    expect: dict[str, Any]

    @classmethod
    def read(cls, source: Source) -> "ScenarioFile":
        """Refuses what is wrong with the whole file. One cell's faults wait for its row."""
        document, problems = source.document, Problems()
        heading, sweep, expect = {}, Sweep({}), {}
        with problems.gathered():
            top = TopKeys.read("", document)
            heading = {
                key: getattr(top, key) for key in ("format", *TEXT_KEYS) if getattr(top, key)
            }
        with problems.gathered():
            expect = read_expectations(document.get("expect"))
        with problems.gathered():
            sweep = Sweep.read(document)
            if problems or source.problems or sweep.grid:
                first = Cell.read(document, sweep.cell(0), seed=0).proposal
                is_refused = bool(problems or source.problems)
                if isinstance(first, ScenarioError) and (
                    is_refused or _fails_every_cell(first, sweep)
                ):
                    raise first
        if problems or source.problems:
            raise ScenarioError(*problems)
        return cls(source, heading, sweep, expect)

    def resolved(self, common: Document, rows: list[dict[str, Any]]) -> Document:
        """The file with the values that all its rows share, so that it gives them again."""
        document = dict(self.heading)
        for name in SECTIONS:
            typed = self.source.document.get(name) if self.sweep.grid else None
            if not isinstance(common.get(name, {}), dict):
                document[name] = common[name]
            elif name in OWN_SECTIONS and isinstance(typed, dict):
                # Named entries keep their spelling and their order, since the first is special.
                document[name] = as_typed(as_written(typed)) | common.get(name, {})
            elif name in common or isinstance(typed, dict):
                own = typed.items() if isinstance(typed, dict) else ()
                given = as_typed({key: as_written(value) for key, value in own})
                shared = common.get(name, {})
                document[name] = shared | {key: given[key] for key in given if key not in shared}
        for key, tidy in self.sweep.tidy_inputs(rows).items():
            swept = self.source.document["sweep"]
            typed = swept.get(matching(key, swept))
            # A long range stays a range, and so within the limits of a scenario.
            is_long = typed and len(tidy) > 1000
            document.setdefault("sweep", {})[key] = as_typed(typed) if is_long else tidy
        return document | ({"expect": self.expect} if self.expect else {})


def proposal_of_row(scenario: Keys, inputs: Keys) -> Proposal:
    """With the row's swept values, and the defaults that follow from them."""
    document = overridden(dict(scenario), inputs).document
    return read_design(from_python(document), seed=0)


def _fails_every_cell(error: ScenarioError, sweep: Sweep) -> bool:
    has_unknown_key = any(UNKNOWN_KEY in each.message for each in problems_of(error))
    return has_unknown_key and "endpoint.method" not in sweep.grid


def shared_values(first: Document | None, second: Document) -> Document:
    if first is None:
        return second
    shared = {}
    for name, section in first.items():
        other = second.get(name)
        if isinstance(section, dict) and isinstance(other, dict):
            shared[name] = {key: value for key, value in section.items() if other.get(key) == value}
        elif section == other:
            shared[name] = section
    return shared


def _resolved_value(resolved: Document, key: str) -> Any:
    try:
        return look_up(resolved, key)
    except LookupError:
        return None
