"""The laws of the elementary functions. This mirrors `library/Laws.v`, name for name."""

from collections.abc import Callable
from functools import partial
from math import factorial
from typing import Any

from flint import fmpq

from .errors import Stuck
from .scope import Coq, Scope
from .signs import ANY, IMPOSSIBLE, NEGATIVE, NONNEGATIVE, NONPOSITIVE, NULL, POSITIVE, Signs
from .terms import (
    HALF_PI,
    ONE,
    PI,
    TWO,
    ZERO,
    Binding,
    Fact,
    Term,
    apply,
    is_integer,
    joining,
    node,
    number,
    root,
    somewhere,
    substitute,
    walk,
    written_out,
)

# A basic function, such as ("Exp", None) or ("Root", 3).
Basic = tuple[str, int | None]
exp, ln, sin, cos, atan, absolute, floor, power = (
    partial(apply, op) for op in ("Exp", "Ln", "Sin", "Cos", "Atan", "Abs", "Floor", "Power")
)
FAMILIAR_ANGLES = {
    ZERO: (ZERO, ONE),
    HALF_PI: (ONE, ZERO),
    number(1, 3) * PI: (root(2, number(3)) / TWO, number(1, 2)),
    number(1, 4) * PI: (ONE / root(2, TWO), ONE / root(2, TWO)),
}
RISES_ON = {"Exp": ANY, "Atan": ANY, "Ln": POSITIVE, "Root": NONNEGATIVE, "Pow": NONNEGATIVE}


def origin(function: Basic) -> Term:
    return ONE if function[0] in ("Ln", "Root") else ZERO


def series(function: Basic, k: int) -> fmpq:
    """A coefficient of the function's series about its origin."""
    name, degree = function
    if degree:
        binomial = fmpq(1)
        for j in range(k):
            binomial *= (fmpq(1, degree) - j) / (j + 1)
        return binomial
    if name == "Ln":
        return fmpq(-((-1) ** k), k) if k else fmpq(0)
    wave = 1 if name == "Exp" else (0, 1, 0, -1)[(k + (name == "Cos")) % 4]
    return fmpq(wave, max(k, 1) if name == "Atan" else factorial(k))


def tail(function: Basic, order: int, a: Term) -> Term:
    return apply("Tail", a, value=(function, order))


def _eq(a: Term, b: Term) -> Fact:
    return Fact(a - b, NULL)


def _gt(a: Term, b: Term = ZERO) -> Fact:
    return Fact(a - b, POSITIVE)


def _ge(a: Term, b: Term = ZERO) -> Fact:
    return Fact(a - b, NONNEGATIVE)


class Operation(tuple[str, Any]):
    """A unary operation as an argument of a law: a node's `op` and `value`."""

    def of(self, a: Term) -> Term:
        return apply(self[0], a, value=self[1])


def _rises(f: Operation, signs: Signs, a: Term, b: Term) -> tuple[list[Fact], list[Fact]]:
    domain = [Fact(side, IMPOSSIBLE if f == ("Pow", 0) else RISES_ON[f[0]]) for side in (a, b)]
    return [*domain, Fact(a - b, signs)], [Fact(f.of(a) - f.of(b), signs)]


def is_whole(a: Term) -> Fact:
    return Fact(apply("Fraction", a), NULL)


def power_has_a_value(a: Term, n: Term) -> Fact:
    return _gt(apply("Max", absolute(a), n + ONE))


def _whole_parts(a: Term) -> list[Fact]:
    def operands(term: Term) -> tuple[Term, ...]:
        return term.args if term.op in ("Add", "Sub", "Mul", "Neg", "Pow") else ()

    parts = (part for part in walk([a], below=operands) if not operands(part))
    return [is_whole(part) for part in parts if not is_integer(part)]


def end_term(total: Term, *, is_first: bool) -> tuple[Term, Term]:
    """The first or last term of a sum or product, and the sum or product of the others."""
    a, b = total.args
    rest = node(total.op, *((a + ONE, b) if is_first else (a, b - ONE)), value=total.value)
    return total.value.at(a if is_first else b), rest


def _peeled(
    is_first: bool, op: str, i: int, body: Term, a: Term, b: Term
) -> tuple[list[Fact], list[Fact]]:
    total = node(op, a, b, value=Binding(i, body))
    peeled = apply(joining(total), *end_term(total, is_first=is_first))
    return [is_whole(b - a), _ge(b, a)], [_eq(total, peeled)]


