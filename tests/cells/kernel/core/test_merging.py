"""Merging equal polynomials keeps values and domains."""

import pytest
from hypothesis import given

from cells import Rejected, check
from cells.kernel.core.arithmetic.merging import merged
from cells.kernel.core.expression import walk
from tests import oracle
from tests.effort import examples
from tests.oracle import VARIABLES, expr

Y = VARIABLES[1]


@examples(40)
@given(oracle.formulas, oracle.formulas, oracle.boxes)
def test_the_value_and_the_domain_stay(f, g, box):
    roots = f"sqrt(max(x, 0))^2 + sqrt(max(4*(y*({g})), 0)) + sqrt(max(-2*({f}), 0))^2"
    before = expr(f"(({f}) + x)*({g}) + ({roots})*(({g})*x + ({f})*({g})) + y + 0*({g}) - y")
    (after,) = merged([before], all(low >= 0 for low, _ in box))
    for point, _ in list(oracle.samples(box))[::6]:
        old, new = (oracle.value_or_none(each, point) for each in (before, after))
        assert (old is None) == (new is None)
        assert old is None or abs(old - new) <= 1e-20 * (1 + abs(old))


def test_two_spellings_become_one_node():
    (root,) = merged([expr("atan(x*(y + 1)) - atan(y*sqrt(max(x, 0))^2 + x)")], True)
    assert [node.op for node in walk([root])].count("atan") == 1


@pytest.mark.parametrize("text", ["x + log(y) - log(y)", "x + 0*log(y)", "x + sqrt(y)^2 - y"])
def test_a_part_without_a_value_is_not_cancelled(text):
    statement = {"for": ["1 <= x <= 2", "-2 <= y <= -1"], "prove": [f"x + ({text}) > 0"]}
    assert Y in walk(merged([expr(f"x + ({text})")], False))
    for trees in (["M3"], ["M3", "M3"]):
        with pytest.raises(Rejected):
            check(statement, {"box": [["1", "2"], ["-2", "-1"]], "trees": trees})


def test_a_model_shows_a_value_where_ranges_cannot():
    def proves(goal):
        check({"for": ["0 <= x <= 1"], "prove": [goal]}, {"box": [["0", "1"]], "trees": ["r"]})

    proves("abs(1/(x - x + 1/2) - 2) >= 0")
    for false in ("abs(1/(x - x + 1/2) - 2) > 0", "abs(1/(x - 1/3)) >= 0", "abs(1/(x - x)) >= 0"):
        with pytest.raises(Rejected):
            proves(false)
