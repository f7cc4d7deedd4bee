"""Any allocation in two unknowns, X = Σ Rⱼxⱼ and Y = Σ Lᵢyᵢ (lemma `two-unknowns`)."""

from collections.abc import Mapping, Sequence

from . import calculus, triangle
from .theorem import Part, algebra, part


def _side(end: str, share: str, mean: str) -> dict[str, str]:
    """The left side sees the mean X, and the right side the mean Y."""
    return {
        f"g_{end}": f"d*{mean}",
        f"M_{end}": f"1 - {share}*(1 - exp(-g_{end}))",
        f"q_{end}": f"{share}*exp(-g_{end})/M_{end}",
        f"rho_{end}": f"(1 - g_{end}*exprel2(-g_{end}))/M_{end}",
        # V = q(1 − q) = b(1 − b)·v, and η = (ρ − 1)/g.
        f"v_{end}": f"exp(-g_{end})/M_{end}^2",
        f"V_{end}": f"{share}*(1 - {share})*v_{end}",
        f"eta_{end}": f"{share}*rho_{end} - exprel2(-g_{end})/M_{end}",
    }


DEFINITIONS = {
    **_side("l", "left", "X"),
    **_side("r", "right", "Y"),
    "m": "s - d*(1 - q_l - q_r)",
    "XY": "X*Y",
    "a_l": "1 - d^2*XY*V_l",
    "a_r": "1 - d^2*XY*V_r",
    "D": "a_l*a_r - XY*m^2",
    # Lemma `determinant-bound`: P ≥ 0 and e·D ≥ P + d(1 − left − right) + d²·Q.
    "u": "m*X",
    "P": "e - s + m*(1 - u*exp(1 - u))",
    "F_l": "X*rho_l + e*XY*v_l*(u^2*exprel2(-g_l) - a_r)",
    "F_r": "Y*rho_r - e*XY*v_r",
    "Q": "left*(1 - left)*F_l + right*(1 - right)*F_r",
}
_LOAD_Y, _LOAD_X = "X*(s - d*(1 - q_r))", "Y*(s - d*(1 - q_l))"


def at_solution(formula: str, direction: str = "") -> str:
    """A formula of the full system, in terms of X and Y."""
    point = "x1, X*exp(-g_r)/M_r, x2, X/M_r, y1, Y*exp(-g_l)/M_l, y2, Y/M_l"
    return f"subs({formula}, {', '.join(filter(None, [point, direction]))})"


def identities(let: Mapping[str, str], *lines: str) -> Part:
    return algebra(f"{calculus.NAMES} X Y", {**calculus.TANGENT, **DEFINITIONS, **let}, *lines)


def cells(
    ranges: Sequence[str],
    shares: Mapping[str, str],
    let: Mapping[str, str],
    given: Sequence[str],
    prove: Sequence[str],
) -> Part:
    return part(
        ranges,
        {**triangle.CELL_RATES, **shares, **DEFINITIONS, **let},
        solve=["0 <= X <= 1", "0 <= Y <= 1"],
        equations=[f"Y = M_l*exp(-{_LOAD_Y})", f"X = M_r*exp(-{_LOAD_X})"],
        given=given,
        prove=prove,
    )


REDUCTION = identities(
    {},
    "load_y1 - load_y2 = d*(right*x1 + (1 - right)*x2)",
    "load_x1 - load_x2 = d*(left*y1 + (1 - left)*y2)",
    f"{at_solution('right*x1 + (1 - right)*x2')} = X",
    f"{at_solution('left*y1 + (1 - left)*y2')} = Y",
    f"{at_solution('load_y2')} = {_LOAD_Y}",
    f"{at_solution('load_x2')} = {_LOAD_X}",
    f"{at_solution('determinant')} = D",
)

DETERMINANT_BOUND = identities(
    {
        "kappa": "-g_l*q_l - log(M_l)",
        "kappa_low": "V_l*(exp(-g_l) - 1 + g_l)",
        "r": "e*m*XY",
    },
    f"log(M_l) - {_LOAD_Y} = -u - kappa",
    "diff(kappa - kappa_low, d) = 2*X*(1 - q_l)*kappa_low",
    "e*D = P + d*(1 - left - right) + d^2*Q + m*(u*exp(1 - u) - r*(1 + kappa_low))",
)
