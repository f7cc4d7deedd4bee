"""The values of a formula at many points, for pictures. NaN stands for no value."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np
from flint import arb, ctx

from cells.kernel import work
from cells.kernel.arithmetic.balls import Tape
from cells.kernel.errors import Unsure
from cells.kernel.expression import Expr, walk
from cells.search.floats.program import Program

from .panel import Floats

# Larger values are drawn as this, since matplotlib overflows when it places its ticks.
HUGE = 1e100
_PRECISIONS = (128, 512)
_GOOD_BITS = 16


class Sampler:
    """`points` have one row each, and a column for each variable."""

    def __init__(self, formula: Expr, variables: Sequence[Expr]) -> None:
        self._size = len(walk([formula])) + 4
        self._balls = Tape([formula], variables)
        self._arrays: Program | None = None
        with suppress(KeyError):  # a function that numpy lacks
            self._arrays = Program([formula], variables)

    def _value(self, point: Sequence[float]) -> float:
        for precision in _PRECISIONS:
            work.spend(self._size)
            with ctx.workprec(precision), suppress(Unsure):
                [ball] = self._balls([arb(x) for x in point])
                if ball.rel_accuracy_bits() >= _GOOD_BITS:
                    return float(ball)
                if precision == _PRECISIONS[-1] and ball.is_finite():
                    return 0.0 if 0 in ball else float(ball)
        return np.nan

    def carefully(self, points: Floats) -> Floats:
        """On balls, so that cancellation never shows a sign that the formula does not have."""
        values = [self._value(p) if np.isfinite(p).all() else np.nan for p in points.tolist()]
        return np.array(values, float).clip(-HUGE, HUGE)

    def quickly(self, points: Floats) -> Floats:
        """In floating point, where numpy has all the functions."""
        if self._arrays is None:
            return self.carefully(points)
        work.spend(self._size * (2 + len(points) // 200))
        with np.errstate(all="ignore"):
            [values] = self._arrays(list(points.T))
        return np.full(len(points), values, float).clip(-HUGE, HUGE)
