"""Interval arithmetic that foretells what Coq's will show. It proves nothing itself.

Each enclosure is a little wider than the range that `library/Models.v` gives at the same precision.
"""

from collections import ChainMap
from collections.abc import Mapping
from functools import cache
from typing import Any
from weakref import WeakKeyDictionary

from flint import fmpq
from mpmath.ctx_iv import MPIntervalContext
from mpmath.libmp import finf, fninf, from_man_exp, mpf_lt, mpf_neg, mpi_add, mpi_mul, to_rational

from .laws import Basic, series
from .signs import ANY, NEGATIVE, POSITIVE, Signs
from .terms import Binding, Term, indices, joining, terms_of, walk

DOUBLE = 53
PRECISIONS = (DOUBLE, 128, 512)
# Rational ends, or None for infinite ones. Any term may be a coordinate.
Ends = tuple[fmpq | None, fmpq | None]
Box = Mapping[Term, Ends]
# One of mpmath's intervals, or None where Coq's arithmetic gives up.
Interval = Any


class _Arithmetic:
    def __init__(self, bits: int) -> None:
        self.iv: Any = MPIntervalContext()
        self.iv.prec, self.bits = bits + 10, bits
        self.constants: WeakKeyDictionary[Term, Interval] = WeakKeyDictionary()
        self.unit = self.iv.mpf([-1, 1])
        self.rounding = 1 + self.unit * self.iv.mpf(2) ** (4 - bits)
        self.underflow = self.unit * self.iv.mpf(2) ** (-1000 if bits == DOUBLE else -(10**5))
        self.largest = from_man_exp(1, 1000 if bits == DOUBLE else 10**5)

    def rational(self, value: fmpq) -> Interval:
        return self.iv.mpf(int(value.p)) / int(value.q)

    def between(self, low: fmpq | None, high: fmpq | None) -> Interval:
        ends = [("-inf" if low is None else self.rational(low).a)]
        return self.iv.mpf([*ends, "inf" if high is None else self.rational(high).b])

    def rounded(self, x: Interval) -> Interval:
        """Wider by a few roundings, and infinite where a double would overflow."""
        low, high = mpi_add(
            mpi_mul(x._mpi_, self.rounding._mpi_, self.iv.prec), self.underflow._mpi_, self.iv.prec
        )
        large, small = self.largest, mpf_neg(self.largest)
        low = fninf if mpf_lt(low, small) else large if mpf_lt(large, low) else low
        high = finf if mpf_lt(large, high) else small if mpf_lt(high, small) else high
        return self.iv.make_mpf((low, high))

    def exp(self, x: Interval) -> Interval:
        low, high = (min(max(end, -(10**6)), 10**6) for end in (x.a, x.b))
        return self.iv.exp(self.iv.mpf([low, high]))

    def wave(self, name: str, x: Interval) -> Interval:
        function = getattr(self.iv, name.lower())
        if abs(x).b < 3:
            return function(x)
        if not abs(x).b < 10**9:
            return self.unit
        # Far from 0, CoqInterval only evaluates at a point.
        near = function(x.mid) + self.unit * (
            x.delta * (1 + x.delta) + abs(x) * (self.rounding - 1)
        )
        return self.iv.mpf([max(near.a, -1), min(near.b, 1)])

    def root(self, degree: int, x: Interval) -> Interval:
        if x._mpi_[1] == finf:
            return (
                None
                if degree > 2 and not x.a > 0
                else self.iv.mpf([self.root(degree, x.a).a, "inf"])
            )
        ends = [self.iv.exp(self.iv.log(e) / degree) if e > 0 else self.iv.zero for e in (x.a, x.b)]
        return self.iv.mpf([ends[0].a, ends[1].b])

    def tail(self, function: Basic, order: int, x: Interval) -> Interval:
        is_entire = function[0] in ("Exp", "Sin", "Cos")
        if abs(x).b < (2 if is_entire else 0.34):
            count = 24 if self.bits == DOUBLE else self.bits // 2 - 6
            size = 8 * series(("Exp", None), order + count) if is_entire else fmpq(3, 2) ** 20
            value = self.unit * self.rational(size) * (1 if is_entire else 1.5 ** (count - 24))
            for k in reversed(range(order, order + count)):
                value = self.rounded(self.rational(series(function, k)) + x * value)
            return value
        if 0 in x or not is_entire:
            return None
        value = self.of(function[0], None, x)
        for k in range(order):
            value = self.rounded((value - self.rational(series(function, k))) / x)
        return value

    def branches(self, test: Interval, first: Interval, second: Interval) -> Interval:
        if (sign := signs_of(test)) != ANY:
            return first if sign == POSITIVE else second
        if first is None or second is None:
            return None
        return self.iv.mpf([min(first.a, second.a), max(first.b, second.b)])

    def of(self, op: str, value: Any, *args: Interval) -> Interval:
        x, y = args[0], args[-1]
        match op:
            case "Add":
                return x + y
            case "Sub":
                return x - y
            case "Mul":
                return x * y
            case "Max":
                return self.iv.mpf([max(x.a, y.a), max(x.b, y.b)])
            case "Neg":
                return -x
            case "Abs":
                return abs(x)
            case "Pow":
                return x**value
            case "Inv" if 0 not in x:
                return 1 / x
            case "Exp":
                return self.exp(x)
            case "Ln" if x.a > 0:
                return self.iv.log(x)
            case "Xlogx" if x.a > 0:
                return x * self.iv.log(x)
            case "Sin" | "Cos":
                return self.wave(op, x)
            case "Atan":
                return self.iv.atan2(x, 1)
            case "Root":
                return self.root(value, x)
            case "Tail":
                return self.tail(value[0], value[1], x)
        return None


