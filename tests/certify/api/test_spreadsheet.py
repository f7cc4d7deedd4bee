import pytest

from cells.kernel.core.errors import InputError
from certify.api.models import Model, read_model
from certify.api.plans import plan_of_points
from certify.trusted.rules.sweeps.plan import Question

OWN = Model(["left"], ["right"], [["alpha_f + s^2 + b*gamma"]], {"s": 1, "b": 2, "gamma": 3})


def read(tmp_path, text, encoding="utf-8", model="global", let=None, **flags):
    path = tmp_path / "points.csv"
    path.write_bytes(text.encode(encoding))
    plan = plan_of_points(Question("mu", read_model(model)), path, flags, let)
    return [tuple(map(float, point)) for point in plan.points]


@pytest.mark.parametrize("heading", ["imbalance", "Imbalance", "λ", "lambda"])
def test_a_column_gives_the_imbalance(tmp_path, heading):
    text = f"alpha_f,alpha,budget,{heading}\n3,1,1,0.2\n3,1,1,1"
    assert read(tmp_path, text, model="imbalanced") == [(3, 1, 1, 0.2), (3, 1, 1, 1)]


def test_a_parameter_comes_from_its_column_or_its_flag_or_its_default(tmp_path):
    assert read(tmp_path, "S;B;alpha_f\n-0,5;1;4", model=OWN, let={"b": 7}) == [(4, 1, -0.5, 7, 3)]
    assert read(tmp_path, "b,γ\n5,6", model=OWN, alpha_f=4, budget=1) == [(4, 1, 1, 5, 6)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("alpha_f,budget,s,gamma\n1,1,1,1", "gamma is given twice"),
        ("alpha_f,budget,s (synergy)\n1,1,1", "may be s"),
        ("alpha_f,b\n1,1", "no header row names the columns alpha_f and budget"),
        ("alpha_f,budget,s\n1,1,1\n1,1,", "line 3: s takes a number"),
        ('alpha_f,budget,s\n1,1,"-1,000"', "line 2: the comma"),
    ],
)
def test_a_column_is_never_passed_over(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text, model=OWN, let={"gamma": 1})


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    "text",
    [
        "alpha_f,alpha,budget\n2.5,1/2,0.6",
        "My points, v2;;\r\n;;\r\nALPHA_F;Alpha;Budget\r\n\r\n2,5;0,5;0,6\r\n;;\r\n",
        'Note,B,Alpha F,alpha\n"two\nlines",60%,"2,5",5E-01\n',
        "sep=;\nαᶠ;α;B;\n2,5E+00; 0,5 ;60,0 %;\n",
        "alpha-f\talpha\tbudget\n2,5\t0.5\t3/5\n",
    ],
)
def test_what_spreadsheets_save(tmp_path, text, encoding):
    assert read(tmp_path, text, encoding) == [(2.5, 0.5, 0.6)]


def test_a_legacy_code_page_spoils_only_the_cells_that_use_it(tmp_path):
    assert read(tmp_path, "note;alpha_f;alpha;B\nété;2;0;1", "cp1252") == [(2, 0, 1)]
    with pytest.raises(InputError, match="line 2"):
        read(tmp_path, "alpha_f;alpha;B\n2²;0;1", "cp1252")


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("2,1,1\n\n1,2,1", "line 5: alpha takes a number from 0 to alpha_f"),
        ("2,1,#DIV/0!", "line 3: budget takes a number from 0 to 1"),
        ("2,1", "line 3: budget takes"),
        ("2,1,0,5", "line 3: 4 fields"),
        ('"1,000",1,1', "line 3: the comma"),
        ("2,1/2/2026,0.6", "line 3: .* a date"),
        ("2,1,01/10", "line 3: .* a date"),
        ("2-1,0,1", "line 3: .* a date"),
        ("2026-01-02,0,1", "line 3: .* a date"),
        ("(2),0,1", "line 3: .* negative"),
        ('2,1,"1\n3,1,1', "line 3: a quotation mark is never closed"),
        ("2,1," + "1" * 200_000, "line 3: field larger"),
        ("", "rows must follow the header"),
    ],
    ids=lambda text: text[:20],
)
def test_a_bad_row_is_named_by_its_line(tmp_path, rows, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, f"Title\nalpha_f,alpha,budget\n{rows}")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('alpha_f,alpha,B,note\n2,1,1,"a\n3,1,1,b\n4,1,1,c"\n', "line 2: the rows below"),
        ("alpha_f;alpha;B\n1.000;0,5;1", "line 2: the point"),
        ("alpha_f;alpha;B\n1,000;0.5;1", "line 2: the comma"),
        ("alpha_f\talpha\tB\n1,000\t0\t1", "line 2: the comma"),
        ("alpha_f,alpha,B,\n2,1,0,5", "line 2: 4 fields"),
    ],
)
def test_a_file_with_two_readings(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text)


@pytest.mark.parametrize("row", ["1,250;0,5;1", "1,250;1/2;1", "1.250;0.5;1", "1.250;1/2;1"])
def test_the_other_numbers_tell_the_decimal_mark(tmp_path, row):
    assert read(tmp_path, f"alpha_f;alpha;B\n{row}") == [(1.25, 0.5, 1)]


@pytest.mark.parametrize("header", ["x,y,z", "alpha_f,alpha,budget,B"])
def test_a_bad_header(tmp_path, header):
    with pytest.raises(InputError, match="column"):
        read(tmp_path, f"{header}\n2,1,1\n")


def test_a_column_for_a_formula_of_the_model_is_refused(tmp_path):
    model = Model(["left"], ["right"], [["d"]], {"c": 1, "d": "2*c"})
    with pytest.raises(InputError, match="cannot set this model's d"):
        read(tmp_path, "d,budget\n9,1", model=model)


@pytest.mark.parametrize("heading", ["imbalance", "λ"])
def test_a_column_of_imbalances_needs_its_model(tmp_path, heading):
    text = f"alpha_f,alpha,budget,{heading}\n2,1,1,0.5"
    with pytest.raises(InputError, match="choose another model"):
        read(tmp_path, text)
    assert 0.5 in read(tmp_path, text, model="imbalanced")[0]
