import math

import numpy as np
import pytest

from certify.api.running import run
from certify.report.figures import compose, geometry
from certify.report.figures.plane import TRIANGLE, area
from certify.report.figures.slices import take_slice
from certify.trusted.certificate.format import read_certificate

CUBE = ["--for", "x=-1..1", "--for", "y=-1..1", "--for", "z=-1..1"]
LAMBERT = ["--for", "s=0..e", "--solve", "x=0..1", "--equation", "x = exp(-s*x)"]


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    folder = tmp_path_factory.mktemp("stored")
    run("one-sided-wins", out=folder, jobs=1)
    return folder


@pytest.mark.parametrize(
    ("arguments", "volume", "title"),
    [
        (["x^2 + y^2 + exp(z) > 0.9 + x*y + z", *CUBE], 8, "own, at z = 0"),
        (["x > 1/3", *LAMBERT], math.e, "own"),
        (["sin(x) < x + 0.001", "--for", "x=0..3"], 3, "own"),
    ],
)
def test_a_users_proof_tiles_its_box_and_is_drawn(cli, tmp_path, arguments, volume, title):
    assert cli("prove", *arguments, "--name", "own", "--jobs", 1).code == 0
    [part] = geometry.parts(read_certificate(tmp_path / "out" / "own.json").payload)
    sizes = np.diff([box for box, _ in part.leaves]).prod(axis=1)
    assert sizes.sum() == pytest.approx(volume)
    assert cli("plot", "out/own.json", "--to", "own.svg", "--json").json["panels"] == [title]
    assert "proved, under the conditions" in (tmp_path / "own.svg").read_text()


def test_a_claim_without_variables_says_so(cli, tmp_path):
    cli("prove", "pi > 3", "--name", "own")
    assert cli("plot", "out/own.json", "--to", "own.svg").code == 0
    assert "no variable" in (tmp_path / "own.svg").read_text()


def test_a_theorems_cells_fill_the_triangle(stored):
    [part] = geometry.parts(read_certificate(stored / "one-sided-wins.json").payload)
    view = take_slice(part, {"A": 0.5})
    assert view.in_rates
    assert sum(map(area, view.polygons())) == pytest.approx(area(TRIANGLE))


def test_stored_claims_and_the_regions_are_drawn_by_name(monkeypatch, stored, tmp_path):
    monkeypatch.setattr(compose, "stored_folder", lambda: stored)
    titles = compose.plot("regions", "one-sided-wins", to=tmp_path / "a.svg").panels
    assert len(titles) == 3
    assert "74% of the triangle" in titles[0]
    text = (tmp_path / "a.svg").read_text()
    assert "boundary" in text
    assert "not covered" not in text
