"""Whatever step the checker accepts is true, and each step fails on its barely false twin."""

from contextlib import suppress

import pytest
from flint import ctx, fmpq
from hypothesis import given
from hypothesis import strategies as st

from cells import InputError, Rejected, check
from cells.kernel.core import checker
from cells.kernel.core.arithmetic.rational import vanishes
from cells.kernel.core.errors import Unsure
from cells.kernel.core.expression import Relation, number
from cells.kernel.core.problem import Cell, Problem
from cells.kernel.core.rules.narrowing import GRID
from cells.kernel.core.rules.rule import suffices
from cells.kernel.core.statement import Statement
from cells.search.branch_and_bound.tree import rational_box
from tests import oracle
from tests.effort import examples
from tests.oracle import VARIABLES, expr

weights = oracle.rationals(-2, 2, 4)
places = st.tuples(st.sampled_from(oracle.FRACTIONS), st.sampled_from(oracle.FRACTIONS))


def rational_near(number, side):
    return fmpq(int(oracle.mp.floor(number * 2**200)) + 2 * side, 2**200)


def point_in(box, shares):
    return [low + (high - low) * f for (low, high), f in zip(box, shares, strict=True)]


def closes(problem, cell, step):
    with ctx.workprec(64):
        return checker.justified(problem, cell, step)


@examples(200)
@given(oracle.formulas, oracle.formulas, oracle.boxes, places, weights)
def test_no_leaf_closes_over_a_planted_failure(goal, condition, box, shares, weight):
    point = point_in(box, shares)
    with suppress(oracle.NoValue, OverflowError):
        goal, condition = expr(goal), expr(condition)
        # At the point the condition holds by a hair, and the goal fails by a hair.
        goal -= number(rational_near(oracle.value(goal, point), 1))
        condition -= number(rational_near(oracle.value(condition, point), -1))
        problem = Problem(VARIABLES, [Relation(condition, ">")], Relation(goal, ">="))
        weighted = (f"{start}:{weight}" for start in (*"mMxXb", "M4", "X3"))
        for step in ("r", "r3", "o0", "t0:6", "t1:2", "T0:9", "b", "M3", *weighted):
            assert not closes(problem, Cell(box, frozenset(), False), step)


@examples(200)
@given(oracle.polynomials, oracle.boxes, places, weights, st.sampled_from("nN"), st.integers(0, 1))
def test_narrowing_keeps_a_planted_solution(text, box, shares, weight, letter, index):
    equation = expr(f"{text} + 3*x - 2*y")
    at_point = Problem(VARIABLES, [], Relation(equation, ">")).range(
        equation, [(x, x) for x in point_in(box, shares)]
    )
    equation -= number(at_point[0])
    problem = Problem(VARIABLES, [Relation(equation, "=")], Relation(expr("1"), ">"))
    place = shares[index] * GRID
    for start, stop in [(0, place.ceil() - 1), (place.floor() + 1, GRID)]:
        if start < stop:
            step = f"{letter}{index}:{start},{stop}:{weight}"
            assert not closes(problem, Cell(box, frozenset(), True), step)
    for step in ("o0", f"x:{weight}", f"X:{weight}"):
        assert not closes(problem, Cell(box, frozenset(), True), step)


@given(oracle.formulas, oracle.boxes, st.integers(0, 1), st.integers(0, 1))
def test_a_face_holds_the_least_value(text, box, index, side):
    goal = expr(text)
    problem = Problem(VARIABLES, [], Relation(goal, ">"))
    with suppress(OverflowError):
        if closes(problem, Cell(box, frozenset(), True), f"{'lu'[side]}{index}"):
            for point, _ in oracle.samples(box):
                face = [box[i][side] if i == index else x for i, x in enumerate(point)]
                here = oracle.value(goal, point)
                assert oracle.value(goal, face) <= here + oracle.SLACK * (1 + abs(here))


factors = st.sampled_from(["x", "y", "(1-x)", "(1-y)", "(x+y)", "(1-x*y)", "(x-y)", "(2*x-1)", "2"])
products = st.lists(factors, min_size=1, max_size=3).map("*".join)
touching = st.builds(
    "({}{}{})/({})".format, products, st.sampled_from("++-"), products | st.just("0"), products
)


