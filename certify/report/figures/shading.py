"""A margin over two variables: the darker, the tighter, and red where it is below 0."""

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.ticker import MaxNLocator
from scipy.ndimage import distance_transform_edt

from certify.output.style import ORANGE, VERMILION
from certify.search.arrays import Floats

from .sampling import HUGE

FAILS = VERMILION
_BANDS = 7
MARK: dict[str, Any] = {
    "linestyle": "",
    "marker": "o",
    "markersize": 8,
    "markerfacecolor": ORANGE,
    "markeredgecolor": "black",
    "clip_on": False,
    "zorder": 5,
}
CROSS: dict[str, Any] = MARK | {"marker": "X", "markersize": 10, "markerfacecolor": FAILS}


def _levels(values: Floats) -> Floats:
    """Even steps; or quantiles, where even steps would put most of the map in one band."""
    low, middle, high = np.quantile(values, [0, 0.5, 1]) if values.size else (0, 0, 0)
    if high - low <= 1e-9 * high + 1 / HUGE:
        return np.array([0, 2 * high if high > 1 / HUGE else 1], float)
    if middle - low > (high - low) / 10 or not middle:
        return np.maximum(MaxNLocator(_BANDS).tick_values(low, high), 0)
    shares = np.quantile(values, [0.04, 0.12, 0.25, 0.45, 0.65, 0.85])
    digits = 1 if shares[-1] > 20 * shares[0] else 2
    steps = np.unique([float(f"{share:.{digits}g}") for share in shares])
    return np.array([low, *steps[(low < steps) & (steps < high)], high])


def filled_in(values: Floats) -> Floats:
    """Each NaN takes its nearest neighbour's value, so that colour reaches a region's edge."""
    nearest = distance_transform_edt(np.isnan(values), return_distances=False, return_indices=True)
    return np.asarray(values[tuple(nearest)])


def shade(axes: Axes, x: Floats, y: Floats, values: Floats, label: str, smooth: bool) -> None:
    """All of the axes is coloured. The caller covers what lies outside the region."""
    levels = _levels(values[values >= 0])
    colours = ListedColormap(colormaps["Blues"](np.linspace(0.85, 0.2, len(levels) - 1)))
    norm, holds = BoundaryNorm(levels, colours.N), np.clip(filled_in(values), *levels[[0, -1]])
    bands: Any
    if smooth:
        bands = axes.contourf(x, y, holds, levels, cmap=colours, norm=norm)
    else:
        bands = axes.pcolormesh(x, y, holds, cmap=colours, norm=norm, rasterized=True)
    if (values < 0).any():
        cover(axes, x, y, filled_in(values), FAILS, smooth)
    if (values >= 0).any():
        bar = axes.inset_axes((1.04, 0, 0.04, 1))
        axes.figure.colorbar(bands, cax=bar, ticks=levels, format="%.3g", label=label)


def cover(axes: Axes, x: Floats, y: Floats, room: Floats, colour: str, smooth: bool = True) -> None:
    """Paint where `room` is below 0."""
    if smooth:
        axes.contourf(x, y, room, [-2 * HUGE, -1 / HUGE**2], colors=[colour])
    else:
        below = np.ma.masked_where(room >= 0, room)
        axes.pcolormesh(x, y, below, cmap=ListedColormap([colour]), rasterized=True)
