"""Any allocation in two unknowns, the means X = Σ Rⱼxⱼ and Y = Σ Lᵢyᵢ.

Lemma `two-unknowns` reduces the Karp–Sipser system to them, and lemma `two-means` reduces H.
"""

from collections.abc import Mapping

from . import calculus, energy, triangle
from .theorem import Part, algebra


def _side(end: str, share: str, mean: str) -> dict[str, str]:
    """The left side sees the mean X, and the right side the mean Y."""
    return {
        f"g_{end}": f"d*{mean}",
        f"M_{end}": f"1 - {share}*(1 - exp(-g_{end}))",
        # The flexible type's part of this side's mean: its share, tilted by g.
        f"q_{end}": f"{share}*exp(-g_{end})/M_{end}",
        f"V_{end}": f"q_{end}*(1 - q_{end})",
    }


# In s, d, left, right, X, Y.
DEFINITIONS = {
    **_side("l", "left", "X"),
    **_side("r", "right", "Y"),
    "m": "s - d*(1 - q_l - q_r)",
    "D": "(1 - d^2*X*Y*V_l)*(1 - d^2*X*Y*V_r) - X*Y*m^2",
    "F": "2 - X - Y + Y*log(Y/M_l) + X*log(X/M_r) + (s - d)*X*Y",
}
LOAD_Y, LOAD_X = "X*(s - d*(1 - q_r))", "Y*(s - d*(1 - q_l))"
EQUATIONS = [f"Y = M_l*exp(-{LOAD_Y})", f"X = M_r*exp(-{LOAD_X})"]
XI = "2 - X - Y - m*X*Y"


def _at_solution(formula: str) -> str:
    """A formula of the full system, in terms of X and Y."""
    return f"subs({formula}, x1, X*exp(-g_r)/M_r, x2, X/M_r, y1, Y*exp(-g_l)/M_l, y2, Y/M_l)"


def identities(names: str, let: Mapping[str, str], *lines: str) -> Part:
    return algebra(f"s d left right X Y {names}", {**DEFINITIONS, **let}, *lines)


TWO_UNKNOWNS = algebra(
    "s d left right x1 x2 y1 y2 X Y",
    calculus.JACOBIAN | DEFINITIONS,
    "load_y1 - load_y2 = d*(right*x1 + (1 - right)*x2)",
    "load_x1 - load_x2 = d*(left*y1 + (1 - left)*y2)",
    f"{_at_solution('right*x1 + (1 - right)*x2')} = X",
    f"{_at_solution('left*y1 + (1 - left)*y2')} = Y",
    f"{_at_solution('load_y2')} = {LOAD_Y}",
    f"{_at_solution('load_x2')} = {LOAD_X}",
    f"{_at_solution('determinant')} = D",
    f"{_at_solution('xi')} = {XI}",
)

# Where u1 − u2 = dX and v1 − v2 = dY, the last two terms are 0 and what is left is F.
TWO_MEANS = energy.identities(
    "s d",
    triangle.RATES,
    {
        "X": "right*exp(-v1) + (1 - right)*exp(-v2)",
        "Y": "left*exp(-u1) + (1 - left)*exp(-u2)",
    },
    "H = 2 - X - Y - Y*u2 - X*v2 + (s - d)*X*Y"
    " + left*exp(-u1)*(d*X - (u1 - u2)) + right*exp(-v1)*(d*Y - (v1 - v2))",
)
