"""By how much a statement's goals hold, point by point. Only the statement is read, no proof."""

import itertools
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from flint import arb, ctx

from cells.frontend import stored, syntax
from cells.frontend.plain import plain
from cells.frontend.syntax import (
    INFINITY,
    Comparison,
    Junction,
    Name,
    Negative,
    Not,
    Tree,
    operands,
)
from cells.frontend.typeset import symbols_for
from cells.kernel.core import constants, work
from cells.kernel.core.expression import Expr, apply
from cells.kernel.core.parser import parse
from cells.kernel.core.ranges import Range
from cells.kernel.core.statement import Statement
from certify.output.style import literal
from certify.search.arrays import Floats

from .sampling import HUGE, Sampler
from .window import Window, window_of

Tightest = tuple[Floats, float]

_STARTS = 5
_NEWTON_STEPS = 20
_RESIDUAL = 1e-11
_ROUNDS = 16


@dataclass(frozen=True)
class Goal:
    """One comparison, or a condition with `or` or `not`."""

    text: str
    margin: Callable[[Floats], Floats]


@dataclass(frozen=True)
class Samples:
    """`points` include the unknowns, at the solution with the least margin.

    `room` is below 0 where the conditions fail, and there `margins` are NaN, one row to a goal.
    """

    points: Floats
    room: Floats
    margins: Floats

    @property
    def least(self) -> Floats:
        least: Floats = self.margins.min(axis=0)
        return least


def _inward(end: Expr, toward: float) -> float:
    """The nearest float that is not outside the range."""
    with ctx.workprec(128):
        ball = constants.ball(end)
        value = min(max(float(ball), -2 * HUGE), 2 * HUGE)
        inside = arb(value) >= ball if toward > 0 else arb(value) <= ball
    return value if inside else math.nextafter(value, toward)


def _window(span: Range, symbol: str, whole: bool) -> Window:
    low, high = (
        _inward(end, toward) if isinstance(end, Expr) else -toward
        for end, toward in zip(span.ends, (math.inf, -math.inf), strict=True)
    )
    label = literal(span.name) if "math" in symbol else f"${symbol}$"
    return window_of(span.name, label, (low, high), span.open, whole)


def _links(condition: Tree) -> list[Tree]:
    """What must all hold for a condition to hold."""
    links: list[Tree] = []
    for part in operands("and", condition):
        if isinstance(part, Comparison):
            lefts = [part.first, *(side for _, side in part.rest)]
            links += [Comparison(x, (link,)) for x, link in zip(lefts, part.rest, strict=False)]
        else:
            links.append(part)
    return links


def _first_failure_or_least(margins: Sequence[Floats]) -> Floats:
    """Once one part fails, the later ones need no value."""
    least = margins[0]
    for margin in margins[1:]:
        least = np.where(least < 0, np.fmin(least, margin), np.minimum(least, margin))
    return least


def _within_range(unknown: syntax.Range) -> Tree:
    """What is drawn for a claim that only says that solutions exist."""
    ends = unknown.low, Name(unknown.name), unknown.high
    first, *rest = (x for x in ends if x not in (INFINITY, Negative(INFINITY)))
    return Comparison(first, tuple(("<=", x) for x in rest or [first]))


