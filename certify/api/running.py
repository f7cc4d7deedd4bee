"""Prove built-in claims afresh: search, check, sign and write."""

import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

from cells.frontend.options import exact_range
from cells.kernel import work
from cells.kernel.errors import InputError
from cells.runtime.files import make_folder
from cells.runtime.replay import leaf_count
from cells.runtime.workers import Workers
from cells.search.journal import Journal
from cells.search.prover import emptiness_proof
from cells.search.tree import search
from certify.search.checkpoints import open_journal
from certify.search.signing import signing_key, write_certificate
from certify.trusted.certificate import theorem_kind
from certify.trusted.certificate.verification import Verifier
from certify.trusted.theorems import THEOREMS, restriction, theorems_named
from certify.trusted.theorems.theorem import Theorem

Progress = Callable[[str, float], None]


@dataclass(frozen=True)
class Run:
    """`file` is None unless the verdict is `proved`; `where` then says where the search failed."""

    claim: str
    verdict: str
    file: Path | None
    cells: int
    seconds: float
    where: dict[str, str] = field(default_factory=dict)


def _prove(
    claim: Theorem,
    out: Path,
    key: Ed25519PrivateKey,
    workers: Workers,
    progress: Progress,
    journals: list[Journal],
) -> Run:
    name, parts, start = claim.name, claim.parts, time.monotonic()
    file = out / theorem_kind.file_name(name, claim.restricted)
    journal = open_journal(file, theorem_kind.statement_of(claim), key)
    outcome = search(
        list(parts.values()), workers, journal=journal, progress=lambda s: progress(name, s)
    )
    if not outcome.proofs:
        # A part is stronger than the claim, so its failure does not refute the claim.
        where = {"part": list(parts)[outcome.culprit]}
        where |= outcome.failure.where if outcome.failure else {}
        return Run(name, "unknown", None, 0, round(time.monotonic() - start, 3), where)
    proof = dict(zip(parts, outcome.proofs, strict=True))
    progress(f"{name}: checking", 1)
    with work.metering(work.Meter()) as meter:
        theorem_kind.replay_parts(claim, proof, workers)
    write_certificate(file, theorem_kind.payload_for(claim, proof), key, meter.spent)
    journals.append(journal)
    return Run(name, "proved", file, leaf_count(outcome.proofs), round(time.monotonic() - start, 3))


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


def _ranges(within: Mapping[str, str]) -> dict[str, list[str]]:
    return {
        name: [end.text for end in exact_range(str(text), f"--{name.replace('_', '-')}", 0)]
        for name, text in within.items()
    }


def run(
    *claims: str,
    all: bool = False,
    within: Mapping[str, str] | None = None,
    out: str | Path = "out",
    jobs: int | None = None,
    scheduler: str | None = None,
    key: str | Path | None = None,
    progress: Progress = lambda label, share: None,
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
    asked: dict[str, Run] = {}
    needed: list[Run] = []
    proved: list[tuple[str, restriction.Ranges]] = []
    journals: list[Journal] = []
    with Workers(jobs, scheduler) as workers:
        private_key = signing_key(key)
        make_folder(folder)

        def establish(claim: Theorem) -> Run:
            enough = restriction.enough_for(claim, claim.restricted)
            for other in claim.certificates:
                if (other, {}) in proved or (other, enough) in proved:
                    continue
                if not Verifier(workers).provides(folder, other, enough):
                    needed.append(establish(THEOREMS[other]))
                    if needed[-1].file is None:
                        return Run(claim.name, "unknown", None, 0, 0, {"rests on": other})
            result = _prove(claim, folder, private_key, workers, progress, journals)
            proved.extend([(claim.name, claim.restricted)] if result.file else [])
            return result

        for name in THEOREMS:
            if name in wanted:
                asked[name] = establish(wanted[name])
    # Only now, so that an interrupted run does not search its finished claims again.
    for journal in journals:
        journal.discard()
    return [asked[name] for name in wanted] + needed
