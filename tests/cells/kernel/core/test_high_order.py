"""What models of a high order add to the enclosures: their bound, their memory and their limits."""

import json
from contextlib import suppress
from itertools import product

import pytest
from flint import arb, ctx, fmpq
from hypothesis import given
from hypothesis import strategies as st

from cells import check
from cells.kernel.core import work
from cells.kernel.core.arithmetic import highest
from cells.kernel.core.arithmetic.multivariate import Model, ring
from cells.kernel.core.errors import Unsure
from cells.kernel.core.expression import Relation, variable
from cells.kernel.core.functions.trigonometric import ATAN
from cells.kernel.core.problem import Problem
from tests import oracle
from tests.effort import examples
from tests.oracle import VARIABLES, expr
from tests.paths import ROOT

POWERS = [powers for powers in product(range(5), repeat=3) if sum(powers) <= 4]
GRID = list(product([fmpq(k, 2) for k in range(-2, 3)], repeat=3))
polynomials = st.dictionaries(st.sampled_from(POWERS), st.integers(-(10**12), 10**12), min_size=2)


def problem_of(text):
    return Problem(VARIABLES, [], Relation(expr(text), ">"))


def model_of(terms):
    graded = {(sum(powers), *powers): k for powers, k in terms.items()}
    return Model.exact(4, fmpq(1), ring(3).from_dict(graded))


def value(terms, t):
    return sum((k * t[0] ** a * t[1] ** b * t[2] ** c for (a, b, c), k in terms.items()), fmpq(0))


@given(polynomials, st.integers(1, 10**13))
def test_flint_divides_each_coefficient(terms, divisor):
    polynomial = ring(3).from_dict({(0, *powers): k for powers, k in terms.items()})
    rest = polynomial - polynomial // divisor * divisor
    assert len(rest) <= len(polynomial)
    assert all(abs(k) < divisor for k in rest.coeffs())


@examples(60)
@given(polynomials, st.sampled_from([1, -1]))
def test_a_polynomial_is_not_bounded_below_a_value(terms, sign):
    with ctx.workprec(64):
        most = max(sign * value(terms, t) for t in GRID)
        model = model_of(terms) * arb(sign) - arb(most)
        assert isinstance(model, arb) or not highest.upper_bound(model) < 0


@examples(30)
@given(polynomials, polynomials)
def test_a_long_sum_of_products_holds_the_value(p, q):
    with ctx.workprec(64):
        x, y = model_of(p), model_of(q)
        total = sum([x * y * arb(k) - y for k in range(12)], x)
        if isinstance(total, Model):
            c, unit, found = total.rounded()
            rounded = {powers[1:]: k for powers, k in found.whole.terms()}
            for t in GRID[::12]:
                exact = value(p, t) + (66 * value(p, t) - 12) * value(q, t)
                assert (c + unit * value(rounded, t)).overlaps(arb(exact))


@examples(60)
@given(oracle.polynomials, oracle.polynomials, oracle.boxes, st.sampled_from([1, 20]))
def test_an_angle_holds_the_value(top, bottom, box, shrink):
    box = tuple((low, low + (high - low) / shrink) for low, high in box)
    problem = problem_of(f"atan((x + {top})/(y + {bottom}))")
    with ctx.workprec(64), suppress(Unsure):
        above, below = (
            problem.upper_bound([(fmpq(k), problem.goal.expr)], box, 4) for k in (1, -1)
        )
        for point, _ in oracle.samples(box):
            assert oracle.within(-below, above, oracle.value(problem.goal.expr, point))


def test_an_angle_has_no_value_at_a_pole():
    problem = problem_of("atan((10 + y)/(x - 1/9))")
    with ctx.workprec(64), pytest.raises(Unsure):
        problem.model(problem.goal.expr, ((fmpq(0), fmpq(1)),) * 2, 4)


@examples(30)
@given(oracle.rationals(-4, 4), oracle.rationals(0, 3), st.sampled_from(oracle.FRACTIONS))
def test_the_coefficients_of_atan_on_a_wide_ball(low, width, share):
    with ctx.workprec(64):
        found = ATAN.coefficients(arb(low).union(arb(low + width)), range(1, 8))
    x = oracle.real(low + width * share)
    for k, ball in enumerate(found, 1):
        assert oracle.within(ball, ball, (-1) ** (k - 1) * ((x - 1j) ** -k).imag / k)


def test_neither_a_bound_nor_its_cost_depends_on_what_came_before():
    text = "sin(x*y)*exp(y^2/3) + x - 3"
    box = (fmpq(0), fmpq(1, 2)), (fmpq(1, 3), fmpq(1, 2))
    neighbour = (fmpq(1, 7), fmpq(1)), box[1]

    def asked(problem, box, weight=1, keep=False):
        with ctx.workprec(64), work.metering(work.Meter()) as meter:
            bound = problem.upper_bound([(fmpq(weight), problem.goal.expr)], box, 5, keep)
        return bound.mid(), bound.rad(), meter.spent

    fresh, problem = asked(problem_of(text), box), problem_of(text)
    asked(problem, neighbour)
    assert asked(problem, box, keep=True) == asked(problem, box) == asked(problem, box) == fresh
    asked(problem, box, keep=True)
    assert fresh[0] < 0 < asked(problem, box, weight=-1)[0]


def test_the_frozen_sample():
    sample = json.loads((ROOT / "tests/frozen/format-3/high-order.json").read_text("utf-8"))
    steps = " ".join(sample["proof"]["trees"]).split()
    assert {step[:2] for step in steps} >= {"M6", "r6"}
    check(sample["statement"], sample["proof"])


@pytest.mark.parametrize(
    ("count", "order", "end"), [(7, 6, 1), (2, 3, 2**600)], ids=["terms", "ends"]
)
def test_a_model_that_is_too_large_is_refused(count, order, end):
    xs = [variable(f"x{k}") for k in range(count)]
    with ctx.workprec(64), pytest.raises(Unsure):
        Problem(xs, [], Relation(xs[0], ">")).model(xs[0], ((fmpq(0), fmpq(end)),) * count, order)
