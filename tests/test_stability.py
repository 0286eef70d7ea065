"""What users have stored, and the names that their programs use, keep working."""

import json
import os
import shutil
import subprocess
import sys

import pytest
from helpers import DATA, OVARIAN, ROOT, without

import workbench


def keys_of(value, path=""):
    inner = (
        value.items()
        if isinstance(value, dict)
        else enumerate(value)
        if isinstance(value, list)
        else ()
    )
    return {path}.union(
        *(keys_of(each, f"{path}.{key}") for key, each in inner if key != "warnings")
    )


@pytest.mark.parametrize("path", sorted(DATA.glob("format-1/*.json")), ids=lambda path: path.name)
def test_a_stored_result_opens_and_runs_again_with_all_its_keys(path):
    stored = json.loads(path.read_text())
    assert stored["scenario"]["name"] in str(workbench.Result(stored))
    assert keys_of(stored) <= keys_of(workbench.run(path).to_dict())


def test_the_exports():
    names = {"Analysis", "Design", "Result", "ScenarioError", "analyze", "boundaries", "capture"}
    assert all(hasattr(workbench, name) for name in names | {"design", "method", "plots", "run"})


def test_an_install_with_no_cache_compiles_and_on_any_processor_gives_the_same_digits(tmp_path):
    shutil.copytree(
        ROOT / "workbench", tmp_path / "workbench", ignore=shutil.ignore_patterns("__pycache__")
    )
    for package in list(tmp_path.rglob("__init__.py")):
        (package.parent / "__pycache__").touch()  # Unlike a permission, this stops root too.
    nowhere = dict.fromkeys(("HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"), os.devnull)
    plainest = {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": ""}
    scenario = {
        "design": {"n": 200, "looks": 2},
        "endpoint": OVARIAN,
        "simulation": {"seed": 1, "replicates": 500},
    }
    (tmp_path / "trial.json").write_text(json.dumps(scenario))
    command = [sys.executable, "-m", "workbench", "run", "trial.json", "--json"]
    environment = without(os.environ, "WORKBENCH_SAID_COMPILING") | nowhere | plainest
    ran = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert "Compiling" in ran.stderr
    assert json.loads(ran.stdout) == workbench.run(scenario).to_dict()


@pytest.mark.parametrize("sides", [1, 2])
def test_a_boundary_table_needs_no_compiler_and_has_the_compiled_digits(sides, monkeypatch):
    design = {"sides": sides, "looks": 3, "efficacy": "spend-pocock", "futility": "kim-demets(2)"}
    program = (
        "import json, sys, workbench; from workbench.core import compiled;"
        "compiled._SECONDS_TO_LOAD = 99;"
        f"found = workbench.run({{'design': {design}}}).to_dict();"
        "print(json.dumps([found, [each for each in sys.modules if each in"
        " ('numba', 'workbench.designs.arms', 'scipy.special')]]))"
    )
    found, loaded = json.loads(subprocess.check_output([sys.executable, "-c", program]))
    monkeypatch.setattr("workbench.core.compiled._seconds_interpreted", 99)
    assert (found, loaded) == (workbench.run({"design": design}).to_dict(), [])
