"""Hints for the rule of means: a tilt for the path from the winner's split to the other one."""

import numpy as np

from certify.search.arrays import Floats
from certify.trusted.model.allocations import ONE_SIDED
from certify.trusted.rules.sweeps.leaf import DISTANCE_UNIT, MEANS, MEANS_UNIT

from .samples import NOISE

_TILTS = np.array([0, 10, 20, 35, 50, 65, 80, 90, 100, 110, 120, 130, 140, 155, 170, 200, 250, 300])


def _reduced_energy(at: Floats, lean: Floats | float, x: Floats, y: Floats) -> Floats:
    """F − 2, at the shares B·(1 ± lean)/2."""
    alpha_f, alpha, budget = at
    values: Floats = 2 * alpha * x * y
    for own, other, share in ((x, y, 1 + lean), (y, x, 1 - lean)):
        flexible = np.log1p(share * budget / 2 * np.expm1((alpha - alpha_f) * own))
        values = values + own * (np.log(own) - 1) - other * flexible
    return values


def tilt_for(label: str, at: Floats, means: tuple[float, float]) -> int | None:
    """The tilt that does best at this point. None if none makes F fall."""
    budget, (x, y) = at[2], means
    distances = np.linspace(0, 1, 5)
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


def means_hint(tilt: int, means: tuple[float, float]) -> str:
    """It reaches all the way to the other allocation."""
    x, y = (max(round(mean / float(MEANS_UNIT)), 1) for mean in means)
    return f"{MEANS};{1 / DISTANCE_UNIT},{tilt},{x},{y}"
