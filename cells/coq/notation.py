"""Formulas and conditions in Coq's notation.

Each has its text, its tree for the checker, and the conditions under which it has a value.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial, reduce
from typing import Self

from flint import fmpz

from cells.kernel.core import limits

from .formulas import LARGEST_FACTORIAL, Formula, integer, over, plain
from .terms import FIRST_INDEX, node

# The levels of Coq's notations. A lower one binds more tightly.
ATOM, APPLICATION, POWER, SIGNED, PRODUCT, SUM = 0, 10, 30, 35, 40, 50
RELATION, NOT, AND, OR, IMPLIES, BINDER = 70, 75, 80, 85, 99, 200
_JUNCTIONS = {"and": ("/\\", AND, "Both"), "or": ("\\/", OR, "Either")}
_DECISIONS = {"<": "Rlt_dec", "<=": "Rle_dec", ">": "Rgt_dec", ">=": "Rge_dec", "=": "Req_EM_T"}


@dataclass(frozen=True)
class _Text:
    text: str
    level: int
    formula: Formula
    conditions: tuple[Condition, ...] = ()

    def within(self, level: int) -> str:
        return self.text if self.level <= level else f"({self.text})"

    def needing(self, *parts: Printed | Condition) -> Self:
        return replace(self, conditions=conditions_of(*parts))


@dataclass(frozen=True)
class Printed(_Text):
    rational: Fraction | None = None  # its value, if it is arithmetic on numerals
    is_whole: bool = False  # by its form: a polynomial in whole numbers and floors


@dataclass(frozen=True)
class Condition(_Text):
    sides: tuple[Printed, ...] = ()  # if it is one comparison

    @property
    def is_plain_arithmetic(self) -> bool:
        """Such as 0 <= 2, which a reader need not be told."""
        left, right = [side.rational for side in self.sides] or (None, None)
        is_order = self.formula.value in ("<", "<=")
        return is_order and left is not None and right is not None and left < right


def conditions_of(*parts: Printed | Condition) -> tuple[Condition, ...]:
    """Those of the formulas, and the conditions themselves, each once and in order."""
    found = (c for p in parts for c in (p.conditions if isinstance(p, Printed) else [p]))
    return tuple({c.formula: c for c in found}.values())


# Formulas.


def numeral(value: Fraction | int) -> Printed:
    exact = Fraction(value)
    if exact.denominator > 1:
        return operation("/", numeral(exact.numerator), numeral(exact.denominator))
    whole = exact.numerator
    digits = str(fmpz(whole))  # Python's own `str` stops at 4,300 digits
    return Printed(digits, SIGNED if whole < 0 else ATOM, integer(whole), (), exact, is_whole=True)


def operation(sign: str, a: Printed, b: Printed) -> Printed:
    level = SUM if sign in "+-" else PRODUCT
    text = f"{a.within(level)} {sign} {b.within(level - 1)}"
    value = None
    if a.rational is not None and b.rational is not None and (sign != "/" or b.rational):
        x, y = a.rational, b.rational
        value = x + y if sign == "+" else x - y if sign == "-" else x * y if sign == "*" else x / y
    if sign != "/":
        formula = plain({"+": "Add", "-": "Sub", "*": "Mul"}[sign], a.formula, b.formula)
        return Printed(text, level, formula, conditions_of(a, b), value, a.is_whole and b.is_whole)
    nonzero = [] if b.rational else [compared(b, "!=", numeral(0))]
    return Printed(text, level, over(a.formula, b.formula), conditions_of(a, b, *nonzero), value)


def applied(name: str, formula: Formula, args: Sequence[Printed], *needed: Condition) -> Printed:
    text = " ".join([name, *(arg.within(ATOM) for arg in args)])
    return Printed(text, APPLICATION, formula, conditions_of(*args, *needed))


def to_the_power(base: Printed, exponent: int) -> Printed:
    if exponent < 0:
        nonzero = [] if base.rational else [compared(base, "!=", numeral(0))]
        inverse = 1 / base.rational if base.rational else None
        formula, conditions = plain("Inv", base.formula), conditions_of(base, *nonzero)
        base = Printed(f"/ {base.within(POWER)}", SIGNED, formula, conditions, inverse)
    value = None if base.rational is None else base.rational ** abs(exponent)
    formula = plain("Pow", base.formula, value=abs(exponent))
    return Printed(
        f"{base.within(POWER - 1)} ^ {abs(exponent)}",
        POWER,
        formula,
        base.conditions,
        value,
        base.is_whole,
    )


def whole_power(base: Printed, n: Printed) -> Printed:
    """It has a value unless the base is 0 and the exponent is negative."""
    value = joined("or", [compared(base, "!=", numeral(0)), compared(numeral(0), "<=", n)])
    formula = plain("Power", base.formula, n.formula)
    return applied("whole_power", formula, [base, n], *([] if base.rational else [value]))


def factorial(n: Printed) -> Printed:
    """Of a whole number. A numeral's is worked out."""
    if n.rational is not None and 0 <= n.rational <= LARGEST_FACTORIAL:
        return replace(numeral(math.factorial(int(n.rational))), rational=None, is_whole=False)
    index = node("Letter", value=FIRST_INDEX)
    formula = node("Big", index, integer(1), n.formula, value=("Product", FIRST_INDEX))
    return applied("factorial", formula, [n], compared(numeral(0), "<=", n))


