"""The steps on `if`, floors, sums and whole numbers: honest uses, forged ones, and a property."""

from contextlib import suppress
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from cells.kernel.core.errors import Rejected, Unsure
from cells.kernel.core.expression import variable
from cells.kernel.core.parser import parse
from cells.kernel.core.proof import check
from cells.kernel.core.statement import Statement
from cells.kernel.symbolic.algebra import Algebra
from cells.kernel.symbolic.obligation import obligations_of
from cells.kernel.symbolic.reductions import reduced
from tests import oracle
from tests.cells.kernel.symbolic.test_reductions import among, outcome, proof_by, statement
from tests.effort import examples
from tests.oracle import X, mp

N, M = variable("n"), variable("m")

HONEST = [
    ("branch 0", "0 <= x <= 1 | if(x < 1/2, 1 + x, 2 - x) > 0"),
    ("branch 0", "-1 <= x <= 1 | if(x > 0, exp(log(x)), 1) > 0"),
    ("floor 0 m; multiple 1 1", "0 <= x < inf | floor(x) + 1 - x > 0"),
    ("peel 0 low 1", "1 <= n < inf | sum(1/k, k, 1, n) > 0"),
    ("peel 0 high 1", "1 <= n < inf | sum(1/k, k, 1, n) > 0"),
    ("residue n 2", "0 <= n < inf | floor(n/2) >= 0"),
    ("product 0 1", "-inf < n < inf | floor(n/2) + ceil(n/2) - n >= 0"),
    ("induction n low 2", "0 <= n < inf | 2^n > 0"),
    ("induction n high 1; product 1 1", "0 <= n <= 9 | 9 - n >= 0"),
]

# Each statement is false, or has no value somewhere.
FORGED = [
    ("branch 0", "0 <= x <= 1 | if(x < 1, 1, -1) > 0"),  # the point where the test is 0
    ("branch 0", "0 <= x <= 1 | if(x <= 0, -1, 1) > 0"),
    ("branch 0", "0 <= x <= 1 | if(x >= 0, exp(log(x)), 1) > 0"),  # no value in a branch
    ("branch 0", "0 <= x <= 1 | if(1/x > 0, 1, 1) > 0"),  # none in the condition
    ("branch 0", "0 <= x <= 1 | x > 0 or x < 0"),
    ("branch 0", "0 <= x <= 1 | 1/x > 0 or x = 0"),  # read from the left
    ("floor 0 m", "0 <= x <= 1 | floor(x) < 1"),  # a closed end
    ("floor 0 m", "-1e-200 < x < 1 | floor(x) >= 0"),
    ("floor 0 m; multiple 0 1", "0 <= x <= 1 | x - floor(x) > 0"),
    ("floor 0 x", "0 <= x <= 1 | floor(x) - x >= 0"),  # an old name
    ("peel 0 low 1", "0 <= n < inf | sum(1/k, k, 1, n) > 0"),  # it may be empty
    ("peel 0 high 1", "0 <= n < inf | sum(1, k, 1, n) > 0"),
    ("peel 0 low 2", "1 <= n < inf | sum(1, k, 1, n) >= 2"),
    ("peel 0 high 1", "0 <= x <= 1 | sum(2^-k, k, 1, inf) > 1"),  # there is no last term
    ("peel 0 low 1", "0 <= x <= 1 | sum(1/k, k, 1, inf) > 0"),  # it diverges
    ("peel 0 low 1", "1 <= n < inf | sum(1/(k - 7)^2, k, 1, n) > 0"),
    ("forget n; peel 0 high 1", "1 <= n <= 2 | sum(k, k, 1, n) >= 2*n"),
    ("residue n 2", "0 <= n < inf | n > 0"),  # each end
    ("residue n 3", "-inf < n <= 2 | n < 2"),
    ("residue x 2; tighten x", "0 <= x < 1 | x <= 0"),  # a real variable
    ("residue n 0", "0 <= n < inf | n < 0"),
    ("product 0 1", "0 <= x <= 1 | floor(x + 1/2) - x - floor(1/2) >= 0"),  # x is not whole
    ("product 0 1", "1 <= n < inf | 2*floor(n/2) - n >= 0"),
    ("product 0 1", "1 <= n < inf | floor((n + 2)/(n + 1)) - n - 2 >= 0"),  # under a divisor
    ("induction n low 1; product 1 1", "0 <= n < inf | n - 1 >= 0"),  # the start
    ("induction n low 1; product -1 1", "0 <= n < inf | 9 - n >= 0"),  # the step
    ("induction n low -1; product 0 1", "0 <= n < inf | cos(pi*n) >= 0"),  # the factor's sign
    ("induction n low 0", "0 <= n < inf | max(1 - n, 0) > 0"),
    ("induction x low 1; product 0 1", "0 <= x < inf | sin(2*pi*x) >= 0"),  # a real variable
    ("induction n low 1; product 0 1", "1/2 <= n < inf | -cos(2*pi*n) >= 0"),
    ("induction n low 1; absurd 0", "0 <= n <= 1 | n^2 > 0 | 1/2 - n >= 0"),  # a constraint
    ("induction n low 0", "0 <= n <= 2 | 1 - n >= 0"),  # the last step
    # A jump must not reach a rule that assumes continuity.
    ("monotone x low", "0 <= x <= 2 | x - 2*floor(x) >= 0"),
    ("monotone x low", "0 <= x <= 2 | if(x < 1, x, x - 2) >= 0"),
    ("concave x", "0 <= x <= 2 | if(x = 1, -1, 0) >= 0"),
    ("valley x 0", "-1 <= x <= 1 | sum(-1, k, 1, floor(x)) >= 0"),
    ("monotone x low", "0 <= x <= 1 | -sum(x/(1 + x)^k, k, 1, inf) >= 0"),
    ("span", "0 <= x <= 1 | 0*integral(if(t > 0, x/t, 0), t, 0, 1) >= 0"),
    ("span", "0 <= x <= 1 | 0*integral(x/(floor(t) + 1 - t), t, 0, 1) >= 0"),
    ("span", "0 <= x <= 1 | sum(x^k/k, k, 1, inf) >= 0"),
    ("expand x low 3 64", "0 < x <= 1/2 | sum(x^k, k, 1, inf) < x + 1.9*x^2"),
    ("product 0 1", "0 <= x <= 1; -1 <= n <= 1 | x^(n + 1) - x*x^n >= 0"),
    ("span", "1 <= n < inf | sum(k - 2, k, 1, n) >= 0"),
    ("cells l0~r 0 2", "0 <= x <= 2 | x - 2*floor(x) >= 0"),
    ("cells m 0 2", "0 <= x <= 2 | if(x > 1.9, -1, 1) > 0"),
    ("cells t0:4 0 2", "0 <= x <= 2 | if(x > 1.9, -1, 1) > 0"),
    ("cells M 0 2", "0 <= x <= 2 | 3/2 - floor(x) > 0"),
]


