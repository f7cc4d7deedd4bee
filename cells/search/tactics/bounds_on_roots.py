"""A tactic for a goal about the solutions of equations: set apart a region that has none."""

from collections.abc import Iterator
from itertools import product

from flint import ctx, fmpq

from cells.kernel.core import constants
from cells.kernel.core.expression import Expr, substitute
from cells.kernel.symbolic.reductions.absurd import Absurd
from cells.kernel.symbolic.reductions.forget import Forget
from cells.kernel.symbolic.reductions.words import Side
from cells.search.numerics.region import BITS

from . import closing
from .plans import Plan, by
from .shapes import has
from .subgoal import Subgoal

# A solution so close to an end is the trivial one, blurred.
_BLUR = fmpq(1, 2**24)


def off_a_trivial_solution(goal: Subgoal) -> Iterator[Plan]:
    """An equation may hold at an end that a range leaves out. Next to that end, it does not."""
    equations = [(index, f) for index, (f, sign) in enumerate(goal.constraints) if sign == "="]
    for (index, f), x, side in product(equations, goal.variables, Side):
        end = goal.ranges[x][side.index]
        if not (end.open and isinstance(end.at, Expr) and has(f, x)):
            continue
        there = substitute(f, {x: end.at})
        if goal.signs(there, goal.region.samples):
            continue
        with ctx.workprec(BITS):
            gaps = [abs(p[goal.variables.index(x)] - constants.ball(end.at)) for p in goal.points]
        clear = [gap for gap in gaps if gap > _BLUR]
        power = next((k for k in range(1, 25) if all(gap * 2**k > 4 for gap in clear)), 25)
        if place := closing.near_end(goal, x, side, power):
            alone = by(Absurd(index), by(Forget(tuple(range(len(goal.constraints))))))
            yield closing.cut_off(x, side, place, alone)
