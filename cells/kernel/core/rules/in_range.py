"""A goal is true on a cell if a lower bound on its values has the right sign. The step is `r`.

A goal |f| ≥ 0 needs only some enclosure of f. A digit from 3 on asks for a model of that order.
"""

from cells.kernel.core.arithmetic.quadratic import values
from cells.kernel.core.errors import Unsure
from cells.kernel.core.expression import Relation
from cells.kernel.core.problem import Cell, Problem

from .rule import Rule, suffices


def asks_only_for_a_value(goal: Relation) -> bool:
    """|f| ≥ 0 is true wherever f has a value."""
    return goal.expr.op == "abs" and goal.sign == ">="


class InRange(Rule):
    LETTERS, SYNTAX = "r", "[3-9]?"

    def holds(self, problem: Problem, cell: Cell) -> bool:
        goal = problem.goal.expr
        any_value_will_do = asks_only_for_a_value(problem.goal) and not cell.strict
        if self.index:
            return (
                any_value_will_do and values(problem.model(goal, cell.box, self.index)).is_finite()
            )
        try:
            low, _ = problem.range(goal, cell.box)
        except Unsure:
            if not any_value_will_do:
                raise
            # A Taylor model is often tight enough to keep a divisor from 0 where ranges are not.
            return problem.models((goal,), cell.box)[0].values().is_finite()
        return suffices(low, cell.strict)
