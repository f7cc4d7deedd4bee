"""The kernel's enclosures of a goal (row 0) and its constraints on one cell, as linear forms.

The orders differ in how the kernel bounds a sum of rows, and in which variables to blame for a
row's error.
"""

from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from typing import Any

from flint import arb, fmpq

from cells.kernel.core.arithmetic import highest, linear, peak, quadratic
from cells.kernel.core.arithmetic.multivariate import Model, size_of
from cells.kernel.core.errors import Unsure
from cells.kernel.core.problem import Cell, Problem

from .multipliers import Form, Forms, weighted

# Each pair is a weight and the number of a row.
Sum = Sequence[tuple[fmpq, int]]
# The rows that are wanted, and for each its variables' shares of the cell's width.
Widths = dict[int, list[float]]
# A cut lowers a remainder or a curvature far more than a slope, so they count for more.
_REMAINDER, _CURVATURE = 100, 10
# A remainder so many times the highest terms does not come from them.
_UNEXPLAINED = 3


class FirstOrder(Forms):
    order = 1

    def __init__(self, problem: Problem, cell: Cell) -> None:
        self.problem, self.box = problem, cell.box
        self.roots = tuple(each.expr for each in (problem.goal, *problem.constraints))
        found = self._rows()
        rows = [found.get(row) for row in range(len(self.roots))]
        super().__init__(rows, [constraint.sign for constraint in problem.constraints])

    def _rows(self) -> dict[int, list[arb]]:
        return self._each(self.problem.linearise, range(len(self.roots)))

    def _each(self, enclose: Callable[..., list[Any]], rows: Collection[int]) -> dict[int, Any]:
        """The rows that have an enclosure. They share their work if all do."""
        with suppress(Unsure):
            together = enclose(tuple(self.roots[row] for row in rows), self.box)
            return dict(zip(rows, together, strict=True))
        found = {}
        for row in rows if len(rows) > 1 else ():
            with suppress(Unsure):
                (found[row],) = enclose((self.roots[row],), self.box)
        return found

    def name(self, letter: str) -> str:
        """How a step on these enclosures begins."""
        return letter if self.order == 1 else letter.upper() + str(self.order) * (self.order > 2)

    def combined(self, terms: Sum) -> list[arb]:
        rows: list[Any] = [self.rows[row] for _, row in terms]
        return linear.combine([weight for weight, _ in terms], rows)

    def upper_bound(self, terms: Sum) -> arb:
        return linear.spread(self.combined(terms))


class SecondOrder(FirstOrder):
    def __init__(self, problem: Problem, cell: Cell, widths: Widths, order: int = 2) -> None:
        self.widths, self.order = widths, order
        super().__init__(problem, cell)

    def _rows(self) -> dict[int, list[arb]]:
        self._models = self._each(self.problem.models, self.widths)
        return {row: model.row() for row, model in self._models.items()}

    def upper_bound(self, terms: Sum) -> arb:
        models = [self._models[row] for _, row in terms]
        return peak.upper_bound(quadratic.combine([weight for weight, _ in terms], models))

    def _sizes(self, row: int) -> tuple[float, list[float], list[float]]:
        """The remainder; and by variable, the highest terms and all that are not linear."""
        model = self._models[row]
        curved = [sum(abs(float(x)) for x in entries) for entries in model.symmetric()]
        return float(model.c.rad()), curved, curved

    def blame(self, form: Form) -> list[float]:
        return weighted(form, {i: [0.0, *self._blame(i)] for i in self.raw if form.weights[i]})

    def _blame(self, row: int) -> list[float]:
        """A remainder mostly comes from the variables of the highest terms. What is too large for
        that comes from a kink or the like, which only the widths can share out."""
        remainder, top, curved = self._sizes(row)
        smooth = min(remainder, _UNEXPLAINED * sum(top))
        return [
            _REMAINDER * (smooth * part / (sum(top) or 1) + (remainder - smooth) * width)
            + _CURVATURE * curve
            for part, curve, width in zip(top, curved, self.widths[row], strict=True)
        ]


class HigherOrder(SecondOrder):
    def _rows(self) -> dict[int, list[arb]]:
        self._models, rows = {}, {}
        for row in self.widths:
            with suppress(Unsure):
                x = self._models[row] = self.problem.model(self.roots[row], self.box, self.order)
                flat = [arb(0)] * len(self.box)
                rows[row] = [x, *flat] if isinstance(x, arb) else highest.as_quadratic(x).row()
        return rows

    def upper_bound(self, terms: Sum) -> arb:
        named = [(weight, self.roots[row]) for weight, row in terms]
        return self.problem.upper_bound(named, self.box, self.order, keep=True)

    def _sizes(self, row: int) -> tuple[float, list[float], list[float]]:
        if not isinstance(model := self._models[row], Model):
            return float(model.rad()), [0.0] * len(self.box), [0.0] * len(self.box)
        c, unit, found = model.rounded()
        top, curved = (
            [abs(float(unit)) * size_of(terms.derivative(1 + k)) for k in range(len(self.box))]
            for terms in (found.parts[-1], found.whole - found.up_to[1])
        )
        return float(c.rad()), top, curved
