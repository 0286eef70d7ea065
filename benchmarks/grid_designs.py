"""Random designs over every endpoint and kind: ordinary ones, and hard ones.

A hard design has a strong effect, and so few patients; and often unequal arms or a rare outcome.
"""

import random
from collections.abc import Callable
from typing import Any

Keys = dict[str, Any]


def _means(rng: random.Random, is_hard: bool) -> Keys:
    difference = round(rng.uniform(1.1, 2.0) if is_hard else rng.uniform(0.2, 0.5), 2)
    other_sd = rng.choice([{}, {}, {"experimental_sd": rng.choice([0.5, 1.5])}])
    return {"method": "two-means", "difference": difference, **other_sd}


def _other_means(rng: random.Random, is_hard: bool) -> Keys:
    difference = round(rng.uniform(0.8, 1.4) if is_hard else rng.uniform(0.2, 0.4), 2)
    visits = {"method": "repeated-means", "visits": 4, "correlation": rng.choice([0.4, 0.7])}
    retention = {"retention": [0.9, 0.8, 0.7, 0.6] if is_hard else [1, 0.95, 0.9, 0.85]}
    baseline = {"baseline_correlation": 0.5}
    variants: list[Keys] = [
        baseline,
        {**baseline, "experimental_sd": 1.5},
        {"test": "wilcoxon"},
        {**visits, **retention},
        {**visits, **retention, **baseline, "contrast": "mean"},
    ]
    return {"method": "two-means", "difference": difference, **rng.choice(variants)}


def _other_claims(rng: random.Random, is_hard: bool) -> Keys:
    exposure = {"accrual_duration": 2, "follow_up": rng.choice([0, 0.5])}
    margin = {"odds_ratio": 1, "null_odds_ratio": 0.35 if is_hard else 0.65}
    variants: list[Keys] = [
        {**_rates(rng, is_hard), **exposure},
        {**_ordinal(rng, is_hard), **margin},
        {**_proportions(rng, is_hard), "test": "fisher"},
        {**_proportions_margin(rng, is_hard), "null_difference": [-0.1, 0.1]},
        {"method": "geometric-means", "cv": 0.12 if is_hard else 0.4, "null_ratio": [0.8, 1.25]},
    ]
    endpoint = rng.choice(variants)
    if endpoint.get("control_proportion", 0) >= 0.9:  # which leaves no room for the upper limit
        endpoint |= {"control_proportion": 0.89, "proportion": 0.89}
    return endpoint


def _one_mean(rng: random.Random, is_hard: bool) -> Keys:
    mean = rng.uniform(0.8, 1.2) if is_hard else rng.uniform(0.15, 0.35)
    return {"method": "one-mean", "mean": round(mean, 2)}


def _proportions(rng: random.Random, is_hard: bool) -> Keys:
    control = rng.uniform(0.02, 0.15) if is_hard else rng.uniform(0.2, 0.7)
    difference = rng.uniform(0.08, 0.35) if is_hard else rng.uniform(0.06, 0.15)
    first, second = rng.sample([round(control, 2), round(control + difference, 2)], 2)
    test = rng.choice(["score", "wald"])
    return {
        "method": "two-proportions",
        "control_proportion": first,
        "proportion": second,
        "test": test,
    }


def _proportions_margin(rng: random.Random, is_hard: bool) -> Keys:
    control = round(rng.uniform(0.9, 0.96) if is_hard else rng.uniform(0.5, 0.8), 2)
    own = {"proportion": round(control + rng.choice([0, 0.02]), 2), "null_difference": -0.1}
    return {**_proportions(rng, is_hard), "control_proportion": control, **own}


def _one_proportion(rng: random.Random, is_hard: bool) -> Keys:
    null = round(rng.uniform(0.03, 0.15) if is_hard else rng.uniform(0.3, 0.6), 2)
    difference = rng.uniform(0.15, 0.3) if is_hard else rng.uniform(0.05, 0.12)
    own = {"proportion": round(null + difference, 2), "test": rng.choice(["score", "wald"])}
    return {"method": "one-proportion", "null_proportion": null, **own}


