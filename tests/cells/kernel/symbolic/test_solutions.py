"""The steps that prove that a solution exists, or is the only one, and the check of a second."""

from contextlib import suppress
from itertools import pairwise, product

import pytest
from flint import fmpq, fmpq_mat, fmpz_poly
from hypothesis import given
from hypothesis import strategies as st

from cells.kernel.core import witness
from cells.kernel.core.errors import InputError, Rejected, Unsure
from cells.kernel.core.expression import number, variable
from cells.kernel.core.proof import check
from cells.kernel.core.statement import Statement
from cells.kernel.symbolic import no_solution
from cells.kernel.symbolic.obligation import obligations_of
from cells.kernel.symbolic.reductions import reduced
from tests import oracle
from tests.cells.kernel.symbolic.test_reductions import among, outcome, simple_proof
from tests.effort import examples
from tests.oracle import mp


def system(text, claim="unique"):
    """Written `unknowns | constraints`, with `;` between entries. The parameter p is in [0, 1]."""
    unknowns, constraints = (part.split("; ") for part in text.split(" | "))
    return {"for": ["0 <= p <= 1"], "solve": unknowns, "given": constraints, "solutions": [claim]}


def prove_by(text, step):
    """The one goal that the step is for, with simple proofs of all that it leaves."""
    goal = obligations_of(Statement(system(text)))[-2 if step.startswith("miranda") else -1]
    return [step.split(), *(s for each in reduced(goal, step.split()) for s in simple_proof(each))]


HONEST = [
    ("miranda 1 0 1", "0 <= x <= 1 | x^3 = p"),
    ("miranda -1 p p", "0 <= x < inf | p = x"),
    ("miranda 1 1 2", "0 <= x <= 2 | x^2 = 2; x^3 > 1/2"),
    ("miranda 1 1 1 -1 -1 1 -1 1", "-1 <= x <= 1; -1 <= y <= 1 | x + y = p; x - y = p"),
    ("injective 1", "-inf < x < inf | x + exp(x) = p"),
    ("injective 1", "-1 <= x <= 1 | 2*x + abs(x) = p"),
    ("increasing 1 0", "-1 <= x <= 1 | x^3 = p"),
    ("increasing 1 5", "0 <= x <= 1 | x^2 = p"),
    ("miranda 1 0 1/2", "0 <= x <= 1 | 2*x + floor(x) = p"),
    ("injective 1 0 2", "0 <= x <= 1 | x + x^3 = p"),
    ("injective 1 0 0 1", "-9 <= x <= 9; -9 <= y <= 9 | 2*x = sin(y); 2*y = x + p"),
]

