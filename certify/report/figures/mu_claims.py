"""A claim about μ as a figure: its margin in floats, on a slice through its tightest point."""

import json
from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from cells.kernel.core.errors import InputError
from certify.output.style import BLUE, literal
from certify.search.arrays import Floats
from certify.search.mu_claims.floats import FloatProblem
from certify.trusted.rules.mu_claims.statement import MuProblem, mu_claim

from .panel import GREY, Panel, heading, legend
from .shading import CROSS, MARK, cover, shade
from .slices import caption, meeting

_POINTS = {1: 300, 2: 45}


def mu_panels(name: str, statement: Mapping[str, Any], at: Mapping[str, float]) -> list[Panel]:
    """One for each goal. The axes are the first two variables that `at` leaves free."""
    claim = mu_claim(json.dumps(statement))
    constraints = tuple(map(claim.relation, claim.written.constraints))
    if any(sign == "=" for _, sign in constraints):
        raise InputError("a claim about mu with equations has no figure")
    goals = [MuProblem(claim.relation(goal), constraints) for goal in claim.written.goals]
    titles = [f"{name}, goal {k}" if goals[1:] else name for k in range(1, len(goals) + 1)]
    with np.errstate(all="ignore"):
        return [_panel(t, FloatProblem(claim, g), at) for t, g in zip(titles, goals, strict=True)]


def _panel(title: str, problem: FloatProblem, at: Mapping[str, float]) -> Panel:
    names, box = [x.value for x in problem.claim.variables], problem.box.copy()
    for k, name in enumerate(names):
        if name in at:
            meeting(box[k : k + 1], name, at[name])
            box[k] = at[name]
    if not (free := [k for k, name in enumerate(names) if name not in at][:2]):
        raise InputError("a figure needs a variable that runs over a range")
    _, tightest = problem.lowest(box)
    lines = [np.linspace(box[k, 0], box[k, 1], _POINTS[len(free)]) for k in free]
    grid = np.meshgrid(*lines)
    points = np.array(
        [grid[free.index(k)] if k in free else x + 0 * grid[0] for k, x in enumerate(tightest)]
    )
    gaps = problem.gaps(problem.at(points))
    margins: Floats = np.where(np.isfinite(gaps), gaps, np.nan)
    if np.isnan(margins).all():
        raise InputError("no point was found at which the claim's conditions hold")
    place = np.unravel_index(np.nanargmin(margins), margins.shape)

    def draw(axes: Axes) -> None:
        least = float(margins[place])
        axes.set_xlabel(literal(names[free[0]]))
        if len(free) == 1:
            axes.plot(lines[0], margins, color=BLUE)
            axes.axhline(0, color="black", linewidth=0.8)
            axes.set_ylabel("margin")
        else:
            shade(axes, lines[0], lines[1], margins, "margin", smooth=True)
            cover(axes, lines[0], lines[1], np.where(np.isnan(margins), -1.0, 1.0), GREY)
            axes.set_ylabel(literal(names[free[1]]))
        height = least if len(free) == 1 else grid[1][place]
        look = CROSS if least < 0 else MARK
        label = f"least margin found: {least:.3g}"
        legend(axes, axes.plot([grid[0][place]], [height], label=label, **look))

    held = {
        name: (x, x)
        for k, (name, x) in enumerate(zip(names, tightest, strict=True))
        if k not in free
    }
    return Panel(heading(title + caption(held)), draw)
