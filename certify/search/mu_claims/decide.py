"""Decide a claim about μ: look for a counterexample, and then cover each problem with cells."""

import json
import time
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from cells.kernel.core import work
from cells.kernel.core.errors import InputError, Unsure
from cells.runtime.arguments import option
from cells.runtime.workers import Workers
from cells.search.prover import Result
from cells.search.stopwatch import OutOfTime, Stopwatch
from certify.search.arrays import Floats
from certify.trusted.rules.mu_claims import checker
from certify.trusted.rules.mu_claims.statement import MuClaim, mu_claim
from certify.trusted.rules.sweeps.boxes import LEAF

from .cover import MAX_CELLS, Cover, Stuck
from .floats import FloatProblem
from .places import exactly_at, places_near

TOUCHING = 1e-11  # a gap this small is taken for 0
_CELLS_IF_TOUCHING = 400
_ATTEMPTS_AT_A_COUNTEREXAMPLE = 12


class Failed(Exception):
    def __init__(self, result: Result) -> None:
        self.result = result


class _Hunter:
    """Has the checker try each point that is lower than all before it."""

    def __init__(self, claim: MuClaim, statement: dict[str, Any]) -> None:
        self._claim, self._statement = claim, statement
        self.gap, self.point, self._attempts = np.inf, np.zeros(0), 0

    def look(self, gap: float, point: Floats) -> float:
        noise = TOUCHING if abs(self.gap) <= TOUCHING else 0  # the first place is the plainest
        if gap < self.gap - noise or gap == -np.inf:
            self.gap, self.point = gap, point
            if gap < TOUCHING and self._attempts < _ATTEMPTS_AT_A_COUNTEREXAMPLE:
                self._attempts += 1
                for place in places_near(self._claim, point):
                    try:
                        verdict = exactly_at(self._claim, place).failure()
                    except (InputError, Unsure):  # a number past a limit
                        continue
                    if verdict:
                        advice = _NO_MODEL if verdict == "undefined" else ""
                        raise Failed(Result(verdict, self._statement, where=place, advice=advice))
        return 0


_NO_MODEL = "a formula has no value there, or a weight or rate of the model is negative"


def _ranges_that_avoid_touching(problem: FloatProblem) -> list[str]:
    """Move one end at a time, each by a tenth, for as long as that takes the touching away."""
    box, moved = problem.box.copy(), dict[int, str]()
    for _ in range(2 * len(box) + 1):
        gap, point = problem.lowest(box)
        if gap > TOUCHING:
            return list(moved.values())
        options = []
        for k, (low, high) in enumerate(box):
            step = float(f"{(high - low) / 10:.1g}")
            for end, place in enumerate((low + step, high - step)):
                if point[k] == box[k, end]:
                    smaller = box.copy()
                    smaller[k, end] = float(f"{place:.6g}")
                    gaps = problem.gaps(problem.at(problem.cloud(smaller)))
                    options.append(((gaps <= TOUCHING).sum(), k, smaller))
        if not options:
            break
        _, k, box = min(options, key=lambda option: option[0])
        name = problem.claim.variables[k].value
        span = next(each for each in problem.claim.written.ranges if each.name == name)
        ends = zip(span.texts, box[k], problem.box[k], strict=True)
        moved[k] = f"{name}=" + "..".join(t if x == old else f"{x:.6g}" for t, x, old in ends)
    return []


def _unknown(cover: Cover, hunter: _Hunter, statement: dict[str, Any], why: Exception) -> Result:
    claim, point = cover.problem.claim, hunter.point
    if abs(hunter.gap) <= TOUCHING:
        with np.errstate(all="ignore"):
            ranges = _ranges_that_avoid_touching(cover.problem)
        how = " ".join(option("over", each) for each in ranges) or "a condition that stays away"
        advice = f"the two sides touch there, or nearly, and cells need a gap; try {how}"
    elif hunter.gap < 0:
        advice = "the claim seems to fail near there, but no exact point confirms it"
    elif isinstance(why, OutOfTime):
        advice = (
            f"time ran out with {min(cover.closed, 0.999):.1%} of the region closed; allow a longer"
            " timeout, shrink the ranges, or leave more to spare"
        )
    elif isinstance(why, Stuck) and why.point is not None:
        point, advice = why.point, "no cell settles the sign there; try smaller ranges"
    else:
        advice = f"it takes more than {cover.max_cells:,} cells; shrink the ranges"
    where = next(places_near(claim, point, 4)) if len(point) == len(claim.variables) else {}
    return Result("unknown", statement, where=where, advice=advice, cells=cover.cells)


def decide(
    statement: dict[str, Any],
    workers: Workers,
    timeout: float,
    progress: Callable[[float], None] = lambda share: None,
    planned: Mapping[int, Cover] | None = None,
) -> Result:
    """`planned` has covers that were made for some of the problems already."""
    start = time.monotonic()
    deadline, claim = start + timeout, mu_claim(json.dumps(statement))
    problems = [FloatProblem(claim, problem) for problem in claim.problems]
    hunters = [_Hunter(claim, statement) for _ in problems]
    covers = [(planned or {}).get(k) or Cover(each, deadline) for k, each in enumerate(problems)]
    doubt, number = None, 0
    try:
        with work.metering(Stopwatch(deadline)), np.errstate(all="ignore"):
            for number, problem in enumerate(problems):
                hunters[number].look(*problem.lowest(problem.box))
        with work.metering(work.Meter(memory=work.UNLIMITED)) as meter:
            for number, (cover, hunter) in enumerate(zip(covers, hunters, strict=True)):
                cover.problem = problems[number]

                def look(
                    gap: float, point: Floats, cover: Cover = cover, hunter: _Hunter = hunter
                ) -> float:
                    hunter.look(gap, point)
                    if hunter.gap <= TOUCHING and cover.max_cells == MAX_CELLS:
                        cover.max_cells = cover.cells + _CELLS_IF_TOUCHING
                    return 0

                try:
                    cover.plan(look, progress)
                    while not cover.check(statement, number, workers, progress):
                        cover.plan(look, progress)
                except Stuck as stuck:  # a later problem may still have a counterexample
                    doubt = doubt or _unknown(cover, hunter, statement, stuck)
        result = doubt or _proved(claim, statement, covers, meter.spent)
    except Failed as failure:
        result = failure.result
    except OutOfTime as late:
        result = doubt or _unknown(covers[number], hunters[number], statement, late)
    return replace(result, seconds=time.monotonic() - start)


def _proved(claim: MuClaim, statement: dict[str, Any], covers: list[Cover], spent: int) -> Result:
    """The rule has passed each leaf. Here the checker reads those same leaves from the proof."""
    trees, hints = map(list, zip(*(cover.written() for cover in covers), strict=True))
    proof = {"halvings": trees, "hints": hints}
    passed = [
        (number, node.box, node.hint)
        for number, cover in enumerate(covers)
        for node in cover.nodes()
        if node.has_passed
    ]
    with work.metering(work.Meter(memory=work.UNLIMITED)) as meter:
        if list(checker.leaves_of(claim, proof)) != passed:
            raise AssertionError("the proof's leaves are not those that were checked")
    cells = sum(tree.count(LEAF) for tree in trees)
    vacuous = all(hint.startswith("0,") for hint in hints[-1].split())  # the goal has no weight
    return Result(
        "proved", statement, proof, vacuous=vacuous, cells=cells, work=spent + meter.spent
    )
