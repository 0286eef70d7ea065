"""Sweeps, and taking them up again after an interruption."""

import json
import signal
import subprocess
import sys
import time

import pytest
from helpers import OVARIAN, row, rows

import workbench

SWEEP = {
    "endpoint": {"method": "two-means", "difference": 0.3},
    "simulation": {"replicates": 200, "save": True},
    "sweep": {"design.n": "20(20)80"},
}


def test_the_last_key_varies_fastest():
    """The powers are from an independent calculation."""
    sweep = {"design.n": "10(10)20", "endpoint.mean": [0.25, 0.5]}
    frame = workbench.run(
        {"endpoint": {"method": "one-mean", "known_sd": True}, "sweep": sweep}
    ).to_frame()
    assert frame[list(sweep)].to_numpy().tolist() == [[10, 0.25], [10, 0.5], [20, 0.25], [20, 0.5]]
    assert frame["analytic.power"][[0, 3]].tolist() == pytest.approx([0.12410, 0.60878], abs=6e-6)


def test_a_range_takes_exact_decimal_steps():
    assert [
        each["inputs"]["design.power"] for each in rows(sweep={"design.power": "0.7(0.1)0.9"})
    ] == [0.7, 0.8, 0.9]


def test_a_swept_key_displaces_its_rival():
    found = rows(design={"n": 500}, endpoint=OVARIAN, sweep={"endpoint.follow_up": [1, 2]})
    assert [each["analytic"]["duration"] for each in found] == [6, 7]


def test_a_row_is_the_same_whichever_others_exist_and_an_infeasible_one_says_why():
    scenario = {"endpoint": OVARIAN, "simulation": {"seed": 1, "replicates": 300}}
    found = rows(**scenario, sweep={"endpoint.hazard_ratio": [0.6, 1, 0.75]})
    assert "no trial can detect" in found[1]["error"]
    assert found[2]["simulated"] == row(**scenario)["simulated"]


@pytest.fixture
def studied(monkeypatch):
    """The sizes that have been worked on. A run is interrupted at the size in `stop_at`."""

    class Log(list):
        stop_at = None

    def study(design, *more):
        found = real(design, *more)
        if design.proposal.request.n == log.stop_at:
            log.stop_at = None
            raise KeyboardInterrupt
        log.append(design.proposal.request.n)
        return found

    log, real = Log(), workbench.running.rows.study
    monkeypatch.setattr(workbench.running.rows, "study", study)
    return log


def interrupt(scenario, out, studied):
    studied.stop_at = 60
    with pytest.raises(KeyboardInterrupt):
        workbench.run(scenario, out=out)


def test_an_interrupted_sweep_resumes_with_its_drawn_seed_and_its_saved_trials(tmp_path, studied):
    interrupt(SWEEP, tmp_path / "resumed", studied)
    resumed = workbench.run(SWEEP, out=tmp_path / "resumed").to_dict()
    assert studied == [20, 40, 60, 80]
    assert workbench.run(resumed, out=tmp_path / "whole").to_dict() == resumed
    for name in ("result.json", "result.csv", *(f"result-trials-{each}.csv" for each in range(4))):
        assert (tmp_path / "resumed" / name).read_bytes() == (
            tmp_path / "whole" / name
        ).read_bytes()


@pytest.mark.parametrize("change", ["scenario", "version", "damage"])
def test_rows_that_cannot_be_trusted_are_run_again(tmp_path, studied, monkeypatch, change):
    interrupt(SWEEP, tmp_path, studied)
    if change == "version":
        monkeypatch.setattr(workbench, "__version__", "99")
    for kept in tmp_path.glob(".workbench/*/*/*.json") if change == "damage" else ():
        kept.write_text('{"row": {')
    workbench.run(
        SWEEP | ({"design": {"alpha": 0.01}} if change == "scenario" else {}), out=tmp_path
    )
    assert studied == [20, 40, 20, 40, 60, 80]


@pytest.mark.parametrize("stop", [signal.SIGKILL, signal.SIGINT])
def test_a_killed_command_resumes_to_the_uninterrupted_result(tmp_path, cli, stop):
    scenario = {
        "endpoint": OVARIAN,
        "simulation": {"seed": 1, "replicates": 4000},
        "sweep": {"design.n": "300(10)490"},
    }
    (tmp_path / "trial.json").write_text(json.dumps(scenario))
    command = ["run", "trial.json", "--out", "out", "--json"]
    with subprocess.Popen(
        [sys.executable, "-m", "workbench", *command],
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(
            signal.SIGINT, signal.SIG_DFL
        ),  # A background job ignores it.
    ) as process:
        while not list(tmp_path.glob("out/.workbench/*/*/1.json")):
            assert process.poll() is None
            time.sleep(0.005)
        process.send_signal(stop)
        assert "Traceback" not in process.communicate()[1]
    resumed = cli(*command)
    assert "Resuming" in resumed.err
    assert json.loads(resumed.out) == workbench.run(scenario).to_dict()
