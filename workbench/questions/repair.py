"""The trial that does what was asked: first bounds that keep to alpha, and then the size.

Each candidate is stated as a scenario and read back, so that the scenario which a repair ends with
is the very trial that it measured.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from workbench.comparison.contract import Solution
from workbench.comparison.restated import Before, OtherNulls, Repair
from workbench.comparison.stating import restated
from workbench.comparison.summary import BoundColumns
from workbench.core.errors import passing_over_refusals, refusal
from workbench.core.numerics import critical_value, probit
from workbench.core.plain import Keys
from workbench.questions.calibration import PASSES, require_enough
from workbench.questions.null_sample import NullSample
from workbench.questions.sizing import rough_size
from workbench.simulation import tilting
from workbench.simulation.blocks import Purpose
from workbench.simulation.simulator import Simulator
from workbench.simulation.tally import Tally

_FEWEST_TRIALS = 20_000  # for each figure of the search; or a fifth of simulation.replicates
_TRIALS_TO_REPORT = 10_000  # tilted, for an error that steers nothing
_SOUND = 0.01  # A formula's size stays if it has no more than this to spare in power.
_CLOSE = 0.006  # The same for a size that the search has found.
_NOISE = 0.001  # A simulated power may fall short by this.
_MOST_SIZES = 40
_MOST_GROWTH = 10  # times the size that the search begins with
_TEETH = 12  # An exact power is a sawtooth, so this many smaller sizes are tried too.

Solve = Callable[[Keys], Solution]


class _Candidate(NamedTuple):
    design: Solution
    is_moved: bool
    power: float  # of the target that it meets worst
    target: float

    @property
    def spare(self) -> float:
        return self.power - self.target


def repaired(formula: Solution, simulator: Simulator, solve: Solve) -> tuple[Solution, Repair]:
    search = _Search(formula, simulator, solve)
    found = search.best()
    design, scenario = found.design, restated(found.design.proposal.resolved)
    n, events = design.amounts
    return design, Repair(
        n=n,
        events=events,
        efficacy=BoundColumns.of(design.spendings()[0].bounds, has_futility=False).efficacy,
        moved_bounds=found.is_moved,
        by="enumeration" if design.enumerated() else "simulation",
        before=search.before(),
        nuisance=search.other_nulls(design),
        scenario=scenario,
    )


@dataclass(frozen=True)
class _Search:
    formula: Solution
    simulator: Simulator
    solve: Solve
    _tried: dict[int, _Candidate] = field(default_factory=dict)
    _alternatives: dict[str, Tally] = field(default_factory=dict)

    def best(self) -> _Candidate:
        formula, targets = self.formula, self.formula.targets()
        if formula.is_exact or not targets:
            design = self.solve(formula.stated())
            held = design if formula.is_exact else self._within_alpha(design)
            return _Candidate(held, held is not design, 0.0, 0.0)
        n = formula.n
        if not formula.proposal.has_formula:
            n = formula.balanced(rough_size(formula, targets[0], self.simulator))
        first = self._at(n)
        is_exact = first.design.enumerated() is not None
        least = 0.0 if is_exact else -_NOISE
        if 3 * least <= first.spare <= _SOUND and not (is_exact and first.is_moved):
            return first
        n = self._approached(n, least)
        return self._at(self._least_exactly(n) if is_exact else n)

    def before(self) -> Before | None:
        formula = self.formula
        if formula.targets() and not formula.proposal.has_formula:
            return None
        n, events = formula.amounts
        power = self._powers(self.solve(formula.stated()))[0]
        return Before(n=n, events=events, alpha=self._alpha(formula), power=power)

    def other_nulls(self, design: Solution) -> OtherNulls | None:
        if not (nuisance := design.nuisance()):
            return None
        scenario, errors = design.proposal.resolved, {}
        side = {"design": {"direction": nuisance.direction}}
        for value in {scenario["endpoint"][nuisance.key], *nuisance.values}:
            with passing_over_refusals():  # such as a margin that then lies outside 0 to 1
                other = restated(scenario, side, {"endpoint": {nuisance.key: value}})
                errors[value] = self._alpha(self.solve(other))
        values = sorted(errors)
        return OtherNulls(key=nuisance.key, values=values, alpha=[errors[each] for each in values])

    # The size

    def _approached(self, n: int, least: float) -> int:
        """By steps that take z to grow as the root of the size."""
        critical = critical_value(self.formula.proposal.alpha, self.formula.proposal.sides)
        most = _MOST_GROWTH * max(n, 100)
        for _ in range(_MOST_SIZES):
            found = self._at(n)
            if least <= found.spare <= _CLOSE:
                return n
            aim = critical + probit(min(found.target - 2 * least, (1 + found.target) / 2))
            factor = (aim / max(critical + probit(found.power), 1e-3)) ** 2
            guess = self.formula.balanced(n * min(max(factor, 0.5), 2.0))
            enough = min(
                (m for m, each in self._tried.items() if each.spare >= least), default=None
            )
            short = max((m for m in self._tried if not enough or m < enough), default=0)
            n = max(guess, self.formula.balanced(short + 1))
            if enough and n >= enough:
                n = self.formula.below(enough)
                if n <= short:
                    return enough
            if n > most:
                break
        message = f"{found.target:g} is out of reach: {found.design.n:,} patients give"
        raise refusal("design.power", f"{message} {found.power:.3g}")

    def _least_exactly(self, n: int) -> int:
        smaller, misses = n, 0
        while misses < _TEETH and (smaller := self.formula.below(smaller)):
            n, misses = (smaller, 0) if self._at(smaller).spare >= 0 else (n, misses + 1)
        return n

    def _at(self, n: int) -> _Candidate:
        formula = self.formula
        if n not in self._tried and n < formula.n:
            # A trial that is too small to run has no power.
            self._tried[n] = _Candidate(formula, False, 0.0, formula.targets()[0].value)
            with passing_over_refusals():
                self._tried[n] = self._measured(formula.at_size(n))
        elif n not in self._tried:
            self._tried[n] = self._measured(formula if n == formula.n else formula.at_size(n))
        return self._tried[n]

    def _measured(self, sized: Solution) -> _Candidate:
        planned = self.solve(sized.stated())
        design = self._within_alpha(planned)
        pairs = zip(self._powers(design), self.formula.targets(), strict=True)
        found = [
            _Candidate(design, design is not planned, power, each.value) for power, each in pairs
        ]
        return min(found, key=lambda each: each.spare)

    # The bounds

    def _within_alpha(self, design: Solution) -> Solution:
        """Restating may move a look by a patient, which an exact error shows; so it repeats."""
        asked = [each.at_its_level().cumulative for each in design.spendings()]
        for _ in range(PASSES if design.enumeration() or design.bounds_shape_data else 1):
            pairs = zip(design.spendings(), asked, strict=True)
            spendings = [replace(each, cumulative=cumulative) for each, cumulative in pairs]
            if enumeration := design.enumeration():
                if not enumeration.overspends(spendings[0]):
                    break
                bounds = [enumeration.calibrated(spendings[0])]
            else:
                sample = self._null_sample(design)
                if not sample.overspends(spendings):
                    break
                bounds = sample.calibrated(spendings)
            design = self.solve(design.with_efficacy(bounds).stated())
        return design

    def _null_sample(self, design: Solution) -> NullSample:
        tilts, trials = not design.trial().null.trials.why_not_tilted, self._trials
        if not tilts:
            trials = max(trials, self.simulator.settings.replicates)
            require_enough(trials, design.spendings(), "simulation.repair", 1)
        return NullSample.of(design, self.simulator.runner, trials, (Purpose.REPAIR, 0), tilts)

    # The real figures

    @property
    def _trials(self) -> int:
        return max(self.simulator.settings.replicates // 5, _FEWEST_TRIALS)

    def _powers(self, design: Solution) -> list[float]:
        """For each target, or else the whole trial's."""
        if exact := design.enumerated():
            return [exact.power]
        key = str(design.proposal.resolved)
        if key not in self._alternatives:
            experiment, stream = design.trial().alternative, (Purpose.REPAIR, 1, design.n)
            self._alternatives[key] = self.simulator.runner.tally(
                experiment, self._trials, stream, None, 4
            )
        places = [each.place for each in self.formula.targets()] or [("reject",)]
        return [self._alternatives[key].mean(*each).estimate for each in places]

    def _alpha(self, design: Solution) -> float:
        if exact := design.enumerated():
            return exact.alpha
        trial, runner = design.trial(), self.simulator.runner
        tilted = tilting.tilted(trial.null, trial.thresholds, runner)
        trials = _TRIALS_TO_REPORT if tilted else self.simulator.settings.replicates
        tally = runner.tally(tilted or trial.null, trials, (Purpose.REPAIR, 2), None, 4)
        errors = (each for each in trial.claims if (each.topic, each.hypothesis) == ("error", "h0"))
        return max(tally.mean(*each.place).estimate for each in errors if not each.is_secondary)
