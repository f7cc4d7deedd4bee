"""What a sweep is about: a goal, and the cells or points to label, in a fixed order."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise, product
from math import prod

from cells.frontend.options import Number, exact, exact_range
from cells.kernel.errors import InputError
from cells.kernel.exact import Exact
from certify.api.point import MAX_RATE, read_rates

NAMES = ("alpha_f", "alpha", "budget")
FLAGS = ("--alpha-f", "--alpha", "--budget")
TOPS = (MAX_RATE, MAX_RATE, 1)
MAX_STEPS = 10_000
MAX_CELLS = 1_000_000
MAX_POINTS = 100_000
MAX_DEPTH = 8

Span = tuple[Exact, Exact]
Cell = tuple[Span, Span, Span]  # in the order of NAMES; a point's spans have equal ends
Point = tuple[Exact, Exact, Exact]


@dataclass(frozen=True)
class Axis:
    """A range cut into equal steps, or with no steps a single value."""

    low: Exact
    high: Exact
    steps: int

    @cached_property
    def edges(self) -> list[Exact]:
        low, high, steps = self.low.rational, self.high.rational, self.steps
        if low is not None and high is not None:
            inner = [str(low + (high - low) * k / steps) for k in range(1, steps)]
        else:
            inner = [
                f"(({self.low})*{steps - k} + ({self.high})*{k})/{steps}" for k in range(1, steps)
            ]
        return [self.low, *map(Exact, inner), self.high] if steps else [self.low]

    def spans(self, layout: str) -> list[Span]:
        if layout == "cells" and self.steps:
            return list(pairwise(self.edges))
        return [(edge, edge) for edge in self.edges]


@dataclass(frozen=True)
class Plan:
    """`layout` is "cells" or "grid" (the cells' corners) with three axes, or "points"."""

    goal: str
    layout: str
    axes: tuple[Axis, ...] = ()
    points: tuple[Point, ...] = ()

    def _lengths(self) -> list[int]:
        if self.layout == "points":
            return [len(self.points)]
        return [max(axis.steps + (self.layout == "grid"), 1) for axis in self.axes]

    @property
    def size(self) -> int:
        return prod(self._lengths())

    @property
    def row_length(self) -> int:
        return self._lengths()[0]

    def cells(self) -> Iterator[Cell]:
        """αᶠ changes fastest, then α, then B."""
        if self.layout == "points":
            return (((a, a), (b, b), (c, c)) for a, b, c in self.points)
        spans = (axis.spans(self.layout) for axis in reversed(self.axes))
        return ((alpha_f, alpha, budget) for budget, alpha, alpha_f in product(*spans))

    def is_outside(self, cell: Cell) -> bool:
        """A point is outside if α > αᶠ, and a cell if none of it has α < αᶠ and B > 0."""
        (_, alpha_f), (alpha, _), (_, budget) = cell
        if self.layout == "cells":
            return alpha.compare(alpha_f) >= 0 or budget.compare(0) == 0
        return alpha.compare(alpha_f) > 0


def read_point(alpha_f: Number, alpha: Number, budget: Number) -> Point:
    return (*read_rates(alpha_f, alpha), exact(budget, "--budget", 0, 1))


def plan_points(goal: str, points: Sequence[Point]) -> Plan:
    if not 1 <= len(points) <= MAX_POINTS:
        raise InputError(f"--points takes from 1 to a limit of {MAX_POINTS:,} points")
    return Plan(goal, "points", points=tuple(points))


def plan_axes(goal: str, layout: str, axes: Sequence[Axis]) -> Plan:
    plan = Plan(goal, layout if any(axis.steps for axis in axes) else "grid", tuple(axes))
    if plan.size > MAX_CELLS:
        raise InputError(
            f"--resolution gives {plan.size:,} cells, more than the limit of {MAX_CELLS:,}"
        )
    alpha_f, alpha, budget = ((axis.low, axis.high) for axis in axes)
    if plan.is_outside((alpha_f, alpha, budget)):
        if plan.layout == "cells" and budget[1].compare(0) == 0:
            raise InputError("--budget takes a range that reaches above 0; at 0 all is a tie")
        raise InputError("--alpha takes a range that starts below the end of --alpha-f")
    return plan


def read_axes(ranges: Sequence[Number], resolution: int | Sequence[int]) -> list[Axis]:
    """`resolution` is the number of steps for every range, or one number for each range."""
    spans = [
        exact_range(str(text), flag, 0, top)
        for text, flag, top in zip(ranges, FLAGS, TOPS, strict=True)
    ]
    ranged = [low.compare(high) < 0 for low, high in spans]
    steps = list(resolution) if isinstance(resolution, Sequence) else [resolution]
    whole = all(type(n) is int and 1 <= n <= MAX_STEPS for n in steps)
    if not whole or len(steps) not in (1, sum(ranged)):
        raise InputError(
            f"--resolution takes a whole number from 1 to {MAX_STEPS:,},"
            f" or one for each of the {sum(ranged)} ranges"
        )
    counts = iter(steps * 3)
    return [
        Axis(low, high, next(counts)) if is_range else Axis(low, low, 0)
        for (low, high), is_range in zip(spans, ranged, strict=True)
    ]
