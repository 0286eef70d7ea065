"""The boundary families: their names, parameters and spending functions."""

import math
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from workbench.core.numerics import Floats, critical_value, normal_cdfs
from workbench.keys.priors import Prior


class Kind(Enum):
    NONE = auto()
    CLASSICAL = auto()
    SPENDING = auto()
    GIVEN = auto()  # interim bounds are stated, and the last is solved for
    TRIANGULAR = auto()


class Parameter(NamedTuple):
    symbol: str
    lowest: float
    highest: float
    default: float | None = None


class Definition(NamedTuple):
    title: str
    kind: Kind
    aliases: tuple[str, ...] = ()
    parameter: Parameter | None = None


_DELTA = Parameter("D", -10, 0.7)

NAMED = {
    "none": Definition("none", Kind.NONE),
    "obrien-fleming": Definition("O'Brien–Fleming", Kind.CLASSICAL, ("obfleming",)),
    "pocock": Definition("Pocock", Kind.CLASSICAL),
    "wang-tsiatis": Definition("Wang–Tsiatis", Kind.CLASSICAL, ("wtsiatis",), _DELTA),
    "pampallona-tsiatis": Definition(
        "Pampallona–Tsiatis", Kind.CLASSICAL, ("power-family", "inner-wedge"), _DELTA
    ),
    "spend-obrien-fleming": Definition(
        "O'Brien–Fleming-type spending", Kind.SPENDING, ("errobfleming",)
    ),
    "spend-pocock": Definition("Pocock-type spending", Kind.SPENDING, ("errpocock",)),
    "kim-demets": Definition(
        "Kim–DeMets spending", Kind.SPENDING, ("kdemets",), Parameter("rho", 1e-9, 10)
    ),
    "hwang-shih-decani": Definition(
        "Hwang–Shih–de Cani spending", Kind.SPENDING, ("hsdecani",), Parameter("gamma", -40, 40)
    ),
    "haybittle-peto": Definition("Haybittle–Peto", Kind.GIVEN, (), Parameter("z", 1, 38, 3)),
    "triangular": Definition("triangular", Kind.TRIANGULAR, ("double-triangular",)),
    "optimal": Definition("optimal", Kind.GIVEN),  # stands for the z that a search will state
}
LISTED = {
    "spend": Definition("user-defined spending", Kind.SPENDING),
    "z": Definition("user-defined z", Kind.GIVEN),
    "p": Definition("user-defined p-values", Kind.GIVEN),
    "count": Definition("user-defined counts", Kind.GIVEN),
    "hazard_ratio": Definition("user-defined hazard ratio", Kind.GIVEN),
    "conditional_power": Definition("user-defined conditional power", Kind.GIVEN),
    "predictive_power": Definition("predictive power", Kind.GIVEN),
    "posterior": Definition("a posterior chance", Kind.GIVEN),
}


class PriorWeight(NamedTuple):
    """What a normal prior is worth, where the whole trial has the information 1."""

    information: float = 0.0
    score: float = 0.0

    def z(self, deviates: Floats, t: Floats) -> Floats:
        """The z at which the posterior chance beyond the null is Φ(deviate)."""
        return np.asarray((deviates * np.sqrt(t + self.information) - self.score) / np.sqrt(t))

    def deviates(self, z: Floats, t: Floats) -> Floats:
        return np.asarray((z * np.sqrt(t) + self.score) / np.sqrt(t + self.information))


