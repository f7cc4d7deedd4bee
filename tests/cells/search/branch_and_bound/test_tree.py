"""The search's limits on effort."""

import time

import pytest

from cells.runtime.workers import Workers
from cells.search.branch_and_bound.tree import search

SQUARE = ["-1 <= x <= 1", "-1 <= y <= 1"]
ENDLESS = {"for": SQUARE, "prove": ["abs(sin(x + y) - sin(x)*cos(y) - cos(x)*sin(y)) < 1e-12"]}


def test_a_limit_on_steps_gives_one_outcome():
    with Workers(2) as workers:
        outcome = search([ENDLESS], workers, max_steps=150)
    assert outcome == search([ENDLESS], Workers(1), max_steps=150)
    assert outcome.steps >= 150
    assert (outcome.out_of_steps, outcome.timed_out, outcome.proofs) == (True, False, [])
    assert outcome.open_cells


def test_a_proof_within_the_limit_is_the_same():
    easy = {"for": SQUARE, "prove": ["sin(x*y) < 0.85 + (x - y)^2"]}
    outcome = search([easy], Workers(1), max_steps=10_000)
    assert outcome.proofs
    assert outcome == search([easy], Workers(1))


def test_the_deadline_leaves_cells_open():
    outcome = search([ENDLESS], Workers(1), deadline=time.monotonic() + 0.02)
    assert (outcome.timed_out, outcome.out_of_steps, outcome.proofs) == (True, False, [])
    assert outcome.open_cells


@pytest.mark.parametrize("goal", ["e <= e", "exp(x) <= exp(x)", "(3*x - 1)^2*exp(x)^2 >= 0"])
def test_exact_algebra_is_tried_on_functions_too(goal):
    assert search([{"for": SQUARE[: "x" in goal], "prove": [goal]}], Workers(1)).proofs


def test_a_shallow_search_gives_up_where_the_sides_touch():
    touching = {"for": SQUARE[:1], "prove": ["cos(x - 1/3) >= 1 - (x - 1/3)^2/2"]}
    outcome = search([touching], Workers(1), max_steps=1_000, shallow=True)
    assert (outcome.out_of_steps, outcome.proofs) == (True, [])
    assert outcome.steps < 50
    assert outcome.open_cells[0].depth > 20


def test_an_equation_without_a_linear_form_still_gets_its_unknown_cut():
    statement = {
        "for": ["0.15 <= c <= 0.18", "0.01 <= y <= 0.02"],
        "solve": ["0.01 <= x <= 3"],
        "equations": ["c*x/(x + y)^2 = 40"],
        "prove": ["c + y > 1"],
    }
    outcome = search([statement], Workers(1), max_steps=20)
    assert outcome.proofs
    assert outcome.steps < 20
