"""What tables and a protocol say of clusters: all that CONSORT's extension asks of the size."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from workbench.contracts.description import Description, Wording
from workbench.layouts.clusters.enrolment import Enrolment
from workbench.layouts.clusters.keys import ClusterKeys
from workbench.report.formats import in_prose, percent, series

PowerOf = Callable[[Enrolment], float]
_BASES = {
    "t": "the noncentral t distribution",
    "normal": "the normal approximation",
    "hayes-bennett": "Hayes and Bennett's formula",
}
_LAYOUTS = {
    "baseline": "In the first period all have control; in the second, half have the treatment.",
    "crossover": "One sequence has control and then the treatment, and the other the reverse.",
    "stepped-wedge": "In this stepped wedge all begin with control, and in each later period one"
    " more sequence changes to the treatment.",
}
_QUIET = {"size_cv": 0, "lost": 0, "matched": False, "autocorrelation": 1}


def description(plain: Description, keys: ClusterKeys, is_pooled: bool) -> Description:
    return replace(
        plain,
        title=f"{plain.title}, in clusters",
        formula=f"{_test(keys, is_pooled)}, by {_BASES[keys.formula]}",
        counted="clusters",
        statistic="t",
        quiet={
            **plain.quiet,
            "test": "score",
            "known_sd": False,
            **{f"clusters.{key}": value for key, value in _QUIET.items()},
        },
    )


def wording(
    plain: Wording, enrolment: Enrolment, effect: float, is_pooled: bool, power_of: PowerOf
) -> Wording:
    keys = enrolment.model.keys
    return plain._replace(
        test=f"a {_test(keys, is_pooled)}",
        basis=_BASES[keys.formula],
        assumptions=[*plain.assumptions, *_assumptions(keys)],
        randomisation=[
            *_randomisation(enrolment, effect),
            _analysis(keys),
            _doubt(enrolment, effect, power_of),
        ],
    )


def with_spread(enrolment: Enrolment, factor: float) -> Enrolment:
    """With this multiple of the ICC, or of the coefficient of variation that stands for it."""
    keys = enrolment.model.keys
    key, value = spread_of(keys)
    changed = keys.model_copy(
        update={key: min(factor * value, 0.99) if key == "icc" else factor * value}
    )
    return replace(enrolment, model=replace(enrolment.model, keys=changed))


def spread_of(keys: ClusterKeys) -> tuple[str, float]:
    return ("between_cv", keys.between_cv or 0.0) if keys.icc is None else ("icc", keys.icc)


def _test(keys: ClusterKeys, is_pooled: bool) -> str:
    if not keys.is_parallel:
        return "mixed model with the Kenward–Roger test"
    kind = "paired " if keys.matched else "" if is_pooled else "Satterthwaite "
    return f"{kind}t test of cluster means"


def _analysis(keys: ClusterKeys) -> str:
    if keys.is_parallel:
        return (
            "The test weights each cluster by the inverse of its variance at the estimated ICC,"
            " with Satterthwaite's degrees of freedom."
        )
    effects = ["clusters", "their periods", *["patients"] * keys.is_cohort]
    return (
        "The model is linear, with a fixed effect for each period, and random effects of"
        f" {series(effects)}, fitted by REML."
    )


def _randomisation(enrolment: Enrolment, effect: float) -> Iterator[str]:
    keys, figures = enrolment.model.keys, enrolment.figures(effect)
    size = f"{'a mean of ' if keys.size_cv else ''}{in_prose(enrolment.size)} patients"
    if keys.only:
        yield (
            f"Patients are randomised {in_prose(float(enrolment.allocation))}:1, and those of the"
            f" experimental arm are treated in {figures.count:,} clusters of {size}."
        )
    elif keys.is_parallel:
        pairs = ", in matched pairs" if keys.matched else ""
        arms = "each experimental arm" if enrolment.others > 1 else "the experimental arm"
        yield (
            f"The trial randomises {figures.count:,} clusters of {size}{pairs}:"
            f" {enrolment.control:,} to control and {enrolment.experimental:,} to {arms}."
        )
        if enrolment.allocation != 1:
            yield f"That is an allocation of {in_prose(float(enrolment.allocation))}:1, rounded up."
    else:
        who = "who are followed throughout" if keys.is_cohort else "who are new in each period"
        clusters = f"{figures.count:,} clusters of {size}"
        yield f"The trial randomises {clusters}, {who}: {figures.in_words}."
        yield _LAYOUTS[keys.layout] if isinstance(keys.layout, str) else _rows(keys)


def _rows(keys: ClusterKeys) -> str:
    rows = [
        "".join("–" if np.isnan(each) else "CT"[int(each)] for each in row) for row in keys.treated
    ]
    return (
        f"The sequences are {series(rows)}, with C for control, T for treatment and – for no data."
    )


def _assumptions(keys: ClusterKeys) -> Iterator[str]:
    key, value = spread_of(keys)
    name = (
        "an intracluster correlation (ICC)"
        if key == "icc"
        else "a coefficient of variation between clusters"
    )
    yield f"{name} of {in_prose(value)}{' within pairs' * keys.matched}"
    yield (
        f"a coefficient of variation of {in_prose(keys.size_cv)} in the clusters' sizes"
        if keys.size_cv
        else "clusters of equal size"
    )
    if not keys.is_parallel:
        correlation = in_prose(keys.autocorrelation)
        yield f"a correlation of {correlation} between a cluster's true values in any two periods"
    if keys.is_cohort:
        yield f"one of {in_prose(keys.patient_autocorrelation)} between a patient's outcomes"
    if keys.lost:
        yield f"the loss of {percent(keys.lost)} of the clusters"


def _doubt(enrolment: Enrolment, effect: float, power_of: PowerOf) -> str:
    """With several arms, the power of one pair is not the trial's."""
    key, value = spread_of(enrolment.model.keys)
    name = "ICC" if key == "icc" else "variation between clusters"
    effect_now = f"The design effect is {in_prose(enrolment.figures(effect).design_effect, 3)}."
    if not value:
        return f"{effect_now} [Resolve before use: no {name} is allowed for.]"
    others = [with_spread(enrolment, each) for each in (0.5, 2)]
    found = [in_prose(each.figures(effect).design_effect, 3) for each in others]
    words = f"{effect_now} The {name} is uncertain: half and twice it give {series(found)}"
    if enrolment.others == 1:
        powers = [percent(power_of(each), 3) for each in others]
        words += f", and by the formula a power of {series(powers)}"
    return f"{words}."
