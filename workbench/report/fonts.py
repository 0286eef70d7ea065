"""Fonts for a user's text that is in a script which the plot's own font lacks."""

import unicodedata
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cache, wraps
from typing import ParamSpec

from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties, fontManager
from matplotlib.text import Text

from workbench.core.notices import notify

Arguments = ParamSpec("Arguments")

_EAST_ASIAN = ("CJK", "HIRAGANA", "KATAKANA", "HANGUL", "BOPOMOFO", "IDEOGRAPHIC", "FULLWIDTH")


def with_fonts(plot: Callable[Arguments, Axes]) -> Callable[Arguments, Axes]:
    """Each text gets its own fonts, since the caller may draw it later, under any settings."""

    @wraps(plot)
    def drawn(*arguments: Arguments.args, **options: Arguments.kwargs) -> Axes:
        ax = plot(*arguments, **options)
        for text in ax.findobj(Text):
            if not text.get_text().isascii():
                _add_fonts(text)
        return ax

    return drawn


def _add_fonts(text: Text) -> None:
    families = list(text.get_fontfamily())
    lacking = frozenset(each for each in text.get_text() if each.isprintable())
    for family in families:
        lacking -= _held(family, lacking)
    while lacking and (found := _best_family(lacking)):
        families.append(found)
        lacking -= _held(found, lacking)
    text.set_fontfamily(families)
    for character in sorted(lacking):
        _advise(_font_for(character))


@cache
def _best_family(characters: frozenset[str]) -> str | None:
    """The one that has the most of them; sans serif if there is a choice."""
    counts = {family: len(_held(family, characters)) for family in _installed()}
    best = max(counts, key=lambda family: (counts[family], "Sans" in family))
    return best if counts[best] else None


def _held(family: str, characters: Iterable[str]) -> set[str]:
    with suppress(OSError, RuntimeError, ValueError):  # It was removed, or cannot be read.
        path = fontManager.findfont(
            FontProperties(family=[family]), fallback_to_default=False, rebuild_if_missing=False
        )
        font = font_manager.get_font(path)
        return {each for each in characters if font.get_char_index(ord(each))}
    return set()


@cache
def _installed() -> list[str]:
    """Matplotlib lists the fonts only once, and would never see one that was installed later."""
    known = {each.fname for each in fontManager.ttflist}
    for path in sorted(set(font_manager.findSystemFonts()) - known):
        with suppress(OSError, RuntimeError, ValueError):  # such as a font of coloured bitmaps
            fontManager.addfont(path)
    regular = {
        each.name for each in fontManager.ttflist if (each.style, each.weight) == ("normal", 400)
    }
    # Last Resort has a box for every character.
    return sorted(name for name in regular if "lastresort" not in name.replace(" ", "").lower())


def _font_for(character: str) -> str:
    if unicodedata.name(character, "").startswith(_EAST_ASIAN):
        return "Noto Sans CJK (on Debian or Ubuntu, the package fonts-noto-cjk)"
    return "the Noto font for their script (on Debian or Ubuntu, the package fonts-noto-core)"


@cache
def _advise(font: str) -> None:
    notify(f"warning: plots show boxes for characters that no font here has; install {font}")
