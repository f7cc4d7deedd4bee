"""sympy's trees keep their values, and their symbols' assumptions are never lost."""

import pytest
import sympy
from hypothesis import assume, given
from hypothesis import strategies as st
from sympy import And, Eq, Integral, Interval, Ne, Rational, Symbol, oo

import certify
from cells import Claim, InputError
from cells.frontend.claims import statement_of
from cells.kernel.core.exact import Exact
from tests.effort import examples

x, y, t = sympy.symbols("x y t")
BOX = {x: (0, 1), "y": (1, 2)}


def goal(expression):
    return statement_of(Claim(sympy.Gt(expression, 0, evaluate=False), BOX))["prove"][0][:-4]


@pytest.mark.parametrize(
    ("expression", "text"),
    [
        (1 - x / 2, "1 - x/2"),
        (-x / (y * (x + 1)), "-x/y/(x + 1)"),
        (sympy.sqrt(x) * sympy.E, "e*sqrt(x)"),
        (x ** Rational(-2, 3), "1/x^(2/3)"),
        ((-x) ** y, "(-x)^y"),
        (0.1 * x, "0.1*x"),
        (sympy.Abs(x) + sympy.LambertW(y), "abs(x) + lambertw(y)"),
        (sympy.Max(x, y), "max(x, y)"),
        (sympy.digamma(x), "digamma(x)"),
        (sympy.polygamma(2, x), "polygamma(2, x)"),
        (sympy.factorial(x), "gamma(x + 1)"),
        (sympy.Derivative(sympy.sin(x), x, 2), "diff(sin(x), x, x)"),
        (Integral(sympy.exp(-t * y), (t, x, oo)), "integral(exp(-t*y), t, x, inf)"),
        (sympy.Sum(x**t / t, (t, 1, oo)), "sum(x^t/t, t, 1, inf)"),
        (sympy.Product(t + x, (t, 1, 3)), "product(t + x, t, 1, 3)"),
        (sympy.Piecewise((x, (x < y) | (x > 3)), (1, True)), "if(x > 3 or x < y, x, 1)"),
        (sympy.Piecewise((x, Eq(x, y))), "if(x = y, x, 1/0)"),
        (sympy.ceiling(x) + sympy.besselj(0, y), "besselj(0, y) + ceil(x)"),
    ],
)
def test_trees(expression, text):
    assert goal(expression) == text


def grown(parts):
    operations = [sympy.Add, sympy.Mul, lambda a, b: a - b, lambda a, b: a / (b**2 + 1)]
    operations += [lambda a, b: (a**2 + 1) ** sympy.sin(b), lambda a, b: -(a**3) * sympy.atan(b)]
    return st.builds(
        lambda operation, a, b: operation(a, b), st.sampled_from(operations), parts, parts
    )


LEAVES = [x, y, -x, sympy.pi, Rational(-2, 3), sympy.Integer(2), 1 / sympy.sqrt(y)]


@examples(60)
@given(st.recursive(st.sampled_from(LEAVES), grown, max_leaves=6))
def test_a_tree_keeps_its_value(expression):
    expected = float(expression.subs({x: Rational(3, 7), y: Rational(5, 4)}))
    assume(abs(expected) < 1e9)
    text = goal(expression).replace("x", "(3/7)").replace("y", "(5/4)")
    assert float(Exact(text)) == pytest.approx(expected, rel=1e-9, abs=1e-9)


def test_every_part_may_be_sympy():
    h = Symbol("h")
    claim = Claim(
        And(y < 1, Ne(y, h)),
        over={x: Interval.Lopen(0, sympy.pi)},
        given=x**2 < 2,
        let={h: -x},
        solve={y: (0, oo)},
        equations=Eq(y, sympy.exp(h * y)),
    )
    statement = statement_of(claim)
    assert sorted(statement.pop("prove")) == ["y != h", "y < 1"]
    assert statement == {
        "for": ["0 < x <= pi"],
        "solve": ["0 <= y < inf"],
        "let": ["h = -x"],
        "given": ["x^2 < 2"],
        "equations": ["y = exp(h*y)"],
    }


@pytest.mark.parametrize(
    ("facts", "over", "expected"),
    [
        ({"positive": True}, None, {"for": ["0 < s < inf"]}),
        ({"positive": True}, (0, 1), {"for": ["0 < s <= 1"]}),
        ({"nonpositive": True}, None, {"for": ["-inf < s <= 0"]}),
        ({"real": True}, None, {"for": ["-inf < s < inf"]}),
        ({"nonzero": True}, (-1, 1), {"for": ["-1 <= s <= 1"], "given": ["abs(s) > 0"]}),
        ({"integer": True}, (1, 9), {"for": ["1 <= s <= 9"], "integers": ["s"]}),
        ({"positive": True}, (-1, 1), "beyond the sign"),
        ({"even": True}, (0, 9), "no range says"),
        ({"rational": True}, (0, 9), "no range says"),
        ({"imaginary": True}, (0, 9), "no range says"),
        ({}, None, "no range"),
    ],
)
def test_assumptions(facts, over, expected):
    claim = Claim(sympy.Gt(Symbol("s", **facts), 5, evaluate=False), {"s": over} if over else {})
    if isinstance(expected, str):
        with pytest.raises(InputError, match=expected):
            statement_of(claim)
    else:
        assert statement_of(claim) == expected | {"prove": ["s > 5"]}


