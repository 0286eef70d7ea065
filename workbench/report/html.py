"""Blocks as HTML: a fragment for a notebook, or a page that needs no other file."""

import base64
import platform
from collections.abc import Mapping, Sequence
from functools import cache
from importlib.metadata import version
from typing import Any

import jinja2

import workbench
from workbench.notices import printable
from workbench.report.blocks import Block

_LIBRARIES = ("numpy", "scipy", "numba")


def fragment(blocks: Sequence[Block]) -> str:
    return (
        _environment()
        .from_string('{% from "blocks.jinja" import show %}<div>{{ show(blocks) }}</div>')
        .render(blocks=blocks)
    )


def page(
    title: str,
    blocks: Sequence[Block],
    pictures: Mapping[str, bytes],
    later: Sequence[Block],
    inputs: str,
) -> bytes:
    """`pictures` are PNG images by caption. `inputs` is what it takes to repeat the run."""
    software = [
        f"Python {platform.python_version()}",
        *(f"{name} {version(name)}" for name in _LIBRARIES),
    ]
    return (
        _environment()
        .get_template("page.jinja")
        .render(
            title=title,
            blocks=blocks,
            pictures={caption: base64.b64encode(png).decode() for caption, png in pictures.items()},
            later=later,
            inputs=inputs,
            software=", ".join([f"trial-workbench {workbench.__version__}", *software]),
        )
        .encode()
    )


@cache
def _environment() -> jinja2.Environment:
    def clean(value: Any) -> Any:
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
    return environment
