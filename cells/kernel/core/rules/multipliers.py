"""Where the constraints f hold, Σ W·f ≥ 0. So goal − Σ W·f > 0 on the cell proves the goal.

The steps are `m`, `m:W`, `M` and `M:W`. After `M`, a digit from 3 on is the models' order.
"""

from flint import fmpq

from cells.kernel.core.problem import Cell, Problem, Terms

from .rule import ORDER, WEIGHTS, Rule, multiples


class Multipliers(Rule):
    LETTERS, SYNTAX = "mM", f"{ORDER}(?:{WEIGHTS})?"

    def holds(self, problem: Problem, cell: Cell) -> bool:
        shortfall: Terms = [(fmpq(-1), problem.goal.expr), *multiples(problem, self.numbers)]
        return problem.upper_bound(shortfall, cell.box, self.index or self.order) < 0
