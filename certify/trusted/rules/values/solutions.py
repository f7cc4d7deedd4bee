"""The surrogates of μ at one exact point, to any precision."""

from collections.abc import Iterator
from functools import cache

from flint import arb, ctx

from cells.kernel.arithmetic.balls import Tape
from cells.kernel.exact import Exact
from certify.trusted.model.formulas import on_balls
from certify.trusted.model.phi import PHI

from . import isolation
from .system import System

START_BITS = 128
MAX_BITS = 1 << 17
EFFORT = 3_000  # boxes; only points very close to a critical one use them up

Point = tuple[Exact, Exact, Exact, Exact]  # alpha_f, alpha, left, right


def precisions(digits: int) -> Iterator[int]:
    """Enough bits for the digits, then more and more for values that cancel."""
    bits = max(START_BITS, digits * 10 // 3 + 48)
    while bits < MAX_BITS:
        yield bits
        bits *= 2
    yield MAX_BITS


def is_sharp(value: arb, digits: int) -> bool:
    return value.rel_accuracy_bits() > digits * 10 // 3 + 16


def _has_no_edges(point: Point) -> bool:
    return point[0].compare(0) == 0 or all(x.compare(0) == 0 for x in point[1:])


@cache
def _phi_formula() -> Tape:
    return on_balls(PHI, ("alpha_f", "alpha", "left", "right"), ("phi",))


def phi_at(point: Point) -> arb:
    return arb(0) if _has_no_edges(point) else _phi_formula()([x.ball() for x in point])[0]


class Solutions:
    """All solutions at a point: isolated once, then refined on demand."""

    def __init__(self, point: Point, effort: int = EFFORT) -> None:
        self.point = point
        with ctx.workprec(START_BITS):
            self._pieces = isolation.isolate(self._system(), effort)
        self.count = isolation.count(self._pieces)

    def _system(self) -> System:
        return System(*(x.ball() for x in self.point))

    def surrogates(self) -> tuple[arb, arb]:
        """μ^KS and μ_min at the current precision."""
        if _has_no_edges(self.point):
            return arb(0), arb(0)
        system = self._system()
        self._pieces = [
            isolation.refined(system, piece.box, piece.alone_in) if piece.alone_in else piece
            for piece in self._pieces
        ]
        return isolation.mu_ks(self._pieces), isolation.mu_min(self._pieces)
