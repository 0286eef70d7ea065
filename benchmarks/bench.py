"""Measure the workbench beside rpact, and write the page named on the command line."""

import json
import os
import platform
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from importlib.metadata import version
from multiprocessing import get_context
from pathlib import Path

import browsing
import workloads
from workloads import Scenario

import workbench

_REPLICATES = 100_000
_ROUNDS = 5
_COMMAND = [sys.executable, "-m", "workbench"]
# A child starts with its parent's peak memory, so a small process stands between.
_PEAK_MEMORY = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, capture_output=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""

Line = Sequence[str]


def best(*works: Callable[[], object], rounds: int = _ROUNDS) -> list[float]:
    """Each work's shortest time. They take turns, so that a busy spell hits them all alike."""

    def seconds(work: Callable[[], object]) -> float:
        started = time.perf_counter()
        work()
        return time.perf_counter() - started

    by_round = [[seconds(work) for work in works] for _ in range(rounds)]
    return [min(times) for times in zip(*by_round, strict=True)]


def running(scenario: Scenario, jobs: int = 1) -> Callable[[], object]:
    return partial(workbench.run, scenario, jobs=jobs)


def command(*arguments: str, **environment: str) -> Callable[[], object]:
    return partial(
        subprocess.run,
        [*_COMMAND, *arguments],
        check=True,
        capture_output=True,
        env=os.environ | environment,
    )


def megabytes(*arguments: str) -> float:
    peak = subprocess.check_output([sys.executable, "-c", _PEAK_MEMORY, *_COMMAND, *arguments])
    return int(peak) / (1e6 if sys.platform == "darwin" else 1e3)


def as_arguments(scenario: Scenario) -> list[str]:
    settings = [f"--set={key}={json.dumps(value)}" for key, value in scenario.items()]
    return ["run", "--jobs=1", *settings]


def rpact_times() -> tuple[str, list[float]] | None:
    script = Path(__file__).with_name("rpact.R")
    ran = shutil.which("Rscript") and subprocess.run(
        ["Rscript", script], capture_output=True, text=True
    )
    if not ran or ran.returncode:
        print("rpact is absent (Debian: r-cran-rpact), so it is skipped.", file=sys.stderr)
        return None
    release, one, *others = ran.stdout.split()
    return release, [float(each) for each in (one, one, *others)]


def beside_rpact() -> Iterator[Line]:
    trials = {
        "One look at year 10, log-rank": workloads.one_look(_REPLICATES),
        "The same, combined test and log-rank": workloads.one_look(_REPLICATES, "combined logrank"),
        "Three looks at 170, 340 and 510 events": workloads.three_looks(_REPLICATES),
    }
    designs = {
        "Five-look bounds, with the information ratio": workloads.BOUNDS,
        "The size of the sequential template": workloads.sizing(),
    }
    ours = [each / (2 * _REPLICATES) for each in best(*map(running, trials.values()))]
    ours += best(*map(running, designs.values()), rounds=500)
    release, theirs = rpact_times() or ("(absent)", [])
    yield "Work", "Workbench", f"rpact {release}", "Ratio", "Target"
    targets = zip([*trials, *designs], (55, 35, 35, 180, 25), strict=True)
    for index, (name, target) in enumerate(targets):
        beside = [shown(theirs[index]), f"{theirs[index] / ours[index]:.0f} ×"] if theirs else "––"
        yield name, shown(ours[index]), *beside, f"{target} ×"


def verdicts() -> Iterator[Line]:
    yield "Alpha", "Default run", "Verdict", "`auto`", "Verdict", "Ratio", "Variance cut"
    for alpha in (0.025, 0.005, 0.001, 0.0005):
        both = workloads.two_looks(alpha), workloads.two_looks(alpha, replicates="auto")
        default, auto = (workbench.run(each).to_dict()["rows"][0] for each in both)
        times = best(*(running(each, jobs=2) for each in both), rounds=3)
        error, trials = auto["simulated"]["h0"]["reject"], auto["simulated"]["importance_sampled"]
        cut = error["estimate"] * (1 - error["estimate"]) / trials / error["se"] ** 2
        yield (
            f"{alpha:g}",
            *(shown(times[0]), default["verdict"]),
            *(shown(times[1]), auto["verdict"]),
            f"{times[1] / times[0]:.2f}",
            f"{cut:.0f} ×",
        )


def sweeps() -> Iterator[Line]:
    yield "Sweep", "One core", "Two cores", "Ratio", "Target"
    for name, scenario in workloads.SWEEPS.items():
        one, two = best(running(scenario), running(scenario, jobs=2), rounds=2)
        yield name, shown(one), shown(two), f"{one / two:.2f} ×", "1.5 ×"


