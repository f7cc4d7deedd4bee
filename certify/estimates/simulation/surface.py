"""Profit as a function of the allocation: its best points, and the way two teams climb it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from certify.estimates.floats import mu_estimates

from .graphs import Floats

Place = tuple[float, float]

# A smaller gain than this is rounding error.
_GAIN = 1e-12
# Finer near 0: with a large αᶠ the whole hill lies within a few 1/αᶠ of it.
_GRID = np.union1d(np.linspace(0, 1, 101), np.geomspace(1e-5, 0.1, 41)[:-1])
_LINE = np.union1d(np.linspace(0, 1, 1_001), np.geomspace(1e-6, 0.01, 81)[:-1])
_PEAKS = 4
_ZOOMS = 9


def _rounded(left: float, right: float) -> Place:
    return round(float(left), 12), round(float(right), 12)


@dataclass(frozen=True)
class Surface:
    alpha_f: float
    alpha: float
    cost: float
    exponent: float
    surrogate: str
    grid: float | None = None  # if given, the best points are sought among its multiples only

    def mu(self, left: ArrayLike, right: ArrayLike) -> Floats:
        mu_ks, mu_min = mu_estimates(self.alpha_f, self.alpha, left, right)
        return mu_ks if self.surrogate == "mu-ks" else mu_min

    def paid(self, left: ArrayLike, right: ArrayLike) -> Floats:
        powers: Floats = np.power(left, self.exponent) + np.power(right, self.exponent)
        return self.cost * powers

    def profit(self, left: ArrayLike, right: ArrayLike) -> Floats:
        return self.mu(left, right) - self.paid(left, right)

    @staticmethod
    def splits(budget: float) -> tuple[Place, Place]:
        """The balanced and the most uneven split; the rest are their mirror images."""
        return (budget / 2, budget / 2), (min(budget, 1), max(budget - 1, 0))

    @staticmethod
    def _multiples(step: float) -> Floats:
        return np.union1d(np.arange(0, 1, step).round(12), [1.0])

    def best_between(self, first: Place, last: Place) -> Place:
        """The best point of a segment: a fine scan, then closer ones round its best point."""
        if self.grid is not None:
            lefts = self._multiples(self.grid)
            lefts = np.union1d(lefts[(first[0] < lefts) & (lefts < last[0])], (first[0], last[0]))
            rights = np.interp(lefts, (first[0], last[0]), (first[1], last[1]))
            best = int(self.profit(lefts, rights).argmax())
            return _rounded(lefts[best], rights[best])
        along = _LINE
        for _ in range(_ZOOMS):
            lefts, rights = (a + (b - a) * along for a, b in zip(first, last, strict=True))
            profits = self.profit(lefts, rights)
            best = int(profits.argmax())
            # Rounding error must not pull a flat optimum off an end.
            best = next((end for end in (0, -1) if self._ties(along, profits, end)), best)
            best %= len(along)
            near = along[max(best - 1, 0) : best + 2]
            along = np.union1d(np.linspace(near[0], near[-1], 10), near)
        return _rounded(lefts[best], rights[best])

    @staticmethod
    def _ties(along: Floats, profits: Floats, end: int) -> bool:
        return along[end] in (0, 1) and bool(profits[end] >= profits.max() - _GAIN)

    def best(self, known: Sequence[Place]) -> Place:
        """The best of the square with b_l ≥ b_r. A known point wins a tie."""
        scan = _GRID if self.grid is None else self._multiples(self.grid)
        profits = np.empty((len(scan),) * 2)
        rows, columns = np.tril_indices(len(scan))
        profits[rows, columns] = profits[columns, rows] = self.profit(scan[rows], scan[columns])
        around = sliding_window_view(np.pad(profits, 1, "edge"), (3, 3)).max(axis=(2, 3))
        peaks = np.argwhere(np.tril(profits == around))
        highest = peaks[np.argsort(-profits[tuple(peaks.T)], kind="stable")[:_PEAKS]]
        places = [*known, *(self._climb(scan[i], scan[j]) for i, j in highest)]
        values = self.profit(*np.array(places).T)
        place = places[int(np.argmax(values >= values.max() - _GAIN))]
        return max(place), min(place)

    def _climb(self, left: float, right: float) -> Place:
        """Ever finer grids. They need no derivative, which matters since μ^KS jumps."""
        offsets = np.linspace(-0.02, 0.02, 17)
        for _ in range(_ZOOMS if self.grid is None else 0):
            lefts, rights = np.clip(left + offsets, 0, 1), np.clip(right + offsets, 0, 1)
            i, j = divmod(int(self.profit(lefts[:, None], rights).argmax()), len(offsets))
            left, right, offsets = lefts[i], rights[j], offsets / 4
        return _rounded(left, right)

    def walk(self, start: Place, gamma: float) -> tuple[Place, ...]:
        """The teams take turns, left first, trying one step each way until neither gains."""
        path, side, idle = [start], 0, 0
        while idle < 2:
            trials = np.array([path[-1]] * 3)
            trials[1:, side] = np.clip(trials[1:, side] + (gamma, -gamma), 0, 1).round(12)
            profits = self.profit(*trials.T)
            if profits.max() > profits[0] + _GAIN:
                path.append(_rounded(*trials[profits.argmax()]))
                idle = 0
            else:
                idle += 1
            side = 1 - side
        return tuple(path)
