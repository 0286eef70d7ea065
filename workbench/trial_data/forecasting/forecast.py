"""The dates at which a running trial will reach its events."""

import math
from collections.abc import Iterator, Sequence
from datetime import date
from typing import Any, Literal, Unpack

import numpy as np

import workbench
from workbench.core import limits
from workbench.core.errors import refusal
from workbench.core.numerics import Floats
from workbench.core.plain import plain
from workbench.keys import values
from workbench.keys.values import POSITIVE, Within
from workbench.trial_data.forecasting.cut import Cut, read_cut
from workbench.trial_data.forecasting.findings import Bands, Findings, Target, Weighed
from workbench.trial_data.forecasting.futures import Accrual, Curves, futures
from workbench.trial_data.forecasting.models import MODELS
from workbench.trial_data.forecasting.report import forecast_blocks
from workbench.trial_data.options import ColumnOptions, checked, given, listed
from workbench.trial_data.trial import Data, naming_the_file

FORECAST_FORMAT = 1
_COUNT = Within(at_least=1, at_most=limits.FORECAST_PATIENTS, whole=True, is_count=True)
_FAN = 40  # counts of events at which it is drawn
_FAR = 0.15  # of the events to come, past all follow-up so far
_FEW_EVENTS = 20


class Forecast:
    """The dates of a trial's events, from `forecast`. Print it for the tables."""

    def __init__(self, findings: Findings, bands: Bands) -> None:
        self._findings, self._bands = findings, bands

    def to_dict(self) -> dict[str, Any]:
        """Dates are ISO text, or numbers; None is never."""
        document: dict[str, Any] = plain(self._findings)
        return document

    def __str__(self) -> str:
        from workbench.report.terminal import as_text

        return as_text(forecast_blocks(self._findings, with_warnings=True))

    __repr__ = __str__

    def _repr_html_(self) -> str:
        from workbench.report.html import fragment

        return fragment(forecast_blocks(self._findings, with_warnings=True))


def forecast(
    data: Data,
    *,
    events: int | Sequence[int],
    cutoff: str | date | float | None = None,
    n: int | None = None,
    accrual_rate: float | None = None,
    lost: str | None = None,
    model: Literal["average", "exponential", "weibull", "piecewise", "spline"] = "average",
    level: float = 0.9,
    seed: int = 1,
    **reading: Unpack[ColumnOptions],
) -> Forecast:
    """Say when a trial will have these `events`, from a blinded cut in a DataFrame or a file.

    start, and end or time: the columns of entry, and of the event or the last contact.
    cutoff: the day of the cut; the latest in the data by default.
    n: the planned patients; those who have entered by default.
    accrual_rate: the patients to come in a month, or in a unit of time; the recent rate by default.
    lost: the column that marks those who have left for good.

    The other arguments are the options of `workbench forecast`, such as censor and where.
    """
    if unknown := set(reading) - set(ColumnOptions.__annotations__):
        raise TypeError(f"{min(unknown)} is not an option")
    events = events.tolist() if isinstance(events, np.ndarray) else events
    targets = sorted({int(checked("--events", each, _COUNT)) for each in listed(events)})
    if not 1 <= len(targets) <= limits.LOOKS:
        raise refusal("--events", f"must give from 1 to {limits.LOOKS} counts of events")
    options = {
        "events": targets,
        "n": checked("--n", n, _COUNT),
        "accrual_rate": checked("--accrual-rate", accrual_rate, POSITIVE),
        "model": checked("--model", model, _model),
        "level": checked("--level", level, Within(at_least=0.5, at_most=0.99)),
        "seed": checked("--seed", seed, Within(at_least=0, below=2**53, whole=True)),
    }
    for key in ("model", "level", "seed"):
        if options[key] is None:
            raise refusal(f"--{key}", "needs a value; leave it out for the default")
    with naming_the_file(data):
        cut = read_cut(data, reading, lost, cutoff)
        stated = {**reading, "lost": lost, "cutoff": cutoff and cut.calendar.reported(cut.cutoff)}
        return _forecast(cut, stated | options)


def _model(typed: object) -> str:
    return values.choice(typed, ("average", *MODELS), "a model")


