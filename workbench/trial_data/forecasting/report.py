"""A forecast for a steering committee: its tables and its plots."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from workbench.report.blocks import TITLE, Block, Facts, Heading, Paragraph, table
from workbench.report.drawing import BLUE, GREY, VERMILION, Axes, legend
from workbench.report.formats import fixed, measure, percent, sentence_case
from workbench.report.pictures import Picture
from workbench.trial_data.forecasting.calendars import in_words
from workbench.trial_data.forecasting.findings import Bands, Findings, Target

_BAND: dict[str, Any] = {"color": "#cfe3f0", "linewidth": 0}


def forecast_blocks(found: Findings, with_warnings: bool) -> list[Block]:
    targets, models = found.targets, found.models
    warnings = found.warnings if with_warnings else ()
    dates = {
        "Events": [f"{each.events:,}" for each in targets],
        "Median": [in_words(each.median) for each in targets],
        f"{percent(found.level)} interval": [_interval(each, found) for each in targets],
        "Chance of ever": [fixed(each.reached, 3) for each in targets],
    }
    fits = {
        "Model": list(models),
        "AIC": [fixed(each.aic, 1) for each in models.values()],
        "Weight": [fixed(each.weight, 3) for each in models.values()],
    }
    return [
        Heading("Forecast of events", TITLE),
        Facts(list(_facts(found))),
        Heading("When the events come", pictures=["events"]),
        table(dates),
        Paragraph("The interval holds the doubt about the curve as well as chance."),
        Heading("The curve", pictures=["fit"]),
        table(fits, text=["Model"]),
        *([Heading("Warnings")] if warnings else []),
        *(Paragraph(f"{sentence_case(each)}.") for each in warnings),
    ]


def _interval(target: Target, found: Findings) -> str:
    if target.events <= found.events:
        return "reached"
    return f"{in_words(target.lower)} to {in_words(target.upper)}"


def _facts(found: Findings) -> Iterator[tuple[str, str]]:
    yield "Cutoff", in_words(found.cutoff)
    yield "Patients", f"{found.n:,}" + f", of whom {found.lost:,} are lost" * bool(found.lost)
    yield "Events", f"{found.events:,}"
    coming = "none"
    if found.accrual_rate:
        period = "a month" if isinstance(found.cutoff, str) else "in a unit of time"
        source = "as stated" if "accrual_rate" in found.options else "the recent rate"
        coming = f"{found.n_planned - found.n:,}, at {measure(found.accrual_rate, 3)} {period}"
        coming += f" ({source})"
    yield "Patients to come", coming


def pictures_of(found: Findings, bands: Bands) -> Iterator[Picture]:
    caption = "The events so far, and the forecast."
    yield Picture("events", caption, {"events": partial(_events, found, bands)})
    caption = "The fitted curve of both arms together, against Kaplan–Meier's."
    yield Picture("fit", caption, {"fit": partial(_fit, found, bands)})


def _events(found: Findings, bands: Bands, ax: Axes) -> Axes:
    cut = bands.cut

    def drawn(moments: Any) -> Any:
        return [cut.calendar.drawn(each) for each in np.ravel(moments).tolist()]

    so_far = np.concatenate([cut.entry[:1], cut.event_dates, [cut.cutoff]])
    counts = np.arange(len(so_far)).clip(0, found.events)
    ax.step(drawn(so_far), counts, where="post", color="black", label="So far")
    ax.axvline(drawn(cut.cutoff)[0], color=GREY, linewidth=1, linestyle=":", label="Cutoff")
    if len(bands.counts):
        # A date that never comes, or hardly, runs off the edge.
        last = np.max(bands.dates, where=np.isfinite(bands.dates), initial=cut.cutoff)
        edge = min(1.03 * (last - so_far[0]), 10 * (cut.cutoff - so_far[0])) + so_far[0]
        ahead = np.pad(bands.dates, [(0, 0), (1, 0)], constant_values=cut.cutoff)
        median, lower, upper = map(drawn, np.minimum(ahead, 2 * edge - so_far[0]))
        counts = np.append(found.events, bands.counts)
        ax.fill_betweenx(counts, lower, upper, label=f"{percent(found.level)} interval", **_BAND)
        ax.plot(median, counts, color=BLUE, linestyle="--", label="Median")
        ax.set_xlim(*drawn([so_far[0], edge]))
    for index, target in enumerate(found.targets):
        ax.axhline(target.events, color=VERMILION, linewidth=0.7, label=None if index else "Target")
    if isinstance(found.cutoff, str):
        from matplotlib.dates import ConciseDateFormatter

        ax.xaxis.set_major_formatter(ConciseDateFormatter(ax.xaxis.get_major_locator()))  # type: ignore[no-untyped-call]
    ax.set(xlabel="Date" if isinstance(found.cutoff, str) else "Time", ylabel="Events", ylim=0)
    legend(ax, below=True)
    return ax


def _fit(found: Findings, bands: Bands, ax: Axes) -> Axes:
    cut, (median, lower, upper) = bands.cut, bands.survival
    times, places = np.unique(cut.time, return_inverse=True)
    at_risk = np.bincount(places)[::-1].cumsum()[::-1]
    curve = np.cumprod(1 - np.bincount(places, cut.event) / at_risk)
    shown = bands.times <= 2 * times[-1]
    band = f"{percent(found.level)} interval"
    ax.fill_between(bands.times[shown], lower[shown], upper[shown], label=band, **_BAND)
    ax.plot(bands.times[shown], median[shown], color=BLUE, linestyle="--", label="Fitted")
    steps = np.append(0, times), np.append(1, curve)
    ax.step(*steps, where="post", color="black", linewidth=1, label="Kaplan–Meier")
    ax.set(xlabel=f"{cut.calendar.unit} since entry", ylabel="Free of the event")
    ax.set(xlim=0, ylim=(0, 1.02))
    legend(ax)
    return ax
