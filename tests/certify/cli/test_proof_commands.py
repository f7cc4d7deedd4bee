import errno
import os
import signal
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path

import psutil
import pytest

import certify
from certify.trusted.certificate.format import read_certificate
from certify.trusted.theorems import THEOREMS
from tests.paths import ROOT


def test_the_default_run_proves_the_papers_results(cli):
    done = cli("run", "--json")
    rows = {row["claim"]: row["verdict"] for row in done.json["claims"]}
    assert (done.code, rows) == (0, dict.fromkeys(THEOREMS, "proved"))
    assert cli("verify", "out").code == 0
    assert cli("run", "convex", "--jobs", "1", "--out", "alone").code == 0
    for name in ("convex.json", "ks-unique.json"):
        assert Path("alone", name).read_bytes() == Path("out", name).read_bytes()


@pytest.mark.parametrize("many", [3, 2], ids=["in turn", "one to a worker"])
def test_a_theorem_is_not_written_if_what_it_rests_on_fails(many, monkeypatch, tmp_path):
    monkeypatch.setattr("certify.api.running._MANY", many)
    false = replace(THEOREMS["ks-unique"], parts={"false": {"prove": ["0 > 1"]}})
    monkeypatch.setitem(THEOREMS, "ks-unique", false)
    runs = {run.claim: run for run in certify.run("convex", out=tmp_path)}
    assert (runs["ks-unique"].verdict, runs["ks-unique"].where["part"]) == ("unknown", "false")
    assert (runs["convex"].verdict, runs["convex"].where) == ("unknown", {"rests on": "ks-unique"})
    assert not {"convex.json", "ks-unique.json"} & {path.name for path in tmp_path.iterdir()}


def test_list_has_each_numbered_result(cli):
    listed = cli("list", "--json").json
    assert sorted(row["claim"] for row in listed["claims"]) == sorted(THEOREMS)
    papers = {row["paper"] for row in listed["claims"] + listed["cited"]}
    assert {f"Theorem {number}" for number in range(1, 10)} <= papers
    assert "Theorem 7" in cli("list").out


def test_other_commands_name_only_real_claims():
    named = {name for fault in certify.errata().faults for name in fault.repaired_by}
    named |= set(certify.threshold(budget="0.8").rests_on)
    assert named
    assert named <= set(THEOREMS)


def test_show_lists_every_kind_of_step(cli):
    rows = cli("show", "one-sided-wins", "--json").json["rests_on"]
    assert {row["kind"] for row in rows} == {"identity", "cells", "certificate", "lemma", "cited"}
    assert "integrate-loss" in cli("show", "one-sided-wins").out


@pytest.mark.parametrize(
    ("claim", "point", "code"),
    [
        ("convex", "alpha_f=e alpha=0", 0),
        ("convex", "alpha_f=e/2+1e-30 alpha=e/2-1e-30", 0),
        ("convex", "alpha_f=e/2 alpha=e/2", 1),
        ("convex", "alpha_f=e alpha=1e-30", 1),
        ("convex", "alpha_f=1", 2),
        ("one-sided-optimal", "alpha_f=2 alpha=0 left=0.7 right=0.3", 0),
        ("one-sided-optimal", "alpha_f=2 alpha=0 left=0.7 right=0", 1),
        ("balanced-wins", "alpha_f=99 alpha=0.05 budget=0.6", 0),
        ("balanced-wins", "alpha_f=9 alpha=0.05 budget=0.6", 1),
        ("balanced-wins", "alpha_f=99 alpha=0 budget=0", 1),
        ("local-formula", "p_f=1/2 p=0 left=1 right=1", 1),
    ],
)
def test_show_at(cli, claim, point, code):
    assert cli("show", claim, *(f"--at={each}" for each in point.split())).code == code


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("run convx", "did you mean 'convex'"),
        ("run convex --alpha-f 5..6", "miss the region"),
        ("run convex --alpha-f 2..1", "--alpha-f"),
        ("run convex --p 0..1", "parameters"),
        ("run --alpha 0..1", "name the claims"),
        ("run f1-slope --jobs 0", "--jobs"),
        ("run f1-slope --key nowhere", "nowhere"),
        ("show nothing", "no claim"),
        ("prove x>0 --for x=1..0", "empty"),
        ("prove x>0 --for x", "--for"),
        ("prove x>0 --for x=0..1 --for x=0..2", "twice"),
        ("prove x>0 --fro x=0..1", "--fro"),
        ("prove 1>0 --timeout nan", "--timeout"),
        ("prove 9^9^9^9>0", "limit"),
        ("prove 1>0 --name ../up", "name"),
        ("prove 1>0 --name One_Sided.Wins", "built-in"),
        ("prove 1>0 --name grid-convex", "built-in"),
        ("prove absent(1).toml", "absent(1).toml"),
    ],
)
def test_bad_input(cli, tmp_path, line, words):
    assert cli(*line.split()).refused(words)
    assert not list(tmp_path.rglob("*.json"))


