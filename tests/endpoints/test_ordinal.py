import numpy as np
import pytest
from helpers import refusal
from scipy import stats

from workbench.endpoints.ordinal import method as ordinal


def test_the_simulated_test_is_scipys_mann_whitney_test():
    rng = np.random.default_rng(1)
    control, experimental = rng.integers(0, 4, 40), rng.integers(1, 5, 70)
    counts = (np.bincount(each, minlength=5)[None, None, :] for each in (control, experimental))
    z = ordinal._wilcoxon(*counts, np.array([40]), np.array([70]))[0, 0]
    test = stats.mannwhitneyu(experimental, control, use_continuity=False, alternative="greater")
    assert stats.norm.sf(z) == pytest.approx(test.pvalue, rel=1e-9)


def test_the_odds_of_being_above_each_cut_are_multiplied_by_the_ratio():
    below = np.cumsum(ordinal._shifted([0.2, 0.3, 0.5], 2.0))[:-1]
    assert (1 - below) / below == pytest.approx([2 * 0.8 / 0.2, 2 * 0.5 / 0.5])  # by hand


@pytest.mark.parametrize("probabilities", [[0.5, 0.6], [1], [0, 1], [-0.1, 0.6, 0.5]])
def test_probabilities_that_cannot_be_are_refused(probabilities):
    endpoint = {"method": "ordinal", "odds_ratio": 2, "control_probabilities": probabilities}
    assert "endpoint.control_probabilities" in refusal({"endpoint": endpoint})
