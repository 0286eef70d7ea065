import re

import numpy as np
import pytest
import yaml
from helpers import DATA, ONE_SIDED, protocol_text, row, seeded
from scipy.stats import binom

import workbench
from workbench.simulation.blocks import Runner

CASES = yaml.safe_load((DATA / "real-rates.yaml").read_text())
WALD = {"method": "two-proportions", "test": "wald", "control_proportion": 0.05, "proportion": 0.2}
ORDINAL = {"method": "ordinal", "odds_ratio": 6, "control_probabilities": [0.1, 0.15, 0.75]}


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_the_real_figures_are_those_of_another_program(case):
    found = row(**case["scenario"])
    words = set(re.findall(r"\w+", " ".join(found["warnings"])))
    for key, truth in case.get("real", {}).items():
        within = 0.15 * truth if key == "alpha" else 0.012
        assert found["real"][key] == pytest.approx(truth, abs=within)
    is_hard = "real" in case and "never_warns" not in case
    assert case.get("warns", "real" if is_hard else None) in {*words, None}
    assert case.get("never_warns") not in words


@pytest.mark.parametrize(
    "case", [each for each in CASES if "never_warns" in each], ids=lambda case: case["name"]
)
def test_an_ordinary_design_draws_no_trial(case, monkeypatch):
    monkeypatch.delattr(Runner, "blocks")
    assert row(**case["scenario"])["real"]["by"] != "simulation"


def test_two_looks_of_two_proportions_are_enumerated_as_every_path_would_be():
    """Against a sum over all four counts."""
    design = {"alpha": 0.05, "n1": 12, "n2": 24, "looks": 2, "efficacy": "pocock"}
    found = row(design=design, endpoint=WALD | {"control_proportion": 0.2, "proportion": 0.7})
    a, b, c, d = np.ix_(range(7), range(13), range(7), range(13))

    def z(first, second, n):
        p, q = first / n, second / (2 * n)
        with np.errstate(all="ignore"):
            return np.nan_to_num(
                (q - p) / np.sqrt(p * (1 - p) / n + q * (1 - q) / (2 * n)), posinf=0, neginf=0
            )

    bound, early = found["analytic"]["looks"]["efficacy"][0], z(a, b, 6)
    at_stop = np.where(abs(early) >= bound, early, z(a + c, b + d, 12))

    def chance(event, p):
        controls = binom.pmf(a, 6, 0.2) * binom.pmf(c, 6, 0.2)
        return (event * controls * binom.pmf(b, 12, p) * binom.pmf(d, 12, p)).sum()

    real, rejects = found["real"], abs(at_stop) >= bound
    expected = chance(rejects, 0.2), chance(at_stop >= bound, 0.2), chance(rejects, 0.7)
    assert (real["alpha"], real["alpha_benefit"], real["power"]) == pytest.approx(
        expected, abs=1e-12
    )


def test_a_short_simulation_is_the_same_on_any_workers_and_a_run_uses_its_own_trials():
    scenario = {"design": {"n": 104}, "endpoint": ORDINAL}
    alone, shared = (workbench.run(scenario, jobs=jobs).to_dict()["rows"][0] for jobs in (1, 2))
    assert alone["real"] == shared["real"]
    own = row(**scenario, simulation=seeded(20_000))
    assert own["real"]["power"] == own["simulated"]["h1"]["reject"]["estimate"]
    other = row(**scenario, simulation=seeded(20_000, truth={"odds_ratio": 2}))
    assert other["real"] == alone["real"]


def test_it_can_be_left_out():
    result = workbench.run(
        {"design": ONE_SIDED | {"allocation": 2, "second_opinion": False}, "endpoint": WALD}
    )
    [found] = result.to_dict()["rows"]
    assert ("real" in found, found["warnings"]) == (False, [])
    assert "nothing has checked them" in str(result)


def test_the_answer_the_protocol_and_a_sweep_give_the_real_figure(tmp_path):
    scenario = {"design": ONE_SIDED | {"allocation": 2}, "endpoint": WALD}
    alpha = row(**scenario)["real"]["alpha"]
    assert f"really {alpha:.4f}" in str(workbench.run(scenario))
    assert f"the real type I error is {100 * alpha:.3g}%, not 2.5%" in protocol_text(
        scenario, tmp_path
    )
    assert "Real" in str(workbench.run(scenario | {"sweep": {"design.allocation": [1, 2]}}))


def test_each_hypothesis_has_its_own():
    hypotheses = {
        "a": {"alpha": 0.02},
        "b": {"alpha": 0.005, "endpoint": {"method": "two-means", "mean": 0.5}},
    }
    found = row(
        design={"alpha": 0.025, "n": 240, "allocation": 2}, endpoint=WALD, hypotheses=hypotheses
    )
    alone = row(design={"alpha": 0.02, "sides": 1, "n": 240, "allocation": 2}, endpoint=WALD)
    assert found["hypotheses"]["a"]["real"] == alone["real"]
    assert {each[:11] for each in found["warnings"]} == {"a: the real"}
