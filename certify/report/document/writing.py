"""Replay certificates, and write a report on them."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from cells.coq.building import require_coq
from cells.frontend.public import Displayed
from cells.kernel.core.errors import InputError
from cells.runtime.arguments import option
from cells.runtime.files import Source, flattened, write_atomically
from cells.runtime.progress import Progress, unreported
from cells.runtime.workers import Workers
from certify.api.claim_sources import ClaimSource
from certify.api.exporting import with_coq
from certify.api.verifying import DEFAULT_OUT, compared, read_sources
from certify.trusted.certificate import keys
from certify.trusted.certificate.targets import shipped_targets, targets_of
from certify.trusted.certificate.verification import Verification, Verifier

from .entries import entries_of


@dataclass(frozen=True)
class Report(Displayed):
    """`valid` is true only if all the `certificates` are. The file is written either way."""

    file: Path
    valid: bool
    certificates: list[Verification]


def _in_authors_order(
    checks: Sequence[Verification], paths: Sequence[Any], sources: Sequence[ClaimSource]
) -> list[Verification]:
    """As the paths were given. In a folder, by the claim files' names or else the certificates'."""
    given = {Path(path): place for place, path in enumerate(flattened(paths))}
    source_of = {source.name: source.path for source in sources if source.path}

    def place(check: Verification) -> tuple[int, list[str]]:
        name = source_of.get(check.claim, check.file).stem
        # Padding puts lemma-2 before lemma-10.
        words = [
            word.rjust(20, "0") if word.isdigit() else word for word in re.split(r"(\d+)", name)
        ]
        return given.get(check.file, given.get(check.file.parent, len(given))), words

    return sorted(checks, key=place)


def write_report(
    *paths: Source | Iterable[Source],
    to: str | Path,
    against: Source | Iterable[Source] | None = None,
    trust: Source | Iterable[Source] = (),
    coq: bool = False,
    timeout: float = 600,
    allowance: float = 1,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Progress = unreported,
) -> Report:
    """Replay files, folders and theorems, and write an .html page or a .tex appendix on them.

    With no path, it is about every shipped certificate. `coq` and `timeout` are as in `verify`.

    >>> import certify
    >>> report = certify.write_report("Theorem 3", to="appendix.tex", jobs=1)
    >>> report.valid, "sha256" in report.file.read_text().lower().replace("-", "")
    (True, True)
    """
    file = Path(to)
    suffix = file.suffix.lower()
    if suffix not in (".html", ".htm", ".tex"):
        raise InputError(
            f"{option('to')} takes a name that ends in .html or .tex; got {file.name[:60]!r}"
        )
    if file.is_dir():
        raise InputError(f"cannot write {file}: it is a folder")
    if coq:
        require_coq(timeout)
    trusted = [keys.trusted_key(key) for key in flattened([trust] if trust else [])]
    sources = None if against is None else read_sources(against)
    if sources and not paths:
        paths = (Path(DEFAULT_OUT),)
    targets = targets_of(paths) if paths else shipped_targets(everything=True)
    with Workers(jobs, scheduler) as workers:
        verifier = Verifier(workers, trusted, allowance=allowance)
        checks = verifier.verify_all(targets, progress)
        checks = checks if sources is None else compared(checks, sources)
        checks = with_coq(checks, timeout, jobs, progress) if coq else checks
        entries = entries_of(verifier, _in_authors_order(checks, paths, sources or ()))
    if suffix == ".tex":
        from .appendix import appendix, figures

        text = appendix(entries)
        for name, image in figures(entries, allowance):
            write_atomically(file.with_name(name), image)
    else:
        from .page import page

        text = page(entries, allowance, progress)
    write_atomically(file, text.encode())
    checks = [each.check for each in entries]
    return Report(file, all(check.valid for check in checks), checks)
