"""Check that a statement fails: at a point, or at a solution near one."""

from collections.abc import Sequence
from typing import Literal

from flint import arb, arb_mat

from . import constants, rules
from .errors import InputError, Unsure
from .expression import Expr, apply, number, substitute, walk
from .problem import TRUE_SIGNS, Box, Problem, Relation
from .statement import PARTIAL, Statement

Failing = Literal["refuted", "undefined"]


def _sign_at(statement: Statement, expr: Expr, point: Sequence[Expr]) -> int | None:
    try:
        return constants.sign(substitute(expr, dict(zip(statement.variables, point, strict=True))))
    except InputError:  # the exact value is too long to write down
        return None


def _in_ranges(statement: Statement, point: Sequence[Expr]) -> bool:
    return all(span.contains(x) for span, x in zip(statement.ranges, point, strict=True))


def _domain(node: Expr) -> Expr:
    return apply("cos", node.args[0]) if node.op == "tan" else node.args[0]


def _factors(product: Expr) -> set[Expr]:
    """Expressions at whose zeros the product is 0, or has no value."""
    found = {product}
    for node in reversed(walk([product])):
        if node in found and node.op in ("mul", "neg", "abs", "root", "pow") and node.value != 0:
            found.update(node.args)
    return found


def _lacks_value(statement: Statement, expr: Expr, point: Sequence[Expr]) -> bool:
    outside = {"inv": (0,), "tan": (0,), "log": (-1, 0), "root": (-1,)}
    return any(
        node.op in PARTIAL and _sign_at(statement, _domain(node), point) in outside[node.op]
        for node in walk([expr])
    )


def fails_at(statement: Statement, point: Sequence[Expr]) -> Failing | None:
    """'refuted' or 'undefined' if the statement certainly fails at these constants."""
    if not _in_ranges(statement, point):
        return None
    for expr, sign in statement.constraints:
        if _sign_at(statement, expr, point) not in TRUE_SIGNS[sign]:
            return "undefined" if _lacks_value(statement, expr, point) else None
    for expr, sign in statement.goals:
        if _sign_at(statement, expr, point) not in (None, *TRUE_SIGNS[sign]):
            return "refuted"
        if _lacks_value(statement, expr, point):
            return "undefined"
    return None


def _holds(problem: Problem, relation: Relation, box: Box) -> bool:
    return rules.suffices(problem.range(relation.expr, box)[0], relation.sign == ">")


def _has_solution(problem: Problem, equations: tuple[Expr, ...], box: Box) -> bool:
    """Krawczyk's test: t − C·f(t) maps the cube into itself, so Brouwer gives a zero of f."""
    moving = [k + 1 for k, (low, high) in enumerate(box) if low < high]
    if len(moving) != len(equations):
        return False
    rows = problem.linearise(equations, box)
    form = arb_mat([[row[k] for k in (0, *moving)] for row in rows])
    middle = arb_mat([[row[k].mid() for k in moving] for row in rows])
    try:
        scaled = (middle.inv().mid() * form).tolist()
    except ZeroDivisionError:
        return False
    for k, row in enumerate(scaled, 1):
        row[k] -= 1  # Sums below 1 also show that C is invertible.
    return all(abs(rules.spread(row)) < arb(1) for row in scaled)


def fails_in(statement: Statement, box: Box) -> Failing | None:
    """The same for some point of a small box: a solution of the equations, or a pole."""
    corners = [[number(ends[side]) for ends in box] for side in (0, 1)]
    if not statement.goals or not all(_in_ranges(statement, corner) for corner in corners):
        return None
    problem = Problem(statement.variables, statement.constraints, statement.goals[0])
    equations = tuple(c.expr for c in statement.constraints if c.sign == "=")
    try:
        if not all(c.sign == "=" or _holds(problem, c, box) for c in statement.constraints):
            return None
        if equations and not _has_solution(problem, equations, box):
            return None
    except Unsure:
        return None

    def always(expr: Expr, sign: str) -> bool:
        try:
            return _holds(problem, Relation(expr, sign), box)
        except Unsure:
            return False

    for expr, sign in statement.goals:
        if always(-expr, ">=" if sign == ">" else ">"):
            return "refuted"
        for node in walk([expr]):
            if node.op in ("log", "root") and always(-node.args[0], ">"):
                return "undefined"
            if node.op in ("inv", "tan") and not equations:
                for factor in _factors(_domain(node)):
                    if {_sign_at(statement, factor, corner) for corner in corners} == {-1, 1}:
                        return "undefined"
    return None
