"""In the subcritical regime the one-sided allocation beats every split of every budget B ≤ 1."""

from . import allocation, calculus, triangle
from .theorem import Theorem, algebra

_DIVISOR = "40"

# Along (1, −1) the first derivative is d²·slope and the second is d²·XY·(G − d²·W/D).
_DERIVATIVES = {
    "slope": "XY*(X*eta_l - Y*eta_r)",
    "S_l": "X*rho_l*(2*left - 1 - left*(1 - left)*g_l*rho_l) - Y*eta_r",
    "S_r": "Y*rho_r*(2*right - 1 - right*(1 - right)*g_r*rho_r) - X*eta_l",
    "G": "X*rho_l^2 + Y*rho_r^2",
    "W": "a_r*Y*S_l^2 + a_l*X*S_r^2 + 2*m*XY*S_l*S_r",
}
_SHARES = {"left": "budget*(1 + z)/2", "right": "budget*(1 - z)/2"}


def one_sided_optimal(divisor: str = _DIVISOR) -> Theorem:
    barrier = {
        "Z": f"XY*G - 2/{divisor}",
        "margin": "Z*P + (d^2 + s^2*(1 - t)/4)*(Z*(Q + (1 - budget)/(d + 1/2)) - e*XY*W)",
    }
    first, second = (
        allocation.at_solution(name, "dl, 1, dr, -1, dd, 0")
        for name in ("first_derivative", "second_derivative")
    )
    return Theorem(
        name="one-sided-optimal",
        says=f"μ(B, 0) − μ(b_l, b_r) ≥ b_l·b_r·(αᶠ − α)²/{divisor} > 0, where B = b_l + b_r",
        region=(*triangle.REGION, "left > 0", "right > 0", "left + right <= 1"),
        parts={
            "subcritical": triangle.subcritical(),
            "derivatives": calculus.DERIVATIVES,
            "two unknowns": allocation.REDUCTION,
            "determinant bound": allocation.DETERMINANT_BOUND,
            "along the budget": allocation.identities(
                _DERIVATIVES, f"{first} = d^2*slope", f"{second} = d^2*XY*(G - d^2*W/D)"
            ),
            "barrier": allocation.cells(
                [*triangle.rectangle(), "0 <= budget <= 1", "0 <= z <= 1"],
                _SHARES,
                _DERIVATIVES | barrier,
                [f"slope <= budget*z/{divisor}"],
                ["Z > 0", "margin > 0"],
            ),
        },
        title="One-sided beats every split",
        text="For 0 ≤ α < αᶠ with αᶠ + α ≤ e, and b_l, b_r > 0 with B = b_l + b_r ≤ 1, μ(B, 0) "
        "− μ(b_l, b_r) ≥ b_l·b_r·(αᶠ − α)²/40 > 0.",
        latex=r"For $0 \le \alpha < \alpha^f$ with $\alpha^f + \alpha \le e$, and $b_l, b_r > 0$ "
        r"with $B = b_l + b_r \le 1$, $\mu(B, 0) - \mu(b_l, b_r) \ge b_l b_r (\alpha^f - "
        r"\alpha)^2/40 > 0$.",
        paper="extends Theorem 9",
        paper_region="none",
        certificates=["ks-unique-any-allocation"],
        lemmas=["derivatives", "two-unknowns", "determinant-bound", "barrier"],
        long=True,
    )


def one_sided_any_budget(divisor: str = "160") -> Theorem:
    margin = f"subs(left*right/{_DIVISOR}, left, budget/2, right, budget/2) = budget^2/{divisor}"
    return Theorem(
        name="one-sided-any-budget",
        says=f"μ(B, 0) − μ(B/2, B/2) ≥ B²·(αᶠ − α)²/{divisor} > 0",
        region=(*triangle.REGION, "0 < budget <= 1"),
        parts={"even split": algebra("left right budget", {}, margin)},
        title="One-sided beats balanced at any B",
        text="For 0 ≤ α < αᶠ with αᶠ + α ≤ e, and 0 < B ≤ 1, μ(B, 0) − μ(B/2, B/2) ≥ B²·(αᶠ − "
        "α)²/160 > 0.",
        latex=r"For $0 \le \alpha < \alpha^f$ with $\alpha^f + \alpha \le e$, and $0 < B \le 1$, "
        r"$\mu(B, 0) - \mu(B/2, B/2) \ge B^2 (\alpha^f - \alpha)^2/160 > 0$.",
        paper="extends Theorem 9",
        paper_region="B = 1 only",
        certificates=["one-sided-optimal"],
        long=True,
    )
