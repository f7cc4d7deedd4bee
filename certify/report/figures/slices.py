"""Reducing the cells of a proof, in any number of variables, to one or two."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from cells.kernel.errors import InputError

from .geometry import Part
from .panel import Floats, rectangles

# Points on each side of a cell, whose image in (alpha_f, alpha) may be curved.
_SIDE_POINTS = 4
_SAMPLES = 200


@dataclass(frozen=True)
class Slice:
    """The cells that meet the `fixed` values, seen along the unknowns that are not `shown`."""

    part: Part
    shown: tuple[str, ...]
    fixed: Mapping[str, float]
    in_rates: bool
    boxes: Floats  # cell, shown variable, end
    holds: NDArray[np.bool_]

    def visible_outcomes(self) -> set[bool]:
        """Seen along an unknown, the cells that hold may hide all the others."""
        if len(self.shown) == 1 or self.holds.all():
            return set(self.holds.tolist())
        spans = self.boxes[self.holds, :, :, None]
        low, high = self.boxes.min(axis=(0, 2)), self.boxes.max(axis=(0, 2))
        samples = np.linspace(low, high, _SAMPLES + 2, axis=1)[:, 1:-1]
        inside = (spans[:, :, 0] <= samples) & (samples <= spans[:, :, 1])
        return set((inside[:, 0].T.astype("f") @ inside[:, 1] > 0).ravel().tolist())

    def polygons(self) -> Floats:
        corners = rectangles(self.boxes)
        if not self.in_rates or self.part.rates is None:
            return corners
        shares = np.arange(_SIDE_POINTS)[:, None] / _SIDE_POINTS
        sides = (np.roll(corners, -1, axis=1) - corners)[:, :, None]
        points = (corners[:, :, None] + shares * sides).reshape(len(corners), -1, 2)
        values = {name: np.zeros(points.shape[:2]) for name in self.part.variables}
        for name, value in self.fixed.items():
            values[name] += value
        values |= dict(zip(self.shown, np.moveaxis(points, 2, 0), strict=True))
        with np.errstate(all="ignore"):
            return np.stack(self.part.rates(values), axis=2)


def meeting(spans: Floats, name: str, value: float) -> NDArray[np.bool_]:
    """Which spans hold the value. The face between two cells belongs to the upper one."""
    low, high = spans.min(), spans.max()
    slack = 1e-12 * max(abs(low), abs(high))
    if not low - slack <= value <= high + slack:
        accepts = f"a number from {low:g} to {high:g}" if low < high else f"only {low:g} here"
        raise InputError(f"--at {name} takes {accepts}; got {value:g}")
    starts, stops = spans.T
    closed = (starts == stops) | (stops == high)
    inside = (starts <= value + slack) & (value < stops + np.where(closed, slack, -slack))
    found: NDArray[np.bool_] = inside | ((starts == value) & (stops == value))
    if not found.any():
        nearest = spans.flat[np.abs(spans - value).argmin()]
        raise InputError(f"--at {name}: nothing lies at {value:g}; the nearest is {nearest:.15g}")
    return found


def caption(spans: Mapping[str, tuple[float, float]]) -> str:
    values = ", ".join(
        f"{name} = {low:.4g}" + (f"..{high:.4g}" if low < high else "")
        for name, (low, high) in spans.items()
    )
    return values and f", at {values}"


def _rate_variables(part: Part, ranges: Floats) -> list[str]:
    """The variables that the rates depend on: those whose NaN reaches them."""
    if part.rates is None:
        return []
    middle = dict(zip(part.variables, ranges.mean(axis=1, keepdims=True), strict=True))
    with np.errstate(all="ignore"):
        return [
            name
            for name in part.variables
            if np.isnan(part.rates(middle | {name: np.array([np.nan])})).any()
        ]


def take_slice(part: Part, at: Mapping[str, float]) -> Slice:
    """Free variables that find no axis and have no value in `at` are set to their midpoints."""
    names = list(part.variables)
    boxes = np.array([box for box, _ in part.leaves], float)
    holds = np.array([outcome == "holds" for _, outcome in part.leaves])
    if not np.abs(boxes).max() < 1e100:
        raise InputError("the certificate's ranges are too large to draw")
    ranges = np.stack([boxes[..., 0].min(axis=0), boxes[..., 1].max(axis=0)], axis=1)
    loose = [n for n, (low, high) in zip(names, ranges, strict=True) if low < high and n not in at]
    for_rates = [name for name in _rate_variables(part, ranges) if name in loose]
    in_rates = len(for_rates) == 2
    shown = tuple(for_rates if in_rates else loose[:2])
    fixed: dict[str, float] = {}
    keep = np.ones(len(boxes), bool)
    for k, name in enumerate(names):
        low, high = ranges[k]
        if name in at or (name not in shown and (k < part.free or low == high)):
            fixed[name] = at.get(name, (low + high) / 2)
            keep &= meeting(boxes[:, k], name, fixed[name])
    seen = boxes[keep][:, [names.index(name) for name in shown]]
    rows = np.unique(np.column_stack([holds[keep], seen.reshape(len(seen), -1)]), axis=0)
    seen = rows[:, 1:].reshape(len(rows), len(shown), 2)
    return Slice(part, shown, fixed, in_rates, seen, rows[:, 0] > 0)
