"""Exact Taylor coefficients of a function of the language, from its derivative alone."""

from functools import cache

from flint import fmpq

from cells.kernel.core.expression import ONE, ZERO, Expr, apply, names_in, number, variable
from cells.kernel.core.functions import function_of

# A higher power is a product of its halves, so that the recursion stays shallow.
_LONGEST_CHAIN = 32


def _sum_of_products(pairs: list[tuple[Expr, Expr]]) -> Expr:
    terms = [b if a is ONE else a if b is ONE else a * b for a, b in pairs if ZERO not in (a, b)]
    return sum(terms[1:], terms[0]) if terms else ZERO


def exact_coefficients(node: Expr, at: Expr, count: int) -> list[Expr]:
    """The first coefficients in h of f(at + h), where the node is f of something."""
    z = variable("z'")

    @cache
    def coefficient(u: Expr, k: int) -> Expr:
        if u is z:
            return at if k == 0 else ONE if k == 1 else ZERO
        if not names_in(u):
            return ZERO if k else u
        a, b = u.args[0], u.args[-1]
        if k == 0:
            first = [coefficient(arg, 0) for arg in u.args]
            known = function_of(u).values if u.op in ("exp", "log", "root", "sin", "cos") else {}
            return known.get(first[0]) or apply(u.op, *first, value=u.value)
        match u.op:
            case "add" | "sub" | "neg":
                return apply(u.op, *(coefficient(arg, k) for arg in u.args))
            case "mul":
                return convolved(a, b, k, 0)
            case "pow" if u.value > _LONGEST_CHAIN:
                return convolved(a ** (u.value // 2), a ** (u.value - u.value // 2), k, 0)
            case "pow":
                return convolved(a, a ** (u.value - 1), k, 0) if u.value else ZERO
            case "inv":  # from a·u = 1
                return _sum_of_products([(-coefficient(u, 0), convolved(a, u, k, 1))])
        # From u′ = f′(a)·a′.
        slope = function_of(u).slope(a)
        scaled = {
            j: _sum_of_products([(number(fmpq(j, k)), coefficient(a, j))]) for j in range(1, k + 1)
        }
        return _sum_of_products(
            [(c, coefficient(slope, k - j)) for j, c in scaled.items() if c is not ZERO]
        )

    def convolved(a: Expr, b: Expr, k: int, first: int) -> Expr:
        return _sum_of_products(
            [(coefficient(a, j), coefficient(b, k - j)) for j in range(first, k + 1)]
        )

    return [coefficient(apply(node.op, z, value=node.value), k) for k in range(count)]
