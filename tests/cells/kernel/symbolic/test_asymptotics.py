"""An expansion holds its formula's value at every X from its start on, for every parameter."""

from contextlib import suppress
from math import comb

import pytest
from flint import arb, ctx, fmpq
from hypothesis import given
from hypothesis import strategies as st

from cells.kernel.core import work
from cells.kernel.core.errors import Exhausted, Unsure
from cells.kernel.core.expression import ONE
from cells.kernel.core.parser import parse
from cells.kernel.symbolic.asymptotics.coefficients import exact_coefficients
from cells.kernel.symbolic.asymptotics.expander import Expander, X
from cells.kernel.symbolic.asymptotics.sums import Expansion, Term
from tests import oracle
from tests.effort import examples
from tests.oracle import Y, mp, real

ARGUMENTS = ["x", "-x", "1/x", "-1/x", "1 + 1/x", "1 - 1/x", "x + y", "y + 1/x", "log(x)", "x^y"]
PARAMETERS = [(fmpq(1, 2), fmpq(3, 4)), (fmpq(-1), fmpq(1)), (fmpq(-3), fmpq(-2))]
STARTS = [fmpq(1, 2), fmpq(1), fmpq(3, 2), fmpq(3), fmpq(4), fmpq(16), fmpq(100)]


def read(text):
    return parse(text, {"x": X, "y": Y})


def monomial_at(monomial, point):
    levels = [point[X]]
    for _ in range(3):
        levels.append(mp.log(levels[-1]) if levels[-1] > 0 else mp.nan)
    return mp.exp(
        mp.fsum(
            oracle.value(c, point)
            * mp.fprod(level ** real(p) for level, p in zip(levels, b, strict=True) if p)
            for b, c in monomial.logarithm
        )
    )


def assert_holds(text, start, parameter, length):
    formula = read(text)
    with (
        ctx.workprec(64),
        suppress(Unsure, Exhausted, OverflowError),
        work.metering(work.Meter(300_000)),
    ):
        expander = Expander(arb(start), {Y: parameter}, length)
        terms = expander.of(formula)
        for x in (start, start * 9 / 8, 2 * start, 7 * start, 60 * start):
            for y in parameter:
                point = {X: real(x), Y: real(y)}
                rest = value = oracle.value_or_none(formula, point)
                assert value is not None
                room = mp.mpf(2) ** -300 * (1 + abs(value))
                low = high = 0
                for term in terms:
                    size = monomial_at(term.monomial, point)
                    if term.exact is not None:
                        coefficient = oracle.value(term.exact, point)
                        assert oracle.within(term.ball, term.ball, coefficient)
                        rest -= coefficient * size
                        room += mp.mpf(2) ** -300 * abs(coefficient * size)
                    else:
                        low, high = (size * end for end in oracle.ends(term.ball))
                assert low - room <= rest <= high + room
                sign = expander.sums.sign(terms)
                assert sign is None or (sign * value > -room if sign else abs(value) <= room)


settings = st.sampled_from(STARTS), st.sampled_from(PARAMETERS), st.sampled_from([1, 2, 3, 6])


@examples(200)
@given(oracle.formulas, st.sampled_from(ARGUMENTS), *settings)
def test_an_expansion_holds_the_value(text, argument, start, parameter, length):
    assert_holds(f"subs({text}, x, {argument})", start, parameter, length)


@pytest.mark.parametrize("function", [*oracle.FUNCTIONS, "1/"])
@examples(10)
@given(st.sampled_from(ARGUMENTS), *settings)
def test_each_function_is_held(function, argument, start, parameter, length):
    assert_holds(f"{function}({argument})", start, parameter, length)


_SCALES = "x log(x) log(log(x)) sqrt(x) x^y exp(-x) exp(sqrt(x)) exp(x/log(x)) x^x sin(x) 2 y"


@examples(150)
@given(st.lists(st.sampled_from(_SCALES.split()), min_size=4, max_size=4), *settings)
def test_rates_of_growth_that_compete(parts, start, parameter, length):
    assert_holds(
        "{}*{}^-2 - 1/({})^3*{}".format(*(f"({p})" for p in parts)), start, parameter, length
    )


