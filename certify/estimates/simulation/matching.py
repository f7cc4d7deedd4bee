"""Maximum matchings, by size and by weight. Each function gives one value a graph."""

from dataclasses import replace

import numpy as np

from certify.search.arrays import Floats

from .graphs import Graphs

# A round of peeling reads every edge, so it must remove this share of them to be worth another.
_WORTH_PEELING = 0.03


def peel(graphs: Graphs) -> tuple[Floats, Graphs]:
    """Match leaves to their neighbours, which never loses: how many, and the edges left.

    Some leaves may remain.
    """
    lefts, rights = graphs.lefts, graphs.rights
    # Each match is recorded at the leaf's neighbour, so leaves that share one count once.
    taken_left = np.zeros(graphs.left_types.size, dtype=bool)
    taken_right = np.zeros(graphs.right_types.size, dtype=bool)
    while edges := len(lefts):
        left_leaf = (np.bincount(lefts) == 1)[lefts]
        right_leaf = (np.bincount(rights) == 1)[rights]
        taken_right[rights[left_leaf]] = True
        taken_left[lefts[right_leaf & ~left_leaf]] = True
        stays = ~(taken_left[lefts] | taken_right[rights])
        lefts, rights = lefts[stays], rights[stays]
        if len(lefts) > (1 - _WORTH_PEELING) * edges:
            break
    matched = graphs.per_graph(taken_left) + graphs.per_graph(taken_right)
    return matched, replace(graphs, lefts=lefts, rights=rights, weights=None)


def by_augmenting(graphs: Graphs) -> Floats:
    """scipy's Hopcroft–Karp: fastest, but it can take exponential time where paths are long."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import maximum_bipartite_matching

    ends = graphs.lefts.astype(np.int32), graphs.rights.astype(np.int32)
    shape = graphs.left_types.size, graphs.right_types.size
    matrix = csr_array((np.ones(len(graphs.lefts), dtype=bool), ends), shape=shape)
    return graphs.per_graph(maximum_bipartite_matching(matrix, perm_type="column") >= 0)


def by_flow(graphs: Graphs) -> Floats:
    """Dinic's maximum flow, which is polynomial on every graph."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import maximum_flow

    n, m = graphs.left_types.size, graphs.right_types.size
    source, sink = n + m, n + m + 1
    tails = np.concatenate((np.full(n, source), graphs.lefts, n + np.arange(m)), dtype=np.int32)
    heads = np.concatenate((np.arange(n), n + graphs.rights, np.full(m, sink)), dtype=np.int32)
    network = csr_array((np.ones(len(tails), dtype=np.int32), (tails, heads)), (sink + 1,) * 2)
    flow = maximum_flow(network, source, sink).flow
    return graphs.per_graph(flow[[source]].toarray()[0, :n])


def maximum_matching(graphs: Graphs, *, long_paths: bool) -> Floats:
    matched, core = peel(graphs)
    return matched + (by_flow if long_paths else by_augmenting)(core)


def heaviest_matching(graphs: Graphs, weights: Floats) -> Floats:
    """An assignment in which a pair without a profitable edge is worth nothing."""
    from scipy.optimize import linear_sum_assignment

    n, m = graphs.n, graphs.right_types.shape[1]
    order = np.argsort(graphs.lefts, kind="stable")
    starts = np.searchsorted(graphs.lefts[order], n * np.arange(1, graphs.count))
    totals = []
    for edges in np.split(order, starts):
        worth = np.zeros((n, m))
        worth[graphs.lefts[edges] % n, graphs.rights[edges] % m] = np.maximum(weights[edges], 0)
        totals.append(worth[linear_sum_assignment(worth, maximize=True)].sum())
    return np.array(totals)
