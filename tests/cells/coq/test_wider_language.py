"""Cases, roots and sums: Coq confirms each claim, and rejects a false twin with the same proof."""

import pytest

import cells
from cells.coq import building, project
from cells.frontend.claims import statement_of
from tests.cells.coq.differential import Case, coq_accepts, kernel_accepts

pytestmark = pytest.mark.coq


def goal(text, true, false, over, **rest):
    return [cells.Claim(text.format(constant), over, **rest) for constant in (true, false)]


def for_all_n(text, true, false, n="1..inf", **over):
    return goal(text, true, false, {"n": n, **over}, integers="n")


def root(text, true, false, x, word="unique", rest=(), **over):
    parts = {"solve": {"x": x}, word: True, **dict(rest)}
    return [cells.Claim((), over, equations=text.format(c), **parts) for c in (true, false)]


TWINS = [
    goal("x >= {0} or 1 + 1/x >= {0}", "1.618", "1.6181", {"x": "(0, inf)"}),
    goal("not (p <= {} and 2*p - p^2 >= 1 - p)", "0.3819", "0.382", {"p": "0..1"}),
    goal("x {} 0 or log(x) <= x - 1", "<=", "<", {"x": "-5..5"}),
    goal("if(x = 0, 1, sin(x)/x) > {}", "0.8414", "0.8415", {"x": "-1..1"}),
    goal("if(x < -1 or x {} 1, log(x^2 - 1), 0) < x^2 + 1", ">", ">=", {"x": "-3..3"}),
    goal("if(abs(x) <= 1/2, acos(x), 2) > {}", "1.047", "1.048", {"x": "-3..3"}),
    goal("x^2 > {}*x", "1", "1.001", {"x": "-inf..inf"}, given="x < 0 or x > 1"),
    goal("exp(x) != {} + x", "1", "1.001", {"x": "-2..2"}, given="x != 0"),
    goal(
        "f(y - x) <= {}",
        "1",
        "0.999",
        {"x": "0..2", "y": "0..2"},
        let={"f(u)": "if(u > 0, u/2, 0)"},
    ),
    goal("sin(x) + sin(2*x)/2 < {}", "1.2991", "1.299", {"x": "-inf..inf"}),
    goal("floor(x) + {} > x", "1", "0.999", {"x": "-inf..inf"}),
    goal("1.6439 < sum(1/k^2, k, 1, 1000) < {}", "1.643935", "1.643934", {}),
    root("x*exp(x) = a + {}", "0", "-1e-9", "0..2", a="0..5"),
    root("sin(x) = {}*a", "0.9", "1.001", "0..10", "exists", a="-1..1"),
    root("x^3 - {}*x = a", "0", "1e-9", "-2..2", a="-1..1"),
    root("x = min(1, max(0, a + {}*x))", "-2", "2", "0..1", a="0..3"),
    root("if(x < 1, x^2, 2*x - {}) = a", "1", "0.999", "0..4", a="1/4..3"),
    root("x^n + x = {}", "1", "2.001", "0..1", rest={"integers": "n"}, n="1..inf"),
    root("x^2 = a - {}", "0", "1", "-3..3", rest={"given": "x > 0"}, a="1..4"),
    for_all_n("floor(n/2)*ceil(n/2) <= n^2/{}", "4", "4.001"),
    for_all_n("(-1)^n/(n + 1) <= {}", "1", "0.999", "0..inf"),
    for_all_n("sum(1/k^2, k, 1, n) <= {} - 1/n", "2", "1.999"),
    for_all_n("sum(k^2, k, 1, n) = n*(n + 1)*(2*n + 1)/{}", "6", "6.001"),
    for_all_n("product(4*k^2/(4*k^2 - 1), k, 1, n) < {}", "1.5695", "1.5694", "1..300"),
    for_all_n("sum(x^k, k, 0, n)*(1 - x) = 1 - x^(n + {})", "1", "2", "0..inf", x="-2..2"),
    for_all_n("sum(x^k/k!, k, 0, n) <= exp(x) + {}", "1e-3", "-1e-3", "0..5", x="0..2"),
]

_SPANS = [["span"]] * 6
_EXISTS = [["miranda", "1", "0", "2"], *_SPANS]
# Proofs that are forged for a false claim. Each step is the one that would prove it.
FORGED = [
    # Two roots, a jump over 0, a pole, and a root at an end that is left out.
    (["-2 <= x <= 2"], "x^2 = 1", "unique", [*_EXISTS, ["injective", "1"], ["span"]]),
    (["-2 <= x <= 2"], "x^2 = 1", "unique", [*_EXISTS, ["increasing", "1", "0"], *_SPANS[:2]]),
    (["0 <= x <= 2"], "if(x < 1, x - 2, x) = 0", "exists", [*_EXISTS, *_SPANS[:2]]),
    (["0 <= x <= 2"], "1/(x - 1) = 0", "exists", [["span"], *_EXISTS, ["span"]]),
    (["0 < x <= 2"], "x = 0", "exists", _EXISTS),
]


