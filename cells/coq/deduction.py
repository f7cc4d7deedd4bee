"""Signs that a reader would see at once: what the prover's `span`, `r` and `b` stand for.

The ways are tried from the cheapest up: plain intervals, the signs of the parts, exact bounds
carried through each operation, factors, Bernstein coefficients, and cases on a kink.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import partial

from flint import fmpq

from . import laws
from .algebra import Algebra, Oracle, with_algebra
from .bernstein import by_bernstein
from .boxes import (
    HIGH,
    LOW,
    box_of,
    by_intervals,
    extend_bound,
    gap,
    recorded_bound,
    variables_in,
)
from .derivatives import continuity, derivative, smoothness
from .enclosures import approximately, enclose, ends_of, outside
from .errors import Stuck
from .laws import Operation
from .ring import RATIONAL, Quotient, Ring, carry, rearrange
from .scope import Coq, Scope
from .signs import (
    ANY,
    NONNEGATIVE,
    NONPOSITIVE,
    NONZERO,
    NULL,
    POSITIVE,
    Signs,
    direction,
    of_product,
)
from .terms import (
    HALF_PI,
    ONE,
    PI,
    ZERO,
    Fact,
    Term,
    apply,
    is_short_sum,
    number,
    product,
    substitute,
    walk,
)
from .unfolding import pass_signs, unfolded

# How deep one search for a sign may call on others.
EFFORT = 3
_CLOSE = fmpq(1, 10**9)


def oracle(effort: int) -> Oracle:
    return partial(sign_of, effort=effort)


def sign_of(
    scope: Scope, term: Term, wanted: Signs | None = None, *, effort: int = EFFORT
) -> Signs:
    """Make as much of a term's sign evident as is wanted, or else a strict sign."""

    def is_enough() -> bool:
        found = scope.signs(term)
        return found in wanted if wanted else found.bit_count() <= 1

    if not is_enough() and not scope.has_tried(term, effort):
        for way in _ways(scope, term, effort):
            before = scope.signs(term)
            with suppress(Stuck), scope.undone_on_failure():
                way()
                if scope.signs(term) == before:
                    raise Stuck
            if is_enough():
                break
        else:
            scope.note_tried(term, effort)
    return scope.signs(term)


def _ways(scope: Scope, term: Term, effort: int) -> Iterator[Callable[[], object]]:
    size = apply("Abs", term)
    if size in scope.facts or -size in scope.facts:
        signs = NULL if scope.knows(Fact(size, NULL)) else NONZERO
        yield partial(scope.by_contradiction, Fact(term, signs))
    parts = walk([term])
    is_rational = bool(term.variables) and all(each.op in (*RATIONAL, "Var") for each in parts)
    if not is_rational or len(parts) < 1_000:
        yield partial(by_intervals, scope, term)
    if effort <= 0:
        return
    if any(part.op in ("If", "Power", "Floor") or is_short_sum(part) for part in parts):
        yield partial(_once_unfolded, scope, term, effort)
    by_parts = [partial(_from_parts, scope, term, effort)]
    by_algebra = [
        partial(
            with_algebra, scope, oracle(effort - 1), partial(_from_factors, term, reduce, effort)
        )
        for reduce in (False, True)
    ]
    if term.variables:
        yield partial(_at_only_point, scope, term, effort)
        by_parts += [partial(_from_bound, scope, term, side, effort) for side in (LOW, HIGH)]
        by_algebra[:0] = partial(_from_a_multiple, scope, term), partial(by_bernstein, scope, term)
    # A long rational function is quicker to take whole than apart.
    yield from by_algebra + by_parts if is_rational and len(parts) > 12 else by_parts + by_algebra


