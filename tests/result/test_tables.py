"""What the tables say."""

import pytest
from helpers import ONE_SIDED, OVARIAN

import workbench


def test_a_wide_table_is_split_and_no_number_is_cut():
    scenario = {
        "design": {"looks": 3},
        "endpoint": {"method": "logrank", "control_survival": 0.999},
    }
    sweep = {
        "design.efficacy": ["hwang-shih-decani(-4)", "pocock"],
        "endpoint.hazard_ratio": [0.999, 0.99],
    }
    result = workbench.run(scenario | {"sweep": sweep})
    assert max(map(len, str(result).splitlines())) <= 80
    for row in result.to_dict()["rows"]:
        figures = (
            row["analytic"]["n"],
            row["analytic"]["events"],
            f"{row['analytic']['expected_events']['max']:.1f}",
        )
        assert set(map(str, figures)) <= set(str(result).split())


@pytest.mark.parametrize(
    ("scenario", "words"),
    [
        (
            {
                "design": {"sides": 1, "n": 99},
                "endpoint": {"method": "two-means"},
                "sweep": {"endpoint.mean": [-1, 1]},
            },
            "Each row tests the side",
        ),
        (
            {"design": {"sides": 1}, "endpoint": {"method": "logrank", "hazard_ratio": 1.3}},
            "is for harm",
        ),
        ({"endpoint": OVARIAN | {"control_survival": 0.6}}, "0.6 at time 1"),
        ({"design": {"beta": 0.9}, "endpoint": OVARIAN}, "a power of only 0.1"),
        (
            {
                "design": {"efficacy": "pocock"},
                "endpoint": OVARIAN,
                "observed": {"information": 0.5, "z": -3},
            },
            "experimental arm does worse",
        ),
        (
            {
                "design": ONE_SIDED | {"looks": 3, "futility": "spend-pocock"},
                "observed": {"information": [0.3, 0.6], "z": [-1, 2]},
            },
            "went on past",
        ),
    ],
)
def test_what_could_mislead_is_said(scenario, words):
    assert words in " ".join(str(workbench.run(scenario)).split())


def test_a_stopped_trial_of_two_means_reports_the_difference():
    endpoint = {"method": "two-means", "control_mean": 140, "difference": -5, "sd": 10}
    printed = str(
        workbench.run({"design": {"n": 100}, "endpoint": endpoint, "observed": {"n": 100, "z": -3}})
    )
    assert "-6.000 (95% interval -9.920 to -2.080)" in printed  # The standard error is 2.


@pytest.mark.parametrize(
    "endpoint",
    [
        {"method": "two-means", "control_mean": 9, "difference": -1},
        {"method": "logrank", "hazard_ratio": 0.7},
        OVARIAN,
    ],
    ids=lambda endpoint: endpoint["method"],
)
def test_a_result_without_the_fields_that_came_after_version_1_0_prints_the_same(endpoint):
    result = workbench.run(
        {
            "design": {"efficacy": "spend-pocock"},
            "endpoint": endpoint,
            "observed": {"information": 0.5, "z": -3},
            "simulation": {"seed": 1, "replicates": 300},
        }
    )
    stored = result.to_dict()
    [row] = stored["rows"]
    for key in ("design", "statistic", "findings", "quiet"):
        del row["method"][key]
    for key in (
        "null_difference",
        "baseline_correlation",
        *["test"] * ("sd" in stored["scenario"]["endpoint"]),
    ):
        stored["scenario"]["endpoint"].pop(key, None)
    for check in row["checks"]:
        del check["topic"]
    row["monitoring"].pop("difference", None)
    opened = workbench.Result(stored)
    assert (str(opened), "design" in opened.to_dict()["rows"][0]["method"]) == (str(result), False)
