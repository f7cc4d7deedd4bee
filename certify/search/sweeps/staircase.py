"""Find a staircase that decides a share of a region, at one budget of the paper's model.

The region is cut into strips at some values of α, the levels. At each level the gap at which the
winner changes is bracketed by bisection, and the strips with the most undecided area are halved.
Floats guess the winners, and only the brackets' final ends are then proved. Where a guess turns
out wrong, or floats cannot tell, that level is bracketed again in interval arithmetic.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from itertools import accumulate, count, pairwise
from math import inf
from typing import NamedTuple

import numpy as np
from flint import fmpq

from cells.kernel.core import work
from cells.kernel.core.exact import Exact
from cells.runtime.workers import Store, Workers
from certify.trusted.model.allocations import BALANCED, ONE_SIDED, UNDECIDED
from certify.trusted.rules.sweeps.diagram import WINNERS, Diagram, batches, volume
from certify.trusted.rules.sweeps.leaf import LeafRules
from certify.trusted.rules.sweeps.plan import SweepPlan
from certify.trusted.rules.sweeps.staircase import NO_TRIAL, Staircase, Step, contest_of, wins_at

from .attempt import UNREFINED, Labelling
from .cover import Round
from .prover import CAUTIOUS
from .samples import NOISE, entries_at, minimise

MAX_STRIPS = 30_000
_STEPS_PER_TASK = 100
_BRACKET_BITS = 6  # how much more often than a strip a bracket may be halved
_EFFORT = replace(CAUTIOUS, floor_steps=4_000)

Bracket = tuple[fmpq, fmpq | None]  # gaps; None if balanced is not known to win at any
StepWon = tuple[Step, str]  # a step and its winner


class Proof(NamedTuple):
    hint: str  # "" if the claim is not proved
    work: int


class Guess(NamedTuple):
    gap: fmpq
    hint: str


@dataclass
class Level:
    """`ends` has the greatest gap at which one-sided seems to win, and the least for balanced."""

    alpha: fmpq
    halvings: int = 0
    trusts_floats: bool = True
    is_bisected: bool = True
    ends: dict[str, Guess] = field(default_factory=dict)

    def retract(self, label: str) -> None:
        """After one failure the level is bisected without floats, and after two no more."""
        self.is_bisected, self.trusts_floats = self.trusts_floats, False
        del self.ends[label]


class Strip(NamedTuple):
    """The undecided cell between two levels. The boundary's gap is known within `spread` on it."""

    low: Level
    high: Level
    width: float
    height: float
    spread: float

    @property
    def area(self) -> float:
        return self.width * self.height

    @property
    def halvings(self) -> int:
        return max(self.low.halvings, self.high.halvings)

    @property
    def tolerance(self) -> float:
        """A bracket this narrow adds little to the cell."""
        return self.width / 40 or inf

    @property
    def needs_steps(self) -> bool:
        """A cell is as wide as it is high even if the gap is known. Halving it cures that alone."""
        return self.spread > self.height / 2

    @property
    def urgency(self) -> float:
        """A level without steps of its own costs much less to check."""
        return self.area * (1 if self.needs_steps else 2)


def _middle(low: fmpq, high: fmpq) -> fmpq:
    """A short binary fraction within a sixteenth of the range from its middle."""
    width = high - low
    unit = fmpq(2) ** (width.p.bit_length() - width.q.bit_length() - 4)
    return ((low + high) / (2 * unit) + fmpq(1, 2)).floor() * unit


def _proof(budget: Exact, claim: StepWon, trial: str) -> Proof:
    for hint in dict.fromkeys([trial, NO_TRIAL]):
        with work.metering(work.Meter()) as meter:
            if wins_at(budget, *claim, hint, _EFFORT):
                return Proof(hint, meter.spent)
    return Proof("", 0)


def prove_all(task: tuple[Exact, list[tuple[StepWon, str]]]) -> list[Proof]:
    budget, guesses = task
    return [_proof(budget, claim, trial) for claim, trial in guesses]


