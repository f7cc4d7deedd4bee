"""Finding each cell's label and the tree that proves it. Nothing here is trusted."""

from collections.abc import Sequence
from itertools import product
from math import sqrt

from flint import ctx, fmpq

from cells.kernel.enclosure import enclosure
from certify.trusted.model.allocations import BALANCED, ONE_SIDED, UNDECIDED
from certify.trusted.model.block_model import GLOBAL
from certify.trusted.rules.sweeps.boxes import LEAF, Region, around, bits_for, centre, ends, halves
from certify.trusted.rules.sweeps.format import OUTSIDE
from certify.trusted.rules.sweeps.matching_rule import MatchingRule
from certify.trusted.rules.sweeps.phi_rule import phi_proves
from certify.trusted.rules.sweeps.plan import Cell, Plan
from certify.trusted.rules.values import solutions
from certify.trusted.rules.values.contest import Contest

POINT_DIGITS = 12

# Why a cell is undecided.
TOUCHES_TIE = "touches alpha = alpha_f or budget = 0"
BOTH_WIN = "the winner changes inside"
NOT_UNIQUE = "the solution is not unique"
TOO_CLOSE = "too close for this depth"
CRITICAL = "too close to a critical point"

Finding = list[str]  # the label, its tree, why it is undecided, and a point's difference
Task = tuple[Plan, int, list[Cell]]  # the plan need hold only the goal and the layout


class _GiveUp(Exception):
    pass


class _Search:
    def __init__(self, goal: str, depth: int) -> None:
        self.goal, self.depth = goal, depth
        self.rule = MatchingRule(goal, spare=True)

    def winner_at(self, point: Sequence[fmpq]) -> str | None:
        if self.goal == "phi":
            region = tuple((x, x) for x in point)
            proved = [name for name in (ONE_SIDED, BALANCED) if phi_proves(region, name, True)]
            return proved[0] if len(proved) == 1 else None
        pieces = {name: self.rule.pieces(name, point) for name in (ONE_SIDED, BALANCED)}
        first, second = map(self.rule.surrogate, pieces.values())
        winner = ONE_SIDED if first > second else BALANCED if first < second else None
        if self.goal == "mu" and winner and solutions.count(pieces[winner]) != 1:
            raise _GiveUp(NOT_UNIQUE)
        return winner

    def proves(self, region: Region, winner: str) -> bool:
        with ctx.workprec(bits_for(region, self.goal)):
            if self.goal == "phi":
                return phi_proves(region, winner, spare=True)
            return self.rule.proves(region, winner)

    def tree(self, region: Region, winner: str, halvings: Sequence[int]) -> str:
        if self.proves(region, winner):
            return LEAF
        for point in product(*map(ends, region)):
            if self.winner_at(point) not in (winner, None):
                raise _GiveUp(BOTH_WIN)
        if not any(halvings):
            raise _GiveUp(TOO_CLOSE)
        bends = _bends(region)
        axis = max((k for k in range(3) if halvings[k]), key=bends.__getitem__)
        rest = [n - (k == axis) for k, n in enumerate(halvings)]
        return str(axis) + "".join(self.tree(half, winner, rest) for half in halves(region, axis))

    def label(self, cell: Cell) -> Finding:
        region = around(cell)
        (alpha_f, _), (_, alpha), (budget, _) = region
        if self.goal != "phi" and (alpha >= alpha_f or budget == 0):
            return [UNDECIDED, "", TOUCHES_TIE]
        try:
            with ctx.workprec(bits_for(region, self.goal)):
                winner = self.winner_at(centre(region)) or self.winner_at(
                    [region[0][1], region[1][0], region[2][1]]  # the corner furthest from a tie
                )
                if winner is None:
                    raise _GiveUp(TOO_CLOSE)
                halvings = [self.depth * (low != high) for low, high in cell]
                return [winner, self.tree(region, winner, halvings), ""]
        except _GiveUp as reason:
            return [UNDECIDED, "", str(reason)]


def _bends(region: Region) -> list[float]:
    """A rough root of the interpolation error along each axis."""
    alpha_f, alpha, budget = map(float, centre(region))
    scales = sqrt(budget) / (1 + alpha_f / 2), 2, min(abs(alpha_f - alpha), 2)
    return [float(high - low) * scale for (low, high), scale in zip(region, scales, strict=True)]


def _label_point(goal: str, cell: Cell) -> Finding:
    (alpha_f, _), (alpha, _), (budget, _) = cell
    contest = Contest(GLOBAL, {"alpha_f": alpha_f, "alpha": alpha}, budget)
    standing = contest.sharp(goal, POINT_DIGITS)
    difference = enclosure(standing.difference, POINT_DIGITS)
    reason = "" if standing.winner != UNDECIDED else CRITICAL
    return [standing.winner, "", reason, difference.lower, difference.upper]


def label_all(task: Task) -> list[Finding]:
    plan, depth, cells = task
    search = _Search(plan.goal, depth)
    return [
        [OUTSIDE, "", ""]
        if plan.is_outside(cell)
        else search.label(cell)
        if plan.layout == "cells"
        else _label_point(plan.goal, cell)
        for cell in cells
    ]
