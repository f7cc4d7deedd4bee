"""A region's sample points, and the values of formulas there."""

from collections.abc import Callable, Container, Hashable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import pairwise, product
from random import Random

from flint import arb, ctx, fmpq

from cells.kernel.core import work
from cells.kernel.core.arithmetic import balls
from cells.kernel.core.arithmetic.valuation import Valuation
from cells.kernel.core.derivative import derivatives
from cells.kernel.core.ends import Span
from cells.kernel.core.errors import Unsure
from cells.kernel.core.expression import Expr, Infinity, Relation, walk
from cells.kernel.core.statement import Statement

BITS = 256
Point = tuple[arb, ...]

# One value of these takes as long as thousands of others, so they get fewer samples and bits.
_SLOW_OPERATIONS = ("integral", "sum", "converges")
_SLOW_BITS, _SLOW_SAMPLES, LINE_SAMPLES = 64, 8, 40
_MOST_CORNER_VARIABLES, _MOST_LANDMARK_VARIABLES = 6, 3
# The shares of random samples: anywhere, at an end, next to an end, and else next to a landmark.
_ANYWHERE, _AT_END, _NEAR_END, _NEAR_DIAGONAL = 0.5, 0.12, 0.1, 0.2
_DIGITS_FROM_A_LANDMARK = (1, 2, 2, 3, 4, 6, 9)
_DIGITS_FROM_AN_END = (24, 12, 8, 6, 4, 3, 2.5)
# Keeps an even spread off the simple fractions, where a formula may be special.
_OFFSET = 0.4321


def is_slow(*roots: Expr) -> bool:
    return any(node.op in _SLOW_OPERATIONS for node in walk(roots))


def holds(sign: str, value: arb | None) -> bool:
    """Certainly, for an inequality; to within rounding, for an equation."""
    if value is None:
        return False
    if sign == "=":
        return bool(value.contains(0) and value.rad() < 2**-36)
    return bool(value > 0 if sign == ">" else value >= 0)


def _whole_power(base: arb, exponent: arb) -> arb:
    """At a sample the exponent is a number, so the base may be 0 or negative."""
    count = exponent.unique_fmpz() if exponent.is_exact() and abs(exponent) < 2**64 else None
    if count is None:
        return (exponent * base.log()).exp()
    return balls.power(abs(int(count)), base if count >= 0 else balls.inverse(base))


def _operation(node: Expr) -> Callable[..., arb]:
    return _whole_power if node.op == "power" else balls.function(node)


class Axis:
    """One variable's range, in balls. None is an infinite end."""

    def __init__(self, span: Span, whole: bool) -> None:
        self.span, self.whole = span, whole
        valuation = Valuation({}, BITS)
        self.low, self.high = (
            None if isinstance(end.at, Infinity) else valuation.ball(end.at) for end in span
        )

    def at(self, share: arb) -> arb:
        """From 0 to 1 across the range. Toward an infinite end it grows like a square."""
        low, high, rest = self.low, self.high, 1 - share
        if low is not None and high is not None:
            x = low + (high - low) * share
        elif low is not None:
            x = low + share / rest**2
        else:
            x = share / rest**2 - rest / share**2 if high is None else high - rest / share**2
        return self.rounded(x)

    def rounded(self, x: arb) -> arb:
        return (x.mid() + fmpq(1, 2)).mid().floor() if self.whole else x.mid()

    def is_end(self, x: arb) -> bool:
        return any(x is end for end in self.closed_ends)

    def contains(self, x: arb) -> bool:
        ends = zip((self.low, self.high), self.span, (1, -1), strict=True)
        return self.is_end(x) or all(
            at is None or (x - at) * inward > 0 or (x == at and not end.open)
            for at, end, inward in ends
        )

    @cached_property
    def closed_ends(self) -> list[arb]:
        ends = zip((self.low, self.high), self.span, strict=True)
        usable = [at for at, end in ends if at is not None and not end.open]
        return [at for at in usable if not self.whole or at.is_integer()]

    @cached_property
    def inner_landmarks(self) -> list[arb]:
        found = [x for x in (arb(0), arb(1)) if self.contains(x)]
        middle = self.at(arb(0.5))
        return found + [middle] * (self.contains(middle) and middle not in found)

    @cached_property
    def landmarks(self) -> list[arb]:
        """Where a lemma is likely to be tight."""
        return [x for x in (self.low, self.high) if x is not None] + self.inner_landmarks

    def anywhere(self, random: Random) -> arb:
        return self.at(arb(random.uniform(0.001, 0.999)))

    def sample(self, random: Random) -> arb:
        kind = random.random()
        tiny = arb(random.uniform(1, 10)) / 10 ** random.choice(_DIGITS_FROM_A_LANDMARK)
        if kind < _ANYWHERE:
            return self.anywhere(random)
        if kind < _ANYWHERE + _AT_END and self.closed_ends:
            return random.choice(self.closed_ends)
        if kind < _ANYWHERE + _AT_END + _NEAR_END:
            return self.at(random.choice((tiny, 1 - tiny)))
        x = self.rounded(random.choice(self.landmarks) + random.choice((tiny, -tiny)))
        return x if self.contains(x) else self.anywhere(random)

    def line(self, count: int) -> list[arb]:
        """Points in order: evenly spread, and crowding toward both ends."""
        near = [arb(10) ** -k for k in (_DIGITS_FROM_AN_END if count > _SLOW_SAMPLES else (3,))]
        spread = [arb(k + _OFFSET) / count for k in range(count)]
        shares = [*near, *spread, *(1 - share for share in reversed(near))]
        places = [x for x in map(self.at, shares) if self.contains(x)]
        return places[:1] + [b for a, b in pairwise(places) if b > a]


