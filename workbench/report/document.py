"""A whole report, as the page and the Word file both show it."""

import platform
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from importlib.metadata import version
from typing import NamedTuple

import workbench
from workbench.report.blocks import TITLE, Block, Heading

_LIBRARIES = ("numpy", "scipy", "numba")


class Image(NamedTuple):
    caption: str
    png: bytes
    svg: bytes


@dataclass(frozen=True)
class Section:
    heading: Heading
    blocks: list[Block] = field(default_factory=list)
    images: list[Image] = field(default_factory=list)


@dataclass(frozen=True)
class Document:
    """The first section has the title, and under it the answer."""

    sections: Sequence[Section]
    inputs: str  # all that it takes to repeat the run

    @classmethod
    def of(cls, blocks: Sequence[Block], images: Mapping[str, Image], inputs: str) -> "Document":
        """Each image goes to the first heading that names it."""
        sections: list[Section] = []
        for block in blocks:
            if isinstance(block, Heading):
                sections.append(Section(block))
            else:
                sections[-1].blocks.append(block)
        assert sections[0].heading.level == TITLE
        homes = {name: each for each in reversed(sections) for name in each.heading.pictures}
        others = Section(Heading("Plots"))
        for name, image in images.items():
            homes.get(name, others).images.append(image)
        return cls([*sections, others] if others.images else sections, inputs)

    @property
    def title(self) -> str:
        return self.sections[0].heading.text

    @property
    def software(self) -> str:
        libraries = ", ".join(f"{name} {version(name)}" for name in _LIBRARIES)
        python = platform.python_version()
        return f"trial-workbench {workbench.__version__}, Python {python}, {libraries}"
