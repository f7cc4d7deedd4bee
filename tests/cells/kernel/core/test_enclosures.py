"""Every enclosure contains mpmath's value, refuses where there is none, and is tight."""

from contextlib import suppress
from itertools import product

import pytest
from flint import arb, arb_mat, ctx, fmpq
from hypothesis import given
from hypothesis import strategies as st

from cells.kernel.core.arithmetic import balls, peak, quadratic, taylor
from cells.kernel.core.arithmetic.linear import spread
from cells.kernel.core.errors import Unsure
from cells.kernel.core.expression import Relation
from cells.kernel.core.problem import Cell, Problem
from cells.kernel.core.rules.taylor import taylor_model
from tests import oracle
from tests.effort import examples
from tests.oracle import VARIABLES, expr


def problem_of(text):
    return Problem(VARIABLES, [], Relation(expr(text), ">"))


def by_balls(problem, box):
    inputs = [arb(low).union(arb(high)) for low, high in box]
    ball = balls.Tape([problem.goal.expr], VARIABLES)(inputs)[0]
    return lambda t: (ball, ball)


def by_ends(problem, box):
    bounds = problem.range(problem.goal.expr, box)
    return lambda t: bounds


def by_form(order):
    def enclose(problem, box):
        a, b, c = problem.linearise((problem.goal.expr,), box, order)[0]
        return lambda t: (a + b * t[0] + c * t[1],) * 2

    return enclose


def by_peak(problem, box):
    above, below = (problem.upper_bound([(fmpq(s), problem.goal.expr)], box, 2) for s in (1, -1))
    return lambda t: (-below, above)


def by_high_order(order):
    def enclose(problem, box):
        model = problem.model(problem.goal.expr, box, order)
        if isinstance(model, arb):
            return lambda t: (model, model)
        c, unit, found = model.rounded()
        terms = list(found.whole.terms())
        return lambda t: (c + unit * sum(k * t[0] ** i * t[1] ** j for (_, i, j), k in terms),) * 2

    return enclose


def by_taylor(order):
    def enclose(problem, box):
        model = taylor_model(problem, Cell(box, frozenset(), True), 0, order)
        whole = taylor.bounds(model)

        def at(t):
            here = model(arb(t[0]))
            return here.lower().max(whole.lower()), here.upper().min(whole.upper())

        return at

    return enclose


METHODS = {
    "balls": by_balls,
    "ends": by_ends,
    "slopes": by_form(1),
    "second order": by_form(2),
    "peak": by_peak,
    "order 3": by_high_order(3),
    "order 6": by_high_order(6),
    "taylor 1": by_taylor(1),
    "taylor 12": by_taylor(12),
}


def assert_contains(method, text, box):
    problem = problem_of(text)
    with ctx.workprec(64), suppress(Unsure, OverflowError):
        enclosure = METHODS[method](problem, box)
        for point, t in oracle.samples(box):
            assert oracle.within(*enclosure(t), oracle.value(problem.goal.expr, point))


@pytest.mark.parametrize("method", METHODS)
@given(oracle.formulas, oracle.boxes)
def test_contains_the_value(method, text, box):
    assert_contains(method, text, box)


@pytest.mark.parametrize("function", [*oracle.FUNCTIONS, "1/", "-x/", "max(y,1)*"])
@examples(12)
@given(oracle.boxes)
def test_each_function_is_contained(function, box):
    for method in METHODS:
        assert_contains(method, f"{function}(x*x/2 - x + y)", box)


@pytest.mark.parametrize("function", oracle.FUNCTIONS)
@pytest.mark.parametrize(
    ("method", "most"),
    [
        ("balls", 0.1),
        ("ends", 0.1),
        ("slopes", 1e-4),
        ("second order", 1e-5),
        ("order 6", 1e-9),
        ("taylor 12", 1e-12),
    ],
)
def test_is_tight_on_a_small_cell(function, method, most):
    box = ((fmpq(1, 2), fmpq(501, 1000)), (fmpq(0), fmpq(0)))
    with ctx.workprec(64):
        low, high = METHODS[method](
            problem_of(f"{function}(x + {int(function == 'acosh')})*x"), box
        )([fmpq(1), fmpq(1)])
        assert arb(high).upper() - arb(low).lower() < most


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    "text", ["0/x", "x/x", "log(x)^0", "0*log(x + 1)", "sqrt(x)^2", "tan(2*x)*0", "x^(1/3)", "x^x"]
)
def test_no_value_is_never_hidden(method, text):
    with pytest.raises(Unsure):
        METHODS[method](problem_of(text), ((fmpq(-1), fmpq(1)),) * 2)


