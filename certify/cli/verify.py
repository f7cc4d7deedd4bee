"""certify verify"""

import re
from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Annotated

from . import console
from .flags import argument, option, switch

if TYPE_CHECKING:
    from certify.trusted.certificate.verification import Verification

Paths = Annotated[
    list[str] | None,
    argument(
        "PATH_OR_CLAIM",
        'Files, folders, claims or "Theorem 9". By default the shipped certificates; with '
        "--against, the folder out.",
    ),
]
All = Annotated[bool, switch("--all", "With no path: the shipped maps too.")]
Coq = Annotated[bool, switch("--coq", "Have Coq check each certificate too.")]
Timeout = Annotated[float, option("--timeout", "S", "With --coq: seconds for each file.")]


def _theorems_that_stand(results: Sequence["Verification"]) -> list[int]:
    """The paper's theorems, by number, for which every built-in claim is valid and whole."""
    from certify.trusted.theorems import THEOREMS

    # A file of an earlier release may hold only a part of what its name stands for now.
    whole = {r.claim for r in results if r.paper and r.paper == THEOREMS[r.claim].paper}
    needs: dict[int, set[str]] = {}
    for name, theorem in THEOREMS.items():
        if found := re.fullmatch(r"Theorem (\d+)", theorem.paper):
            needs.setdefault(int(found[1]), set()).add(name)
    return sorted(number for number, claims in needs.items() if claims <= whole)


def _runs(numbers: Sequence[int]) -> str:
    """1–3, 5, 6"""
    runs: list[list[int]] = []
    for number in numbers:
        if runs and runs[-1][-1] == number - 1:
            runs[-1].append(number)
        else:
            runs.append([number])
    return ", ".join(f"{r[0]}–{r[-1]}" if len(r) > 2 else ", ".join(map(str, r)) for r in runs)


def _verdict(result: "Verification") -> str:
    """A damaged file says nothing about its claim, so it is not called invalid."""
    return result.kind if result.kind == "unreadable" else result.verdict


def _summary(results: Sequence["Verification"], standing: Sequence[int]) -> str:
    verdicts = list(map(_verdict, results))
    counts = f"{verdicts.count('valid')} of {len(results)} valid"
    for verdict in ("invalid", "unreadable", "unfinished"):
        if verdict in verdicts:
            counts += f", {verdicts.count(verdict)} {verdict}"
    if len(standing) == 1:
        return f"{counts}; the paper's Theorem {standing[0]} stands, given its lemmas."
    if standing:
        return f"{counts}; the paper's Theorems {_runs(standing)} stand, given their lemmas."
    return f"{counts}."


def command(
    paths: Paths = None,
    all: All = False,
    against: console.Against = None,
    trust: console.Trust = None,
    proof_only: console.ProofOnly = False,
    coq: Coq = False,
    timeout: Timeout = 600,
    allowance: console.Allowance = 1,
    jobs: console.Jobs = None,
    scheduler: console.Scheduler = None,
    json: console.Json = False,
) -> int:
    """Replay certificates, and check their signatures.

    The certificates that one rests on must lie beside it, or be among the paths. `show` lists the
    lemmas and cited results that a claim takes on trust.
    """
    check: Callable[..., list[Verification]]
    if against or coq:
        from certify.api import verifying

        check = partial(verifying.verify, against=against or None, coq=coq, timeout=timeout)
    else:  # only trusted code is loaded
        from certify.trusted.certificate.verification import verify as check

    with console.progress_bar() as progress:
        results = check(
            *paths or (),
            all=all,
            trust=trust or (),
            proof_only=proof_only,
            allowance=allowance,
            jobs=jobs,
            scheduler=scheduler,
            progress=progress,
        )
    failures = [f"{r.file}: {_verdict(r)}: {r.reason}" for r in results if not r.valid]
    invalid = "invalid" in map(_verdict, results)
    standing = _theorems_that_stand(results)
    if proof_only:
        console.warn("signatures were not checked (--proof-only)")
    if json:
        error = {"error": failures[0]} if failures and not invalid else {}
        console.print_json({"certificates": results, "theorems": standing} | error)
        console.warn(*failures)
    else:
        columns = ("claim", "verdict", *["coq"] * coq, "signer", "tier", "seconds", "note")
        rows = (vars(r) | {"verdict": _verdict(r), "seconds": f"{r.seconds:.2f}"} for r in results)
        console.print_table(columns, [[row[column] for column in columns] for row in rows])
        for result in results:
            if result.statement:
                console.say(f"{result.claim} says:")
                console.print_statement(result.statement)
        console.warn(*failures)
        console.say(_summary(results, standing))
    code = console.FALSE if invalid else console.BAD_INPUT if failures else console.DONE
    if coq:
        from .coq_verdicts import conclude

        return conclude(results, code, quietly=json)
    return code
