"""Whether a point lies in a statement's region."""

from collections.abc import Mapping, Sequence

from cells.kernel.core import constants, limits
from cells.kernel.core.errors import InputError
from cells.kernel.core.exact import Exact
from cells.kernel.core.expression import TRUE_SIGNS, Expr, Relation, number, substitute, variable
from cells.kernel.core.statement import Statement
from cells.runtime.arguments import option, table


def require_names(
    point: Mapping[str, Exact], needed: Sequence[str], optional: Sequence[str] = ()
) -> None:
    if not set(needed) <= set(point) <= {*needed, *optional}:
        wanted = table("at", needed) if needed else f"no {option('at')}"
        raise InputError(f"this statement takes {wanted}")


def _being_whole(value: Exact) -> Relation:
    """It holds exactly if the value is a whole number: no other one lies so near."""
    low, high = constants.bracket(value.expr, limits.MAX_PRECISION)
    if high - low >= 1:
        raise InputError(f"cannot tell whether {value.text[:40]} is a whole number")
    return Relation(value.expr - number(int(low.ceil())), "=")


def in_ranges(statement: Statement, point: Mapping[str, Exact]) -> list[Relation]:
    """The conditions of the point's own variables. It may leave out the unknowns."""
    names = [span.name for span in statement.ranges]
    require_names(point, names[: statement.free], names[statement.free :])
    conditions = []
    for span, x in zip(statement.ranges, statement.variables, strict=True):
        if span.name in point:
            conditions += span.conditions(x)
            conditions += [_being_whole(point[span.name])] if x in statement.integers else []
    return conditions


def meets(conditions: Sequence[Relation], point: Mapping[str, Exact]) -> bool:
    """The conditions are tried in order, so a later one may lack a value outside the earlier."""
    values: dict[Expr, Expr] = {variable(name): value.expr for name, value in point.items()}
    for expr, relation in conditions:
        sign = constants.sign(substitute(expr, values))
        if sign is None:
            raise InputError("cannot tell whether the point is covered: it is too near an edge")
        if sign not in TRUE_SIGNS[relation]:
            return False
    return True