class _Search:
    def __init__(self, plan: SweepPlan, depth: int) -> None:
        self.plan, self.depth, self.budget = plan, depth, plan.axes[2].low
        self.region = plan.region
        (self.start, self.stop), (bottom, top), _ = self.region
        self.whole, self.widest_gap = float(volume(plan, self.region)), self.stop - bottom
        self.finest = (self.stop - self.start) / 2 ** (depth + _BRACKET_BITS)
        strips, top = plan.axes[1].steps or 1, top if plan.fixed[1] else min(top, self.stop)
        alphas = (bottom + (top - bottom) * k / strips for k in range(strips + 1))
        self.levels = [self._started(Level(alpha)) for alpha in alphas]
        rules = LeafRules(plan)
        self.models = [rules.coefficients(name) for name in ("left", BALANCED)]

    def _level_within(self, strip: Strip) -> Level:
        alpha = (strip.low.alpha + strip.high.alpha) / 2
        trusts_floats = strip.low.trusts_floats or strip.high.trusts_floats
        return self._started(Level(alpha, strip.halvings + 1, trusts_floats, strip.needs_steps))

    def _started(self, level: Level) -> Level:
        """High enough, balanced is known to win at every gap."""
        if wins_at(self.budget, Step(level.alpha, fmpq(0)), BALANCED, NO_TRIAL):
            level.ends[BALANCED] = Guess(fmpq(0), NO_TRIAL)
        return level

    def _brackets(self) -> list[Bracket]:
        """At each level, with what the levels above and below it imply."""
        lows, low, highs, high = [], fmpq(0), [], None
        for level in reversed(self.levels):
            low = max(low, level.ends[ONE_SIDED].gap) if ONE_SIDED in level.ends else low
            lows.append(low)
        for level in self.levels:
            if BALANCED in level.ends and (high is None or level.ends[BALANCED].gap < high):
                high = level.ends[BALANCED].gap
            highs.append(high)
        return list(zip(reversed(lows), highs, strict=True))

    def _strips(self, brackets: Sequence[Bracket]) -> list[Strip]:
        strips, levels = [], zip(self.levels, brackets, strict=True)
        for (low, (_, least)), (high, (most, _)) in pairwise(levels):
            last = self.stop if least is None else min(high.alpha + least, self.stop)
            width = 0.0 if least == 0 else max(float(last - max(low.alpha + most, self.start)), 0.0)
            spread = inf if least is None else float(least - most)
            strips.append(Strip(low, high, width, float(high.alpha - low.alpha), spread))
        return strips

    def _guess(self, tries: list[tuple[Level, fmpq]]) -> None:
        rates = np.array([(float(level.alpha + gap), float(level.alpha)) for level, gap in tries])
        values = list(rates.T[: 1 if self.plan.fixed[1] else 2])
        with np.errstate(all="ignore"):
            found = [minimise(model.formulas, entries_at(model, values)) for model in self.models]
        leads = (found[0][0] - found[1][0]).tolist()
        for k, ((level, gap), lead) in enumerate(zip(tries, leads, strict=True)):
            if level.trusts_floats and abs(lead) > NOISE:
                label, loads = (ONE_SIDED, found[1][1]) if lead > 0 else (BALANCED, found[0][1])
                hint = ",".join(f"{round(load * 1e8)}e-8" for load in loads[:2, k].tolist())
            else:
                label, hint = contest_of(self.budget, Step(level.alpha, gap)).winner("mu"), NO_TRIAL
            if label in (ONE_SIDED, BALANCED):
                level.ends[label] = Guess(gap, hint)
            else:
                level.is_bisected = False

    def _narrow(self) -> list[Strip]:
        """Bisect until each bracket is narrow enough."""
        while True:
            brackets = self._brackets()
            strips, alike = self._strips(brackets), dict[fmpq, list[Level]]()
            beside = pairwise([inf, *(strip.tolerance for strip in strips), inf])
            for level, (low, high), tolerances in zip(self.levels, brackets, beside, strict=True):
                width = (2 * self.widest_gap if high is None else high) - low
                is_open = low < self.widest_gap and level.is_bisected
                if is_open and width > self.finest and float(width) > min(tolerances):
                    gap = min(_middle(low, low + width), self.widest_gap)
                    alike.setdefault(gap, []).append(level)
            if not alike:
                return strips
            # The winner at one level settles all those above it, or all those below.
            self._guess(
                [
                    (levels[k], gap)
                    for gap, levels in alike.items()
                    for k in sorted({0, len(levels) // 2, len(levels) - 1})
                ]
            )

    def refine(self, share: fmpq) -> None:
        """Halve the strips that leave most undecided, until little enough is, or none may be."""
        allowed = float(1 - share) * self.whole * (1 - 1e-9)
        while True:
            strips = self._narrow()
            excess = sum(strip.area for strip in strips) - allowed
            ranked = [strip for strip in strips if strip.area and strip.halvings < self.depth]
            if excess <= 0 or not ranked or len(strips) >= MAX_STRIPS:
                return
            ranked.sort(key=lambda strip: -strip.urgency)
            ranked = [strip for strip in ranked if strip.urgency > 0.4 * ranked[0].urgency]
            # Halving a strip saves about half of its undecided area.
            savings = accumulate(strip.area / 2 for strip in ranked)
            enough = 1 + len(strips) // 200 + sum(saved < excess for saved in savings)
            for strip in ranked[: min(enough, MAX_STRIPS - len(strips))]:
                self.levels.append(self._level_within(strip))
            self.levels.sort(key=lambda level: level.alpha)

    def _steps(self, label: str) -> list[Level]:
        """The levels whose end for this winner is implied by no other level's."""
        sign, kept = (1 if label == ONE_SIDED else -1), list[Level]()
        # One-sided helps the strips below a level, and balanced those above it.
        for level in self.levels[::-sign][:-1]:
            if label in level.ends and (
                not kept or sign * (level.ends[label].gap - kept[-1].ends[label].gap) > 0
            ):
                kept.append(level)
        return kept[::-sign]

    def claims(self) -> dict[StepWon, Level]:
        """In the order of the staircase's steps."""
        return {
            (Step(level.alpha, level.ends[label].gap), label): level
            for label in WINNERS
            for level in self._steps(label)
        }

    def staircase(self) -> Staircase:
        claims, top = self.claims(), self.region[1][1]
        one_sided, balanced = ([step for step, x in claims if x == label] for label in WINNERS)
        levels = [level.alpha for level in self.levels[1:] if level.alpha < top]
        return Staircase(one_sided, balanced, [] if self.plan.fixed[1] else levels)


def climb(
    plan: SweepPlan,
    share: fmpq,
    depth: int,
    workers: Workers,
    journal: Store,
    progress: Callable[[float], None],
) -> Labelling:
    """A strip may be halved `depth` times. It stops short there, or at `MAX_STRIPS`."""
    search, proofs = _Search(plan, depth), dict[StepWon, Proof]()
    for attempt in count():
        search.refine(share)
        wanted = search.claims()
        new = [(claim, level.ends[claim[1]].hint) for claim, level in wanted.items()]
        parts = list(batches((row for row in new if row[0] not in proofs), _STEPS_PER_TASK))
        tasks = ((search.budget, part) for part in parts)
        results = workers.map(prove_all, tasks, Round(journal, attempt))
        for done, (part, found) in enumerate(zip(parts, results, strict=True), 1):
            proofs |= {claim: Proof(*row) for (claim, _), row in zip(part, found, strict=True)}
            progress(done / len(parts))
        if not (failed := [claim for claim in wanted if not proofs[claim].hint]):
            break
        for claim in failed:
            wanted[claim].retract(claim[1])
    hints = [proofs[claim].hint for claim in wanted]
    diagram = Diagram.of_staircase(plan, search.staircase(), hints)
    reasons = [(UNREFINED if label == UNDECIDED else "",) for label in diagram.labels]
    return Labelling(diagram, reasons, sum(proofs[claim].work for claim in wanted))
