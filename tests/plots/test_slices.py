from itertools import product
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cells.kernel.errors import InputError
from certify.report.figures.panel import percent
from certify.report.figures.plane import area
from certify.report.figures.slices import take_slice

HALVES = (0.0, 0.5), (0.5, 1.0)


def cube(variables, free, rates=None):
    """Each variable is halved, and the goal holds in the upper half of the last."""
    boxes = product(HALVES, repeat=len(variables))
    leaves = [(list(box), "holds" if box[-1][0] else "excluded") for box in boxes]
    return SimpleNamespace(name="", variables=variables, free=free, leaves=leaves, rates=rates)


@given(st.floats(0, 1) | st.sampled_from([0, 0.5, 1]), st.sampled_from("abc"))
def test_a_slice_tiles_the_square_once(value, name):
    view = take_slice(cube(["a", "b", "c"], 3), {name: value})
    assert view.shown == tuple(other for other in "abc" if other != name)
    assert sum(map(area, view.polygons())) == 1


@pytest.mark.parametrize(("value", "holds"), [(0, False), (0.49, False), (0.5, True), (1, True)])
def test_a_slice_keeps_the_cells_at_its_value(value, holds):
    assert set(take_slice(cube(["a", "b", "c"], 3), {"c": value}).holds) == {holds}


def test_a_spare_variable_is_fixed_and_an_unknown_is_projected():
    assert take_slice(cube(["a", "b", "c"], 3), {}).fixed == {"c": 0.5}
    projected = take_slice(cube(["a", "b", "c"], 2), {})
    assert not projected.fixed
    assert set(projected.holds) == {False, True}


def test_the_variables_that_give_the_rates_become_the_axes():
    def rates(at):
        return at["s"] * (1 + at["t"]) / 2, at["s"] * (1 - at["t"]) / 2

    part = cube(["x", "s", "t"], 3, rates)
    view = take_slice(part, {})
    assert (view.shown, view.in_rates) == (("s", "t"), True)
    assert np.isclose(sum(map(area, view.polygons())), 1 / 4)
    assert not take_slice(part, {"s": 0.3}).in_rates


def test_a_value_outside_the_range_is_refused():
    with pytest.raises(InputError, match="--at a takes a number from 0 to 1"):
        take_slice(cube(["a", "b"], 2), {"a": 1.001})


def test_a_share_is_never_rounded_up():
    assert [percent(share) for share in (0.999999, 0.929, 0.57)] == ["99.9%", "92.9%", "57%"]
