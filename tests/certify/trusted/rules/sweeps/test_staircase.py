"""Staircases: their steps against mpmath, their cells against the quadrants, and forged ones."""

import copy
from fractions import Fraction
from itertools import product

import pytest
from flint import fmpq
from hypothesis import given
from hypothesis import strategies as st

from cells.kernel.core.errors import InputError, Rejected
from cells.kernel.core.exact import Exact
from cells.runtime.workers import Workers
from certify.api.sweeping import sweep
from certify.search.sweeps import staircase as search
from certify.search.sweeps.prover import CAUTIOUS
from certify.trusted.certificate.format import read_certificate
from certify.trusted.rules.sweeps import checker
from certify.trusted.rules.sweeps.format import from_payload, to_payload
from certify.trusted.rules.sweeps.staircase import NO_TRIAL, Staircase, Step, wins_at
from tests import karp_sipser_oracle as oracle
from tests.effort import examples

pytestmark = pytest.mark.usefixtures("oracle_precision")

SIGNS = {"one-sided": 1, "balanced": -1}
WINDOW = {"alpha_f": "0..8", "alpha": "0..2", "budget": "0.6", "cover": "0.9", "jobs": 1}


def lead(budget, step):
    alpha, gap, budget = (Fraction(str(x)) for x in (*step, budget))
    splits = (budget, 0), (budget / 2, budget / 2)
    first, second = (oracle.least_energy((alpha + gap, alpha, *split)) for split in splits)
    return first - second


@pytest.fixture(scope="module")
def payload(tmp_path_factory):
    return read_certificate(sweep(**WINDOW, out=tmp_path_factory.mktemp("out")).file).payload


@examples(25)
@given(st.integers(1, 19), st.integers(1, 24), st.integers(1, 40), st.integers(-50, 400))
def test_no_hint_proves_the_loser(twentieths, alpha, gap, load):
    budget, step = Exact(f"{twentieths}/20"), Step(fmpq(alpha, 8), fmpq(gap, 4))
    winner, loser = sorted(SIGNS, key=lambda label: -SIGNS[label] * lead(budget, step))
    assert wins_at(budget, step, winner, NO_TRIAL)
    for hint in (NO_TRIAL, f"{load}e-2,{load}e-2", f"{load}e-2,1", "1"):
        assert not wins_at(budget, step, loser, hint, CAUTIOUS)


def test_the_steps_next_to_the_boundary_are_true(payload):
    for step, label in from_payload(payload).staircase.steps():
        assert SIGNS[label] * lead("0.6", (step.alpha, step.gap or fmpq(1, 10**6))) > 0


@pytest.mark.parametrize(
    ("alpha", "budget", "label", "holds"),
    [
        # At B = 0.6 the boundary leaves the diagonal at α = 1.56996…
        ("157/100", "0.6", "balanced", True),
        ("15699/10000", "0.6", "balanced", False),
        ("1000", "2/3", "balanced", False),
        ("1000", "0.9", "balanced", False),
        ("2", "0.6", "one-sided", False),
    ],
)
def test_a_step_on_the_diagonal(alpha, budget, label, holds):
    assert wins_at(Exact(budget), Step(fmpq(alpha), fmpq(0)), label, NO_TRIAL) == holds


def stairs(least):
    numbers = st.lists(st.integers(least, 6), unique=True, max_size=3).map(sorted)
    pairs = st.tuples(numbers, numbers).map(lambda both: zip(both[0], both[1][::-1], strict=False))
    return pairs.map(lambda steps: [Step(fmpq(a), fmpq(gap)) for a, gap in steps])