class Region:
    """The points of some ranges at which the constraints hold."""

    def __init__(
        self,
        ranges: Mapping[Expr, Span],
        integers: Container[Expr],
        constraints: Sequence[Relation],
        slow: bool = False,
        seed: int = 0,
    ) -> None:
        self.variables, self.constraints = list(ranges), list(constraints)
        self.slow, self.bits, self._seed = slow, _SLOW_BITS if slow else BITS, seed
        self.axes = [Axis(span, x in integers) for x, span in ranges.items()]
        # Those that meet the constraints, once an `Objective` has found them.
        self.points: list[Point] | None = None
        self._tapes: dict[tuple[Expr, bool], balls.Tape] = {}
        self._values: dict[Hashable, list[arb] | None] = {}

    @classmethod
    def of(cls, statement: Statement) -> "Region":
        pairs = zip(statement.variables, statement.ranges, strict=True)
        slow = is_slow(*(each.expr for each in (*statement.goals, *statement.constraints)))
        ranges = {x: each.span for x, each in pairs}
        return cls(ranges, statement.integers, statement.constraints, slow)

    def line(self, count: int = LINE_SAMPLES) -> list[arb]:
        """In one variable."""
        with ctx.workprec(BITS):
            return self.axes[0].line(_SLOW_SAMPLES if self.slow else count)

    @cached_property
    def samples(self) -> list[Point]:
        """Points of the ranges, which need not meet the constraints."""
        with ctx.workprec(BITS):
            if len(self.axes) != 1:
                return [*self._special_points(), *self._random_points()]
            (axis,) = self.axes
            return [(x,) for x in (*self.line(), *axis.closed_ends, *axis.inner_landmarks)]

    def _special_points(self) -> Iterator[Point]:
        if len(self.axes) <= _MOST_CORNER_VARIABLES:
            yield from product(*(axis.closed_ends for axis in self.axes))
        if len(self.axes) <= _MOST_LANDMARK_VARIABLES and not self.slow:
            yield from product(*(axis.inner_landmarks for axis in self.axes))

    def _random_points(self) -> Iterator[Point]:
        axes, random = self.axes, Random(self._seed)
        count = 12 if self.slow else LINE_SAMPLES + 30 * min(len(axes), 4)
        for _ in range(count if axes else 0):
            work.spend(10 * len(axes))
            point = [axis.sample(random) for axis in axes]
            if random.random() < _NEAR_DIAGONAL:
                i, j = random.sample(range(len(axes)), 2)
                point[i] = axes[i].rounded(point[j] * (1 + random.choice((0, 1e-2, -1e-3))))
            if self.in_ranges(point):
                yield tuple(point)

    def _evaluated(self, expr: Expr, point: Sequence[arb], slopes: bool) -> list[arb] | None:
        work.spend(5)
        previous, ctx.prec = ctx.prec, self.bits  # `workprec` would double the time
        try:
            if (expr, slopes) not in self._tapes:
                roots = [expr, *(derivatives([expr], self.variables)[0] if slopes else [])]
                self._tapes[expr, slopes] = balls.Tape(roots, self.variables, _operation)
            found = self._tapes[expr, slopes](point)
        except Unsure:
            return None
        finally:
            ctx.prec = previous
        return found if all(map(arb.is_finite, found)) else None

    def value(self, expr: Expr, point: Sequence[arb]) -> arb | None:
        if self.slow:
            key = expr, self.bits, *((x.mid().man_exp(), x.rad().man_exp()) for x in point)
            if key not in self._values:
                self._values[key] = self._evaluated(expr, point, slopes=False)
        found = self._values[key] if self.slow else self._evaluated(expr, point, slopes=False)
        return found[0] if found else None

    def gradient(self, expr: Expr, point: Sequence[arb]) -> list[arb] | None:
        found = self._evaluated(expr, point, slopes=True)
        return found and found[1:]

    def in_ranges(self, point: Sequence[arb]) -> bool:
        return all(axis.contains(x) for axis, x in zip(self.axes, point, strict=True))

    def meets(self, relation: Relation, point: Sequence[arb]) -> bool:
        return holds(relation.sign, self.value(relation.expr, point))

    def is_feasible(self, point: Sequence[arb]) -> bool:
        return all(self.meets(constraint, point) for constraint in self.constraints)

    def fails(self, goal: Relation, point: Sequence[arb]) -> bool:
        value = self.value(goal.expr, point)
        return value is not None and (value <= 0 if goal.sign == ">" else value < 0)

    def signs(self, expr: Expr, points: Sequence[Point]) -> set[int]:
        """The signs other than 0 that are seen."""
        found: set[int] = set()
        for point in points:
            value = self.value(expr, point)
            if value is not None and (value > 0 or value < 0):
                found.add(1 if value > 0 else -1)
                if len(found) == 2:
                    break
        return found