@pytest.mark.parametrize(
    ("text", "start", "too_early"),
    [
        ("x - 10", 11, 10),
        ("exp(x) - x^10", 36, 35),
        ("sqrt(x) - 2*log(x)", 75, 74),
        ("log(log(x)) - 1", 16, 15),
        ("x - 3*sin(x)^2 - 1", 5, 1),
        ("log(x - 5)", 40, 6),
        ("1/(x - 5)", 40, 5),
        ("x*y - 6", 13, 12),
        ("x^y - 2", 5, 4),
        ("cos(1/x) - 1 + 1/(2*x^2) - 1/(25*x^4)", 2, fmpq(9, 10)),
        ("loggamma(x) - x", 30, 6),
        ("pi/2 - atan(x) - 0.99/x", 6, 5),
    ],
)
def test_a_sign_from_one_start_and_not_from_an_earlier_one(text, start, too_early):
    def sign_from(start):
        with ctx.workprec(64), suppress(Unsure):
            expander = Expander(arb(start), {Y: PARAMETERS[0]}, 6)
            return expander.sums.sign(expander.of(read(text)))

    assert sign_from(start) == 1
    assert sign_from(too_early) is None


@pytest.mark.parametrize(
    "text", ["0*sqrt(-1/x)", "0*tan(x)", "0*gamma(-x)", "0*asin(1 + 1/x)", "x^y + 1", "0/sin(x)"]
)
def test_no_expansion_without_a_value_or_an_order_of_growth(text):
    with ctx.workprec(64), pytest.raises(Unsure):
        Expander(arb(100), {Y: PARAMETERS[1]}, 4).of(read(text))


_WITH_EQUAL_RATES = [
    "x^{0}/(x^{1} + x^{2})",
    "x^{0}/(x^{1} + sqrt(x) + 2*x^{2})",
    "log(x^{0} + x^{1}) - {2}*log(x)",
    "sqrt(exp({0}*x) + 3*exp({1}*x))/exp({2}*x/2)",
    "1/(log(x)^{0} + log(x)^{1} - log(x)^{2}/2)",
    "exp(x^{0}/(x^{1} + x^{2} + 1))",
]


@examples(150)
@given(st.sampled_from(_WITH_EQUAL_RATES), oracle.equal_constants(3), *settings)
def test_one_rate_of_growth_in_several_spellings(shape, exponents, start, parameter, length):
    assert_holds(shape.format(*exponents), start, parameter, length)


def test_equal_powers_in_two_spellings_become_one_term():
    with ctx.workprec(64):
        (term,) = Expander(arb(3), {}, 4).of(read("x^(2^(-1/3))/(x^(2^(-1/3)) + x^(2^(2/3)/2))"))
    assert term.ball.contains(fmpq(1, 2)) and term.ball.rad() < 1e-15


@pytest.mark.parametrize(
    "terms",
    [
        [("1", ONE), ("x", ONE)],
        [("x^(2^(-1/3))", ONE), ("x^(2^(2/3)/2)", ONE)],
        [("x", None), ("1", ONE)],
    ],
)
def test_an_expansion_is_made_only_of_terms_that_fall_strictly(terms):
    with ctx.workprec(64):
        expander = Expander(arb(3), {}, 4)
        terms = [Term(expander.of(read(text))[0].monomial, arb(1), c) for text, c in terms]
        with pytest.raises(Unsure):
            Expansion(expander.scale, terms)


@pytest.mark.parametrize("exponent", [33, 1_000, 9_999])
def test_the_coefficients_of_a_high_power_are_binomial(exponent):
    found = exact_coefficients(X**exponent, ONE, 4)
    assert [each.value for each in found] == [comb(exponent, k) for k in range(4)]


def test_a_power_with_a_long_fraction_has_an_expansion():
    with ctx.workprec(64):
        terms = Expander(arb(100), {}, 3).of(read("(1 + 1/x)^(-0.9999)"))
    assert [term.exact.value for term in list(terms)[:2]] == [1, fmpq(-9_999, 10_000)]
