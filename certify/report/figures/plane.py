"""The (alpha_f, alpha) plane: the triangle and the paper's regions in it."""

import math

import numpy as np
from flint import arb
from matplotlib.axes import Axes
from matplotlib.patheffects import withStroke

from cells.kernel.core.arithmetic.balls import Tape
from cells.kernel.core.parser import parse_chain
from cells.kernel.core.statement import Statement
from certify.search.arrays import Floats
from certify.trusted.theorems import triangle

from .panel import symbol

TRIANGLE = np.array([(0, 0), (math.e, 0), (math.e / 2, math.e / 2)])


def _polygon(region: str) -> list[tuple[float, float]]:
    """Cut a square down by each of the region's linear conditions."""
    statement = Statement({"for": ["-9 <= alpha_f <= 9", "-9 <= alpha <= 9"]})
    corners = [(-9.0, -9.0), (9.0, -9.0), (9.0, 9.0), (-9.0, 9.0)]
    for line in region.split(", "):
        for left, _, right in parse_chain(line, statement.scope, ("<",)):
            gap = Tape([right - left], statement.variables)
            values = [float(gap([arb(x), arb(y)])[0]) for x, y in corners]
            kept = []
            for i, (point, value) in enumerate(zip(corners, values, strict=True)):
                (x, y), before = corners[i - 1], values[i - 1]
                if value * before < 0:
                    t = before / (before - value)
                    kept.append((x + t * (point[0] - x), y + t * (point[1] - y)))
                kept += [point] * (value >= 0)
            corners = kept
    return corners


PAPER_REGIONS = {
    claim: _polygon(region)
    for region, claims in {
        triangle.UNIQUENESS_REGION: ("f1-slope", "ks-unique"),
        triangle.COMPARISON_REGION: ("one-sided-wins",),
        triangle.CURVATURE_REGION: ("convex", "concave", "saddle"),
    }.items()
    for claim in claims
}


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
