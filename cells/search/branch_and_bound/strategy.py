"""Choose the next step for a cell.

The choice depends on the problem and the cell alone, so a proof is the same whatever the order
of the work, the number of workers or the checkpoints.

Most cells are tried by ranges and slopes, and at second order only where those lose much. The
cells of a hard problem go straight to Taylor models, which are slow but need far fewer cuts.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import chain
from math import comb, inf

from flint import arb, ctx, fmpq

from cells.kernel.core import limits
from cells.kernel.core.arithmetic import balls, taylor
from cells.kernel.core.arithmetic.higher_order import whole_ends
from cells.kernel.core.checker import justified
from cells.kernel.core.errors import Unsure
from cells.kernel.core.expression import Expr, Opaque, walk
from cells.kernel.core.functions import is_function
from cells.kernel.core.problem import Cell, Problem
from cells.kernel.core.rules import cleared
from cells.kernel.core.rules.in_range import asks_only_for_a_value

from . import linear_steps
from .enclosures import FirstOrder, HigherOrder, SecondOrder, Widths
from .exact_steps import PROBE, ExactSteps
from .interval_steps import by_range, face_step, range_step
from .splitting import Splitter

STUCK = "!"
MAX_DEPTH = 1_200
_ACCURATE_BITS = 10
# A hard problem gets the highest order whose models have at most so many terms.
_MOST_TERMS, _HIGHEST_ORDER = 500, 6
_MANY = 6
# Counts of nodes. Past these, slopes are coarse; ranges of slopes are of no use; and so are ranges.
_SHORT, _LONG_SLOPE, LONG = 40, 100, 200

Attempt = tuple[str | None, FirstOrder | None]


def is_deep(cell: Cell) -> bool:
    """So many cuts mostly lead to a place where the two sides touch."""
    return cell.depth > 20 + 12 * len(cell.box)


def _safe_sign(model: taylor.Model) -> int:
    rounding = abs(model(balls.UNIT)).upper() * arb(2) ** (8 - ctx.prec)
    return taylor.sign(model + (sum(map(arb.rad, model.coeffs())) / 8 + rounding) * balls.UNIT)


class Strategy:
    def __init__(self, problem: Problem, root: Cell) -> None:
        self.problem = problem
        self.root = root
        self._nodes = [walk([each.expr]) for each in (problem.goal, *problem.constraints)]
        indices = {x: i for i, x in enumerate(problem.variables)}
        self._variables_of = [{indices[x] for x in row if x in indices} for row in self._nodes]
        self.in_goal = sorted(self._variables_of[0])
        self.constrained = sorted(set().union(*self._variables_of[1:]))
        self.used = sorted({*self.in_goal, *self.constrained})
        self.operations = len(set().union(*self._nodes))
        has_equations = any(constraint.sign == "=" for constraint in problem.constraints)
        self._is_plain = not has_equations and all(
            node.op != "integral" and not isinstance(node.value, Opaque)
            for node in chain(*self._nodes)
        )
        self.splitter = Splitter(problem, root, self.constrained)

    @cached_property
    def at_point(self) -> balls.Tape:
        return balls.Tape([self.problem.goal.expr], self.problem.variables)

    @cached_property
    def _all_at_point(self) -> balls.Tape:
        return balls.Tape([nodes[-1] for nodes in self._nodes], self.problem.variables)

    @cached_property
    def exact(self) -> ExactSteps:
        return ExactSteps(self.problem, self.root)

    @cached_property
    def _is_rational(self) -> bool:
        return not any(map(is_function, self._nodes[0]))

    @cached_property
    def _degrees(self) -> dict[Expr, float]:
        """Each node's degree as a polynomial in the variables; infinite if it is not one."""
        degrees: dict[Expr, float] = {}
        for node in chain(*self._nodes):
            below = [degrees[arg] for arg in node.args]
            if node.op in ("add", "sub", "neg"):
                degrees[node] = max(below)
            elif node.op in ("mul", "pow"):
                degrees[node] = sum(below) * (node.value or 1)
            else:
                degrees[node] = inf if any(below) else node.op == "var"
        return degrees

    @cached_property
    def _taylor_order(self) -> int:
        """A high order costs little, unless some function has a curved argument."""
        arguments = [node.args[0] for node in self._nodes[0] if is_function(node)]
        return 20 if all(self._degrees[x] <= 1 or x.op == "abs" for x in arguments) else 12

    @cached_property
    def _order(self) -> int:
        """For a hard problem. Along a boundary, one multiplier to a cell limits its size at any
        order, so a high one is worth its cost only for long formulas or many variables."""
        if self.problem.constraints and self.operations < LONG and len(self.used) < _MANY:
            return 2
        if any(node.op in ("min", "max") and node.args[1].op != "num" for node in self._nodes[0]):
            return 3  # along a kink, no order does better
        orders, count = range(_HIGHEST_ORDER, 3, -1), len(self.problem.variables)
        return next((n for n in orders if comb(count + n, n) <= _MOST_TERMS), 3)

    def suits_models(self, cell: Cell) -> bool:
        """Equations are narrowed by slopes too, and one moving variable has its own models."""
        moving = sum(cell.box[i][0] < cell.box[i][1] for i in self.used)
        is_fine = is_deep(cell) or cell.precision > limits.MIN_PRECISION
        return self._is_plain and moving > 1 and not is_fine and bool(whole_ends(cell.box))

    def value_at(self, cell: Cell, fraction: fmpq) -> arb | None:
        try:
            point = [arb(low + (high - low) * fraction) for low, high in cell.box]
            return arb(self.at_point(point)[0])
        except Unsure:
            return None

    def step(self, cell: Cell, hard: bool = False) -> tuple[str, Cell | None]:
        """The step, and a part of the cell that looks as if it holds a counterexample."""
        if cell.depth >= MAX_DEPTH:
            return STUCK, cell
        moving = [i for i in self.used if cell.box[i][0] < cell.box[i][1]]
        if hard and self.suits_models(cell):
            step, forms = self._by_models(cell, moving)
        else:
            step, forms = self._by_slopes(cell, moving)
        if step:
            return step, None
        centre = self.value_at(cell, fmpq(1, 2))
        suspect = centre is None or not centre > 0
        # Exact algebra seldom helps with functions of one variable, and a few cuts often do.
        waits = forms is None and cell.depth < 4 and not suspect and not self._is_rational
        if not waits and (step := self.exact.step(cell, len(moving))):
            return step, None
        if forms and forms.pivots and forms.goal:
            suspect = forms.goal.middle[0] + forms.radius(forms.goal) < 0
        place = cell if suspect else None
        if forms and not forms.equations and (hard or len(self.used) >= _MANY):
            # A look takes long here, so it is only for a point that seems to meet the conditions.
            is_inside = all(form.middle[0] >= 0 for form in forms.conditions)
            place = place if place and is_inside else self._failing_corner(cell, forms)
        scores = linear_steps.split_scores(forms) if forms else None
        lost = [row for row in range(1, len(self._nodes)) if forms and row not in forms.raw]
        if lost and suspect and not hard and cell.depth % 4 < 3:
            # Only a constraint can close this cell, so one that has no form mostly gets to choose.
            scores = self.splitter.scores_by_ranges(cell, moving, self._nodes[lost[0]][-1])
        step = self._precision(cell, centre, moving)
        return step or (self.splitter.step(cell, moving, scores) if moving else STUCK), place

    def _failing_corner(self, cell: Cell, forms: FirstOrder) -> Cell | None:
        """The corner toward which the goal falls, if the claim seems to fail there."""
        if 0 not in forms.raw:
            return None
        sides = [int(slope < 0) for slope in forms.raw[0].middle[1:]]
        point = [ends[side] for ends, side in zip(cell.box, sides, strict=True)]
        with suppress(Unsure):
            goal, *conditions = self._all_at_point(list(map(arb, point)))
            fails = not goal > 0 if cell.strict else goal < 0
            if fails and cell.open.isdisjoint(enumerate(sides)) and all(x >= 0 for x in conditions):
                return cell._replace(box=tuple((x, x) for x in point))
        return None

    def _by_slopes(self, cell: Cell, moving: Sequence[int]) -> Attempt:
        problem, forms = self.problem, None
        if problem.constraints and cell.depth:
            forms = FirstOrder(problem, cell)
            thorough = not self._needs_second_order(cell, forms)
            if step := linear_steps.closing_step(forms, thorough=thorough):
                return step, forms
        if step := range_step(problem, cell, self._promising(cell, forms)):
            return step, forms
        if len(moving) == 1 and not problem.constraints:
            return self._taylor(cell, moving[0]) or face_step(problem, cell, moving), None
        if forms is None:
            forms = FirstOrder(problem, cell)
            step = linear_steps.closing_step(forms)
        step = step or face_step(problem, cell, self._sloping(forms, moving))
        if step is None and self._needs_second_order(cell, forms):
            forms = SecondOrder(problem, cell, self._widths(cell, range(len(self._nodes))))
            step = linear_steps.closing_step(forms)
        step = step or linear_steps.narrowing_step(forms)
        if step is None and cell.depth >= 10 * len(self.in_goal):
            alone = [i for i in moving if i in self.in_goal]
            step = self._taylor(cell, alone[0]) if len(alone) == 1 else None
        return step, forms

    def _widths(self, cell: Cell, rows: Iterable[int]) -> Widths:
        shares = [float(self.splitter.share(cell, i)) for i in range(len(cell.box))]
        widths = {}
        for row in rows:
            own = [share * (i in self._variables_of[row]) for i, share in enumerate(shares)]
            widths[row] = [share / (sum(own) or 1) for share in own]
        return widths

    def _by_models(self, cell: Cell, moving: Sequence[int]) -> Attempt:
        problem, order, rows = self.problem, self._order, []
        for row, nodes in enumerate(self._nodes):
            step, bounds = by_range(problem, cell, row) if len(nodes) < LONG else (None, None)
            if step:
                return step, None
            if not (row and bounds and bounds[0] >= 0):  # a condition that holds is of no use
                rows.append(row)
        step = f"r{max(order, 3)}"
        if asks_only_for_a_value(problem.goal) and justified(problem, cell, step):
            return step, None
        enclose = SecondOrder if order == 2 else HigherOrder
        *others, longest = sorted(rows, key=lambda row: len(self._nodes[row]))
        if others and len(self._nodes[longest]) >= LONG:  # it may not be needed
            forms = enclose(problem, cell, self._widths(cell, others), order)
            if step := linear_steps.closing_step(forms, thorough=False):
                return step, forms
        forms = enclose(problem, cell, self._widths(cell, rows), order)
        untried = (row for row in self._promising(cell, forms) if len(self._nodes[row]) >= LONG)
        step = linear_steps.closing_step(forms) or range_step(problem, cell, untried)
        if step is None and len(self._nodes[0]) < _LONG_SLOPE:
            step = face_step(problem, cell, self._sloping(forms, moving))
        return step, forms

    def _needs_second_order(self, cell: Cell, forms: FirstOrder) -> bool:
        """Where slopes lose much. Short formulas mostly close sooner by splitting."""
        if all(self._degrees[nodes[-1]] <= 2 for nodes in self._nodes):
            return True  # the models are exact
        if self.operations < _SHORT and cell.depth < 5 * len(self.used):
            return False
        if not self.problem.constraints and 0 in forms.raw:
            centre, *slopes = forms.raw[0].middle
            if centre < 0.8 * sum(map(abs, slopes)):
                return False  # the slopes alone leave no room
        return forms.is_coarse

    def _promising(self, cell: Cell, forms: FirstOrder | None) -> Iterator[int]:
        """Ranges are slow. Try a row's if its centre has the right sign, by a fair amount."""
        for row in (*range(1, len(self._nodes)), 0):
            if forms and row in forms.raw and cell.depth % 8:
                centre, *slopes = forms.raw[row].middle
                lead = abs(centre) if row in forms.equations else -centre if row else centre
                widening = 1 + len(self._nodes[row]) / _SHORT
                if not lead > 0.7 * widening * sum(map(abs, slopes)):
                    continue
            yield row

    def _sloping(self, forms: FirstOrder, moving: Sequence[int]) -> list[int]:
        """The free variables in which the goal may well be monotonic, the likeliest first."""
        free = [i for i in moving if i not in self.constrained]
        if 0 not in forms.raw:
            return free
        row, errors = forms.raw[0].middle, forms.blame(forms.raw[0])
        odds = {i: abs(row[i + 1]) / (errors[i + 1] + 1e-300) for i in free}
        least = 1.5 if self.problem.constraints else 0.4
        return sorted((i for i in free if odds[i] > least), key=lambda i: -odds[i])

    def _taylor(self, cell: Cell, index: int) -> str | None:
        order = self._taylor_order if cell.precision == limits.MIN_PRECISION else 24
        try:
            closes = cleared.is_positive(self.problem, cell, index, order, _safe_sign)
        except Unsure:
            return None
        return f"T{index}:{order}" if closes else None

    def _precision(self, cell: Cell, centre: arb | None, moving: Sequence[int]) -> str | None:
        """More precision, if rounding rather than the cell's width hides the goal's sign."""
        if cell.precision >= limits.MAX_PRECISION:
            return None
        if cell.depth > 8 and any(
            (cell.box[i][1] - cell.box[i][0]) * fmpq(2) ** (cell.precision - 20)
            < abs(cell.box[i][0])
            for i in moving
        ):
            return f"p{min(2 * cell.precision, limits.MAX_PRECISION)}"
        if _is_accurate(centre) or _is_accurate(self.value_at(cell, PROBE)):
            return None
        precision = cell.precision
        while precision < limits.MAX_PRECISION:
            precision = min(4 * precision, limits.MAX_PRECISION)
            with ctx.workprec(precision):
                if _is_accurate(self.value_at(cell, PROBE)):
                    return f"p{precision}"
        return STUCK if cell.depth >= 10 and not self.problem.constraints else None


def _is_accurate(value: arb | None) -> bool:
    return value is not None and (value.is_exact() or value.rel_accuracy_bits() > _ACCURATE_BITS)