def settle(scope: Scope, fact: Fact, effort: int = EFFORT) -> None:
    """Make a fact evident, or be `Stuck`."""
    term, signs = fact
    if sign_of(scope, term, signs, effort=effort) in signs:
        return
    if effort:
        _compare_bounds(scope, variables_in(term))
    if scope.is_contradictory():
        with scope.have(fact):
            return
    if effort >= EFFORT and scope.attempt(partial(by_intervals, cuts=200), scope, term, signs):
        return
    for test in _kinks(scope, term) if effort > 1 else ():
        again = partial(settle, fact=fact, effort=effort - (test.op == "Var"))
        return scope.cases(Fact(test, NONNEGATIVE), [fact], again, again)
    # A strict sign may have one reason where a factor is 0 or a wave turns, and another elsewhere.
    for test in _special_places(scope, term) if effort >= EFFORT and signs in NONZERO else ():
        again = partial(settle, fact=fact, effort=effort - 1)
        if scope.attempt(scope.cases, Fact(test, POSITIVE), [fact], again, again):
            return
    raise Stuck


def _special_places(scope: Scope, term: Term) -> Iterator[Term]:
    for part in walk([term]) if len(term.variables) <= 2 else ():
        if part.op == "Var" and scope.signs(part) == NONNEGATIVE:
            yield part
        elif part.op in ("Sin", "Cos") and part.variables:
            crest, box = HALF_PI if part.op == "Sin" else ZERO, {}
            with suppress(Stuck):
                box = box_of(scope, variables_in(part))
            low, high = ends_of(enclose((part.args[0] - crest) / PI, box))
            if low is not None and high is not None and (k := (low + _CLOSE).ceil()) < high < k + 2:
                yield part.args[0] - (crest + number(k) * PI)


def _compare_bounds(scope: Scope, variables: Iterable[Term]) -> None:
    """If a variable's bounds leave it no room, make the contradiction evident."""
    for x in variables:
        low, high = (recorded_bound(scope, x, side) for side in (LOW, HIGH))
        if low and high and (approximately(high - low) or 0) < 0:
            sign_of(scope, high - low, effort=0)
            rearrange(scope, high - low, (high - x) + (x - low), x, low, high)


def _kinks(scope: Scope, term: Term) -> list[Term]:
    """Terms whose sign is open, and may be worth taking both ways."""
    parts = walk([term])
    tests = [
        t.args[0] - t.args[1] if t.op == "Max" else t.args[0]
        for t in parts
        if t.op in ("Abs", "If", "Max")
    ]
    tests += [t for t in parts if t.op == "Power" and t.args[0] is -ONE]
    tests = tests * (len(tests) <= 4) + [t for t in parts if t.op == "Var"] * (
        len(term.variables) <= 2
    )
    jumps = [t.args[0] for t in parts if t.op == "If"]  # at which 0 goes with the positive numbers
    return [
        as_a_bound(scope, test)
        for test in tests
        if not direction(signs := sign_of(scope, test, effort=1))
        or (test in jumps and signs == NONPOSITIVE)
    ]


def as_a_bound(scope: Scope, test: Term) -> Term:
    """x − c or c − x, if the test is a positive multiple of that."""
    ring = Ring(scope)
    with suppress(Stuck):
        top, bottom = ring.normal(test)
        if bottom.is_one() and top.total_degree() == 1 and len(atoms := ring.atoms_in(top)) == 1:
            slope = top.leading_coefficient()
            place = ring.term(ring.normal(atoms[0]).top - top / slope)
            return (
                gap(atoms[0], place, LOW if slope > 0 else HIGH) if atoms[0].op == "Var" else test
            )
    return test


def equate(scope: Scope, a: Term, b: Term, effort: int = EFFORT) -> None:
    """Give a the signs of the equal b."""
    if scope.attempt(Ring(scope).identity, a, b):
        return
    if scope.attempt(with_algebra, scope, oracle(effort), lambda algebra: algebra.equate(a, b)):
        return
    # The prover's algebra also knows that max(x, y) = (x + y + |x − y|)/2.
    maxima = [part for part in walk([a, b]) if part.op == "Max" and effort >= EFFORT]
    tests = (as_a_bound(scope, part.args[0] - part.args[1]) for part in maxima if len(maxima) <= 4)
    if test := next((test for test in tests if not direction(sign_of(scope, test))), None):
        again = partial(equate, a=a - b, b=ZERO)
        scope.cases(Fact(test, NONNEGATIVE), [Fact(a - b, NULL)], again, again)
        return pass_signs(scope, b, a)
    raise Stuck