def _ordinal(rng: random.Random, is_hard: bool) -> Keys:
    even = [[0.15, 0.2, 0.3, 0.2, 0.15], [0.3, 0.4, 0.3], [0.1, 0.2, 0.3, 0.4]]
    crowded = [[0.1, 0.15, 0.75], [0.85, 0.1, 0.05], [0.03, 0.07, 0.1, 0.8], [0.3, 0.4, 0.3]]
    return {
        "method": "ordinal",
        "odds_ratio": round(rng.uniform(2, 6) if is_hard else rng.uniform(1.3, 1.9), 2),
        "control_probabilities": rng.choice(crowded if is_hard else even),
    }


def _rates(rng: random.Random, is_hard: bool) -> Keys:
    return {
        "method": "two-rates",
        "rate_ratio": round(rng.uniform(0.2, 0.6) if is_hard else rng.uniform(0.62, 0.82), 2),
        "control_rate": rng.choice([0.3, 0.8, 1.5, 3]),
        "dispersion": rng.choice([0, 0.4, 1.5]),
    }


def _ratio(rng: random.Random, is_hard: bool) -> float:
    return round(rng.uniform(0.25, 0.55) if is_hard else rng.uniform(0.58, 0.74), 2)


def _logrank(rng: random.Random, is_hard: bool) -> Keys:
    own = {
        "formula": rng.choice(["freedman", "schoenfeld"]),
        "control_survival": rng.choice([0.2, 0.5]),
    }
    return {"method": "logrank", "hazard_ratio": _ratio(rng, is_hard), **own}


def _survival(rng: random.Random, is_hard: bool) -> Keys:
    times = {"control_median": 12, "accrual_duration": 12, "duration": rng.choice([24, 36])}
    return {"method": "survival", "hazard_ratio": _ratio(rng, is_hard), **times}


def _other_survival_test(rng: random.Random, is_hard: bool) -> Keys:
    test = rng.choice(
        ["fleming-harrington(0, 1)", "modestly-weighted(8)", "rmst(8)", "milestone(8)"]
    )
    endpoint = {**_survival(rng, is_hard), "tests": [test]}
    if test.startswith(("fleming", "modestly")) and rng.random() < 0.5:
        endpoint["hazard_ratio"] = {0: 1, 3: endpoint["hazard_ratio"]}
    return endpoint


def _survival_margin(rng: random.Random, is_hard: bool) -> Keys:
    switching = {"crossover": {12: rng.choice([0.1, 0.25])}} if is_hard else {}
    margin = {"hazard_ratio": 1, "null_hazard_ratio": rng.choice([1.4, 1.6])}
    return {**_survival(rng, is_hard), **margin, **switching}


def _exact(rng: random.Random, is_hard: bool) -> Keys:
    if rng.random() < 0.5:
        return {"method": "vaccine", "vaccine_efficacy": 0.9 if is_hard else 0.6}
    return {**_one_proportion(rng, is_hard=True), "test": "exact"}


ENDPOINTS: list[Callable[[random.Random, bool], Keys]] = [
    _means,
    _one_mean,
    _proportions,
    _proportions_margin,
    _one_proportion,
    _ordinal,
    _rates,
    _logrank,
    _survival,
    _other_survival_test,
    _survival_margin,
    _exact,
    _other_means,
    _other_claims,
]
_LOOKS = {"looks": 2, "efficacy": "spend-obrien-fleming"}


