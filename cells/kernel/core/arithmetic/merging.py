"""Work out a polynomial once, however many times and ways a formula spells it.

This is value numbering. Each node is a polynomial in *atoms*: variables, and nodes that are not
sums or products. A node gives way to an earlier one that is the same polynomial and has the same
atoms beneath it, so the two have a value at the same points, and the same value. For example,
sqrt(a*(b + c)) and sqrt(c*a + a*b) become one node. Before that, square roots are split into
factors, so that sqrt(4*a*p) and sqrt(4*b*p) share sqrt(p).
"""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import permutations

from flint import fmpq_mpoly, fmpq_mpoly_ctx

from cells.kernel.core import work
from cells.kernel.core.errors import Unsure
from cells.kernel.core.expression import ZERO, Expr, apply, walk

from .rational import height, product

_MOST_ATOMS, _MOST_TERMS, _MOST_FACTORS = 128, 64, 4


def _is_clamped(node: Expr) -> bool:
    return node.op == "max" and node.args[1] is ZERO


def _is_clamped_root(node: Expr) -> bool:
    return (node.op, node.value) == ("root", 2) and _is_clamped(node.args[0])


def _is_nonnegative(node: Expr, variables_are: bool) -> bool:
    if node.op == "num":
        return bool(node.value >= 0)
    return variables_are if node.op == "var" else _is_clamped(node)


def _clamped_root(x: Expr, nonnegative: bool, most: int = _MOST_FACTORS) -> Expr:
    """sqrt(max(x, 0)). A number or a variable that is not negative comes out as a factor."""
    for factor, rest in permutations(x.args) if x.op == "mul" and most else ():
        if not factor.args and _is_nonnegative(factor, nonnegative):
            return _clamped_root(factor, nonnegative) * _clamped_root(rest, nonnegative, most - 1)
    return apply("root", apply("max", x, ZERO), value=2)


def _rewritten(node: Expr, nonnegative: bool) -> Expr:
    """A formula with the same values and the same domain, whose parts are more often shared."""
    if _is_clamped_root(node):
        return _clamped_root(node.args[0].args[0], nonnegative)
    if (node.op, node.value) == ("pow", 2) and _is_clamped_root(node.args[0]):
        (clamp,) = node.args[0].args
        return clamp.args[0] if _is_nonnegative(clamp.args[0], nonnegative) else clamp
    return node


def polynomial(node: Expr, args: list[fmpq_mpoly]) -> fmpq_mpoly | None:
    """None for a node that is to be an atom."""
    if sum(map(len, args)) <= _MOST_TERMS:
        with suppress(Unsure):
            match node.op:
                case "add":
                    return args[0] + args[1]
                case "sub":
                    return args[0] - args[1]
                case "neg":
                    return -args[0]
                case "mul":
                    return product(args[0], args[1])
                case "pow" if node.value == 2:
                    return product(args[0], args[0])
    return None


def _numbered(roots: Sequence[Expr]) -> list[Expr]:
    ring = fmpq_mpoly_ctx.get(("m", _MOST_ATOMS), "lex")
    unused = list(ring.gens())
    copy: dict[Expr, Expr] = {}
    known: dict[Expr, tuple[fmpq_mpoly, frozenset[Expr]]] = {}
    first: dict[tuple[str, frozenset[Expr]], Expr] = {}
    for old in walk(roots):
        node = with_arguments(old, copy)
        if node not in known:
            if not all(arg in known for arg in node.args):  # `apply` has rewritten it
                return list(roots)
            atoms = frozenset[Expr]().union(*(known[arg][1] for arg in node.args))
            if node.op == "num":
                p = ring.constant(node.value)
            elif (found := polynomial(node, [known[arg][0] for arg in node.args])) is not None:
                p = found
            elif unused:
                p, atoms = unused.pop(), frozenset([node])
            else:
                return list(roots)
            known[node] = p, atoms
        p, atoms = known[node]
        work.spend(20 + len(p) * (10 + work.rational_cost(height(p))))
        copy[old] = first.setdefault((str(p), atoms), node)
    return [copy[root] for root in roots]


def with_arguments(node: Expr, copy: Mapping[Expr, Expr]) -> Expr:
    return (
        apply(node.op, *map(copy.__getitem__, node.args), value=node.value) if node.args else node
    )


def merged(roots: Sequence[Expr], nonnegative: bool) -> list[Expr]:
    """Formulas that agree with the roots; if `nonnegative`, wherever no variable is below 0."""
    copy: dict[Expr, Expr] = {}
    for old in walk(roots):
        node = with_arguments(old, copy)
        copy[old] = _rewritten(node, nonnegative)
    return _numbered([copy[root] for root in roots])