# For some p each has no solution, if the step is `miranda`, and otherwise several.
FORGED = [
    ("miranda 1 0 1", "0 <= x <= 1 | x = 2*p"),  # each face
    ("miranda 1 0 1", "0 <= x <= 1 | x = p - 1"),
    ("miranda 0 0 1", "0 <= x <= 1 | x = 5"),  # a singular matrix
    ("miranda 1 -1 1 -1 0 1 0 1", "0 <= x <= 1; 0 <= y <= 1 | x + 5 = 0; x + 5 + 0*y = 0"),
    ("miranda 1 0 2", "0 <= x <= 1 | x = 2*p"),  # outside the range
    ("miranda -1 2 0", "0 <= x <= 1 | x = 2*p"),
    ("miranda 1 0 1", "0 < x <= 1 | x = p"),  # an open end
    ("miranda 1 -1 1", "-1 <= x <= 1 | 1/x = 0"),  # a pole
    ("miranda 1 0 1", "0 <= x <= 1 | floor(x) = 1/2"),  # jumps
    ("miranda 1 0 1", "0 <= x <= 1 | if(x < 1/2, -1, 1) = 0"),
    ("miranda 1 0 1", "0 <= x <= 1 | sum(1, k, 1, floor(x)) = 1/2"),
    ("miranda 1 0 1", "0 <= x <= 1 | sum(x/(1 + x)^k, k, 1, inf) = 1/2"),
    ("miranda 1 0 1", "0 <= x <= 1 | integral(x*exp(-x^2*t^2), t, 0, inf) = 1/2"),
    ("miranda 1 0 1", "0 <= x <= 1 | x = p; x^2 < 1/2"),  # a condition on the unknown
    ("miranda 1 0 1", "0 <= x <= 1 | x = p; x = 2"),  # one equation too many
    ("miranda 1 0 1", "0 <= x <= 1 | x^2 > 2"),
    ("miranda 1 1/p 1/p", "0 <= x < inf | x*p = 1"),  # a bound without a value
    ("miranda 1", "0 <= x <= 1 | x = 5"),
    ("injective 1", "-1 <= x <= 1 | x^2 = p"),
    ("injective 1", "-1 <= x <= 1 | p*x = 0"),  # a slope of 0
    ("increasing 1 0", "-1 <= x <= 1 | x^2 = p"),  # each side of the exception
    ("increasing -1 0", "-1 <= x <= 1 | x^2 = p"),
    ("increasing 1 0", "-2 <= x <= 2 | x - 1/x = 0"),  # a pole at the exception
    ("increasing 1 0", "-1 <= x <= 1 | x - if(x > 0, 1, 0) = -1/2"),  # a jump there
    ("increasing 1 0", "-1 <= x <= 1 | max(x, 0) = p"),  # a flat stretch
    ("increasing 1 0", "0 <= x <= 1; 0 <= y <= 1 | x = 0; x = 0"),
    ("injective 1", "0 <= x <= 1 | x + floor(-x) = 0"),  # a jump at an end
    ("injective 0", "-1 <= x <= 1 | x^2 = p"),
    ("injective 1", "-2 <= x <= 2 | x - 1/x = 0"),  # a pole between two zeros
    ("injective 1", "0 <= x <= 2 | x - floor(x) = 1/2"),  # a jump between them
    ("injective 1", "-1 <= x <= 2 | min(abs(x), abs(x - 1)) = 0"),  # kinks at the zeros
    ("injective 1 1/2 2", "-2 <= x <= 2 | x^2 = 1"),  # a solution outside the box
    ("injective -1 -2 -1/2", "-2 <= x <= 2 | x^2 = 1"),
    ("injective 1 0 0 1", "0 <= x <= 1; 0 <= y <= 1 | x = y; y = x"),  # no strict dominance
    ("injective 1 0 0 1", "0 <= x <= 1; 0 <= y <= 1 | x = 0"),  # too few equations
    ("injective 1", "-2 <= x <= 2 | x^3 = x; x^2 > 1/2"),  # two zeros, with one left out between
]


@pytest.mark.parametrize(("step", "text"), HONEST)
def test_an_honest_use(step, text):
    assert prove_by(text, step)[0] == step.split()


@pytest.mark.parametrize(("step", "text"), FORGED)
def test_a_forged_use(step, text):
    with pytest.raises((Rejected, Unsure)):
        prove_by(text, step)


def test_a_whole_proof_needs_both_steps_and_each_on_its_own_goal():
    text = "0 <= x <= 1 | x + x^3 = p"
    exists, at_most_one = prove_by(text, "miranda 1 0 1"), prove_by(text, "injective 1")
    check(system(text), {"reductions": exists + at_most_one})
    check(system(text, "exists"), {"reductions": exists})
    for steps in (exists, at_most_one, exists + exists, at_most_one + at_most_one, [["span"]] * 2):
        with pytest.raises(Rejected):
            check(system(text), {"reductions": steps})


@pytest.mark.parametrize("trees", [[], ["r"], ["o0"], ["x:1"], ["b"], ["m"]])
def test_no_tree_shows_that_there_is_a_solution(trees):
    data = system("0 <= x <= 1 | x = 5", "exists")
    for proof in ({"box": [["0", "1"]] * 2, "trees": trees}, {"rule": "exponential_polynomial"}):
        with pytest.raises(Rejected):
            check(data, proof)


@pytest.mark.parametrize(
    "change", [{"solutions": []}, {"solutions": "unique"}, {"solve": []}, {"integers": ["x"]}]
)
def test_a_malformed_claim_is_refused(change):
    with pytest.raises(InputError):
        Statement(system("0 <= x <= 1 | p = 0") | change)


@examples(150)
@given(
    st.lists(st.integers(-3, 3), min_size=3, max_size=4),
    among("miranda injective increasing"),
    among("1 -1"),
    st.sampled_from(["", "-2 2", "0 1", "1 2", "-1 0", "2 -2", "1 1", "0 3"]),
)
def test_a_polynomial_has_as_many_roots_as_is_proved(coefficients, name, sign, box):
    formula = " + ".join(f"({c})*x^{k}" for k, c in enumerate(coefficients))
    with suppress(Rejected):
        words = box[:2] if name == "increasing" else box
        prove_by(f"-2 <= x <= 2 | {formula} = 0", f"{name} {sign} {words}")
        if not any(coefficients):
            assert name == "miranda"
            return
        roots = [z.real for z, _ in fmpz_poly(coefficients).complex_roots() if z.imag.is_zero()]
        count = sum(not abs(root) > 2 for root in roots)
        assert count >= 1 if name == "miranda" else count <= 1


