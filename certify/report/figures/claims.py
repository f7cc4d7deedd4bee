"""A statement as a figure: its sides, their margin, its region, and where it is tightest."""

import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch
from matplotlib.ticker import NullLocator, SymmetricalLogLocator

from cells.kernel.core.exact import Exact
from certify.output.style import BLUE, GREEN, ORANGE, PURPLE, SKY, YELLOW, literal
from certify.search.arrays import Floats

from .margins import Margins, Samples
from .panel import GREY, Panel, heading, legend
from .sampling import HUGE
from .shading import CROSS, FAILS, MARK, cover, shade
from .slices import caption
from .window import Window

# Units of work in the search for the tightest point. The samples drawn take twice as much.
_EFFORT = 1_000_000
_LINE_POINTS, _SIDE_POINTS, _SEARCH_POINTS = 500, 110, 3_000
_FEWEST_SEARCHED = 8
_MAX_CURVES = 5
_STYLES = list(zip((BLUE, ORANGE, GREEN, PURPLE, SKY), ("-", "--", "-.", ":", "-"), strict=True))
MARGIN_TITLE = "The margin: above 0 where the claim holds"
_FOUND = {"refuted": "counterexample", "undefined": "no value", "unknown": "left open"}


@dataclass(frozen=True)
class _Mark:
    point: Floats
    label: str
    is_fault: bool
    least: float = -math.inf  # no sample takes the place of the point that a verdict names

    def draw(self, axes: Axes, x: float, y: float) -> Any:
        return axes.plot([x], [y], label=self.label, **(CROSS if self.is_fault else MARK))[0]


def _short(text: str, most: int = 56) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"


def _place(windows: Sequence[Window], point: Floats, digits: int) -> str:
    values = [
        f"{each.name} = {0 if abs(x) < 1e-8 * min(each.high - each.low, 1) else x:.{digits}g}"
        for each, x in zip(windows, point, strict=True)
    ]
    text = literal(_short(", ".join(values)))
    return f"\n{text}" if len(text) > 24 else f" {text}"


def _least(windows: Sequence[Window], point: Floats, least: float) -> _Mark:
    scope = "in view" if any(True in each.endless for each in windows) else "found"
    label = f"least margin {scope}: {least:.3g}, near{_place(windows, point, 4)}"
    return _Mark(point, label, least < 0, least)


def _middle(text: str) -> float:
    ends = [float(Exact(end)) for end in text.partition(" and ")[0].split("..") if "inf" not in end]
    return sum(ends) / max(len(ends), 1)


def _tightest(
    margins: Margins, windows: list[Window], count: int
) -> tuple[list[Window], Floats | None, float]:
    """Endless ranges are followed farther out until some point meets the conditions."""
    wider = windows
    for reach in (50, 1e3, 1e6, None):
        if found := margins.tightest(wider, count):
            return wider, *found
        if reach is None or not any(True in each.endless for each in windows):
            break
        wider = [each.widened(reach).widened(-reach) for each in wider]
    return windows, None, math.nan


def _shade_runs(axes: Axes, x: Floats, chosen: Any, colour: str, label: str) -> list[Patch]:
    edges = np.concatenate([x[:1], (x[1:] + x[:-1]) / 2, x[-1:]])
    for start, stop in np.flatnonzero(np.diff(np.concatenate([[0], chosen, [0]]))).reshape(-1, 2):
        axes.axvspan(edges[start], edges[stop], color=colour, linewidth=0, zorder=0)
    return [Patch(facecolor=colour, label=label)] if chosen.any() else []


def _fit_heights(axes: Axes, values: Floats) -> None:
    """A pole, or fast growth, must not flatten the rest of the curve."""
    sizes = np.abs(values[np.isfinite(values) & (values != 0)])
    if sizes.size and sizes.max() > 100 * np.quantile(sizes, 0.6):
        unit = 10 ** math.floor(math.log10(max(np.quantile(sizes, 0.1), 1 / HUGE)))
        axes.set_yscale("asinh", linear_width=unit)
        axes.yaxis.set_major_locator(SymmetricalLogLocator(base=10, linthresh=unit))
        axes.yaxis.set_minor_locator(NullLocator())
        reach = max(100 * np.quantile(sizes, 0.98), unit)
        low, high = np.nanmin(values), np.nanmax(values)
        axes.set_ylim(max(min(2 * low, 0) - unit / 5, -reach), min(max(2 * high, unit), reach))


