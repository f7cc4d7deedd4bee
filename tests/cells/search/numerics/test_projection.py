"""Points that random samples miss: on equations, and in slivers."""

import pytest
from flint import arb

from cells import Claim, prove
from cells.frontend.claims import statement_of
from cells.kernel.core.statement import Statement
from cells.search.numerics.projection import feasible_points, project
from cells.search.numerics.region import Region

PLANE = dict.fromkeys("xy", "(-inf, inf)")


def region(*given):
    return Region.of(Statement(statement_of(Claim("x > 0", PLANE, given))))


def test_a_point_reaches_a_circle():
    circle = region("x^2 + y^2 = 1")
    x, y = project(circle, (arb(1), arb(2)), circle.constraints)
    assert abs(circle.value(circle.constraints[0].expr, (x.mid(), y.mid()))) < 1e-15
    assert circle.is_feasible((x, y))
    assert x.rad() < 1e-60


def test_a_sliver_far_out_gets_points_and_an_empty_region_none():
    sliver = region("(x - 1000)^2 + (y + 77)^2 < 1e-6")
    assert not any(map(sliver.is_feasible, sliver.samples))
    assert feasible_points(sliver)
    assert all(map(sliver.is_feasible, feasible_points(sliver)))
    assert not feasible_points(region("x^2 + y^2 < 1", "x + y > 1.5"))


@pytest.mark.parametrize(
    "claim",
    [
        Claim("x < 1.167", solve={"x": PLANE["x"]}, equations="x^5 = x + 1"),
        Claim("x*y <= 1/2 - 1e-20", PLANE, "x^2 + y^2 <= 1"),  # no step may leave the disc
        Claim("x + y < 1.414", PLANE, "x^2 + y^2 = 1"),
        Claim("y < 2", {"x": "(2, 10)", "y": "(0, inf)"}, ["y^3 = x", "x*y > 19"]),
        Claim("y < 1", PLANE, ["y^2 <= 7 + x^2 <= y^2", "x > 3"]),
    ],
)
def test_a_counterexample_on_an_equation(claim):
    assert prove(claim, timeout=600, jobs=1).verdict == "refuted"
