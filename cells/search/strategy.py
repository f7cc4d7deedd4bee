"""Choose the next step for a cell.

The choice depends on the problem and the cell alone, so a proof is the same whatever the order
of the work, the number of workers or the checkpoints.
"""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress

from flint import arb, ctx, fmpq

from ..kernel import balls, bernstein, limits, rules, taylor
from ..kernel.checker import justified
from ..kernel.derivative import derivatives
from ..kernel.errors import Unsure
from ..kernel.expression import Expr, names_in, walk
from ..kernel.intervals import End
from ..kernel.problem import Cell, Problem
from ..kernel.rational import normal_form, vanishes
from . import linear_steps
from .multipliers import Forms

STUCK = "!"
MAX_DEPTH = 1_200
_SMALL_POLYNOMIAL, _MEDIUM_POLYNOMIAL = 150, 5_000
_LONG_FORMULA = 40
_ACCURATE_BITS = 10
_PROBE = fmpq(393, 1021)


def _safely(low: End, strict: bool) -> bool:
    """`suffices`, with room for another build of Arb to round differently."""
    if isinstance(low, arb):
        low = low.mid() - 16 * low.rad() if low > 0 else low
    return rules.suffices(low, strict)


class Strategy:
    def __init__(self, problem: Problem, root: Cell) -> None:
        self.problem, self.root = problem, root
        goal = problem.goal.expr
        self.at_point = balls.Tape([goal], problem.variables)
        in_goal, in_constraints = names_in(goal), names_in(*(c.expr for c in problem.constraints))
        names = [v.value for v in problem.variables]
        self.in_goal = [i for i, name in enumerate(names) if name in in_goal]
        self.constrained = [i for i, name in enumerate(names) if name in in_constraints]
        self.operations = len(walk([goal, *(c.expr for c in problem.constraints)]))
        self.sizes = [len(walk([each.expr])) for each in (problem.goal, *problem.constraints)]
        self.used = sorted({*self.in_goal, *self.constrained})

    def value_at(self, cell: Cell, fraction: fmpq) -> arb | None:
        try:
            point = [arb(low + (high - low) * fraction) for low, high in cell.box]
            return arb(self.at_point(point)[0])
        except Unsure:
            return None

    def step(self, cell: Cell) -> tuple[str, bool]:
        """The step, and whether the cell looks as if it holds a counterexample."""
        problem = self.problem
        moving = [i for i in self.used if cell.box[i][0] < cell.box[i][1]]
        forms, scores = None, None
        if problem.constraints and cell.depth:
            forms = linear_steps.forms_on(problem, cell)
            thorough = not self._needs_second_order(cell, forms)
            if step := linear_steps.closing_step(forms, thorough=thorough):
                return step, False
        if step := self._by_range(cell, forms):
            return step, False
        if cell.depth >= MAX_DEPTH:
            return STUCK, True
        if len(moving) == 1 and not problem.constraints:
            step = self._face(cell, moving) or self._taylor(cell, moving[0])
        else:
            step = None
            if forms is None:
                forms = linear_steps.forms_on(problem, cell)
                step = linear_steps.closing_step(forms)
            step = step or self._face(cell, self._sloping(forms, moving))
            if step is None and self._needs_second_order(cell, forms):
                forms = linear_steps.forms_on(problem, cell, forms)
                step = linear_steps.closing_step(forms)
            step = step or linear_steps.narrowing_step(forms)
            if step is None and cell.depth >= 10 * len(self.in_goal):
                alone = [i for i in moving if i in self.in_goal]
                step = self._taylor(cell, alone[0]) if len(alone) == 1 else None
        if step := step or self._exact(cell, len(moving)):
            return step, False
        centre = self.value_at(cell, fmpq(1, 2))
        suspect = centre is None or not centre > 0
        if forms is not None:
            scores = linear_steps.split_scores(forms)
            if forms.pivots and forms.goal:
                suspect = forms.goal.middle[0] + forms.radius(forms.goal) < 0
        step = self._precision(cell, centre, moving)
        return step or (self._split(cell, moving, scores) if moving else STUCK), suspect

    def _needs_second_order(self, cell: Cell, forms: Forms) -> bool:
        """Where slopes lose much. Short formulas mostly close sooner by splitting."""
        if self.operations < _LONG_FORMULA and cell.depth < 5 * len(self.used):
            return False
        return forms.is_coarse

    def _by_range(self, cell: Cell, forms: Forms | None) -> str | None:
        def promising(row: int, side: float) -> bool:
            """Ranges are slow. Try one if the centre has the right sign, by a fair amount."""
            if forms is None or row not in forms.raw or cell.depth % 8 == 0:
                return True
            centre, *slopes = forms.raw[row].middle
            return (centre * side if side else abs(centre)) > 0.7 * sum(map(abs, slopes)) * (
                1 + self.sizes[row] / _LONG_FORMULA
            )

        for index, (expr, sign) in enumerate(self.problem.constraints):
            if not promising(index + 1, 0 if sign == "=" else -1):
                continue
            try:
                low, high = self.problem.range(expr, cell.box)
            except Unsure:
                continue
            if _safely(-high, sign != ">") or (sign == "=" and _safely(low, True)):
                return f"o{index}"
        if not promising(0, 1):
            return None
        try:
            low, _ = self.problem.range(self.problem.goal.expr, cell.box)
        except Unsure:
            return None
        return "r" if _safely(low, cell.strict) else None

    def _sloping(self, forms: Forms, moving: Sequence[int]) -> list[int]:
        """The free variables in which the goal may well be monotonic, the likeliest first."""
        free = [i for i in moving if i not in self.constrained]
        if 0 not in forms.errors or forms.rows[0] is None:
            return free
        row, errors = forms.rows[0], forms.errors[0]
        odds = {i: abs(float(row[i + 1])) / (errors[i + 1] + 1e-300) for i in free}
        least = 1.5 if self.problem.constraints else 0.4
        return sorted((i for i in free if odds[i] > least), key=lambda i: -odds[i])

    def _face(self, cell: Cell, candidates: Sequence[int]) -> str | None:
        for index in candidates:
            try:
                low, high = self.problem.slope(index, cell.box)
            except Unsure:
                continue
            for side, slope in enumerate([low, -high]):
                if _safely(slope, cell.strict and (index, side) in cell.open):
                    return f"{'lu'[side]}{index}"
        return None

    def _taylor(self, cell: Cell, index: int) -> str | None:
        order = 8 if cell.depth < 8 else 14 if cell.precision == limits.MIN_PRECISION else 24
        try:
            values = taylor.bounds(rules.taylor_model(self.problem, cell, index, order))
        except Unsure:
            return None
        return f"t{index}:{order}" if values.mid() > values.rad() * (1 + 2**-12) else None

    def _exact(self, cell: Cell, dimension: int) -> str | None:
        """Exact signs are slow on large polynomials, but nothing else handles touching zero."""
        problem = self.problem
        if cell.depth == 0 or (cell.depth % 4 == 0 and cell.depth <= 16):
            for index in problem.once("same", self._constraints_equal_to_goal):
                step = f"b:{'0,' * index}1"
                if justified(problem, cell, step):
                    return step
        touching = bool(cell.open) or not cell.strict
        late = cell.depth >= 8 * dimension and cell.depth % max(dimension, 1) == 0
        if not (touching or late) and len(self.in_goal) > 3:
            return None
        size = problem.once("size", self._polynomial_size)
        due = cell.depth % max(dimension, 1) == 0 and size < _MEDIUM_POLYNOMIAL
        worth = size < _SMALL_POLYNOMIAL or due or (touching and cell.depth < 2 * dimension)
        return "b" if size and worth and justified(problem, cell, "b") else None

    def _constraints_equal_to_goal(self) -> list[int]:
        goal, constraints = self.problem.goal.expr, self.problem.constraints
        point = [(low + (high - low) * _PROBE,) * 2 for low, high in self.root.box]
        same = []
        for index, constraint in enumerate(constraints):
            with suppress(Unsure):
                low, high = self.problem.range(goal - constraint.expr, point)
                if low > 0 or high < 0:
                    continue
            same += [index] * vanishes(goal - constraint.expr)
        return same

    def _polynomial_size(self) -> int:
        """0 if the goal's sign is not that of polynomials in the variables."""
        goal, variables = self.problem.goal.expr, self.problem.variables
        nodes = walk([goal])
        if len(nodes) > 60 and any(node.op in ("exp", "exprel", "log") for node in nodes):
            return 0
        try:
            parts = [bernstein.factored(part) for part in normal_form(goal, variables)]
        except Unsure:
            return 0
        odd = [factor for _, factors in parts for factor, power in factors if power % 2]
        if any(any(factor.degrees()[len(variables) :]) for factor in odd):
            return 0
        return 1 + sum(map(bernstein.size, odd))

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
        if _is_accurate(centre) or _is_accurate(self.value_at(cell, _PROBE)):
            return None
        precision = cell.precision
        while precision < limits.MAX_PRECISION:
            precision = min(4 * precision, limits.MAX_PRECISION)
            with ctx.workprec(precision):
                if _is_accurate(self.value_at(cell, _PROBE)):
                    return f"p{precision}"
        return STUCK if cell.depth >= 10 and not self.problem.constraints else None

    def _split(self, cell: Cell, moving: Sequence[int], scores: Sequence[float] | None) -> str:
        def share(i: int) -> fmpq:
            (low, high), (start, stop) = cell.box[i], self.root.box[i]
            return (high - low) / (stop - start)

        if scores is None or not max(scores[i] for i in moving) > 0:
            index = max(self._worth_splitting(cell, moving), key=share)
        else:
            apart = self.problem.once("apart", self._standing_apart)
            index = max(moving, key=lambda i: (i not in apart, scores[i]))
            # Scores can starve a variable that matters only to a constraint.
            neglected = max((i for i in moving if i in self.constrained), key=share, default=index)
            if cell.depth % 5 == 0 and share(neglected) > 2**16 * share(index):
                index = neglected
        low, high = cell.box[index]
        if low < 0 < high:
            return f"s{index}" if low == -high else f"s{index}:0"
        small, large = sorted([abs(low), abs(high)])
        if small != 0 and large > 16 * small:
            exponent = sum(x.p.bit_length() - x.q.bit_length() for x in (small, large)) // 2
            cut = fmpq(2) ** exponent * (1 if low > 0 else -1)
            if low < cut < high and abs(exponent) < 1_000:
                return f"s{index}:{cut}"
        return f"s{index}"

    def _worth_splitting(self, cell: Cell, moving: Sequence[int]) -> Sequence[int]:
        """Without slopes: if the goal may lack a value, the variables that decide that."""
        if self.problem.constraints:
            return moving
        for node in walk([self.problem.goal.expr]):
            if node.op in ("inv", "log", "tan"):
                try:
                    self.problem.range(node, cell.box)
                except Unsure:
                    names = names_in(node)
                    return [i for i in moving if self.problem.variables[i].value in names] or moving
        return moving

    def _standing_apart(self) -> set[int]:
        """Variables that occur once, in a term of their own: their range is already exact."""
        goal, variables = self.problem.goal.expr, self.problem.variables
        paths: Counter[Expr] = Counter({goal: 1})
        for node in reversed(walk([goal])):
            for arg in node.args:
                paths[arg] += paths[node]
        single = [i for i in self.in_goal if paths[variables[i]] == 1 and i not in self.constrained]
        slopes = derivatives([goal], [variables[i] for i in single])[0]
        pairs = zip(single, slopes, strict=True)
        return {i for i, slope in pairs if names_in(slope) <= {variables[i].value}}


def _is_accurate(value: arb | None) -> bool:
    return value is not None and (value.is_exact() or value.rel_accuracy_bits() > _ACCURATE_BITS)
