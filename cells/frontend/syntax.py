"""The syntax tree. Every spelling is read into it, and every output is printed from it.

    text, LaTeX ── formulas.py ──┐          ┌── plain.py ──▶ the statement and its echo
    sympy ────── from_sympy.py ──┼─▶ tree ──┤
    a certificate ── stored.py ──┘          └── typeset.py ──▶ LaTeX ── mathml.py ──▶ MathML

A tree has no parentheses, only grouping. Unlike the kernel's expressions, it keeps decimals,
quotients and the names of definitions. Sums and products are flat, so a long one is not deep.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass

BIG_OPERATORS = ("integral", "sum", "product")
RELATIONS = ("<", "<=", ">", ">=", "=", "!=")


@dataclass(frozen=True)
class Number:
    """An exact decimal without a sign, such as 3, 0.25 or 1e-4."""

    text: str


@dataclass(frozen=True)
class Name:
    """A variable, a definition, `pi` or `e`; or `inf`, which is infinity unless it is declared."""

    text: str


@dataclass(frozen=True)
class Negative:
    operand: Tree


@dataclass(frozen=True)
class Terms:
    """a + b − c, from the left. `first` is not itself `Terms`."""

    first: Tree
    rest: Links


@dataclass(frozen=True)
class Factors:
    """a * b / c, from the left. `first` is not itself `Factors`."""

    first: Tree
    rest: Links


@dataclass(frozen=True)
class Power:
    base: Tree
    exponent: Tree


@dataclass(frozen=True)
class Call:
    """A function of the language or of the claim. `settings` are arguments such as alpha = 2."""

    function: str
    arguments: tuple[Tree, ...]
    settings: Links = ()


@dataclass(frozen=True)
class BigOperator:
    """An integral, a sum or a product. It binds `variable` in `body`, but not in its limits."""

    operator: str
    body: Tree
    variable: str
    low: Tree
    high: Tree


@dataclass(frozen=True)
class If:
    condition: Tree
    then: Tree
    otherwise: Tree


@dataclass(frozen=True)
class Comparison:
    """a < b <= c, with signs among `RELATIONS`."""

    first: Tree
    rest: Links


@dataclass(frozen=True)
class Junction:
    """Conditions joined by `and`, or by `or`. No operand is joined by the same word."""

    word: str
    operands: tuple[Tree, ...]


@dataclass(frozen=True)
class Not:
    operand: Tree


Condition = Comparison | Junction | Not
Tree = Number | Name | Negative | Terms | Factors | Power | Call | BigOperator | If | Condition
Links = tuple[tuple[str, Tree], ...]

ZERO, ONE = Number("0"), Number("1")
E, PI, INFINITY = Name("e"), Name("pi"), Name("inf")


@dataclass(frozen=True)
class Range:
    """An infinite end is `INFINITY` or its negative, and is open."""

    name: str
    low: Tree
    high: Tree
    low_is_open: bool
    high_is_open: bool


@dataclass(frozen=True)
class Definition:
    """A function, if it has parameters."""

    name: str
    parameters: tuple[str, ...]
    body: Tree

    @property
    def uses(self) -> set[str]:
        return free_names(self.body) - set(self.parameters) | functions_called(self.body)


def chained(first: Tree, *rest: tuple[str, Tree]) -> Tree:
    """Terms or factors, by the signs in `rest`, which are all of one kind."""
    if not rest:
        return first
    kind = Terms if rest[0][0] in "+-" else Factors
    if isinstance(first, Terms | Factors) and isinstance(first, kind):
        return kind(first.first, first.rest + rest)
    return kind(first, rest)


def call(function: str, *arguments: Tree) -> Call:
    return Call(function, arguments)


def operands(word: str, tree: Tree) -> tuple[Tree, ...]:
    """What `and` or `or` joins in a condition, which may be that condition alone."""
    return tree.operands if isinstance(tree, Junction) and tree.word == word else (tree,)


def joined(word: str, *conditions: Tree) -> Tree:
    flat = tuple(operand for each in conditions for operand in operands(word, each))
    return Junction(word, flat) if len(flat) > 1 else flat[0]


def with_children(tree: Tree, change: Callable[[Tree], Tree]) -> Tree:
    """The same node, with each child changed. It takes no care of bound variables."""

    def links(pairs: Links) -> Links:
        return tuple([(label, change(child)) for label, child in pairs])

    match tree:
        case Number() | Name():
            return tree
        case Negative(operand) | Not(operand):
            return type(tree)(change(operand))
        case Terms(first, rest) | Factors(first, rest):
            return chained(change(first), *links(rest))
        case Comparison(first, rest):
            return Comparison(change(first), links(rest))
        case Power(base, exponent):
            return Power(change(base), change(exponent))
        case Call(function, arguments, settings):
            return Call(function, tuple(map(change, arguments)), links(settings))
        case BigOperator(operator, body, variable, low, high):
            return BigOperator(operator, change(body), variable, change(low), change(high))
        case If(condition, then, otherwise):
            return If(change(condition), change(then), change(otherwise))
        case Junction(word, parts):
            return joined(word, *map(change, parts))


def children(tree: Tree) -> list[Tree]:
    found: list[Tree] = []

    def note(child: Tree) -> Tree:
        found.append(child)
        return child

    with_children(tree, note)
    return found


def nodes(tree: Tree) -> Iterator[Tree]:
    """Every node, in the order in which they are written."""
    waiting = [tree]
    while waiting:
        yield (node := waiting.pop())
        waiting += reversed(children(node))


def functions_called(tree: Tree) -> set[str]:
    return {node.function for node in nodes(tree) if isinstance(node, Call)}


def free_names(tree: Tree) -> set[str]:
    """The names that a tree uses and does not bind. Those of functions are not among them."""
    if isinstance(tree, Name):
        return {tree.text}
    if isinstance(tree, BigOperator):
        inside = free_names(tree.body) - {tree.variable}
        return inside | free_names(tree.low) | free_names(tree.high)
    return set().union(*map(free_names, children(tree)))
