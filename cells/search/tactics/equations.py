"""Tactics that use up an equation: solve it for a variable, or make the goal homogeneous with it.

Given y² = x² + x and y ≥ 0, the square root takes the place of y. Given a + b + c = 1, the goal
ab + bc + ca ≤ 1/3 becomes ab + bc + ca ≤ (a + b + c)²/3, which needs no condition.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations
from math import gcd
from typing import NamedTuple

from flint import fmpq, fmpq_mpoly

from cells.kernel.core.ends import LINE, End
from cells.kernel.core.expression import (
    ONE,
    ZERO,
    Expr,
    Relation,
    apply,
    substitute,
    variable,
    walk,
)
from cells.kernel.symbolic.algebra import Algebra
from cells.kernel.symbolic.reductions.abbreviate import Abbreviate
from cells.kernel.symbolic.reductions.absurd import Absurd
from cells.kernel.symbolic.reductions.between import Between
from cells.kernel.symbolic.reductions.cut import Cut
from cells.kernel.symbolic.reductions.forget import Forget
from cells.kernel.symbolic.reductions.increasing import Increasing
from cells.kernel.symbolic.reductions.isolate import Isolate
from cells.kernel.symbolic.reductions.multiple import Multiple
from cells.kernel.symbolic.reductions.summand import Summand
from cells.kernel.symbolic.reductions.words import Bounds

from . import rewriting, shapes
from .plans import BY_SPAN, OPEN, Plan, by, chained, having, rewritten
from .polynomials import Polynomials
from .subgoal import Subgoal

_HIGHEST_ROOT, _FEW_SAMPLES = 6, 24


class _Binomial(NamedTuple):
    """An equation factor·(x^degree − power) = 0, from those constraints."""

    constraints: tuple[int, ...]
    x: Expr
    degree: int
    factor: Expr
    power: Expr


def _equations(goal: Subgoal) -> Iterator[tuple[int, ...]]:
    """The number of each equation, and those of two inequalities that make one together."""
    yield from ((index,) for index, (_, sign) in enumerate(goal.constraints) if sign == "=")
    weak = [(index, expr) for index, (expr, sign) in enumerate(goal.constraints) if sign == ">="]
    for (i, first), (j, second) in combinations(weak, 2):
        if goal.signs(first * second, goal.region.samples[:_FEW_SAMPLES]) == {-1}:
            ratio = goal.algebra().simplified(first / second)
            yield from [(i, j)] * (ratio.op == "num" and ratio.value < 0)


def _binomials(goal: Subgoal) -> Iterator[_Binomial]:
    marker = goal.new_variable()
    for numbers in _equations(goal):
        expr = goal.constraints[numbers[0]].expr
        plain = goal.algebra().simplified(expr) if shapes.is_rational(expr) else expr
        for x in reversed(goal.variables):
            powers = [node for node in walk([plain]) if node.op == "pow" and node.args[0] is x]
            node, degree = (powers[0], powers[0].value) if powers else (x, 1)
            marked = substitute(plain, {node: marker})
            if shapes.has(marked, x) or degree > _HIGHEST_ROOT:
                continue
            line = shapes.as_line(goal.algebra(), marked, marker)
            if line and len(goal.signs(line.slope, goal.points or goal.region.samples)) == 1:
                yield _Binomial(numbers, x, degree, line.slope, line.root)


def _by_equation(goal: Subgoal, equation: _Binomial, gap: Expr) -> Plan:
    """Show that x^degree − power, or its negative, is not negative."""
    expressions = [goal.constraints[index].expr for index in equation.constraints]
    factors = [goal.algebra().simplified(gap / expr) for expr in expressions]
    second = len(factors) == 2 and goal.signs(factors[0], goal.region.samples) == {-1}
    return by(Multiple(equation.constraints[second], factors[second]))


def _substituted(goal: Subgoal, equation: _Binomial) -> Plan:
    x, degree, power = equation.x, equation.degree, equation.power
    if degree > 1 and goal.is_inside(x, ZERO):
        return by(Cut(x, ZERO))
    size = x if degree == 1 or goal.spans.positive(x, False) else -x
    power = power if size is x or degree % 2 == 0 else -power
    gap = size**degree - power
    at_least, at_most = (_by_equation(goal, equation, each) for each in (gap, -gap))
    facts: list[tuple[Relation, Plan]] = []
    root = power
    if degree > 1:
        root = apply("root", power, value=degree)
        if not goal.spans.positive(power, False):
            facts.append((Relation(power, ">="), by(Summand(size**degree), BY_SPAN, at_most)))
        at_least = by(Increasing(degree, size, root), at_least)
        at_most = by(Increasing(degree, root, size), at_most)
    if size is not x:
        root, at_least, at_most = -root, at_most, at_least
    # The range of x goes into constraints, since x itself is about to go.
    old, new = (goal.obligation.bounding(each, goal.ranges[x]) for each in (x, root))
    for bound, moved in zip(old, new, strict=True):
        if not goal.spans.positive(moved.goal.expr, moved.strict):
            facts.append((bound.goal, BY_SPAN))
    # x is root + u for some u ≥ 0, and the last fact rules out u > 0.
    facts += [(Relation(x - root, ">="), at_least), (Relation(root - x, ">="), at_most)]
    u, last = goal.new_variable(), len(goal.constraints) + len(facts) - 1
    solved = by(Forget((*equation.constraints, last - 1, last)))
    plan = by(Isolate(u, ZERO), solved, by(Absurd(last), rewritten(u)))
    step = Between(Bounds(End(root, False), x, LINE[1]), u)
    known = replace(goal.obligation, constraints=(*goal.constraints, *(f for f, _ in facts)))
    plan = by(step, *(plan for each in step.subgoals(known) if u in each.ranges))
    for number, (fact, proof) in reversed(list(enumerate(facts, len(goal.constraints)))):
        plan = having(fact, number, proof, plan)
    return plan


def solve_equation(goal: Subgoal) -> Iterator[Plan]:
    """For a variable that it has in one power only. A low one with a constant factor is best."""

    def rank(equation: _Binomial) -> tuple[int, bool, bool]:
        needs_cut = equation.degree > 1 and goal.is_inside(equation.x, ZERO)
        return equation.degree, needs_cut, equation.factor.op != "num"

    for equation in sorted(_binomials(goal), key=rank)[:1]:
        yield _substituted(goal, equation)


def _by_degree(p: fmpq_mpoly) -> dict[int, fmpq_mpoly]:
    terms: dict[int, dict[tuple[int, ...], fmpq]] = {}
    for exponents, coefficient in p.terms():
        terms.setdefault(int(sum(exponents)), {})[tuple(map(int, exponents))] = coefficient
    return {degree: p.context().from_dict(part) for degree, part in terms.items()}


def _in_roots(goal: Subgoal, form: Expr, degree: int) -> Plan:
    """Each variable gives way to its root, so that a root of their product is a product."""
    steps = []
    for x, u in zip(goal.variables, goal.new_variables(), strict=False):
        low, high = End(ZERO, goal.spans.positive(x, True)), LINE[1]
        goal = goal.beside(goal.obligation.within(u, (low, high)))
        form = goal.algebra().simplified(substitute(form, {x: u**degree}))
        steps.append(Abbreviate(Bounds(low, u, high), apply("root", x, value=degree), form))
    return chained(steps)


def homogenise(goal: Subgoal) -> Iterator[Plan]:
    """The one constraint compares two forms, so powers of their quotient can fill up each term."""
    if len(goal.constraints) != 1 or len(goal.variables) < 3:
        return
    polynomials, constraint = Polynomials(goal.variables), goal.constraints[0].expr
    if not shapes.is_rational(goal.expr + constraint):
        return
    degrees, parts = (_by_degree(polynomials.algebra.form(e)[0]) for e in (goal.expr, constraint))
    if len(parts) != 2 or len(degrees) < 2:
        return
    high, low, step = parts[max(parts)], -parts[min(parts)], max(parts) - min(parts)
    unit = gcd(step, *(max(degrees) - k for k in degrees))
    # Roots raise the degree. That pays only where solving for a variable would spoil a symmetry.
    x, y, _, *more = goal.variables
    is_symmetric = not goal.signs(goal.expr - substitute(goal.expr, {x: y, y: x}))
    if unit < step and (len(high * low) > 1 or more or not is_symmetric):
        return
    if polynomials.of(goal.expr) is None:
        yield from rewriting.factor(goal)
        return
    # The root t of the quotient is 1 on the constraint's edge, and its degree is the unit.
    t, order = variable("t'"), step // unit
    form = shapes.total(
        [polynomials.written(p) * t ** ((max(degrees) - k) // unit) for k, p in degrees.items()]
    )
    share = Algebra().simplified((goal.expr - form) / (t**order - ONE))
    quotient = polynomials.written(high) / polynomials.written(low)
    root = quotient if order == 1 else apply("root", quotient, value=order)
    share = substitute(share, {t: root}) * goal.algebra().simplified((quotient - ONE) / constraint)
    form = substitute(form, {t: root})
    rest = by(Forget((0,)), OPEN if order == 1 else _in_roots(goal, form, order))
    yield by(Summand(goal.expr - form), by(Multiple(0, share)), rewritten(form, rest))