def test_a_syntax_error_has_a_caret(cli):
    done = cli("prove", "x + * 2 > 0", "--for", "x=0..1")
    _, formula, caret = done.err.splitlines()
    assert (done.code, formula[caret.index("^")]) == (2, "*")


def test_terminal_codes_stay_text(cli):
    assert "\x1b" not in cli("prove", "\x1b[2J > 0").err


@pytest.mark.parametrize(
    ("goal", "verdict", "code"),
    [("-x^2 < 1", "proved", 0), ("x > 0", "refuted", 1), ("1/x^2 > 0", "undefined", 3)],
)
def test_only_a_proof_makes_a_certificate(cli, goal, verdict, code):
    done = cli("prove", goal, "--for", "x=-1..1", "--json")
    assert (done.json["verdict"], done.code) == (verdict, code)
    assert len(list(Path().glob("out/*"))) == (done.json["file"] is not None) == (code == 0)


def test_a_vacuous_claim_says_so_twice(cli):
    assert "empty" in cli("prove", "x > -1", "--for", "x=0..1", "--given", "x^2 > 2").err
    assert "empty" in cli("verify", "out").out


def test_the_model_variation_fails_at_a_larger_synergy(cli):
    text = (ROOT / "examples" / "synergy.toml").read_text("utf-8")
    Path("more.toml").write_text(text.replace("[0, 0.5]", "[0, 2]"), "utf-8")
    assert cli("prove", "more.toml").code == 1


CLAIM = 'prove\u00a0= "α ≥ 0.1"\n[for]\n"α" = [0.1, 1_0.0]\n'


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_claim_files_as_people_save_them(cli, encoding):
    Path("mine.toml").write_bytes(CLAIM.replace("\n", "\r\n").encode(encoding))
    assert cli("prove", "mine.toml").code == 0
    statement = read_certificate(Path("out/mine.json")).payload["statement"]
    assert statement == {"for": ["0.1 <= α <= 10.0"], "prove": ["α >= 0.1"]}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('proof = "1 > 0"', "did you mean 'prove'"),
        ('[for]\nx = [0, 1]\nprove = "x > 0"', "move it above"),
        ('prove = "x > 0"\n[solve]\nequation = ["x = 1"]', "did you mean 'equations'"),
        ('prove = "a > 0"\n[let]\na = "b"\nb = "a"', "itself"),
        ('prove = "x > 0"\nfor.x = [true, 1]', "number"),
        ('prove = "x > 0"\nfor = 3', "table"),
        ("prove = 3", "quotes"),
        ("prove = ", "TOML"),
        ("a = " + "[" * 9_000, "deep"),
        ("a." * 9_000 + "a = 1", "limit"),
        ('prove = "1 > 0"\n[for]\n' + "".join(f"x{i} = [0, 1]\n" for i in range(17)), "limit"),
    ],
    ids=lambda value: value[:20],
)
def test_a_bad_claim_file(cli, text, words):
    Path("bad.toml").write_text(text)
    assert cli("prove", "bad.toml").refused(words)


def test_a_full_disk_keeps_the_old_certificate(cli, monkeypatch):
    assert cli("run", "f1-slope").code == 0
    before = Path("out/f1-slope.json").read_bytes()

    def full(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", full)
    assert cli("run", "f1-slope").refused("No space left")
    assert {path.name: path.read_bytes() for path in Path("out").iterdir()} == {
        "f1-slope.json": before
    }


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL])
def test_a_stopped_run_leaves_no_worker_and_no_certificate(tmp_path, how):
    # True, and far too tight and wavy to finish.
    goal = "sin(a*b + c*d) + sin(a*b) + sin(c*d) < 2.6"
    ranges = [f"--for={name}=0..90" for name in "abcd"]
    command = [sys.executable, "-m", "certify", "prove", goal, *ranges, "--jobs", "2"]
    with subprocess.Popen([*command, "--out", tmp_path], cwd=ROOT, stderr=subprocess.PIPE) as run:
        workers = []
        while run.poll() is None and not (len(workers) == 2 and list(tmp_path.iterdir())):
            time.sleep(0.05)
            workers = psutil.Process(run.pid).children()
        run.send_signal(how)
        # The pipe closes only once every worker has gone too.
        messages = run.communicate(timeout=60)[1]
    assert len(workers) == 2
    assert b"Traceback" not in messages
    assert (b"interrupted" in messages) == (how == signal.SIGINT)
    assert run.returncode == (130 if how == signal.SIGINT else -how)
    assert [path.suffix for path in tmp_path.iterdir()] == [".checkpoint"]


def test_show_at_with_whole_numbers_and_no_end(cli):
    claim = ["n^2 >= n", "--for", "n=0..inf", "--integer", "n", "--name", "square"]
    assert cli("prove", *claim).code == 0
    for value, code in {"10^99": 0, "sqrt(4)": 0, "1/2": 1, "-1": 1, "3 + pi/10^99": 1}.items():
        assert cli("show", "out/square.json", "--at", f"n={value}").code == code
