from fractions import Fraction

import mpmath
import pytest
from flint import arb, ctx
from hypothesis import example, given, settings
from hypothesis import strategies as st

from certify.trusted.rules.values import isolation
from certify.trusted.rules.values.system import Box, System, product
from tests.values import oracle

SEVEN_SOLUTIONS = Fraction(60), Fraction(2), Fraction(3, 10), Fraction(3, 10)
sixteenths = st.integers(0, 64).map(lambda n: arb(n) / 16)


@pytest.fixture(autouse=True)
def precision():
    with ctx.workprec(128), mpmath.workdps(oracle.DIGITS):
        yield


def system(point):
    return System(*map(oracle.ball, point))


def holds(box, v):
    return all(oracle.inside(x, ball) for x, ball in zip(v, box.balls(), strict=True))


def box_around(v, reaches):
    low = [arb(float(x)) - reach for x, reach in zip(v, reaches[:2], strict=True)]
    high = [arb(float(x)) + reach for x, reach in zip(v, reaches[2:], strict=True)]
    return Box(tuple(low), tuple(high))


@settings(max_examples=40)
@given(oracle.points())
@example(SEVEN_SOLUTIONS)
def test_the_pieces_are_the_solutions(point):
    pieces = isolation.isolate(system(point), 3_000)
    assert isolation.count(pieces) % 2 == 1
    values = []
    for piece in pieces:
        v, value = oracle.polish(point, map(oracle.precise, piece.box.centre()))
        assert holds(piece.box, v) and oracle.inside(value, piece.value)
        values.append(value)
    for v, _ in oracle.some_solutions(point):
        assert sum(holds(piece.box, v) for piece in pieces) == 1
    assert oracle.inside(min(values), isolation.mu_min(pieces))
    extreme = min(value for _, value in oracle.extreme_solutions(point))
    assert oracle.inside(extreme, isolation.mu_ks(pieces))
    assert isolation.mu_ks(pieces).rad() < 1e-30 and isolation.mu_min(pieces).rad() < 1e-30


def test_there_can_be_seven_solutions():
    assert isolation.count(isolation.isolate(system(SEVEN_SOLUTIONS), 3_000)) == 7


@settings(max_examples=60)
@given(oracle.points(), st.integers(0, 30))
def test_stopping_early_only_widens_the_values(point, effort):
    rough, sharp = (isolation.isolate(system(point), n) for n in (effort, 3_000))
    assert isolation.count(rough) in (None, len(sharp))
    assert isolation.mu_ks(rough).overlaps(isolation.mu_ks(sharp))
    assert isolation.mu_min(rough).overlaps(isolation.mu_min(sharp))


@settings(max_examples=60)
@given(oracle.points(), st.lists(sixteenths, min_size=4, max_size=4), st.integers(0, 8))
def test_any_box_around_a_solution_keeps_it_and_its_value(point, reaches, shrink):
    model = system(point)
    pieces = isolation.isolate(model, 3_000)
    solutions = [oracle.polish(point, map(oracle.precise, p.box.centre())) for p in pieces]
    for v, value in solutions:
        box = box_around(v, [(reach + 2**-10) / 2**shrink for reach in reaches])
        image, alone = isolation.krawczyk(model, box)
        assert holds(image, v) and oracle.inside(value, model.value(box))
        assert not alone or sum(holds(box, other) for other, _ in solutions) == 1


@given(oracle.points(), sixteenths, sixteenths, st.lists(sixteenths, min_size=4, max_size=4))
def test_the_jacobian_is_enclosed(point, first, second, reaches):
    model, v = system(point), [oracle.precise(first), oracle.precise(second)]
    slope = product(model.from_left, model.response(box_around(v, reaches)))
    for k, entry in enumerate(slope):
        order = (1, 0) if k % 2 == 0 else (0, 1)
        true = mpmath.diff(lambda *w, row=k // 2: oracle.image(point, w)[row], v, order)
        assert oracle.inside(true, entry)


@given(oracle.points(), *[sixteenths] * 4)
def test_the_energy_is_never_below_mu_min(point, a, b, c, d):
    model = system(point)
    assert not model.energy((a, b), (c, d)) < isolation.mu_min(isolation.isolate(model, 3_000))
