"""A folder of claims: `include`, `uses`, skipping, and `--against`."""

import json
from pathlib import Path

import pytest

import certify
from certify.search import claims, signing

FILES = {
    "common": '[let]\n"g(u)" = "u - 1 - log(u)"\ns = "p + q"\nunused = "z^2"',
    "tangent": 'include = ["common.toml"]\nprove = "g(x) >= 0"\nfor.x = "1/4..4"',
    "a-sum": 'include = "common.toml"\nuses = ["tangent(x = s)"]\nprove = "log(s) < s"\n'
    '[for]\np = "1/2..1"\nq = "1/2..1"',
    "cut": 'prove = "t/pi >= 0.87856*(1 - cos(t))/2"\nfor.t = "0..pi"',
}


def write(name, text, encoding="utf-8"):
    Path(f"paper/{name}.toml").write_bytes(text.encode(encoding))


def edit(name, old, new):
    write(name, Path(f"paper/{name}.toml").read_text().replace(old, new))


@pytest.fixture
def prove(cli):
    Path("paper").mkdir()
    for name, text in FILES.items():
        write(name, text)
    signing.signing_key()  # so that no line announces it

    def run(*words):
        done = cli("prove", *(words or ["paper"]), "--jobs", "1", "--json")
        done.rows = {row["claim"]: row for row in done.json.get("claims", [])}
        done.verdicts = {name: row["verdict"] for name, row in done.rows.items()}
        done.searched = {n for n, row in done.rows.items() if row["file"] and not row["skipped"]}
        return done

    return run


def test_lemmas_go_first_and_bring_only_the_definitions_that_they_need(prove, cli):
    done = prove()
    assert (done.code, list(done.rows)[-1], done.searched) == (0, "a-sum", set(FILES) - {"common"})
    assert done.rows["a-sum"]["statement"]["let"] == ["s = p + q"]
    assert cli("verify", "--against", "paper", "--jobs", "1").code == 0
    assert "tangent: used at x = s" in cli("show", "out/a-sum.json").out


def test_workers_write_the_same_files(prove):
    prove()
    certify.prove_all("paper", out="shared", jobs=2)
    for file in Path("out").iterdir():
        assert file.read_bytes() == Path("shared", file.name).read_bytes()


def test_only_what_changed_is_proved_again(prove):
    prove()
    edit("common", "z^2", "z^3")
    write("cut", "# A remark.\r\n" + FILES["cut"].replace("t/pi >=", r"t / π ≥"), "utf-16")
    assert prove().searched == set()
    edit("common", "u - 1", "u - 0.9")
    assert prove().searched == {"tangent", "a-sum"}
    write("cut", "title = 'Cuts'\n" + FILES["cut"])
    assert prove().searched == {"cut"}
    Path("out/cut.json").write_text(Path("out/cut.json").read_text().replace("s0", "r", 1))
    assert prove().searched == {"cut"}


def test_a_coauthors_certificate_is_replayed_and_kept(prove, monkeypatch):
    prove("paper", "--key", certify.keygen("theirs.key"))
    before = Path("out/a-sum.json").read_bytes()
    with monkeypatch.context() as patch:
        patch.setattr(claims, "decide", None)
        assert prove().searched == set()
    assert Path("out/a-sum.json").read_bytes() == before
    payload = json.loads(Path("out/cut.json").read_text())["payload"]
    payload["statement"]["prove"] = [payload["statement"]["prove"][0].replace("0.87856", "0.88")]
    signing.write_certificate(Path("out/cut.json"), payload, signing.signing_key("theirs.key"))
    edit("cut", "0.87856", "0.88")
    assert prove().verdicts["cut"] == "refuted"


def test_one_file_brings_its_lemmas(prove):
    done = prove("paper/a-sum.toml")
    assert (done.code, done.json["verdict"], list(done.rows)) == (0, "proved", ["a-sum"])
    assert sorted(file.stem for file in Path("out").iterdir()) == ["a-sum", "tangent"]
    assert prove("paper/common.toml", "paper/cut.toml", "paper/a-sum.toml").searched == {"cut"}


