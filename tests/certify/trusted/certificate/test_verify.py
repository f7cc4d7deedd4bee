"""A changed certificate is invalid, also when it is signed again with a good key."""

import copy
import json
import re
import shutil

import pytest
from hypothesis import given
from hypothesis import strategies as st

import certify
from cells import Claim
from cells.kernel.symbolic.reductions import REDUCTIONS
from certify.search.signing import signing_key, write_certificate
from certify.trusted.certificate import kinds, targets
from certify.trusted.certificate.format import read_certificate
from certify.trusted.certificate.keys import stored_folder
from certify.trusted.earlier import format_1
from certify.trusted.theorems import THEOREMS
from tests.effort import examples
from tests.new_process import verified_by_trusted_code
from tests.paths import ROOT

FROZEN = ROOT / "tests" / "frozen" / "format-1"


def stored(name):
    return read_certificate(stored_folder() / f"{name}.json").payload


def verdict(folder, payload):
    path = folder / "changed.json"
    write_certificate(path, payload, signing_key())
    return certify.verify(path, jobs=1)[0]


@pytest.mark.parametrize("fault", ["missing", "damaged", "a user's", "another", "restricted"])
def test_bare_verify_needs_each_shipped_theorem(cli, tmp_path, monkeypatch, fault):
    file = tmp_path / "phi-optimum.json"
    if fault == "damaged":
        file.write_text("{")
    elif fault == "a user's":
        certify.prove("pi > 3").file.rename(file)
    elif fault == "another":
        shutil.copy(stored_folder() / "f1-slope.json", file)
    elif fault == "restricted":
        certify.run("phi-optimum", within={"alpha_f": "1..2"}, jobs=1)[0].file.rename(file)
    monkeypatch.setattr(targets, "stored_folder", lambda: tmp_path)
    monkeypatch.setattr(targets, "THEOREMS", {"phi-optimum": THEOREMS["phi-optimum"]})
    done = cli("verify")
    assert (done.code, "phi-optimum is missing" in done.err) == (1, True)
    assert done.out.splitlines()[-1] == "0 of 1 valid, 1 invalid."


def test_theorems_by_name_and_number(cli):
    done = cli("verify", "Theorem 1", "--json").json
    assert {row["claim"] for row in done["certificates"]} == {"phi-optimum", "phi-threshold"}
    assert done["theorems"] == [1]
    assert "Theorem 1 stands" in cli("verify", "thm 1").out.splitlines()[-1]
    assert cli("verify", "phi-optimum").out.splitlines()[-1] == "1 of 1 valid."
    assert cli("verify", "phi-optimun").refused("no file", "phi-optimum")


def test_python_may_give_a_list():
    paths = [stored_folder() / "f1-slope.json", "phi-optimum"]
    assert [result.valid for result in certify.verify(paths, jobs=1)] == [True, True]
    for wrong in [], None, [[paths[0]]], b"f1-slope", "":
        with pytest.raises(certify.InputError):
            certify.verify(wrong)


def test_every_claim_is_stored_and_small():
    for name in THEOREMS:
        assert (stored_folder() / f"{name}.json").stat().st_size < 10**7
        assert certify.show(stored_folder() / f"{name}.json").claim == name


def test_frozen_files_of_format_1(tmp_path):
    results, _ = verified_by_trusted_code(FROZEN / "proofs", "--trust", FROZEN / "signer.pub")
    assert {result["claim"] for result in results} == {*format_1.theorems(), "lambert"}
    assert all(result["valid"] for result in results)
    assert certify.prove(FROZEN / "claim.toml", out=tmp_path, jobs=1).verdict == "proved"


def test_frozen_files_of_format_2(tmp_path):
    """They have each kind, layout and reduction of that format."""
    folder = FROZEN.with_name("format-2")
    signers = ["--trust", folder / "signer.pub", "--trust", folder / "signer-2.pub"]
    results, loaded = verified_by_trusted_code(folder / "proofs", folder / "lemmas", *signers)
    assert [result["verdict"] for result in results] == ["valid"] * 66
    assert set(kinds._MODULES.values()) <= loaded
    assert certify.prove(folder / "claim.toml", out=tmp_path, jobs=1).verdict == "proved"
    point = {"alpha_f": 8, "alpha": 0.3, "left": 0.3, "right": 0.3}
    value = certify.mu(model=folder / "model.toml", **point).mu
    assert float(value) == pytest.approx(0.8787632748804465, abs=1e-14)


def test_frozen_files_of_format_3(tmp_path):
    """They have its new syntax, steps, theorems and sweeps, uses of lemmas, and claims about μ."""
    folder = FROZEN.with_name("format-3")
    signer = ["--trust", folder / "signer.pub"]
    results, _ = verified_by_trusted_code(folder / "proofs", folder / "lemmas", *signer)
    assert [result["verdict"] for result in results] == ["valid"] * 46
    used = [folder / "lemmas" / f"{name}.json" for name in ("gibbs", "log-tangent")]
    assert all(result.valid for result in certify.verify(used, against=folder / "claims", jobs=1))
    point = {"alpha_f": 2, "alpha": 0.3, "left": 0.6, "right": 0}
    value = certify.mu(model=folder / "model.toml", **point).mu
    assert float(value) == pytest.approx(float(certify.mu(**point).mu), abs=1e-14)


