"""The reductions on an equation in one unknown, as steps for Coq.

That there is a solution is the fact that a `Somewhere` is positive. That there is at most one is
shown by contradiction, from two solutions x < y. The goal's term is then x − y.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from cells.kernel.core.expression import Expr

from . import laws, terms
from .boxes import HIGH, LOW, box_of, extend_bound
from .deduction import adopt, lying_between, mean_value, settle
from .derivatives import continuity, pieces, rising
from .errors import Unsupported
from .following import Follower, Subgoal
from .logic import establish
from .ring import carry, rearrange
from .scope import Coq, Scope, Steps
from .signs import NEGATIVE, NONNEGATIVE, NONPOSITIVE, NONZERO, NULL, POSITIVE
from .terms import ONE, SHORT_SUM, ZERO, Fact, Term, instance, number, substitute, walk
from .wholes import for_each_value

_OPAQUE = {
    **dict.fromkeys(("Sum", "Product"), "a sum or product of many terms"),
    "Tail": "sinc or exprel",
    "Floor": "a floor",
}


def _equation(follower: Follower, scope: Scope, subgoal: Subgoal, place: Term) -> Term:
    """The formula that is to be 0, at a place. An `if` on the parameters has been decided."""
    goal, x = subgoal.obligation.goal.expr, scope.fresh_variable()
    (formula,) = goal.value.equations(goal.value.unknowns, goal.args)
    f = follower.naming(goal.value.unknowns[0], x).term(formula)
    while decided := [c for c in _choices(f, x) if _is_decided(scope, c)]:
        is_first = scope.knows(Fact(decided[0].args[0], NONNEGATIVE))
        f = terms.replace(f, {decided[0]: decided[0].args[1 if is_first else 2]})
    return substitute(f, x, place)


def _choices(f: Term, x: Term) -> list[Term]:
    """Each `if` that has x in its branches alone, outer ones first."""
    moving = (part for part in reversed(walk([f])) if x.value in part.variables)
    return [part for part in moving if part.op == "If" and x.value not in part.args[0].variables]


def _is_decided(scope: Scope, choice: Term) -> bool:
    return any(scope.knows(Fact(choice.args[0], signs)) for signs in (NONNEGATIVE, NEGATIVE))


def _moving(
    follower: Follower, subgoal: Subgoal, x: Term, skipped: int = 0
) -> tuple[Follower, list[Subgoal]]:
    """With x for the step's new variable, and the subgoals that have it to fall back on."""
    name = subgoal.obligation.unused_variable("_x")
    named = follower.naming(name, x)
    moving = [child for child in subgoal.children if name in child.obligation.ranges][skipped:]
    earlier = (*named.earlier, *filter(named.can_name, moving))
    return replace(named, earlier=earlier, conditional=(*named.conditional, *moving)), moving


def _needing(follower: Follower, scope: Scope, facts: Sequence[Fact]) -> Steps:
    for needed in facts:
        (establish if needed.term.op == "If" else Follower.need)(follower, scope, needed)
    return scope.steps


def _miranda(follower: Follower, scope: Scope, subgoal: Subgoal, fact: Fact) -> None:
    ((weight,),), (ends,), u = subgoal.step.matrix, subgoal.step.box, scope.fresh_variable()
    named, moving = _moving(follower, subgoal, u)
    *inside_the_range, at_low, at_high = (c for c in subgoal.children if c not in moving)
    follower.values(scope, inside_the_range)
    low, high = map(follower.term, ends)
    place = low + (high - low) * u
    equation = _equation(follower, scope, subgoal, place)
    f, hole = follower.term(weight) * equation, scope.fresh_variable()
    at_hole = follower.term(weight) * _equation(follower, scope, subgoal, hole)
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
    establish(follower, at_zero, Fact(fact.term.value.at(place), signs))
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
    adopt(scope, Fact(_equation(follower, scope, subgoal, solution), NULL))


def _injective(follower: Follower, scope: Scope, subgoal: Subgoal, fact: Fact) -> None:
    ((weight,),) = subgoal.step.matrix
    _no_second_zero(follower, scope, subgoal, fact, weight, has_a_box=bool(subgoal.step.box))


