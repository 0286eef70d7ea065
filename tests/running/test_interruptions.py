"""Runs that meet each other, a full disk, a killed worker or a damaged cache lose nothing."""

import errno
import json
import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from threading import Barrier

import pandas as pd
import pytest
from helpers import DATA

import workbench
from workbench.running.checkpoint import Checkpoint
from workbench.simulation.workers import Workers

SAVING = {
    "design": {"n": 50},
    "endpoint": {"method": "two-means", "difference": 0.3},
    "simulation": {"replicates": 60_000, "save": True},
}


@pytest.mark.parametrize("other", [SAVING, SAVING | {"design": {"n": 60}}], ids=["same", "changed"])
def test_two_runs_into_one_folder_keep_both_results_and_their_trials(tmp_path, monkeypatch, other):
    together, opened = Barrier(2), Checkpoint.opened

    def opened_together(*arguments):
        together.wait()
        return opened(*arguments)

    monkeypatch.setattr(Checkpoint, "opened", opened_together)
    monkeypatch.setattr("workbench.result.gallery.of_result", lambda result: [])
    with ThreadPoolExecutor(2) as pool:
        results = [
            each.to_dict()
            for each in pool.map(partial(workbench.run, out=tmp_path), [SAVING, other])
        ]
    for stem in ("result", "result-2"):
        written = json.loads((tmp_path / f"{stem}.json").read_text())
        results.remove(written)
        rates = pd.read_csv(tmp_path / f"{stem}-trials.csv").groupby("hypothesis")[
            "two_means.reject"
        ]
        assert rates.size().tolist() == [60_000] * 2
        assert rates.mean()["h1"] == written["rows"][0]["simulated"]["h1"]["reject"]["estimate"]


def test_a_second_endpoint_of_one_file_gets_a_report_of_its_own(cli, tmp_path):
    trial = pd.read_csv(DATA / "files" / "trial.csv.gz")
    pd.concat([trial.assign(end="OS"), trial[:20].assign(end="PFS")]).to_csv("a.csv.gz")
    command = ["analyze", "a.csv.gz", "--time=time", "--event=event", "--arm=arm", "--out=out"]
    for options in (["--where=end=OS"], ["--where=end=PFS"], ["--where=end=OS"]):
        assert cli(*command, *options).status == 0
    written = {path.stem: json.loads(path.read_text()) for path in tmp_path.glob("out/*.json")}
    assert {stem: each["n"] for stem, each in written.items()} == {
        "a-analysis": 30,
        "a-analysis-2": 20,
    }


def test_another_analysis_of_one_endpoint_gets_a_report_of_its_own(cli, tmp_path, monkeypatch):
    monkeypatch.setattr("workbench.trial_data.report.pictures_of", lambda analysis: [])
    data = str(DATA / "files" / "trial.csv.gz")
    command = ["analyze", data, "--time=time", "--event=event", "--arm=arm", "--out=out"]
    others = ["--tau=1", "--tau=2", "--milestone=1", "--level=0.9", "--sides=1", "--control=Drug"]
    reruns = ["--tau=1.0", "--control=placebo", "--level=0.95"]
    for option in ["--json", *others, *reruns]:
        assert cli(*command, option).status == 0
    written = {path.stem: json.loads(path.read_text()) for path in tmp_path.glob("out/*.json")}
    assert len(written) == 1 + len(others)
    assert "tau" not in written["trial-analysis"]["options"]
    assert [written[f"trial-analysis-{each}"]["rmst"]["tau"] for each in (2, 3)] == [1, 2]


def test_the_drafts_of_a_killed_run_are_cleared_and_a_users_are_not(tmp_path):
    (tmp_path / ".workbench" / "run-other").mkdir(parents=True)
    for name in (
        ".0123456789abcdef.tmp",
        ".workbench/run-other/.0123456789abcdef.tmp",
        ".mine.tmp",
    ):
        (tmp_path / name).touch()
    workbench.run({}, out=tmp_path)
    assert [path.name for path in tmp_path.rglob(".*.tmp")] == [".mine.tmp"]


