"""A model in floating point at the corners, face centres and centres of many boxes at once."""

from collections.abc import Sequence
from functools import cached_property
from itertools import product

import numpy as np

from certify.search.arrays import FLOATS, Floats, float_tape
from certify.trusted.model.block import Blocks
from certify.trusted.rules.sweeps.coefficients import CoefficientFormulas, coefficients_of, terms_of
from certify.trusted.rules.sweeps.leaf import LOAD_UNIT

NOISE = 2e-14  # a smaller difference of two values of μ means nothing
_ROUNDS = 30
_TOLERANCE = 1e-7  # in the loads; the error in the value is about its square
_LONGEST_LEAP = 0.3


def entries_at(model: CoefficientFormulas, values: Sequence[Floats]) -> Floats:
    """L, R and K along a new first axis. They are NaN wherever one is negative."""
    formulas = model.formulas.entries()
    tape = float_tape(formulas, model.variables)
    entries = np.array(np.broadcast_arrays(*tape(values), *values)[: len(formulas)])
    return np.where((entries > -NOISE).all(axis=0), entries, np.nan)


def _descend(shape: Blocks, entries: Floats, loads: Floats) -> Floats:
    """Iterate T from each column of loads, leaping ahead (SQUAREM) wherever that lowers G."""
    moving, v = np.arange(loads.shape[1]), loads
    for _ in range(_ROUNDS):
        blocks = shape.with_entries(entries[:, moving], FLOATS)
        once = np.array(blocks.image(list(v)))
        twice = np.array(blocks.image(list(once)))
        step, turn = once - v, twice - 2 * once + v
        size = np.abs(step).max(axis=0) + 1e-300
        ahead = np.minimum(size / (np.abs(turn).max(axis=0) + 1e-300), _LONGEST_LEAP / size)
        ahead = np.clip(ahead, 1, 1e6)
        leap = np.array(blocks.image(list(np.maximum(v + ahead * (2 * step + ahead * turn), 0))))
        is_lower = blocks.reduced_energy(list(leap)) <= blocks.reduced_energy(list(twice))
        loads[:, moving] = v = np.where(is_lower, leap, twice)
        keep = size > _TOLERANCE
        if not keep.any():
            break
        moving, v = moving[keep], v[:, keep]
    return loads


def minimise(shape: Blocks, entries: Floats) -> tuple[Floats, Floats]:
    """The least H that a few starts find, and its loads v and u along a new first axis."""
    flat, back = np.unique(entries.reshape(len(entries), -1), axis=1, return_inverse=True)
    blocks = shape.with_entries(flat, FLOATS)
    rows, columns = len(shape.left), len(shape.right)
    # Both extremes, and each type alone left free.
    ys = [[0.0] * rows, [1.0] * rows, *np.eye(rows).tolist()]
    ys += [blocks.decay(blocks.left_loads(x)) for x in np.eye(columns).tolist()]
    repeated = np.tile(flat, len(ys))
    loads = _descend(shape, repeated, np.hstack([blocks.right_loads(y) for y in ys]))
    values = shape.with_entries(repeated, FLOATS).reduced_energy(list(loads)).reshape(len(ys), -1)
    v = loads.reshape(columns, len(ys), -1)[:, values.argmin(axis=0), np.arange(flat.shape[1])]
    both, back = np.array([*v, *blocks.answer(list(v))]), back.reshape(entries.shape[1:])
    return values.min(axis=0)[back], both[:, back]


def write_loads(loads: Floats) -> str:
    return ",".join(str(round(min(load, 1e6) / float(LOAD_UNIT))) for load in loads.tolist())


def sample_points(sides: Floats) -> list[Floats]:
    """For boxes as [box, axis, end], each axis' values as [box, sample].

    The samples are the corners in the checker's order, then each axis' two faces, then the centre.
    """
    count = sides.shape[1]
    faces = [[0.5] * k + [end] + [0.5] * (count - k - 1) for k in range(count) for end in (0, 1)]
    shares = np.array([*product((0, 1), repeat=count), *faces, [0.5] * count]).T
    return [
        sides[:, k, :1] * (1 - share) + sides[:, k, 1:] * share for k, share in enumerate(shares)
    ]


class SampledModel:
    """One allocation. Arrays end in the indices [box, sample] of `sample_points`."""

    def __init__(self, model: CoefficientFormulas, points: Sequence[Floats]) -> None:
        self._shape, self.corners = model.formulas, 2 ** len(points)
        entries = entries_at(model, points)
        self.mu, self.loads = minimise(self._shape, entries)
        self.coefficients = np.array(coefficients_of(self._shape.with_entries(entries, FLOATS)))

    @cached_property
    def terms(self) -> Floats:
        return terms_at(self._shape, self.loads)

    def on_faces(self, values: Floats) -> Floats:
        """With the last index replaced by [axis, end]."""
        return values[..., self.corners : -1].reshape(*values.shape[:-1], -1, 2)

    @cached_property
    def curvatures(self) -> Floats:
        """As `Interpolation.curvatures`, in the order [coefficient, box, axis]."""
        return np.asarray(self.on_faces(self.coefficients).mean(-1) - self.coefficients[..., -1:])

    def floor_errors(self) -> Floats:
        """What lowering the coefficients takes from μ, as [box, axis]."""
        errors = np.einsum("cba,cbs->bas", np.maximum(self.curvatures, 0), self.terms)
        return np.asarray(errors.max(axis=-1))


def terms_at(shape: Blocks, loads: Floats) -> Floats:
    columns = len(shape.right)
    blocks = shape.with_entries(shape.entries(), FLOATS)
    return np.array(terms_of(blocks, list(loads[:columns]), list(loads[columns:])))
