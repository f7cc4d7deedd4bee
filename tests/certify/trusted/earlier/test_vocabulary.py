"""A file of an earlier format may use just what that format had, and gets the work it needs."""

import json
import tarfile
from pathlib import Path

import pytest

import certify
from cells.kernel.core.errors import Rejected
from certify.trusted.certificate import theorem_kind
from certify.trusted.certificate.allowance import within_allowance
from certify.trusted.certificate.format import FORMAT, make_payload, read_certificate
from certify.trusted.certificate.kinds import kind_of
from certify.trusted.earlier import format_1
from certify.trusted.earlier.vocabulary import VOCABULARIES, check_vocabulary
from certify.trusted.theorems import THEOREMS
from tests.paths import ROOT

FROZEN = ROOT / "tests" / "frozen"
TREE = {"box": [["1", "2"]], "trees": ["r"]}


def user(proof=TREE, name="mine", **statement):
    return make_payload(
        "user", name, {"for": ["1 <= x <= 2"], "prove": ["x > 0"]} | statement, proof, []
    )


def frozen(path, **statement):
    payload = read_certificate(FROZEN / path).payload
    payload["statement"].update(statement)
    return payload


def first_format(payload):
    for version in VOCABULARIES:
        try:
            check_vocabulary(payload | {"format": version})
        except Rejected:
            continue
        return version
    return None


@pytest.mark.parametrize(
    ("version", "payload"),
    [
        (1, user(prove=["-1e-3 < max(x, 2, +.5)**-2 <= subs(diff(exp (x), x), x, 1)"])),
        (1, user(let=["erf = x", "and = 2*erf", "inf = 3"], given=["and - inf > erf"])),
        (2, user(prove=["erf(x) > 0"])),
        (2, user(prove=["integral(t*x, t, 0, 1) > polygamma(2, x)"])),
        (2, user(integers=["x"])),
        (2, user(**{"for": ["1 <= x < inf"]})),
        (2, user(**{"for": ["1 <= inf <= 2", "1 <= x < inf"]})),
        (2, user({"reductions": [["span"]]})),
        (2, user({"reductions": [["abbreviate", "0", "<", "u", "<=", "inf", "x^2", "u"]]})),
        (2, user(TREE | {"trees": ["s0 r T0:4"]})),
        (2, user() | {"padding": " "}),
        (2, frozen("format-2/proofs/e-is-sharp.json")),
        (2, frozen("format-2/proofs/sweep-refined.json")),
        (2, frozen("format-1/sweep-phi.json", against="every split")),
        (2, frozen("format-1/sweep-points.json", points=[["erf(1)", "0", "1"]])),
        (2, frozen("format-1/grid-one-sided-wins-0.1.json", delta="erfc(1)")),
        (2, frozen("format-1/proofs/convex.json", restricted={"alpha": ["0", "erf(1)"]})),
        (None, user(prove=["floor(x) > 0"])),
        (None, user(prove=["log(x, 2) > 0"])),
        (None, user(prove=["x > 0 or x < 0"], let=["or = 1"])),
        (None, user(prove=["not -x > 0"])),
        (None, user(prove=["(x > 0)"])),
        (None, user(prove=["x = x"])),
        (None, user(given=["x != 0"])),
        (None, user(let=["gamma(t) = t"])),
        (None, user(solutions=["exists"])),
        (None, user({"rule": "anything"})),
        (None, user(TREE | {"trees": ["z"]})),
        (None, user(TREE | {"trees": ["M5"]})),
        (None, user(TREE | {"trees": ["r5"]})),
        (None, user({"reductions": [["induction", "x"]]})),
        (None, user({"reductions": [["summand", "zeta(x)"]]})),
        (None, user({"reductions": [["cells", "s0 r z", "1", "2"]]})),
        (None, user() | {"title": "Mine"}),
        (None, frozen("format-2/proofs/sweep-refined.json", layout="staircase")),
        (None, frozen("format-2/proofs/sweep-model.json", model={"rates": [["floor(alpha)"]]})),
    ],
)
def test_each_feature_has_its_first_format(version, payload):
    assert first_format(payload) == version
    check_vocabulary(payload | {"format": FORMAT})


def test_a_relabelled_file_is_invalid(cli):
    for version, code in (1, 1), (2, 0):
        payload = user({"reductions": [["span"]]}) | {"format": version}
        Path("mine.json").write_text(json.dumps({"payload": payload}))
        done = cli("verify", "--proof-only", "mine.json")
        assert (done.code, "format 1 has no" in done.err) == (code, code == 1)


def test_a_later_theorem_does_not_take_an_earlier_users_name(tmp_path):
    payload = user(name="e-is-sharp")
    for version in 1, 2:
        (tmp_path / "mine.json").write_text(json.dumps({"payload": payload | {"format": version}}))
        assert certify.verify(tmp_path, proof_only=True, jobs=1)[0].valid == (version == 1)


def test_the_lists_of_theorems():
    assert VOCABULARIES[1].theorems == set(format_1.theorems())
    assert VOCABULARIES[2].theorems <= set(THEOREMS)
    assert set(VOCABULARIES) == set(range(1, FORMAT))


def test_the_versions_middle_number_is_the_format():
    assert certify.__version__.split(".")[:2] == ["0", str(FORMAT)]


# What a meter counted in replaying the two long proofs, which CI replays whole.
LONG = {"ks-unique-any-allocation": 71_099_063, "one-sided-optimal": 165_645_957}


@pytest.mark.parametrize(("version", "count"), [(1, 18), (2, 23)])
def test_all_that_a_release_shipped_is_still_readable(tmp_path, version, count):
    with tarfile.open(FROZEN / f"shipped-in-format-{version}.tar.xz") as archive:
        members = [each for each in archive if each.name.endswith(".json")]
        assert len(members) == count
        for member in members:
            (tmp_path / "file.json").write_bytes(archive.extractfile(member).read())
            payload = read_certificate(tmp_path / "file.json").payload
            assert payload["format"] == version
            kind_of(payload)
            if payload["kind"] == "theorem":
                theorem_kind.claim_of(payload)
            if version == 1 and payload["claim"] in LONG:
                with within_allowance(payload) as meter:
                    assert meter.allowance > 3 * LONG[payload["claim"]]


@pytest.mark.parametrize("kind", ["user", "theorem", "sweep", "grid"])
def test_a_small_file_gains_little_by_calling_itself_old(kind):
    payload = user(prove=["x" + " + x" * 500 + " > 0"]) | {"format": 1, "kind": kind}
    with within_allowance(payload) as meter:
        assert meter.allowance < 32_000_000
