"""Simulated patients against the distributions that they are drawn from."""

import numpy as np
import pytest
from scipy import stats

from workbench.endpoints.survival import cutting
from workbench.endpoints.survival.copula import tied_log_survival
from workbench.endpoints.survival.curves import Curve, Hazard
from workbench.endpoints.survival.likelihood import HazardParts
from workbench.endpoints.survival.model import Accrual, TrialModel
from workbench.endpoints.survival.patients import Cohort
from workbench.endpoints.survival.piecewise import Piecewise
from workbench.endpoints.survival.population import Population, Stratum
from workbench.endpoints.survival.statistics.logrank import logrank
from workbench.endpoints.survival.statistics.risk_tables import RiskTables


def drawn(dropout=0.0, patients=40_000, trials=1):
    def pieces(given):
        return Piecewise.of(given, period=1)

    accrual = Accrual(pieces([1, 0, 3]), duration=3, at_start=0.2)
    control = Curve(Hazard(pieces([0.5, 0, 0.2])))
    stratum = Stratum(control, pieces({0: 1, 0.5: 0.4}), dropout=(pieces(dropout), pieces(0)))
    model = TrialModel(Population((stratum,)), accrual, 1)
    cohort = Cohort(model, np.full((1, 2), patients // 2), trials)
    cohort.draw(np.random.default_rng(1))
    return cohort


def test_entry_follows_the_accrual():
    entry = drawn().entry[0]
    assert (entry == 0).mean() == pytest.approx(0.2, abs=0.007)
    assert (
        stats.kstest(
            entry[entry > 0], lambda t: np.interp(t, [0, 1, 2, 3], [0, 0.25, 0.25, 1])
        ).pvalue
        > 0.001
    )


def test_event_times_follow_each_arm_and_not_the_entry():
    cohort = drawn()
    control, experimental = cohort.followed[0].reshape(2, -1)
    knots = [0, 0.5, 1, 2, 1002]
    for times, hazard in (
        (control, [0, 0.25, 0.5, 0.5, 200.5]),
        (experimental, [0, 0.25, 0.35, 0.35, 80.35]),
    ):
        assert stats.kstest(np.interp(times, knots, hazard), "expon").pvalue > 0.001
    assert stats.spearmanr(cohort.entry[0], cohort.followed[0]).pvalue > 0.001


def test_dropout_competes_with_the_event_in_its_own_arm():
    control, experimental = np.isinf(drawn(dropout=0.3).event_at[0]).reshape(2, -1)
    event = 0.5 / 0.8 * (1 - np.exp(-0.8)) + np.exp(-1.1) * 0.2 / 0.5
    assert control.mean() == pytest.approx(1 - event, abs=0.012)
    assert not experimental.any()


def test_a_cut_holds_its_events_and_only_those_who_have_entered():
    cohort = drawn(dropout=0.1, patients=200, trials=30)
    at = cohort.time_of_event(np.full(30, 45.0))
    assert at.tolist() == np.sort(cohort.event_at, axis=1)[:, 44].tolist()
    enrolled, events = cohort.cut(at)
    assert set(events) == {45}
    scores, variances = logrank(cohort.pooled())
    for trial, time in enumerate(at):
        entered = cohort.entry[trial] <= time
        observed = np.minimum(cohort.followed[trial], time - cohort.entry[trial])
        real = RiskTables.of_patients(
            observed[entered],
            (cohort.event_at[trial] <= time)[entered],
            (np.arange(200) >= 100)[entered],
        )
        assert enrolled[trial] == entered.sum()
        assert (scores[trial], variances[trial]) == pytest.approx(np.ravel(logrank(real)))


@pytest.mark.parametrize("count", [1, 2, 17, 150, 199, 200, 201, 260])
@pytest.mark.parametrize("scale", [1e-9, 1, 1e9])
def test_the_time_of_an_event_is_that_which_a_sort_gives(count, scale):
    times = scale * np.random.default_rng(count).exponential(size=(30, 260)) ** 3
    times[:, 200:] = np.inf
    times[::2, :100] = times[::2, :1]  # Ties leave no cut with just the count.
    found = cutting.time_of_event(times, np.full(30, float(count)))
    assert found.tolist() == np.sort(times)[:, count - 1].tolist()


def test_the_copula_has_the_logarithms_that_scipy_gives():
    normals = np.random.default_rng(1).normal(0, 1.5, (2, 20, 500))
    mean = normals.mean(axis=0)
    tied = np.sqrt(0.4) * (normals - mean) + np.sqrt(1.6) * mean
    assert tied_log_survival(normals, 0.6) == pytest.approx(stats.norm.logcdf(tied), rel=1e-7)


def test_tilted_hazards_are_added_up_as_plain_sums_add_them():
    rng, starts, groups = np.random.default_rng(1), np.array([0, 0.3, 1]), np.array([0, 0, 1, 0, 1])
    hazards, events = rng.exponential(size=(40, 5)), rng.random((40, 5)) < 0.6
    within = np.clip(hazards[:, :, None] - starts, 0, np.diff(starts, append=np.inf))
    ends_in = starts.searchsorted(hazards)[:, :, None] == [1, 2, 3]
    sums = np.einsum("ktps,pg->ktgs", [events[:, :, None] & ends_in, within], np.eye(2)[groups])
    found = HazardParts(groups, 2, starts).seen(events, hazards)
    assert found == pytest.approx(sums.reshape(2, 40, 6), abs=1e-8)
