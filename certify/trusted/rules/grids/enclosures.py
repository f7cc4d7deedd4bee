"""Enclosures of a goal at a fixed point, valid for all the rates in a square.

A box around a guessed point holds a fixed point if each residual has opposite signs on its two
faces (Poincaré–Miranda). There a value equals value − Σ multiplier·residual, which the mean-value
theorem encloses. Both steps are sound for any hints.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import Any

import numpy as np
from flint import arb

from cells.kernel.arithmetic.balls import UNIT, Tape, function
from cells.kernel.derivative import derivatives
from cells.kernel.expression import Expr, substitute, variable

from .goals import RATES, Goal
from .hints import guess

Square = tuple[arb, arb]  # its centre: alpha_f, alpha

# Small enough that a batch's balls stay in the processor's cache.
_BATCH = 128
_to_balls: Any = np.frompyfunc(arb, 1, 1)


def _on_arrays(node: Expr) -> Callable[..., Any]:
    """The kernel's operation on balls. numpy does only the loop over an array of them."""
    return np.frompyfunc(function(node), 1, 1) if node.op == "exp" else function(node)


@cache
def _tape(goal: Goal) -> Tape:
    """Gives the values' enclosures, then the residuals on the faces, signed to be positive.

    The variables stand for the centre of the box.
    """
    unit, spread = variable("unit"), variable("spread")
    variables = [*RATES, *goal.unknowns]
    radii = [variable(f"radius {x.value}") for x in goal.unknowns]
    offsets = [spread, spread, *(radius * unit for radius in radii)]
    box = {x: x + offset for x, offset in zip(variables, offsets, strict=True)}
    faces = []
    for x, image, radius in zip(goal.unknowns, goal.images, radii, strict=True):
        faces.append(substitute(x - image, box | {x: x + radius}))
        faces.append(substitute(image - x, box | {x: x - radius}))
    multipliers: list[Expr] = []
    enclosures = []
    for value in goal.values:
        for residual in goal.residuals:
            multipliers.append(variable(f"multiplier {len(multipliers)}"))
            value -= multipliers[-1] * residual
        slopes = zip(derivatives([value], variables)[0], offsets, strict=True)
        enclosures.append(sum((substitute(slope, box) * step for slope, step in slopes), value))
    inputs = [unit, spread, *variables, *radii, *multipliers]
    return Tape([*enclosures, *faces], inputs, _on_arrays)


def enclose(
    goal: Goal, squares: Sequence[Square], half_side: arb, margin: arb
) -> Iterator[Sequence[arb] | None]:
    """For each square, balls that hold the goal's values at one fixed point; or None."""
    if not squares:
        return
    rates = np.array(squares, dtype=object)
    alpha_f, alpha = rates.astype(float).T
    hints = guess(goal, alpha_f, alpha, float(half_side))
    parts = hints.centres, hints.radii, hints.multipliers
    guesses = np.hstack([part.reshape(len(squares), -1) for part in parts])
    count = len(goal.values)
    for start in range(0, len(squares), _BATCH):
        batch = slice(start, start + _BATCH)
        inputs = [UNIT, half_side * UNIT, *rates[batch].T, *_to_balls(guesses[batch].T)]
        for row in zip(*_tape(goal)(inputs), strict=True):
            yield row[:count] if all(face > margin for face in row[count:]) else None
