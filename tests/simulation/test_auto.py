"""`replicates: auto`."""

from dataclasses import dataclass

import numpy as np
import pytest
from helpers import OVARIAN, refusal, row, seeded

import workbench
from workbench.simulation.blocks import Purpose
from workbench.simulation.checks import Claim
from workbench.simulation.estimates import Rate
from workbench.simulation.keys import SimulationKeys
from workbench.simulation.sampling import Sampler
from workbench.simulation.tally import Tally

MEANS = {"method": "two-means", "difference": 0.3, "known_sd": True}


@dataclass
class Coins:
    """Stands in for the runner, so that a million trials take one draw."""

    rng: np.random.Generator
    chance: float

    def tally(self, experiment, replicates, *rest):
        hits = self.rng.binomial(replicates, self.chance)
        return Tally({("reject",): Rate(replicates, hits, hits)}, {})


@pytest.mark.parametrize(("chance", "wrong"), [(0.91 - 1e-9, "differs"), (0.91 + 1e-9, "agrees")])
def test_at_the_edge_of_the_band_a_verdict_is_wrong_no_more_often_than_in_one_run(chance, wrong):
    """One run, judged by a 99% interval, is wrong there once in 200 times."""
    settings = SimulationKeys(replicates="auto", seed=1).settings(0.9)
    claim = Claim("power", "Power", "power", "h1", ("reject",), 0.9)
    sampler = Sampler(Coins(np.random.default_rng(1), chance), settings, Purpose.NULL, [claim])
    verdicts = [
        sampler.checks(sampler.sample(None, None, None).tally)[claim].verdict for _ in range(3000)
    ]
    assert 0 < verdicts.count(wrong) <= 3000 / 200


@pytest.mark.parametrize("alpha", [0.025, 0.0005])
def test_a_verdict_comes_at_any_alpha_and_on_any_number_of_workers(alpha):
    design = {"alpha": alpha, "sides": 1, "power": 0.9, "looks": 2, "efficacy": "spend-pocock"}
    scenario = {"design": design, "endpoint": OVARIAN, "simulation": seeded("auto")}
    [one], [two] = (workbench.run(scenario, jobs=jobs).to_dict()["rows"] for jobs in (1, 2))
    assert one == two
    assert one["verdict"] == "agrees"
    assert one["simulated"]["h0"]["replicates"] + one["simulated"]["h1"]["replicates"] < 140_000


def test_importance_sampling_can_be_turned_off_and_then_a_small_alpha_meets_the_cap():
    simulation = seeded("auto", importance_sampling=False)
    result = workbench.run({"design": {"alpha": 1e-4}, "endpoint": MEANS, "simulation": simulation})
    [found] = result.to_dict()["rows"]
    assert (found["simulated"]["h0"]["replicates"], found["verdict"]) == (10**6, "inconclusive")
    assert found["simulated"]["importance_sampled"] == 0
    assert "replicates should settle it" in " ".join(str(result).split())


def test_a_figure_at_the_edge_of_the_tolerance_is_called_that():
    """A true difference of 0.2945 has a power 0.01 below that of the design, by the z formula."""
    simulation = seeded("auto", truth={"difference": 0.2945})
    design = {"power": 0.9, "rounding": "none"}
    result = workbench.run({"design": design, "endpoint": MEANS, "simulation": simulation})
    assert "“Power” lies at the edge of the tolerance" in " ".join(str(result).split())


def test_once_a_check_differs_no_other_is_pursued_past_the_default_number():
    endpoint = {"method": "one-proportion", "null_proportion": 0.05, "proportion": 0.111}
    simulation = seeded("auto", tolerance={"power": 0.0297})  # The exact power is that far off.
    design = {"alpha": 0.025, "sides": 1, "power": 0.9, "efficacy": "pocock"}
    found = row(design=design, endpoint=endpoint, simulation=simulation)
    assert [each["verdict"] for each in found["checks"][:2]] == ["differs", "inconclusive"]
    assert found["simulated"]["h1"]["replicates"] == 100_000


def test_a_power_with_no_formula_is_still_estimated_closely():
    endpoint = OVARIAN | {"tests": "maxcombo"}
    found = row(design={"n": 60}, endpoint=endpoint, simulation=seeded("Auto"))
    assert found["simulated"]["h1"]["reject"]["se"] < 0.003


def test_another_word_is_refused_with_the_right_one():
    assert "or auto" in refusal({"endpoint": MEANS, "simulation": {"replicates": "automatic"}})