@examples(600)
@given(touching, st.frozensets(st.tuples(st.integers(0, 1), st.integers(0, 1))), st.booleans())
def test_exact_signs_hold_off_the_open_faces(text, open_faces, strict):
    problem = Problem(VARIABLES, [], Relation(expr(text), ">"))
    cell = Cell(((fmpq(0), fmpq(1)),) * 2, open_faces, strict)
    if closes(problem, cell, "b"):
        for point, _ in oracle.samples(cell.box):
            if not any(point[index] == side for index, side in open_faces):
                exact, _ = problem.range(problem.goal.expr, [(x, x) for x in point])
                assert suffices(exact, strict)


@given(oracle.formulas, oracle.formulas, st.tuples(oracle.rationals(-2, 2), oracle.rationals(0, 2)))
def test_identities_hold_at_any_point(a, b, point):
    true = f"exp({a} - 3*({b})/2)*exp({b}/2)^0*exp(({b})/2)^3 - exp({a})"
    for text in (true, f"({a}) - ({b})", f"exp({a})*exp({b}) - exp(({a})*({b}))"):
        with suppress(oracle.NoValue, OverflowError, Unsure):
            if vanishes(expr(text)):
                size = 1 + oracle.mp.exp(abs(oracle.value(expr(f"abs({a}) + abs({b})"), point)) * 2)
                assert abs(oracle.value(expr(text), point)) < oracle.SLACK * size


@pytest.mark.parametrize(
    ("true", "twin"),
    [
        ("(x + y)^2 - x^2 - 2*x*y - y^2", "(x + y)^2 - x^2 - 2*x*y - y^2 + 1e-900"),
        ("exp(x + y/2) - exp(x)*exp(y/2)", "exp(x + y/3) - exp(x)*exp(y/2)"),
        ("exp(-x/y)*exp(x/y) - 1", "exp(-x/y)*exp(y/x) - 1"),
        ("exprel(x)*x - exp(x) + 1", "exprel(x)*x - exp(x)"),
        ("exprel2(x) - 1/2 - x*exprel3(x)", "exprel2(x) - 1/2 - x*exprel3(-x)"),
        ("diff(log(x*x + y), x) - 2*x/(x^2 + y)", "diff(log(x*x + y), y) - 2*x/(x^2 + y)"),
        ("subs(x - y, x, y, y, x) - y + x", "subs(x - y, x, y, y, x)"),
    ],
)
def test_identity_and_twin(true, twin):
    assert vanishes(expr(true))
    assert not vanishes(expr(twin))


def test_exact_algebra_gives_up_on_huge_polynomials():
    assert not vanishes(expr("sin((x + y + 1)^50) - sin((1 + y + x)^50)"))
    assert vanishes(expr("sin((x + y + 1)^5) - sin((1 + y + x)^5)"))


def accepts(statement, *trees):
    proof = {"box": rational_box(Statement(statement), 15), "trees": list(trees)}
    try:
        check(statement, proof)
    except Rejected:
        return False
    return True


