"""The tactics for cases, sums, series and solutions: true claims, and their barely false twins."""

import pytest

import cells
from cells.kernel.core.proof import check

WHOLE = {"over": {"n": "1..inf"}, "integers": "n"}
PAIRS = {"over": {"n": "3..13", "k": "0..3"}, "integers": "n k"}
UNIT, LINE = {"over": {"x": "0..1"}}, {"over": {"x": "-inf..inf"}}

# The step that the proof needs, a goal with a gap, what fills it truly and falsely, and the rest.
TWINS = [
    ("branch", "if(x < 1/2, x, 1 - x) <= {}", "1/2", "0.4999", UNIT),
    ("branch", "if(x < 1/2, x, 0) {} 0.4999999", "!= 1 +", "<", UNIT),
    ("branch", "x = 0 or sin(x)/x < {}", "1", "0.9999", {"over": {"x": "-3..3"}}),
    ("branch", "atan2(2, x) > {}", "0", "1e-9", LINE),
    ("branch", "if(x^2 = 1/2, {}, x) < 3", "2.9", "3", UNIT),
    ("induction", "sum(1/k, k, n + 1, 2*n) >= {}", "1/2", "0.5001", WHOLE),
    ("floor", "ceil(x) < x + {}", "1", "0.9999", LINE),
    ("induction", "sum(1/k, k, 1, n) <= {} + log(n)", "1", "0.9999", WHOLE),
    ("induction", "sum(1/k^3, k, 1, n) < {}", "1.2021", "1.20205", WHOLE),
    ("induction", "sum(1/(k*(k + 1)), k, 1, n) < {}", "1", "0.9999", WHOLE),
    ("induction", "product(1 - 1/(2*k), k, 1, n) <= 1/sqrt({}*n + 1)", "3", "3.0001", WHOLE),
    ("peel", "sum(x^k/k^3, k, 1, inf) >= x + x^2/{}", "8", "7.9", {"over": {"x": "0..1/2"}}),
    (
        "telescope",
        "sum(1/k^s, k, 1, inf) < {} + 1/(s - 1)",
        "1",
        "0.9999",
        {"over": {"s": "2..inf"}},
    ),
    ("majorant", "sum(x^k/k, k, 1, inf) <= {}*x/(1 - x)", "1", "0.999", {"over": {"x": "[0, 1)"}}),
    ("induction", "sum(log(k), k, 1, n) > (n + 1/2)*log(n) - n + {}", "log(2*pi)/2", "0.92", WHOLE),
    ("expand", "1 - (1 - 1/n)^n >= {}", "0.63212055", "0.6322", WHOLE),
    ("residue", "floor(n/2)*ceil(n/2) >= (n^2 - {})/4", "1", "0.9999", WHOLE),
    (
        "between",
        "floor(x + y) <= floor(x) + floor(y) + {}",
        "1",
        "0.9999",
        {"over": {"x": "-inf..inf", "y": "0..4"}},
    ),
    ("residue", "sum((-1)^(k + 1)/k, k, 1, n) >= {}", "1/2", "0.5001", WHOLE),
    (
        "cases",
        "(exp(x) - exp(y))/(x - y) < {}*(exp(x) + exp(y))",
        "1/2",
        "0.4999",
        {"over": {"x": "0..1", "y": "0..1"}, "given": "x != y"},
    ),
    ("span", "product(1 - 2^-k, k, 1, inf) > {}", "0.288788", "0.288789", {}),
    ("cut", "binomial(n, 3) <= {}*binomial(n, k)", "286", "285.9", PAIRS),
]


@pytest.mark.parametrize(("step", "goal", "true", "false", "rest"), TWINS)
def test_a_claim_and_its_false_twin(step, goal, true, false, rest):
    result = cells.prove(cells.Claim(goal.format(true), **rest), jobs=1, timeout=600)
    assert result.verdict == "proved"
    assert step in {words[0] for words in result.proof["reductions"]}
    twin = cells.prove(cells.Claim(goal.format(false), **rest), jobs=1, timeout=600)
    assert twin.verdict == "refuted"


def solved(equations, solve, p, **claim):
    over = {"p": p} if p else {}
    return cells.prove(
        cells.Claim(over=over, solve=solve, equations=equations, **claim), jobs=1, timeout=600
    )


CIRCLE = ["x^2 + y^2 = p", "y = exp(x) - 1"]
SOLVABLE = [
    (["x^3 + x = p"], {"x": "-inf..inf"}, "-inf..inf"),
    (["x = 1 - exp(-p*x)"], {"x": "(0, 1]"}, "1.5..3"),
    (["x = min(1, max(0, p - 2*x))"], {"x": "0..1"}, "0..3"),
    (["if(abs(x) < 1, x^3, 2*x - x/abs(x)) + x = p"], {"x": "0..3"}, "0..5"),
    (["atan(1000*(x - p)) = 0"], {"x": "-1..2"}, "0..1"),
    (["x + floor(x) = 4.5"], {"x": "0..5"}, None),
    (["x*exp(-x) = 0.3"], {"x": "0..1.7813"}, None),
    (CIRCLE, {"x": "0..3", "y": "0..3"}, "1..2"),
]


@pytest.mark.parametrize(("equations", "solve", "p"), SOLVABLE)
def test_there_is_exactly_one_solution(equations, solve, p):
    result = solved(equations, solve, p, unique=True)
    assert result.verdict == "proved" and not result.vacuous
    check(result.statement, result.proof)


@pytest.mark.parametrize(
    ("equations", "solve", "p", "advice"),
    [
        (["x*exp(-x) = 0.3"], {"x": "0..1.7814"}, None, "more than one"),
        (["x = 1 - exp(-p*x)"], {"x": "[0, 1]"}, "1.5..3", "more than one"),
        (CIRCLE, {"x": "-3..3", "y": "-3..3"}, "1..2", "more than one"),
        (["exp(x) = p*x"], {"x": "0..1"}, "2.718..3", "no solution"),
        (["x = p", "p = 1/2"], {"x": "0..1"}, "0..1", "no solution"),
    ],
)
def test_there_is_not_exactly_one(equations, solve, p, advice):
    result = solved(equations, solve, p, unique=True)
    assert result.verdict == "refuted" and advice in result.advice


def test_a_solution_may_exist_without_being_unique_or_changing_the_sign():
    assert solved(["x = tanh(p*x)"], {"x": "-1..1"}, "0..2", exists=True).verdict == "proved"
    assert solved(["(x - 1/3)^2 = 0"], {"x": "0..1"}, None, exists=True).verdict == "proved"


def test_a_solution_is_claimed_for_no_whole_number_in_an_empty_range():
    assert (
        solved(["x = p"], {"x": "0..1"}, "1/2..1/2", exists=True, integers="p").verdict == "proved"
    )


def test_a_goal_fails_at_solutions_that_only_an_end_of_the_range_has():
    claim = solved(["x = p*(1 - (1 - x)^5)^2"], {"x": "0..1"}, "0.3..0.4295", prove="x < 0.01")
    assert claim.verdict == "refuted"


def test_two_sides_meet_at_a_number_without_a_name():
    result = cells.prove(cells.Claim("cos(x) != x", **UNIT), jobs=1)
    assert (result.verdict, result.where) == ("refuted", {"x": "0.739085..0.739086"})
    assert cells.prove(cells.Claim("floor(x + 1/3) != 1/2", **UNIT), jobs=1).verdict == "proved"
