"""A picture drawn by matplotlib: as PNG for Word and for files, and as SVG for a page."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import matplotlib
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure

from workbench.core.errors import ScenarioError
from workbench.core.notices import notify
from workbench.report.drawing import axes
from workbench.report.fonts import with_fonts
from workbench.report.pictures import Picture

_DOTS_PER_INCH = 140


def figure_of(picture: Picture) -> Figure | None:
    """A plot that cannot be drawn must not cost the run its figures."""
    figure = Figure(figsize=(7, picture.height), dpi=_DOTS_PER_INCH, layout="constrained")
    side_by_side = figure.subplots(1, len(picture.panels), squeeze=False)[0]
    try:
        for panel, ax in zip(picture.panels.values(), side_by_side, strict=True):
            with_fonts(panel)(axes(ax))
    except ScenarioError as error:
        notify(f"warning: there is no {picture.name} plot: {error}")
        return None
    return figure


def png_of(figure: Figure) -> bytes:
    with _drawing(figure) as file:
        FigureCanvasAgg(figure).print_png(file, metadata={"Software": None})  # type: ignore[no-untyped-call]
    return file.getvalue()


def svg_of(figure: Figure) -> bytes:
    """Its letters are outlines, so it needs no font. The same picture gives the same bytes."""
    settings = {"svg.hashsalt": "workbench", "svg.fonttype": "path"}
    with _drawing(figure) as file, matplotlib.rc_context(settings):  # type: ignore[arg-type]
        unsigned = dict.fromkeys(("Creator", "Date", "Format", "Type"))
        FigureCanvasSVG(figure).print_svg(file, metadata=unsigned)  # type: ignore[no-untyped-call]
    figure.set_dpi(_DOTS_PER_INCH)
    return file.getvalue()


@contextmanager
def _drawing(figure: Figure) -> Iterator[io.BytesIO]:
    """The layout is found once, by the first drawing; `savefig` would find it twice for each."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # `with_fonts` has said so once.
        yield io.BytesIO()
    figure.set_layout_engine("none")
