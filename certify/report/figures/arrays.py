"""Expressions on arrays of floats. NaN stands for "no value"."""

from collections.abc import Callable, Sequence
from functools import cache, partial
from math import factorial, pi
from typing import Any

import numpy as np
from flint import arb

from cells.kernel.core import work
from cells.kernel.core.expression import Expr, walk
from certify.search.arrays import Floats

_NODES = 12
_EXPREL_REACH = 12

_IN_NUMPY = (
    *("exp", "expm1", "log", "log1p", "log2", "log10", "sin", "cos", "tan", "asin", "acos"),
    *("atan", "sinh", "cosh", "tanh", "asinh", "acosh", "atanh"),
)
_FUNCTIONS: dict[str, Callable[..., Floats]] = {
    "add": np.add,
    "sub": np.subtract,
    "mul": np.multiply,
    "neg": np.negative,
    "inv": np.reciprocal,
    "abs": np.abs,
    "min": np.minimum,
    "max": np.maximum,
    "step": lambda x: np.heaviside(x, 1.0),
    "cot": lambda x: 1 / np.tan(x),
    "xlogx": lambda x: np.where(x == 0, 0.0, x * np.log(x)),
    **{name: getattr(np, name) for name in _IN_NUMPY},
}


@cache
def _quadrature(n: int, k: int) -> tuple[Floats, Floats]:
    nodes, weights = np.polynomial.legendre.leggauss(_NODES)
    t = (nodes + 1) / 2
    return t, weights / 2 * t**k * (1 - t) ** (n - 1) / factorial(n - 1)


def _exprel(index: tuple[int, int], x: Floats) -> Floats:
    """∫₀¹ t^k (1−t)^(n−1) exp(xt) dt/(n−1)!, by Gauss's rule near 0 and by recurrence beyond."""
    n, k = index
    t, weights = _quadrature(n, k)
    near = (np.exp(np.multiply.outer(x, t)) * weights).sum(-1)
    if not np.any(abs(x) > _EXPREL_REACH):
        return np.asarray(near)
    # Differentiate x·exprelₘ₊₁(x) = exprelₘ(x) − 1/m!, starting from exprel₀ = exp.
    orders = [np.exp(x)] * (k + 1)
    for m in range(n):
        for j in range(k + 1):
            orders[j] = (orders[j] - (j * orders[j - 1] if j else 1 / factorial(m))) / x
    return np.where(abs(x) > _EXPREL_REACH, orders[k], near)


def _power(exponent: int, x: Floats) -> Floats:
    """By squaring, which is many times faster than numpy's `**` on negative numbers."""
    if exponent < 2:
        return x if exponent else x * 0 + 1
    half = _power(exponent // 2, x)
    return half * half * x if exponent % 2 else half * half


def function(node: Expr) -> Callable[..., Floats]:
    match node.op:
        case "pow":
            return partial(_power, node.value)
        case "root":
            return lambda x: x ** (1 / node.value)
        case "exprel":
            return partial(_exprel, node.value)
    return _FUNCTIONS[node.op]


def _constant(leaf: Expr) -> Any:
    return np.float64(pi if leaf.op == "pi" else float(arb(leaf.value)))


class Program:
    """Like the kernel's `Tape`, but it drops each array after its last use."""

    def __init__(self, roots: Sequence[Expr], variables: Sequence[Expr]) -> None:
        self.roots, self.variables = roots, variables
        nodes = walk(roots)
        self.constants = {node: _constant(node) for node in nodes if node.op in ("num", "pi")}
        last_user = {arg: node for node in nodes for arg in node.args if arg not in roots}
        self.steps = [
            (node, function(node), {arg for arg in node.args if last_user.get(arg) is node})
            for node in nodes
            if node.args
        ]

    def __call__(self, inputs: Any) -> list[Any]:
        work.spend(len(self.steps))
        values = self.constants | dict(zip(self.variables, inputs, strict=True))
        for node, operation, used_up in self.steps:
            values[node] = operation(*[values[arg] for arg in node.args])
            for arg in used_up:
                del values[arg]
        return [values[root] for root in self.roots]
