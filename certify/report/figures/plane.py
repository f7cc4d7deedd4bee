"""The (alpha_f, alpha) plane: the triangle and the paper's regions in it."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patheffects import withStroke

from .geometry import PAPER_REGIONS
from .panel import Floats, symbol

TRIANGLE = np.array([(0, 0), (math.e, 0), (math.e / 2, math.e / 2)])


def area(polygon: Floats) -> float:
    x, y = np.asarray(polygon, float).T
    return abs(float(x @ np.roll(y, 1) - y @ np.roll(x, 1))) / 2


def frame(axes: Axes) -> None:
    axes.fill(*TRIANGLE.T, fill=False, edgecolor="black", linewidth=0.5, zorder=3)
    axes.set(xlim=(0, 2.8), ylim=(0, 1.45), aspect="equal")
    axes.set(xlabel=symbol("alpha_f"), ylabel=symbol("alpha"))
    axes.spines[["top", "right"]].set_visible(False)
    axes.text(0.6, 0.76, r"$\alpha = \alpha^f$", rotation=45, ha="center", va="center")
    axes.text(2.12, 0.76, r"$\alpha^f + \alpha = e$", rotation=-45, ha="center", va="center")


def paper_boundary(axes: Axes, claim: str) -> None:
    """Dashed, on a white rim that shows on any colour. Nothing if the paper has no such region."""
    if claim not in PAPER_REGIONS:
        return
    corners = np.array(PAPER_REGIONS[claim], float)
    sides = np.stack([corners, np.roll(corners, -1, axis=0), np.full_like(corners, np.nan)], axis=1)
    # Sides along the triangle's own would hide the cells there.
    alpha_f, alpha = sides[:, :2].mean(axis=1).T
    inner = np.minimum.reduce([alpha, alpha_f - alpha, math.e - alpha_f - alpha]) > 1e-3
    if inner.any():
        rim = [withStroke(linewidth=2.6, foreground="white")]
        line = sides[inner].reshape(-1, 2).T
        axes.plot(*line, "k--", linewidth=1.2, path_effects=rim, label="the paper's boundary")
