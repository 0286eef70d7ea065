"""What users have stored, and the names that their programs use, keep working."""

import json
import os
import shutil
import subprocess
import sys

import pytest
from helpers import DATA, ROOT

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


def test_an_install_that_cannot_hold_a_cache_compiles_and_says_so(tmp_path):
    shutil.copytree(
        ROOT / "workbench", tmp_path / "workbench", ignore=shutil.ignore_patterns("__pycache__")
    )
    for package in list(tmp_path.rglob("__init__.py")):
        (package.parent / "__pycache__").touch()  # Unlike a permission, this stops root too.
    nowhere = dict.fromkeys(("HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"), os.devnull)
    command = [sys.executable, "-m", "workbench", "run", "--set", "design.efficacy=pocock"]
    ran = subprocess.run(
        command, cwd=tmp_path, env=os.environ | nowhere, capture_output=True, text=True
    )
    assert "Compiling" in ran.stderr
    assert "2.1783" in ran.stdout  # Stata's gsdesign oneproportion
