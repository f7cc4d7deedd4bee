"""The public Python surface: its examples run, released calls work, and results display."""

import ast
import dataclasses
import inspect
import json
import pickle
import pkgutil
import re
import typing
from pathlib import Path

import pytest

import cells
import certify
from cells.kernel.core.enclosure import Enclosure
from certify.symbolic.derivation import Derivation
from tests.paths import ROOT

# Read off commit 44cf99d. A name that ends in = has a default.
RELEASED = json.loads((Path(__file__).parent / "released.json").read_text())
LAZY = {"Derivation": Derivation}  # imported only for the type checker where it is returned


def member(name):
    package, _, last = name.rpartition(".")
    return getattr(pkgutil.resolve_name(package), last)


def fields_of(kind):
    if dataclasses.is_dataclass(kind):
        return {field.name for field in dataclasses.fields(kind)}
    return {name for inner in typing.get_args(kind) for name in fields_of(inner)}


@pytest.mark.parametrize("name", RELEASED)
def test_a_released_call_still_works_and_gives_its_fields(name):
    now, then = member(name), RELEASED[name]
    if then is None:
        return
    signature = inspect.signature(now)
    ordered = [each.rstrip("=") for each in then["positional"]]
    many = any(each.startswith("*") for each in ordered)
    bound = signature.bind(*ordered * (1 + many), **{k.rstrip("="): 0 for k in then["keyword"]})
    assert many or bound.args == tuple(ordered) == tuple(signature.parameters)[: len(ordered)]
    signature.bind(**{k: 0 for k in then["positional"] + then["keyword"] if k.isidentifier()})
    result = now if inspect.isclass(now) else typing.get_type_hints(now, localns=LAZY)["return"]
    assert set(then["fields"]) <= fields_of(result)


def test_a_public_function_can_be_sent_to_another_process():
    assert pickle.loads(pickle.dumps(certify.mu)) is certify.mu


@pytest.mark.parametrize(
    ("call", "start"),
    [
        (lambda: certify.mu(alpha_f=1, alpha=2, left=0, right=0), "alpha takes"),
        (lambda: certify.compare(alpha_f=2, alpha=1, budget=7), "budget takes"),
        (lambda: certify.show("convex", at={"alpha": 1}), "this statement takes at={'alpha_f': …"),
        (lambda: certify.show("convex", at={"alpha": "one"}), "at['alpha'] takes"),
        (lambda: certify.show("convex", allowance=0), "allowance takes"),
        (lambda: certify.plot("phi", to="a.jpg"), "to: "),
        (lambda: cells.prove(cells.Claim("1 > 0"), jobs=0), "jobs takes"),
    ],
)
def test_an_error_names_arguments_and_no_flag(call, start):
    with pytest.raises(certify.InputError) as caught:
        call()
    assert str(caught.value).startswith(start)
    assert "--" not in str(caught.value)


def test_advice_gives_an_arguments_value_as_its_caller_writes_it(cli):
    with pytest.raises(certify.InputError, match="k goes with model='local'"):
        certify.simulate(alpha_f=2, alpha=1, budget=1, k=3)
    done = cli("simulate", "--alpha-f=2", "--alpha=1", "--budget=1", "--k=3")
    assert done.refused("--k goes with --model local")


def test_only_the_command_line_spells_a_flag():
    """Elsewhere a message says option("alpha_f"). It may quote a whole command."""
    found = []
    for path in [*ROOT.glob("cells/**/*.py"), *ROOT.glob("certify/**/*.py")]:
        text = path.read_text("utf-8")
        tree = ast.parse(text if path.parent.name != "cli" and "--" in text else "")
        for error in (node for node in ast.walk(tree) if isinstance(node, ast.Raise)):
            texts = [each.value for each in ast.walk(error) if isinstance(each, ast.Constant)]
            if re.search(r"(?<![\w-])--[a-z]", re.sub("`[^`]*`", "", " ".join(map(str, texts)))):
                found.append(f"{path}:{error.lineno}")
    assert found == []


def test_an_enclosure_is_its_midpoint_as_a_float_and_typesets_its_exponents():
    assert float(Enclosure("1e+308", "1.5e+308")) == 1.25e308
    assert Enclosure("-1e-9", "2.5")._repr_latex_() == r"$[-1 \cdot 10^{-9},\ 2.5]$"


def test_results_display_as_tables_and_mathematics():
    values = certify.mu(alpha_f=2, alpha="1/2", left=1, right=0, digits=8)
    assert "[0.86557579, 0.86557580]" in values._repr_html_()
    local = certify.mu_local(p_f=0.5, p=0, left=0.5, right=0.5)
    assert "<mfrac><mrow><mn>14</mn></mrow><mrow><mn>23</mn>" in local._repr_html_()
    claims = certify.list_claims()
    assert isinstance(claims, list)
    assert claims._repr_html_().count("<tr>") == len(claims) + 1
    assert "<table>" in claims[0]._repr_html_()
    proved = cells.prove(cells.Claim("sqrt(x) < 2", {"x": (1, 3)}), jobs=1)
    assert "<msqrt>" in proved._repr_html_()
    assert "the claim is" in proved._repr_html_()
    shown = certify.show("Theorem 5")._repr_html_()
    assert "is positive" in shown and "is negative" in shown and "<math" not in shown


def test_a_lone_verification_displays_too():
    [result] = certify.verify("f1-slope", jobs=1)
    assert "<b>claim</b>" in result._repr_html_() and "f1-slope" in result._repr_html_()


def test_a_files_name_stays_text_in_a_notebook(tmp_path):
    folder = tmp_path / "<img src=x>"
    result = certify.prove(cells.Claim("pi > 3"), out=folder, jobs=1)
    assert "<img" not in result._repr_html_()
    assert "&lt;img src=x&gt;" in result._repr_html_()
