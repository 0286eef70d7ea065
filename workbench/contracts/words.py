"""Words that several endpoints share."""

from collections.abc import Iterable, Mapping
from typing import Any

from workbench.contracts.request import Direction
from workbench.core.errors import refusal
from workbench.core.plain import Keys
from workbench.report.formats import measure

Phrases = Mapping[str, str | None]  # by key: a template, or None if it is said in another way


NO_MODEL = (
    "a stated design_effect has no model from which to draw patients; a section `clusters`, or"
    " baseline_correlation, gives one"
)
NO_CLUSTER_MODEL = (
    "go with two-means, two-proportions and two-rates. For another endpoint, leave them out, and"
    " give endpoint.design_effect: 1 + (size − 1) × icc"
)


def template_for(key: str, phrases: Phrases) -> str:
    """A key with no phrase of its own is spelled out: "a control mean of {}"."""
    name = key.replace("_", " ")
    return phrases.get(key) or f"{'an' if name[0] in 'aeiou' else 'a'} {name} of {{}}"


def keys_worth_saying(
    typed: Keys, phrases: Phrases, quiet: Keys, nulls: Iterable[str]
) -> dict[str, Any]:
    """A value under the null is left out, since it is said with the hypothesis."""
    unsaid = {"method", *(key for key, phrase in phrases.items() if phrase is None), *nulls}
    return {
        key: value for key, value in typed.items() if key not in unsaid and quiet.get(key) != value
    }


def as_printed(solved: float) -> float:
    """A value that was solved for, to the digits of the tables."""
    return float(measure(solved))


def with_article(test: str) -> str:
    """ "The score test", but "Pearson's test"."""
    return test if "'s " in test else f"the {test}"


def claim_about(scale: str, direction: Direction, null: str) -> str:
    return f"the {scale} is {'below' if direction == 'lower' else 'above'} {null}"


def hazard_ratio_claim(direction: Direction, margin: float) -> str:
    claim = claim_about("hazard ratio", direction, f"{margin:g}")
    if direction == "lower" and margin > 1:
        return f"{claim}, the margin of non-inferiority"
    return claim


def survival_findings(margin: float) -> tuple[str, str]:
    """What a positive and a negative z say in a two-sided test."""
    beyond = "" if margin == 1 else " than the margin allows"
    return f"the experimental arm does better{beyond}", f"the experimental arm does worse{beyond}"


def tests_for_harm(null: float, key: str) -> str:
    return (
        f"the one-sided test is for harm, a hazard ratio above {null:g}; a margin goes in {key},"
        " and design.direction states the side"
    )


def beyond_margin(effect: str, side: str, null: float, key: str) -> str:
    return (
        f"the one-sided test is for harm, a {effect.replace('_', ' ')} {side} {null:g}, since the"
        f" effect lies beyond the margin; check {key}, or state the side in design.direction"
    )


def needs_one_side(margin: str) -> str:
    return f"must be 1 with a margin, {margin}; the usual alpha is then 0.025"


def against_direction(direction: str, effect: str) -> str:
    return f"a one-sided test of the {direction} side cannot detect {effect}, which is on the other"


def require_detectable(name: str, effect: float, null: float, opposed: Direction | None) -> None:
    """`opposed` is the side of a test that looks away from the effect."""
    if effect == null:
        message = f"{effect:g} is its value under the null, so no size can detect it"
        raise refusal(f"endpoint.{name}", message)
    if opposed:
        raise refusal("design.direction", against_direction(opposed, f"{name} {effect:g}"))