def test_each_reduction_has_a_frozen_sample():
    proofs = [read_certificate(path).payload["proof"] for path in FROZEN.parent.glob("*/lemmas/*")]
    used = {step[0] for proof in proofs for step in proof.get("reductions", [])}
    assert used == set(REDUCTIONS)


def tree_of(payload, change):
    trees = payload["proof"]["large x"]["trees"]
    trees[0] = " ".join(change(trees[0].split()))


def part_of(payload):
    return payload["statement"]["parts"]["large x"]


CHANGES = {
    "dropped step": lambda p: tree_of(p, lambda steps: steps[1:]),
    "truncated tree": lambda p: tree_of(p, lambda steps: steps[:-1]),
    "one leaf for all": lambda p: tree_of(p, lambda steps: ["r"]),
    "no trees": lambda p: p["proof"]["large x"].update(trees=[]),
    "smaller box": lambda p: p["proof"]["large x"]["box"][0].__setitem__(1, "2"),
    "dropped part": lambda p: p["proof"].pop("small x"),
    "wider region": lambda p: p["statement"]["region"].pop(),
    "other words": lambda p: p["statement"].update(says="f₁′(x) > 2.3"),
    "weaker goal": lambda p: part_of(p).update(prove=["1 > 0"]),
    "extra condition": lambda p: part_of(p).update(given=["s > 9"]),
    "false restriction": lambda p: p["statement"].update(restricted={"alpha": ["0", "1"]}),
    "empty restriction": lambda p: p["statement"].update(restricted={"alpha": ["1", "0"]}),
    "other name": lambda p: p.update(claim="ks-unique"),
    "other proof": lambda p: p.update(proof=stored("phi-optimum")["proof"]),
    "hidden lemma": lambda p: p.update(rests_on=[]),
    "as a user's": lambda p: p.update(
        kind="user", statement={"prove": ["1 > 0"]}, proof={"box": [], "trees": ["r"]}, rests_on=[]
    ),
}


@pytest.mark.parametrize("change", CHANGES)
def test_a_change_is_invalid(tmp_path, change):
    payload = stored("f1-slope")
    assert verdict(tmp_path, payload).valid
    CHANGES[change](payload)
    result = verdict(tmp_path, payload)
    assert (result.valid, result.signer) == (False, "you")


def test_what_it_rests_on_must_be_there_and_valid(cli, tmp_path):
    shutil.copy(stored_folder() / "phi-threshold.json", tmp_path)
    assert "rests on phi-optimum" in cli("verify", ".").err
    broken = stored("phi-optimum")
    broken["proof"]["positive"]["trees"] = ["o0"]
    for payload, code in (broken, 1), (stored("f1-slope"), 1), (stored("phi-optimum"), 0):
        write_certificate(tmp_path / "phi-optimum.json", payload, signing_key())
        assert cli("verify", "phi-threshold.json").code == code
    assert (
        cli("verify", "phi-threshold.json", "--trust", min(stored_folder().glob("keys/*"))).code
        == 1
    )


def test_a_restricted_certificate_supports_no_wider_one(cli, tmp_path):
    assert cli("run", "phi-optimum", "--alpha-f", "1..2", "--out", ".").code == 0
    (tmp_path / "phi-optimum-restricted.json").rename(tmp_path / "phi-optimum.json")
    shutil.copy(stored_folder() / "phi-threshold.json", tmp_path)
    assert [row["valid"] for row in cli("verify", ".", "--json").json["certificates"]] == [
        True,
        False,
    ]


def test_signatures(cli, tmp_path):
    other = certify.keygen(tmp_path / "other.key")
    assert other.stat().st_mode & 0o777 == 0o600
    assert cli("keygen", other).refused("never overwritten")
    assert cli("run", "f1-slope", "--key", other).code == 0
    assert cli("verify", "out", "--json").json["certificates"][0]["signer"] == "unknown"
    assert cli("verify", "out", "--trust", f"{other}.pub").code == 0
    assert cli("verify", "out", "--trust", "ab" * 32).code == 1
    path = tmp_path / "out" / "f1-slope.json"
    path.write_bytes(path.read_bytes().replace(b'"certify": "', b'"certify": "9'))
    assert "signature" in cli("verify", "out").err
    skipped = cli("verify", "out", "--proof-only")
    assert (skipped.code, "not checked" in skipped.err) == (0, True)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_as_people_save_it(cli, tmp_path, encoding):
    document = json.loads((stored_folder() / "f1-slope.json").read_bytes())
    text = json.dumps(document, indent=7, sort_keys=True).replace("\n", "\r\n")
    (tmp_path / "saved.json").write_bytes(text.encode(encoding))
    [row] = cli("verify", "saved.json", "--json").json["certificates"]
    assert (row["valid"], row["signer"]) == (True, "project")


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda text: "", "empty"),
        (lambda text: text[:500], "truncated"),
        (lambda text: text.replace('"format":', '"format": 1, "format":'), "duplicate"),
        (lambda text: re.sub('"format": .', '"format": NaN', text), "NaN"),
        (lambda text: re.sub('"format": .', '"format": 99', text), "newer"),
        (lambda text: re.sub('"format": .', '"format": 0', text), "no format 0"),
        (lambda text: "[" * 100_000, "nested"),
        (lambda text: "[]", "not a certificate"),
    ],
)
def test_a_bad_file_gets_one_line(cli, tmp_path, change, words):
    text = (stored_folder() / "f1-slope.json").read_text("utf-8")
    (tmp_path / "bad.json").write_text(change(text), "utf-8")
    assert cli("verify", "bad.json").refused("bad.json", words)


