"""Options as users type them (0.1, 1/10, 1e-4, e/2), and bounds as we print them."""

from __future__ import annotations

import re
from collections.abc import Collection
from dataclasses import dataclass
from decimal import MAX_EMAX, MIN_EMIN, ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction
from functools import lru_cache
from numbers import Integral

from flint import arb, ctx, fmpq

from cells.kernel import constants
from cells.kernel.errors import InputError
from cells.kernel.expression import Expr
from cells.kernel.parser import parse
from cells.pasted import plain_formula


@lru_cache(maxsize=4_096)
def _parsed(text: str) -> Expr:
    return parse(text, {})


@dataclass(frozen=True)
class Exact:
    """A real number given by a formula without variables. Make one with `exact`."""

    text: str

    @property
    def expr(self) -> Expr:
        return _parsed(self.text)

    @property
    def rational(self) -> fmpq | None:
        return fmpq(self.expr.value) if self.expr.op == "num" else None

    def ball(self) -> arb:
        """An enclosure at the current precision."""
        return constants.ball(self.expr)

    def compare(self, other: Exact | int) -> int:
        """−1, 0 or 1 as this number is below, at or above the other."""
        text = other.text if isinstance(other, Exact) else str(other)
        sign = constants.sign(self.expr - _parsed(text))
        if sign is None:
            raise InputError(f"cannot tell whether {self.text} equals {text}; write them alike")
        return sign

    def __float__(self) -> float:
        with ctx.workprec(128):
            return float(self.ball())

    def __str__(self) -> str:
        return self.text


Number = Exact | str | int | float | Fraction | Decimal


def _advice(text: str, error: InputError) -> str:
    """Why a number was not read, where the examples do not show it."""
    if "limit" in str(error):
        return f": {error}"
    if re.fullmatch(r"[0-9]+,[0-9]+", text):
        return ": write a decimal point, and no comma"
    return ": write every *, as in 2*e" if re.fullmatch(r"[0-9.]+ ?e(/[0-9]+)?", text) else ""


def exact(value: Number, flag: str, low: int | None = None, high: int | None = None) -> Exact:
    """Read a number and check its range. A float means the decimal that it prints as."""
    if low is not None and high is not None:
        accepts = f"a number from {low} to {high}"
    else:
        accepts = "a number" if low is None else f"a number of at least {low}"
    text = str(value)
    refusal = f"{flag} takes {accepts}, written like 0.1, 1/10, 1e-4 or e/3; got {text[:40]!r}"
    try:
        result = Exact(plain_formula(text))
        constants.bracket(result.expr, 64)
    except InputError as error:
        raise InputError(refusal + _advice(text, error)) from None
    if (low is not None and result.compare(low) < 0) or (
        high is not None and result.compare(high) > 0
    ):
        raise InputError(refusal)
    return result


def exact_range(
    text: str, flag: str, low: int | None = None, high: int | None = None
) -> tuple[Exact, Exact]:
    """Read `LOW..HIGH`, or one number as a range of one point."""
    first, dots, last = text.partition("..")
    if dots and last.startswith("."):
        raise InputError(f"{flag} takes a range written LOW..HIGH, with two dots; got {text!r}")
    start, stop = exact(first, flag, low, high), exact(last if dots else first, flag, low, high)
    if start.compare(stop) > 0:
        raise InputError(f"{flag} takes a range LOW..HIGH with LOW ≤ HIGH; {text!r} is empty")
    return start, stop


def whole(value: int, flag: str, low: int, high: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or not low <= value <= high:
        raise InputError(f"{flag} takes a whole number from {low:,} to {high:,}")
    return int(value)


def one_of(value: str, flag: str, names: Collection[str]) -> str:
    if value not in tuple(names):
        accepts = " or ".join(", ".join(names).rsplit(", ", 1))
        raise InputError(f"{flag} takes {accepts}; got {str(value)[:40]!r}")
    return value


@dataclass(frozen=True)
class Enclosure:
    """Decimal bounds, rounded outward, between which a value certainly lies."""

    lower: str
    upper: str

    def __str__(self) -> str:
        return f"[{self.lower}, {self.upper}]"


def _decimal(end: arb, digits: int, rounding: str) -> str:
    mantissa, exponent = (int(part) for part in end.man_exp())
    context = Context(prec=digits, rounding=rounding, Emin=MIN_EMIN, Emax=MAX_EMAX)
    top, bottom = mantissa << max(exponent, 0), 1 << max(-exponent, 0)
    return str(context.divide(Decimal(top), Decimal(bottom))).lower()


def enclosure(value: arb, digits: int) -> Enclosure:
    """A finite ball of moderate size, to `digits` significant digits."""
    with ctx.workprec(4 * digits + 64):
        low, high = value.lower(), value.upper()
    return Enclosure(_decimal(low, digits, ROUND_FLOOR), _decimal(high, digits, ROUND_CEILING))
