"""Conditions and cases, as steps for Coq. As in the prover, `and`, `or` and `not` are an `if`."""

from functools import partial
from itertools import count, takewhile

from cells.kernel.core import expression

from .boxes import HIGH, LOW, extend_bound, gap
from .deduction import (
    EFFORT,
    adopt,
    as_a_bound,
    equate,
    exact_bound,
    settle,
)
from .following import Follower, Subgoal
from .ring import Ring, rearrange
from .scope import Coq, Scope
from .signs import NEGATIVE, NONNEGATIVE, NONZERO, NULL, POSITIVE, Signs, complement, of_opposite
from .terms import ZERO, Fact, Term, walk
from .unfolding import branch_taken, pass_signs, replaced


def _plainest(fact: Fact) -> Fact:
    """Without the minus sign or the absolute value by which a condition became an inequality."""
    term, signs = fact
    if term.op == "Neg":
        return _plainest(Fact(term.args[0], of_opposite(signs)))
    if term.op == "Abs" and signs & NONNEGATIVE in (NULL, POSITIVE):
        return Fact(term.args[0], NULL if NULL in signs else NONZERO)
    return fact


def _spell_out(scope: Scope, fact: Fact) -> None:
    """What a known fact says plainly: an equation for −|f| ≥ 0, and both sides of an `and`."""
    if (plain := _plainest(fact)) != fact:
        scope.by_contradiction(plain)
    if (bound := as_a_bound(scope, plain.term)) is not plain.term:
        ring = Ring(scope)
        ratio = ring.normal(bound).times(ring.normal(plain.term).power(-1))
        rearrange(scope, bound, ring.term(ratio.top) * plain.term)
    if conjunction := _as_conjunction(scope, plain):
        for each in conjunction:
            scope.by_contradiction(each)
            _spell_out(scope, each)


def _as_conjunction(scope: Scope, fact: Fact) -> tuple[Fact, Fact] | None:
    """If one branch of an `if` is a number with another sign, the other branch must be taken."""
    term, signs = fact
    for place, side in ((1, NONNEGATIVE), (2, NEGATIVE)) if term.op == "If" else ():
        other = term.args[3 - place]
        if other.op == "Num" and not scope.signs(other) & signs:
            return Fact(term.args[0], side), Fact(term.args[place], signs)
    return None


def establish(follower: Follower, scope: Scope, fact: Fact) -> None:
    """Make the fact of a condition evident, by taking its `if`s and its "for all" apart."""
    if scope.knows(fact):
        return
    term, signs = fact = _plainest(fact)
    if conjunction := _as_conjunction(scope, fact):
        for each in conjunction:
            establish(follower, scope, each)
    elif term.op == "If":

        def case(inner: Scope, side: Signs, branch: Term) -> None:
            _spell_out(inner, Fact(term.args[0], side))
            _bound_an_index(follower, inner)
            if not (
                inner.is_contradictory() or inner.attempt(settle, inner, Fact(branch, signs), 0)
            ):
                follower.values_in_a_case(inner)
                establish(follower, inner, Fact(branch, signs))

        ways = zip((NONNEGATIVE, NEGATIVE), term.args[1:], strict=True)
        test = Fact(term.args[0], NONNEGATIVE)
        scope.cases(test, [fact], *(partial(case, side=s, branch=b) for s, b in ways))
    elif term.op == "Somewhere" and NEGATIVE in signs:
        (letter, body, found), inner, k = term.value, Scope(outer=scope), scope.fresh_variable()
        wanted = Fact(term.value.at(k), complement(found))
        establish(follower.naming(_next_index(follower), k), inner, wanted)
        step = Coq("Nowhere", found, letter, body, k.value, inner.finished(wanted))
        scope.add(step, Fact(term, NEGATIVE))
    elif not (signs == NULL and _by_an_equation(scope, term)):
        adopt(scope, fact)


def _by_an_equation(scope: Scope, term: Term) -> bool:
    """Whether the term is 0, once one side of a known equation takes the place of the other."""

    def vanishes(old: Term, new: Term) -> None:
        plainer = replaced(scope, term, old, new)
        equate(scope, plainer, ZERO)
        pass_signs(scope, plainer, term)

    parts = set(walk([term]))
    zeros = [zero for zero, signs in scope.facts.items() if signs == NULL]
    pairs = [(zero, ZERO) for zero in zeros]
    pairs += [(a, b) for zero in zeros if zero.op == "Sub" for a, b in (zero.args, zero.args[::-1])]
    return any(
        old in parts and old.variables and scope.attempt(vanishes, old, new) for old, new in pairs
    )


def _indices(follower: Follower) -> list[Term]:
    """The prover calls the indices of sums _k0, _k1 and so on, from the outside in."""
    names = (expression.variable(f"_k{k}") for k in count())
    return [follower.names[name] for name in takewhile(follower.names.__contains__, names)]


def _next_index(follower: Follower) -> expression.Expr:
    return expression.variable(f"_k{len(_indices(follower))}")


def _bound_an_index(follower: Follower, scope: Scope) -> None:
    """By constants, from the limits of its sum."""
    for k in _indices(follower)[-1:]:
        for known in [term for term in scope.facts if term.op == "Sub" and k in term.args]:
            (limit,) = set(known.args) - {k}
            for side in (LOW, HIGH) if limit.variables else ():
                is_a_bound = scope.knows(Fact(gap(k, limit, side), NONNEGATIVE))
                if is_a_bound and (wider := exact_bound(scope, limit, side, EFFORT)):
                    extend_bound(scope, k, side, limit, wider)


def with_part(follower: Follower, subgoal: Subgoal, goal: Term, part: Term) -> Term:
    """The goal, or the prover's own form of it if only that has the part."""
    if part in walk([goal]):
        return goal
    theirs = follower.term(subgoal.obligation.goal.expr) if follower.can_name(subgoal) else goal
    return theirs if part in walk([theirs]) else goal


def branch(follower: Follower, scope: Scope, subgoal: Subgoal, fact: Fact) -> None:
    node = subgoal.obligation.nodes("if")[subgoal.step.position]
    choice, test = follower.term(node), follower.term(node.args[0])
    test = test if test.op == "Num" else choice.args[0]
    goal = with_part(follower, subgoal, fact.term, choice)
    constraints = [*map(follower.fact, subgoal.obligation.constraints)]
    constraints = [each for each in constraints if choice in walk([each.term])]
    for constraint in constraints:
        establish(follower, scope, constraint)

    def case(inner: Scope, side: Signs, child: Subgoal) -> None:
        _spell_out(inner, Fact(test, side))
        taken = branch_taken(inner, choice) if test.op != "Num" else None
        if taken is None:
            equate(inner, goal, follower.follow(inner, child))
            return
        for term, signs in constraints:
            plainer = replaced(inner, term, choice, taken)
            pass_signs(inner, term, plainer)
            _spell_out(inner, Fact(plainer, signs))
        if not inner.is_contradictory():
            follower.values_in_a_case(inner)
            plainer = follower.follow(inner, child, replaced(inner, goal, choice, taken))
            pass_signs(inner, plainer, goal)

    ways = zip((NONNEGATIVE, NEGATIVE), subgoal.children, strict=True)
    cases = (partial(case, side=side, child=child) for side, child in ways)
    scope.cases(Fact(test, NONNEGATIVE), [Fact(goal, fact.signs)], *cases)
    equate(scope, fact.term, goal)
