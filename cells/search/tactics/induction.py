"""Induction on the difference, for a sum or product whose limit is a whole variable.

In g(n + 1) − F·g(n), the sums cancel but for a few terms. If what is left is not negative, g only
grows. For g = 2 − 1/n − Σ 1/k² that is 1/n − 1/(n + 1) − 1/(n + 1)².

If g falls toward a positive limit, as 1.65 − Σ 1/k² does, the claim is made stronger first: g ≥ h,
where h = K·n·|difference| is a little more than all that g has yet to lose. Where the sums have
closed forms, h is g with those.
"""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from flint import arb, fmpq

from cells.kernel.core.derivative import derivatives
from cells.kernel.core.errors import Unsure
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
from cells.kernel.symbolic.reductions.cut import Cut
from cells.kernel.symbolic.reductions.induction import Induction
from cells.kernel.symbolic.reductions.peel import Peel
from cells.kernel.symbolic.reductions.reduction import Reduction
from cells.kernel.symbolic.reductions.summand import Summand
from cells.kernel.symbolic.reductions.words import Side
from cells.search.numerals import decimals_near
from cells.search.numerics.region import Point, Region

from .plans import OPEN, Cost, Plan, by, chained, rewritten
from .series import antidifference
from .shapes import has
from .subgoal import Subgoal

# Shorter ranges are gone through one by one.
_FEW_VALUES = 40
# The induction may start so far above the low end, and is tried at so far above its start.
_STARTS = (0, 1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1_024)
_AHEAD = (0, 1, 2, 3, 5, 8, 13, 30, 100, 300, 1_000, 10**4, 10**6, 10**9)
_MOST_NEW_TERMS, _OTHER_SAMPLES, _FACTOR_DIGITS = 8, 12, 4
_SPARE = fmpq(1_001, 1_000)


class _Step(NamedTuple):
    """After the `peels`, g(n ± 1) − factor·g(n) is the `difference`, which has no sum in n."""

    factor: Expr
    difference: Expr


def _sums_in(expr: Expr, n: Expr) -> list[Expr]:
    return [node for node in walk([expr]) if node.op == "sum" and has(node, n)]


def _peels(goal: Subgoal, expr: Expr, n: Expr) -> tuple[list[Reduction], Expr]:
    """Steps that make sums with the same terms have the same limits, and the goal after them."""
    steps: list[Reduction] = []
    obligation, algebra = goal.obligation.proving(expr), goal.algebra()
    while len(steps) < _MOST_NEW_TERMS:
        sums = _sums_in(obligation.goal.expr, n)
        surplus = (
            (a, side, algebra.simplified(b.args[0] - a.args[0] if low else a.args[1] - b.args[1]))
            for a in sums
            for b in sums
            if (a.value, a.args[2:]) == (b.value, b.args[2:])
            for side, low in ((Side.HIGH, False), (Side.LOW, True))
        )
        found = next((s for s in surplus if s[2].op == "num" and s[2].value > 0), None)
        if found is None:
            return steps, obligation.goal.expr
        node, side, count = found
        steps.append(Peel(obligation.nodes("sum").index(node), side, int(count.value.p)))
        obligation = steps[-1].subgoals(obligation)[-1]
    raise Unsure


def _step(goal: Subgoal, n: Expr, by_one: Expr) -> _Step | None:
    """The factor is the one that cancels the first sum."""
    algebra, sums = goal.algebra(), _sums_in(goal.expr, n)
    following, stand_in = substitute(goal.expr, {n: n + by_one}), variable("sum'")
    parts = []
    for sign in (ONE, -ONE):
        form = algebra.simplified(_peels(goal, following + sign * goal.expr, n)[1])
        named = substitute(form, dict.fromkeys(_sums_in(form, n)[:1], stand_in))
        parts.append(derivatives([named], [stand_in])[0][0])
    factor = algebra.simplified((parts[0] + parts[1]) / (parts[0] - parts[1])) if sums else ONE
    if _sums_in(factor, n) or stand_in.value in names_in(factor):
        return None
    difference = algebra.simplified(_peels(goal, following - factor * goal.expr, n)[1])
    return None if _sums_in(difference, n) else _Step(factor, difference)


def _induction(goal: Subgoal, expr: Expr, n: Expr, side: Side, factor: Expr) -> Plan:
    by_one = ONE if side is Side.LOW else -ONE
    peels, step = _peels(goal, substitute(expr, {n: n + by_one}) - factor * expr, n)
    cancelled = rewritten(goal.algebra().simplified(step))
    return by(Induction(n, side, factor), chained(peels, cancelled), cost=Cost.SAFE)