def binomial(n: Printed, k: Printed) -> Printed | None:
    """A polynomial in n, if k is a small numeral; or else the factorials of whole numbers."""
    if not k.is_whole or k.rational is None or not 0 <= k.rational <= limits.POLYNOMIAL_DEGREE:
        if not (n.is_whole and k.is_whole):
            return None
        return operation(
            "/", operation("/", factorial(n), factorial(k)), factorial(operation("-", n, k))
        )
    factors = [operation("-", n, numeral(j)) if j else n for j in range(int(k.rational))]
    result = reduce(partial(operation, "*"), factors or [numeral(1)])
    result = (
        operation("/", result, numeral(math.factorial(len(factors)))) if factors[1:] else result
    )
    if n.rational is not None and result.rational is not None:
        return numeral(result.rational)
    return replace(result, rational=None, is_whole=False).needing(n)


def choice(condition: Condition, first: Printed, second: Printed) -> Printed:
    """Only the branch that is taken needs a value."""
    if condition.sides and condition.formula.value in _DECISIONS:
        sides = (side.within(ATOM) for side in condition.sides)
        test = " ".join([_DECISIONS[condition.formula.value], *sides])
    else:
        test = f"decide ({condition.text})"
    text = f"if {test} then {first.within(SUM)} else {second.text}"
    formula = node("Choice", condition.formula, first.formula, second.formula)
    return Printed(text, BINDER, formula).needing(
        *condition.conditions,
        *provided(condition, first.conditions),
        *provided(denied(condition), second.conditions),
    )


# Conditions.


def compared(left: Printed, sign: str, right: Printed) -> Condition:
    text = f"{left.within(SUM)} {sign.replace('!=', '<>')} {right.within(SUM)}"
    formula = node("Compare", left.formula, right.formula, value=sign)
    return Condition(text, RELATION, formula, conditions_of(left, right), (left, right))


def denied(condition: Condition) -> Condition:
    formula = node("Denies", condition.formula)
    return Condition(f"~ ({condition.text})", NOT, formula, condition.conditions)


def provided(premise: Condition, conclusions: Iterable[Condition]) -> list[Condition]:
    return [
        Condition(
            f"{premise.within(OR)} -> {each.text}",
            IMPLIES,
            node("Implies", premise.formula, each.formula),
        )
        for each in conclusions
        if not each.is_plain_arithmetic
    ]


def joined(word: str, conditions: Sequence[Condition]) -> Condition:
    """By `and` or `or`. Each needs a value only where those before it do not decide."""
    (sign, level, constructor), (*earlier, result) = _JUNCTIONS[word], conditions
    for first in reversed(earlier):
        goes_on = first if word == "and" else denied(first)
        text = f"{first.within(NOT)} {sign} {result.within(level)}"
        result = Condition(text, level, node(constructor, first.formula, result.formula)).needing(
            *first.conditions, *provided(goes_on, result.conditions)
        )
    return result


def chained(links: Sequence[Condition]) -> Condition:
    """The links of a chain, as `a < b <= c` where Coq has that notation."""
    both = joined("and", links)
    if len(links) != 2 or any(link.formula.value not in ("<", "<=") for link in links):
        return both
    text = f"{links[0].text} {links[1].formula.value} {links[1].sides[1].within(SUM)}"
    return replace(both, text=text, level=RELATION)
