"""Enclosures of long sums, series and products, against closed forms and exact arithmetic."""

from contextlib import suppress

import pytest
from flint import arb, ctx, fmpq
from hypothesis import given
from hypothesis import strategies as st

from cells.kernel.core import constants
from cells.kernel.core.arithmetic import intervals
from cells.kernel.core.derivative import derivatives
from cells.kernel.core.errors import InputError, Unsure
from cells.kernel.core.expression import substitute
from cells.kernel.core.statement import Statement
from cells.kernel.core.witness import fails_at
from cells.kernel.symbolic.asymptotics.expander import Expander
from cells.kernel.symbolic.asymptotics.expander import X as FAR
from tests import oracle
from tests.effort import examples
from tests.oracle import X, expr, mp, real

CONSTANTS = [
    ("sum(1/k, k, 1, 10^6)", mp.harmonic(10**6), 11),
    ("sum((-1)^k/k, k, 1, 100001)", mp.harmonic(50_000) - mp.harmonic(100_001), 11),
    ("sum(sin(k), k, -300, 700)", (mp.cos(300.5) - mp.cos(700.5)) / (2 * mp.sin(0.5)), 11),
    ("sum(1/gamma(k + 1), k, 0, 10^6)", +mp.e, 11),
    ("product(1 + 1/k, k, 1, 99999)", mp.mpf(100_000), 6),
    ("product(k - 250, k, 1, 300)", mp.zero, 11),
    ("sum(1/k^2, k, 1, inf)", mp.pi**2 / 6, 11),
    ("sum(1/(k^2 + 1), k, -40, inf)", None, 11),
    ("sum((-1)^k/k^2, k, 1, inf)", -(mp.pi**2) / 12, 11),
    ("sum(log(k)/k^2, k, 1, inf)", -mp.zeta(2, 1, 1), 9),
    ("sum(k^-1.001, k, 1, inf)", mp.zeta(mp.mpf("1.001")), 8),
    ("sum(1/(k*log(k)^2), k, 2, inf)", mp.mpf("2.10974280123689197447925719761655132638"), 9),
    ("sum(sin(k)/k^3, k, 1, inf)", mp.clsin(3, 1), 6),
    ("sum(10^k/gamma(k + 1), k, 0, inf)", mp.exp(10), 7),
    ("sum(0.9999^k, k, 0, inf)", mp.mpf(10_000), 6),
    ("sum(2^(-2^k), k, 0, inf)", mp.fsum(mp.mpf(2) ** -(2**k) for k in range(12)), 11),
    ("product(1 - 1/(4*k^2), k, 1, inf)", 2 / mp.pi, 11),
    ("product(1 - 9/k^2, k, 1, inf)", mp.zero, 11),
]


@pytest.mark.parametrize(("text", "value", "digits"), CONSTANTS, ids=[row[0] for row in CONSTANTS])
def test_a_constant_is_enclosed_tightly(text, value, digits):
    if value is None:
        value = (mp.pi * mp.coth(mp.pi) - 1) / 2 + mp.fsum(1 / mp.mpf(k * k + 1) for k in range(41))
    with ctx.workprec(64):
        low, high = oracle.ends(constants.ball(expr(text)))
    assert low <= value <= high and high - low < 10**-digits


# Each series in x, its closed form, and the open range on which it converges absolutely.
CLOSED_FORMS = [
    ("sum(x^k, k, 0, inf)", "1/(1 - x)", -1, 1),
    ("sum(k*x^k, k, 1, inf)", "x/(1 - x)^2", -1, 1),
    ("sum((-1)^(k + 1)*x^k/k, k, 1, inf)", "log(1 + x)", -1, 1),
    ("sum(x^k/gamma(k + 1), k, 0, inf)", "exp(x)", -9, 9),
    ("sum((-1)^k*x^(2*k + 1)/gamma(2*k + 2), k, 0, inf)", "sin(x)", -9, 9),
    ("sum(exp(-k*x), k, 1, inf)", "1/(exp(x) - 1)", 0, 9),
    ("sum(1/(k + x)^2, k, 3, inf)", "polygamma(1, x + 3)", -3, 9),
    ("sum(k^-(x + 1), k, 1, inf)", "zeta(x + 1)", 0, 9),
    ("product(1 - x^2/(pi*k)^2, k, 1, inf)", "sinc(x)", -9, 9),
    ("sum((x/2)^k, k, 0, 999)", "(1 - (x/2)^1000)/(1 - x/2)", -9, 9),
]


