"""Other ways to write the terms of a sum. Each keeps their values."""

from collections.abc import Callable
from math import factorial

from flint import fmpq

from cells.kernel.core import limits
from cells.kernel.core.continuity import depending_on
from cells.kernel.core.expression import (
    ONE,
    TWO,
    Expr,
    apply,
    is_whole,
    number,
    substitute,
    variable,
    walk,
)
from cells.kernel.core.functions.exponential import exp, log

INDEX = variable("index'")


def rewritten(root: Expr, rewrite: Callable[[Expr], Expr]) -> Expr:
    """Each node goes through `rewrite`, after its arguments have."""
    done: dict[Expr, Expr] = {}
    for node in walk([root]):
        args = [done[arg] for arg in node.args]
        done[node] = rewrite(apply(node.op, *args, value=node.value)) if args else node
    return done[root]


def _is_whole_number(x: Expr) -> bool:
    return x.op == "num" and x.value.q == 1


def exactly(term: Expr) -> Expr:
    """With k! and c^k as rational numbers, where k is a whole one and c a positive one."""

    def rewrite(node: Expr) -> Expr:
        x = node.args[0] if node.args else node
        if node.op == "gamma" and _is_whole_number(x) and 0 < x.value <= limits.EXACT_FACTORIAL + 1:
            return number(factorial(int(x.value.p) - 1))
        if node.op == "exp" and x.op == "mul" and x.args[1].op == "log":
            k, base = x.args[0], x.args[1].args[0]
            is_exact = _is_whole_number(k) and base.op == "num" and base.value > 0
            if is_exact and abs(k.value) * base.value.height_bits() <= limits.EXPONENT:
                return base ** int(k.value.p)
        return node

    return rewritten(term, rewrite)


def as_exponentials(body: Expr) -> Expr:
    """The same, but with a value only where the base of each whole power is positive."""
    return rewritten(
        body, lambda node: exp(node.args[1] * log(node.args[0])) if node.op == "power" else node
    )


def _alternates(node: Expr) -> bool:
    if node.op != "power":
        return False
    base, exponent = node.args
    is_polynomial = is_whole(exponent, [INDEX]) and all(n.op != "floor" for n in walk([exponent]))
    return base.op == "num" and base.value < 0 and is_polynomial


def by_parity(body: Expr, first: int, last: int | None) -> list[tuple[Expr, int, int | None]]:
    """Bodies and limits that together have the same terms, with no power of a negative number.

    A polynomial with whole coefficients has one parity at all even indices, and one at all odd
    ones. Absolute convergence lets the two halves be summed apart.
    """
    if not any(map(_alternates, depending_on([body], [INDEX]))):
        return [(body, first, last)]

    def without_sign(node: Expr) -> Expr:
        if not _alternates(node):
            return node
        base, exponent = node.args
        at_zero = substitute(exponent, {INDEX: number(0)})
        if at_zero.op != "num":
            return node
        size = ONE if base.value == -1 else apply("power", -base, exponent)
        return -size if at_zero.value.p % 2 else size

    return [
        (
            rewritten(substitute(body, {INDEX: TWO * INDEX + number(rest)}), without_sign),
            int(fmpq(first - rest, 2).ceil()),
            None if last is None else (last - rest) // 2,
        )
        for rest in (0, 1)
    ]
