"""The cells of an adaptive proof: one panel for each of its parts."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.patches import Patch

from .geometry import Part
from .panel import GREY, RASTER_CELLS, UNDECIDED, Panel, fill, heading, legend, rectangles, symbol
from .plane import TRIANGLE, area, frame, paper_boundary
from .slices import Slice, caption, take_slice
from .style import BLUE, SKY

Ranges = Mapping[str, tuple[float, float]]

# Excluded cells come first: seen along an unknown, they would hide the others.
_OUTCOMES = (
    (False, "conditions never met", GREY, "0.5"),
    (True, "proved, under the conditions", SKY, BLUE),
)


def _keys(view: Slice) -> list[Patch]:
    return [
        Patch(facecolor=face, edgecolor=edge, label=label)
        for outcome, label, face, edge in _OUTCOMES[::-1]
        if outcome in view.visible_outcomes()
    ]


def draw_cells(axes: Axes, view: Slice, clip: Patch | None = None) -> None:
    polygons = view.polygons()
    largest_first = np.argsort(-np.diff(view.boxes).prod(axis=1)[:, 0], kind="stable")
    width = 0.5 if len(polygons) < 1_000 else 0.2
    for outcome, _, face, edge in _OUTCOMES:
        chosen = polygons[largest_first[view.holds[largest_first] == outcome]]
        cells = PolyCollection(list(chosen), facecolors=face, edgecolors=edge, linewidths=width)
        cells.set(rasterized=len(chosen) > RASTER_CELLS, snap=False)
        axes.add_collection(cells, autolim=False)
        if clip is not None:
            cells.set_clip_path(clip)


def _in_the_triangle(claim: str, ranges: Ranges, view: Slice, axes: Axes) -> None:
    triangle = fill(axes, TRIANGLE[None], "not covered", **UNDECIDED)
    draw_cells(axes, view, triangle)
    if is_restricted := "alpha_f" in ranges or "alpha" in ranges:
        # Cells reach past a restricted claim's region, where they prove nothing.
        (left, right), (low, high) = (
            np.clip(ranges.get(name, (0, 3)), 0, 3).tolist() for name in ("alpha_f", "alpha")
        )
        margins = rectangles([(0, left, 0, 3), (right, 3, 0, 3), (0, 3, 0, low), (0, 3, high, 3)])
        fill(axes, margins, None, **UNDECIDED).set_clip_path(triangle)
    frame(axes)
    paper_boundary(axes, claim)
    hull = np.stack([view.boxes.min(axis=(0, 2)), view.boxes.max(axis=(0, 2))], axis=1)
    has_gap = area(replace(view, boxes=hull[None]).polygons()[0]) < area(TRIANGLE) - 1e-9
    legend(axes, [*_keys(view), *[triangle] * (has_gap or is_restricted), *axes.lines])


def _in_a_box(view: Slice, axes: Axes) -> None:
    draw_cells(axes, view)
    across, up = zip(view.boxes.min(axis=(0, 2)), view.boxes.max(axis=(0, 2)), strict=True)
    axes.set(xlim=across, ylim=up, xlabel=symbol(view.shown[0]), ylabel=symbol(view.shown[1]))
    legend(axes, _keys(view))


def _on_a_line(view: Slice, axes: Axes) -> None:
    """Each cell is a bar, the higher the narrower: that shows where the proof was hard."""
    low, high = view.boxes[:, 0].T
    whole = high.max() - low.min()
    halvings = np.log2(whole / np.maximum(high - low, whole * 2.0**-53))
    bars = np.stack([view.boxes[:, 0], np.column_stack([np.full(len(low), -1), halvings])], axis=1)
    draw_cells(axes, replace(view, boxes=bars))
    axes.set(xlim=(low.min(), high.max()), ylim=(-1, halvings.max() + 1))
    axes.set(xlabel=symbol(view.shown[0]), ylabel="halvings of the range")
    axes.set_yticks(range(0, int(halvings.max()) + 2, int(halvings.max()) // 8 + 1))
    legend(axes, _keys(view))


def _at_a_point(axes: Axes) -> None:
    axes.text(0.5, 0.5, "no variable is left to draw", ha="center", transform=axes.transAxes)
    axes.set_axis_off()


def proof_panels(
    claim: str, parts: Sequence[Part], at: Mapping[str, float], ranges: Ranges
) -> list[Panel]:
    """`ranges` are those to which the claim is restricted."""
    panels = []
    for part in parts:
        if not part.leaves or not part.variables:
            continue
        view = take_slice(part, at)
        title = claim if part.name in ("", claim) else f"{claim}: {part.name}"
        title += " (restricted)" * bool(ranges)
        title += caption({name: (value, value) for name, value in view.fixed.items()})
        if view.in_rates:
            panels.append(Panel(heading(title), partial(_in_the_triangle, claim, ranges, view)))
        elif view.shown:
            draw = _in_a_box if len(view.shown) == 2 else _on_a_line
            panels.append(Panel(heading(title), partial(draw, view)))
    return panels or [Panel(heading(claim), _at_a_point)]
