"""Rows on several workers, and nulls that they share."""

import json
import multiprocessing
import os
import signal

import pytest
from helpers import OVARIAN, row, rows, seeded

import workbench
import workbench.running.rows
from workbench.simulation.processes import beside_this_process
from workbench.simulation.sampling import Sampler

MEANS = {"method": "two-means", "difference": 0.4}
TWO_LOOKS = {"n": 100, "sides": 1, "looks": 2, "efficacy": "spend-pocock"}


@pytest.fixture
def spread_at_once(monkeypatch):
    monkeypatch.setattr(workbench.running.rows, "_SECONDS_TO_JUDGE", 0)
    monkeypatch.setattr(workbench.running.rows, "_SECONDS_WORTH_SPREADING", 0)


@pytest.fixture
def nulls(monkeypatch):
    """Has an entry for each null that this process simulates."""
    found, real = [], Sampler.sample

    def sample(sampler, *arguments):
        found.extend([1] * (sampler.purpose == 0))
        return real(sampler, *arguments)

    monkeypatch.setattr(Sampler, "sample", sample)
    return found


def test_spread_rows_are_those_of_one_worker_with_refused_saved_and_own_methods(
    spread_at_once, tmp_path
):
    @workbench.method("own")
    def own(n, alpha, difference):
        return 0.5 + difference / 2

    @own.draw
    def draw(rng, trials, difference):
        return rng.normal(difference, 1, (trials, 1))

    scenario = {
        "endpoint": MEANS,
        "simulation": seeded(200),
        "sweep": {
            "design.n": [50, -1, 60],
            "endpoint.method": ["two-means", "own"],
            "simulation.save": [False, True],
            "endpoint.difference": [0.2, 0.3],
        },
    }
    for jobs in (1, 2):
        workbench.run(scenario, jobs=jobs, out=tmp_path / str(jobs))
    for file in (tmp_path / "1").glob("result*"):
        assert file.read_bytes() == (tmp_path / "2" / file.name).read_bytes()
    found = json.loads((tmp_path / "2" / "result.json").read_text())["rows"]
    assert ["error" in each for each in found] == [False] * 8 + [True] * 8 + [False] * 8


def test_a_helper_takes_some_tasks_and_none_is_lost_if_it_is_killed(capsys):
    assert len(set(beside_this_process(lambda: os.getpid, 5, helpers=1))) == 2

    def fatal_to_a_helper():
        if multiprocessing.current_process().name != "MainProcess":
            os.kill(os.getpid(), signal.SIGKILL)
        return 1

    assert sum(beside_this_process(lambda: fatal_to_a_helper, 7, helpers=1)) == 7
    assert "a worker was killed" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("scenario", "sweep", "distinct"),
    [
        ({"endpoint": OVARIAN}, {"endpoint.hazard_ratio": [0.6, {0: 1, 2: 0.6}, 0.7]}, 1),
        ({"design": TWO_LOOKS}, {"design.n": [80, 90], "endpoint.difference": [0.3, 0.5]}, 2),
        ({"design": TWO_LOOKS}, {"simulation.truth.difference": [0.3, 0.5]}, 1),
        ({"arms": 2}, {"endpoint.difference": [0.3, 0.5]}, 1),
        # Each of these changes the null.
        ({"endpoint": OVARIAN}, {"endpoint.dropout_hazard": [0, 0.1]}, 2),
        ({"endpoint": OVARIAN}, {"endpoint.null_hazard_ratio": [1, 1.2]}, 2),
        ({"endpoint": OVARIAN, "design": TWO_LOOKS}, {"endpoint.hazard_ratio": [0.4, 0.7]}, 2),
        (
            {"design": TWO_LOOKS | {"futility": "spend-pocock"}},
            {"endpoint.difference": [0.3, 0.5]},
            2,
        ),
        ({}, {"simulation.seed": [1, 2], "design.alpha": [0.05, 0.01]}, 4),
    ],
)
def test_rows_share_a_null_only_if_it_is_the_same(scenario, sweep, distinct, nulls):
    scenario = {"design": {"n": 100}, "endpoint": MEANS, "simulation": seeded(300)} | scenario
    found = rows(**scenario, sweep=sweep)
    assert len(nulls) == distinct
    alone = row(**scenario, sweep={key: values[-1:] for key, values in sweep.items()})
    assert found[-1] == alone
