"""Equalities that need the laws of exponentials, logarithms, roots and angles.

Each value of a function is rewritten, one law at a time, in terms of a few basic ones: exp(2x + 1)
becomes exp(x)²·exp(1), and ln(x²/2) becomes 2·ln x − ln 2. What still ties the basic ones together,
such as sin² + cos² = 1, is kept as a relation, and polynomials are divided by it.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import lcm
from typing import Any, TypeVar

import mpmath
from flint import fmpq, fmpz

from . import laws
from .enclosures import approximately
from .errors import Stuck
from .laws import absolute, cos, exp, ln, sin
from .ring import MOST_ATOMS, Polynomial, Quotient, Ring, polynomials, rearrange
from .scope import Scope
from .signs import NONNEGATIVE, NONPOSITIVE, NONZERO, POSITIVE, Signs, direction
from .terms import (
    HALF_PI,
    ONE,
    PI,
    ZERO,
    Fact,
    Term,
    apply,
    is_short_sum,
    number,
    product,
    root,
    total,
    variable,
    written_out,
)
from .unfolding import branch_taken, chain, is_floor, with_argument

# Does its best to make a term's sign evident, and gives what then is.
Oracle = Callable[[Scope, Term], Signs]
Result = TypeVar("Result")
_LARGEST_MULTIPLE = 40
_HIGHEST_TAIL = {"Exp": 3, "Sin": 1}


class Refined(Exception):
    """A basic value has turned out to be a power of another, so the work must start again."""


class Algebra(Ring):
    def __init__(self, scope: Scope, oracle: Oracle, units: dict[Any, fmpq]) -> None:
        """`units` outlives a restart: the multiple of each argument that is taken as basic."""
        super().__init__(scope)
        self.oracle, self.units = oracle, units
        self.relations: list[Term] = []
        self._units_in_use: set[Any] = set()

    def sign(self, term: Term) -> Signs:
        return self.oracle(self.scope, term)

    def need(self, term: Term, signs: Signs) -> None:
        if self.scope.signs(term) not in signs and self.sign(term) not in signs:
            raise Stuck

    def need_nonzero(self, divisor: Term) -> None:
        self.need(divisor, NONZERO)

    # From normal forms back to terms.

    def quotient(self, form: Quotient) -> Term:
        constant, factors = form.bottom.factor()
        for factor, _ in factors:
            self._show_nonzero(factor)
        return self.term(form.top / constant) * product(self.term(f) ** -int(k) for f, k in factors)

    def _show_nonzero(self, factor: Polynomial) -> None:
        """A factor of a denominator comes from some divisor, which is not 0."""
        fact = Fact(self.term(factor), NONZERO)
        if self.scope.knows(fact):
            return
        for divisor in self.divisors():
            top, bottom = self.normal(divisor)
            rest, remainder = divmod(top, factor)
            if remainder.is_zero():
                multiple = fact.term * self.quotient(Quotient(rest, bottom))
                return self._unless_zero(fact, divisor, multiple)
        self.need(*fact)

    def _unless_zero(self, fact: Fact, divisor: Term, multiple: Term) -> None:
        def absurd(inner: Scope) -> None:
            outer, self.scope = self.scope, inner
            try:
                self.identity(divisor, multiple)
            finally:
                self.scope = outer

        self.normal(multiple)
        self.scope.by_contradiction(fact, absurd)

    def reduced(self, polynomial: Polynomial) -> tuple[Polynomial, list[tuple[Polynomial, Term]]]:
        """The remainder, and the multiples of relations that were taken away."""
        multiples = []
        for relation in reversed(self.relations):
            top, bottom = self.normal(relation)
            if not top.is_zero():
                times, polynomial = divmod(polynomial, top)
                multiples += [] if times.is_zero() else [(times * bottom, relation)]
        return polynomial, multiples

    def simplest(self, term: Term) -> Quotient:
        form = self.normal(term)
        top = self.reduced(form.top)[0]
        is_better = len(top) <= len(form.top) or not term.variables
        return Quotient.of(top, form.bottom) if is_better else form

    def equate(self, a: Term, b: Term) -> None:
        """Give a the signs of b, if they are equal."""
        gap = self.normal(a).plus(self.normal(b), -1)
        remainder, multiples = self.reduced(gap.top)
        if not remainder.is_zero():
            raise Stuck
        zeros = [self.quotient(Quotient(times, gap.bottom)) * zero for times, zero in multiples]
        self.identity(a, b + total(zeros))

    def factors(self, form: Quotient) -> tuple[fmpq, list[tuple[Term, int]]]:
        """A constant, and the irreducible factors with their exponents."""
        (above, tops), (below, bottoms) = form.top.factor(), form.bottom.factor()
        for factor, _ in bottoms:
            self._show_nonzero(factor)
        signed = [*tops, *((factor, -k) for factor, k in bottoms)]
        return above / below, [(self.term(factor), int(k)) for factor, k in signed]

    # Making rules.

    def same_value(self, term: Term, argument: Term) -> Term:
        """The function at an equal argument, which takes the term's place."""
        other = apply(term.op, argument, value=term.value)
        if other is not term:
            self.equate(term.args[0] - argument, ZERO)
            hole = self.scope.fresh_variable()
            function = apply(term.op, hole, value=term.value)
            laws.congruence(self.scope, function, hole, term.args[0], argument)
            self.rules[term] = other
            if self.scope.signs(argument) not in self.scope.signs(term.args[0]):
                self.equate(argument, term.args[0])
        return other

    def by_law(self, term: Term, argument: Term, name: str, *arguments: Any) -> None:
        """Rewrite by a law about the same function at that argument."""
        left = self.same_value(term, argument)
        if left not in self.rules and left not in self.atoms:
            for equation, _ in laws.use(self.scope, name, *arguments):
                if equation is left or equation.args[0] is left:
                    self.rules[left] = ZERO if equation is left else equation.args[1]

    def rewrite(self, term: Term) -> None:
        rewrite = getattr(self, f"_rewrite_{term.op.lower()}", None)
        if rewrite:
            rewrite(term)

    def _unit(self, key: Any, multiple: fmpq) -> fmpq:
        """The largest number of which this multiple, and all earlier ones, are whole multiples."""
        old = self.units.get(key, abs(multiple))
        new = fmpq((old.p * multiple.q).gcd(multiple.p * old.q), old.q * multiple.q)
        if max(abs(multiple), old) > new * (1000 if key[0] == "Root" else _LARGEST_MULTIPLE):
            return abs(multiple)
        self.units[key] = new
        if new != old and key in self._units_in_use:
            raise Refined
        self._units_in_use.add(key)
        return new

    def _summands(self, term: Term) -> list[tuple[fmpq, Term]]:
        top, bottom = self.simplest(term)
        whole, rest = divmod(top, bottom)
        found = [(c, self.monomial(exponents)) for exponents, c in whole.terms()]
        for exponents, coefficient in rest.terms():
            share = Quotient.of(polynomials().term(1, exponents), bottom)
            found.append((coefficient, self.quotient(share)))
        return found

    def _split_sum(self, term: Term, summands: Sequence[tuple[fmpq, Term]], law: str) -> None:
        first, *others = (number(multiple) * part for multiple, part in summands)
        self.by_law(term, first + total(others), law, first, total(others))

    def _rewrite_exp(self, term: Term) -> None:
        summands = self._summands(term.args[0])
        if not summands:
            return self.by_law(term, ZERO, "ExpOfMultiple", 0, ONE)
        if len(summands) > 1:
            return self._split_sum(term, summands, "ExpOfSum")
        multiple, part = summands[0]
        is_power = part.op == "Ln" and multiple.height_bits() < 8
        is_power = is_power and self.sign(part.args[0]) in POSITIVE
        unit = fmpq(1, multiple.q) if is_power else self._unit(("Exp", part), multiple)
        if multiple < 0:
            opposite = number(-multiple) * part
            self.by_law(term, -opposite, "ExpOfOpposite", opposite)
        elif multiple != unit:
            times, basic = int(multiple / unit), number(unit) * part
            self.by_law(term, number(times) * basic, "ExpOfMultiple", times, basic)
        elif is_power and unit == 1:
            self.by_law(term, part, "ExpOfLog", part.args[0])
        elif is_power:
            self.by_law(term, number(unit) * part, "RootAsExp", int(unit.q), part.args[0])
        else:
            self.same_value(term, number(unit) * part)

    def _signed_factors(self, argument: Term, signs: Signs) -> list[tuple[Term, int]] | None:
        """The argument as a product of powers of terms with these signs, if it can be."""
        constant, factors = self.factors(self.simplest(argument))
        found = []
        for factor, exponent in factors:
            way = direction(self.sign(factor))
            base = factor if way > 0 else -factor if way < 0 else absolute(factor)
            if (not way and exponent % 2) or self.scope.signs(base) not in signs:
                return None
            constant *= (way or 1) ** abs(exponent)
            found.append((base, exponent))
        if constant <= 0:
            return None
        for whole, side in ((constant.p, 1), (constant.q, -1)):
            primes = fmpz(whole).factor() if whole.bit_length() < 64 else [(whole, 1)]
            found += [(number(prime), side * int(k)) for prime, k in primes]
        return found

    def _related(self, term: Term, *others: Term) -> tuple[Term, int] | None:
        """A constant as a combination of others, and its denominator, if it seems to be one."""
        values = [approximately(each) for each in (term, *others)]
        if term.variables or not others or not all(values):
            return None
        with mpmath.workprec(200):
            reals = [mpmath.mpf(int(v.p)) / int(v.q) for v in values if v]
            found = mpmath.pslq(reals, maxcoeff=48, maxsteps=2_000, tol=mpmath.mpf(2) ** -150)
        if not found or not found[0]:
            return None
        pairs = zip(found[1:], others, strict=True)
        return total(number(-k, found[0]) * other for k, other in pairs), abs(found[0])

    def _constant_atoms(self, op: str) -> list[Term]:
        return [atom for atom in self.atoms if atom.op == op and not atom.variables]

    def _rewrite_ln(self, term: Term) -> None:
        a = term.args[0]
        factors = self._signed_factors(a, POSITIVE)
        if factors is None:
            self.same_value(term, self.quotient(self.simplest(a)))
            return
        value = total(number(exponent) * self._log_of_factor(base) for base, exponent in factors)
        if len(factors) == 1 and value.op == "Ln":
            if self.same_value(term, value.args[0]) is not term:
                return
            others = self._constant_atoms("Ln")
            is_rational = all(each.args[0].op == "Num" for each in (term, *others))
            related = None if is_rational else self._related(term, *others)
            if related is None:
                return
            value = related[0]
            self._have_equal_powers(a, exp(value), related[1])
        elif value is not term:
            self.equate(a - exp(value), ZERO)
        if value is not term:
            laws.use(self.scope, "LogIs", a, value)
            self.rules[term] = value

    def _have_equal_powers(self, a: Term, b: Term, exponent: int) -> None:
        """Two positive numbers are equal if a power of them is."""
        power = a**exponent
        self.equate(power - b**exponent, ZERO)
        if exponent > 1:
            self.equate(power - power, ZERO)
            gaps = [laws.use(self.scope, "RootIs", exponent, power, c)[0].term for c in (b, a)]
            rearrange(self.scope, a - b, gaps[0] - gaps[1], a, b)

    @staticmethod
    def _log_of_factor(base: Term) -> Term:
        if base.op == "Root":
            return number(1, base.value) * ln(base.args[0])
        return base.args[0] if base.op == "Exp" else ln(base)

    def _solved(self, term: Term, value: Term, zero: Term, law: str, *arguments: Any) -> None:
        """Rewrite by a law whose premise is that some other term is 0."""
        self.equate(zero, ZERO)
        laws.use(self.scope, law, *arguments)
        self.rules[term] = value

    def _rewrite_root(self, term: Term) -> None:
        a, degree = term.args[0], term.value
        form = self.simplest(a)
        factors = [(ZERO, degree)] if form.top.is_zero() else self._signed_factors(a, NONNEGATIVE)
        value = term
        if factors is not None:
            value = product(self._power_of_factor(b, fmpq(k, degree)) for b, k in factors)
        elif self.same_value(term, self.quotient(form)) is not term:
            return
        if value is not term:
            self._solved(term, value, a - value**degree, "RootIs", degree, a, value)
        elif self.sign(a) in NONNEGATIVE:
            self._relate(term, "PowerOfRoot", degree, a)

    def _power_of_factor(self, base: Term, exponent: fmpq) -> Term:
        if exponent.q == 1:
            return base ** int(exponent)
        if base.op == "Exp":
            return exp(number(exponent) * base.args[0])
        degree = int(self._unit(("Root", base), fmpq(1, exponent.q)).q)
        degree = lcm(degree, int(exponent.q))
        return root(degree, base) ** int(exponent * degree)

    def _relate(self, atom: Term, law: str, *arguments: Any) -> None:
        self.atom(atom)
        relation = laws.use(self.scope, law, *arguments)[0].term
        self.normal(relation)
        self.relations.append(relation)

    def _rewrite_sin(self, term: Term) -> None:
        summands = self._summands(term.args[0]) or [(fmpq(0), PI)]
        if len(summands) > 1:
            return self._split_sum(term, summands, "WavesOfSum")
        multiple, part = summands[0]
        angle = number(multiple) * part
        if multiple < 0:
            opposite = number(-multiple) * part
            return self.by_law(term, -opposite, "WavesOfOpposite", opposite)
        if angle in laws.FAMILIAR_ANGLES:
            return self.by_law(term, angle, "WavesAtFamiliarAngles")
        if part is PI and (12 * multiple).q == 1:
            first = fmpq(multiple.floor() or 1, 2)
            first = fmpq(1, 3) if multiple.q == 12 and multiple < first else first
        else:
            is_slope = part.op == "Atan" and multiple.q == 1 and multiple <= _LARGEST_MULTIPLE
            unit = fmpq(1) if is_slope else self._unit(("Sin", part), multiple)
            first = unit * (int(multiple / unit) // 2)
        if first:
            self._split_sum(term, [(first, part), (multiple - first, part)], "WavesOfSum")
        elif angle.op == "Atan":
            self.by_law(term, angle, "WavesOfAtan", angle.args[0])
        elif self.same_value(term, angle) is term:
            self.atom(cos(angle))
            self._relate(sin(angle), "Pythagoras", angle)

    _rewrite_cos = _rewrite_sin

    def _rewrite_atan(self, term: Term) -> None:
        form = self.simplest(term.args[0])
        a = self.quotient(form)
        if not form.top.is_zero() and form.top.leading_coefficient() < 0:
            opposite = self.quotient(Quotient(-form.top, form.bottom))
            return self.by_law(term, -opposite, "AtanOfOpposite", opposite)
        if self.same_value(term, a) is not term:
            return
        for other in self.atoms:
            is_inverse = other.op == "Atan" and self.normal(other.args[0] * a) == self.normal(ONE)
            if is_inverse and a.variables and self.sign(a) in POSITIVE:
                return self.by_law(term, a, "AtanOfInverse", a)
        found = (ZERO, 1) if a is ZERO else self._related(term, PI, *self._constant_atoms("Atan"))
        if found is not None:
            angle = found[0]
            self.need(HALF_PI - angle, POSITIVE)
            self.need(HALF_PI + angle, POSITIVE)
            self._solved(term, angle, sin(angle) - a * cos(angle), "AtanIs", a, angle)

    def _rewrite_abs(self, term: Term) -> None:
        a = term.args[0]
        if way := direction(self.sign(a)):
            self.by_law(term, a, "AbsOfNonnegative" if way > 0 else "AbsOfNonpositive", a)
        elif self.same_value(term, self.quotient(self.simplest(a))) is term:
            self._relate(term, "SquareOfAbs", a)

    def _rewrite_max(self, term: Term) -> None:
        a, b = term.args
        if way := direction(self.sign(a - b)):
            laws.use(self.scope, "MaxIsFirst" if way > 0 else "MaxIsSecond", a, b)
            self.rules[term] = a if way > 0 else b

    def _rewrite_if(self, term: Term) -> None:
        self.sign(term.args[0])
        if (branch := branch_taken(self.scope, term)) is not None:
            self.rules[term] = branch

    def _rewrite_sum(self, term: Term) -> None:
        if is_short_sum(term):
            laws.use(self.scope, "AllTerms", term)
            self.rules[term] = written_out(term)
            return
        for place, limit in enumerate(term.args):
            if (plain := self.quotient(self.normal(limit))) is not limit:
                self.rules[term] = with_argument(self.scope, term, place, plain)
                return

    def _rewrite_product(self, term: Term) -> None:
        self._rewrite_sum(term)
        (letter, body, _), (low, high) = term.value, term.args
        is_factorial = low is ONE and body is variable(letter) and high.variables
        if is_factorial and term not in self.rules and self._is_above_another(("!",), high):
            laws.use(self.scope, "Whole", high - low)
            self.need(high - low, NONNEGATIVE)
            laws.use(self.scope, "LastTerm", term.op, letter, body, low, high)
            self.rules[term] = product(laws.end_term(term, is_first=False))

    def _is_above_another(self, kind: tuple[Any, ...], n: Term) -> bool:
        """Whether a factorial or a power also comes with n less a constant. The least is basic."""
        top = self.normal(n).top
        shift = top(*[fmpq(0)] * MOST_ATOMS)
        key = (*kind, self.term(top - shift))
        least = self.units.get(key, shift)
        self.units[key] = min(least, shift)
        if shift < least and key in self._units_in_use:
            raise Refined
        self._units_in_use.add(key)
        return bool(shift > least)

    def _rewrite_power(self, term: Term) -> None:
        a, n = term.args
        for place, arg in enumerate(term.args):
            if (plain := self.quotient(self.normal(arg))) is not arg:
                self.rules[term] = with_argument(self.scope, term, place, plain)
                return
        laws.use(self.scope, "Whole", n)
        if self.sign(a) in POSITIVE:
            laws.use(self.scope, "PowerAsExp", a, n)
            self.rules[term] = exp(n * ln(a))
        elif a is not -ONE and a is not ZERO and self.sign(a) in NONPOSITIVE:
            opposite = self.quotient(self.normal(-a))
            self._split_power(
                with_argument(self.scope, term, 0, -ONE * opposite),
                term,
                "PowerOfProduct",
                -ONE,
                opposite,
                n,
            )
        elif parts := self._summands_of_exponent(a, n):
            for part in parts:
                laws.use(self.scope, "Whole", part)
                self.need(*laws.power_has_a_value(a, part))
            self._split_power(
                with_argument(self.scope, term, 1, total(parts)), term, "PowerOfSum", a, *parts
            )
        elif a is -ONE:
            self._relate(term, "PowerOfProduct", a, a, n)

    def _summands_of_exponent(self, a: Term, n: Term) -> tuple[Term, Term] | None:
        if a is ZERO:
            return (n - ONE, ONE) if self.sign(n - ONE) in NONNEGATIVE else None
        if self._is_above_another((a,), n):
            return n - ONE, ONE
        (multiple, part), *others = self._summands(n)
        first = part if multiple > 1 else number(multiple) * part
        return (first, n - first) if (others and a is -ONE) or multiple > 1 else None

    def _split_power(self, left: Term, term: Term, law: str, *arguments: Term) -> None:
        ((equation, _),) = laws.use(self.scope, law, *arguments)
        value = ZERO if equation is left else equation.args[1]
        chain(self.scope, term, left, value)
        self.rules[term] = value

    def _rewrite_floor(self, term: Term) -> None:
        """That of a whole number plus a rational is worked out."""
        (a,) = term.args
        summands = [number(c) * part for c, part in self._summands(a)]
        wholes = [s for s in summands if self.scope.attempt(laws.use, self.scope, "Whole", s)]
        rest = total(s for s in summands if s not in wholes)
        if rest.op == "Num":
            value = total(wholes) + number(rest.value.floor())
            is_floor(self.scope, term, value)
            self.rules[term] = value
        else:
            self.same_value(term, self.quotient(self.simplest(a)))

    def _rewrite_xlogx(self, term: Term) -> None:
        a = ZERO if self.simplest(term.args[0]).top.is_zero() else term.args[0]
        self.by_law(term, a, "XlogxIs", a)

    def _rewrite_tail(self, term: Term) -> None:
        (function, order), a = term.value, term.args[0]
        plain = self.quotient(self.simplest(a))
        if self.same_value(term, plain) is not term:
            return
        if a is ZERO:
            self.by_law(term, a, "TailStep", function, order, a)
        elif order == 0:
            laws.use(self.scope, "TailStart", function, a)
            self.rules[term] = apply(function[0], a)
        elif self.sign(a) in NONZERO:
            before = laws.tail(function, order - 1, a)
            value = (before - number(laws.series(function, order - 1))) / a
            zero = laws.use(self.scope, "TailStep", function, order - 1, a)[0].term
            rearrange(self.scope, term - value, -zero / a, term, before, a)
            self.rules[term] = value
        elif order < _HIGHEST_TAIL[function[0]]:
            self.by_law(term, a, "TailStep", function, order, a)
        else:
            self.normal(laws.tail(function, 0, a))
            self._relate(term, "TailStep", function, 0, a)


def with_algebra(
    scope: Scope,
    oracle: Oracle,
    work: Callable[[Any], Result],
    make: Callable[..., Algebra] = Algebra,
) -> Result:
    """Do the work, again whenever the choice of basic values changes."""
    units: dict[Any, fmpq] = {}
    for _ in range(12):
        try:
            with scope.undone_on_failure():
                return work(make(scope, oracle, units))
        except Refined:
            continue
        except RecursionError:
            break
    raise Stuck