UNIT = "0 <= x <= 1"
ROOT = {"for": ["1 <= a <= 11/10"], "solve": ["1 <= x <= 2"], "equations": ["2*x = a + 2"]}
TWINS = [
    ("r", {"for": [UNIT], "prove": ["x^2 >= 0"]}, {"prove": ["x^2 > 0"]}),
    ("o0", {"for": [UNIT], "given": ["x^2 > 1"], "prove": ["0 > 1"]}, {"given": ["x^2 >= 1"]}),
    ("m", {"for": [UNIT], "prove": ["x - x + 1e-6 > 0"]}, {"prove": ["x - x > 0"]}),
    ("M", {"for": [UNIT], "prove": ["x*(1 - x) < 0.26"]}, {"prove": ["x*(1 - x) < 0.25"]}),
    ("M3", {"for": [UNIT], "prove": ["x - x^3 < 0.385"]}, {"prove": ["x - x^3 < 0.3849"]}),
    (
        "X5:1",
        {"for": [UNIT], "given": ["x - x^5 > 0.535"], "prove": ["0 > 1"]},
        {"given": ["x - x^5 > 0.5349"]},
    ),
    (
        "r3",
        {"for": [UNIT], "prove": ["abs(1/(x - x + 1) - 1) >= 0"]},
        {"prove": ["abs(1/(x - x + 1) - 1) > 0"]},
    ),
    ("t0:9", {"for": [UNIT], "prove": ["exp(x) > 0.999 + x"]}, {"prove": ["exp(x) > 1 + x"]}),
    ("b", {"for": ["0 < x < 1"], "prove": ["x - x^2 > 0"]}, {"for": ["0 < x <= 1"]}),
    ("b", {"for": ["0 < x <= 1"], "prove": ["x/x > 0"]}, {"for": [UNIT]}),
    ("b", {"for": [UNIT], "prove": ["(2*x - 1)^2 >= 0"]}, {"prove": ["(2*x - 1)^2 > 0"]}),
    ("l0 r", {"for": ["0 < x <= 1"], "prove": ["exp(x) > 1"]}, {"for": [UNIT]}),
    ("l0 r", {"for": ["0 < x <= 1"], "prove": ["2*x - x > 0"]}, {"prove": ["x - x > 0"]}),
    ("u0 r", {"for": [UNIT], "prove": ["x < 1.01"]}, {"prove": ["x > 0.01"]}),
    ("s0 l0 r r", {"for": ["0 < x <= 1"], "prove": ["x > 0"]}, {"prove": ["x > 1e-99"]}),
    ("s0 r l0 r", {"for": ["0 < x <= 1"], "prove": ["x + 1 > 0"]}, {"prove": ["abs(x - 1/2) > 0"]}),
    (
        "p128 r",
        {"prove": ["pi > 3.14159265358979323846"]},
        {"prove": ["pi > 3.141592653589793238463"]},
    ),
    ("m:1/2", {**ROOT, "prove": ["x > 1.49"]}, {"prove": ["x > 1.5"]}),
    ("n1:127,142:1 r", {**ROOT, "prove": ["x > 1.49"]}, {"equations": ["2*x >= a + 2"]}),
    (
        "x:1",
        {"for": [UNIT], "given": ["x - x > 1e-6"], "prove": ["0 > 1"]},
        {"given": ["x - x >= 0"]},
    ),
    (
        "b:1",
        {"for": [UNIT], "given": ["x^2 > 1/2"], "prove": ["x^2 > 1/2"]},
        {"given": ["x^2 >= 1/2"]},
    ),
]


@pytest.mark.parametrize(("tree", "true", "change"), TWINS)
def test_step_and_twin(tree, true, change):
    twin = true | change
    if ">=" in twin.get("equations", [""])[0]:
        twin["given"] = twin.pop("equations")
    assert accepts(true, tree)
    assert not accepts(twin, tree)


def test_an_inequality_takes_no_negative_weight():
    false = {"for": [UNIT], "given": ["x^2 <= x + 1"], "prove": ["x^2 > x + 1/2"]}
    assert not any(accepts(false, f"{letter}:-1") for letter in "mMb")


def test_no_face_in_a_constrained_variable():
    false = {"for": [UNIT], "given": ["x^2 >= 1/4"], "prove": ["x > 0.9"]}
    assert not accepts(false, "l0 o0")


def test_a_root_needs_its_own_tree():
    undefined = {"for": ["-1 <= x <= 1"], "prove": ["sqrt(x) >= 0"]}
    assert not accepts(undefined, "r")
    assert not accepts(undefined, "r", "r")
    assert accepts(undefined | {"given": ["x >= 0"]}, "r", "r")


@pytest.mark.parametrize(
    "tree",
    [
        "",
        "s0 r",
        "r r",
        "s0:1 r r",
        "s0:2 r r",
        "s1 r r",
        "q",
        "?",
        "!",
        "t0:0",
        "t0:33",
        "m3",
        "M2",
        "M10",
        "r3",
    ],
)
def test_a_malformed_tree_is_rejected(tree):
    assert not accepts({"for": [UNIT], "prove": ["x > -1"]}, tree)


@pytest.mark.parametrize("box", [[["0", "2718/1000"]], [["1e-99", "3"]], [], [["0", 3]], "03"])
def test_the_box_must_cover_the_ranges(box):
    with pytest.raises(Rejected):
        check({"for": ["0 <= x <= e"], "prove": ["x > -1"]}, {"box": box, "trees": ["r"]})


@pytest.mark.parametrize("tree", ["p99999 r", "p8 r", "p64 " * 2001 + "r"], ids=len)
def test_limits_of_a_proof(tree):
    with pytest.raises(InputError, match="limit"):
        accepts({"prove": ["1 > 0"]}, tree)
