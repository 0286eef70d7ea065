"""The stopping rule, applied to simulated trials."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from workbench.core.numerics import Flags, Floats, Integers
from workbench.sequential.crossing import Bounds
from workbench.sequential.solve import Boundaries, final_look
from workbench.simulation.draws import Draws, Standing


class Ending(NamedTuple):
    """By trial, for one test. `stop` and `rejects` obey futility."""

    stop: Integers
    rejects: Flags
    rejects_without_futility: Flags
    stop_without_futility: Integers

    @classmethod
    def at_first(cls, crosses: Flags, ends: Flags) -> "Ending":
        """From where each trial crosses a bound for efficacy, and where it ends without."""
        stop = (crosses | ends).argmax(axis=1)
        return cls(stop, crosses[np.arange(len(stop)), stop], *first_crossing(crosses))

    def at_stop(self, values: NDArray[Any]) -> NDArray[Any]:
        """Of values as [trial, look]."""
        return np.asarray(values[np.arange(len(values)), self.stop])


def first_crossing(crosses: Flags) -> tuple[Flags, Integers]:
    """Whether each trial ever crosses, and the look by which that is known."""
    ever = np.asarray(crosses.any(axis=1))
    return ever, np.where(ever, crosses.argmax(axis=1), crosses.shape[1] - 1)


class Rule(ABC):
    @abstractmethod
    def apply(self, draws: Draws) -> list[Ending]:
        """An ending for each test."""

    def tested(self, draws: Draws) -> Floats:
        """The statistics that meet its bounds."""
        return draws.z


def evidence(z: Floats, sides: int) -> tuple[Floats, Floats]:
    """z as efficacy and futility bounds see it: with no variance it is 0, but never rejects."""
    seen = np.abs(z) if sides == 2 else z
    undefined = np.isnan(seen)
    return np.where(undefined, -np.inf, seen), np.where(undefined, 0.0, seen)


def tails(z: Floats, sides: int) -> Floats:
    """z as each tail's efficacy bound sees it, on a new first axis."""
    return np.where(np.isnan(z), -np.inf, np.array([z, -z][:sides]))


def last_looks(draws: Draws) -> Integers:
    """A trial that runs out of follow-up has its final analysis then."""
    trials, looks = draws.z.shape[1:]
    if draws.short is None:
        return np.full(trials, looks - 1)
    return np.asarray((~draws.short[:, :-1]).sum(axis=1))


@dataclass(frozen=True)
class StoppingRule(Rule):
    """The planned boundaries, or in their place `calibrated` bounds for each test."""

    boundaries: Boundaries
    follows_information: bool
    calibrated: tuple[Bounds, ...] = ()

    def apply(self, draws: Draws) -> list[Ending]:
        final = last_looks(draws)
        if self.calibrated:
            tables = [_by_trial(bounds, final) for bounds in self.calibrated]
            return [
                self._ending(z, *table, final) for z, table in zip(draws.z, tables, strict=True)
            ]
        efficacy, futility = _by_trial(self.boundaries.bounds, final)
        if draws.information is not None and self.boundaries.looks > 1:
            if self.follows_information:
                final = final_look(draws.information)
                efficacy, futility = self._respent(draws.information, final)
            elif draws.short is not None and draws.short.any():
                short = draws.short[:, -1]
                efficacy[short], futility[short] = self._respent(
                    draws.information[short], final[short]
                )
        return [self._ending(z, efficacy, futility, final) for z in draws.z]

    def _respent(self, information: Floats, final: Integers) -> tuple[Floats, Floats]:
        if not self.follows_information:
            # Looks that came on time have used their planned bounds.
            on_time = np.arange(self.boundaries.looks) < final[:, None]
            information = np.where(on_time, self.boundaries.information, information)
        cases, case_of = np.unique(
            np.column_stack([information, final]), axis=0, return_inverse=True
        )
        efficacy, futility = self.boundaries.respend(cases[:, :-1], cases[:, -1].astype(np.int64))
        return efficacy[case_of], futility[case_of]

    def _ending(self, z: Floats, efficacy: Floats, futility: Floats, final: Integers) -> Ending:
        for_efficacy, for_futility = evidence(z, self.boundaries.rule.sides)
        look = np.arange(z.shape[1])
        crosses = (for_efficacy >= efficacy) & (look <= final[:, None])
        return Ending.at_first(crosses, (for_futility < futility) | (look == final[:, None]))


def _by_trial(bounds: Bounds, final: Integers) -> tuple[Floats, Floats]:
    """Efficacy and futility as [trial, look], with the last bound at each trial's last look."""
    is_final = np.arange(len(bounds.efficacy)) == final[:, None]
    efficacy = np.where(is_final, bounds.efficacy[-1], bounds.efficacy)
    return efficacy, np.tile(bounds.futility, (len(final), 1))


@dataclass(frozen=True)
class PlannedStops:
    """The `Foresight` of a rule whose bounds are known in advance."""

    by_test: tuple[Bounds, ...]
    ignores_futility: bool

    def __call__(self, z: Floats) -> Standing:
        looks, bounds = z.shape[2], self.by_test
        for_efficacy, for_futility = evidence(z, bounds[0].sides)
        crosses = for_efficacy >= np.array([each.efficacy[None, :looks] for each in bounds])
        ends = crosses | (for_futility < np.array([each.futility[None, :looks] for each in bounds]))
        is_over = (crosses if self.ignores_futility else ends).any(axis=2)
        stops_here = ends[0, :, -1] & ~ends[0, :, :-1].any(axis=1)
        return Standing(stops_here, np.asarray(~is_over.all(axis=0)))
