"""Bounds on record, and the step `Cells` of `library/Trees.v`."""

import itertools
from collections.abc import Iterable, Iterator, Sequence

from flint import fmpq

from .enclosures import DOUBLE, PRECISIONS, Box, Ends, approximately, enclose, outside, signs_of
from .errors import Stuck
from .ring import rearrange
from .scope import Coq, Scope
from .signs import ANY, NONNEGATIVE, NONZERO, POSITIVE, Signs
from .terms import ZERO, Binding, Fact, Term, indices, number, repeated, terms_of, variable, walk

# The two sides of a range, as directions.
LOW, HIGH = -1, 1
LEAF = Coq("Leaf", [])
# How often Coq may halve one leaf of a tree.
_HALVINGS = 4_000
# The prover's models of a high order need up to so many times fewer leaves than its plain ones.
_COARSENESS = 30


def gap(term: Term, bound: Term, side: int) -> Term:
    """What is at least 0 if the bound holds."""
    return bound - term if side == HIGH else term - bound


def tightest(scope: Scope, term: Term, side: int, bounds: Iterable[Term]) -> Term | None:
    """Of bounds that seem equal, a strict one is preferred."""

    def tightness(bound: Term) -> tuple[int, bool]:
        value = approximately(bound) or fmpq(0)
        is_strict = scope.signs(gap(term, bound, side)) in POSITIVE
        return int((-side * value * 2**200 + fmpq(1, 2)).floor()), is_strict

    return max(bounds, key=tightness, default=None)


def _recorded(scope: Scope, term: Term, side: int) -> Iterator[Term]:
    candidates = [ZERO]
    for fact in scope.facts:
        if fact.op == "Sub" and term in fact.args:
            candidates += [other for other in fact.args if not other.variables]
    return (c for c in candidates if scope.signs(gap(term, c, side)) in NONNEGATIVE)


def recorded_bound(scope: Scope, term: Term, side: int) -> Term | None:
    """The best constant that is evidently a bound."""
    return tightest(scope, term, side, _recorded(scope, term, side))


def extend_bound(scope: Scope, term: Term, side: int, bound: Term, wider: Term) -> None:
    """From a bound, and the sign of its distance from a wider one."""
    parts = gap(term, bound, side) + gap(bound, wider, side)
    rearrange(scope, gap(term, wider, side), parts, term, bound, wider)


def _rational_bound(scope: Scope, term: Term, side: int, emit: bool) -> fmpq | None:
    bound = recorded_bound(scope, term, side)
    if bound is None or bound.op == "Num":
        return None if bound is None else fmpq(bound.value)
    value = approximately(bound)
    if value is None:
        return None
    wider = number(outside(value or fmpq(side, 2**60), side, 44))
    if emit and not scope.knows(Fact(gap(term, wider, side), NONNEGATIVE)):
        by_intervals(scope, gap(bound, wider, side), POSITIVE)
        extend_bound(scope, term, side, bound, wider)
    return fmpq(wider.value)


def variables_in(*terms: Term, besides: Sequence[Term] = ()) -> list[Term]:
    found = walk(terms, below=lambda term: () if term in besides else term.args)
    hidden = (
        k for each in found if isinstance(each.value, Binding) for k in sorted(each.variables)
    )
    shown = (each for each in found if each.op == "Var" or each in besides)
    return list(dict.fromkeys([*shown, *map(variable, hidden)]))


def box_of(scope: Scope, coordinates: Iterable[Term], emit: bool = False) -> dict[Term, Ends]:
    """The recorded bounds, made rational. With `emit`, these become evident too."""
    box = {
        x: (_rational_bound(scope, x, LOW, emit), _rational_bound(scope, x, HIGH, emit))
        for x in coordinates
    }
    if any(low is not None and high is not None and low > high for low, high in box.values()):
        raise Stuck
    return box


