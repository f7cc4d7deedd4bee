"""Turn a suspect point into a counterexample that the kernel confirms, and make it short."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice, product

from flint import arb, ctx, fmpq

from cells.kernel.core import constants, witness
from cells.kernel.core.errors import Exhausted, InputError, Unsure
from cells.kernel.core.expression import Expr, number
from cells.kernel.core.problem import Box, Cell
from cells.kernel.core.statement import Statement
from cells.search.numerals import decimals_near, simplest_between, text_of
from cells.search.outcome import Outcome

from .identify import guesses
from .projection import pivots, project
from .region import BITS, Point, Region

_MOST_SUSPECTS = 12
_MOST_DIGITS, _MOST_BITS = 400, 3_000
# The box around a solution of equations is as wide as one of these digits.
_BOX_DIGITS = (6, 12, 24, 48)
_DIGITS_INSIDE = (1, 2, 4, 8, 16, 40, 100)


def region_of(statement: Statement) -> Region:
    region: Region = statement.problems[-1].once("region", lambda: Region.of(statement))
    return region


def _described(statement: Statement, verdict: witness.Failing, box: Box) -> Outcome:
    texts = [text_of(a) if a == b else f"{text_of(a)}..{text_of(b)}" for a, b in box]
    return Outcome(verdict, {r.name: each for r, each in zip(statement.ranges, texts, strict=True)})


def at_constants(statement: Statement, point: Sequence[Expr]) -> Outcome | None:
    if not (verdict := witness.fails_at(statement, point)):
        return None
    from cells.search.printer import text  # it loads the symbolic tier, which few claims need

    where = {}
    for span, x in zip(statement.ranges, point, strict=True):
        written = span.texts[span.ends.index(x)] if x in span.ends else text(x)
        where[span.name] = text_of(x.value) if x.op == "num" else written
    return Outcome(verdict, where)


def _at_point(statement: Statement, point: Sequence[fmpq]) -> Outcome | None:
    """A coordinate just past an irrational end of its range moves to that end."""
    coordinates = list(map(number, point))
    for index, (span, value) in enumerate(zip(statement.ranges, point, strict=True)):
        for end in () if span.contains(coordinates[index]) else span.ends:
            if isinstance(end, Expr):
                is_next = abs(constants.bracket(end, 64)[0] - value) * 10**12 <= abs(value)
                coordinates[index] = end if is_next else coordinates[index]
    return at_constants(statement, coordinates)


def _as_point(region: Region, values: Sequence[fmpq]) -> Point:
    with ctx.workprec(BITS):
        return tuple(
            next((end for end in axis.closed_ends if end.contains(x)), arb(x).mid())
            for axis, x in zip(region.axes, values, strict=True)
        )


def _unknowns(statement: Statement, point: Sequence[fmpq]) -> list[int]:
    """The variables that the equations are solved for."""
    if all(sign != "=" for _, sign in statement.constraints):
        return []
    return pivots(region_of(statement), _as_point(region_of(statement), point))


def _on_equations(
    statement: Statement, point: Sequence[fmpq], unknowns: list[int]
) -> Outcome | None:
    """The kernel shows that a small box around a solution holds one."""
    region, fixed = region_of(statement), set(range(len(point))) - set(unknowns)
    equations = [each for each in statement.constraints if each.sign == "="]
    solution = project(region, _as_point(region, point), equations, fixed)
    for digits in _BOX_DIGITS if solution else ():
        box = [(x, x) for x in point]
        for k in unknowns:
            assert solution is not None
            x = as_rational(solution[k]) or fmpq(0)
            low, high = decimals_near(x, digits) if abs(x) * 10**50 > 1 else (fmpq(0), fmpq(0))
            room = (high - low) or (abs(low) or fmpq(1)) / 10**digits
            box[k] = low - room, high + room
        if exact := _at_point(statement, [simplest_between(*ends) for ends in box]):
            return exact
        if verdict := witness.fails_in(statement, tuple(box)):
            return _described(statement, verdict, tuple(box))
    return None


def _near(statement: Statement, point: Sequence[fmpq], unknowns: list[int]) -> Outcome | None:
    """A failure at the point, or at the solution of the equations next to it."""
    try:
        if failure := _at_point(statement, point):
            return failure
        if unknowns:
            return _on_equations(statement, point, unknowns)
        box = tuple((x, x) for x in point)  # enclosures reach numbers too long to write down
        verdict = witness.fails_in(statement, box)
    except Exhausted:
        raise
    except (Unsure, InputError):
        return None
    return _described(statement, verdict, box) if verdict else None


def _length(value: fmpq) -> int:
    """A fraction such as 23/95 is harder to read than a decimal of its length."""
    written = text_of(value)
    return len(written) + 2 * ("/" in written and value.q > 20)


def _shorter(value: fmpq) -> Iterator[fmpq]:
    """Numbers that are quicker to read, the shortest and nearest first."""
    options = {fmpq(n) for n in range(-9, 10)}
    for digits in (*range(1, 20), *range(20, _MOST_DIGITS, 5)):
        low, high = decimals_near(value, digits)
        options |= {low, high, simplest_between(low, high)}
        if low == high:
            break
    ranked = sorted((_length(x), abs(x - value), x) for x in options)
    return (x for size, _, x in ranked if size < _length(value))


def _roundings(point: Sequence[fmpq]) -> Iterator[list[fmpq]]:
    """All coordinates at once: in a thin sliver, no one of them can move alone."""
    for digits in range(1, 7) if 1 < len(point) <= 3 else ():
        for rounded in product(*(sorted(set(decimals_near(x, digits))) for x in point)):
            if sum(map(_length, rounded)) < sum(map(_length, point)):
                yield list(rounded)


def _shortest_near(statement: Statement, point: list[fmpq]) -> Outcome | None:
    unknowns = _unknowns(statement, point)
    if not (failure := _near(statement, point, unknowns)):
        return None
    free, verdict = [k for k in range(len(point)) if k not in unknowns], failure.verdict

    def improve(changes: Iterable[dict[int, fmpq]]) -> None:
        nonlocal point, failure
        for change in changes:
            trial = [change.get(k, x) for k, x in enumerate(point)]
            moved = [k for k in change if trial[k] != point[k]]
            inside = all(statement.ranges[k].contains(number(trial[k])) for k in moved)
            if inside and (found := _near(statement, trial, unknowns)) and found.verdict == verdict:
                point, failure = trial, found
                return

    improve(dict(zip(free, each, strict=True)) for each in _roundings([point[k] for k in free]))
    for index in 2 * free:
        improve({index: x} for x in _shorter(point[index]))
    return failure


def _inside(statement: Statement, point: list[fmpq]) -> list[list[fmpq]]:
    """For a point on an end that the ranges leave out, points just inside."""
    inward = [
        (span.open[0] and span.ends[0] is number(x)) - (span.open[1] and span.ends[1] is number(x))
        for span, x in zip(statement.ranges, point, strict=True)
    ]
    gaps = [fmpq(1, 10**digits) for digits in _DIGITS_INSIDE] if any(inward) else []
    return [[x + gap * step for x, step in zip(point, inward, strict=True)] for gap in gaps]


def in_cell(statement: Statement, cell: Cell) -> Outcome | None:
    simplest = [simplest_between(low, high) for low, high in cell.box]
    centre = [(low + high) / 2 for low, high in cell.box]
    points = [simplest] * (simplest != centre) + [centre] + _inside(statement, centre)
    with ctx.workprec(2 * cell.precision):
        return next(filter(None, (_shortest_near(statement, point) for point in points)), None)


def pole_in_cell(statement: Statement, cell: Cell) -> Outcome | None:
    """A divisor that changes sign at an irrational point."""
    box = tuple((decimals_near(a, 12)[0], decimals_near(b, 12)[1]) for a, b in cell.box)
    verdict = witness.fails_in(statement, box)
    return _described(statement, verdict, box) if verdict == "undefined" else None


def as_rational(x: arb) -> fmpq | None:
    with ctx.workprec(8 * BITS):
        fits = x.mid().is_zero() or arb(2) ** -_MOST_BITS < abs(x.mid()) < 2**_MOST_BITS
        return x.mid().fmpq() if fits else None


def completed(statement: Statement, known: Mapping[Expr, arb]) -> Point:
    """The other variables take any value."""
    pairs = zip(statement.variables, region_of(statement).axes, strict=True)
    with ctx.workprec(BITS):
        return tuple(known[x] if x in known else axis.at(arb(0.5)) for x, axis in pairs)


def _at_a_crossing(statement: Statement, point: Sequence[fmpq]) -> Outcome | None:
    """A goal a ≠ b fails where a − b changes sign, at whatever number."""
    if not any(sign == ">" and expr.op == "abs" for expr, sign in statement.goals):
        return None
    for k in range(len(point)):
        low, high = decimals_near(point[k], _BOX_DIGITS[0])
        box = tuple((low, high) if j == k else (x, x) for j, x in enumerate(point))
        if verdict := witness.fails_in(statement, box):
            return _described(statement, verdict, box)
    return None


def confirmed(statement: Statement, known: Mapping[Expr, arb]) -> Outcome | None:
    """A failure at the point, next to it, or at the constants that it looks like."""
    point = completed(statement, known)
    rationals = [value for x in point if (value := as_rational(x)) is not None]
    if len(rationals) < len(point):
        return None
    with ctx.workprec(region_of(statement).bits):
        if failure := _shortest_near(statement, rationals):
            return failure
    exact = [next(guesses(x), number(value)) for x, value in zip(point, rationals, strict=True)]
    is_new = exact != list(map(number, rationals))
    return (at_constants(statement, exact) if is_new else None) or _at_a_crossing(
        statement, rationals
    )


def among(statement: Statement, region: Region, suspects: Iterable[Point]) -> Outcome | None:
    """The region is that of a goal which the statement needs."""
    for point in islice(suspects, _MOST_SUSPECTS):
        known = dict(zip(region.variables, point, strict=True))
        if failure := confirmed(statement, known):
            return failure
    return None
