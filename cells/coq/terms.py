"""The expressions of the Coq checker. This mirrors `library/Expressions.v`.

Coq finds a known fact by comparing expressions as trees. So each constructor here simplifies
exactly as much as its twin in Coq, and no more.
"""

from __future__ import annotations

from collections.abc import Callable, Container, Iterable, Mapping
from typing import Any, NamedTuple
from weakref import WeakValueDictionary

from flint import fmpq, fmpz

from .errors import Unsupported
from .signs import Signs

# Sums and products bind variables from here up, inner ones first.
FIRST_INDEX = 150
# A sum between numbers is written out if it is short. Intervals take the terms of a longer one.
SHORT_SUM, LONGEST_SUM = 200, 10_000


class Term:
    """One node, named as in Coq. Equal nodes are the same object.

    `value` is the number of a `Var`, the rational of a `Num`, the exponent of a `Pow`, the degree
    of a `Root`, the function and order of a `Tail`, such as (("Root", 2), 3), or the `Binding` of
    a `Sum`, a `Product` or a `Somewhere`.
    """

    __slots__ = ("__weakref__", "args", "op", "value", "variables")

    def __init__(self, op: str, args: tuple[Term, ...], value: Any) -> None:
        self.op, self.args, self.value = op, args, value
        self.variables: frozenset[int] = frozenset([value] if op in ("Var", "Letter") else ())
        for arg in args:
            self.variables |= arg.variables
        if isinstance(value, Binding):
            self.variables |= value.body.variables - {value.letter}

    def __add__(self, other: Term) -> Term:
        return apply("Add", self, other)

    def __sub__(self, other: Term) -> Term:
        return apply("Sub", self, other)

    def __mul__(self, other: Term) -> Term:
        return apply("Mul", self, other)

    def __truediv__(self, other: Term) -> Term:
        return self * apply("Inv", other)

    def __neg__(self) -> Term:
        return apply("Neg", self)

    def __pow__(self, exponent: int) -> Term:
        return apply("Pow", self if exponent >= 0 else apply("Inv", self), value=abs(exponent))


class Binding(NamedTuple):
    """The body is not among a node's arguments, so no walk meets the bound variable."""

    letter: int
    body: Term
    signs: Signs | None = None  # those that a `Somewhere` looks for

    def at(self, place: Term) -> Term:
        return substitute(self.body, variable(self.letter), place)


class Fact(NamedTuple):
    term: Term
    signs: Signs


_nodes: WeakValueDictionary[tuple[Any, ...], Term] = WeakValueDictionary()


def node(op: str, *args: Term, value: Any = None) -> Term:
    """The node just as it is given."""
    key = (op, args, (value.p, value.q) if op == "Num" else value)
    found = _nodes.get(key)
    if found is None:
        found = _nodes[key] = Term(op, args, value)
    return found


def number(value: fmpq | fmpz | int, denominator: int = 1) -> Term:
    return node("Num", value=fmpq(value) / denominator)


def variable(index: int) -> Term:
    return node("Var", value=index)


ZERO, ONE, TWO, PI = number(0), number(1), number(2), node("Pi")
HALF_PI = node("Mul", number(1, 2), PI)

_ON_RATIONALS: dict[str, Callable[..., fmpq]] = {
    "Add": lambda a, b: a + b,
    "Sub": lambda a, b: a - b,
    "Mul": lambda a, b: a * b,
    "Neg": lambda a: -a,
    "Inv": lambda a: 1 / a if a else a,
}


def is_integer(term: Term) -> bool:
    return term.op == "Num" and term.value.q == 1


def apply(op: str, *args: Term, value: Any = None) -> Term:
    """The node, with arithmetic on rationals done, and without needless zeros and ones."""
    a, b = args[0], args[-1]
    if op == "If" and a.op == "Num":
        return args[1] if a.value >= 0 else b
    if op == "If" and a.op == "Neg" and a.args[0].op == "Sub":
        return node("If", node("Sub", *a.args[0].args[::-1]), *args[1:])
    if op == "Power" and is_integer(b):
        return a ** int(b.value)
    if op == "Pow" and (value == 1 or a.op == "Num"):
        return a if value == 1 else number(a.value**value)
    if op in _ON_RATIONALS and a.op == b.op == "Num":
        return number(_ON_RATIONALS[op](*(arg.value for arg in args)))
    if op in ("Add", "Sub") and ZERO in args:
        return a if b is ZERO else b if op == "Add" else node("Neg", b)
    if op == "Mul" and (ZERO in args or ONE in args):
        return ZERO if ZERO in args else b if a is ONE else a
    if op == "Mul" and a is b:
        return node("Pow", a, value=2)
    return node(op, *args, value=value)


