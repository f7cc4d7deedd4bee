"""The unit of work, for search and replay alike: test each wanted cell of a square tile."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import product

from flint import arb, ctx

from cells.kernel.exact import Exact

from .enclosures import Square, enclose
from .goals import goals
from .layout import Layout
from .uniqueness import unique

SIDE = 32
_ROWS = (1 << SIDE) - 1
_PRECISION = 64
# On a larger block the uniqueness test has no chance, and the hints may not converge.
_LARGEST_BLOCK = 0.6

Cell = tuple[int, int]


@dataclass(frozen=True)
class Tile:
    """`columns[a]` has bit b set if the cell (i + a, j + b) is wanted."""

    claim: str
    delta: Exact
    i: int
    j: int
    columns: list[int]
    # The search leaves room to spare, so that other builds of Arb replay what it finds.
    with_margin: bool


def tiles(
    claim: str, layout: Layout, column: Callable[[int], int], *, with_margin: bool
) -> Iterator[Tile]:
    """The tiles that have a wanted cell, bottom to top and then left to right."""
    for i in range(0, layout.width, SIDE):
        strip = [column(k) for k in range(i, min(i + SIDE, layout.width))]
        for j in range(0, max(strip).bit_length(), SIDE):
            if any(part := [whole >> j & _ROWS for whole in strip]):
                yield Tile(claim, layout.delta, i, j, part, with_margin)


def _squares(tile: Tile, corners: list[Cell], half_delta: arb, size: int) -> list[Square]:
    """The blocks of size × size cells that have these cells at their lower left."""
    across = [(2 * (tile.i + a) + size) * half_delta for a in range(SIDE)]
    up = [(2 * (tile.j + b) + size) * half_delta for b in range(SIDE)]
    return [(across[a], up[b]) for a, b in corners]


def _with_one_solution(tile: Tile, cells: list[Cell], half_delta: arb, margin: arb) -> set[Cell]:
    """Uniqueness holds with much room, so it is tried on large blocks of cells first."""
    remaining, size = cells, SIDE
    while remaining and size:
        if size == 1 or 2 * size * float(half_delta) < _LARGEST_BLOCK:
            corners = [(a - a % size, b - b % size) for a, b in remaining]
            blocks = sorted(set(corners))
            verdicts = unique(_squares(tile, blocks, half_delta, size), size * half_delta, margin)
            done = dict(zip(blocks, verdicts, strict=True))
            remaining = [cell for cell, at in zip(remaining, corners, strict=True) if not done[at]]
        size //= 2
    return set(cells).difference(remaining)


def proved_cells(tile: Tile) -> list[int]:
    """The tile's columns, less the cells that fail a test."""
    everywhere = product(range(len(tile.columns)), range(SIDE))
    cells = [(a, b) for a, b in everywhere if tile.columns[a] >> b & 1]
    with ctx.workprec(512):
        half_delta = tile.delta.ball() / 2
    with ctx.workprec(_PRECISION):
        margin = half_delta / 2**20 if tile.with_margin else arb(0)
        squares = _squares(tile, cells, half_delta, 1)
        values = enclose(goals()[tile.claim], squares, half_delta, margin)
        signed = [cell for cell, at in zip(cells, values, strict=True) if at and at[0] > margin]
        columns = [0] * len(tile.columns)
        for a, b in _with_one_solution(tile, signed, half_delta, margin):
            columns[a] |= 1 << b
    return columns
