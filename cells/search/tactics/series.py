"""Tactics for series, and for sums whose limits are numbers.

Rules on cells see a series only through its enclosure. So its first terms are written out, and what
is left is small enough for that. An enclosure needs closed and bounded ranges. Toward any other
end, the series is compared with a geometric one or with an integral, as one would by hand.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice
from math import prod

from cells.kernel.core.ends import End
from cells.kernel.core.errors import Rejected, Unsure
from cells.kernel.core.expression import (
    HALF,
    ONE,
    ZERO,
    Expr,
    apply,
    names_in,
    number,
    substitute,
    walk,
)
from cells.kernel.symbolic.algebra import Algebra
from cells.kernel.symbolic.reductions.abbreviate import Abbreviate
from cells.kernel.symbolic.reductions.monotone import Monotone
from cells.kernel.symbolic.reductions.peel import Peel
from cells.kernel.symbolic.reductions.reduction import derivative
from cells.kernel.symbolic.reductions.summand import Summand
from cells.kernel.symbolic.reductions.telescope import Majorant, Telescope
from cells.kernel.symbolic.reductions.words import Bounds, Side
from cells.kernel.symbolic.series.terms import as_exponentials

from . import closing, whole_numbers
from .plans import OPEN, Cost, Plan, by, rewritten
from .shapes import factors, has, is_rational, written_factors
from .subgoal import Subgoal

# The terms are written out up to the first of these indices at which they are negligible.
_HEADS, _NEGLIGIBLE = (16, 32, 48), number(10) ** -3
# A tree that shows convergence has slow steps, and one that goes deep has met a divergence.
_SLOWER, _DEEPEST = 64, 24
_HIGHEST_MOMENT, _FAR = 4, (23, 24)


def _next(expr: Expr, k: Expr) -> Expr:
    return substitute(expr, {k: k + ONE})


def antidifference(algebra: Algebra, f: Expr, k: Expr) -> Expr | None:
    """An h with h(k + 1) − h(k) = f, as for a geometric or a telescoping sum.

    It is sought as a polynomial times t, which is f without its polynomial factors.
    """
    if f.op == "log" and algebra.is_zero(_next(f.args[0], k) - f.args[0] - ONE):
        return apply("loggamma", *f.args)
    polynomial = (g**n for g, n in factors(algebra, f) if n > 0 and is_rational(g) and has(g, k))
    t = f / prod(polynomial, start=ONE)
    with suppress(Unsure):
        ratio, p = algebra.simplified(_next(t, k) / t), algebra.simplified(f / t)
        if ratio is not ONE and not has(ratio, k):  # Euler's transformation, which ends
            q = ZERO
            for j in range(_HIGHEST_MOMENT + 1):
                q, p = q - p * ratio**j / (ONE - ratio) ** (j + 1), _next(p, k) - p
        else:  # Divided by t, the equation is a·u + b·v = p. Two values of k give a and b.
            row = (k + ONE) * ratio - k, ratio - ONE, p
            (u, v, w), (x, y, z) = ([substitute(g, {k: number(n)}) for g in row] for n in _FAR)
            q = ((w * y - v * z) * k + u * z - w * x) / (u * y - v * x)
        found = algebra.simplified(q) * t
        return found if algebra.is_zero(_next(found, k) - found - f) else None
    return None


# A formula h that may bound the sum of f from k on; and, given F and whether it is strict, the plan
# for the sign of F·(f(k) − h(k) + h(k + 1)).
_Tail = tuple[Expr, Callable[[Expr, bool], Plan]]


def _by_the_integral(f: Expr, integral: Expr, k: Expr, u: Expr, side: Side) -> _Tail:
    """From k to k + u, a falling f is at most f(k), and at least f(k + 1)."""
    rectangle = f if side is Side.LOW else _next(f, k)
    area = u * rectangle - integral + substitute(integral, {k: k + u})

    def termwise(factor: Expr, strict: bool) -> Plan:
        height = factor * (rectangle - substitute(f, {k: k + u}))
        grows = by(Monotone(u, Side.LOW, strict), rewritten(height, by(Monotone(u, side, strict))))
        share = Bounds(End(ZERO, True), u, End(ONE, False))
        return by(Abbreviate(share, ONE, factor * area), grows)

    return integral if side is Side.LOW else integral + f, termwise


def _tails(algebra: Algebra, f: Expr, k: Expr, u: Expr) -> Iterator[_Tail]:
    if exact := antidifference(algebra, f, k):
        yield -exact, lambda *_: OPEN
    powers = prod((g**n for g, n in written_factors(f) if g.op in ("power", "exp")), start=ONE)
    for part in dict.fromkeys((powers, f)) if has(powers, k) else ():
        with suppress(Unsure):
            yield f / algebra.simplified(ONE - _next(part, k) / part), lambda *_: OPEN
    # For a power or an exponential of a line, −f/f′ is a line, and that gives the integral.
    with suppress(Unsure, Rejected):
        f = as_exponentials(f)
        line = algebra.simplified(-f / derivative(f, k))
        if not has(slope := algebra.simplified(derivative(line, k)), k):
            integral = f * algebra.simplified(line / (ONE - slope))
            yield from (_by_the_integral(f, integral, k, u, side) for side in Side)
            yield substitute(integral, {k: k - HALF}), lambda *_: OPEN


def _has_a_loose_end(goal: Subgoal) -> bool:
    """One that no enclosure reaches: it is infinite, or the goal has no value there."""
    ends = ((x, at) for x in goal.variables for at, is_open in goal.ranges[x] if is_open)
    limits = (substitute(goal.expr, {x: at}) for x, at in ends if isinstance(at, Expr))
    values = (goal.region.value(limit, point) for limit in limits for point in goal.points[:1])
    return not goal.is_bounded or any(value is None for value in values)


def _majorants(goal: Subgoal) -> Iterator[Plan]:
    series, args, (k, u) = goal.expr.value.series, goal.expr.args, islice(goal.new_variables(), 2)
    terms = goal.beside(goal.obligation.at_each_index(series, args, k))
    f = series.term(k, args) - ONE if series.multiplies else series.term(k, args)
    for h, termwise in _tails(terms.algebra(), f, k, u):
        yield by(Majorant(k, h), termwise(-ONE, False))


def convergence(goal: Subgoal) -> Iterator[Plan]:
    goal.resists("a series was not shown to converge absolutely; try closed and bounded ranges", {})
    yield from _majorants(goal) if _has_a_loose_end(goal) else ()
    if any(x in goal.obligation.integers for x in goal.variables):
        yield from closing.by_cells(goal, most=1, deepest=0)
        yield from whole_numbers.by_values(goal)
    else:
        yield from closing.by_cells(goal, goal.effort.cells // _SLOWER, _DEEPEST)


def comparison(goal: Subgoal) -> Iterator[Plan]:
    sums = [node for node in walk([goal.expr]) if node.op == "sum" and names_in(node)]
    if len(sums) != 1 or not (node := sums[0]).value.infinite or not _has_a_loose_end(goal):
        return
    (k, u), first, algebra = islice(goal.new_variables(), 2), node.args[0], goal.algebra()
    factor = algebra.simplified(derivative(substitute(goal.expr, {node: k}), k))
    terms = goal.beside(goal.obligation.at_each_index(node.value, node.args, k))
    f, position = node.value.term(k, node.args), goal.obligation.nodes("sum").index(node)
    for h, termwise in () if has(factor, k) else _tails(terms.algebra(), f, k, u):
        share = apply("abs", terms.algebra().simplified(factor * h / f))
        bound = substitute(share + _next(share, k), {k: first}) if 1 in goal.signs(factor) else ZERO
        step = Telescope(position, k, factor, factor * h, bound)
        shown = factor * (node - substitute(h, {k: first}))
        if (rest := algebra.simplified(goal.expr - shown)) is ZERO:
            yield by(step, termwise(factor, goal.strict))
            continue
        yield by(Summand(shown), by(step, termwise(factor, False)), rewritten(rest))
        if goal.strict:
            yield by(Summand(rest), by(step, termwise(factor, True)))


def _is_negligible(goal: Subgoal, node: Expr, index: int) -> bool:
    term = node.value.term(number(index), node.args)
    change = term - ONE if node.value.multiplies else term
    return 1 not in goal.signs(apply("abs", change) - _NEGLIGIBLE)


def first_terms(goal: Subgoal) -> Iterator[Plan]:
    in_goal = set(walk([goal.expr]))
    for position, node in enumerate(goal.obligation.nodes("sum")):
        low, high = node.args[:2]
        if node in in_goal and low.op == high.op == "num" and names_in(node):
            head = next((k for k in _HEADS if _is_negligible(goal, node, k)), _HEADS[0])
            last = head - 1 if node.value.infinite else min(head - 1, high.value)
            if 0 < (count := int(last - low.value) + 1) <= 2 * head:
                yield by(Peel(position, Side.LOW, count), cost=Cost.SAFE)
                return
