"""The values of a formula at many points, for pictures. NaN stands for no value."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress

import numpy as np
from flint import arb, ctx

from cells.kernel.core import work
from cells.kernel.core.arithmetic import balls
from cells.kernel.core.errors import Unsure
from cells.kernel.core.expression import Expr, names_in, walk
from certify.search.arrays import Floats

from .arrays import Program

# Larger values are drawn as this, since matplotlib overflows when it places its ticks.
HUGE = 1e100
_PRECISIONS = (64, 160, 512)
_GOOD_BITS = 24
# An integral or a series with parameters costs thousands of operations, so it starts lower.
_ROUGH = 34
# No more digits are sought after a try that took so much work.
_COSTLY, _COSTLY_CONSTANT = 3_000, 500_000
_NEGLIGIBLE = 1e-6


def _operation(node: Expr) -> Callable[..., arb]:
    """At a point, a whole exponent is exact, so Arb can raise any base to it."""
    return pow if node.op == "power" else balls.function(node)


class Sampler:
    """`points` have one row each, and a column for each variable."""

    def __init__(self, formula: Expr, variables: Sequence[Expr]) -> None:
        nodes = walk([formula])
        self._size = len(nodes) + 4
        rough = any(node.op in ("integral", "sum") and names_in(node) for node in nodes)
        self._precisions = (_ROUGH, *_PRECISIONS) if rough else _PRECISIONS
        self._balls = balls.Tape([formula], variables, _operation)
        self._known: dict[tuple[float, ...], float] = {}
        self._arrays: Program | None = None
        with suppress(KeyError):  # a function that numpy lacks
            self._arrays = Program([formula], variables)

    def _value(self, point: Sequence[float]) -> float:
        ball = arb("nan")
        for precision in self._precisions:
            before = work.current().spent
            work.spend(self._size)
            with ctx.workprec(precision), suppress(Unsure):
                [ball] = self._balls([arb(x) for x in point])
            most = _COSTLY + 10 * self._size if point else _COSTLY_CONSTANT
            is_costly = work.current().spent - before > most
            if ball.is_finite() and (ball.rel_accuracy_bits() >= _GOOD_BITS or is_costly):
                break
        if ball > 0 or ball < 0:
            return float(ball)
        return 0.0 if abs(ball) < _NEGLIGIBLE else np.nan

    def carefully(self, points: Floats) -> Floats:
        """On balls, so that cancellation never shows a sign that the formula does not have."""
        rows = list(map(tuple, points.tolist()))
        for row in rows:
            if row not in self._known and all(map(math.isfinite, row)):
                self._known[row] = min(max(self._value(row), -HUGE), HUGE)
        return np.array([self._known.get(row, np.nan) for row in rows], float)

    def quickly(self, points: Floats) -> Floats:
        """In floating point, where numpy has all the functions."""
        if self._arrays is None:
            return self.carefully(points)
        work.spend(self._size * (2 + len(points) // 200))
        with np.errstate(all="ignore"):
            [values] = self._arrays(list(points.T))
        return np.full(len(points), values, float).clip(-HUGE, HUGE)
