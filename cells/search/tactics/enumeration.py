"""Go through all points of a box of whole numbers, with one enclosure for each or for many.

That spares each point the samples and the algebra of a subgoal. Only ties are left to the solver.
"""

from math import prod

from flint import ctx, fmpq

from cells.kernel.core import work
from cells.kernel.core.expression import number
from cells.kernel.core.problem import Box, Cell
from cells.kernel.symbolic.reductions.cells import Cells, problem_of
from cells.kernel.symbolic.reductions.cut import Cut
from cells.search.branch_and_bound.interval_steps import range_step

from .plans import OPEN, Closed, Cost, Plan, by
from .subgoal import Subgoal

_FEWEST_POINTS, _MOST_POINTS = 8, 20_000


def _whole_box(goal: Subgoal) -> Box | None:
    box = []
    for n in goal.variables:
        ends = [end.at for end in goal.ranges[n] if not end.open]
        whole = [
            fmpq(at.value) for at in ends if getattr(at, "op", "") == "num" and at.value.q == 1
        ]
        if n not in goal.obligation.integers or len(whole) < 2:
            return None
        box.append((whole[0], whole[1]))
    return tuple(box)


def point_by_point(goal: Subgoal) -> Plan | None:
    box = _whole_box(goal)
    if not box or not _FEWEST_POINTS <= prod(high - low + 1 for low, high in box) <= _MOST_POINTS:
        return None
    root = Cell(box, frozenset(), goal.strict)
    problem = problem_of(goal.obligation)
    rows = [*range(1, len(goal.constraints) + 1), 0]

    def plan(cell: Cell) -> Plan:
        work.spend(50)
        if step := range_step(problem, cell, rows):
            return Closed(Cells(step, tuple((str(low), str(high)) for low, high in cell.box)))
        k = max(range(len(box)), key=lambda j: cell.box[j][1] - cell.box[j][0])
        low, high = cell.box[k]
        if low == high:
            return OPEN
        middle = fmpq(((low + high) / 2).floor())
        halves = cell.with_range(k, low, middle), cell.with_range(k, middle + 1, high)
        return by(Cut(goal.variables[k], number(middle)), *map(plan, halves), cost=Cost.FORCED)

    with ctx.workprec(root.precision):
        return plan(root)
