"""Each reduction has an honest use, forged ones, and a property.

A forged use would prove something false but for one side condition. Whatever a step leaves is
closed by `simple_proof`, so that a missing condition shows as a proof and not as a miscount.
"""

from contextlib import suppress
from itertools import product

import pytest
from flint import fmpq
from hypothesis import given
from hypothesis import strategies as st

from cells.kernel.core import work
from cells.kernel.core.errors import Exhausted, InputError, Rejected, Unsure
from cells.kernel.core.expression import variable
from cells.kernel.core.proof import check
from cells.kernel.core.statement import Statement
from cells.kernel.core.witness import fails_at, fails_in
from cells.kernel.symbolic.obligation import obligations_of
from cells.kernel.symbolic.reductions import REDUCTIONS, read_reduction, reduced
from cells.kernel.symbolic.reductions.reduction import outer_box
from cells.search.printer import written
from tests import oracle
from tests.effort import examples
from tests.oracle import X, Y, mp

U = variable("u")


def statement(text):
    """Written `ranges | conditions | goal`, with `;` between entries. n is a whole number."""
    ranges, *given, goal = (part.split("; ") for part in text.split(" | "))
    given = given[0] if given else []
    return {
        "for": ranges,
        "integers": ["n"] * any(" n " in line for line in ranges),
        "given": [line for line in given if " = " not in line],
        "equations": [line for line in given if " = " in line],
        "prove": goal,
    }


def simple_proof(obligation):
    options = [[["span"]], [["product", "0", "1"], ["span"]], [["product"]]]
    for index in map(str, range(len(obligation.constraints))):
        multiple = ["multiple", index, "1"]
        options += [[multiple], [multiple, ["span"]], [["absurd", index], ["span"]]]
    with suppress(Rejected):
        ends = [
            str(end) for pair in outer_box(obligation, obligation.variables, 64) for end in pair
        ]
        options += [[["cells", tree, *ends]] for tree in ("r", "b", "b:1", "o0")]
    for steps in options:
        with suppress(Rejected):
            waiting = [obligation]
            for step in steps:
                waiting += reversed(reduced(waiting.pop(), step))
            if not waiting:
                return steps
    raise Rejected("no simple proof")


def proof_by(data, script):
    """Each step of the script works on the last obligation left so far. A `~` is a space."""
    proof, left = [], obligations_of(Statement(data))
    for step in script.split("; "):
        proof += [each for earlier in left[:-1] for each in simple_proof(earlier)]
        proof.append([word.replace("~", " ") for word in step.split()])
        left = reduced(left[-1], proof[-1])
    return {"reductions": proof + [each for rest in left for each in simple_proof(rest)]}


