import numpy as np
import pytest
from helpers import ROOT, near, protocol_text, refusal, row, seeded

import workbench
from workbench.designs.registry import read_design

MEANS = {"method": "two-means", "difference": 0.35}
PROPORTIONS = {"method": "two-proportions", "control_proportion": 0.3, "proportion": 0.2}
RATES = {
    "method": "two-rates",
    "control_rate": 0.8,
    "rate_ratio": 0.7,
    "dispersion": 0.5,
    "exposure": 2,
}
PARALLEL = {"size": 20, "icc": 0.05}
WEDGE = PARALLEL | {"count": 12, "layout": "stepped-wedge", "steps": 3}


@pytest.mark.parametrize("endpoint", [MEANS, PROPORTIONS, RATES], ids=lambda each: each["method"])
def test_the_drawn_cells_have_the_covariance_of_hooper_and_others(endpoint):
    clusters = WEDGE | {"icc": 0.03, "autocorrelation": 0.6, "patient_autocorrelation": 0.4}
    design = read_design({"endpoint": endpoint, "clusters": clusters}, 0).solve(None)
    law = design.trial().null.trials.law
    means = law.draw(np.random.default_rng(1), 100_000, np.zeros((1, 2), int)).means[:, 0]
    mean, variance = {
        "two-means": (0, 1),
        "two-proportions": (0.3, 0.21),
        "two-rates": (0.8, 0.72),
    }[endpoint["method"]]
    assert means.mean() == pytest.approx(mean, abs=0.003)
    expected = [0.03 + 0.97 / 20, 0.03 * 0.6 + 0.97 * 0.4 / 20]
    assert np.cov(means.T)[0] / variance == pytest.approx(expected, rel=0.04)


@pytest.mark.parametrize(
    "clusters",
    [
        WEDGE,
        WEDGE | {"autocorrelation": 0.7, "size_cv": 0.8},
        PARALLEL | {"count": 12, "layout": "baseline", "autocorrelation": 0.8},
        PARALLEL | {"count": 12, "size_cv": 1},
        PARALLEL | {"count": 12, "only": "experimental"},
    ],
)
def test_the_test_holds_its_level_with_a_dozen_clusters(clusters):
    found = row(endpoint=MEANS, clusters=clusters, simulation=seeded())
    assert 0.04 < found["simulated"]["h0"]["reject"]["estimate"] < 0.056
    assert found["real"]["power"] == pytest.approx(found["analytic"]["power"], abs=0.05)


def test_equal_clusters_of_normal_outcomes_are_a_t_test_of_their_means():
    """So looks and arms must be those of that plain trial."""
    design = {"alpha": 0.025, "sides": 1, "power": 0.9, "looks": 2, "efficacy": "spend-pocock"}
    of_means = MEANS | {"sd": (0.05 + 0.95 / 20) ** 0.5}
    for more in ({}, {"arms": 2}):
        found = row(design=design, endpoint=MEANS, clusters=PARALLEL, simulation=seeded(), **more)
        count = found["analytic"]["clusters"]["count"]
        plain = row(design=design | {"n": count}, endpoint=of_means, simulation=seeded(), **more)
        assert found["analytic"]["power"] == pytest.approx(plain["real"]["power"], abs=0.012)
        assert near(found["simulated"]["h1"]["reject"], plain["real"]["power"], 5)
        assert found["analytic"]["n"] == 20 * count


@pytest.mark.parametrize("more", [{"allocation": 1.5}, {"allocation": 0.5, "looks": 2}])
@pytest.mark.parametrize("clusters", [{}, {"lost": 0.15}, {"only": "experimental"}])
def test_a_solved_count_is_the_least_and_can_be_typed_back(more, clusters):
    design = {"power": 0.9, "second_opinion": False, **more}
    solved = row(design=design, endpoint=PROPORTIONS, clusters=PARALLEL | clusters)["analytic"]
    typed, fewer = (
        row(
            design=design,
            endpoint=PROPORTIONS,
            clusters=PARALLEL | clusters | {"count": solved["clusters"]["count"] - less},
        )["analytic"]
        for less in (0, 4)
    )
    assert typed["clusters"] == solved["clusters"]
    assert fewer["power"] < 0.9 <= typed["power"]


