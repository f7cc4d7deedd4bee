"""What is proved about the true μ where the system may have several solutions."""

from math import exp, sqrt

from flint import arb, ctx

from . import isolation
from .solutions import EFFORT, START_BITS, Point, Solutions
from .system import System

_NEARLY_ONE = 1 - 2**-20


def cover_bound(point: Point) -> arb:
    """The flexible nodes and one side's regular nodes with a regular neighbour meet every edge."""
    _, alpha, left, right = (x.ball() for x in point)
    first, second = (
        -(1 - own) * (-2 * alpha * (1 - other)).expm1()
        for own, other in ((left, right), (right, left))
    )
    return left + right + first.min(second)


def ceiling(point: Point, mu_ks: arb) -> arb:
    """A number that μ does not exceed."""
    return min(mu_ks.upper(), cover_bound(point).upper())


def _seems_unique(alpha_f: float, alpha: float, left: float, right: float) -> bool:
    """A guess in floats: do the iterations from both ends meet?"""

    def answer(share: float, z: tuple[float, float]) -> tuple[float, float]:
        flexible, regular = share * z[0], (1 - share) * z[1]
        total, common = flexible + regular, alpha_f * flexible + alpha * regular
        return exp(-alpha_f * total - common), exp(-alpha * total - common)

    low, high = (0.0, 0.0), (1.0, 1.0)
    for _ in range(200):
        low, high = answer(left, answer(right, low)), answer(left, answer(right, high))
    return high[0] + high[1] - low[0] - low[1] < 1e-3


def _scale_that_seems_unique(point: Point) -> float:
    alpha_f, alpha, left, right = map(float, point)
    good, bad = 1 / max(alpha_f, 1), 1.0
    for _ in range(10):
        scale = sqrt(good * bad)
        if _seems_unique(scale * alpha_f, scale * alpha, left, right):
            good = scale
        else:
            bad = scale
    return good


def floor(solutions: Solutions) -> arb:
    """A number that μ is not below: its value at smaller rates, where the solution is unique."""
    scales = [_scale_that_seems_unique(solutions.point)]
    if solutions.count is None:
        scales.insert(0, _NEARLY_ONE)
    with ctx.workprec(START_BITS):
        alpha_f, alpha, left, right = (x.ball() for x in solutions.point)
        for scale in scales:
            system = System(alpha_f * scale, alpha * scale, left, right)
            pieces = isolation.isolate(system, EFFORT)
            if isolation.count(pieces) == 1:
                return pieces[0].value.lower()
    return arb(0)