def _forecast(cut: Cut, options: dict[str, Any]) -> Forecast:
    targets, level, so_far = options["events"], options["level"], cut.event_dates
    planned = _planned(cut, options)
    rng = np.random.default_rng(int(options["seed"]))
    accrual = Accrual.of(cut, planned, options["accrual_rate"])
    curves = Curves.fitted(cut, options["model"], rng)
    ahead = [each for each in targets if each > len(so_far)]
    steps = np.linspace(len(so_far) + 1, max(targets), _FAN if ahead else 0)
    counts = np.union1d(np.round(steps), ahead).astype(np.int64)
    found = futures(cut, curves, accrual, counts - len(so_far), rng)
    dates = _band(found.dates, level)

    def target(count: int) -> Target:
        if count <= len(so_far):
            own = cut.calendar.reported(float(so_far[count - 1]))
            return Target(count, own, own, own, 1.0)
        place = int(np.searchsorted(counts, count))
        median, lower, upper = map(cut.calendar.reported, dates[:, place].tolist())
        return Target(count, median, lower, upper, float(np.isfinite(found.dates[:, place]).mean()))

    beyond = {each: float(found.beyond[np.searchsorted(counts, each)]) for each in ahead}
    findings = Findings(
        format=FORECAST_FORMAT,
        version=workbench.__version__,
        options=given(options),
        n=len(cut.entry),
        events=len(so_far),
        lost=int(cut.is_lost.sum()),
        cutoff=cut.calendar.reported(cut.cutoff),
        n_planned=planned,
        accrual_rate=accrual.rate * cut.calendar.period or None,
        level=level,
        seed=int(options["seed"]),
        models={name: Weighed(curves.weights[name], aic) for name, aic in curves.aic.items()},
        targets=[target(each) for each in targets],
        warnings=[*cut.warnings, *(_doubts(cut, beyond, found.unreported) if ahead else ())],
    )
    survival = _band(np.exp(-curves.hazards), level)
    return Forecast(findings, Bands(cut, counts, dates, curves.times, survival))


def _planned(cut: Cut, options: dict[str, Any]) -> int:
    entered, most = len(cut.entry), max(options["events"])
    planned = int(options["n"] or entered)
    if entered > limits.FORECAST_PATIENTS:
        raise refusal("", f"has more than the {limits.FORECAST_PATIENTS:,} patients of a forecast")
    if planned < entered:
        raise refusal("--n", f"{planned:,} are fewer than the {entered:,} who have entered")
    if options["accrual_rate"] and planned == entered:
        raise refusal("--accrual-rate", f"needs --n above the {entered:,} who have entered")
    if most > planned:
        remedy = "" if options["n"] else "; if more are to come, give the total with --n"
        raise refusal("--events", f"{most:,} are more than the {planned:,} patients{remedy}")
    return planned


def _band(draws: Floats, level: float) -> Floats:
    """By rank, since a date may be infinite."""
    shares = np.array([0.5, (1 - level) / 2, (1 + level) / 2])
    return np.asarray(np.sort(draws, axis=0)[(shares * len(draws)).astype(int)])


def _doubts(cut: Cut, beyond: dict[int, float], unreported: float) -> Iterator[str]:
    events = int(cut.event.sum())
    if far := [count for count, share in beyond.items() if share > _FAR]:
        yield (
            f"the forecast for {far[0]:,} events leans on the curve far beyond the follow-up so"
            f" far: {beyond[far[0]]:.0%} of those to come are later than any patient has been"
            " followed, and a cured fraction would delay them"
        )
    if _hazard_falls(cut):
        yield (
            "the hazard has been falling; if it falls further beyond the follow-up so far, as when"
            " some are cured, the events will come later than forecast"
        )
    if events < _FEW_EVENTS:
        yield f"the curve rests on few events: {events}"
    if unreported > max(0.05 * events, 1):
        yield (
            f"about {unreported:.0f} events are expected between last contacts and the cutoff; if"
            " those patients have left for good, mark them with --lost"
        )


def _hazard_falls(cut: Cut) -> bool:
    """Whether events come earlier in the total time at risk than chance allows (Laplace's test)."""
    time = np.sort(cut.time)
    at_risk = np.cumsum(np.diff(time, prepend=0) * np.arange(len(time), 0, -1))
    shares = np.interp(cut.time[cut.event], time, at_risk) / at_risk[-1]
    return bool((shares.mean() - 0.5) * math.sqrt(12 * len(shares)) < -1.96)