HONEST = [
    ("cut x 0", "-inf < x < inf | max(x, -x) >= 0"),
    ("cut n 0", "-inf < n < inf | n*(n - 1) >= 0"),
    ("isolate x 0", "-1 <= x <= 1 | max(abs(x), 1 - x) > 0"),
    ("tighten n", "0 < n < inf | n - 1 >= 0"),
    ("tighten n", "0 < n < 1 | n > 5"),
    ("recall x low; multiple 0 1", "2 < x < inf | x - 2 > 0"),
    ("forget 0 n", "1 <= n <= 2 | n^2 > 2 | n > 0"),
    ("cases x", "-1 <= x <= 1 | max(x, -x) + 1 >= 0"),
    ("absurd 0", "0 <= x <= 1 | x^2 > 1 | x > 5"),
    ("absurd 0", "0 <= x <= 1 | x^2 = 2 | x > 5"),
    ("multiple 0 exp(x)", "-inf < x < inf | sin(x) > 0 | exp(x)*sin(x) > 0"),
    ("multiple 0 x", "-inf < x < inf | sin(x) = 0 | x*sin(x) >= 0"),
    ("kink abs(x) both", "-1 <= x <= 1 | abs(x) >= 0"),
    ("kink max(x,2) second", "-1 <= x <= 1 | max(x, 2) <= 2"),
    ("summand (x-1)^2", "-inf < x < inf | x^2 - 2*x + 2 > 0"),
    ("product x-1 2 exp(x) -1", "-inf < x < inf | (x^2 - 2*x + 1)*exp(-x) >= 0"),
    ("rising 2 1+x sqrt(1+2*x); product x 2", "0 <= x <= 1 | 1 + x >= sqrt(1 + 2*x)"),
    ("rising exp log(1+x) log(x)", "0 < x < inf | log(1 + x) > log(x)"),
    ("abbreviate -1 <= u <= 1 sin(x) (1+u)^2-4*u", "0 < x < inf | (1 + sin(x))^2 >= 4*sin(x)"),
    ("between 0 <= x <= y u", "0 <= x <= 1; 0 <= y <= 1 | x <= y | x^2 <= y^2"),
    ("between y < x < inf u", "0 <= x < inf; 0 <= y < inf | x > y | x - y > 0"),
    ("between -inf < x <= y u", "0 <= x < inf; 0 <= y < inf | x <= y | y - x >= 0"),
    ("period x 0 2*pi", "-inf < x < inf | sin(x) >= -1"),
    ("pointwise s", "0 <= x <= 1 | integral(exp(x*t), t, 0, 1) >= 1"),
    ("monotone x low", "0 <= x < inf | exp(x) >= 1 + x"),
    ("monotone x high strictly", "-inf < x < 0 | exp(x) > 1 + x"),
    ("monotone x low", "0 <= x < inf | integral(exp(-t^2), t, 0, x) <= x"),
    ("valley x y", "-1 <= x <= 1; 0 <= y <= 1 | x^2 - 2*x*y + y^2 >= 0"),
    ("concave x", "0 <= x <= pi/2 | sin(x) >= 2/pi*x"),
    ("concave x strictly", "0 < x < pi/2 | sin(x) > 2/pi*x"),
    ("bowl 0 0", "-1 <= x <= 1; -1 <= y <= 1 | exp(x) + cosh(y) - x - 2 >= 0"),
    ("span", "1 < x < inf | log(x) > 0"),
    ("exponential_polynomial", "0 < x < inf | exp(x) > 1 + x"),
    ("expand x low 6 64", "0 < x <= 1 | cos(x) > 1 - x^2/2"),
    ("expand x high 4 64", "9 <= x < inf; 1 <= y <= 2 | exp(x*y) > x^2"),
    ("cells s0~r~r 0 1", "0 < x < 1 | x^2 - x + 0.8 > 0"),
]

