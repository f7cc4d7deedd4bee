"""Steps that come from intervals: a range closes a cell, and a slope leaves one of its faces.

Row 0 is the goal, and the constraints follow.
"""

from collections.abc import Iterable

from flint import arb

from cells.kernel.core.arithmetic.intervals import End, Interval
from cells.kernel.core.errors import Unsure
from cells.kernel.core.problem import Cell, Problem
from cells.kernel.core.rules.rule import suffices


def _safely(low: End, strict: bool) -> bool:
    """`suffices`, with room for another build of Arb to round differently."""
    if isinstance(low, arb):
        low = low.mid() - 16 * low.rad() if low > 0 else low
    return suffices(low, strict)


def by_range(problem: Problem, cell: Cell, row: int) -> tuple[str | None, Interval | None]:
    """The step if the row's range closes the cell, and that range."""
    expr, sign = problem.constraints[row - 1] if row else problem.goal
    try:
        low, high = problem.range(expr, cell.box)
    except Unsure:
        return None, None
    if not row:
        return "r" if _safely(low, cell.strict) else None, (low, high)
    fails = _safely(-high, sign != ">") or (sign == "=" and _safely(low, True))
    return f"o{row - 1}" if fails else None, (low, high)


def range_step(problem: Problem, cell: Cell, rows: Iterable[int]) -> str | None:
    return next(filter(None, (by_range(problem, cell, row)[0] for row in rows)), None)


def face_step(problem: Problem, cell: Cell, candidates: Iterable[int]) -> str | None:
    for index in candidates:
        try:
            low, high = problem.slope(index, cell.box)
        except Unsure:
            continue
        for side, slope in enumerate([low, -high]):
            if _safely(slope, cell.strict and (index, side) in cell.open):
                return f"{'lu'[side]}{index}"
    return None
