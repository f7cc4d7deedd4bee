"""No file may ask more of its reader than its size allows, and ours ask at most half of that."""

import json
import shutil
import tracemalloc
from pathlib import Path

import pytest
import rfc8785
from hypothesis import given
from hypothesis import strategies as st

import certify
from cells.kernel.core import work
from cells.kernel.core.errors import Exhausted, InputError, Rejected
from cells.runtime.workers import Workers
from certify.search.signing import ROOM
from certify.trusted.certificate import strict_json
from certify.trusted.certificate.allowance import payload_size, within_allowance
from certify.trusted.certificate.format import make_payload, read_certificate
from certify.trusted.certificate.keys import stored_folder
from certify.trusted.certificate.verification import Verifier
from certify.trusted.theorems import THEOREMS

STORED = stored_folder()


def unsigned(name, statement, trees):
    box = [["0", "1"]] * len(statement["for"])
    payload = make_payload("user", name, statement, {"box": box, "trees": trees}, [])
    Path(f"{name}.json").write_text(json.dumps({"payload": payload}))
    return f"{name}.json"


def halvings(depth, leaf):
    return leaf if depth == 0 else f"s0 {halvings(depth - 1, leaf)} {halvings(depth - 1, leaf)}"


def costly():
    """True, and valid given time: many functions, on many cells, at the highest precision."""
    goal = " + ".join(f"sin(x/{k})" for k in range(1, 300)) + " > -1"
    return unsigned(
        "costly", {"for": ["0 <= x <= 1"], "prove": [goal]}, ["p8192 " + halvings(8, "r")]
    )


def test_out_of_allowance_is_not_invalid(cli):
    cheap = unsigned("cheap", {"for": ["0 <= x <= 1"], "prove": ["x > -1"]}, ["r"])
    done = cli("verify", costly(), cheap, "--proof-only", "--allowance", "0.01", "--json")
    rows = [(row["verdict"], row["valid"]) for row in done.json["certificates"]]
    assert (done.code, rows) == (2, [("unfinished", False), ("valid", True)])
    assert "--allowance 0.1" in done.json["error"]
    false = unsigned("false", {"for": ["0 <= x <= 1"], "prove": ["x > 1"]}, ["r"])
    assert cli("verify", costly(), false, "--proof-only", "--allowance", "0.01").code == 1


def test_the_flag_raises_the_allowance(cli, monkeypatch):
    monkeypatch.setattr(work, "default_allowance", lambda size: 100)
    done = cli("verify", "phi-threshold")
    assert (done.code, "unfinished" in done.out, done.err.count("\n")) == (2, True, 1)
    assert cli("verify", "phi-threshold", "--allowance", "1e5").code == 0


@pytest.mark.parametrize("factor", ["0", "-1", "nan", "inf", "many"])
def test_a_bad_factor(cli, factor):
    assert cli("verify", "f1-slope", "--allowance", factor).refused("--allowance")


def test_a_rule_cannot_turn_exhaustion_into_a_verdict():
    with pytest.raises(Exhausted), within_allowance(make_payload("user", "f", {}, {}, [])):
        try:
            work.spend(work.UNLIMITED)
        except InputError:
            raise Rejected("this step fails") from None


def test_a_slow_short_proof_is_padded_to_fit(cli, monkeypatch):
    monkeypatch.setattr(work, "default_allowance", lambda size: size)
    goal = " + ".join(f"sin(x/{k})" for k in range(1, 30)) + " > -1"
    assert cli("prove", goal, "--for", "x=0..1", "--name", "slow").code == 0
    assert cli("verify", "out", "--allowance", 1 / ROOM + 0.1).code == 0
    document = json.loads(Path("out/slow.json").read_bytes())
    assert set(document["payload"].pop("padding")) == {" "}
    for padding, words in ({}, "--allowance"), ({"padding": "says more"}, "only spaces"):
        Path("other.json").write_text(json.dumps({"payload": document["payload"] | padding}))
        done = cli("verify", "other.json", "--proof-only")
        assert (done.code, words in done.err) == (2, True)


def test_the_shipped_certificates_have_room():
    results = certify.verify(allowance=1 / ROOM)
    rows = {result.claim: (result.verdict, result.signer) for result in results}
    assert rows == dict.fromkeys(THEOREMS, ("valid", "project"))


documents = st.recursive(
    st.none() | st.booleans() | st.integers(-(10**13), 10**13) | st.text(max_size=6),
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=4), inner, max_size=3)
    ),
    max_leaves=8,
)


@given(documents)
def test_the_size_is_that_of_the_canonical_form(document):
    assert payload_size({"a": document}) == len(rfc8785.dumps({"a": document}))


def values_in(item):
    parts = [*item, *item.values()] if isinstance(item, dict) else item
    return sum(1 + values_in(part) for part in parts) if isinstance(parts, list) else 0


@given(documents, st.sampled_from([None, 1]))
def test_values_are_counted_exactly_before_parsing(document, indent):
    text = json.dumps([document], indent=indent)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(strict_json, "MAX_VALUES", values_in([document]))
        assert strict_json.load(text) == [document]
        patch.setattr(strict_json, "MAX_VALUES", values_in([document]) - 1)
        with pytest.raises(InputError, match="JSON values"):
            strict_json.load(text)


@pytest.mark.parametrize("unit", ["[],", '"",', '"', "[[[[[[[[0]]]]]]]],"])
def test_too_many_values_are_never_built(tmp_path, monkeypatch, unit):
    monkeypatch.setattr(strict_json, "MAX_VALUES", 1_000)
    (tmp_path / "many.json").write_text("[" + unit * (10**6 // len(unit)) + "0]")
    tracemalloc.start()
    with pytest.raises(InputError, match="JSON values"):
        read_certificate(tmp_path / "many.json")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 4 * 10**6


def test_what_rests_on_an_unfinished_check_is_unfinished(tmp_path):
    for name in "phi-optimum", "phi-threshold":
        shutil.copy(STORED / f"{name}.json", tmp_path)
    verifier = Verifier(Workers(1), allowance=1e-9)
    assert verifier.verify(tmp_path / "phi-optimum.json").verdict == "unfinished"
    verifier.allowance = 1
    result = verifier.verify(tmp_path / "phi-threshold.json")
    assert (result.verdict, "rests on phi-optimum" in result.reason) == ("unfinished", True)


@pytest.mark.parametrize(("version", "more"), [(2, 1.5), (3, 1)])
def test_an_integral_in_format_2_has_room_for_the_mean_of_its_waves(version, more):
    statement = {"prove": ["integral(sin(t)/t^2, t, 1, inf) < 1"]}
    payload = make_payload("user", "waves", statement, {}, []) | {"format": version}
    with within_allowance(payload) as meter:
        assert meter.allowance == more * work.default_allowance(payload_size(payload))
