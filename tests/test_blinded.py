"""Blinded re-estimation, against trials that are drawn here patient by patient."""

import numpy as np
import pytest
from helpers import analytic, near, protocol_text, refusal, row, seeded
from scipy import stats

PLAIN = {"alpha": 0.025, "sides": 1, "power": 0.8}
MEANS = {"method": "two-means", "difference": 0.5}
SHARES = {"method": "two-proportions", "control_proportion": 0.3}
RATES = {"method": "two-rates", "control_rate": 1.5, "rate_ratio": 0.75, "dispersion": 0.5}


def blinded(**rule):
    return PLAIN | {"reestimate": {"blinded": True, "most": 3} | rule}


def seen(endpoint, design=None, **observed):
    return row(design=design or blinded(), endpoint=endpoint, observed=observed)["monitoring"]


def test_a_margin_raises_alpha_by_as_much_as_in_trials_drawn_here():
    margin, trials, rng = 1.2, 100_000, np.random.default_rng(1)
    endpoint = MEANS | {"difference": 0, "null_difference": -margin}
    found = row(design=blinded(least=0.5), endpoint=endpoint)
    first, second = rng.normal([[[0]], [[-margin]]], 1, (2, trials, 36))
    sd = np.hstack([first[:, :6], second[:, :6]]).std(axis=1, ddof=1)
    # The largest SD at which each size of an arm has the power.
    arms, sds = np.arange(6, 37), np.linspace(0.3, 3, 2000)[:, None]
    df = 2 * arms - 2
    power = stats.nct.sf(stats.t.isf(0.025, df), df, margin / sds * np.sqrt(arms / 2))
    taken = arms[np.searchsorted(sds[(power >= 0.8).sum(axis=0), 0], sd).clip(0, 30)]
    rejects = [
        stats.ttest_ind(
            second[taken == n, :n] + margin, first[taken == n, :n], axis=1, alternative="greater"
        ).pvalue
        < 0.025
        for n in np.unique(taken)
    ]
    assert found["analytic"]["alpha"] == pytest.approx(np.hstack(rejects).mean(), abs=0.002)
    assert found["analytic"]["expected_n"]["h0"] == pytest.approx(2 * taken.mean(), abs=0.2)
    assert found["real"]["alpha"] > 0.033
    assert "raises the type I error" in found["warnings"][0]


@pytest.mark.parametrize(
    ("endpoint", "truth"),
    [
        (MEANS, {"sd": 1.3}),
        (MEANS | {"baseline_correlation": 0.6}, {"sd": 1.3}),
        (SHARES | {"ratio": 0.6}, {"control_proportion": 0.22}),
        (RATES | {"dispersion": 0}, {"control_rate": 1}),
        (RATES, {"dispersion": 1}),
    ],
)
def test_a_wrong_guess_keeps_its_power_in_simulated_trials(endpoint, truth):
    found = row(
        design=blinded(), endpoint=endpoint, what_if={"wrong": truth}, simulation=seeded(4000)
    )["what_if"]["wrong"]
    assert found["analytic"]["power"] == pytest.approx(0.8, abs=0.01)
    assert near(found["simulated"]["reject"], found["analytic"]["power"])
    sizes = found["simulated"]["expected_n"]["estimate"], found["analytic"]["expected_n"]
    assert sizes[0] == pytest.approx(sizes[1], rel=0.015)


@pytest.mark.parametrize(
    ("endpoint", "found", "solved_again"),
    [
        (MEANS | {"withdrawal": 0.1}, {"pooled_sd": 1.3}, {"sd": 1.3}),
        (SHARES | {"ratio": 0.6}, {"pooled_proportion": 0.16}, {"control_proportion": 0.2}),
        (SHARES | {"difference": 0.1}, {"pooled_proportion": 0.45}, {"control_proportion": 0.4}),
        (SHARES | {"odds_ratio": 2.25}, {"pooled_proportion": 0.15}, None),
        (
            RATES,
            {"pooled_rate": 0.875, "pooled_dispersion": 0.8},
            {"control_rate": 1, "dispersion": 0.8},
        ),
    ],
)
def test_the_new_size_is_that_of_the_design_solved_again(endpoint, found, solved_again):
    monitoring = seen(endpoint, **found)
    if solved_again is None:
        first, second = monitoring["solved_with"].values()
        assert (first + second) / 2 == pytest.approx(0.15)
        solved_again = {"control_proportion": first}
    assert monitoring["next_n"] == analytic(PLAIN, endpoint | solved_again)["n"]


def test_the_new_size_stays_within_its_limits_and_says_what_it_lacks():
    assert seen(MEANS, pooled_sd=0.5)["next_n"] == 128
    found = row(design=blinded(), endpoint=MEANS, observed={"pooled_sd": 3})
    assert found["monitoring"]["next_n"] == 384
    assert found["monitoring"]["needed_n"] == analytic(PLAIN, MEANS | {"sd": 3})["n"]
    assert "falls short" in found["warnings"][0]


def test_the_trial_runs_to_its_usual_final_test():
    found = seen(MEANS, n=[64, 216], pooled_sd=1.3, z=[1.97])
    assert (found["next_n"], found["decision"]) == (216, "reject")
    assert found["p"] == pytest.approx(stats.norm.sf(1.97))


def test_a_repair_brings_alpha_back():
    endpoint = MEANS | {"difference": 0, "null_difference": -1.2}
    simulation = {"repair": True, "seed": 1}
    found = row(design=blinded(least=0.5), endpoint=endpoint, simulation=simulation)
    assert found["analytic"]["alpha"] == pytest.approx(0.025, abs=0.002)


def test_the_protocol_gives_the_rule(tmp_path):
    text = protocol_text({"design": blinded(), "endpoint": MEANS}, tmp_path)
    assert "When 64 patients have an outcome, and with no unblinding" in text
    assert "no fewer than 128 patients and no more than 384" in text


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"design": blinded() | {"looks": 2}}, "design.looks: must be 1"),
        ({"design": blinded(least=0.3)}, "least: 0.3 is less than the 0.5"),
        ({"design": blinded(promising=[0.3, 0.8])}, "needs the arms unblinded"),
        ({"design": blinded(at=0.01)}, "look later"),
        ({"endpoint": {"method": "logrank", "hazard_ratio": 0.7}}, "needs no new size"),
        ({"endpoint": MEANS | {"test": "wilcoxon"}}, "rests on ranks"),
        ({"endpoint": MEANS | {"difference": 0, "null_difference": [-1, 1]}}, "equivalence"),
        ({"clusters": {"size": 10, "icc": 0.05}}, "single patients"),
        ({"observed": {"pooled_rate": 1}}, "give pooled_sd"),
        ({"observed": {"pooled_sd": 1, "n": [200]}}, "more than the 128"),
        ({"endpoint": RATES, "observed": {"pooled_rate": 1}}, "pooled_dispersion: is needed"),
        ({"design": PLAIN, "observed": {"pooled_sd": 1, "n": [64]}}, "blinded: true"),
    ],
)
def test_what_it_cannot_do_is_refused(keys, words):
    assert words in refusal({"design": blinded(), "endpoint": MEANS} | keys)
