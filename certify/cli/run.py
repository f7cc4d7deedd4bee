"""certify run"""

from typing import Annotated

from . import console
from .flags import argument, option, switch

Claims = Annotated[
    list[str] | None,
    argument("CLAIM", "Names or numbers; all of `list` by default."),
]
All = Annotated[bool, switch("--all", "Every claim, whichever are named.")]
_RANGE = "LOW..HIGH", "Only this range."


def command(
    claims: Claims = None,
    all: All = False,
    alpha_f: Annotated[str | None, option("--alpha-f", *_RANGE)] = None,
    alpha: Annotated[str | None, option("--alpha", *_RANGE)] = None,
    budget: Annotated[str | None, option("--budget", *_RANGE)] = None,
    left: Annotated[str | None, option("--left", *_RANGE)] = None,
    right: Annotated[str | None, option("--right", *_RANGE)] = None,
    p_f: Annotated[str | None, option("--p-f", *_RANGE)] = None,
    p: Annotated[str | None, option("--p", *_RANGE)] = None,
    out: console.Out = console.DEFAULT_OUT,
    jobs: console.Jobs = None,
    scheduler: console.Scheduler = None,
    key: console.Key = None,
    json: console.Json = False,
) -> int:
    """Prove claims afresh, and write signed certificates.

    What a claim rests on is proved too, unless DIR holds it already. With ranges, the file is
    CLAIM-restricted.json. An interrupted run resumes.
    """
    from certify.api.running import run

    ranges = {"alpha_f": alpha_f, "alpha": alpha, "budget": budget}
    ranges |= {"left": left, "right": right, "p_f": p_f, "p": p}
    with console.progress_bar() as progress:
        results = run(
            *claims or (),
            all=all,
            within={name: text for name, text in ranges.items() if text is not None},
            out=out,
            jobs=jobs,
            scheduler=scheduler,
            key=key,
            progress=progress,
        )
    if json:
        console.print_json({"claims": results})
    else:
        console.print_table(
            ("claim", "verdict", "cells", "seconds", "file"),
            [
                (r.claim, r.verdict, f"{r.cells:,}", f"{r.seconds:.2f}", r.file or "")
                for r in results
            ],
        )
    failed = [result for result in results if result.file is None]
    console.warn(*(f"{r.claim} is open at {console.point(r.where)}" for r in failed))
    return console.UNKNOWN if failed else console.DONE