class _Samples:
    """Values along the line of n, at a few values of the other variables."""

    def __init__(self, goal: Subgoal, n: Expr) -> None:
        self.goal, self.column = goal, goal.variables.index(n)
        self.region = Region({x: goal.ranges[x] for x in goal.variables}, (), ())
        self.others = goal.points[:_OTHER_SAMPLES] if len(goal.variables) > 1 else [(arb(0),)]

    def at(self, place: fmpq) -> list[Point]:
        return [(*p[: self.column], arb(place), *p[self.column + 1 :]) for p in self.others]

    def ahead(self, start: fmpq) -> list[Point]:
        points = (point for gap in _AHEAD for point in self.at(start + gap))
        high = self.region.axes[self.column].high
        return [point for point in points if high is None or point[self.column] < high]

    def is_negative(self, expr: Expr, start: fmpq) -> bool:
        return -1 in self.region.signs(expr, self.ahead(start))


def _reserve(samples: _Samples, n: Expr, step: _Step, start: fmpq) -> Expr | None:
    """An h ≥ 0 for which g − h only grows from the start on, and is positive there."""
    shape, points = -step.difference * n, samples.ahead(start)
    gain = step.factor * shape - substitute(shape, {n: n + ONE})
    if samples.region.signs(gain, points) != {1} or samples.is_negative(shape, start):
        return None
    needed = [samples.region.value(-step.difference / gain, point) for point in points]
    most = max((k.upper() for k in needed if k is not None), default=arb(0))
    if not 0 < most < 10**4:
        return None
    reserve = number(decimals_near(most.fmpq() * _SPARE, _FACTOR_DIGITS)[1]) * shape
    is_left = samples.goal.signs(samples.goal.expr - reserve, samples.at(start)) == {1}
    return reserve if is_left else None


def _closed_form(goal: Subgoal, n: Expr) -> Expr | None:
    """The goal with a formula for each of its sums."""
    k, closed = goal.new_variable(), {}
    for node in _sums_in(goal.expr, n):
        terms = goal.beside(goal.obligation.at_each_index(node.value, node.args, k))
        h = antidifference(terms.algebra(), node.value.term(k, node.args), k)
        if h is None or node.value.multiplies or node.value.infinite:
            return None
        closed[node] = substitute(h, {k: node.args[1] + ONE}) - substitute(h, {k: node.args[0]})
    return substitute(goal.expr, closed)


def _with_reserve(goal: Subgoal, n: Expr, reserve: Expr, factor: Expr, is_exact: bool) -> Plan:
    """If the reserve is all of the goal, a strict sign must come from the reserve."""
    stronger = _induction(goal, goal.expr - reserve, n, Side.LOW, factor)
    if is_exact and goal.strict:
        return by(Summand(goal.expr - reserve), stronger, rewritten(reserve), cost=Cost.SAFE)
    return by(Summand(reserve), stronger, cost=Cost.SAFE)


def _from(n: Expr, start: fmpq, low: Expr, plan: Plan) -> Plan:
    return plan if start == low.value else by(Cut(n, number(start - 1)), OPEN, plan, cost=Cost.SAFE)


def _plans(goal: Subgoal, n: Expr, low: Expr, high: Expr | None) -> Iterator[Plan]:
    if (step := _step(goal, n, ONE)) is None:
        return
    samples = _Samples(goal, n)
    starts = [low.value + k for k in _STARTS if high is None or low.value + k < high.value]
    starts = [start for start in starts if not samples.is_negative(step.factor, start)]
    for start in starts:
        if not samples.is_negative(step.difference, start):
            yield _from(n, start, low, _induction(goal, goal.expr, n, Side.LOW, step.factor))
            return
        if high and not samples.is_negative(-step.difference, start):
            if back := _step(goal, n, -ONE):
                yield _from(n, start, low, _induction(goal, goal.expr, n, Side.HIGH, back.factor))
            return
    with suppress(Unsure):
        if step.factor is ONE and (reserve := _closed_form(goal, n)):
            yield _with_reserve(goal, n, reserve, ONE, is_exact=True)
    for start in starts:
        if reserve := _reserve(samples, n, step, start):
            yield _from(n, start, low, _with_reserve(goal, n, reserve, step.factor, is_exact=False))
            return


def on_the_difference(goal: Subgoal) -> Iterator[Plan]:
    constrained = names_in(*(constraint.expr for constraint in goal.constraints))
    for n in goal.variables:
        (low, low_is_open), (end, _) = goal.ranges[n]
        is_free = n in goal.obligation.integers and n.value not in constrained
        if not (is_free and _sums_in(goal.expr, n) and isinstance(low, Expr) and not low_is_open):
            continue
        high = end if isinstance(end, Expr) else None
        if low.op == (high or ZERO).op == "num" and not (
            high and high.value - low.value < _FEW_VALUES
        ):
            yield from goal.once(("induction", n), lambda: list(_plans(goal, n, low, high)))  # noqa: B023