def test_what_uses_a_false_lemma_is_not_proved(prove):
    prove()
    edit("tangent", ">= 0", ">= 1e-9")
    write("broken", "prove = ")
    done = prove()
    assert (done.code, done.verdicts) == (
        1,
        {"broken": "error", "cut": "proved", "tangent": "refuted", "a-sum": "unknown"},
    )
    assert done.rows["a-sum"]["advice"] == "it uses tangent, which is refuted"


def test_an_instance_must_lie_in_the_lemmas_range(prove):
    edit("a-sum", "x = s", "x = 2s + 1e-9")
    done = prove()
    assert (done.code, done.verdicts["a-sum"]) == (3, "unknown")
    assert "conditions of tangent" in done.rows["a-sum"]["advice"]


def test_a_lemma_does_not_make_a_false_claim_true(prove):
    edit("a-sum", "log(s) < s", "log(s) <= s - 1 - 1e-9")
    assert prove().verdicts["a-sum"] in ("refuted", "unknown")


@pytest.mark.parametrize(
    ("name", "old", "new", "words"),
    [
        ("tangent", "prove", 'uses = "a-sum(p = 1, q = 1)"\nprove', ["cycle", "→"]),
        ("a-sum", "tangent(x = s)", "a-sum", ["cycle"]),
        ("a-sum", "tangent(", "tangnet(", ["no such claim", "'tangent'"]),
        ("a-sum", "x = s", "y = s", ["no variable y"]),
        ("a-sum", "(x = s)", "", ["a formula for x"]),
        ("a-sum", "x = s", "s", ["lemma(x = p*q)"]),
        ("a-sum", "x = s", "x = 1, x = 2", ["twice"]),
        ("a-sum", "x = s", "x = w", ["'w'"]),
        ("a-sum", "common.toml", "comon.toml", ["comon.toml", "no such file"]),
        ("a-sum", "common.toml", "../outside.toml", ["outside its folder"]),
        ("a-sum", "common.toml", "link.txt", ["outside its folder"]),
        ("a-sum", "common.toml", "a-sum.toml", ["cycle"]),
        ("a-sum", "[for]", "[let]\ns = 1\n[for]", ["s is given twice"]),
        ("a-sum", "[for]", "[for]\ninclude = ['common.toml']", ["move it above"]),
        ("a-sum", "prove", "proof", ["did you mean 'prove'"]),
        ("a-sum", "prove", "name = 'tangent'\nprove", ["both called"]),
    ],
)
def test_a_fault_gets_one_line_and_hides_no_other_claim(prove, name, old, new, words):
    Path("outside.toml").write_text(FILES["common"])
    Path("paper/link.txt").symlink_to("../outside.toml")
    edit(name, old, new)
    done = prove()
    assert (done.code, done.verdicts["cut"]) == (2, "proved")
    assert len(done.err.splitlines()) == 1 and all(word in done.err for word in words)
    assert prove("paper/a-sum.toml").code == 2


def test_other_files_are_no_claims(prove):
    write("pyproject", '[project]\nrequires-python = ">=3.11"')
    write("model", 'left_types = ["left"]\nright_types = ["right"]\nrates = [[1]]')
    write("._cut", "\x00\x05")
    assert (prove().code, len(prove().rows)) == (0, 3)
    assert prove("out").refused("no claim files")
    assert prove("paper", "--name", "all").refused("--name")