def as_run() -> Iterator[Line]:
    strata = {name: {"share": 1} for name in "abcd"}
    trials = {
        "Nothing more": {},
        "Four strata": {"strata": strata},
        "Crossover of 30% by year 2": {"crossover": {2: 0.3}},
    }
    times = best(*(running(workloads.with_keys(_REPLICATES, **keys)) for keys in trials.values()))
    yield "The one-look trial, with", "Per trial", "Ratio", "Target"
    for (name, keys), time_taken in zip(trials.items(), times, strict=True):
        ratio = f"{time_taken / times[0]:.2f} ×"
        yield name, shown(time_taken / (2 * _REPLICATES)), ratio, "2.5 ×" if keys else "–"


def other_endpoints() -> Iterator[Line]:
    yield "Work", "Measured", "Target"
    for name, scenario in workloads.EXACT_DESIGNS.items():
        size = workbench.run(scenario).to_dict()["rows"][0]["exact"]["looks"]["n"][-1]
        yield f"{name}: the exact size, {size}", shown(*best(running(scenario))), "1 s"
    for name, scenario in workloads.THOUSAND_PATIENTS.items():
        seconds = best(running(scenario, jobs=2), rounds=3)
        yield f"{name}: a default simulation of 1,000 patients", shown(*seconds), "10 s"


def several_arms() -> Iterator[Line]:
    yield "Arms", "Looks", "Measured", "Target"
    for arms, looks, target in (
        (4, 3, "0.5 s"),
        (4, 5, "2 s"),
        (10, 5, "–"),
        (4, 10, "–"),
        (10, 10, "5 s"),
    ):
        seconds = best(running(workloads.several_arms(arms, looks)), rounds=3 if looks < 10 else 1)
        yield str(arms), str(looks), shown(*seconds), target


def searches() -> Iterator[Line]:
    yield "Search", "Measured", "Target"
    for looks, target in ((3, "0.3 s"), (5, "1 s"), (10, "–")):
        seconds = best(running(workloads.optimal(looks)), rounds=3)
        yield f"An optimal design with {looks} looks", shown(*seconds), target
    yield "Simon's design of 239 patients", shown(*best(running(workloads.SIMON))), "0.2 s"


def opinions() -> Iterator[Line]:
    yield "Work", "Measured", "Target"
    for name, (scenario, target) in workloads.OPINIONS.items():
        both = scenario, workloads.without_opinion(scenario)
        with_it, without = best(*(command(*as_arguments(each)) for each in both), rounds=3)
        yield f"The second opinion on {name} adds", shown(max(with_it - without, 0)), target
    for name, scenario in workloads.ORDINARY_SWEEPS.items():
        with_it, without = best(
            running(scenario), running(workloads.without_opinion(scenario)), rounds=3
        )
        yield f"To a sweep of 1,000 {name} it adds", f"{with_it / without - 1:.0%}", "20%"
    [seconds] = best(running(workloads.REPAIR, jobs=2), rounds=2)
    size = workbench.run(workloads.REPAIR).to_dict()["rows"][0]["repair"]["n"]
    yield (
        f"Repairing a sequential survival trial of {size} patients, on two cores",
        shown(seconds),
        "10 s",
    )


def clusters() -> Iterator[Line]:
    yield "Work", "Measured", "Target"
    for name, scenario in workloads.CLUSTER_FORMULAS.items():
        yield f"The count of {name}, by formula", shown(*best(running(scenario))), "20 ms"
    for name, (scenario, target) in workloads.CLUSTER_TRIALS.items():
        [seconds] = best(running(scenario), rounds=3)
        yield (
            f"A simulated {name}",
            shown(seconds / 2 / scenario["simulation"]["replicates"]),
            target,
        )
    [seconds] = best(workloads.general_fit(), rounds=3)
    yield "One fit of such a wedge by statsmodels' `MixedLM`", shown(seconds), "–"


def measurements() -> Iterator[Line]:
    yield "Work", "Measured", "Target"
    for name, scenario in workloads.MEASUREMENTS.items():
        yield f"The size of {name}", shown(*best(running(scenario))), "50 ms"
    yield "Fisher's size, of about 2,000", shown(*best(running(workloads.FISHER), rounds=3)), "1 s"
    [seconds] = best(running(workloads.SIMULATED_VISITS, jobs=2), rounds=2)
    yield (
        "A default simulation of 400 patients at five visits, on two cores",
        shown(seconds),
        "10 s",
    )


