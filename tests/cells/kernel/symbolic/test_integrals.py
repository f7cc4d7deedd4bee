"""An integral's enclosure holds its value, and there is none unless it converges absolutely."""

from contextlib import suppress

import pytest
from flint import arb, ctx, fmpq
from hypothesis import assume, given
from hypothesis import strategies as st

from cells.kernel.core import work
from cells.kernel.core.arithmetic.valuation import Valuation
from cells.kernel.core.derivative import derivatives
from cells.kernel.core.errors import Exhausted, Unsure
from cells.kernel.core.expression import number, substitute, walk
from cells.kernel.symbolic.algebra import Algebra
from cells.kernel.symbolic.asymptotics import expander
from cells.kernel.symbolic.integrals import SHARE, _by_mean_of_waves, integral
from cells.kernel.symbolic.waves import with_phase
from tests import oracle
from tests.effort import examples
from tests.oracle import X, Y, expr, mp, real


def enclosed(formula, box=None):
    return Valuation(box or {}, 64).ball(formula)


@pytest.mark.parametrize(
    ("inside", "exact", "digits"),
    [
        ("exp(t), t, 1, 0", "1 - e", 14),
        ("sqrt(1 - t^2), t, -1, 1", "pi/2", 12),
        ("abs(t - 1/3), t, 0, 1", "5/18", 12),
        ("sin(100*t), t, 0, 10", "(1 - cos(1000))/100", 10),
        ("exp(t)*sin(exp(t)), t, 0, 6", "cos(1) - cos(exp(6))", 8),
        ("log(t)^2, t, 0, 1", "2", 12),
        ("t^(-9/10), t, 0, 1", "10", 6),
        ("1/sqrt(t*(1 - t)), t, 0, 1", "pi", 12),
        ("exp(-t^2), t, -inf, inf", "sqrt(pi)", 12),
        ("exp(t), t, -inf, 1", "e", 12),
        ("t^(-3/2), t, 4, inf", "1", 12),
        ("cos(t)/(1 + t^2)^2, t, 0, inf", "pi/(2*e)", 6),
        ("cos(t)/(1 + t^2), t, 0, inf", "pi/(2*e)", 5),
        ("integral(s + t, s, 0, 1), t, 0, 1/8", "9/128", 3),
    ],
)
def test_a_known_value(inside, exact, digits):
    ball = enclosed(expr(f"integral({inside})"))
    assert oracle.within(ball, ball, oracle.value(expr(exact), {}))
    assert ball.rad() < 10.0**-digits


@pytest.mark.parametrize(
    "inside",
    [
        "1/t, t, 0, 1",
        "1/t, t, 1, inf",
        "1/t, t, -1, 1",
        "1/(t - 1/3), t, 0, 1",
        "t/t, t, -1, 1",
        "1/(t*log(t)), t, 2, inf",
        "sin(t)/t, t, 0, inf",
        "t, t, -inf, inf",
        "0*sqrt(t), t, -1e-9, 1",
        "tan(t), t, 0, pi/2",
        "1/t, t, 0, 0",
        "t^x, t, 0, 1",
        "exp(x*t), t, 0, inf",
        "log(t), t, x, 1",
    ],
)
def test_no_enclosure_without_a_value(inside):
    with pytest.raises(Unsure):
        enclosed(expr(f"integral({inside})"), {X: (fmpq(-1), fmpq(0))})


@examples(40)
@given(oracle.formulas, oracle.ranges, oracle.rationals(-2, 2), st.sampled_from([0, 1, 2**27]))
def test_the_integral_of_a_derivative_is_a_difference(text, limits, y, width):
    primitive, (low, high) = expr(text), limits
    box = {Y: (y, y + fmpq(width, 2**30))}
    with suppress(Unsure, Exhausted, OverflowError), work.metering(work.Meter(60_000)):
        Valuation(box | {X: limits}, 64).interval(primitive)
        ball = enclosed(integral(derivatives([primitive], [X])[0][0], X, *map(number, limits)), box)
        for y in box[Y]:
            change = oracle.value(primitive, (high, y)) - oracle.value(primitive, (low, y))
            assert oracle.within(ball, ball, change)


@examples(15)
@given(oracle.rationals(-1, 3), st.integers(0, 2), st.sampled_from([0, 1]))
def test_a_power_and_a_logarithm_at_an_end(p, k, blur):
    box = {X: (p, p + fmpq(blur, 64))}
    with suppress(Unsure, Exhausted), work.metering(work.Meter(150_000)):
        ball = enclosed(expr(f"integral(t^{'x' if blur else f'({p})'}*log(1/t)^{k}, t, 0, 1)"), box)
        assert p > -1
        assert all(oracle.within(ball, ball, mp.fac(k) / real(q + 1) ** (k + 1)) for q in box[X])