_arithmetic = cache(_Arithmetic)


def enclose(term: Term, box: Box, bits: int = DOUBLE) -> Interval:
    arithmetic = _arithmetic(bits)
    found = ChainMap(
        {each: arithmetic.between(*ends) for each, ends in box.items()}, arithmetic.constants
    )
    for each in walk([term], found):
        args = [found[arg] for arg in each.args]
        if each.op == "Num":
            value = arithmetic.rational(each.value)
        elif not args:
            value = +arithmetic.iv.pi if each.op == "Pi" else arithmetic.between(None, None)
        elif each.op == "If":
            value = arithmetic.branches(*args)
        elif isinstance(each.value, Binding):
            value = _enclose_sum(each, box, bits)
        elif any(arg is None for arg in args):
            value = None
        else:
            value = arithmetic.of(each.op, each.value, *args)
        found.maps[not each.variables][each] = None if value is None else arithmetic.rounded(value)
    return found[term]


def _enclose_sum(term: Term, box: Box, bits: int) -> Interval:
    if indices(term) is None:
        return None
    arithmetic = _arithmetic(bits)
    result = arithmetic.iv.mpf(term.op == "Product")
    for each in reversed(terms_of(term)):
        if (value := enclose(each, box, bits)) is None:
            return None
        result = arithmetic.rounded(arithmetic.of(joining(term), None, value, result))
    return result


def signs_of(x: Interval) -> Signs:
    return ANY if x is None else POSITIVE if x.a > 0 else NEGATIVE if x.b < 0 else ANY


def ends_of(x: Interval) -> Ends:
    def exact(end: Any) -> fmpq | None:
        _, mantissa, exponent, size = end
        if mantissa and exponent + size < -3000:
            return fmpq(0)
        is_finite = (mantissa or not exponent) and exponent + size < 3000
        return fmpq(*map(int, to_rational(end))) if is_finite else None

    return (None, None) if x is None else (exact(x._mpi_[0]), exact(x._mpi_[1]))


def approximately(term: Term, box: Box | None = None, bits: int = 256) -> fmpq | None:
    low, high = ends_of(enclose(term, box or {}, bits))
    return None if low is None or high is None else (low + high) / 2


def outside(value: fmpq, direction: int, bits: int) -> fmpq:
    """A short binary fraction a little beyond the value."""
    size = value.p.bit_length() - value.q.bit_length()
    unit = fmpq(2) ** (size - bits)
    return ((value / unit).floor() + 2 * direction + (direction < 0)) * unit
