"""μ^KS and μ_min in floating point, for millions of points at once. Nothing here is certified.

The solutions of the Karp–Sipser system are the fixed points of an increasing map T on the loads
v = −ln x, and the critical points of one function G (docs/values.md). Iterating T descends G.
"""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]

_CHUNK = 8_192  # small enough to stay in the processor's cache
_STEPS = 400
_TOLERANCE = 1e-9  # the error in the value is about its square
_LEAP = 0.15


def _loads(model: Array, share: Array, z1: Array, z2: Array) -> tuple[Array, Array]:
    """The loads that one side, with this share of flexible nodes, puts on the other."""
    alpha_f, alpha = model[:2]
    flexible, regular = share * z1, (1 - share) * z2
    total, common = flexible + regular, alpha_f * flexible + alpha * regular
    return alpha_f * total + common, alpha * total + common


def _step(model: Array, v1: Array, v2: Array, leap: float) -> tuple[Array, Array]:
    """T(v), and on toward Newton's point, but never far: that could leap over a solution."""
    left, right = model[2:]
    x1, x2 = np.exp(-v1), np.exp(-v2)
    u1, u2 = _loads(model, right, x1, x2)
    y1, y2 = np.exp(-u1), np.exp(-u2)
    t1, t2 = _loads(model, left, y1, y2)

    top, mixed, bottom = 2 * model[0], model[0] + model[1], 2 * model[1]
    x1, x2, y1, y2 = right * x1, (1 - right) * x2, left * y1, (1 - left) * y2
    cross = mixed * (top * y1 + bottom * y2)
    a, b = (top * top * y1 + mixed * mixed * y2) * x1, cross * x2
    c, d = cross * x1, (mixed * mixed * y1 + bottom * bottom * y2) * x2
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


def _descend(model: Array, y1: Array, y2: Array) -> tuple[Array, Array]:
    """The value at the solution reached from y, and that solution's loads."""
    loads = np.array(_loads(model, model[2], y1, y2))
    moving, part = np.arange(model.shape[1]), model
    v1, v2 = loads.copy()
    for step in range(_STEPS):
        # Leaps of one length could go to and fro across a nearly critical solution for ever.
        t1, t2 = _step(part, v1, v2, _LEAP / (1 + (step / 40) ** 2))
        loads[0, moving], loads[1, moving] = t1, t2
        keep = np.flatnonzero(np.abs(t1 - v1) + np.abs(t2 - v2) > _TOLERANCE * (1 + t1))
        if not keep.size:
            break
        moving, part, v1, v2 = moving[keep], part[:, keep], t1[keep], t2[keep]
    left, right = model[2:]
    x = np.exp(-loads)
    u1, u2 = _loads(model, right, x[0], x[1])
    twice = -np.expm1(-loads) - loads * x
    value = right * twice[0] + (1 - right) * twice[1]
    return value - left * np.expm1(-u1) - (1 - left) * np.expm1(-u2), loads


def _estimate(model: Array) -> tuple[Array, Array]:
    zero, one = np.zeros(model.shape[1]), np.ones(model.shape[1])
    (first, least), (last, greatest) = _descend(model, zero, zero), _descend(model, one, one)
    mu_ks = np.minimum(first, last)
    mu_min = mu_ks.copy()
    several = np.flatnonzero(np.abs(greatest - least).sum(axis=0) > 1e-4)
    # The minima in between have the flexible nodes of both sides taken. Start from each side.
    part, zero, one = model[:, several], zero[several], one[several]
    u1, u2 = _loads(part, part[3], zero, one)
    for y1, y2 in ((zero, one), (np.exp(-u1), np.exp(-u2))):
        mu_min[several] = np.minimum(mu_min[several], _descend(part, y1, y2)[0])
    return mu_ks, mu_min


def mu_estimates(
    alpha_f: ArrayLike, alpha: ArrayLike, left: ArrayLike, right: ArrayLike
) -> tuple[Array, Array]:
    """Uncertified (μ^KS, μ_min) for 0 ≤ α ≤ αᶠ ≤ 1000 and shares in [0, 1]. Arguments broadcast."""
    inputs = np.broadcast_arrays(*(np.asarray(x, float) for x in (alpha_f, alpha, left, right)))
    results = np.empty((2, inputs[0].size))
    for start in range(0, inputs[0].size, _CHUNK):
        part = slice(start, start + _CHUNK)
        results[:, part] = _estimate(np.array([x.flat[part] for x in inputs]))
    return results[0].reshape(inputs[0].shape), results[1].reshape(inputs[0].shape)
