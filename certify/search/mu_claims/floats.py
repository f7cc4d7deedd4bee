"""One problem of a claim about μ in floating point, at many points at once."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from cells.kernel.core.arithmetic.balls import Tape
from cells.kernel.core.derivative import derivatives
from cells.kernel.core.errors import Unsure
from cells.kernel.core.expression import ONE, ZERO, Expr
from certify.search.arrays import FLOATS, Floats, float_tape
from certify.search.sweeps.samples import NOISE, minimise, terms_at
from certify.trusted.model.block import Blocks
from certify.trusted.rules.mu_claims.statement import MuClaim, MuProblem
from certify.trusted.rules.sweeps.coefficients import coefficients_of

_CLOUD = 400
_POLISHING_STEPS = 40


class MuSamples(NamedTuple):
    """One call. The first index of each array but `mu` is that of a coefficient or a load."""

    coefficients: Floats
    mu: Floats
    loads: Floats
    terms: Floats


def least_energy(shape: Blocks, coefficients: Floats) -> tuple[Floats, Floats]:
    """μ and its loads. A negative coefficient is treated as the checker treats it."""
    known = np.nan_to_num(coefficients, posinf=0, neginf=0)
    rows, columns, clamped = len(shape.left), len(shape.right), np.maximum(known, 0)
    weights = clamped[:rows, None] * clamped[None, rows : rows + columns]
    weights = weights.reshape(rows * columns, *known.shape[1:])
    rates = np.minimum(clamped[rows + columns :] / np.where(weights > 0, weights, np.inf), 1e9)
    mu, loads = minimise(shape, np.concatenate([clamped[: rows + columns], rates]))
    lacking = 0 * coefficients.sum(axis=0)  # NaN where a coefficient is
    return mu + np.minimum(known, 0).sum(axis=0) + lacking, loads


def _run(tape: Tape, inputs: Sequence[Floats], like: Floats) -> Floats:
    return np.array([np.broadcast_to(value, like.shape) for value in tape(inputs)], dtype=float)


class FloatProblem:
    """Its *roots* are the goal and then the constraints. `points` are [variable, …]."""

    def __init__(self, claim: MuClaim, problem: MuProblem) -> None:
        self.claim, self.problem = claim, problem
        self.roots = [problem.goal.expr, *(c.expr for c in problem.constraints)]
        if self.roots[0].op == "abs" and problem.goal.sign == ">=":  # it only needs a value
            self.roots[0] += ONE
        self.calls = claim.calls_in(*self.roots)
        self.is_equation = np.array([c.sign == "=" for c in problem.constraints], dtype=bool)
        self.box = np.array([[float(end) for end in side] for side in claim.box]).reshape(-1, 2)
        self._inputs = [*claim.variables, *self.calls]
        self._roots = float_tape(self.roots, self._inputs)
        blocks = [claim.calls[call] for call in self.calls]
        self._entries = [float_tape(each.entries(), claim.variables) for each in blocks]

    def samples(self, points: Floats) -> list[MuSamples]:
        found, like = [], points.sum(axis=0)
        for call, tape in zip(self.calls, self._entries, strict=True):
            shape = self.claim.calls[call]
            entries = _run(tape, list(points), like)
            coefficients = np.array(coefficients_of(shape.with_entries(entries, FLOATS)))
            # Where the entries are no model, this continues μ along its tangent.
            loads = minimise(shape, np.nan_to_num(np.clip(entries, 0, 1e9)))[1]
            terms = terms_at(shape, loads)
            found.append(MuSamples(coefficients, (coefficients * terms).sum(axis=0), loads, terms))
        return found

    def values(self, points: Floats, mus: Sequence[Floats]) -> Floats:
        """[root, …]"""
        return _run(self._roots, [*points, *mus], points.sum(axis=0))

    @cached_property
    def _slope_formulas(self) -> list[Expr]:
        try:
            return [slope for row in derivatives(self.roots, self.calls) for slope in row]
        except Unsure:  # the rule will take ranges, and NaN says so
            return [ONE / ZERO] * (len(self.roots) * len(self.calls))

    @cached_property
    def curved_calls(self) -> list[Expr]:
        """Those that some slope depends on, as under max. The rule needs their ranges."""
        return self.claim.calls_in(*self._slope_formulas)

    @cached_property
    def _slopes(self) -> Tape:
        return float_tape(self._slope_formulas, self._inputs)

    def slopes(self, points: Floats, mus: Sequence[Floats]) -> Floats:
        """[root, call, …]"""
        like = points.sum(axis=0)
        found = _run(self._slopes, [*points, *mus], like)
        return found.reshape(len(self.roots), len(self.calls), *like.shape)

    def at(self, points: Floats) -> Floats:
        return self.values(points, [each.mu for each in self.samples(points)])

    def gaps(self, values: Floats) -> Floats:
        """The goal where the constraints hold, −∞ where it has no value, and ∞ elsewhere."""
        holds = np.ones(values.shape[1:], dtype=bool)
        for value, (_, sign) in zip(values[1:], self.problem.constraints, strict=True):
            holds &= value > NOISE if sign == ">" else value >= -NOISE
            holds &= (value <= NOISE) | (sign != "=")
        return np.where(holds, np.where(np.isnan(values[0]), -np.inf, values[0]), np.inf)

    def cloud(self, box: Floats) -> Floats:
        """Points of the box, many of them on its faces, and always the same."""
        shares = np.random.default_rng(0).uniform(-0.3, 1.3, (len(box), _CLOUD if len(box) else 1))
        shares = np.clip(np.round(shares * 64) / 64, 0, 1)
        points = box[:, :1] * (1 - shares) + box[:, 1:] * shares
        is_whole = np.array([x in self.claim.written.integers for x in self.claim.variables], bool)
        return np.where(is_whole[:, None], np.round(points), points)

    def lowest(self, box: Floats) -> tuple[float, Floats]:
        """The least gap in the cloud, and its place."""
        points = self.cloud(box)
        gaps = self.gaps(self.at(points))
        return float(gaps.min()), points[:, gaps.argmin()]

    def polished(self, start: Floats) -> tuple[float, Floats]:
        """A local minimum of the gap near the start, just inside the constraints."""
        from scipy.optimize import minimize

        (low, high), count = self.box.T, len(start)
        steps = 1e-6 * np.hstack([np.zeros((count, 1)), np.eye(count), -np.eye(count)])
        known: dict[bytes, tuple[Floats, Floats]] = {}

        def linearised(shares: Floats) -> tuple[Floats, Floats]:
            if shares.tobytes() not in known:
                near = np.clip(shares[:, None] + steps, 0, 1)
                values = np.nan_to_num(self.at(low[:, None] + (high - low)[:, None] * near))
                widths = (near[:, 1 : 1 + count] - near[:, 1 + count :]).diagonal()
                slopes = (values[:, 1 : 1 + count] - values[:, 1 + count :]) / widths
                known[shares.tobytes()] = values[:, 0], slopes
            return known[shares.tobytes()]

        inside = {
            "type": "ineq",
            "fun": lambda shares: linearised(shares)[0][1:] - 1e-12,
            "jac": lambda shares: linearised(shares)[1][1:],
        }
        found = minimize(
            lambda shares: (linearised(shares)[0][0], linearised(shares)[1][0].copy()),
            (start - low) / (high - low),
            jac=True,
            method="SLSQP",
            bounds=[(0, 1)] * count,
            constraints=[inside] if self.problem.constraints else [],
            options={"maxiter": _POLISHING_STEPS, "ftol": 1e-15},
        )
        point = low + (high - low) * np.clip(found.x, 0, 1)
        return float(self.gaps(self.at(point[:, None]))[0]), point
