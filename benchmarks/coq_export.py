"""How many lemmas Coq confirms, and how fast, beside CoqInterval's own tactic.

    python -m benchmarks.coq_export [FILE] [--peer 10] [--only NAME-OR-KIND ...]
    python -m benchmarks.coq_export --random 3000

Times are CPU seconds of `coqc` on one exported file, with its start-up, once the library is built.
The peer gets the same statement, less its conditions for a value, in each of its three modes.
`--random` puts random claims, forged proofs and false twins to both checkers instead.
"""

import argparse
import json
import re
import resource
import statistics
import sys
from collections import Counter
from pathlib import Path

import cells
from benchmarks.lemmas import PARTS
from cells.coq import building, project, statements
from cells.coq.errors import Unsupported
from cells.coq.export import File
from cells.frontend.stored import parse_statement
from tests.cells.coq.differential import coq_accepts, kernel_accepts, random_cases

# Coq slows down as one run grows.
BATCH = 75
_NOT_ELEMENTARY = re.compile(r"erf|gamma|lambertw|integral|zeta|bessel|ncdf")


def timed(coq, name, text):
    """CPU seconds, or None if Coq does not accept the file."""
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    printed = coq.compile(name, text, coq.timeout)
    seconds = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before
    return None if isinstance(printed, building.Failure) else seconds


def by_the_peer(statement, seconds):
    proposition = statements.inequality(parse_statement(statement), with_values=False)
    names = [each.text for each in proposition.variables.values()]
    splits = "".join(f"i_bisect ({x}), " for x in names) + "i_depth 50"
    modes = [
        splits,
        *(f"{splits}, {mode} ({x})" for x in names[:1] for mode in ("i_taylor", "i_autodiff")),
    ]
    tactics = " | ".join(f"timeout {seconds} (interval with ({mode}))" for mode in modes[::-1])
    moved = "first [apply Rminus_le | apply Rminus_lt | apply Rminus_ge | apply Rminus_gt]"
    return (
        "From Coq Require Import Reals.\nFrom Interval Require Import Tactic.\n"
        "From Certify.Cells Require Import Functions.\nOpen Scope R_scope.\n"
        f"Goal {' '.join(proposition.lines())}.\n"
        "cbv zeta; intros; unfold cosh, sinh, Rpower; repeat split;\n"
        f"{moved}; first [{tactics}].\nQed.\n"
    )


def lemmas(rows, peer, timeout):
    times, counts = [], Counter()
    with building.coq(600, 1) as coq:
        coq.build(project.library(), project.library(), lambda *_: None)
        for row in rows:
            parts = {key: row[key] for key in PARTS if key in row}
            claim = cells.Claim(row.get("prove", ()), row["box"], **parts)
            result = cells.prove(claim, timeout=timeout, jobs=1)
            file, verdict = File(), "not proved"
            try:
                if result.proof:
                    file.add("lemma", result.statement, result.proof)
                    seconds = timed(coq, "lemma", file.text)
                    verdict = "FAILED" if seconds is None else f"{seconds:.1f} s"
                    times += [] if seconds is None else [seconds]
            except Unsupported as error:
                verdict = f"unsupported: {error}"
            theirs = peer and timed(coq, "peer", by_the_peer(result.statement, peer))
            counts.update(proved=bool(result.proof), failed=verdict == "FAILED", peer=bool(theirs))
            print(
                f"{row['name']:<32}{verdict:<40}{f'{theirs:.1f} s' if theirs else ''}", flush=True
            )
    print(f"{len(times)} of {counts['proved']} proved rows confirmed, {counts['failed']} failed")
    print(
        f"seconds: median {statistics.median(times or [0]):.1f}, most {max(times, default=0):.1f}"
    )
    if peer:
        print(f"CoqInterval alone proves {counts['peer']}")
    return counts["failed"]


def both_checkers(count, seed):
    cases, counts = random_cases(seed, count), Counter()
    batches = (cases[start : start + BATCH] for start in range(0, len(cases), BATCH))
    verdicts = [verdict for batch in batches for verdict in coq_accepts(batch, each_step=1)]
    for case, verdict in zip(cases, verdicts, strict=True):
        kind = {True: "proved", None: "forged proof", False: "false twin"}[case.is_true]
        accepted = kernel_accepts(case)
        counts[kind, accepted, verdict] += 1
        if (accepted and not verdict) or (case.is_true is False and (accepted or verdict)):
            counts["to look at"] += 1
            print(kind, accepted, verdict, json.dumps([case.statement, case.proof])[:400])
    print("(kind, the kernel accepts, Coq accepts):", *sorted(counts.items(), key=str), sep="\n")
    return counts["to look at"]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", nargs="?", default=Path(__file__).with_name("lemmas.json"))
    parser.add_argument("--peer", type=int, default=0, help="seconds for each of its modes")
    parser.add_argument("--timeout", type=float, default=60, help="seconds to prove a row")
    parser.add_argument("--only", nargs="+", default=[])
    parser.add_argument("--random", type=int, default=0)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    if options.random:
        return int(both_checkers(options.random, options.seed) > 0)
    rows = json.loads(Path(options.file).read_text("utf-8"))
    rows = [r for r in rows if not options.only or {r["name"], r.get("kind")} & {*options.only}]
    keys = ("prove", "let", "given", "equations")
    formulas = (json.dumps([row.get(key) for key in keys]) for row in rows)
    pairs = zip(rows, formulas, strict=True)
    chosen = [
        r for r, text in pairs if r["answer"] == "proved" and not _NOT_ELEMENTARY.search(text)
    ]
    return int(lemmas(chosen, options.peer, options.timeout) > 0)


if __name__ == "__main__":
    sys.exit(main())
