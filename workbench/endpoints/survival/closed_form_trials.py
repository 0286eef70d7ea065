"""Simulated trials for the closed-form log-rank method: exponential times from a common start."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np
from numpy.random import Generator

from workbench.contracts.growth import Factor, GrownDraws, grown, increment, largest
from workbench.core.compiled import kernel
from workbench.core.numerics import Floats, Integers, round_up
from workbench.endpoints.survival.likelihood import log_likelihood_ratios
from workbench.endpoints.survival.statistics.comparison import Comparison, cox_fit
from workbench.endpoints.survival.statistics.risk_tables import RiskTables
from workbench.methods.trials import KnownTrials
from workbench.simulation.draws import Draws, Tilt, Tilted, tilted_draws

_ROWS_IN_CACHE = 50_000
_TIMES_IN_BLOCK = 2_500_000


@dataclass(frozen=True)
class OrderedEvents(KnownTrials):
    """Each look is at its event count. A trial that may grow enrols the most from the start."""

    factor: Factor | None = None
    most: float = 1.0

    parts: ClassVar[int] = 1

    @property
    def block(self) -> int:
        return self.most_in_block

    def growing(self, factor: Factor, most: float) -> "OrderedEvents":
        return replace(self, factor=factor, most=most)

    def draw(self, rng: Generator, trials: int) -> Draws:
        return self._run(rng, np.zeros(trials), np.zeros(0)).drawn

    def draw_tilted(self, rng: Generator, tilt: Tilt) -> Tilted[Draws]:
        return self._run(rng, tilt.by_trial[:, 0], tilt.shifts[:, 0].copy())

    def _run(self, rng: Generator, own_shifts: Floats, shifts: Floats) -> Tilted[Draws]:
        """A shift is added to the log hazard ratio. Each trial has its own, from among `shifts`."""
        keys, trials = self.arms[0], len(own_shifts)
        ratio = float(keys["hazard_ratio"])
        enrolled = [largest(keys[arm][-1], self.most) for arm in ("n1", "n2")]
        control, experimental = (round_up(each * (1 - keys["withdrawal"])) for each in enrolled)
        rows = min(largest(keys["events"][-1], self.most), control + experimental)
        events = np.tile(keys["events"].astype(float), (trials, 1))
        z, cox = np.empty(events.shape), np.empty((2, *events.shape))
        likelihoods = np.empty((len(shifts), *events.shape))
        step, looks = max(_ROWS_IN_CACHE // rows, 1), events.shape[1]
        for first in range(0, trials, step):
            chunk = slice(first, min(first + step, trials))
            uniforms = rng.random((chunk.stop - first, rows))
            tables = RiskTables.empty(*uniforms.shape)
            _order_events(
                uniforms, control, experimental, ratio * np.exp(own_shifts[chunk]), tables
            )
            for look in range(looks):
                if self.factor and look == looks - 1:
                    factors = self.factor(z[chunk, look - 1])
                    events[chunk, look] = grown(keys["events"][-1], factors, self.most)
                tables.rows[:] = np.minimum(events[chunk, look], rows)
                comparison = Comparison(tables, tables, 1, margin=keys["null_hazard_ratio"])
                z[chunk, look] = -self.orientation * comparison.logrank_z
                cox[:, chunk, look] = comparison.rough_cox()
                likelihoods[:, chunk, look] = _log_likelihood_ratios(tables, ratio, shifts)
        draws = Draws(
            z=z[None],
            amounts={"n": np.full(events.shape, float(sum(enrolled))), "events": events},
            log_ratios={"hazard_ratio": cox[0]},
            fit=cox_fit(cox, keys["null_hazard_ratio"]),
        )
        if self.factor:
            last_stage = increment(draws.z, np.minimum(events, rows))
            draws = GrownDraws(**vars(draws), last_stage=last_stage)
        return tilted_draws(draws, likelihoods)


@dataclass(frozen=True)
class ExponentialArms(KnownTrials):
    """Several arms, with looks at counts of control events. Lists by arm have control first."""

    @property
    def block(self) -> int:
        return min(self.most_in_block, max(_TIMES_IN_BLOCK // sum(self._patients), 1))

    @property
    def parts(self) -> int:
        return 1 + len(self.arms)

    def draw(self, rng: Generator, trials: int) -> Draws:
        return self._compared(self._times(rng, np.zeros((trials, self.parts))))

    def draw_tilted(self, rng: Generator, tilt: Tilt) -> Tilted[Draws]:
        """A shift is added to the logarithm of an arm's hazard."""
        times = self._times(rng, tilt.by_trial)
        cuts = times[0][:, self._counts - 1].T[:, :, None]
        events = np.array([(each <= cuts).sum(axis=2) for each in times])
        exposure = np.array([np.minimum(each, cuts).sum(axis=2) for each in times])
        expected = exposure * self._hazards[:, None, None]
        ratios = log_likelihood_ratios(tilt.shifts, events.T, expected.T)
        return tilted_draws(self._compared(times), ratios)

    @property
    def _patients(self) -> list[int]:
        sizes = [(self.arms[0], "n1"), *((keys, "n2") for keys in self.arms)]
        return [round_up(keys[arm][-1] * (1 - keys["withdrawal"])) for keys, arm in sizes]

    @property
    def _hazards(self) -> Floats:
        return np.array([1.0, *(keys["hazard_ratio"] for keys in self.arms)])

    @property
    def _counts(self) -> Integers:
        return np.asarray(np.minimum(self.arms[0]["events"], self._patients[0]))

    def _times(self, rng: Generator, shifts: Floats) -> list[Floats]:
        """Exponential times, in order (Rényi 1953)."""
        hazards = (self._hazards * np.exp(shifts)).T[:, :, None]
        return [
            (rng.standard_exponential((len(own), n)) / (np.arange(n, 0, -1) * own)).cumsum(axis=1)
            for own, n in zip(hazards, self._patients, strict=True)
        ]

    def _compared(self, times: Sequence[Floats]) -> Draws:
        control, *others = times
        z = [
            _at_control_events(control, own, self._counts, keys["null_hazard_ratio"])
            for keys, own in zip(self.arms, others, strict=True)
        ]
        return Draws(self.orientation * np.array(z), self._planned_amounts(len(control)))


