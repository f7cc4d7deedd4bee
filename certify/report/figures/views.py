"""How each theorem is drawn: its axes, the paper's region, and the quantity that it bounds.

The quantities are computed in floating point from the models, and never from a proof.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from certify.estimates.floats import mu_estimates
from certify.search.arrays import Floats
from certify.trusted.model.formulas import on_numbers
from certify.trusted.model.karp_sipser import PRINTED
from certify.trusted.model.local import CLOSED_FORM
from certify.trusted.model.phi import CRITERION
from certify.trusted.theorems import triangle

Parameters = Mapping[str, Floats]
Quantity = Callable[[Parameters], Floats]

SAME = "the same"
# The ends of each axis, and the value of a parameter that has no axis.
_ENDS = {"alpha_f": (0, 2.85), "alpha": (0, 1.45), "p_f": (0, 0.52), "p": (0, 0.52)}
SHARE_ENDS = (-0.03, 1.03)
DEFAULTS = {
    **{"alpha_f": 2.0, "alpha": 0.5, "p_f": 0.4, "p": 0.1},
    **{"left": 0.5, "right": 0.5, "budget": 0.6},
}
_RATES, _SHARES = ("alpha_f", "alpha"), ("left", "right")
_STEP = 0.01
_D = r"(\alpha^f - \alpha)"


@dataclass(frozen=True)
class View:
    """The theorem says that `quantity` is at least `floor`, or that its sign names the winner.

    `paper` is a union of regions. With one axis, `sides` are drawn in place of the quantity.
    """

    axes: Sequence[str]
    paper: Sequence[str] = ()
    label: str = ""
    quantity: Quantity | None = None
    floor: str | None = "0"
    names_winner: bool = False
    sides: Mapping[str, Quantity] = field(default_factory=dict)
    ends: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    fixed: Mapping[str, float] = field(default_factory=dict)
    backdrop: Mapping[str, Sequence[str]] = field(default_factory=dict)  # other regions, by name

    @property
    def adds_to_paper(self) -> bool:
        return bool(self.paper) and SAME not in self.paper

    def ends_of(self, name: str) -> tuple[float, float]:
        return self.ends.get(name) or _ENDS.get(name, SHARE_ENDS)


def _formula(definitions: Mapping[str, str], text: str, **values: Floats) -> Floats:
    tape = on_numbers(definitions, list(values), [text], {"exp": np.exp, "log": np.log})
    return np.asarray(tape(list(values.values()))[0])


def _away(factor: Floats) -> Floats:
    """A factor that vanishes at an edge. Too near it, a quotient would be rounding error."""
    return np.where(factor > 0.005, factor, np.nan)


def _gap(at: Parameters) -> Floats:
    return _away(at["alpha_f"] - at["alpha"])


def _mu(at: Parameters, left: Floats | float, right: Floats | float) -> Floats:
    return mu_estimates(at["alpha_f"], at["alpha"], left, right)[1]


def _lead(at: Parameters) -> Floats:
    """Of the one-sided allocation over the balanced one."""
    return _mu(at, at["budget"], 0) - _mu(at, at["budget"] / 2, at["budget"] / 2)


def _full_lead(at: Parameters) -> Floats:
    return _mu(at, 1, 0) - _mu(at, 0.5, 0.5)


def _lead_over_split(at: Parameters) -> Floats:
    lead = _mu(at, at["left"] + at["right"], 0) - _mu(at, at["left"], at["right"])
    return lead / (_away(at["left"]) * _away(at["right"]) * _gap(at) ** 2)


def _second_derivative(at: Parameters, left: int, right: int) -> Floats:
    before, centre, after = (
        _mu(at, 0.5 + k * left * _STEP, 0.5 + k * right * _STEP) for k in (-1, 0, 1)
    )
    return (before - 2 * centre + after) / (_STEP * _gap(at)) ** 2


def _cost(at: Parameters) -> Floats:
    return (_mu(at, 0.5 + _STEP, 0.5) - _mu(at, 0.5 - _STEP, 0.5)) / (2 * _STEP * _gap(at))


def _least_slope(at: Parameters) -> Floats:
    f1 = {"x2": "0", "f1": PRINTED["f1"]}
    x = np.linspace(0.02, 1, 50)[:, None]
    slopes = _formula(f1, "diff(f1, x1)", alpha_f=at["alpha_f"], alpha=at["alpha"], x1=x)
    return np.asarray(slopes.min(axis=0))


def _phi_lead(at: Parameters) -> Floats:
    return _formula(CRITERION, "phi_star", budget=at["budget"], d=at["alpha_f"] - at["alpha"])


def _above_threshold(at: Parameters) -> Floats:
    """B − 2(1 − ρ)/(3 − ρ). With ρ = exp(−t) and f = t/(exp(t) − 1), 2α = f·exp(t + f)."""
    t = np.linspace(1e-6, 20, 4_000)
    f = t / np.expm1(t)
    rho = np.interp(2 * at["alpha"], f * np.exp(t + f), np.exp(-t), left=1)
    return at["budget"] - 2 * (1 - rho) / (3 - rho)


def _lead_over_midway(at: Parameters) -> Floats:
    """Of the better extreme over the split halfway between them, in units of its size near ties."""
    budget = _away(at["budget"])
    better = np.maximum(_mu(at, at["budget"], 0), _mu(at, at["budget"] / 2, at["budget"] / 2))
    return (better - _mu(at, 3 * at["budget"] / 4, at["budget"] / 4)) / (budget * _gap(at)) ** 2


def _local(text: str) -> Quantity:
    names = ("p_f", "p", "left", "right")
    return lambda at: _formula(CLOSED_FORM, text, **{name: at[name] for name in names})


def _phi(*paper: str) -> View:
    ends = {"alpha_f": (0.0, 10.0), "budget": (0, 1.02)}
    return View(
        ("budget", "alpha_f"),
        paper,
        r"$\phi$",
        _phi_lead,
        names_winner=True,
        ends=ends,
        fixed={"alpha": 0},
    )


def _winner(budget: float, alpha_f: float, alpha: float) -> View:
    ends = {"alpha_f": (0.0, alpha_f), "alpha": (0.0, alpha)}
    return View(_RATES, (), r"$\mu$", _lead, names_winner=True, ends=ends, fixed={"budget": budget})


_SPLIT_LABEL = rf"$[\mu(B, 0) - \mu(b_l, b_r)]\,/\,[b_l b_r {_D}^2]$"
_CURVATURE = [triangle.CURVATURE_REGION]
VIEWS = {
    "phi-optimum": _phi(SAME),
    "phi-threshold": _phi("0 < budget < 2/3, alpha < alpha_f", "budget = 1, alpha < alpha_f"),
    "cannibalization-bound": View(
        ("alpha_f",),
        sides={
            r"$\mu(1, 0) - \mu(½, ½)$": _full_lead,
            r"$(\alpha^f)^3 e^{-7\alpha^f}/32$": lambda at: (
                at["alpha_f"] ** 3 * np.exp(-7 * at["alpha_f"]) / 32
            ),
        },
        ends={"alpha_f": (0, 4)},
    ),
    "balanced-wins": View(
        ("budget", "alpha"),
        [SAME],
        r"$\mu(B/2, B/2) - \mu(B, 0)$",
        lambda at: -_lead(at),
        ends={"budget": (0, 1), "alpha": (0, 0.32)},
        fixed={"alpha_f": 100},
    ),
    "local-formula": View(_SHARES, [SAME], r"$\mu$", _local("mu"), floor=None),
    "local-one-sided": View(
        _SHARES,
        ["left = right, 0 < left <= 1/2"],
        r"$[\mu(B, 0) - \mu(b_l, b_r)]\,/\,(b_l b_r)$",
        _local("(subs(mu, left, left + right, right, 0) - mu)/(left*right)"),
    ),
    "local-one-sided-k3": View(("p_f", "p"), fixed={"budget": 0.6}),
    "local-concave": View(
        _SHARES,
        [
            f"{one} = {value}, 0 <= {other} <= 1"
            for one, other in (_SHARES, _SHARES[::-1])
            for value in ("0", "1/2")
        ],
        r"$-\partial^2 \mu\,/\,\partial b_r^2$",
        _local("-diff(mu, right, right)"),
    ),
    "local-convex": View(
        _SHARES,
        ["left + right = 1, 0 <= left <= 1"],
        r"$\mu''$ along $(1, -1)$",
        _local("diff(mu, left, left) - 2*diff(mu, left, right) + diff(mu, right, right)"),
    ),
    "local-saddle": View(("p_f", "p"), [SAME], "the cost $c$", _local("diff(mu, left)")),
    "convex": View(
        _RATES,
        _CURVATURE,
        rf"$\mu''$ along $(1, -1)$, over ${_D}^2$",
        lambda at: _second_derivative(at, 1, -1),
    ),
    "concave": View(
        _RATES,
        _CURVATURE,
        rf"$-\mu''$ along $(0, 1)$, over ${_D}^2$",
        lambda at: -_second_derivative(at, 0, 1),
    ),
    "saddle": View(_RATES, _CURVATURE, rf"the cost $c$, over ${_D}$", _cost),
    "ks-unique": View(_RATES, [triangle.UNIQUENESS_REGION]),
    "one-sided-wins": View(
        _RATES,
        [triangle.COMPARISON_REGION],
        rf"$[\mu(1, 0) - \mu(½, ½)]\,/\,{_D}^2$",
        lambda at: _full_lead(at) / _gap(at) ** 2,
        floor="1/81",
    ),
    "f1-slope": View(
        _RATES, [triangle.UNIQUENESS_REGION], "the least $f_1'(x)$ on (0, 1]", _least_slope, "1"
    ),
    "ks-unique-any-allocation": View(_SHARES, ["left = 1, right = 0", "left = 1/2, right = 1/2"]),
    "one-sided-optimal": View(
        _SHARES, ["left = 1/2, right = 1/2"], _SPLIT_LABEL, _lead_over_split, floor="1/40"
    ),
    "one-sided-any-budget": View(
        ("alpha_f", "budget"),
        [f"budget = 1, {triangle.COMPARISON_REGION}"],
        rf"$[\mu(B, 0) - \mu(B/2, B/2)]\,/\,[B {_D}]^2$",
        lambda at: _lead(at) / (_away(at["budget"]) * _gap(at)) ** 2,
        floor="1/160",
    ),
    "one-sided-full-budget": View(
        _RATES,
        [f"left = 1/2, {region}" for region in (triangle.COMPARISON_REGION, "alpha = 0 < alpha_f")],
        rf"the lead, over $b_l b_r {_D}^2 e^{{-3(\alpha^f + \alpha)}}$",
        lambda at: _lead_over_split(at) * np.exp(3 * (at["alpha_f"] + at["alpha"])),
        floor="1/2",
        ends={"alpha_f": (0, 5), "alpha": (-0.04, 2.5)},
    ),
    "one-sided-no-regular-edges": View(
        _SHARES,
        ["left = 1/2, right = 1/2"],
        _SPLIT_LABEL,
        _lead_over_split,
        fixed={"alpha_f": 5},
    ),
    "e-is-sharp": View(
        _RATES,
        ends={"alpha_f": (1.3589, 1.3594), "alpha": (1.3589, 1.35925)},
        backdrop={"the triangle, where one-sided wins": triangle.REGION},
    ),
    "diagonal-threshold": View(
        ("alpha", "budget"),
        label=r"$\mu$, as $\alpha^f \to \alpha$",
        quantity=_above_threshold,
        names_winner=True,
        ends={"alpha": (0, 3), "budget": (0, 1)},
    ),
    "best-split-is-extreme": View(
        _RATES,
        label=rf"$[\max \mu - \mu(3B/4, B/4)]\,/\,[B {_D}]^2$",
        quantity=_lead_over_midway,
        ends={"alpha_f": (0, 8), "alpha": (0, 2)},
    ),
    "single-crossing": _winner(0.6, 8, 2),
    "boundary-at-large-alpha": _winner(0.8, 8, 4),
    "boundary-at-small-gap": _winner(0.6, 4, 2.5),
    "budget-switches-twice": View(
        ("budget",),
        label=r"$[\mu(B, 0) - \mu(B/2, B/2)]\,/\,B^2$",
        quantity=lambda at: _lead(at) / _away(at["budget"]) ** 2,
        names_winner=True,
        ends={"budget": (0, 1)},
    ),
    "one-sided-wins-sharp": View(
        _RATES,
        [triangle.COMPARISON_REGION],
        rf"$[\mu(1, 0) - \mu(½, ½)]\,/\,[{_D}^2 e^{{-3}}]$",
        lambda at: _full_lead(at) * np.exp(3) / _gap(at) ** 2,
        floor="1/4",
    ),
    "balanced-trap": View(
        _RATES,
        _CURVATURE,
        rf"the cost $c$, over ${_D}$",
        _cost,
        ends={"alpha_f": (0, 5), "alpha": (0, 2.5)},
    ),
}
