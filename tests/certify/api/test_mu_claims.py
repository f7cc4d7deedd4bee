import json
from fractions import Fraction
from pathlib import Path

import pytest

import certify
from cells.kernel.core.errors import InputError
from tests import karp_sipser_oracle as oracle
from tests.paths import ROOT

SYNERGY = ROOT / "examples" / "models" / "synergy.toml"
BOX = {"alpha_f": "1.5..2", "b": "0.5..0.7"}
SQUARE = {"l": "0..1", "r": "0..1"}

pytestmark = pytest.mark.usefixtures("cli", "oracle_precision")


def prove(goal, over=BOX, let=(), **more):
    result = certify.prove(goal, over=over, let={"alpha": 0.3, **dict(let)}, jobs=1, **more)
    assert result.file is None or certify.verify(result.file, jobs=1)[0].valid
    return result


def true_mu(alpha_f, alpha, left, right):
    return oracle.least_energy(tuple(map(Fraction, (alpha_f, alpha, left, right))))


# Each goal has a constant that is true, and one that is barely false.
TWINS = [
    ("mu(b, 0) >= mu(b/2, b/2) + {}", {}, "0.01004", "0.01005"),
    ("mu(b/2, b/2)/max(mu(b, 0), mu(0, b)) > {}", {"model": "imbalanced"}, "0.9429", "0.943"),
    ("(mu(b, 0, alpha = 0.4) - mu(b, 0))/1 > {}", {}, "0.03315", "0.03316"),
    ("g(b, 0) > {}", {"let": {"g(l, r)": "mu(l, r) - (l + r)/2"}}, "0.2953", "0.2955"),
    ("mu(l, b - l) > {}", {"over": BOX | {"l": "0..0.7"}, "given": "l <= b"}, "0.555", "0.565"),
    ("alpha_f + b > {}", {"given": "mu(b, 0) > 0.65"}, "2.22", "2.24"),
    ("sqrt(mu(b, 0) - 0.5) > {}", {}, "0.2735", "0.2737"),
    ("mu(0, b) > mu(b, 0) + {}", {"model": "imbalanced"}, "0.01671", "0.01673"),
    ("mu(b, b, s = 2*s) > mu(b, b) + {}*s", {"model": SYNERGY}, "0.01866", "0.01867"),
]


@pytest.mark.parametrize(("goal", "more", "true", "false"), TWINS, ids=[row[0] for row in TWINS])
def test_a_true_claim_is_proved_and_its_twin_refuted(goal, more, true, false):
    assert prove(goal.format(true), **more).verdict == "proved"
    assert prove(goal.format(false), **more).verdict == "refuted"


def test_a_monotonicity_with_a_small_step_takes_few_cells():
    over = {"l": "0..0.9", "r": "0..0.9", "a": "0..1", "alpha_f": "1..2"}
    result = prove("mu(l, r, alpha = a) <= mu(l, r, alpha = a + 0.01)", over)
    assert result.verdict == "proved" and result.cells < 100


def test_a_counterexample_is_one():
    where = prove("mu(b, 0) >= mu(b/2, b/2) + 0.02").where
    rates, b = (where["alpha_f"], "0.3"), Fraction(where["b"])
    assert true_mu(*rates, b, 0) < true_mu(*rates, b / 2, b / 2) + 0.02


def test_where_the_sides_touch_the_suggested_range_works():
    over = BOX | {"b": "0..0.7"}
    result = prove("mu(b, 0) >= mu(b/2, b/2)", over)
    assert (result.verdict, result.where["b"]) == ("unknown", "0")
    assert "touch" in result.advice and "b=0.07..0.7" in result.advice
    assert prove("mu(b, 0) >= mu(b/2, b/2)", BOX | {"b": "0.07..0.7"}).verdict == "proved"
    assert prove("mu(b, 0) > mu(b/2, b/2)", over).verdict == "refuted"


@pytest.mark.parametrize(
    "goal",
    [
        "mu(2*b, 0) >= 0",
        "0*mu(b, 0, alpha = 0.6 - b) >= 0",
        "1/mu(0, 0, alpha = 0) > 0",
        "b/mu(0, 0, alpha = 0) - 1 > 0",
    ],
)
def test_a_call_outside_the_model_has_no_value(goal):
    assert prove(goal).verdict == "undefined"


def test_a_vacuous_claim_says_so():
    result = prove("0 > 1", given="mu(b, 0) > 0.9")
    assert result.vacuous and "empty set" in certify.verify(result.file)[0].note


