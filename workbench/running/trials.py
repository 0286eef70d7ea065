"""One line per simulated trial, written block by block."""

from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd

from workbench.report.out.folder import Folder
from workbench.simulation.experiment import Columns


class TrialWriter:
    def __init__(self, out: Folder, path: Path) -> None:
        self._out, self._path = out, path
        self._written: Counter[str] = Counter()
        with out.failing_plainly():
            path.unlink(missing_ok=True)

    def __call__(self, hypothesis: str, columns: Columns) -> None:
        trials = len(next(iter(columns.values())))
        numbers = self._written[hypothesis] + np.arange(1, trials + 1)
        frame = {"hypothesis": hypothesis, "trial": numbers, **columns}
        with self._out.failing_plainly():
            pd.DataFrame(frame).to_csv(self._path, mode="a", header=not self._written, index=False)
        self._written[hypothesis] += trials
