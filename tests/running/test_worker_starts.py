"""Workers that may not start, and Ctrl-C while they do."""

import os
import signal
import subprocess
import sys
from contextlib import contextmanager

import pytest

from workbench.simulation import workers
from workbench.simulation.processes import starting_workers

AT_ONCE = """
import workbench, workbench.running.rows
from workbench.simulation.workers import Workers

workbench.running.rows._SECONDS_TO_JUDGE = workbench.running.rows._SECONDS_WORTH_SPREADING = 0
Workers._seconds_lost_on_threads = 99
SCENARIOS = {
    "sweep": {"sweep": {"design.looks": [1, 2, 3], "design.power": [0.6, 0.7, 0.8, 0.9]}},
    "simulation": {
        "design": {"n": 200},
        "endpoint": {
            "method": "survival",
            "control_median": 9,
            "hazard_ratio": 0.7,
            "accrual_duration": 5,
            "duration": 20,
        },
        "simulation": {"seed": 1, "replicates": 30000},
    },
}
"""
IN_A_POOL = """
import multiprocessing, sys

def run(jobs):
    return workbench.run(SCENARIOS[sys.argv[1]], jobs=jobs).to_dict()

if __name__ == "__main__":
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        one, two = pool.map(run, [1, 2])
        pool.close()
        pool.join()
    assert one == two
"""
COMMAND = """
import json, pathlib, sys
from workbench.cli import main

pathlib.Path("trial.json").write_text(json.dumps(SCENARIOS[sys.argv[1]]))
sys.argv[1:] = ["run", "trial.json", "--jobs=2"]
main()
"""
# A worker presses Ctrl-C for the test's own process group, while it is still importing.
PRESSING = """
import os, signal, sys

if "LokyProcess-1" in sys.orig_argv:
    signal.raise_signal(signal.SIGINT)  # First, or its parent might kill it before it complains.
    os.killpg(0, signal.SIGINT)
"""


def ran(folder, script, scenario):
    (folder / "script.py").write_text(AT_ONCE + script)
    path = os.pathsep.join([str(folder), *sys.path])
    return subprocess.run(
        [sys.executable, "script.py", scenario],
        cwd=folder,
        env=os.environ | {"PYTHONPATH": path},
        capture_output=True,
        text=True,
        start_new_session=True,
    )


@pytest.mark.parametrize("scenario", ["sweep", "simulation"])
def test_a_long_run_works_inside_a_users_pool(tmp_path, scenario):
    ended = ran(tmp_path, IN_A_POOL, scenario)
    assert (ended.returncode, ended.stderr) == (0, "")


@pytest.mark.skipif(os.name != "posix", reason="needs process groups")
@pytest.mark.parametrize("scenario", ["sweep", "simulation"])
def test_ctrl_c_while_workers_start_ends_quietly(tmp_path, scenario):
    (tmp_path / "sitecustomize.py").write_text(PRESSING)
    ended = ran(tmp_path, COMMAND, scenario)
    assert (ended.returncode, ended.stderr.strip()) == (130, "")


def test_ctrl_c_during_the_start_itself_leaves_no_warning(monkeypatch):
    @contextmanager
    def pressed():
        with starting_workers():
            yield
            signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(workers, "starting_workers", pressed)
    monkeypatch.setattr(workers.Workers, "_seconds_lost_on_threads", 99)
    with pytest.raises(KeyboardInterrupt):
        list(workers.Workers(2).map([os.getpid] * 9, is_portable=True))


def test_ctrl_c_waits_for_a_start_and_is_not_lost():
    steps = []
    with pytest.raises(KeyboardInterrupt), starting_workers():
        signal.raise_signal(signal.SIGINT)
        steps.append("started")
    assert steps == ["started"]
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
