"""Exact normal forms: an expression as a quotient of polynomials over the rationals.

Each function value is one more indeterminate, shared when the arguments have the same normal
form. So a normal form equals its expression wherever the expression has a value.
"""

from collections.abc import Sequence
from math import comb, factorial, prod

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from cells.kernel.core import limits, work
from cells.kernel.core.errors import Unsure
from cells.kernel.core.expression import Expr, walk

Quotient = tuple[fmpq_mpoly, fmpq_mpoly]

_RATIONAL = ("num", "var", "add", "sub", "mul", "neg", "inv", "pow")
_INDETERMINATES = 64
_ARGUMENT_TERMS = 1_000


def height(p: fmpq_mpoly) -> int:
    return max(map(fmpq.height_bits, p.coeffs()), default=0)


def _dense_terms(degrees: Sequence[int], total_degree: int) -> int:
    """How many terms a polynomial with these degrees can have."""
    used = sum(degree > 0 for degree in degrees)
    return min(prod(degree + 1 for degree in degrees), comb(total_degree + used, used))


def product(p: fmpq_mpoly, q: fmpq_mpoly) -> fmpq_mpoly:
    """p·q, refused before any work if it could be too large."""
    if p.is_one() or q.is_one() or p.is_zero() or q.is_zero():
        work.spend(3 + len(p) // 8 + len(q) // 8)
        return p * q
    degrees = [int(a + b) for a, b in zip(p.degrees(), q.degrees(), strict=True)]
    terms = min(len(p) * len(q), _dense_terms(degrees, int(p.total_degree() + q.total_degree())))
    if max(degrees) > limits.POLYNOMIAL_DEGREE or terms > 10 * limits.POLYNOMIAL_TERMS:
        raise Unsure
    bits = height(p) + height(q)
    if bits > 4 * limits.NUMBER_BITS or terms * bits > limits.POLYNOMIAL_BITS:
        raise Unsure
    pairs = len(p) * len(q) * (1 + bits // 128 + (bits // 1_024) ** 2)
    work.spend(20 + len(degrees) + len(p) + len(q) + terms // 4 + pairs // 64)
    return p * q


def _has_gaps(p: fmpq_mpoly) -> bool:
    """Whether some indeterminate skips an exponent between its least and its greatest."""
    work.spend(len(p) * p.context().nvars() // 2)
    exponents = [set(map(int, column)) for column in zip(*p.monoms(), strict=True)]
    return any(len(used) <= max(used) - min(used) for used in exponents)


def may_divide(p: fmpq_mpoly, shared: Sequence[bool]) -> bool:
    """Whether p may be divided by a factor in the `shared` indeterminates, and its cost if so.

    A quotient can have far more terms than p: think of (a²⁰⁰ − 1)(b²⁰⁰ − 1)/((a − 1)(b − 1)).
    It is at worst dense in the shared indeterminates, once for each monomial in the others.
    """
    degrees = [int(degree) for degree in p.degrees()]
    inside = [degree for degree, is_shared in zip(degrees, shared, strict=True) if is_shared]
    outside = [degree for degree, is_shared in zip(degrees, shared, strict=True) if not is_shared]
    total = int(p.total_degree())
    terms = _dense_terms(inside, total) * min(len(p), _dense_terms(outside, total))
    terms = min(terms, _dense_terms(degrees, total))
    if 10 * limits.POLYNOMIAL_TERMS < terms < 250 * limits.POLYNOMIAL_TERMS and not _has_gaps(p):
        # Only an estimate: a quotient grows by filling gaps, and long identities have none.
        terms = min(terms, 10 * len(p))
    # A factor's coefficients can have one more bit for each degree (Mignotte).
    bits = height(p) + sum(inside)
    if terms > 10 * limits.POLYNOMIAL_TERMS or terms * bits > 2 * limits.POLYNOMIAL_BITS:
        return False
    work.spend(20 + len(p) * (2 + work.rational_cost(bits)) + terms * (1 + bits // 64) // 64)
    return True


def _common_factor(p: fmpq_mpoly, q: fmpq_mpoly) -> fmpq_mpoly:
    """The greatest common divisor, or only its monomial part if the rest is too much work."""
    if p.is_zero() or p == q:
        return q
    if len(p) > 1 and len(q) > 1:
        shared = [a > 0 and b > 0 for a, b in zip(p.degrees(), q.degrees(), strict=True)]
        if may_divide(p, shared) and may_divide(q, shared):
            return p.gcd(q)
    work.spend(10 + len(p) + len(q))
    return p.term_content().gcd(q.term_content())


def reduced(top: fmpq_mpoly, bottom: fmpq_mpoly) -> Quotient:
    if bottom.is_one():
        return top, bottom
    if bottom.is_zero():
        raise Unsure
    common = _common_factor(top, bottom)
    common = common * (bottom / common).leading_coefficient()
    top, bottom = top / common, bottom / common
    work.spend(len(top) + len(bottom))
    return top, bottom


def add(x: Quotient, y: Quotient) -> Quotient:
    x_only, y_only = reduced(x[1], y[1])
    return reduced(product(x[0], y_only) + product(y[0], x_only), product(x[1], y_only))


def mul(x: Quotient, y: Quotient) -> Quotient:
    (a, d), (c, b) = reduced(x[0], y[1]), reduced(y[0], x[1])
    return product(a, c), product(b, d)


def _key(x: Quotient) -> str:
    if len(x[0]) + len(x[1]) > _ARGUMENT_TERMS:
        raise Unsure
    work.spend(sum(len(p) * (5 + work.rational_cost(height(p))) for p in x))
    return str(x)


class _Field:
    def __init__(self, nodes: Sequence[Expr], variables: Sequence[Expr]) -> None:
        size = len(variables) + sum(n.op not in _RATIONAL for n in nodes)
        size += 16 * any(node.op == "exp" for node in nodes)
        work.spend(200)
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
            form = add(self.number(fmpq(1, factorial(n))), mul(x, form))
        return form

    def exp(self, x: Quotient) -> Quotient:
        """One factor for each term of the argument, so that exp(a + b) is exp(a)·exp(b)."""
        if self.top_order or len(x[0]) > 8:
            return self.exprel(0, x)
        form = self.one, self.one
        for exponents, c in x[0].terms():
            count = int((2 * c).p) if (2 * c).q == 1 and abs(c) <= 8 else 1 if c > 0 else -1
            unit = reduced(self.ring.term(c / count, exponents), x[1])
            top, bottom = self.exprel(0, unit)[:: 1 if count > 0 else -1]
            form = mul(form, (top ** abs(count), bottom ** abs(count)))
        return form

    def form(self, node: Expr) -> Quotient:
        args = [self.forms[arg] for arg in node.args]
        match node.op:
            case "var":
                return self.forms[node]
            case "num":
                return self.number(node.value)
            case "add":
                return add(*args)
            case "sub":
                return add(args[0], (-args[1][0], args[1][1]))
            case "mul":
                return mul(*args)
            case "neg":
                return -args[0][0], args[0][1]
            case "inv":
                return reduced(args[0][1], args[0][0])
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
