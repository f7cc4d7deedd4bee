"""Attempts on a batch of boxes, for any goal."""

from collections.abc import Sequence
from itertools import compress

import numpy as np

from certify.trusted.rules.sweeps.boxes import Region
from certify.trusted.rules.sweeps.diagram import OUTSIDE, volume
from certify.trusted.rules.sweeps.leaf import LeafRules
from certify.trusted.rules.sweeps.plan import Plan

from . import surrogates
from .attempt import Attempt
from .matching import Batch


class Prover:
    """It remembers what it has proved at shared corners, so each task makes its own."""

    def __init__(self, plan: Plan) -> None:
        self._plan, self._rules = plan, LeafRules(plan.question, plan.fixed, spare=True)

    def attempts(self, regions: Sequence[Region]) -> list[Attempt]:
        is_inside = [volume(self._plan, region) > 0 for region in regions]
        found = iter(self._inside(list(compress(regions, is_inside))) if any(is_inside) else ())
        return [next(found) if inside else Attempt(OUTSIDE, "-") for inside in is_inside]

    def _inside(self, regions: Sequence[Region]) -> list[Attempt]:
        question, fixed = self._plan.question, self._plan.fixed
        if question.is_about_mu:
            with np.errstate(all="ignore"):
                return Batch(question, fixed, self._rules, regions).attempts()
        ranges = [k for k, value in enumerate(fixed) if value is None]
        return [surrogates.attempt(question.goal, self._rules, box, ranges) for box in regions]