@pytest.mark.parametrize(
    ("goal", "message"),
    [
        ("mu(b) > 0", "2 arguments"),
        ("mu(b, 0, beta = 1) > 0", "no parameter beta"),
        ("mu(mu(b, 0), 0) > 0", "argument of mu"),
        ("diff(mu(b, 0), b) > 0", "cannot pass through mu"),
        ("integral(mu(b, 0), b, 0, 1) > 0", "cannot stand inside"),
        ("if(b > 0.6, mu(b, 0), 1) > 0", "cannot stand inside"),
    ],
)
def test_what_is_refused(goal, message):
    with pytest.raises(InputError, match=message):
        prove(goal)


def test_each_parameter_is_in_the_statement():
    statement = certify.prove(
        "profit > s", over={"α": "0..1"}, let={"profit": "μ(1, 0)", "α_f": 2}, model=SYNERGY, jobs=1
    ).statement
    assert {"alpha = α", "alpha_f = α_f", "s = 0.25"} < set(statement["let"])
    assert statement["model"]["rates"][0][0] == "2*alpha_f + s"
    with pytest.raises(InputError, match="needs alpha_f"):
        prove("mu(1, 0) > 0", over={})


def test_the_local_model_is_its_rational_function():
    value = certify.mu_local(p_f=0.4, p=0.1, left=0.3, right=0.7).mu
    exact = f"{value} <= mu(0.3, 0.7, p = 0.1) <= {value}"
    assert prove(exact, {}, {"p_f": 0.4}, model="local").verdict == "proved"
    over = {"p_f": "0.2..0.5", "p": "0..0.1", "b": "0..1"}
    assert prove("mu(b, 0) >= mu(b/2, b/2)", over, model="local").verdict == "proved"


@pytest.mark.parametrize(
    ("share", "p_f", "p"), [(0.1, 2, 2), (0.1, 0.1, 0.2), (0.1, 0.1, -0.1), (1.1, 0.2, 0.1)]
)
def test_the_local_mu_has_no_value_outside_its_model(share, p_f, p):
    result = prove(f"abs(mu({share}, 0)) >= 0", {}, {"p_f": p_f, "p": p}, model="local")
    assert result.verdict == "undefined"


def test_a_variable_named_mu_stays_one():
    assert "model" not in prove("mu*(1 - mu) >= 0", {"mu": "0..1"}).statement


@pytest.mark.parametrize(
    ("alpha_f", "cost", "least", "most"), [("e/2", 0.4, 0.722, 0.724), ("2*e", 0.99, 0.097, 0.099)]
)
def test_the_balanced_traps_of_section_six(alpha_f, cost, least, most):
    let = {"alpha_f": alpha_f, "alpha": 0, "g(l, r)": f"mu(l, r) - {cost}*(l + r)"}
    best = certify.bound("g(l, r)", over=SQUARE, let=let, jobs=1)
    trap = certify.bound("g(t, t)", over={"t": "0..1"}, let=let, jobs=1)
    assert best.verdict == trap.verdict == "proved" and "0" in best.maximum_at.values()
    assert least < float(trap.maximum) / float(best.maximum) < most
    assert all(each.valid for each in certify.verify(best.file, trap.file, jobs=1))


def test_the_bounds_of_a_quotient():
    ratio, let = "1 - mu(b/2, b/2)/mu(b, 0)", {"alpha": 0.3}
    found = certify.bound(ratio, over=BOX, let=let, digits=4, jobs=1)
    assert found.verdict == "proved" and certify.verify(found.file, jobs=1)[0].valid
    for ends, at in ((found.minimum, ("1.5", "0.5")), (found.maximum, ("2", "0.7"))):
        rates, b = (at[0], "0.3"), Fraction(at[1])
        assert oracle.inside(1 - true_mu(*rates, b / 2, b / 2) / true_mu(*rates, b, 0), ends)


def test_a_bound_on_the_edge_of_a_condition():
    rates = {"alpha_f": 20.3, "alpha": 0.3}
    found = certify.bound(
        "mu(l, r)", over=SQUARE, let=rates, given="l + r <= 0.6", model="imbalanced", jobs=1
    )
    best = certify.compare(model="imbalanced", budget=0.6, best_split=True, **rates).best_split
    assert found.verdict == "proved"
    assert Fraction(found.maximum.lower) <= Fraction(best.mu.lower) <= Fraction(found.maximum.upper)


def test_a_greatest_profit_on_a_ridge_of_mu_takes_few_cells():
    profit, rates = "mu(l, r) - 0.3*(l + r)^2 - 0.1*(l + r)", {"alpha_f": 20, "alpha": 0.2}
    found = certify.bound(profit, over=SQUARE, let=rates, digits=5, jobs=1)
    assert (found.verdict, found.maximum.upper) == ("proved", "0.66711")
    assert json.loads(found.file.read_text())["payload"]["proof"]["halvings"][-1].count(".") < 400


