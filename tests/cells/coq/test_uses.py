"""A claim goes to Coq with the lemmas that it uses, and Coq checks each instance."""

import json
from pathlib import Path

import pytest

import certify

FILES = {
    "lemma": 'prove = "sqrt(x*y) < 1"\ngiven = "log(x + y) < 0"\n'
    'for.x = "(0, 3]"\nfor.y = "(0, 3]"',
    "main": 'prove = "sqrt(p*p) < 1.5"\ngiven = "1/p > 3"\nfor.p = "0.1..1"\n'
    'uses = "lemma(x = p, y = p)"',
}


@pytest.fixture
def out(cli):
    for name, text in FILES.items():
        Path(f"{name}.toml").write_text(text)
    assert [each.verdict for each in certify.prove_all(".", jobs=1)] == ["proved"] * 2
    return Path("out")


def test_the_lemma_comes_along(out):
    assert certify.export(out / "main.json", to="project").exported == ["main", "lemma"]
    assert "From Certify Require lemma." in Path("project/main.v").read_text()
    (out / "lemma.json").unlink()
    done = certify.export(out / "main.json", to="other")
    assert (done.unsupported, "it uses lemma" in done.reasons[0]) == (["main"], True)


def test_an_unsupported_lemma_is_named(cli):
    certify.prove("gamma(x) > 0.8", over={"x": "1..2"}, name="lemma", jobs=1)
    certify.prove(
        "gamma(2t) > 0.7", over={"t": "1/2..1"}, uses="lemma(x = 2t)", name="main", jobs=1
    )
    done = certify.export("out", to="project")
    assert (done.exported, "it uses lemma" in done.reasons[1]) == ([], True)


@pytest.mark.coq
def test_coq_confirms_a_use_and_rejects_its_false_twin(out, cli, tool):
    tool("coqc")
    twin = json.loads((out / "main.json").read_text())
    twin["payload"]["claim"] = "twin"
    twin["payload"]["statement"]["given"] = ["1/p > 1.99"]  # so p + p may exceed 1
    (out / "twin.json").write_text(json.dumps(twin))
    done = cli("verify", out / "main.json", out / "twin.json", "--proof-only", "--coq", "--json")
    rows = [(row["verdict"], row["coq"]) for row in done.json["certificates"]]
    assert rows == [("valid", "confirmed"), ("invalid", "failed")]


@pytest.mark.coq
def test_a_lemma_with_a_sum_and_whole_powers_keeps_its_index_apart(cli, tool):
    tool("coqc")
    lemma = "sum(x^k, k, 0, n) + x^n >= 0"
    certify.prove(lemma, over={"n": "0..inf", "x": "0..1"}, integers="n", name="lemma", jobs=1)
    certify.prove(
        "sum(k^j, j, 0, m) + k^m > -1",
        over={"m": "0..inf", "k": "0..1"},
        integers="m",
        uses="lemma(n = m, x = k)",
        name="main",
        jobs=1,
    )
    rows = cli("verify", "out", "--coq", "--json").json["certificates"]
    assert [row["coq"] for row in rows] == ["confirmed"] * 2
