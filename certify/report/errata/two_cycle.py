"""Fault 3: f₁′ > 1 gives F one fixed point, but each 2-cycle of F also solves `eq:w`."""

from flint import arb, ctx

from certify.symbolic.printed import F1_SLOPE
from certify.trusted.model.formulas import on_balls

from .balanced import BalancedMap
from .finding import PRECISION, Fault, evidence

_STEP_BACK = arb(2) ** -60


def two_cycle(alpha_f: str = "2", alpha: str = "1") -> Fault:
    with ctx.workprec(PRECISION):
        balanced = BalancedMap(alpha_f, alpha)
        # f₁′ is (an exponential)·factor + remainder, and the last two are least at x₁ = 1.
        factor, least_slope = on_balls(
            F1_SLOPE, ["alpha_f", "alpha", "x1"], ["power_factor", "remainder"]
        )([balanced.alpha_f, balanced.alpha, arb(1)])
        # F∘F keeps order. If it raises `start`, it has a fixed point between `start` and `top`.
        top = balanced.corners()[1]
        start = (top[0] - _STEP_BACK).mid(), (top[1] - _STEP_BACK).mid()
        raised = all(new > old for new, old in zip(balanced(balanced(start)), start, strict=True))
        x = start[0].union(top[0]), start[1].union(top[1])
        y = balanced(x)
        values = {
            f"a lower bound of f₁′ on (0, 1] at αᶠ = {alpha_f}, α = {alpha}": least_slope,
            "x₁, where F(F(x)) = x": x[0],
            "x₂": x[1],
            "F(x)₁": y[0],
            "F(x)₂": y[1],
        }
        return Fault(
            number=3,
            label="thm:equivalence",
            title="The uniqueness of the solution, in the proof of Theorem 8",
            finding="f₁′ > 1 does not make the system's solution unique: F may have a 2-cycle.",
            evidence=evidence(values),
            confirmed=factor > 0 and least_slope > 1 and raised and y[0] < x[0],
            consequence="Theorem 8 is true, but needs a proof that αᶠ + α < e allows no 2-cycle.",
            repaired_by=("ks-unique",),
        )
