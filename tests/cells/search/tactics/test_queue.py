"""Each tactic leads to a proof of a goal made for it, and that proof fails for a false twin."""

import logging
from functools import wraps

import pytest

from cells import Claim, Rejected, check, prove
from cells.frontend.claims import statement_of
from cells.kernel.core import work
from cells.kernel.core.statement import Statement
from cells.kernel.symbolic.obligation import obligations_of
from cells.search.printer import written
from cells.search.tactics import solver
from cells.search.tactics.constraints import linear_bounds
from cells.search.tactics.plans import OPEN
from cells.search.tactics.queue import QUEUE
from cells.search.tactics.subgoal import Effort, Subgoal

UNIT, HALF_LINE, POSITIVE, LINE = "[0, 1]", "[0, inf)", "(0, inf)", "(-inf, inf)"
# These have files of their own.
TESTED_ELSEWHERE = ("combination", "exponential", "cases", "induction", "series", "solutions")


def case(goal, twin, given=(), integers=(), **over):
    """The twin is the goal with that right side."""
    texts = goal, f"{goal.rpartition(' ')[0]} {twin}"
    return [Claim(text, over, given, integers=integers) for text in texts]


CASES = {
    "single_point": case("x*y - y^2 >= 0", "1e-9", x="[1, 1]", y=UNIT),
    "affine_variables": case("(2*x - 3)*exp(2*x - 3) >= -1/e", "1e-9 - 1/e", x=LINE),
    "period": case("3 + 4*cos(5*x/7) + cos(10*x/7) >= 0", "1e-9", x=LINE),
    "homogeneous": case("x*log(x/y) - x + y >= 0", "1e-9*x", x=POSITIVE, y=POSITIVE),
    "base_off_zero": case("x - x^n >= 0", "1e-9", integers="n", x=UNIT, n="[1, 3]"),
    "identity": case("(n + 1)^2 - n^2 - 2*n >= 1", "1.001", integers="n", n=HALF_LINE),
    "by_values": case("n^2 - n >= 0", "1e-9", integers="n", n="[-3, 3]"),
    "never_met": [
        Claim("x >= 5", {"x": LINE}, f"x^2 - x + {constant} < 0") for constant in ("1/4", "0.2499")
    ],
    "always_met": case("x^2 - x >= -1/4", "-0.2499", "x^2 + 1 > 0", x=LINE),
    "none_needed": case("x^2 - 2*x*y + y^2 >= 0", "1e-9", "x + y > 1", x=LINE, y=LINE),
    "repeats_a_constraint": case("x^3 - x*y >= 0", "1e-9", "x^2 >= y", x=HALF_LINE, y=LINE),
    "linear_bounds": case("1/(x - 3) + x >= 5", "5.001", "2*x - 6 > 0", x=LINE),
    "from_the_end": case("x - 3 + y >= 2", "2.001", "(x - 3)*y >= 1", x="[3, inf)", y=HALF_LINE),
    "between_means": case(
        "a/sqrt(a^2 + 8*b) + b/sqrt(b^2 + 8*a) + 1/sqrt(1 + 8*a*b) >= 1",
        "1.000001",
        **dict.fromkeys("ab", POSITIVE),
    ),
    "cut_at_edge": case("x^3 - 2*x >= 0", "1e-9", "x^2 >= 2", x=HALF_LINE),
    "off_a_face": case("x - y >= 0", "1e-9", ["x*y <= 0", "x^3 > 0"], x=UNIT, y=UNIT),
    "confine": case("1.17 - x > 0", "0.003", "x^5 = x + 1", x=LINE),
    "cut_where_plain": case("x^2 + y^2 + sin(x*y) + cos(x + y) > 0.5", "1", x=LINE, y=LINE),
    "cut_beyond_the_samples": case(
        "4 - sin(x)*exp(y) > 0", "3", "x^2 + x*y + y^2 <= 1", x=LINE, y="[-2, 2]"
    ),
    "solve_for_variable": case("exp(x) - exp(y) >= 0", "1e-9", "y <= x", x=UNIT, y=LINE),
    "solve_equation": case(
        "1/y - log(1 + 1/x) > 0", "1e-9", "y^2 = x^2 + x", x=POSITIVE, y=POSITIVE
    ),
    "homogenise": case(
        "1/3 - x*y - y*z - z*x >= 0", "1e-9", "x + y + z = 1", **dict.fromkeys("xyz", HALF_LINE)
    ),
    "off_a_trivial_solution": case("x > 0.7", "0.8", "x = 1 - exp(-s*x)", s="[2, 3]", x="(0, 1]"),
    "few_cells": case("x - x*y*x >= 0", "1e-9", x=UNIT, y=UNIT),
    "many_cells": case("x^2 - x*y + y^2 - x > -0.34", "-0.33", x=UNIT, y=UNIT),
    "cells_if_clear": case("sin(x*y) - x*y + x^3/6 > -0.01", "0.01", x=UNIT, y=UNIT),
    "exact_sign": case("x^3 - 3*x + 2 >= 0", "1e-9", x="[0, 2]"),
    "pieces": case("x - sin(x) >= 0", "1e-9", x=HALF_LINE),
    "difference_substitution": case(
        "x^3 + y^3 + z^3 + 3*x*y*z - x*y*(x + y) - y*z*(y + z) - z*x*(z + x) >= 0",
        "1e-9*x^3",
        **dict.fromkeys("xyz", HALF_LINE),
    ),
    "sum_of_squares": case("x^4 + y^4 + 2 - 4*x*y >= 0", "1e-9", x=LINE, y=LINE),
    "written_product": case("(x - sin(x))*(1 - cos(y)) >= 0", "1e-9", x=HALF_LINE, y=LINE),
    "factor": case("x*exp(y) - x >= 0", "1e-9", x=HALF_LINE, y=HALF_LINE),
    "factor_by_halves": case(
        "2*sin((x + y)/2) - sin(x) - sin(y) >= 0", "1e-9", x="[0, 3]", y="[0, 3]"
    ),
    "clear_divisors": case("(1 + x^2)/(2 + x) - sin(x)/(1 + x) > 0", "0.5", x=HALF_LINE),
    "unfold": case("1 - sinc(x) > 0", "1e-9", x=POSITIVE),
    "kinks": case("abs(x) + abs(y) - abs(x + y) >= 0", "1e-9", x=LINE, y=LINE),
    "square_away": case("sqrt(x^2 + y^2) - x >= 0", "1e-9", x=LINE, y=LINE),
    "take_logarithms": case("exp(x) - exp(sin(x)) >= 0", "1e-9", x=HALF_LINE),
    "bound_a_term": case("x^2 - 2*x*y + y^2 + sin(x*y) >= -1", "-0.999", x=LINE, y=LINE),
    "name_a_constraint": case(
        "x - y^2 - sin(x - y^2) >= 0", "1e-9", "x - y^2 >= 0", x=LINE, y=LINE
    ),
    "change_variable": case("exp(x + y) - 1 - x - y >= 0", "1e-9", x=LINE, y=LINE),
    "free_the_phase": case("3/5 - sin(x^2)*cos(x^2) > 0", "1/10", x="[1, inf)"),
    "monotone": case("x - sin(x*y) >= 0", "1e-9", x=HALF_LINE, y=UNIT),
    "unimodal": case("cosh(x - y) + cos(x - y)/2 >= 3/2", "1.5001", x=LINE, y=LINE),
    "concave": case("sin(x) - 2*x/pi >= 0", "1e-9", x="[0, pi/2]"),
    "convex": case("cosh(x) + cosh(y) - x*y/2 >= 2", "2.0001", x="[-1, 1]", y="[-1, 1]"),
    "cut_at_the_origin": case("x*sinh(x) + y^2 >= x^2", "x^2*1.001", x=LINE, y=LINE),
    "pointwise": case("x - integral(cos(t), t, 0, x) >= 0", "1e-9", x=UNIT),
}