@pytest.mark.parametrize(
    "change",
    [
        lambda p: p["statement"]["model"]["rates"][0].__setitem__(0, "3*alpha_f"),
        lambda p: p["statement"]["for"].__setitem__(1, "0.1 <= b <= 0.7"),
        lambda p: p["statement"].pop("model"),
        lambda p: p["proof"].update(hints=[]),
        lambda p: p["proof"].update(halvings=["0.."]),
        lambda p: p.update(rests_on=[]),
        lambda p: p.update(format=2),
    ],
)
def test_a_changed_certificate_is_invalid(change):
    file = prove("mu(b, 0) >= mu(b/2, b/2) + 0.005", name="lead").file
    document = json.loads(file.read_text())
    change(document["payload"])
    file.write_text(json.dumps(document))
    assert certify.verify(file, proof_only=True)[0].verdict == "invalid"


def test_from_a_model_file_to_a_typeset_theorem(cli):
    flags = "--for", "alpha_f=1.5..2", "--for", "b=0.5..0.7", "--let", "alpha=0.3", "--name", "lead"
    done = cli("prove", "mu(b, 0) > mu(b/2, b/2)", "--model", SYNERGY, *flags, "--jobs", 1)
    assert done.code == 0 and "2*alpha_f + s" in done.out
    assert cli("show", "out/lead.json", "--at", "alpha_f=2", "--at", "b=0.6").code == 0
    assert cli("show", "out/lead.json", "--at", "alpha_f=2", "--at", "b=0.8").code == 1
    certify.write_report("out/lead.json", to="lead.tex", jobs=1)
    assert r"\begin{pmatrix}" in Path("lead.tex").read_text("utf-8")
    assert cli("plot", "out/lead.json", "--to", "lead.png").code == 0


def test_a_claim_file_names_its_model_and_is_proved_again_if_that_changes(cli):
    Path("m.toml").write_text('left_types = ["left"]\nright_types = [1]\nrates = [[3]]')
    Path("c.toml").write_text('prove = "mu(b, 0) > 0.4"\nmodel = "m.toml"\nfor.b = [0.5, 1]')
    assert cli("prove", ".", "--jobs", 1).code == 0
    assert cli("prove", ".", "--json").json["claims"][0]["skipped"]
    Path("m.toml").write_text('left_types = ["left"]\nright_types = [1]\nrates = [[1]]')
    assert cli("prove", ".", "--jobs", 1).code == 1


NAMED = certify.Model(["left"], ["right"], [["k*E + d"]], {"k": 3, "E": 0.5, "d": "2*k"})


@pytest.mark.parametrize(
    ("goal", "parts", "message"),
    [
        ("mu(1, 1) < E", {}, "E is a parameter"),
        ("mu(1, 1) > d", {"over": {"d": "0..0.1"}}, "has its own d"),
        ("mu(1, 1) > 0.5", {"over": {"kk": "0..1"}}, "kk has no effect"),
        ("mu(1, 1) > 0.5", {"let": {"K": 0}}, "K has no effect"),
        ("mu(1, 1) > 0.5", {"let": {"kk": 0}}, "kk has no effect"),
        ("f(0) > 0.5", {"let": {"f(kk)": "mu(1, 1)"}}, "kk has no effect"),
        ("f(0) > 0.5", {"let": {"m": "mu(1, 1)", "f(k)": "m"}}, "m keeps the k"),
        ("mu(k, 1) > 0.1", {"over": {"k": "0.5..1"}}, "rename yours"),
        ("mu(1, 1, k = 0) > 0.5", {"let": {"k": 3, "E": "k"}}, "E is defined from k"),
        (
            "mu(1, 1) > 0.6",
            {"let": {"alpha_f": 1, "alpha": 0, "λ": 0.1}, "model": None},
            "λ has no",
        ),
        ("sum(mu(1/k, 1), k, 1, 2) > 0.5", {}, "rename yours"),
        ("f(1) > 0.5", {"let": {"f(k)": "mu(k, k)"}}, "rename yours"),
        ("mu(1, 0) < 0.7", {"let": {"k": 5, "p_f": 0.5, "p": 0}, "model": "local"}, "its own k"),
    ],
)
def test_a_name_that_would_miss_or_catch_a_parameter_is_refused(goal, parts, message):
    with pytest.raises(InputError, match=message):
        certify.prove(goal, **{"model": NAMED, **parts}, jobs=1)


def test_an_index_may_set_a_parameter_by_name():
    goal = "sum(mu(1, 1, k = k), k, 0, 1) < "
    verdicts = [certify.prove(goal + c, model=NAMED, jobs=1).verdict for c in ("0.9", "0.7")]
    assert verdicts == ["proved", "refuted"]


def test_the_index_of_a_report_names_the_model_and_the_values():
    file = prove("mu(b, 0) > 0.1", model=SYNERGY).file
    certify.write_report(file, to="page.html", jobs=1)
    index = Path("page.html").read_text("utf-8").partition("<nav>")[2].partition("</nav>")[0]
    assert "In the model below" in index and "0.25" in index
