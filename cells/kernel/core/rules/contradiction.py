"""Where the constraints f hold, Σ W·f ≥ 0. So they hold nowhere in a cell on which it is negative.

The steps are `x:W` and `X:W`. After `X`, a digit from 3 on is the models' order.
"""

from cells.kernel.core.problem import Cell, Problem

from .rule import ORDER, WEIGHTS, Rule, multiples


class Contradiction(Rule):
    LETTERS, SYNTAX, EXCLUDES = "xX", f"{ORDER}(?:{WEIGHTS})?", True

    def holds(self, problem: Problem, cell: Cell) -> bool:
        terms = multiples(problem, self.numbers)
        return problem.upper_bound(terms, cell.box, self.index or self.order) < 0