def adopt(scope: Scope, fact: Fact) -> None:
    """Make evident a fact that should be known already, perhaps in another form."""
    if (
        fact.term.op == "Abs"
        and fact.signs == POSITIVE
        and scope.knows(Fact(fact.term.args[0], NONZERO))
    ):
        return
    if scope.attempt(settle, scope, fact, 1):
        return
    for known, signs in reversed(list(scope.facts.items())):
        is_candidate = known.variables == fact.term.variables and signs in fact.signs
        is_candidate = is_candidate and (signs != NULL or fact.signs == NULL)
        if is_candidate and scope.attempt(equate, scope, fact.term, known, 2):
            return
    settle(scope, fact)


def no_whole_number_beyond(scope: Scope, n: Term, last: int, side: int) -> None:
    """A whole number that does not reach the next one after `last` goes no further than `last`."""
    settle(scope, Fact(gap(n, number(last + side), side), POSITIVE))
    if side == LOW:
        laws.use(scope, "NextWholeNumber", last - 1, n)
    else:
        at_most = Fact(number(last) - n, NONNEGATIVE)
        scope.by_contradiction(at_most, lambda inner: laws.use(inner, "NextWholeNumber", last, n))


def bound_a_floor(scope: Scope, m: Term, x: Term, last: int, side: int) -> None:
    """From m ≤ x < m + 1, and x's own bound."""
    if side == LOW:
        settle(scope, Fact(x - number(last), NONNEGATIVE))
        rearrange(scope, m - number(last - 1), (m + ONE - x) + (x - number(last)), x)
    else:
        settle(scope, Fact(number(last + 1) - x, POSITIVE))
        rearrange(scope, number(last + 1) - m, (number(last + 1) - x) + (x - m), x)
    no_whole_number_beyond(scope, m, last, side)


def simplified(constant: Term) -> Term:
    """An equal constant, such as 0 for acos(1)."""
    with suppress(Stuck):
        constant = with_algebra(Scope(), oracle(1), lambda a: a.quotient(a.simplest(constant)))
    return constant


def take_branches(scope: Scope, term: Term, effort: int = EFFORT, *, sums: bool = True) -> Term:
    """The term `unfolded`, after a look at each `if`, whole power and floor."""
    for part in walk([term]):
        if part.op in ("If", "Power"):
            sign_of(scope, part.args[0], effort=effort)
        if part.op == "Power" and part.args[0] is -ONE and (way := direction(scope.signs(part))):
            unit = number(way)
            equate(scope, part**2 - ONE, ZERO, 1)
            rearrange(scope, part - unit, (part**2 - ONE) / (part + unit), part)
        if part.op == "Floor":
            scope.attempt(_pin_floor, scope, part)
    return unfolded(scope, term, sums=sums)


def _pin_floor(scope: Scope, floor: Term) -> None:
    """Show its value, if it has only one."""
    (x,) = floor.args
    low, high = ends_of(enclose(x, box_of(scope, variables_in(x))))
    if low is None or high is None or high > (value := int((low + _CLOSE).floor())) + 1 + _CLOSE:
        raise Stuck
    laws.use(scope, "WholePart", x)
    for side in (LOW, HIGH):
        bound_a_floor(scope, floor, x, value, side)


def _once_unfolded(scope: Scope, term: Term, effort: int) -> None:
    if (plain := take_branches(scope, term, effort)) is not term:
        sign_of(scope, plain, effort=effort)
        pass_signs(scope, plain, term)


