"""Tactics that drop constraints, or turn them into ranges."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from flint import arb, fmpq

from cells.kernel.core import constants
from cells.kernel.core.ends import End
from cells.kernel.core.errors import Unsure
from cells.kernel.core.expression import (
    Expr,
    Infinity,
    Relation,
    names_in,
    number,
    substitute,
)
from cells.kernel.core.logic import opposite
from cells.kernel.symbolic.reductions.absurd import Absurd
from cells.kernel.symbolic.reductions.between import Between
from cells.kernel.symbolic.reductions.cases import Cases
from cells.kernel.symbolic.reductions.cut import Cut
from cells.kernel.symbolic.reductions.forget import Forget
from cells.kernel.symbolic.reductions.isolate import Isolate
from cells.kernel.symbolic.reductions.multiple import Multiple
from cells.kernel.symbolic.reductions.reduction import Reduction
from cells.kernel.symbolic.reductions.words import Bounds, Side
from cells.kernel.symbolic.spans import Spans
from cells.search.numerics.minima import near_zeros, sign_changes
from cells.search.numerics.region import is_slow

from . import shapes
from .closing import beyond, cut_off
from .plans import BY_SPAN, OPEN, Cost, Plan, by, having
from .subgoal import Subgoal

# Edges are sought among the whole numbers next to ±2^(k/4), for k up to this.
_EDGE_STEPS = 200
# A constraint is tried at these multiples of an edge's size beyond the edge.
_BEYOND_AN_EDGE = (0, fmpq(1, 4), 1, 4, 100, 10**6)
_NEAR = 1_000


def _all(goal: Subgoal) -> tuple[int, ...]:
    return tuple(range(len(goal.constraints)))


def _is_never_met(goal: Subgoal, expr: Expr, sign: str) -> bool:
    signs = goal.signs(expr, goal.region.samples)
    return len(signs) == 1 if sign == "=" else 1 not in signs


def never_met(goal: Subgoal) -> Iterator[Plan]:
    for index, (expr, sign) in enumerate(goal.constraints) if not goal.points else ():
        if _is_never_met(goal, expr, sign):
            yield by(Absurd(index), by(Forget(_all(goal))))


def always_met(goal: Subgoal) -> Iterator[Plan]:
    def is_idle(relation: Relation) -> bool:
        if relation.sign == "=":
            return not goal.signs(relation.expr, samples) and goal.algebra().is_zero(relation.expr)
        if relation.sign == ">=":
            return -1 not in goal.signs(relation.expr, samples)
        return all(goal.region.meets(relation, point) for point in samples)

    samples = goal.region.samples
    if idle := tuple(index for index in _all(goal) if is_idle(goal.constraints[index])):
        relations = (goal.constraints[index] for index in idle)
        is_certain = all(
            sign != "=" and goal.spans.positive(e, sign == ">") for e, sign in relations
        )
        yield by(Forget(idle), cost=Cost.FORCED if is_certain else None)


def none_needed(goal: Subgoal) -> Iterator[Plan]:
    yield by(Forget(_all(goal)))


def repeats_a_constraint(goal: Subgoal) -> Iterator[Plan]:
    """The goal is one of them, times a quotient whose divisor has one sign."""
    for index, (expr, sign) in enumerate(goal.constraints):
        algebra, suffices = goal.algebra(), sign == ">" or not goal.strict
        if suffices and names_in(expr) <= names_in(goal.expr) and not algebra.is_zero(expr):
            terms = len(algebra.form(expr)[0])
            top, bottom = algebra.form(goal.expr / expr)
            divisor, cancels = algebra.ring.polynomial(bottom), len(bottom) < terms
            if bottom.is_constant() or (cancels and goal.spans.positive(divisor, True)):
                yield by(Multiple(index, algebra.ring.expression((top, bottom))))


def _is_out_of_reach(spans: Spans, relation: Relation) -> bool:
    expr, sign = relation
    return spans.positive(-expr, sign != ">") or (sign == "=" and spans.positive(expr, True))


def _as_ranges(goal: Subgoal) -> Plan:
    """Exact bounds settle what they can, which spares each part its samples."""
    for index, (expr, sign) in enumerate(goal.constraints):
        if _is_out_of_reach(goal.spans, goal.constraints[index]):
            return by(Absurd(index), BY_SPAN)
        if sign != "=" and goal.spans.positive(expr, sign == ">"):
            step: Reduction = Forget((index,))
        elif place := _linear_edge(goal, expr):
            step = Isolate(*place)
        else:
            continue
        return by(step, *(_as_ranges(goal.beside(part)) for part in step.subgoals(goal.obligation)))
    return OPEN


def _linear_edge(goal: Subgoal, expr: Expr) -> tuple[Expr, Expr] | None:
    names = [x for x in goal.variables if shapes.has(expr, x)]
    is_simple = len(names) == 1 and shapes.is_rational(expr)
    line = shapes.as_line(goal.algebra(), expr, names[0]) if is_simple else None
    if line and goal.spans.holds(goal.ranges[names[0]], line.root):
        return names[0], line.root
    return None


def linear_bounds(goal: Subgoal) -> Iterator[Plan]:
    """A constraint of the first degree in one variable is an end of its range."""
    if any(_linear_edge(goal, each.expr) for each in goal.constraints):
        yield _as_ranges(goal)


def cut_at_edge(goal: Subgoal) -> Iterator[Plan]:
    """A constraint in one variable holds between some of its zeros."""
    for expr, sign in goal.constraints:
        if len(names_in(expr)) != 1 or is_slow(expr):
            continue
        real = replace(goal.obligation, constraints=(), integers=frozenset())
        alone = goal.beside(real.proving(expr))
        (x,), crossings = alone.variables, sign_changes(alone.region, expr)
        if x in goal.obligation.integers:
            yield from (by(Cut(x, number(near.floor().fmpq()))) for near in crossings[:1])
            continue
        ends = [end for _, end in alone.closed_ends()] if sign == ">" else []
        places = [end for end in ends if constants.sign(substitute(expr, {x: end})) == 0]
        if line := shapes.as_line(alone.algebra(), expr, x):
            places += [line.root] * alone.is_inside(x, line.root)
        else:
            zeros = (
                alone.zero_near(expr, near) for near in crossings + near_zeros(alone.region, expr)
            )
            places += [zero for zero in zeros if zero and alone.is_inside(x, zero)]
        if places:
            yield by(Isolate(x, places[0]), cost=Cost.FORCED if line else None)
            return


def off_a_face(goal: Subgoal) -> Iterator[Plan]:
    """Set apart a face on which a constraint is 0, if it fails there or holds only there."""
    samples = goal.region.samples
    for expr, sign in goal.constraints:
        for x, end in (
            goal.closed_ends() if sign == ">" or 1 not in goal.signs(expr, samples) else ()
        ):
            if shapes.has(expr, x) and not goal.signs(substitute(expr, {x: end}), samples):
                yield by(Isolate(x, end))
                return


def _endless(goal: Subgoal) -> Iterator[tuple[Expr, Side]]:
    for x in goal.variables:
        ends = (side for side in Side if isinstance(goal.ranges[x][side.index].at, Infinity))
        yield from ((x, side) for side in ends if x not in goal.obligation.integers)


def _fails_beyond(goal: Subgoal, relation: Relation, x: Expr, side: Side, edge: Expr) -> bool:
    """By exact bounds; or by samples, if those can cover the relation's other variables."""
    expr, sign = relation
    if _is_out_of_reach(beyond(goal, x, side, edge).spans, relation):
        return True
    if any(y is not x and shapes.has(expr, y) for y, _ in _endless(goal)):
        return False
    step, column = (abs(edge.value) + 1) * (1 if side is Side.HIGH else -1), goal.variables.index(x)
    samples = goal.region.samples[::8] if len(names_in(expr)) > 1 else goal.region.samples[:1]
    points = [
        (*point[:column], arb(edge.value + step * multiple), *point[column + 1 :])
        for multiple in _BEYOND_AN_EDGE
        for point in samples
    ]
    if any((point[column] - edge.value) * step > 0 for point in goal.points):
        return False
    points += [point for point in goal.region.samples if (point[column] - edge.value) * step > 0]
    signs = goal.signs(expr, points)
    return len(signs) == 1 if sign == "=" else signs == {-1}


