"""The two steps that compare a series with a telescoping one: forged uses, and a property."""

from contextlib import suppress

import pytest
from hypothesis import given

from cells.kernel.core.errors import InputError, Rejected
from cells.kernel.core.expression import variable
from cells.kernel.core.statement import Statement
from cells.kernel.symbolic.obligation import obligations_of
from cells.kernel.symbolic.reductions import reduced
from tests import oracle
from tests.cells.kernel.symbolic.test_reductions import among, outcome, statement
from tests.effort import examples
from tests.oracle import X, mp

J, N = variable("j"), variable("n")
INDICES = [*range(-2, 7), 12, 40]


def holds(script, text, x=0.5):
    """Whether mpmath finds no fault in what the step leaves, at x and at many indices j."""
    obligations = obligations_of(Statement(statement(text)))
    converges = [each for each in obligations if each.goal.expr.op == "converges"]
    parent = converges[0] if script.startswith("majorant") and converges else obligations[-1]
    points = [{X: mp.mpf(x), N: mp.mpf(2), J: mp.mpf(j)} for j in INDICES]
    children = reduced(parent, script.split())
    return all(outcome(child, point) == "holds" for child in children for point in points)


@pytest.mark.parametrize(
    ("script", "text"),
    [
        ("majorant j 3*x^j", "0 < x < 1 | sum((-x)^k, k, 0, inf) > 0"),
        ("majorant j 2/j", "0 < x < 1 | product(1 + x/k^2, k, 1, inf) > 0"),
        ("majorant j 2/j", "0 <= n < inf | sum(1/k^2, k, n + 1, inf) > 0"),
        ("telescope 0 j 1 1/j 1", "0 < x < 1 | sum(1/k^2, k, 1, inf) > 1"),
        ("telescope 0 j -x -2*x/j 0", "0 < x < 1 | x*sum(1/k^2, k, 1, inf) <= 2*x"),
    ],
)
def test_an_honest_use(script, text):
    assert holds(script, text)


# Each statement is false, or has no value.
@pytest.mark.parametrize(
    ("script", "text"),
    [
        ("majorant j -j", "0 < x < 1 | sum(1/k, k, 1, inf) > 0"),  # H is negative
        ("majorant j 0", "0 < x < 1 | sum(-1/k, k, 1, inf) < 0"),  # the terms' size counts
        ("majorant j 2/j", "0 < x < 1 | product(1/k^2, k, 1, inf) >= 0"),  # they must tend to 1
        ("majorant j 0", "0 < x < 1 | sum(0/(k - 3), k, 1, inf) >= 0"),  # a term has no value
        ("majorant j 1/0", "0 < x < 1 | sum(1/k, k, 1, inf) > 0"),
        ("telescope 0 j 1 1+1/j 9", "0 < x < 1 | sum(1/k^2, k, 1, inf) >= 2"),  # H stays above 0
        ("telescope 0 j 1 1/j 2", "0 < x < 1 | sum(1/(k^2 + k), k, 1, inf) > 1"),  # not strictly
        ("telescope 0 j -1 -1/j 0", "0 < x < 1 | sum(1/k^2, k, 1, inf) <= 1"),
        ("telescope 0 j -1 -1/j 0", "0 <= n < inf | sum(1/k^2, k, n + 1, inf) <= 1/(n + 1)"),
    ],
)
def test_a_forged_use_leaves_something_false(script, text):
    assert not holds(script, text)


@pytest.mark.parametrize(
    ("script", "text"),
    [
        ("majorant j 1", "0 < x < 1 | x > 1"),
        ("majorant x 1", "0 < x < 1 | sum(x/k, k, 1, inf) > 0"),  # an old name
        ("telescope 0 j 1 0 0", "0 < x < 1 | sum(1/k^2, k, 1, inf) >= 2"),  # another goal
        ("telescope 0 j 1 1+1/j j^2", "0 < x < 1 | sum(1/k^2, k, 1, inf) >= 2"),  # M has the index
        ("telescope 0 j 1 1/j 1", "1 <= n < inf | sum(1/k^2, k, 1, n) > 1"),  # a finite sum
        ("telescope 0 j 1 1/j 1", "0 < x < 1 | product(1 - 2^-k, k, 1, inf) >= 1"),
        ("telescope 0 j 0 0 0", "0 < x < 1 | sum(2^-k, k, 1, inf) > 0 | 0 >= 0"),  # not in the goal
    ],
)
def test_a_step_that_does_not_fit_is_rejected(script, text):
    with pytest.raises((Rejected, InputError)):
        holds(script, text)


# Terms, and their sums from k = 1 on where those converge.
SERIES = {
    "x^k": lambda x: x / (1 - x) if abs(x) < 1 else None,
    "1/(k + 2*x)^2": lambda x: mp.zeta(2, 1 + 2 * x) if x > -0.5 else None,
    "x/(k^2 + k)": lambda x: x,
    "x/k": lambda x: None,
}


@examples(60)
@given(
    among(" ".join(term.replace(" ", "") for term in SERIES)),
    among("0 1/j 2/j x/j 1/(j+2*x) x^j/(1-x) 4/2^j 1+1/j"),
    among("1 -1 x"),
    among("> >="),
    among("-0.5 0.25 0.5 1 2"),
)
def test_if_nothing_left_fails_the_series_is_as_claimed(term, h, factor, sign, x):
    total = {text.replace(" ", ""): f for text, f in SERIES.items()}[term](x := mp.mpf(x))
    first = h.replace("j", "1")
    text = f"-1 <= x <= 2 | {factor}*(sum({term}, k, 1, inf) - ({first})) {sign} 0"
    with suppress(OverflowError):  # a tie that mpmath cannot decide
        assert total is not None or not holds(f"majorant j {h}", text, x)
        if total is not None and holds(f"telescope 0 j {factor} {factor}*({h}) 8", text, x):
            gap = oracle.value(oracle.expr(f"{factor}*(y - ({first}))"), {X: x, oracle.Y: total})
            assert gap > (1e-30 if sign == ">" else -1e-30)
