"""A goal on a region: its samples, its minima, and the points at which it may be false."""

from collections.abc import Iterator
from functools import cached_property
from itertools import islice
from operator import contains
from random import Random

from flint import arb, ctx

from cells.kernel.core.expression import Relation
from cells.kernel.core.logic import opposite

from .minima import Barrier, Descent, near_zeros, sign_changes
from .projection import feasible_points, solutions
from .region import BITS, Point, Region

# A least value above this share of the median one stands clear of 0.
_MARGIN = arb(10) ** -7
_TINY = 1e-9
_DENSE_LINE, _SMALL_WHOLE_NUMBERS = 300, range(-40, 200)
_DIGITS_FROM_A_MINIMUM = (1, 2, 3, 4, 6, 9, 13, 20)
_PROJECTIONS = 10


def stand_clear(values: list[arb | None]) -> bool:
    """Whether there is a value at each point, and the least one is well above 0."""
    sizes = sorted(value.mid() for value in values if value is not None)
    if not sizes:
        return True
    return len(sizes) == len(values) and bool(sizes[0] > abs(sizes[len(sizes) // 2]) * _MARGIN)


class Objective:
    def __init__(self, region: Region, goal: Relation) -> None:
        self.region, self.goal, self.strict = region, goal, goal.sign == ">"

    @property
    def points(self) -> list[Point]:
        """Samples that meet the constraints."""
        if self.region.points is None:
            self.region.points = feasible_points(self.region)
        return self.region.points

    def value(self, point: Point) -> arb | None:
        return self.region.value(self.goal.expr, point)

    def fails(self, point: Point) -> bool:
        return self.region.fails(self.goal, point)

    @cached_property
    def values(self) -> list[arb | None]:
        return list(map(self.value, self.points))

    @cached_property
    def minima(self) -> list[Point]:
        return [] if self.region.slow else Descent(self.region, self.goal.expr).minima(self.points)

    @cached_property
    def near_zeros(self) -> list[arb]:
        """In one variable."""
        return near_zeros(self.region, self.goal.expr)

    @cached_property
    def has_margin(self) -> bool:
        return stand_clear(self.values) and stand_clear(
            [*self.values, *map(self.value, self.minima)]
        )

    def special_places(self) -> list[arb]:
        """In one variable: the landmarks, and small whole numbers."""
        (axis,) = self.region.axes
        with ctx.workprec(BITS):
            return [*axis.landmarks, *(arb(n) for n in _SMALL_WHOLE_NUMBERS if axis.whole)]

    def _is_tiny_at(self, point: Point) -> bool:
        value = self.value(point)
        return value is not None and bool(value < _TINY)

    def _may_fail(self, point: Point) -> bool:
        value = self.value(point)
        return value is None or (not value > 0 if self.strict else value < 0)

    def _failing(self, points: list[Point]) -> Iterator[Point]:
        region = self.region
        return (
            p for p in points if region.in_ranges(p) and region.is_feasible(p) and self.fails(p)
        )

    def _on_a_line(self) -> Iterator[Point]:
        (axis,), expr = self.region.axes, self.goal.expr
        if self.strict and not axis.whole:
            yield from ((x,) for x in self.near_zeros)
        if expr.op == "abs":  # a divisor, which is 0 where it changes sign
            yield from ((x,) for x in sign_changes(self.region, expr.args[0]))
        with ctx.workprec(BITS):
            places = [axis.rounded(x + shift) for x in self.near_zeros for shift in (0, -1, 1)]
        places += self.region.line(_DENSE_LINE) + self.special_places()
        yield from self._failing([(x,) for x in places])

    def _around(self, point: Point) -> Iterator[Point]:
        """Neighbours at many distances: a constant that is a little too sharp fails close by."""
        random = Random(0)
        for digits in _DIGITS_FROM_A_MINIMUM * (2 + len(point)):
            near = []
            with ctx.workprec(BITS):
                for axis, x in zip(self.region.axes, point, strict=True):
                    move = arb(random.uniform(-1, 1)) / 10**digits
                    options = axis.rounded(x + move), axis.rounded(x - move)
                    near.append(next(filter(axis.contains, options), x))
            yield tuple(near)

    def _downhill(self) -> Iterator[Point]:
        yield from (point for point in self.minima if self.strict or self.fails(point))
        for point in filter(self._is_tiny_at, self.minima):
            yield from self._failing(list(self._around(point)))

    def suspects_on_edges(self) -> Iterator[Point]:
        """These take longer to find: the least values along the constraints' edges."""
        barrier = Barrier(self.region, self.goal.expr)
        ends = [axis.closed_ends for axis in self.region.axes]
        inner = [p for p in self.region.samples if not any(map(contains, ends, p))]
        is_worth_it = not self.region.slow and not all(map(self.region.is_feasible, inner))
        for start in barrier.starts(self.points)[:2] if is_worth_it else ():
            path = list(barrier.path(start))
            yield from islice(filter(self.fails, path), 1)
            yield from filter(self._is_tiny_at, path[-1:] if self.strict else [])

    def suspects(self) -> Iterator[Point]:
        """Points at which the goal is, or may be, false. The cheapest come first."""
        yield from islice(filter(self.fails, self.points), 4)
        yield from self._on_a_line() if len(self.region.axes) == 1 else self._downhill()
        if self.region.constraints:
            relations = [*self.region.constraints, opposite(self.goal)]
            yield from islice(solutions(self.region, relations, _PROJECTIONS), 3)
        yield from filter(self._may_fail, self.points or self.region.samples)
