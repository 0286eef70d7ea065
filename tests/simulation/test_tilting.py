"""Importance sampling, against exact error rates and against plain simulation."""

import math

import numpy as np
import pandas as pd
import pytest
from helpers import near, refusal, row, rows, seeded
from scipy.stats import binom

import workbench
from workbench.designs.registry import read_design
from workbench.simulation.draws import Tilt
from workbench.simulation.estimates import WeightedRate
from workbench.simulation.workers import no_progress

TWO_LOOKS = {"alpha": 0.025, "sides": 1, "looks": 2, "efficacy": "spend-pocock", "n": 80}
SURVIVAL = {
    "method": "survival",
    "control_median": 6,
    "hazard_ratio": 0.6,
    "accrual_duration": 12,
    "duration": 20,
}
BY_EVENTS = SURVIVAL | {"duration": None, "events": 40}
STRATA = {"strata": {"a": {"share": 1}, "b": {"share": 2, "control_median": 9}}}
GROWING = TWO_LOOKS | {"reestimate": {"promising": [0.05, 0.8], "most": 2}}
LOGRANK = {"method": "logrank", "hazard_ratio": 0.6, "control_survival": 0.3}
COUNTS = {"method": "two-rates", "control_rate": 1.5, "rate_ratio": 0.6}
ORDINAL = {"method": "ordinal", "control_probabilities": [0.3, 0.4, 0.3], "odds_ratio": 2}
MEANS = {"method": "two-means", "difference": 0.5}
EXACT = {"method": "one-proportion", "test": "exact", "null_proportion": 0.2, "proportion": 0.4}

TRIALS = {
    "means": {"endpoint": MEANS},
    "proportions": {
        "endpoint": {"method": "two-proportions", "control_proportion": 0.1, "proportion": 0.3}
    },
    "Poisson counts": {"endpoint": COUNTS},
    "negative binomial counts, growing": {
        "design": GROWING,
        "endpoint": COUNTS | {"dispersion": 0.5},
    },
    "ordered categories, arms": {"endpoint": ORDINAL, "arms": 2},
    "exact": {"endpoint": EXACT},
    "log-rank": {"endpoint": LOGRANK},
    "log-rank, growing": {"design": GROWING, "endpoint": LOGRANK},
    "log-rank, arms": {"endpoint": LOGRANK, "arms": 2},
    "survival with strata and dropout": {
        "endpoint": SURVIVAL | STRATA | {"dropout_hazard": 0.05, "tests": ["rmst(5)", "maxcombo"]}
    },
    "survival with crossover and a margin": {
        "endpoint": SURVIVAL | {"crossover": {6: 0.5}, "null_hazard_ratio": 1.5}
    },
    "survival with a cure, often short of events": {"endpoint": BY_EVENTS | {"cure": 0.45}},
    "survival, growing": {"design": GROWING, "endpoint": BY_EVENTS},
    "survival, arms": {
        "endpoint": BY_EVENTS | {"events": 15, "tests": "fleming-harrington(0, 1)"},
        "arms": 2,
    },
    "hypotheses": {
        "endpoint": SURVIVAL | STRATA,
        "hypotheses": {
            "all": {"alpha": 0.01, "outcome": "death"},
            "some": {"alpha": 0.01, "outcome": "death", "population": ["b"]},
            "other": {"alpha": 0.003, "outcome": "progression"},
            "score": {"alpha": 0.002, "endpoint": MEANS},
        },
    },
}


def tilted(replicates=20_000, **more):
    return seeded(replicates, importance_sampling=True, **more)


def gain(figure, trials):
    """The variance of a plain run over this one's."""
    return figure["estimate"] * (1 - figure["estimate"]) / trials / figure["se"] ** 2


@pytest.mark.parametrize("name", TRIALS)
def test_a_likelihood_ratio_turns_untilted_trials_into_tilted_ones(name):
    """The definition: its untilted mean is 1, and that of its product with z is the tilted z's."""
    scenario = {"design": TWO_LOOKS, "simulation": {}} | TRIALS[name]
    trials = read_design(scenario, seed=1).solve(no_progress).trial().null.trials
    shifts = np.array([np.zeros(trials.parts), 0.09 * np.cos(2.5 * np.arange(trials.parts))])
    count = 30_000
    drawn = trials.draw_tilted(np.random.default_rng(1), Tilt(shifts, np.array([count, count])))
    for look in (0, -1):
        ratios = np.exp(drawn.log_likelihood_ratios[1, :count, look])
        assert ratios.std() > 0.2
        assert ratios.mean() == pytest.approx(1, abs=4 * ratios.std() / math.sqrt(count))
        for z in drawn.z:
            own = np.nan_to_num(z[:, look]).clip(-9, 9)
            differences = ratios * own[:count] - own[count:]
            assert abs(differences.mean()) < 4 * differences.std() / math.sqrt(count)


