from decimal import Decimal
from fractions import Fraction

import mpmath
import pytest
from hypothesis import given, settings

from certify.api.comparison import compare, compare_local
from tests.values import oracle

EVERY_GOAL = ("mu", "mu-ks", "mu-min")


@pytest.mark.parametrize(
    ("point", "winner", "holds_for"),
    [
        ((2, 0.5, 1), "one-sided", EVERY_GOAL),
        (("e", 0, 1), "one-sided", EVERY_GOAL),  # critical, but the bounds on μ are apart
        ((7.5, 0.1, 0.9), "balanced", EVERY_GOAL),
        ((7.5, 0, 1), "one-sided", ("mu-ks", "mu-min")),
        ((1_000, 999, 0.5), "balanced", ("mu-ks", "mu-min")),  # by 10^−870
        ((1, "1 - 1e-100", "1e-100"), "one-sided", EVERY_GOAL),
        ((8, 0, 0.9), "undecided", ()),  # the surrogates disagree
        ((5, 5, 1), "tie", EVERY_GOAL),
        (("e/2", "e - e/2", 1), "tie", EVERY_GOAL),
        ((5, 1, 0), "tie", EVERY_GOAL),
    ],
)
def test_winner_and_grounds(point, winner, holds_for):
    result = compare(alpha_f=point[0], alpha=point[1], budget=point[2])
    assert (result.winner, result.holds_for) == (winner, holds_for)
    assert result.theorem == ("mu" in holds_for)


@settings(max_examples=20)
@given(oracle.points(12))
def test_the_difference_agrees_with_mpmath(point):
    alpha_f, alpha, budget, _ = point
    outcome = compare(alpha_f=alpha_f, alpha=alpha, budget=budget).outcomes["mu-ks"]
    with mpmath.workdps(oracle.DIGITS):
        first, second = (
            min(value for _, value in oracle.extreme_solutions((alpha_f, alpha, *shares)))
            for shares in ((budget, 0), (budget / 2, budget / 2))
        )
        low, high = map(mpmath.mpf, (outcome.difference.lower, outcome.difference.upper))
        assert low - 1e-50 <= first - second <= high + 1e-50
        assert high - low <= 3e-14 * abs(high)


def test_phi_switches_at_its_threshold():
    below, above = (
        compare(alpha_f=f"1 + 1.48915214912849302171199094{last}", alpha=1, budget=0.8, goal="phi")
        for last in "12"
    )
    assert (below.winner, above.winner) == ("one-sided", "balanced")
    assert below.theorem and 0 < Decimal(below.outcomes["phi"].difference.lower) < 1e-28


def test_the_local_model():
    result = compare_local(p_f="1/2", p=0, budget=1)
    assert (result.winner, result.difference) == ("one-sided", Fraction(2, 3) - Fraction(14, 23))
    assert compare_local(p_f="1/2", p="1/2", budget=1).winner == "tie"
