"""The balanced allocation (½, ½) in one unknown, A = (x₁ + x₂)/2 (lemma `one-unknown`)."""

from collections.abc import Mapping, Sequence

from . import calculus, triangle
from .theorem import Part, algebra, part

DEFINITIONS = {
    "sigma": "s*A",
    "h": "d*A/2",
    # tanh(h)/h and (1 − tanh(h)/h)/h², with no division by h.
    "tc": "2*exprel(2*h)/(exp(2*h) + 1)",
    "nu": "4*(exprel2(2*h) - 2*exprel3(2*h))/(exp(2*h) + 1)",
    "T": "h*tc",  # tanh h
    # Lemma `corner` shows that w ≥ 0.
    "c": "(1/2 + tc)*(sigma + 1)/(sigma + 3)",
    "w": "1 - sigma + h^2*c",
    # The determinant is D_minus·D_plus. Only the first factor vanishes, where w = h = 0.
    "D0": "2*tc - c - 1 + T^2",
    "D_minus": "w + h^2*D0",
    "D_plus": "1 + sigma - 2*h*T - h^2*(1 - T^2)",
}
_LOAD = "sigma - h*(1 + T)"


def at_solution(formula: str, direction: str = "") -> str:
    """A formula of the full system, at (½, ½) and in terms of A."""
    point = "left, 1/2, right, 1/2, x1, A*(1 - T), x2, A*(1 + T), y1, A*(1 - T), y2, A*(1 + T)"
    return f"subs({formula}, {', '.join(filter(None, [point, direction]))})"


def identities(let: Mapping[str, str], *lines: str) -> Part:
    return algebra(f"{calculus.NAMES} A", {**calculus.TANGENT, **DEFINITIONS, **let}, *lines)


def cells(let: Mapping[str, str], prove: Sequence[str]) -> Part:
    """The goals hold all over the triangle, at every A that solves the equation."""
    return part(
        triangle.RECTANGLE,
        {**triangle.CELL_RATES, **DEFINITIONS, **let},
        solve=["0 <= A <= 1"],
        equations=[f"A*(1 + T) = exp(-({_LOAD}))"],
        prove=prove,
    )


REDUCTION = identities(
    {},
    "subs(load_x1 - load_x2, left, 1/2) = d*(y1 + y2)/2",
    "1 + T = (1 - T)*exp(2*h)",
    f"{at_solution('load_x2')} = {_LOAD}",
    f"{at_solution('determinant')} = D_minus*D_plus",
)
