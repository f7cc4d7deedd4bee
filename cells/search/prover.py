"""Decide a claim: search, then let the kernel check what was found."""

import json
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from cells.frontend.claims import Claim, statement_of
from cells.kernel.errors import InputError, Unsure
from cells.kernel.statement import Statement
from cells.runtime.replay import is_vacuous, leaf_count, replay, statement_from
from cells.runtime.workers import Workers

from .journal import Journal
from .tree import Outcome, beyond, place, search

Verdict = Literal["proved", "refuted", "undefined", "unknown"]

TIMEOUT = 60.0
_EMPTINESS_SECONDS = 2.0
# How closely a proof's rational box follows an irrational bound.
_BOX_DIGITS = (15, 100, 1_000)


@dataclass(frozen=True)
class Result:
    """`where` is the counterexample, the point without a value, or a cell that stayed open.

    A `vacuous` claim is proved only because no point meets its conditions and equations.
    """

    verdict: Verdict
    statement: dict[str, list[str]]
    proof: dict[str, Any] | None = None
    where: dict[str, str] = field(default_factory=dict)
    vacuous: bool = False
    advice: str = ""
    cells: int = 0
    seconds: float = 0.0


def emptiness_proof(
    statement: Mapping[str, list[str]], workers: Workers, deadline: float
) -> dict[str, Any] | None:
    """A checked proof that no point meets the conditions, if one turns up quickly."""
    deadline = min(deadline, time.monotonic() + _EMPTINESS_SECONDS)
    absurd = [{**statement, "prove": ["0 > 1"]}]
    proofs = search(absurd, workers, deadline=deadline).proofs
    if not proofs:
        return None
    replay(absurd, proofs, workers)
    return proofs[0]


def _advice(statement: Statement, outcome: Outcome) -> str:
    cell = outcome.open_cells[0]
    try:
        for goal in statement.goals:
            statement.problems[-1].range(goal.expr, cell.box)
    except Unsure:
        return (
            "the goal may have no value there, or be too large; keep the range away from that "
            "place, clear the denominator, or use exprel for (exp(x) - 1)/x"
        )
    if outcome.timed_out and cell.depth < 30 * len(cell.box):
        return (
            f"time ran out with {min(outcome.closed, 0.999):.1%} of the region closed; allow a "
            "longer timeout, shrink the ranges, or let each variable occur less often"
        )
    return (
        "the two sides may be equal there; add a small margin, leave that place out of the "
        "range, or divide out the factor that vanishes"
    )


def decide(
    data: dict[str, list[str]],
    workers: Workers,
    timeout: float,
    journal: Journal | None = None,
    progress: Callable[[float], None] = lambda share: None,
) -> Result:
    if not 0 < timeout < float("inf"):
        raise InputError("the timeout must be a number of seconds above 0")
    start = time.monotonic()
    deadline = start + timeout
    statement = statement_from(json.dumps(data))
    for digits in _BOX_DIGITS:
        outcome = search(
            [data], workers, deadline=deadline, digits=digits, journal=journal, progress=progress
        )
        if outcome.timed_out or not any(beyond(statement, cell) for cell in outcome.open_cells):
            break
    if outcome.failure:
        result = Result(outcome.failure.verdict, data, where=outcome.failure.where)
    elif outcome.proofs:
        proof = outcome.proofs[0]
        empty = emptiness_proof(data, workers, deadline) if statement.constraints else None
        if empty and is_vacuous(empty) and empty["box"] == proof["box"]:
            # Leaves that only exclude close any goal's tree, and let `verify` see the emptiness.
            proof["trees"][-1] = empty["trees"][-1]
        replay([data], [proof], workers)
        vacuous = empty is not None or is_vacuous(proof)
        result = Result("proved", data, proof, vacuous=vacuous, cells=leaf_count([proof]))
    else:
        where = place(statement, outcome.open_cells[0])
        result = Result("unknown", data, where=where, advice=_advice(statement, outcome))
    return replace(result, seconds=time.monotonic() - start)


def prove(claim: Claim, *, timeout: float = TIMEOUT, jobs: int | None = None) -> Result:
    """Only `proved` has a proof, which `check` accepts. `jobs` defaults to all cores."""
    with Workers(jobs) as workers:
        return decide(statement_of(claim), workers, timeout)
