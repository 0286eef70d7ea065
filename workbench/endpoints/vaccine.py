"""Vaccine efficacy, tested by how the cases split between the arms.

Given the cases, those in the vaccine arm are binomial with the chance r(1 − VE)/(1 + r(1 − VE)) at
the allocation r (Chan and Bohidar 1998). Few of them are evidence for the vaccine.
"""

import math
from dataclasses import dataclass, replace
from typing import Annotated, Any, ClassVar

import numpy as np
from pydantic import Field

from workbench.contracts import words
from workbench.contracts.binomial import Binomial, ExactSizes
from workbench.contracts.description import Description, Figures, Wording
from workbench.contracts.endpoint import BELONGS_TO_DESIGN, Endpoint, EndpointKeys
from workbench.contracts.plan import Plan
from workbench.contracts.registry import REGISTERED, Registration
from workbench.contracts.request import Direction, Request
from workbench.core import limits
from workbench.core.errors import refusal
from workbench.core.numerics import Floats, Integers, round_down
from workbench.core.plain import NULL, Keys, count
from workbench.keys.section import read_by
from workbench.keys.values import SHARE_LOST, Within
from workbench.report.formats import percent
from workbench.simulation.draws import Fit

_QUIET = {"null_vaccine_efficacy": 0, "withdrawal": 0}
_PHRASES = {
    "attack_rate": "an attack rate of {} in the control arm",
    "withdrawal": "withdrawal of {}",
    "events": None,
}


class VaccineKeys(EndpointKeys):
    """Vaccine efficacy, by the exact test of how the cases split"""

    elsewhere: ClassVar = {
        "design_effect": "it scales a variance, and the exact test has none; two-rates takes it"
    }

    vaccine_efficacy: Annotated[float | None, read_by(Within(at_least=-100, at_most=1))] = Field(
        None, description="1 − the vaccine arm's attack rate over control's"
    )
    null_vaccine_efficacy: Annotated[float, read_by(Within(at_least=-100, below=1))] = Field(
        0, description="That under the null: a margin"
    )
    events: Annotated[
        int | None, read_by(Within(at_least=1, at_most=limits.PATIENTS, whole=True))
    ] = Field(None, description="The size: cases in both arms")
    attack_rate: Annotated[float | None, read_by(Within(at_least=1e-9, at_most=1))] = Field(
        None, description="Share of control who become cases; it gives the participants"
    )
    withdrawal: Annotated[float, read_by(SHARE_LOST)] = Field(
        0, description="Share of participants who give no outcome"
    )

    @property
    def is_exact(self) -> bool:
        return True

    def why_fixed(self, key: str) -> str | None:
        if key in ("attack_rate", "withdrawal"):
            return "does not change how a given number of cases split"
        return None if key == "vaccine_efficacy" else BELONGS_TO_DESIGN

    def endpoint(self, has_power: bool = False, has_size: bool = False) -> "VaccineEndpoint":
        if has_size and self.events:
            raise refusal("endpoint.events", "is the size, in place of design.n; give only one")
        if has_size and not self.attack_rate:
            message = (
                "needs endpoint.attack_rate to give the cases; or give them as endpoint.events"
            )
            raise refusal("design.n", message)
        if self.attack_rate and self.attack_rate * (1 - (self.vaccine_efficacy or 0)) > 1:
            raise refusal("endpoint.attack_rate", "would be above 1 in the vaccine arm")
        return VaccineEndpoint(self)


@dataclass(frozen=True)
class VaccineEndpoint(Endpoint):
    keys: VaccineKeys

    def completed(self, request: Request) -> Request:
        if self.keys.null_vaccine_efficacy and request.rule.sides == 2:
            raise refusal("design.sides", words.needs_one_side("null_vaccine_efficacy"))
        if request.n and self.keys.vaccine_efficacy is None:
            message = (
                "is needed with design.n, since the cases depend on it; or give endpoint.events"
            )
            raise refusal("endpoint.vaccine_efficacy", message)
        return request

    def warnings(self, request: Request) -> list[str]:
        keys, found = self.keys, []
        if keys.withdrawal and not keys.attack_rate:
            found.append("endpoint.withdrawal is not used without attack_rate")
        efficacy = keys.vaccine_efficacy
        if request.infers_side and efficacy is not None and efficacy < keys.null_vaccine_efficacy:
            found.append("the one-sided test is for harm, an efficacy below its margin")
        return found

    def unknowns(self, request: Request) -> list[str]:
        given = {
            "design.n": request.n or self.keys.events,
            "endpoint.vaccine_efficacy": self.keys.vaccine_efficacy,
        }
        return [key for key, value in given.items() if value is None]

    def plan(self, request: Request) -> Plan:
        raise refusal("endpoint.method", "vaccine has only an exact test, of one comparison")

    def binomial(self, allocation: float) -> "CaseSplit":
        return CaseSplit(
            unit="events",
            effect=self.keys.vaccine_efficacy,
            null=float(self.keys.null_vaccine_efficacy),
            keys=self.keys,
            allocation=allocation,
        )


