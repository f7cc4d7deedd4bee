"""A certificate's reductions, as steps for Coq.

The kernel says which subgoals each reduction leaves, and that is all that it is asked. Each
reduction then becomes a few steps of `library/Proofs.v`, around the steps of its subgoals.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from flint import fmpq

from cells.kernel.core import checker
from cells.kernel.core.ends import End
from cells.kernel.core.errors import Rejected
from cells.kernel.core.expression import Expr, Infinity, Relation
from cells.kernel.symbolic.obligation import Obligation
from cells.kernel.symbolic.reductions import read_reduction
from cells.kernel.symbolic.reductions.cells import problem_of
from cells.kernel.symbolic.systems import System

from . import laws, logic, solutions, sums, terms, wholes
from .boxes import HIGH, LOW, gap
from .convexity import by_convexity
from .deduction import (
    adopt,
    equate,
    mean_value,
    no_whole_number_beyond,
    settle,
    sign_of,
    simplified,
    take_branches,
)
from .derivatives import derivative
from .enclosures import approximately, outside
from .errors import Stuck, Unsupported
from .expansions import expand
from .exponentials import by_exponential_polynomial
from .formulas import Names, Translation
from .laws import Operation
from .ring import carry, carry_facts, rearrange
from .scope import Scope
from .signs import NONNEGATIVE, NONPOSITIVE, NONZERO, NULL, OF_RELATION, POSITIVE, complement
from .terms import ONE, ZERO, Fact, Term, instance, number, product, substitute
from .trees import Replay, read_tree
from .unfolding import pass_signs

_LEAVES = ("span", "expand", "cells", "exponential_polynomial")
_ANALYTIC = ("expand", "exponential_polynomial", "monotone", "valley", "concave", "bowl")
# Each takes a search of its own, of up to a second or so.
_MOST_EXPANSIONS = 100


@dataclass(eq=False)
class Subgoal:
    obligation: Obligation
    step: Any = None
    children: Sequence[Subgoal] = ()


def read_subgoals(obligations: Sequence[Obligation], steps: Sequence[Any]) -> list[Subgoal]:
    if (
        sum(words[:1] == ["expand"] for words in steps if isinstance(words, list))
        > _MOST_EXPANSIONS
    ):
        raise Unsupported(f"a proof with more than {_MOST_EXPANSIONS} expansions")
    roots = [Subgoal(obligation) for obligation in obligations]
    waiting = roots[::-1]
    for words in steps:
        if not waiting:
            raise Rejected("the proof goes on after its end")
        subgoal = waiting.pop()
        subgoal.step = read_reduction(subgoal.obligation, words)
        if subgoal.step.NAME not in _LEAVES:
            subgoal.children = [*map(Subgoal, subgoal.step.subgoals(subgoal.obligation))]
            waiting += subgoal.children[::-1]
    if waiting:
        raise Rejected("the proof stops with something left to prove")
    return roots


def _side(step: Any) -> int:
    return LOW if step.side.value == "low" else HIGH


@dataclass(frozen=True)
class Follower:
    """Follows one subgoal's proof. `goal` is its goal as a term, perhaps in another form."""

    names: Names
    translation: Translation
    refusals: list[str]  # the reductions that could not be followed, innermost first
    earlier: tuple[Subgoal, ...] = ()
    # Subgoals for values that hold only in a branch of an `if`, or for the terms of a sum.
    conditional: tuple[Subgoal, ...] = ()

    def term(self, expr: Expr) -> Term:
        return self.translation.term(expr, self.names)

    def fact(self, relation: Relation) -> Fact:
        return Fact(self.term(relation.expr), OF_RELATION[relation.sign])

    def end(self, end: End) -> Term | None:
        return None if isinstance(end.at, Infinity) else simplified(self.term(end.at))

    def naming(self, x: Expr, value: Term) -> Follower:
        return replace(self, names={**self.names, x: value})

    def can_name(self, subgoal: Subgoal) -> bool:
        """Whether each part of its goal has a term here, as the index of a sum may not."""
        goal = subgoal.obligation.goal.expr
        is_known = goal in self.names or not isinstance(goal.value, System)
        return is_known and all(x in self.names for x in subgoal.obligation.variables)

    def follow(self, scope: Scope, subgoal: Subgoal, goal: Term | None = None) -> Term:
        """Make the subgoal evident, and give its term."""
        fact = (
            self.fact(subgoal.obligation.goal)
            if goal is None
            else Fact(goal, POSITIVE if subgoal.obligation.strict else NONNEGATIVE)
        )
        if not scope.attempt(settle, scope, fact, 0):
            name = subgoal.step.NAME
            try:
                with scope.have(fact) as inner:
                    if name not in _STEPS:
                        raise Stuck
                    # Calculus and series cannot see through these, though algebra can.
                    plain = take_branches(inner, fact.term) if name in _ANALYTIC else fact.term
                    _STEPS[name](self, inner, subgoal, Fact(plain, fact.signs))
                    pass_signs(inner, plain, fact.term)
            except Stuck:
                if name == "span" or not scope.attempt(settle, scope, fact):
                    self.refusals.append(name)
                    raise
        if fact.term.op == "Abs" and fact.signs == POSITIVE:
            sign_of(scope, fact.term.args[0], NONZERO, effort=0)
        return fact.term

    def values(self, scope: Scope, subgoals: Sequence[Subgoal]) -> Follower:
        """Subgoals that may or may not be needed, so that none is fatal."""
        follower = self
        for subgoal in filter(self.can_name, subgoals):
            count = len(self.refusals)
            scope.attempt(follower.follow, scope, subgoal)
            del self.refusals[count:]
            follower = replace(follower, earlier=(*follower.earlier, subgoal))
        return follower

    def need(self, scope: Scope, fact: Fact) -> None:
        """A condition for a value at new points, which an earlier subgoal's proof may show."""
        if not scope.attempt(settle, scope, fact):
            for subgoal in self.earlier:
                goal = self.fact(subgoal.obligation.goal).term
                if goal.variables == fact.term.variables:
                    scope.attempt(self.follow, scope, subgoal)
            adopt(scope, fact)

    def values_in_a_case(self, scope: Scope) -> None:
        """Follow those of the `conditional` subgoals that the case at hand falls under."""
        for subgoal in filter(self.can_name, self.conditional):
            obligation = subgoal.obligation
            assumed = [*map(self.fact, obligation.constraints)]
            for x in obligation.variables:
                assumed += self.bounds(self.names[x], *obligation.ranges[x])
            is_known = scope.knows(self.fact(obligation.goal))
            if not is_known and all(scope.attempt(settle, scope, fact, 1) for fact in assumed):
                replace(self, conditional=()).values(scope, [subgoal])

    def establish(self, scope: Scope, fact: Fact) -> None:
        logic.establish(self, scope, fact)

    def at(self, scope: Scope, subgoal: Subgoal, x: Expr, place: Term, goal: Term) -> Term:
        """A subgoal in which a variable has been replaced."""
        there = substitute(goal, self.names[x], place)
        return self.naming(x, place).follow(scope, subgoal, there)

    def where_equal(
        self, scope: Scope, subgoal: Subgoal, name: Expr, place: Term, goal: Term
    ) -> None:
        """The goal, by a subgoal at a place that a variable evidently equals."""
        x = self.names[name]
        if x is place:
            self.follow(scope, subgoal, goal)
            return
        carry_facts(scope, x, place)
        self.at(scope, subgoal, name, place, goal)
        if not scope.is_contradictory():
            carry(scope, goal, x, place, x)

    # One method for each reduction. Each makes `fact` evident.

    def _span(self, scope: Scope, subgoal: Subgoal, fact: Fact) -> None:
        settle(scope, fact)

    def _unchanged(self, scope: Scope, subgoal: Subgoal, fact: Fact) -> None:
        self.follow(scope, subgoal.children[-1], fact.term)

    def _exponential_polynomial(self, scope: Scope, subgoal: Subgoal, fact: Fact) -> None:
        by_exponential_polynomial(scope, fact)

    def _cells(self, scope: Scope, subgoal: Subgoal, fact: Fact) -> None:
        obligation, problem = subgoal.obligation, problem_of(subgoal.obligation)
        spans = [obligation.ranges[x] for x in obligation.variables]
        cell = checker.covering_cell(spans, problem, [list(ends) for ends in subgoal.step.box])
        constraints = [*map(self.fact, obligation.constraints)]
        for constraint in constraints:
            adopt(scope, constraint)
        replay = Replay([self.names[x] for x in obligation.variables], constraints, fact)
        replay.prove(scope, read_tree(problem, cell, subgoal.step.tree))

    def _expand(self, scope: Scope, subgoal: Subgoal, fact: Fact) -> None:
        x, side = self.names[subgoal.step.x], _side(subgoal.step)
        near, far = [*map(self.end, subgoal.obligation.ranges[subgoal.step.x])][::-side]
        length = None if far is None else ONE / far if near is None else far - near
        size = abs((length and approximately(simplified(length))) or fmpq(1))
        exact = length and simplified(length)
        reach = (
            abs(exact.value)
            if exact and exact.op == "Num" and exact.value
            else outside(size, HIGH, 4)
        )
        expand(scope, fact, x, near, side, reach)

    def _cut(self, scope: Scope, subgoal: Subgoal, fact: Fact) -> None:
        x, place = self.names[subgoal.step.x], simplified(self.term(subgoal.step.place))

        def above(inner: Scope) -> None:
            if subgoal.step.x in subgoal.obligation.integers:
                laws.use(inner, "NextWholeNumber", int(place.value), x)
            self.follow(inner, subgoal.children[1], fact.term)

        below = partial(self.follow, subgoal=subgoal.children[0], goal=fact.term)
        scope.cases(Fact(place - x, NONNEGATIVE), [fact], below, above)

    def _tighten(self, scope: Scope, subgoal: Subgoal, fact: Fact) -> None:
        n = self.names[subgoal.step.n]
        for side, end in zip((LOW, HIGH), subgoal.obligation.ranges[subgoal.step.n], strict=True):
            term = self.end(end)
            if term is not None:
                value = side * (term.value if term.op == "Num" else approximately(term) or fmpq(0))
                last = side * int(value.ceil() - 1 if end.open else value.floor())
                no_whole_number_beyond(scope, n, last, side)
        if subgoal.children:
            self._unchanged(scope, subgoal, fact)
        else:
            settle(scope, fact)

    def _isolate(self, scope: Scope, subgoal: Subgoal, fact: Fact) -> None:
        name, place = subgoal.step.x, simplified(self.term(subgoal.step.place))
        x, children = self.names[name], subgoal.children
        (there,) = [k for k, child in enumerate(children) if name not in child.obligation.ranges]
        equal = partial(
            self.where_equal, subgoal=children[there], name=name, place=place, goal=fact.term
        )
        work = [partial(self.follow, subgoal=child, goal=fact.term) for child in children]
        below, above = (work[k] if 0 <= k < len(work) else None for k in (there - 1, there + 1))
        _three_ways(scope, x, place, fact, below, equal, above)

    def _cases(self, scope: Scope, subgoal: Subgoal, fact: Fact) -> None:
        follower = self.values(scope, subgoal.children[:-2])
        ways = (partial(follower.follow, subgoal=c, goal=fact.term) for c in subgoal.children[-2:])
        scope.cases(Fact(self.term(subgoal.step.test), NONNEGATIVE), [fact], *ways)

    def _absurd(self, scope: Scope, subgoal: Subgoal, fact: Fact) -> None:
        constraint = self.fact(subgoal.obligation.constraints[subgoal.step.constraint])
        adopt(scope, constraint)
        if not scope.is_contradictory():
            term = laws.absolute(constraint.term) if constraint.signs == NULL else -constraint.term
            self.follow(scope, subgoal.children[0], term)

    def _multiple(self, scope: Scope, subgoal: Subgoal, fact: Fact) -> None:
        constraint = self.fact(subgoal.obligation.constraints[subgoal.step.constraint])
        adopt(scope, constraint)
        self._all(scope, subgoal.children, last=int(constraint.signs != NULL))
        equate(scope, fact.term, self.term(subgoal.step.factor) * constraint.term)

    def _all(self, scope: Scope, subgoals: Sequence[Subgoal], last: int) -> None:
        """The `last` few are needed, and those before them are for values."""
        follower = self.values(scope, subgoals[: len(subgoals) - last])
        for subgoal in subgoals[len(subgoals) - last :]:
            follower.follow(scope, subgoal)

    def _summand(self, scope: Scope, subgoal: Subgoal, fact: Fact) -> None:
        follower = self.values(scope, subgoal.children[:-2])
        summand = follower.follow(scope, subgoal.children[-2])
        rest = follower.follow(scope, subgoal.children[-1], fact.term - summand)
        rearrange(scope, fact.term, rest + summand, fact.term, summand)

    def _product(self, scope: Scope, subgoal: Subgoal, fact: Fact) -> None:
        powers = subgoal.step.powers
        signs = sum(bool(k % 2 or k < 0 or subgoal.obligation.strict) for _, k in powers)
        self._all(scope, subgoal.children, last=signs)
        equate(scope, fact.term, product(self.term(factor) ** k for factor, k in powers))

    def _kink(self, scope: Scope, subgoal: Subgoal, fact: Fact) -> None:
        def smooth(inner: Scope, child: Subgoal) -> None:
            equate(inner, fact.term, self.follow(inner, child))

        first, second = subgoal.children
        if subgoal.step.way.value == "both":
            test = self.fact(first.obligation.constraints[-1])
            scope.cases(test, [fact], partial(smooth, child=first), partial(smooth, child=second))
        else:
            self.follow(scope, first)
            smooth(scope, second)

    def _rising(self, scope: Scope, subgoal: Subgoal, fact: Fact) -> None:
        step = subgoal.step
        a, b = self.term(step.larger), self.term(step.smaller)
        is_power = isinstance(step.function, int)
        f = Operation(
            ("Pow", step.function) if is_power else _RISING.get(step.function, ("", None))
        )
        if not f[0]:
            raise Stuck
        follower = self.values(scope, subgoal.children[: -1 - is_power])
        if is_power:
            follower.follow(scope, subgoal.children[-2], a)
        follower.follow(scope, subgoal.children[-1], f.of(a) - f.of(b))
        wanted = Fact(a - b, fact.signs)

        def absurd(inner: Scope) -> None:
            if is_power:
                rearrange(inner, b, a - (a - b), a, b)
            for side in (a, b):
                settle(inner, Fact(side, laws.RISES_ON[f[0]]))
            laws.use(inner, "Rises", f, complement(fact.signs), a, b)

        scope.by_contradiction(wanted, absurd)
        equate(scope, fact.term, wanted.term)

    def _abbreviate(self, scope: Scope, subgoal: Subgoal, fact: Fact) -> None:
        step, u = subgoal.step, scope.fresh_variable()
        value = self.term(step.meaning)
        general = [child for child in subgoal.children if step.bounds.x in child.obligation.ranges]
        follower = self.values(scope, subgoal.children[: -len(general)]).naming(step.bounds.x, u)
        premises = list(self.bounds(u, step.bounds.low, step.bounds.high))
        for premise in premises:
            adopt(scope, instance(premise, u, value))
        goal = Fact(follower.term(step.goal), fact.signs)
        with scope.generalise(u, value, premises, goal) as inner:
            follower.values(inner, general[:-1]).follow(inner, general[-1])
        equate(scope, fact.term, substitute(goal.term, u, value))

    def bounds(self, x: Term, *ends: End) -> Iterator[Fact]:
        for side, end in zip((LOW, HIGH), ends, strict=True):
            if not isinstance(end.at, Infinity):
                yield Fact(gap(x, self.term(end.at), side), POSITIVE if end.open else NONNEGATIVE)

    def _between(self, scope: Scope, subgoal: Subgoal, fact: Fact) -> None:
        step, u = subgoal.step, scope.fresh_variable()
        x = self.names[step.bounds.x]
        moved = [child for child in subgoal.children if step.u in child.obligation.ranges]
        follower = self.values(scope, subgoal.children[: -len(moved)])
        ends = step.bounds.low, step.bounds.high
        gaps = list(self.bounds(x, *ends))
        for each in gaps:
            adopt(scope, each)
        low, high = (None if isinstance(end.at, Infinity) else self.term(end.at) for end in ends)
        premises = list(self.bounds(u, *moved[-1].obligation.ranges[step.u]))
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
                named = follower.naming(step.u, u).naming(step.bounds.x, place)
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
        self,
        scope: Scope,
        name: Expr,
        place: Term,
        side: int,
        term: Term,
        show: Callable[[Follower, Scope, Term], object],
    ) -> None:
        """Compare the term with its value at a place on that side, by the derivative between."""
        x, moving = self.names[name], scope.fresh_variable()
        follower = self.naming(name, moving)
        start, stop = (place, x) if side == LOW else (x, place)
        term_moving = substitute(term, x, moving)
        change = mean_value(
            scope, term_moving, moving, start, stop, partial(show, follower), need=follower.need
        )
        there = substitute(term, x, place)
        rearrange(scope, term, there + number(-side) * change, term, there)

    def _monotone(self, scope: Scope, subgoal: Subgoal, fact: Fact) -> None:
        name, side, children = subgoal.step.x, _side(subgoal.step), subgoal.children
        (there,) = [k for k, child in enumerate(children) if name not in child.obligation.ranges]
        end = self.end(subgoal.obligation.ranges[name][side == HIGH]) or ZERO
        follower = replace(
            self, earlier=(*self.earlier, *children[:there], *children[there + 1 : -1])
        )
        follower.at(scope, children[there], name, end, fact.term)

        def show(inside: Follower, inner: Scope, slope: Term) -> None:
            inward = slope if side == LOW else -slope
            inside.values(inner, children[there + 1 : -1]).follow(inner, children[-1], inward)

        follower._rises_from(scope, name, end, side, fact.term, show)

    def _valley(self, scope: Scope, subgoal: Subgoal, fact: Fact) -> None:
        name, children = subgoal.step.x, subgoal.children
        x, place = self.names[name], self.term(subgoal.step.place)
        (there,) = [k for k, child in enumerate(children) if name not in child.obligation.ranges]
        follower = self.values(scope, children[:there])
        for bound in self.bounds(place, *subgoal.obligation.ranges[name]):
            adopt(scope, bound)
        follower = replace(follower, earlier=(*follower.earlier, *children[there + 1 : -1]))
        follower.at(scope, children[there], name, place, fact.term)

        def show(inside: Follower, inner: Scope, slope: Term) -> None:
            offset = inside.names[name] - place
            signed = inside.values(inner, children[there + 1 : -1]).follow(
                inner, children[-1], offset * slope
            )
            rearrange(inner, slope, signed / offset, slope, offset)

        def toward(side: int) -> Callable[[Scope], None]:
            return partial(
                follower._rises_from, name=name, place=place, side=side, term=fact.term, show=show
            )

        scope.cases(Fact(x - place, NONNEGATIVE), [fact], toward(LOW), toward(HIGH))

    def _concave(self, scope: Scope, subgoal: Subgoal, fact: Fact) -> None:
        """Where the slope is not negative, it has not been since the low end; and likewise."""
        name, children = subgoal.step.x, subgoal.children
        x = self.names[name]
        first, second = [
            k for k, child in enumerate(children) if name not in child.obligation.ranges
        ]
        low, high = (self.end(end) or ZERO for end in subgoal.obligation.ranges[name])
        follower = replace(
            self, earlier=(*self.earlier, *children[:first], *children[second + 1 : -1])
        )
        for k, end in ((first, low), (second, high)):
            follower.at(scope, children[k], name, end, fact.term)

        def curved(inside: Follower, inner: Scope, curvature: Term) -> None:
            inside.values(inner, children[second + 1 : -1]).follow(inner, children[-1], -curvature)

        def toward(inner: Scope, side: int) -> None:
            def show(inside: Follower, between: Scope, slope: Term) -> None:
                inside._rises_from(between, name, x, -side, slope, curved)

            follower._rises_from(inner, name, low if side == LOW else high, side, fact.term, show)

        def interior(inner: Scope) -> None:
            test = Fact(derivative(fact.term, x), NONNEGATIVE)
            inner.cases(test, [fact], partial(toward, side=LOW), partial(toward, side=HIGH))

        def at(end: Term) -> Callable[[Scope], None]:
            return lambda inner: carry(inner, fact.term, x, end, x)

        above_low = partial(
            _three_ways, x=x, place=high, fact=fact, below=interior, equal=at(high), above=None
        )
        _three_ways(scope, x, low, fact, None, at(low), above_low)

    def _bowl(self, scope: Scope, subgoal: Subgoal, fact: Fact) -> None:
        places = map(simplified, map(self.term, subgoal.step.point))
        point = dict(zip(subgoal.obligation.variables, places, strict=True))
        centre = {self.names[x]: place for x, place in point.items()}
        there = replace(self, names={**self.names, **point})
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
_NAMES = "cut tighten isolate cases absurd multiple summand product kink rising abbreviate between"
_STEPS: dict[str, Callable[[Follower, Scope, Subgoal, Fact], None]] = {
    "forget": Follower._unchanged,
    "recall": Follower._unchanged,
    "branch": logic.branch,
    "floor": wholes.floor,
    "residue": wholes.residue,
    "period": wholes.period,
    "peel": sums.peel,
    "induction": sums.induction,
    **dict.fromkeys(solutions.STEPS, solutions.follow),
    **{
        name: getattr(Follower, f"_{name}")
        for name in (*_LEAVES, *_NAMES.split(), "monotone", "valley", "concave", "bowl")
    },
}
