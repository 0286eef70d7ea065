"""What the solver says when a cure, switching or strata change the effect."""

import pytest
from helpers import ONE_SIDED, analytic, protocol_of, refusal, row

import workbench

TRIAL = {"method": "survival", "control_median": 12, "accrual_duration": 12, "follow_up": 24}
STRATA = {"a": {"share": 1, "hazard_ratio": 1.3}, "b": {"share": 1, "hazard_ratio": 1.4}}


@pytest.mark.parametrize(
    "keys, is_for_harm",
    [
        ({"hazard_ratio": 1.1, "cure": 0.2, "experimental_cure": 0.4}, False),
        ({"hazard_ratio": 1, "cure": 0.4, "experimental_cure": 0.2}, True),
        ({"strata": STRATA}, True),
    ],
)
def test_the_warning_of_a_test_for_harm_follows_the_side_that_is_tested(keys, is_for_harm):
    found = row(design=ONE_SIDED, endpoint=TRIAL | keys)
    assert (found["analytic"]["direction"] == "upper") == is_for_harm
    assert any("for harm" in each for each in found["warnings"]) == is_for_harm


def test_a_cure_moves_a_ratio_at_the_margin_towards_1():
    endpoint = TRIAL | {"null_hazard_ratio": 1.3, "hazard_ratio": 1.3, "cure": 0.4}
    assert analytic(ONE_SIDED, endpoint)["power"] == pytest.approx(0.9, abs=0.001)


@pytest.mark.parametrize(
    "keys, words",
    [
        (
            {"null_hazard_ratio": 1.3, "crossover": {3: 0.8}, "discontinuation": {3: 0.8}},
            "switching gives the power",
        ),
        (
            {"follow_up": None, "control_median": 18, "max_follow_up": 18, "events": 276},
            "276 is more than",
        ),
        (
            {"hazard_ratio": 0.7, "formula": "schoenfeld", "stratified": False}
            | {"strata": {"a": {"share": 1}, "b": {"share": 1, "control_median": 2}}},
            "pooling of strata",
        ),
    ],
)
def test_a_refusal_names_the_obstacle(keys, words):
    assert words in refusal({"design": ONE_SIDED | {"n": 600}, "endpoint": TRIAL | keys})


def test_the_protocol_has_a_stratums_key_that_is_the_default(tmp_path):
    strata = {"a": {"share": 1, "shape": 1}, "b": {"share": 1}}
    endpoint = TRIAL | {"hazard_ratio": 0.7, "shape": 2, "strata": strata}
    workbench.run({"name": "a", "endpoint": endpoint}, out=tmp_path)
    assert "with Weibull curves with a shape of 1)" in protocol_of(tmp_path / "a.html")
