"""Taylor models of any order in several variables t, each of which runs from −1 to 1.

A model is c + k·V(t). For each t, some choice of numbers from its balls gives the expression's
value there. For example, at order 2 the product of 1 + t² and t is [−1, 1] + t.

Arb has no polynomials in several variables, so V is a sum of balls times polynomials with whole
coefficients, which FLINT multiplies exactly. Whatever is dropped, by rounding or for its degree,
goes into c. It is bounded by its *size*, the sum of its coefficients' absolute values.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache, cached_property
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

from flint import arb, fmpz_mpoly, fmpz_mpoly_ctx

from cells.kernel.core import work
from cells.kernel.core.errors import Unsure
from cells.kernel.core.expression import Expr

from .balls import UNIT
from .taylor import expansion

# Polynomials are kept at about this size, so that a product of two coefficients fits one word.
_SIZE = 2**30
_LONGEST_SUM = 40
_ZERO, _ONE = arb(0), arb(1)


def ring(count: int) -> Any:
    """Its generators are s, t₁, t₂, …. Each tₖ is written s·tₖ, so the power of s is the degree."""
    return fmpz_mpoly_ctx.get(("t", 1 + count), "lex")


@cache
def _power_of_s(ring: Any, degree: int) -> Any:
    return ring.gen(0) ** degree


def size_of(polynomial: fmpz_mpoly) -> int:
    return sum(map(abs, map(int, polynomial.coeffs())))


def constant_of(polynomial: Any) -> int:
    return int(polynomial[(0,) * polynomial.context().nvars()])


class Term(NamedTuple):
    """A ball times a polynomial without a constant term, and a bound on that polynomial's size."""

    factor: arb
    polynomial: Any
    size: int


