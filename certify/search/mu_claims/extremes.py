"""Enclose the infimum and the supremum of a formula in μ.

Branch and bound in floats finds each. The same cells then prove a bound just beyond it, and the
checker confirms a point at which the formula comes as close on the other side.
"""

import json
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from typing import Any

import numpy as np

from cells.kernel.core.enclosure import Enclosure
from cells.kernel.core.errors import InputError, Unsure
from cells.kernel.core.exact import Exact
from cells.runtime.arguments import option
from cells.runtime.workers import Workers
from cells.search.prover import Result
from cells.search.stopwatch import OutOfTime
from certify.search.arrays import Floats
from certify.search.sweeps.samples import NOISE
from certify.trusted.rules.mu_claims.statement import mu_claim

from .cover import MAX_CELLS, Cover, Stuck
from .decide import decide
from .floats import FloatProblem
from .places import Place, exactly_at, places_near

MAX_DIGITS = 12  # the search works in floats
_INFINITY = Decimal("inf")
_CELLS_AT_ZERO = 2_000
_ROUNDS = 8


class _Side:
    """An infimum: that of the formula if `sign` is 1, and of its negative if −1."""

    def __init__(self, data: dict[str, Any], name: str, sign: int, digits: int) -> None:
        self.data, self.name, self.sign, self.digits = data, name, sign, digits
        claim = mu_claim(json.dumps(data | {"prove": [self.goal(">=", Decimal(0))]}))
        goal = claim.relation(claim.written.problems[-1].goal)
        self.problem = FloatProblem(claim, claim.problems[-1]._replace(goal=goal))
        # The checker clears a divisor, so the cells for a quotient depend on the bound to prove.
        self.is_quotient = claim.divisor_in(goal.expr) is not None
        self.lows: list[tuple[float, Floats]] = []
        self.forget()
        self.cover: Cover | None = None
        self.trouble, self._hopes_for_zero = "", True

    def forget(self) -> None:
        """The formula is at least `bound`, and at most `reached` at `where`."""
        self.bound, self.reached, self.is_limit = -_INFINITY, _INFINITY, False
        self.where: Place = {}

    def goal(self, relation: str, level: Decimal) -> str:
        turned = relation if self.sign == 1 else relation.replace(">", "<")
        return f"{self.name} {turned} {self.written(level)}"

    def written(self, level: Decimal) -> str:
        level = level if self.sign == 1 else level.copy_negate()
        return str(level).lower().replace("infinity", "inf") if level else "0"

    def _unit(self, value: Decimal) -> Decimal:
        return Decimal(1).scaleb(value.adjusted() + 1 - self.digits)

    def _rounded(self, low: float, units: str, rounding: str) -> Decimal:
        value = Decimal(low)
        return Context(self.digits, rounding).plus(value + self._unit(value) * Decimal(units))

    def _level(self) -> Decimal:
        """The bound to prove. It leaves the cells a fair part of the last digit."""
        if not self.lows:
            return Decimal(10) ** 30
        if abs(low := self.lows[-1][0]) > NOISE:
            return self._rounded(low, "-0.3", ROUND_FLOOR)
        return Decimal(0) if self._hopes_for_zero else -Decimal(1).scaleb(-self.digits)

    def _look(self, gap: float, point: Floats) -> float:
        if gap == -np.inf:
            raise Stuck(point)
        best = self.lows[-1][0] if self.lows else np.inf
        if gap < best:
            self.lows.append((gap, point))
            if len(point) and best - gap > 10.0**-self.digits * abs(gap):
                self.lows += [
                    low for low in [self.problem.polished(point)] if -np.inf < low[0] < gap
                ]
        return float(self._level())

    def search(self, deadline: float, progress: Callable[[float], None]) -> None:
        try:
            with np.errstate(all="ignore"):
                self._look(*self.problem.lowest(self.problem.box))
            if self.is_quotient:
                self.bound = self._level() if self.lows else -_INFINITY
                return
            self.cover = Cover(
                self.problem, deadline, MAX_CELLS if self._level() else _CELLS_AT_ZERO
            )
            self.cover.plan(self._look, progress)
            self.bound = self._level()
        except Stuck:
            self.cover, self.bound, self.trouble = (
                None,
                -_INFINITY,
                "try fewer digits or smaller ranges",
            )
            self.without_zero(deadline, progress)

    def learn(self, place: Place) -> None:
        """Start again from a counterexample to the bounds."""
        point = np.array([float(Exact(place[x.value])) for x in self.problem.claim.variables])
        with np.errstate(all="ignore"), suppress(Stuck):
            self._look(float(self.problem.gaps(self.problem.at(point[:, None]))[0]), point)
        self.bound = self._level()

    def without_zero(self, deadline: float, progress: Callable[[float], None]) -> None:
        """Settle for a bound just below 0, if 0 itself was hoped for."""
        if self._hopes_for_zero and not self._level():
            self._hopes_for_zero = False
            self.search(deadline, progress)
            self.trouble = "it is 0, or too close to 0 to have significant digits"

    def reach(self) -> None:
        """Have the checker confirm that the formula gets down to a level."""
        for low, point in reversed(self.lows[-6:]):
            levels = [Decimal(0), Decimal(1).scaleb(-self.digits)]
            if abs(low) > NOISE:
                levels = [self._rounded(low, units, ROUND_CEILING) for units in ("0.01", "0.6")]
            for level in levels:
                claim = mu_claim(json.dumps(self.data | {"prove": [self.goal(">", level)]}))
                for place in places_near(claim, point, self.digits // 2 + 1):
                    with suppress(InputError, Unsure):
                        if exactly_at(claim, place).failure() == "refuted":
                            self.reached, self.where = level, place
                            return

    @property
    def is_settled(self) -> bool:
        """The ends differ by at most two units of the last digit asked for."""
        ends = self.reached, self.bound
        finite = all(end.is_finite() for end in ends)
        return finite and self.reached - self.bound <= 2 * self._unit(max(map(abs, ends)))

    @property
    def enclosure(self) -> Enclosure:
        return Enclosure(*map(self.written, (self.bound, self.reached)[:: self.sign]))


@dataclass(frozen=True)
class MuExtremes:
    """`result` is the proof of the finite bounds, or the place where the formula has no value."""

    least: _Side
    greatest: _Side
    result: Result | None = None
    advice: str = ""


def _proof(
    sides: list[_Side], workers: Workers, deadline: float, progress: Callable[[float], None]
) -> Result:
    """Of each side that has a bound; with none, that the formula has a value."""
    data, covered = sides[0].data, [side for side in sides if side.bound.is_finite()]
    goals = [side.goal(">=", side.bound) for side in covered] or [f"abs({sides[0].name}) >= 0"]
    statement = data | {"prove": goals}
    last = len(mu_claim(json.dumps(statement)).problems) - len(covered)
    planned = {k: side.cover for k, side in enumerate(covered, last) if side.cover}
    return decide(statement, workers, deadline - time.monotonic(), progress, planned)


def extremes(
    data: dict[str, Any],
    name: str,
    digits: int,
    workers: Workers,
    timeout: float,
    progress: Callable[[float], None],
) -> MuExtremes:
    """`data` is a statement without goals, which defines `name`."""
    if "solve" in data or "integers" in data:
        raise InputError("a bound on a formula with mu takes no unknowns and no whole numbers")
    if digits > MAX_DIGITS:
        raise InputError(f"{option('digits')} takes at most {MAX_DIGITS} in a formula with mu")
    deadline = time.monotonic() + timeout
    least, greatest = sides = [_Side(data, name, sign, digits) for sign in (1, -1)]
    try:
        for side in sides:
            side.search(deadline, progress)
        if not least.lows:
            least.bound = greatest.bound = -_INFINITY
        result = _proof(sides, workers, deadline, progress)
        for _ in range(_ROUNDS if least.is_quotient else 0):
            if result.verdict == "refuted":
                for side in sides:
                    side.learn(result.where)
                result = _proof(sides, workers, deadline, progress)
        if result.verdict == "unknown" and (at_zero := [s for s in sides if not s.bound]):
            for side in sides:  # their covers are spent
                (side.without_zero if side in at_zero else side.search)(deadline, progress)
            result = _proof(sides, workers, deadline, progress)
    except OutOfTime:
        advice = "time ran out; allow a longer timeout, or ask for fewer digits"
        result = Result("unknown", data, advice=advice)
    if result.verdict == "undefined":
        return MuExtremes(least, greatest, result)
    is_proved = result.verdict == "proved" and any(side.bound.is_finite() for side in sides)
    advice = "" if least.lows else "no point was found that meets the conditions"
    for side, what in zip(sides, ("infimum", "supremum"), strict=True):
        side.bound = side.bound if is_proved else -_INFINITY
        side.reach()
        if not side.is_settled and not advice:
            why = side.trouble or result.advice or "try fewer digits or smaller ranges"
            advice = f"the {what} is not settled: {why}"
    return MuExtremes(least, greatest, result if is_proved else None, advice)
