"""The tests that the simulator runs, against statsmodels and SciPy."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from helpers import DATA, row
from scipy import stats

from workbench.contracts.outcome import Outcome
from workbench.layouts.clusters import t_test
from workbench.layouts.clusters.cells import Cells
from workbench.layouts.clusters.mixed_model import Sequences, fitted

NO_MARGIN = Outcome(None, None)


def cells_of(patients):
    by_cell = patients.groupby(["cluster", "period"]).y
    means, squares = by_cell.mean().unstack(), (by_cell.var() * (by_cell.size() - 1)).unstack()
    sizes = by_cell.size().unstack().max(axis=1).to_numpy(float)[None, :, None]
    return Cells(means.fillna(0).to_numpy()[None], squares.fillna(0).to_numpy()[None], sizes)


@pytest.mark.parametrize(("name", "within"), [("equal", 2e-4), ("gaps", 2e-4), ("unequal", 0.02)])
def test_the_mixed_model_is_statsmodels_fit_to_the_patients(name, within):
    """With unequal sizes it differs a little: the patients' variance is that within cells."""
    patients = pd.read_csv(DATA / "wedges.csv").query("trial == @name")
    theirs = smf.mixedlm(
        "y ~ 0 + C(period) + treated",
        patients,
        groups="cluster",
        re_formula="1",
        vc_formula={"cell": "0 + C(period)"},
    ).fit(reml=True, method="bfgs", gtol=1e-7)
    treated = patients.groupby(["sequence", "period"]).treated.mean().unstack().to_numpy()
    ours = fitted(Sequences.of(treated), cells_of(patients), 0.0, np.eye(treated.shape[1] + 1)[-1])
    assert ours.estimate[0] == pytest.approx(theirs.fe_params["treated"], rel=within)
    variances = theirs.cov_re.iloc[0, 0], theirs.vcomp[0]
    assert (ours.lasting[0], ours.passing[0]) == pytest.approx(variances, rel=5 * within)
    # statsmodels takes the observed information of all the parameters together.
    assert ours.variance[0] ** 0.5 == pytest.approx(theirs.bse_fe["treated"], rel=0.03)


def test_in_a_crossover_it_is_the_t_test_of_the_differences_between_periods():
    """Hills and Armitage (1979), which is exact."""
    rng = np.random.default_rng(1)
    means = 3 * rng.standard_normal((1, 10, 1)) + rng.standard_normal((1, 10, 2))
    cells = Cells(means, np.ones(means.shape), np.full((1, 10, 1), 20.0))
    ours = fitted(Sequences.of(np.array([[0.0, 1], [1, 0]])), cells, 0.0, np.eye(3)[-1])
    theirs = stats.ttest_ind(*np.diff(means[0])[:, 0].reshape(2, 5))
    assert (ours.estimate[0] / ours.adjusted[0] ** 0.5, ours.df[0]) == pytest.approx(
        (theirs.statistic, 8)
    )


@pytest.mark.parametrize("test", ["pooled", "satterthwaite", "paired"])
def test_clusters_of_one_size_get_scipys_t_tests(test):
    rng = np.random.default_rng(2)
    first, second = (
        Cells(rng.normal(mean, sd, (1, 7, 1)), np.ones((1, 7, 1)), np.full((1, 7, 1), 9.0))
        for mean, sd in ((0, 1), (1, 2))
    )
    values = second.means.ravel(), first.means.ravel()
    if test == "paired":
        z, p = t_test.paired(first, second, NO_MARGIN), stats.ttest_rel(*values).pvalue
    else:
        z = t_test.compared(first, second, NO_MARGIN, test == "pooled")
        p = stats.ttest_ind(*values, equal_var=test == "pooled").pvalue
    assert 2 * stats.norm.sf(abs(z[0])) == pytest.approx(p)


def test_counts_with_a_baseline_period_are_warned_of_their_real_power():
    """30,000 simulated trials gave 0.771, where the formula gives 0.804."""
    found = row(
        endpoint={"method": "two-rates", "control_rate": 0.7, "rate_ratio": 0.76},
        clusters={"size": 10, "icc": 0.04, "layout": "baseline", "autocorrelation": 1},
    )
    assert found["real"]["power"] == pytest.approx(0.771, abs=0.015)
    assert "the real power" in found["warnings"][0]
