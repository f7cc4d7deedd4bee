"""What is typeset means what the kernel read."""

import re
from fractions import Fraction
from xml.etree import ElementTree

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from cells.frontend import mathml
from cells.frontend.sentences import clauses
from cells.frontend.typeset import latex, symbols_for
from cells.kernel.core.errors import InputError
from cells.kernel.core.expression import number
from cells.kernel.core.parser import parse
from tests.effort import examples


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("2/pi*x <= sin(x)", r"\frac{2}{\pi} x \leq \sin(x)"),
        ("(1 + 1/n)^n < e - 1e-6", r"\left( 1 + \frac{1}{n} \right)^{n} < e - 10^{-6}"),
        ("x^(1/3) > 0.87856", "x^{1/3} > 0.87856"),
        ("2*3 - -x", r"2 \cdot 3 - (-x)"),
        ("a - (b - c)", "a - (b - c)"),
        ("(x^2)^3", "(x^{2})^{3}"),
        ("2e3^2", r"(2 \cdot 10^{3})^{2}"),
        ("gamma*gamma(x1)", r"\gamma\,\Gamma(x_{1})"),
        ("0 <= α_f < inf", r"0 \leq \alpha_{f} < \infty"),
        ("one_sided*k", r"\mathit{one\_sided} \cdot k"),
        ("integral(t + 1, t, 0, x)", r"\int_{0}^{x} (t + 1) \,\mathrm{d}t"),
        ("loggamma(x)^2", r"(\ln\Gamma(x))^{2}"),
        ("log1p(x)*y", r"\ln(1 + x) \cdot y"),
        ("product(2*(k*y), k, 1, n)", r"\prod_{k=1}^{n} (2 k y)"),
        ("abs(sqrt(x))", r"\left| \sqrt{x} \right|"),
    ],
)
def test_a_formula_keeps_its_written_shape(text, expected):
    assert latex(text, {}) == expected


@pytest.mark.parametrize(
    "text",
    [r"\input{x}", "x <", "x y", "$x$", "<b>", "(-" * 49 + "x" + ")" * 49, "x+" * 2000 + "x"],
)
def test_what_is_no_formula_is_not_typeset(text):
    assert latex(text, {}) is None


def test_different_names_never_look_alike():
    symbols = symbols_for(["x1", "x_1", "alpha", "α", "A", "Α", "y"])
    assert len(set(symbols.values())) == len(symbols)
    assert symbols["y"] == "y"


def as_a_reader_would(source):
    """LaTeX's conventions, in Python's syntax."""
    source = re.sub(r"\\left|\\right|\\,", "", source).replace(r"\cdot", "*")
    source = re.sub(r"\d+", r"[\g<0>]", source).replace("x", "[3]").replace("y", "[-2]")
    source = source.replace("}{", ")/(").replace("^", "**")
    while (start := source.rfind(r"\frac")) >= 0:
        depth, end = 0, start + 5
        while depth := depth + (source[end] == "{") - (source[end] == "}"):
            end += 1
        source = f"{source[:start]}(({source[start + 6 : end]})){source[end + 1 :]}"
    source = source.translate(str.maketrans("{}", "()"))
    source = re.sub(r"(?<=[)\]])\s*(?=[(\[])", "*", source)
    return eval(source.replace("[", "F(").replace("]", ")"), {"F": Fraction})  # noqa: S307


FORMULAS = st.recursive(
    st.sampled_from(["x", "y", "2", "17"]),
    lambda inner: (
        st.builds("{}{}{}".format, inner, st.sampled_from("+-*/"), inner)
        | st.builds(str.format, st.sampled_from(["({})", "-{}", "({})^2", "x^-2*{}"]), inner)
    ),
    max_leaves=8,
)


@examples(300)
@given(FORMULAS)
def test_the_typeset_formula_has_the_kernels_value(text):
    try:
        value = parse(text, {"x": number(3), "y": number(-2)})
    except InputError:
        assume(False)
    assume(value.op == "num" and latex(text, {}))
    assert as_a_reader_would(latex(text, {})) == Fraction(str(value.value))


def test_every_line_of_a_statement_is_in_its_sentence():
    statement = {
        "for": ["1 <= n < inf"],
        "integers": ["n"],
        "solve": ["0 <= x <= 1"],
        "let": ["q = n*x"],
        "given": ["q > 0"],
        "equations": ["x = exp(-q)"],
        "prove": ["x < 1"],
    }
    assert sum(len(items) for _, items in clauses(statement)) == len(statement)
    assert mathml.statement(statement).count("<code>") == 0


def test_a_long_sum_can_break_between_its_terms():
    assert mathml.math(latex("+".join(["x^2"] * 30), {})).count("<wbr>") > 5


def test_alternatives_among_other_conditions_have_parentheses():
    statement = {"for": ["0 <= x <= 3"], "given": ["x < 1 or x > 2", "x > 0"], "prove": ["x > 0"]}
    either, other = dict(clauses(statement))["such that"]
    assert (either.text, other.text) == ("(x < 1 or x > 2)", "x > 0")
    assert either.latex[0] + either.latex[-1] == "()"


@pytest.mark.parametrize(
    "text", ["binomial(n, r)^2", "abs(r)^2", "if(r > 0, subs(r, r, 2), 0)", "floor(r)^2"]
)
def test_mathml_keeps_each_base_and_its_script(text):
    page = mathml.math(latex(text, {})).replace("<wbr>", "")
    root = ElementTree.fromstring(f"<p>{page}</p>")
    [(base, script)] = [*root.iter("msup"), *root.iter("msub")]
    assert "r" in base.itertext() and "2" in script.itertext()
