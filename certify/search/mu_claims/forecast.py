"""What the rule on cells would find on many boxes: a hint for each, or else the axis to halve.

Arrays end in the indices [box, sample] of `sample_points`, or in [box, corner], or in [box, axis].
"""

from fractions import Fraction
from itertools import permutations, product
from math import ceil, floor, log10
from typing import NamedTuple

import numpy as np

from certify.search.arrays import Floats
from certify.search.sweeps.samples import NOISE, sample_points

from .floats import FloatProblem, MuSamples, least_energy

_OVERESTIMATE = 1.25  # of a second derivative by intervals, against its value at the centre
_FARTHEST = 1.0  # that the coefficients are moved beyond a call's, in all


class _CallBounds(NamedTuple):
    lower: Floats
    upper: Floats
    trials: Floats  # [load, two points, box]
    share: Floats  # [box]: that of the first point
    has_floors: Floats  # [box]
    slope: Floats  # [box]


class _Beyond(NamedTuple):
    """For one box: two of the problem's calls, and floors so many times as far from the base."""

    call: int
    base: int
    factor: int
    lower: Floats


def _weight_text(weight: float) -> str:
    """A simple fraction stays exact, so that a goal may touch 0 along a constraint."""
    near = Fraction(weight).limit_denominator(1_000)
    return str(near) if abs(near - weight) <= 1e-11 * abs(weight) else _decimal(weight, 10)


def _decimal(value: float, digits: int) -> str:
    exponent = min(max(floor(log10(abs(value))) - digits, -99), 99)
    return _in_units(round(value / 10.0**exponent), exponent)


def _in_units(count: int, exponent: int) -> str:
    return f"{count}e{exponent}" if count else "0"


def _exponent(room: float) -> int:
    return min(max(floor(log10(room)), -15), -2) if 0 < room < np.inf else -15


def _floors_text(lower: Floats, room: float) -> str:
    """Each is a little below its number. Neighbours round alike, and then share the check."""
    exponent, numbers = _exponent(room), np.clip(np.nan_to_num(lower), -1e4, 1e4).tolist()
    counts = (floor(x / 10.0**exponent - 0.5) if abs(x) > NOISE else 0 for x in numbers)
    return ",".join(_in_units(count, exponent) for count in counts)


