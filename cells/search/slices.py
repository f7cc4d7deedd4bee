"""One slice of the search: the steps below some cells, up to a fixed amount of work.

A slice's length is counted in steps, so only the deadline can make its result depend on a clock.
"""

import time
from math import inf
from typing import NamedTuple

from flint import ctx

from cells.kernel import checker, constants, limits, work
from cells.kernel.expression import number
from cells.kernel.problem import Cell
from cells.kernel.statement import Statement
from cells.runtime.replay import statement_from

from . import counterexample
from .counterexample import Failure
from .descent import look_downhill
from .strategy import STUCK, Strategy

# Marks for a cell that is left to another slice, on balls or on floats, and between two trees.
LATER, IN_FLOATS, BETWEEN = "?", "#", ";"
# About a tenth of a second, in the units of `_step_cost`.
_SLICE = 100_000
_DIVE = 64


class Task(NamedTuple):
    """Only a task in floats has several cells. `seconds` is the time left until the deadline."""

    statement: str
    problem: int
    root: Cell
    cells: tuple[Cell, ...]
    in_floats: bool = False
    seconds: float = inf


class Slice(NamedTuple):
    """A tree in preorder for each cell of a task. It is `cut_short` by the deadline."""

    steps: str
    cut_short: bool = False


class _OutOfTime(Exception):
    pass


class _Stopwatch(work.Meter):
    """The kernel reports its work often, also within one long step."""

    def __init__(self, seconds: float) -> None:
        super().__init__(memory=work.UNLIMITED)
        self._stop = time.monotonic() + seconds

    def spend(self, units: int) -> None:
        if time.monotonic() > self._stop:
            raise _OutOfTime


def beyond(statement: Statement, cell: Cell) -> bool:
    """The cell lies in the sliver by which the rational box exceeds an irrational range."""
    return any(
        constants.sign(span.ends[0] - number(high)) == 1
        or constants.sign(number(low) - span.ends[1]) == 1
        for span, (low, high) in zip(statement.ranges, cell.box, strict=True)
    )


def _step_cost(strategy: Strategy, cell: Cell) -> int:
    """Roughly the microseconds that choosing a step takes."""
    return (100 + 8 * strategy.operations) * (1 + cell.precision // (8 * limits.MIN_PRECISION))


def _on_balls(task: Task, statement: Statement, strategy: Strategy) -> str | Failure:
    """Depth first, below one cell."""
    problem, (top,) = strategy.problem, task.cells
    solving = any(constraint.sign == "=" for constraint in problem.constraints)
    cells, spent = [top], 0
    steps: list[str] = []
    while cells:
        cell = cells.pop()
        if cell.depth > top.depth + _DIVE or spent > _SLICE:
            steps.append(LATER)
            continue
        work.spend(1)
        spent += _step_cost(strategy, cell)
        ctx.prec = cell.precision
        step, suspect = strategy.step(cell)
        # A goal that fails at one point only makes the cells around it ever smaller.
        overdue = cell.depth >= 12 * len(cell.box) and cell.depth % 7 == 0 and step[0] in "sp"
        if step == STUCK or overdue or (suspect and (not solving or cell.depth % 3 == 0)):
            failure = counterexample.look(statement, cell)
            if failure is None and cell.depth >= 40:
                failure = counterexample.look_for_pole(statement, cell)
                step = STUCK if beyond(statement, cell) else step
            if failure:
                return failure
        steps.append(step)
        if step != STUCK:
            cells += reversed(checker.children(cell, step))
    if not solving and (LATER in steps or STUCK in steps):
        seed = hash(tuple(end for ends in top.box for end in ends))
        if failure := look_downhill(statement, problem, task.root, seed):
            return failure
    return " ".join(steps)


def explore(task: Task) -> Slice | Failure:
    statement = statement_from(task.statement)
    problem = statement.problems[task.problem]
    strategy = problem.once(("strategy", task.root), lambda: Strategy(problem, task.root))
    try:
        with ctx.workprec(task.cells[0].precision), work.metering(_Stopwatch(task.seconds)):
            found = _on_balls(task, statement, strategy)
    except _OutOfTime:
        return Slice(BETWEEN.join([LATER] * len(task.cells)), cut_short=True)
    return found if isinstance(found, Failure) else Slice(found)
