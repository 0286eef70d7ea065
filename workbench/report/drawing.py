"""One look for all plots. Colour never stands alone: dashes, markers or hatching go with it."""

from typing import TYPE_CHECKING, Any

from workbench.core.notices import printable

if TYPE_CHECKING:
    from matplotlib.axes import Axes as Axes
else:  # matplotlib is loaded only once something is drawn.
    Axes = object

# The Okabe–Ito colours, which colour-blind readers can tell apart.
BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY = (
    "#0072B2",
    "#D55E00",
    "#009E73",
    "#E69F00",
    "#CC79A7",
    "#56B4E9",
)
GREY = "#666666"
_COLOURS = (BLUE, VERMILION, GREEN, "black", PURPLE, ORANGE, SKY)
_DASHES = (
    "-",
    "--",
    "-.",
    ":",
    (0, (5, 1, 1, 1, 1, 1)),
    (0, (9, 2)),
    (0, (2, 3)),
    (0, (9, 1, 3, 1)),
)
_MARKERS = "os^DvxP*"


def axes(ax: Axes | None) -> Axes:
    if ax is None:
        import matplotlib.pyplot as plt

        ax = plt.subplots(layout="constrained")[1]
    for side in ax.spines.keys() & {"top", "right"}:
        ax.spines[side].set_visible(False)
    return ax


def line(index: int, *, marked: bool = False, **own: Any) -> dict[str, Any]:
    style = {"color": _COLOURS[index % len(_COLOURS)], "linestyle": _DASHES[index % len(_DASHES)]}
    markers = {"marker": _MARKERS[index % len(_MARKERS)], "markersize": 4} if marked else {}
    return style | markers | own


def literal(text: str, most: int = 70) -> str:
    """A user's text is not mathematics, and a leading underscore does not hide it."""
    short = printable(text if len(text) <= most else text[: most - 1] + "…")
    escaped = short.replace("$", r"\$")
    return f" {escaped}" if escaped.startswith("_") else escaped


def legend(ax: Axes, *, below: bool = False, width: int = 90) -> None:
    """`width` is the room under the axes, in letters."""
    handles, labels = ax.get_legend_handles_labels()
    if handles and (below or len(handles) > 5):
        columns = max(min(width // (max(map(len, labels)) + 6), len(labels)), 1)
        ax.legend(
            frameon=False,
            fontsize="small",
            loc="upper center",
            bbox_to_anchor=(0.5, -0.16),
            ncols=columns,
        )
    elif handles:
        ax.legend(frameon=False, fontsize="small")