# Each statement is false, or has no value somewhere.
FORGED = [
    ("cut x 0", "-inf < x < inf | x*(x - 1) >= 0"),  # only whole numbers skip a gap
    ("cut n -1/2", "-1 <= n <= 1 | n^2 > 0"),  # at a number that is not whole
    ("cut x -2; monotone x low", "0 <= x <= 1 | -1/(x + 1) >= 0"),  # outside the range
    ("cut x 1/0", "0 <= x <= 1 | x < 1"),
    ("cut x 1/2", "0 <= x <= 1 | abs(x - 1/2) > 0"),  # the cut itself
    ("isolate x 0", "-1 <= x <= 1 | x^2 > 0"),  # the number itself
    ("isolate x 0", "-1 <= x <= 1 | x >= 0"),  # what is below it
    ("isolate x 0", "-1 <= x <= 1 | x <= 0"),  # what is above it
    ("tighten x", "0 < x < inf | x - 1 >= 0"),  # a real variable
    ("tighten n", "0 <= n < inf | n - 1 >= 0"),  # a closed end
    ("tighten n", "-1e-200 < n < inf | n - 1 >= 0"),
    ("tighten n", "-5 < n < 1 + 1e-200 | n <= 0"),
    ("tighten n", "sin(pi) <= n < 1 | n > 5"),
    ("recall x low; multiple 0 1", "2 <= x < inf | x - 2 > 0"),  # a closed end is not strict
    ("recall x high; multiple 0 1", "2 < x < 3 | x - 3 > 0"),
    ("recall x low; absurd 0", "-inf < x < 3 | x > 0"),
    ("forget 0; monotone x low", "-1 <= x <= 1 | abs(x) > 0 | -1/x >= 0"),  # a pole comes in
    ("forget n", "0 <= n <= 1 | (-1)^n > 0"),
    ("cases 1/x", "-1 <= x <= 1 | x^2 > 0"),  # a test without a value
    ("cases -1-sqrt(x); product sqrt(x) 2", "-1 <= x <= 1 | x >= 0"),
    ("cases x", "0 <= x <= 1 | x > 0"),  # where the test is 0
    ("absurd 0", "0 <= x <= 1 | x^2 >= 1 | x > 5"),  # the opposite of ≥ is strict
    ("absurd 0", "0 <= x <= 1 | x^2 = 1 | x > 5"),
    ("absurd -1", "0 <= x <= 1 | x^2 >= 1 | x > 5"),
    ("absurd 0", "0 <= x <= 1 | x > 5"),
    ("multiple 0 1", "-inf < x < inf | sin(x) > 0 | cos(x) > 0"),  # no such multiple
    ("multiple 0 x", "-inf < x < inf | sin(x) > 0 | x*sin(x) >= 0"),  # the factor's sign
    ("multiple 0 1", "-inf < x < inf | sin(x) >= 0 | sin(x) > 0"),  # a weak constraint
    ("multiple 0 1", "-inf < x < inf | sin(x) = 0 | sin(x) > 0"),
    ("multiple 0 x^2", "-inf < x < inf | cos(x) > 0 | x^2*cos(x) > 0"),  # a weak factor
    ("multiple 0 -1/x", "-inf < x < inf | x = 0 | -1 >= 0"),  # a factor without a value
    ("kink abs(x) first", "-1 <= x <= 1 | abs(x) <= x"),  # the branch's sign
    ("kink max(x,0) second", "-1 <= x <= 1 | max(x, 0) <= 0"),
    ("kink min(x,0) first", "-1 <= x <= 1 | min(x, 0) >= x"),
    ("kink abs(x) both", "-1 <= x <= 1 | abs(x) > 0"),  # the kink itself
    ("kink abs(-1-sqrt(x)) both; product sqrt(x) 2", "-1 <= x <= 1 | x >= 0"),  # not in the goal
    ("kink x-1 second", "0 <= x <= 1 | x - 1 > 0"),  # no kink
    ("summand x", "-1 <= x <= 1 | x + 1/2 > 0"),  # the term's sign
    ("summand x^2", "-1 <= x <= 1 | x^2 > 0"),  # the rest must be strict
    ("summand sqrt(x)^2", "-1 <= x <= 1 | x >= 0"),  # a term without a value
    ("product x 2", "-1 <= x <= 1 | x^3 >= 0"),  # no such product
    ("product x 3", "-1 <= x <= 1 | x^3 >= 0"),  # an odd power
    ("product x 2", "-1 <= x <= 1 | x^2 > 0"),  # an even power of 0
    ("product x 1", "0 <= x <= 1 | x > 0"),
    ("product x^2*(x^2-1e-9) 1 x -2", "0 <= x <= 0 | x^2 - 1e-9 >= 0"),  # a divisor that is 0
    ("product sqrt(x) 2", "-1 <= x <= 1 | x >= 0"),  # a factor without a value
    ("product x", "-1 <= x <= 1 | x >= 0"),
    ("rising exp 1 0", "-1 <= x <= 1 | x >= 0"),  # not the goal's sides
    ("rising 2 x 0", "-1 <= x <= 1 | x >= 0"),  # a negative base
    ("rising 0 x 2", "0 <= x <= 1 | x >= 2"),
    ("rising cosh x 0", "-1 <= x <= 1 | x >= 0"),  # it does not rise
    ("rising acos 0 x", "0 <= x <= 1 | 0 >= x"),
    ("rising tan 1 x", "2 <= x <= 3 | 1 >= x"),  # a pole in between
    ("rising digamma x 1", "-0.1 <= x <= -0.05 | x >= 1"),
    ("rising sqrt x 0", "-1 <= x <= 1 | x >= 0"),  # no value
    ("rising exp x 0", "0 <= x <= 1 | x > 0"),
    ("abbreviate 0 < u < 9 x u", "-1 <= x <= 1 | x > 0"),  # the lower bound
    ("abbreviate -9 < u < 0 x -u", "-1 <= x <= 1 | -x > 0"),  # the upper bound
    ("abbreviate 0 < u < 9 x u", "0 <= x <= 1 | x > 0"),  # an open end
    ("abbreviate 0 < u < 9 1 u", "-1 <= x <= 1 | x > 0"),  # another goal
    ("abbreviate 1 <= x <= 1.5 1 x", "-1 <= x <= 1 | x > 0"),  # an old name
    ("abbreviate 0 <= u < inf sqrt(x) u^2", "-1 <= x <= 1 | x >= 0"),  # F has no value
    ("abbreviate -inf < u < inf x sqrt(u)^2", "-1 <= x <= 1 | x >= 0"),  # G has none
    ("abbreviate 1 <= u <= 0 x u-1", "0 <= x <= 1 | x - 1 >= 0"),
    ("between 0 <= x <= 1 u", "-1 <= x <= 1 | x >= 0"),  # the lower bound
    ("between -inf < x <= 0 u", "-1 <= x <= 1 | x <= 0"),  # the upper bound
    ("between 0 < x < inf u", "0 <= x <= 1 | x > 0"),  # an open end
    ("between -1 <= x < 1 u", "0 <= x <= 1 | 1 - x > 0"),
    ("between 0 <= x <= 1 y", "0 <= x <= 1; 0 <= y <= 1 | x - y >= 0"),  # an old name
    ("between x <= x < inf u", "0 <= x <= 1 | x > 0"),  # its own end
    ("between -1 <= x <= 2 u; monotone u low", "1 <= x <= 2 | -1/x >= 0"),  # a pole comes in
    ("between -sqrt(y) <= x < inf u", "0 <= x <= 1; -1 <= y <= 1 | x >= y^2 | y >= 0"),
    ("between 0 <= n <= 1 u", "0 <= n <= 1 | (-1)^n > 0"),
    ("period x 0 1", "-inf < x < inf | sin(x) >= 0"),  # no period
    ("period x 0 0", "-inf < x < inf | sin(x) >= 0"),  # of length 0
    ("period x 2*pi 0", "-inf < x < inf | sin(x) >= 0"),
    ("period x 0 2*pi", "-inf < x < inf | x^3 > 999 | sin(x) >= 2"),  # a constrained variable
    ("period n 0 2*pi; tighten n", "0 <= n < inf | sin(n) >= -0.99"),  # a whole number
    ("period x 0 1", "-1 <= x <= 1 | x - abs(x) >= 0"),  # it repeats on a part alone
    ("period x 1 2", "-1 <= x <= 1 | x*(x - 1) - abs(x*(x - 1)) >= 0"),
    ("pointwise s", "0 <= x <= 1 | integral(t, t, 0, 1)^2 >= integral(t^2, t, 0, 1)"),
    (
        "pointwise s",
        "0 <= x <= 1 | integral(t, t, 0, 1)*integral(t^2, t, 0, 1) >= integral(t^3, t, 0, 1)",
    ),
    ("pointwise x", "0 <= x <= 1 | integral(t, t, 0, 1) >= x"),  # an old name
    ("pointwise s", "0 <= x <= 1 | integral(exp(t), t, 1, x) >= 0"),  # limits in reverse
    ("pointwise s", "0 <= x <= 1 | integral(exp(t), t, 0, x) > 0"),
    ("monotone x low", "0 <= x <= 2 | 1 - x >= 0"),  # the slope's sign
    ("monotone x high", "0 <= x <= 2 | x - 1 >= 0"),
    ("monotone x low", "0 <= x <= 2 | x - 1 >= 0"),  # the value at the end
    ("monotone x low", "-inf < x <= 2 | exp(x) - 1 >= 0"),  # an infinite end
    ("monotone x low strictly", "0 <= x <= 1 | x > 0"),  # a closed end
    ("monotone x low strictly", "0 < x <= 1 | 0*x > 0"),  # a weak slope
    ("monotone x low", "0 < x <= 1 | 0*x > 0"),
    ("monotone x low", "0 <= x <= 1 | x^2 > 1/4 | x - 2 > 0"),  # a constrained variable
    ("monotone n low; tighten n", "0 <= n <= 1 | 1/2 - n >= 0"),  # a whole number
    ("monotone x low", "0 < x <= 1 | x - x*(1/x) >= 0"),  # no value at the end
    ("monotone x low", "0 <= x <= 2 | 1/2 - max(x - 1, 0) >= 0"),  # a kink
    ("monotone x low", "-1 <= x <= 1 | integral(x*exp(-x^2*t^2), t, 0, inf) <= 0"),  # a jump
    ("valley x 0", "-1 <= x <= 1 | 1/2 - x^2 >= 0"),  # the slope's sign
    ("valley x 0", "-1 <= x <= 1 | x^2 > 0"),  # the value there
    ("valley x -2", "0 <= x <= 1 | x^2 - 1 >= 0"),
    ("valley x 2", "-1 <= x <= 0 | x^2 - 1 >= 0"),
    ("valley x x", "-1 <= x <= 1 | x >= 0"),  # its own place
    ("valley x 0", "-1 <= x <= 1 | x^2 > 1/4 | x^2 - 2 > 0"),  # a constrained variable
    ("valley x 1+0*sqrt(y)", "0 <= x <= 1; -1 <= y <= 1 | y >= 0"),
    ("concave x", "-1 <= x <= 1 | x^2 - 1 >= 0"),  # convex
    ("concave x", "0 <= x <= 1 | x - 1/2 >= 0"),  # each end
    ("concave x", "0 <= x <= 1 | 1/2 - x >= 0"),
    ("concave x", "-1 <= x <= 1 | abs(x) - 1 >= 0"),  # a kink
    ("concave x", "-1 <= x <= 1 | sqrt(x^2) - 1 >= 0"),  # a hidden one
    ("concave x", "0 <= x <= 1 | integral(abs(t - x), t, 0, 1) >= 1/2"),  # one in an integral
    ("concave x strictly", "0 < x <= 1 | x - x^2 > 0"),  # a closed end
    ("concave x strictly", "0 < x < 1 | 0*x > 0"),
    ("concave x", "0 <= x < inf | 1 - x^2 >= 0"),
    ("concave x", "0 < x <= 1 | x - x*(1/x) >= 0"),  # no value at an end
    ("concave x", "0 <= x <= 1 | x*(1 - x) > 0 | -1 >= 0"),  # a constrained variable
    ("bowl 1", "-1 <= x <= 1 | x^2 - 1/2 >= 0"),  # the gradient is not 0
    ("bowl 1e-200", "-1 <= x <= 1 | x^2 > 0"),
    ("bowl 0", "-1 <= x <= 1 | x^2 > 0"),  # the value there
    ("bowl 0", "-2 <= x <= 2 | x^2 - x^4 >= 0"),  # not convex all over
    ("bowl 0 0", "-1 <= x <= 1; -1 <= y <= 1 | x^2 + y^2 - 2.001*x*y >= 0"),  # a saddle
    ("bowl 0", "1 <= x <= 2 | x^4 - 4*x^2 >= 0"),  # a point outside the box
    ("bowl 0", "-1 <= x <= 1 | x^2 - max(x - 0.1, 0)*9 >= 0"),  # a kink
    ("bowl 0", "-1 <= x <= 1; -1 <= y <= 1 | x^2 + y >= 0"),
    ("exponential_polynomial", "0 <= x < inf | exp(x) > 1 + x"),
    ("exponential_polynomial", "-1 <= x < inf | exp(x) >= 1"),
    ("span", "1 <= x < inf | log(x) > 0"),
    ("span", "-1 <= x <= 1 | sqrt(x) >= 0"),  # a span says nothing of values
    ("span", "-1 <= n <= 1 | 0^n >= 0"),
    ("span", "0 <= x <= 1 | 1/x > 0"),
    ("span", "0 <= x <= 2 | log(x) > 0 | 1 > 0"),  # a condition without a value
    ("span", "0 <= x <= 1 | 0*integral(1/t, t, 0, x) >= 0"),
    ("span", "0 <= x <= 1 | 0*integral(1/t, t, 0, 1) >= 0"),
    ("expand x low 4 64", "0 <= x <= 1 | x > 0"),  # a closed end
    ("expand x low 4 64", "0 < x <= 1 | x - x^2 > 0"),  # the far end
    ("expand x high 4 64", "0 <= x < 1 | x - x^2 > 0"),
    ("expand x low 4 64", "-inf < x <= 1 | -x > 0"),
    ("expand x high 4 64", "-inf < x < inf | x > 0"),
    ("expand x low 4 64", "0 < x <= 1 | x - x > 0"),  # 0 is not positive
    ("expand x low 4 64", "0 < x <= 1/2; 0 <= y <= 1 | x*y - x^2 > 0"),  # not for each parameter
    ("expand x low 4 64", "0 < x <= 1/2 | -x >= 0"),
    ("cells r 1/2 1", "0 <= x <= 1 | x > 0"),  # too small a box
    ("cells r 1 1e99", "1 <= x < inf | x < 1e100"),
    ("cells b 0 1", "0 <= x <= 1 | x > 0"),  # a closed face
    ("cells r 0 1", "0 <= x <= 1; -1 <= y <= 1 | x + y + 1/2 > 0"),
    ("cells r -1 1", "-1 <= x <= 1 | sqrt(x) >= 0"),  # clamping gives no value
]