@examples(8)
@given(
    st.sampled_from([1, -2, 3, fmpq(1, 2), fmpq(-2, 3)]),
    st.sampled_from([1, 2, -3, fmpq(1, 3)]),
    st.integers(-2, 2),
    st.sampled_from([fmpq(3, 2), fmpq(2), fmpq(3)]),
    st.sampled_from([2, 5, 40]),
)
def test_a_tail_of_waves_counts_with_its_mean(a, b, shift, p, start):
    def exact(rate):
        """Of cos(rate·t + shift)/tᵖ, by the exponential integral."""
        size = mp.expint(real(p), -1j * real(fmpq(rate)) * start) if rate else 1 / real(p - 1)
        return (mp.expj(shift) * size).real * mp.mpf(start) ** real(1 - p)

    body = expr(f"2*cos({a}*x + {shift})*cos({b}*x)*x^({2 - p})")
    waves = with_phase(substitute(body, {X: expander.X}), SHARE)
    assert (waves is None) == (max(abs((a / fmpq(b)).p), (a / fmpq(b)).q) > 6)
    assume(waves)
    with ctx.workprec(64):
        ball = _by_mean_of_waves(*waves, arb(start))
    assert oracle.within(ball, ball, exact(a + b) + exact(a - b))
    assert ball.rad() < 100 * arb(start) ** -p


@pytest.mark.parametrize("angle", ["x^2", "log(x)", "x + 1/x", "x - x", "floor(x)"])
def test_only_an_angle_of_the_first_degree_makes_a_wave(angle):
    assert with_phase(substitute(expr(f"sin({angle})"), {X: expander.X}), Y) is None


def test_a_derivative_of_sinc_is_not_taken_for_sinc():
    slope = substitute(derivatives([expr("sinc(x)")], [X])[0][0], {X: number(1)})
    ball = enclosed(integral(slope * expr("sinc(x)^2"), X, number(0), None))
    assert oracle.within(ball, ball, mp.diff(mp.sinc, 1) * mp.pi / 2)


def test_a_wave_of_another_period_keeps_its_angle():
    first, other = (substitute(expr(t), {X: expander.X}) for t in ("sin(-2*x)", "cos(sqrt(2)*x)"))
    formula, period = with_phase(first * other, Y)
    assert formula.args[1] is other and Algebra().is_zero(period - expr("pi"))


def test_the_derivative_follows_both_limits_and_the_parameter():
    formula = expr("integral(exp(x*t), t, x^2, 3*x)")
    slope = substitute(derivatives([formula], [X])[0][0], {X: number(fmpq(1, 2))})
    exact = mp.diff(lambda x: (mp.exp(3 * x**2) - mp.exp(x**3)) / x, mp.mpf(1) / 2)
    ball = enclosed(slope)
    assert oracle.within(ball, ball, exact)
    assert ball.rad() < 1e-12


@examples(25)
@given(oracle.polynomials, st.sampled_from(["0", "x", "y", "x*y", "sqrt(2)"]), st.integers(-2, 2))
def test_a_polynomial_is_integrated_exactly(text, low, high):
    formula = expr(f"integral(({text})*exp(y), x, {low}, {high})")
    point = fmpq(1, 3), fmpq(-3, 4)
    tidy, value = Algebra().simplified(formula), oracle.value(formula, point)
    assert not any(node.op == "integral" for node in walk([tidy]))
    assert abs(oracle.value(tidy, point) - value) < 1e-15 * (1 + abs(value))


@pytest.mark.parametrize(
    ("left", "right", "equal"),
    [
        ("integral(t^2/y, t, 0, x)", "x^3/(3*y)", True),
        ("integral(x, x, 0, x)", "x^2/2", True),
        ("integral(t*integral(s, s, 0, x), t, 0, 1)", "x^2/4", True),
        ("integral(exp(t), t, 0, 1)", "exp(1)", False),
        ("integral(abs(t), t, -1, 1)", "0", False),
        ("integral(1, t, 0, inf)", "0", False),
        ("integral(t*x, t, 0, 1)", "integral(t*x, t, 1, 0)", False),
    ],
)
def test_an_exact_integral(left, right, equal):
    assert Algebra().is_zero(expr(left) - expr(right)) == equal
