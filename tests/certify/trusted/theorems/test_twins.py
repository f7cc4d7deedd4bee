"""Each claim has a false twin, which must fail in one of its parts."""

import re
from dataclasses import replace
from itertools import product

import pytest
from flint import fmpq

from cells.kernel.core.arithmetic.rational import vanishes
from cells.kernel.core.arithmetic.valuation import Valuation
from cells.kernel.core.expression import number, substitute
from cells.kernel.core.statement import Statement
from cells.runtime.workers import Workers
from cells.search.branch_and_bound.tree import search
from cells.search.exponential import proof_by_the_rule
from certify.output.lemmas import BUILDS_ON, CITED, LEMMAS
from certify.trusted.earlier import format_1
from certify.trusted.model.local import CLOSED_FORM
from certify.trusted.model.phi import CRITERION
from certify.trusted.theorems import (
    THEOREMS,
    allocation,
    balanced_trap,
    balanced_wins,
    best_split,
    budget_switches_twice,
    diagonal_threshold,
    e_is_sharp,
    f1_slope,
    full_budget,
    ks_unique,
    local_model,
    no_regular_edges,
    one_sided_optimal,
    one_sided_wins,
    phi,
    single_crossing,
    triangle,
)
from certify.trusted.theorems.theorem import part
from tests.paths import ROOT

CHANGED_FORM = CLOSED_FORM | {"numerator": CLOSED_FORM["numerator"].replace("2*spread", "3*spread")}
CHANGED_LEAD = {
    name: formula.replace("(3 - rho)", "(3.001 - rho)")
    for name, formula in diagonal_threshold.EXPANSION.items()
}
CHANGED_CRITERION = CRITERION["phi_star"].replace("- budget*exp", "- 1.001*budget*exp")
LOCAL_GAP = (
    "subs(mu, left, budget, right, 0) - subs(mu, left, budget*z, right, budget*(1 - z))"
    " > {}*budget^2*z*(1 - z)*(p_f - p)^2"
)
# A theorem that states only a sign has a best constant behind it. Each row has that part, its goal
# with a constant, a constant that is true and one that is false.
SHARP = {
    # The second derivative is a mean of 2A³·C0/D0 and 2A³·tc², times d².
    "convex": ("signs", "2*A^3*C0 > {}*D0", "0.098", "0.0992"),
    "concave": ("signs", "N0 > {}", "0.32", "0.325"),
    "saddle": ("cost", "cost_over_d > {}", "0.135", "0.1354"),
    "local-one-sided": ("gap", LOCAL_GAP, "0.5", "0.501"),
    "local-one-sided-k3": ("gap", "one_sided - balanced > {}*b^2*v^2*q^3", "2.9", "3.1"),
    "local-convex": ("sign", "second > {}*(p_f - p)^2", "1", "1.002"),
    "local-saddle": (
        "cost",
        "subs(diff(mu, left), left, 1/2, right, 1/2) > {}*(p_f - p)",
        "0.5",
        "0.501",
    ),
}


def with_goal(name, title, goal):
    theorem = THEOREMS[name]
    return replace(theorem, parts={title: theorem.parts[title] | {"prove": [goal]}})


TWINS = [
    *(with_goal(name, row[0], row[1].format(row[3])) for name, row in SHARP.items()),
    # The second derivative is exactly 0 on one edge of this piece.
    with_goal("local-concave", "sign, right < 1", "diff(mu, right, right) < 0"),
    f1_slope.f1_slope("2.3"),
    ks_unique.ks_unique("2.75"),
    one_sided_wins.one_sided_wins("80"),
    full_budget.one_sided_full_budget("0.99"),
    full_budget.cannibalization_bound("0.27"),
    balanced_wins.balanced_wins("7.99"),
    phi.phi_optimum(CHANGED_CRITERION),
    phi.phi_threshold("0.7"),
    phi.phi_threshold("0.666"),
    local_model.local_formula(CHANGED_FORM),
    ks_unique.ks_unique_any_allocation("2.72"),
    one_sided_optimal.one_sided_optimal("24.8"),
    one_sided_optimal.one_sided_any_budget("99"),
    no_regular_edges.one_sided_no_regular_edges("1e-6"),
    e_is_sharp.e_is_sharp("3.142"),
    diagonal_threshold.diagonal_threshold(CHANGED_LEAD),
    best_split.best_split_is_extreme(three="3.001"),
    best_split.best_split_is_extreme(top="(N1 + M1)"),
    single_crossing.single_crossing("2.7 + 1.5*b"),
    single_crossing.single_crossing("2.95 + 1.5*b"),
    single_crossing.boundary_at_large_alpha(CHANGED_CRITERION),
    single_crossing.boundary_at_small_gap("(2 - 3*budget)/(2.001 - budget)"),
    budget_switches_twice.budget_switches_twice("0.796121"),
    one_sided_wins.one_sided_wins_sharp("3.999"),
    balanced_trap.balanced_trap("1.001*(y2 - y1)"),
]


