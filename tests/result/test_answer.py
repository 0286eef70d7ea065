"""The answer comes first, is about the design that will be run, and says what to do."""

import pytest
from helpers import ONE_SIDED, OVARIAN, RESPONSE_RATE, seeded

import workbench

MEANS = {"method": "two-means", "difference": 0.4}


def answer_of(**scenario):
    """With the row. The answer is the title, the facts and the verdict."""
    result = workbench.run(scenario)
    first = " ".join(" ".join(str(result).split("\n\n")[:3]).split())
    return first, result.to_dict()["rows"][0]


def test_after_calibration_the_power_is_that_of_the_calibrated_bounds():
    endpoint = OVARIAN | {"hazard_ratio": 0.3, "tests": ["logrank", "combined"]}
    answer, row = answer_of(
        design={"n": 40}, endpoint=endpoint, simulation=seeded(3000, calibrate=True)
    )
    power = row["simulated"]["h1"]["reject"]["estimate"]
    assert f"Power {power:.4f} (simulated, after calibration)" in answer
    assert f"{row['analytic']['power']:.4f}" not in answer


def test_an_enumerated_calibration_gives_its_exact_power_and_says_if_that_falls_short():
    answer, row = answer_of(
        design=ONE_SIDED, endpoint=RESPONSE_RATE, simulation=seeded(calibrate=True)
    )
    assert f"{row['exact']['power']:.4f} (exact, after calibration; short of 0.9)" in answer


def test_after_a_search_the_size_is_the_one_found():
    answer, row = answer_of(endpoint=MEANS, simulation=seeded(2000, sizes=[150, 200, 250]))
    assert f"Patients (by simulation) {row['sample_size']['n']} " in answer


@pytest.mark.parametrize(
    ("endpoint", "simulation", "advice"),
    [
        (RESPONSE_RATE | {"proportion": 0.2}, seeded(), "simulation.repair: true"),
        (MEANS, seeded(truth={"difference": 0.3}), "That is under simulation.truth"),
        (MEANS, seeded(500), "replicates: auto"),
    ],
)
def test_the_verdict_says_what_to_do(endpoint, simulation, advice):
    assert advice in answer_of(design=ONE_SIDED, endpoint=endpoint, simulation=simulation)[0]


def test_the_details_have_what_the_brief_report_leaves_out_and_counts_are_whole(cli):
    settings = [
        "--set",
        f"design={ONE_SIDED | {'looks': [0.2, 1]}}",
        "--set",
        f"endpoint={OVARIAN}",
    ]
    brief, full = (cli("run", *settings, *more).out for more in ([], ["--details"]))
    for heading in ("Assumptions", "Error spent", "Expected size"):
        assert (heading in brief, heading in full) == (False, True)
    [first_look] = [line.split() for line in brief.splitlines() if line.startswith("   1 ")]
    assert (first_look[2].isdecimal(), first_look[3].isdecimal()) == (True, True)


def test_a_warning_that_many_rows_share_is_given_once():
    sweep = {"endpoint.hazard_ratio": [0.8, 1.2, 1.3, 1.4], "design.n": [100, 200]}
    result = workbench.run({"design": {"sides": 1}, "endpoint": OVARIAN, "sweep": sweep})
    words = " ".join(str(result).split())
    assert (words.count("is for harm"), "In 6 rows, such as" in words) == (1, True)


def test_a_promising_result_leads_with_the_increase():
    design = ONE_SIDED | {"n": 200, "looks": 2, "reestimate": {"most": 2}}
    answer, row = answer_of(design=design, endpoint=MEANS, observed={"n": [100], "z": [1.5]})
    assert f"increase the patients from 200 to {row['monitoring']['next_n']}." in answer


@pytest.mark.parametrize(
    ("scenario", "words"),
    [
        (
            {"endpoint": MEANS, "arms": {"a": {"mean": 0.5}, "b": {"difference": 0.3}}},
            "difference is not used, since every arm",
        ),
        (
            {
                "design": {"power": 0.95},
                "endpoint": MEANS,
                "hypotheses": {"a": {"alpha": 0.05, "design": {"power": 0.8}}},
            },
            "power is not used",
        ),
    ],
)
def test_a_key_that_all_parts_override_is_not_ignored_in_silence(scenario, words):
    assert words in " ".join(str(workbench.run(scenario)).split())
