"""The boundary of `single-crossing` in floating point, beside that of φ."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from certify.estimates.floats import mu_estimates
from certify.search.arrays import Floats

from .maps import GAP, phi_criterion
from .panel import Panel, legend, symbol

_BUDGETS = (0.05, 0.6, 0.7, 0.8, 0.9)
_ALPHAS = (0.1, 0.5, 1, 1.4, 2)
_GAPS = np.linspace(0.02, 7, 90)
_PHI: dict[str, Any] = {"color": "black", "linestyle": "--", "linewidth": 1.2}


def lead(gap: Floats, alpha: Floats | float, budget: Floats | float) -> Floats:
    """Of the one-sided μ, scaled to one size everywhere so that its zeros interpolate well."""
    one_sided = mu_estimates(alpha + gap, alpha, budget, 0)[1]
    balanced = mu_estimates(alpha + gap, alpha, budget / 2, budget / 2)[1]
    return np.asarray((one_sided - balanced) * np.exp(2 * alpha) / (budget * gap) ** 2)


def _curves(axes: Axes, x: Floats, y: Floats, leads: dict[str, Floats]) -> Sequence[Line2D]:
    keys = []
    for (label, values), shade in zip(leads.items(), np.linspace(0, 0.85, len(leads)), strict=True):
        colour = colormaps["viridis"](shade)
        axes.contour(x, y, values, [0], colors=[colour], linewidths=1.8)
        keys.append(Line2D([], [], color=colour, linewidth=1.8, label=label))
    return keys


def _name_the_sides(
    axes: Axes, one_sided: tuple[float, float], balanced: tuple[float, float]
) -> None:
    for place, words in ((one_sided, "one-sided\nwins"), (balanced, "balanced\nwins")):
        axes.text(*place, words, ha="center", va="center", fontsize=9)


def _by_budget(axes: Axes) -> None:
    # At small budgets the lead turns sharply just below α = e/2.
    alphas = np.union1d(np.linspace(0, 3, 70), np.linspace(1.2, 1.37, 40))
    gap, alpha = np.meshgrid(_GAPS, alphas)
    leads = {f"$B$ = {budget:g}": lead(gap, alpha, budget) for budget in _BUDGETS}
    keys = _curves(axes, gap, alpha, leads)
    budgets, gaps, criterion = phi_criterion()
    for budget in _BUDGETS:
        one_sided_best = gaps[:, 0][criterion[:, np.abs(budgets[0] - budget).argmin()] > 0]
        if one_sided_best.size:
            axes.axvline(one_sided_best.max(), ymin=0.6, **_PHI)
    axes.set(xlim=(0, _GAPS[-1]), ylim=(0, 3), xlabel=GAP, ylabel=symbol("alpha"))
    _name_the_sides(axes, (1.2, 0.45), (5.3, 1.8))
    legend(axes, [*keys, Line2D([], [], label=r"$\phi$'s switch", **_PHI)], columns=3)


def _by_alpha(axes: Axes) -> None:
    budget, gap = np.meshgrid(np.linspace(0.005, 0.995, 80), _GAPS)
    leads = {rf"$\alpha$ = {alpha:g}": lead(gap, alpha, budget) for alpha in _ALPHAS}
    keys = _curves(axes, budget, gap, leads)
    axes.contour(*phi_criterion(), [0], colors="black", linestyles="--", linewidths=1.2)
    axes.set(xlim=(0, 1), ylim=(0, _GAPS[-1]), xlabel=f"budget {symbol('budget')}", ylabel=GAP)
    _name_the_sides(axes, (0.89, 0.6), (0.4, 6.1))
    legend(axes, [*keys, Line2D([], [], label=r"for $\phi$", **_PHI)], columns=3)


BY_BUDGET = Panel("The boundary for $\\mu$ at five budgets (uncertified)", _by_budget)
BY_ALPHA = Panel("As $\\alpha$ grows it tends to that for $\\phi$ (uncertified)", _by_alpha)
