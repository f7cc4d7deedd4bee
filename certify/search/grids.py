"""Test every cell of a uniform grid, and sign the list of those that pass."""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

from cells.frontend.options import Number, one_of
from cells.runtime.files import make_folder
from cells.runtime.workers import Workers
from cells.search.journal import Journal
from certify.trusted.certificate.format import write_certificate
from certify.trusted.certificate.keys import signing_key
from certify.trusted.rules.grids.format import CLAIMS, KIND, Listing, write_column
from certify.trusted.rules.grids.layout import Layout
from certify.trusted.rules.grids.tiles import SIDE, Tile, proved_cells, tiles

from .checkpoints import open_journal

Progress = Callable[[str, float], None]


@dataclass(frozen=True)
class GridResult:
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


def _search(
    claim: str, layout: Layout, workers: Workers, journal: Journal, progress: Progress | None
) -> Listing:
    def work() -> Iterator[Tile]:
        return tiles(claim, layout, lambda i: (1 << layout.height(i)) - 1, with_margin=True)

    texts: list[str] = []
    done, total = 0, layout.cells
    results = zip(work(), workers.map(proved_cells, work(), journal), strict=True)
    for _, strip in groupby(results, lambda result: result[0].i):
        columns = [0] * SIDE
        for tile, proved in strip:
            columns = [old | new << tile.j for old, new in zip(columns, proved, strict=False)]
            done += sum(column.bit_count() for column in tile.columns)
            if progress is not None:
                progress(f"{KIND}-{claim}", done / total)
        texts += map(write_column, columns)
    return Listing(claim, layout, texts)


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

    An interrupted call resumes from its checkpoint. `progress` gets a label and the share done.
    """
    started = time.perf_counter()
    one_of(claim, "grid", CLAIMS)
    layout = Layout.of(delta)
    path = Path(out) / f"{KIND}-{claim}-{layout.label}.json"
    with Workers(jobs, scheduler) as workers:
        private_key = signing_key(key)
        make_folder(path.parent)
        job = {"kind": KIND, "claim": claim, "delta": layout.delta.text, "tile": SIDE}
        journal = open_journal(path, job, private_key)
        payload = _search(claim, layout, workers, journal, progress).payload()
    proved = int(payload["statement"]["proved"])
    if proved:
        write_certificate(path, payload, private_key)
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
