"""The one simulator: it runs a trial under both hypotheses, and checks what is claimed of it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from workbench.core.errors import refusal
from workbench.core.plain import EMPTY
from workbench.simulation import tilting
from workbench.simulation.blocks import Purpose, Runner
from workbench.simulation.checks import Claim, worst
from workbench.simulation.draws import Trials
from workbench.simulation.experiment import Columns, Experiment, Threshold
from workbench.simulation.keys import Settings
from workbench.simulation.results import Simulated, Verification
from workbench.simulation.sampling import Sample, Sampler, Save, with_weights
from workbench.simulation.sharing import SharedNulls
from workbench.simulation.workers import Workers

SaveTrials = Callable[[str, Columns], None]  # given the hypothesis, block by block


class OnlyNull(NamedTuple):
    """Trials in which one null hypothesis is true, and the others are false."""

    experiment: Experiment
    thresholds: Sequence[Threshold]


def only_null_of(name: str) -> str:
    """As the hypothesis of a claim."""
    return f"only_null.{name}"


def what_if_of(name: str) -> str:
    return f"what_if.{name}"


PRIOR = "prior"


@dataclass(frozen=True)
class Trial:
    """A design as the simulator sees it."""

    n: int
    null: Experiment
    alternative: Experiment
    claims: Sequence[Claim]
    thresholds: Sequence[Threshold]  # for each statistic that is drawn
    unstopped: Trials | None = None  # null trials with every look, if `null` leaves some out
    aims: Sequence[Threshold] = ()  # all that a calibration must meet, if `thresholds` are not
    only_null: Mapping[str, OnlyNull] = EMPTY  # by name
    what_if: Mapping[str, Experiment] = EMPTY
    prior: Callable[[np.random.Generator], Sequence[Experiment]] | None = None  # draws its truths


@dataclass(frozen=True)
class Simulator:
    workers: Workers
    settings: Settings
    nulls: SharedNulls

    @property
    def runner(self) -> Runner:
        return Runner(self.workers, self.settings.seed)

    def verify(self, trial: Trial, save: SaveTrials | None) -> Verification:
        settings, tilts = self.settings, self._tilts(trial)

        def sampler(hypothesis: str, purpose: Purpose) -> Sampler:
            claims = [each for each in trial.claims if each.hypothesis == hypothesis]
            return Sampler(self.runner, settings, purpose, claims)

        def saver(hypothesis: str) -> Save | None:
            own = partial(save, hypothesis) if save else None
            return with_weights(own) if own and tilts else own

        def simulate_null() -> Sample:
            tilted = tilting.tilted(trial.null, trial.thresholds, self.runner) if tilts else None
            return h0.sample(trial.null, tilted, saver("h0"))

        h0, h1 = sampler("h0", Purpose.NULL), sampler("h1", Purpose.ALTERNATIVE)
        inputs = trial.null, trial.thresholds, settings, h0.claims if settings.is_auto else ()
        null = simulate_null() if save else self.nulls.sample(inputs, simulate_null)
        h1 = replace(h1, already_differs=h0.differs(null.tally))
        alternative = h1.sample(trial.alternative, None, saver("h1"))
        by_claim = h0.checks(null.tally) | h1.checks(alternative.tally)
        only_null = {}
        for place, (name, trials) in enumerate(trial.only_null.items()):
            own = replace(sampler(only_null_of(name), Purpose.ONLY_NULL), part=(place,))
            sample = self._with_one_null(trials, own)
            by_claim |= own.checks(sample.tally)
            only_null[name] = sample.reported(settings.level)
        what_if, prior = {}, None
        oddities = [*null.tally.oddities("null"), *alternative.tally.oddities("alternative")]
        for place, (name, experiment) in enumerate(trial.what_if.items()):
            own = replace(sampler(what_if_of(name), Purpose.WHAT_IF), part=(place,))
            sample = own.sample(experiment, None, None)
            by_claim |= own.checks(sample.tally)
            what_if[name] = sample.reported(settings.level)
            oddities += sample.tally.oddities(f"truth “{name}”")
        if trial.prior:
            tally = self.runner.tally_mixed(trial.prior, settings.replicates).for_benefit()
            by_claim |= sampler(PRIOR, Purpose.PRIOR).checks(tally)
            prior = Sample(tally, settings.replicates, 0).reported(settings.level)
        checks = [by_claim[claim] for claim in trial.claims if claim in by_claim]
        simulated = Simulated(
            replicates=max(null.replicates, alternative.replicates),
            importance_sampled=null.tilted,
            seed=settings.seed,
            level=settings.level,
            n=trial.n,
            h0=null.reported(settings.level),
            h1=alternative.reported(settings.level),
            only_null=only_null or EMPTY,
            prior=prior,
        )
        return Verification(simulated, checks, worst(checks), tuple(oddities), what_if)

    def _with_one_null(self, trials: OnlyNull, sampler: Sampler) -> Sample:
        """There may be many such runs, so each is tilted, and ends once its check is decided."""
        experiment, tilted = trials.experiment, None
        if self.settings.importance_sampling is not False:
            tilted = tilting.tilted(experiment, trials.thresholds, self.runner)
        return sampler.until_decided(experiment, tilted, None)

    def _tilts(self, trial: Trial) -> bool:
        asked, obstacle = self.settings.importance_sampling, trial.null.trials.why_not_tilted
        if asked and obstacle:
            raise refusal("simulation.importance_sampling", f"cannot be used: {obstacle}")
        return self.settings.is_auto and not obstacle if asked is None else asked
