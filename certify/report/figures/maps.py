"""Maps of the models in floating point. They are estimates, and their titles say so."""

import math
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap, Normalize
from matplotlib.patches import Patch

from certify.estimates.floats import mu_estimates
from certify.output.style import BALANCED, ONE_SIDED
from certify.search.arrays import Floats
from certify.trusted.model.formulas import on_numbers
from certify.trusted.model.phi import CRITERION

from .panel import Panel, legend, symbol

PAPER_BUDGETS = (0.6, 1.0)
GAP = r"$\alpha^f - \alpha$"
_DIVERGING = LinearSegmentedColormap.from_list("ratio", [ONE_SIDED, "white", BALANCED])
_BANDS = 8


def phi_criterion() -> tuple[Floats, Floats, Floats]:
    """Budgets, gains and the paper's φ*, which is positive where one-sided is optimal."""
    budget, gain = np.meshgrid(np.linspace(0, 1, 801)[1:], np.linspace(0, 10, 801)[1:])
    criterion = on_numbers(CRITERION, ("budget", "d"), ["phi_star"], {"exp": np.exp})
    return budget, gain, criterion([budget, gain])[0]


def phi_panel() -> Panel:
    def draw(axes: Axes) -> None:
        budget, gain, criterion = phi_criterion()
        axes.contourf(budget, gain, criterion, [-1, 0, 1], colors=[BALANCED, ONE_SIDED])
        axes.contour(budget, gain, criterion, [0], colors="white", linewidths=1)
        axes.set(xlim=(0, 1), ylim=(0, 10), xlabel=f"budget {symbol('budget')}", ylabel=GAP)
        handles = [
            Patch(facecolor=BALANCED, label="balanced is optimal"),
            Patch(facecolor=ONE_SIDED, label="one-sided is optimal"),
        ]
        legend(axes, handles)

    return Panel(r"The best allocation for $\phi$ (uncertified)", draw)


def ratios(budget: float) -> tuple[Floats, Floats, list[Floats]]:
    """Gains, alphas, and balanced over one-sided for μ^KS and for μ_min."""
    gain, alpha = np.meshgrid(np.linspace(0.01, 7.5, 250), np.linspace(0, 3, 151))
    balanced = mu_estimates(alpha + gain, alpha, budget / 2, budget / 2)
    one_sided = mu_estimates(alpha + gain, alpha, budget, 0)
    return gain, alpha, [top / bottom for top, bottom in zip(balanced, one_sided, strict=True)]


def _draw_ratio(gain: Floats, alpha: Floats, ratio: Floats, reach: float, axes: Axes) -> None:
    # Most of the map is within a hundredth of 1, so the bands halve toward it.
    steps = reach / 2.0 ** np.arange(_BANDS)
    levels = np.concatenate([1 - steps, 1 + steps[::-1]])
    colours = _DIVERGING(Normalize()(np.arange(len(levels) - 1)))
    bands = axes.contourf(gain, alpha, ratio, levels, colors=colours)
    ticks = [*levels[:_BANDS:2], 1, *levels[_BANDS + 1 :: 2]]
    axes.figure.colorbar(bands, ax=axes, ticks=ticks, format="%.5g", label="balanced / one-sided")
    axes.plot([0, math.e], [math.e / 2, 0], "k--", linewidth=1, label=r"$\alpha^f + \alpha = e$")
    axes.set(xlim=(0, gain.max()), xlabel=GAP, ylabel=symbol("alpha"))
    handles = [
        Patch(facecolor=ONE_SIDED, label="one-sided wins"),
        Patch(facecolor=BALANCED, label="balanced wins"),
    ]
    legend(axes, [*handles, *axes.lines], columns=3)


def ratio_panels(budgets: tuple[float, ...]) -> list[Panel]:
    maps = [ratios(budget) for budget in budgets]
    largest = max(np.abs(ratio - 1).max() for _, _, pair in maps for ratio in pair)
    reach = 0.01 * 2.0 ** math.ceil(math.log2(max(largest, 0.01) / 0.01))
    return [
        Panel(
            f"{name} at {symbol('budget')} = {budget:g} (uncertified)",
            partial(_draw_ratio, gain, alpha, ratio, reach),
        )
        for budget, (gain, alpha, pair) in zip(budgets, maps, strict=True)
        for name, ratio in zip((r"$\mu^{KS}$", r"$\mu_{\min}$"), pair, strict=True)
    ]
