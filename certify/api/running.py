"""Prove built-in claims afresh: search, check, sign and write."""

import json
import time
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

from cells.frontend.options import NumberOrRange, exact_range
from cells.frontend.public import Displayed
from cells.kernel.core import work
from cells.kernel.core.errors import InputError
from cells.runtime.arguments import option
from cells.runtime.files import make_folder
from cells.runtime.progress import Progress, unreported
from cells.runtime.replay import leaf_count, statement_from
from cells.runtime.workers import Workers
from cells.search.branch_and_bound.tree import search
from cells.search.exponential import proof_by_the_rule
from cells.search.journal import Journal
from cells.search.prover import emptiness_proof
from certify.search.checkpoints import open_journal
from certify.search.signing import signing_key, write_certificate
from certify.trusted.certificate import theorem_kind
from certify.trusted.certificate.verification import Verifier
from certify.trusted.theorems import THEOREMS, restriction, theorems_named
from certify.trusted.theorems.theorem import Theorem

# Each theorem is short, so from so many on it is quicker to give each to one worker whole.
_MANY = 8


@dataclass(frozen=True)
class Run(Displayed):
    """`file` is None unless the verdict is `proved`; `where` then says where the search failed."""

    claim: str
    verdict: str
    file: Path | None
    cells: int
    seconds: float
    where: dict[str, str] = field(default_factory=dict)


class _Task(NamedTuple):
    """A theorem to prove, and the earlier tasks whose certificates it rests on."""

    claim: Theorem
    file: Path
    supports: list["_Task"]


class _Attempt(NamedTuple):
    """The checked proof and the work of checking it; or else where the search failed."""

    proof: dict[str, Any] | None
    work: int
    where: dict[str, str]
    seconds: float
    journal: Journal


def _attempt(claim: Theorem, journal: Journal, workers: Workers, progress: Progress) -> _Attempt:
    name, parts, start = claim.name, claim.parts, time.monotonic()
    statements = {title: statement_from(json.dumps(part)) for title, part in parts.items()}
    boxed = [t for t, each in statements.items() if all(r.is_bounded for r in each.ranges)]
    outcome = search(
        [parts[t] for t in boxed], workers, journal=journal, progress=lambda s: progress(name, s)
    )
    trees = dict(zip(boxed, outcome.proofs, strict=False))
    proof = {t: trees.get(t) if t in boxed else proof_by_the_rule(statements[t]) for t in parts}
    if failed := [title for title in parts if proof[title] is None]:
        # A part is stronger than the claim, so its failure does not refute the claim.
        where = {"part": failed[0] if len(trees) == len(boxed) else boxed[outcome.culprit]}
        where |= outcome.failure.where if outcome.failure else {}
        return _Attempt(None, 0, where, time.monotonic() - start, journal)
    progress(f"{name}: checking", 1)
    with work.metering(work.Meter()) as meter:
        theorem_kind.replay_parts(claim, proof, workers)
    return _Attempt(proof, meter.spent, {}, time.monotonic() - start, journal)


def _attempt_alone(job: tuple[Theorem, Journal]) -> _Attempt:
    return _attempt(*job, Workers(1), unreported)


def _attempts(
    tasks: list[_Task], key: Ed25519PrivateKey, workers: Workers, progress: Progress, is_local: bool
) -> Iterator[_Attempt]:
    """A cluster's workers may not see the checkpoints' folder, so they get only cells."""
    jobs = (
        (task.claim, open_journal(task.file, theorem_kind.statement_of(task.claim), key))
        for task in tasks
    )
    if is_local and len(tasks) >= _MANY:
        for done, attempt in enumerate(workers.map(_attempt_alone, jobs), 1):
            progress("theorems", done / len(tasks))
            yield attempt
    else:
        yield from (_attempt(claim, journal, workers, progress) for claim, journal in jobs)


