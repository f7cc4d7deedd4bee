"""Floating-point guesses that guide the enclosures. A wrong one can only make a cell fail."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cells.kernel.arithmetic.balls import Tape, function
from cells.kernel.derivative import derivatives
from cells.kernel.expression import Expr

from .goals import RATES, Goal

Floats = NDArray[np.float64]

_NEWTON_STEPS = 5


@dataclass(frozen=True)
class Hints:
    """The first index of each array is the square, and the last is the unknown."""

    centres: Floats
    radii: Floats
    multipliers: Floats  # a row for each value of the goal


def _on_floats(node: Expr) -> Callable[..., Any]:
    if node.op == "pow":
        return lambda x: x**node.value
    return np.exp if node.op == "exp" else function(node)


@cache
def _tape(roots: tuple[Expr, ...], unknowns: tuple[Expr, ...]) -> Tape:
    variables = [*RATES, *unknowns]
    rows = zip(roots, derivatives(roots, variables), strict=True)
    outputs = [entry for root, slopes in rows for entry in (root, *slopes)]
    return Tape(outputs, variables, _on_floats, lambda leaf: float(leaf.value))


def guess(goal: Goal, alpha_f: Floats, alpha: Floats, half_side: float) -> Hints:
    """For the squares with these centres."""
    x = np.repeat(((1 + alpha_f + alpha) ** -0.75)[:, None], len(goal.unknowns), axis=1)

    def linearise(*roots: Expr) -> tuple[Floats, Floats, Floats]:
        """Values, slopes in the rates, slopes in the unknowns."""
        columns = np.broadcast_arrays(*_tape(roots, goal.unknowns)([alpha_f, alpha, *x.T]))
        table = np.stack(columns, axis=1).reshape(len(x), len(roots), -1)
        return table[..., :1], table[..., 1:3], table[..., 3:]

    for _ in range(_NEWTON_STEPS):
        residuals, drift, jacobian = linearise(*goal.residuals)
        inverse = np.linalg.inv(jacobian)
        x -= (inverse @ residuals)[..., 0]
    # On each face of the box, the residual's own slope must outweigh all the others.
    dominance = np.abs(jacobian) * (2 * np.eye(len(goal.unknowns)) - 1)
    radii = np.linalg.solve(dominance, np.abs(drift).sum(axis=2, keepdims=True))[..., 0]
    radii *= half_side * (1.01 + 6 * half_side)
    # These multipliers cancel the goal's first-order dependence on the unknowns.
    return Hints(x, radii, linearise(*goal.values)[2] @ inverse)