def _edge(goal: Subgoal, relation: Relation, x: Expr, side: Side) -> Expr | None:
    """A near whole number beyond which the relation fails, by bisection."""

    def place(k: int) -> Expr:
        size = round(2 ** (abs(k) / 4)) - 1
        return number(size if (k > 0) == (side is Side.HIGH) else -size)

    def fails(k: int) -> bool:
        return goal.is_inside(x, place(k)) and _fails_beyond(goal, relation, x, side, place(k))

    inner, outer = -_EDGE_STEPS, _EDGE_STEPS
    if not fails(outer):
        return None
    while outer - inner > 1:
        middle = (inner + outer) // 2
        inner, outer = (inner, middle) if fails(middle) else (middle, outer)
    # Samples miss corners, so an edge that only they suggest is kept at a distance.
    is_certain = _is_out_of_reach(beyond(goal, x, side, place(outer)).spans, relation)
    return place(outer if is_certain else outer + 4)


def confine(goal: Subgoal) -> Iterator[Plan]:
    """Far out a constraint such as x² + y² ≤ 1 or x⁵ = x + 1 fails."""
    for x, side in _endless(goal):
        for index, relation in enumerate(goal.constraints):
            if shapes.has(relation.expr, x) and (edge := _edge(goal, relation, x, side)):
                yield cut_off(x, side, edge, by(Absurd(index), by(Forget(_all(goal)))))
                return


