"""Sets of signs, with the rule of signs. This mirrors `library/Signs.v`."""

from enum import IntFlag
from functools import cache

from flint import fmpq


class Signs(IntFlag):
    IMPOSSIBLE = 0
    NEGATIVE = 1
    NULL = 2
    POSITIVE = 4
    NONPOSITIVE = 3
    NONZERO = 5
    NONNEGATIVE = 6
    ANY = 7


IMPOSSIBLE, NEGATIVE, NULL, NONPOSITIVE, POSITIVE, NONZERO, NONNEGATIVE, ANY = map(Signs, range(8))
OF_RELATION = {">": POSITIVE, ">=": NONNEGATIVE, "=": NULL, "!=": NONZERO}


def _of(negative: object, null: object, positive: object) -> Signs:
    return Signs(bool(negative) + 2 * bool(null) + 4 * bool(positive))


def _parts(signs: Signs) -> tuple[bool, bool, bool]:
    return NEGATIVE in signs, NULL in signs, POSITIVE in signs


def complement(signs: Signs) -> Signs:
    return ANY ^ signs


def direction(signs: Signs) -> int:
    """1 if never negative, −1 if never positive, and otherwise 0."""
    return 1 if signs in NONNEGATIVE else -1 if signs in NONPOSITIVE else 0


@cache
def of_opposite(signs: Signs) -> Signs:
    return _of(*reversed(_parts(signs)))


@cache
def of_abs(signs: Signs) -> Signs:
    return _of(False, NULL in signs, signs & NONZERO)


@cache
def of_root(signs: Signs) -> Signs:
    return _of(False, signs & NONPOSITIVE, POSITIVE in signs)


def of_power(exponent: int, signs: Signs) -> Signs:
    return POSITIVE if exponent == 0 else signs if exponent % 2 else of_abs(signs)


@cache
def of_sum(first: Signs, second: Signs) -> Signs:
    (n, z, p), (m, y, q) = _parts(first), _parts(second)
    return _of(n or m, (z and y) or (n and q) or (p and m), p or q)


@cache
def of_product(first: Signs, second: Signs) -> Signs:
    (n, z, p), (m, y, q) = _parts(first), _parts(second)
    return _of((n and q) or (p and m), z or y, (n and m) or (p and q))


@cache
def of_max(first: Signs, second: Signs) -> Signs:
    (n, z, p), (m, y, q) = _parts(first), _parts(second)
    return _of(n and m, (z and (m or y)) or (y and n), p or q)


def of_whole_power(base: Signs) -> Signs:
    return next(signs for signs in (POSITIVE, NONNEGATIVE, NONZERO, ANY) if base in signs)


def of_branches(test: Signs, first: Signs, second: Signs) -> Signs:
    return first if test in NONNEGATIVE else second if test in NEGATIVE else first | second


def of_rational(value: fmpq) -> Signs:
    return _of(value < 0, value == 0, value > 0)
