"""A region of the parameters, given by conditions, in the plane of two of them."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.patheffects import withStroke

from cells.kernel.core import constants
from cells.kernel.core.expression import Expr, names_in, variable
from cells.kernel.core.parser import parse_chain
from cells.kernel.core.statement import ORDERS
from certify.search.arrays import Floats

from .sampling import HUGE, Sampler
from .views import DEFAULTS

Grid = Mapping[str, Floats]

_SCOPE = {name: variable(name) for name in DEFAULTS}
# Points on an edge count as inside, whatever the rounding.
_SLACK = 1e-12
_RIM = [withStroke(linewidth=2.8, foreground="white")]


def _values(formula: Expr, grid: Grid) -> Floats:
    points = np.stack([grid[name].ravel() for name in _SCOPE], axis=1)
    values = Sampler(formula, list(_SCOPE.values())).quickly(points)
    return values.reshape(grid["alpha"].shape)


class Region:
    """`pinned` has the parameters that an equation sets to a number."""

    def __init__(self, lines: Sequence[str]) -> None:
        ordered = []
        for line in lines:
            for left, sign, right in parse_chain(line, _SCOPE, (*ORDERS, "=")):
                ordered += [(left, right)] if sign[0] != ">" else []
                ordered += [(right, left)] if sign[0] != "<" else []
        self._gaps = [large - small for small, large in ordered if (large, small) not in ordered]
        equal = {frozenset(pair): pair for pair in ordered if pair[::-1] in ordered}.values()
        self._equations = [left - right for left, right in equal]
        self.pinned = {
            name.value: float(constants.ball(value))
            for pair in equal
            for name, value in (pair, pair[::-1])
            if name.op == "var" and not names_in(value)
        }

    def room(self, grid: Grid) -> tuple[Floats, list[Floats]]:
        """What is below 0 outside the inequalities, and the equations that vary over the grid."""
        room = np.full(grid["alpha"].shape, HUGE)
        for gap in self._gaps:
            values = _values(gap, grid) + _SLACK
            values = np.where(np.isnan(values), np.where(room < 0, room, -1), values)
            # A condition that is the same all over the grid must not blur the others' edges.
            if np.ptp(values) or values.min() < 0:
                room = np.minimum(room, values)
        curves = []
        for values in (_values(equation, grid) for equation in self._equations):
            if np.ptp(values) > _SLACK:
                curves.append(values)
            elif np.abs(values).max() > _SLACK:
                room[:] = -1
        return room, curves

    def draw(self, axes: Axes, grid: Grid, names: Sequence[str], colour: str | None) -> Any:
        """Filled, or with no colour only outlined. Gives a key for the legend, if it shows."""
        x, y = (grid[name] for name in names)
        room, curves = self.room(grid)
        if room.max() < 0:
            return None
        line: dict[str, Any] = {"color": colour or "black", "linewidth": 3 if colour else 1.2}
        line["linestyle"] = "-" if colour else "--"
        if len(curves) > 1:
            line |= {"marker": "o", "linestyle": "", "markeredgecolor": "white", "markersize": 9}
            place = [self.pinned.get(name, np.nan) for name in names]
            return axes.plot(*place, **line, clip_on=False, zorder=4)[0]
        if colour and not curves:
            axes.contourf(x, y, room, [0, 2 * HUGE], colors=[colour])
            return Patch(facecolor=colour)
        edge = np.ma.masked_where(room < -0.004 * np.ptp(x), curves[0]) if curves else room
        if not edge.min() < 0 < edge.max():
            return None
        drawn = axes.contour(x, y, edge, [0], colors=line["color"], linestyles=line["linestyle"])
        drawn.set(linewidth=line["linewidth"], path_effects=[] if colour else _RIM, zorder=4)
        return Line2D([], [], **line)
