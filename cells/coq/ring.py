"""Exact algebra on terms, as the step `Algebra` does it in `library/Fractions.v`."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import Any, NamedTuple

from flint import fmpq, fmpq_mpoly_ctx

from .errors import Stuck
from .laws import congruence
from .scope import Coq, Scope
from .signs import NONZERO
from .terms import Fact, Term, instance, number, product, repeated, substitute, total, walk

Polynomial = Any
RATIONAL = ("Num", "Add", "Sub", "Mul", "Neg", "Pow", "Inv")
MOST_ATOMS = 48


@cache
def polynomials() -> Any:
    return fmpq_mpoly_ctx.get(("g", MOST_ATOMS), "lex")


def _checked_product(a: Polynomial, b: Polynomial) -> Polynomial:
    if len(a) * len(b) > 20_000_000:
        raise Stuck
    return a * b


class Quotient(NamedTuple):
    """In lowest terms, with a monic `bottom`."""

    top: Polynomial
    bottom: Polynomial

    @staticmethod
    def of(top: Polynomial, bottom: Polynomial | None = None) -> Quotient:
        if bottom is None:
            return Quotient(top, polynomials().constant(1))
        if bottom.is_zero():
            raise Stuck
        common = top.gcd(bottom) * bottom.leading_coefficient()
        return Quotient(top / common, bottom / common)

    def plus(self, other: Quotient, sign: int = 1) -> Quotient:
        if self.bottom == other.bottom:
            top = self.top + sign * other.top
            return Quotient(top, self.bottom) if self.bottom.is_one() else self.of(top, self.bottom)
        top = _checked_product(self.top, other.bottom)
        top += sign * _checked_product(other.top, self.bottom)
        return self.of(top, _checked_product(self.bottom, other.bottom))

    def times(self, other: Quotient) -> Quotient:
        return self.of(*map(_checked_product, self, other))

    def power(self, exponent: int) -> Quotient:
        if exponent < 0:
            return self.of(self.bottom, self.top).power(-exponent)
        if exponent < 2:
            return self if exponent else self.of(polynomials().constant(1))
        half = self.power(exponent // 2)
        square = Quotient(*map(_checked_product, half, half))
        return square.times(self) if exponent % 2 else square


class Ring:
    """Quotients of polynomials in atoms: the `pieces`, the variables, and values of functions.

    A subclass may give a function's value a rule instead, an equal term that takes its place.
    """

    def __init__(self, scope: Scope, pieces: Iterable[Term] = ()) -> None:
        self.scope = scope
        # Later atoms come first in the lexical order, so a relation is divided by its newest one.
        self.atoms: dict[Term, int] = {}
        self.rules: dict[Term, Term] = {}
        self._forms: dict[Term, Quotient] = {}
        self._pieces = {piece for piece in pieces if piece.op != "Num"}

    def rewrite(self, term: Term) -> None:
        """Called once for each value of a function. It may add to `rules`."""

    def need_nonzero(self, divisor: Term) -> None:
        self.scope.require(Fact(divisor, NONZERO))

    def _parts(self, term: Term) -> Sequence[Term]:
        if term in self.rules:
            return [self.rules[term]]
        return term.args if term.op in RATIONAL and term not in self._pieces else ()

    def atom(self, term: Term) -> Quotient:
        if term not in self.atoms:
            if len(self.atoms) == MOST_ATOMS:
                raise Stuck
            self.atoms[term] = MOST_ATOMS - 1 - len(self.atoms)
            self._forms[term] = Quotient.of(polynomials().gen(self.atoms[term]))
        return self._forms[term]

    def normal(self, term: Term) -> Quotient:
        for each in walk([term], self._forms, self._parts):
            if each not in self._forms:
                self._forms[each] = self._form(each)
        return self._forms[term]

    def _form(self, term: Term) -> Quotient:
        if term.op not in RATIONAL or term in self._pieces:
            if term not in self.rules:
                self.rewrite(term)
            return self.normal(self.rules[term]) if term in self.rules else self.atom(term)
        args = [self._forms[arg] for arg in term.args]
        match term.op:
            case "Num":
                return Quotient.of(polynomials().constant(term.value))
            case "Add" | "Sub":
                return args[0].plus(args[1], 1 if term.op == "Add" else -1)
            case "Mul":
                return args[0].times(args[1])
            case "Neg":
                return Quotient(-args[0].top, args[0].bottom)
            case "Pow":
                return args[0].power(term.value)
        self.need_nonzero(term.args[0])
        return args[0].power(-1)

    def atoms_in(self, polynomial: Polynomial) -> list[Term]:
        degrees = polynomial.degrees()
        return [atom for atom, place in self.atoms.items() if degrees[place] > 0]

    def monomial(self, exponents: Sequence[int]) -> Term:
        return product(a ** int(exponents[k]) for a, k in self.atoms.items() if exponents[k])

    def term(self, polynomial: Polynomial) -> Term:
        """With each atom's powers collected, so that it is no deeper than its degrees add up to."""
        order = self.atoms_in(polynomial)[::-1]

        def collected(terms: list[tuple[Any, fmpq]], depth: int) -> Term:
            if depth == len(order):
                return number(terms[0][1])
            groups: dict[int, list[tuple[Any, fmpq]]] = {}
            for exponents, coefficient in terms:
                power = int(exponents[self.atoms[order[depth]]])
                groups.setdefault(power, []).append((exponents, coefficient))
            inner = ((collected(group, depth + 1), k) for k, group in groups.items())
            return total(part * order[depth] ** k if k else part for part, k in inner)

        return number(0) if polynomial.is_zero() else collected(list(polynomial.terms()), 0)

    def divisors(self) -> Iterator[Term]:
        return (term.args[0] for term in list(self._forms) if term.op == "Inv")

    def table(self, *terms: Term) -> tuple[list[Term], list[tuple[Term, Term]]]:
        """The atoms of some terms, and the pairs from which Coq takes rules and shared parts."""
        reached = walk(terms, below=self._parts)
        shared = {term for term in repeated(terms, self._parts) if term not in self.atoms}
        equal = [(t, self.rules.get(t, t)) for t in reached if t in self.rules or t in shared]
        return [term for term in reached if term in self.atoms], equal

    def identity(self, a: Term, b: Term) -> None:
        """Give a the signs of b, if they have the same normal form."""
        if a is not b:
            if self.normal(a) != self.normal(b):
                raise Stuck
            self.scope.add(Coq("Algebra", *self.table(a, b), a, b), Fact(a, self.scope.signs(b)))


def rearrange(scope: Scope, a: Term, b: Term, *pieces: Term) -> None:
    """Give a the signs of b, when they differ only in how some pieces are put together."""
    if not scope.attempt(Ring(scope, pieces).identity, a, b):
        Ring(scope).identity(a, b)


def carry(scope: Scope, term: Term, x: Term, source: Term, target: Term) -> None:
    """Give the term at x = `target` the signs that it has at the equal `source`."""
    known, wanted = substitute(term, x, source), substitute(term, x, target)
    if scope.signs(wanted) not in scope.signs(known):
        congruence(scope, term, x, target, source)
        rearrange(scope, wanted, (wanted - known) + known, wanted, known)


def carry_facts(scope: Scope, x: Term, place: Term) -> None:
    """Know at a place all that is known of a variable which evidently equals it."""
    for fact in [Fact(*known) for known in scope.facts.items()]:
        if x.variables & fact.term.variables and not scope.knows(instance(fact, x, place)):
            scope.attempt(carry, scope, fact.term, x, x, place)
