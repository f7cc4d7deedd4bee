"""The paper's region for its main comparison, beside the cells of our stored proof."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from certify.trusted.certificate.format import Payload

from . import geometry
from .geometry import PAPER_REGIONS
from .panel import UNDECIDED, Panel, fill, legend
from .plane import TRIANGLE, area, frame, paper_boundary
from .proofs import draw_cells
from .slices import take_slice
from .style import BLUE, SKY

CLAIM = "one-sided-wins"
_GOAL = r"$\mu(1,0) > \mu(½,½)$"


def region_panels(payload: Payload) -> list[Panel]:
    region = np.array(PAPER_REGIONS[CLAIM], float)

    def theirs(axes: Axes) -> None:
        triangle = fill(axes, TRIANGLE[None], "left open", **UNDECIDED)
        inside = fill(axes, region[None], "checked in floating point", facecolor=SKY)
        frame(axes)
        paper_boundary(axes, CLAIM)
        legend(axes, [inside, triangle])

    def ours(axes: Axes) -> None:
        triangle = fill(axes, TRIANGLE[None], None, **UNDECIDED)
        for part in geometry.parts(payload):
            if part.rates is not None and (view := take_slice(part, {})).in_rates:
                draw_cells(axes, view, triangle)
        frame(axes)
        paper_boundary(axes, CLAIM)
        cells = Patch(facecolor=SKY, edgecolor=BLUE, label="proved in interval arithmetic")
        legend(axes, [cells, *axes.lines])

    share = area(region) / area(TRIANGLE)
    return [
        Panel(f"The paper: {_GOAL} on {share:.0%} of the triangle", theirs),
        Panel("The stored certificate: the whole triangle", ours),
    ]
