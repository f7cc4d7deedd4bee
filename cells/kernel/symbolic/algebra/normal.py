"""The normal form of each kind of node."""

from collections.abc import Callable, Container

from flint import fmpq

from cells.kernel.core import work
from cells.kernel.core.arithmetic.balls import whole_number
from cells.kernel.core.arithmetic.rational import Quotient, product, reduced
from cells.kernel.core.arithmetic.valuation import Valuation
from cells.kernel.core.errors import Unsure
from cells.kernel.core.expression import (
    HALF,
    PI,
    ZERO,
    Expr,
    apply,
    names_in,
    number,
    substitute,
    variable,
    walk,
)
from cells.kernel.core.functions import function_of, is_function

from . import dependence
from .angles import Angles
from .powers import Finer, Powers, Units
from .ring import Full, Ring

_ATOMS = (8, 16, 32, 64)
_ATTEMPTS = 16
_MOST_RISES = 32
_MOST_RELATED = 6
_BOUND = variable("bound'")


class Algebra:
    """Its answers hold wherever *all* the formulas that it has been given have a value.

    `positive(expr, strictly)` may add what is certain of signs there, so that |x| can become x.
    With `integers`, they hold only where those variables are whole.
    """

    def __init__(
        self,
        positive: Callable[[Expr, bool], bool] = lambda *_: False,
        integers: Container[Expr] = (),
    ) -> None:
        self._given_positive, self._integers = positive, integers
        self._constants = Valuation({}, dependence.BITS)
        self._units = Units()
        self._start(_ATOMS[0])

    def _start(self, size: int) -> None:
        self.ring = Ring(size)
        self._forms: dict[Expr, Quotient] = {}
        self._powers = Powers(self.ring, self._units, self._form, self._positive)
        self._angles = Angles(self.ring, self._units, self._form, self._integers)

    def form(self, expr: Expr) -> Quotient:
        """A quotient in `self.ring`, which the next call may replace."""
        for _ in range(_ATTEMPTS):
            size = len(self.ring.generators)
            try:
                quotient = self._form(expr)
                return self.ring.reduced(quotient)  # a part may be older than a relation
            except Finer:
                self._start(size)
            except Full:
                if size == _ATOMS[-1]:
                    break
                self._start(2 * size)
            except RecursionError:
                break
        self._start(_ATOMS[0])
        raise Unsure

    def is_zero(self, expr: Expr) -> bool:
        """True only when certain."""
        try:
            return self.form(expr)[0].is_zero()
        except Unsure:
            return False

    def simplified(self, expr: Expr) -> Expr:
        form = self.form(expr)
        return self.ring.expression(form)

    def _positive(self, expr: Expr, strictly: bool) -> bool:
        return self._constants.sign(expr) == 1 or self._given_positive(expr, strictly)

    def _form(self, expr: Expr) -> Quotient:
        for node in walk([expr], self._forms):
            work.spend(10)
            self._forms[node] = self._of_node(node, [self._forms[arg] for arg in node.args])
        return self._forms[expr]

    def _of_node(self, node: Expr, args: list[Quotient]) -> Quotient:
        ring = self.ring
        match node.op:
            case "num":
                return ring.number(node.value)
            case "var" | "pi":
                return ring.atom(node)
            case "add":
                return ring.add(*args)
            case "sub":
                return ring.sub(*args)
            case "mul":
                return ring.mul(*args)
            case "neg":
                return -args[0][0], args[0][1]
            case "inv":
                return self._without_roots_below(ring.power(args[0], -1))
            case "pow":
                return ring.power(args[0], node.value)
            case "abs":
                return self._powers.size_to(args[0], fmpq(1))
            case "root":
                return self._powers.root(args[0], node.value)
            case "min" | "max":
                a, b = node.args
                gap = apply("abs", a - b)
                return self._form((a + b + (gap if node.op == "max" else -gap)) * HALF)
            case "exp":
                return self._powers.exp(args[0])
            case "log":
                return self._log(args[0])
            case "cos" | "sin":
                cosine, sine = self._angles.point(args[0])
                return cosine if node.op == "cos" else sine
            case "power" if self._positive(node.args[0], True):
                return self._form(apply("exp", node.args[1] * apply("log", node.args[0])))
            case "power" if self._positive(-node.args[0], True):
                base, exponent = node.args  # the exponent is whole, or there would be no value
                return self._form(apply("cos", PI * exponent) * apply("power", -base, exponent))
            case "power" if args[0][0].is_zero() and self._positive(node.args[1], True):
                return ring.number(0)
            case "power" if lower := self._lower_power(node, args[1]):
                return self._form(lower)
            case "if" if self._positive(node.args[0], False):
                return self._form(node.value.branch(0, node.args))
            case "if" if self._positive(-node.args[0], True):
                return self._form(node.value.branch(1, node.args))
            case "floor" if self._constants.sign(node + HALF) and (
                (whole := self._constants.ball(node)).is_integer()
            ):
                return ring.number(whole_number(whole))
            case "floor" if moved := self._with_whole_part_outside(args[0]):
                return self._form(moved)
            case "integral" if not any(node.value.infinite) and ring.sub(*args[:2])[0].is_zero():
                return ring.number(0)
            case "integral" if node.value.is_of_polynomial():
                return self._integral_of_polynomial(node)
        tidy = apply(node.op, *map(ring.expression, args), value=node.value)
        if (tidy.op, tidy.value) != (node.op, node.value):  # an argument turned out to be a number
            return self._form(tidy)
        return self._of_function(tidy, args[0]) if is_function(node) else ring.atom(tidy)

    def _lower_power(self, node: Expr, exponent: Quotient) -> Expr | None:
        """b^(n + c) is b^n·b^c for any base, if n ≥ 0 and c is a positive whole number."""
        count = exponent[0][(0,) * len(self.ring.generators)]
        if not (exponent[1].is_one() and count.q == 1 and 0 < count <= _MOST_RISES):
            return None
        base, rest = node.args[0], self.ring.polynomial(exponent[0] - count)
        is_lower = self._positive(rest, False)
        return apply("power", base, rest) * base ** int(count.p) if is_lower else None

    def _with_whole_part_outside(self, x: Quotient) -> Expr | None:
        """floor(w + rest) is w + floor(rest), for a whole w: floor(3n/2) is n + floor(n/2)."""
        ring, whole = self.ring, self.ring.context.from_dict({})
        for exponents, coefficient in x[0].terms() if x[1].is_one() else ():
            atoms = (atom for atom, count in zip(ring.atoms, exponents, strict=False) if count)
            if all(atom in self._integers or atom.op == "floor" for atom in atoms):
                whole += ring.context.term(coefficient.floor(), exponents)
        if whole.is_zero():
            return None
        return ring.polynomial(whole) + apply("floor", ring.polynomial(x[0] - whole))

    def _integral_of_polynomial(self, node: Expr) -> Quotient:
        """Its coefficients have a value where it does. No divisor or other atom has _BOUND."""
        ring, (low, high, *values) = self.ring, node.args
        ring.atom(_BOUND)
        top, bottom = self._form(node.value.integrand(_BOUND, values))
        primitive = ring.expression((top.integral(ring.atoms.index(_BOUND)), bottom))
        at_low, at_high = (substitute(primitive, {_BOUND: end}) for end in (low, high))
        return self._form(at_high - at_low)

    def _without_roots_below(self, x: Quotient) -> Quotient:
        """1/√2 becomes √2/2, by a conjugate that is certainly not 0, so that both look alike."""
        ring = self.ring
        for index in reversed(range(len(ring.atoms))):
            atom = ring.atoms[index]
            if atom.op == "root" and atom.value == 2 and x[1].degrees()[index] == 1:
                linear, rest = divmod(x[1], ring.generators[index])
                conjugate = rest - product(linear, ring.generators[index])
                if self._constants.sign(ring.polynomial(conjugate)):
                    top, bottom = (ring.mul((p, ring.one), (conjugate, ring.one))[0] for p in x)
                    x = reduced(top, bottom)
        return x

    def _of_function(self, node: Expr, argument: Quotient) -> Quotient:
        ring, function, x = self.ring, function_of(node), node.args[0]
        if not names_in(x):
            for place, value in function.values.items():
                if ring.sub(argument, self._form(place))[0].is_zero():
                    return self._form(value)
        if node.op == "gamma" and (inverse := apply("rgamma", x)).op == "num" and inverse.value:
            return ring.number(1 / inverse.value)
        needs = function.definition_needs
        if function.definition and (needs is None or self._positive(needs(x), True)):
            return self._form(function.definition(x))
        if function.mirror and argument[0].leading_coefficient() < 0:
            return self._form(function.mirror(x))
        if function.rise:
            known = [(a.args[0], a) for a in ring.atoms if (a.op, a.value) == (node.op, node.value)]
            for place, value in [*function.values.items(), *known]:
                steps = ring.expression(ring.sub(argument, self._form(place)))
                if steps.op == "num" and steps.value.q == 1 and 0 < abs(steps.value) <= _MOST_RISES:
                    # There is a value at both places, and so at each whole step between them.
                    count = int(steps.value.p)
                    start = place if count > 0 else x
                    rises = sum((function.rise(start + number(k)) for k in range(abs(count))), ZERO)
                    return self._form(value + rises if count > 0 else value - rises)
        return self._constant_or_atom(node) if node.op == "atan" else ring.atom(node)

    def _log(self, x: Quotient) -> Quotient:
        """The argument is positive, so it is its own size, and no base of it is 0."""
        if x[0].is_zero():
            raise Unsure
        ring, total = self.ring, self.ring.number(0)
        for base, exponent in self._powers.bases(x):
            if base.op == "exp":
                logarithm = self._form(base.args[0])
            else:
                logarithm = self._constant_or_atom(apply("log", base))
            total = ring.add(total, ring.mul(logarithm, ring.number(exponent)))
        return total

    def _constant_or_atom(self, node: Expr) -> Quotient:
        """A logarithm or an arctangent; if constant, perhaps a sum of multiples of earlier ones."""
        ring = self.ring
        if node in ring.atoms or self._constants.sign(node) is None:
            return ring.atom(node)
        earlier = [a for a in ring.atoms if a.op == node.op and self._constants.sign(a)]
        members = [node, *earlier[-_MOST_RELATED:]]
        if node.op == "log" and all(member.args[0].op == "num" for member in members):
            return ring.atom(node)
        members += [PI] if node.op == "atan" else []
        counts = dependence.whole_relation([self._constants.ball(each) for each in members])
        if counts is None or not self._sum_vanishes(members, counts):
            return ring.atom(node)
        total = ring.number(0)
        for member, count in zip(members[1:], counts[1:], strict=True):
            total = ring.add(
                total, ring.mul(ring.atom(member), ring.number(fmpq(-count, counts[0])))
            )
        return total

    def _sum_vanishes(self, members: list[Expr], counts: list[int]) -> bool:
        """Given that the sum is below 1 in size."""
        ring, pairs = self.ring, list(zip(members, counts, strict=True))
        if members[0].op == "log":
            whole = ring.number(1)
            for member, count in pairs:
                whole = ring.mul(whole, ring.power(self._form(member.args[0]), count))
            return whole[0] == whole[1]
        # atan u is the angle of 1 + iu. A real product makes the sum a multiple of π, and so 0.
        point = ring.number(1), ring.number(0)
        for member, count in pairs[:-1]:
            factor = ring.number(1), self._form(member.args[0])
            point = self._angles.times(point, self._angles.turned(factor, count))
        return point[1][0].is_zero()
