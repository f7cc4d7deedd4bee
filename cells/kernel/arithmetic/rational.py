"""Exact normal forms: an expression as a quotient of polynomials over the rationals.

Each function value is one more indeterminate, shared when the arguments have the same normal
form. So a normal form equals its expression wherever the expression has a value.
"""

from collections.abc import Sequence
from math import comb, factorial, prod

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from cells.kernel import limits
from cells.kernel.errors import Unsure
from cells.kernel.expression import Expr, walk

Quotient = tuple[fmpq_mpoly, fmpq_mpoly]

_RATIONAL = ("num", "var", "add", "sub", "mul", "neg", "inv", "pow")
_INDETERMINATES = 64
_ARGUMENT_TERMS = 1_000


def height(p: fmpq_mpoly) -> int:
    return max((c.height_bits() for c in p.coeffs()), default=0)


def product(p: fmpq_mpoly, q: fmpq_mpoly) -> fmpq_mpoly:
    """p·q, refused before any work if it could be too large."""
    if p.is_one() or q.is_one() or p.is_zero() or q.is_zero():
        return p * q
    degrees = [int(a + b) for a, b in zip(p.degrees(), q.degrees(), strict=True)]
    used = sum(degree > 0 for degree in degrees)
    dense = comb(int(p.total_degree() + q.total_degree()) + used, used)
    terms = min(len(p) * len(q), prod(degree + 1 for degree in degrees), dense)
    if max(degrees) > limits.POLYNOMIAL_DEGREE or terms > 10 * limits.POLYNOMIAL_TERMS:
        raise Unsure
    bits = height(p) + height(q)
    if bits > 4 * limits.NUMBER_BITS or terms * bits > limits.POLYNOMIAL_BITS:
        raise Unsure
    return p * q


def _reduced(top: fmpq_mpoly, bottom: fmpq_mpoly) -> Quotient:
    if bottom.is_one():
        return top, bottom
    if bottom.is_zero():
        raise Unsure
    common = top.gcd(bottom)
    common *= (bottom / common).leading_coefficient()
    return top / common, bottom / common


def _add(x: Quotient, y: Quotient) -> Quotient:
    x_only, y_only = _reduced(x[1], y[1])
    return _reduced(product(x[0], y_only) + product(y[0], x_only), product(x[1], y_only))


def _mul(x: Quotient, y: Quotient) -> Quotient:
    (a, d), (c, b) = _reduced(x[0], y[1]), _reduced(y[0], x[1])
    return product(a, c), product(b, d)


def _key(x: Quotient) -> str:
    if len(x[0]) + len(x[1]) > _ARGUMENT_TERMS:
        raise Unsure
    return str(x)


class _Field:
    def __init__(self, nodes: Sequence[Expr], variables: Sequence[Expr]) -> None:
        size = len(variables) + sum(n.op not in _RATIONAL for n in nodes)
        size += 16 * any(node.op == "exp" for node in nodes)
        self.ring = fmpq_mpoly_ctx.get(("v", min(size + 1, _INDETERMINATES)), "lex")
        self.one = self.ring.constant(1)
        self.unused = iter(self.ring.gens())
        self.atoms: dict[object, Quotient] = {}
        self.forms = {node: self.atom(node) for node in variables}
        self.top_order = max((sum(n.value) for n in nodes if n.op == "exprel"), default=0)

    def atom(self, key: object) -> Quotient:
        if key not in self.atoms:
            generator = next(self.unused, None)
            if generator is None:
                raise Unsure
            self.atoms[key] = generator, self.one
        return self.atoms[key]

    def number(self, value: fmpq) -> Quotient:
        return self.ring.constant(value), self.one

    def exprel(self, order: int, x: Quotient) -> Quotient:
        """Order 0 is exp. Each order comes from the next, without division: 1/n! + x·next."""
        form = self.atom(("exprel", _key(x)))
        for n in reversed(range(order, self.top_order)):
            form = _add(self.number(fmpq(1, factorial(n))), _mul(x, form))
        return form

    def exp(self, x: Quotient) -> Quotient:
        """One factor for each term of the argument, so that exp(a + b) is exp(a)·exp(b)."""
        if self.top_order or len(x[0]) > 8:
            return self.exprel(0, x)
        form = self.one, self.one
        for exponents, c in x[0].terms():
            count = int((2 * c).p) if (2 * c).q == 1 and abs(c) <= 8 else 1 if c > 0 else -1
            unit = _reduced(self.ring.term(c / count, exponents), x[1])
            top, bottom = self.exprel(0, unit)[:: 1 if count > 0 else -1]
            form = _mul(form, (top ** abs(count), bottom ** abs(count)))
        return form

    def form(self, node: Expr) -> Quotient:
        args = [self.forms[arg] for arg in node.args]
        match node.op:
            case "var":
                return self.forms[node]
            case "num":
                return self.number(node.value)
            case "add":
                return _add(*args)
            case "sub":
                return _add(args[0], (-args[1][0], args[1][1]))
            case "mul":
                return _mul(*args)
            case "neg":
                return -args[0][0], args[0][1]
            case "inv":
                return _reduced(args[0][1], args[0][0])
            case "pow":
                top = bottom = self.one
                for _ in range(node.value):
                    top, bottom = product(top, args[0][0]), product(bottom, args[0][1])
                return top, bottom
            case "exp":
                return self.exp(args[0])
            case "exprel" if node.value[1] == 0:
                return self.exprel(node.value[0], args[0])
        return self.atom((node.op, node.value, *map(_key, args)))


def normal_form(root: Expr, variables: Sequence[Expr]) -> Quotient:
    """Numerator and denominator in lowest terms; the first indeterminates are `variables`."""
    nodes = walk([root])
    field = _Field(nodes, variables)
    terms = 0
    for node in nodes:
        field.forms[node] = field.form(node)
        terms += sum(map(len, field.forms[node]))
        if terms > 5 * limits.POLYNOMIAL_TERMS:
            raise Unsure
    return field.forms[root]


def vanishes(root: Expr) -> bool:
    """True only if the expression is 0 wherever it has a value."""
    try:
        return normal_form(root, [n for n in walk([root]) if n.op == "var"])[0].is_zero()
    except Unsure:
        return False