@given(oracle.formulas, oracle.boxes, st.integers(0, 1))
def test_slope_contains_difference_quotients(text, box, index):
    problem = problem_of(text)
    with ctx.workprec(64), suppress(Unsure, OverflowError):
        low, high = problem.slope(index, box)
        for point, _ in oracle.samples(box):
            start = [box[i][0] if i == index else x for i, x in enumerate(point)]
            if start != point:
                ends = [oracle.value(problem.goal.expr, each) for each in (start, point)]
                run = oracle.real(point[index] - start[index])
                assert oracle.within(low, high, (ends[1] - ends[0]) / run)


def test_ends_stay_exact_on_wide_cells():
    box = ((fmpq(1), fmpq(3)), (fmpq(-1), fmpq(1, 3)))
    assert problem_of("x").range(expr("x*(x + 0) + y^2"), box) == (1, 10)


@given(oracle.formulas, oracle.boxes, st.sampled_from(["second order", "peak"]))
def test_a_clamped_root_is_contained(text, box, method):
    assert_contains(method, f"x*sqrt(max({text}, 0)) + max(x - y, 0)^(1/3)", box)


def test_a_root_that_reaches_zero_keeps_the_other_terms_exact():
    box = ((fmpq(0), fmpq(1, 100)), (fmpq(-9), fmpq(9)))
    low, high = by_peak(problem_of("sqrt(max(x, 0)) + y*x - x*y"), box)(None)
    assert low > -1e-6
    assert high < 0.1001


def ball_of(middle, radius):
    return arb(middle) + arb(radius) * balls.UNIT


@given(st.data(), st.sampled_from([1, 4, 20]), st.sampled_from([0, 0, fmpq(1, 8)]))
def test_a_quadratic_stays_below_its_bound(data, steepness, blur):
    def draw(count, size):
        return data.draw(st.lists(st.integers(-size, size), min_size=count, max_size=count))

    slopes, bends, shifts = draw(3, 3 * steepness), draw(9, 4), draw(12, 1)
    linear = arb_mat(3, 1, [ball_of(b, blur) for b in slopes])
    model = quadratic.Quadratic(arb(0), linear, arb_mat(3, 3, [ball_of(h, blur) for h in bends]))
    bound = peak.upper_bound(model)
    chosen = [a + blur * shift for a, shift in zip(slopes + bends, shifts, strict=True)]
    for t in product([fmpq(k, 3) for k in range(-3, 4)], repeat=3):
        terms = [*t, *(a * b for a in t for b in t)]
        assert not bound < sum(a * term for a, term in zip(chosen, terms, strict=True))
    assert bound.upper() < spread(model.row()).upper() + 1e-6


@pytest.mark.parametrize(
    ("text", "most"), [("9*x - 7*y + x*y", 15), ("x - x^2 - y^2", 0.25), ("5*x + x*y - y^2", 5.25)]
)
def test_the_top_of_a_simple_quadratic_is_exact(text, most):
    bound = by_peak(problem_of(text), ((fmpq(-1), fmpq(1)),) * 2)(None)[1]
    assert abs(bound - most) < 1e-6


@pytest.mark.parametrize("text", ["log(x)", "sqrt(x)", "exp(x)", "exprel2(x)", "xlogx(x)"])
def test_a_steady_remainder_is_reached_at_an_end(text):
    box = ((fmpq(1, 5), fmpq(9, 5)), (fmpq(0), fmpq(0)))
    last = taylor_model(problem_of(text), Cell(box, frozenset(), True), 0, 4)
    for t in (-1, 1):
        true = oracle.value(expr(text), [box[0][t > 0], fmpq(0)])
        ends = last(arb(t)).lower(), last(arb(t)).upper()
        assert oracle.within(*ends, true)
        assert min(abs(float(end) - true) for end in ends) < 1e-6


@given(st.lists(st.integers(-4, 4), min_size=9, max_size=9))
def test_the_inner_top_of_a_concave_quadratic(numbers):
    factor = arb_mat(3, 3, numbers)
    square = -(factor * factor.transpose() + arb_mat(3, 3, [1, 0, 0, 0, 1, 0, 0, 0, 1]))
    top = arb_mat(3, 1, [fmpq(1, 400), 0, fmpq(-1, 500)])
    model = quadratic.Quadratic((top.transpose() * square * top)[0, 0], -2 * square * top, square)
    bound = peak.upper_bound(model)
    assert not bound < 0
    assert bound < 1e-12
