"""Fault 4: outside the subcritical regime, the surrogate μ^KS can be far above μ."""

from functools import reduce

from flint import arb, ctx

from cells.kernel.enclosure import Enclosure
from cells.kernel.exact import Exact
from certify.api.point import mu
from certify.trusted.model.formulas import on_balls

from .finding import PRECISION, Fault, evidence

# The flexible nodes, with the regular left nodes that have a regular neighbour, touch every edge.
# No matching is larger than such a set.
_COVER = {
    "regular": "(1 - left)*(1 - exp(-2*alpha*(1 - right)))",
    "cover": "left + right + regular",
    "profit": "(1 - cost)*(left + right) + regular",
}
_STRIPS = 1_000
# αᶠ, α and b_l = b_r: a point of the paper's grid S, and one in `fig:convex_concave` (b).
_OTHER_POINTS = (("7.5", "0", "0.5"), ("3*e", "e/8", "0.38"))


def _ball(value: Enclosure) -> arb:
    return arb(value.lower).union(arb(value.upper))


def _values(alpha_f: str, alpha: str, share: str) -> tuple[arb, arb]:
    result = mu(alpha_f=alpha_f, alpha=alpha, left=share, right=share)
    return _ball(result.mu_ks), _ball(result.mu_min)


def profit_ceiling(alpha: arb, cost: arb) -> arb:
    """No allocation earns more. The bound is affine in b_l, so it is largest at b_l = 0 or 1."""
    profit = on_balls(_COVER, ["alpha", "cost", "left", "right"], ["profit"])
    strips = [arb(k).union(arb(k + 1)) / _STRIPS for k in range(_STRIPS)]
    values: list[arb] = [profit([alpha, cost, arb(left), s])[0] for left in (0, 1) for s in strips]
    return reduce(arb.max, [value.upper() for value in values])


def surrogate(
    alpha_f: str = "50*e", alpha: str = "e/100", share: str = "0.06", cost: str = "0.99"
) -> Fault:
    with ctx.workprec(PRECISION):
        regular, each, price = (Exact(text).ball() for text in (alpha, share, cost))
        tape = on_balls(_COVER, ["alpha", "cost", "left", "right"], ["cover"])
        (cover,) = tape([regular, price, each, each])
        mu_ks, mu_min = _values(alpha_f, alpha, share)
        claimed, ceiling = mu_ks - 2 * price * each, profit_ceiling(regular, price)
        values = {
            f"μ^KS at αᶠ = {alpha_f}, α = {alpha}, b_l = b_r = {share}": mu_ks,
            "μ_min there": mu_min,
            "an upper bound of μ there, from a vertex cover": cover,
            f"the profit by μ^KS there, at c = {cost}": claimed,
            "an upper bound of the true profit of every allocation": ceiling,
            "the profit at (0, 0)": _values(alpha_f, alpha, "0")[0],
        }
        for point in _OTHER_POINTS:
            where = "αᶠ = {}, α = {}, b_l = b_r = {}".format(*point)
            values[f"μ^KS at {where}"], values[f"μ_min at {where}"] = _values(*point)
        return Fault(
            number=4,
            label="sec:experiment",
            finding="For αᶠ + α > e, μ^KS can be far above μ, and so can the profit built on it.",
            evidence=evidence(values),
            confirmed=mu_ks > cover and claimed > ceiling,
            consequence='No theorem changes, but the example "6% of the global optimum" does not '
            "hold for μ. `certify mu` gives μ_min beside μ^KS; they agree for αᶠ + α ≤ e, "
            "b_l + b_r ≤ 1.",
            repaired_by=("ks-unique-any-allocation",),
        )
