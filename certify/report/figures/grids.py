"""Uniform grids of one claim at several δ, each finer one showing round the coarser ones."""

from collections.abc import Sequence

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes

from certify.output.style import literal
from certify.search.arrays import Floats
from certify.trusted.rules.grids.format import Listing
from certify.trusted.rules.grids.layout import runs

from .panel import UNDECIDED, Panel, fill, legend, percent, rectangles
from .plane import TRIANGLE, frame, paper_boundary


def _polygons(listing: Listing) -> Floats:
    boxes = [
        ((i, i + 1), (first, last + 1))
        for i, column in enumerate(listing.columns())
        for first, last in runs(column)
    ]
    return rectangles(boxes) * float(listing.layout.delta)


def grid_panel(listings: Sequence[Listing]) -> Panel:
    finest_first = sorted(listings, key=lambda one: float(one.layout.delta))
    claim = finest_first[0].claim

    def draw(axes: Axes) -> None:
        triangle = fill(axes, TRIANGLE[None], "undecided", **UNDECIDED)
        # Shades of one hue differ in lightness, which any eye and any printer keeps.
        shades = colormaps["Blues"](np.linspace(0.8, 0.25, max(len(finest_first), 2)))
        patches = []
        for listing, shade in zip(finest_first, shades[: len(finest_first)][::-1], strict=True):
            share = percent(float(listing.layout.coverage(listing.columns())))
            label = f"δ = {literal(listing.layout.delta.text)}: {share} proved"
            patches.append(fill(axes, _polygons(listing), label, facecolor=shade))
            patches[-1].set_clip_path(triangle)
        frame(axes)
        paper_boundary(axes, claim)
        legend(axes, [*patches[::-1], triangle, *axes.lines])

    return Panel(f"{claim}, on the uniform grid", draw)
