"""Expressions on Arb balls: fast, and tight on small cells.

Where a function may have no value it raises `Unsure`. It never returns NaN for that, because Arb
can lose a NaN later on (`nan**0` is 1).
"""

import operator
from collections.abc import Callable, Sequence
from functools import partial
from math import factorial
from typing import Any

from flint import arb, ctx

from cells.kernel.errors import Unsure
from cells.kernel.expression import Expr, walk

UNIT = arb(0, 1)
_ZERO, _ONE = arb(0), arb(1)


def inverse(x: arb) -> arb:
    if x > _ZERO or x < _ZERO:
        # On a wide ball the ends give a much tighter result.
        return _ONE / x if x.rel_accuracy_bits() > 3 else (_ONE / x.lower()).union(_ONE / x.upper())
    raise Unsure


def _positive(x: arb) -> arb:
    if x > _ZERO:
        return x
    raise Unsure


def power(exponent: int, x: arb) -> arb:
    """By squaring: Arb's own `**` is NaN on a ball around 0."""
    if exponent < 2:
        return x if exponent else _ONE
    half = power(exponent // 2, x)
    return half * half * x if exponent % 2 else half * half


def _root(degree: int, x: arb) -> arb:
    return x if x.is_zero() else _positive(x).root(degree)


def _tan(x: arb) -> arb:
    return x.sin() * inverse(x.cos())


def _step(x: arb) -> arb:
    return _ONE if x >= _ZERO else _ZERO if x <= _ZERO else _ZERO.union(_ONE)


def exprel(index: tuple[int, int], x: arb) -> arb:
    """The k-th derivative of (exp(x) − Σ_{j<n} x^j/j!)/x^n, for index (n, k).

    It equals ∫₀¹ t^k (1−t)^(n−1) exp(xt) dt/(n−1)!, so it increases, and is Kummer's function
    M(k+1, n+k+1, x) times k!/(n+k)! (DLMF 13.4.1).
    """
    if not x.is_finite():
        raise Unsure
    n, k = index
    if not x.is_exact() and x.rel_accuracy_bits() < 40:
        return exprel(index, x.lower()).union(exprel(index, x.upper()))
    if index == (1, 0) and not x.is_zero():
        return x.expm1() * inverse(x)
    return x.hypgeom_1f1(k + 1, n + k + 1) / (factorial(n + k) // factorial(k))


_FUNCTIONS: dict[str, Callable[..., arb]] = {
    "add": operator.add,
    "sub": operator.sub,
    "mul": operator.mul,
    "neg": operator.neg,
    "inv": inverse,
    "exp": arb.exp,
    "log": lambda x: _positive(x).log(),
    "sin": arb.sin,
    "cos": arb.cos,
    "tan": _tan,
    "atan": arb.atan,
    "sinh": arb.sinh,
    "cosh": arb.cosh,
    "tanh": arb.tanh,
    "abs": abs,
    "min": arb.min,
    "max": arb.max,
    "step": _step,
    "pow": power,
    "root": _root,
    "exprel": exprel,
}


def function(node: Expr) -> Callable[..., arb]:
    """The node's operation on balls."""
    plain = _FUNCTIONS[node.op]
    return plain if node.value is None else partial(plain, node.value)


def constant(leaf: Expr) -> arb:
    return arb.pi() if leaf.op == "pi" else arb(leaf.value)


class Tape:
    """Several expressions compiled to one list of steps, with shared work done once.

    The steps run on balls unless `operation` and `constant` give another arithmetic.
    """

    def __init__(
        self,
        roots: Sequence[Expr],
        variables: Sequence[Expr],
        operation: Callable[[Expr], Callable[..., Any]] = function,
        constant: Callable[[Expr], Any] = constant,
    ) -> None:
        nodes = walk(roots)
        self.leaves = [node for node in nodes if node.op in ("num", "pi")]
        inner = [node for node in nodes if node.args]
        slot = {node: i for i, node in enumerate([*variables, *self.leaves, *inner])}
        self.steps = [
            (operation(node), slot[node.args[0]], slot[node.args[1]] if node.args[1:] else None)
            for node in inner
        ]
        self.outputs = [slot[root] for root in roots]
        self.constant = constant
        self.constants: dict[int, list[Any]] = {}

    def __call__(self, inputs: Sequence[Any]) -> list[Any]:
        if ctx.prec not in self.constants:
            self.constants[ctx.prec] = [self.constant(leaf) for leaf in self.leaves]
        values = [*inputs, *self.constants[ctx.prec]]
        push = values.append
        for step, a, b in self.steps:
            push(step(values[a]) if b is None else step(values[a], values[b]))
        return [values[i] for i in self.outputs]
