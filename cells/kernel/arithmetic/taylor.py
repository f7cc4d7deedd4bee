"""Taylor models in one variable t, which runs from −1 to 1.

A model is a polynomial with ball coefficients. For each t, some choice of numbers from the balls
gives the expression's value there, so the remainder needs no term of its own.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from math import comb
from typing import Any

from flint import arb, arb_mat, arb_poly, ctx, fmpq, fmpq_mat, fmpz_poly

from cells.kernel import work
from cells.kernel.expression import Expr
from cells.kernel.functions import function_of, is_function

from . import balls

Model = Any  # arb_poly, whose stubs are incomplete


@lru_cache(maxsize=64)
def _to_bernstein(degree: int) -> fmpq_mat:
    """Column k has the Bernstein coefficients of t^k on [−1, 1]."""
    down, up = fmpz_poly([-1, 1]), fmpz_poly([1, 1])
    powers = [down**k * up ** (degree - k) for k in range(degree + 1)]
    return fmpq_mat([[fmpq(p[j], comb(degree, j)) for p in powers] for j in range(degree + 1)])


@lru_cache(maxsize=64)
def _rounded_to_bernstein(degree: int, precision: int) -> arb_mat:
    return arb_mat(_to_bernstein(degree))


def bounds(model: Model) -> arb:
    """A ball around all the model's values: they lie between its Bernstein coefficients."""
    coefficients = model.coeffs() or [arb(0)]
    size = len(coefficients)
    work.spend(size * size * work.arithmetic_cost() // 2)
    matrix = _rounded_to_bernstein(size - 1, ctx.prec)
    low, *rest = (matrix * arb_mat(size, 1, coefficients)).entries()
    high = low
    for value in rest:
        low, high = low.min(value), high.max(value)
    return arb(low.union(high))


def _cut(order: int, model: Model) -> Model:
    if model.degree() <= order:
        return model
    return model.truncate(order) + arb_poly([model.right_shift(order)(balls.UNIT)]).left_shift(
        order
    )


def _power(order: int, exponent: int, x: Model) -> Model:
    if exponent < 2:
        return x if exponent else arb_poly([1])
    half = _power(order, exponent // 2, x)
    return _cut(order, half * half * x if exponent % 2 else half * half)


def coefficients(node: Expr, at: arb, orders: range) -> list[arb]:
    """The function's Taylor coefficients, at every point of a ball."""
    if node.op == "inv":
        return [-balls.power(j + 1, -balls.inverse(at)) for j in orders]
    return function_of(node).coefficients(at, orders)


def remainder(node: Expr, whole: arb, value: arb, lower: Sequence[arb]) -> arb:
    """The coefficient that follows the `lower` ones, for any argument in `whole`."""
    if node.op == "inv":
        return -lower[-1] * value  # exact, and much smaller than Lagrange's
    return coefficients(node, whole, range(len(lower), len(lower) + 1))[0]


def _compose(order: int, node: Expr, x: Model) -> Model:
    """Taylor's theorem about the middle of x."""
    middle = x[0].mid()
    whole = x(balls.UNIT) if x.degree() < 2 else bounds(x).union(middle)
    value = balls.function(node)(whole)  # raises where there may be no value
    if x.degree() < 1:
        return arb_poly([value])
    outer = coefficients(node, middle, range(order))
    outer.append(remainder(node, whole, value, outer))
    return _cut(order, arb_poly(outer)(x - middle))


def _abs(x: Model) -> Model:
    whole = bounds(x)
    if whole >= 0:
        return x
    return -x if whole <= 0 else arb_poly([whole.abs_upper().union(arb(0))])


def _max(x: Model, y: Model) -> Model:
    gap = bounds(x - y)
    return x if gap >= 0 else y if gap <= 0 else (x + y + _abs(x - y)) * fmpq(1, 2)


def _operation(order: int, node: Expr) -> Callable[..., Model]:
    match node.op:
        case "add" | "sub" | "neg":
            return balls.function(node)
        case "mul":
            return lambda x, y: _cut(order, x * y)
        case "pow":
            return partial(_power, order, node.value)
        case "abs":
            return _abs
        case "max":
            return _max
        case "min":
            return lambda x, y: -_max(-x, -y)
    if node.op == "inv" or is_function(node):
        return partial(_compose, order, node)
    return lambda *xs: arb_poly([balls.function(node)(*map(bounds, xs))])


def tape(root: Expr, variables: Sequence[Expr], order: int) -> balls.Tape:
    return balls.Tape(
        [root],
        variables,
        partial(_operation, order),
        lambda leaf: arb_poly([balls.constant(leaf)]),
        costs=(3 + order * order // 16, 10 + order + order**3 // 32),
    )