def _divided(term: Term, divisor: int) -> tuple[Term, arb]:
    """The same with smaller coefficients, and the error. The division moves each by less than 1."""
    factor, count = term.factor * divisor, len(term.polynomial)
    smaller = Term(factor, term.polynomial // divisor, term.size // divisor + 1 + count)
    return smaller, factor * count * UNIT


def _sum(terms: Sequence[Term]) -> tuple[Term, arb]:
    """One term, and the error."""
    reach = sum([factor.abs_upper() * size for factor, _, size in terms], _ZERO)
    if not reach.is_finite():
        raise Unsure
    unit = (reach / _SIZE**2).mid()
    total, total_size, error = terms[0].polynomial.context().constant(0), 0, _ZERO
    for factor, polynomial, size in terms:
        # Any whole multiple of the unit will do, since what it misses of the factor is an error.
        ratio = factor.mid() / unit if size and unit > _ZERO else _ZERO
        multiple = int(ratio.mid().floor().unique_fmpz() or 0)
        total += polynomial * multiple
        total_size += size * abs(multiple)
        error += (factor - unit * multiple) * size * UNIT
    term, rounding = _divided(Term(unit, total, total_size), _SIZE)
    return term, error + rounding


class Rounded:
    """A sum of terms as unit·P + error, for one polynomial P.

    `parts[d]` has P's terms of degree d, and `up_to[d]` those of at most d.
    """

    def __init__(self, terms: Sequence[Term], degree: int) -> None:
        (self.unit, whole, _), self.error = _sum(terms)
        self.up_to = [whole]
        for lower in range(degree, 0, -1):
            self.up_to.insert(0, self.up_to[0] % _power_of_s(whole.context(), lower))
        self.parts = [self.up_to[0], *(high - low for low, high in pairwise(self.up_to))]
        self.sizes = list(map(size_of, self.parts))
        self.sizes_up_to = list(accumulate(self.sizes))
        self.whole, self.size = whole, self.sizes_up_to[-1]


class Variation:
    """A sum of terms of degree at most `degree`. It is rounded only if a product needs that."""

    def __init__(self, terms: Sequence[Term], degree: int) -> None:
        work.spend(sum([2 + len(term.polynomial) // 64 for term in terms]) * work.arithmetic_cost())
        self.terms, self.degree = terms, degree

    @cached_property
    def rounded(self) -> Rounded:
        return Rounded(self.terms, self.degree)


class Model:
    __slots__ = ("c", "k", "order", "variation")

    def __init__(self, order: int, c: arb, variation: Variation, k: arb = _ONE) -> None:
        self.order, self.c, self.variation, self.k = order, c, variation, k

    @staticmethod
    def exact(order: int, factor: Any, polynomial: Any) -> Model | arb:
        """The model of a rational times a polynomial of at most that degree."""
        constant = constant_of(polynomial)
        content, rest = (polynomial - constant).primitive()
        if rest.is_zero():
            return arb(factor * constant)
        size = size_of(rest)
        term, error = _divided(
            Term(arb(factor * content / _SIZE), rest * _SIZE, size * _SIZE), size
        )
        return Model(order, error + factor * constant, Variation([term], int(rest.degrees()[0])))

    def rounded(self) -> tuple[arb, arb, Rounded]:
        """The model as a ball, plus a ball times one polynomial."""
        found = self.variation.rounded
        work.spend(8 * work.arithmetic_cost() + len(found.whole) // 8)
        return self.c + self.k * found.error, self.k * found.unit, found

    def values(self) -> arb:
        c, unit, found = self.rounded()
        return c + unit * found.size * UNIT

    def _terms(self) -> Sequence[Term]:
        if self.k is _ONE:
            return self.variation.terms
        return [Term(self.k * factor, p, size) for factor, p, size in self.variation.terms]

    def __add__(self, other: Model | arb) -> Model:
        if not isinstance(other, Model):
            return Model(self.order, self.c + other, self.variation, self.k)
        terms, c = [*self._terms(), *other._terms()], self.c + other.c
        if len(terms) > _LONGEST_SUM:
            term, error = _sum(terms)
            terms, c = [term], c + error
        degree = max(self.variation.degree, other.variation.degree)
        return Model(self.order, c, Variation(terms, degree))

    def __neg__(self) -> Model:
        return Model(self.order, -self.c, self.variation, -self.k)

    def __sub__(self, other: Model | arb) -> Model:
        return self + -other

    def __rsub__(self, other: arb) -> Model:
        return -self + other

    def __mul__(self, other: Model | arb) -> Model:
        if not isinstance(other, Model):
            return Model(self.order, self.c * other, self.variation, self.k * other)
        return self.times(other, self.order)

    __radd__, __rmul__ = __add__, __mul__

    def times(self, other: Model, order: int) -> Model:
        """(a + jP)(b + kQ) is ab + bj·P + ak·Q + jk·PQ, of which degrees up to `order` are kept."""
        (a, j, p), (b, k, q) = self.rounded(), other.rounded()
        c, terms = a * b, []
        for factor, each in ((b * j, p), (a * k, q)):
            kept = min(order, len(each.parts) - 1)
            terms.append(Term(factor, each.up_to[kept], each.sizes_up_to[kept]))
            c += factor * (each.size - each.sizes_up_to[kept]) * UNIT
        product, size, pairs = p.whole.context().constant(0), 0, 0
        for degree in range(1, min(order, len(p.parts))):
            kept = min(order - degree, len(q.parts) - 1)
            product += p.parts[degree] * q.up_to[kept]
            size += p.sizes[degree] * q.sizes_up_to[kept]
            pairs += len(p.parts[degree]) * len(q.up_to[kept])
        work.spend(pairs // 64)
        # Each pair of parts is either counted in `size`, or dropped.
        c += j * k * (p.size * q.size - size) * UNIT
        term, error = _divided(Term(j * k, product, size), size // _SIZE + 1)
        degree = min(order, self.variation.degree + other.variation.degree)
        return Model(self.order, c + error, Variation([*terms, term], degree))

    def composed(self, node: Expr, order: int = 0) -> Model:
        """The node's function of this model, by Taylor's theorem and Horner's rule.

        An `order` from 2 on takes the place of the model's own.
        """
        middle = self.c.mid()
        *lower, last = expansion(node, middle, self.values(), order or self.order)
        step = self - middle
        total = step * last + lower.pop()
        # Each later product raises the degree by one, so the earlier ones need fewer terms.
        for degree, coefficient in enumerate(reversed(lower), 2):
            total = total.times(step, degree) + coefficient
        return total
