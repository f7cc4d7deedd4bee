"""Decide a user's own claim, and write its certificate."""

import hashlib
import json
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from cells.frontend.claims import Claim, read_claim, statement_of
from cells.kernel.errors import InputError
from cells.runtime.replay import statement_from
from cells.runtime.workers import Workers
from cells.search.prover import TIMEOUT, decide
from certify.search.checkpoints import open_journal
from certify.search.signing import signing_key, write_certificate
from certify.trusted.certificate.format import make_payload
from certify.trusted.certificate.user_kind import check_name


@dataclass(frozen=True)
class Decision:
    """As `cells.Result`, with the certificate's file in place of the proof."""

    claim: str
    verdict: str
    file: Path | None
    where: dict[str, str]
    vacuous: bool
    advice: str
    cells: int
    seconds: float


def _default_name(source: Claim | str | Path, text: str) -> str:
    """The claim file's own name if it will do; else one that differs from claim to claim."""
    if not isinstance(source, Claim):
        try:
            check_name(Path(source).stem)
            return Path(source).stem
        except InputError:
            pass
    return f"claim-{hashlib.sha256(text.encode()).hexdigest()[:8]}"


def prove(
    claim: Claim | str | Path,
    *,
    out: str | Path = "out",
    timeout: float = TIMEOUT,
    jobs: int | None = None,
    scheduler: str | None = None,
    key: str | Path | None = None,
    progress: Callable[[str, float], None] = lambda label, share: None,
) -> Decision:
    """`claim` is a `cells.Claim` or the path of a claim file."""
    if not 0 < timeout < float("inf"):
        raise InputError("--timeout takes a number of seconds above 0")
    loaded = claim if isinstance(claim, Claim) else read_claim(claim)
    statement = statement_of(loaded)
    text = json.dumps(statement)
    name = _default_name(claim, text) if loaded.name is None else loaded.name
    check_name(name)
    statement_from(text)  # bad input is refused before a key is made
    file = Path(out) / f"{name}.json"
    with Workers(jobs, scheduler) as workers:
        private_key = signing_key(key)
        journal = open_journal(file, statement, private_key)
        result = decide(statement, workers, timeout, journal, lambda share: progress(name, share))
    if result.proof:
        payload = make_payload("user", name, statement, result.proof, [])
        write_certificate(file, payload, private_key)
    journal.discard()
    return Decision(
        claim=name,
        verdict=result.verdict,
        file=file if result.proof else None,
        where=result.where,
        vacuous=result.vacuous,
        advice=result.advice,
        cells=result.cells,
        seconds=round(result.seconds, 4),
    )
