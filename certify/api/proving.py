"""Decide users' own claims, one or a folder of them, and write their certificates."""

import logging
import math
import os
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from numbers import Real
from pathlib import Path
from typing import Any

from cells.frontend.claim_files import read_claim
from cells.frontend.claims import Claim, Formula, Ranges
from cells.kernel.core.errors import InputError
from cells.runtime.arguments import option
from cells.runtime.files import Source
from cells.runtime.progress import Progress, unreported
from cells.runtime.workers import Workers
from cells.search.prover import TIMEOUT
from certify.search.claims import check_statement

from .claim_sources import Folders, source_of
from .deciding import Decider, Decision
from .models import ModelSource

_COMPARISON = re.compile(r"[<>=≤≥≠⩽⩾≦≧]|\\[lgn](?:e|eq+|t|eqslant)(?![A-Za-z])")
# A cluster's worker answers after a whole claim: its search, and then the replay.
_PATIENCE_FOR_A_CLAIM = 3
_log = logging.getLogger("certify")


def _is_file(source: object, has_parts: bool) -> bool:
    if not isinstance(source, str):
        return isinstance(source, os.PathLike)
    if source.lower().endswith(".toml"):
        return True
    looks_like_a_formula = bool(_COMPARISON.search(source))
    if os.path.isfile(source):
        return not (looks_like_a_formula and has_parts)
    return not (looks_like_a_formula or has_parts or set(source) & set("()^+*|"))


def _claim_of(source: Any, parts: Mapping[str, Any]) -> tuple[Claim, Path | None]:
    """The claim, and its file if it has one."""
    if not isinstance(source, Claim) and not _is_file(source, bool(parts)):
        return Claim(source, **parts), None
    if parts:
        holder = "a Claim" if isinstance(source, Claim) else "a claim file"
        raise InputError(f"{holder} holds the whole claim, and takes no {option(min(parts))}")
    if isinstance(source, Claim):
        return source, None
    if os.path.isdir(source):
        raise InputError(f"{source} is a folder; `prove_all` takes those")
    return read_claim(source), Path(source)


def check_timeout(timeout: float) -> None:
    if isinstance(timeout, bool) or not isinstance(timeout, Real) or not 0 < timeout < math.inf:
        raise InputError(f"{option('timeout')} takes a number of seconds above 0")


def prove(
    claim: Claim | str | Path | Formula = (),
    *,
    over: Ranges = (),
    given: Formula | Sequence[Formula] = (),
    let: Mapping[Any, Formula] | None = None,
    solve: Ranges = (),
    equations: Formula | Sequence[Formula] = (),
    integers: Any | Sequence[Any] = (),
    exists: bool = False,
    unique: bool = False,
    uses: str | Sequence[str] = (),
    model: ModelSource | None = None,
    name: str | None = None,
    title: str | None = None,
    label: str | None = None,
    out: str | Path = "out",
    timeout: float = TIMEOUT,
    jobs: int | None = None,
    scheduler: str | None = None,
    key: str | Path | None = None,
    progress: Progress = unreported,
) -> Decision:
    """Decide a `Claim`, a claim file, or an inequality with the other parts of a `Claim`.

    A claim file uses the claims beside it, which are proved first. Any other claim uses
    certificates that are in `out`. A file that is proved already is not searched again.
    `mu(left, right)` is the μ of `model`, unless the claim names its own; by default, the paper's.

    >>> import certify
    >>> certify.prove("exp(x) > 2x", over={"x": "0..3"}, name="growth").file.name
    'growth.json'
    >>> certify.prove("exp(t^2) > 2t^2", over={"t": "0..1"}, uses="growth(x = t^2)").verdict
    'proved'
    """
    check_timeout(timeout)
    parts = {"over": over, "given": given, "let": let, "solve": solve, "equations": equations}
    parts |= {
        "integers": integers,
        "exists": exists or None,
        "unique": unique or None,
        "uses": uses,
    }
    loaded, path = _claim_of(
        claim, {part: value for part, value in parts.items() if value not in (None, (), [], {})}
    )
    names: dict[str, Any] = {"name": name, "title": title, "label": label}
    source = source_of(
        replace(loaded, **{k: v for k, v in names.items() if v is not None}), path, model
    )
    left = check_statement(source.statement, timeout)  # before a key is made
    sources = Folders(model).in_order_of_use([source]) if path else [source]
    if faulty := next((each for each in sources if each.error), None):
        raise InputError(faulty.fault)
    with Workers(jobs, scheduler, patience=timeout) as workers:
        decider = Decider(Path(out), key, workers, progress)
        for lemma in sources[:-1]:
            decider.decide(lemma, timeout)
        decision = decider.decide(sources[-1], left)
    if decision.earlier_file:
        _log.warning(
            "%s is an earlier run's certificate, and is left as it was", decision.earlier_file
        )
    return decision


def prove_all(
    *paths: Source | Iterable[Source],
    model: ModelSource | None = None,
    out: str | Path = "out",
    timeout: float = TIMEOUT,
    jobs: int | None = None,
    scheduler: str | None = None,
    key: str | Path | None = None,
    progress: Progress = unreported,
) -> list[Decision]:
    """Decide each claim in these folders and files, after the claims that it uses.

    `timeout` is for each claim. Those that are proved already are skipped, and a bad file gets the
    verdict "error" without stopping the others.

    >>> import certify
    >>> _ = Path("square.toml").write_text('prove = "x^2 >= 0"\\nfor.x = [-1, 1]')
    >>> [(each.claim, each.verdict, each.skipped) for each in certify.prove_all(".")]
    [('square', 'proved', False)]
    >>> certify.prove_all(".")[0].skipped
    True
    """
    check_timeout(timeout)
    folders = Folders(model)
    sources = folders.in_order_of_use(folders.sources(paths))
    with Workers(jobs, scheduler, patience=_PATIENCE_FOR_A_CLAIM * timeout) as workers:
        decider = Decider(Path(out), key, workers, progress)
        return decider.decide_all(sources, timeout, is_local=scheduler is None)