def cut_where_plain(goal: Subgoal) -> Iterator[Plan]:
    """Far out the goal may be true by exact bounds alone."""
    for x, side in _endless(goal):
        edge = _edge(goal, opposite(goal.obligation.goal), x, side)
        if edge and beyond(goal, x, side, edge).spans.positive(goal.expr, goal.strict):
            yield by(Cut(x, edge))
            return


def cut_beyond_the_samples(goal: Subgoal) -> Iterator[Plan]:
    """If only near samples meet the constraints, the far part may be empty."""
    for x, side in _endless(goal) if goal.points else ():
        reach = max(abs(point[goal.variables.index(x)]).upper() for point in goal.points)
        edge = number((2 * reach.min(arb(_NEAR)).ceil().fmpq() + 2) * (2 * side.index - 1))
        if reach < _NEAR and goal.is_inside(x, edge):
            yield by(Cut(x, edge))
            return


def _tightest(goal: Subgoal, bounds: Sequence[End], side: Side) -> End | Cases:
    """The bound that all others give way to; or else the cases that would settle it."""
    best = bounds[0]
    for other in bounds[1:]:
        if isinstance(best.at, Expr) and isinstance(other.at, Expr):
            gain = best.at - other.at if side is Side.HIGH else other.at - best.at
            signs = goal.signs(gain)
            if len(signs) == 2:
                return Cases(gain)
            if signs == {-1} or (not signs and best.open):
                continue
        best = other
    return best


def _between(goal: Subgoal, bounds: Bounds, used: tuple[int, ...]) -> Plan:
    """The `used` constraints give way to the order of the two bounds, which they imply."""
    (low, _, high), step = bounds, Between(bounds, goal.new_variable())
    if isinstance(low.at, Infinity) or isinstance(high.at, Infinity):
        return by(step)
    gap, last = goal.algebra().simplified(high.at - low.at), len(goal.constraints)
    if -1 not in goal.signs(gap, goal.region.samples):
        return by(step)
    order = Relation(gap, ">" if low.open or high.open else ">=")
    return having(order, last, by(Forget((last,))), by(step, by(Forget(used))))


def solve_for_variable(goal: Subgoal) -> Iterator[Plan]:
    """Inequalities of the first degree in a variable are bounds on it, as Fourier used them."""
    options: list[tuple[int, Plan]] = []
    for x in reversed(goal.variables):
        bounds = {side: [goal.ranges[x][side.index]] for side in Side}
        others, used = 0, list[int]()
        for index, (expr, sign) in enumerate(goal.constraints):
            if not shapes.has(expr, x):
                continue
            try:
                line = None if sign == "=" else shapes.as_line(goal.algebra(), expr, x)
            except Unsure:
                line = None
            signs = goal.signs(line.slope, goal.points or goal.region.samples) if line else set()
            side = Side.HIGH if signs == {-1} else Side.LOW
            if line is None or len(signs) != 1:
                others += 1
            elif not (sign == ">=" and line.root is bounds[side][0].at):
                bounds[side].append(End(line.root, sign == ">"))
                used.append(index)
        low, high = (_tightest(goal, bounds[side], side) for side in Side)
        if isinstance(low, End) and isinstance(high, End):
            if (low, high) != goal.ranges[x]:
                options.append((others, _between(goal, Bounds(low, x, high), tuple(used))))
        else:
            cases = low if isinstance(low, Cases) else high
            assert isinstance(cases, Cases)
            options.append((others + 2, by(cases, cost=Cost.GUESS)))
    yield from (plan for _, plan in sorted(options, key=lambda option: option[0])[:2])
