"""How boundaries and looks are written."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Any

from workbench.core import limits
from workbench.core.errors import quoted
from workbench.core.plain import as_typed
from workbench.keys import values
from workbench.keys.priors import Prior
from workbench.keys.values import POSITIVE, PROBABILITY, Within
from workbench.sequential.families import LISTED, NAMED, Family

_NAME_OF = {alias: name for name, each in NAMED.items() for alias in (name, *each.aliases)}
EXAMPLES = (
    *("spend-obrien-fleming", "spend-pocock", "hwang-shih-decani(-4)", "hwang-shih-decani(-2)"),
    *("kim-demets(2)", "obrien-fleming", "pocock", "wang-tsiatis(0.25)", "haybittle-peto"),
    *("pampallona-tsiatis(0)", "triangular", "none"),
)
_Z = Within(at_least=-38, at_most=38)
_LISTED_RANGES = {
    "spend": Within(at_least=0, below=1),
    "z": _Z,
    "p": PROBABILITY,
    "count": Within(at_least=0, whole=True),
    "hazard_ratio": POSITIVE,
    **dict.fromkeys(("conditional_power", "predictive_power", "posterior"), PROBABILITY),
}


def boundary(value: object) -> Family:
    if isinstance(value, Mapping):
        return _listed_boundary(value)
    typed, arguments = values.call(value)
    name = _NAME_OF[values.choice(typed, _NAME_OF, "a boundary")]
    parameter = NAMED[name].parameter
    if parameter is None:
        if arguments:
            raise ValueError(f"{name} takes no number in brackets")
        return Family(name)
    if not arguments and parameter.default is not None:
        return Family(name, parameter.default)
    if len(arguments) != 1:
        raise ValueError(
            f"{quoted(value)} must have one number in brackets: {name}({parameter.symbol})"
        )
    try:
        return Family(
            name, Within(at_least=parameter.lowest, at_most=parameter.highest)(arguments[0])
        )
    except ValueError as error:
        raise ValueError(f"in {name}({parameter.symbol}), {error}") from None


def _listed_boundary(value: Mapping[Any, Any]) -> Family:
    value = dict(value)
    prior = value.pop("prior", None)
    if len(value) != 1:
        raise ValueError(f"{quoted(value)} must have just one of {', '.join(LISTED)}")
    [(typed, listed)] = value.items()
    name = values.choice(typed, LISTED, "a scale for a boundary")
    if name == "posterior":
        return _posterior(listed, None if prior is None else _prior(prior))
    if prior is not None:
        raise ValueError(f"a prior goes with posterior, and not with {name}")
    read = values.skippable(listed, _LISTED_RANGES[name])
    if name == "spend" and None in read:
        raise ValueError(
            "spend is cumulative, so a look that spends nothing repeats the one before"
        )
    if name == "spend" and (not read[-1] or any((a or 0) > (b or 0) for a, b in pairwise(read))):
        raise ValueError(f"{quoted(read)} is cumulative, so it cannot fall and must end above 0")
    return Family(name, values=tuple(read))


def _prior(typed: object) -> Prior:
    try:
        return Prior.read(typed)
    except ValueError as error:
        raise ValueError(f"its prior {error}") from None


def _posterior(typed: object, prior: Prior | None) -> Family:
    if values.squeezed(typed) == "calibrated":
        return Family("posterior", prior=prior)
    read = values.skippable(typed, PROBABILITY)
    if not any(read):
        raise ValueError("posterior needs a chance, such as 0.99")
    if len(read) == 1 and not isinstance(typed, list):
        return Family("posterior", read[0] or 0.0, prior=prior)
    return Family("posterior", values=tuple(read), prior=prior)


def boundary_as_typed(family: Family) -> Any:
    if family.name == "posterior":
        chances = family.parameter or list(family.values) or "calibrated"
        return {
            "posterior": chances,
            **({"prior": family.prior.as_typed()} if family.prior else {}),
        }
    if family.name in LISTED:
        return {family.name: list(family.values)}
    return (
        f"{family.name}({as_typed(family.parameter)})"
        if family.definition.parameter
        else family.name
    )


def looks(value: object) -> int | list[float]:
    """A count, or information levels on any scale."""
    if not isinstance(value, list) and len(values.items(value, limits.LOOKS)) == 1:
        return int(Within(at_least=1, at_most=limits.LOOKS, whole=True)(value))
    return values.levels(value)


def z_values(value: object) -> list[float]:
    return [_Z(each) for each in values.items(value, limits.LOOKS)]