@pytest.mark.parametrize("name", TRIALS)
def test_the_type_one_error_is_that_of_a_plain_run_with_less_noise(name):
    scenario = {"design": TWO_LOOKS} | TRIALS[name]
    plain, weighted = (
        row(**scenario, simulation=each)["simulated"]["h0"]["reject"]
        for each in (seeded(40_000), tilted(5000))
    )
    apart = abs(plain["estimate"] - weighted["estimate"])
    assert apart < 3.5 * math.hypot(plain["se"], weighted["se"])
    assert gain(weighted, 5000) > 1.5


@pytest.mark.parametrize(("alpha", "least"), [(0.025, 8), (0.001, 80)])
def test_the_gain_for_the_log_rank_test_with_two_looks(alpha, least):
    design = TWO_LOOKS | {"alpha": alpha, "efficacy": "spend-obrien-fleming", "n": 300}
    found = row(design=design, endpoint=SURVIVAL, simulation=tilted(10_000))["simulated"]
    assert gain(found["h0"]["reject"], 10_000) > least


def test_every_look_and_both_tails_match_the_formula_where_it_is_exact():
    design = {"alpha": 0.0005, "looks": 3, "efficacy": "pocock", "n": 300}
    found = row(design=design, endpoint=MEANS | {"known_sd": True}, simulation=tilted(50_000))
    spent = np.diff(found["analytic"]["looks"]["alpha_spent"], prepend=0)
    assert all(map(near, found["simulated"]["h0"]["stopping"]["efficacy"], spent))
    assert near(found["simulated"]["h0"]["reject"], 0.0005)
    assert found["checks"][0]["verdict"] == "agrees"


def test_an_exact_test_has_its_binomial_tail():
    found = row(design={"alpha": 0.001, "sides": 1, "n": 40}, endpoint=EXACT, simulation=tilted())
    tails = binom.sf(np.arange(40), 40, 0.2)
    assert near(found["simulated"]["h0"]["reject"], tails[tails <= 0.001].max())


@pytest.mark.parametrize(("n", "alpha"), [(6, 0.005), (10, 1e-6), (100, 0.005), (100, 1e-8)])
def test_intervals_cover_over_many_seeds(n, alpha):
    """The t test is exact. With few patients, it rejects mostly for a small SD."""
    found = rows(
        design={"alpha": alpha, "n": n},
        endpoint=MEANS,
        simulation=tilted(4000),
        sweep={"simulation.seed": "1(1)200"},
    )
    figures = [each["simulated"]["h0"]["reject"] for each in found]
    estimates = np.array([each["estimate"] for each in figures])
    assert estimates.mean() == pytest.approx(alpha, abs=3.5 * estimates.std() / math.sqrt(200))
    assert sum(each["lower"] <= alpha <= each["upper"] for each in figures) >= 182


def test_a_run_in_which_few_tilted_trials_reject_allows_for_the_heaviest_weight():
    """Five weights of 1e-6 say nothing of a region that only the untilted quarter could find."""
    lower, upper = WeightedRate(10_000, 5e-6, 5e-12).interval(0.95)
    assert (lower < 5e-10, upper > 3 / 2500) == (True, True)


def test_saved_weights_give_the_reported_rate(tmp_path):
    scenario = {"design": TWO_LOOKS, "endpoint": MEANS, "simulation": tilted(2000, save=True)}
    found = workbench.run(scenario, out=tmp_path).to_dict()["rows"][0]["simulated"]
    trials = pd.read_csv(tmp_path / "result-trials.csv")
    null, alternative = (trials[trials["hypothesis"] == each] for each in ("h0", "h1"))
    rate = (null["weight"] * null["two_means.reject"]).mean()
    assert rate == pytest.approx(found["h0"]["reject"]["estimate"], rel=1e-5)
    assert (null["weight"].max() <= 4, set(alternative["weight"])) == (True, {1})


def test_it_is_refused_where_the_likelihood_is_unknown_and_auto_does_without():
    @workbench.method("own")
    def own(n, alpha, shift):
        return 0.5 + shift / 10

    @own.draw
    def draw(rng, trials, shift):
        return rng.normal(shift, 1, (trials, 1))

    scenario = {"design": {"n": 50}, "endpoint": {"method": "own", "shift": 2}}
    assert "own draws its own trials" in refusal(scenario | {"simulation": tilted()})
    assert row(**scenario, simulation=seeded("auto"))["simulated"]["importance_sampled"] == 0

    assert "at least 100 replicates" in refusal({"endpoint": MEANS, "simulation": tilted(99)})


def test_tied_survival_times_are_tilted_to_the_error_that_plain_trials_have():
    def error(**simulation):
        scenario = {"design": TWO_LOOKS, "simulation": simulation} | TRIALS["hypotheses"]
        return row(**scenario)["simulated"]["h0"]["reject"]

    weighted = error(**tilted(correlation=0.5) | {"replicates": 4000})
    plain = error(correlation=0.5, seed=1, replicates=20_000)
    se = (weighted["se"] ** 2 + plain["se"] ** 2) ** 0.5
    assert abs(weighted["estimate"] - plain["estimate"]) < 3 * se
    assert weighted["se"] < 0.8 * 5**0.5 * plain["se"]
