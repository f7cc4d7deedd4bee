"""The proof rules. Each is true only when certain, and raises `Unsure` without an enclosure."""

from collections.abc import Sequence

from flint import arb, arb_poly, fmpq

from .arithmetic import bernstein, taylor
from .arithmetic.balls import UNIT, inverse
from .arithmetic.intervals import End
from .arithmetic.rational import normal_form
from .errors import Unsure
from .expression import ZERO, Expr, names_in, number, walk
from .problem import Cell, Problem

Weights = tuple[fmpq, ...]


def suffices(low: End, strict: bool) -> bool:
    return bool(low > 0 if strict else low >= 0)


def in_range(problem: Problem, cell: Cell) -> bool:
    return suffices(problem.range(problem.goal.expr, cell.box)[0], cell.strict)


def outside(problem: Problem, cell: Cell, index: int) -> bool:
    """One constraint is false all over the cell."""
    expr, sign = problem.constraints[index]
    low, high = problem.range(expr, cell.box)
    return suffices(-high, sign != ">") or (sign == "=" and suffices(low, True))


def _terms(problem: Problem, weights: Weights) -> list[tuple[fmpq, Expr]]:
    """Multiples of constraints, whose sum is at least 0 wherever the constraints hold."""
    pairs = list(zip(weights, problem.constraints, strict=False))
    if len(pairs) < len(weights) or any(w < 0 and c.sign != "=" for w, c in pairs):
        raise Unsure
    return [(weight, constraint.expr) for weight, constraint in pairs if weight != 0]


def combine(weights: Sequence[fmpq], rows: Sequence[Sequence[arb]]) -> list[arb]:
    factors = [arb(weight) for weight in weights]
    return [sum(map(arb.__mul__, factors, column), arb(0)) for column in zip(*rows, strict=True)]


def spread(row: Sequence[arb]) -> arb:
    """All values of a linear form."""
    return sum([entry * UNIT for entry in row[1:]], row[0])


def _linear_form(
    problem: Problem, cell: Cell, terms: list[tuple[fmpq, Expr]], order: int
) -> list[arb]:
    if not terms:
        raise Unsure
    weights, roots = zip(*terms, strict=True)
    return combine(weights, problem.linearise(roots, cell.box, order))


def linear(problem: Problem, cell: Cell, weights: Weights, order: int) -> bool:
    """The goal exceeds a combination of the constraints."""
    terms = [(fmpq(-1), problem.goal.expr), *_terms(problem, weights)]
    return spread(_linear_form(problem, cell, terms, order)) < 0


def contradictory(problem: Problem, cell: Cell, weights: Weights, order: int) -> bool:
    """A combination of the constraints is negative, so they cannot all hold."""
    return spread(_linear_form(problem, cell, _terms(problem, weights), order)) < 0


def newton_image(row: Sequence[arb], index: int) -> arb:
    """Where, from 0 to 1 across its range, a variable lies if the linear form is 0."""
    others = [*row[: index + 1], *row[index + 2 :]]
    return (1 - spread(others) * inverse(row[index + 1])) / 2


def narrows(
    problem: Problem, cell: Cell, index: int, start: fmpq, stop: fmpq, weights: Weights, order: int
) -> bool:
    """Every solution of the equations has the variable between two fractions of its range."""
    _terms(problem, tuple(-weight for weight in weights))  # so only equations have a weight
    image = newton_image(_linear_form(problem, cell, _terms(problem, weights), order), index)
    return (start == 0 or image > arb(start)) and (stop == 1 or image < arb(stop))


def is_free(problem: Problem, index: int) -> bool:
    used = problem.once("used", lambda: names_in(*(c.expr for c in problem.constraints)))
    return problem.variables[index].value not in used


def least_on_face(problem: Problem, cell: Cell, index: int, side: int, strictly: bool) -> bool:
    """The goal falls toward one face, and moving there leaves the constraints as they are."""
    low, high = problem.slope(index, cell.box)
    return is_free(problem, index) and suffices(-high if side else low, strictly)


def taylor_model(problem: Problem, cell: Cell, index: int, order: int) -> taylor.Model:
    """The goal in one variable, with the others as constant balls."""
    inputs = [arb_poly([arb(low).union(arb(high))]) for low, high in cell.box]
    low, high = cell.box[index]
    inputs[index] = arb_poly([arb((low + high) / 2), arb((high - low) / 2)])
    tape = problem.once(
        ("taylor", order), lambda: taylor.tape(problem.goal.expr, problem.variables, order)
    )
    return tape(inputs)[0]


def by_taylor(problem: Problem, cell: Cell, index: int, order: int) -> bool:
    return taylor.bounds(taylor_model(problem, cell, index, order)) > 0


def _exact_sign(problem: Problem, cell: Cell, expr: Expr) -> bernstein.Sign:
    parts = problem.once(
        ("factors", expr),
        lambda: [bernstein.factored(part) for part in normal_form(expr, problem.variables)],
    )
    top, bottom = (bernstein.sign(part, cell) for part in parts)
    return bernstein.Sign(top.direction * bottom.direction, top.strict)


def exactly(problem: Problem, cell: Cell, weights: Weights) -> bool:
    """The goal less a combination of the constraints, as a quotient of polynomials."""
    goal = problem.goal.expr
    try:
        problem.range(goal, cell.box)
    except Unsure:
        # The normal form cancels common factors, so each divisor needs a strict sign.
        for node in walk([goal]):
            if node.op in ("log", "root", "tan"):
                problem.range(node, cell.box)
            elif node.op == "inv" and not _exact_sign(problem, cell, node.args[0]).strict:
                return False
    slack = sum((number(weight) * expr for weight, expr in _terms(problem, weights)), ZERO)
    found = _exact_sign(problem, cell, goal - slack)
    positive = any(w > 0 and c.sign == ">" for w, c in zip(weights, problem.constraints))  # noqa: B905
    return found.direction >= 0 and (found.strict or positive or not cell.strict)