def root(degree: int, a: Term) -> Term:
    return node("Root", a, value=degree)


def total(terms: Iterable[Term]) -> Term:
    return sum(terms, ZERO)


def product(terms: Iterable[Term]) -> Term:
    result = ONE
    for term in terms:
        result *= term
    return result


def somewhere(signs: Signs, letter: int, body: Term) -> Term:
    """1 if the body has one of the signs for some value of the variable, and otherwise −1."""
    return node("Somewhere", ZERO, ZERO, value=Binding(letter, body, signs))


def indices(term: Term) -> range | None:
    """Those of a sum or product between whole numbers, if Coq can write it out."""
    if term.op not in ("Sum", "Product") or not all(map(is_integer, term.args)):
        return None
    low, high = (int(limit.value) for limit in term.args)
    if high - low >= LONGEST_SUM:
        raise Unsupported(f"a sum or product of more than {LONGEST_SUM:,} terms")
    return range(low, high + 1) if high + 1 >= low else None


def is_short_sum(term: Term) -> bool:
    found = indices(term)
    return found is not None and len(found) <= SHORT_SUM


def terms_of(term: Term) -> list[Term]:
    return [term.value.at(number(k)) for k in indices(term) or ()]


def joining(term: Term) -> str:
    return "Add" if term.op == "Sum" else "Mul"


def written_out(term: Term) -> Term:
    result = ZERO if term.op == "Sum" else ONE
    for each in reversed(terms_of(term)):
        result = apply(joining(term), each, result)
    return result


def letters_bound_in(term: Term) -> set[int]:
    bindings = (each.value for each in walk([term]) if isinstance(each.value, Binding))
    return {k for each in bindings for k in (each.letter, *letters_bound_in(each.body))}


def walk(
    roots: Iterable[Term],
    known: Container[Term] = (),
    below: Callable[[Term], Iterable[Term]] = lambda term: term.args,
) -> list[Term]:
    """Each node once, after all that lie `below` it. It stops at `known` ones."""
    ordered: dict[Term, None] = {}
    waiting = [(term, False) for term in roots][::-1]
    while waiting:
        term, is_ready = waiting.pop()
        if is_ready:
            ordered[term] = None
        elif term not in ordered and term not in known:
            waiting.append((term, True))
            waiting += [(each, False) for each in below(term)][::-1]
    return list(ordered)


def replace(term: Term, changes: Mapping[Term, Term], build: Callable[..., Term] = apply) -> Term:
    done = dict(changes)
    for each in walk([term], changes):
        args = [done[arg] for arg in each.args]
        value = each.value
        if isinstance(value, Binding):
            value = value._replace(body=replace(value.body, changes, build))
            if value.letter in letters_bound_in(value.body):
                raise Unsupported("a sum that is put into the terms of another")
        done[each] = build(each.op, *args, value=value) if args else each
    return done[term]


def substitute(term: Term, x: Term, value: Term) -> Term:
    return replace(term, {x: value})


def instance(fact: Fact, x: Term, value: Term) -> Fact:
    return Fact(substitute(fact.term, x, value), fact.signs)


def repeated(
    roots: Iterable[Term], below: Callable[[Term], Iterable[Term]] = lambda term: term.args
) -> list[Term]:
    """The compound nodes that are used more than once, inner ones first."""
    roots = list(roots)
    ordered = walk(roots, below=below)
    uses = dict.fromkeys(ordered, 0)
    for term in [*roots, *(arg for each in ordered for arg in below(each))]:
        uses[term] += 1
    return [term for term in ordered if uses[term] > 1 and term.args]