@pytest.mark.parametrize(("script", "text"), HONEST)
def test_an_honest_use(script, text):
    proof = proof_by(statement(text), script)
    check(statement(text), proof)
    for steps in (proof["reductions"][:-1], [*proof["reductions"], ["span"]]):
        with pytest.raises(Rejected):
            check(statement(text), {"reductions": steps})


@pytest.mark.parametrize(("script", "text"), FORGED)
def test_a_forged_use(script, text):
    with pytest.raises((Rejected, Unsure)):
        proof_by(statement(text), script)


@pytest.mark.parametrize(
    ("words", "text", "reason"),
    [
        ("cut x 2", "0 <= x <= 1 | x >= 0", "not within"),
        ("cut x 0 0", "0 <= x <= 1 | x >= 0", "number of words"),
        ("forget 99", "0 <= x <= 1 | x^2 > 0 | x >= 0", "from 0 to 0"),
        ("forget zzz", "0 <= x <= 1 | x >= 0", "not a variable"),
        ("abbreviate -inf zzz u < inf x u", "0 <= x <= 1 | x >= 0", "not one of"),
        ("isolate x 0", "0 < x <= 1 | x >= 0", "not within"),
        ("isolate n 1/2", "0 < n <= 1 | n >= 0", "not whole"),
        ("abbreviate 1 <= u <= 0 x u", "0 <= x <= 1 | x >= 0", "empty"),
        ("between x <= x < inf u", "0 <= x <= 1 | x >= 0", "the variable itself"),
        ("valley x x/2", "0 <= x <= 1 | x >= 0", "the variable itself"),
        ("monotone x low", "0 <= x <= 1 | abs(x) >= 0", "cannot pass"),
        ("monotone x low", "0 <= x <= 1 | integral(abs(t - x), t, 0, 1) >= 0", "cannot pass"),
        ("pointwise s", "0 <= x <= 1 | integral(exp(-t), t, 0, inf) >= x", "infinite"),
    ],
)
def test_a_condition_that_keeps_the_children_meaningful(words, text, reason):
    with pytest.raises(Rejected, match=reason):
        reduced(obligations_of(Statement(statement(text)))[-1], words.split())


