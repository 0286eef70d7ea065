"""The page, the Word file and the pictures of one report."""

from collections.abc import Iterable, Sequence

from workbench.core.plain import Keys, yaml_text
from workbench.report import html
from workbench.report.blocks import Block
from workbench.report.document import Document, Image
from workbench.report.figures import figure_of, png_of, svg_of
from workbench.report.pictures import Picture
from workbench.report.spreadsheet import csv_bytes
from workbench.report.word import word_file


def report_files(
    blocks: Sequence[Block], pictures: Iterable[Picture], inputs: Keys
) -> dict[str, bytes]:
    """By the endings of their names. `inputs` are all that it takes to repeat the run."""
    images, files = {}, {}
    for picture in pictures:
        if figure := figure_of(picture):
            images[picture.name] = Image(picture.caption, png_of(figure), svg_of(figure))
            files[f"-{picture.name}.png"] = images[picture.name].png
        if columns := picture.values:
            lines = zip(*(map(float, each) for each in columns.values()), strict=True)
            table = [dict(zip(columns, line, strict=True)) for line in lines]
            files[f"-{picture.name}.csv"] = csv_bytes(table)
    document = Document.of(blocks, images, yaml_text(inputs))
    return {".html": html.page(document), ".docx": word_file(document), **files}
