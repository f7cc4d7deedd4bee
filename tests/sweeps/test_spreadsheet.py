import pytest

from cells.kernel.errors import InputError
from certify.api.spreadsheet import read_points


def read(tmp_path, text, encoding="utf-8"):
    path = tmp_path / "points.csv"
    path.write_bytes(text.encode(encoding))
    return [tuple(map(float, point)) for point in read_points(path)]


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
        ("2,1," + "1" * 200_000, "line 3: field larger"),
        ("", "rows must follow the header"),
    ],
    ids=lambda text: text[:20],
)
def test_a_bad_row_is_named_by_its_line(tmp_path, rows, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, f"Title\nalpha_f,alpha,budget\n{rows}")


@pytest.mark.parametrize("header", ["x,y,z", "alpha_f,alpha,budget,B"])
def test_a_bad_header(tmp_path, header):
    with pytest.raises(InputError, match="column"):
        read(tmp_path, f"{header}\n2,1,1\n")