def cells(
    scope: Scope,
    box: Box,
    goals: Sequence[Fact],
    constraints: Sequence[Fact] = (),
    tree: Coq = LEAF,
    *,
    order: int | None = None,
    bits: int = DOUBLE,
    is_coarse: bool = False,
) -> None:
    """Leave it to Coq to show the goals on the box. The box and the constraints must be evident."""
    for x, ends in box.items():
        for side, end in zip((LOW, HIGH), ends, strict=True):
            if end is not None:
                scope.require(Fact(gap(x, number(end), side), NONNEGATIVE))
    scope.require(*constraints)
    terms = [fact.term for fact in (*goals, *constraints)]
    scope.count_terms(sum(map(_terms_to_add, terms)))
    shared = [t for t in repeated(terms, lambda t: () if t in box else t.args) if t not in box]
    coordinates = [Coq("Coordinate", x, *map(_option, ends)) for x, ends in box.items()]
    problem = Coq("Problem", coordinates, shared, list(constraints), list(goals))
    if order is None:
        order = {0: 0, 1: 10, 2: 4}.get(len(box), 2)
    # Big floats are far slower, so only small problems fall back on them.
    precisions, halvings = [bits, 2 * bits + 22][: 1 + (len(box) <= 2)], _HALVINGS
    halvings *= _COARSENESS if is_coarse else 1
    if order and not constraints and _seems_false(box, goals):
        precisions, halvings = [bits], 20  # so that Coq is quick to reject it
    scope.add(Coq("Cells", precisions, order, halvings, problem, tree), *goals)


def _terms_to_add(term: Term) -> int:
    """Coq's intervals know a sum only between numbers, and no whole power or floor."""
    count = 0
    for each in walk([term]):
        if each.op in ("Power", "Floor") or (
            each.op in ("Sum", "Product") and indices(each) is None
        ):
            raise Stuck
        if each.op in ("Sum", "Product"):
            count += sum(1 + _terms_to_add(summand) for summand in terms_of(each))
    return count


def _seems_false(box: Box, goals: Sequence[Fact]) -> bool:
    """At a corner or the centre of a small box."""
    choices = ([(v, v) for v in (*ends, _centre(ends)[0])] for ends in box.values())
    points = itertools.product(*choices) if len(box) <= 2 else ()
    return any(
        not signs_of(enclose(term, dict(zip(box, point, strict=True)))) & signs
        for point in points
        for term, signs in goals
    )


def _option(end: fmpq | None) -> Coq:
    return Coq("None") if end is None else Coq("Some", end)


def _bisection(term: Term, box: Box, signs: Signs, budget: list[int], depth: int = 0) -> Coq:
    if signs_of(enclose(term, box)) in signs:
        return LEAF
    budget[0] -= 1
    bounded = [(x, a, b) for x, (a, b) in box.items() if a is not None and b is not None and a < b]
    if budget[0] < 0 or not bounded or depth > 24:
        raise Stuck
    x, low, high = bounded[depth % len(bounded)]
    middle = (low + high) / 2
    halves = ({**box, x: ends} for ends in ((low, middle), (middle, high)))
    trees = [_bisection(term, half, signs, budget, depth + 1) for half in halves]
    return Coq("Cut", list(box).index(x), middle, *trees)


def by_intervals(
    scope: Scope, term: Term, signs: Signs = NONZERO, *, cuts: int = 0, besides: Sequence[Term] = ()
) -> None:
    """Show a strict sign among `signs` by plain interval arithmetic on the recorded bounds.

    The terms `besides` are taken as variables, with their own bounds.
    """
    coordinates = variables_in(term, besides=besides)
    box = box_of(scope, coordinates)
    found = ((signs_of(enclose(term, box, bits)), bits) for bits in PRECISIONS[: 1 if box else 3])
    sign, bits = next((pair for pair in found if pair[0] in signs), (ANY, DOUBLE))
    tree = LEAF
    if sign == ANY:
        centre = {x: _centre(ends) for x, ends in box.items()}
        if not cuts or (sign := signs_of(enclose(term, centre))) not in signs:
            raise Stuck
        tree = _bisection(term, box, sign, [cuts])
    box = box_of(scope, coordinates, emit=True)
    cells(scope, box, [Fact(term, sign)], tree=tree, order=0, bits=bits)


def _centre(ends: Ends) -> Ends:
    low, high = ends
    return ends if low is None or high is None else ((low + high) / 2, (low + high) / 2)