@pytest.mark.parametrize(("script", "text"), HONEST)
def test_an_honest_use(script, text):
    check(statement(text), proof_by(statement(text), script))


@pytest.mark.parametrize(("script", "text"), FORGED)
def test_a_forged_use(script, text):
    with pytest.raises((Rejected, Unsure)):
        proof_by(statement(text), script)


PARTS = among("x n x-n 1/x x*n-1 sqrt(x) 2-x 1/(n-2) x^n 0 1 -1")
LIMITS = among("0 1 2 n n-1 2*n -n floor(x)")
STEPS = {
    "branch": ("if({a} {sign} {b}, {c}, {a})", "0"),
    "floor": ("floor({a}) - {b}", "0 m"),
    "peel": ("{series}({b} + k/(k - 3), k, {low}, {high} + 0*n) - {a}", "0 {side} {count}"),
    "residue": ("{a} - {b}", "n {modulus}"),
    "induction": ("{a} + {b}*{c}", "n {side} {c}"),
}


@pytest.mark.parametrize("name", STEPS)
@examples(60)
@given(
    st.fixed_dictionaries(
        {
            **dict.fromkeys("abc", PARTS.map("({})".format)),
            "low": LIMITS,
            "high": LIMITS,
            "sign": among("< <= = !="),
            "series": among("sum product"),
            "side": among("low high"),
            "count": among("1 2 3"),
            "modulus": among("2 3 5"),
        }
    ),
    among("> >="),
)
def test_where_the_parent_fails_a_child_does(name, parts, sign):
    goal, words = (text.format(**parts) for text in STEPS[name])
    data = statement(f"-1 <= x <= 2; 0 <= n <= 3 | {goal} {sign} 0")
    with suppress(Rejected):
        parent = obligations_of(Statement(data))[-1]
        children = reduced(parent, [name, *words.split()])
        for x in map(mp.mpf, (-1, 0, 0.5, 1, 2)):
            line = [{X: x, N: mp.mpf(n)} for n in range(4)]
            for points in (
                [line] if name in ("induction", "residue") else [[point] for point in line]
            ):
                before = {outcome(parent, point) for point in points}
                if "no value" in before:
                    continue
                if name == "floor":
                    points = [points[0] | {M: mp.mpf(m)} for m in range(-6, 9)]
                after = (outcome(child, point) for child, point in product(children, points))
                fault = next((each for each in after if each != "holds"), None)
                assert fault == "fails" or (fault is None and before == {"holds"})


@examples(100)
@given(st.lists(oracle.rationals(-3, 3), min_size=5, max_size=5), st.integers(-7, 7))
def test_the_normal_form_of_a_floor_has_its_value(numbers, n):
    text = "floor({}*n + {}*n^2 + {}*x + {}*n*floor(x) + {} + 1/pi)".format(*numbers)
    formula = parse(text, {"x": X, "n": N}, integers={N})
    point = {X: mp.mpf(-2.75), N: mp.mpf(n)}
    tidy = Algebra(integers={N}).simplified(formula)
    assert abs(oracle.value(tidy, point) - oracle.value(formula, point)) < 1e-30


@examples(100)
@given(st.sampled_from(list(STEPS.values())), PARTS, PARTS, PARTS, LIMITS, LIMITS)
def test_the_values_are_asked_for_wherever_one_is_missing(step, a, b, c, low, high):
    parts = {"a": f"({a})", "b": f"({b})", "c": f"({c})", "low": low, "high": high}
    goal = step[0].format(**parts, sign="<", series="sum")
    data = statement(f"-1 <= x <= 2; 0 <= n <= 3 | {goal} > 0")
    *values, last = obligations_of(Statement(data))
    for x, n in product((-1, 0, 0.5, 2), range(4)):
        point = {X: mp.mpf(x), N: mp.mpf(n)}
        indices = [point | {variable("_k0"): mp.mpf(k)} for k in range(-3, 7)]
        fails = any(outcome(each, at) == "fails" for each in values for at in indices)
        assert fails == (oracle.value_or_none(last.goal.expr, point) is None)