def _planned(asked: list[Theorem], folder: Path, workers: Workers) -> list[_Task]:
    """Each task after those for the certificates that it rests on, unless the folder has them."""
    tasks: list[_Task] = []

    def add(claim: Theorem) -> _Task:
        enough, supports = restriction.enough_for(claim, claim.restricted), []
        for other in claim.certificates:
            suitable = (task for task in tasks if task.claim.restricted in ({}, enough))
            if planned := next((task for task in suitable if task.claim.name == other), None):
                supports.append(planned)
            elif not Verifier(workers).provides(folder, other, enough):
                supports.append(add(THEOREMS[other]))
        file = folder / theorem_kind.file_name(claim.name, claim.restricted)
        tasks.append(_Task(claim, file, supports))
        return tasks[-1]

    for claim in asked:
        add(claim)
    return tasks


def _written(task: _Task, attempt: _Attempt, key: Ed25519PrivateKey) -> Run:
    name, seconds = task.claim.name, round(attempt.seconds, 3)
    if attempt.proof is None:
        return Run(name, "unknown", None, 0, seconds, attempt.where)
    payload = theorem_kind.payload_for(task.claim, attempt.proof)
    write_certificate(task.file, payload, key, attempt.work)
    return Run(name, "proved", task.file, leaf_count(list(attempt.proof.values())), seconds)


def _refuse_if_empty(claim: Theorem) -> None:
    name, ranges = claim.name, claim.restricted
    boxes = {each: ranges.get(each, ["0", "10^6"]) for each in restriction.parameters_of(claim)}
    region = {
        "for": [f"{low} <= {each} <= {high}" for each, (low, high) in boxes.items()],
        "given": list(claim.region),
    }
    if emptiness_proof(region, Workers(1), float("inf")):
        raise InputError(
            f"those ranges miss the region of {name}: {', '.join(THEOREMS[name].region)}"
        )


def _ranges(within: Mapping[str, NumberOrRange]) -> dict[str, list[str]]:
    return {
        name: [end.text for end in exact_range(text, option(name), 0)]
        for name, text in within.items()
    }


def run(
    *claims: str,
    all: bool = False,
    within: Mapping[str, NumberOrRange] | None = None,
    out: str | Path = "out",
    jobs: int | None = None,
    scheduler: str | None = None,
    key: str | Path | None = None,
    progress: Progress = unreported,
) -> list[Run]:
    """With no name, or with `all`, every theorem. `within` restricts them: {"alpha_f": "1..2"}.

    What a claim rests on is proved too, unless `out` holds it already; those runs come last.

    >>> [(result.claim, result.verdict) for result in run("Theorem 3", jobs=1)]
    [('balanced-wins', 'proved')]
    """
    names = [theorem.name for name in claims for theorem in theorems_named(str(name))]
    if within and not names:
        raise InputError("name the claims to restrict, as in `run convex --alpha-f 1..2`")
    if all or not names:
        names += THEOREMS
    ranges, folder = _ranges(within or {}), Path(out)
    wanted = {name: restriction.restricted(THEOREMS[name], ranges) for name in names}
    for claim in wanted.values() if ranges else ():
        _refuse_if_empty(claim)
    runs: dict[Path, Run] = {}
    journals: list[Journal] = []
    with Workers(jobs, scheduler) as workers:
        private_key = signing_key(key)
        make_folder(folder)
        tasks = _planned([wanted[name] for name in THEOREMS if name in wanted], folder, workers)
        attempts = _attempts(tasks, private_key, workers, progress, is_local=scheduler is None)
        for task, attempt in zip(tasks, attempts, strict=True):
            if failed := [s.claim.name for s in task.supports if runs[s.file].file is None]:
                where = {"rests on": failed[0]}
                runs[task.file] = Run(task.claim.name, "unknown", None, 0, 0, where)
            else:
                runs[task.file] = _written(task, attempt, private_key)
                journals += [attempt.journal] if attempt.proof else []
    # Only now, so that an interrupted run does not search its finished claims again.
    for journal in journals:
        journal.discard()
    asked = [runs.pop(folder / theorem_kind.file_name(name, ranges)) for name in wanted]
    return asked + list(runs.values())
