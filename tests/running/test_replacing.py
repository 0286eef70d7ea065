"""A rerun replaces all of its files, or none."""

import errno
import json
from pathlib import Path

import pytest
from helpers import seeded

import workbench


def scenario(n, **simulation):
    endpoint = {"method": "two-means", "difference": 0.3}
    return {"design": {"n": n}, "endpoint": endpoint, "simulation": seeded(200, **simulation)}


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


def fail_moves(patch, when, error):
    replace = Path.replace

    def failing(source, target):
        if when(source, target):
            raise error
        return replace(source, target)

    patch.setattr(Path, "replace", failing)


@pytest.fixture(autouse=True)
def _no_plots(monkeypatch):
    monkeypatch.setattr("workbench.result.gallery.of_result", lambda result: [])


@pytest.mark.parametrize(
    ("held", "saves"),
    [("result.docx", True), ("result-trials.csv", True), ("result-trials.csv", False)],
)
def test_a_file_that_is_held_open_leaves_all_as_they_were(
    tmp_path, monkeypatch, capsys, held, saves
):
    workbench.run(scenario(50, save=True), out=tmp_path)
    before, changed = contents(tmp_path), scenario(60, save=saves)
    with monkeypatch.context() as patch:
        error = PermissionError(errno.EACCES, "In use by another process")
        fail_moves(patch, lambda *paths: tmp_path / held in paths, error)
        with pytest.raises(workbench.ScenarioError, match=f"{held}: .*no file was changed; close"):
            workbench.run(changed, out=tmp_path)
    assert contents(tmp_path) == before

    result = workbench.run(changed, out=tmp_path).to_dict()
    assert "1 of 1 rows are done" in capsys.readouterr().err
    after = contents(tmp_path)
    assert json.loads(after["result.json"]) == result
    assert after.keys() == before.keys() - ({"result-trials.csv"} if not saves else set())
    assert all(after[name] != before[name] for name in after)


def test_ctrl_c_before_the_last_file_puts_the_others_back(tmp_path, monkeypatch):
    workbench.run(scenario(50), out=tmp_path)
    before = contents(tmp_path)
    fail_moves(monkeypatch, lambda _, target: target.name == "result-trials.csv", KeyboardInterrupt)
    with pytest.raises(KeyboardInterrupt):
        workbench.run(scenario(60, save=True), out=tmp_path)
    assert contents(tmp_path) == before