def _no_second_zero(
    follower: Follower,
    scope: Scope,
    subgoal: Subgoal,
    fact: Fact,
    weight: Expr,
    *,
    has_a_box: bool = False,
    exceptions: Sequence[Term] = (),
) -> None:
    """The slope may be 0 at the `exceptions`, if the equation evidently does not hold there."""
    t = scope.fresh_variable()
    ends, place = list(fact.term.args), t
    for x in ends:
        _is_zero(follower, scope, subgoal, x)
    if has_a_box:
        place, ends = _as_shares(follower, scope, subgoal, ends, t)
    named, moving = _moving(follower, subgoal, t, skipped=int(has_a_box))
    equation = _equation(follower, scope, subgoal, place)
    f, (start, stop) = follower.term(weight) * equation, ends
    scope.require(Fact(stop - start, POSITIVE), *(Fact(substitute(f, t, x), NULL) for x in ends))
    continuous = _needing(named, lying_between(scope, start, t, stop), continuity(f, t))
    at_zero = lying_between(scope, start, t, stop, assumed=[Fact(f, NULL)])
    at_zero.by_contradiction(Fact(equation, NULL))
    for each in exceptions:
        if at_zero.attempt(settle, at_zero, Fact(substitute(f, t, each), NONZERO)):
            absurd = partial(carry, term=f, x=t, source=t, target=each)
            at_zero.by_contradiction(Fact(t - each, NONZERO), absurd)
    for piece in pieces(f, t):
        *smooth, slope = rising(piece, t)
        _needing(named, at_zero, smooth)
        if not piece.guards:  # the last subgoal is this one, unless an `if` has been decided
            at_zero.attempt(
                named.values(at_zero, moving[:-1]).follow, at_zero, moving[-1], slope.term
            )
        _needing(named, at_zero, [slope])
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
        carry(
            scope,
            _equation(follower, scope, subgoal, hole),
            hole,
            each,
            substitute(place, u, share),
        )
    rearrange(scope, shares[1] - shares[0], (y - x) / width)
    return place, shares


def _increasing(follower: Follower, scope: Scope, subgoal: Subgoal, fact: Fact) -> None:
    (x, y), t = fact.term.args, scope.fresh_variable()
    for each in (x, y):
        _is_zero(follower, scope, subgoal, each)
    f = follower.term(subgoal.step.factor) * _equation(follower, scope, subgoal, t)
    exception = follower.term(subgoal.step.exception)
    if len(pieces(f, t)) > 1:  # the mean value theorem does not pass a kink
        (span,) = subgoal.obligation.goal.expr.value.spans
        flat = [exception, *filter(None, map(follower.end, span))]
        factor = subgoal.step.factor
        return _no_second_zero(follower, scope, subgoal, fact, factor, exceptions=flat)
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


def _for_each_limit(
    follower: Follower, scope: Scope, subgoal: Subgoal, name: Expr, fact: Fact
) -> None:
    n = follower.names[name]
    low, high = box_of(scope, [n], emit=True)[n]
    if low is None or high is None or high - low > SHORT_SUM:
        raise Unsupported(f"exists or unique with the unknown in {_OPAQUE['Sum']}")

    def at(inner: Scope, value: int) -> None:
        follower.where_equal(inner, subgoal, name, number(value), fact.term)

    for_each_value(scope, n, range(int(low.ceil()), int(high.floor()) + 1), fact, at)


STEPS = {"miranda": _miranda, "injective": _injective, "increasing": _increasing}


def follow(follower: Follower, scope: Scope, subgoal: Subgoal, fact: Fact) -> None:
    """Coq's calculus sees neither into a sum, nor into an `if` on the parameters.

    So a sum is written out for each value of its limits, and such an `if` is taken both ways.
    """
    x = scope.fresh_variable()
    parts = [
        part for part in walk([_equation(follower, scope, subgoal, x)]) if x.value in part.variables
    ]
    limits = {
        k for part in parts if part.op in ("Sum", "Product") for a in part.args for k in a.variables
    }
    for name in subgoal.obligation.ranges:
        if name in subgoal.obligation.integers and follower.names[name].variables & limits:
            return _for_each_limit(follower, scope, subgoal, name, fact)
    for choice in _choices(parts[-1], x)[:1] if parts else ():
        again = partial(follow, follower, subgoal=subgoal, fact=fact)
        return scope.cases(Fact(choice.args[0], NONNEGATIVE), [fact], again, again)
    for part in parts:
        if part.op in _OPAQUE:
            raise Unsupported(f"exists or unique with the unknown in {_OPAQUE[part.op]}")
    return STEPS[subgoal.step.NAME](follower, scope, subgoal, fact)