def _from_parts(scope: Scope, term: Term, effort: int) -> None:
    if term.op in ("Sin", "Cos"):
        _sign_of_wave(scope, term, effort)
    elif term.op == "Ln":
        a = term.args[0]
        sign_of(scope, a, POSITIVE, effort=effort)
        laws.use(
            scope, "Rises", Operation(("Ln", None)), sign_of(scope, a - ONE, effort=effort), a, ONE
        )
        equate(scope, laws.ln(ONE), ZERO, 0)
        rearrange(scope, term, (term - laws.ln(ONE)) + laws.ln(ONE))
    elif term.op in ("Add", "Sub"):
        # Long sums are taken apart in a loop, and their parts get only a quick look.
        for part in walk([term], below=lambda t: t.args if t.op in ("Add", "Sub") else ()):
            is_summand = part.op not in ("Add", "Sub")
            if is_summand and not direction(sign_of(scope, part, effort=effort)):
                raise Stuck
    elif term.op in ("Sum", "Product"):
        _sign_of_terms(scope, term, effort)
    elif term.op == "Fraction":
        laws.use(scope, "Whole", term.args[0])
    elif term.op not in ("Exp", "Tail", "Xlogx", "Floor", "Somewhere"):
        for part in term.args:
            sign_of(scope, part, effort=effort)


def _sign_of_terms(scope: Scope, total: Term, effort: int) -> None:
    (letter, body, _), (low, high), k = total.value, total.args, scope.fresh_variable()
    inner = lying_between(scope, low, k, high, effort=effort)
    found = sign_of(inner, total.value.at(k), effort=effort)
    if found not in NONNEGATIVE:
        raise Stuck
    found = POSITIVE if found in POSITIVE else NONNEGATIVE
    step = Coq("SignOfTerms", total.op, letter, body, low, high, k.value, found, inner.steps)
    scope.add(step, Fact(total, found if total.op == "Product" else NONNEGATIVE))


def _sign_of_wave(scope: Scope, term: Term, effort: int) -> None:
    """Shift the angle to where the sine is positive."""
    angle = term.args[0] + (HALF_PI if term.op == "Cos" else ZERO)
    ends = [exact_bound(scope, angle / PI, side, effort) for side in (LOW, HIGH)]
    low, high = (None if end is None else approximately(end) for end in ends)
    if low is None or high is None or high > (turns := (low + _CLOSE).floor()) + 1 + _CLOSE:
        raise Stuck
    shifted = angle - number(turns) * PI
    found = [sign_of(scope, distance, effort=effort) for distance in (shifted, PI - shifted)]
    laws.use(scope, "SinPositive" if found == [POSITIVE] * 2 else "SinNonnegative", shifted)
    equate(scope, term, -laws.sin(shifted) if turns % 2 else laws.sin(shifted), effort - 1)


def _at_only_point(scope: Scope, term: Term, effort: int) -> None:
    """A variable whose two bounds meet has that value."""
    for x in variables_in(term):
        value = recorded_bound(scope, x, LOW)
        if value is not None and scope.signs(x - value) in NULL:
            sign_of(scope, substitute(term, x, value), effort=effort)
            return carry(scope, term, x, value, x)
    raise Stuck


def _from_bound(scope: Scope, term: Term, side: int, effort: int) -> None:
    rough = ends_of(enclose(term, box_of(scope, variables_in(term))))[side == HIGH]
    if rough is not None and side * rough > _CLOSE:
        raise Stuck  # the exact bound is no better, but for rounding
    bound = exact_bound(scope, term, side, effort)
    if bound is None or side * (approximately(bound) or 0) > _CLOSE:
        raise Stuck
    sign_of(scope, bound, effort=effort)
    rearrange(scope, term, bound + number(-side) * gap(term, bound, side), term, bound)


def _from_a_multiple(scope: Scope, term: Term) -> None:
    """The term may be a known one, written in another way."""
    ring = Ring(scope)
    form = ring.normal(term)
    for known, signs in reversed(scope.facts.items()):
        if known.variables == term.variables and known is not term and signs not in (NULL, ANY):
            other = Ring(scope)
            with suppress(Stuck):
                if other.normal(term) == form and not other.normal(known).top.is_zero():
                    top, bottom = form.times(other.normal(known).power(-1))
                    is_multiple = top.is_constant() and bottom.is_one()
                    if is_multiple and scope.signs(term) not in scope.signs(
                        other.term(top) * known
                    ):
                        other.identity(term, other.term(top) * known)
                        return


