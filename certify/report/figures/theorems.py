"""A built-in theorem as a figure: the paper's region, and beside it ours with the margin."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from cells.kernel.core.errors import InputError
from cells.kernel.core.exact import Exact
from cells.runtime.arguments import entry, option
from certify.output.style import BALANCED, BLUE, ONE_SIDED, ORANGE, SKY
from certify.output.theorems import wording_of
from certify.search.arrays import Floats
from certify.trusted.theorems.restriction import parameters_of
from certify.trusted.theorems.theorem import Theorem

from .panel import GREY, Panel, legend, symbol
from .plane import PAPER_REGIONS, TRIANGLE, area, frame
from .regions import Grid, Region
from .shading import MARK, cover, filled_in, shade
from .views import DEFAULTS, SAME, VIEWS, Quantity, View

# Points on each axis: for a region's edges, and for the quantity, which costs more.
_FINE, _COARSE = 240, 64
_MAX_RATE = 1_000


@dataclass(frozen=True)
class Plane:
    """A slice of the parameters: `names` have an axis, and the others are `fixed`."""

    view: View
    names: tuple[str, ...]
    fixed: Mapping[str, float]
    splits_evenly: bool

    def grid(self, count: int) -> Grid:
        lines = [np.linspace(*self.view.ends_of(name), count) for name in self.names]
        grid = dict(zip(self.names, np.meshgrid(*lines), strict=True))
        shape = (count,) * len(lines)
        grid |= {
            n: np.full(shape, self.fixed.get(n, x)) for n, x in DEFAULTS.items() if n not in grid
        }
        if self.splits_evenly:
            grid["left"] = grid["right"] = grid["budget"] / 2
        return grid

    def frame(self, axes: Axes) -> None:
        if self.names == ("alpha_f", "alpha") and not self.view.ends:
            frame(axes)
            return
        for side, name in zip("xy", self.names, strict=False):
            axes.set(**{f"{side}label": symbol(name), f"{side}lim": self.view.ends_of(name)})
            getattr(axes, f"{side}axis").set_major_formatter("{x:g}")
        if self.names in (("left", "right"), ("p_f", "p")):
            axes.set_aspect("equal")

    def caption(self) -> str:
        values = [f"{symbol(name)} = {value:.6g}" for name, value in self.fixed.items()]
        values += ["$b_l = b_r = B/2$"] if self.splits_evenly and not self.view.names_winner else []
        return f", at {', '.join(values)}" if values else ""


def settable(theorem: Theorem) -> list[str]:
    """The names that `--at` takes. A budget stands for its even split."""
    names = parameters_of(theorem)
    return [*names, "budget"] if "left" in names and "budget" not in names else names


def plane_of(theorem: Theorem, at: Mapping[str, float]) -> Plane:
    known = parameters_of(theorem)
    view = VIEWS.get(theorem.name) or View(known[:2])
    at = {name: value for name, value in at.items() if name in settable(theorem)}
    for name, value in at.items():
        most = _MAX_RATE if name.startswith("alpha") else 0.5 if name.startswith("p") else 1
        if not 0 <= value <= most:
            raise InputError(f"{entry('at', name)} takes a number from 0 to {most}; got {value:g}")
    even = "budget" not in known and "budget" in (*at, *view.axes)
    if even and {"left", "right"} & set(at):
        raise InputError(f"{option('at')} takes a budget, or left and right, but not both")
    known = [*(n for n in known if n not in ("left", "right")), "budget"] if even else known
    pinned = Region(theorem.region).pinned
    spare = [name for name in known if name not in pinned]
    names = [name for name in dict.fromkeys([*view.axes, *spare]) if name in known]
    names = [name for name in names if name not in at][: len(view.axes)]
    if not names:
        raise InputError(f"{option('at')} leaves nothing to draw; `show` looks up one point")
    usual = DEFAULTS | dict(view.fixed)
    for name, ends in theorem.restricted.items():
        usual[name] = min(max(usual[name], float(Exact(ends[0]))), float(Exact(ends[1])))
    values = usual | pinned | at
    return Plane(view, tuple(names), {n: values[n] for n in known if n not in names}, even)


def sampled(quantity: Quantity, region: Region, grid: Grid) -> Floats:
    """NaN outside the region."""
    room, curves = region.room(grid)
    values = np.full(room.shape, np.nan)
    if (inside := room > 1e-9).any() and not curves:
        with np.errstate(all="ignore"):
            values[inside] = quantity({name: each[inside] for name, each in grid.items()})
    return np.where(np.isfinite(values), values, np.nan)


def _finish(plane: Plane, axes: Axes, keys: Mapping[str, Any]) -> None:
    shown = {label: key for label, key in keys.items() if key is not None}
    for label, key in shown.items():
        key.set_label(label)
    plane.frame(axes)
    if shown:
        legend(axes, list(shown.values()), columns=1)
    else:
        axes.text(0.5, 0.5, "nothing in this slice", ha="center", transform=axes.transAxes)


def _paper_regions(theorem: Theorem, view: View) -> list[Region]:
    whole = theorem.region[: len(theorem.region) - len(theorem.restricted)]
    return [Region(whole if text == SAME else text.split(", ")) for text in view.paper]


def _theirs(theorem: Theorem, plane: Plane, axes: Axes) -> None:
    grid = plane.grid(_FINE)
    keys = {}
    if not theorem.restricted:
        keys["beyond the paper"] = Region(theorem.region).draw(axes, grid, plane.names, GREY)
    for region in _paper_regions(theorem, plane.view):
        key = region.draw(axes, grid, plane.names, ORANGE)
        keys["the paper's region"] = keys.get("the paper's region") or key
    if plane.view.quantity and not plane.view.names_winner:
        # As much room as the colour bar takes in our panel, so that the two have one scale.
        axes.inset_axes((1, 0, 0.25, 1)).set_axis_off()
    _finish(plane, axes, dict(reversed(keys.items())))


def _quantity(plane: Plane, values: Floats, axes: Axes) -> dict[str, object]:
    view, (x, y) = plane.view, (plane.grid(len(values))[name] for name in plane.names)
    if view.names_winner:
        axes.contourf(x, y, filled_in(values), [-1e9, 0, 1e9], colors=[BALANCED, ONE_SIDED])
        return {
            f"one-sided has the larger {view.label}": Patch(facecolor=ONE_SIDED),
            f"balanced has the larger {view.label}": Patch(facecolor=BALANCED),
        }
    shade(axes, x[0], y[:, 0], values, view.label, smooth=True)
    if view.floor is None:
        return {"the region, shaded in floating point": Patch(facecolor=SKY)}
    k = np.nanargmin(values)
    floor = f"{view.floor} ≈ {float(Exact(view.floor)):.3g}" if "/" in view.floor else view.floor
    label = f"least sampled: {values.flat[k]:.3g}; the bound is {floor}"
    return {label: axes.plot(x.flat[k], y.flat[k], **MARK)[0]}


def _ours(theorem: Theorem, plane: Plane, axes: Axes) -> None:
    region, grid, view = Region(theorem.region), plane.grid(_FINE), plane.view
    coarse = plane.grid(_COARSE * (2 if view.names_winner else 1))
    values = sampled(view.quantity, region, coarse) if view.quantity else np.array(np.nan)
    if np.isnan(values).all():
        keys = {
            label: Region(lines).draw(axes, grid, plane.names, GREY)
            for label, lines in view.backdrop.items()
        }
        keys |= {"what the certificate covers": region.draw(axes, grid, plane.names, SKY)}
    else:
        keys = _quantity(plane, values, axes)
        cover(axes, grid[plane.names[0]], grid[plane.names[1]], region.room(grid)[0], "white")
    if view.adds_to_paper or theorem.restricted:
        outlines = [r.draw(axes, grid, plane.names, None) for r in _paper_regions(theorem, view)]
        keys["the paper's region"] = next(filter(None, outlines), None)
    _finish(plane, axes, keys)


def _on_a_line(theorem: Theorem, plane: Plane, axes: Axes) -> None:
    grid, view, keys = plane.grid(_FINE), plane.view, {}
    region, x = Region(theorem.region), grid[plane.names[0]]
    curves = view.sides or ({view.label: view.quantity} if view.quantity else {})
    for (label, side), look in zip(curves.items(), [(BLUE, "-"), (ORANGE, "--")], strict=False):
        [keys[label]] = axes.plot(x, sampled(side, region, grid), color=look[0], linestyle=look[1])
    if view.names_winner:
        axes.axhline(0, color="black", linewidth=0.8)
    if view.sides and np.isfinite(axes.lines[0].get_ydata()).any():
        axes.set_yscale("log")
    outside, place = region.room(grid)[0] < 0, axes.get_xaxis_transform()
    axes.fill_between(x, 0, 1, where=outside, color=GREY, linewidth=0, transform=place)
    grey = Patch(facecolor=GREY) if outside.any() else None
    _finish(plane, axes, {**keys, "outside the certificate's region": grey})


def theorem_panels(theorem: Theorem, at: Mapping[str, float]) -> list[Panel]:
    plane = plane_of(theorem, at)
    same = SAME in (wording_of(theorem).paper_region, *plane.view.paper)
    scope = ", region as in the paper" if same else ""
    title = wording_of(theorem).title.replace("μ^KS", r"$\mu^{KS}$")
    title += f"\n{theorem.name}{', restricted' if theorem.restricted else scope}{plane.caption()}"
    if len(plane.names) == 1:
        return [Panel(title, partial(_on_a_line, theorem, plane))]
    ours = Panel(title, partial(_ours, theorem, plane))
    if not (plane.view.adds_to_paper or (plane.view.paper and theorem.restricted)):
        return [ours]
    paper = f"The paper's {theorem.number}" if theorem.number else "What the paper has"
    if theorem.name in PAPER_REGIONS and not at:
        share = area(np.array(PAPER_REGIONS[theorem.name])) / area(TRIANGLE)
        paper += f": {share:.0%} of the triangle" if share < 0.99 else ": all but a thin strip"
    return [Panel(paper + plane.caption(), partial(_theirs, theorem, plane)), ours]