@dataclass(frozen=True)
class Family:
    """A named boundary with its `parameter`, or a listed one with its `values`.

    A posterior chance may have one `parameter` for all looks; with neither, it is calibrated.
    """

    name: str = "none"
    parameter: float = 0.0
    values: tuple[float | None, ...] = ()
    of_fixed_effect: bool = False  # its z values stand for an estimate, and so grow with √t
    last: float | None = None  # the bound of the last look, if that is stated too
    prior: Prior | None = None  # of a posterior chance, as it was typed; flat if None
    of_posterior: PriorWeight | None = None  # Its z values stand for a posterior chance.

    @property
    def definition(self) -> Definition:
        return NAMED.get(self.name) or LISTED[self.name]

    @property
    def kind(self) -> Kind:
        return self.definition.kind

    @property
    def title(self) -> str:
        title, parameter = self.definition.title, self.definition.parameter
        return f"{title} ({parameter.symbol} = {self.parameter:g})" if parameter else title

    @property
    def is_spending_function(self) -> bool:
        """Whether it says what to spend at any share of the information, and not look by look."""
        return self.kind is Kind.SPENDING and not self.values

    @property
    def sets_both_bounds(self) -> bool:
        return self.name in ("pampallona-tsiatis", "triangular")

    @property
    def is_calibrated(self) -> bool:
        return self.name == "posterior" and not (self.values or self.parameter or self.last)

    @property
    def follows_last(self) -> bool:
        """Whether it is a chance of passing the last bound."""
        return self.name in ("conditional_power", "predictive_power")

    @property
    def threshold(self) -> float | None:
        """The posterior chance that a calibration found."""
        is_found = self.of_posterior or (self.name == "posterior" and self.last)
        return self.parameter or None if is_found else None

    def with_threshold(self, threshold: float, looks: int) -> "Family":
        """Of efficacy: the same posterior chance at every look."""
        return replace(self, parameter=threshold, values=(threshold,) * (looks - 1), last=threshold)

    @property
    def delta(self) -> float:
        """The shape of a classical bound."""
        return 0.5 if self.name == "pocock" else self.parameter

    @property
    def spending_counterpart(self) -> str:
        """The spending function nearest in shape to a classical bound."""
        return "spend-pocock" if self.delta > 0.3 else "spend-obrien-fleming"

    def for_looks(self, looks: int, sides: int) -> "Family":
        """With p-values as z, and with a value for the last look set apart."""
        if self.kind is not Kind.GIVEN or not self.values:
            return self
        name, values = self.name, self.values
        if name == "p":
            name, values = (
                "z",
                tuple(None if p is None else critical_value(p, sides) for p in values),
            )
        if len(values) == looks:
            return Family(name, values=values[:-1], last=values[-1], prior=self.prior)
        return Family(name, values=values, prior=self.prior)

    def at_every(self, looks: int) -> "Family":
        """With one posterior chance spelt out for so many looks."""
        is_one = self.name == "posterior" and self.parameter
        return replace(self, values=(self.parameter,) * looks) if is_one else self

    def shape(self, information: Floats) -> Floats:
        """t^(D − ½), to which a classical bound is proportional (Wang and Tsiatis 1987)."""
        return information ** (self.delta - 0.5)

    def interim_values(self, interims: int, skipped: float) -> Floats:
        """One stated value per interim look, with `skipped` where there is none."""
        if self.name == "haybittle-peto":
            return np.full(interims, float(self.parameter))
        values = self.values or (None,) * interims
        return np.array([skipped if value is None else value for value in values], dtype=float)

    def spent(self, total: float, information: Floats) -> Floats:
        """The part of the error e that is spent by t. Looks run along the last axis.

        O'Brien–Fleming type, 2 − 2Φ(z(1 − e/2)/√t), and Pocock type, e·ln(1 + (exp(1) − 1)t), are
        Lan and DeMets's (1983). Kim and DeMets (1987) have e·t^ρ, and Hwang, Shih and de Cani
        (1990) e·(1 − exp(−γt))/(1 − exp(−γ)).
        """
        t = np.minimum(information, 1.0)
        match self.name:
            case "spend-obrien-fleming":
                return 2 * normal_cdfs(-critical_value(total, 2) / np.sqrt(t))
            case "spend-pocock":
                return total * np.log1p((math.e - 1) * t)
            case "kim-demets":
                return total * t**self.parameter
            case "hwang-shih-decani" if abs(self.parameter) < 1e-12:
                return total * t
            case "hwang-shih-decani":
                return total * np.expm1(-self.parameter * t) / math.expm1(-self.parameter)
        listed = np.array(self.values, dtype=float)
        shares = by_look_number(listed[:-1] / listed[-1], t.shape[-1])
        return total * shares * np.ones_like(t)


def by_look_number(interim_values: Floats, looks: int) -> Floats:
    """The planned interim values for this many looks: a look beyond them repeats the last."""
    return interim_values[np.minimum(np.arange(looks), len(interim_values) - 1)]