@pytest.mark.parametrize("command", [["verify"], ["report", "--to", "appendix.tex"]])
def test_against_ties_a_certificate_to_its_source(prove, cli, command):
    def check():
        return cli(*command, "out", "--against", "paper", "--jobs", "1")

    prove()
    assert check().code == 0
    edit("cut", "0.87856", "0.88")
    done = check()
    assert (done.code, "0.88*" in done.err, "0.87856*" in done.err) == (1, True, True)
    if "report" in command:
        assert "NOT" in Path("appendix.tex").read_text()
    edit("cut", "0.88", "0.87856")
    edit("common", "p + q", "p + 2q")
    assert (check().code, "a-sum" in check().err) == (1, True)
    edit("common", "p + 2q", "p+q")
    Path("out/cut.json").unlink()
    assert (check().code, "no certificate" in check().err) == (1, True)
    write("cut", "prove = ")
    assert (check().code, "TOML" in check().err) == (1, True)
    assert cli(*command, "out", "--against", "nowhere").refused("nowhere")


def test_a_certificate_without_a_source_is_pointed_out(prove):
    prove()
    Path("paper/cut.toml").unlink()
    notes = {each.claim: each.note for each in certify.verify("out", against="paper", jobs=1)}
    assert [name for name, note in notes.items() if "no claim file" in note] == ["cut"]


def test_an_included_definition_sets_a_parameter_of_mu(prove):
    model = 'left_types = ["1"]\nright_types = ["1"]\nrates = [["s*left*right"]]\n[let]\ns = 1'
    write("model", model)
    write("values", '[let]\ns = "t - 1"\nt = 1\nunused = "z^2"')
    write("none", 'include = "values.toml"\nmodel = "model.toml"\nprove = "mu(1, 1) > 1/10"')
    assert prove("paper/none.toml").verdicts == {"none": "refuted"}


def test_an_included_name_in_a_range_is_not_taken_for_a_constant(prove):
    write("values", "[let]\nE = 5")
    write("short", 'include = "values.toml"\nprove = "x < 3"\nfor.x = "0..E"')
    assert "E is a name in this claim" in prove().rows["short"]["advice"]


def test_an_included_model_is_not_passed_over(prove):
    write("values", 'model = "imbalanced"\n[let]\nalpha = 1\nalpha_f = 2')
    write("other", 'include = "values.toml"\nprove = "mu(1, 1) > 0"')
    assert "name its 'model' in the claim too" in prove("paper/other.toml").json["error"]


@pytest.mark.parametrize("line", ['s = "0,5"', 's = "2*c"', "S = 0"])
def test_a_faulty_included_parameter_does_not_leave_the_default(prove, line):
    write("model", 'left_types = [1]\nright_types = [1]\nrates = [["s*left*right"]]\nlet.s = 1')
    write("values", f"[let]\n{line}")
    write("none", 'include = "values.toml"\nmodel = "model.toml"\nprove = "mu(1, 1) > 1/10"')
    assert prove("paper/none.toml").code == 2


def test_an_included_condition_is_not_passed_over(prove):
    write("values", 'given = "x > 0"\nlet.c = 1')
    write("other", 'include = "values.toml"\nprove = "c*x > 0"\nfor.x = "-1..1"')
    assert "move 'given' to the claim" in prove("paper/other.toml").json["error"]


@pytest.mark.parametrize("line", ["exist = true", 'claim = "x = 1"', ""])
def test_a_claim_without_its_goal_is_not_passed_over(prove, line):
    write("root", f'{line}\n[solve]\nx = "0..1"\nequations = "x = 2"')
    assert prove().verdicts["root"] == "error"


def test_a_flag_and_a_file_must_agree_on_the_model(prove):
    write("own", 'model = "global"\nprove = "mu(1, 1) > 0.6"\n[let]\nalpha = 0\nalpha_f = 1')
    assert prove("paper/own.toml", "--model", "global").verdicts == {"own": "proved"}
    assert "another one" in prove("paper/own.toml", "--model", "imbalanced").json["error"]


def test_whole_numbers_under_let_are_no_definition(prove):
    write("gap", 'prove = "n^2 >= n"\nfor.n = "0..3"\n[let]\nintegers = "n"')
    assert "move it above" in prove("paper/gap.toml").json["error"]
