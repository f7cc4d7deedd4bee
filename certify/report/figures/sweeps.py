"""A sweep: its cells or points, coloured by the allocation that wins."""

import math
from collections.abc import Mapping
from functools import cache, partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

from cells.kernel.core.errors import InputError
from cells.runtime.arguments import option
from certify.output.style import BALANCED, ONE_SIDED, YELLOW
from certify.report.symbols import GOALS_LATEX
from certify.search.arrays import Floats
from certify.trusted.certificate.format import Payload
from certify.trusted.model.block_model import GLOBAL
from certify.trusted.rules.sweeps.diagram import OUTSIDE, Diagram
from certify.trusted.rules.sweeps.format import from_payload
from certify.trusted.rules.sweeps.plan import POINTS, REFINED, Question

from .panel import (
    GREY,
    RASTER_CELLS,
    UNDECIDED,
    Panel,
    fill,
    heading,
    legend,
    percent,
    rectangles,
    symbol,
)
from .plane import TRIANGLE, paper_boundary
from .slices import caption, meeting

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


def _hide_outside(
    axes: Axes,
    boxes: Floats,
    shown: list[str],
    layer: Mapping[str, tuple[float, float]],
    high: str,
    low: str,
) -> None:
    """A cell across the diagonal says nothing about its part with α > αᶠ."""
    top = boxes.max()
    if shown == [high, low]:
        outside = np.array([[(0, 0), (top, top), (0, top)]])
    elif shown[0] == high:
        outside = rectangles([[0, layer[low][0]], [0, top]])
    elif shown[0] == low:
        outside = rectangles([[layer[high][1], max(top, layer[high][1])], [0, top]])
    else:
        return
    fill(axes, outside, None, facecolor="white")


def _draw(
    boxes: Floats,
    labels: NDArray[np.str_],
    shown: list[str],
    are_cells: bool,
    question: Question,
    layer: Mapping[str, tuple[float, float]],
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
        if question.orders_rates:
            _hide_outside(axes, boxes, shown, layer, *question.names[:2])
    if shown == ["alpha_f", "alpha"]:
        axes.set(xlim=axes.get_xlim(), ylim=axes.get_ylim())
        if question.model == GLOBAL and boxes[:, :, 0].sum(axis=1).min() < math.e:
            text = r"the paper's triangle, $\alpha^f + \alpha \leq e$"
            axes.plot(*TRIANGLE[[0, 1, 2, 0]].T, "k", linewidth=1, label=text)
            if question.goal != "phi" and layer.get("budget") == (1, 1):
                paper_boundary(axes, "one-sided-wins")
    legend(axes, [*handles, *axes.lines], columns=3 if not axes.lines else 2)


def _boxes(diagram: Diagram) -> tuple[Floats, NDArray[np.str_]]:
    """As [cell, parameter, end], with their labels. A point has equal ends."""
    number = cache(float)
    rows = [row for row in diagram.labelled() if row[1] != OUTSIDE]
    if not rows:
        raise InputError("the sweep has nothing to draw")
    boxes = [[(number(low), number(high)) for low, high in spans] for spans, _ in rows]
    return np.array(boxes), np.array([label for _, label in rows])


def _title(payload: Payload, diagram: Diagram, layer: Mapping[str, tuple[float, float]]) -> str:
    question = diagram.plan.question
    model = "" if question.model == GLOBAL else f", model {question.model.name}"
    asks = "split has the largest" if question.best_split else "allocation has the larger"
    title = heading(payload["claim"] + model + caption(layer))
    title += f"\nwhich {asks} ${GOALS_LATEX[question.goal]}$"
    if diagram.plan.layout != REFINED:
        return title
    whole = " of the whole box" if sum(x is None for x in diagram.plan.fixed) > 2 else ""
    return f"{title}: {percent(float(diagram.covered()))}{whole} decided"


def sweep_names(payload: Payload) -> tuple[str, ...]:
    """The names that `--at` takes."""
    return from_payload(payload).plan.question.names


def sweep_panel(payload: Payload, at: Mapping[str, float]) -> Panel:
    diagram = from_payload(payload)
    plan, names, (boxes, labels) = diagram.plan, diagram.plan.question.names, _boxes(diagram)
    ends = {name: np.unique(boxes[:, k]) for k, name in enumerate(names)}
    # A single irrational value has two ends in a refined cell.
    single = {name for name, x in zip(names, plan.fixed, strict=False) if x}
    single |= {name for name in names if len(ends[name]) == 1}
    shown = [name for name in names if name not in at and name not in single][:2]
    # Scattered points share no slice, so without --at they are seen along the budget.
    sliced = [n for n in names if n in at or n in single or plan.layout != POINTS]
    middles = {name: values[len(values) // 2] for name, values in ends.items()}
    if plan.layout == REFINED:
        middles = {name: (values[0] + values[-1]) / 2 for name, values in ends.items()}
    fixed = {n: at.get(n, middles[n]) for n in sliced if n not in shown}
    keep = np.all([meeting(boxes[:, names.index(n)], n, x) for n, x in fixed.items()], axis=0)
    keep = np.broadcast_to(keep, len(boxes))
    if not keep.any():
        raise InputError(f"{option('at')} picks a slice in which the sweep has nothing")
    shown = shown or [names[0]]
    seen = boxes[keep][:, [names.index(name) for name in shown]]
    # A uniform cell's label speaks of all of it, so the title names the layer that they share.
    layer = {name: tuple(boxes[keep][0, names.index(name)]) for name in fixed}
    if plan.layout == REFINED:
        layer = {name: (value, value) for name, value in fixed.items()}
    are_cells = bool((seen[..., 0] < seen[..., 1]).all())
    draw = partial(_draw, seen, labels[keep], shown, are_cells, plan.question, layer)
    return Panel(_title(payload, diagram, layer), draw)
