"""A sweep: its cells or points, coloured by the allocation that wins."""

import math
from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

from cells.kernel.errors import InputError
from certify.trusted.certificate.format import Payload
from certify.trusted.rules.sweeps.checker import labelled_cells
from certify.trusted.rules.sweeps.plan import NAMES

from .panel import (
    GREY,
    RASTER_CELLS,
    UNDECIDED,
    Floats,
    Panel,
    fill,
    heading,
    legend,
    rectangles,
    symbol,
)
from .plane import paper_boundary
from .slices import caption, meeting
from .style import BALANCED, ONE_SIDED, YELLOW

_GOALS = {"mu": r"$\mu$", "mu-ks": r"$\mu^{KS}$", "mu-min": r"$\mu_{\min}$", "phi": r"$\phi$"}
# For each label: its legend, colour and marker.
_LOOKS = {
    "one-sided": ("one-sided wins", ONE_SIDED, "^"),
    "balanced": ("balanced wins", BALANCED, "o"),
    "tie": ("tie", GREY, "s"),
    "undecided": ("undecided", YELLOW, "X"),
}


def _cells(axes: Axes, boxes: Floats, label: str) -> Any:
    text, colour, _ = _LOOKS[label]
    style = UNDECIDED if label == "undecided" else {"facecolor": colour}
    return fill(axes, rectangles(boxes), text, rasterized=len(boxes) > RASTER_CELLS, **style)


def _points(axes: Axes, boxes: Floats, label: str, size: float) -> Any:
    text, colour, marker = _LOOKS[label]
    rim = "black" if label in ("tie", "undecided") else colour
    x, y = boxes[:, :, 0].T
    dots = axes.scatter(x, y, size, colour, marker=marker, label=text, clip_on=False)
    dots.set(edgecolor=rim, linewidth=0.3, rasterized=len(boxes) > RASTER_CELLS)
    return dots


def _draw(
    boxes: Floats,
    labels: NDArray[np.str_],
    shown: list[str],
    are_cells: bool,
    with_paper: bool,
    axes: Axes,
) -> None:
    if len(shown) == 1:
        band = np.broadcast_to([0.0, float(are_cells)], (len(boxes), 1, 2))
        boxes = np.concatenate([boxes, band], axis=1)
        axes.set(yticks=[], box_aspect=0.2)
    else:
        axes.set_ylabel(symbol(shown[1]))
    axes.set_xlabel(symbol(shown[0]))
    size = min(30, max(12_000 / len(boxes), 1))
    draw = _cells if are_cells else partial(_points, size=size)
    handles = [draw(axes, boxes[labels == label], label) for label in _LOOKS if label in labels]
    if are_cells:
        across, up = zip(boxes.min(axis=(0, 2)), boxes.max(axis=(0, 2)), strict=True)
        axes.set(xlim=across, ylim=up)
    if shown == ["alpha_f", "alpha"]:
        axes.set(xlim=axes.get_xlim(), ylim=axes.get_ylim())
        if are_cells:
            # A cell across the diagonal says nothing about its upper part.
            top = boxes.max()
            fill(axes, np.array([[(0, 0), (top, top), (0, top)]]), None, facecolor="white")
        if boxes[:, :, 0].sum(axis=1).min() < math.e < boxes[:, :, 1].sum(axis=1).max():
            edge = [math.e, math.e / 2], [0, math.e / 2]
            axes.plot(*edge, "k", linewidth=0.8, label=r"$\alpha^f + \alpha = e$")
        if with_paper:
            paper_boundary(axes, "one-sided-wins")
    legend(axes, [*handles, *axes.lines], columns=3)


def sweep_panel(payload: Payload, at: Mapping[str, float]) -> Panel:
    rows = [([cell[name] for name in NAMES], label) for cell, label in labelled_cells(payload)]
    if not rows:
        raise InputError("the sweep has nothing to draw")
    boxes, labels = np.array([box for box, _ in rows]), np.array([label for _, label in rows])
    goal, layout = payload["statement"]["goal"], payload["statement"]["layout"]
    ends = {name: np.unique(boxes[:, k]) for k, name in enumerate(NAMES)}
    shown = [name for name in NAMES if name not in at and len(ends[name]) > 1][:2]
    # Scattered points share no slice, so without --at they are seen along the budget.
    sliced = [n for n in NAMES if n in at or len(ends[n]) == 1 or layout != "points"]
    fixed = {n: at.get(n, ends[n][len(ends[n]) // 2]) for n in sliced if n not in shown}
    keep = np.all([meeting(boxes[:, NAMES.index(n)], n, x) for n, x in fixed.items()], axis=0)
    keep = np.broadcast_to(keep, len(boxes))
    if not keep.any():
        raise InputError("--at picks a slice in which the sweep has nothing")
    shown = shown or [NAMES[0]]
    seen = boxes[keep][:, [NAMES.index(name) for name in shown]]
    # A label speaks of its whole cell, so the title names the layer and not the value asked for.
    layer = {name: tuple(boxes[keep][0, NAMES.index(name)]) for name in fixed}
    with_paper = goal != "phi" and layer.get("budget") == (1, 1)
    title = heading(payload["claim"] + caption(layer))
    title += f"\nwhich allocation has the larger {_GOALS[goal]}"
    are_cells = bool((seen[..., 0] < seen[..., 1]).all())
    return Panel(title, partial(_draw, seen, labels[keep], shown, are_cells, with_paper))