@pytest.mark.parametrize(("text", "closed_form", "low", "high"), CLOSED_FORMS)
@examples(4)
@given(oracle.rationals(-1.25, 1.25), st.sampled_from([fmpq(0), fmpq(1, 2**20), fmpq(1, 8)]))
def test_a_series_and_its_slope_hold_every_value(text, closed_form, low, high, start, width):
    series, exact = expr(text), expr(closed_form)
    slopes = [derivatives([each], [X])[0][0] for each in (series, exact)]
    for formula, truth in ((series, exact), slopes):
        with ctx.workprec(64), suppress(Unsure):
            bounds = intervals.tape([formula, series], [X])([(start, start + width)])[0]
            assert low < start and start + width < high
            for x in (start, start + width / 3, start + width):
                assert oracle.within(*bounds, oracle.value(truth, {X: real(fmpq(x))}))


@examples(25)
@given(
    st.lists(st.integers(-9, 9), min_size=3, max_size=3),
    st.integers(-500, 50),
    st.integers(150, 700),
    st.sampled_from(["1", "(-1)^k", "(-2/3)^(k*k + k + 1)", "floor(k/7)"]),
)
def test_a_long_sum_holds_its_exact_value(numbers, first, count, factor):
    a, b, c = numbers
    term = f"{factor}*(({a})*k^2 + ({b}))/(k + ({c}) + 1/2)"
    first, last = (first, first + count) if "2/3" not in factor else (0, 210)
    factors = {"1": lambda k: 1, "(-1)^k": lambda k: 1 - k % 2 * 2, "floor(k/7)": lambda k: k // 7}
    weight = factors.get(factor, lambda k: fmpq(-2, 3) ** (k * k + k + 1) * (k < 30))
    exact = sum(
        weight(k) * fmpq(2 * (a * k * k + b), 2 * (k + c) + 1) for k in range(first, last + 1)
    )
    with ctx.workprec(64):
        found = constants.ball(expr(f"sum({term}, k, {first}, {last})"))
        assert found.overlaps(arb(exact) + arb(0, 1e-100)) and found.rad() < 1e-6 * (1 + abs(found))


@pytest.mark.parametrize(
    "text",
    [
        "sum(1/k, k, 1, inf)",
        "sum((-1)^k/k, k, 1, inf)",  # not absolutely
        "sum(1/(k*log(k)), k, 2, inf)",
        "sum(1/(k*log(k)*log(log(k))), k, 3, inf)",
        "sum(1/k^0.999, k, 1, inf)",
        "sum(1.001^k/k^9, k, 1, inf)",
        "sum(1/(k - 30)^2, k, 1, inf)",
        "sum(1/(k - 300), k, 1, 400)",
        "product(1 - 1/k, k, 2, inf)",
        "product(1/2, k, 1, inf)",
    ],
)
def test_no_value(text):
    with ctx.workprec(64), pytest.raises(Unsure):
        constants.ball(expr(text))
    assert fails_at(Statement({"prove": [f"{text} > 0"]}), []) == "undefined"


@pytest.mark.parametrize(
    "text", ["sum(1/(k*log(k)*log(log(k))^2), k, 3, inf)", "sum(k^-1.001, k, 1, inf)"]
)
def test_a_series_that_barely_converges_is_not_undefined(text):
    assert fails_at(Statement({"prove": [f"{text} > 0"]}), []) is None


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("sum(k, k, 0, 10^6 + 1)", "limit of 1,000,000 terms"),
        ("sum(k, k, 1, x)", "must be whole"),
        ("sum(k, k, 1/2, 3)", "must be whole"),
        ("sum(k, 2, 1, 3)", "with an index"),
        ("sum(" * 5 + "1" + ", k, 1, inf)" * 5, "nested beyond"),
    ],
)
def test_a_sum_is_refused(text, reason):
    with pytest.raises(InputError, match=reason):
        expr(text)


@pytest.mark.parametrize(
    ("text", "closed_form"),
    [("1 + x + x^2 + sum(x^k, k, 3, inf)", "1/(1 - x)"), CLOSED_FORMS[6][:2], CLOSED_FORMS[8][:2]],
)
@pytest.mark.parametrize("length", [1, 3])
def test_an_expansion_toward_zero_holds_every_value(text, closed_form, length):
    with ctx.workprec(64):
        terms = Expander(arb(4), {}, length).of(substitute(expr(text), {X: FAR**-1}))
    for far in (4, 5, 1_000):
        with ctx.workprec(200):
            total = sum(term.ball * arb(far) ** term.monomial.simple[0] for term in terms)
        assert oracle.within(total, total, oracle.value(expr(closed_form), {X: mp.one / far}))
        assert far < 1_000 or total.rad() < 2 * 10 ** (3 - 3 * length)
