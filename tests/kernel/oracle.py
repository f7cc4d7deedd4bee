"""Random formulas, and their values by mpmath at 400 bits."""

import operator
from fractions import Fraction

import mpmath
from flint import arb, fmpq
from hypothesis import strategies as st

from cells.kernel.expression import variable, walk
from cells.kernel.functions import SPELLINGS
from cells.kernel.parser import parse

mp = mpmath.mp.clone()
mp.prec = 400
SLACK = mp.mpf(2) ** -250
X, Y = VARIABLES = [variable("x"), variable("y")]
FUNCTIONS = [*SPELLINGS, "abs"]


class NoValue(ArithmeticError):
    pass


def expr(text):
    return parse(text, {"x": X, "y": Y})


def real(value):
    value = value.fmpq() if isinstance(value, arb) else value
    return mp.mpf(int(value.p)) / int(value.q)


def _exprel(order, x):
    if abs(x) < 1:
        return mp.fsum(x**j / mp.factorial(j + order) for j in range(80))
    return (mp.exp(x) - sum(x**j / mp.factorial(j) for j in range(order))) / x**order


def _gamma_has_value(x):
    return x > 0 or x != mp.floor(x)


DOMAINS = {
    **dict.fromkeys(["log", "log2", "log10", "loggamma"], lambda x: x > 0),
    **dict.fromkeys(["root", "xlogx"], lambda x: x >= 0),
    **dict.fromkeys(["asin", "acos"], lambda x: abs(x) <= 1),
    **dict.fromkeys(["gamma", "digamma"], _gamma_has_value),
    **dict.fromkeys(["inv", "cot"], lambda x: x != 0),
    "log1p": lambda x: x > -1,
    "acosh": lambda x: x >= 1,
    "atanh": lambda x: abs(x) < 1,
    "lambertw": lambda x: x >= -mp.exp(-1),
}
_QUICK_WHEN_LARGE = "add sub mul neg inv abs log root pow atan min max asinh acosh lambertw"


def _apply(node, args):
    x = args[0]
    if node.op in DOMAINS and not DOMAINS[node.op](x):
        raise NoValue
    if abs(x) > (1e300 if node.op in _QUICK_WHEN_LARGE.split() else 1e4):
        raise OverflowError
    special = {
        "inv": lambda: 1 / x,
        "pow": lambda: x**node.value,
        "root": lambda: mp.root(x, node.value),
        "exprel": lambda: _exprel(node.value[0], x),
        "log2": lambda: mp.log(x, 2),
        "xlogx": lambda: x * mp.log(x) if x else x,
        "digamma": lambda: mp.psi(node.value, x),
        "sinc": lambda: mp.diff(mp.sinc, x, node.value),
        "lambertw": lambda: mp.re(mp.lambertw(x)),
        "min": lambda: min(args),
        "max": lambda: max(args),
    }
    if node.op in special:
        return special[node.op]()
    return (getattr(operator, node.op, None) or getattr(mp, node.op))(*args)


def value(root, point):
    """Raises NoValue outside the domain, and OverflowError where mpmath would be slow."""
    values = dict(
        point if isinstance(point, dict) else zip(VARIABLES, map(real, point), strict=True)
    )
    for node in walk([root]):
        if node.args:
            values[node] = _apply(node, [values[arg] for arg in node.args])
        elif node.op != "var":
            values[node] = +mp.pi if node.op == "pi" else real(node.value)
    return values[root]


def within(low, high, number):
    """Whether the bounds, rationals or balls, allow the number."""
    low, high = arb(low).lower(), arb(high).upper()
    room = SLACK * (1 + abs(number))
    return not (_usable(low) and real(low) > number + room) and not (
        _usable(high) and real(high) < number - room
    )


def _usable(end):
    return end.is_finite() and (end.is_zero() or arb(2) ** -9_999 < abs(end) < arb(2) ** 9_999)


def rationals(low, high, denominator=64):
    fractions = st.fractions(Fraction(low), Fraction(high), max_denominator=denominator)
    return fractions.map(lambda f: fmpq(f.numerator, f.denominator))


def _formulas(functions, operators):
    def grow(inner):
        options = [
            st.builds("({}){}({})".format, inner, st.sampled_from(operators), inner),
            st.builds("({})^{}".format, inner, st.integers(-2 * ("/" in operators), 3)),
        ]
        if functions:
            options += [
                st.builds("{}({})".format, st.sampled_from(functions), inner),
                st.builds("{}({}, {})".format, st.sampled_from(["min", "max"]), inner, inner),
            ]
        return st.one_of(options)

    leaves = ["x", "y", "x", "y", "(x+y)", "(x*y-1)", "2", "1/3"] + ["pi"] * bool(functions)
    return st.recursive(st.sampled_from(leaves), grow, max_leaves=6)


formulas = _formulas(FUNCTIONS, "+-*/")
quotients = _formulas([], "+-*/")
polynomials = _formulas([], "+-*")
widths = st.sampled_from([fmpq(2), fmpq(1, 2), fmpq(1, 8), fmpq(1, 100), fmpq(1, 10**6)])
ranges = st.builds(lambda low, width: (low, low + width), rationals(-3, 3), widths)
boxes = st.tuples(ranges, ranges)
FRACTIONS = [fmpq(0), fmpq(1, 7), fmpq(1, 2), fmpq(5, 6), fmpq(1)]


def samples(box):
    """Points of the box, corners included, each with its place t from −1 to 1."""
    for shares in ((a, b) for a in FRACTIONS for b in FRACTIONS):
        point = [low + (high - low) * f for (low, high), f in zip(box, shares, strict=True)]
        yield point, [2 * f - 1 for f in shares]
