"""Expressions as a shared graph.

Only arithmetic on two rational numbers is carried out here, and only if the result is short enough
to write down. Nothing else is simplified, because `0*(1/x)` and `x/x` have no value at 0.
"""

from __future__ import annotations

from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from enum import Enum
from math import factorial
from typing import Any, NamedTuple
from weakref import WeakValueDictionary

from flint import fmpq

from . import limits, work
from .errors import TooLarge, Unsure

_SHOWN_LEVELS = 6


class Expr:
    """One node. Formulas that are written alike are the same object, so `is` compares them.

    Two different objects may still be equal in value, and nothing may assume otherwise.

    >>> (variable("x") + number(1)) ** 2
    pow[2](add(x, 1))
    """

    __slots__ = ("__weakref__", "args", "op", "value")

    def __init__(self, op: str, args: tuple[Expr, ...], value: Any) -> None:
        self.op, self.args, self.value = op, args, value

    def __repr__(self) -> str:
        return _outline(self, _SHOWN_LEVELS)

    def __add__(self, other: Expr) -> Expr:
        return apply("add", self, other)

    def __sub__(self, other: Expr) -> Expr:
        return apply("sub", self, other)

    def __mul__(self, other: Expr) -> Expr:
        return apply("mul", self, other)

    def __truediv__(self, other: Expr) -> Expr:
        return self * apply("inv", other)

    def __neg__(self) -> Expr:
        return apply("neg", self)

    def __pow__(self, exponent: int) -> Expr:
        if abs(exponent) > limits.EXPONENT:
            raise TooLarge(f"an exponent is beyond the limit of {limits.EXPONENT}")
        if exponent < 0:
            return apply("inv", self) ** -exponent
        return self if exponent == 1 else apply("pow", self, value=exponent)


def _outline(node: Expr, levels: int) -> str:
    """For whoever debugs. Written out in full, a shared graph can be exponentially long."""
    if not node.args:
        return node.op if node.value is None else str(node.value)
    if not levels:
        return "…"
    is_plain = node.value is None or node.op == "integral" or isinstance(node.value, Opaque)
    member = "" if is_plain else f"[{node.value}]"
    return f"{node.op}{member}({', '.join(_outline(arg, levels - 1) for arg in node.args)})"


class Opaque:
    """The `value` of a node that keeps formulas to itself, such as the branches of an `if`.

    Those formulas need not have a value where the node does, so they are not among its arguments,
    and no walk reaches them. They see the outside only through the arguments. The node may jump,
    and has no derivative, unless a subclass says otherwise.
    """

    def folded(self, args: Sequence[Expr]) -> Expr | None:
        """A plain formula with the same value and the same domain, if the arguments allow one."""
        return None

    def enclose(self, args: Sequence[Expr], intervals: Sequence[Any]) -> tuple[Any, Any]:
        """Bounds, from those on the arguments. `Unsure` unless there is a value all over them."""
        raise Unsure

    def partials(self, node: Expr) -> tuple[Expr, ...]:
        raise Unsure

    def is_continuous(self, moves: Sequence[bool]) -> bool:
        """True only if it is so in the arguments that move."""
        return False

    def needs(self, args: Sequence[Expr]) -> Iterator[Expr]:
        """For constant arguments: some constants that have a value if the node has one."""
        return iter(())


class Relation(NamedTuple):
    """`expr > 0`, `expr >= 0` or `expr = 0`."""

    expr: Expr
    sign: str


TRUE_SIGNS = {">": (1,), ">=": (0, 1), "=": (0,)}


class Infinity(Enum):
    """An end of an unbounded range. It is never part of an expression."""

    BELOW = -1
    ABOVE = 1


BELOW, ABOVE = Infinity.BELOW, Infinity.ABOVE

_nodes: WeakValueDictionary[tuple[Any, ...], Expr] = WeakValueDictionary()
_NODE_COST = 5


def _shared(op: str, args: tuple[Expr, ...], value: Any) -> Expr:
    work.spend(_NODE_COST)
    # To hash an fmpq is slow, and fails while Python shuts down.
    key = (op, args, (value.p, value.q) if isinstance(value, fmpq) else value)
    node = _nodes.get(key)
    if node is None:
        node = _nodes[key] = Expr(op, args, value)
    return node


