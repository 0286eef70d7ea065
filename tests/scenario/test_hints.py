"""A wrong key is blamed on where it came from, with the help that suits it."""

import pytest
from helpers import OVARIAN, refusal

MEANS = {"method": "two-means", "difference": 0.3}
PROPORTIONS = {"method": "two-proportions", "control_proportion": 0.2, "proportion": 0.3}


@pytest.mark.parametrize(
    ("scenario", "words"),
    [
        ({"endpoint": {"method": "two-rates", "null_rate_ratio": [0.8, 1.25]}}, "for equivalence"),
        ({"endpoint": {"method": "survival", "null_hazard_ratio": [0.8, 1.25]}}, "for equivalence"),
        ({"endpoint": MEANS | {"icc": 0.05}}, "has a section `clusters`"),
        ({"design": {"cluster_size": 20}}, "has a section `clusters`"),
        ({"endpoint": MEANS | {"equivalence_margin": 1}}, "equivalence is two limits in"),
        ({"endpoint": {"method": "equivalence"}}, "equivalence is two limits in"),
        ({"endpoint": MEANS | {"test": "fisher"}}, "two-proportions, with test: fisher"),
        ({"endpoint": MEANS | {"test": "Mann-Whitney"}}, "did you mean wilcoxon?"),
        ({"endpoint": OVARIAN | {"covariates": ["age"]}}, "otherwise design_effect"),
        ({"endpoint": OVARIAN | {"competing_risk": 0.1}}, "not offer competing risks; the nearest"),
        ({"endpoint": {"method": "win-ratio"}}, "not offer a win ratio; the nearest thing is"),
        ({"design": {"enrichment": True}}, "not offer enrichment; the nearest thing is"),
        ({"enrichment": {"at": 1}}, "not offer enrichment; the nearest thing is"),
        ({"endpoint": MEANS | {"margin": -1}}, "did you mean null_difference?"),
        ({"endpoint": PROPORTIONS | {"margin": -0.1}}, "null_difference or null_ratio?"),
        ({"endpoint": OVARIAN | {"margin": 1.3}}, "did you mean null_hazard_ratio?"),
        ({"endpoint": MEANS | {"dropout": 0.1}}, "did you mean withdrawal?"),
        ({"endpoint": OVARIAN | {"withdrawal": 0.1}}, "did you mean dropout?"),
        ({"design": {"margin": 1.3}}, "it belongs under endpoint"),
        ({"design": {"sample_size": 100}}, "did you mean n?"),
    ],
)
def test_an_unknown_name_gets_the_help_that_suits_it(scenario, words):
    assert words in refusal(scenario)


@pytest.mark.parametrize(
    ("setting", "key"),
    [
        ("design.powr=0.9", "design.powr"),
        ("design.power=2", "design.power"),
        ("desing.power=0.9", "desing"),
        ("endpoint={method: two-means, sdd: 1}", "endpoint.sdd"),
        ("sweep.endpoint.sdd=1 2", "endpoint.sdd"),
    ],
)
def test_a_bad_setting_is_not_blamed_on_the_file(cli, tmp_path, setting, key):
    (tmp_path / "a.yaml").write_text(
        "design:\n  power: 0.8\nendpoint: {method: two-means, mean: 1}"
    )
    ran = cli("run", "a.yaml", "--set", setting)
    assert (ran.status, ran.err.startswith(f"error: --set: {key}: ")) == (2, True), ran.err


def test_a_fault_of_the_file_keeps_its_line_beside_a_setting(cli, tmp_path):
    (tmp_path / "a.yaml").write_text("design:\n  powr: 0.8\n")
    assert "a.yaml, line 2: design.powr" in cli("run", "a.yaml", "--set", "design.looks=2").err
