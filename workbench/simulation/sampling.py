"""How many trials one hypothesis gets: a stated number, or as many as decide its checks."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

import numpy as np

from workbench.core.plain import plain
from workbench.simulation.blocks import Purpose, Runner
from workbench.simulation.checks import LEVEL, Check, Claim, judged
from workbench.simulation.estimates import WeightedRate
from workbench.simulation.experiment import Columns, Experiment, Place
from workbench.simulation.keys import AUTO_STEPS, DEFAULT_REPLICATES, Settings
from workbench.simulation.results import Outcomes
from workbench.simulation.tally import Tally

# The checks are judged after every step, so the steps share out the chance of a wrong verdict.
AUTO_LEVEL = 1 - (1 - LEVEL) / len(AUTO_STEPS)
_BLOCKS_IN_STEP = 8

Save = Callable[[Columns], None]


@dataclass(frozen=True)
class Sample:
    tally: Tally
    replicates: int
    tilted: int  # how many of them were drawn for importance sampling

    def reported(self, level: float) -> Outcomes:
        return Outcomes(self.replicates, plain(self.tally.reported(level)))


@dataclass(frozen=True)
class Sampler:
    runner: Runner
    settings: Settings
    purpose: Purpose
    claims: Sequence[Claim]
    already_differs: bool = False  # under the other hypothesis
    part: tuple[int, ...] = ()  # which of several runs with this purpose

    def sample(self, untilted: Experiment, tilted: Experiment | None, save: Save | None) -> Sample:
        if self.settings.is_auto:
            return self.until_decided(untilted, tilted, save)
        replicates = self.settings.replicates
        tally = self.runner.tally(tilted or untilted, replicates, (self.purpose, *self.part), save)
        return Sample(tally, replicates, replicates if tilted else 0)

    def checks(self, tally: Tally) -> dict[Claim, Check]:
        level = AUTO_LEVEL if self.settings.is_auto or self.purpose is Purpose.ONLY_NULL else LEVEL
        found = {claim: tally.mean(*claim.place) for claim in self.claims}
        return {
            claim: judged(claim, mean, self.settings.bands, level)
            for claim, mean in found.items()
            if claim.is_tested_by(mean)
        }

    def differs(self, tally: Tally) -> bool:
        """Then no other check can change the verdict, and none is worth a long run."""
        return any(
            each.verdict == "differs" and not each.aside for each in self.checks(tally).values()
        )

    def until_decided(
        self, untilted: Experiment, tilted: Experiment | None, save: Save | None
    ) -> Sample:
        """Trials are tilted while a rare outcome is in doubt; the rest are quicker without."""
        tally, tilted_so_far = None, 0
        most = AUTO_STEPS[-1] if self.settings.is_auto else self.settings.replicates
        steps = 0, *(each for each in AUTO_STEPS if each < most), most
        for step, (before, after) in enumerate(pairwise(steps)):
            stream = self.purpose, *self.part, step
            more = self.runner.tally(
                tilted or untilted, after - before, stream, save, _BLOCKS_IN_STEP
            )
            tally = more if tally is None else tally + more
            tilted_so_far = after if tilted else tilted_so_far
            doubts = self._in_doubt(tally)
            is_settled = self.already_differs or self.differs(tally)
            if not doubts or (is_settled and after >= DEFAULT_REPLICATES):
                break
            if not any(isinstance(tally.mean(*place), WeightedRate) for place in doubts):
                tilted = None
        assert tally is not None
        return Sample(tally, after, tilted_so_far)

    def _in_doubt(self, tally: Tally) -> list[Place]:
        """The rejection rate is wanted to within the band of a power, with or without a formula."""
        checks = [each for each in self.checks(tally).items() if not each[0].is_aside]
        doubts = [claim.place for claim, check in checks if check.verdict == "inconclusive"]
        lower, upper = tally.mean("reject").interval(AUTO_LEVEL)
        return [*doubts, ("reject",)] if upper - lower > 2 * self.settings.bands.power else doubts


def with_weights(save: Save) -> Save:
    """Beside tilted trials, a plain one has the weight 1."""
    return partial(_save_with_weight, save)


def _save_with_weight(save: Save, columns: Columns) -> None:
    trials = len(next(iter(columns.values())))
    save({**columns, "weight": columns.get("weight", np.ones(trials))})