def test_a_full_disk_stops_a_sweep_which_then_resumes(tmp_path, monkeypatch, capsys):
    sweep, write = {"sweep": {"design.looks": [1, 2, 3, 4]}}, Path.write_bytes

    def filling(path, content):
        write(path, content)
        if len(list(path.parent.glob("*.json"))) == 2:
            raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(Path, "write_bytes", filling)
        with pytest.raises(workbench.ScenarioError, match=r"No space left.*same command resumes"):
            workbench.run(sweep, out=tmp_path)
    assert not list(tmp_path.rglob("*.tmp"))
    assert workbench.run(sweep, out=tmp_path).to_dict() == workbench.run(sweep).to_dict()
    assert "2 of 4 rows are done" in capsys.readouterr().err


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
@pytest.mark.parametrize("arguments", [["run", "--set=design.n=9", "--json"], ["new"], ["schema"]])
def test_a_full_disk_under_the_output_gets_one_line(arguments):
    with Path("/dev/full").open("w") as full:
        command = [sys.executable, "-m", "workbench", *arguments]
        ran = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    assert (ran.returncode, ran.stderr) == (
        2,
        "error: the output cannot be written: No space left on device\n",
    )


def test_a_killed_worker_is_replaced_but_not_for_ever(tmp_path, monkeypatch, capsys):
    def square(number, deaths):
        if number == 5 and len(list(tmp_path.iterdir())) < deaths:
            (tmp_path / str(os.getpid())).touch()
            os.kill(os.getpid(), signal.SIGKILL)
        return number**2

    def squares(deaths):
        return list(Workers(2).map((partial(square, each, deaths) for each in range(9)), True))

    monkeypatch.setattr(Workers, "_seconds_lost_on_threads", 99)
    assert squares(deaths=1) == [each**2 for each in range(9)]
    assert "a worker was killed" in capsys.readouterr().err
    with pytest.raises(workbench.ScenarioError, match="killed again and again"):
        squares(deaths=99)


KERNEL = """
from workbench.core.compiled import dispatcher, kernel

@kernel
def answer(x):
    return {}

print(answer(6), sum(dispatcher(answer).stats.cache_hits.values()))
"""


def test_a_damaged_or_full_cache_only_costs_compiling(tmp_path):
    def run(before=""):
        command = [sys.executable, "-B", "-c", f"{before}import mine"]
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        ran = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
        assert ran.stderr == ""
        return ran.stdout.split()

    (tmp_path / "mine.py").write_text(KERNEL.format("7 * x"))
    assert run() == ["42", "0"]
    [index], [code] = tmp_path.rglob("*.nbi"), tmp_path.rglob("*.nbc")
    whole = code.read_bytes()
    for path, damaged in (
        (index, b""),
        (code, whole[:99]),
        (code, whole[:900] + bytes(900) + whole[1800:]),
    ):
        path.write_bytes(damaged)
        assert run() == ["42", "0"]
    assert run() == ["42", "1"]
    # There is room for the new index, but not for the new code: the old code must not be run.
    (tmp_path / "mine.py").write_text(KERNEL.format("70 * x"))
    assert run("import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (3000, 3000)); ") == [
        "420",
        "0",
    ]
    assert run() == ["420", "0"]


def test_without_numba_s_private_names_its_own_cache_serves(tmp_path):
    (tmp_path / "mine.py").write_text(KERNEL.format("7 * x"))
    renamed = (
        "from numba.core import caching; old = caching.Cache._load_overload; "
        "del caching.Cache._load_overload; caching.Cache.load_overload = "
        "lambda self, signature, context: context.refresh() or old(self, signature, context); "
    )
    for hits in "01":
        command = [sys.executable, "-B", "-c", f"{renamed}import mine"]
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        ran = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
        assert (ran.stdout.split(), ran.stderr) == (["42", hits], "")