def uncertainty() -> Iterator[Line]:
    yield "Work", "Measured", "Target"
    both = running(workloads.uncertain(power=0.9)), running(workloads.uncertain(assurance=0.7))
    assurance, size = best(*both, rounds=3)
    yield "The assurance of the sequential template, with two keys", shown(assurance), "0.3 s"
    yield "Its size for an assurance", shown(size), "2 s"
    default = workloads.sizing() | {"simulation": {"seed": 1}}
    others = {f"{each}": {"hazard_ratio": each} for each in (0.65, 0.7, 0.8, 0.85, 0.9)}
    plain, more = best(running(default, 2), running(default | {"what_if": others}, 2), rounds=2)
    yield "Five more truths, against the default simulation", f"{more / plain:.2f} ×", "4.5 ×"


def forecasts(folder: Path) -> Iterator[Line]:
    yield "Work", "Measured", "Target"
    small, large = best(
        *(command(*workloads.forecast(folder, each)) for each in (1000, 10_000)), rounds=3
    )
    yield "`workbench forecast`, for 1,000 patients", shown(small), "2 s"
    yield "Ten times as many", f"{large / small:.1f} ×", "12 ×"


def tenfold(folder: Path) -> Iterator[Line]:
    yield "Ten times the", "From", "Time", "Ratio", "Peak memory, MB"
    for name, least, scenario in (
        ("Replicates", 100_000, workloads.one_look),
        ("Sweep cells", 20, workloads.sweep),
        ("Patients", 600, lambda n: workloads.one_look(10_000, n=n)),
    ):
        both = scenario(least), scenario(10 * least)
        times = best(*map(running, both), rounds=3)
        yield growth(name, least, times, [megabytes(*as_arguments(each)) for each in both])
    both = workloads.formula_sweep(1000), workloads.formula_sweep(10_000)
    memory = [megabytes(*as_arguments(each), "--json") for each in both]
    yield growth("Rows by formula", 1000, best(*map(running, both), rounds=1), memory)
    analyses = []
    for rows in (100_000, 1_000_000):
        workloads.write_trial(folder / f"{rows}.csv", rows)
        analyses.append(
            ["analyze", str(folder / f"{rows}.csv"), "--time=time", "--event=event", "--arm=arm"]
        )
    times = best(*(command(*each) for each in analyses), rounds=3)
    yield growth(
        "Rows of a CSV file, for `analyze`", 100_000, times, [megabytes(*each) for each in analyses]
    )


def growth(name: str, least: int, times: list[float], memory: list[float]) -> Line:
    span, peaks = " to ".join(map(shown, times)), " to ".join(f"{each:.0f}" for each in memory)
    return name, f"{least:,}", span, f"{times[1] / times[0]:.1f} ×", peaks


def waiting(folder: Path) -> Iterator[Line]:
    yield "Work", "Measured", "Target"
    whole, half = (workloads.one_look(each, "combined logrank") for each in (300_000, 150_000))
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:

        def apart() -> object:
            return [each.result() for each in [pool.submit(running(half)) for _ in range(2)]]

        one, two, unshared = best(running(whole), running(whole, jobs=2), apart, rounds=8)
    yield "Two workers against one, 300,000 replicates of both tests", f"{one / two:.2f} ×", "1.8 ×"
    yield "What the machine allows: two separate runs of half each", f"{one / unshared:.2f} ×", "–"
    for name, work, target in (
        ("`workbench --help`", command("--help"), "0.3 s"),
        (
            "Royston's search: three sizes and a confirming run, 5,000 trials each",
            running(workloads.search()),
            "1 s",
        ),
    ):
        yield name, shown(*best(work)), target
    first = command(
        *as_arguments(workloads.three_looks(1000)),
        "--set=endpoint.tests=combined",
        NUMBA_CACHE_DIR=str(folder),
    )
    yield (
        "A first run, which compiles: three looks, combined test",
        shown(*best(first, rounds=1)),
        "20 s",
    )