def _on_a_line(
    window: Window,
    column: int,
    samples: Samples,
    curves: Mapping[str, Floats],
    mark: _Mark | None,
    is_margin: bool,
    axes: Axes,
) -> None:
    x = samples.points[:, column]
    handles: list[Any] = []
    for (text, values), (colour, dashes) in zip(curves.items(), _STYLES, strict=False):
        look: dict[str, Any] = {"linestyle": dashes, "linewidth": 1.6}
        if window.whole or np.isfinite(values).sum() < 3:
            look = {"linestyle": "", "marker": "o", "markersize": 4 if len(x) < 60 else 2}
        # A label that starts with _ would be left out of the legend.
        handles += axes.plot(x, values, color=colour, label=f" {literal(_short(text))}", **look)
    if len(curves) > _MAX_CURVES:
        handles.append(Patch(visible=False, label=f"and {len(curves) - _MAX_CURVES} not drawn"))
    no_value = np.isnan(samples.least) & (samples.room >= 0)
    handles += _shade_runs(axes, x, samples.room < -1e-99, GREY, "outside the conditions")
    handles += _shade_runs(axes, x, no_value, YELLOW, "no value found")
    handles += _shade_runs(axes, x, samples.least < 0, "#F6D5BD", "the claim fails")
    if is_margin:
        axes.axhline(0, color="black", linewidth=0.8)
        axes.set_ylabel("margin")
    heights = np.array(list(curves.values())[:_MAX_CURVES])
    _fit_heights(axes, heights)
    if mark:
        k = np.abs(x - mark.point[column]).argmin()
        height = samples.least[k] if is_margin else heights[0, k] if len(curves) < 3 else np.nan
        if not axes.get_ylim()[0] <= height <= axes.get_ylim()[1]:
            handles.append(axes.axvline(x[k], color="black", linestyle=":", label=mark.label))
        else:
            handles.append(mark.draw(axes, x[k], height))
    window.frame(axes, "x")
    legend(axes, handles, columns=1)


def _on_a_plane(
    windows: Sequence[Window],
    columns: Sequence[int],
    samples: Samples,
    mark: _Mark | None,
    axes: Axes,
) -> None:
    x, y = (np.unique(samples.points[:, k]) for k in columns)
    least, room = (each.reshape(len(x), len(y)).T for each in (samples.least, samples.room))
    smooth = not any(windows[k].whole for k in columns)
    no_value = np.isnan(least) & (room >= 0)
    if not np.isnan(least).all():
        shade(axes, x, y, least, "margin", smooth)
    cover(axes, x, y, np.where(no_value, -1.0, 1.0), YELLOW, smooth)
    cover(axes, x, y, room, GREY, smooth)
    keys = (
        (least < 0, FAILS, "the claim fails"),
        (room < -1e-99, GREY, "outside the conditions"),
        (no_value, YELLOW, "no value found"),
    )
    handles = [Patch(facecolor=colour, label=text) for where, colour, text in keys if where.any()]
    if mark:
        handles.append(mark.draw(axes, *mark.point[columns]))
    for k, side in zip(columns, "xy", strict=True):
        windows[k].frame(axes, side)
    if math.isclose(np.ptp(x), np.ptp(y), rel_tol=0.01):
        axes.set_box_aspect(1)
    legend(axes, handles, columns=1)