class Margins:
    def __init__(self, data: Mapping[str, list[str]]) -> None:
        statement = Statement(dict(data))
        variables = statement.variables
        symbols = symbols_for(span.name for span in statement.ranges)
        windows = [
            _window(span, symbols[span.name], span.name in data.get("integers", []))
            for span in statement.ranges
        ]
        free = statement.free if data.get("equations") else len(windows)
        if free == len(windows) and not statement.integers:  # an equation among the conditions
            count = sum(sign == "=" for _, sign in statement.constraints)
            free -= count if count < free else 0
        self.windows, self._unknowns = windows[:free], windows[free:]
        self._equations, self._conditions = [], []
        for formula, sign in statement.constraints:
            if sign == "=":
                self._equations.append(Sampler(formula, variables))
            else:
                self._conditions.append((Sampler(formula, variables), sign == ">"))
        self._statement = statement
        self.sides: dict[str, Sampler] = {}
        trees = stored.parse_statement(data)
        conditions = trees.goals or [*map(_within_range, trees.unknowns)]
        links = [link for condition in conditions for link in _links(condition)]
        self.goals = [Goal(plain(link), self._margin(link)) for link in links]

    def _formula(self, tree: Tree) -> Expr:
        statement = self._statement
        return parse(plain(tree), statement.scope, statement.unknowns, statement.integers)

    def _margin(self, condition: Tree) -> Callable[[Floats], Floats]:
        """The side said to be larger, less the other. `and` takes the least, and `or` the most."""
        variables = self._statement.variables
        match condition:
            case Comparison(left, ((sign, right),)):
                sides = self._formula(left), self._formula(right)
                for tree, side in zip((left, right), sides, strict=True):
                    self.sides[plain(tree)] = Sampler(side, variables)
                gap = sides[1] - sides[0] if sign[0] == "<" else sides[0] - sides[1]
                gap = {"=": -apply("abs", gap), "!=": apply("abs", gap)}.get(sign, gap)
                return Sampler(gap, variables).carefully
            case Not(operand):
                opposite = self._margin(operand)
                return lambda points: 0 - opposite(points)
            case Junction("or", alternatives):
                options = [*map(self._margin, alternatives)]
                return lambda points: np.fmax.reduce([each(points) for each in options])
        parts = [*map(self._margin, _links(condition))]
        return lambda points: _first_failure_or_least([each(points) for each in parts])

    def _residuals(self, points: Floats) -> Floats:
        return np.stack([each.quickly(points) for each in self._equations], axis=1)

    def _solved(self, free: Floats, start: Floats) -> Floats:
        """Newton's method from one start. The unknowns are NaN where it finds no solution."""
        first = [each.at(share) for each, share in zip(self._unknowns, start, strict=True)]
        points = np.hstack([free, np.broadcast_to(first, (len(free), len(first)))])
        low, high = np.array([(each.low, each.high) for each in self._unknowns]).T
        endless = np.array([each.endless for each in self._unknowns]).T
        nudges = 1e-7 * np.maximum(high - low, 1e-9)
        low, high = np.where(endless[0], -HUGE, low), np.where(endless[1], HUGE, high)
        count, moving = free.shape[1], np.arange(len(free))
        for _ in range(_NEWTON_STEPS):
            residuals = self._residuals(points[moving])
            unsettled = ~(np.abs(residuals).max(axis=1) < _RESIDUAL)
            moving, residuals = moving[unsettled], residuals[unsettled]
            if not len(moving):
                break
            work.spend(len(moving) * len(first))
            shifts = np.hstack([np.zeros((len(first), count)), np.diag(nudges)])
            slopes = [self._residuals(points[moving] + shift) - residuals for shift in shifts]
            jacobian = np.nan_to_num(np.stack(slopes, axis=2) / nudges)
            steps = np.linalg.pinv(jacobian) @ np.nan_to_num(residuals)[:, :, None]
            points[moving, count:] = np.clip(points[moving, count:] - steps[:, :, 0], low, high)
        points[moving, count:] = np.nan
        return points

    def _sampled(self, points: Floats) -> Samples:
        room = np.where(np.isnan(points).any(axis=1), -1, HUGE)
        for condition, strict in self._conditions:
            values = np.nan_to_num(condition.carefully(points), nan=-1)
            room = np.minimum(room, np.where((values == 0) & strict, -1 / HUGE, values))
        if self._equations and not self._unknowns:
            room[~(np.abs(self._residuals(points)).max(axis=1) < _RESIDUAL)] = -1
        margins = np.full((len(self.goals), len(points)), np.nan)
        for row, goal in zip(margins, self.goals, strict=True):
            row[room >= 0] = goal.margin(points[room >= 0])
        if self._equations:  # the solutions are floats, and so small a margin has no known sign
            margins[np.abs(margins) < 100 * _RESIDUAL] = 0
        return Samples(points, room, margins)

    def at(self, free: Floats) -> Samples:
        if not self._unknowns:
            return self._sampled(free)
        starts = np.linspace(0.05, 0.95, _STARTS)[:, None].repeat(len(self._unknowns), axis=1)
        starts[1::2, 1::2] = 1 - starts[1::2, 1::2]
        solutions = [self._solved(free, start) for start in starts]
        for earlier, later in itertools.combinations(solutions, 2):
            later[np.isclose(earlier, later, atol=1e-7).all(axis=1), free.shape[1] :] = np.nan
        tries = [self._sampled(points) for points in solutions]
        ranks = [np.where(t.room < 0, np.inf, np.nan_to_num(t.least, nan=-HUGE)) for t in tries]
        best, every = np.argmin(ranks, axis=0), np.arange(len(free))
        return Samples(
            np.stack([each.points for each in tries])[best, every],
            np.stack([each.room for each in tries])[best, every],
            np.stack([each.margins.T for each in tries])[best, every].T,
        )

    def cost(self, windows: Sequence[Window]) -> int:
        """About how much work one more point takes. Ask before any other point is sampled."""
        before, trials = work.current().spent, 8
        self.at(_placed(windows, _scattered(len(windows), trials)))
        return (work.current().spent - before) // trials + 1

    def tightest(self, windows: Sequence[Window], count: int) -> Tightest | None:
        """The point with the least margin that `count` tries find, and that margin."""
        size = len(windows)
        corners = list(itertools.islice(itertools.product((0, 1), repeat=size), count // 4 + 1))
        shares = np.vstack(
            [np.reshape(corners, (len(corners), size)), _scattered(size, count // 4)]
        )
        cloud = 2 * _scattered(size, max(count // (2 * _ROUNDS), 3)) - 1
        best: Tightest | None = None
        for turn in range(_ROUNDS):
            points = _placed(windows, shares)
            least = self.at(points).least
            if np.isnan(least).all() and best is None:
                return None
            k = int(np.argmin(np.nan_to_num(least, nan=np.inf)))
            if best is None or least[k] < best[1]:
                best, centre = (points[k], float(least[k])), shares[k]
            shares = np.clip(centre + cloud * 0.3 * 0.55**turn, 0, 1)
        return best and self._rounder(windows, *best)

    def _rounder(self, windows: Sequence[Window], point: Floats, least: float) -> Tightest:
        """A nearby point with simple coordinates, if it is as tight."""
        low, high = np.array([(each.low, each.high) for each in windows]).reshape(-1, 2).T
        simple = [[Fraction(x).limit_denominator(most) for x in point] for most in (2, 12, 1_000)]
        tries = np.clip(np.array(simple, float).reshape(3, len(point)), low, high)
        for each, margin in zip(tries, self.at(tries).least, strict=True):
            if margin <= least:
                return each, float(margin)
        return point, least


def _scattered(size: int, count: int) -> Floats:
    return np.random.default_rng(0).random((count if size else 1, size))


def _placed(windows: Sequence[Window], shares: Floats) -> Floats:
    columns = [each.at(column) for each, column in zip(windows, shares.T, strict=True)]
    return np.stack(columns, axis=1) if columns else shares