@pytest.mark.parametrize(
    ("given", "more"), [({"size": 30}, {}), ({"count": 24}, {}), ({"size": 30}, {"arms": 2})]
)
def test_a_repair_finds_what_was_solved_for(given, more):
    """The formula for very unequal sizes is cautious, so the repaired trial is smaller."""
    clusters = {"icc": 0.05, "size_cv": 1, **given}
    scenario = {
        "design": {"power": 0.8},
        "endpoint": MEANS | {"difference": 0.45},
        "clusters": clusters,
        **more,
    }
    found = row(**scenario, simulation={"repair": True, "seed": 1, "replicates": 30_000})
    repair = found["repair"]
    assert repair["n"] < repair["before"]["n"]
    assert repair["scenario"]["clusters"].items() >= given.items()
    assert row(**repair["scenario"], simulation=seeded(seed=5))["real"]["power"] > 0.79


def test_the_protocol_has_what_consort_asks(tmp_path):
    clusters = PARALLEL | {"size_cv": 0.2, "lost": 0.1, "count": 40}
    text = protocol_text({"endpoint": MEANS, "clusters": clusters}, tmp_path)
    doubled = row(endpoint=MEANS, clusters=clusters | {"icc": 0.1})["analytic"]["power"]
    for words in (
        "40 clusters of a mean of 20 patients",
        "variation of 0.2",
        "(ICC) of 0.05",
        "10% of the clusters",
        "t test of cluster means",
        f"{100 * doubled:.3g}%",
    ):
        assert words in text
    assert "Patients are randomised" not in text
    assert {"t-layout.png", "t-clusters.png"} <= {each.name for each in tmp_path.iterdir()}


def test_a_running_trial_counts_its_finished_clusters():
    scenario = {
        "design": {"looks": 2, "efficacy": "spend-pocock"},
        "endpoint": MEANS,
        "clusters": PARALLEL | {"count": 40},
    }
    result = workbench.run(scenario | {"observed": {"n": [24], "z": [1.2]}})
    assert result.to_dict()["rows"][0]["monitoring"]["information"] == [0.6]


@pytest.mark.parametrize(
    ("clusters", "design", "reason"),
    [
        (PARALLEL | {"icc": 1.5}, {}, "share of the variance"),
        ({"size": 20}, {}, "icc: is needed"),
        ({"icc": 0.05}, {}, "size: is needed"),
        (WEDGE | {"steps": 1}, {}, "cannot be told from time"),
        (PARALLEL | {"layout": [[0, 1], [0, 1]]}, {}, "cannot tell treatment from time"),
        (PARALLEL | {"layout": [[0, 1], [0]]}, {}, "different lengths"),
        (WEDGE | {"count": 13}, {}, "15 can"),
        (WEDGE, {"allocation": 2}, "same count"),
        (WEDGE, {"looks": 2}, "parallel layout"),
        (PARALLEL, {"n": 400}, "follows from clusters.count"),
        (PARALLEL | {"count": 3}, {}, "which needs 4"),
        (PARALLEL | {"autocorrelation": 0.8}, {}, "several periods"),
        ({"size": 20, "between_cv": 0.2}, {}, "control mean, which is 0"),
        ({"count": 8, "icc": 0.1}, {"power": 0.9}, "0.9 takes at least 38"),
    ],
)
def test_what_cannot_be_is_refused_with_the_way_out(clusters, design, reason):
    assert reason in refusal({"design": design, "endpoint": MEANS, "clusters": clusters})


def test_its_keys_can_be_swept_and_set(cli, tmp_path):
    """The design effect is 1 + (m − 1)·icc."""
    scenario = {"endpoint": MEANS, "clusters": PARALLEL, "sweep": {"clusters.icc": [0.01, 0.1]}}
    result = workbench.run(scenario, out=tmp_path)
    effects = [each["analytic"]["clusters"]["design_effect"] for each in result.to_dict()["rows"]]
    assert effects == pytest.approx([1.19, 2.9])
    assert workbench.run(result.to_dict()).to_dict() == result.to_dict()
    ran = cli(
        "run",
        ROOT / "workbench" / "templates" / "clusters.yaml",
        "--set=clusters.icc=0.1",
        "--set=clusters.size_cv=0",
        "--set=simulation=false",
    )
    assert "5.900" in ran.out


def test_a_period_with_no_data_may_be_typed_as_r_writes_it():
    layouts = [[0, 1, 1], [0, None, 1], [0, 0, 1]], ["0 1 1", [0, "NA", 1.0], "0 0 1"]
    first, second = (row(endpoint=MEANS, clusters=PARALLEL | {"layout": each}) for each in layouts)
    assert first == second
