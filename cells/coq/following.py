"""A certificate's reductions as a tree of subgoals, and the walk along it.

The kernel says which subgoals each reduction leaves, and that is all that it is asked.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from cells.kernel.core.ends import End
from cells.kernel.core.errors import Rejected
from cells.kernel.core.expression import Expr, Infinity, Relation
from cells.kernel.symbolic.obligation import Obligation
from cells.kernel.symbolic.reductions import read_reduction
from cells.kernel.symbolic.systems import System

from .boxes import HIGH, LOW, gap
from .deduction import adopt, settle, sign_of, simplified, take_branches
from .errors import Stuck, Unsupported
from .formulas import Names, Translation
from .ring import carry, carry_facts
from .scope import Scope
from .signs import NONNEGATIVE, NONZERO, OF_RELATION, POSITIVE, of_opposite
from .terms import Fact, Term, substitute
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


@dataclass(frozen=True)
class Follower:
    """Follows one subgoal's proof. `goal` is its goal as a term, perhaps in another form."""

    names: Names
    translation: Translation
    steps: Mapping[str, Step]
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

    def bounds(self, x: Term, *ends: End) -> Iterator[Fact]:
        for side, end in zip((LOW, HIGH), ends, strict=True):
            if not isinstance(end.at, Infinity):
                yield Fact(gap(x, self.term(end.at), side), POSITIVE if end.open else NONNEGATIVE)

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
                    if name not in self.steps:
                        raise Stuck
                    # Calculus and series cannot see through these, though algebra can.
                    plain = take_branches(inner, fact.term) if name in _ANALYTIC else fact.term
                    self.steps[name](self, inner, subgoal, Fact(plain, fact.signs))
                    pass_signs(inner, plain, fact.term)
            except Stuck:
                if name == "span" or not scope.attempt(settle, scope, fact):
                    self.refusals.append(name)
                    raise
        if fact.term.op == "Abs" and fact.signs == POSITIVE:
            sign_of(scope, fact.term.args[0], NONZERO, effort=0)
        if fact.term.op == "Neg":  # the sign of −(a − b) does not make that of a − b evident
            opposite = Fact(fact.term.args[0], of_opposite(fact.signs))
            if not scope.knows(opposite):
                scope.by_contradiction(opposite)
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


# Makes the fact of a subgoal evident, by one kind of reduction.
Step = Callable[[Follower, Scope, Subgoal, Fact], None]