h, s = sympy.symbols("h s", positive=True)
k, f = Symbol("k", integer=True), sympy.Function("f")


@pytest.mark.parametrize(
    ("kept", "broken"),
    [
        ({"let": {h: x + 1}}, {"let": {h: x - 1}}),
        ({"let": {"h": "x^2 - x + 0.3"}}, {"let": {"h": "x^2 - x + 0.25"}}),
        ({"let": {h: x + 1}}, {"let": {h: x - 0.5}, "given": sympy.Abs(h) > 0.1}),
        ({"let": {"h": 1, k: 2}}, {"let": {"h": 1, k: x}}),
        ({"let": {h: 1, t: Integral(s, (s, 0, x))}}, {"let": {h: 1, t: Integral(s, (s, 0, -x))}}),
        ({"let": {h: 1, t: Integral(s, (s, 1, oo))}}, {"let": {h: 1, t: Integral(s, (s, -oo, 1))}}),
        (
            {"let": {h: 1, t: sympy.Sum(s, (s, 1, 3))}},
            {"let": {h: 1, t: sympy.Sum(s, (s, 0, 3))}},
        ),
        (
            {"let": {h: 1, t: sympy.Sum(k, (k, 4, 3))}},
            {"let": {h: 1, t: sympy.Sum(k, (k, 5, 3))}},
        ),
        ({"let": {h: 1, f(t): t}}, {"let": {h: 1, f(s): sympy.Abs(s)}}),
        ({"let": {h: 1, "f": sympy.Lambda(t, t)}}, {"let": {h: 1, "f(s)": sympy.Abs(s)}}),
    ],
)
def test_every_symbols_assumptions_are_checked(kept, broken):
    assert statement_of(Claim(sympy.Abs(h) < 5, BOX, **kept))["prove"] == ["h < 5"]
    with pytest.raises(InputError, match=r"plain symbol|wrong way round"):
        statement_of(Claim(sympy.Abs(h) < 5, BOX, **broken))


def test_an_integral_may_take_a_definition_out_of_its_range():
    claim = Claim(Integral(sympy.Abs(h), (y, -1, 0)) < 0, BOX, let={h: y})
    with pytest.raises(InputError, match="plain symbol"):
        statement_of(claim)


def test_a_function_of_ones_own():
    statement = statement_of(Claim(f(x, 2) > 0, BOX, let={f(t, x): t**x + y}))
    assert (statement["let"], statement["prove"]) == (["f(t, x) = y + t^x"], ["f(x, 2) > 0"])


@pytest.mark.parametrize(
    ("relation", "words"),
    [
        (Symbol("e") > 2, "symbol e has no range"),
        (Symbol("xy") > 0, "symbol xy has no range"),
        (Symbol("x + 1") > 0, "cannot be a name"),
        (Symbol("x", positive=True) > x, "two different"),
        (sympy.Function("sin")(x) < 2, "no counterpart"),
        (sympy.LambertW(x, -1) < 2, "no counterpart"),
        (sympy.zeta(x, 2) < 2, "no counterpart"),
        (Integral(x, x) < 2, "limits"),
        ((x > 0) ^ (x < 1), "expected an inequality"),
        (sympy.pi > 3, "decided it already"),
        (x == y, "decided it already"),
    ],
)
def test_what_has_no_counterpart(relation, words):
    with pytest.raises(InputError, match=words):
        statement_of(Claim(relation, BOX))


def test_a_lemma_and_its_false_twin(tmp_path):
    for margin, verdict in (("0.61", "proved"), ("0.62", "refuted")):
        lemma = sympy.exp(x) - 2 * x > Rational(margin)
        assert certify.prove(lemma, over={x: (0, 3)}, out=tmp_path, jobs=1).verdict == verdict


def test_a_model_takes_sympy():
    left, right, alpha = sympy.symbols("left right alpha", nonnegative=True)
    typed = certify.Model(["left", "1 - left"], ["right"], [["2*alpha"], ["h"]], {"h": "alpha/3"})
    rates = sympy.Matrix([[2 * alpha], [Symbol("h")]])
    model = certify.Model(sympy.Matrix([left, 1 - left]), [right], rates, {Symbol("h"): alpha / 3})
    point = {"alpha": 1, "left": 0.5, "right": 1, "digits": 6}
    assert certify.mu(model=model, **point).mu == certify.mu(model=typed, **point).mu
    with pytest.raises(InputError, match="beyond the sign"):
        certify.mu(model=certify.Model([1], [1], [[sympy.Abs(h)]], {"h": "alpha - 1"}), alpha=0)


def test_a_dummy_does_not_become_the_variable_of_a_definition():
    h, t = sympy.symbols("h t")
    goal = sympy.Integral(h, (sympy.Dummy("t"), 0, 1)) < 0.5
    with pytest.raises(InputError, match="a Dummy and a variable"):
        statement_of(Claim(goal, {t: (0, 1)}, let={h: t**2}))
