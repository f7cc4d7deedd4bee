"""certify grid"""

from typing import Annotated

from . import console
from .flags import argument, option

Claim = Annotated[str, argument("CLAIM", "one-sided-wins, convex or concave.")]
Delta = Annotated[str, option("--delta", "D", "The side of a cell, from 0.0001 to 1.")]


def command(
    claim: Claim,
    delta: Delta,
    out: console.Out = console.DEFAULT_OUT,
    jobs: console.Jobs = None,
    scheduler: console.Scheduler = None,
    key: console.Key = None,
    json: console.Json = False,
) -> int:
    """Prove a claim on the paper's uniform grid, made sound.

    The paper uses --delta 0.01, 0.005, 0.0025 and 0.001. An interrupted run resumes.
    """
    from certify.api.grids import grid

    with console.progress_bar() as progress:
        result = grid(
            claim, delta=delta, out=out, jobs=jobs, scheduler=scheduler, key=key, progress=progress
        )
    if json:
        console.print_json(result)
    else:
        counts = f"{result.cells:,}", f"{result.proved:,}", f"{result.coverage:.4%}"
        console.print_table(
            ("claim", "delta", "cells", "proved", "coverage", "seconds", "file"),
            [(result.claim, result.delta, *counts, f"{result.seconds:.1f}", result.file or "none")],
        )
    if result.file is None:
        console.warn("no cell is proved on so coarse a grid; try a smaller --delta, such as 0.01")
        return console.UNKNOWN
    return console.DONE
