"""The scenarios and data that are timed."""

from collections.abc import Callable
from importlib.resources import files
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import yaml

Scenario = dict[str, Any]

_ENDPOINT = {
    "method": "survival",
    "control_survival": "royston-1",
    "hazard_ratio": 0.75,
    "accrual_duration": 5,
}

BOUNDS = {
    "design": {
        "alpha": 0.025,
        "sides": 1,
        "power": 0.9,
        "looks": 5,
        "efficacy": "hwang-shih-decani(-4)",
        "futility": "hwang-shih-decani(-2)",
    }
}


_ONE_SIDED = {"alpha": 0.025, "sides": 1}
_SPENDING = _ONE_SIDED | {"looks": 3, "efficacy": "spend-obrien-fleming"}
_EXACT = {"method": "one-proportion", "test": "exact", "null_proportion": 0.3}
_VACCINE = {"method": "vaccine", "null_vaccine_efficacy": 0.3}

# Each needs close to 500 patients or cases.
EXACT_DESIGNS = {
    "One proportion, five looks with futility": BOUNDS
    | {"endpoint": _EXACT | {"proportion": 0.373}},
    "A vaccine, five looks with futility": BOUNDS
    | {"endpoint": _VACCINE | {"vaccine_efficacy": 0.495}},
}

THOUSAND_PATIENTS = {
    name: {"design": _SPENDING | {"n": 1000}, "endpoint": endpoint, "simulation": {"seed": 1}}
    for name, endpoint in {
        "Two proportions at a margin": {
            "method": "two-proportions",
            "control_proportion": 0.7,
            "proportion": 0.7,
            "null_difference": -0.1,
        },
        "Negative binomial counts": {
            "method": "two-rates",
            "control_rate": 1.5,
            "rate_ratio": 0.8,
            "dispersion": 0.7,
        },
        "Seven ordered categories": {
            "method": "ordinal",
            "control_probabilities": [0.1, 0.1, 0.2, 0.2, 0.2, 0.1, 0.1],
            "odds_ratio": 1.4,
        },
        "One proportion, exactly": _EXACT | {"proportion": 0.35},
        "A vaccine": _VACCINE | {"vaccine_efficacy": 0.7, "attack_rate": 0.1},
    }.items()
}


def optimal(looks: int) -> Scenario:
    criterion = {"h0": 1, "h1": 1, "max": 1, "n": 1}
    return {"design": _ONE_SIDED | {"power": 0.9, "looks": looks, "optimise": criterion}}


SIMON = {
    "design": {"alpha": 0.05, "sides": 1, "power": 0.9, "optimise": "h0"},
    "endpoint": _EXACT | {"null_proportion": 0.4, "proportion": 0.5},
}


def several_arms(arms: int, looks: int) -> Scenario:
    """Sized for the best arm, as MAMS does it."""
    design = {"power": 0.9, "looks": looks, "efficacy": "triangular", "rounding": "equal"}
    return {
        "design": design | {"stopping": "simultaneous", "power_for": "best"},
        "endpoint": {"method": "two-means", "known_sd": True},
        "arms": {f"arm{arm}": {"difference": 0.178 if arm else 0.545} for arm in range(arms)},
    }


def one_look(replicates: int, tests: str = "logrank", n: int = 600) -> Scenario:
    return {
        "design": {"n": n},
        "endpoint": _ENDPOINT | {"duration": 10, "tests": tests},
        "simulation": {"seed": 1, "replicates": replicates},
    }


def three_looks(replicates: int) -> Scenario:
    design = {"alpha": 0.025, "sides": 1, "n": 600, "looks": 3, "efficacy": "spend-obrien-fleming"}
    return one_look(replicates) | {"design": design, "endpoint": _ENDPOINT | {"events": 510}}


def two_looks(alpha: float, **simulation: Any) -> Scenario:
    design = {"alpha": alpha, "sides": 1, "power": 0.9, "looks": 2}
    return {
        "design": design | {"efficacy": "spend-obrien-fleming"},
        "endpoint": _ENDPOINT | {"duration": 10},
        "simulation": {"seed": 1, **simulation},
    }


def sizing() -> Scenario:
    """The sequential template, by formula alone."""
    text = (files("workbench") / "templates" / "sequential-survival.yaml").read_text()
    return {key: value for key, value in yaml.safe_load(text).items() if key != "simulation"}


