"""Simulated futures of a running trial."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from workbench.core.errors import ScenarioError, refusal
from workbench.core.numerics import Floats, Integers
from workbench.trial_data.forecasting.cut import Cut
from workbench.trial_data.forecasting.models import MODELS, Model

FUTURES = 2000
_BLOCK = 50
_FURTHEST = 1e4  # times the longest follow-up so far; an event after that never comes
_FEWEST_RECENT = 20


class Accrual(NamedTuple):
    patients: int  # still to come
    rate: float  # in a unit of time
    counted: int | None  # the patients that the rate was found from, if it was not stated

    @classmethod
    def of(cls, cut: Cut, n: int, rate: float | None) -> "Accrual":
        """The recent rate is that of the last third of the patients, up to the cutoff."""
        entered = len(cut.entry)
        if rate or n == entered:
            return cls(n - entered, (rate or 0.0) / cut.calendar.period, None)
        since = cut.entry[max(entered - max(entered // 3, _FEWEST_RECENT) - 1, 0)]
        counted = int((cut.entry > since).sum())
        if not counted:
            raise refusal("--accrual-rate", "is needed, since the entries show no recent rate")
        return cls(n - entered, counted / (cut.cutoff - since), counted)

    def waits(self, rng: Generator, count: int) -> Floats:
        """From the cutoff to each entry, as a Poisson process."""
        doubt = rng.gamma(self.counted, 1 / self.counted, (count, 1)) if self.counted else 1.0
        gaps = rng.standard_exponential((count, self.patients))
        return np.asarray(gaps.cumsum(axis=1) / (self.rate * doubt))


@dataclass(frozen=True)
class Curves:
    """Draws of the cumulative hazard, which is straight between the times."""

    aic: Mapping[str, float]
    weights: Mapping[str, float]
    times: Floats
    hazards: Floats  # [future, time]

    @classmethod
    def fitted(cls, cut: Cut, model: str, rng: Generator) -> "Curves":
        if not cut.event.any():
            raise ScenarioError("has no events yet, so no curve can be fitted")
        if not cut.time.any():
            raise ScenarioError("every time is 0, so no curve can be fitted")
        shortest = cut.time[cut.time > 0].min() / 2  # for an event on the day of entry
        time = np.where(cut.event, np.maximum(cut.time, shortest), cut.time)
        names = MODELS if model == "average" else [model]
        fits: dict[str, Model] = {
            name: fit for name in names if (fit := MODELS[name](time, cut.event))
        }
        if not fits:
            message = f"{model} cannot be fitted to {cut.event.sum():,} events; take average"
            raise refusal("--model", message)
        aic = np.array([each.aic for each in fits.values()])
        weights = np.exp((aic.min() - aic) / 2)
        weights /= weights.sum()
        longest = time.max()
        near = np.linspace(0, longest, 101)[1:]
        times = np.union1d(near, longest * np.geomspace(1e-4, _FURTHEST, 200))
        counts = zip(fits.values(), rng.multinomial(FUTURES, weights), strict=True)
        hazards = rng.permutation(np.vstack([each.draw(rng, own, times) for each, own in counts]))
        return cls(
            aic={name: each.aic for name, each in fits.items()},
            weights=dict(zip(fits, weights.tolist(), strict=True)),
            times=np.append(0.0, times),
            hazards=np.pad(hazards, [(0, 0), (1, 0)]),
        )


class Futures(NamedTuple):
    dates: Floats  # of each wanted event, as [future, event]; infinite if it never comes
    beyond: Floats  # by event: the share of those to come that are past all follow-up so far
    unreported: float  # the mean count of events between last contacts and the cutoff


def futures(
    cut: Cut, curves: Curves, accrual: Accrual, wanted: Integers, rng: Generator
) -> Futures:
    """`wanted` counts the events still to come, from 1."""
    dates, unreported = [], 0
    for hazards in np.split(curves.hazards, FUTURES // _BLOCK):
        time, comes = _events(cut, curves.times, hazards, accrual, rng)
        never = [(0, 0), (0, max(wanted.max(initial=0) - comes.shape[1], 0))]
        dates.append(np.pad(np.sort(comes), never, constant_values=np.inf)[:, wanted - 1])
        unreported += int((comes < cut.cutoff).sum())
    # The last block is sample enough for a warning.
    counted = (np.isfinite(comes) & (comes <= each[:, None]) for each in dates[-1].T)
    is_beyond = time > cut.time.max()
    beyond = [(each & is_beyond).sum() / max(each.sum(), 1) for each in counted]
    return Futures(np.maximum(np.vstack(dates), cut.cutoff), np.array(beyond), unreported / FUTURES)


def _events(
    cut: Cut, times: Floats, hazards: Floats, accrual: Accrual, rng: Generator
) -> tuple[Floats, Floats]:
    """The time since entry, given the time survived, and the date, as [future, patient]."""
    count, at_risk = len(hazards), cut.is_at_risk
    survived = np.append(cut.time[at_risk], np.zeros(accrual.patients))
    before, share = np.divmod(np.interp(survived, times, np.arange(len(times))), 1)
    low, high = (hazards[:, before.astype(int) + step] for step in (0, 1))
    reached = low + share * (high - low) + rng.standard_exponential(low.shape)
    by_future = zip(reached, hazards, strict=True)
    time = np.array([np.interp(own, hazard, times, right=np.inf) for own, hazard in by_future])
    if lost := cut.is_lost.sum():
        mean_stays = cut.time.sum() / rng.gamma(lost, size=(count, 1))
        time[time > survived + mean_stays * rng.standard_exponential(time.shape)] = np.inf
    entries = np.tile(cut.entry[at_risk], (count, 1)), cut.cutoff + accrual.waits(rng, count)
    return time, np.hstack(entries) + time
