"""The size for an assurance (O'Hagan, Stevens and Campbell 2005), and the pictures of a prior."""

import math
from collections.abc import Callable, Iterator
from contextlib import nullcontext
from dataclasses import replace
from functools import cache

import numpy as np

from workbench.comparison.contract import Solution
from workbench.comparison.stating import restated
from workbench.core import limits
from workbench.core.errors import passing_over_refusals, refusal
from workbench.core.numerics import probit
from workbench.core.plain import Keys
from workbench.questions.averaging import Average, at_scores, averaged
from workbench.report.drawing import BLUE, GREY, Axes, legend, line
from workbench.report.formats import label
from workbench.report.pictures import Picture

Solve = Callable[[Keys], Solution]
_FACTORS = (0.25, 0.5, 0.75, 1, 1.5, 2, 3, 4)  # of the size, in its picture
_MOST_GROWTH = 10_000


def sized_for_assurance(start: Solution, solve: Solve) -> Solution:
    """`start` is the design whose power is the assurance that is wanted."""
    target = start.proposal.assurance
    assert target

    @cache
    def at(n: int) -> tuple[Solution, Average]:
        unsized = {"design": {"assurance": None, "power": None, "beta": None}}
        design = solve(restated(start.at_size(n).stated(), unsized))
        if not (average := averaged(design)):
            raise refusal("design.assurance", "needs a formula for this trial's chance of success")
        return design, average

    first = start.balanced(start.n)
    if (most := at(first)[1].most) <= target:
        message = f"is at most {most:.4g}, the prior's chance of an effect beyond the null value"
        raise refusal("design.assurance", f"{target:g} is more than can be had: it {message}")
    found = at(_least(lambda n: at(n)[1].assurance / most, target / most, first, start))[0]
    own = replace(found.proposal, simulation=start.proposal.simulation, assurance=target)
    simulation = {key: each for key, each in start.proposal.resolved.items() if key == "simulation"}
    return replace(found, proposal=replace(own, resolved=own.resolved | simulation))


def _least(share: Callable[[int], float], target: float, n: int, design: Solution) -> int:
    """By secants, on which the probit of the share is nearly straight in the log of the size."""
    short, enough, slope, first = 0, None, 1.0, n
    before: tuple[float, float] | None = None
    while True:
        excess = -math.inf  # A trial that is too small to run is short.
        with passing_over_refusals() if enough else nullcontext():
            excess = probit(share(n)) - probit(target)
        short, enough = (short, n) if excess >= 0 else (n, enough)
        if enough and design.balanced(short + 1) >= enough:
            return enough
        if before and math.isfinite(excess - before[1]):
            slope = max((excess - before[1]) / (math.log(n) - before[0]), 0.02)
        before = math.log(n), excess
        guess = n * math.exp(min(max(-excess / slope, -1.5), 1.5))
        n = max(design.balanced(guess), design.balanced(short + 1))
        if enough and n >= enough:
            n = design.below(enough)
        if n > min(_MOST_GROWTH * first, limits.PATIENTS):
            message = (
                f"is out of reach: {short:,} patients give only {share(short):.1%} of the most"
            )
            raise refusal("design.assurance", message)


def pictures(design: Solution, solve: Solve) -> Iterator[Picture]:
    if average := averaged(design):
        yield _under_power_curve(design, average.key)
        yield _against_size(design, average, solve)


def _under_power_curve(design: Solution, key: str) -> Picture:
    prior = design.proposal.prior

    def draw(ax: Axes) -> Axes:
        own, scores = prior[key], np.linspace(-3, 3, 241)
        values, middle = np.array([own.at(each) for each in scores]), dict.fromkeys(prior, 0.0)
        shown = np.unique(values, return_index=True)[1] if own.prior.values else range(0, 241, 8)
        chances = [at_scores(design, middle | {key: scores[at]}, _success) for at in shown]
        style = line(0, marked=bool(own.prior.values))
        ax.plot(values[shown], chances, label="Chance of success", zorder=3, **style)
        if own.prior.values:
            ax.vlines(
                own.prior.values, 0, own.prior.chances, GREY, linewidth=5, label="Prior chance"
            )
        else:
            density = np.exp(-(scores**2) / 2) / np.maximum(np.gradient(values), 1e-300)
            ax.fill_between(
                values, 0.6 * density / density.max(), color="#d9d9d9", label="Prior density"
            )
        ax.set(xlabel=label(key), ylabel="Chance of success", ylim=(0, 1.02))
        legend(ax, below=True)
        return ax

    others = " The other keys are at their medians." * (len(prior) > 1)
    return Picture("prior", f"The prior, under the power curve.{others}", {"prior": draw})


def _success(design: Solution) -> float:
    found = design.chance()
    return found.success if found else math.nan


def _against_size(design: Solution, average: Average, solve: Solve) -> Picture:
    scenario = restated(design.stated(), {"design": {"assurance": None}})
    events = scenario.get("endpoint", {}).get("events")

    def resized(factor: float) -> tuple[float, Solution]:
        """Stated events grow with the patients."""
        if not events:
            sized = design.at_size(design.balanced(factor * design.n))
            return sized.n, sized
        sizes = {
            key: math.ceil(factor * scenario["design"][key])
            for key in ("n", "n1", "n2")
            if key in scenario["design"]
        }
        more = math.ceil(factor * events)
        return more, solve(restated(scenario, {"design": sizes, "endpoint": {"events": more}}))

    def draw(ax: Axes) -> Axes:
        points = []
        for factor in _FACTORS:
            with passing_over_refusals():
                size, sized = resized(factor)
                points.append((size, (averaged(sized) or average).assurance))
        ax.plot(*zip(*points, strict=True), label="Assurance", **line(0))
        ax.plot(events or design.n, average.assurance, "o", color=BLUE, label="This design")
        ax.axhline(average.most, color=GREY, linestyle="--", label="The most that any size gives")
        ax.set(
            xlabel="Events" if events else "Patients",
            ylabel="Assurance",
            ylim=(0, 1.02),
            xlim=(0, None),
        )
        legend(ax, below=True)
        return ax

    return Picture(
        "assurance", "Assurance against the size, with its ceiling.", {"assurance": draw}
    )