def uncertain(**target: float) -> Scenario:
    scenario = sizing()
    design = {key: value for key, value in scenario["design"].items() if key != "power"}
    prior = {"hazard_ratio": {"median": 0.75, "sd": 0.1}, "control_median": {"between": [10, 15]}}
    return scenario | {"design": design | target, "prior": prior}


def many_strata() -> Scenario:
    """Each has a curve of 20 pieces, at times of its own."""
    strata = {
        f"s{each}": {
            "share": 1,
            "control_survival": {at + each / 100: 0.95**at for at in range(1, 21)},
        }
        for each in range(64)
    }
    scenario = sizing()
    shared = {key: value for key, value in scenario["endpoint"].items() if key != "control_median"}
    return scenario | {"endpoint": shared | {"strata": strata}}


def formula_sweep(rows: int) -> Scenario:
    sweep = {"design.n": f"100(1){99 + rows // 10}", "endpoint.difference": "0.1(0.1)1"}
    return {"endpoint": {"method": "two-means"}, "sweep": sweep}


SWEEPS = {
    "1,000 sizings of the sequential template": sizing()
    | {"sweep": {"endpoint.hazard_ratio": "0.6(0.002)0.798", "endpoint.follow_up": "10(1)19"}},
    "10,000 powers of a t test": formula_sweep(10_000),
    "300 survival trials, 3,000 replicates each": one_look(3000)
    | {"sweep": {"design.n": "310(10)600", "endpoint.hazard_ratio": "0.6(0.02)0.78"}},
}


_MONTHS = {"method": "survival", "control_median": 12, "accrual_duration": 18, "duration": 36}
_CROSSOVER = _MONTHS | {"hazard_ratio": 1, "null_hazard_ratio": 1.33, "crossover": {12: 0.1}}
_COUNTS = {"method": "two-rates", "control_rate": 1.5, "dispersion": 0.5}
OPINIONS = {
    "an ordinary survival trial": (sizing(), "0.15 s"),
    "ordinary counts": ({"endpoint": _COUNTS | {"rate_ratio": 0.75}}, "0.15 s"),
    "few counts, which it simulates,": ({"endpoint": _COUNTS | {"rate_ratio": 0.3}}, "2 s"),
    "a margin with crossover, which it simulates,": (
        {"design": _SPENDING, "endpoint": _CROSSOVER},
        "2 s",
    ),
}
ORDINARY_SWEEPS = {
    "survival trials": SWEEPS["1,000 sizings of the sequential template"],
    "t tests": formula_sweep(1000),
    "trials of proportions": {
        "endpoint": {"method": "two-proportions"},
        "sweep": {
            "endpoint.control_proportion": "0.3(0.01)0.69",
            "endpoint.difference": "0.05(0.0025)0.11",
        },
    },
}
REPAIR = {
    "design": _SPENDING | {"power": 0.8},
    "endpoint": _CROSSOVER | {"null_hazard_ratio": 1.29},
    "simulation": {"repair": True, "seed": 1},
}


_MEANS = {"method": "two-means", "difference": 0.2}
_SHARES = {"method": "two-proportions", "control_proportion": 0.3, "proportion": 0.2}
_WEDGE = {"size": 20, "icc": 0.05, "layout": "stepped-wedge", "steps": 6, "autocorrelation": 0.8}
CLUSTER_FORMULAS = {
    "a parallel trial": {"endpoint": _SHARES, "clusters": {"size": 20, "icc": 0.05}},
    "a wedge": {"endpoint": _MEANS | {"difference": 0.15}, "clusters": _WEDGE},
}


def _of_clusters(endpoint: Scenario, **clusters: Any) -> Scenario:
    simulation = {"seed": 1, "replicates": 20_000}
    return {"endpoint": endpoint, "clusters": {"icc": 0.05, **clusters}, "simulation": simulation}


CLUSTER_TRIALS = {
    "parallel trial of 40 clusters of 20 responses": (
        _of_clusters(_SHARES, count=40, size=20),
        "20 µs",
    ),
    "one of 40 clusters of about 10,000": (
        _of_clusters(_SHARES, count=40, size=10_000, size_cv=0.5),
        "20 µs",
    ),
    "wedge of 24 clusters and 7 periods": (_of_clusters(_MEANS, count=24, **_WEDGE), "200 µs"),
}


