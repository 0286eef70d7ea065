"""Simulated trials of a method that states the law of each patient's outcome."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from workbench.contracts.growth import Factor, GrownDraws, grown
from workbench.core.errors import refusal
from workbench.core.numerics import Floats, Integers
from workbench.methods.method import Function, Method, call
from workbench.methods.trials import KnownTrials
from workbench.simulation.draws import (
    Draws,
    Fit,
    Tested,
    Tilt,
    Tilted,
    require_drawable,
    tilted_draws,
)
from workbench.simulation.laws import Law, Scored, Sums, TiltedLaw, pooled, widened
from workbench.simulation.tying import ScoredArm

_PARTS_IN_BLOCK = 1_250_000


def law_of(method: Method) -> Callable[[Function], Function]:
    """In place of `draw_arm`: the `Law` of an arm. `compare` is then given each arm's sums."""
    method.trials_alone = method.trials_with_arms = LawTrials
    return lambda function: method._add("law", function, "is_control")


class _Run(NamedTuple):
    draws: Draws
    sums: Sequence[Sums]  # by arm, up to each look
    sizes: Sequence[Integers]


@dataclass(frozen=True)
class Resizing(ABC):
    """A size that the data of a first stage decide, with no test there."""

    first: tuple[int, int]

    @abstractmethod
    def totals(self, control: Sums, experimental: Sums) -> Sequence[Floats]:
        """By arm and trial."""


