"""Second-order Taylor models in several variables t, each of which runs from −1 to 1.

For each t, some choice of numbers from the balls makes c + Lᵀt + tᵀHt the expression's value.
Constants stay plain balls.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache, partial
from typing import Any

from flint import arb, arb_mat

from cells.kernel.expression import Expr
from cells.kernel.functions import is_function

from . import balls
from .taylor import coefficients, remainder


@cache
def _cube(size: int) -> tuple[arb_mat, arb_mat]:
    return arb_mat([[balls.UNIT] * size]), arb_mat([[balls.UNIT]] * size)


class Model:
    __slots__ = ("H", "L", "_ranges", "c")

    def __init__(self, c: arb, linear: Any, square: Any) -> None:
        self.c, self.L, self.H = c, linear, square
        self._ranges: tuple[arb, arb] | None = None

    def ranges(self) -> tuple[arb, arb]:
        """All values of Lᵀt, and of tᵀHt."""
        if self._ranges is None:
            row, column = _cube(self.L.nrows())
            self._ranges = (row * self.L)[0, 0], (row * self.H * column)[0, 0]
        return self._ranges

    def values(self) -> arb:
        return sum(self.ranges(), self.c)

    def __add__(self, other: Model | arb) -> Model:
        if isinstance(other, Model):
            return Model(self.c + other.c, self.L + other.L, self.H + other.H)
        result = Model(self.c + other, self.L, self.H)
        result._ranges = self._ranges
        return result

    def __neg__(self) -> Model:
        return Model(-self.c, -self.L, -self.H)

    def __sub__(self, other: Model | arb) -> Model:
        if isinstance(other, Model):
            return Model(self.c - other.c, self.L - other.L, self.H - other.H)
        return self + -other

    def __rsub__(self, other: arb) -> Model:
        return -self + other

    def __mul__(self, other: Model | arb) -> Model:
        if not isinstance(other, Model):
            return Model(self.c * other, self.L * other, self.H * other)
        (linear, square), (other_linear, other_square) = self.ranges(), other.ranges()
        # With l = Lᵀt and q = tᵀHt, (c + l + q)(c′ + l′ + q′) has the terms of degree 0 to 2 that
        # are kept below, and l·q′ + q·(l′ + q′), whose range goes into the constant.
        return Model(
            self.c * other.c + linear * other_square + square * (other_linear + other_square),
            self.L * other.c + other.L * self.c,
            self.H * other.c + other.H * self.c + self.L * other.L.transpose(),
        )

    __radd__, __rmul__ = __add__, __mul__


def _values(x: Model | arb) -> arb:
    return x.values() if isinstance(x, Model) else x


def _smooth(node: Expr, x: Model | arb) -> Model | arb:
    """Taylor's theorem about the middle of x."""
    whole = _values(x)
    value = balls.function(node)(whole)  # raises where there may be no value
    if not isinstance(x, Model):
        return value
    middle = x.c.mid()
    step = x - middle
    a0, a1, a2 = coefficients(node, middle, range(3))
    a3 = remainder(node, whole, value, (a0, a1, a2))
    return step * (step * a2 + a1) + (a0 + a3 * balls.power(3, step.values()))


def _max(x: Any, y: Any) -> Any:
    gap = _values(x - y)
    return x if gap >= 0 else y if gap <= 0 else _values(x).max(_values(y))


def _operation(node: Expr) -> Callable[..., Any]:
    match node.op:
        case "add" | "sub" | "mul" | "neg" | "pow":
            return balls.function(node)
        case "abs":
            return lambda x: _max(x, -x)
        case "max":
            return _max
        case "min":
            return lambda x, y: -_max(-x, -y)
    if node.op == "inv" or is_function(node):
        return partial(_smooth, node)
    return lambda *xs: balls.function(node)(*map(_values, xs))


def tape(roots: Sequence[Expr], variables: Sequence[Expr]) -> balls.Tape:
    product = 8 + len(variables) ** 2 // 3
    return balls.Tape(roots, variables, _operation, costs=(product, 10 + 2 * product))


def rows(compiled: balls.Tape, centres: Sequence[arb], radii: Sequence[arb]) -> list[list[arb]]:
    """Each root as [a, b₁, b₂, …], with all that is not linear in the ball a."""
    size, zero = len(radii), arb(0)
    inputs = [
        Model(c, arb_mat([[r if j == k else zero] for j in range(size)]), arb_mat(size, size))
        for k, (c, r) in enumerate(zip(centres, radii, strict=True))
    ]
    result = []
    for x in compiled(inputs):
        if not isinstance(x, Model):
            result.append([x] + [zero] * size)
            continue
        total, square = x.c, x.H.tolist()
        for j in range(size):
            total += square[j][j].union(zero)
            total += sum([(square[j][k] + square[k][j]) * balls.UNIT for k in range(j)], zero)
        result.append([total, *x.L.entries()])
    return result