# Each gives its premises and its conclusions.
LAWS: dict[str, Callable[..., tuple[list[Fact], list[Fact]]]] = {
    "ExpOfSum": lambda a, b: ([], [_eq(exp(a + b), exp(a) * exp(b))]),
    "ExpOfOpposite": lambda a: ([], [_eq(exp(-a), ONE / exp(a))]),
    "ExpOfMultiple": lambda k, a: ([], [_eq(exp(number(k) * a), exp(a) ** k)]),
    "ExpOfLog": lambda a: ([_gt(a)], [_eq(exp(ln(a)), a)]),
    "LogIs": lambda a, b: ([_eq(a, exp(b))], [_eq(ln(a), b)]),
    "LogOfProduct": lambda a, b: ([_gt(a), _gt(b)], [_eq(ln(a * b), ln(a) + ln(b))]),
    "RootAsExp": lambda n, a: ([_gt(a)], [_eq(exp(number(1, n) * ln(a)), root(n, a))]),
    "RootIs": lambda n, a, b: ([_ge(b), _eq(a, b**n)], [_eq(root(n, a), b)]),
    "PowerOfRoot": lambda n, a: ([_ge(a)], [_eq(root(n, a) ** n, a)]),
    "RootOfProduct": lambda n, a, b: (
        [_gt(a), _gt(b)],
        [_eq(root(n, a * b), root(n, a) * root(n, b))],
    ),
    "WavesOfSum": lambda a, b: (
        [],
        [
            _eq(sin(a + b), sin(a) * cos(b) + cos(a) * sin(b)),
            _eq(cos(a + b), cos(a) * cos(b) - sin(a) * sin(b)),
        ],
    ),
    "WavesOfOpposite": lambda a: ([], [_eq(sin(-a), -sin(a)), _eq(cos(-a), cos(a))]),
    "WavesOfAtan": lambda a: (
        [],
        [_eq(f(atan(a)), top / root(2, ONE + a**2)) for f, top in ((sin, a), (cos, ONE))],
    ),
    "WavesAtFamiliarAngles": lambda: (
        [],
        [
            _eq(f(a), v)
            for a, vs in FAMILIAR_ANGLES.items()
            for f, v in zip((sin, cos), vs, strict=True)
        ],
    ),
    "Pythagoras": lambda a: ([], [_eq(sin(a) ** 2 + cos(a) ** 2, ONE)]),
    "AtanIs": lambda a, b: (
        [_gt(HALF_PI, b), _gt(HALF_PI + b), _eq(sin(b), a * cos(b))],
        [_eq(atan(a), b)],
    ),
    "AtanOfOpposite": lambda a: ([], [_eq(atan(-a), -atan(a))]),
    "AtanOfInverse": lambda a: ([_gt(a)], [_eq(atan(a), HALF_PI - atan(ONE / a))]),
    "AtanAbout": lambda c, a: (
        [_gt(ONE + a * c)],
        [_eq(atan(a), atan(c) + atan((a - c) / (ONE + a * c)))],
    ),
    "AbsOfNonnegative": lambda a: ([_ge(a)], [_eq(absolute(a), a)]),
    "AbsOfNonpositive": lambda a: ([Fact(a, NONPOSITIVE)], [_eq(absolute(a), -a)]),
    "SquareOfAbs": lambda a: ([], [_eq(absolute(a) ** 2, a**2)]),
    "MaxIsFirst": lambda a, b: ([_ge(a, b)], [_eq(apply("Max", a, b), a)]),
    "MaxIsSecond": lambda a, b: ([Fact(a - b, NONPOSITIVE)], [_eq(apply("Max", a, b), b)]),
    "XlogxIs": lambda a: ([], [_eq(apply("Xlogx", a), a * ln(a))]),
    "TailStart": lambda f, a: ([], [_eq(apply(f[0], origin(f) + a, value=f[1]), tail(f, 0, a))]),
    "TailStep": lambda f, n, a: (
        [],
        [_eq(tail(f, n, a), number(series(f, n)) + a * tail(f, n + 1, a))],
    ),
    "Rises": _rises,
    "SinPositive": lambda a: ([_gt(a), _gt(PI, a)], [_gt(sin(a))]),
    "SinNonnegative": lambda a: ([_ge(a), _ge(PI, a)], [_ge(sin(a))]),
    "WavesBounded": lambda a: (
        [],
        [fact for wave in (sin(a), cos(a)) for fact in (_ge(ONE, wave), _ge(wave, -ONE))],
    ),
    "AtanBounded": lambda a: ([], [_gt(HALF_PI, atan(a)), _gt(atan(a), number(-1, 2) * PI)]),
    "NextWholeNumber": lambda c, a: (
        [is_whole(a), _gt(a, number(c))],
        [_ge(a, number(c + 1))],
    ),
    "Whole": lambda a: (_whole_parts(a), [is_whole(a)]),
    "WholePart": lambda a: (
        [],
        [is_whole(floor(a)), _ge(a, floor(a)), _gt(floor(a) + ONE, a)],
    ),
    "PowerAsExp": lambda a, n: ([_gt(a), is_whole(n)], [_eq(power(a, n), exp(n * ln(a)))]),
    "PowerOfSum": lambda a, m, n: (
        [is_whole(m), is_whole(n), power_has_a_value(a, m), power_has_a_value(a, n)],
        [_eq(power(a, m + n), power(a, m) * power(a, n))],
    ),
    "PowerOfProduct": lambda a, b, n: ([], [_eq(power(a * b, n), power(a, n) * power(b, n))]),
    "IfIsFirst": lambda test, a, b: ([_ge(test)], [_eq(node("If", test, a, b), a)]),
    "IfIsSecond": lambda test, a, b: ([Fact(test, NEGATIVE)], [_eq(node("If", test, a, b), b)]),
    "FirstTerm": partial(_peeled, True),
    "LastTerm": partial(_peeled, False),
    "AllTerms": lambda a: ([], [_eq(a, written_out(a))]),
    "Witness": lambda signs, i, body, a: (
        [Fact(Binding(i, body).at(a), signs)],
        [_gt(somewhere(signs, i, body))],
    ),
}


def use(scope: Scope, name: str, *arguments: Any) -> list[Fact]:
    """The law's conclusions, which become known. Its premises must be evident."""
    premises, conclusions = LAWS[name](*arguments)
    if not scope.knows(*conclusions):
        scope.require(*premises)
        scope.add(Coq("Law", Coq(name, *arguments)), *conclusions)
    return conclusions


def congruence(scope: Scope, term: Term, x: Term, a: Term, b: Term) -> None:
    """From a = b: the term is the same with either in the place of x."""
    if x.op != "Var":
        raise Stuck
    scope.require(_eq(a, b))
    conclusion = _eq(substitute(term, x, a), substitute(term, x, b))
    scope.add(Coq("Law", Coq("Congruence", x.value, term, a, b)), conclusion)
