"""The Karp–Sipser system in mpmath, straight from the model's formulas."""

from fractions import Fraction
from itertools import product

import mpmath
import numpy as np
from flint import arb, fmpq
from hypothesis import strategies as st
from scipy.optimize import fsolve

from certify.trusted.model.formulas import on_numbers
from certify.trusted.model.karp_sipser import SYSTEM

DIGITS = 60
_INPUTS = ("alpha_f", "alpha", "left", "right", "x1", "x2", "y1", "y2")
_OUTPUTS = ("next_y1", "next_y2", "load_x1", "load_x2", "xi")
_PRECISE = on_numbers(SYSTEM, _INPUTS, _OUTPUTS, {"exp": mpmath.exp})
_ROUGH = on_numbers(SYSTEM, _INPUTS, _OUTPUTS, {"exp": np.exp})

shares = st.sampled_from([0, 100, *range(1, 100)]).map(lambda n: Fraction(n, 100))


@st.composite
def points(draw, top=40):
    """(alpha_f, alpha, left, right), often with several solutions, and often on an edge."""
    alpha_f = Fraction(draw(st.integers(1, 80) | st.integers(1, 10 * top)), 10)
    alpha = min(alpha_f, draw(shares) * draw(st.sampled_from([Fraction(1, 4), 2, alpha_f])))
    left = draw(shares)
    return alpha_f, alpha, left, draw(st.just(left) | shares)


def precise(number):
    if isinstance(number, arb):
        return mpmath.ldexp(*map(int, number.man_exp()))
    return mpmath.mpf(int(number.numerator)) / int(number.denominator)


def ball(number):
    return arb(fmpq(number.numerator, number.denominator))


def inside(number, value):
    """Is an mpmath number in a ball, up to the oracle's own rounding?"""
    slack = mpmath.mpf(10) ** -50
    return abs(number - precise(value.mid())) <= precise(value.rad()) + slack


def _image(formulas, exp, point, v):
    x = [exp(-load) for load in v]
    y = formulas([*point, *x, 0, 0])[:2]
    return formulas([*point, *x, *y])[2:]


def image(point, v):
    """T(v), and then ξ."""
    return _image(_PRECISE, mpmath.exp, [precise(p) for p in point], v)


def polish(point, start):
    """The solution near `start`, and its ξ."""

    def residual(*v):
        first, second, _ = image(point, v)
        return first - v[0], second - v[1]

    v = list(mpmath.findroot(residual, [mpmath.mpf(x) for x in start], maxsteps=100))
    return v, image(point, v)[2]


def some_solutions(point):
    """Those that a plain solver finds from many starts."""
    floats, found = [float(p) for p in point], []
    for start in product((0, 1, 2.5, 5, 2 * floats[0]), repeat=2):
        with np.errstate(all="ignore"):
            v, info, *_ = fsolve(
                lambda v: _image(_ROUGH, np.exp, floats, v)[:2] - v, start, full_output=True
            )
        if np.abs(info["fvec"]).max() < 1e-9 and all(np.abs(v - w).max() > 1e-4 for w in found):
            found.append(v)
    return [polish(point, v) for v in found]


def extreme_solutions(point):
    """The limits of the iterations from both ends."""
    floats, limits = [float(p) for p in point], []
    for v in ([0.0, 0.0], [np.inf, np.inf]):
        for _ in range(5_000):
            v, last = _image(_ROUGH, np.exp, floats, v)[:2], v
            if abs(v[0] - last[0]) + abs(v[1] - last[1]) < 1e-9:
                break
        limits.append(polish(point, v))
    return limits
