"""A real Dask scheduler and two workers, all on loopback."""

import json
import socket
import subprocess
import sys
import time
from contextlib import contextmanager

import distributed
import pytest
from helpers import OVARIAN

import workbench

PLUGIN = """
import os, signal, sys
from pathlib import Path
import workbench
from scipy.stats import norm

@workbench.method("mortal")
def mortal(n, alpha, shift):
    return norm.cdf(shift * n**0.5 - norm.isf(alpha / 2))

@mortal.draw
def draw(rng, trials, n, shift):
    if "worker" in sys.argv and shift:
        try:
            Path({marker!r}).touch(exist_ok=False)
            os.kill(os.getpid(), signal.SIGKILL)
        except FileExistsError:
            pass
    return rng.normal(shift * n**0.5, 1, (trials, 1))
"""


@contextmanager
def started(folder):
    def start(*arguments):
        shared = [
            "--host",
            "127.0.0.1",
            "--no-dashboard",
            "--dashboard-address",
            "127.0.0.1:0",
            "--scheduler-file",
            "where.json",
        ]
        return subprocess.Popen(
            [sys.executable, "-m", "dask", *arguments, *shared],
            cwd=folder,
            stderr=subprocess.DEVNULL,
        )

    scheduler = start("scheduler", "--port", "0")
    workers = [start("worker", "--no-nanny", "--nthreads", "1") for _ in range(2)]
    try:
        while not (
            (folder / "where.json").exists() and (folder / "where.json").read_text().endswith("}")
        ):
            assert scheduler.poll() is None
            time.sleep(0.05)
        address = json.loads((folder / "where.json").read_text())["address"]
        wait = f"import distributed; distributed.Client({address!r}).wait_for_workers(2, 60)"
        subprocess.run([sys.executable, "-c", wait], check=True)
        yield address, workers, scheduler
    finally:
        for process in (*workers, scheduler):
            process.kill()
            process.wait()


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    with started(tmp_path_factory.mktemp("cluster")) as running:
        yield running


def test_a_cluster_gives_the_local_result(cluster):
    scenario = {
        "design": {"n": 600},
        "endpoint": OVARIAN,
        "simulation": {"seed": 1, "replicates": 12_000},
    }
    assert (
        workbench.run(scenario, scheduler=cluster[0]).to_dict() == workbench.run(scenario).to_dict()
    )


def test_the_rows_of_a_sweep_go_to_the_cluster(cluster, monkeypatch):
    monkeypatch.setattr("workbench.running.rows._SECONDS_TO_JUDGE", 0)
    monkeypatch.setattr("workbench.running.rows._SECONDS_WORTH_SPREADING", 0)
    scenario = {"endpoint": OVARIAN, "sweep": {"design.n": "300(10)600"}}
    expected = workbench.run(scenario, jobs=1).to_dict()
    here, study = [], workbench.running.rows.study
    monkeypatch.setattr(
        "workbench.running.rows.study", lambda *each: here.append(1) or study(*each)
    )
    assert workbench.run(scenario, scheduler=cluster[0]).to_dict() == expected
    assert len(here) == 2


def test_a_users_method_survives_the_death_of_a_worker(cluster, cli, tmp_path):
    address, workers, _ = cluster
    (tmp_path / "mine.py").write_text(PLUGIN.format(marker=str(tmp_path / "killed")))
    settings = ["endpoint={method: mortal, shift: 0.3}", "simulation={seed: 1, replicates: 400000}"]
    command = ["run", "--plugin", "mine.py", "--json", "--set", settings[0], "--set", settings[1]]
    there, here = cli(*command, "--scheduler", address), cli(*command)
    assert sorted(worker.poll() is None for worker in workers) == [False, True]
    assert (there.status, there.out) == (0, here.out)


@pytest.mark.parametrize("lost", ["scheduler", "workers"])
def test_a_lost_cluster_leaves_the_rest_to_this_machine(tmp_path, monkeypatch, capfd, lost):
    monkeypatch.setattr("workbench.simulation.cluster._WORKER_SECONDS", 1)
    scenario = {
        "endpoint": {"method": "two-means", "difference": 0.3},
        "simulation": {"seed": 1},
        "sweep": {"design.n": [50, 60, 70]},
    }
    with started(tmp_path) as (address, workers, scheduler):
        submit, submitted = distributed.Client.submit, []

        def fatal_submit(*arguments, **options):
            submitted.append(arguments)
            if len(submitted) == 10:
                for process in [scheduler] if lost == "scheduler" else workers:
                    process.kill()
            return submit(*arguments, **options)

        monkeypatch.setattr(distributed.Client, "submit", fatal_submit)
        found = workbench.run(scenario, scheduler=address).to_dict()
    assert found == workbench.run(scenario).to_dict()
    [warning] = capfd.readouterr().err.splitlines()
    assert "the cluster was lost" in warning


def test_an_unreachable_scheduler_is_refused():
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        with pytest.raises(workbench.ScenarioError, match="no Dask scheduler answers"):
            workbench.run({}, scheduler=f"tcp://127.0.0.1:{unheard.getsockname()[1]}")
