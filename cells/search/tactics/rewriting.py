"""Tactics that write the goal as a product or a sum, or take a kink in cases."""

from collections.abc import Iterator
from itertools import combinations

from cells.kernel.core.errors import Unsure
from cells.kernel.core.expression import (
    HALF,
    ONE,
    ZERO,
    Expr,
    names_in,
    number,
    substitute,
    variable,
    walk,
)
from cells.kernel.core.functions import function_of, is_function
from cells.kernel.symbolic.algebra import Algebra
from cells.kernel.symbolic.reductions.cases import Cases
from cells.kernel.symbolic.reductions.isolate import Isolate
from cells.kernel.symbolic.reductions.kink import Kink, Way, branches
from cells.kernel.symbolic.reductions.product import Product
from cells.kernel.symbolic.reductions.summand import Summand
from cells.kernel.symbolic.series.terms import as_exponentials
from cells.search.numerics.minima import sign_changes

from . import shapes
from .plans import Apply, Cost, Plan, by, rewritten
from .shapes import has
from .subgoal import Subgoal

_CLEARLY_SHORTER = 0.8


def as_product(goal: Subgoal, pairs: list[tuple[Expr, int]]) -> Apply | None:
    """Turn each factor so that it is positive; two that change sign call for cases."""
    turned, mixed, constant = [], [], ONE
    for factor, exponent in pairs:
        if factor.op == "num":
            constant *= factor**exponent
            continue
        signs = goal.signs(factor)
        if len(signs) == 2 and exponent % 2:
            turned += [(factor, exponent - 1)] if exponent != 1 else []
            mixed.append(factor)
        elif signs == {-1}:
            turned.append((-factor, exponent))
            constant = -constant if exponent % 2 else constant
        else:
            turned.append((factor, exponent))
    if len(mixed) > 1:
        return by(Cases(min(mixed, key=lambda factor: len(walk([factor])))))
    if mixed:
        turned.append((-mixed[0] if constant.value < 0 else mixed[0], 1))
        constant = number(abs(constant.value))
    turned += [] if constant is ONE else [(constant, 1)]
    return by(Product(tuple(turned)))


def _varying(pairs: list[tuple[Expr, int]]) -> int:
    return sum(abs(exponent) for factor, exponent in pairs if factor.op != "num")


def written_product(goal: Subgoal) -> Iterator[Plan]:
    pairs = shapes.written_factors(goal.expr)
    if _varying(pairs) > 1 and (found := as_product(goal, pairs)):
        yield found


def _factors(goal: Subgoal) -> tuple[list[tuple[Expr, int]], bool]:
    """The normal form's factors, and whether they are clearly easier than the goal."""
    pairs = shapes.factors(goal.algebra(), goal.expr)
    top = [
        (each, count) for each, count in pairs if count > 0 and each.op != "exp" and names_in(each)
    ]
    before, after = walk([goal.expr]), walk(each for each, _ in top)

    def count(nodes: list[Expr], *ops: str) -> int:
        return sum(node.op in ops and bool(names_in(node)) for node in nodes)

    if count(after, "abs") > count(before, "abs", "min", "max"):
        raise Unsure
    smaller = len(after) < _CLEARLY_SHORTER * len(before) or names_in(*after) < names_in(goal.expr)
    rational = all(shapes.is_rational(each) for each, _ in pairs)
    rational &= _varying(pairs) > 1 or not shapes.is_rational(goal.expr)
    return pairs, _varying(top) > 1 or smaller or rational


def factor(goal: Subgoal) -> Iterator[Plan]:
    pairs, easier = _factors(goal)
    if pairs[0][0] is ZERO:
        yield by(Product(((ZERO, 1),)), cost=None if goal.constraints else Cost.FORCED)
    elif easier and (found := as_product(goal, pairs)):
        yield found


def factor_by_halves(goal: Subgoal) -> Iterator[Plan]:
    """Sums of sines or exponentials factor in the mean and half difference of two variables."""
    mean, half = variable("mean'"), variable("half'")
    for x, y in combinations(goal.variables[:3], 2):
        turned = substitute(goal.expr, {x: mean + half, y: mean - half})
        back = {mean: (x + y) * HALF, half: (x - y) * HALF}
        pairs = shapes.factors(Algebra(), turned)
        apart = all(not (has(f, mean) and has(f, half)) for f, count in pairs if count % 2)
        if apart and (found := as_product(goal, [(substitute(f, back), k) for f, k in pairs])):
            yield found


def clear_divisors(goal: Subgoal) -> Iterator[Plan]:
    pairs, easier = _factors(goal)
    if not easier and _varying(pairs) > 1 and (found := as_product(goal, pairs)):
        yield found


def unfold(goal: Subgoal) -> Iterator[Plan]:
    """Put sinc, exprel, xlogx and powers with whole exponents in terms of more basic functions."""
    algebra, expr = goal.algebra(), goal.expr
    for node in reversed(walk([expr])):
        special = is_function(node) and function_of(node).definition_needs and node.op != "gamma"
        if special or node.op == "power":
            # The normal form would split (1 − 1/k)^k into two huge factors.
            is_exponential = node.op == "power" and goal.spans.positive(node.args[0], True)
            plain = as_exponentials(node) if is_exponential else algebra.simplified(node)
            if all(each.op != node.op for each in walk([plain])):
                expr = substitute(expr, {node: plain})
    if expr is not goal.expr:
        yield rewritten(expr)


def kinks(goal: Subgoal) -> Iterator[Plan]:
    found = [n for n in walk([goal.expr]) if n.op in ("abs", "min", "max") and names_in(n)]
    for node in reversed(found):
        for way, (_, sign) in zip((Way.FIRST, Way.SECOND), branches(node), strict=True):
            if -1 not in goal.signs(sign):
                yield by(Kink(node, way))
                break
    if found and len(goal.variables) == 1:
        sign = branches(found[0])[0][1]
        for near in sign_changes(goal.region, sign)[:1]:
            if place := goal.zero_near(sign, near):
                yield by(Isolate(goal.variables[0], place))
    for node in found[-1:]:
        yield by(Kink(node, Way.BOTH))


def bound_a_term(goal: Subgoal) -> Iterator[Plan]:
    """Put its least value in the place of a term with a function, such as −1 for a sine."""
    parts, strict = list(shapes.terms(goal.expr)), goal.strict
    for part in parts if len(parts) > 1 and not goal.is_bounded else ():
        least = goal.spans.of(part)[0]
        if names_in(part) and not shapes.is_rational(part) and isinstance(least.at, Expr):
            rest = shapes.total([least.at if other is part else other for other in parts])
            if strict and least.open:
                yield by(Summand(rest), rewritten(part - least.at))
            else:
                yield by(Summand(part - least.at), rewritten(rest))
