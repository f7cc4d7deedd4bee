"""Refute `exists` by parameters without a solution, and `unique` by parameters with two."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice, product

from flint import arb, ctx, fmpq

from cells.kernel.core import witness
from cells.kernel.core.expression import Expr, number
from cells.kernel.core.problem import Box
from cells.kernel.core.statement import Statement
from cells.kernel.symbolic import no_solution
from cells.search.numerals import decimals_near, simplest_between, text_of
from cells.search.numerics.counterexample import as_rational, completed
from cells.search.numerics.region import BITS, Point
from cells.search.numerics.roots import of_statement
from cells.search.outcome import Outcome
from cells.search.printer import written

from .solver import Solver
from .subgoal import Effort

_PARAMETER_DIGITS, _SOLUTION_DIGITS = (3, 6, 12, 24), (6, 9, 12, 16)
_EFFORT = Effort(guesses=1, cells=3_000)


def _roundings(statement: Statement, at: Point) -> Iterator[list[fmpq]]:
    """Short parameters near the point, at which the statement claims a solution."""
    for digits in _PARAMETER_DIGITS:
        nearby = product(*(decimals_near(as_rational(x) or fmpq(0), digits) for x in at))
        for point in islice(dict.fromkeys(islice(nearby, 64)), 4):
            if witness.meets_premises(statement, list(map(number, point))):
                yield list(point)


def _box_around(statement: Statement, parameters: Sequence[fmpq], root: Point) -> Box | None:
    """One that the kernel confirms to hold a solution: a point, if the solution is rational."""
    fixed, middle = [(p, p) for p in parameters], [as_rational(x) or fmpq(0) for x in root]
    for digits in _SOLUTION_DIGITS:
        pairs = ((x, (abs(x) + fmpq(1, 1_000)) / 10**digits) for x in middle)
        ends = ((decimals_near(x - r, digits), decimals_near(x + r, digits)) for x, r in pairs)
        sides = [(low, high) for (low, _), (_, high) in ends]
        simplest = [(simplest_between(*ends),) * 2 for ends in sides]
        for box in ((*fixed, *simplest), (*fixed, *sides)):
            if witness.has_solution(statement, box):
                return box
    return None


def _text(low: fmpq, high: fmpq) -> str:
    return text_of(low) if low == high else f"{text_of(low)}..{text_of(high)}"


def _two_solutions(
    statement: Statement, at: list[fmpq], roots: list[Point]
) -> dict[str, str] | None:
    first, second = (_box_around(statement, at, root) for root in sorted(roots))
    if not (first and second and witness.has_two_solutions(statement, first, second)):
        return None
    places = zip(statement.ranges, first, second, strict=True)
    return {
        span.name: _text(*a) if k < statement.free else f"{_text(*a)} and {_text(*b)}"
        for k, (span, a, b) in enumerate(places)
    }


def _has_none(statement: Statement, at: list[fmpq]) -> bool:
    parameters = list(map(number, at))
    steps = Solver().solve(no_solution.emptiness(statement, parameters), _EFFORT)
    if steps is not None:
        no_solution.check(statement, parameters, list(map(written, steps)))
    return steps is not None


def refuted(statement: Statement, known: Mapping[Expr, arb]) -> Outcome | None:
    """At those values of the parameters, or next to them."""
    at = completed(statement, known)[: statement.free]
    equations, enough = of_statement(statement), len(statement.solvability)

    def roots(point: Point) -> list[Point]:
        return list(islice(equations.solutions(point), enough)) if equations else []

    if len(roots(at)) == 1:
        return None
    for parameters in _roundings(statement, at):
        with ctx.workprec(BITS):
            found = roots(tuple(map(arb, parameters)))
        if len(found) == 2 and (where := _two_solutions(statement, parameters, found)):
            return Outcome("refuted", where, "there is more than one solution")
        if not found:
            names = (each.name for each in statement.ranges)
            where = dict(zip(names, map(text_of, parameters), strict=False))
            is_refuted = _has_none(statement, parameters)
            return Outcome("refuted", where, "there is no solution") if is_refuted else None
    return None
