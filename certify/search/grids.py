"""Test every cell of a uniform grid."""

from collections.abc import Iterator
from itertools import groupby

from cells.kernel.core import work
from cells.runtime.progress import Progress
from cells.runtime.workers import Store, Workers
from certify.trusted.rules.grids.format import KIND, Listing, write_column
from certify.trusted.rules.grids.layout import Layout
from certify.trusted.rules.grids.tiles import SIDE, Tile, proved_cells, tiles


def _try_tile(tile: Tile) -> tuple[list[int], int]:
    with work.metering(work.Meter()) as meter:
        return proved_cells(tile), meter.spent


def search_grid(
    claim: str,
    layout: Layout,
    workers: Workers,
    journal: Store,
    progress: Progress,
) -> tuple[Listing, int]:
    """The cells that pass, and the work spent on them all, which is more than a replay's."""

    def every_tile() -> Iterator[Tile]:
        return tiles(claim, layout, lambda i: (1 << layout.height(i)) - 1, with_margin=True)

    texts: list[str] = []
    done, spent, total = 0, 0, layout.cells
    results = zip(every_tile(), workers.map(_try_tile, every_tile(), journal), strict=True)
    for _, strip in groupby(results, lambda result: result[0].i):
        columns = [0] * SIDE
        for tile, (proved, cost) in strip:
            columns = [old | new << tile.j for old, new in zip(columns, proved, strict=False)]
            done += sum(column.bit_count() for column in tile.columns)
            spent += cost
            progress(f"{KIND}-{claim}", done / total)
        texts += map(write_column, columns)
    return Listing(claim, layout, texts), spent
