"""`certify grid`: the paper's uniform grid, made sound."""

import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from cells.frontend.options import Number, exact, one_of
from cells.frontend.public import Displayed
from cells.kernel.core.errors import InputError
from cells.runtime.arguments import option
from cells.runtime.files import make_folder
from cells.runtime.progress import Progress, unreported
from cells.runtime.workers import Workers
from certify.search.checkpoints import open_journal
from certify.search.grids import search_grid
from certify.search.signing import signing_key, write_certificate
from certify.trusted.rules.grids.format import CLAIMS, KIND
from certify.trusted.rules.grids.layout import Layout
from certify.trusted.rules.grids.tiles import SIDE
from certify.trusted.theorems import theorem_named


@dataclass(frozen=True)
class GridResult(Displayed):
    """`coverage` is the share of the triangle in the `proved` cells, rounded down.

    If no cell is proved, the verdict is "unknown" and there is no file.
    """

    claim: str
    delta: str
    verdict: str
    cells: int
    proved: int
    coverage: float
    file: Path | None
    seconds: float


def grid(
    claim: str,
    *,
    delta: Number,
    out: str | Path = "out",
    jobs: int | None = None,
    scheduler: str | None = None,
    key: str | Path | None = None,
    progress: Progress | None = None,
) -> GridResult:
    """Prove a claim cell by cell on squares of side `delta`; write `out/grid-CLAIM-DELTA.json`.

    An interrupted call resumes from its checkpoint.

    >>> import certify
    >>> certify.grid("one-sided-wins", delta=0.1, jobs=1).proved
    57
    """
    started = time.perf_counter()
    with suppress(InputError):
        claim = theorem_named(str(claim)).name  # by its number in the paper
    one_of(claim, "grid", CLAIMS)
    layout = Layout.of(exact(delta, option("delta")))
    path = Path(out) / f"{KIND}-{claim}-{layout.label}.json"
    with Workers(jobs, scheduler) as workers:
        private_key = signing_key(key)
        make_folder(path.parent)
        job = {"kind": KIND, "claim": claim, "delta": layout.delta.text, "tile": SIDE}
        journal = open_journal(path, job, private_key)
        listing, checking_work = search_grid(
            claim, layout, workers, journal, progress or unreported
        )
    payload = listing.payload()
    proved = int(payload["statement"]["proved"])
    if proved:
        write_certificate(path, payload, private_key, checking_work)
    journal.discard()
    return GridResult(
        claim=payload["claim"],
        delta=layout.delta.text,
        verdict="proved" if proved else "unknown",
        cells=layout.cells,
        proved=proved,
        coverage=float(payload["statement"]["coverage"]),
        file=path if proved else None,
        seconds=round(time.perf_counter() - started, 3),
    )
