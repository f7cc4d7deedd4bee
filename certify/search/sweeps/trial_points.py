"""Hints for the rule of corners: each rival's trial point, and the axis to halve if it fails."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from certify.search.arrays import Floats

from .samples import SampledModel, write_loads


class Forecast(NamedTuple):
    """For one winner on each box."""

    margins: Floats  # the least gap at a corner, which the rule needs to be positive
    losses: Floats  # [box, axis]: how much of the gap at the centre each axis takes away
    trials: list[Floats]  # for each rival, [load, box]

    def hint(self, winner: str, box: int) -> str:
        return ";".join([winner[0], *(write_loads(loads[:, box]) for loads in self.trials)])


def _against(winner: SampledModel, rival: SampledModel) -> Forecast:
    boxes, corners = np.arange(len(winner.mu)), winner.corners
    # Each sample's minimiser is tried. The arrays are [box, trial, sample] and [box, trial, axis].
    gaps = winner.mu[:, None] - np.einsum("cbt,cbs->bts", rival.terms, rival.coefficients)
    errors = np.maximum(-np.einsum("cbt,cba->bta", rival.terms, rival.curvatures), 0)
    errors += winner.floor_errors()[:, None]
    margins = gaps[..., :corners].min(axis=2) - errors.sum(axis=2)
    best, central = margins.argmax(axis=1), gaps[:, -1]
    losses = central[:, -1:] - winner.on_faces(central).min(axis=2) + errors[:, -1]
    # The faces miss what two axes do together, which shows beside the worst corner.
    worst, count = central[:, :corners].argmin(axis=1), losses.shape[1]
    beside = worst[:, None] ^ (1 << np.arange(count)[::-1])
    losses += (central[boxes[:, None], beside] - central[boxes, worst, None]) / 4
    return Forecast(margins[boxes, best], losses, [rival.loads[:, boxes, best]])


def forecast(samples: Mapping[str, SampledModel], winner: str, rivals: Sequence[str]) -> Forecast:
    each = [_against(samples[winner], samples[rival]) for rival in rivals]
    margins = np.array([one.margins for one in each])
    losses = np.array([one.losses for one in each])[margins.argmin(axis=0), range(len(margins.T))]
    return Forecast(margins.min(axis=0), losses, [one.trials[0] for one in each])
