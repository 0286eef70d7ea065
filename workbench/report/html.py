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
    return (
        _environment()
        .from_string('{% from "blocks.jinja" import show %}<div>{{ show(blocks) }}</div>')
        .render(blocks=blocks)
    )


def page(document: Document) -> bytes:
    contents = [each for each in document.sections if each.heading.level == SECTION]
    template = _environment().get_template("page.jinja")
    return template.render(document=document, is_long=len(contents) >= _LONG).encode()


@cache
def _environment() -> jinja2.Environment:
    def clean(value: object) -> Any:
        return printable(value) if type(value) is str else value

    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("workbench", "report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        finalize=clean,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["kind"] = lambda block: type(block).__name__
    environment.filters["base64"] = lambda image: base64.b64encode(image).decode()
    return environment