def _from_factors(term: Term, reduce: bool, effort: int, algebra: Algebra) -> None:
    scope, form = algebra.scope, algebra.normal(term)
    top = algebra.reduced(form.top)[0]
    if top.is_zero():
        return algebra.equate(term, ZERO)
    if reduce and top == form.top:
        raise Stuck
    form = Quotient.of(top, form.bottom) if reduce else form
    constant, factors = algebra.factors(form)
    for factor, exponent in factors:
        if factor is not term:
            signs = sign_of(scope, factor, effort=effort - 1)
            if exponent % 2 and not direction(signs):
                # Bernstein coefficients may show the sign of a product, and not of its factors.
                whole = algebra.term(form.top)
                by_bernstein(scope, whole)
                divisors = [(f, k) for f, k in factors if k < 0]
                for divisor, _ in divisors:
                    sign_of(scope, divisor, effort=effort - 1)
                return algebra.equate(term, algebra.quotient(Quotient(form.top, form.bottom)))
    algebra.equate(term, number(constant) * product(f**k for f, k in factors))


# Exact bounds.


def exact_bound(scope: Scope, term: Term, side: int, effort: int) -> Term | None:
    """A constant that evidently bounds the term on that side, as tight as can be found."""
    if not term.variables:
        if term.op != "Num" and not scope.knows(Fact(term - term, NULL)):
            rearrange(scope, term - term, ZERO, term)
        return term
    if term.args and len(walk([term])) < 150 and not scope.has_tried((term, side), effort):
        if not scope.attempt(_carry_bound, scope, term, side, effort):
            scope.attempt(_rough_bound, scope, term, side)
        scope.note_tried((term, side), effort)
    return recorded_bound(scope, term, side)


def _rough_bound(scope: Scope, term: Term, side: int) -> None:
    end = ends_of(enclose(term, box_of(scope, variables_in(term))))[side == HIGH]
    if not end or abs(end) < _CLOSE**4:
        raise Stuck
    by_intervals(scope, gap(term, number(outside(end, side, 30)), side), POSITIVE)


def _carry_bound(scope: Scope, term: Term, side: int, effort: int) -> None:
    def bound(part: Term, toward: int) -> Term:
        found = exact_bound(scope, part, toward, effort)
        if found is None:
            raise Stuck
        return found

    def way(part: Term) -> int:
        return direction(sign_of(scope, part, effort=effort))

    def conclude(end: Term, difference: Term, *pieces: Term) -> None:
        """The difference is the term less its end."""
        rearrange(scope, gap(term, end, side), number(-side) * difference, *pieces)
        scope.require(Fact(gap(term, end, side), NONNEGATIVE))

    a, b = term.args[0], term.args[-1]
    match term.op:
        case "Neg":
            c = bound(a, -side)
            conclude(-c, -(a - c), a, c)
        case "Add" | "Sub":
            c, d = bound(a, side), bound(b, side if term.op == "Add" else -side)
            conclude(apply(term.op, c, d), apply(term.op, a - c, b - d), a, b, c, d)
        case "Mul":
            a, b = (b, a) if not a.variables or not way(b) else (a, b)
            if not way(b):
                raise Stuck
            c = bound(a, side * way(b))
            d = ZERO if sign_of(scope, c, effort=effort) in NULL else bound(b, side * way(c))
            conclude(c * d, (a - c) * b + c * (b - d), a, b, c, d)
        case "Inv" if sign_of(scope, a, effort=effort).bit_count() == 1:
            c = bound(a, -side)
            if sign_of(scope, c, effort=effort) != scope.signs(a):
                raise Stuck
            conclude(ONE / c, (c - a) / a / c, a, c)
        case "Abs" if way(a):
            inner = a if way(a) > 0 else -a
            laws.use(scope, "AbsOfNonnegative" if way(a) > 0 else "AbsOfNonpositive", a)
            c = bound(inner, side)
            conclude(c, (term - inner) + (inner - c), term, a, c)
        case "Pow" if term.value == 0:
            conclude(ONE, ZERO)
        case "Pow" if way(a) < 0:
            mirror = number(-1) ** term.value * (-a) ** term.value
            c = bound(mirror, side)
            conclude(c, mirror - c, a, c)
        case "Sin" | "Cos":
            laws.use(scope, "WavesBounded", a)
            scope.attempt(_rough_bound, scope, term, side)
            scope.attempt(_monotone_wave, scope, term, side, effort)
        case "Atan" if exact_bound(scope, a, side, effort) is None:
            laws.use(scope, "AtanBounded", a)
        case op if op in laws.RISES_ON:
            c = bound(a, side)
            for end in (a, c) if laws.RISES_ON[op] != ANY else ():
                sign_of(scope, end, laws.RISES_ON[op], effort=effort)
            laws.use(scope, "Rises", Operation((op, term.value)), scope.signs(a - c), a, c)
        case _:
            raise Stuck


