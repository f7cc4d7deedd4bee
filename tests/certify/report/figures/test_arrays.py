"""Functions on arrays of floats agree with Arb."""

import numpy as np
import pytest
from flint import arb

from cells.kernel.core.arithmetic import balls
from cells.kernel.core.expression import apply, variable
from certify.report.figures.arrays import function


@pytest.mark.parametrize("index", [(1, 0), (2, 0), (3, 2), (1, 3)])
@pytest.mark.parametrize("x", [-300, -12.5, -11.5, 0, 1e-9, 3, 11.5, 12.5, 90])
def test_exprel(index, x):
    node = apply("exprel", variable("x"), value=index)
    true = float(balls.function(node)(arb(x)))
    assert function(node)(np.array([x], float))[0] == pytest.approx(true, rel=1e-7)