def _at_control_events(
    control: Floats, experimental: Floats, counts: Integers, margin: float
) -> Floats:
    order = np.argsort(np.hstack([control, experimental]), axis=1, kind="stable")
    tables = RiskTables.empty(*order.shape)
    tables.events[:, 1] = order >= control.shape[1]
    tables.events[:, 0] = 1 - tables.events[:, 1]
    tables.at_risk[:] = tables.events[:, :, ::-1].cumsum(axis=2)[:, :, ::-1]
    z = np.empty((len(control), len(counts)))
    for look, count in enumerate(counts):
        tables.rows[:] = count + (experimental <= control[:, count - 1, None]).sum(axis=1)
        z[:, look] = -Comparison(tables, tables, 1, margin=margin).logrank_z
    return z


@kernel
def _order_events(
    uniforms: Floats, control: int, experimental: int, hazard_ratios: Floats, tables: RiskTables
) -> None:
    """The test needs only the arm of each event in turn, which follows the hazards at risk."""
    for trial in range(len(uniforms)):
        at_risk, events = tables.at_risk[trial], tables.events[trial]
        left0, left1 = control, experimental
        for row in range(uniforms.shape[1]):
            hazard = hazard_ratios[trial] * left1
            arm = int(uniforms[trial, row] * (left0 + hazard) < hazard)
            at_risk[0, row], at_risk[1, row] = left0, left1
            events[0, row], events[1, row] = 1 - arm, arm
            left0, left1 = left0 - (1 - arm), left1 - arm


@kernel
def _log_likelihood_ratios(tables: RiskTables, hazard_ratio: float, shifts: Floats) -> Floats:
    """Of the order of the events, which is Cox's partial likelihood; as [shift, trial]."""
    found = np.empty((len(shifts), len(tables.rows)))
    for trial in range(len(tables.rows)):
        at_risk, events = tables.at_risk[trial], tables.events[trial]
        for index, factor in enumerate(np.exp(shifts)):
            product = 1.0
            for row in range(tables.rows[trial]):
                control, hazard = at_risk[0, row], hazard_ratio * at_risk[1, row]
                own = factor if events[1, row] else 1.0
                product *= own * (control + hazard) / (control + factor * hazard)
            found[index, trial] = np.log(product)
    return found
