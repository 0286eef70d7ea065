"""The finished rows of a run, kept so that the same command can take it up again."""

import json
import marshal
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

import workbench
from workbench.contracts.registry import BUILT_IN, REGISTERED
from workbench.core.errors import Interruption, ScenarioError
from workbench.core.notices import notify
from workbench.core.plain import as_typed
from workbench.report.out.folder import Folder, digest
from workbench.scenario.whole import ScenarioFile

if TYPE_CHECKING:
    from workbench.simulation.simulator import SaveTrials


@dataclass(frozen=True)
class Checkpoint:
    """Rows lie in a folder named for the scenario, and inside it in one named for the code."""

    out: Folder
    place: Path
    seed: int
    rows: int

    @classmethod
    @contextmanager
    def opened(cls, out: Folder, file: ScenarioFile, seed: int) -> Iterator["Checkpoint"]:
        """The seed of an unfinished run takes the place of `seed`."""
        scenario = digest(json.dumps(as_typed(file.source.document)).encode())
        with out.claimed(f"run-{scenario[:24]}") as run:
            place = run / _code_fingerprint()
            with out.writing():
                try:
                    seed = int((run / "seed").read_text())
                except (FileNotFoundError, ValueError):
                    shutil.rmtree(run, ignore_errors=True)
                place.mkdir(parents=True, exist_ok=True)
                out.write(run / "seed", str(seed).encode())
            if done := sum(1 for _ in place.glob("*.json")):
                notify(f"Resuming: {done:,} of {file.sweep.size:,} rows are done.")
            elif any(run.glob("*/*.json")):
                notify("Starting again: the unfinished rows came from another version of the code.")
            try:
                yield cls(out, place, seed, file.sweep.size)
            except ScenarioError as error:
                if not (isinstance(error, Interruption) or any(run.glob("*/*.json"))):
                    _remove(out, run)
                raise
            _remove(out, run)

    def row(self, index: int) -> dict[str, Any] | None:
        """None if it is still to be run; or was damaged, or parted from its saved trials."""
        with suppress(OSError, ValueError, LookupError, TypeError):
            kept = json.loads((self.place / f"{index}.json").read_bytes())
            if kept["has_trials"] == self._trials(index).exists():
                return dict(kept["row"])
        return None

    def keep(self, index: int, row: dict[str, Any]) -> None:
        kept = {"row": row, "has_trials": self._trials(index).exists()}
        self.out.write(self.place / f"{index}.json", json.dumps(kept).encode())

    def trial_writer(self, index: int) -> "SaveTrials":
        from workbench.running.trials import TrialWriter

        return TrialWriter(self.out, self._trials(index))

    def trial_files(self) -> dict[str, Path]:
        """By the ending of their final names."""
        finished = (path for path in self.place.glob("*.csv") if path.with_suffix(".json").exists())
        ending = "-trials.csv" if self.rows == 1 else "-trials-{row}.csv"
        return {ending.format(row=path.stem): path for path in finished}

    def _trials(self, index: int) -> Path:
        return self.place / f"{index}.csv"


def _remove(out: Folder, run: Path) -> None:
    with out.writing():
        shutil.rmtree(run, ignore_errors=True)


def _code_fingerprint() -> str:
    """What a row depends on besides its scenario: this package, numpy, and users' methods."""
    sources = [path.read_bytes() for path in sorted(Path(workbench.__file__).parent.rglob("*.py"))]
    for name in sorted(set(REGISTERED) - set(BUILT_IN)):
        for function in REGISTERED[name].functions():
            code = getattr(function, "__code__", None)
            if code and Path(code.co_filename).is_file():
                sources.append(Path(code.co_filename).read_bytes())
            else:
                sources.append(marshal.dumps(code))
    versions = [workbench.__version__.encode(), np.__version__.encode()]
    return digest(b"\0".join(versions + sources))[:24]
