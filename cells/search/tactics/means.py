"""Bound each root by a quotient of polynomials, which meets it where the goal is 0.

For any g > 0, the root √f is the geometric mean of g and f/g, so it lies between their harmonic
and arithmetic means. Both touch it where g = √f. With g = a + b + c, the goal
Σ a/√(a² + 8bc) ≥ 1 follows from the rational one Σ 2ag/(g² + a² + 8bc) ≥ 1.
"""

from collections.abc import Iterator

from cells.kernel.core.expression import (
    ONE,
    ZERO,
    Expr,
    names_in,
    number,
    substitute,
    variable,
    walk,
)
from cells.kernel.symbolic.algebra import Algebra
from cells.kernel.symbolic.reductions.reduction import derivative
from cells.kernel.symbolic.reductions.summand import Summand

from . import shapes
from .plans import OPEN, Plan, by, rewritten
from .rewriting import as_product
from .subgoal import Subgoal

_ROOT, _GUESS = variable("root'"), variable("guess'")
# Fewer are squared away.
_FEWEST_ROOTS = 3


def _mean(power: Expr, degree: int, is_upper: bool) -> Expr:
    """Of the guess, taken degree − 1 times, and of the number that completes the power."""
    whole, rest = number(degree), number(degree - 1)
    if is_upper:
        return (rest * _GUESS + power / _GUESS ** (degree - 1)) / whole
    return whole * power * _GUESS / (rest * power + _GUESS**degree)


def _plan(goal: Subgoal, expr: Expr, guesses: list[tuple[Expr, Expr]]) -> Plan:
    if not guesses:
        return rewritten(expr)
    root, guess = guesses[0]
    part = shapes.total([term for term in shapes.terms(expr) if root in walk([term])])
    part, back = substitute(part, {root: _ROOT}), {_ROOT: root, _GUESS: guess}
    is_upper = goal.signs(substitute(derivative(part, _ROOT), back)) == {-1}
    loss = part - substitute(part, {_ROOT: _mean(_ROOT**root.value, root.value, is_upper)})
    factors = [(substitute(f, back), count) for f, count in shapes.factors(Algebra(), loss)]
    weaker = substitute(expr, {root: substitute(_mean(root.args[0], root.value, is_upper), back)})
    rest = _plan(goal, weaker, guesses[1:])
    return by(Summand(expr - weaker), as_product(goal, factors) or OPEN, rest)


def between_means(goal: Subgoal) -> Iterator[Plan]:
    """Each guess is a plane that meets its root at the zero: level, tilted alike, or tangent."""
    roots = [node for node in reversed(walk([goal.expr])) if node.op == "root" and names_in(node)]
    if len(roots) < _FEWEST_ROOTS or not shapes.is_algebraic(goal.expr) or not goal.zeros:
        return
    zero = dict(zip(goal.variables, goal.zeros[0], strict=True))
    rises = [
        shapes.total([substitute(derivative(r, x) / r, zero) * (x - zero[x]) for x in zero])
        for r in roots
    ]
    shared = ZERO, shapes.total(rises) / number(len(roots))
    for chosen in *([rise] * len(roots) for rise in shared), rises:
        guesses = []
        for root, rise in zip(roots, chosen, strict=True):
            plane = substitute(root, zero) * (ONE + rise if goal.signs(ONE + rise) == {1} else ONE)
            guesses.append((root, goal.algebra().simplified(plane)))
        yield _plan(goal, goal.expr, guesses)