def _at_a_point(margins: Margins, samples: Samples, axes: Axes) -> None:
    sides = list(margins.sides.items())[:_MAX_CURVES]
    handles = []
    for row, ((text, side), (colour, _)) in enumerate(zip(sides, _STYLES, strict=False)):
        [value] = side.carefully(samples.points)
        label = f" {literal(_short(text, 40))} ≈ {value:.7g}".replace("≈ nan", "has no value")
        handles += axes.plot([value], [-row], "o", color=colour, label=label)
    [least] = samples.least
    note = "outside the conditions" if samples.room[0] < 0 else f"margin ≈ {least:.3g}"
    axes.set(yticks=[], ylim=(-len(sides), 1), xlabel=note.replace("≈ nan", "without a value"))
    axes.locator_params(axis="x", nbins=4)
    axes.margins(x=0.3)
    legend(axes, handles, columns=1)


def _marked(
    margins: Margins, windows: list[Window], count: int, verdict: str, where: Mapping[str, str]
) -> tuple[list[Window], _Mark | None]:
    """The point that a verdict names, if it is in this slice, or else the tightest one."""
    if verdict in _FOUND and windows and all(each.name in where for each in windows):
        point = np.array([_middle(where[each.name]) for each in windows])
        wider = [each.widened(2 * x) for each, x in zip(windows, point, strict=True)]
        if all(w.low < w.high or math.isclose(w.low, x) for w, x in zip(wider, point, strict=True)):
            label = f"{_FOUND[verdict]} at{_place(windows, point, 6)}"
            return wider, _Mark(point, label, verdict != "unknown")
    if count < _FEWEST_SEARCHED:  # so costly a formula is only sampled where it is drawn
        return windows, None
    windows, tightest, least = _tightest(margins, windows, min(max(count, 16), _SEARCH_POINTS))
    return windows, None if tightest is None else _least(windows, tightest, least)


def claim_panels(
    name: str,
    statement: Mapping[str, list[str]],
    at: Mapping[str, float],
    verdict: str = "",
    where: Mapping[str, str] | None = None,
) -> list[Panel]:
    """Two variables find an axis. The others are fixed by `at`, or at the marked point."""
    margins = Margins(statement)
    windows = [each.fixed(at[each.name]) if each.name in at else each for each in margins.windows]
    count = _EFFORT // margins.cost(windows)
    windows, mark = _marked(margins, windows, count, verdict, where or {})
    columns = [k for k, each in enumerate(windows) if each.low < each.high][:2]
    centre = mark.point if mark else np.array([each.at(np.array(0.5)) for each in windows])
    count = (
        min(2 * count // 3, _LINE_POINTS)
        if len(columns) < 2
        else min(math.isqrt(2 * count), _SIDE_POINTS)
    )
    values = [
        np.union1d(each.spread(max(count, 9)), [x]) if k in columns else [x]
        for k, (each, x) in enumerate(zip(windows, centre, strict=True))
    ]
    grid = list(itertools.product(*values))
    samples = margins.at(np.array(grid, float).reshape(len(grid), len(windows)))
    if (samples.least < (mark.least if mark else math.inf)).any():
        k = np.nanargmin(samples.least)
        mark = _least(windows, samples.points[k, : len(windows)], samples.least[k])

    fixed = {each.name: (centre[k],) * 2 for k, each in enumerate(windows) if k not in columns}
    subject = f"{name} ({verdict})" if verdict else name
    says = ", ".join(statement.get("prove") or [f"solutions of {statement['equations'][0]}"])
    title = heading(f"{subject}: {_short(says, 80)}{caption(fixed)}")
    if not columns:
        return [Panel(title, partial(_at_a_point, margins, samples))]
    if len(columns) == 2:
        return [Panel(title, partial(_on_a_plane, windows, columns, samples, mark))]
    inside = np.where(samples.room[:, None] < 0, np.nan, samples.points)
    sides = {text: side.carefully(inside) for text, side in margins.sides.items()}
    gaps = {goal.text: row for goal, row in zip(margins.goals, samples.margins, strict=True)}
    line = partial(_on_a_line, windows[columns[0]], columns[0], samples)
    return [
        Panel(title, partial(line, sides, mark, False)),
        Panel(MARGIN_TITLE, partial(line, gaps, mark, True)),
    ]
