"""Every kind of design runs under another truth, at another size, with other bounds, and in
another layout, through the one contract.
"""

from dataclasses import replace

import pytest
from helpers import ONE_SIDED, row

from workbench.contracts.layout import LAYOUTS, Layout
from workbench.designs.registry import kinds, read_design
from workbench.simulation.blocks import Runner
from workbench.simulation.workers import Workers, no_progress

MEANS = {"method": "two-means", "difference": 0.4, "known_sd": True}
COUNTS = {"method": "one-proportion", "test": "exact", "null_proportion": 0.2, "difference": 0.2}
SEQUENTIAL = ONE_SIDED | {"looks": 2, "efficacy": "spend-pocock"}
SCENARIOS = {
    "single": {"design": SEQUENTIAL, "endpoint": MEANS},
    "optimal": {"design": ONE_SIDED | {"optimise": "h1"}, "endpoint": MEANS},
    "reestimation": {"design": SEQUENTIAL | {"reestimate": {"most": 1.5}}, "endpoint": MEANS},
    "blinded": {
        "design": {
            "alpha": 0.025,
            "sides": 1,
            "power": 0.9,
            "reestimate": {"blinded": True, "most": 1.5},
        },
        "endpoint": MEANS,
    },
    "arms": {"design": SEQUENTIAL, "endpoint": MEANS, "arms": 2},
    "hypotheses": {
        "design": SEQUENTIAL,
        "endpoint": MEANS,
        "hypotheses": {"a": {"alpha": 0.025, "passes": {"b": 1}}, "b": {"alpha": 0}},
    },
    "co-primary": {
        "design": SEQUENTIAL | {"multiplicity": "all", "correlation": 0.9},
        "endpoint": MEANS,
        "hypotheses": {"a": {}, "b": {}},
    },
    "exact": {"design": SEQUENTIAL, "endpoint": COUNTS},
    "simon": {"design": ONE_SIDED | {"optimise": "h0"}, "endpoint": COUNTS},
}


def rejections(experiment):
    return Runner(Workers(1), seed=1).tally(experiment, 20_000, (0,)).mean("reject").estimate


@pytest.mark.parametrize("kind", [each.name for each in kinds()])
def test_a_design_is_held_fixed(kind):
    design = read_design(SCENARIOS[kind], seed=1).solve(no_progress)
    assert design.proposal.kind == kind
    power, alpha = (rejections(each) for each in (design.trial().alternative, design.trial().null))

    useless = design.under({"difference": 0})
    assert useless.n == design.n
    assert rejections(useless.trial().alternative) < 0.03

    larger = design.at_size(2 * design.n)
    assert larger.n == 2 * design.n
    assert rejections(larger.trial().alternative) > power + 0.05

    stricter = design.with_efficacy([each.bounds.efficacy + 0.6 for each in design.spendings()])
    assert stricter.n == design.n
    assert rejections(stricter.trial().null) < 0.6 * alpha


class Twins(Layout):
    """Patients come in identical pairs, so that two tell no more than one."""

    def arranged(self, endpoint):
        return replace(endpoint, values={**endpoint.values, "sd": endpoint.values["sd"] * 2**0.5})


@pytest.mark.parametrize("kind", ["single", "optimal", "reestimation", "arms", "hypotheses"])
def test_a_layout_varies_apart_from_the_kind_of_design(kind, monkeypatch):
    monkeypatch.setitem(LAYOUTS, "clusters", lambda: Twins)
    alone = row(**SCENARIOS[kind])["analytic"]["n"]
    found = row(**SCENARIOS[kind], clusters={}, simulation={"seed": 1, "replicates": 5000})
    assert found["analytic"]["n"] == pytest.approx(2 * alone, abs=4)
    assert found["verdict"] != "differs"
