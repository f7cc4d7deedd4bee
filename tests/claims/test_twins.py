"""Each claim has a false twin, which must fail in one of its parts."""

import re
import time
from pathlib import Path

import pytest

from cells.kernel.arithmetic.rational import vanishes
from cells.kernel.statement import Statement
from cells.runtime.workers import Workers
from cells.search.tree import search
from certify.trusted.model.local import CLOSED_FORM
from certify.trusted.model.phi import CRITERION
from certify.trusted.theorems import (
    THEOREMS,
    allocation,
    balanced_wins,
    curvature,
    f1_slope,
    ks_unique,
    local_model,
    one_sided_optimal,
    one_sided_wins,
    phi,
    triangle,
)
from certify.trusted.theorems.lemmas import CITED, LEMMAS
from certify.trusted.theorems.theorem import part

CHANGED_FORM = CLOSED_FORM | {"numerator": CLOSED_FORM["numerator"].replace("2*spread", "3*spread")}
TWINS = [
    f1_slope.f1_slope("2.3"),
    ks_unique.ks_unique("2.75"),
    one_sided_wins.one_sided_wins("80"),
    curvature.convex("<"),
    curvature.concave("<"),
    curvature.saddle("<"),
    one_sided_wins.cannibalization_bound("4.25"),
    balanced_wins.balanced_wins("7.99"),
    phi.phi_optimum(CRITERION["phi_star"].replace("- budget*exp", "- 1.001*budget*exp")),
    phi.phi_threshold("0.7"),
    phi.phi_threshold("0.666"),
    local_model.local_formula(CHANGED_FORM),
    local_model.local_one_sided(" + 1e-12"),
    local_model.local_concave(">"),
    local_model.local_convex("2"),
    local_model.local_saddle("1e-9"),
    ks_unique.ks_unique_any_allocation("2.72"),
    one_sided_optimal.one_sided_optimal("20"),
    one_sided_optimal.one_sided_any_budget("80"),
]


def fails(statement, seconds=60):
    """With a counterexample, or an identity that is not one."""
    if not all(map(vanishes, Statement(statement).identities)):
        return True
    return search([statement], Workers(1), deadline=time.monotonic() + seconds).failure is not None


def near(statement, **ranges):
    """The same statement on a small box, so that the search reaches the failure soon."""
    pinned = [f"{low} <= {name} <= {high}" for name, (low, high) in ranges.items()]
    return statement | {"for": pinned}


@pytest.mark.parametrize("twin", TWINS, ids=lambda twin: twin.name)
def test_twin_fails(twin):
    changed = [p for name, p in twin.parts.items() if p != THEOREMS[twin.name].parts[name]]
    if twin.name == "one-sided-optimal":
        changed = [near(changed[0], s=(2.7, 2.7), t=(1, 1), budget=(0.01, 0.01), z=(0.5, 0.5))]
    assert any(map(fails, changed))


def test_the_slope_bound_is_nearly_sharp():
    parts = list(f1_slope.f1_slope("2.24").parts.values())
    assert search(parts, Workers(1)).proofs


def test_uniqueness_truly_ends_at_e():
    shares = {"left": "1/2", "right": "1/2"}
    assert fails(allocation.cells(["2.75 <= s <= 2.75", "0 <= t <= 0"], shares, {}, [], ["D > 0"]))


def test_not_convex_at_every_allocation():
    barrier = THEOREMS["one-sided-optimal"].parts["barrier"]
    convex = {**barrier, "prove": ["G*(a_l*a_r - XY*m^2) > d^2*W"], "given": []}
    assert fails(near(convex, s=(2.5, 2.7), t=(0.9, 1), budget=(0.99, 1), z=(0.99, 1)))


def test_a_wider_paper_region_is_noticed():
    assert fails(triangle.contains(triangle.CURVATURE_REGION.replace("1.68", "1.69")))


def test_every_claim_has_a_twin():
    assert {twin.name for twin in TWINS} == set(THEOREMS)


def test_what_claims_rest_on_exists():
    proofs = (Path(__file__).parents[2] / "docs" / "proofs.md").read_text("utf-8")
    assert set(re.findall(r"^### (\S+)$", proofs, re.MULTILINE)) == set(LEMMAS)
    assert {name for claim in THEOREMS.values() for name in claim.lemmas} == set(LEMMAS)
    assert {name for claim in THEOREMS.values() for name in claim.cited} == set(CITED)
    for position, claim in enumerate(THEOREMS.values()):
        assert set(claim.certificates) <= set(list(THEOREMS)[:position])


def test_a_part_keeps_only_the_definitions_that_it_uses():
    let = {"a": "1", "b": "a + 1", "unused": "3"}
    assert part(let=let, prove=["b > 0"])["let"] == ["a = 1", "b = a + 1"]
