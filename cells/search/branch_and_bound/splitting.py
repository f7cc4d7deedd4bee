"""Which variable to split, and where."""

from collections import Counter
from collections.abc import Sequence
from functools import cached_property, partial

from flint import arb, fmpq

from cells.kernel.core.checker import children
from cells.kernel.core.derivative import derivatives
from cells.kernel.core.errors import Unsure
from cells.kernel.core.expression import Expr, names_in, walk
from cells.kernel.core.problem import Cell, Problem
from cells.search.numerals import simplest_between

_DEEP = 40


class Splitter:
    def __init__(self, problem: Problem, root: Cell, constrained: Sequence[int]) -> None:
        self.problem, self.root, self.constrained = problem, root, constrained

    def share(self, cell: Cell, index: int) -> fmpq:
        """How much of the variable's whole range the cell has."""
        (low, high), (start, stop) = cell.box[index], self.root.box[index]
        return (high - low) / (stop - start or 1)

    def step(self, cell: Cell, moving: Sequence[int], scores: Sequence[float] | None) -> str:
        share = partial(self.share, cell)
        if scores is None or not max(scores[i] for i in moving) > 0:
            index = max(self._worth_splitting(cell, moving), key=share)
        else:
            apart = self._standing_apart if cell.depth < _DEEP or cell.depth % 4 else set()
            index = max(moving, key=lambda i: (i not in apart, scores[i]))
            # Scores can starve a variable that matters only to a constraint.
            neglected = max((i for i in moving if i in self.constrained), key=share, default=index)
            if cell.depth % 5 == 0 and share(neglected) > 2**16 * share(index):
                index = neglected
        return self._cut(cell, index)

    def scores_by_ranges(self, cell: Cell, moving: Sequence[int], expr: Expr) -> list[float] | None:
        """Try each cut: the narrower the formula's ranges on the two parts, the better."""
        scores = [0.0] * len(cell.box)
        try:
            for index in moving:
                parts = children(cell, self._cut(cell, index))
                ranges = [self.problem.range(expr, part.box) for part in parts]
                scores[index] = 1 / (sum(float(arb(high - low)) for low, high in ranges) + 1e-300)
        except Unsure:
            return None
        return scores

    def _cut(self, cell: Cell, index: int) -> str:
        low, high = cell.box[index]
        # Kinks and poles tend to lie at 0, and a range of many octaves is halved by octaves.
        if low < 0 < high:
            return f"s{index}" if low == -high else f"s{index}:0"
        if cell.depth >= _DEEP:
            # So many splits suggest a touch, and a strikingly simple number is the likely place.
            simple = simplest_between(low, high)
            if low < simple < high and simple.q < 10**6 and (high - low) * simple.q**2 * 4096 < 1:
                return f"s{index}:{simple}"
        small, large = sorted([abs(low), abs(high)])
        if small != 0 and large > 16 * small:
            exponent = sum(x.p.bit_length() - x.q.bit_length() for x in (small, large)) // 2
            cut = fmpq(2) ** exponent * (1 if low > 0 else -1)
            if low < cut < high and abs(exponent) < 1_000:
                return f"s{index}:{cut}"
        return f"s{index}"

    def _worth_splitting(self, cell: Cell, moving: Sequence[int]) -> Sequence[int]:
        """Without slopes: if the goal may lack a value, the variables that decide that."""
        if self.problem.constraints or len(moving) == 1:
            return moving
        for node in walk([self.problem.goal.expr]):
            if node.op in ("inv", "log", "tan"):
                try:
                    self.problem.range(node, cell.box)
                except Unsure:
                    names = names_in(node)
                    return [i for i in moving if self.problem.variables[i].value in names] or moving
        return moving

    @cached_property
    def _standing_apart(self) -> set[int]:
        """Variables that occur once, in a term of their own: their range is already exact."""
        goal, variables = self.problem.goal.expr, self.problem.variables
        paths: Counter[Expr] = Counter({goal: 1})
        for node in reversed(walk([goal])):
            for arg in node.args:
                paths[arg] += paths[node]
        single = [i for i, v in enumerate(variables) if paths[v] == 1 and i not in self.constrained]
        slopes = derivatives([goal], [variables[i] for i in single])[0]
        pairs = zip(single, slopes, strict=True)
        return {i for i, slope in pairs if names_in(slope) <= {variables[i].value}}
