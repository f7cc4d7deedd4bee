"""certify run"""

from typing import Annotated

import typer

from . import console

Claims = Annotated[
    list[str] | None,
    typer.Argument(metavar="CLAIM", help="Names or numbers; all of `list` by default."),
]
All = Annotated[bool, typer.Option("--all", help="Every claim, whichever are named.")]
Range = Annotated[str | None, typer.Option(metavar="LOW..HIGH", help="Only this range.")]


def command(
    claims: Claims = None,
    all: All = False,
    alpha_f: Range = None,
    alpha: Range = None,
    budget: Range = None,
    left: Range = None,
    right: Range = None,
    p_f: Range = None,
    p: Range = None,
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
