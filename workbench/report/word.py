"""A report as a Word file. It has only Word's own styles, so it takes on those of any template."""

import io
import zipfile
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import docx
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Inches, Pt

from workbench.core.notices import printable
from workbench.report.blocks import Block, Facts, Paragraph, Table
from workbench.report.document import Document, Image
from workbench.report.word_columns import CELL_MARGIN, FONT_SIZE, fitted

_TEXT_INCHES = 6.25  # It fits both A4 and Letter.
_TALLEST = Inches(7.5)
_MOST_ROWS = 300
_IN_CELLS = "No Spacing"


def word_file(document: Document) -> bytes:
    writer = _Writer()
    for section in document.sections:
        heading = section.heading
        writer.file.add_heading(printable(heading.text), heading.level - 1)
        for block in section.blocks:
            writer.add(block, heading.text)
        for image in section.images:
            writer.add_image(image)
    writer.file.add_heading("To repeat this run", 1)
    writer.add(Paragraph(f"Made with {document.software}, from these inputs:"), "")
    writer.file.add_paragraph(printable(document.inputs.rstrip()), "macro")
    return writer.saved(document.title)


class _Writer:
    def __init__(self) -> None:
        self.file = docx.Document()
        self._numbers = Counter[str]()
        self._id_in_cells = self.file.styles[_IN_CELLS].style_id
        page = self.file.sections[0]
        page.left_margin = page.right_margin = Inches((8.5 - _TEXT_INCHES) / 2)
        for style in (_IN_CELLS, "macro"):
            self.file.styles[style].font.size = Pt(FONT_SIZE)
        in_cells = self.file.styles[_IN_CELLS].paragraph_format
        in_cells.space_before = in_cells.space_after = Pt(1.5)
        self.file.styles["Caption"].paragraph_format.space_before = Pt(6)
        self.file.styles["Body Text"].paragraph_format.space_before = Pt(6)

    def add(self, block: Block, caption: str) -> None:
        match block:
            case Paragraph(text, is_strong):
                paragraph = self.file.add_paragraph(style="Body Text")
                paragraph.add_run(printable(text), "Strong" if is_strong else None)
            case Facts(pairs):
                self._add_facts(pairs)
            case Table():
                self._add_caption("Table", f"{caption}.").paragraph_format.keep_with_next = True
                self._add_table(block)

    def add_image(self, image: Image) -> None:
        paragraph = self.file.add_paragraph(style="Body Text")
        paragraph.paragraph_format.keep_with_next = True
        shape = paragraph.add_run().add_picture(io.BytesIO(image.png), width=Inches(5.5))
        if shape.height > _TALLEST:
            shape.width, shape.height = shape.width * _TALLEST // shape.height, _TALLEST
        shape._inline.docPr.set("descr", printable(image.caption))
        self._add_caption("Figure", image.caption)

    def saved(self, title: str) -> bytes:
        """Without the time of saving, so that the same run gives the same bytes."""
        properties = self.file.core_properties
        properties.title, properties.author, properties.comments = printable(title)[:255], "", ""
        dated, undated = io.BytesIO(), io.BytesIO()
        self.file.save(dated)
        with zipfile.ZipFile(dated) as source, zipfile.ZipFile(undated, "w") as target:
            for name in source.namelist():
                target.writestr(zipfile.ZipInfo(name), source.read(name), zipfile.ZIP_DEFLATED)
        return undated.getvalue()

    def _add_caption(self, kind: str, text: str) -> Any:
        """Its number is a field, which Word renumbers in the document that it is pasted into."""
        self._numbers[kind] += 1
        paragraph = self.file.add_paragraph(f"{kind} ", "Caption")
        field = OxmlElement("w:fldSimple", {qn("w:instr"): f"SEQ {kind} \\* ARABIC"})
        field.append(paragraph.add_run(str(self._numbers[kind]))._r)
        paragraph._p.append(field)
        paragraph.add_run(f". {printable(text)}")
        return paragraph

    def _add_facts(self, pairs: Sequence[tuple[str, str]]) -> None:
        table = self._new_table([2, 3])
        for number, pair in enumerate(pairs, 1):
            self._add_row(table, pair, [True, True], keeps_with_next=number < len(pairs))

    def _add_table(self, block: Table) -> None:
        shown = [replace(each, cells=each.cells[:_MOST_ROWS]) for each in block.columns]
        for part, widths in fitted(Table(shown, block.keys), round(Inches(_TEXT_INCHES).pt)):
            self._add_part(part, widths)
        if len(block.columns[0].cells) > _MOST_ROWS:
            self.add(Paragraph(f"The first {_MOST_ROWS} rows are shown; the CSV file has all."), "")

    def _add_part(self, block: Table, widths: Sequence[float]) -> None:
        columns, rows = block.columns, block.rows
        is_text = [each.is_text for each in columns]
        table = self._new_table(widths)
        if block.groups:
            cells, first = self._header_row(table, [""] * len(columns), is_text), 0
            for name, count in block.groups:
                [paragraph] = cells[first].merge(cells[first + count - 1]).paragraphs
                paragraph.add_run(printable(name), "Strong")
                paragraph.alignment, first = WD_ALIGN_PARAGRAPH.CENTER, first + count
        self._header_row(table, [each.header for each in columns], is_text)
        for number, row in enumerate(rows, 1):
            self._add_row(table, row, is_text, keeps_with_next=number < len(rows) <= 25)

    def _new_table(self, shares: Sequence[float]) -> Any:
        if self.file.element.body[-2].tag == qn("w:tbl"):  # Word would join the two.
            self.file.add_paragraph(style=_IN_CELLS)
        table = self.file.add_table(0, len(shares), "Table Grid")
        for column, share in zip(table.columns, shares, strict=True):
            column.width = Inches(_TEXT_INCHES * share / sum(shares))
        margins, width = OxmlElement("w:tblCellMar"), str(Pt(CELL_MARGIN).twips)
        for side in ("w:left", "w:right"):
            margins.append(OxmlElement(side, {qn("w:w"): width, qn("w:type"): "dxa"}))
        table._tbl.tblPr.insert_element_before(margins, "w:tblLook")
        return table

    def _header_row(self, table: Any, texts: Sequence[str], is_text: Sequence[bool]) -> Any:
        cells = self._add_row(table, texts, is_text, keeps_with_next=True, run_style="Strong")
        table.rows[-1]._tr.get_or_add_trPr().append(OxmlElement("w:tblHeader"))
        return cells

    def _add_row(
        self,
        table: Any,
        texts: Sequence[str],
        is_text: Sequence[bool],
        keeps_with_next: bool,
        run_style: str | None = None,
    ) -> Any:
        row = table.add_row()
        row._tr.get_or_add_trPr().append(OxmlElement("w:cantSplit"))
        cells = row.cells
        for cell, text, is_left in zip(cells, texts, is_text, strict=True):
            [paragraph] = cell.paragraphs
            paragraph._p.style = self._id_in_cells  # By name, each would search all the styles.
            paragraph.paragraph_format.keep_with_next = keeps_with_next or None
            paragraph.alignment = None if is_left else WD_ALIGN_PARAGRAPH.RIGHT
            if text:
                paragraph.add_run(printable(text))._r.style = run_style
        return cells
