"""Second-order Taylor models in several variables t, each of which runs from −1 to 1.

For each t, some choice of numbers from the balls makes c + Lᵀt + tᵀHt the expression's value.
Constants stay plain balls.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache, partial
from typing import Any

from flint import arb, arb_mat, fmpq

from cells.kernel.core.expression import ZERO, Expr
from cells.kernel.core.functions import is_function

from . import balls
from .taylor import expansion

_ZERO = arb(0)


@cache
def _cube(size: int) -> tuple[arb_mat, arb_mat]:
    """tᵀ and t/2, for every t at once."""
    return arb_mat([[balls.UNIT] * size]), arb_mat([[balls.UNIT / 2]] * size)


class Quadratic:
    """L is a column. H is None where it would be 0, which saves much of the work."""

    __slots__ = ("H", "L", "_ranges", "c")

    def __init__(
        self, c: arb, linear: Any, square: Any = None, ranges: tuple[arb, arb] | None = None
    ) -> None:
        self.c, self.L, self.H, self._ranges = c, linear, square, ranges

    def ranges(self) -> tuple[arb, arb]:
        """All values of Lᵀt, and of tᵀHt: two balls around 0, which also hold their negatives."""
        if self._ranges is None:
            row, half_column = _cube(self.L.nrows())
            square = _ZERO
            if self.H is not None:  # tᵀHt is ½·tᵀ(H + Hᵀ)t, in which Hⱼₖ and Hₖⱼ may cancel
                square = (row * (self.H + self.H.transpose()) * half_column)[0, 0]
            self._ranges = (row * self.L)[0, 0], square
        return self._ranges

    def values(self) -> arb:
        linear, square = self.ranges()
        return self.c + linear + square

    def __add__(self, other: Quadratic | arb) -> Quadratic:
        if not isinstance(other, Quadratic):
            return Quadratic(self.c + other, self.L, self.H, self._ranges)
        square = self.H if other.H is None else other.H if self.H is None else self.H + other.H
        return Quadratic(self.c + other.c, self.L + other.L, square)

    def __neg__(self) -> Quadratic:
        return Quadratic(-self.c, -self.L, None if self.H is None else -self.H, self._ranges)

    def __sub__(self, other: Quadratic | arb) -> Quadratic:
        if not isinstance(other, Quadratic):
            return self + -other
        square = self.H if other.H is None else -other.H if self.H is None else self.H - other.H
        return Quadratic(self.c - other.c, self.L - other.L, square)

    def __rsub__(self, other: arb) -> Quadratic:
        return -self + other

    def __mul__(self, other: Quadratic | arb) -> Quadratic:
        if not isinstance(other, Quadratic):
            return Quadratic(
                self.c * other, self.L * other, None if self.H is None else self.H * other
            )
        if other is self:
            return self.through(_ZERO, _ZERO, arb(1))
        # With l = Lᵀt and q = tᵀHt, (c + l + q)(c′ + l′ + q′) has the terms of degree 0 to 2 that
        # are kept below, and l·q′ + q·(l′ + q′), whose range goes into the constant.
        (linear, square), (other_linear, other_square) = self.ranges(), other.ranges()
        higher = linear * other_square + square * (other_linear + other_square)
        second = self.L * other.L.transpose()
        if self.H is not None:
            second += self.H * other.c
        if other.H is not None:
            second += other.H * self.c
        return Quadratic(self.c * other.c + higher, self.L * other.c + other.L * self.c, second)

    __radd__, __rmul__ = __add__, __mul__

    def through(self, a0: arb, a1: arb, a2: arb) -> Quadratic:
        """The model of a₀ + a₁x + a₂x², where this is the model of x."""
        # At c + l + q that is its value at c, plus its slope at c times l + q, plus a₂·l², plus
        # a₂·q·(2l + q), whose range goes into the constant.
        linear, square = self.ranges()
        value, slope = a0 + self.c * (a1 + a2 * self.c), a1 + 2 * a2 * self.c
        second = self.L * (self.L * a2).transpose()
        if self.H is not None:
            second += self.H * slope
        return Quadratic(value + a2 * square * (2 * linear + square), self.L * slope, second)

    def composed(self, node: Expr) -> Quadratic:
        """The node's function of this model, by Taylor's theorem about its middle."""
        middle = self.c.mid()
        a0, a1, a2, a3 = expansion(node, middle, self.values(), 3)
        step = self - middle
        return step.through(a0 + a3 * balls.power(3, step.values()), a1, a2)

    def symmetric(self) -> list[list[arb]]:
        """H + Hᵀ: off its diagonal the coefficients of tⱼtₖ, and on it twice those of tⱼ²."""
        size = self.L.nrows()
        matrix = arb_mat(size, size) if self.H is None else self.H + self.H.transpose()
        return list(matrix.tolist())

    def row(self) -> list[arb]:
        """The linear form [a, b₁, b₂, …], with all that is not linear in the ball a."""
        total = self.c
        for j, entries in enumerate(self.symmetric() if self.H is not None else ()):
            total += (entries[j] / 2).union(_ZERO)
            for entry in entries[:j]:
                total += entry * balls.UNIT
        return [total, *self.L.entries()]


def combine(weights: Sequence[fmpq], models: Sequence[Quadratic]) -> Quadratic:
    first, *rest = (model * arb(weight) for weight, model in zip(weights, models, strict=True))
    return sum(rest, first)


def values(x: Any) -> arb:
    return x if isinstance(x, arb) else x.values()


def _smooth(node: Expr, x: Any) -> Any:
    return balls.function(node)(x) if isinstance(x, arb) else x.composed(node)


def _root_of_clamped(node: Expr, x: Any) -> Any:
    """A root of max(…, 0) has a value even where the ball around its argument reaches below 0."""
    whole = values(x)
    return _smooth(node, x) if whole > 0 else _ZERO.union(balls.function(node)(whole.upper()))


def _max(x: Any, y: Any) -> Any:
    gap = values(x - y)
    return x if gap >= 0 else y if gap <= 0 else values(x).max(values(y))


def operation(node: Expr, greater: Callable[[Any, Any], Any] = _max) -> Callable[..., Any]:
    """The node's operation on balls and on models, which may also be those of `multivariate`."""
    match node.op:
        case "add" | "sub" | "mul" | "neg" | "pow":
            return balls.function(node)
        case "abs":
            return lambda x: greater(x, -x)
        case "max":
            return greater
        case "min":
            return lambda x, y: -greater(-x, -y)
        case "root" if node.args[0].op == "max" and node.args[0].args[1] is ZERO:
            return partial(_root_of_clamped, node)
    if node.op == "inv" or is_function(node):
        return partial(_smooth, node)
    return lambda *xs: balls.function(node)(*map(values, xs))


def tape(roots: Sequence[Expr], variables: Sequence[Expr]) -> balls.Tape:
    product = 8 + len(variables) ** 2 // 3
    return balls.Tape(roots, variables, operation, costs=(product, 10 + 2 * product))


def models(compiled: balls.Tape, centres: Sequence[arb], radii: Sequence[arb]) -> list[Quadratic]:
    """Each root's model, where variable k is centres[k] + radii[k]·tₖ."""
    size, inputs = len(radii), []
    for k, (centre, radius) in enumerate(zip(centres, radii, strict=True)):
        linear = arb_mat(size, 1)
        linear[k, 0] = radius
        inputs.append(Quadratic(centre, linear, None, (radius * balls.UNIT, _ZERO)))
    return [
        x if isinstance(x, Quadratic) else Quadratic(x, arb_mat(size, 1)) for x in compiled(inputs)
    ]