@dataclass(frozen=True)
class LawTrials(KnownTrials):
    """Lists by arm have control first, if there is one."""

    growth: tuple[Factor, float] | None = None  # with the most that an arm may grow by
    resizing: Resizing | None = None

    @cached_property
    def _laws(self) -> list[Law]:
        arms = [(each, False) for each in self.arms]
        if self.method.samples == 2:
            arms.insert(0, (self.arms[0], True))
        name, law = self.method.name, self.method.parts["law"]
        return [call(name, law, {**keys, "is_control": is_control}) for keys, is_control in arms]

    @property
    def _sizes(self) -> list[Integers]:
        others = [each["n2"] for each in self.arms] if self.method.samples == 2 else []
        return [self.arms[0]["n1"], *others]

    @cached_property
    def block(self) -> int:
        """An arm may have many categories, so a few trials are drawn to see how many."""
        if self._laws[0].keeps_patients:
            patients = sum(int(each[-1]) for each in self._sizes)
            require_drawable(patients)
            parts = patients * len(self._sizes[0])
        else:
            parts = _cumulative_sums(self._laws, np.random.default_rng(0), 100, self._sizes)[0][
                0
            ].size
        return min(self.most_in_block, max(_PARTS_IN_BLOCK // parts, 1))

    @property
    def parts(self) -> int:
        return len(self._laws)

    def growing(self, factor: Factor, most: float) -> "LawTrials":
        if self._laws[0].keeps_patients:
            message = "draws a rank test at fixed sizes, so it cannot simulate re-estimation"
            raise refusal("simulation", message)
        return replace(self, growth=(factor, most))

    def draw(self, rng: Generator, trials: int) -> Draws:
        return self._run(self._laws, rng, trials).draws

    def draw_tilted(self, rng: Generator, tilt: Tilt) -> Tilted[Draws]:
        laws = [TiltedLaw(law, tilt.of(slice(arm, arm + 1))) for arm, law in enumerate(self._laws)]
        draws, sums, sizes = self._run(laws, rng, int(tilt.counts.sum()))
        by_arm = zip(laws, sums, sizes, strict=True)
        ratios = np.sum([law.log_likelihood_ratios(own, n) for law, own, n in by_arm], axis=0)
        return tilted_draws(draws, ratios)

    def _run(self, laws: Sequence[Law | TiltedLaw], rng: Generator, trials: int) -> _Run:
        if self.growth:
            return self._run_growing(laws, rng, trials, *self.growth)
        if self.resizing:
            return self._run_resized(laws, rng, trials, self.resizing)
        sums = _cumulative_sums(laws, rng, trials, self._sizes)
        return _Run(self.from_sums(sums), sums, self._sizes)

    def scored_arms(self) -> list[ScoredArm]:
        arms = zip(self._laws, self._sizes, strict=True)
        return [ScoredArm(law, n) for law, n in arms if isinstance(law, Scored)]

    def from_sums(self, sums: Sequence[Sums]) -> Draws:
        z, fit = self.statistics(sums, self._sizes)
        return Draws(z, self._planned_amounts(len(sums[0])), fit=fit)

    def _run_growing(
        self,
        laws: Sequence[Law | TiltedLaw],
        rng: Generator,
        trials: int,
        factor: Factor,
        most: float,
    ) -> _Run:
        early = [each[:-1] for each in self._sizes]
        sums = _cumulative_sums(laws, rng, trials, early)
        z, early_fit = self.statistics(sums, early)
        factors = factor(z[0, :, -1:])
        totals = [grown(each[-1], factors, most).astype(np.int64) for each in self._sizes]
        added = [total - each[-1] for total, each in zip(totals, early, strict=True)]
        last = [law.sums(rng, each) for law, each in zip(laws, added, strict=True)]
        everyone = [pooled(each[:, -1:], more) for each, more in zip(sums, last, strict=True)]
        sizes = [
            np.hstack([np.tile(each, (trials, 1)), total])
            for each, total in zip(early, totals, strict=True)
        ]
        last_z, last_fit = self.statistics(everyone, totals)
        draws = GrownDraws(
            z=np.dstack([z, last_z]),
            fit=_joined(early_fit, last_fit),
            amounts={"n": np.sum(sizes, axis=0, dtype=float)},
            last_stage=self.statistics(last, added).z[:, :, 0],
        )
        return _Run(
            draws, [np.hstack(widened(*each)) for each in zip(sums, everyone, strict=True)], sizes
        )

    def _run_resized(
        self, laws: Sequence[Law | TiltedLaw], rng: Generator, trials: int, resizing: Resizing
    ) -> _Run:
        early = _cumulative_sums(laws, rng, trials, [np.array([each]) for each in resizing.first])
        totals = [each.astype(np.int64)[:, None] for each in resizing.totals(*early)]
        arms = zip(laws, early, totals, resizing.first, strict=True)
        sums = [pooled(own, law.sums(rng, total - first)) for law, own, total, first in arms]
        z, fit = self.statistics(sums, totals)
        return _Run(Draws(z, {"n": np.sum(totals, axis=0, dtype=float)}, fit=fit), sums, totals)

    def statistics(self, sums: Sequence[Sums], sizes: Sequence[Integers]) -> Tested:
        """z is [comparison, trial, look]. A size is by look, or by trial and look."""
        name, compare, found = self.method.name, self.method.parts["compare"], []
        for arm, keys in enumerate(self.arms, self.method.samples - 1):
            n1, n2 = sizes[0], sizes[arm] * (self.method.samples - 1)
            drawn = {
                "control": sums[0],
                "experimental": sums[arm],
                "n": n1 + n2,
                "n1": n1,
                "n2": n2,
            }
            own = call(name, compare, {**keys, **drawn})
            found.append(own if isinstance(own, Tested) else Tested(own))
        return Tested(self.orientation * np.array([each.z for each in found]), found[0].fit)


def _joined(early: Fit | None, last: Fit | None) -> Fit | None:
    if not (early and last):
        return None

    def by_look(first: Floats, second: Floats) -> Floats:
        shapes = (first, early.estimate.shape), (second, last.estimate.shape)
        return np.hstack([np.broadcast_to(*each) for each in shapes])

    df = None if early.df is None or last.df is None else by_look(early.df, last.df)
    return Fit(by_look(early.estimate, last.estimate), by_look(early.se, last.se), df)


def _cumulative_sums(
    laws: Sequence[Law | TiltedLaw], rng: Generator, trials: int, sizes: Sequence[Integers]
) -> list[Sums]:
    return [
        law.sums(rng, np.broadcast_to(np.diff(n, prepend=0), (trials, len(n)))).cumsum(axis=1)
        for law, n in zip(laws, sizes, strict=True)
    ]
