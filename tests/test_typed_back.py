"""A size that was solved for, typed back in, gives the same trial."""

import pytest
from helpers import ONE_SIDED, analytic, formula_only, refusal, row, without

MEANS = {"method": "two-means", "withdrawal": 0.15}
LOGRANK = {"method": "logrank", "control_survival": 0.3}
EFFECTS = [0.5, 0.54, 0.58, 0.62, 0.66, 0.7, 0.74]
ENDPOINTS = [
    (MEANS, "difference"),
    (MEANS | {"withdrawal": 0}, "difference"),
    (LOGRANK, "hazard_ratio"),
    (LOGRANK | {"control_survival": 0}, "hazard_ratio"),
    ({"method": "vaccine", "attack_rate": 0.03}, "vaccine_efficacy"),
]


@pytest.mark.parametrize("looks", [1, 3])
@pytest.mark.parametrize("allocation", [0.5, 1, 1.5, 2])
@pytest.mark.parametrize(("endpoint", "effect"), ENDPOINTS)
def test_one_comparison(endpoint, effect, allocation, looks):
    design = ONE_SIDED | {"allocation": allocation, "looks": looks}
    for value in EFFECTS:
        solved = analytic(design, endpoint | {effect: value})
        typed = analytic(design | {"n": solved["n"]}, endpoint | {effect: value})
        same = ("n1", "n2", "events", "n_evaluable", "looks")
        assert [typed.get(key) for key in same] == [solved.get(key) for key in same]
        assert typed["power"] == pytest.approx(solved["power"], abs=1e-12)
        alone = analytic(without(design, "power") | {"n": solved["n"]}, endpoint | {effect: value})
        assert (alone["n1"], alone["n2"]) == (solved["n1"], solved["n2"])


@pytest.mark.parametrize("allocation", [0.58, 1.5])
@pytest.mark.parametrize(("endpoint", "effect"), ENDPOINTS[:3])
def test_several_arms(endpoint, effect, allocation):
    design = formula_only(ONE_SIDED | {"allocation": allocation})
    for value in EFFECTS:
        trial = {"endpoint": endpoint | {effect: value}, "arms": 3}
        solved = row(design=design, **trial)["analytic"]
        typed = row(design=design | {"n": solved["n"]}, **trial)["analytic"]
        assert (typed["n1"], typed["n2"]) == (solved["n1"], solved["n2"])
        assert typed["looks"] == solved["looks"]


def test_arms_that_are_stated_stay_as_typed():
    for n2 in range(60, 75):
        found = analytic({"n1": 34, "n2": n2}, MEANS | {"difference": 0.5})
        assert (found["n1"], found["n2"]) == (34, n2)


def test_events_may_stand_beside_the_patients():
    endpoint = LOGRANK | {"hazard_ratio": 0.7, "events": 200}
    found = analytic({"n": 400}, endpoint)
    assert (found["n"], found["events"]) == (400, 200)
    assert found["power"] == analytic({}, endpoint)["power"]
    assert "more than the 150" in refusal({"design": {"n": 150}, "endpoint": endpoint})