def _kinds(rng: random.Random, endpoint: Keys) -> list[Keys]:
    """The sections that make each kind of design that this endpoint can have."""
    family = rng.choice(["spend-obrien-fleming", "spend-pocock"])
    futility = rng.choice([{}, {"futility": "spend-obrien-fleming"}])
    kinds: list[Keys] = [
        {},
        {"design": {"looks": rng.choice([2, 3]), "efficacy": family, **futility}},
    ]
    if endpoint.get("test") == "exact":
        return [*kinds, {"design": {"optimise": "h0"}}]
    if endpoint["method"] == "vaccine":
        return kinds
    hypotheses = {
        "a": {"alpha": 0.015, "passes": {"b": 1}},
        "b": {"alpha": 0.01, "passes": {"a": 1}},
    }
    is_equivalence = any(key[:5] == "null_" and isinstance(endpoint[key], list) for key in endpoint)
    if is_equivalence or endpoint.get("test") == "fisher" or "visits" in endpoint:
        return [{}, {}, {"hypotheses": hypotheses}]
    if endpoint.get("test") == "wilcoxon":
        return kinds
    kinds += [{"design": {"optimise": "h1", "looks": 2}}, {"hypotheses": hypotheses}]
    if not (endpoint["method"].startswith("one-") or {"crossover", "tests"} & endpoint.keys()):
        zone = {"promising": [0.3, 0.9], "most": 1.2 if "hazard_ratio" in endpoint else 2}
        kinds += [{"arms": 2}, {"design": {**_LOOKS, "reestimate": zone}}]
    if not any(key.startswith("null_") for key in endpoint):
        kinds += [
            {"design": {"alpha": 0.05, "sides": 2}},
            {"design": {"alpha": 0.05, "sides": 2, **_LOOKS}},
        ]
    return kinds


def _clustered(rng: random.Random, is_hard: bool) -> Keys:
    """A hard one has few clusters; and often rare events, or very unequal sizes."""
    strength = rng.uniform(1.5, 2.2) if is_hard else rng.uniform(0.7, 1.1)
    control = 0.06 if is_hard else 0.35
    endpoint = rng.choice(
        [
            {"method": "two-means", "difference": round(0.3 * strength, 2)},
            {
                "method": "two-proportions",
                "control_proportion": control,
                "ratio": round(1 - 0.35 * strength, 2),
            },
            {
                "method": "two-rates",
                "control_rate": 2 * control,
                "rate_ratio": round(1 - 0.33 * strength, 2),
            },
        ]
    )
    periods = {"autocorrelation": rng.choice([0.8, 1])}
    layouts: list[tuple[Keys, Keys]] = [
        ({}, {}),
        ({}, {"design": {"allocation": 2}}),
        ({}, {"design": {"alpha": 0.025, "sides": 1, "looks": 2}}),
        ({}, {"design": {"alpha": 0.025}, "arms": 2}),
        ({"matched": True}, {}),
        ({"only": "experimental"}, {}),
        ({"layout": rng.choice(["baseline", "crossover"]), **periods}, {}),
        ({"layout": "stepped-wedge", "steps": 3, **periods}, {}),
    ]
    layout, kind = rng.choice(layouts)
    clusters = {
        "size": rng.choice([30, 60] if is_hard else [10, 25]),
        "icc": rng.choice([0.01, 0.04]),
        "size_cv": rng.choice([0, 1] if is_hard else [0, 0.2]),
    }
    design = {"alpha": 0.05, "power": rng.choice([0.8, 0.9]), **kind.get("design", {})}
    return {**kind, "design": design, "endpoint": endpoint, "clusters": clusters | layout}


def designs(count: int, seed: int) -> list[tuple[Keys, bool]]:
    """Each scenario, and whether it is a hard one. Every other one is."""
    rng, found = random.Random(seed), []
    for place in range(count):
        is_hard = place % 2 == 1
        turn = place // 2 % (len(ENDPOINTS) + 2)
        if turn >= len(ENDPOINTS):
            found.append((_clustered(rng, is_hard), is_hard))
            continue
        endpoint = ENDPOINTS[turn](rng, is_hard)
        kind = rng.choice(_kinds(rng, endpoint))
        design = {
            "alpha": 0.025,
            "sides": 1,
            "power": rng.choice([0.8, 0.9]),
            **kind.get("design", {}),
        }
        if not endpoint["method"].startswith("one-"):
            design["allocation"] = rng.choice([1, 2, 3, 0.5] if is_hard else [1, 1, 2])
        found.append(({**kind, "design": design, "endpoint": endpoint}, is_hard))
    return found
