"""One slice of the search: the steps below one cell, up to a fixed amount of work.

A slice's length is counted in steps, so only the deadline can make its result depend on a clock.
"""

import time
import zlib
from enum import Enum, auto
from math import inf
from typing import NamedTuple

from flint import ctx, fmpq

from cells.kernel.core import checker, constants, limits, work
from cells.kernel.core.ends import End
from cells.kernel.core.expression import number
from cells.kernel.core.problem import Cell
from cells.kernel.core.statement import Statement
from cells.runtime.replay import statement_from
from cells.search.numerics import counterexample
from cells.search.numerics.minima import Descent
from cells.search.numerics.region import BITS, Region
from cells.search.outcome import Outcome
from cells.search.stopwatch import OutOfTime, Stopwatch

from .interval_steps import range_step
from .strategy import LONG, STUCK, Strategy, is_deep

# The mark of a cell that is left to another slice, and of a root that is to start again as hard.
LATER, HARD = "?", "#"
# About a tenth of a second, in the units of `_step_cost`.
_SLICE = 100_000
_DIVE = 64
# A problem is hard if it looks like taking this long, once it has had a trial.
_TRIAL, _HARD = 30_000, 250_000
# A hard problem has many slices, so only one in so many looks for a counterexample on its own.
_SLICES_TO_A_LOOK = 4


class Task(NamedTuple):
    """`seconds` is the time left until the deadline."""

    statement: str
    problem: int
    root: Cell
    cell: Cell
    hard: bool = False
    seconds: float = inf
    shallow: bool = False


class Stop(Enum):
    DEADLINE = auto()
    DEPTH = auto()


class Slice(NamedTuple):
    """A tree in preorder."""

    steps: str
    # Why it was cut short, if it was.
    stopped: Stop | None = None


class _Failed(Exception):
    def __init__(self, failure: Outcome) -> None:
        self.failure = failure


def beyond(statement: Statement, cell: Cell) -> bool:
    """The cell lies in the sliver by which the rational box exceeds an irrational range."""
    return any(
        constants.sign(span.bounds[0] - number(high)) == 1
        or constants.sign(number(low) - span.bounds[1]) == 1
        for span, (low, high) in zip(statement.ranges, cell.box, strict=True)
    )


def _step_cost(strategy: Strategy, cell: Cell, hard: bool) -> int:
    """Roughly the microseconds that choosing a step takes."""
    overhead = 1_000 if hard and strategy.suits_models(cell) else 100
    return (overhead + 8 * strategy.operations) * (1 + cell.precision // (8 * limits.MIN_PRECISION))


class _Explorer:
    """The search of one task. Finding a failure ends it, by `_Failed`."""

    def __init__(self, task: Task) -> None:
        self.task, self.statement = task, statement_from(task.statement)
        problem = self.problem = self.statement.problems[task.problem]
        key = repr(task.root.box)  # rationals are slow to hash
        self.strategy = problem.once(("strategy", key), lambda: Strategy(problem, task.root))
        self.solving = any(constraint.sign == "=" for constraint in problem.constraints)
        self.seed = zlib.crc32(repr(task.cell.box).encode())
        self.stopped: Stop | None = None

    def _gives_up(self, cell: Cell, step: str = "") -> bool:
        if self.task.shallow and (step == STUCK or cell.depth > 14 + 8 * len(cell.box)):
            self.stopped = Stop.DEPTH
        return self.stopped is not None

    def _look(self, cell: Cell) -> None:
        if failure := counterexample.in_cell(self.statement, cell):
            raise _Failed(failure)

    def _step(self, cell: Cell) -> str:
        work.spend(1)
        ctx.prec = cell.precision
        step, suspect = self.strategy.step(cell, self.task.hard)
        # A goal that fails at one point only makes the cells around it ever smaller.
        overdue = cell.depth >= 12 * len(cell.box) and cell.depth % 7 == 0 and step[0] in "sp"
        if step == STUCK or overdue or (suspect and (not self.solving or cell.depth % 3 == 0)):
            self._look(cell if overdue else suspect or cell)
            if cell.depth >= 40:
                if failure := counterexample.pole_in_cell(self.statement, cell):
                    raise _Failed(failure)
                return STUCK if beyond(self.statement, cell) else step
        return str(step)

    def _look_around(self) -> None:
        """Splitting may spend all its time near one minimum, and miss a lower one elsewhere."""
        if self.solving:
            return
        problem = self.problem
        spans = [(End(number(a), False), End(number(b), False)) for a, b in self.task.root.box]
        region = Region(
            dict(zip(problem.variables, spans, strict=True)),
            (),
            problem.constraints,
            counterexample.region_of(self.statement).slow,
            self.seed,
        )
        descent = Descent(region, problem.goal.expr)
        with ctx.workprec(BITS):
            for start in descent.ranked(list(filter(region.is_feasible, region.samples)))[:1]:
                if region.fails(problem.goal, point := descent.compass(start)):
                    values = (counterexample.as_rational(x) or fmpq(0) for x in point)
                    self._look(self.task.root._replace(box=tuple((x, x) for x in values)))

    def run(self) -> str:
        """Depth first."""
        top, hard = self.task.cell, self.task.hard
        on_trial = top.depth == 0 and not hard and self.strategy.suits_models(top)
        if on_trial and self.strategy.operations > LONG:
            return range_step(self.problem, top, [0]) or HARD
        haste = max(len(self.strategy.used) - 2, 1)  # models gain more with each variable
        cells, spent, closed = [(top, 1.0)], 0, 0.0
        steps: list[str] = []
        while cells:
            cell, share = cells[-1]
            on_trial = on_trial and not is_deep(cell)
            if on_trial and spent * haste > _TRIAL + _HARD * closed:
                return HARD
            if not on_trial and (cell.depth > top.depth + _DIVE or spent > _SLICE):
                step = LATER
            else:
                step = self._step(cell)
                spent += _step_cost(self.strategy, cell, hard)
            below = [] if step in (LATER, STUCK) else checker.children(cell, step)
            steps.append(step)
            cells[-1:] = [(child, share / len(below)) for child in reversed(below)]
            closed += 0 if below else share
            if cells and self._gives_up(cells[-1][0], step):
                break
        is_due = not (hard and top.depth and self.seed % _SLICES_TO_A_LOOK)
        if is_due and not self.stopped and (LATER in steps or STUCK in steps):
            self._look_around()
        return " ".join(steps + [LATER] * len(cells))


def explore(task: Task) -> Slice | Outcome:
    explorer, watch = _Explorer(task), Stopwatch(time.monotonic() + task.seconds)
    try:
        with ctx.workprec(task.cell.precision), work.metering(watch):
            steps = explorer.run()
    except OutOfTime:
        return Slice(LATER, Stop.DEADLINE)
    except _Failed as failed:
        return failed.failure
    return Slice(steps, explorer.stopped)
