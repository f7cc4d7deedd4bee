"""The circular functions and their inverses."""

from math import factorial

from flint import acb, arb, fmpq

from cells.kernel.core.errors import Unsure
from cells.kernel.core.expression import ABOVE, BELOW, HALF, ONE, PI, TWO, ZERO, Expr, apply

from .exponential import sqrt
from .function import Function, Shape, derivative_by_series, finite, from_series, is_large, kummer

_WIDE = fmpq(1, 1_024)


def sin(x: Expr) -> Expr:
    return apply("sin", x)


def cos(x: Expr) -> Expr:
    return apply("cos", x)


def atan(x: Expr) -> Expr:
    return apply("atan", x)


def _quotient(top: arb, bottom: arb) -> arb:
    if bottom > 0 or bottom < 0:
        # On a wide ball the ends give a much tighter result.
        if bottom.rel_accuracy_bits() <= 3:
            return top * (1 / bottom.lower()).union(1 / bottom.upper())
        return top / bottom
    raise Unsure


def _atan_coefficients(at: arb, orders: range) -> list[arb]:
    """Coefficient k ≥ 1 is cosᵏθ·sin(k(θ + π/2))/k, with θ = atan x. On a wide ball that is far
    tighter than the series, in which x occurs many times."""
    found = from_series(lambda x: x.atan())(at, orders)
    if not at.rad() > _WIDE:
        return found
    angle = at.lower().atan().union(at.upper().atan()) + arb.pi() / 2
    least, most = ((1 + x * x).rsqrt() for x in (at.abs_upper(), at.abs_lower()))
    for place, k in enumerate(orders):
        if k:
            closed = (least**k).union(most**k) * (k * angle).sin() / k
            found[place] = closed.intersection(found[place]) if found[place].is_finite() else closed
    return found


SIN = Function(
    ball=arb.sin,
    slope=cos,
    coefficients=from_series(lambda x: x.sin()),
    shape=Shape.SINUSOID,
    turn=(fmpq(1, 4), fmpq(1, 4)),
    values={ZERO: ZERO},
)

COS = Function(
    ball=arb.cos,
    slope=lambda x: -sin(x),
    coefficients=from_series(lambda x: x.cos()),
    shape=Shape.SINUSOID,
    values={ZERO: ONE},
)

TAN = Function(
    ball=lambda x: _quotient(x.sin(), x.cos()),
    slope=lambda x: ONE + apply("tan", x) ** 2,
    coefficients=from_series(lambda x: x.tan()),
    shape=Shape.INCREASING,
    poles=cos,
    definition=lambda x: sin(x) / cos(x),
    weight=2,
)

COT = Function(
    ball=lambda x: _quotient(x.cos(), x.sin()),
    slope=lambda x: -(ONE + apply("cot", x) ** 2),
    coefficients=from_series(lambda x: x.cos() / x.sin()),
    shape=Shape.DECREASING,
    poles=sin,
    definition=lambda x: cos(x) / sin(x),
    weight=2,
)

ATAN = Function(
    ball=arb.atan,
    slope=lambda x: (ONE + x**2) ** -1,
    coefficients=_atan_coefficients,
    shape=Shape.INCREASING,
    limits={BELOW: -(PI * HALF), ABOVE: PI * HALF},
    values={ZERO: ZERO},
    mirror=lambda x: -atan(-x),
    far=lambda x, theta, terms: PI * HALF - atan(x**-1),
)

ASIN = Function(
    ball=lambda x: finite(x.asin()),
    slope=lambda x: sqrt(ONE - x**2) ** -1,
    coefficients=from_series(lambda x: x.asin()),
    shape=Shape.INCREASING,
    low=-ONE,
    high=ONE,
    closed=True,
    # tan(a/2) = sin a/(1 + cos a), and cos a ≥ 0 here.
    definition=lambda x: TWO * atan(x / (ONE + sqrt(ONE - x**2))),
)

ACOS = Function(
    ball=lambda x: finite(x.acos()),
    slope=lambda x: -(sqrt(ONE - x**2) ** -1),
    coefficients=from_series(lambda x: x.acos()),
    shape=Shape.DECREASING,
    low=-ONE,
    high=ONE,
    closed=True,
    definition=lambda x: PI * HALF - apply("asin", x),
)


def _sinc_ball(k: int, x: arb) -> arb:
    """The k-th derivative of sinc x = ∫₀¹ cos(xt) dt is the real part of iᵏ ∫₀¹ tᵏ exp(ixt) dt.

    That integral is M(k+1, k+2, ix)/(k+1) (DLMF 13.4.1). The next derivative is at most 1/(k+2) in
    size, which bounds the change across the ball.
    """
    if k == 0:
        return x.sinc()
    if is_large(x):
        return derivative_by_series(lambda z: z.sin() / z, k, x)
    middle = acb(kummer(k + 1, k + 2, acb(0, finite(x).mid()))) * acb(0, 1) ** k / (k + 1)
    return middle.real + arb(0, x.rad()) / (k + 2)


def _sinc_coefficients(k: int, at: arb, orders: range) -> list[arb]:
    if k == 0 and is_large(at):  # one series gives them all
        return from_series(lambda z: z.sin() / z)(at, orders)
    return [_sinc_ball(k + j, at) / factorial(j) for j in orders]


def sinc(k: int) -> Function:
    return Function(
        ball=lambda x: _sinc_ball(k, x),
        slope=lambda x: apply("sinc", x, value=k + 1),
        coefficients=lambda at, orders: _sinc_coefficients(k, at, orders),
        definition=None if k else lambda x: sin(x) / x,
        definition_needs=lambda x: apply("abs", x),
        values={} if k else {ZERO: ONE},
        weight=16,
    )
