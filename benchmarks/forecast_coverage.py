"""How often a forecast's interval holds the true date. It writes the page that is named."""

import sys
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
from joblib import Parallel, delayed

import workbench

TRIALS, PATIENTS, EVENTS, ACCRUAL = 200, 600, 400, 24.0
LEAST, MOST = 0.85, 0.97

# Each turns a standard exponential into a time, in months.
TRUTHS: dict[str, Callable[[np.ndarray], np.ndarray]] = {
    "Exponential, median 12": lambda drawn: drawn * 12 / np.log(2),
    "Weibull, shape 1.4": lambda drawn: 16 * drawn ** (1 / 1.4),
    "Weibull, shape 0.8": lambda drawn: 18 * drawn ** (1 / 0.8),
    "Piecewise: 0.09, and 0.05 after 4": lambda drawn: np.interp(
        drawn, [0, 0.36, 50.36], [0, 4, 1004]
    ),
    "Piecewise: 0.03, and 0.08 after 5": lambda drawn: np.interp(
        drawn, [0, 0.15, 80.15], [0, 5, 1005]
    ),
}


def cured(drawn: np.ndarray) -> np.ndarray:
    """A quarter are cured, and the others have a median of 8."""
    left = np.maximum((np.exp(-drawn) - 0.25) / 0.75, 1e-300)
    return -np.log(left) * 8 / np.log(2)


def one_trial(truth: Callable[[np.ndarray], np.ndarray], share: float, seed: int) -> list[bool]:
    """Whether the interval holds the date, whether the date is later, and whether it warned."""
    rng = np.random.default_rng(seed)
    entry = rng.exponential(ACCRUAL / PATIENTS, PATIENTS).cumsum()
    end = entry + truth(rng.standard_exponential(PATIENTS))
    cutoff, true = np.sort(end)[[round(share * EVENTS) - 1, EVENTS - 1]]
    cut = pd.DataFrame({"entry": entry, "end": np.minimum(end, cutoff), "event": end <= cutoff})
    found = workbench.forecast(
        cut[entry <= cutoff], start="entry", end="end", event="event", events=EVENTS, n=PATIENTS
    ).to_dict()
    [target] = found["targets"]
    lower, upper = (target[key] or np.inf for key in ("lower", "upper"))
    warned = any("beyond the follow-up" in each for each in found["warnings"])
    return [lower <= true <= upper, true > upper, warned]


def main(page: Path) -> int:
    lines, failures = [], 0
    for name, truth in {**TRUTHS, "A quarter cured": cured}.items():
        for cut, share in (("1/3", 1 / 3), ("2/3", 2 / 3)):
            trials = Parallel(-1)(delayed(one_trial)(truth, share, seed) for seed in range(TRIALS))
            held, later, warned = np.mean(trials, axis=0)
            unwarned = np.mean([not (holds or warns) for holds, _, warns in trials])
            passes = LEAST <= held <= MOST if name in TRUTHS else unwarned <= 1 - LEAST
            failures += not passes
            shares = " | ".join(f"{each:.1%}" for each in (held, later, warned, unwarned))
            lines.append(f"| {name} | {cut} | {shares} | {'yes' if passes else '**no**'} |")
            print(lines[-1], flush=True)
    rows = "\n".join(lines)
    page.write_text(
        f"""\
# The coverage of forecasts

Made by `make verify`. Each row is {TRIALS} simulated trials of {PATIENTS} patients, who enter over
about {ACCRUAL:g} months. Each is cut at a share of its {EVENTS} events, and `workbench.forecast` is
asked for the date of the last, with its defaults. The 90% interval must hold that date in
{LEAST:.0%} to {MOST:.0%} of them. No model has a cured fraction; with one, at most {1 - LEAST:.0%}
may miss with no warning about the curve beyond the follow-up.

| Truth | Cut | Held | Came later | Warned | Missed, unwarned | Passes |
|---|---|---|---|---|---|---|
{rows}
""",
        encoding="utf-8",
    )
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
