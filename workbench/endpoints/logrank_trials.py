"""Simulated trials for the closed-form log-rank method: exponential times from a common start."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator

from workbench.compiled import kernel
from workbench.endpoints.formula.trials import MethodTrials
from workbench.endpoints.growth import Factor, GrownDraws, grown, increment, largest
from workbench.endpoints.survival.statistics.comparison import Comparison
from workbench.endpoints.survival.statistics.logrank import SIMULATION_TOLERANCE, cox
from workbench.endpoints.survival.statistics.risk_tables import RiskTables
from workbench.numerics import Floats, round_up
from workbench.simulation.draws import Draws

_ROWS_IN_CACHE = 50_000


@dataclass(frozen=True)
class OrderedEvents(MethodTrials):
    """Each look is at its event count. A trial that may grow enrols the most from the start."""

    factor: Factor | None = None
    most: float = 1.0

    def growing(self, factor: Factor, most: float) -> "OrderedEvents":
        return replace(self, factor=factor, most=most)

    def draw(self, rng: Generator, trials: int) -> Draws:
        keys = self.arms[0]
        enrolled = [largest(keys[arm][-1], self.most) for arm in ("n1", "n2")]
        control, experimental = (round_up(each * (1 - keys["withdrawal"])) for each in enrolled)
        rows = min(largest(keys["events"][-1], self.most), control + experimental)
        events = np.tile(keys["events"].astype(float), (trials, 1))
        z, log_ratio = np.empty((2, *events.shape))
        step, looks = max(_ROWS_IN_CACHE // rows, 1), events.shape[1]
        for first in range(0, trials, step):
            chunk = slice(first, min(first + step, trials))
            uniforms = rng.random((chunk.stop - first, rows))
            tables = RiskTables.empty(*uniforms.shape)
            _order_events(uniforms, control, experimental, float(keys["hazard_ratio"]), tables)
            for look in range(looks):
                if self.factor and look == looks - 1:
                    factors = self.factor(z[chunk, look - 1])
                    events[chunk, look] = grown(keys["events"][-1], factors, self.most)
                tables.rows[:] = np.minimum(events[chunk, look], rows)
                comparison = Comparison(tables, tables, 1, margin=keys["null_hazard_ratio"])
                z[chunk, look] = -self.orientation * comparison.logrank_z
                log_ratio[chunk, look] = cox(tables, SIMULATION_TOLERANCE)[0]
        draws = Draws(
            z=z[None],
            amounts={"n": np.full(events.shape, float(sum(enrolled))), "events": events},
            log_ratios={"hazard_ratio": log_ratio},
        )
        if self.factor is None:
            return draws
        return GrownDraws(**vars(draws), last_stage=increment(draws.z, np.minimum(events, rows)))


@kernel
def _order_events(
    uniforms: Floats, control: int, experimental: int, hazard_ratio: float, tables: RiskTables
) -> None:
    """The test needs only the arm of each event in turn, which follows the hazards at risk."""
    for trial in range(len(uniforms)):
        at_risk, events = tables.at_risk[trial], tables.events[trial]
        left0, left1 = control, experimental
        for row in range(uniforms.shape[1]):
            hazard = hazard_ratio * left1
            arm = int(uniforms[trial, row] * (left0 + hazard) < hazard)
            at_risk[0, row], at_risk[1, row] = left0, left1
            events[0, row], events[1, row] = 1 - arm, arm
            left0, left1 = left0 - (1 - arm), left1 - arm
