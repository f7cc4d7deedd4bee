"""Picking a slice of cells, and naming it."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from cells.kernel.core.errors import InputError
from cells.runtime.arguments import entry
from certify.search.arrays import Floats


def meeting(spans: Floats, name: str, value: float) -> NDArray[np.bool_]:
    """Which spans hold the value. The face between two cells belongs to the upper one."""
    low, high = spans.min(), spans.max()
    slack = 1e-12 * max(abs(low), abs(high))
    if not low - slack <= value <= high + slack:
        accepts = f"a number from {low:g} to {high:g}" if low < high else f"only {low:g} here"
        raise InputError(f"{entry('at', name)} takes {accepts}; got {value:g}")
    starts, stops = spans.T
    closed = (starts == stops) | (stops == high)
    inside = (starts <= value + slack) & (value < stops + np.where(closed, slack, -slack))
    found: NDArray[np.bool_] = inside | ((starts == value) & (stops == value))
    if not found.any():
        nearest = spans.flat[np.abs(spans - value).argmin()]
        raise InputError(
            f"{entry('at', name)}: nothing lies at {value:g}; the nearest is {nearest:.15g}"
        )
    return found


def caption(spans: Mapping[str, tuple[float, float]]) -> str:
    values = ", ".join(
        f"{name} = {low:.4g}" + (f"..{high:.4g}" if low < high else "")
        for name, (low, high) in spans.items()
    )
    return values and f", at {values}"
