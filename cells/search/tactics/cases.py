"""Tactics that remove a jump: they take an `if` in both ways, and give a floor a name.

Afterwards the goal is smooth, and its constraints say on which side of the jump it is.
"""

from collections.abc import Iterator
from functools import partial
from itertools import islice
from math import lcm

from cells.kernel.core.ends import End
from cells.kernel.core.expression import HALF, ONE, Expr, Relation, names_in, walk
from cells.kernel.core.logic import as_inequality, opposite
from cells.kernel.symbolic.obligation import Obligation
from cells.kernel.symbolic.reductions.absurd import Absurd
from cells.kernel.symbolic.reductions.between import Between
from cells.kernel.symbolic.reductions.branch import Branch
from cells.kernel.symbolic.reductions.forget import Forget
from cells.kernel.symbolic.reductions.reduction import Reduction
from cells.kernel.symbolic.reductions.residue import Residue
from cells.kernel.symbolic.reductions.whole_part import WholePart
from cells.kernel.symbolic.reductions.words import Bounds

from . import closing
from .plans import BY_SPAN, OPEN, Cost, Plan, by, rewritten
from .shapes import has, is_rational
from .subgoal import Kind, Subgoal

_STEPS_FOR_EACH_VARIABLE, _DEEPEST, _LARGEST_MODULUS = 30, 16, 12


def _is_certain(goal: Subgoal, relation: Relation) -> bool:
    expr, sign = as_inequality(relation)
    return goal.spans.positive(expr, sign == ">")


def _by_a_short_tree(goal: Subgoal) -> list[Plan]:
    """It encloses both sides of each jump that is left, and so may close many cases at once."""
    if goal.region.slow:
        return []
    return closing.by_cells(goal, _STEPS_FOR_EACH_VARIABLE * len(goal.variables), _DEEPEST)


def _case(goal: Subgoal, condition: Relation, case: Obligation) -> Plan:
    """The condition is the case's last constraint, unless it has become the end of a range."""
    last = len(goal.constraints)
    if _is_certain(goal, opposite(condition)):
        return by(Absurd(last), BY_SPAN if condition.sign != "=" else OPEN)
    if _is_certain(goal, condition) and len(case.constraints) > last:
        return by(Forget((last,)))
    return next(iter(_by_a_short_tree(goal.beside(case))), OPEN)


def _takes_few_values(goal: Subgoal, node: Expr) -> bool:
    """Then to go through the whole numbers decides it anyway."""
    whole = {x.value for x in goal.obligation.integers}
    return goal.is_bounded and bool(names_in(node)) and names_in(node) <= whole


def _branch(goal: Subgoal, node: Expr) -> Plan:
    cases = zip(node.value.cases(node.args), Branch(0).subgoals(goal.obligation), strict=True)
    plans = (_case(goal, condition, case) for (condition, _), case in cases)
    return by(Branch(0), *plans, cost=Cost.FORCED)


def _tidied(goal: Subgoal, step: Reduction) -> Plan:
    """The step's last goals in normal form, where the whole part of a floor is outside it."""
    cases = map(goal.beside, step.subgoals(goal.obligation))
    return by(step, *(rewritten(case.algebra().simplified(case.expr)) for case in cases))


def _by_residues(goal: Subgoal) -> Iterator[Plan]:
    """floor(n/3) and (−1)ⁿ repeat, but for a polynomial."""
    algebra, nodes = goal.algebra(), walk([goal.expr])
    phases = [node.args[0] for node in nodes if node.op == "floor"]
    phases += [n.args[1] * HALF for n in nodes if n.op == "power" and -1 in goal.signs(n.args[0])]
    for n in (x for x in goal.variables if x in goal.obligation.integers):
        forms = (algebra.form(f) for f in phases if has(f, n) and is_rational(f))
        modulus = lcm(*(int(c.q) for top, under in forms if under.is_one() for c in top.coeffs()))
        if 1 < modulus <= _LARGEST_MODULUS and not _takes_few_values(goal, n):
            yield _tidied(goal, Residue(n, modulus))


def _by_fractional_part(goal: Subgoal, position: int, node: Expr) -> Plan:
    """x becomes floor(x) + u. Then floor(x + y) is floor(x) + floor(u + y)."""
    (x,), (m, u), count = node.args, islice(goal.new_variables(), 2), len(goal.constraints)
    step = Between(Bounds(End(m, False), x, End(m + ONE, True)), u)
    moved = step.subgoals(WholePart(position, m).subgoals(goal.obligation)[0])[-1]
    tidy = rewritten(goal.beside(moved).algebra().simplified(moved.goal.expr))
    return by(
        WholePart(position, m), by(step, by(Forget((count, count + 1)), tidy)), cost=Cost.SAFE
    )


def remove_a_jump(goal: Subgoal) -> Iterator[Plan]:
    for node in goal.obligation.nodes("if")[:1]:
        yield goal.once("branch", partial(_branch, goal, node))
    if goal.kind is Kind.WHOLE:
        yield from _by_residues(goal)
    floors = [
        (j, f)
        for j, f in enumerate(goal.obligation.nodes("floor"))
        if not _takes_few_values(goal, f)
    ]
    if floors:
        yield from _by_a_short_tree(goal)
        plain = [(j, f) for j, f in floors if f.args[0] in goal.ranges and len(floors) > 1]
        yield from (_by_fractional_part(goal, *floor) for floor in plain[:1])
        yield by(WholePart(floors[0][0], goal.new_variable()), cost=Cost.FORCED)
