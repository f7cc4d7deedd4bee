"""Putting equals in the place of parts: the branch that an `if` takes, or the terms of a sum."""

from . import laws, terms
from .boxes import LOW, recorded_bound
from .ring import Ring, rearrange
from .scope import Scope
from .signs import NEGATIVE, NONNEGATIVE, NULL, POSITIVE
from .terms import ONE, ZERO, Fact, Term, is_short_sum, node, number, substitute, walk, written_out


def replaced(scope: Scope, term: Term, old: Term, new: Term) -> Term:
    """With `new` for the evidently equal `old`. The result evidently equals the term."""
    if old is new:
        return term
    hole = scope.fresh_variable()
    pattern = terms.replace(term, {old: hole})
    if pattern is not term:
        laws.congruence(scope, pattern, hole, old, new)
    return substitute(pattern, hole, new)


def pass_signs(scope: Scope, source: Term, target: Term) -> None:
    """Between terms that are evidently equal."""
    if scope.signs(target) not in scope.signs(source):
        is_on_record = source - target in scope.facts
        same = source - (source - target) if is_on_record else (target - source) + source
        rearrange(scope, target, same, source, target)


def chain(scope: Scope, first: Term, second: Term, third: Term) -> None:
    """The first equals the third, since each equals the second."""
    if first is not second and second is not third:
        rearrange(scope, first - third, (first - second) + (second - third), first, second, third)


def branch_taken(scope: Scope, choice: Term) -> Term | None:
    """If the test's sign is evident. The branch then evidently equals the `if`."""
    test, first, second = choice.args
    for signs, law, branch in ((NONNEGATIVE, "IfIsFirst", first), (NEGATIVE, "IfIsSecond", second)):
        if scope.knows(Fact(test, signs)):
            laws.use(scope, law, *choice.args)
            return branch
    return None


def with_argument(scope: Scope, term: Term, place: int, argument: Term) -> Term:
    """With one argument rearranged, such as a sum's limit. The result evidently equals the term."""
    hole, args = scope.fresh_variable(), list(term.args)
    old, args[place] = args[place], hole
    pattern = node(term.op, *args, value=term.value)
    if old is not argument:
        rearrange(scope, old - argument, ZERO)
        laws.congruence(scope, pattern, hole, old, argument)
    return substitute(pattern, hole, argument)


def is_floor(scope: Scope, floor: Term, value: Term) -> None:
    """Show that a floor equals a whole number, from which its argument differs by a rational."""
    (x,), gap = floor.args, floor - value
    ring = Ring(scope)
    rest = ring.term(ring.normal(x - value).top)
    laws.use(scope, "WholePart", x)
    for distance, positive in ((gap, (floor + ONE - x) + rest), (-gap, (x - floor) + (ONE - rest))):
        laws.use(scope, "Whole", distance)
        rearrange(scope, distance - number(-1), positive)
        laws.use(scope, "NextWholeNumber", -1, distance)
    scope.by_contradiction(Fact(gap, NULL))


def _unfolded_once(scope: Scope, term: Term, sums: bool) -> Term:
    for part in reversed(walk([term])):
        if part.op == "If" and (branch := branch_taken(scope, part)) is not None:
            return replaced(scope, term, part, branch)
        if part.op == "Power" and scope.knows(Fact(part.args[0], POSITIVE)):
            laws.use(scope, "Whole", part.args[1])
            laws.use(scope, "PowerAsExp", *part.args)
            return replaced(scope, term, part, laws.exp(part.args[1] * laws.ln(part.args[0])))
        value = recorded_bound(scope, part, LOW) if part.op in ("Floor", "Power") else None
        if value is not None and scope.knows(Fact(part - value, NULL)):
            return replaced(scope, term, part, value)
        if sums and is_short_sum(part):
            laws.use(scope, "AllTerms", part)
            return replaced(scope, term, part, written_out(part))
    return term


def unfolded(scope: Scope, term: Term, *, sums: bool = True) -> Term:
    """An evidently equal term, without a short sum, an `if` whose test is evident, a whole
    power of a positive base, or a floor or power whose value is evident.
    """
    result = term
    while (plainer := _unfolded_once(scope, result, sums)) is not result:
        chain(scope, term, result, plainer)
        result = plainer
    return result
