"""Hard problems, on models of a high order. Their proofs depend on the statement alone."""

import json
from contextlib import suppress

import pytest
from hypothesis import given

from cells import Claim, prove
from cells.frontend.claims import statement_of
from cells.runtime.replay import replay
from cells.runtime.workers import Workers
from cells.search import journal
from cells.search.branch_and_bound import slices, tree
from tests import oracle
from tests.effort import examples
from tests.paths import ROOT

ROWS = json.loads((ROOT / "benchmarks" / "hard.json").read_text("utf-8"))
HARD = {row.pop("name"): row for row in ROWS["problems"]}
SQUARE = {"x": (-1, 1), "y": (-1, 1)}


def claim_of(name):
    return Claim(**{key: value for key, value in HARD[name].items() if key != "answer"})


@pytest.fixture
def hard_at_once(monkeypatch):
    monkeypatch.setattr(slices, "_TRIAL", -1)
    monkeypatch.setattr(slices._Explorer, "_look_around", lambda self: None)


@pytest.mark.parametrize(
    "name",
    [
        "flyspeck-5490182221",
        "flyspeck-5490182221-false",
        "kepler-equation",
        "triangle-sines",
        "product-on-ball-false",
    ],
)
def test_hard_problems(name):
    assert prove(claim_of(name), jobs=1).verdict == HARD[name]["answer"]


@pytest.mark.parametrize(
    ("true", "twin", "options"),
    [
        ("x*y*exp(x) < 2.7183", "x*y*exp(x) < 2.7182", {}),
        ("x + y < 1.4143", "x + y < 1.4142", {"given": "x^2 + y^2 <= 1"}),
        ("x + y < 1.4143", "x + y < 1.4142", {"equations": "x^2 + y^2 = 1"}),
        ("x^2 - 2*x*y + y^2 >= 0", "x^2 - 2*x*y + y^2 > 0", {}),
        ("(1 - x)*exp(y) + 1 - x >= 0", "(1 - x)*exp(y) + 1 - x > 0", {}),
        ("abs(x - y) < abs(x) + abs(y) + 0.1", "abs(x - y) < abs(x) + abs(y)", {}),
        ("log(x + y) < 0.6932", "log(x + y) < 0.6931", {"given": "x + y > 0.1"}),
        ("(1e30 + x*y) - 1e30 > -1.01", "(1e30 + x*y) - 1e30 > -0.99", {}),
        ("erf(x - x*y) < 0.9954", "erf(x - x*y) < 0.9953", {}),
        ("sqrt(abs(x*y)) < 1.01 + x*x - x*x", "sqrt(abs(x*y)) < 0.99 + x*x - x*x", {}),
        ("1e400*x*y > -1.1e400", "1e400*x*y > -0.9e400", {}),
    ],
)
def test_twins(hard_at_once, true, twin, options):
    assert prove(Claim(true, SQUARE, **options), jobs=1).verdict == "proved"
    assert prove(Claim(twin, SQUARE, **options), jobs=1).verdict == "refuted"


def test_workers_and_checkpoints_change_nothing(monkeypatch, tmp_path):
    monkeypatch.setattr(slices, "_SLICE", 3_000)
    monkeypatch.setattr(tree, "_WARM_UP_SECONDS", 0)
    monkeypatch.setattr(journal, "_SECONDS_BETWEEN_WRITES", 0)
    parts = [statement_of(claim_of("flyspeck-5490182221"))]

    def stop(share):
        if share > 0.5:
            raise KeyboardInterrupt

    def opened():
        return journal.Journal(tmp_path / "log", "job", b"secret")

    with pytest.raises(KeyboardInterrupt):
        tree.search(parts, Workers(1), journal=opened(), progress=stop)
    resumed = tree.search(parts, Workers(1), journal=opened()).proofs
    with Workers(2) as workers:
        assert tree.search(parts, workers).proofs == resumed
    assert "M5" in resumed[0]["trees"][-1]
    replay(parts, resumed, Workers(1))


@examples(25)
@given(oracle.formulas, oracle.boxes, oracle.rationals(-3, 3))
def test_the_kernel_accepts_what_is_found(text, box, bound):
    ranges = [f"{low} <= {name} <= {high}" for name, (low, high) in zip("xy", box, strict=True)]
    parts = [{"for": ranges, "prove": [f"{text} + x*y - y*x > {bound}"]}]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(slices, "_TRIAL", -1)
        patch.setattr(slices, "_SLICE", 3_000)
        proofs = tree.search(parts, Workers(1), max_steps=100).proofs
    if proofs:
        replay(parts, proofs, Workers(1))
        gap = oracle.expr(f"{text} - {bound}")
        with suppress(OverflowError):
            assert all(oracle.value(gap, point) > 0 for point, _ in oracle.samples(box))


def test_an_unused_variable_with_long_ends(hard_at_once):
    claim = Claim("x*exp(y) - x*y < 1.72", SQUARE | {"z": ("-1e400", "1e400")})
    assert prove(claim, jobs=1).verdict == "proved"
