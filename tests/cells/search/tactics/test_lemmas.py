"""Lemmas as their authors state them, and the same lemmas made false by a hair."""

import json
import re
import runpy

import pytest

from cells import Claim, Rejected, check, prove
from cells.frontend.claims import statement_of
from cells.runtime.workers import Workers
from cells.search.prover import decide
from tests.paths import ROOT

BENCHMARKS = ROOT / "benchmarks"
ROWS = {
    row["name"]: row
    for name in ("lemmas.json", "more-lemmas.json")
    for row in json.loads((BENCHMARKS / name).read_text("utf-8"))
}
SLOW = ("flyspeck", "muir-ellipse", "sine-of-multiple")
PUBLISHED = [name for name, row in ROWS.items() if "kind" in row and not name.startswith(SLOW)]
# One for each tactic that the published rows do not need.
OTHERS = """
    atan-identity periodic amgm3 nesbitt vasc disc hyperbola chain triangle-ineq triangle-sines
    log-mean young-exp wendel lambert-identity lambert-lower digamma-bounds denest machin
    moving-limit parameter-touch gauss-integral bernoulli-int parity alternating oscillating
    lemma-65 lemma-71 lemma-84 power-peak bretagnolle whole-6 region-5 region-7 region-9
    region-11 region-23 region-27 free-phase free-phase-far lemma-122
""".split()
# Their two sides meet, or come arbitrarily close.
TOUCHING = (
    [name for name in PUBLISHED if ROWS[name]["kind"] == "touching"]
    + """
    wilker huygens topsoe-entropy-logs log-below-identity log-below-any-root shafer-arctan
    cosh-subgaussian hoeffding-lemma motzkin schur mills-lower stirling-upper gautschi-ratio
    hoorfar-hassani shafer-fink goemans-williamson-arccos largest-nth-root compound-interest
    pythagorean-identity root-defined-at-corner double-root-exp-cos double-root-irrational
    goldstein-price exp-at-least-e arccos-constant-zero below-own-abs periodic disc machin
    moving-limit parity triangle-sines lemma-122
""".split()
)


def claim_of(row, goal=None):
    parts = {key: row[key] for key in ("given", "let", "integers") if key in row}
    return Claim(goal or row["prove"], row["box"], **parts)


@pytest.mark.parametrize("name", PUBLISHED + OTHERS)
def test_the_verdict_and_a_twin_that_is_false_by_a_hair(name):
    row = ROWS[name]
    result = prove(claim_of(row), timeout=600, jobs=1)
    assert result.verdict == row["answer"]
    if result.verdict != "proved":
        return
    check(result.statement, json.loads(json.dumps(result.proof)))
    if name in TOUCHING:
        left, sign, right = re.split("(<=|>=|<|>)", row["prove"])
        twin = claim_of(row, f"{left} {sign} ({right}) {'-' if '<' in sign else '+'} 1e-40")
        with pytest.raises(Rejected):
            check(statement_of(twin), result.proof)
        assert prove(twin, timeout=0.4, jobs=1).verdict != "proved"


def test_the_same_claim_gives_the_same_proof():
    first, second = (prove(claim_of(ROWS["hoeffding-lemma"]), jobs=jobs) for jobs in (1, 2))
    assert (first.proof, first.work) == (second.proof, second.work)


@pytest.mark.parametrize("name", ["gamma", "inf", "E", "erf", "integral", "u1"])
def test_a_variable_keeps_the_name_of_a_function(name):
    assert prove(Claim(f"exp({name}) >= 1 + {name}", {name: ("-oo", "oo")})).verdict == "proved"


@pytest.mark.parametrize(
    ("claim", "where"),
    [
        (Claim("n^2 - 201*n + 10100 > 0", {"n": (1, "inf")}, integers="n"), {"n": "100"}),
        (Claim("abs(sin(n)) > 1/30000", {"n": (300, 400)}, integers="n"), {"n": "355"}),
        (Claim("(-1)^n >= 0", {"n": (2, 3)}, integers="n"), {"n": "3"}),
        (Claim("sin(x) < 1", {"x": (0, 2)}), {"x": "pi/2"}),
    ],
)
def test_a_lone_counterexample_is_found(claim, where):
    result = prove(claim, jobs=1)
    assert (result.verdict, result.where) == ("refuted", where)


def test_an_integral_that_has_an_enclosure_only_at_a_higher_precision():
    value = "integral(t/(exp(1e-30) - 1), t, 0, 1)"  # 5e29 − 1/4, to 30 places
    assert prove(Claim(f"{value} > 4.9999e29"), jobs=1).verdict == "proved"
    assert prove(Claim(f"{value} > 5e29"), jobs=1).verdict == "refuted"


def test_a_free_phase_does_not_pass_over_the_crests():
    claim = Claim("sin(x^2)*cos(x^2) < 1/2", {"x": (1, "inf")})
    # A search that runs out of time shows little, so the true claim's steps are tried too.
    steps = json.dumps(prove(claim_of(ROWS["free-phase"]), timeout=600, jobs=1).proof)
    for tried, failing in (steps, "abbreviate"), (steps.replace("3/5 -", "1/2 -"), "cells"):
        with pytest.raises(Rejected, match=f"{failing} fails"):
            check(statement_of(claim), json.loads(tried))
    assert prove(claim, timeout=3, jobs=1).verdict != "proved"


def test_a_counterexample_on_the_edge_of_a_condition():
    plane = dict.fromkeys("xy", ("-inf", "inf"))
    assert prove(Claim("x*y <= 0.4999999", plane, "x^2 + y^2 <= 1"), jobs=1).verdict == "refuted"


def test_a_real_counterexample_does_not_refute_a_claim_on_whole_numbers():
    assert prove(Claim("n^2 >= n", {"n": (-5, 5)}, integers="n"), jobs=1).verdict == "proved"


@pytest.mark.parametrize(
    ("claim", "where", "words"),
    [
        (
            Claim("integral(t*exp(-t), t, 0, x) < 1", {"x": (1, "inf")}),
            {"x": "inf"},
            "as the variable grows",
        ),
        (Claim("integral(sin(1/t)/t, t, 0, 1) > 0"), {}, "oscillate"),
    ],
)
def test_unknown_says_where_and_why(claim, where, words):
    result = prove(claim, timeout=600, jobs=1)
    assert (result.verdict, result.where) == ("unknown", where)
    assert words in result.advice


@pytest.mark.parametrize("name", ["schur", "mills-lower", "mertens-cosine", "gautschi-ratio"])
def test_a_lemma_does_not_depend_on_its_origin_or_scale(name):
    statement = runpy.run_path(BENCHMARKS / "lemmas.py")["moved"](
        statement_of(claim_of(ROWS[name])), 0
    )
    assert decide(statement, Workers(1), 600).verdict == "proved"
