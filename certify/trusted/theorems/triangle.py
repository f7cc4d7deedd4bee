"""The triangle 0 ≤ α < αᶠ, αᶠ + α ≤ e, which is a rectangle in s = αᶠ + α and t = (αᶠ − α)/s."""

from .theorem import Part, part

REGION = ("0 <= alpha < alpha_f", "alpha_f + alpha <= e")
RATES = {"alpha_f": "(s + d)/2", "alpha": "(s - d)/2"}
RECTANGLE = ("0 <= s <= e", "0 <= t <= 1")
CELL_RATES = {"d": "s*t"}

UNIQUENESS_REGION = "1/10000 < alpha < alpha_f, alpha_f + alpha < e"
COMPARISON_REGION = "1/10000 < alpha < 0.77*alpha_f - 0.16, alpha_f + alpha < e"
CURVATURE_REGION = "1/10000 < alpha < 0.64*alpha_f - 0.03, 0.62*alpha_f + alpha < 1.68"


def subcritical(reach: str = "e") -> Part:
    """The lemmas need s ≤ e."""
    return part(prove=[f"{reach} <= e"])


def contains(paper_region: str) -> Part:
    """One of the paper's regions lies in the triangle.

    The cells check its points with rates up to 3. It has no others: it is convex, so a segment
    from within the triangle to one of them would cross the gap between e and 3.
    """
    return part(
        ["0 <= alpha_f <= 3", "0 <= alpha <= 3"],
        given=paper_region.split(", "),
        prove=["alpha < alpha_f", "alpha_f + alpha <= e"],
    )
