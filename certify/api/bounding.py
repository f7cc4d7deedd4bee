"""Enclose a formula's infimum and supremum, and write the certificate of its bounds."""

import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate
from pathlib import Path
from typing import Any

from cells.frontend.advice import cure
from cells.frontend.claims import Claim, Formula, Ranges
from cells.frontend.options import whole
from cells.frontend.public import Displayed
from cells.kernel.core.enclosure import Enclosure
from cells.kernel.core.errors import InputError
from cells.runtime.arguments import option
from cells.runtime.progress import Progress, unreported
from cells.runtime.workers import Workers
from cells.search.extremes import extremes
from cells.search.prover import TIMEOUT
from certify.search.signing import signing_key, write_certificate
from certify.trusted.certificate.format import make_payload
from certify.trusted.rules.mu_claims.statement import RESTS_ON

from .claim_sources import certificate_name
from .models import ModelSource
from .mu_claims import statement_in_model
from .proving import check_timeout

MAX_DIGITS = 40


@dataclass(frozen=True)
class Bounds(Displayed):
    """`verdict` is `proved` if both enclosures are settled; else `unknown`, or `undefined`.

    At `minimum_at` the formula is within `minimum`, or else tends to a value there, which
    `minimum_is_limit` says. The certificate holds `statement`:
    the outer end of each finite enclosure.
    """

    claim: str
    verdict: str
    minimum: Enclosure
    maximum: Enclosure
    minimum_at: dict[str, str]
    maximum_at: dict[str, str]
    file: Path | None
    statement: dict[str, list[str]]
    where: dict[str, str]
    advice: str
    seconds: float
    minimum_is_limit: bool = False
    maximum_is_limit: bool = False


def _is_a_relation(formula: str) -> bool:
    """A sign in brackets may be a condition of `if`, or set a parameter of `mu`."""
    depths = accumulate((sign in "({") - (sign in ")}") for sign in formula)
    pairs = zip(formula, depths, strict=True)
    return r"\begin" not in formula and any(sign in "<>=≤≥" and not depth for sign, depth in pairs)


def bound(
    formula: Formula,
    *,
    over: Ranges = (),
    given: Formula | Sequence[Formula] = (),
    let: Mapping[Any, Formula] | None = None,
    solve: Ranges = (),
    equations: Formula | Sequence[Formula] = (),
    integers: Any | Sequence[Any] = (),
    model: ModelSource | None = None,
    digits: int = 8,
    name: str | None = None,
    out: str | Path = "out",
    timeout: float = TIMEOUT,
    jobs: int | None = None,
    scheduler: str | None = None,
    key: str | Path | None = None,
    progress: Progress = unreported,
) -> Bounds:
    """The infimum and the supremum of a formula, to so many significant digits.

    With `solve` and `equations` they are taken over all solutions, which encloses a root.

    >>> import certify
    >>> print(certify.bound("x^x", over={"x": "(0, 1]"}, digits=5).minimum)
    [0.69220, 0.69221]
    """
    check_timeout(timeout)
    digits, start = whole(digits, option("digits"), 1, MAX_DIGITS), time.monotonic()
    if isinstance(formula, str) and _is_a_relation(formula):
        raise InputError("bound takes a formula; an inequality is for prove")
    taken = repr((formula, over, given, let, solve, equations))
    value = next(
        word for word in ("value" + "_" * k for k in range(len(taken))) if word not in taken
    )
    claim = Claim(
        f"{value} >= 0",
        over,
        given,
        {**(let or {}), value: formula},
        solve,
        equations,
        integers=integers,
    )
    data = {
        part: lines for part, lines in statement_in_model(claim, model).items() if part != "prove"
    }
    chosen = certificate_name(name, None, data)
    with Workers(jobs, scheduler, patience=timeout) as workers:
        search: Callable[..., Any] = extremes
        if "model" in data:
            from certify.search.mu_claims.extremes import extremes as search  # loads numpy
        found = search(data, value, digits, workers, timeout, lambda share: progress(chosen, share))
    result, file = found.result, None
    if result and result.proof:
        file = Path(out) / f"{chosen}.json"
        payload = make_payload(
            "user", chosen, result.statement, result.proof, RESTS_ON if "model" in data else []
        )
        write_certificate(file, payload, signing_key(key), result.work)
    undefined = result.where if result and result.verdict == "undefined" else None
    if undefined is not None:  # a formula without a value has no extremes
        found.least.forget()
        found.greatest.forget()
    return Bounds(
        claim=chosen,
        verdict="undefined" if undefined is not None else "unknown" if found.advice else "proved",
        minimum=found.least.enclosure,
        maximum=found.greatest.enclosure,
        minimum_at=found.least.where,
        maximum_at=found.greatest.where,
        file=file,
        statement=result.statement if result and file else data,
        where=undefined or {},
        advice=found.advice if undefined is None else cure(data, undefined),
        seconds=round(time.monotonic() - start, 4),
        minimum_is_limit=found.least.is_limit,
        maximum_is_limit=found.greatest.is_limit,
    )
