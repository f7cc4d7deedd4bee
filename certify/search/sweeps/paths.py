"""Hints for the rule of means: a tilt for the near splits, and trial points for the far ones."""

import itertools

import numpy as np

from certify.trusted.model.allocations import ONE_SIDED
from certify.trusted.rules.sweeps.coefficients import CoefficientFormulas, coefficients_of
from certify.trusted.rules.sweeps.leaf import DISTANCE_UNIT, MEANS, MEANS_UNIT

from .samples import (
    FLOATS,
    NOISE,
    Floats,
    SampledModel,
    entries_at,
    minimise,
    terms_at,
    write_loads,
)

WHOLE = int(1 / DISTANCE_UNIT)
_TILTS = np.array([0, 10, 20, 35, 50, 65, 80, 90, 100, 110, 120, 130, 140, 155, 170, 200, 250, 300])
_STOPS = np.array([8, 16, 32, 48, 64, 96, 128, 160, 192, 224, 240, 248, WHOLE])

FarSplits = tuple[int, str]  # the distance at which some far splits start, and their part of a hint


def _reduced_energy(at: Floats, lean: Floats | float, x: Floats, y: Floats) -> Floats:
    """F − 2, at the shares B·(1 ± lean)/2."""
    alpha_f, alpha, budget = at
    values: Floats = 2 * alpha * x * y
    for own, other, share in ((x, y, 1 + lean), (y, x, 1 - lean)):
        flexible = np.log1p(share * budget / 2 * np.expm1((alpha - alpha_f) * own))
        values = values + own * (np.log(own) - 1) - other * flexible
    return values


def tilt_for(label: str, at: Floats, means: tuple[float, float], reach: int) -> int | None:
    """The tilt that does best at this point. None if none makes F fall."""
    budget, (x, y) = at[2], means
    distances = np.linspace(0, reach / WHOLE, 5)
    lean = 1 - distances if label == ONE_SIDED else distances
    moves = np.outer(_TILTS * float(MEANS_UNIT), (lean - lean[0]) * budget / 2)
    values = _reduced_energy(at, lean, x * (1 + moves), y * (1 - moves))
    scores = ((values[:, 1:] - values[:, :1]) / distances[1:] ** 2).max(axis=1)
    scores[~(np.abs(moves[:, -1]) < 0.8)] = np.inf
    # The balls in the rule widen with the tilt.
    scores = np.nan_to_num(scores, nan=0.0) / (1 + (_TILTS * float(MEANS_UNIT)) ** 2)
    if scores.min() > NOISE:
        return None
    return int(_TILTS[scores.argmin()]) if scores.min() < -NOISE else 0


def even_mean(at: Floats) -> float:
    """Where the balanced F is least along X = Y. That may be a second local minimum."""
    means = np.linspace(0.01, 1, 100)
    return float(means[_reduced_energy(at, 0.0, means, means).argmin()])


def means_hint(reach: int, tilt: int, means: tuple[float, float], far: list[FarSplits]) -> str:
    x, y = (max(round(mean / float(MEANS_UNIT)), 1) for mean in means)
    return ";".join([MEANS, f"{reach},{tilt},{x},{y}", *(text for _, text in far)])


def far_pieces(
    label: str,
    winner: SampledModel,
    boxes: list[int],
    points: list[Floats],
    any_split: CoefficientFormulas,
) -> list[list[FarSplits]]:
    """For each of these boxes, pieces that seem to hold, from as near as can be to the far end."""
    distances, shape = _STOPS / WHOLE, any_split.formulas
    leans = 1 - distances if label == ONE_SIDED else distances
    between = np.concatenate([leans, (leans[1:] + leans[:-1]) / 2])
    centres = [axis[boxes, -1:] for axis in points]
    _, loads = minimise(shape, entries_at(any_split, [*centres, between]))
    entries = entries_at(any_split, [*(axis[boxes, :, None] for axis in points), leans])
    coefficients = np.array(coefficients_of(shape.with_entries(entries, FLOATS)))
    # [box, trial, stop, sample]
    ceilings = np.einsum("cbt,cbsd->btds", terms_at(shape, loads), coefficients)
    bends = winner.on_faces(ceilings).mean(axis=-1) - ceilings[..., -1:]
    floors = winner.mu[boxes] - winner.floor_errors()[boxes].sum(axis=1, keepdims=True)
    gaps = (floors[:, None, None] - ceilings)[..., : winner.corners].min(axis=-1)
    gaps -= np.maximum(-bends, 0).sum(axis=-1)
    # H is a parabola in the distance.
    ends, slopes = [0, len(_STOPS) // 2, -1], []
    for near, far in itertools.pairwise(ends):
        rise = ceilings[:, :, far] - ceilings[:, :, near]
        slopes.append(rise / (distances[far] - distances[near]))
    sags = np.maximum(slopes[0] - slopes[1], 0).max(axis=-1) / (distances[-1] - distances[0]) / 3.5
    return [_greedy(*row) for row in zip(gaps, sags, np.moveaxis(loads, 0, -1), strict=True)]


def _greedy(gaps: Floats, sags: Floats, loads: Floats) -> list[FarSplits]:
    pieces: list[FarSplits] = []
    last = len(_STOPS) - 1
    while last:
        widths = (_STOPS[last] - _STOPS[:last]) / WHOLE
        margins = np.minimum(gaps[:, :last], gaps[:, last, None]) - np.outer(sags, widths**2)
        holds = margins.max(axis=0) > NOISE
        if not holds.any():
            break
        first = int(holds.argmax())
        trial = write_loads(loads[margins[:, first].argmax()])
        pieces.insert(0, (int(_STOPS[first]), f"{_STOPS[last]},{trial}"))
        last = first
    return pieces