@given(stairs(1), stairs(0), st.sets(st.integers(2, 4)))
def test_each_cell_lies_in_the_quadrant_of_a_step(one_sided, balanced, levels):
    def settled(alpha_f, alpha):
        gap = alpha_f - alpha
        return {
            "one-sided": any(alpha <= a and gap <= most for a, most in one_sided),
            "balanced": any(alpha >= a and gap >= least for a, least in balanced),
        }

    staircase = Staircase(one_sided, balanced, [fmpq(level) for level in sorted(levels)])
    cells = list(staircase.cells(((fmpq(2), fmpq(9)), (fmpq(1), fmpq(5)), (fmpq(1, 2),) * 2)))
    for alpha_f, alpha in product((fmpq(k, 3) for k in range(31)), (fmpq(k, 2) for k in range(15))):
        known = settled(alpha_f, alpha)
        labels = [x for (f, a, _), x in cells if f[0] <= alpha_f <= f[1] and a[0] <= alpha <= a[1]]
        if alpha < alpha_f:
            assert all(known.get(label, True) for label in labels)
            assert bool(labels) == (2 <= alpha_f <= 9 and 1 <= alpha <= 5)
            if alpha_f.q == 1:
                found = staircase.label_at(Exact(str(alpha_f)), Exact(str(alpha)))
                assert found == next((label for label in SIGNS if known[label]), None)


@pytest.mark.parametrize("label", SIGNS)
@pytest.mark.parametrize("hint", [None, NO_TRIAL])
def test_a_step_cannot_be_moved_across_the_boundary(payload, label, hint):
    diagram, other = from_payload(payload), min(set(SIGNS) - {label})
    steps = zip(diagram.staircase.steps(), diagram.hints, strict=True)
    (step, _), own = next(row for row in steps if row[0][1] == other)
    forged = Staircase(*([step] * (label == each) for each in SIGNS), diagram.staircase.levels)
    with pytest.raises(Rejected, match="not proved"):
        changed = diagram.of_staircase(diagram.plan, forged, [hint or own])
        checker.replay(to_payload("sweep", changed), Workers(1))


@pytest.mark.parametrize(
    ("path", "change"),
    [
        ("covered", lambda _: "1"),
        ("goal", lambda _: "mu-ks"),
        ("against", lambda _: "every split"),
        ("axes budget", lambda _: {"low": "0.6", "high": "0.9", "steps": 1}),
        ("axes budget", lambda _: {"low": "0.9", "high": "0.9", "steps": 0}),
        ("staircase", lambda _: "1,1"),
        ("staircase levels", lambda text: f"{text} {text}"),
        ("staircase levels", lambda text: f"{text} 7"),
        ("staircase one-sided", lambda text: " ".join(text.split()[::-1])),
        ("staircase one-sided", lambda text: f"-{text}"),
        ("staircase balanced", lambda text: text.replace(",", ",1,")),
        ("staircase balanced", lambda text: f"{text} 1e9999,0"),
        ("staircase balanced", lambda _: None),
    ],
)
def test_an_altered_statement_fails(payload, path, change):
    altered, (*outer, key) = copy.deepcopy(payload), path.split()
    table = altered["statement"][outer[0]] if outer else altered["statement"]
    table[key] = change(table.get(key))
    with pytest.raises((Rejected, InputError)):
        checker.replay(altered, Workers(1))


def test_it_says_nothing_of_another_budget(payload):
    point = {"alpha_f": Exact("100"), "alpha": Exact("10")}
    assert checker.label_at(payload, point) == "balanced"
    assert checker.label_at(payload, point | {"budget": Exact("0.6 + 1e-30")}) is None


def test_wrong_floats_only_cost_time(tmp_path, monkeypatch):
    honest = search.minimise
    calls = iter(range(10**6))

    def biased(*arguments):
        values, loads = honest(*arguments)
        return values + 0.01 * (next(calls) % 2), loads

    monkeypatch.setattr(search, "minimise", biased)
    result = sweep(**WINDOW, out=tmp_path)
    assert result.reached
    checker.replay(read_certificate(result.file).payload, Workers(1))


@pytest.mark.parametrize(
    "ranges",
    [
        {"alpha": "1/e", "cover": "0.999999"},
        {"alpha_f": "e..2*pi", "alpha": "0.1..10", "budget": "pi/4"},
        {"alpha_f": "30..60", "alpha": "30..50", "budget": "0.8", "resolution": (2, 3)},
        {"alpha_f": "2..9", "alpha": "2..3", "cover": 1},
        {"budget": "1e-9"},
    ],
)
def test_other_regions(tmp_path, ranges):
    result = sweep(**WINDOW | ranges, best_split=True, out=tmp_path)
    made = read_certificate(result.file).payload
    assert result.reached and "staircase" in made["statement"]
    checker.replay(made, Workers(1))