@pytest.mark.parametrize(("script", "text"), HONEST)
def test_a_step_is_written_as_it_is_read(script, text):
    obligation = obligations_of(Statement(statement(text)))[-1]
    words = [word.replace("~", " ") for word in script.split("; ")[0].split()]
    step = read_reduction(obligation, words)
    assert read_reduction(obligation, written(step)) == step


@pytest.mark.parametrize("name", REDUCTIONS)
@examples(15)
@given(
    st.lists(
        st.sampled_from("x y u 0 1 -1 1/0 x/y < <= inf -inf low both abs(x)  é".split(" ")),
        max_size=7,
    )
)
def test_any_words_are_refused_in_a_line(name, words):
    data = statement("-1 <= x <= 1; 0 < y < inf | x < y | abs(x) > 0")
    with pytest.raises((Rejected, InputError)):
        check(data, {"reductions": [[name, *words], ["span"], ["span"], ["span"]]})


def test_a_factor_that_jumps_across_0_refutes_nothing():
    goal = "abs(1/(integral(x*exp(-x^2*t^2), t, 0, inf) + 1/10)) > 0"
    box = ((fmpq(-1), fmpq(1)),)
    assert fails_in(Statement(statement(f"-1 <= x <= 1 | {goal}")), box) is None
    assert (
        fails_in(Statement(statement("-1 <= x <= 1 | abs(1/(x + 1/10)) > 0")), box) == "undefined"
    )


