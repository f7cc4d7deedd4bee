"""The reductions on an equation in one unknown, as steps for Coq.

That there is a solution is the fact that a `Somewhere` is positive. That there is at most one is
shown by contradiction, from two solutions x < y. The goal's term is then x − y.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from . import laws
from .boxes import HIGH, LOW, extend_bound
from .deduction import adopt, lying_between, mean_value, settle
from .derivatives import continuity, derivative, pieces, smoothness
from .errors import Unsupported
from .ring import carry, rearrange
from .scope import Coq, Scope, Steps
from .signs import NONNEGATIVE, NONPOSITIVE, NONZERO, NULL, POSITIVE
from .terms import ONE, ZERO, Fact, Term, instance, substitute, walk

if TYPE_CHECKING:
    from .reductions import Follower, Subgoal


_OPAQUE = {
    **dict.fromkeys(("Sum", "Product"), "a sum or product of many terms"),
    "Tail": "sinc or exprel",
    "If": "an if",
}


def _equation(follower: Follower, subgoal: Subgoal, place: Term) -> Term:
    """The formula that is to be 0, at a place."""
    goal = subgoal.obligation.goal.expr
    (f,) = goal.value.equations(goal.value.unknowns, goal.args)
    return follower.naming(goal.value.unknowns[0], place).term(f)


def _moving(
    follower: Follower, subgoal: Subgoal, x: Term, skipped: int = 0
) -> tuple[Follower, list[Subgoal]]:
    """With x for the step's new variable, and the subgoals that have it to fall back on."""
    name = subgoal.obligation.unused_variable("_x")
    named = follower.naming(name, x)
    moving = [child for child in subgoal.children if name in child.obligation.ranges][skipped:]
    return replace(named, earlier=(*named.earlier, *filter(named.can_name, moving))), moving


def _needing(follower: Follower, scope: Scope, facts: Sequence[Fact]) -> Steps:
    for needed in facts:
        follower.need(scope, needed)
    return scope.steps


def _miranda(follower: Follower, scope: Scope, subgoal: Subgoal, fact: Fact) -> None:
    ((weight,),), (ends,), u = subgoal.step.matrix, subgoal.step.box, scope.fresh_variable()
    named, moving = _moving(follower, subgoal, u)
    *inside_the_range, at_low, at_high = (c for c in subgoal.children if c not in moving)
    follower.values(scope, inside_the_range)
    low, high = map(follower.term, ends)
    place = low + (high - low) * u
    equation = _equation(follower, subgoal, place)
    f, hole = follower.term(weight) * equation, scope.fresh_variable()
    at_hole = follower.term(weight) * _equation(follower, subgoal, hole)
    follower.follow(scope, at_low, -substitute(at_hole, hole, low))
    follower.follow(scope, at_high, substitute(at_hole, hole, high))
    rearrange(scope, substitute(place, u, ONE) - high, ZERO, low, high)
    carry(scope, at_hole, hole, high, substitute(place, u, ONE))
    for share, signs in ((ZERO, NONPOSITIVE), (ONE, NONNEGATIVE)):
        adopt(scope, Fact(substitute(f, u, share), signs))
    continuous = _needing(named, lying_between(scope, ZERO, u, ONE), continuity(f, u))

    at_zero = lying_between(scope, ZERO, u, ONE, assumed=[Fact(f, NULL)])
    at_zero.by_contradiction(Fact(equation, NULL))
    (span,) = subgoal.obligation.goal.expr.value.spans
    for bound in follower.bounds(hole, *span):
        _between_the_ends(at_zero, bound, hole, low, u, high)
    named.values(at_zero, subgoal.children[subgoal.children.index(at_high) + 1 :])
    letter, body, signs = fact.term.value
    follower.establish(at_zero, Fact(fact.term.value.at(place), signs))
    laws.use(at_zero, "Witness", signs, letter, body, place)
    found = Fact(fact.term, POSITIVE)
    scope.add(Coq("Crossing", u.value, f, found, continuous, at_zero.finished(found)), found)


def _between_the_ends(scope: Scope, bound: Fact, x: Term, low: Term, u: Term, high: Term) -> None:
    """A bound on x that holds at two ends also holds at the share u of the way between them."""
    first, last, wanted = (instance(bound, x, at) for at in (low, high, low + (high - low) * u))
    for each in (first, last):
        adopt(scope, each)

    def mix(inner: Scope) -> None:
        rearrange(inner, wanted.term, (ONE - u) * first.term + u * last.term, low, high)

    scope.cases(Fact(u, POSITIVE), [wanted], mix, mix)


def _is_zero(follower: Follower, scope: Scope, subgoal: Subgoal, solution: Term) -> None:
    adopt(scope, Fact(_equation(follower, subgoal, solution), NULL))


