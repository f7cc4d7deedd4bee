"""A name that the kernel and an author would take differently is refused."""

import pytest

import cells
from cells import Claim, InputError

X = {"over": {"x": "1..2"}}
SOLVED = X | {"solve": {"y": "0..5"}, "equations": "y = x^2"}
GIVEN = {"over": {"x": "1..2", "y": "0..5"}, "given": "y = x^2"}
CHAINED = X | {"solve": {"y": "0..5", "z": "0..5"}, "equations": ["z = y", "y = x"]}
APART = X | {"solve": {"y": "0..5", "z": "0..5"}, "equations": ["z = 2", "y = x"]}


# As the kernel reads them, all of these are true.
@pytest.mark.parametrize(
    ("goal", "parts", "message"),
    [
        ("sum(h, k, 1, 3) < 1", {"let": {"k": 2, "h": "1/k^2"}}, "h keeps the k"),
        ("f(0) > 1", X | {"let": {"a": 2, "h": "a*x", "f(a)": "h"}}, "h keeps the a"),
        ("f(0) > 1", {"let": {"a": 2, "b": "a", "g(u)": "b*u", "f(a)": "g(1)"}}, "b keeps the a"),
        ("integral(y, x, 0, 1) >= 1", SOLVED, "ties y to x"),
        ("integral(h, x, 0, 1) >= 1", SOLVED | {"let": {"h": "2*y"}}, "ties y to x"),
        ("integral(z, x, 0, 1) >= 1", CHAINED, "ties z to x"),
        ("sum(y, x, 0, 1) >= 2", SOLVED, "ties y to x"),
        ("f(0) >= 1", SOLVED | {"let": {"f(x)": "y"}}, "ties y to x"),
        ("D(y) < 1", SOLVED | {"let": {"D(u)": "diff(u, x)"}}, "ties y to x"),
        ("F(y) < 1", SOLVED | {"let": {"D(u)": "diff(u, x)", "F(v)": "D(v)"}}, "ties y to x"),
        ("diff(y, x) < 1", GIVEN, "ties y to x"),
        ("subs(y, x, 0) >= 1", GIVEN, "ties y to x"),
        ("integral(y, x, 0, 1) >= 1", GIVEN, "ties y to x"),
        (
            r"\sum_{i=1}^2 x_i^2 <= (\sum_{i=1}^2 x_i)^2/2",
            {"over": {"x_i": "0..1"}},
            "x_i does not",
        ),
        (
            "product(h, j, 1, 2) >= 0",
            {"over": {"a_ij": "-1..1"}, "let": {"h": "a_ij"}},
            "a_ij does",
        ),
        ("D(x^2, x) < 1", X | {"let": {"D(u, t)": "diff(u, t)"}}, "u is a number"),
        ("A(x^2, x) >= 1", X | {"let": {"A(u, t)": "subs(u, t, 0)"}}, "u is a number"),
    ],
)
def test_two_readings_are_refused(goal, parts, message):
    with pytest.raises(InputError, match=message):
        cells.prove(Claim(goal, **parts), jobs=1)


@pytest.mark.parametrize(
    ("formula", "parts", "least"),
    [
        ("sum(c*k, k, 1, k)", {"let": {"k": 2, "c": 5}}, 15),
        ("f(3) + h", {"let": {"a": 2, "h": "2*a", "f(a)": "a^2"}}, 13),
        ("g(3, 7)", {"let": {"a": 2, "f(x)": "a*x", "g(y, a)": "f(y) + a"}}, 13),
        ("integral(h, x, 0, 3)", SOLVED | {"let": {"h": "x^2"}}, 9),
        ("integral(y, t, 0, 3)", SOLVED, 3),
        ("integral(z*x, x, 0, 3)", APART, 9),
        ("d(y, x)", SOLVED | {"let": {"d(u, t)": "diff(u*t^2, t)"}}, 2),
        ("diff(x^3, x) + y", GIVEN, 4),
    ],
)
def test_one_reading_is_read(formula, parts, least):
    claims = (Claim(f"{formula} > {least} {margin}", **parts) for margin in ("- 0.01", "+ 0.01"))
    assert [cells.prove(each, jobs=1).verdict for each in claims] == ["proved", "refuted"]


def test_a_sum_from_minus_infinity_is_refused_as_such():
    with pytest.raises(InputError, match="a sum from -inf"):
        cells.prove(Claim("sum(exp(-k^2), k, -inf, inf) > 1"), jobs=1)
