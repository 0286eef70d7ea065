"""Beta spending under an effect that changes, and looks that wait for events or a date."""

import numpy as np
import pytest
from helpers import ONE_SIDED, analytic, row, seeded

TRIAL = {"method": "survival", "control_median": 12, "accrual_duration": 16}


@pytest.mark.parametrize(
    "endpoint",
    [
        {"hazard_ratio": {0: 1, 4: 0.6}, "duration": 36},
        {"hazard_ratio": {0: 0.5, 8: 0.9}, "duration": 36},
        {"hazard_ratio": {0: 1, 4: 0.6}, "analysis_times": [14, 24, 36]},
        {"hazard_ratio": 0.65, "crossover": {12: 0.3}, "duration": 36},
        {"hazard_ratio": 0.7, "tests": "fleming-harrington(0, 1)", "duration": 36},
        {"hazard_ratio": {0: 1, 4: 1.5}, "duration": 36},
    ],
)
@pytest.mark.parametrize("binding", [False, True])
def test_beta_is_spent_as_its_function_says(endpoint, binding):
    """Kim and DeMets's function is beta times t squared."""
    rule = {"looks": 3, "efficacy": "spend-pocock", "futility": "kim-demets(2)", "binding": binding}
    found = analytic(ONE_SIDED | rule | {"rounding": "none"}, TRIAL | endpoint)
    stated = 0.1 * np.array(found["looks"]["information"]) ** 2
    assert np.cumsum(found["stopping"]["h1"]["futility"]) == pytest.approx(stated, abs=5e-4)
    assert found["looks"]["beta_spent"] == pytest.approx(stated, abs=1e-6)


@pytest.mark.parametrize(
    ("looks", "dates"),
    [
        (1, {"latest_times": [30]}),
        (1, {"earliest_times": [28], "latest_times": [31]}),
        (2, {"earliest_times": [13, 30]}),
        (2, {"latest_times": [12, None]}),
    ],
)
def test_the_expected_course_within_windows_is_the_simulated_one(looks, dates):
    endpoint = TRIAL | {"control_median": 6, "hazard_ratio": 0.6, "events": 250} | dates
    design = {"alpha": 0.025, "sides": 1, "n": 300, "looks": looks}
    found = row(design=design, endpoint=endpoint, simulation=seeded())
    for case in ("h0", "h1"):
        for amount in ("expected_duration", "expected_events", "expected_n"):
            simulated = found["simulated"][case][amount]["estimate"]
            within = 0.002 if looks == 1 or case == "h0" else 0.015  # how it stops matters too
            assert found["analytic"][amount][case] == pytest.approx(simulated, rel=within)
