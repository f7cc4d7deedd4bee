"""Symbolic derivatives.

A derivative means something only where the expression itself has a value, so every user
evaluates both. At a kink of abs, min or max, `step` encloses the slopes on both sides.
"""

from collections.abc import Sequence

from flint import fmpq

from .expression import ONE, ZERO, Expr, apply, number, walk


def _times(a: Expr, b: Expr) -> Expr:
    if a is ZERO or b is ZERO:
        return ZERO
    return b if a is ONE else a if b is ONE else a * b


def _plus(a: Expr, b: Expr) -> Expr:
    return b if a is ZERO else a if b is ZERO else a + b


def _minus(a: Expr, b: Expr) -> Expr:
    return a if b is ZERO else -b if a is ZERO else a - b


def _outer_slope(node: Expr) -> Expr:
    """f'(a), for the node f(a)."""
    a, n = node.args[0], node.value
    match node.op:
        case "neg":
            return -ONE
        case "inv":
            return -(node**2)
        case "pow":
            return number(n) * a ** (n - 1) if n else ZERO
        case "root":
            return number(fmpq(1, n)) * node ** int(1 - n)
        case "exp":
            return node
        case "log":
            return a**-1
        case "sin":
            return apply("cos", a)
        case "cos":
            return -apply("sin", a)
        case "tan":
            return ONE + node**2
        case "atan":
            return (ONE + a**2) ** -1
        case "sinh":
            return apply("cosh", a)
        case "cosh":
            return apply("sinh", a)
        case "tanh":
            return ONE - node**2
        case "abs":
            return number(2) * apply("step", a) - ONE
        case "exprel":
            return apply("exprel", a, value=(n[0], n[1] + 1))
    raise NotImplementedError(node.op)


def _chain(node: Expr, da: Expr, db: Expr) -> Expr:
    a, b = node.args[0], node.args[-1]
    match node.op:
        case "add":
            return _plus(da, db)
        case "sub":
            return _minus(da, db)
        case "mul":
            return _plus(_times(da, b), _times(a, db))
        case "min" | "max":
            takes_a = apply("step", a - b if node.op == "max" else b - a)
            return _plus(_times(takes_a, da), _times(ONE - takes_a, db))
    return _times(_outer_slope(node), da)


def derivatives(roots: Sequence[Expr], variables: Sequence[Expr]) -> list[list[Expr]]:
    """Row i, column j is the derivative of root i in variable j."""
    nodes = [node for node in walk(roots) if node.args]
    rows: list[list[Expr]] = [[] for _ in roots]
    for target in variables:
        slope = {target: ONE}
        for node in nodes:
            da, db = slope.get(node.args[0], ZERO), slope.get(node.args[-1], ZERO)
            if da is not ZERO or db is not ZERO:
                slope[node] = _chain(node, da, db)
        for row, root in zip(rows, roots, strict=True):
            row.append(slope.get(root, ZERO))
    return rows
