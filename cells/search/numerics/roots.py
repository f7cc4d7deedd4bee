"""The solutions of n equations in n unknowns, by projecting many starts onto them.

Nothing here is proved. It suggests the boxes in which the kernel then finds a solution.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice, pairwise, product
from random import Random

from flint import arb, arb_mat, ctx

from cells.kernel.core.ends import LINE, Span
from cells.kernel.core.expression import Expr, Relation
from cells.kernel.core.statement import Statement

from .projection import gradient, project
from .region import BITS, Point, Region, is_slow

_SLOW_LINE, _LINE, _BISECTIONS, _STARTS_FOR_EACH_UNKNOWN, _MOST_CORNERS = 8, 48, 12, 8, 16
# Two solutions that agree to so many bits are one.
_SAME_BITS = 20


def _is_same(x: Point, y: Point) -> bool:
    return all(abs(a - b) * 2**_SAME_BITS < abs(a) + 2**-10 for a, b in zip(x, y, strict=True))


class Equations:
    """Constraints on some unknowns, which have ranges, and on parameters, which are given `at`."""

    def __init__(
        self, constraints: Sequence[Relation], unknowns: Mapping[Expr, Span], given: Sequence[Expr]
    ) -> None:
        self.relations = [each for each in constraints if each.sign == "="]
        slow = is_slow(*(f for f, _ in self.relations))
        self.region = Region({**unknowns, **dict.fromkeys(given, LINE)}, (), constraints, slow)
        self.axes = self.region.axes[: len(unknowns)]

    def values(self, x: Point, at: Point) -> list[arb] | None:
        found = [v for f, _ in self.relations if (v := self.region.value(f, x + at)) is not None]
        return found if len(found) == len(self.relations) else None

    def slopes(self, x: Point, at: Point) -> tuple[arb_mat, arb_mat]:
        """In the unknowns, and in the parameters."""
        rows = [gradient(self.region, f, x + at) for f, _ in self.relations]
        in_x, in_at = ([row[part] for row in rows] for part in (slice(len(x)), slice(len(x), None)))
        return arb_mat(in_x).mid(), arb_mat(in_at).mid()

    def solution_from(self, x: Point, at: Point) -> Point | None:
        fixed = range(len(x), len(x + at))
        found = project(self.region, x + at, self.relations, fixed, loosely=True)
        others = (each for each in self.region.constraints if each.sign != "=")
        return (
            found[: len(x)] if found and all(self.region.meets(c, found) for c in others) else None
        )

    def _bisected(self, low: arb, high: arb, at_low: arb, at: Point) -> Point:
        """From further away, Newton's steps may overshoot a steep zero."""
        for _ in range(0 if self.region.slow else _BISECTIONS):
            value = self.values((middle := ((low + high) / 2).mid(),), at)
            low, high = (middle, high) if value and value[0] * at_low > 0 else (low, middle)
        return (((low + high) / 2).mid(),)

    def _starts_on_a_line(self, at: Point) -> Iterator[Point]:
        """Where the sign changes; and where the size is least, as two zeros may hide there."""
        (axis,) = self.axes
        places = [*axis.line(_SLOW_LINE if self.region.slow else _LINE), *axis.closed_ends]
        line = [(x, v[0]) for x in sorted(places, key=arb.mid) if (v := self.values((x,), at))]
        yield from ((x,) for x, value in line if value.contains(0))
        for (a, first), (b, second) in pairwise(line):
            if first * second < 0:
                yield self._bisected(a, b, first, at)
        for (a, first), (b, second), (c, third) in zip(line, line[1:], line[2:], strict=False):
            if abs(second) < abs(first) and abs(second) < abs(third) and first * third > 0:
                yield from ((a,), (b,), (c,))

    def _starts_anywhere(self) -> Iterator[Point]:
        random = Random(0)
        yield tuple(axis.at(arb(0.5)) for axis in self.axes)
        for count in range(_STARTS_FOR_EACH_UNKNOWN * len(self.axes)):
            yield tuple(a.sample(random) if count % 2 else a.anywhere(random) for a in self.axes)

    def solutions(self, at: Point) -> Iterator[Point]:
        """Different ones, each of which meets the other conditions too."""
        found: list[Point] = []
        with ctx.workprec(BITS):
            starts = [*(self._starts_anywhere() if self.axes[1:] else self._starts_on_a_line(at))]
        for start in starts:
            if (x := self.solution_from(start, at)) and not any(_is_same(x, y) for y in found):
                found.append(x)
                yield x


def of_statement(statement: Statement) -> Equations | None:
    """Its unknowns' constraints, if there are as many equations as unknowns."""
    system = [each for each in statement.constraints if each not in statement.premises]
    if not 0 < len(statement.unknowns) == sum(sign == "=" for _, sign in system):
        return None
    spans = (each.span for each in statement.ranges[statement.free :])
    unknowns = dict(zip(statement.unknowns, spans, strict=True))
    return Equations(system, unknowns, statement.variables[: statement.free])


def solutions_at_corners(statement: Statement) -> Iterator[Point]:
    """Points of the statement's ranges, with each parameter at an end of its own."""
    if equations := of_statement(statement):
        axes = Region.of(statement).axes[: statement.free]
        for at in islice(product(*(axis.closed_ends for axis in axes)), _MOST_CORNERS):
            yield from (at + x for x in islice(equations.solutions(at), _MOST_CORNERS))
