"""Matchings made one edge at a time: the Karp–Sipser algorithm and the two greedy rules.

The loops read arrays through memoryviews, which are quick to index and copy nothing.
"""

import numpy as np
from numpy.random import Generator

from certify.search.arrays import Floats
from certify.trusted.model.block_model import MAX_TYPES

from .graphs import Graphs
from .matching import peel


def greedy(graphs: Graphs, random: Generator, *, regular_first: bool) -> Floats:
    """Left nodes arrive in order, and each takes a free neighbour uniformly at random."""
    order = random.permutation(len(graphs.lefts))
    turn = MAX_TYPES * graphs.lefts[order]
    if regular_first:
        turn += graphs.right_types.ravel()[graphs.rights[order]]
    order = order[np.argsort(turn, kind="stable")]
    taken, served = bytearray(graphs.right_types.size), -1
    for left, right in zip(graphs.lefts[order].data, graphs.rights[order].data, strict=True):
        if left != served and not taken[right]:
            taken[right], served = True, left
    return graphs.per_graph(np.frombuffer(taken, dtype=bool))


def karp_sipser(graphs: Graphs, random: Generator) -> Floats:
    """Match a leaf while there is one, and otherwise a uniformly random edge.

    The paper picks the leaf at random too. Any order leaves the same edges after the same number
    of matches, so the result has the same distribution.
    """
    peeled, core = peel(graphs)
    n = core.left_types.size
    order = random.permutation(len(core.lefts))
    lefts, rights = core.lefts[order], n + core.rights[order]
    ends = np.concatenate((lefts, rights))
    degrees = np.bincount(ends, minlength=n + core.right_types.size)
    start = np.concatenate(([0], np.cumsum(degrees))).data
    neighbours = np.concatenate((rights, lefts))[np.argsort(ends, kind="stable")].data
    degree, matched = degrees.data, bytearray(len(degrees))
    leaves: list[int] = np.flatnonzero(degrees == 1).tolist()

    def match(*pair: int) -> None:
        for node in pair:
            matched[node] = True
            for other in neighbours[start[node] : start[node + 1]]:
                degree[other] -= 1
                if degree[other] == 1:
                    leaves.append(other)

    # The first edge still there in a shuffled list is uniform among those still there.
    for left, right in zip(lefts.data, rights.data, strict=True):
        while leaves:
            leaf = leaves.pop()
            if degree[leaf] == 1 and not matched[leaf]:
                around = neighbours[start[leaf] : start[leaf + 1]]
                match(leaf, next(other for other in around if not matched[other]))
        if not matched[left] and not matched[right]:
            match(left, right)
    return peeled + graphs.per_graph(np.frombuffer(matched, dtype=bool)[:n])