def outcome(obligation, point):
    """'holds' also where the point is not in question."""
    point = {name: point[name] for name in obligation.ranges}
    if not all(oracle.is_in(span, point[name]) for name, span in obligation.ranges.items()):
        return "holds"
    if any(point[n] != mp.floor(point[n]) for n in obligation.integers):
        return "holds"

    def is_true(relation):
        value = oracle.value_or_none(relation.expr, point)
        if value is not None and 0 < abs(value) < 1e-60:
            raise OverflowError  # too near for the oracle to tell
        return (
            None
            if value is None
            else {">": value > 0, ">=": value >= 0, "=": value == 0}[relation.sign]
        )

    if not all(map(is_true, obligation.constraints)):
        return "holds"
    return {True: "holds", False: "fails", None: "no value"}[is_true(obligation.goal)]


def same_point(parent, step, point):
    return [point]


def along_x(parent, step, point):
    """Enough of the line through the point for the simple goals in `SMOOTH`."""
    low, high = (max(-20, min(20, oracle.place(end))) for end in parent.ranges[X])
    shares = [0, 1, mp.mpf(2) ** -14, 1 - mp.mpf(2) ** -14, *(mp.mpf(k) / 24 for k in range(1, 24))]
    return [point] + [point | {X: low + (high - low) * share} for share in shares]


