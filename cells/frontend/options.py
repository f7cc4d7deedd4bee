"""Numbers, ranges and choices as users type them: 0.1, 1/10, 1e-4, e/2."""

import re
from collections.abc import Collection
from decimal import Decimal
from fractions import Fraction
from numbers import Integral

from cells.kernel import constants
from cells.kernel.errors import InputError
from cells.kernel.exact import Exact

from .pasted import plain_formula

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
