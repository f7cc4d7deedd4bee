"""One goal under constraints, a cell of its box, and the enclosures that the rules share."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from flint import arb, ctx, fmpq

from . import limits, work
from .arithmetic import balls, higher_order, highest, intervals, linear, peak, quadratic
from .arithmetic.multivariate import Model
from .derivative import derivatives
from .errors import Unsure
from .expression import Expr, Relation, copies, variable, walk
from .functions import is_partial

Box = tuple[tuple[fmpq, fmpq], ...]
Terms = Sequence[tuple[fmpq, Expr]]
_MOST_KEPT = 30_000


class Cell(NamedTuple):
    """A box, less its `open` faces: pairs of a variable's index and 0 (low) or 1 (high)."""

    box: Box
    open: frozenset[tuple[int, int]]
    strict: bool
    precision: int = limits.MIN_PRECISION
    depth: int = 0

    def with_range(self, index: int, low: fmpq, high: fmpq) -> "Cell":
        """The child in which one variable has a smaller range. A new end is closed."""
        old = self.box[index]
        closed = [(index, side) for side in (0, 1) if (low, high)[side] != old[side] or low == high]
        box = (*self.box[:index], (low, high), *self.box[index + 1 :])
        return Cell(box, self.open.difference(closed), self.strict, self.precision, self.depth + 1)


class Problem:
    """In a cell: wherever the constraints hold, the goal has a value and is true."""

    def __init__(
        self, variables: Sequence[Expr], constraints: Sequence[Relation], goal: Relation
    ) -> None:
        self.variables, self.constraints, self.goal = variables, tuple(constraints), goal
        self.once = work.Cache().once
        self._kept: dict[tuple[Terms, Box, int, int], tuple[arb, int]] = {}

    def range(self, expr: Expr, box: Sequence[intervals.Interval]) -> intervals.Interval:
        """Bounds on the expression. Getting them shows that it has a value all over the box."""
        tape = self.once(("range", expr), lambda: intervals.tape([expr], self.variables))
        low, high = tape(box)[0]
        return low, high

    def slope(self, index: int, box: Box) -> intervals.Interval:
        """Bounds on the goal's derivative in one variable."""

        def make() -> balls.Tape:
            goal = self.goal.expr
            gradient = self.once("gradient", lambda: derivatives([goal], self.variables)[0])
            # A slope means something only where the goal has a value.
            risky = self.once("partial", lambda: list(filter(is_partial, walk([goal]))))
            return intervals.tape([gradient[index], *risky], self.variables)

        low, high = self.once(("slope", index), make)(box)[0]
        return low, high

    def linearise(self, roots: tuple[Expr, ...], box: Box, order: int = 1) -> list[list[arb]]:
        """For each root a row [a, b₁, b₂, …]: its values lie in a + Σ bₖ·tₖ.

        Here tₖ runs from −1 to 1 as variable k crosses its range. Order 1 uses slopes; order 2
        is several times slower, and far tighter on long formulas.
        """

        def make() -> balls.Tape:
            centres = [variable(f"centre of {v.value}") for v in self.variables]
            centre = copies(roots, dict(zip(self.variables, centres, strict=True)))
            slopes = derivatives(roots, self.variables, centre)
            rows = [(centre[root], *row) for root, row in zip(roots, slopes, strict=True)]
            # The roots come last, only to show that they have a value all over the box.
            outputs = [entry for row in rows for entry in row] + list(roots)
            return balls.Tape(outputs, [*self.variables, *centres])

        if order == 2:
            return [model.row() for model in self.models(roots, box)]
        centres, radii = _centres_and_radii(box)
        whole = [c + radius * balls.UNIT for c, radius in zip(centres, radii, strict=True)]
        values = iter(self.once(("linear", roots), make)(whole + centres))
        return [[next(values)] + [next(values) * radius for radius in radii] for _ in roots]

    def linear_form(self, terms: Terms, box: Box, order: int) -> list[arb]:
        """The row of a weighted sum."""
        if order == 2:
            return self._model_of_sum(terms, box).row()
        weights, roots = _weights_and_roots(terms, box)
        return linear.combine(weights, self.linearise(roots, box))

    def upper_bound(self, terms: Terms, box: Box, order: int, keep: bool = False) -> arb:
        """A ball that reaches at least as high as any value of a weighted sum.

        With `keep`, a negative answer goes to the next call with the same arguments too, for the
        same work. That spares the check of a new proof what its search has just asked.
        """
        if order == 1:
            return linear.spread(self.linear_form(terms, box, order))
        if order == 2:
            return peak.upper_bound(self._model_of_sum(terms, box))
        self._higher_models(box, order)  # paid for once, and so not part of the cost
        question = tuple(terms), box, order, ctx.prec
        if self._kept and question in self._kept:
            bound, cost = self._kept.pop(question)
            work.spend(cost)
            return bound
        start = work.current().spent
        total = sum([self.model(expr, box, order) * arb(weight) for weight, expr in terms], arb(0))
        bound = total if isinstance(total, arb) else highest.upper_bound(total)
        if keep and bound < 0 and len(self._kept) < _MOST_KEPT:
            self._kept[question] = bound, work.current().spent - start
        return bound

    def model(self, root: Expr, box: Box, order: int) -> Model | arb:
        """A model of any order, of the goal or a constraint."""
        return self._higher_models(box, order).of(root, box)

    def _higher_models(self, box: Box, order: int) -> higher_order.Models:
        nonnegative = all(low >= 0 for low, _ in box)
        roots = [each.expr for each in (self.goal, *self.constraints)]
        make = partial(higher_order.Models, roots, self.variables, nonnegative, order)
        models: higher_order.Models = self.once(("higher", nonnegative, order, ctx.prec), make)
        return models

    def models(self, roots: tuple[Expr, ...], box: Box) -> list[quadratic.Quadratic]:
        tape = self.once(("quadratic", roots), lambda: quadratic.tape(roots, self.variables))
        return quadratic.models(tape, *_centres_and_radii(box))

    def _model_of_sum(self, terms: Terms, box: Box) -> quadratic.Quadratic:
        weights, roots = _weights_and_roots(terms, box)
        return quadratic.combine(weights, self.models(roots, box))


def _centres_and_radii(box: Box) -> tuple[list[arb], list[arb]]:
    radii = [arb((high - low) / 2) for low, high in box]
    return [radius + low for radius, (low, _) in zip(radii, box, strict=True)], radii


def _weights_and_roots(terms: Terms, box: Box) -> tuple[tuple[fmpq, ...], tuple[Expr, ...]]:
    if not terms:
        raise Unsure
    work.spend(len(terms) * (2 + len(box)) * work.arithmetic_cost())
    weights, roots = zip(*terms, strict=True)
    return weights, roots
