import sys
from types import SimpleNamespace

import matplotlib
import pytest
from hypothesis import HealthCheck, settings

from workbench.cli import main
from workbench.contracts.registry import BUILT_IN, REGISTERED

matplotlib.use("agg")
settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _forget_user_methods():
    yield
    for name in set(REGISTERED) - set(BUILT_IN):
        del REGISTERED[name]


@pytest.fixture
def cli(monkeypatch, capsys, tmp_path):
    """Runs the command in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["workbench", *map(str, arguments)])
        with pytest.raises(SystemExit) as ended:
            main()
        out, err = capsys.readouterr()
        return SimpleNamespace(status=ended.value.code, out=out, err=err)

    return run
