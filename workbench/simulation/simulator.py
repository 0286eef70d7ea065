"""The one simulator: it runs a trial under both hypotheses, and checks what is claimed of it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from workbench.plain import unreported
from workbench.simulation.blocks import Purpose, Runner
from workbench.simulation.checks import Check, Claim, judged, worst
from workbench.simulation.estimates import Mean
from workbench.simulation.experiment import Columns, Experiment
from workbench.simulation.keys import Settings
from workbench.simulation.tally import Tally
from workbench.simulation.workers import Workers

SaveTrials = Callable[[str, Columns], None]  # given the hypothesis, block by block


@dataclass(frozen=True)
class Trial:
    """A design as the simulator sees it."""

    n: int
    null: Experiment
    alternative: Experiment
    claims: Sequence[Claim]


@dataclass(frozen=True)
class Simulated:
    replicates: int
    seed: int
    level: float
    n: int
    h0: Mapping[str, Any]
    h1: Mapping[str, Any]


@dataclass(frozen=True)
class Verification:
    simulated: Simulated
    checks: Sequence[Check]
    verdict: str
    warnings: tuple[str, ...] = unreported()


@dataclass(frozen=True)
class Simulator:
    workers: Workers
    settings: Settings

    @property
    def runner(self) -> Runner:
        return Runner(self.workers, self.settings.seed)

    def rejection(self, experiment: Experiment, replicates: int, *stream: int) -> Mean:
        return self.runner.tally(experiment, replicates, stream).mean("reject")

    def verify(self, trial: Trial, save: SaveTrials | None) -> Verification:
        settings = self.settings

        def tally(hypothesis: str, experiment: Experiment, purpose: Purpose) -> Tally:
            keep = partial(save, hypothesis) if save else None
            return self.runner.tally(experiment, settings.replicates, (purpose,), keep)

        null = tally("h0", trial.null, Purpose.NULL)
        alternative = tally("h1", trial.alternative, Purpose.ALTERNATIVE)
        checks = []
        for claim in trial.claims:
            found = (null if claim.hypothesis == "h0" else alternative).mean(*claim.place)
            if claim.is_tested_by(found):
                checks.append(judged(claim, found, settings.bands))
        simulated = Simulated(
            replicates=settings.replicates,
            seed=settings.seed,
            level=settings.level,
            n=trial.n,
            h0=null.reported(settings.level),
            h1=alternative.reported(settings.level),
        )
        oddities = *null.oddities("null"), *alternative.oddities("alternative")
        return Verification(simulated, checks, worst(checks), oddities)
