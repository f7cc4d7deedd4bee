"""Attempts on boxes for the true μ. Floats forecast each proof, and the checker's rule decides."""

from collections.abc import Sequence

import numpy as np

from cells.kernel.core import work
from cells.kernel.core.exact import Exact
from certify.search.arrays import Floats
from certify.trusted.model.allocations import BALANCED, ONE_SIDED
from certify.trusted.model.block_model import GLOBAL
from certify.trusted.rules.sweeps.boxes import RationalBox
from certify.trusted.rules.sweeps.leaf import LeafRules, rivals_of
from certify.trusted.rules.sweeps.plan import Question

from .attempt import ALIKE, BOTH_WIN, NO_MODEL, TOO_CLOSE, TOUCHES_TIE, Attempt, ranked
from .paths import even_mean, means_hint, tilt_for
from .samples import NOISE, SampledModel, sample_points
from .trial_points import forecast


def _allocation(label: str) -> str:
    """In the paper's model."""
    return "left" if label == ONE_SIDED else BALANCED


class Batch:
    """Boxes whose floating-point work is done together."""

    def __init__(
        self,
        question: Question,
        fixed: Sequence[Exact | None],
        rules: LeafRules,
        regions: Sequence[RationalBox],
    ) -> None:
        self.question, self.rules, self.regions = question, rules, regions
        self.axes = [k for k, value in enumerate(fixed) if value is None]
        self.boxes = np.array([[list(map(float, span)) for span in box] for box in regions])
        self.points = sample_points(self.boxes[:, self.axes])
        self.sides = rivals_of(question, BALANCED)
        names = (*self.sides, BALANCED)
        self.samples = {name: SampledModel(rules.coefficients(name), self.points) for name in names}
        self.forecasts = {n: forecast(self.samples, n, rivals_of(question, n)) for n in names}
        one_sided = np.max([self.samples[side].mu for side in self.sides], axis=0)
        self.differences = one_sided - self.samples[BALANCED].mu
        self.is_valid = np.ones(self.differences.shape, bool)
        if question.orders_rates:
            self.is_valid = self._values(1) < self._values(0)

    def _values(self, axis: int) -> Floats:
        """A parameter at each sample."""
        if axis in self.axes:
            return self.points[self.axes.index(axis)]
        return np.broadcast_to(self.boxes[:, axis, :1], self.differences.shape)

    def _winners(self, box: int) -> list[str]:
        seen = self.differences[box, self.is_valid[box]]
        return [ONE_SIDED] * bool((seen > NOISE).any()) + [BALANCED] * bool((seen < -NOISE).any())

    def _proved(self, box: int, label: str, hint: str) -> Attempt | None:
        with work.metering(work.Meter()) as meter:
            holds = self.rules.proves(self.regions[box], label, hint)
        return Attempt(label, hint, meter.spent) if holds else None

    def _failed(self, reason: str, scores: Floats) -> Attempt:
        return Attempt(reason=reason, axes=ranked(dict(zip(self.axes, scores, strict=True))))

    def _is_near_edge(self, box: int, widths: int) -> bool:
        """Is αᶠ = α or B = 0 within so many of the box's widths?"""
        (least_f, _), (_, alpha), (budget, _) = self.boxes[box]
        reach = widths * np.ptp(self.boxes[box], axis=1)
        return bool(least_f - alpha <= reach[0] + reach[1] or budget <= reach[2])

    def _means(self, label: str, box: int) -> Floats:
        """The winner's X and Y at each sample, the greater first."""
        samples = self.samples[_allocation(label)]
        masses = np.exp(-samples.loads[:, box]) * samples.coefficients[[2, 3, 0, 1], box]
        return np.sort(masses.reshape(2, 2, -1).sum(axis=1), axis=0)[::-1]

    def _by_means(self, box: int, label: str) -> Attempt | None:
        tilt = 0
        x, y = self._means(label, box)[:, -1]
        if self.boxes[box, 0, 0] > self.boxes[box, 1, 1]:
            centre = self.boxes[box].mean(axis=1)
            if (found := tilt_for(label, centre, (x, y))) is None:
                return None
            tilt = found
            if label == BALANCED and not tilt:
                # The rule tries no tilt as well, so the hint can serve the other local minimum.
                tilt = tilt_for(label, centre, (even_mean(centre), even_mean(centre))) or 0
        return self._proved(box, label, means_hint(tilt, (x, y)))

    def _means_losses(self, box: int, label: str) -> Floats:
        """How much each axis widens the balls in the rule of means."""
        (alpha_f, alpha, budget), widths = self.boxes[box].mean(axis=1), np.ptp(self.boxes[box], 1)
        x, y = self._means(label, box)
        faces = self.samples[BALANCED].on_faces(np.array([np.log(x + 1e-300), y / (x + 1e-300)]))
        gap = max(alpha_f - alpha, 0)
        direct = widths * [1 / (1 + gap), 1 / (1 + gap), 1 + 1 / (1.1 - budget)]
        return np.asarray(np.ptp(faces, axis=-1).sum(axis=0) + direct[self.axes])

    def _attempt(self, box: int) -> Attempt:
        differences = self.differences[box]
        widths = np.ptp(self.boxes[box, self.axes], axis=1)
        if np.isnan(differences).any():
            faces = np.isnan(self.samples[BALANCED].on_faces(differences))
            scores = widths + widths.max() * (faces[:, 0] != faces[:, 1])
            return Attempt(reason=NO_MODEL) if faces.all() else self._failed(NO_MODEL, scores)
        winners, is_papers = self._winners(box), self.question.model == GLOBAL
        label = winners[0] if len(winners) == 1 else ONE_SIDED if differences[-1] > 0 else BALANCED
        best = self.sides if label == ONE_SIDED else (BALANCED,)
        winner = max(best, key=lambda name: self.forecasts[name].margins[box])
        expected = self.forecasts[winner]
        if len(winners) == 2:
            return self._failed(BOTH_WIN, expected.losses[box])
        if not winners and not is_papers:
            return Attempt(reason=ALIKE)
        is_promising = expected.margins[box] > NOISE
        if is_promising and (found := self._proved(box, label, expected.hint(winner, box))):
            return found
        needs_means = is_papers and (not winners or self._is_near_edge(box, 0))
        if needs_means or (is_papers and self._is_near_edge(box, 4)):
            for label in winners or (ONE_SIDED, BALANCED):
                if found := self._by_means(box, label):
                    return found
        if needs_means:
            return self._failed(TOO_CLOSE, self._means_losses(box, label))
        ties = not is_papers and (np.abs(differences) <= NOISE).any()
        return self._failed(TOUCHES_TIE if ties else TOO_CLOSE, expected.losses[box])

    def attempts(self) -> list[Attempt]:
        return [self._attempt(box) for box in range(len(self.regions))]
