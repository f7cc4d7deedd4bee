"""Profit as a function of the allocation: its best points, and the way two teams climb it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from cells.kernel.core.expression import variable
from certify.estimates.floats import mu_estimates
from certify.search.arrays import Floats, float_tape
from certify.search.sweeps.samples import NOISE, minimise
from certify.trusted.model.block_model import GLOBAL, BlockModel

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
    model: BlockModel
    parameters: Mapping[str, float]  # all but the shares
    cost: float
    exponent: float
    surrogate: str
    grid: float | None = None  # if given, the best points are sought among its multiples only

    def mu(self, left: ArrayLike, right: ArrayLike) -> Floats:
        """−∞ where a weight or rate is negative."""
        if self.model == GLOBAL:
            rates = self.parameters["alpha_f"], self.parameters["alpha"]
            mu_ks, mu_min = mu_estimates(*rates, left, right)
            return mu_ks if self.surrogate == "mu-ks" else mu_min
        shares = np.broadcast_arrays(np.asarray(left, float), np.asarray(right, float))
        values: dict[str, Any] = {
            **self.parameters,
            "left": shares[0].ravel(),
            "right": shares[1].ravel(),
        }
        formulas, names = self.model.formulas, self.model.parameters
        tape = float_tape(formulas.entries(), [variable(name) for name in names])
        with np.errstate(all="ignore"):
            entries = np.array(
                [x + 0 * values["left"] for x in tape([values[name] for name in names])]
            )
            is_model = (entries > -NOISE).all(axis=0)
            mu = minimise(formulas, np.where(is_model, entries.clip(0), 0))[0]
        return np.where(is_model, mu, -np.inf).reshape(shares[0].shape)

    def paid(self, left: ArrayLike, right: ArrayLike) -> Floats:
        powers: Floats = np.power(left, self.exponent) + np.power(right, self.exponent)
        return self.cost * powers

    def profit(self, left: ArrayLike, right: ArrayLike) -> Floats:
        return self.mu(left, right) - self.paid(left, right)

    def splits(self, budget: float) -> tuple[Place, Place]:
        """The ends of a budget's splits. Mirror images are left out of a symmetric model."""
        most, least = min(budget, 1), max(budget - 1, 0)
        return (budget / 2, budget / 2) if self.model.is_symmetric else (least, most), (most, least)

    def best_one_sided(self) -> Place:
        ends = [(1, 0)] if self.model.is_symmetric else [(1, 0), (0, 1)]
        places = [self.best_between((0, 0), end) for end in ends]
        return places[int(self.profit(*np.array(places).T).argmax())]

    @staticmethod
    def _multiples(step: float) -> Floats:
        return np.union1d(np.arange(0, 1, step).round(12), [1.0])

    def best_between(self, first: Place, last: Place) -> Place:
        """The best point of a segment: a fine scan, then closer ones round its best point."""
        if self.grid is not None:
            k, steps = int(first[0] == last[0]), self._multiples(self.grid)  # a side that moves
            ends = first[k], last[k]
            steps = np.union1d(steps[(ends[0] < steps) & (steps < ends[1])], ends)
            lefts, rights = (np.interp(steps, ends, side) for side in zip(first, last, strict=True))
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
        """The best of the square, with b_l ≥ b_r if it is symmetric. A known point wins a tie."""
        scan = _GRID if self.grid is None else self._multiples(self.grid)
        profits = np.empty((len(scan),) * 2)
        wanted = (scan[:, None] >= scan) | (not self.model.is_symmetric)
        rows, columns = np.nonzero(wanted)
        profits[rows, columns] = self.profit(scan[rows], scan[columns])
        profits = np.where(wanted, profits, profits.T)
        around = sliding_window_view(np.pad(profits, 1, "edge"), (3, 3)).max(axis=(2, 3))
        peaks = np.argwhere(wanted & (profits == around))
        highest = peaks[np.argsort(-profits[tuple(peaks.T)], kind="stable")[:_PEAKS]]
        places = [*known, *(self._climb(scan[i], scan[j]) for i, j in highest)]
        values = self.profit(*np.array(places).T)
        place = places[int(np.argmax(values >= values.max() - _GAIN))]
        return (max(place), min(place)) if self.model.is_symmetric else place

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
