"""What every figure is made of: panels, filled shapes and one look for undecided cells."""

import math
import re
import textwrap
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cbook import is_math_text
from matplotlib.font_manager import FontProperties
from matplotlib.patches import PathPatch
from matplotlib.path import Path as Outline
from matplotlib.textpath import text_to_path
from numpy.typing import ArrayLike

from certify.output.style import YELLOW, literal
from certify.report.symbols import LATEX
from certify.search.arrays import Floats

GREY = "#D9D9D9"
# Hatched, so that it also stands out in grey print.
UNDECIDED: dict[str, Any] = {"facecolor": YELLOW, "edgecolor": "0.4", "hatch": "|||"}
# Past this many cells, an SVG or a PDF holds them as an image, to stay small.
RASTER_CELLS = 5_000
_TITLE_WIDTH, _TITLE_POINTS = 56, 10
OWN_AXES = "certify"  # the label of axes that have a part of the figure to themselves


@dataclass(frozen=True)
class Panel:
    """One set of axes. Its legend goes under it, in its own part of the figure."""

    title: str
    draw: Callable[[Axes], None]


def symbol(name: str) -> str:
    return f"${LATEX[name]}$" if name in LATEX else literal(name)


def heading(text: str) -> str:
    """A line that is too long breaks before the slice's values, and then between words."""
    phrases = text.replace(", at ", ",\nat ").split("\n") if len(text) > _TITLE_WIDTH else [text]
    lines = [
        line for phrase in phrases for line in textwrap.wrap(phrase, _TITLE_WIDTH, max_lines=2)
    ]
    return "\n".join(map(literal, lines))


def rectangles(boxes: ArrayLike) -> Floats:
    """The corners, anticlockwise, of boxes given as [[left, right], [bottom, top]]."""
    array = np.asarray(boxes, float).reshape(-1, 2, 2)
    return np.stack([array[:, 0, [0, 1, 1, 0]], array[:, 1, [0, 0, 1, 1]]], axis=2)


def fill(axes: Axes, polygons: Floats, label: str | None, **style: Any) -> PathPatch:
    """Many polygons as one shape, so that no seams show between them."""
    closed = np.concatenate([polygons, polygons[:, :1]], axis=1)
    codes = [Outline.MOVETO, *[Outline.LINETO] * (closed.shape[1] - 2), Outline.CLOSEPOLY]
    outline = Outline(closed.reshape(-1, 2), np.tile(codes, len(closed)))
    patch = PathPatch(outline, label=label, snap=False, **{"linewidth": 0, **style})
    # add_patch would walk every segment in Python, for limits that the caller sets anyway.
    axes.add_artist(patch)
    return patch


def legend(axes: Axes, handles: Sequence[Any], columns: int = 2) -> None:
    """Under the axes, where it hides no cell. A caller's own axes may have no room there."""
    if axes.get_label() == OWN_AXES:
        place: Any = "outside lower center"
        axes.figure.legend(handles=handles, loc=place, ncols=columns, frameon=False, fontsize=9)
    else:
        axes.legend(handles=handles, loc="best", fontsize=8)


def _points_wide(line: str, size: float) -> float:
    is_math = is_math_text(line)
    return float(
        text_to_path.get_text_width_height_descent(line, FontProperties(size=size), is_math)[0]
    )


def fitted(title: str, inches: float) -> tuple[str, float]:
    """A title in lines that fit a width, and the size of type that this needs."""
    lines = []
    for paragraph in title.split("\n"):
        first, *words = re.findall(r"(?:\\\$|\$[^$]*\$|\S)+", paragraph) or [""]
        lines.append(first)
        for word in words:
            fits = _points_wide(f"{lines[-1]} {word}", _TITLE_POINTS) <= 72 * inches
            lines[-1:] = [f"{lines[-1]} {word}"] if fits else [lines[-1], word]
    widest = max(_points_wide(line, _TITLE_POINTS) for line in lines)
    return "\n".join(lines), _TITLE_POINTS * min(72 * inches / max(widest, 1), 1)


def percent(share: float) -> str:
    """Rounded down: a figure never shows more as proved than is."""
    return f"{math.floor(round(share * 1e6) / 1e3) / 10:g}%"
