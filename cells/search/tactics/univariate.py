"""In one variable: set apart each place where the goal is 0 or singular; cells do the rest."""

from collections.abc import Iterator
from dataclasses import replace

from cells.kernel.core import constants
from cells.kernel.core.arithmetic.valuation import Valuation
from cells.kernel.core.expression import Expr, Infinity, substitute
from cells.kernel.symbolic.reductions.cells import problem_of
from cells.kernel.symbolic.reductions.isolate import Isolate
from cells.kernel.symbolic.reductions.words import Side
from cells.search.numerics.minima import near_zeros
from cells.search.printer import text

from . import rewriting
from .closing import expansion, few_cells, many_cells
from .plans import Cost, Plan, by
from .shapes import is_rational
from .subgoal import Subgoal

_CLOSER_LOOK = 600
# So many samples without a sign show that the goal is 0 along a stretch. Those that crowd toward
# an end do not count, since a zero there makes them tiny.
_STRETCH, _CROWDED = 5, 7


def exact_sign(goal: Subgoal) -> Iterator[Plan]:
    """A rational goal, or one that is 0 along a stretch, needs algebra and not expansions."""
    if is_rational(goal.expr):
        yield from few_cells(goal)
        yield from rewriting.factor(goal)
        return
    values = goal.objective.values[_CROWDED : len(goal.region.line()) - _CROWDED]
    if sum(value is not None and value.contains(0) for value in values) >= _STRETCH:
        yield from rewriting.factor(goal)


def _is_clearly_positive(goal: Subgoal, x: Expr, side: Side) -> bool:
    end, expr = goal.ranges[x][side.index].at, problem_of(goal.obligation).goal.expr
    return isinstance(end, Expr) and any(
        Valuation({x: Valuation({}, bits).interval(end)}, bits).sign(expr) == 1
        for bits in ((64,) if goal.region.slow else (64, 512))
    )


def _resists_at_end(goal: Subgoal, x: Expr, side: Side) -> None:
    end = goal.ranges[x][side.index].at
    if isinstance(end, Infinity):
        why = "no expansion settles the sign as the variable grows; try a bounded range"
    elif constants.sign(substitute(goal.expr, {x: end})) == 0:
        why = "the two sides are equal there, and no expansion settles the sign; add a margin"
    else:
        why = "a formula is singular there, and no expansion settles the sign; keep the range away"
    goal.resists(why, {x.value: text(end)})


def pieces(goal: Subgoal) -> Iterator[Plan]:
    (x,) = goal.variables
    troubled = goal.once("ends", lambda: [s for s in Side if not _is_clearly_positive(goal, x, s)])
    for end in (goal.ranges[x][side.index] for side in troubled):
        if isinstance(end.at, Expr) and not end.open:
            yield by(Isolate(x, end.at), cost=Cost.FORCED)
    for near in goal.objective.near_zeros:
        if goal.objective.fails((near,)):
            goal.doubts.append((near,))
            return
        if place := goal.zero_near(goal.expr, near):
            yield by(Isolate(x, place), only_cuts=True)
            return
        why = "the two sides seem equal there, at a number that was not recognised; add a margin"
        goal.resists(why, {x.value: near.str(8, radius=False)})
    for side in troubled:
        if plan := expansion(goal, x, side):
            yield replace(plan, only_cuts=True)
        else:
            _resists_at_end(goal, x, side)
        return
    yield from many_cells(goal)
    for near in goal.once("zeros", lambda: near_zeros(goal.region, goal.expr, _CLOSER_LOOK)):
        if place := goal.zero_near(goal.expr, near):
            yield by(Isolate(x, place), only_cuts=True)
            return