class Forecast:
    """For boxes as [box, axis, end]. The goal is lowered by `level`."""

    def __init__(self, problem: FloatProblem, sides: Floats) -> None:
        self._problem, self._sides, self._corners = problem, sides, 2 ** sides.shape[1]
        self.points = np.array(sample_points(sides)) if sides.shape[1] else np.zeros((0, 1, 2))
        self._samples = problem.samples(self.points)
        self._mus = [each.mu for each in self._samples]
        for k, call in enumerate(self._samples):
            # Outside the model a floor drops sharply, and a multiplier must make up for that.
            if (outside := (call.coefficients < 0).any(axis=0)).any():
                outside &= problem.slopes(self.points, self._mus)[0, k] > 0
                shape = problem.claim.calls[problem.calls[k]]
                if outside.any():
                    call.mu[outside] = least_energy(shape, call.coefficients[:, outside])[0]
        self._values = problem.values(self.points, self._mus)
        self.gaps = problem.gaps(self._values)

    def _on_faces(self, values: Floats) -> Floats:
        """With the last index replaced by [axis, end]."""
        faces = values[..., self._corners : -1]
        return faces.reshape(*values.shape[:-1], self._sides.shape[1], 2)

    def _curvatures(self, values: Floats) -> Floats:
        """About f″·(b − a)²/8 along each axis."""
        curvatures = self._on_faces(values).mean(axis=-1) - values[..., -1:]
        return np.where(np.abs(curvatures) < NOISE / 10, 0, curvatures)

    def _weights(self, values: Floats) -> Floats:
        """[root, box]: the best of no multipliers, those that fit the goal, and each exclusion."""
        count, boxes = values.shape[:2]
        options = [np.eye(count)[:, :1].repeat(boxes, axis=1)]
        if count > 1:
            at = np.nan_to_num(values[..., : self._corners])
            is_equation = self._problem.is_equation[:, None]
            moves = (at - at.mean(axis=-1, keepdims=True)).transpose(1, 2, 0)
            active = (at[1:].min(axis=-1) < 0) | is_equation
            for _ in range(2):  # again without those whose multiplier has the wrong sign
                fit = (np.linalg.pinv(moves[..., 1:] * active.T[:, None]) @ moves[..., :1])[
                    ..., 0
                ].T
                active &= (fit > 0) | is_equation
                fit = np.where(active & (np.abs(fit) < 1e15) & (np.abs(fit) > 1e-15), fit, 0)
                options += [np.vstack([np.ones(boxes), -fit * scale]) for scale in (1, 0.5)]
        scores = [self._sum(each, values)[:, : self._corners].min(axis=1) for each in options]
        for j in range(1, count):
            for sign in (-1, 1) if self._problem.is_equation[j - 1] else (-1,):
                options.append(sign * np.eye(count)[:, j : j + 1].repeat(boxes, axis=1))
                scores.append(np.where((sign * values[j] > NOISE).all(axis=1), np.inf, -np.inf))
        best = np.nan_to_num(np.array(scores), nan=-1e300, posinf=np.inf, neginf=-np.inf)
        return np.array(options)[best.argmax(axis=0), :, range(boxes)].T

    @staticmethod
    def _sum(weights: Floats, values: Floats) -> Floats:
        """Over the roots. One whose weight is 0 needs no value."""
        return np.asarray(np.where(weights[..., None] != 0, weights[..., None] * values, 0).sum(0))

    def _bounds(self, k: int, call: MuSamples, slopes: Floats, true: Floats) -> _CallBounds:
        """`slopes` are each weighted root's in this call. `true` is their sum with the true μ."""
        corners, boxes = self._corners, np.arange(len(true))
        least, most = slopes.min(axis=-1), slopes.max(axis=-1)
        has_floors = ~((most <= 0) & (most - least <= NOISE)).all(axis=0)
        has_floors |= self._problem.calls[k] in self._problem.curved_calls
        curvatures, falls = self._curvatures(call.coefficients), np.minimum(least, 0).sum(axis=0)

        # Each sample's minimiser is tried, alone and mixed with the centre's. On a ridge of μ the
        # right mixture is level. These arrays are [box, trial, corner or axis].
        errors = np.maximum(-np.einsum("cbt,cba->bta", call.terms, curvatures), 0) * _OVERESTIMATE
        upper = np.einsum("cbt,cbs->bts", call.terms, call.coefficients[..., :corners])
        upper += errors.sum(axis=-1, keepdims=True)
        excess = upper - call.mu[:, None, :corners]
        margins = np.nan_to_num(true[:, None, :corners] + falls[:, None, None] * excess)
        tilts = margins - margins.mean(axis=-1, keepdims=True)
        turns = tilts - tilts[:, -1:]
        level = -(turns * tilts[:, -1:]).sum(axis=-1) / ((turns**2).sum(axis=-1) + 1e-300)
        shares = np.stack([np.ones_like(level), np.clip(level, 0, 1).round(9)])
        mixed = margins[:, -1:] + shares[..., None] * (margins - margins[:, -1:])
        scores = mixed.min(axis=-1) + np.array([NOISE, 0])[:, None, None]
        kind, best = np.divmod(np.hstack(list(scores)).argmax(axis=1), upper.shape[1])
        best, share = np.where(falls < 0, best, -1), shares[kind, boxes, best]
        upper = upper[:, -1] + share[:, None] * (upper[boxes, best] - upper[:, -1])
        trials = call.loads[:, boxes, np.array([best, 0 * best - 1])]

        lower = call.mu[:, :corners] * has_floors[:, None]
        lowering = np.maximum(curvatures, 0) * _OVERESTIMATE
        is_plain = (lowering.sum(axis=(0, 2)) == 0) & (call.coefficients >= 0).all(axis=(0, 2))
        if (curved := has_floors & ~is_plain).any():
            # As the rule does, spare a face that has all the corners at which μ is 0.
            faces = np.array(list(product((0, 1), repeat=self._sides.shape[1])))
            zeros = np.abs(lower[curved]) <= NOISE
            on_high = zeros @ faces
            is_low, is_high = on_high == 0, on_high == zeros.sum(axis=1, keepdims=True)
            spared = 4 * (is_high[..., None] != faces.T)  # [box, axis, corner]
            factors = np.where((is_low != is_high)[..., None], spared, 1)
            lowered = call.coefficients[:, curved, :corners]
            lowered = lowered - np.einsum("cba,bas->cbs", lowering[:, curved], factors)
            shape = self._problem.claim.calls[self._problem.calls[k]]
            lower[curved] = least_energy(shape, lowered)[0]

        central = np.einsum("cb,cbs->bs", call.terms[..., -1], call.coefficients) - call.mu
        size = np.abs(slopes).max(axis=-1).sum(axis=0)
        own = np.abs(self._curvatures(central))
        own += np.where(falls[:, None] < 0, errors[:, -1], 0)
        own += np.einsum("cb,cba->ba", call.terms[..., -1], lowering) * has_floors[:, None]
        self._losses += size[:, None] * own
        # What the slope's spread costs is the product of its change and μ's.
        spread, rise = (most - least).sum(axis=0), np.ptp(call.mu, axis=-1)
        self._losses += spread[:, None] * np.ptp(self._on_faces(call.mu), axis=-1) / 2
        self._losses += rise[:, None] * np.ptp(self._on_faces(slopes), axis=-1).sum(axis=0) / 2
        return _CallBounds(lower, upper, trials, share, has_floors, size)

    def judge(self, level: float = 0) -> None:
        """Sets `margins` at each corner, and the `axes` to halve."""
        problem, corners = self._problem, self._corners
        shift = np.eye(len(self._values))[0][:, None, None] * level
        values = self._values - shift
        self._weight = weights = self._weights(values)
        true, used = self._sum(weights, values), weights[:, None, :, None]
        slopes = np.where(used != 0, used * problem.slopes(self.points, self._mus), 0)
        self._losses = np.zeros(self._sides.shape[:2])
        self._calls = [self._bounds(k, c, slopes[:, k], true) for k, c in enumerate(self._samples)]

        starts = [np.nan_to_num(call.lower).min(axis=1, keepdims=True) for call in self._calls]
        held = problem.values(self.points, starts) - shift
        weighted = np.where(weights[..., None] != 0, weights[..., None] * held, 0)
        errors = np.maximum(self._curvatures(weighted), 0).sum(axis=0) * _OVERESTIMATE
        self._losses += errors
        margins = weighted.sum(axis=0)[:, :corners] - errors.sum(axis=1, keepdims=True)
        for k, (call, start) in enumerate(zip(self._calls, starts, strict=True)):
            for slope in slopes[:, k].min(axis=-1, keepdims=True):
                margins += slope * (np.where(slope > 0, call.lower, call.upper) - start)
        self.margins = margins
        self._beyond: dict[int, _Beyond] = {}
        self._try_beyond(slopes[0])
        self.least = np.nan_to_num(true.min(axis=1), nan=-np.inf)

        widths = np.diff(self._sides)[..., 0] / np.diff(problem.box)[:, 0]
        moves = np.ptp(self._on_faces(np.nan_to_num(values, nan=1e30)), axis=-1).max(axis=0)
        widest = widths * np.where(moves > 0, 1, 1e-3)
        # A steep axis is worth halving too, since one half then has more room.
        steep = np.ptp(self._on_faces(true), axis=-1)
        total = self._losses.sum(axis=1, keepdims=True)
        scores = self._losses + total * steep / (4 * steep.sum(axis=1, keepdims=True) + 1e-300)
        is_telling = (self.least > -NOISE) & (total[:, 0] > NOISE / 10) & np.isfinite(scores).all(1)
        is_telling &= self.least - margins.min(axis=1) < 4 * total[:, 0]  # else the cause is unseen
        self.axes = np.where(is_telling[:, None], scores, widest)

    def _try_beyond(self, slopes: Floats) -> None:
        """For boxes that fail, where the goal is a difference of two values that are close."""
        fixed = np.where(np.ptp(slopes, axis=-1) == 0, slopes[..., 0], 0)  # [call, box]
        plain, corners = self.margins.copy(), self._corners
        for (k, own), (j, base) in permutations(enumerate(self._samples), 2):
            step = own.coefficients - base.coefficients
            most = _FARTHEST / (np.abs(step).sum(axis=0).max(axis=-1) + 1e-9)
            is_difference = (fixed[k] > 0) & (fixed[k] + fixed[j] <= 0)
            if not is_difference.any():
                continue
            # Curvatures vary along the other axes, so their intervals do not cancel.
            moves = np.ptp(self._on_faces(own.coefficients), axis=-1)
            others = moves.sum(axis=-1, keepdims=True) - moves
            others /= np.abs(own.coefficients[..., -1:]) + 1e-300
            blur = (np.abs(self._curvatures(own.coefficients)) * others).sum(axis=-1)
            for part in (3, 1, 9, 27, 81, 243):
                factors = np.round(np.nan_to_num(most / part))
                fails = self.margins.min(axis=1) < 0
                if not (boxes := np.flatnonzero(is_difference & fails & (factors >= 2))).size:
                    continue
                factor = factors[boxes, None]
                far = base.coefficients[:, boxes] + factor * step[:, boxes]
                lowering = np.maximum(self._curvatures(far), 0).sum(axis=-1, keepdims=True)
                lowering += factor * blur[:, boxes, None]
                shape = self._problem.claim.calls[self._problem.calls[k]]
                lower = least_energy(shape, far[..., :corners] - _OVERESTIMATE * lowering)[0]
                bound = (lower + (factor - 1) * self._calls[j].upper[boxes]) / factor
                margins = plain[boxes] + fixed[k, boxes, None] * (
                    bound - self._calls[k].lower[boxes]
                )
                for place in np.flatnonzero(margins.min(axis=1) > NOISE):
                    self.margins[boxes[place]] = margins[place]
                    self._beyond[int(boxes[place])] = _Beyond(
                        k, j, int(factor[place, 0]), lower[place]
                    )

    def may_pass(self, box: int) -> bool:
        """Rounding cannot tell a margin of 0, and a range may pass where floats see no margin."""
        margin = self.margins[box].min()
        if np.isfinite(margin) and margin > -NOISE:
            return True
        return bool(self.least[box] >= 0 and (not self._calls or not np.isfinite(margin)))

    def hint(self, box: int) -> str:
        weights, problem = self._weight[:, box], self._problem
        rows = [",".join(map(_weight_text, [weights[0], *-weights[1:]]))]
        margins = self.margins[box]
        spare = margins[np.isfinite(margins) & (margins > NOISE)]
        room = float(spare.min()) if len(spare) else 1e-6
        room /= 4 * max(sum(np.nan_to_num(call.slope[box]) for call in self._calls), 1e-9)
        in_use = problem.claim.calls_in(
            *(r for r, w in zip(problem.roots, weights, strict=True) if w)
        )
        beyond = self._beyond.get(box)
        for k, (name, call) in enumerate(zip(problem.calls, self._calls, strict=True)):
            if name not in in_use:
                continue
            digits = ceil(-_exponent(room) / 2) + 1
            trials = np.clip(np.nan_to_num(call.trials[..., box].T), 0, 1e6) * 10.0**digits
            first, second = (
                ",".join(_in_units(round(x), -digits) for x in t) for t in trials.tolist()
            )
            share = _in_units(round(call.share[box] * 1e9), -9)
            is_mixed = call.share[box] < 1 and first != second
            rows.append(f"{first},{second},{share}" if is_mixed else first)
            if beyond and beyond.call == k:
                number = list(problem.claim.calls).index(problem.calls[beyond.base])
                floors = _floors_text(beyond.lower, room * beyond.factor)
                rows.append(f"{number},{beyond.factor},{floors}")
            else:
                rows.append(_floors_text(call.lower[box], room) if call.has_floors[box] else "")
        return ";".join(rows)
