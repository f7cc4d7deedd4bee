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
from cells.kernel.functions.function import Function

from . import balls

Model = Any  # arb_poly, whose stubs are incomplete

# Each has an interval as its domain, inside which no derivative past the first changes its sign.
STEADY = ("exp", "expm1", "exprel", "log", "log1p", "log2", "log10", "root", "xlogx")
_ACCURATE_BITS = 20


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


def _last_by_ends(f: Function, middle: arb, whole: arb, lower: list[arb]) -> arb | None:
    """The last coefficient of `expansion`, for a `STEADY` function; None if rounding blurs it.

    At x it is (f(x) − Σ aⱼ·dʲ)/dⁿ, with d = x − middle: a fixed weighted mean of f⁽ⁿ⁾/n! along the
    way from the middle to x. As f⁽ⁿ⁾ is monotonic, so is that mean, and the ends bound it.
    """
    polynomial, found = arb_poly(lower), []
    for end in (whole.mid() - whole.rad(), whole.mid() + whole.rad()):
        step = end - middle
        found.append((f.ball(end) - polynomial(step)) / step ** len(lower))
        if found[-1].rel_accuracy_bits() < _ACCURATE_BITS:
            return None
    return found[0].union(found[1])


def expansion(node: Expr, middle: arb, whole: arb, order: int) -> list[arb]:
    """Balls a₀, …, aₙ with f(x) in Σ aⱼ·(x − middle)ʲ for every x in `whole`.

    The middle must lie in `whole`. It raises `Unsure` where the function may have no value.
    """
    if node.op == "inv":
        factor, terms = -balls.inverse(middle), [balls.inverse(middle)]
        for _ in range(order - 1):
            terms.append(terms[-1] * factor)
        # This last term is exact, and much smaller than Lagrange's.
        return [*terms, -terms[-1] * balls.inverse(whole)]
    f, steady = function_of(node), node.op in STEADY
    if not steady:
        f.ball(whole)
    lower = f.coefficients(middle, range(order))
    if steady:
        # Its domain is an interval, so values at both ends show one all along.
        if (last := _last_by_ends(f, middle, whole, lower)) is not None:
            return [*lower, last]
        f.ball(whole)
    return [*lower, *f.coefficients(whole, range(order, order + 1))]


def _compose(order: int, node: Expr, x: Model) -> Model:
    """Taylor's theorem about the middle of x."""
    if x.degree() < 1:
        return arb_poly([balls.function(node)(x[0])])
    middle = x[0].mid()
    whole = x(balls.UNIT) if x.degree() < 2 else bounds(x).union(middle)
    return _cut(order, arb_poly(expansion(node, middle, whole, order))(x - middle))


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
