"""A design under other truths: those that are named, and those of a prior."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from workbench.comparison.contract import Solution
from workbench.comparison.rows import Row
from workbench.comparison.simulating.claims import AMOUNT_WORDS
from workbench.comparison.truths import Prospects, WhatIf
from workbench.core.errors import under_key
from workbench.core.numerics import normal_quantile
from workbench.core.plain import EMPTY
from workbench.keys.names import key_of
from workbench.questions.averaging import at_scores
from workbench.simulation.checks import Claim, Topic
from workbench.simulation.experiment import Experiment, Place
from workbench.simulation.simulator import PRIOR, Trial, what_if_of

_TRUTHS_DRAWN = 256  # for each key of a prior, up to two


def by_formula(design: Solution) -> dict[str, WhatIf]:
    found = {}
    for name, truth in design.proposal.what_if.items():
        with under_key(f"what_if.{key_of(name)}", instead_of="endpoint"):
            found[name] = WhatIf(design.under(truth).prospects())
    return found


def with_other_truths(trial: Trial, design: Solution, row: Row, is_aside: bool) -> Trial:
    """`row` has the formula's figures, which do not count in the verdict on a tuned trial."""
    proposal, claims = design.proposal, list[Claim]()
    for name, each in row.what_if.items():
        claims += _claims(name, each.analytic) if each.analytic else ()
    if (assurance := row.analytic.assurance) is not None:
        claims.append(Claim("assurance", "Assurance", "power", PRIOR, ("reject",), assurance))
    return replace(
        trial,
        claims=[*trial.claims, *(replace(each, is_aside=is_aside) for each in claims)],
        what_if={
            name: design.under(truth).alternative() for name, truth in proposal.what_if.items()
        },
        prior=partial(_drawn_from_prior, replace(design, estimates_at=None))
        if proposal.prior
        else None,
    )


def _claims(name: str, found: Prospects) -> Iterator[Claim]:
    def claim(key: str, label: str, topic: Topic, place: Place, value: float) -> Claim:
        case = what_if_of(name)
        return Claim(f"{case}.{key}", f"{label}, if {name}", topic, case, place, value)

    if found.power is not None:
        yield claim("power", "Power", "power", ("reject",), found.power)
    for (section, part), power in found.parts.items():
        place = section, part, "reject"
        yield claim(f"{section}.{part}.power", f"Power of {part}", "power", place, power)
    for reason, chances in vars(found.stopping).items() if found.stopping else ():
        for look, chance in enumerate(chances[:-1]):
            key, label = f"stopping.{reason}.{look}", f"{reason.capitalize()} at look {look + 1}"
            if chance:
                yield claim(key, label, "stopping", ("stopping", reason, look), chance)
    for amount, mean in found.expected.items():
        key = f"expected_{amount}"
        yield claim(key, f"Expected {AMOUNT_WORDS[amount]}", "amount", (key,), mean)


def _drawn_from_prior(design: Solution, rng: np.random.Generator) -> list[Experiment]:
    """Truths on a randomly shifted lattice: each is a draw, and together they leave no gap."""
    keys = list(design.proposal.prior)
    count = _TRUTHS_DRAWN * min(len(keys), 2)
    steps = [1 / count, *np.sqrt([2, 3, 5, 7, 11])[: len(keys) - 1]]
    shares = (np.outer(np.arange(count), steps) + rng.random(len(keys))) % 1
    scores = [
        dict(zip(keys, map(normal_quantile, each), strict=True))
        for each in shares.clip(1e-9).tolist()
    ]
    return [at_scores(design, each, lambda true: true.alternative()) for each in scores]


def with_simulated(row: Row) -> Row:
    found = row.verification.what_if if row.verification else EMPTY
    what_if = {name: replace(each, simulated=found.get(name)) for name, each in row.what_if.items()}
    return replace(row, what_if=what_if or EMPTY)