def test_missing_and_oversized_paths(cli, tmp_path):
    assert cli("verify", "nowhere.json").refused("nowhere.json")
    assert cli("verify", ".").refused("no certificates")
    with (tmp_path / "big.json").open("wb") as file:
        file.truncate(64_000_001)
    assert cli("verify", "big.json").refused("limit")


@pytest.fixture(scope="module")
def own(tmp_path_factory):
    folder = tmp_path_factory.mktemp("own")
    claim = Claim("x > 0.3678", {"s": (0, "e")}, solve={"x": (0, 1)}, equations="x = exp(-s*x)")
    return folder, read_certificate(certify.prove(claim, out=folder, jobs=1).file).payload


steps = st.from_regex(
    r"[rosmMxXnNlutbp][0-2]?(:-?[0-9]{1,3}(,-?[0-9]{1,3}(:-?[0-9])?)?)?", fullmatch=True
)


@given(st.lists(st.tuples(st.integers(0, 999), st.lists(steps, max_size=3)), max_size=3))
def test_no_edit_of_a_proof_makes_a_false_statement_valid(own, edits):
    folder, payload = own[0], copy.deepcopy(own[1])
    payload["statement"]["prove"] = ["x > 0.3679"]
    tree = payload["proof"]["trees"][0].split()
    for place, new in edits:
        tree[place % len(tree) : place % len(tree) + 1] = new
    payload["proof"]["trees"][0] = " ".join(tree)
    assert not verdict(folder, payload).valid


junk = st.recursive(
    st.none() | st.booleans() | st.integers(-9, 9) | st.text(max_size=6) | steps,
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=6), inner, max_size=2)
    ),
    max_leaves=4,
)


@examples(300)
@given(st.booleans(), st.lists(st.integers(0, 99), min_size=1, max_size=6), junk)
def test_no_value_anywhere_crashes_the_reader(own, built_in, path, value):
    original = stored("phi-optimum") if built_in else own[1]
    payload = holder = copy.deepcopy(original)
    for position, choice in enumerate(path, 1):
        keys = list(holder) if isinstance(holder, dict) else range(len(holder))
        key = keys[choice % len(keys)]
        if position == len(path) or not isinstance(holder[key], dict | list) or not holder[key]:
            holder[key] = value
            break
        holder = holder[key]
    try:
        valid = verdict(own[0], payload).valid
        certify.show(own[0] / "changed.json")
    except certify.InputError:
        return
    if built_in and valid:
        assert payload["statement"] == original["statement"]


def test_a_damaged_file_hides_no_other_verdict(cli, tmp_path):
    text = (stored_folder() / "f1-slope.json").read_text("utf-8")
    (tmp_path / "cut.json").write_text(text[:500], "utf-8")
    (tmp_path / "whole.json").write_text(text, "utf-8")
    done = cli("verify", ".")
    assert (done.code, done.out.splitlines()[-1]) == (2, "1 of 2 valid, 1 unreadable.")
    assert "cut.json: unreadable: truncated" in done.err
    (tmp_path / "altered.json").write_text(text.replace('"certify": "', '"certify": "9'), "utf-8")
    done = cli("verify", ".", "--json")
    assert (done.code, [row["valid"] for row in done.json["certificates"]]) == (
        1,
        [False, False, True],
    )
    assert cli("verify", "whole.json", "nowhere.json").refused("nowhere.json")


def test_the_tier_is_named(cli):
    for name, claim in ("a", "exp(x) > x"), ("b", "integral(exp(-t^2), t, 0, 1) < 1 + x"):
        certify.prove(claim, over={"x": "0..1"}, name=name, jobs=1)
    certify.prove("sin(x) < x", over={"x": "(0, inf)"}, name="c", jobs=1)
    end = "integral(t, t, 0, 3)"
    certify.sweep(alpha_f=end, alpha=1, budget="0.5..0.6", resolution=1, goal="phi", jobs=1)
    for _ in range(2):  # the second time, from caches
        rows = cli("verify", "out", "--json", "--jobs", "1").json["certificates"]
        assert [row["tier"] for row in rows] == ["core", "symbolic", "symbolic", "symbolic"]
    assert "core" in cli("verify", "out/a.json").out
