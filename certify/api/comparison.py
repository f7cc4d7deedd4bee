"""`certify compare`: the one-sided allocation (B, 0) against the balanced one (B/2, B/2)."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from flint import arb, ctx, fmpq

from cells.frontend.options import Number, exact, one_of
from cells.kernel.enclosure import Enclosure, enclosure
from cells.kernel.exact import Exact
from certify.trusted.model.allocations import BALANCED as BALANCED
from certify.trusted.model.allocations import GOALS as GOALS
from certify.trusted.model.allocations import ONE_SIDED as ONE_SIDED
from certify.trusted.model.allocations import TIE as TIE
from certify.trusted.model.allocations import UNDECIDED as UNDECIDED
from certify.trusted.rules.values import bounds
from certify.trusted.rules.values.solutions import EFFORT, Solutions, is_sharp, phi_at, precisions

from .point import (
    as_fraction,
    local_value,
    read_digits,
    read_fraction,
    read_probabilities,
    read_rates,
    share_enclosure,
)

Ends = tuple[arb, arb]


@dataclass(frozen=True)
class Outcome:
    """One quantity under both allocations. `difference` is one-sided less balanced."""

    winner: str
    one_sided: Enclosure
    balanced: Enclosure
    difference: Enclosure


@dataclass(frozen=True)
class Comparison:
    """`winner` is proved for each goal in `holds_for`; `theorem` says that `goal` is one."""

    goal: str
    winner: str
    theorem: bool
    holds_for: tuple[str, ...]
    outcomes: Mapping[str, Outcome]


@dataclass(frozen=True)
class LocalComparison:
    """Exact values of the local model, so the result is always a theorem."""

    winner: str
    one_sided: Fraction
    balanced: Fraction
    difference: Fraction


def _ends(value: arb) -> Ends:
    return value.lower(), value.upper()


class Contest:
    """Both allocations of one budget at one pair of rates."""

    def __init__(self, alpha_f: Exact, alpha: Exact, budget: Exact, effort: int = EFFORT) -> None:
        half = Exact(f"({budget})/2")
        self._points = (alpha_f, alpha, budget, Exact("0")), (alpha_f, alpha, half, half)
        self._effort = effort
        # Then both allocations give the same random graph.
        self._is_tie = budget.compare(0) == 0 or alpha_f.compare(alpha) == 0

    @cached_property
    def _sides(self) -> list[Solutions]:
        return [Solutions(point, self._effort) for point in self._points]

    def _values(self, goal: str) -> list[arb]:
        if goal == "phi":
            return [phi_at(point) for point in self._points]
        return [side.surrogates()[goal == "mu-min"] for side in self._sides]

    def _bounds(self, goal: str, values: list[arb]) -> list[Ends]:
        if goal != "mu":
            return [_ends(value) for value in values]
        return [
            _ends(value)
            if side.count == 1
            else (bounds.floor(side), bounds.ceiling(side.point, value))
            for side, value in zip(self._sides, values, strict=True)
        ]

    def outcome(self, goal: str, digits: int) -> Outcome:
        # More bits do not narrow the pieces that are left unsettled near a critical point.
        critical = goal != "phi" and any(side.count is None for side in self._sides)
        for bits in precisions(digits):
            with ctx.workprec(bits):
                values = self._values(goal)
                wanted = values if self._is_tie else [*values, values[0] - values[1]]
            if critical or all(is_sharp(value, digits) for value in wanted):
                break
        with ctx.workprec(bits):
            first, second = self._bounds(goal, values)
            least, most = first[0] - second[1], first[1] - second[0]
        one_sided, balanced = (
            Enclosure(share_enclosure(low, digits).lower, share_enclosure(high, digits).upper)
            for low, high in (first, second)
        )
        if self._is_tie:
            return Outcome(TIE, one_sided, balanced, Enclosure("0", "0"))
        difference = Enclosure(enclosure(least, digits).lower, enclosure(most, digits).upper)
        winner = ONE_SIDED if least > 0 else BALANCED if most < 0 else UNDECIDED
        return Outcome(winner, one_sided, balanced, difference)


def compare(
    *, alpha_f: Number, alpha: Number, budget: Number, goal: str = "mu", digits: int = 15
) -> Comparison:
    """Which allocation gives more of the goal: "mu", "mu-ks", "mu-min" or "phi".

    If μ itself cannot be decided but μ^KS and μ_min agree, `winner` is theirs and `theorem` is
    false.
    """
    one_of(goal, "--goal", GOALS)
    digits = read_digits(digits)
    contest = Contest(*read_rates(alpha_f, alpha), exact(budget, "--budget", 0, 1))
    goals = ("phi",) if goal == "phi" else ("mu", "mu-ks", "mu-min")
    outcomes = {name: contest.outcome(name, digits) for name in goals}
    winner = outcomes[goal].winner
    if goal == "mu" and winner == UNDECIDED:
        winner = outcomes["mu-ks"].winner
        winner = winner if winner == outcomes["mu-min"].winner else UNDECIDED
    holds_for = tuple(name for name in goals if outcomes[name].winner == winner != UNDECIDED)
    return Comparison(goal, winner, goal in holds_for, holds_for, outcomes)


def compare_local(*, p_f: Number, p: Number, budget: Number) -> LocalComparison:
    """Which allocation gives the larger μ in the local model with k = 2."""
    rates, total = read_probabilities(p_f, p), read_fraction(budget, "--budget", fmpq(1))
    first, second = local_value(*rates, total, fmpq(0)), local_value(*rates, total / 2, total / 2)
    winner = ONE_SIDED if first > second else BALANCED if first < second else TIE
    return LocalComparison(winner, *map(as_fraction, (first, second, first - second)))