@dataclass(frozen=True, kw_only=True)
class CaseSplit(Binomial):
    keys: VaccineKeys
    allocation: float

    def chance(self, effect: float) -> float:
        odds = self.allocation * (1 - effect)
        return odds / (1 + odds)

    def effect_of(self, chance: float) -> float:
        return 1 - chance / (1 - chance) / self.allocation if chance < 1 else -math.inf

    def fit(self, shares: Floats, n: Integers) -> Fit:
        """Of the log ratio of the attack rates."""
        inside = np.where((shares > 0) & (shares < 1), shares, np.nan)
        ratio = inside / (1 - inside) / self.allocation / (1 - self.null)
        return Fit(np.log(ratio), 1 / np.sqrt(n * inside * (1 - inside)))

    def size(self, request: Request) -> int | None:
        if request.n is None:
            return self.keys.events
        assert self.effect is not None
        cases = round_down(request.n * self._cases_per_participant(self.effect))
        if not cases:
            raise refusal("design.n", f"{request.n:g} participants are expected to give no case")
        return cases

    def figures(self, request: Request, effect: float, sizes: ExactSizes) -> Figures:
        cases = Figures(
            effect=effect,
            events=sizes.most,
            events_fixed=sizes.fixed or NULL,
            events_stable=sizes.stable or NULL,
        )
        if not self.keys.attack_rate:
            return cases
        probability = self._cases_per_participant(effect)

        def arms(cases: int) -> tuple[float, ...]:
            return request.arms_for(cases / probability / (1 + self.allocation))

        n1, n2 = map(count, request.split_as_solved(request.n) if request.n else arms(sizes.most))
        fixed = count(sum(arms(sizes.fixed))) if sizes.fixed else NULL
        return replace(
            cases, n=count(n1 + n2), n1=n1, n2=n2, n_fixed=fixed, event_probability=probability
        )

    def how_to_fix_size(self, size: int) -> str:
        return f"set endpoint.events to {size}"

    def description(self) -> Description:
        claims = self._claim("upper"), self._claim("lower")
        return Description(
            name="vaccine",
            title="Vaccine efficacy",
            formula="exact binomial test of the split of cases",
            effect="vaccine_efficacy",
            scale="vaccine efficacy",
            null=self.null,
            counted="cases",
            count_of="vaccine cases",
            findings=claims,
            quiet=_QUIET,
        )

    def wording(self, direction: Direction, typed: Keys) -> Wording:
        said = words.keys_worth_saying(typed, _PHRASES, _QUIET, ["null_vaccine_efficacy"])
        return Wording(
            test="the exact binomial test of the split of cases",
            basis="",
            claim=self._claim(direction),
            assumptions=[self.phrase(key, value) for key, value in said.items()],
            null=f"the vaccine efficacy is {percent(self.null)}",
        )

    def phrase(self, key: str, value: Any) -> str:
        return words.template_for(key, _PHRASES).format(percent(value))

    def _claim(self, direction: Direction) -> str:
        return words.claim_about("vaccine efficacy", direction, percent(self.null))

    def _cases_per_participant(self, effect: float) -> float:
        """attack rate · (1 + r(1 − VE))/(1 + r) · (1 − withdrawal)."""
        assert self.keys.attack_rate
        relative = (1 + self.allocation * (1 - effect)) / (1 + self.allocation)
        return self.keys.attack_rate * relative * (1 - self.keys.withdrawal)


REGISTERED["vaccine"] = Registration(lambda: VaccineKeys)
