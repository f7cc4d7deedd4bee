"""Expressions on intervals given by their ends: tight on wide cells, exact where rational.

An end is a rational or a ball. A ball stands for one real number inside it, which is a valid
bound. A comparison of balls is true only when certain, so no branch below uses a negated one.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from flint import arb, fmpq

from cells.kernel.errors import Unsure
from cells.kernel.expression import Expr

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
    return arb(a) if type(a) is fmpq and a.height_bits() > _EXACT_BITS else a


def _neg(x: Interval) -> Interval:
    return -x[1], -x[0]


def _mul(x: Interval, y: Interval) -> Interval:
    (a, b), (c, d) = x, y
    if a >= _ZERO and c >= _ZERO:
        return _small(a * c), _small(b * d)
    if a is b and a >= _ZERO:
        return _small(a * c), _small(a * d)
    ac, ad, bc, bd = a * c, a * d, b * c, b * d
    low = _least(_least(ac, ad), _least(bc, bd))
    return _small(low), _small(_greatest(_greatest(ac, ad), _greatest(bc, bd)))


def _inv(x: Interval) -> Interval:
    if x[0] > _ZERO or x[1] < _ZERO:
        return _ONE / x[1], _ONE / x[0]
    raise Unsure


def _abs(x: Interval) -> Interval:
    if x[0] >= _ZERO:
        return x
    return _neg(x) if x[1] <= _ZERO else (_ZERO, _greatest(-x[0], x[1]))


def _pow(exponent: int, x: Interval) -> Interval:
    low, high = (
        end**exponent
        if type(end) is fmpq and end.height_bits() * exponent <= _EXACT_BITS
        else balls.power(exponent, arb(end))
        for end in (x if exponent % 2 else _abs(x))
    )
    return (low if exponent % 2 else _greatest(low, _ZERO)), high


def _rising(function: Callable[[arb], arb], x: Interval) -> Interval:
    return function(arb(x[0])), function(arb(x[1]))


def _root(function: Callable[[arb], arb], x: Interval) -> Interval:
    if x[0] >= _ZERO:
        return function(arb(x[0]).lower().max(arb(0))), function(arb(x[1]).upper())
    raise Unsure


def _wave(function: Callable[[arb], arb], crest: fmpq, x: Interval) -> Interval:
    """sin or cos, whose maxima lie at crest + n whole turns and minima half a turn later."""
    first, last = _rising(function, x)
    start, stop = (arb(end) / (2 * arb.pi()) - crest for end in x)

    def misses(offset: fmpq) -> bool:
        return bool((start - offset).lower().ceil() > stop - offset)

    low = _greatest(_least(first, last), -_ONE) if misses(_ONE / 2) else -_ONE
    return low, _least(_greatest(first, last), _ONE) if misses(_ZERO) else _ONE


def _tan(function: Callable[[arb], arb], x: Interval) -> Interval:
    _inv(_wave(arb.cos, _ZERO, x))  # no pole lies in between
    return _rising(function, x)


def _step(x: Interval) -> Interval:
    return (_ONE, _ONE) if x[0] >= _ZERO else (_ZERO, _ZERO if x[1] <= _ZERO else _ONE)


_FUNCTIONS: dict[str, Callable[..., Interval]] = {
    "add": lambda x, y: (_small(x[0] + y[0]), _small(x[1] + y[1])),
    "sub": lambda x, y: (_small(x[0] - y[1]), _small(x[1] - y[0])),
    "mul": _mul,
    "neg": _neg,
    "inv": _inv,
    "abs": _abs,
    "min": lambda x, y: (_least(x[0], y[0]), _least(x[1], y[1])),
    "max": lambda x, y: (_greatest(x[0], y[0]), _greatest(x[1], y[1])),
    "step": _step,
    "sin": partial(_wave, arb.sin, fmpq(1, 4)),
    "cos": partial(_wave, arb.cos, _ZERO),
    "cosh": lambda x: _rising(arb.cosh, _abs(x)),
}
_RISING = ("exp", "log", "atan", "sinh", "tanh", "exprel")
_SHAPES = dict.fromkeys(_RISING, _rising) | {"root": _root, "tan": _tan}


def function(node: Expr) -> Callable[..., Interval]:
    """The node's operation on intervals."""
    if node.op == "pow":
        return partial(_pow, node.value)
    if node.op in _SHAPES:
        return partial(_SHAPES[node.op], balls.function(node))
    return _FUNCTIONS[node.op]


def _constant(leaf: Expr) -> Interval:
    value = arb.pi() if leaf.op == "pi" else leaf.value
    return value, value


def tape(roots: Sequence[Expr], variables: Sequence[Expr]) -> balls.Tape:
    return balls.Tape(roots, variables, function, _constant)
