"""μ^KS and μ in floating point, for millions of points at once. Nothing here is certified.

The solutions of the Karp–Sipser system are the fixed points of an increasing map T on the loads
v = −ln x, and the critical points of one function G (docs/values.md). Iterating T descends G.
"""

import numpy as np
from numpy.typing import ArrayLike

from cells.kernel.core.expression import variable
from certify.search.arrays import FLOATS, Floats, float_tape
from certify.trusted.model.block import Blocks, dot
from certify.trusted.model.block_model import GLOBAL

_ENTRIES = float_tape(GLOBAL.formulas.entries(), [variable(name) for name in GLOBAL.parameters])
_CHUNK = 8_192  # small enough to stay in the processor's cache
_STEPS = 400
_TOLERANCE = 1e-9  # the error in the value is about its square
_LEAP = 0.15


def _blocks(model: Floats) -> Blocks:
    """`model` has a row for each of alpha_f, alpha, left and right."""
    return GLOBAL.formulas.with_entries(_ENTRIES(list(model)), FLOATS)


def _step(blocks: Blocks, v1: Floats, v2: Floats, leap: float) -> tuple[Floats, Floats]:
    """T(v), and on toward Newton's point, but never far: that could leap over a solution."""
    x = blocks.decay([v1, v2])
    y = blocks.decay(blocks.left_loads(x))
    t1, t2 = blocks.right_loads(y)

    # T′ = Kᵀ L diag(y) K R diag(x)
    rows = [[row[0] * y[0], row[1] * y[1]] for row in blocks.from_left]
    columns = list(zip(*blocks.from_right, strict=True))
    a, b, c, d = (dot(row, columns[j]) * x[j] for row in rows for j in (0, 1))
    radius = (a + d) / 2 + np.sqrt((a - d) ** 2 / 4 + b * c)
    # Where T expands, Newton's method would head for a saddle of G. The shift turns it round.
    shift = radius + np.maximum(np.abs(1 - radius), 1e-6)
    r1, r2 = t1 - v1, t2 - v2
    r1, r2 = a * r1 + b * r2, c * r1 + d * r2
    determinant = (shift - a) * (shift - d) - b * c
    more1 = ((shift - d) * r1 + b * r2) / determinant
    more2 = (c * r1 + (shift - a) * r2) / determinant
    size = np.maximum(np.abs(more1) / (1 + t1 / 8), np.abs(more2) / (1 + t2 / 8))
    near = (np.abs(r1) < 1 + t1 / 8) & (np.abs(r2) < 1 + t2 / 8)
    damping = near * leap / np.maximum(size, leap)
    return np.maximum(t1 + damping * more1, 0), np.maximum(t2 + damping * more2, 0)


def _descend(model: Floats, y1: Floats, y2: Floats) -> tuple[Floats, Floats]:
    """The value at the solution reached from y, and that solution's loads."""
    blocks = part = _blocks(model)
    loads, moving = np.array(blocks.right_loads([y1, y2])), np.arange(model.shape[1])
    v1, v2 = loads.copy()
    for step in range(_STEPS):
        # Leaps of one length could go to and fro across a nearly critical solution for ever.
        t1, t2 = _step(part, v1, v2, _LEAP / (1 + (step / 40) ** 2))
        loads[0, moving], loads[1, moving] = t1, t2
        keep = np.flatnonzero(np.abs(t1 - v1) + np.abs(t2 - v2) > _TOLERANCE * (1 + t1))
        if not keep.size:
            break
        if keep.size < moving.size:
            moving = moving[keep]
            part = _blocks(model[:, moving])
        v1, v2 = t1[keep], t2[keep]
    # G, in a form that keeps its digits when the rates are tiny.
    x = np.exp(-loads)
    once, twice = -np.expm1(-np.array(blocks.left_loads(list(x)))), -np.expm1(-loads) - loads * x
    return dot(blocks.left, list(once)) + dot(blocks.right, list(twice)), loads


def _estimate(model: Floats) -> tuple[Floats, Floats]:
    zero, one = np.zeros(model.shape[1]), np.ones(model.shape[1])
    (first, least), (last, greatest) = _descend(model, zero, zero), _descend(model, one, one)
    mu_ks = np.minimum(first, last)
    mu_min = mu_ks.copy()
    several = np.flatnonzero(np.abs(greatest - least).sum(axis=0) > 1e-4)
    # The minima in between have the flexible nodes of both sides taken. Start from each side.
    part, zero, one = model[:, several], zero[several], one[several]
    u1, u2 = _blocks(part).left_loads([zero, one])
    for y1, y2 in ((zero, one), (np.exp(-u1), np.exp(-u2))):
        mu_min[several] = np.minimum(mu_min[several], _descend(part, y1, y2)[0])
    return mu_ks, mu_min


def mu_estimates(
    alpha_f: ArrayLike, alpha: ArrayLike, left: ArrayLike, right: ArrayLike
) -> tuple[Floats, Floats]:
    """Uncertified (μ^KS, μ) for 0 ≤ α ≤ αᶠ ≤ 1000 and shares in [0, 1]. Arguments broadcast.

    >>> mu_estimates([2, 7.5], 0, 0.5, 0.5)[1].round(4)
    array([0.686 , 0.9745])
    """
    inputs = np.broadcast_arrays(*(np.asarray(x, float) for x in (alpha_f, alpha, left, right)))
    results = np.empty((2, inputs[0].size))
    for start in range(0, inputs[0].size, _CHUNK):
        part = slice(start, start + _CHUNK)
        results[:, part] = _estimate(np.array([x.flat[part] for x in inputs]))
    return results[0].reshape(inputs[0].shape), results[1].reshape(inputs[0].shape)