def general_fit() -> Callable[[], object]:
    import pandas as pd
    from statsmodels.formula.api import mixedlm

    rng, (cluster, period, _) = np.random.default_rng(1), np.indices((24, 7, 20))
    y = sum(
        rng.normal(0, sd, cluster.shape[:depth] + (1,) * (3 - depth))
        for depth, sd in ((1, 0.2), (2, 0.1), (3, 0.97))
    )
    columns = {"y": y, "cluster": cluster, "period": period, "treated": 1 * (period > cluster // 4)}
    patients = pd.DataFrame({name: np.ravel(each) for name, each in columns.items()})
    random = {"groups": "cluster", "re_formula": "1", "vc_formula": {"cell": "0 + C(period)"}}
    return lambda: mixedlm("y ~ C(period) + treated", patients, **random).fit(method="lbfgs")


def without_opinion(scenario: Scenario) -> Scenario:
    return scenario | {"design": scenario.get("design", {}) | {"second_opinion": False}}


def with_keys(replicates: int, **keys: Any) -> Scenario:
    scenario = one_look(replicates)
    return scenario | {"endpoint": scenario["endpoint"] | keys}


def sweep(cells: int) -> Scenario:
    return one_look(1000) | {"sweep": {"simulation.seed": f"1(1){cells}"}}


def search() -> Scenario:
    simulation = {"seed": 1, "replicates": 5000, "sizes": [600, 650, 700]}
    return one_look(5000, "combined logrank") | {"design": {"power": 0.9}, "simulation": simulation}


def write_trial(path: Path, rows: int) -> None:
    rng = np.random.default_rng(1)
    arm = np.arange(rows) % 2
    failure, censoring = rng.exponential(10 + 3 * arm), rng.uniform(0, 40, rows)
    columns = {"time": np.minimum(failure, censoring), "event": (failure < censoring) * 1}
    pd.DataFrame({"id": np.arange(rows), **columns, "arm": arm}).to_csv(path, index=False)


def forecast(folder: Path, patients: int) -> list[str]:
    """The arguments, for a cut at which four in five have entered."""
    rng, path = np.random.default_rng(1), folder / f"cut-{patients}.csv"
    entry = rng.uniform(0, 600, patients * 4 // 5)
    end = entry + rng.exponential(500, len(entry))
    days = {"entry": entry, "end": np.minimum(end, 600)}
    dates = {key: np.datetime64("2024-01-01") + each.astype(int) for key, each in days.items()}
    pd.DataFrame({**dates, "event": 1 * (end < 600)}).to_csv(path, index=False)
    sizes = f"--n={patients}", f"--events={patients * 7 // 10}"
    return ["forecast", str(path), "--start=entry", "--end=end", "--event=event", *sizes]


_VISITS = {"method": "repeated-means", "difference": 0.3, "visits": 5, "correlation": 0.5}
_VISITS |= {"retention": [1, 0.95, 0.9, 0.85, 0.8], "baseline_correlation": 0.4}
_LIMITS = {"design": {"sides": 1}}
_RATIO = {"method": "geometric-means", "ratio": 0.95, "cv": 0.3, "null_ratio": [0.8, 1.25]}
_CATEGORIES = {"method": "ordinal", "odds_ratio": 1, "control_probabilities": [0.2, 0.3, 0.3, 0.2]}
MEASUREMENTS: dict[str, Scenario] = {
    "an analysis of covariance": {"endpoint": _MEANS | {"baseline_correlation": 0.5}},
    "a rank test": {"endpoint": _MEANS | {"test": "wilcoxon"}},
    "five visits": {"endpoint": _VISITS},
    "a crossover": {"endpoint": _MEANS | {"method": "crossover-means", "within_sd": 1}},
    "bioequivalence": _LIMITS | {"endpoint": _RATIO | {"crossover": True}},
    "equivalence with a baseline": _LIMITS | {"endpoint": _RATIO | {"baseline_correlation": 0.5}},
    "an ordinal margin": _LIMITS | {"endpoint": _CATEGORIES | {"null_odds_ratio": 0.7}},
    "unequal exposure": {
        "endpoint": _COUNTS | {"rate_ratio": 0.75, "accrual_duration": 2, "follow_up": 0.5}
    },
    "three co-primary endpoints": {
        "design": {"sides": 2, "multiplicity": "all", "correlation": 0.5},
        "endpoint": _MEANS,
        "hypotheses": {"a": {}, "b": {}, "c": {}},
    },
}
FISHER = {"endpoint": _SHARES | {"test": "fisher", "control_proportion": 0.5, "proportion": 0.564}}
SIMULATED_VISITS = {"design": {"n": 400}, "endpoint": _VISITS, "simulation": {"seed": 1}}