@examples(150)
@given(
    st.lists(st.integers(-2, 2), min_size=6, max_size=6),
    st.lists(among("0 1 1 -1"), min_size=4, max_size=4),
    among("miranda injective"),
)
def test_a_linear_system_has_as_many_solutions_as_is_proved(numbers, matrix, name):
    a, b, c, d, u, v = numbers
    text = f"-1 <= x <= 1; -1 <= y <= 1 | {a}*x + {b}*y = {u}; {c}*x + {d}*y = {v}"
    with suppress(Rejected):
        prove_by(text, " ".join([name, *matrix, "-1 1 -1 1"]))
        if name == "injective":
            assert a * d != b * c
        elif a * d != b * c:
            solution = fmpq_mat([[a, b], [c, d]]).solve(fmpq_mat([[u], [v]]))
            assert max(map(abs, solution.entries())) <= 1


BRANCHES = among("x -x 2*x x-1 x+1 1-x 2*x-1 x/2 1/x 0")


@examples(50)
@given(among("x<0 x<=1 x>1 abs(x)<1 x=0 p<1/2 x<p"), BRANCHES, BRANCHES, among("0 1/2 1 -1"))
def test_an_equation_in_pieces_is_as_its_subgoals_say(condition, first, second, level):
    """If no subgoal fails on a grid that has each border, the equation has no jump and rises."""
    data = Statement(system(f"-2 <= x <= 2 | if({condition}, {first}, {second}) = {level}"))
    (f, _), (p, x) = data.constraints[-1], data.variables
    line = [mp.mpf(k) / 4 for k in range(-8, 9)]
    for step in (["injective", "1"], ["increasing", "1", "5"]):
        children = reduced(obligations_of(data)[-1], step)
        for at in (mp.mpf(0), mp.mpf(0.5), mp.mpf(1)):
            points = [{p: at, x: place, variable("_x0"): place} for place in line]
            if all(outcome(child, point) == "holds" for child in children for point in points):
                near = [y for place in line for y in (place - 2**-30, place, place + 2**-30)][1:-1]
                values = [oracle.value(f, {p: at, x: place}) for place in near]
                for (a, low), (b, high) in pairwise(zip(near, values, strict=True)):
                    assert 0 < high - low < 100 * (b - a)


def box(p, low, high):
    return (fmpq(p), fmpq(p)), (fmpq(low), fmpq(high))


def test_two_solutions_need_the_same_parameters_and_boxes_that_lie_apart():
    parsed = Statement(system("-2 <= x <= 2 | x^2 = 1 + p"))
    right, left = box(1, "14/10", "15/10"), box(1, "-15/10", "-14/10")
    assert witness.has_two_solutions(parsed, right, left)
    assert witness.has_two_solutions(parsed, box(0, 1, 1), box(0, -1, -1))
    for other in (right, box(1, "141/100", "16/10"), box(0, -1, -1), box(1, "-14/10", "-13/10")):
        assert not witness.has_two_solutions(parsed, right, other)


def test_a_solution_is_claimed_only_where_the_premises_hold():
    parsed = Statement(system("0 <= x <= 1 | x = p; p^2 < 1/4"))
    assert witness.meets_premises(parsed, [number(0)])
    assert not any(witness.meets_premises(parsed, [number(fmpq(p))]) for p in ("1/2", "-1/3"))


@pytest.mark.parametrize("equation", ["p = 1/2", "f(x) = 1/2", "if(1 > 0, p, x) = 1/2"])
def test_an_equation_without_an_unknown_is_still_to_be_met(equation):
    data = system("0 <= x <= 1 | x = p", "exists") | {"let": ["f(a) = p"], "equations": [equation]}
    parsed = Statement(data)
    assert not parsed.premises
    with pytest.raises(Rejected, match="as many equations"):
        reduced(obligations_of(parsed)[-1], ["miranda", "1", "0", "1"])


def test_no_solution_refutes_only_where_one_is_claimed():
    parsed = Statement(system("0 <= x <= 1 | x = 2*p; p^2 < 9/10", "exists"))
    tree = [["cells", "o1", "0", "1"]], [["cells", "o0", "0", "1"]]
    no_solution.check(parsed, [number(fmpq(3, 4))], tree[1])
    for p, steps in product((fmpq(1, 2), fmpq(1), fmpq(-1, 2)), tree):
        with pytest.raises(Rejected):
            no_solution.check(parsed, [number(p)], steps)