def has_a_counterexample(statement):
    """Among a few points of the quadrant, from next to 0 to far out."""
    places = [number(fmpq(10) ** power) for power in (-4, 0, 1, 3)]
    for point in product(places, repeat=len(statement.variables)):
        values = dict(zip(statement.variables, point, strict=True))
        signs = Valuation({}, 4_096)
        if any(signs.sign(substitute(goal.expr, values)) == -1 for goal in statement.goals):
            return True
    return False


def fails(statement):
    """With a counterexample, or an identity that is not one."""
    parsed = Statement(statement)
    if not all(map(vanishes, parsed.identities)):
        return True
    if not all(each.is_bounded for each in parsed.ranges):
        return proof_by_the_rule(parsed) is None and has_a_counterexample(parsed)
    return search([statement], Workers(1), max_steps=20_000).failure is not None


def near(statement, **ranges):
    """The same statement on a small box, so that the search reaches the failure soon."""
    pinned = [f"{low} <= {name} <= {high}" for name, (low, high) in ranges.items()]
    return statement | {"for": pinned}


@pytest.mark.parametrize("twin", TWINS, ids=lambda twin: twin.name)
def test_twin_fails(twin):
    changed = [p for name, p in twin.parts.items() if p != THEOREMS[twin.name].parts[name]]
    if twin.name == "local-one-sided-k3":  # each cell of its long formula is slow
        changed = [near(changed[0], q=(0.399, 0.401), v=(0.999, 1), b=(0.059, 0.061))]
    assert any(map(fails, changed))


@pytest.mark.parametrize("name", SHARP)
def test_a_twin_is_only_barely_false(name):
    title, goal, true, _ = SHARP[name]
    (statement,) = with_goal(name, title, goal.format(true)).parts.values()
    assert search([statement], Workers(1), max_steps=20_000).proofs


def test_the_slope_bound_is_nearly_sharp():
    parts = list(f1_slope.f1_slope("2.24").parts.values())
    assert search(parts, Workers(1)).proofs


def test_uniqueness_truly_ends_at_e():
    let = {"s": "2.72", "d": "0", "left": "1/2", "right": "1/2"} | allocation.DEFINITIONS
    unknowns = ["0 <= X <= 1", "0 <= Y <= 1"]
    assert fails(part(let=let, solve=unknowns, equations=allocation.EQUATIONS, prove=["D > 0"]))


@pytest.mark.parametrize(
    "name, title", [("ks-unique-any-allocation", "determinant"), ("one-sided-optimal", "loss")]
)
def test_no_condition_of_a_lemma_is_idle(name, title):
    statement = THEOREMS[name].parts[title]
    for left_out in statement["given"]:
        assert fails(statement | {"given": [c for c in statement["given"] if c != left_out]})


def test_not_convex_at_every_allocation():
    barrier = format_1.theorems()["one-sided-optimal"].parts["barrier"]
    convex = {**barrier, "prove": ["G*(a_l*a_r - XY*m^2) > d^2*W"], "given": []}
    assert fails(near(convex, s=(2.5, 2.7), t=(0.9, 1), budget=(0.99, 1), z=(0.99, 1)))


def test_a_wider_paper_region_is_noticed():
    assert fails(triangle.contains(triangle.CURVATURE_REGION.replace("1.68", "1.69")))


def test_every_claim_has_a_twin():
    assert {twin.name for twin in TWINS} == set(THEOREMS)


def test_what_claims_rest_on_exists():
    proofs = (ROOT / "docs" / "proofs.md").read_text("utf-8")
    assert set(re.findall(r"^### (\S+)$", proofs, re.MULTILINE)) == set(LEMMAS)
    both = [*THEOREMS.values(), *format_1.theorems().values()]
    assert {name for c in both for name in [*c.lemmas, *BUILDS_ON.get(c.name, ())]} == {
        name
        for name in LEMMAS
        if not name.startswith(("sweep-", "grid-", "ks-energy", "mu-bounds"))
    }
    assert {name for claim in THEOREMS.values() for name in claim.cited} == set(CITED)
    for position, claim in enumerate(THEOREMS.values()):
        assert set(claim.certificates) <= set(list(THEOREMS)[:position])


def test_a_part_keeps_only_the_definitions_that_it_uses():
    let = {"a": "1", "b": "a + 1", "unused": "3"}
    assert part(let=let, prove=["b > 0"])["let"] == ["a = 1", "b = a + 1"]
