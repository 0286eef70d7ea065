"""The real error rates of a design, by the cheapest way that can be trusted."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from workbench.comparison.contract import Compared, Solution
from workbench.comparison.real import ERROR_FACTOR, LOGRANK_POWER_GAP, Printed, Rates, Real
from workbench.comparison.rows import Row
from workbench.contracts.description import Power
from workbench.core.errors import passing_over_refusals
from workbench.core.plain import EMPTY, plain
from workbench.report.formats import chance
from workbench.simulation import tilting
from workbench.simulation.blocks import Purpose, Runner
from workbench.simulation.estimates import Figure
from workbench.simulation.results import Outcomes, Simulated
from workbench.simulation.tally import Tally
from workbench.simulation.workers import Workers, no_progress

_SEED = 0
_ENOUGH_TRIALS = 5_000  # of a run, under each hypothesis
_FIRST_TRIALS = 2_000, 10_000  # the fewest and the most; between them, one block
_MOST_TRIALS = 40_000
_MOST_BLOCKS = 6
_SMALLEST_BLOCK = 100  # Larger trials would take too long.


@dataclass(frozen=True)
class _Estimate:
    """With the standard error of each figure, by its key."""

    real: Real
    se: dict[str, float]

    def excesses(self, printed: Printed) -> Iterator[tuple[str, float, float]]:
        """By key, how far each figure lies beyond its limit, and the error of that."""
        for key, error in self.real.errors.items():
            yield key, error - ERROR_FACTOR * printed.rates.errors[key], self.se.get(key, 1e-12)
        for key, power in self.real.powers.items() if printed.has_power else ():
            gap = abs(power - printed.rates.powers[key])
            yield key, gap - printed.power_gap, self.se.get(key, 0.0)


def with_second_opinion(row: Row, design: Solution, workers: Workers) -> Row:
    """`row` is the result of `design`. Its own simulation is used, if that will do."""
    run = row.verification.simulated if row.verification and not row.truth else None
    found, warnings = {}, list[str]()
    for name, compared in design.comparisons().items():
        printed = compared.design.printed() if compared.design.proposal.has_opinion else None
        if printed and (estimate := _estimate(compared, printed, run, workers)):
            differs = [key for key, excess, se in estimate.excesses(printed) if excess > se]
            differs = [key for key in differs if row.prints_formula_for(key)]
            found[name] = replace(estimate.real, differs=differs or ())
            own = _warnings(found[name], printed, is_simulated=row.verification is not None)
            warnings += [f"{name}: {each}" if name else each for each in own]
    return replace(row.with_real(found), warnings=(*row.warnings, *warnings)) if found else row


def _estimate(
    compared: Compared, printed: Printed, run: Simulated | None, workers: Workers
) -> _Estimate | None:
    if printed.is_in_range and not run:
        return _by_formula(printed)
    if exact := compared.design.enumerated():
        return _Estimate(Real(**vars(exact), by="enumeration"), {})
    if run and min(run.h0.replicates, run.h1.replicates) >= _ENOUGH_TRIALS:
        found = _simulated_rates(run.h0, run.h1, printed.rates, compared.place)
        if found.se["alpha"] <= 0.1 * max(found.real.alpha, 1e-300):
            return found
    if printed.is_in_range:
        return _by_formula(printed)
    with passing_over_refusals():
        return _by_short_simulation(compared.design, printed, workers)
    return None


def _by_formula(printed: Printed) -> _Estimate:
    real = Real(**vars(printed.rates), by="formula")
    if printed.distant is not None:
        real = replace(real, power=printed.distant, by="distant")
    return _Estimate(real, {})


def _by_short_simulation(design: Solution, printed: Printed, workers: Workers) -> _Estimate | None:
    """It goes on while a figure is too near its limit to tell."""
    trial, runner = design.trial(), Runner(replace(workers, progress=no_progress), _SEED)
    block = trial.alternative.trials.block
    if block < _SMALLEST_BLOCK:
        return None
    null = tilting.tilted(trial.null, trial.thresholds, runner) or trial.null
    step = min(max(block, _FIRST_TRIALS[0]), _FIRST_TRIALS[1])
    most = max(min(_MOST_BLOCKS * block, _MOST_TRIALS), step)
    experiments, tallies = (null, trial.alternative), dict[int, tuple[int, Tally]]()
    in_doubt = {0, 1}  # the null and the alternative
    for trials in range(step, most + 1, step):
        for case in in_doubt:
            more = runner.tally(
                experiments[case], step, (Purpose.SECOND_OPINION, case, trials), None, 2
            )
            tallies[case] = trials, tallies[case][1] + more if case in tallies else more
        h0, h1 = (
            Outcomes(tallies[case][0], plain(tallies[case][1].reported(0.95))) for case in (0, 1)
        )
        found = _simulated_rates(h0, h1, printed.rates, ("reject",))
        near = (key for key, excess, se in found.excesses(printed) if abs(excess) < 2.5 * se)
        in_doubt &= {int(key.endswith("power")) for key in near}
        if not in_doubt:
            break
    return found


def _simulated_rates(h0: Outcomes, h1: Outcomes, like: Rates, place: tuple[str, ...]) -> _Estimate:
    figures: dict[str, Figure] = {"alpha": h0.at(*place), "power": h1.at(*place)}
    if like.alpha_benefit is not None:
        for tail in ("benefit", "harm"):
            figures[f"alpha_{tail}"] = h0.at(*place[:-1], f"{place[-1]}_{tail}")
    arms = {name: h1.at("arms", name, "reject") for name in like.arms}
    figures |= {f"arms.{name}.power": each for name, each in arms.items()}
    real = Real(
        alpha=figures["alpha"].estimate,
        power=figures["power"].estimate,
        alpha_benefit=None if like.alpha_benefit is None else figures["alpha_benefit"].estimate,
        arms={name: Power(each.estimate) for name, each in arms.items()} or EMPTY,
        by="simulation",
        replicates=h1.replicates,
    )
    return _Estimate(real, {key: each.se or 0.0 for key, each in figures.items()})


def _warnings(real: Real, printed: Printed, is_simulated: bool) -> Iterator[str]:
    distant = printed.distant
    for what, found, stated in real.differing(printed.rates):
        how = "a formula that holds far from the null" if real.by == "distant" else real.by
        remedy = "simulation.repair: true mends the design"
        is_distant = distant is not None and abs(distant - stated) > LOGRANK_POWER_GAP
        if what == "power" and is_distant and not is_simulated:
            remedy += f", or take formula: distant, which gives {chance(distant)} here"
        elif printed.exact_test:
            remedy += f", or take {printed.exact_test}"
        yield f"the real {what} is {chance(found)}, by {how}, not {chance(stated)}; {remedy}"
