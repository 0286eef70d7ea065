"""Makes wedges.csv: three simulated stepped wedges, patient by patient."""

from pathlib import Path

import numpy as np

rng, lines = np.random.default_rng(24), ["trial,sequence,cluster,period,treated,y"]
for trial in ("equal", "gaps", "unequal"):
    for cluster in range(9):
        sequence, lasting = cluster // 3, rng.normal(0, 0.8)
        size = rng.integers(2, 9) if trial == "unequal" else 4
        for period in range(4):
            if trial != "gaps" or period != (sequence + 2) % 4:
                treated = int(period > sequence)
                values = rng.normal(lasting + rng.normal(0, 0.7) + period / 5 + treated, 1, size)
                lines += [
                    f"{trial},{sequence},{cluster},{period},{treated},{y:.2f}" for y in values
                ]
Path(__file__).with_suffix(".csv").write_text("\n".join(lines) + "\n")
