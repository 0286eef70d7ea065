"""Hold the second opinion and the repair against long simulations with other seeds.

Usage: truth_grid.py PAGE [DESIGNS [SEED]]. It writes the page, and fails if a standard is missed.
"""

import math
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from grid_designs import Keys, designs
from joblib import Parallel, delayed

import workbench

DESIGNS, SEED, REPAIRS, TRIALS = 384, 1, 36, 30_000
MARGIN = 3  # standard errors


class Figure(NamedTuple):
    name: str
    excess: float  # beyond its limit, by the long simulation
    se: float  # with that of the second opinion


class Judged(NamedTuple):
    scenario: Keys
    is_hard: bool
    kind: str
    by: str
    is_warned: bool
    figures: list[Figure]

    @property
    def is_sound(self) -> bool:
        return all(each.excess <= 0 for each in self.figures)

    @property
    def is_missed(self) -> bool:
        return not self.is_warned and any(each.excess > MARGIN * each.se for each in self.figures)


def row_of(scenario: Keys, **simulation: Any) -> Keys:
    asked = {**scenario, "simulation": simulation} if simulation else scenario
    [row] = workbench.run(asked, jobs=1).to_dict()["rows"]
    return dict(row)


def simulated(scenario: Keys, seed: int) -> Keys:
    plain = {**scenario, "design": {**scenario["design"], "second_opinion": False}}
    tilts = "clusters" not in scenario
    return row_of(plain, seed=seed, replicates=TRIALS, importance_sampling=tilts)


def compared(row: Keys, run: Keys) -> Iterator[tuple[Keys, Keys, Keys]]:
    """Each part that has a power, with its simulated figures under each hypothesis."""
    h0, h1 = run["simulated"]["h0"], run["simulated"]["h1"]
    if "hypotheses" not in row:
        yield row, h0, h1
    for name, part in row.get("hypotheses", {}).items():
        null, alternative = ({"reject": each["hypotheses"][name]["alone"]} for each in (h0, h1))
        yield part, null, alternative


def figures(part: Keys, h0: Keys, h1: Keys) -> Iterator[Figure]:
    printed, trials = part["analytic"], part["real"].get("replicates")
    widened = math.sqrt(1 + TRIALS / trials) if trials else 1.0
    tails = [each for each in ("reject_benefit", "reject_harm") if each in h0] or ["reject"]
    for tail in tails:
        limit = 1.2 * printed["alpha"] / len(tails)
        yield Figure(tail, h0[tail]["estimate"] - limit, widened * h0[tail]["se"])
    powers = {"power": (printed["power"], h1["reject"])}
    for name, arm in printed.get("arms", {}).items():
        powers[name] = arm["power"], h1["arms"][name]["reject"]
    gap = 0.01 if "power_distant" in printed else 0.02
    for name, (power, found) in powers.items():
        yield Figure(name, abs(found["estimate"] - power) - gap, widened * found["se"])


def kind_of(row: Keys) -> str:
    return str(row["method"]["design"]) + " in clusters" * ("clusters" in row["analytic"])


def judged(scenario: Keys, is_hard: bool) -> Judged:
    row = row_of(scenario)
    parts = list(compared(row, simulated(scenario, seed=1)))
    return Judged(
        scenario,
        is_hard,
        kind_of(row),
        parts[0][0]["real"]["by"],
        any("real" in each.split() for each in row["warnings"]),
        [each for part in parts for each in figures(*part)],
    )


def repair_line(scenario: Keys) -> tuple[str, bool]:
    """The repaired scenario, run afresh, is held to the alpha and the power asked for."""
    design, row = scenario["design"], row_of(scenario, seed=2, repair=True)
    repair = row["repair"]
    run = simulated(repair["scenario"], seed=3)
    h0, (_, _, h1) = run["simulated"]["h0"], next(compared(run, run))
    errors = [
        (h0[key], design["alpha"] / 2) for key in ("reject_benefit", "reject_harm") if key in h0
    ]
    errors += [
        (each["reject"], design["alpha"])
        for each in (h0, *run["simulated"].get("only_null", {}).values())
    ]
    power, before = h1["reject"], repair["before"]
    # The search has an error of its own, about as large as this run's.
    holds = all(found["estimate"] - 1.5 * MARGIN * found["se"] <= limit for found, limit in errors)
    holds &= power["estimate"] + 1.5 * MARGIN * power["se"] >= design["power"]
    cells = [
        f"{scenario['endpoint']['method']}, {kind_of(run)}",
        f"{design['alpha']:g}, {design['power']:g}",
        f"{before['n']:g}: {before['alpha']:.4f}, {before['power']:.3f}",
        f"{repair['n']:g}: {h0['reject']['estimate']:.4f}, {power['estimate']:.3f}",
        row["verdict"],
        "holds" if holds else "FAILS",
    ]
    return f"| {' | '.join(cells)} |", holds and row["verdict"] == "agrees"


def page(found: list[Judged], repairs: list[tuple[str, bool]], seed: int) -> tuple[str, bool]:
    missed, sound = (
        [each for each in found if each.is_missed],
        [each for each in found if each.is_sound],
    )
    alarms = [each for each in sound if each.is_warned]
    unsound = [each for each in found if not each.is_sound]

    def tally(values: Iterator[str]) -> str:
        return ", ".join(f"{name} {count}" for name, count in Counter(values).most_common())

    warned, misses = (
        sum(each.is_warned for each in unsound),
        "".join(f"- Missed: `{each}`\n" for each in missed),
    )
    text = f"""\
# The second opinion and the repair, on a grid

`make verify` draws {len(found)} designs (seed {seed}), half of them hard, and runs each with no
simulation. It then simulates each with {TRIALS:,} other trials under each hypothesis. A design is
sound if those put its power within 0.02 of the printed one (0.01 for the log-rank test), and the
error of each tail at no more than 1.2 times its share.

- Kinds: {tally(each.kind for each in found)}.
- The second opinion was by: {tally(each.by for each in found)}.
- Unsound designs: {len(unsound)}, of which {warned} were warned of.
- Unwarned, and beyond a limit by over {MARGIN} standard errors: **{len(missed)}** (none may be).
- Sound designs that were warned of: **{len(alarms)}** of {len(sound)} (at most 1 in 20).
{misses}
## Repairs

Each repaired scenario is run afresh with another seed. It holds if no tail, and no hypothesis as
the only true null, has more than its alpha, and the power is that asked for, each to within
{MARGIN} standard errors of the search and that run together.

| Design | Alpha, power asked for | Formula's n: alpha, power | Repaired | Verdict | Afresh |
|---|---|---|---|---|---|"""
    lines = [text, *(line for line, _ in repairs)]
    passes = not missed and 20 * len(alarms) <= len(sound) and all(holds for _, holds in repairs)
    return "\n".join(lines) + "\n", passes


def main(path: str, count: int = DESIGNS, seed: int = SEED) -> int:
    with Parallel(n_jobs=-1) as parallel:
        found = parallel(delayed(judged)(*each) for each in designs(count, seed))
        hard = [each.scenario for each in found if each.is_hard and each.is_warned]
        repairs = parallel(delayed(repair_line)(each) for each in hard[:REPAIRS])
    text, passes = page(found, repairs, seed)
    Path(path).write_text(text, encoding="utf-8")
    return 0 if passes else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], *map(int, sys.argv[2:])))
