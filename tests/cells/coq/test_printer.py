"""The printed statement is all that a referee reads, so it is read here by other code."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from cells.coq import statements
from cells.coq.errors import Unsupported
from cells.coq.export import File
from cells.coq.formulas import FUNCTIONS
from cells.frontend.stored import parse_statement
from cells.kernel.core.errors import InputError
from cells.kernel.core.statement import Statement
from tests import oracle
from tests.cells.coq.reading import COQ, read, with_lets
from tests.oracle import mp


def printed_values(data, point):
    """Of each goal, as Coq would read it: the left side of a comparison, and whether it holds.

    None where the conditions deny it a value.
    """
    proposition = statements.inequality(parse_statement(data))
    names = COQ | {proposition.declared[name]: mp.mpf(x) for name, x in point.items()}
    names = with_lets(proposition.lets, names)
    if not all(read(str(c))(names) for c in proposition.clauses if c.role == "value"):
        return None
    goals = [clause.condition for clause in proposition.clauses if clause.role == "goal"]
    return [read(each.text)(names) for goal in goals for each in (*goal.sides[:1], goal)]


def both_readings(goal, point, let=()):
    data = {"for": [f"-9 <= {x} <= 9" for x in point], "let": [*let], "prove": [goal]}
    kernel = Statement(data := data | {"integers": ["n"] * ("n" in point)})
    values = dict(zip(kernel.variables, map(mp.mpf, point.values()), strict=True))
    expected = [(oracle.value_or_none(expr, values), sign) for expr, sign in kernel.goals]
    return expected, printed_values(data, point)


def agrees(formula, point, let=()):
    ((expected, _),), found = both_readings(f"{formula} > 0", point, let)
    if expected is None or found is None:
        return found is expected
    return mp.almosteq(found[0], expected, 1e-12)


EXPONENTS = ["2", "3", "-1", "-2", "0", "(1/2)", "(-3/2)", "(2/3)", "0.25", "x", "pi", "-y"]
texts = st.recursive(
    st.sampled_from(["x", "y", "pi", "e", "2", "0.3", "1e-2", "7"]),
    lambda inner: st.one_of(
        st.builds("{} {} {}".format, inner, st.sampled_from("+-*/"), inner),
        st.builds("({})".format, inner),
        st.builds("-{}".format, inner),
        st.builds("({})^{}".format, inner, st.sampled_from(EXPONENTS)),
        st.builds("{}(({})/9)".format, st.sampled_from([*FUNCTIONS]), inner),
        st.builds("{}({}, {})".format, st.sampled_from(["min", "max"]), inner, inner),
    ),
    max_leaves=6,
)


@given(texts, st.sampled_from([-1.375, 0.625, 2.25]), st.sampled_from([-0.4375, 1.75]))
def test_a_printed_formula_has_the_same_value_and_domain(text, x, y):
    assert agrees(text, {"x": x, "y": y})


SIDES = st.sampled_from(["x", "y", "0", "1", "1/x", "log(x)", "sqrt(y)", "-x", "x^n"])
SIGNS = st.sampled_from(["<", "<=", ">", ">=", "=", "!="])
conditions = st.recursive(
    st.builds("{} {} {}".format, SIDES, SIGNS, SIDES)
    | st.builds("{} {} {} {} {}".format, SIDES, SIGNS, SIDES, SIGNS, SIDES),
    lambda inner: st.one_of(
        st.builds("{} {} {}".format, inner, st.sampled_from(["and", "or"]), inner),
        st.builds("({})".format, inner),
        st.builds("not ({})".format, inner),
        st.builds("1 - if({}, {}, {})*2 {} {}".format, inner, SIDES, SIDES, SIGNS, SIDES),
    ),
    max_leaves=4,
)


@given(conditions, *[st.sampled_from([-1, 0, 1, 2])] * 3)
def test_a_printed_condition_has_the_same_truth_and_domain(text, x, y, n):
    expected, found = both_readings(text, {"x": x, "y": y, "n": n})
    if any(value is None for value, _ in expected):
        assert found is None
    else:
        is_true = all(value > 0 or (value == 0 and sign == ">=") for value, sign in expected)
        assert all(each for each in found if isinstance(each, bool)) == is_true


@pytest.mark.parametrize(
    "formula",
    [
        *("sum(1/(k - 2), k, 0, n)", "product(x + k, k, n, 2*n)", "sum(log(k + x), k, -1, 210)"),
        *("sum(sum(x^j/k, j, -1, k), k, 1, n)", "sum(x, x, 1, n) + x", "H(n) + H(n + 1)"),
        *("sum(H(k)*G(k), k, 1, n)", "sum(if(k = 1, 0, 1/(k - 1)), k, 0, n)", "(-2)^n + x^(n - 1)"),
        *("gamma(n + 1) + gamma(4)", "binomial(x, 3) + binomial(5, 2)", "subs(y^x, x, 2, y, x)"),
        *("x^floor(y)", "if(n > 0, binomial(2*n, n), 0)"),
    ],
)
def test_sums_factorials_and_whole_powers(formula):
    let = ["H(m) = sum(1/k, k, 1, m)", "G(t) = sum(t*k, k, 1, n)"]
    points = ({"x": x, "y": 1.5, "n": n} for x, n in ((0, 0), (0, 3), (-0.5, 1), (1.5, -1), (2, 2)))
    assert all(agrees(formula, point, let) for point in points)


def test_a_solution_depends_on_the_premises_and_meets_the_other_conditions():
    data = {
        "for": ["0 <= a <= 9"],
        "solve": ["0 <= x < inf"],
        "let": ["h = a*x"],
        "given": ["log(a) > 0", "h < 1 or x > 2"],
        "equations": ["cos(x) = h"],
        "solutions": ["unique"],
    }
    stated = statements.solvability(parse_statement(data))
    assert [*stated.values.lines()][-1] == "0 < a"
    assert " ".join(stated.unique.lines()) == (
        "forall a : R, 0 <= a <= 9 -> let h (x : R) := a * x in 0 < a -> ln a > 0 -> "
        "exists! x : R, 0 <= x /\\ (h x < 1 \\/ x > 2) /\\ cos x = h x"
    )


def test_a_condition_on_the_unknown_is_no_premise_even_if_its_value_lacks_it():
    data = {"for": ["0 <= s <= 2"], "solve": ["0 <= x <= 1"], "given": ["binomial(x, 0) > s"]}
    stated = statements.solvability(parse_statement(data | {"equations": ["x = 0"]}))
    assert [*stated.exists.lines()][-1] == "exists x : R, 0 <= x <= 1 /\\ 1 > s /\\ x = 0"


@pytest.mark.parametrize("name", FUNCTIONS)
def test_each_function_and_the_ends_of_its_domain(name):
    assert all(agrees(f"{name}(x)", {"x": x}) for x in (-2, -1, -0.5, 0, 0.5, 1, 2))


@pytest.mark.parametrize(
    "formula",
    [
        *("-x^2", "2^-x", "x^y^2", "x - -y", "x/y/2", "x/(y/2)", "x - (y - 1)", "-0 + x", "e^x^2"),
        *("diff(g, x)", "diff(g, x, y)", "subs(g, x, y, y, x)", "subs(diff(g, x), y, x)"),
        *("subs(diff(subs(g, y, x^2), x), x, y)", "diff(sqrt(x - 0.75), x)", "subs(y, x, 1/0)"),
        *("H(y, 2)", "H(-2, 3)", "K(y) + K(x)", "sum(x^k/k, k, 1, 4)", "product(x, k, 2, 1)"),
    ],
)
def test_precedence_and_binding(formula):
    let = ["f = x^2*y", "g = f + log(x)*y^3", "H(t, n) = t^n + f", "K(y) = x*y^2"]
    assert agrees(formula, {"x": 0.75, "y": 1.5}, let)


def test_names_that_coq_uses_are_changed_and_stay_apart():
    assert agrees("ln - 2*ln_ + log(R)*fun + PI*pi", {"ln": 1, "ln_": 2, "R": 3, "fun": 4, "PI": 5})


def test_a_condition_has_a_value_only_where_those_before_it_hold():
    data = {
        "for": ["-inf < x < inf", "1 <= n < inf"],
        "integers": ["n"],
        "given": ["log(x) < n", "x^3 > 0"],
        "prove": ["0 < sqrt(x)/n"],
    }
    lines = statements.inequality(parse_statement(data)).lines()
    assert " ".join(line for line in lines if not line.startswith("(*")) == (
        "forall (x : R) (n : Z), 1 <= IZR n -> x ^ 3 > 0 -> 0 < x /\\ (ln x < IZR n -> "
        "0 <= x /\\ IZR n <> 0 /\\ 0 < sqrt x / IZR n)"
    )


@pytest.mark.parametrize("text", ["x. Axiom no : False", "x *) Admitted. (*", 'x" Load "y'])
def test_no_text_of_a_certificate_becomes_a_command(text):
    file = File()
    file.add(text, {"prove": ["1 > 0"]}, {"reductions": [["product", text, "1"]]})
    assert re.fullmatch(r"\w+", file.theorems[0])
    assert not re.search(r"\b(Axiom|Admitted|Load)\b", file.text)
    for key in ("for", "let", "prove"):
        with pytest.raises(InputError):
            File().add("a", {"prove": ["1 > 0"], key: [f"0 <= {text} <= 1"]}, {})


@pytest.mark.parametrize(
    ("parts", "name"),
    [
        ({"prove": ["erf(x) < 2"]}, "erf"),
        ({"prove": ["gamma(x + 1) > 0"]}, "gamma"),
        ({"prove": ["sum(x/2^k, k, 1, inf) < 2"]}, "an infinite sum"),
        (
            {
                "solve": ["0 < y < 1", "0 < z < 1"],
                "equations": ["x = y = z"],
                "solutions": ["exists"],
            },
            "exists or unique in more than one unknown",
        ),
    ],
)
def test_what_is_not_covered_is_refused_by_name(parts, name):
    with pytest.raises(Unsupported, match=f"^{name}$"):
        File().add("a", {"for": ["0 <= x <= 1"], **parts}, {})
