"""Expressions on intervals given by their ends: tight on wide cells, exact where rational.

An end is a rational or a ball. A ball stands for one real number inside it, which is a valid
bound. A comparison of balls is true only when certain, so no branch below uses a negated one.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from flint import arb, fmpq

from cells.kernel.core import work
from cells.kernel.core.errors import Unsure
from cells.kernel.core.expression import Expr, Opaque, variable
from cells.kernel.core.functions import function_of, is_function
from cells.kernel.core.functions.function import Function, Shape

from . import balls

End = Any  # fmpq | arb: mixed arithmetic works, but python-flint's stubs do not say so
Interval = tuple[End, End]

_ZERO, _ONE = fmpq(0), fmpq(1)
_EXACT_BITS = 4_096


def _least(a: End, b: End) -> End:
    return a if a <= b else b if b <= a else arb(a).min(arb(b))


def _greatest(a: End, b: End) -> End:
    return a if a >= b else b if b >= a else arb(a).max(arb(b))


def _small(a: End) -> End:
    """Stop rationals from growing without bound."""
    if type(a) is not fmpq or (bits := a.height_bits()) < 256:
        return a
    work.spend(2 * work.rational_cost(bits))
    return arb(a) if bits > _EXACT_BITS else a


def rational_below(end: End, bits: int) -> fmpq:
    """A rational end itself. For a ball, a multiple of 2^−bits that is at most all of it."""
    if isinstance(end, fmpq):
        return end
    if not abs(end) < 2**bits:
        raise Unsure
    units: fmpq = (end * 2**bits).lower().floor().lower().fmpq()
    return units / fmpq(2) ** bits


def _neg(x: Interval) -> Interval:
    return -x[1], -x[0]


def _mul(x: Interval, y: Interval) -> Interval:
    if x[0] >= _ZERO:
        return _scaled(x, y)
    if y[0] >= _ZERO:
        return _scaled(y, x)
    if x[1] <= _ZERO:
        return _scaled(_neg(x), _neg(y))
    (a, b), (c, d) = x, y
    ac, ad, bc, bd = a * c, a * d, b * c, b * d
    low = _least(_least(ac, ad), _least(bc, bd))
    return _small(low), _small(_greatest(_greatest(ac, ad), _greatest(bc, bd)))


def _scaled(x: Interval, y: Interval) -> Interval:
    """The product where x ≥ 0, which rises with y."""
    (a, b), (c, d) = x, y
    low = a * c if c >= _ZERO else b * c if c <= _ZERO else _least(a * c, b * c)
    high = b * d if d >= _ZERO else a * d if d <= _ZERO else _greatest(a * d, b * d)
    return _small(low), _small(high)


def _inv(x: Interval) -> Interval:
    if x[0] > _ZERO or x[1] < _ZERO:
        return _ONE / x[1], _ONE / x[0]
    raise Unsure


def _abs(x: Interval) -> Interval:
    if x[0] >= _ZERO:
        return x
    return _neg(x) if x[1] <= _ZERO else (_ZERO, _greatest(-x[0], x[1]))


def _raised(end: End, exponent: int) -> End:
    if type(end) is fmpq and end.height_bits() * exponent <= _EXACT_BITS:
        return end**exponent
    return balls.power(exponent, arb(end))


def _pow(exponent: int, x: Interval) -> Interval:
    if exponent % 2:
        return _raised(x[0], exponent), _raised(x[1], exponent)
    low, high = _abs(x)
    return _greatest(_raised(low, exponent), _ZERO), _raised(high, exponent)


def _max(x: Interval, y: Interval) -> Interval:
    low = _greatest(x[0], y[0])
    for end in (x[0], y[0]):
        # Each lower end is a bound by itself. A rational one must not be blurred by a ball, or
        # max(…, 0) could seem to leave the domain of a root.
        if type(end) is fmpq and not low >= end:
            low = end
    return low, _greatest(x[1], y[1])


def _min(x: Interval, y: Interval) -> Interval:
    return _neg(_max(_neg(x), _neg(y)))


def _step(x: Interval) -> Interval:
    return (_ONE, _ONE) if x[0] >= _ZERO else (_ZERO, _ZERO if x[1] <= _ZERO else _ONE)


def _floor(x: Interval) -> Interval:
    low, high = (fmpq(end.floor()) if type(end) is fmpq else end.floor() for end in x)
    return low, high


def hull(x: Interval, y: Interval) -> Interval:
    return _least(x[0], y[0]), _greatest(x[1], y[1])


def _general_power(by_balls: Callable[..., arb], base: Interval, exponent: Interval) -> Interval:
    if not _as_ball(exponent).is_integer():
        return _by_balls(by_balls, base, exponent)
    count = balls.whole_number(_as_ball(exponent))
    return _pow(abs(count), base if count >= 0 else _inv(base))


def _as_ball(x: Interval) -> arb:
    return arb(x[0]).union(arb(x[1]))


def _by_balls(operation: Callable[..., arb], *xs: Interval) -> Interval:
    value = operation(*map(_as_ball, xs))
    return value.lower(), value.upper()


def _arguments(f: Function, x: Interval) -> tuple[arb, arb]:
    """The ends as balls. Rounding must not carry one past an end that the domain includes."""
    low, high = arb(x[0]), arb(x[1])
    if f.closed and f.low is not None and f.low.op == "num":
        if not (x[0] >= f.low.value and (f.high is None or x[1] <= f.high.value)):
            raise Unsure
        low, high = low.lower().max(arb(f.low.value)), high.upper()
        if f.high is not None:
            high = high.min(arb(f.high.value))
    return low, high


def _unimodal(f: Function, x: Interval) -> Interval:
    low, high = _arguments(f, x)
    first, last = f.ball(low), f.ball(high)
    if low >= f.turn[1]:
        return first, last
    if high <= f.turn[0]:
        return last, first
    return f.ball(_as_ball(f.turn)).lower(), _greatest(first, last)


def _sinusoid(f: Function, x: Interval) -> Interval:
    """Maxima lie at f.turn plus whole turns, and minima half a turn later."""
    first, last = f.ball(arb(x[0])), f.ball(arb(x[1]))
    start, stop = (arb(end) / (2 * arb.pi()) - f.turn[0] for end in x)

    def misses(offset: fmpq) -> bool:
        return bool((start - offset).lower().ceil() > stop - offset)

    low = _greatest(_least(first, last), -_ONE) if misses(_ONE / 2) else -_ONE
    return low, _least(_greatest(first, last), _ONE) if misses(_ZERO) else _ONE


def _shaped(f: Function, x: Interval) -> Interval:
    """The domain is an interval if it has no poles, so values at both ends show one all along."""
    if f.shape is Shape.OTHER or (f.shape_needs_positive and not x[0] > _ZERO):
        return _by_balls(f.ball, x)
    if f.shape is Shape.SINUSOID:
        return _sinusoid(f, x)
    if f.shape is Shape.UNIMODAL:
        return _unimodal(f, x)
    first, last = map(f.ball, _arguments(f, x))
    return (first, last) if f.shape is Shape.INCREASING else (last, first)


def _between_poles(f: Function, poles: balls.Tape, x: Interval) -> Interval:
    _inv(poles([x])[0])
    return _shaped(f, x)


_OPERATIONS: dict[str, Callable[..., Interval]] = {
    "add": lambda x, y: (_small(x[0] + y[0]), _small(x[1] + y[1])),
    "sub": lambda x, y: (_small(x[0] - y[1]), _small(x[1] - y[0])),
    "mul": _mul,
    "neg": _neg,
    "inv": _inv,
    "abs": _abs,
    "min": _min,
    "max": _max,
    "step": _step,
    "floor": _floor,
}


def function(node: Expr) -> Callable[..., Interval]:
    """The node's operation on intervals."""
    if node.op in _OPERATIONS:
        return _OPERATIONS[node.op]
    if node.op == "pow":
        return partial(_pow, node.value)
    if node.op == "power":
        return partial(_general_power, balls.function(node))
    if isinstance(node.value, Opaque):
        return lambda *xs: node.value.enclose(node.args, xs)
    if not is_function(node):
        return partial(_by_balls, balls.function(node))
    f = function_of(node)
    if f.poles is None:
        return partial(_shaped, f)
    x = variable("x")
    return partial(_between_poles, f, tape([f.poles(x)], [x]))


def _constant(leaf: Expr) -> Interval:
    value = arb.pi() if leaf.op == "pi" else leaf.value
    return value, value


def tape(roots: Sequence[Expr], variables: Sequence[Expr]) -> balls.Tape:
    return balls.Tape(roots, variables, function, _constant, costs=(4, 4))
