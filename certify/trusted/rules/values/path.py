"""A block model along one parameter s: μ at a point, and bounds on μ near it.

H at any loads is at least μ. So let the loads move on a straight line as s moves by δ, and write
f(δ) for H along it: then μ(s + δ) ≤ f(δ), whatever the line. If the line starts at a minimiser,
f(0) = μ(s) as well.
"""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from flint import arb, arb_mat, arb_poly, ctx, fmpq

from cells.kernel.arithmetic import intervals, taylor
from cells.kernel.arithmetic.balls import Tape
from cells.kernel.derivative import derivatives
from cells.kernel.errors import Unsure
from cells.kernel.expression import ZERO, Expr, number, substitute, variable, walk
from certify.trusted.model.block import dot
from certify.trusted.model.block_model import BlockModel

from .graph import blocks_at, on_balls
from .limit import EFFORT
from .solutions import Solutions, minimum
from .system import Box, Loads, System

S = variable("the path's parameter")
_DELTA = variable("its change")
_ORDER = 7
_KINKS = ("abs", "min", "max")


class Solved(NamedTuple):
    """μ at one s. Every minimiser of G lies in one of the boxes; the best guess comes first."""

    s: fmpq
    mu: arb
    system: System
    minimisers: Sequence[Box]


class Line(NamedTuple):
    """The loads v and then u at the parameter `s`, and how fast each moves with it."""

    s: fmpq
    loads: Loads
    speeds: Loads


class Path:
    """`point` gives every parameter of the model, as a formula in `S`."""

    def __init__(self, model: BlockModel, point: Mapping[str, Expr]) -> None:
        self._model, self._point = model, point
        self.formulas = model.substituted(point)
        self.is_smooth = not any(node.op in _KINKS for node in walk(self.formulas.entries()))
        self._v = [variable(f"v {j}") for j in range(len(model.right_types))]
        self._loads = [*self._v, *(variable(f"u {i}") for i in range(len(model.left_types)))]
        self._speeds = [variable(f"speed of {load.value}") for load in self._loads]
        self._inputs = [_DELTA, S, *self._loads, *self._speeds]

    def system(self, s: fmpq) -> System:
        """Refuses a point with a negative weight or rate."""
        point = {name: substitute(value, {S: number(s)}) for name, value in self._point.items()}
        return System(on_balls(blocks_at(self._model, point)))

    def solved(self, s: fmpq) -> Solved:
        solutions = Solutions(self.system(s))
        solutions.find_minimum(EFFORT["mu"])
        pieces = sorted(solutions.minimisers(), key=lambda piece: piece.value.upper())
        return Solved(s, minimum(pieces), solutions.system, [piece.box for piece in pieces])

    @cached_property
    def _slopes(self) -> Tape:
        """The derivatives of T(v) and of u(v), each in s and then in v."""
        images = [*self.formulas.image(self._v), *self.formulas.answer(self._v)]
        rows = derivatives(images, [S, *self._v])
        return Tape([slope for row in rows for slope in row], [S, *self._v])

    def speeds(self, s: arb, v: Loads) -> list[arb]:
        """How a solution's loads v and u move with s, from v′ = ∂T/∂s + T′·v′.

        Raises Unsure unless I − T′ is certainly invertible.
        """
        size = len(v)
        rows: Any = arb_mat(len(self._loads), size + 1, self._slopes([s, *v])).tolist()
        square = arb_mat(size, size, 1) - arb_mat([row[1:] for row in rows[:size]])
        try:
            moved = square.solve(arb_mat([row[:1] for row in rows[:size]])).entries()
        except ZeroDivisionError:
            raise Unsure from None
        return [dot(row, [1, *moved]) for row in rows]

    def line(self, solved: Solved, v: Loads, moving: bool) -> Line:
        """From the loads v and their answer u, at rest or along the tangent of the solutions."""
        loads = [*v, *solved.system.blocks.answer(v)]
        speeds = [arb(0)] * len(loads)
        if moving:
            try:
                speeds = [x.mid() for x in self.speeds(arb(solved.s), [x.mid() for x in v])]
            except Unsure:
                return self.line(solved, v, moving=False)
        return Line(solved.s, loads, speeds)

    @cached_property
    def _along(self) -> list[Expr]:
        """f, and if it has them f′ and f″. Each has a value only where f has."""
        moved = [x + speed * _DELTA for x, speed in zip(self._loads, self._speeds, strict=True)]
        size = len(self._v)
        along = [substitute(self.formulas.energy(moved[:size], moved[size:]), {S: S + _DELTA})]
        for _ in range(2 if self.is_smooth else 0):
            along.append(derivatives([along[-1]], [_DELTA])[0][0] + ZERO * along[0])
        return along

    @cached_property
    def _model_tapes(self) -> list[Tape]:
        return [taylor.tape(formula, self._inputs, _ORDER) for formula in self._along]

    def model(self, line: Line, low: fmpq, high: fmpq, derivative: int = 0) -> Any:
        """A Taylor model of f, f′ or f″ as s + δ runs from `low` to `high`. May raise Unsure."""
        if derivative >= len(self._along):
            raise Unsure
        delta = arb_poly([(low + high) / 2 - line.s, (high - low) / 2])
        constants = (arb_poly([x]) for x in (arb(line.s), *line.loads, *line.speeds))
        return self._model_tapes[derivative]([delta, *constants])[0]

    @cached_property
    def _interval_tape(self) -> Tape:
        return intervals.tape(self._along[:1], self._inputs)

    def roof(self, line: Line, low: fmpq, high: fmpq) -> arb:
        """A number that μ does not exceed from `low` to `high`."""
        try:
            top = taylor.bounds(self.model(line, low, high))
        except Unsure:  # as for a square root at 0, which intervals can still bound
            points = [(x, x) for x in (line.s, *line.loads, *line.speeds)]
            try:
                top = arb(self._interval_tape([(low - line.s, high - line.s), *points])[0][1])
            except Unsure:
                top = arb.nan()
        return top.upper() if top.is_finite() else arb.pos_inf()


def resolution() -> arb:
    """Values closer than this may differ only by rounding."""
    return arb(2) ** (40 - ctx.prec)
