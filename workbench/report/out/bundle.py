"""The page, the Word file and the pictures of one report."""

import io
import warnings
from collections.abc import Iterable, Sequence

import yaml
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from workbench.core.errors import ScenarioError
from workbench.core.notices import notify
from workbench.core.plain import Keys
from workbench.report import html
from workbench.report.blocks import Block
from workbench.report.document import Document, Image
from workbench.report.drawing import axes
from workbench.report.fonts import with_fonts
from workbench.report.pictures import Picture
from workbench.report.spreadsheet import csv_bytes
from workbench.report.word import word_file


def report_files(
    blocks: Sequence[Block], pictures: Iterable[Picture], inputs: Keys
) -> dict[str, bytes]:
    """By the endings of their names. `inputs` are all that it takes to repeat the run."""
    images, files = {}, {}
    for picture in pictures:
        if png := drawn(picture):
            images[picture.name] = Image(picture.caption, png)
            files[f"-{picture.name}.png"] = png
        if columns := picture.values:
            lines = zip(*(map(float, each) for each in columns.values()), strict=True)
            table = [dict(zip(columns, line, strict=True)) for line in lines]
            files[f"-{picture.name}.csv"] = csv_bytes(table)
    document = Document.of(blocks, images, yaml_text(inputs))
    return {".html": html.page(document), ".docx": word_file(document), **files}


def yaml_text(document: Keys) -> str:
    return yaml.safe_dump(
        dict(document), sort_keys=False, allow_unicode=True, default_flow_style=None, width=88
    )


def drawn(picture: Picture) -> bytes | None:
    """A plot that cannot be drawn must not cost the run its figures."""
    figure, png = Figure(figsize=(7, picture.height), dpi=140, layout="constrained"), io.BytesIO()
    side_by_side = figure.subplots(1, len(picture.panels), squeeze=False)[0]
    try:
        for panel, ax in zip(picture.panels.values(), side_by_side, strict=True):
            with_fonts(panel)(axes(ax))
    except ScenarioError as error:
        notify(f"warning: there is no {picture.name} plot: {error}")
        return None
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # `with_fonts` has said so once.
        # `savefig` would draw it twice, the first time only for the layout.
        FigureCanvasAgg(figure).print_png(png, metadata={"Software": None})  # type: ignore[no-untyped-call]
    return png.getvalue()
