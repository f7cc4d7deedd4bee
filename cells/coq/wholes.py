"""The reductions that rest on a whole part, as steps for Coq: `floor`, `residue` and `period`."""

from collections.abc import Callable
from functools import partial

from . import laws, terms
from .boxes import HIGH, LOW
from .deduction import bound_a_floor, equate, no_whole_number_beyond, settle
from .errors import Stuck
from .following import Follower, Subgoal
from .logic import establish, with_part
from .ring import carry, carry_facts, rearrange
from .scope import Coq, Scope
from .signs import NONNEGATIVE, NONPOSITIVE, NULL, POSITIVE
from .terms import ONE, ZERO, Fact, Term, instance, number, substitute
from .unfolding import chain, pass_signs


def for_each_value(
    scope: Scope, n: Term, values: range, fact: Fact, work: Callable[[Scope, int], object]
) -> None:
    """Show the fact once for each value that a whole number has room for."""
    no_whole_number_beyond(scope, n, values[0], LOW)
    no_whole_number_beyond(scope, n, values[-1], HIGH)

    def among(inner: Scope, values: range) -> None:
        if len(values) == 1:
            work(inner, values[0])
            return
        lower, upper = values[: len(values) // 2], values[len(values) // 2 :]

        def above(innermost: Scope) -> None:
            laws.use(innermost, "NextWholeNumber", lower[-1], n)
            among(innermost, upper)

        below = partial(among, values=lower)
        inner.cases(Fact(n - number(lower[-1]), NONPOSITIVE), [fact], below, above)

    among(scope, values)


def floor(follower: Follower, scope: Scope, subgoal: Subgoal, fact: Fact) -> None:
    """Prove the subgoal for any whole number with the floor's properties, and so for the floor."""
    (child,), m = subgoal.children, scope.fresh_variable()
    part = follower.term(subgoal.obligation.nodes("floor")[subgoal.step.position])
    if part.op != "Floor":
        raise Stuck
    goal, named = with_part(follower, subgoal, fact.term, part), follower.naming(subgoal.step.m, m)
    laws.use(scope, "WholePart", part.args[0])
    premises = [laws.is_whole(m), *map(named.fact, child.obligation.constraints)]
    for premise in premises:
        establish(follower, scope, instance(premise, m, part))
    general = Fact(terms.replace(goal, {part: m}), fact.signs)
    with scope.generalise(m, part, premises, general) as inner:
        for side, end in zip((LOW, HIGH), child.obligation.ranges[subgoal.step.m], strict=True):
            if (last := named.end(end)) is not None:
                bound_a_floor(inner, m, part.args[0], int(last.value), side)
        named.follow(inner, child, general.term)
    equate(scope, fact.term, goal)


def residue(follower: Follower, scope: Scope, subgoal: Subgoal, fact: Fact) -> None:
    name, q = subgoal.step.n, number(subgoal.step.modulus)
    n, m = follower.names[name], scope.fresh_variable()
    named, quotient = follower.naming(name, m), laws.floor(n / q)
    rest = n - q * quotient
    laws.use(scope, "WholePart", n / q)
    laws.use(scope, "Whole", rest)
    rearrange(scope, rest - number(-1), q * (n / q - quotient) + ONE)
    rearrange(scope, q - rest, q * (quotient + ONE - n / q))

    def case(inner: Scope, r: int) -> None:
        child, place = subgoal.children[r], q * quotient + number(r)
        rearrange(inner, n - place, rest - number(r))
        carry_facts(inner, n, place)
        premises = [laws.is_whole(m), *named.bounds(m, *child.obligation.ranges[name])]
        premises += map(named.fact, child.obligation.constraints)
        for premise in premises:
            establish(follower, inner, instance(premise, m, quotient))
        goal = instance(fact, n, q * m + number(r))
        with inner.generalise(m, quotient, premises, goal) as general:
            named.follow(general, child, goal.term)
        carry(inner, fact.term, n, place, n)

    for_each_value(scope, rest, range(subgoal.step.modulus), fact, case)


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
