"""A deterministic count of the work and the memory that checking takes.

Code says what an operation will cost before doing it. A unit of work is about one operation on
64-bit balls, or a microsecond. No clock is read, so a file is refused on every machine or on none.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from contextlib import contextmanager

from flint import ctx

from .errors import Exhausted

UNLIMITED = 10**30
_BASE_WORK = 8_000_000
_WORK_PER_BYTE = 100
MEMORY = 600_000_000


def default_allowance(size: int) -> int:
    """The work allowed for a certificate whose payload has so many bytes."""
    return _BASE_WORK + _WORK_PER_BYTE * size


class Meter:
    """`kept` counts the bytes that stay in caches; `paid` has the entries already counted."""

    def __init__(self, allowance: int = UNLIMITED, memory: int = MEMORY) -> None:
        self.allowance, self.memory = allowance, memory
        self.spent = self.kept = 0
        self.paid: set[Hashable] = set()

    def spend(self, units: int) -> None:
        self.spent += units
        if self.spent > self.allowance:
            raise Exhausted("checking it takes more work than its allowance")

    def keep(self, size: int) -> None:
        self.kept += size
        if self.kept > self.memory:
            raise Exhausted("checking it takes more memory than its allowance")


class _Free(Meter):
    """Outside `metering` nothing is counted."""

    def spend(self, units: int) -> None:
        pass

    def keep(self, size: int) -> None:
        pass


_meters: list[Meter] = [_Free()]


def current() -> Meter:
    return _meters[-1]


def spend(units: int) -> None:
    _meters[-1].spend(units)


def keep(size: int) -> None:
    _meters[-1].keep(size)


def arithmetic_cost() -> int:
    """What one product of balls costs at the current precision."""
    return 1 + (ctx.prec // 1_024) ** 2 // 8


def function_cost() -> int:
    """What one elementary function of a ball costs at the current precision."""
    return 2 + ctx.prec // 128 + (ctx.prec // 512) ** 2


@contextmanager
def metering(meter: Meter) -> Iterator[Meter]:
    """Count on this meter, and on no other, until the block ends."""
    _meters.append(meter)
    try:
        yield meter
    finally:
        _meters.pop()
