"""Derivatives along a solution of the Karp–Sipser system, by Cramer's rule.

(left, right, d) moves in the direction (dl, dr, dd) at fixed s; the solution moves by dx and dy.
"""

from certify.trusted.model.karp_sipser import SYSTEM

from .theorem import algebra
from .triangle import RATES

NAMES = "s d left right x1 x2 y1 y2 dl dr dd"


def _pushed(name: str) -> str:
    """How fast a formula changes if the parameters move and the solution stands still."""
    return f"diff({name}, left)*dl + diff({name}, right)*dr + diff({name}, d)*dd"


def _along(name: str) -> str:
    """How fast it changes if the solution moves too."""
    moves = (f"diff({name}, {unknown})*d{unknown}" for unknown in ("x1", "x2", "y1", "y2"))
    return " + ".join([_pushed(name), *moves])


# P is minus the derivative of y in x, and Q that of x in y. So J = QP is that of both half-steps.
JACOBIAN = {
    **RATES,
    **SYSTEM,
    **{f"P{i}{j}": f"y{i}*diff(load_y{i}, x{j})" for i in "12" for j in "12"},
    **{f"Q{i}{j}": f"x{i}*diff(load_x{i}, y{j})" for i in "12" for j in "12"},
    **{f"J{i}{j}": f"Q{i}1*P1{j} + Q{i}2*P2{j}" for i in "12" for j in "12"},
    "determinant": "(1 - J11)*(1 - J22) - J12*J21",
}
# The linearised system is dy = push_y − P·dx, dx = push_x − Q·dy; that is, (I − J)·dx = force.
TANGENT = {
    **JACOBIAN,
    **{f"push_{v}": f"-{v}*({_pushed(f'load_{v}')})" for v in ("x1", "x2", "y1", "y2")},
    **{f"force{i}": f"push_x{i} - Q{i}1*push_y1 - Q{i}2*push_y2" for i in "12"},
    "dx1": "((1 - J22)*force1 + J12*force2)/determinant",
    "dx2": "(J21*force1 + (1 - J11)*force2)/determinant",
    **{f"dy{i}": f"push_y{i} - P{i}1*dx1 - P{i}2*dx2" for i in "12"},
    "first_derivative": "dl*(y2 - y1) + dr*(x2 - x1) + dd*(left*right*x1*y1"
    " - (1 - left)*(1 - right)*x2*y2)",
    # For dd = 0.
    "second_derivative": "dl*(dy2 - dy1) + dr*(dx2 - dx1)",
}

# dx and dy solve the linearised system, ξ has that derivative, and ξ is the same from both sides.
DERIVATIVES = algebra(
    NAMES,
    TANGENT,
    *(f"d{v} = -{v}*({_along(f'load_{v}')})" for v in ("x1", "x2", "y1", "y2")),
    f"first_derivative = {_along('xi')}",
    "xi = subs(xi, left, right, right, left, x1, y1, x2, y2, y1, x1, y2, x2)",
)
