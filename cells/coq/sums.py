"""The reductions `peel`, `induction` and `period`, as steps for Coq."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from . import laws
from .deduction import adopt, equate, lying_between, settle
from .errors import Stuck
from .logic import with_part
from .ring import carry, rearrange
from .scope import Coq, Scope
from .signs import NONNEGATIVE, NULL, POSITIVE, complement
from .terms import ONE, ZERO, Fact, Term, apply, instance, joining, number, substitute
from .unfolding import chain, pass_signs, replaced, with_argument

if TYPE_CHECKING:
    from .reductions import Follower, Subgoal


def peel(follower: Follower, scope: Scope, subgoal: Subgoal, fact: Fact) -> None:
    step, (enough, child) = subgoal.step, subgoal.children
    total = follower.term(subgoal.obligation.nodes("sum")[step.position])
    if total.op not in ("Sum", "Product"):  # it is short, and has been written out
        return equate(scope, fact.term, follower.follow(scope, child))
    spare = follower.follow(scope, enough)
    goal = peeled = with_part(follower, subgoal, fact.term, total)
    law, place, way = ("FirstTerm", 0, 1) if step.side.value == "low" else ("LastTerm", 1, -1)
    (letter, body, _), end = total.value, total.args[place]

    def put(old: Term, new: Term) -> Term:
        result = replaced(scope, peeled, old, new)
        chain(scope, goal, peeled, result)
        return result

    for taken in range(1, step.count + 1):
        low, high = total.args
        laws.use(scope, "Whole", high - low)
        rearrange(scope, high - low, spare + number(step.count - taken))
        laws.use(scope, law, total.op, letter, body, low, high)
        term, rest = laws.end_term(total, is_first=way > 0)
        # The limit that the prover writes, such as n − 2 and not n − 1 − 1.
        others = with_argument(
            scope, rest, place, end + number(taken) if way > 0 else end - number(taken)
        )
        written = apply(joining(total), term, rest)
        plainer = replaced(scope, written, rest, others)
        chain(scope, total, written, plainer)
        peeled, total = put(total, plainer), others
    pass_signs(scope, follower.follow(scope, child, peeled), goal)
    equate(scope, fact.term, goal)


def induction(follower: Follower, scope: Scope, subgoal: Subgoal, fact: Fact) -> None:
    """Coq's induction goes up. So if the prover's goes down, Coq's is on the goal's negation."""
    name, (base, *values, factor, step) = subgoal.step.n, subgoal.children
    n, goes_up = follower.names[name], subgoal.step.side.value == "low"
    end = follower.end(subgoal.obligation.ranges[name][not goes_up]) or ZERO
    if n.op != "Var":
        raise Stuck
    follower.at(scope, base, name, end, fact.term)

    def next_from(inner: Scope, place: Term) -> None:
        """From the goal at a place, the goal at the next one in the prover's direction."""
        m = inner.fresh_variable()
        here, there = instance(fact, n, m), instance(fact, n, m + ONE if goes_up else m - ONE)
        bounds = list(follower.bounds(m, *step.obligation.ranges[name]))
        for bound in bounds:
            adopt(inner, instance(bound, m, place))
        laws.use(inner, "Whole", place)
        with inner.generalise(m, place, [*bounds, laws.is_whole(m), here], there) as general:
            named = follower.naming(name, m).values(general, values)
            multiple = named.follow(general, factor) * here.term
            gain = named.follow(general, step, there.term - multiple)
            rearrange(general, there.term, gain + multiple, there.term, multiple)

    def step_down(inner: Scope, k: Term) -> None:
        next_from(inner, k + ONE)
        rearrange(inner, (k + ONE - ONE) - k, ZERO)
        carry(inner, fact.term, n, k + ONE - ONE, k)

    def upward(inner: Scope, wanted: Fact, start: Term, stop: Term) -> None:
        k = inner.fresh_variable()
        settle(inner, Fact(stop - start, NONNEGATIVE))
        for each in (start, stop):
            laws.use(inner, "Whole", each)
        here, there = instance(wanted, n, k), instance(wanted, n, k + ONE)
        earlier = lying_between(inner, start, k, stop - ONE, assumed=[laws.is_whole(k), here])
        if goes_up:
            next_from(earlier, k)
        else:
            earlier.by_contradiction(there, partial(step_down, k=k))
        inner.require(instance(wanted, n, start))
        proof = earlier.finished(there)
        inner.add(Coq("Induction", k.value, here, start, stop, proof), instance(wanted, n, stop))

    if goes_up:
        upward(scope, fact, end, n)
    else:
        negation = Fact(fact.term, complement(fact.signs))
        scope.by_contradiction(fact, partial(upward, wanted=negation, start=n, stop=end))


def period(follower: Follower, scope: Scope, subgoal: Subgoal, fact: Fact) -> None:
    """The variable is a whole number of periods from a place in the first one."""
    step, u = subgoal.step, scope.fresh_variable()
    x, low, high = follower.names[step.x], follower.term(step.low), follower.term(step.high)
    length = high - low
    settle(scope, Fact(length, POSITIVE))
    turns = laws.floor(share := (x - low) / length)
    place = x - turns * length
    laws.use(scope, "WholePart", share)
    rearrange(scope, place - low, (share - turns) * length, x)
    rearrange(scope, high - place, (turns + ONE - share) * length, x)
    bounds, first = [Fact(u - low, NONNEGATIVE), Fact(high - u, NONNEGATIVE)], instance(fact, x, u)
    with scope.generalise(u, place, bounds, first) as inner:
        follower.naming(step.x, u).follow(inner, subgoal.children[0], first.term)

    def shift(inner: Scope, start: Term, count: Term, stop: Term) -> None:
        _repeats(inner, first.term, u, length, start, count)
        _same_at(inner, first.term, u, start + count * length, stop)
        values = [substitute(first.term, u, at) for at in (start, start + count * length, stop)]
        chain(inner, *values[::-1])
        pass_signs(inner, substitute(first.term, u, place), fact.term)

    up = partial(shift, start=place, count=turns, stop=x)
    down = partial(shift, start=x, count=-turns, stop=place)
    scope.cases(Fact(turns, NONNEGATIVE), [fact], up, down)


def _same_at(scope: Scope, term: Term, x: Term, first: Term, second: Term) -> None:
    """At two places that are equal by algebra."""
    rearrange(scope, second - first, ZERO)
    laws.congruence(scope, term, x, second, first)


def _repeats(scope: Scope, term: Term, x: Term, length: Term, start: Term, count: Term) -> None:
    """The term is the same at a start, and a whole number of periods after it."""
    k, at = scope.fresh_variable(), partial(substitute, term, x)
    same = Fact(at(start + k * length) - at(start), NULL)
    rearrange(scope, at(start) - at(start), ZERO, at(start))
    for each in (ZERO, count):
        laws.use(scope, "Whole", each)
    earlier = Scope([same], scope)
    here, once = start + k * length, Fact(at(x + length) - term, NULL)
    with earlier.generalise(x, here, [], once) as anywhere:
        equate(anywhere, once.term, ZERO)
    _same_at(earlier, term, x, here + length, start + (k + ONE) * length)
    chain(earlier, at(start + (k + ONE) * length), at(here + length), at(here))
    chain(earlier, at(start + (k + ONE) * length), at(here), at(start))
    proof = earlier.finished(instance(same, k, k + ONE))
    scope.add(Coq("Induction", k.value, same, ZERO, count, proof), instance(same, k, count))