def with_meaning(parent, step, point):
    return [point | {U: oracle.value_or_none(parent.formula(step[6]), point) or mp.zero}]


def with_share(parent, step, point):
    low, high = (
        None if "inf" in text else oracle.value_or_none(parent.formula(text), point) or mp.zero
        for text in (step[1], step[5])
    )
    if low is None or high is None:
        return [point | {U: high - point[X] if low is None else point[X] - low}]
    return [point | {U: (point[X] - low) / (high - low) if high != low else mp.mpf(1) / 2}]


def within_period(parent, step, point):
    low, high = (oracle.value(parent.constant(text), {}) for text in step[2:])
    return [point | {X: low + (point[X] - low) % (high - low)}]


def each_share(parent, step, point):
    return [point | {U: mp.mpf(k) / 16} for k in range(17)]


def among(text):
    return st.sampled_from(text.split())


def case(goal, *words):
    """The words and the goal may use the same formulas, as {a} and {b}, and a number {c}."""
    parts = [
        part if isinstance(part, st.SearchStrategy) else among(part) for part in (goal, *words)
    ]
    return st.builds(
        lambda a, b, c, *texts: [text.format(a=f"({a})", b=f"({b})", c=f"({c})") for text in texts],
        SMALL,
        SMALL,
        NUMBERS,
        *parts,
    )


NUMBERS = among("0 1 -1 1/2 2 pi/2")
SMALL = st.one_of(
    among("x y x-y x*y x^2 1-x sqrt(x) 1/x log(y) sin(x) x^y abs(x) 0 1 -1"), oracle.formulas
)
SMOOTH = """x+{c} {c}-x x^2-{c} {c}-x^2 x*y-{c} (x-y)^2-{c} exp(x)-{c} atan(x)+{c} log(x)+{c}
    sqrt(x)-{c} sqrt(x^2)-{c} 1/x+{c} abs(x)-{c} x^3-{c}"""
SIGNS, LOWS, HIGHS = "< <=", "-inf -1 0 1", "inf 2 1 0"
# For each reduction: goals with steps, and where the children must fail if the parent does.
PROPERTIES = {
    "cut": (case("{a}", "x y", "{c}"), same_point),
    "isolate": (case("{a}", "x y", "{c}"), same_point),
    "tighten": (case("{a}", "y"), same_point),
    "recall": (case("{a}", "x y", "low high"), same_point),
    "forget": (case("{a}", "0 y", "1 x"), same_point),
    "cases": (case("{a}", "{b}"), same_point),
    "absurd": (case("{a}", "0 1"), same_point),
    "multiple": (
        case("{a}*(x-y) {a}*(y-x) x-y", "0", "{a} -{a} sqrt({a}^2) {a}*{b}/{b}"),
        same_point,
    ),
    "kink": (
        case(
            "abs({a})+max({a},{b})*min({a},{b})",
            "abs({a}) max({a},{b}) min({a},{b})",
            "both first second",
        ),
        same_point,
    ),
    "summand": (case("{a}", "{b}"), same_point),
    "product": (
        case("{a}*{b} {a}^2/{b} {a}/{b}^2", "{a} sqrt({a})", "1 2", "{b}", "1 -1 -2"),
        same_point,
    ),
    "rising": (
        case("{a}-{b}", st.sampled_from(["2", "3", "4", *oracle.FUNCTIONS]), "{a}", "{b}"),
        same_point,
    ),
    "abbreviate": (
        case("{a}*{b}", LOWS, SIGNS, "u", SIGNS, HIGHS, "{a} sqrt({a})^2", "u*{b} sqrt(u)^2*{b}"),
        with_meaning,
    ),
    "between": (
        case("{a}", "-inf 0 y -sqrt(y)", SIGNS, "x", SIGNS, "inf 1 y 1/y", "u"),
        with_share,
    ),
    "period": (
        case("sin(x)*y+{c} cos(2*x)-{c}/3 abs(x)-x-1 tan(x)", "x", "0 -pi", "0 1 pi"),
        within_period,
    ),
    "pointwise": (
        case(
            "integral(t-y,t,0,x)+{c}/3 y*integral(t*x,t,1,y)-{c}/3 integral(t,t,0,x)^2-{c}/3", "u"
        ),
        each_share,
    ),
    "monotone": (
        st.one_of(case(SMOOTH, "x", "low high"), case(SMOOTH, "x", "low high", "strictly")),
        along_x,
    ),
    "valley": (case(SMOOTH, "x", "{c} y sqrt(y)"), along_x),
    "concave": (st.one_of(case(SMOOTH, "x"), case(SMOOTH, "x", "strictly")), along_x),
    "bowl": (
        case("x^2+y^2+{c}*x*y x^2+y^2+{c}*x^3 cosh(x)-1+y^2+{c}*y", "0 {c}", "0 -{c}/2"),
        same_point,
    ),
    "exponential_polynomial": (
        case("exp(x)-{c} exp(x)-1-{c}*x cosh(x*{c})-y x^2*exp(y)"),
        same_point,
    ),
    "span": (case("{a} {a}+{c} {a}*{b}"), same_point),
    "expand": (case("{a} {a}+{c} {a}-{b}", "x", "low high", "1 2 5", "64"), same_point),
    "cells": (
        case(
            "{a}+{c}",
            st.sampled_from(["r", "b", "b:1", "M", "T0:4", "o0", "l0 r", "s1 u0 b m"]),
            "-4 0",
            "5",
            "-4 0",
            "5",
        ),
        same_point,
    ),
}
CONDITIONS = [[], [], [], ["x > y"], ["x >= y", "x*y < 1"], ["x = y"], ["sqrt(y) >= 1/2"]]