def commands(folder: Path) -> Iterator[Line]:
    yield "Command", "Measured", "Multiple", "Target"

    def template(name: str, *more: str, **environment: str) -> Callable[[], object]:
        path = Path(workbench.__file__).with_name("templates") / f"{name}.yaml"
        return command("run", str(path), *more, **environment)

    imports = [sys.executable, "-c", "import numpy, scipy.special, yaml"]
    base, table, first, survival, written = best(
        partial(subprocess.run, imports, check=True),
        template("boundaries"),
        template("boundaries", NUMBA_CACHE_DIR=str(folder / "unused")),
        template("survival"),
        template("survival", f"--out={folder / 'out'}"),
    )
    for name, seconds, target in (
        ("Importing NumPy, `scipy.special` and YAML", base, "–"),
        ("A boundary table", table, "2 ×"),
        ("The same, on a first run", first, "2 ×"),
        ("The survival template", survival, "3.5 ×"),
        ("What `--out` adds to it", written - survival, "2.5 ×"),
        ("The hypotheses template", *best(template("hypotheses"), rounds=2), "6 ×"),
    ):
        yield name, shown(seconds), f"{seconds / base:.1f} ×", target
    strata = as_arguments(workloads.many_strata())
    [seconds] = best(command(*strata), rounds=1)
    yield "64 strata with curves of their own", shown(seconds), f"{megabytes(*strata):.0f} MB", "–"


def explorer() -> Iterator[Line]:
    yield "Template", "The answer and the second opinion", "The charts too", "Target"
    if not browsing.CHROMIUM:
        print("Chromium is absent (Debian: chromium), so it is skipped.", file=sys.stderr)
        return
    ordinary = "two-means", "two-proportions", "boundaries", "survival", "sequential-survival"
    with browsing.exploring() as page:
        for name in (*ordinary, "arms", "hypotheses", "stratified-survival", "blinded"):
            times = zip(*browsing.change_seconds(page, name), strict=True)
            target = "150 ms" if name in ordinary else "–"
            yield name, *(shown(statistics.median(each)) for each in times), target


def shown(seconds: float) -> str:
    scale, unit = (1e6, "µs") if seconds < 1e-3 else (1e3, "ms") if seconds < 1 else (1, "s")
    return f"{seconds * scale:.3g} {unit}"


def table(lines: Iterator[Line]) -> str:
    header = next(lines)
    text = "\n".join(f"| {' | '.join(each)} |" for each in (header, ["---"] * len(header), *lines))
    print(text, end="\n\n", flush=True)
    return text


def hardware() -> str:
    info = Path("/proc/cpuinfo")
    names = (
        [line for line in info.read_text().splitlines() if "model name" in line]
        if info.exists()
        else []
    )
    processor = names[0].partition(":")[2].strip() if names else platform.machine()
    software = ", ".join(
        f"{name} {version(name)}" for name in ("trial-workbench", "numpy", "numba")
    )
    return f"{processor}, {os.cpu_count()} cores, Python {platform.python_version()}, {software}"


def page(folder: Path) -> str:
    return f"""\
# Benchmarks

Made by `make bench` on: {hardware()}.

Each time is the shortest of several warm runs by the wall clock, on one core unless stated.
On a shared machine the times vary from run to run, and the gain from two workers most of all.

## Beside rpact

The trial has 600 patients, the curve `royston-1`, a hazard ratio of 0.75 and accrual over 5 years.
The workbench is timed through `workbench.run`, with {_REPLICATES:,} trials under each hypothesis;
the time is per simulated trial, and includes its Cox estimate. rpact cuts by events, so its one
look is at 510; it has no combined test, so that row repeats its log-rank time. The bounds are
Hwang–Shih–de Cani −4 and −2.

{table(beside_rpact())}

## Whole commands

On two cores, as multiples of the first row.

{table(commands(folder))}

## The explorer

From a keystroke until the page has changed, in Chromium: the median of 15 new values of alpha.

{table(explorer())}

## Time to a verdict

The trial above with two looks, sized for a power of 0.9, on two cores; the target for `auto` is
1 s. The variance of the type I
error is cut by importance sampling, at the same number of trials.

{table(verdicts())}

## The second opinion and the repair

One design is timed as a fresh command, so the time includes any code that must be loaded for it.

{table(opinions())}

## Clusters

{table(clusters())}

## Measurements and claims

{table(measurements())}

## Other truths and priors

{table(uncertainty())}

## Sweeps

The time on two cores includes starting the second process.

{table(sweeps())}

## Survival trials as they are run

{table(as_run())}

## Exact designs and other endpoints

The simulations have three looks and 100,000 trials under each hypothesis, on two cores.

{table(other_endpoints())}

## Several arms

Triangular bounds, the size for the best arm, and every power and expected size.

{table(several_arms())}

## Optimal designs

The criterion gives equal weight to all four sizes. The time includes the usual designs beside it.

{table(searches())}

## Forecasts

{table(forecasts(folder))}

## Scaling

Memory is that of the whole command. The time of `analyze` includes its start-up.

{table(tenfold(folder))}

## Waiting

{table(waiting(folder))}
"""


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        text = page(Path(scratch))
    Path(sys.argv[1]).write_text(text, encoding="utf-8")
