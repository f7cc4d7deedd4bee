"""Proper integrals without parameters.

CoqInterval's tactic bounds each one, and the checker takes it as a variable with that range.
A theorem of its own says that it exists, and that its integrand has a value between the limits.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from flint import ctx

from cells.frontend.plain import plain
from cells.kernel.core import constants
from cells.kernel.core.expression import Expr
from cells.kernel.core.parser import parse

from .deduction import settle
from .derivatives import continuity
from .errors import Stuck, Unsupported
from .formulas import Lowering
from .notation import Printed, chained, compared, numeral
from .printer import Integral
from .scope import Scope
from .signs import NONNEGATIVE
from .statements import Clause, Proposition
from .terms import Fact, variable, walk

# The digits to which an integral may be bounded. Each further one costs CoqInterval more.
DIGITS = (2, 4, 6, 8, 10, 12, 15, 18)
# What CoqInterval's tactic knows, once some names are unfolded.
_KNOWN = {
    "Add",
    "Sub",
    "Mul",
    "Neg",
    "Pow",
    "Inv",
    "Abs",
    "Exp",
    "Ln",
    "Sin",
    "Cos",
    "Atan",
    "Sqrt",
}
_UNFOLDED = "Rpower, sinh, cosh, arcsinh, arccosh, arctanh, cot, xlogx, expm1, log1p, log2, log10"


def node_of(integral: Integral) -> Expr:
    return parse(plain(integral.tree), {})


def _between(low: Printed, x: Printed, high: Printed) -> Clause:
    return Clause("range", chained([compared(low, "<=", x), compared(x, "<=", high)]))


def bounds_of(integral: Integral, digits: int) -> Clause:
    with ctx.workprec(4 * digits + 30):
        ends = constants.bracket(node_of(integral), 4 * digits + 30)
    low, high = (Fraction(int(end.p), int(end.q)) for end in ends)
    unit = Fraction(10) ** (len(str(int(abs(high)))) - 1 - digits)
    low, high = (low // unit - 1) * unit, (high // unit + 2) * unit
    return _between(numeral(low), integral.value, numeral(high))


def bounded_by_coq(bounds: Sequence[Clause], digits: int) -> Iterator[str]:
    """Lines that put the bounds before the goal, as premises."""
    precision = f"i_prec {4 * digits + 20}, " * (digits > 10)
    options = f"{precision}i_degree {max(digits, 10)}, i_fuel 5000"
    for each in reversed(bounds):
        yield f"cut ({each}); [| unfold {_UNFOLDED}; integral with ({options})]."


def integrand_has_a_value(integral: Integral) -> Proposition | None:
    t, low, high = integral.variable, integral.low, integral.high
    values = [Clause("goal", link) for link in integral.integrand.conditions]
    clauses = [_between(low, t, high), *values]
    return Proposition({t.text: t}, {t.text: t.text}, [], [], clauses) if values else None


def continuity_proofs(integral: Integral) -> tuple[Scope, Scope]:
    """For `integrable` in `library/Integrals.v`: the limits are in order, and it is continuous."""
    formulas = [each.formula for each in (integral.integrand, integral.low, integral.high)]
    compound = (each for each in walk(formulas) if each.args)
    if not all(isinstance(each.value, tuple) and each.value[0] in _KNOWN for each in compound):
        raise Unsupported("an integral of a function that CoqInterval lacks")
    (f, a, b), t = map(Lowering().term, formulas), variable(0)
    ordered, continuous = Scope(), Scope([Fact(t - a, NONNEGATIVE), Fact(b - t, NONNEGATIVE)])
    try:
        settle(ordered, Fact(b - a, NONNEGATIVE))
        for fact in continuity(f, t):
            settle(continuous, fact)
    except Stuck:
        raise Unsupported("an improper integral, or one with its limits reversed") from None
    return ordered, continuous


def assuming(proposition: Proposition, bounds: Sequence[Clause]) -> Proposition:
    return replace(proposition, clauses=[*bounds, *proposition.clauses])
