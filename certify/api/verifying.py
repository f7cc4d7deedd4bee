"""Verify certificates, and tie them to the claim files that they were made from."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from cells.coq.building import require_coq
from cells.frontend.public import Displayed
from cells.kernel.core.errors import InputError
from cells.runtime.arguments import option
from cells.runtime.files import Source
from cells.runtime.progress import Progress, unreported
from certify.trusted.certificate import verification
from certify.trusted.certificate.verification import Verification

from .claim_sources import ClaimSource, Folders

DEFAULT_OUT = "out"

# Trusted code imports no typesetting, so its result gets the notebook's display here.
Verification._repr_html_ = Displayed._repr_html_  # type: ignore[attr-defined]


def read_sources(against: Source | Iterable[Source]) -> list[ClaimSource]:
    sources = Folders().sources([against])
    for source in sources:
        if source.path and not source.path.exists():
            raise InputError(f"{option('against')}: {source.fault}")
    return sources


def _difference(check: Verification, source: ClaimSource) -> str:
    if check.statement.get("model") != source.statement.get("model"):
        return "it is about another model; a claim file names its own with the key 'model'"
    for key in dict.fromkeys(["prove", *source.statement, *check.statement]):
        ours, theirs = source.statement.get(key, []), check.statement.get(key, [])
        if set(ours) != set(theirs):
            now = next((line for line in ours if line not in theirs), "nothing")
            then = next((line for line in theirs if line not in ours), "nothing")
            return f"under {key!r} that has {now[:120]}, and this has {then[:120]}"
    return "its lines are in another order"


def _failed(check: Verification, reason: str) -> Verification:
    return replace(
        check, valid=False, verdict="invalid", reason=reason, note="", statement={}, tier=""
    )


def _compared(check: Verification, sources: Sequence[ClaimSource]) -> Verification:
    if not check.valid or check.kind != "user":
        return check
    own = [source for source in sources if source.name == check.claim]
    for source in own:
        if source.error:
            return _failed(check, f"its source cannot be read: {source.fault}")
        if not source.is_stated_by(check.statement):
            reason = f"it differs from {source.path}: {_difference(check, source)}"
            return _failed(check, reason)
    if own or any(source.is_stated_by(check.statement) for source in sources):
        return check
    return replace(check, note=f"{check.note}, with no claim file")


def _is_among(source: ClaimSource, checks: Sequence[Verification]) -> bool:
    """Under any name."""
    statements = (check.statement for check in checks if check.valid and check.statement)
    return not source.error and any(map(source.is_stated_by, statements))


def compared(checks: Sequence[Verification], sources: Sequence[ClaimSource]) -> list[Verification]:
    """The verdicts, less those that differ from their source, and one for each source left over.

    They come in the order of the sources. No verdict is ever turned into a valid one.
    """
    results = [_compared(check, sources) for check in checks]
    # A certificate of that name is now either of the same statement, or reported as a failure.
    named = {each.claim for each in results if each.kind == "user" or not each.valid}
    for source in sources:
        if source.name not in named and not _is_among(source, results):
            reason = source.fault if source.error else "this claim has no certificate; prove it"
            reason = reason.removeprefix(f"{source.path}: ")
            path = source.path or Path()
            results.append(Verification(source.name, False, "none", None, "user", path, reason))
    places = {source.name: place for place, source in enumerate(sources)}
    return sorted(results, key=lambda check: places.get(check.claim, len(places)))


def verify(
    *paths: Source | Iterable[Source],
    all: bool = False,
    against: Source | Iterable[Source] | None = None,
    trust: Source | Iterable[Source] = (),
    proof_only: bool = False,
    coq: bool = False,
    timeout: float = 600,
    allowance: float = 1,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Progress = unreported,
) -> list[Verification]:
    """Replay files, folders and theorems by name or number; with none, the shipped certificates.

    With `coq`, Coq checks each one too, within `timeout` seconds a file, and each result also has
    `coq`, `coq_reason` and `disagreement`.

    >>> import certify
    >>> [(result.claim, result.valid) for result in certify.verify("f1-slope")]
    [('f1-slope', True)]
    """
    if coq:
        require_coq(timeout)
    sources = None if against is None else read_sources(against)
    checks = verification.verify(
        *(paths if paths or sources is None else [Path(DEFAULT_OUT)]),
        all=all,
        trust=trust,
        proof_only=proof_only,
        allowance=allowance,
        jobs=jobs,
        scheduler=scheduler,
        progress=progress,
    )
    checks = checks if sources is None else compared(checks, sources)
    if coq:
        from .exporting import with_coq

        return with_coq(checks, timeout, jobs, progress)
    return checks
