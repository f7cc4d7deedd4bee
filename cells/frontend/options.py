"""Numbers, ranges and choices as users type them: 0.1, 1/10, 1e-4, e/2."""

import re
import sys
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from decimal import Decimal
from fractions import Fraction
from numbers import Integral
from typing import Any

from cells.kernel.core import constants, work
from cells.kernel.core.errors import InputError, ParseError
from cells.kernel.core.exact import Exact
from cells.runtime.arguments import in_a_list

from .formulas import formula
from .ranges import read_range, refuse_double_signs

Number = Exact | str | int | float | Fraction | Decimal
NumberOrRange = Number | tuple[Number, Number]
_DECIMAL = r"[0-9]++\.?[0-9]*+"
# What evaluating one number may cost, in the kernel's units: a few seconds.
_NUMBER_WORK = 8_000_000


@contextmanager
def _bounded(flag: str) -> Iterator[None]:
    meter = work.Meter(_NUMBER_WORK)
    try:
        with work.metering(meter):
            yield
    except InputError:
        if meter.spent <= meter.allowance:
            raise
        raise InputError(
            f"{flag} takes a number that is quick to evaluate; give this one as a decimal"
        ) from None


def is_sympy(value: object) -> bool:
    """sympy is loaded only if the caller has it."""
    return "sympy" in sys.modules and isinstance(value, sys.modules["sympy"].Basic)


def text_of(value: object, what: str) -> str:
    """A number or a formula as text. Python refuses to print an integer that is very long."""
    try:
        return str(value)
    except ValueError:
        raise InputError(f"{what} is beyond the limit on a number's length") from None


def _number(text: str) -> str:
    """A formula without variables, unless it looks like something other than one number."""
    if re.fullmatch(_DECIMAL, text):
        return text
    if re.fullmatch(r"[0-9.]+ ?e(/[0-9]+)?", text):  # perhaps 2e-3, cut short
        raise InputError("write every *, as in 2*e")
    if re.fullmatch(r"[0-9]{1,4}([/.-])[0-9]{1,2}\1[0-9]{1,4}", text):
        raise InputError("it may be a date; for arithmetic use parentheses")
    dashed = re.fullmatch(rf"(-?{_DECIMAL}) *[-−–] *({_DECIMAL})", text)
    if dashed and Decimal(dashed[1]) < Decimal(dashed[2]):
        raise InputError(f"it may be a range or a difference; for the latter write ({text[:40]})")
    refuse_double_signs(text)
    return formula(text)


def exact(value: Number, flag: str, low: int | None = None, high: int | None = None) -> Exact:
    """Read a number and check its range. A float means the decimal that it prints as."""
    if low is not None and high is not None:
        accepts = f"a number from {low} to {high}"
    else:
        accepts = "a number" if low is None else f"a number of at least {low}"
    text = text_of(value, flag)
    refusal = f"{flag} takes {accepts}, written like 0.1, 1/10, 1e-4 or e/3; got {text[:40]!r}"
    with _bounded(flag):
        try:
            result = value if isinstance(value, Exact) else Exact(_number(text.strip()))
            constants.bracket(result.expr, 64)
        except InputError as error:
            cause = error.reason if isinstance(error, ParseError) else str(error)
            is_plain = cause.startswith(("unknown name", "expected"))
            raise InputError(refusal if is_plain else f"{refusal}: {cause}") from None
        if (low is not None and result.compare(low) < 0) or (
            high is not None and result.compare(high) > 0
        ):
            raise InputError(refusal)
    return result


def _range_text(value: NumberOrRange, flag: str) -> str:
    ends: Any = getattr(value, "tolist", lambda: value)()
    if is_sympy(ends) and hasattr(ends, "left_open"):
        opening, closing = "[("[bool(ends.left_open)], "])"[bool(ends.right_open)]
        return f"{opening}{text_of(ends.start, flag)}, {text_of(ends.end, flag)}{closing}"
    if not isinstance(ends, list | tuple):
        return text_of(value, flag)
    if len(ends) != 2:
        raise InputError(f"{flag} takes a range as a pair (LOW, HIGH); got {len(ends)} items")
    return "[{}, {}]".format(*(exact(end, flag) for end in ends))


def exact_range(
    value: NumberOrRange, flag: str, low: int | None = None, high: int | None = None
) -> tuple[Exact, Exact]:
    """Read a pair, `LOW..HIGH` or `[LOW, HIGH]`, or one number as a range of one point."""
    if isinstance(value, Exact):  # read already, and its text need not read the same way twice
        return (exact(value, flag, low, high),) * 2
    text = _range_text(value, flag)
    try:
        interval = read_range(text)
    except InputError as error:
        raise InputError(f"{flag}: {error}") from None
    if interval.low_is_open or interval.high_is_open:
        raise InputError(f"{flag} takes a range with both its ends, LOW..HIGH; got {text[:40]!r}")
    start, stop = exact(interval.low, flag, low, high), exact(interval.high, flag, low, high)
    with _bounded(flag):
        is_empty = start.compare(stop) > 0
    if is_empty:
        raise InputError(f"{flag} takes a range LOW..HIGH with LOW ≤ HIGH; {text[:40]!r} is empty")
    return start, stop


def whole(value: int, flag: str, low: int, high: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or not low <= value <= high:
        raise InputError(f"{flag} takes a whole number from {low:,} to {high:,}")
    return int(value)


def one_of(value: str, flag: str, names: Collection[str]) -> str:
    if value not in tuple(names):
        accepts = in_a_list(names, "or")
        raise InputError(f"{flag} takes {accepts}; got {str(value)[:40]!r}")
    return value