def test_every_tactic_has_a_case():
    own = (t.propose for t in QUEUE if not t.propose.__module__.endswith(TESTED_ELSEWHERE))
    assert {propose.__name__ for propose in own} == set(CASES)


@pytest.mark.parametrize("name", CASES)
def test_a_tactic_proves_its_goal_and_not_the_twin(name, monkeypatch, caplog):
    statement, twin = map(statement_of, CASES[name])
    obligations = obligations_of(Statement(statement))
    rows = [tactic for tactic in QUEUE if tactic.propose.__name__ == name]

    @wraps(rows[0].propose)
    def on_the_goal(goal):
        return rows[0].propose(goal) if goal.obligation is obligations[-1] else ()

    first = [row._replace(propose=on_the_goal) for row in rows]
    monkeypatch.setattr(solver, "QUEUE", first + QUEUE)
    caplog.set_level(logging.INFO, "cells.tactics")
    steps = []
    for obligation in obligations:
        with work.metering(work.Meter(1_000_000)):
            steps += solver.Solver().solve(obligation, Effort(guesses=1, cells=400))
    assert caplog.records[-1].args[-1] == name
    proof = {"reductions": list(map(written, steps))}
    check(statement, proof)
    with pytest.raises(Rejected):
        check(twin, proof)


def test_a_symmetric_goal_under_a_product_is_made_homogeneous_in_roots():
    goal = "1/(a^3*(b + c)) + 1/(b^3*(c + a)) + 1/(c^3*(a + b)) >= 3/2"
    true, twin = case(goal, "1.500001", "a*b*c = 1", **dict.fromkeys("abc", POSITIVE))
    result = prove(true, timeout=600, jobs=1)
    assert result.verdict == "proved"
    with pytest.raises(Rejected):
        check(statement_of(twin), result.proof)


def test_equations_in_single_variables_are_taken_in_one_plan_with_one_subgoal():
    names = [f"x{k}" for k in range(5)]
    over, given = dict.fromkeys([*names, "y"], LINE), [f"2*{x} = 2" for x in names]
    claim = Claim(f"y*exp(y) - y + {' + '.join(names)} >= 5", over, given)
    (plan,) = linear_bounds(Subgoal(obligations_of(Statement(statement_of(claim)))[-1]))

    def subgoals(plan):
        return 1 if plan is OPEN else sum(map(subgoals, plan.then))

    assert subgoals(plan) == 1