def number(value: fmpq | int) -> Expr:
    exact = fmpq(value)
    if (bits := exact.height_bits()) >= 128:
        if bits > limits.NUMBER_BITS:
            raise TooLarge(f"a number is beyond the limit of {limits.NUMBER_BITS} bits")
        work.spend(work.rational_cost(bits))
    return _shared("num", (), exact)


def variable(name: str) -> Expr:
    return _shared("var", (), name)


def _carried_out(op: str, first: fmpq, last: fmpq, exponent: Any) -> fmpq | None:
    match op:
        case "add":
            return first + last
        case "sub":
            return first - last
        case "mul":
            return first * last
        case "neg":
            return -first
        case "inv" if first != 0:
            return 1 / first
        case "pow" if (first.height_bits() - 1) * exponent <= limits.NUMBER_BITS:
            return first ** int(exponent)
        case "floor":
            return fmpq(first.floor())
        case "rgamma" if first.q == 1 and first <= limits.EXACT_FACTORIAL + 1:
            return fmpq(1, factorial(int(first.p) - 1)) if first > 0 else fmpq(0)
    return None


def apply(op: str, *args: Expr, value: Any = None) -> Expr:
    """The node `op(args)`. `value` is the exponent of `pow`, or picks one of a family."""
    if op == "mul" and args[0] is args[1]:
        return args[0] ** 2  # a square is never negative, which a product's enclosure misses
    if op == "power" and args[1].op == "num" and args[1].value.q == 1:
        bits = args[0].value.height_bits() if args[0].op == "num" else 10
        if bits * abs(args[1].value) <= limits.EXPONENT:
            return args[0] ** int(args[1].value.p)
    if isinstance(value, Opaque):
        return value.folded(args) or _shared(op, args, value)
    if args and args[0].op == "num" and args[-1].op == "num":
        exact = _carried_out(op, args[0].value, args[-1].value, value)
        if exact is not None and exact.height_bits() <= limits.NUMBER_BITS:
            return number(exact)
        if exact is not None:
            work.spend(work.rational_cost(limits.NUMBER_BITS))
    return _shared(op, args, value)


ZERO, HALF, ONE, TWO = number(0), number(fmpq(1, 2)), number(1), number(2)
PI, E = apply("pi"), apply("exp", ONE)
# It has a value nowhere, and stands for a derivative that does not exist.
NO_VALUE = apply("inv", ZERO)


def walk(roots: Iterable[Expr], known: Container[Expr] = ()) -> list[Expr]:
    """Every node below the roots once, arguments before their users. It stops at `known` ones."""
    ordered: dict[Expr, None] = {}
    # Each level has a node, or None at the top, and its arguments that are still to be visited.
    levels: list[tuple[Expr | None, Iterator[Expr]]] = [(None, iter(roots))]
    while levels:
        for node in levels[-1][1]:
            if node not in ordered and node not in known:
                if node.args:
                    levels.append((node, iter(node.args)))
                    break
                ordered[node] = None
        else:
            if (finished := levels.pop()[0]) is not None:
                ordered[finished] = None
    work.spend(2 * len(ordered))
    return list(ordered)


def names_in(*roots: Expr) -> set[str]:
    return {node.value for node in walk(roots) if node.op == "var"}


def copies(roots: Iterable[Expr], replacements: Mapping[Expr, Expr]) -> dict[Expr, Expr]:
    """What each node becomes when nodes are replaced, all at the same time."""
    done = dict(replacements)
    for node in walk(roots):
        if node not in done:
            args = [done[arg] for arg in node.args]
            done[node] = apply(node.op, *args, value=node.value) if args else node
    return done


def substitute(root: Expr, replacements: Mapping[Expr, Expr]) -> Expr:
    return copies([root], replacements)[root]


def is_whole(root: Expr, integers: Container[Expr]) -> bool:
    """Whether it is a polynomial with whole coefficients in the given variables and in floors."""
    floors = {node for node in walk([root]) if node.op == "floor"}
    return all(
        node in integers
        or node.op in ("add", "sub", "mul", "neg", "pow")
        or (node.op == "num" and node.value.q == 1)
        for node in walk([root], floors)
    )