def _monotone_wave(scope: Scope, term: Term, side: int, effort: int) -> None:
    """Between two turning points, a wave is bounded by its value at an end of the angle's range."""
    a, x = term.args[0], scope.fresh_variable()
    low, high = (exact_bound(scope, a, toward, effort) for toward in (LOW, HIGH))
    if low is None or high is None:
        raise Stuck
    wave, slope = apply(term.op, x), apply("Cos" if term.op == "Sin" else "Sin", x)
    ends = sorted((low, high), key=lambda end: approximately(substitute(wave, x, end)) or 0)
    start, stop = (low, a) if ends[side == HIGH] is low else (a, high)
    mean_value(
        scope, wave, x, start, stop, lambda inner, _: _sign_of_wave(inner, slope, effort), effort
    )


def lying_between(
    scope: Scope,
    start: Term,
    x: Term,
    stop: Term,
    signs: Signs = NONNEGATIVE,
    effort: int = EFFORT,
    *,
    assumed: Iterable[Fact] = (),
) -> Scope:
    """An inner scope for a fresh x, which also has the constant bounds of the two ends."""
    ends = [(end, side) for end, side in ((start, LOW), (stop, HIGH)) if end.variables]
    outer = [exact_bound(scope, end, side, effort) for end, side in ends]
    inner = Scope([Fact(x - start, signs), Fact(stop - x, signs), *assumed], scope)
    for (end, side), wider in zip(ends, outer, strict=True):
        if wider is not None:
            extend_bound(inner, x, side, end, wider)
    return inner


def mean_value(
    scope: Scope,
    term: Term,
    x: Term,
    start: Term,
    stop: Term,
    show_slope: Callable[[Scope, Term], object],
    effort: int = EFFORT,
    need: Callable[[Scope, Fact], object] | None = None,
) -> Term:
    """As a fresh x goes up from `start` to `stop`: the term's change, whose sign becomes evident.

    `show_slope` is to make the derivative's sign evident in between, and `need` other facts.
    """
    need = need or partial(settle, effort=effort)
    need(scope, Fact(stop - start, NONNEGATIVE))
    slope, proofs = derivative(term, x), []
    for signs, facts in ((NONNEGATIVE, continuity(term, x)), (POSITIVE, smoothness(term, x))):
        is_needed = facts or signs == POSITIVE
        inner = lying_between(scope, start, x, stop, signs, effort) if is_needed else Scope()
        for fact in facts:
            need(inner, fact)
        proofs.append(inner.steps)
    show_slope(inner, slope)
    found = inner.signs(slope)
    if not direction(found):
        raise Stuck
    change = substitute(term, x, stop) - substitute(term, x, start)
    step = Coq("MeanValue", x.value, term, start, stop, found, *proofs)
    scope.add(step, Fact(change, of_product(scope.signs(stop - start), found)))
    return change
