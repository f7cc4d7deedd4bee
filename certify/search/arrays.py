"""The models' formulas on numpy's arrays."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from flint import arb
from numpy.typing import NDArray

from cells.kernel.core.arithmetic.balls import Tape, constant, function
from cells.kernel.core.errors import Unsure
from cells.kernel.core.expression import Expr
from certify.trusted.model.block import Arithmetic

Floats = NDArray[np.float64]

FLOATS = Arithmetic(1.0, np.exp)
_NUMPY: dict[str, Callable[..., Any]] = {
    "inv": lambda x: 1 / np.where(x == 0, np.nan, x),
    "abs": np.abs,
    "min": np.minimum,
    "max": np.maximum,
    "step": lambda x: np.heaviside(x, 0.5),
}


def _on_arrays(node: Expr) -> Callable[..., Any]:
    on_balls = function(node)
    if node.op in ("add", "sub", "mul", "neg"):
        return on_balls
    if node.op == "pow":
        return lambda x: x**node.value
    if node.op in _NUMPY:
        return _NUMPY[node.op]

    def on_floats(*arguments: float) -> float:
        try:
            return float(on_balls(*map(arb, arguments)))
        except Unsure:
            return np.nan

    return np.vectorize(on_floats, otypes=[float])


def float_tape(formulas: Sequence[Expr], variables: Sequence[Expr]) -> Tape:
    """It runs on arrays, and gives NaN where a formula has no value."""
    return Tape(formulas, variables, _on_arrays, lambda leaf: float(constant(leaf)))
