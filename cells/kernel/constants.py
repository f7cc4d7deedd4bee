"""Exact constants such as 1/10 or e/2."""

from flint import arb, ctx, fmpq

from . import limits
from .arithmetic import intervals
from .arithmetic.rational import vanishes
from .errors import InputError, Unsure
from .expression import Expr

_PRECISIONS = (limits.MIN_PRECISION, 512, limits.MAX_PRECISION)


def ball(constant: Expr) -> arb:
    """An enclosure at the current precision."""
    low, high = intervals.tape([constant], [])([])[0]
    return arb(low).union(arb(high))


def sign(constant: Expr) -> int | None:
    """−1, 0 or 1; None if the constant has no value or is too close to 0 to tell."""
    if constant.op == "num":
        return int(constant.value > 0) - int(constant.value < 0)
    for precision in _PRECISIONS:
        with ctx.workprec(precision):
            try:
                value = ball(constant)
            except Unsure:
                continue
        if value > 0 or value < 0:
            return 1 if value > 0 else -1
        if value.is_zero() or vanishes(constant):
            return 0
    return None


def bracket(constant: Expr, bits: int) -> tuple[fmpq, fmpq]:
    """Rationals on both sides of the constant, about `bits` binary digits apart."""
    if constant.op == "num":
        return constant.value, constant.value
    with ctx.workprec(bits + 64):
        try:
            value = ball(constant)
        except Unsure:
            raise InputError("a bound has no value") from None
    with ctx.workprec(bits):
        ends, huge = (value.lower(), value.upper()), arb(2) ** limits.EXPONENT
        if all(end.is_zero() or 1 / huge < abs(end) < huge for end in ends):
            return ends[0].fmpq(), ends[1].fmpq()
    raise InputError(f"a bound's size is beyond the limit of 2^±{limits.EXPONENT}")