def has_a_value_all_over(obligations):
    with suppress(Rejected):
        return all(map(simple_proof, obligations[:-1]))


@pytest.mark.parametrize("name", PROPERTIES)
@examples(50)
@given(st.data(), oracle.lines("x"), oracle.lines("y"), among("> >="), st.booleans())
def test_where_the_parent_fails_a_child_does(name, data, first, second, sign, whole):
    cases, images = PROPERTIES[name]
    goal, *words = data.draw(cases)
    conditions = data.draw(
        st.sampled_from(CONDITIONS[3:] if name in ("absurd", "multiple") else CONDITIONS)
    )
    text = " | ".join(
        [
            "; ".join([first, second]),
            *["; ".join(conditions)] * bool(conditions),
            f"{goal} {sign} 0",
        ]
    )
    with (
        suppress(Rejected, Unsure, Exhausted, OverflowError),
        work.metering(work.Meter(300_000)),
    ):
        whole = ["y"] * (whole or name == "tighten")
        obligations = obligations_of(Statement(statement(text) | {"integers": whole}))
        parent, step = obligations[-1], [name, *words]
        children = reduced(parent, step)
        if (images is along_x or name in ("isolate", "period")) and not has_a_value_all_over(
            obligations
        ):
            return
        for x, y in product(*(oracle.points_of(parent.ranges[v])[::2] for v in (X, Y))):
            if (before := outcome(parent, {X: x, Y: y})) == "no value":
                continue
            points = images(parent, step, {X: x, Y: y})
            points = points[:3] if before == "holds" else points
            after = (
                outcome(child, dict.fromkeys(child.ranges, mp.zero) | p)
                for child in children
                for p in points
            )
            first_fault = next((each for each in after if each != "holds"), None)
            # A child may lack a value only where one before it has failed.
            assert first_fault == "fails" or (first_fault is None and before == "holds")


@examples(100)
@given(oracle.formulas, NUMBERS, NUMBERS, among("> >="))
def test_a_counterexample_is_one(goal, x, y, sign):
    parsed = Statement(statement(f"-1 < x <= 2; -1 <= y <= 2 | log(x + y) < 1 | {goal} {sign} 0"))
    point = [oracle.expr(x), oracle.expr(y)]
    with suppress(Exhausted, OverflowError), work.metering(work.Meter(300_000)):
        verdict = fails_at(parsed, point)
        values = {X: oracle.value(point[0], {}), Y: oracle.value(point[1], {})}
        outcomes = [outcome(each, values) for each in obligations_of(parsed)]
        assert verdict != "refuted" or (set(outcomes[:-1]) <= {"holds"} and outcomes[-1] == "fails")
        assert verdict != "undefined" or "fails" in outcomes[:-1]


def test_every_reduction_has_its_tests():
    """Ten have theirs in test_cases_and_sums.py, test_solutions.py and test_telescope.py."""
    here = set(REDUCTIONS) - {"branch", "floor", "peel", "induction", "miranda", "injective"}
    here -= {"increasing", "majorant", "telescope", "residue"}
    for table in (HONEST, FORGED):
        assert {script.split()[0] for script, _ in table} == here
    assert set(PROPERTIES) == here