def _injective(follower: Follower, scope: Scope, subgoal: Subgoal, fact: Fact) -> None:
    ((weight,),), t = subgoal.step.matrix, scope.fresh_variable()
    ends, place = list(fact.term.args), t
    for x in ends:
        _is_zero(follower, scope, subgoal, x)
    if subgoal.step.box:
        place, ends = _as_shares(follower, scope, subgoal, ends, t)
    named, moving = _moving(follower, subgoal, t, skipped=int(bool(subgoal.step.box)))
    equation = _equation(follower, subgoal, place)
    f, (start, stop) = follower.term(weight) * equation, ends
    scope.require(Fact(stop - start, POSITIVE), *(Fact(substitute(f, t, x), NULL) for x in ends))
    continuous = _needing(named, lying_between(scope, start, t, stop), continuity(f, t))
    at_zero = lying_between(scope, start, t, stop, assumed=[Fact(f, NULL)])
    at_zero.by_contradiction(Fact(equation, NULL))
    smooth = pieces(f, t)
    for piece in smooth:
        _needing(named, at_zero, smoothness(piece, t))
        if len(smooth) > 1:
            settle(at_zero, Fact(derivative(piece, t), POSITIVE))
        else:
            named.values(at_zero, moving[:-1]).follow(at_zero, moving[-1], derivative(f, t))
    step = Coq("NoSecondZero", t.value, f, start, stop, continuous, at_zero.steps)
    scope.add(step, Fact(substitute(f, t, stop), NONZERO))


def _as_shares(
    follower: Follower, scope: Scope, subgoal: Subgoal, solutions: Sequence[Term], u: Term
) -> tuple[Term, list[Term]]:
    """The point at the share u of the step's box, and the share at which each solution lies."""
    (ends,), hole = subgoal.step.box, scope.fresh_variable()
    low, high = map(follower.term, ends)
    for x in solutions:
        named, (in_the_box, *_) = _moving(follower, subgoal, x)
        values = subgoal.children[: subgoal.children.index(in_the_box)]
        named.values(scope, values).follow(scope, in_the_box)
        for distance in (x - low, high - x):
            scope.by_contradiction(Fact(distance, NONNEGATIVE))
    (x, y), width = solutions, high - low
    rearrange(scope, width, (x - low) + (y - x) + (high - y), low, high)
    place, shares = low + width * u, [(each - low) / width for each in solutions]
    for each, share in zip(solutions, shares, strict=True):
        rearrange(scope, ONE - share, (high - each) / width)
        rearrange(scope, substitute(place, u, share) - each, ZERO)
        carry(scope, _equation(follower, subgoal, hole), hole, each, substitute(place, u, share))
    rearrange(scope, shares[1] - shares[0], (y - x) / width)
    return place, shares


def _increasing(follower: Follower, scope: Scope, subgoal: Subgoal, fact: Fact) -> None:
    (x, y), t = fact.term.args, scope.fresh_variable()
    for each in (x, y):
        _is_zero(follower, scope, subgoal, each)
    f = follower.term(subgoal.step.factor) * _equation(follower, subgoal, t)
    exception = follower.term(subgoal.step.exception)
    named, moving = _moving(follower, subgoal, t)
    *_, below, above = (c for c in moving if c.obligation.goal == moving[-1].obligation.goal)

    def rise(inner: Scope, start: Term, stop: Term, side: int) -> Term:
        """From one place to another, both on one side of the exception."""

        def show(between: Scope, slope: Term) -> None:
            if (near := stop if side == HIGH else start) is not exception:
                extend_bound(between, t, side, near, exception)
            named.follow(between, below if side == HIGH else above, slope)

        return mean_value(inner, f, t, start, stop, show, need=named.need)

    def across(inner: Scope) -> None:
        total = rise(inner, x, exception, HIGH) + rise(inner, exception, y, LOW)
        rearrange(inner, substitute(f, t, y) - substitute(f, t, x), total)

    def starts_below(inner: Scope) -> None:
        stays = partial(rise, start=x, stop=y, side=HIGH)
        inner.cases(Fact(exception - y, NONNEGATIVE), [fact], stays, across)

    starts_above = partial(rise, start=x, stop=y, side=LOW)
    scope.cases(Fact(x - exception, NONNEGATIVE), [fact], starts_above, starts_below)


STEPS = {"miranda": _miranda, "injective": _injective, "increasing": _increasing}


def follow(follower: Follower, scope: Scope, subgoal: Subgoal, fact: Fact) -> None:
    """Coq's calculus cannot see into a sum. So one with few limits is written out for each."""
    x = scope.fresh_variable()
    parts = [part for part in walk([_equation(follower, subgoal, x)]) if x.value in part.variables]
    limits = {
        k for part in parts if part.op in ("Sum", "Product") for a in part.args for k in a.variables
    }
    for name in subgoal.obligation.ranges:
        if name in subgoal.obligation.integers and follower.names[name].variables & limits:
            return follower.for_each_value(scope, subgoal, name, fact)
    for part in parts:
        if part.op in _OPAQUE:
            raise Unsupported(f"exists or unique with the unknown in {_OPAQUE[part.op]}")
    return STEPS[subgoal.step.NAME](follower, scope, subgoal, fact)
