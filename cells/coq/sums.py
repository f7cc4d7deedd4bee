"""The reductions `peel` and `induction`, as steps for Coq."""

from functools import partial

from . import laws
from .deduction import adopt, equate, lying_between, settle
from .errors import Stuck
from .following import Follower, Subgoal
from .logic import with_part
from .ring import carry, rearrange
from .scope import Coq, Scope
from .signs import NONNEGATIVE, complement
from .terms import ONE, ZERO, Fact, Term, apply, instance, joining, number
from .unfolding import chain, pass_signs, replaced, with_argument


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
