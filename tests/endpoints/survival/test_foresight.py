"""Leaving out the looks after a stop changes no figure. The second method takes every look."""

import pytest
from helpers import OVARIAN, row, seeded

from workbench.endpoints.survival.plan import SurvivalPlan

DESIGN = {"alpha": 0.1, "n": 120, "looks": 4, "efficacy": "spend-pocock"}
FUTILITY = {"sides": 1, "futility": "spend-pocock"}
STRATA = {"strata": {"a": {"share": 1}, "b": {"share": 2}}}


@pytest.mark.parametrize(
    ("design", "endpoint", "simulation"),
    [
        ({}, {"tests": ["combined", "logrank", "milestone(0.3)"], **STRATA}, {}),
        (FUTILITY, {"tests": ["logrank", "maxcombo"]}, {"calibrate": True}),
        (FUTILITY | {"binding": True}, {"hazard_ratio": 0.05}, {}),
        (FUTILITY, {"cure": 0.6, "duration": None, "events": 40}, {"truth": {"cure": 0.8}}),
    ],
)
def test_the_figures_are_those_of_trials_that_take_every_look(
    design, endpoint, simulation, monkeypatch
):
    scenario = {
        "design": DESIGN | design,
        "endpoint": OVARIAN | {"hazard_ratio": 0.5} | endpoint,
        "simulation": seeded(1500, **simulation),
    }
    sparing = row(**scenario)
    monkeypatch.setattr(SurvivalPlan, "with_foresight", lambda plan, trials, foresight: trials)
    assert row(**scenario) == sparing
