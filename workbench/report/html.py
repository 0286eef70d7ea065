"""Blocks as HTML: a fragment for a notebook, or a page that needs no other file."""

import base64
from collections.abc import Sequence
from functools import cache
from typing import Any

import jinja2

from workbench.core.notices import printable
from workbench.report.blocks import SECTION, Block
from workbench.report.document import Document

_LONG = 5  # sections; such a page has a table of contents


def fragment(blocks: Sequence[Block]) -> str:
    return environment().get_template("fragment.jinja").render(blocks=blocks) if blocks else ""


def page(document: Document) -> bytes:
    contents = [each for each in document.sections if each.heading.level == SECTION]
    template = environment().get_template("page.jinja")
    return template.render(document=document, is_long=len(contents) >= _LONG).encode()


@cache
def environment(folder: str = "report") -> jinja2.Environment:
    """Every value in it is escaped."""

    def clean(value: object) -> Any:
        return printable(value) if type(value) is str else value

    loaders = [jinja2.PackageLoader("workbench", each) for each in (folder, "report")]
    found = jinja2.Environment(
        loader=jinja2.ChoiceLoader(loaders),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        finalize=clean,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    found.filters["kind"] = lambda block: type(block).__name__
    found.filters["base64"] = lambda image: base64.b64encode(image).decode()
    return found
