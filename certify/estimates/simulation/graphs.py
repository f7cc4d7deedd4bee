"""The paper's random graphs (Sections 2 and 7), drawn in time linear in their edges."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from certify.search.arrays import Floats

from .market import AnyMarket, BlockMarket, Market

Indices = NDArray[np.int64]
Flags = NDArray[np.bool_]
# A node's type is its rank from the least flexible; with two types, whether it is flexible.
Types = NDArray[Any]

# In the preferences model a match is worth its utility less this (Section 7.4).
UTILITY_OFFSET = 0.8
# Up to this many pairs a graph, measuring every distance is faster than a tree.
_FEW_PAIRS = 20_000


@dataclass(frozen=True)
class Graphs:
    """Independent graphs side by side, so that numpy and scipy treat many small ones in one call.

    The types have one row a graph, and a node's number is its place in the flattened types.
    """

    left_types: Types
    right_types: Types
    lefts: Indices
    rights: Indices
    weights: Floats | None = None

    @property
    def count(self) -> int:
        return len(self.left_types)

    @property
    def n(self) -> int:
        return int(self.left_types.shape[1])

    def per_graph(self, nodes: Flags | Indices) -> Floats:
        """Sum a value of one side's nodes over each graph."""
        return np.asarray(nodes.reshape(self.count, -1).sum(axis=1), dtype=float)


def successes(trials: int, chance: float, random: Generator) -> Indices:
    """Which of many coin tosses come up, found by jumping the geometric gaps between them."""
    if chance >= 1:
        return np.arange(trials)
    found, last = [np.empty(0, dtype=np.int64)], -1
    while chance > 0 and last < trials - 1:
        gaps = random.geometric(chance, int((trials - last) * chance * 1.01) + 16)
        # A tiny chance gives gaps whose sum would overflow.
        places = last + np.cumsum(np.minimum(gaps, trials + 1))
        found.append(places[places < trials])
        last = int(places[-1])
    return np.concatenate(found)


Edges = Iterator[tuple[Indices, Indices]]
_TYPE_PAIRS = ((False, False), (False, True), (True, False), (True, True))


def _global_edges(
    chances: Sequence[Sequence[float]], left: Types, right: Types, random: Generator
) -> Edges:
    for i, j in product(range(len(chances)), range(len(chances[0]))):
        rows, columns = (left == i).sum(axis=1), (right == j).sum(axis=1)
        ends = np.cumsum(rows * columns)
        pair = successes(int(ends[-1]), chances[i][j], random)
        graph = np.searchsorted(ends, pair, side="right")
        row, column = np.divmod(pair - (ends - rows * columns)[graph], columns[graph])
        yield (
            np.flatnonzero(left == i)[row + (np.cumsum(rows) - rows)[graph]],
            np.flatnonzero(right == j)[column + (np.cumsum(columns) - columns)[graph]],
        )


def _local_edges(market: Market, left: Flags, right: Flags, random: Generator) -> Edges:
    n, k = market.n, market.k
    nodes = np.arange(left.size)
    for i, j in _TYPE_PAIRS:
        # Going twice round each ring makes every node's window one run of the right nodes.
        twice = np.tile(right == j, 2).ravel()
        before = np.concatenate(([0], np.cumsum(twice)))
        sources = nodes[left.ravel() == i]
        window = sources + sources // n * n
        first, choices = before[window], before[window + k] - before[window]
        ends = np.cumsum(choices)
        pair = successes(int(choices.sum()), market.reach(i + j), random)
        source = np.searchsorted(ends, pair, side="right")
        place = np.flatnonzero(twice)[first[source] + pair - (ends - choices)[source]]
        yield sources[source], place // (2 * n) * n + place % n


def near_by_distances(
    market: Market, left: Flags, right: Flags, drivers: Floats, riders: Floats
) -> Edges:
    """The pairs within reach, given a place in the unit square for every node."""
    from scipy.spatial.distance import cdist

    n, m = market.n, market.n_right
    # Reach is a sum of one radius for each end.
    radii = [np.where(flags, market.reach(2), market.reach(0)) / 2 for flags in (left, right)]
    for graph in range(len(left)):
        gaps = cdist(drivers[graph * n : (graph + 1) * n], riders[graph * m : (graph + 1) * m])
        pairs = np.flatnonzero(gaps <= radii[0][graph, :, None] + radii[1][graph])
        yield graph * n + pairs // m, graph * m + pairs % m


def near_by_trees(
    market: Market, left: Flags, right: Flags, drivers: Floats, riders: Floats
) -> Edges:
    """The same pairs, without looking at those far apart."""
    from scipy.spatial import KDTree

    def trees(flags: Flags, places: Floats) -> list[tuple[Indices, KDTree]]:
        # Squares stand in a row, further apart than the longest reach below.
        places = places.copy()
        places[:, 0] += 3 * (np.arange(flags.size) // flags.shape[1])
        kinds = np.flatnonzero(~flags), np.flatnonzero(flags)
        return [(nodes, KDTree(places[nodes], balanced_tree=False)) for nodes in kinds]

    right_trees = trees(right, riders)
    for i, (sources, tree) in enumerate(trees(left, drivers)):
        for j, (targets, other) in enumerate(right_trees):
            reach = min(market.reach(i + j), 1.5)
            near = tree.sparse_distance_matrix(other, reach, output_type="ndarray")
            # Sorted, so that a seed's results do not depend on how the tree is walked.
            pairs = np.sort(sources[near["i"]] * right.size + targets[near["j"]])
            yield pairs // right.size, pairs % right.size


def _joined(edges: Edges) -> tuple[Indices, Indices]:
    lefts, rights = (np.concatenate(ends) for ends in zip(*edges, strict=True))
    return lefts, rights


def _draw_blocks(market: BlockMarket, count: int, random: Generator) -> Graphs:
    left, right = (
        random.choice(len(shares), (count, nodes), p=shares).astype(np.int8)
        for shares, nodes in (
            (market.left_shares, market.n_left),
            (market.right_shares, market.n_right),
        )
    )
    return Graphs(left, right, *_joined(_global_edges(market.chances, left, right, random)))


def draw(market: AnyMarket, count: int, random: Generator) -> Graphs:
    if isinstance(market, BlockMarket):
        return _draw_blocks(market, count, random)
    left = random.random((count, market.n)) < market.flexible_left
    right = random.random((count, market.n_right)) < market.right
    if market.spatial:
        places = random.random((left.size, 2)), random.random((right.size, 2))
        near = near_by_distances if market.n * market.n_right <= _FEW_PAIRS else near_by_trees
        edges = near(market, left, right, *places)
    elif market.model == "local":
        edges = _local_edges(market, left, right, random)
    else:
        chances = [[market.reach(i + j) for j in (0, 1)] for i in (0, 1)]
        edges = _global_edges(chances, left, right, random)
    lefts, rights = _joined(edges)
    if market.model != "preferences":
        return Graphs(left, right, lefts, rights)
    # A pair is eligible when its uniform utility is in the top `reach`, and is then uniform there.
    flexible_ends = left.ravel()[lefts].astype(int) + right.ravel()[rights]
    reach = np.array([market.reach(ends) for ends in range(3)])[flexible_ends]
    return Graphs(
        left, right, lefts, rights, 1 - reach * random.random(len(lefts)) - UTILITY_OFFSET
    )
