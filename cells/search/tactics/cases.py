"""Tactics that remove a jump: they take an `if` in both ways, and give a floor a name or a value.

Afterwards the goal is smooth, and its constraints say on which side of the jump it is.
"""

from collections.abc import Iterator
from itertools import islice
from math import lcm

from cells.kernel.core.ends import End
from cells.kernel.core.expression import HALF, ONE, Expr, names_in, substitute, walk
from cells.kernel.symbolic.obligation import Obligation
from cells.kernel.symbolic.reductions.absurd import Absurd
from cells.kernel.symbolic.reductions.between import Between
from cells.kernel.symbolic.reductions.branch import Branch
from cells.kernel.symbolic.reductions.cases import Cases
from cells.kernel.symbolic.reductions.forget import Forget
from cells.kernel.symbolic.reductions.kink import Kink, Way
from cells.kernel.symbolic.reductions.residue import Residue
from cells.kernel.symbolic.reductions.whole_part import WholePart
from cells.kernel.symbolic.reductions.words import Bounds

from . import closing
from .plans import Cost, Plan, by, rewritten, same_as
from .shapes import is_rational
from .subgoal import Subgoal

_STEPS_FOR_EACH_VARIABLE, _DEEPEST, _LARGEST_MODULUS = 30, 16, 12


def _by_a_short_tree(goal: Subgoal) -> list[Plan]:
    """It encloses both sides of each jump that is left, and so may close many cases at once."""
    if goal.region.slow:
        return []
    return closing.by_cells(goal, _STEPS_FOR_EACH_VARIABLE * len(goal.variables), _DEEPEST)


def _takes_few_values(goal: Subgoal, node: Expr) -> bool:
    """Then to go through the whole numbers decides it anyway."""
    whole = {x.value for x in goal.obligation.integers}
    return goal.is_bounded and bool(names_in(node)) and names_in(node) <= whole


def _in_normal_form(goal: Subgoal, case: Obligation) -> Plan:
    """There the whole part of a floor is outside it."""
    return rewritten(goal.beside(case).algebra().simplified(case.goal.expr))


def _by_residues(goal: Subgoal) -> Iterator[Plan]:
    """floor(n/3) and (−1)ⁿ repeat, but for a polynomial. A sum alternates as its last term does."""
    nodes = walk([goal.expr])
    phases = [node.args[0] for node in nodes if node.op == "floor"]
    nodes += walk(node.value.term(node.args[1], node.args) for node in nodes if node.op == "sum")
    phases += [n.args[1] * HALF for n in nodes if n.op == "power" and -1 in goal.signs(n.args[0])]
    for n in (x for x in goal.variables if x in goal.obligation.integers):
        steps = (substitute(f, {n: n + ONE}) - f for f in phases if is_rational(f))
        forms = map(goal.algebra().form, steps)
        modulus = lcm(*(int(c.q) for top, under in forms if under.is_one() for c in top.coeffs()))
        if 1 < modulus <= _LARGEST_MODULUS and not _takes_few_values(goal, n):
            step = Residue(n, modulus)
            yield by(step, *(_in_normal_form(goal, c) for c in step.subgoals(goal.obligation)))


def _by_fractional_part(goal: Subgoal, position: int, node: Expr) -> Plan:
    """x becomes floor(x) + u. Then floor(x + y) is floor(x) + floor(u + y)."""
    (x,), (m, u), count = node.args, islice(goal.new_variables(), 2), len(goal.constraints)
    step = Between(Bounds(End(m, False), x, End(m + ONE, True)), u)
    moved = step.subgoals(WholePart(position, m).subgoals(goal.obligation)[0])[-1]
    tidy = _in_normal_form(goal, moved)
    return by(
        WholePart(position, m), by(step, by(Forget((count, count + 1)), tidy)), cost=Cost.SAFE
    )


def on_each_side(goal: Subgoal) -> Iterator[Plan]:
    """A condition f ≠ 0 holds where f > 0, and where f < 0."""
    last = len(goal.constraints)
    for index, (size, sign) in enumerate(goal.constraints):
        if size.op == "abs" and sign == ">":
            (f,), is_zero = size.args, by(Kink(size, Way.FIRST), same_as(last), same_as(last + 1))
            above = by(Cases(-f), by(Absurd(index), is_zero), by(Forget((index, last))))
            yield by(Cases(f), above, by(Forget((index,))))


def remove_a_jump(goal: Subgoal) -> Iterator[Plan]:
    if choices := goal.obligation.nodes("if"):
        yield from _by_a_short_tree(goal) if len(choices) > 1 else ()
        yield by(Branch(0), cost=Cost.FORCED)
    yield from _by_residues(goal)
    numbered = enumerate(goal.obligation.nodes("floor"))
    if floors := [(j, node) for j, node in numbered if not _takes_few_values(goal, node)]:
        yield from _by_a_short_tree(goal)
        plain = (each for each in floors if each[1].args[0] in goal.ranges and len(floors) > 1)
        yield from (_by_fractional_part(goal, *each) for each in islice(plain, 1))
        yield by(WholePart(floors[0][0], goal.new_variable()), cost=Cost.FORCED)
