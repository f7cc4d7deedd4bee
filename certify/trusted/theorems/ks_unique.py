"""The Karp–Sipser system has exactly one solution, 2-cycles included, so μ = μ^KS (Theorem 8)."""

from certify.trusted.model.karp_sipser import SYSTEM

from . import allocation, triangle
from .theorem import Part, Theorem, algebra

ONE_SIDED = algebra(
    "s d left right x1 x2 y1 y2",
    triangle.RATES | SYSTEM,
    "subs(load_y1, right, 0) = s*x2",
    "subs(load_x2, left, 1) = s*y1",
    "subs(xi, left, 1, right, 0) = 2 - y1 - x2*(1 + s*y1)",
)
_LEMMAS = ("one-sided", "two-unknowns", "determinant-bound", "positive-determinant", "continuation")
_CITED = ("karp-sipser",)

# With right = θ·(1 − left), the bound on e·D is P + d²(1 − left)·(R + (1 − θ)/d).
_BOUND = {
    "R": "left*F_l + theta*(1 - right)*F_r",
    "margin": "P + (d^2*(1 - left) + s^2/6)*(R + (1 - theta)/(d + 1/2))",
}


def _parts(
    reach: str, ranges: list[str], shares: dict[str, str], given: list[str]
) -> dict[str, Part]:
    theta = {"theta": "right/(1 - left)"}
    return {
        "subcritical": triangle.subcritical(reach),
        "one-sided": ONE_SIDED,
        "two unknowns": allocation.REDUCTION,
        "determinant bound": allocation.DETERMINANT_BOUND,
        "vanishing factor": allocation.identities(theta | _BOUND, "Q = (1 - left)*R"),
        "determinant": allocation.cells(
            [*triangle.rectangle(reach), *ranges], shares, _BOUND, given, ["margin > 0"]
        ),
    }


def ks_unique(reach: str = "e") -> Theorem:
    return Theorem(
        name="ks-unique",
        says="at (1, 0) and at (½, ½) the Karp–Sipser system has exactly one solution, "
        "so μ = μ^KS; at (½, ½) its determinant D is positive",
        region=(triangle.REGION[0], f"alpha_f + alpha <= {reach}"),
        parts={
            "paper's region": triangle.contains(triangle.UNIQUENESS_REGION),
            **_parts(reach, [], {"left": "1/2", "right": "1/2", "theta": "1"}, []),
        },
        title="μ = μ^KS at (1, 0) and (½, ½)",
        text="For 0 ≤ α < αᶠ with αᶠ + α ≤ e, the Karp–Sipser system has exactly one solution "
        "at (1, 0) and at (½, ½), so μ = μ^KS there.",
        latex=r"For $0 \le \alpha < \alpha^f$ with $\alpha^f + \alpha \le e$, the Karp–Sipser "
        r"system has exactly one solution at $(1, 0)$ and at $(\tfrac12, \tfrac12)$, so "
        r"$\mu = \mu^{\mathrm{KS}}$ there.",
        paper="Theorem 8",
        paper_region=triangle.UNIQUENESS_REGION,
        lemmas=_LEMMAS,
        cited=_CITED,
        uses_smaller_rates=True,
    )


def ks_unique_any_allocation(reach: str = "e") -> Theorem:
    return Theorem(
        name="ks-unique-any-allocation",
        says="the Karp–Sipser system has exactly one solution, so μ = μ^KS; "
        "its determinant D is positive, except perhaps at (1, 0) and (0, 1)",
        region=(
            *(triangle.REGION[0], f"alpha_f + alpha <= {reach}"),
            *("left >= 0", "right >= 0", "left + right <= 1"),
        ),
        parts=_parts(
            reach,
            ["0 <= left <= 1", "0 <= theta <= 1"],
            {"right": "theta*(1 - left)"},
            ["right <= left"],
        ),
        title="μ = μ^KS at every allocation",
        text="For 0 ≤ α < αᶠ with αᶠ + α ≤ e, and b_l + b_r ≤ 1, the Karp–Sipser system has "
        "exactly one solution, so μ = μ^KS.",
        latex=r"For $0 \le \alpha < \alpha^f$ with $\alpha^f + \alpha \le e$, and $b_l + b_r \le "
        r"1$, the Karp–Sipser system has exactly one solution, so $\mu = "
        r"\mu^{\mathrm{KS}}$.",
        paper="extends Theorem 8",
        paper_region="(1, 0) and (½, ½) only",
        lemmas=_LEMMAS,
        cited=_CITED,
        long=True,
        uses_smaller_rates=True,
    )
