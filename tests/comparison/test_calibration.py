"""Bounds that really spend alpha."""

from helpers import ONE_SIDED, OVARIAN, RESPONSE_RATE, near, row, seeded

BOTH_TESTS = OVARIAN | {"tests": ["combined", "logrank"]}


def test_calibration_repairs_the_one_proportion_example():
    scenario = {"design": ONE_SIDED | {"efficacy": "pocock"}, "endpoint": RESPONSE_RATE}
    assert row(**scenario, simulation={"seed": 1})["verdict"] == "differs"
    found = row(**scenario, simulation={"seed": 1, "calibrate": True})
    assert 0.015 < found["exact"]["alpha"] <= 0.025
    assert near(found["simulated"]["h0"]["reject"], found["exact"]["alpha"])
    assert near(found["simulated"]["h1"]["reject"], found["exact"]["power"])


def test_calibration_repairs_the_combined_test_in_a_small_trial():
    """An independent calculation gives a size of 0.062 at n = 40."""
    scenario = {"design": {"n": 40}, "endpoint": BOTH_TESTS}
    assert near(row(**scenario, simulation=seeded(50_000))["simulated"]["h0"]["reject"], 0.062)
    assert near(
        row(**scenario, simulation=seeded(50_000, calibrate=True))["simulated"]["h0"]["reject"],
        0.05,
    )


def test_calibrated_sequential_tests_spend_alpha_as_planned():
    design = {"n": 60, "looks": 3, "efficacy": "spend-pocock"}
    found = row(
        design=design,
        endpoint=OVARIAN | {"tests": ["combined", "maxcombo"]},
        simulation=seeded(calibrate=True),
    )
    null, spent = found["simulated"]["h0"], found["analytic"]["looks"]["alpha_spent"]
    assert near(null["stopping"]["efficacy"][0], spent[0], 4)
    assert near(null["combined"]["reject"], 0.05, 4)
    assert near(null["maxcombo"]["reject"], 0.05, 4)
