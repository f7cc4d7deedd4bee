"""Each reduction as a few steps of `library/Proofs.v`, around the steps of its subgoals."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from flint import fmpq

from cells.kernel.core import checker
from cells.kernel.core.expression import Expr, Infinity
from cells.kernel.symbolic.reductions.cells import problem_of

from . import laws, logic, solutions, sums, terms, wholes
from .boxes import HIGH, LOW
from .convexity import by_convexity
from .deduction import (
    adopt,
    equate,
    mean_value,
    no_whole_number_beyond,
    settle,
    simplified,
)
from .derivatives import derivative
from .enclosures import approximately, outside
from .errors import Stuck
from .expansions import expand
from .exponentials import by_exponential_polynomial
from .following import Follower, Step, Subgoal
from .laws import Operation
from .ring import carry, rearrange
from .scope import Scope
from .signs import NONNEGATIVE, NONPOSITIVE, NULL, POSITIVE, complement
from .terms import ONE, ZERO, Fact, Term, instance, number, product, substitute
from .trees import Replay, read_tree


def _side(step: Any) -> int:
    return LOW if step.side.value == "low" else HIGH


# One function for each reduction. Each makes `fact` evident.


def _span(follower: Follower, scope: Scope, subgoal: Subgoal, fact: Fact) -> None:
    settle(scope, fact)


def _unchanged(follower: Follower, scope: Scope, subgoal: Subgoal, fact: Fact) -> None:
    follower.follow(scope, subgoal.children[-1], fact.term)


def _exponential_polynomial(follower: Follower, scope: Scope, subgoal: Subgoal, fact: Fact) -> None:
    by_exponential_polynomial(scope, fact)


def _cells(follower: Follower, scope: Scope, subgoal: Subgoal, fact: Fact) -> None:
    obligation, problem = subgoal.obligation, problem_of(subgoal.obligation)
    spans = [obligation.ranges[x] for x in obligation.variables]
    cell = checker.covering_cell(spans, problem, [list(ends) for ends in subgoal.step.box])
    constraints = [*map(follower.fact, obligation.constraints)]
    for constraint in constraints:
        adopt(scope, constraint)
    replay = Replay([follower.names[x] for x in obligation.variables], constraints, fact)
    replay.prove(scope, read_tree(problem, cell, subgoal.step.tree))


def _expand(follower: Follower, scope: Scope, subgoal: Subgoal, fact: Fact) -> None:
    x, side = follower.names[subgoal.step.x], _side(subgoal.step)
    near, far = [*map(follower.end, subgoal.obligation.ranges[subgoal.step.x])][::-side]
    length = None if far is None else ONE / far if near is None else far - near
    size = abs((length and approximately(simplified(length))) or fmpq(1))
    exact = length and simplified(length)
    reach = (
        abs(exact.value) if exact and exact.op == "Num" and exact.value else outside(size, HIGH, 4)
    )
    expand(scope, fact, x, near, side, reach)


def _cut(follower: Follower, scope: Scope, subgoal: Subgoal, fact: Fact) -> None:
    x, place = follower.names[subgoal.step.x], simplified(follower.term(subgoal.step.place))

    def above(inner: Scope) -> None:
        if subgoal.step.x in subgoal.obligation.integers:
            laws.use(inner, "NextWholeNumber", int(place.value), x)
        follower.follow(inner, subgoal.children[1], fact.term)

    below = partial(follower.follow, subgoal=subgoal.children[0], goal=fact.term)
    scope.cases(Fact(place - x, NONNEGATIVE), [fact], below, above)


def _tighten(follower: Follower, scope: Scope, subgoal: Subgoal, fact: Fact) -> None:
    n = follower.names[subgoal.step.n]
    for side, end in zip((LOW, HIGH), subgoal.obligation.ranges[subgoal.step.n], strict=True):
        term = follower.end(end)
        if term is not None:
            value = side * (term.value if term.op == "Num" else approximately(term) or fmpq(0))
            last = side * int(value.ceil() - 1 if end.open else value.floor())
            no_whole_number_beyond(scope, n, last, side)
    if subgoal.children:
        _unchanged(follower, scope, subgoal, fact)
    else:
        settle(scope, fact)


def _isolate(follower: Follower, scope: Scope, subgoal: Subgoal, fact: Fact) -> None:
    name, place = subgoal.step.x, simplified(follower.term(subgoal.step.place))
    x, children = follower.names[name], subgoal.children
    (there,) = [k for k, child in enumerate(children) if name not in child.obligation.ranges]
    equal = partial(
        follower.where_equal, subgoal=children[there], name=name, place=place, goal=fact.term
    )
    work = [partial(follower.follow, subgoal=child, goal=fact.term) for child in children]
    below, above = (work[k] if 0 <= k < len(work) else None for k in (there - 1, there + 1))
    _three_ways(scope, x, place, fact, below, equal, above)


def _cases(follower: Follower, scope: Scope, subgoal: Subgoal, fact: Fact) -> None:
    later = follower.values(scope, subgoal.children[:-2])
    ways = (partial(later.follow, subgoal=c, goal=fact.term) for c in subgoal.children[-2:])
    scope.cases(Fact(follower.term(subgoal.step.test), NONNEGATIVE), [fact], *ways)


def _absurd(follower: Follower, scope: Scope, subgoal: Subgoal, fact: Fact) -> None:
    constraint = follower.fact(subgoal.obligation.constraints[subgoal.step.constraint])
    adopt(scope, constraint)
    if not scope.is_contradictory():
        term = laws.absolute(constraint.term) if constraint.signs == NULL else -constraint.term
        follower.follow(scope, subgoal.children[0], term)


def _multiple(follower: Follower, scope: Scope, subgoal: Subgoal, fact: Fact) -> None:
    constraint = follower.fact(subgoal.obligation.constraints[subgoal.step.constraint])
    adopt(scope, constraint)
    _all(follower, scope, subgoal.children, last=int(constraint.signs != NULL))
    equate(scope, fact.term, follower.term(subgoal.step.factor) * constraint.term)


def _all(follower: Follower, scope: Scope, subgoals: Sequence[Subgoal], last: int) -> None:
    """The `last` few are needed, and those before them are for values."""
    later = follower.values(scope, subgoals[: len(subgoals) - last])
    for subgoal in subgoals[len(subgoals) - last :]:
        later.follow(scope, subgoal)


def _summand(follower: Follower, scope: Scope, subgoal: Subgoal, fact: Fact) -> None:
    later = follower.values(scope, subgoal.children[:-2])
    summand = later.follow(scope, subgoal.children[-2])
    rest = later.follow(scope, subgoal.children[-1], fact.term - summand)
    rearrange(scope, fact.term, rest + summand, fact.term, summand)


def _product(follower: Follower, scope: Scope, subgoal: Subgoal, fact: Fact) -> None:
    powers = subgoal.step.powers
    signs = sum(bool(k % 2 or k < 0 or subgoal.obligation.strict) for _, k in powers)
    _all(follower, scope, subgoal.children, last=signs)
    equate(scope, fact.term, product(follower.term(factor) ** k for factor, k in powers))


def _kink(follower: Follower, scope: Scope, subgoal: Subgoal, fact: Fact) -> None:
    def smooth(inner: Scope, child: Subgoal) -> None:
        equate(inner, fact.term, follower.follow(inner, child))

    first, second = subgoal.children
    if subgoal.step.way.value == "both":
        test = follower.fact(first.obligation.constraints[-1])
        scope.cases(test, [fact], partial(smooth, child=first), partial(smooth, child=second))
    else:
        follower.follow(scope, first)
        smooth(scope, second)


def _rising(follower: Follower, scope: Scope, subgoal: Subgoal, fact: Fact) -> None:
    step = subgoal.step
    a, b = follower.term(step.larger), follower.term(step.smaller)
    is_power = isinstance(step.function, int)
    f = Operation(("Pow", step.function) if is_power else _RISING.get(step.function, ("", None)))
    if not f[0]:
        raise Stuck
    later = follower.values(scope, subgoal.children[: -1 - is_power])
    if is_power:
        later.follow(scope, subgoal.children[-2], a)
    later.follow(scope, subgoal.children[-1], f.of(a) - f.of(b))
    wanted = Fact(a - b, fact.signs)

    def absurd(inner: Scope) -> None:
        if is_power:
            rearrange(inner, b, a - (a - b), a, b)
        for side in (a, b):
            settle(inner, Fact(side, laws.RISES_ON[f[0]]))
        laws.use(inner, "Rises", f, complement(fact.signs), a, b)

    scope.by_contradiction(wanted, absurd)
    equate(scope, fact.term, wanted.term)


def _abbreviate(follower: Follower, scope: Scope, subgoal: Subgoal, fact: Fact) -> None:
    step, u = subgoal.step, scope.fresh_variable()
    value = follower.term(step.meaning)
    general = [child for child in subgoal.children if step.bounds.x in child.obligation.ranges]
    later = follower.values(scope, subgoal.children[: -len(general)]).naming(step.bounds.x, u)
    premises = list(follower.bounds(u, step.bounds.low, step.bounds.high))
    for premise in premises:
        adopt(scope, instance(premise, u, value))
    goal = Fact(later.term(step.goal), fact.signs)
    with scope.generalise(u, value, premises, goal) as inner:
        later.values(inner, general[:-1]).follow(inner, general[-1])
    equate(scope, fact.term, substitute(goal.term, u, value))


def _between(follower: Follower, scope: Scope, subgoal: Subgoal, fact: Fact) -> None:
    step, u = subgoal.step, scope.fresh_variable()
    x = follower.names[step.bounds.x]
    moved = [child for child in subgoal.children if step.u in child.obligation.ranges]
    later = follower.values(scope, subgoal.children[: -len(moved)])
    ends = step.bounds.low, step.bounds.high
    gaps = list(follower.bounds(x, *ends))
    for each in gaps:
        adopt(scope, each)
    low, high = (None if isinstance(end.at, Infinity) else follower.term(end.at) for end in ends)
    premises = list(follower.bounds(u, *moved[-1].obligation.ranges[step.u]))
    width = high - low if low and high else ONE
    place = low + width * u if low else (high or ZERO) - u

    def at_share(inner: Scope, share: Term) -> None:
        back = substitute(place, u, share)
        if len(premises) > 1 and share is not ZERO:
            rearrange(inner, ONE - share, gaps[1].term / width, x, low or x, high or x)
        rearrange(inner, x - back, ZERO if share is not ZERO else gaps[0].term, x)
        facts = [Fact(*known) for known in inner.facts.items() if x.value in known[0].variables]
        facts = [
            f
            for f in facts
            if f.term is not x - back and inner.attempt(carry, inner, f.term, x, x, back)
        ]
        goal = instance(fact, x, place)
        assumed = premises + [instance(each, x, place) for each in facts]
        with inner.generalise(u, share, assumed, goal) as general:
            named = later.naming(step.u, u).naming(step.bounds.x, place)
            named.values(general, moved[:-1]).follow(general, moved[-1], goal.term)
        carry(inner, fact.term, x, back, x)

    def degenerate(inner: Scope) -> None:
        rearrange(inner, gaps[0].term, width - gaps[1].term, x, low or x, high or x)
        at_share(inner, ZERO)

    if len(gaps) > 1:
        rearrange(scope, width, gaps[0].term + gaps[1].term, x, low or x, high or x)
    scope.cases(
        Fact(width, POSITIVE), [fact], partial(at_share, share=gaps[0].term / width), degenerate
    )


def _rises_from(
    follower: Follower,
    scope: Scope,
    name: Expr,
    place: Term,
    side: int,
    term: Term,
    show: Callable[[Follower, Scope, Term], object],
) -> None:
    """Compare the term with its value at a place on that side, by the derivative between."""
    x, moving = follower.names[name], scope.fresh_variable()
    later = follower.naming(name, moving)
    start, stop = (place, x) if side == LOW else (x, place)
    term_moving = substitute(term, x, moving)
    change = mean_value(
        scope, term_moving, moving, start, stop, partial(show, later), need=later.need
    )
    there = substitute(term, x, place)
    rearrange(scope, term, there + number(-side) * change, term, there)


def _monotone(follower: Follower, scope: Scope, subgoal: Subgoal, fact: Fact) -> None:
    name, side, children = subgoal.step.x, _side(subgoal.step), subgoal.children
    (there,) = [k for k, child in enumerate(children) if name not in child.obligation.ranges]
    end = follower.end(subgoal.obligation.ranges[name][side == HIGH]) or ZERO
    later = replace(
        follower, earlier=(*follower.earlier, *children[:there], *children[there + 1 : -1])
    )
    later.at(scope, children[there], name, end, fact.term)

    def show(inside: Follower, inner: Scope, slope: Term) -> None:
        inward = slope if side == LOW else -slope
        inside.values(inner, children[there + 1 : -1]).follow(inner, children[-1], inward)

    _rises_from(later, scope, name, end, side, fact.term, show)


def _valley(follower: Follower, scope: Scope, subgoal: Subgoal, fact: Fact) -> None:
    name, children = subgoal.step.x, subgoal.children
    x, place = follower.names[name], follower.term(subgoal.step.place)
    (there,) = [k for k, child in enumerate(children) if name not in child.obligation.ranges]
    later = follower.values(scope, children[:there])
    for bound in follower.bounds(place, *subgoal.obligation.ranges[name]):
        adopt(scope, bound)
    later = replace(later, earlier=(*later.earlier, *children[there + 1 : -1]))
    later.at(scope, children[there], name, place, fact.term)

    def show(inside: Follower, inner: Scope, slope: Term) -> None:
        offset = inside.names[name] - place
        signed = inside.values(inner, children[there + 1 : -1]).follow(
            inner, children[-1], offset * slope
        )
        rearrange(inner, slope, signed / offset, slope, offset)

    def toward(side: int) -> Callable[[Scope], None]:
        return partial(
            _rises_from, later, name=name, place=place, side=side, term=fact.term, show=show
        )

    scope.cases(Fact(x - place, NONNEGATIVE), [fact], toward(LOW), toward(HIGH))


def _concave(follower: Follower, scope: Scope, subgoal: Subgoal, fact: Fact) -> None:
    """Where the slope is not negative, it has not been since the low end; and likewise."""
    name, children = subgoal.step.x, subgoal.children
    x = follower.names[name]
    first, second = [k for k, child in enumerate(children) if name not in child.obligation.ranges]
    low, high = (follower.end(end) or ZERO for end in subgoal.obligation.ranges[name])
    later = replace(
        follower, earlier=(*follower.earlier, *children[:first], *children[second + 1 : -1])
    )
    for k, end in ((first, low), (second, high)):
        later.at(scope, children[k], name, end, fact.term)

    def curved(inside: Follower, inner: Scope, curvature: Term) -> None:
        inside.values(inner, children[second + 1 : -1]).follow(inner, children[-1], -curvature)

    def toward(inner: Scope, side: int) -> None:
        def show(inside: Follower, between: Scope, slope: Term) -> None:
            _rises_from(inside, between, name, x, -side, slope, curved)

        _rises_from(later, inner, name, low if side == LOW else high, side, fact.term, show)

    def interior(inner: Scope) -> None:
        test = Fact(derivative(fact.term, x), NONNEGATIVE)
        inner.cases(test, [fact], partial(toward, side=LOW), partial(toward, side=HIGH))

    def at(end: Term) -> Callable[[Scope], None]:
        return lambda inner: carry(inner, fact.term, x, end, x)

    above_low = partial(
        _three_ways, x=x, place=high, fact=fact, below=interior, equal=at(high), above=None
    )
    _three_ways(scope, x, low, fact, None, at(low), above_low)


def _bowl(follower: Follower, scope: Scope, subgoal: Subgoal, fact: Fact) -> None:
    places = map(simplified, map(follower.term, subgoal.step.point))
    point = dict(zip(subgoal.obligation.variables, places, strict=True))
    centre = {follower.names[x]: place for x, place in point.items()}
    there = replace(follower, names={**follower.names, **point})
    there.follow(scope, subgoal.children[0], terms.replace(fact.term, centre))
    by_convexity(scope, fact.term, centre)


Work = Callable[[Scope], object]


def _three_ways(
    scope: Scope,
    x: Term,
    place: Term,
    fact: Fact,
    below: Work | None,
    equal: Work,
    above: Work | None,
) -> None:
    """A side without work is one that the range has no room for."""
    for work, signs in ((below, NONNEGATIVE), (above, NONPOSITIVE)):
        if work is None:
            settle(scope, Fact(x - place, signs))

    def apart(inner: Scope) -> None:
        inner.cases(Fact(x - place, NONNEGATIVE), [fact], above or id, below or id)

    scope.cases(Fact(x - place, NULL), [fact], equal, apart)


_RISING = {"log": ("Ln", None), "exp": ("Exp", None), "atan": ("Atan", None), "sqrt": ("Root", 2)}
STEPS: Mapping[str, Step] = {
    "span": _span,
    "expand": _expand,
    "cells": _cells,
    "exponential_polynomial": _exponential_polynomial,
    "cut": _cut,
    "tighten": _tighten,
    "isolate": _isolate,
    "cases": _cases,
    "absurd": _absurd,
    "multiple": _multiple,
    "summand": _summand,
    "product": _product,
    "kink": _kink,
    "rising": _rising,
    "abbreviate": _abbreviate,
    "between": _between,
    "monotone": _monotone,
    "valley": _valley,
    "concave": _concave,
    "bowl": _bowl,
    "forget": _unchanged,
    "recall": _unchanged,
    "branch": logic.branch,
    "peel": sums.peel,
    "induction": sums.induction,
    "floor": wholes.floor,
    "residue": wholes.residue,
    "period": wholes.period,
    **dict.fromkeys(solutions.STEPS, solutions.follow),
}