_BOX = {"box": [["1/3", "1"]], "trees": ["r"]}
_IN_A_BOX = [
    ["injective", "1", "1/2", "2"],
    ["cells", "s1:3/4 o0 s1:15/8 r o0", "1", "2", "0", "9"],
]
_ROOT = {"for": ["1 <= a <= 2"], "solve": ["0 <= x <= 9"], "solutions": ["unique"]}
# True claims, with steps that the search might not choose.
WRITTEN = [
    ({"for": ["1/3 <= x <= 1"], "prove": ["if(x >= 1/3, x, -1) > 0.3"]}, _BOX),
    ({"for": ["1/3 <= x <= 1"], "prove": ["if(3*x >= 1, sqrt(3*x - 1), log(-x)) >= 0"]}, _BOX),
    (
        _ROOT | {"equations": ["x^2 = a"]},
        {"reductions": [["cut", "a", "3/2"], *_EXISTS, *_EXISTS, *_IN_A_BOX, ["span"]]},
    ),
    (
        _ROOT | {"equations": ["x^2 = -1"], "given": ["a^2 > 5"]},
        {"box": [["1", "2"], ["0", "9"]], "trees": ["o0", "o0"]},
    ),
]


def twins():
    yield from (Case(data, proof, True) for data, proof in WRITTEN)
    for true, false in TWINS:
        result = cells.prove(true, jobs=1)
        assert result.verdict == "proved", true
        yield Case(result.statement, result.proof, True)
        yield Case(statement_of(false), result.proof, False)
    for given in ("binomial(3, n) >= 0", "binomial(x, 0) > n/5"):  # no premise rules out n = 5
        data = {
            "for": ["0 <= n <= 5"],
            "integers": ["n"],
            "given": [given],
            "solve": ["0 <= x <= 3"],
        }
        steps = [["miranda", "1", "0", "3"], *_SPANS]
        yield Case(
            data | {"equations": ["x = n"], "solutions": ["exists"]}, {"reductions": steps}, False
        )
    for solve, equation, word, steps in FORGED:
        data = {"solve": solve, "equations": [equation], "solutions": [word]}
        yield Case(data, {"reductions": steps}, False)


def test_true_claims_are_confirmed_and_their_false_twins_are_not(tool):
    tool("coqtop")
    cases = [*twins()]
    assert [case for case in cases if kernel_accepts(case) != case.is_true] == []
    verdicts = zip(cases, coq_accepts(cases), strict=True)
    assert [(c.statement, verdict) for c, verdict in verdicts if verdict != c.is_true] == []


# The exporter never writes a step that it knows to be wrong, so these go to the checker directly.
# Each pair is a right use of a step, and one with a condition broken. The variable 0 is whole.
STEPS = """
From Certify.Cells Require Import Facts Checker.
Definition x := Var 1. Definition k := Var 2. Definition n := Var 0.
Definition passes s known :=
  if take s (fun _ => false) (whole_number n :: known) then true else false.
Open Scope expr_scope.
Goal map (fun '(s, known) => passes s known) [
  (Crossing 1 (x - Num 1) (Pi, Positive) Done Done, []);
  (Crossing 1 (x - Num 2) (Pi, Positive) Done Done, []);
  (Crossing 1 x (n, Any) Done Done, []);
  (Crossing 1 x (x, Null) Done Done, []);
  (Crossing 1 (If (x - Num 1) (Num 0) (Num 0)) (Pi, Positive) Done Done, []);
  (Crossing 1 (If (x - Num 1) (Num 1) (Num (-1))) (Pi, Positive) Done Done, []);
  (NoSecondZero 1 x (Num 0) (Num 1) Done Done, []);
  (NoSecondZero 1 (Binary Max (- x) (x - Num 1)) (Num 0) (Num 1) Done Done,
   [(Binary Max (Num 0) (Num (-1)), Null)]);
  (Nowhere Negative 2 (k ^ 2) 1 Done, []);
  (Nowhere Negative 2 k 1 Done, [(x, Positive)]);
  (Induction 1 (x, Nonnegative) (Num 0) n Done, [whole_number (Num 0); (n, Positive)]);
  (Induction 1 (x, Null) (Num 0) n Done, [whole_number (Num 0); (n, Positive)]);
  (SignOfTerms Sum 2 k (Num 0) n 1 Nonnegative Done, []);
  (SignOfTerms Sum 2 k (Num (-1)) n 1 Nonnegative Done, []);
  (Law (LastTerm Sum 2 k (Num 0) n), [(n, Nonnegative)]);
  (Law (LastTerm Sum 2 k (Num 0) n), [])
] = concat (repeat [true; false] 8).
Proof. now vm_compute. Qed.
"""


def test_each_new_step_is_refused_when_a_condition_of_it_fails(tool):
    tool("coqc")
    with building.coq(600, 1) as coq:
        coq.build(project.library(), project.library(), lambda *_: None)
        assert coq.compile("Steps", STEPS, 600) == ""
