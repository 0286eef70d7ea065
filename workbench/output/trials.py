"""One line per simulated trial, written block by block."""

from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd

from workbench.output.folder import Folder
from workbench.simulation.blocks import TrialColumns


class TrialWriter:
    def __init__(self, out: Folder, path: Path) -> None:
        self._out, self._path = out, path
        self._written: Counter[str] = Counter()
        with out.failing_plainly():
            path.unlink(missing_ok=True)

    def __call__(self, hypothesis: str, tests: list[str], columns: TrialColumns) -> None:
        trials = len(columns["look"])
        frame = {
            "hypothesis": hypothesis,
            "trial": self._written[hypothesis] + np.arange(1, trials + 1),
        }
        frame |= {
            key: columns[key].astype(np.int64) for key in ("look", "n", "events") if key in columns
        }
        if "duration" in columns:
            frame["duration"] = columns["duration"]
        if "log_hazard_ratio" in columns:
            frame["hazard_ratio"] = np.exp(columns["log_hazard_ratio"])
        for test, z, rejects in zip(tests, columns["z"], columns["reject"], strict=True):
            frame |= {f"{test}.z": z, f"{test}.reject": rejects.astype(np.int8)}
        with self._out.failing_plainly():
            pd.DataFrame(frame).to_csv(self._path, mode="a", header=not self._written, index=False)
        self._written[hypothesis] += trials
