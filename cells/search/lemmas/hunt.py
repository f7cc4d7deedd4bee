"""Look for a counterexample to a statement: on samples, downhill from them, and far out."""

from collections.abc import Iterator, Mapping

from flint import arb, ctx, fmpq

from cells.kernel import witness
from cells.kernel.expression import Expr, number
from cells.kernel.statement import Statement
from cells.search import counterexample
from cells.search.counterexample import Failure

from .identify import guesses
from .minima import Descent, crossings, dips
from .printer import text
from .probe import BITS, Axis, Point
from .solver import Task

_MOST_CHECKED = 12


def _suspects(task: Task) -> Iterator[Point]:
    """Points at which the goal is, or may be, false."""
    probe = task.probe

    def doubtful(point: Point) -> bool:
        value = probe.goal(point)
        return value is None or (not value > 0 and (task.obligation.strict or value < 0))

    yield from (point for point in probe.points if probe.fails(point))
    if len(task.variables) == 1:
        axis = probe.axes[0]
        with ctx.workprec(BITS):
            places = list(dips(probe, task.goal))
            line = [axis.rounded(x + shift) for x in places for shift in (0, -1, 1)]
            line += axis.line(8 if probe.slow else 300) + [
                x for x in axis.landmarks if axis.holds(x)
            ]
            line += [arb(n) for n in range(-40, 200) if axis.whole and axis.holds(arb(n))]
        yield from ((x,) for x in places if task.obligation.strict and not axis.whole)
        points: list[Point] = [(x,) for x in line if axis.holds(x)]
        if task.goal.op == "abs":  # a divisor, which is 0 where it changes sign
            yield from ((x,) for x in crossings(probe, task.goal.args[0]))
    else:
        descent = Descent(probe)
        yield from (point for point in task.minima if task.obligation.strict or probe.fails(point))
        lowest = [p for p in task.minima if (v := probe.goal(p)) is not None and v < 1e-9]
        points = [near for point in lowest for near in descent.around(point)]
    yield from (point for point in points if probe.is_feasible(point) and probe.fails(point))
    yield from (point for point in probe.points + points[-4:] if doubtful(point))
    yield from (p for p in probe.candidates if not probe.points and doubtful(p))


def _as_rational(x: arb) -> fmpq | None:
    with ctx.workprec(8 * BITS):
        return x.mid().fmpq() if x.is_zero() or arb(2) ** -3_000 < abs(x.mid()) < 2**3_000 else None


def _anywhere(statement: Statement, x: Expr) -> arb:
    with ctx.workprec(BITS):
        span = statement.ranges[statement.variables.index(x)].span
        return Axis(span, x in statement.integers).at(arb(0.5))


def confirmed(statement: Statement, known: Mapping[Expr, arb]) -> Failure | None:
    """A failure at the point, if the kernel agrees. Other variables take any value."""
    balls = [known[x] if x in known else _anywhere(statement, x) for x in statement.variables]
    rationals = [value for x in balls if (value := _as_rational(x)) is not None]
    if len(rationals) < len(balls):
        return None
    if failure := counterexample.at(statement, rationals):
        return failure
    exact = [next(guesses(x), number(value)) for x, value in zip(balls, rationals, strict=True)]
    if verdict := witness.fails_at(statement, exact):
        return Failure(
            verdict, {r.name: text(x) for r, x in zip(statement.ranges, exact, strict=True)}
        )
    return None


def hunt(statement: Statement, task: Task) -> Failure | None:
    """`task` is one of the statement's own obligations. The kernel confirms the answer."""
    for count, point in enumerate(_suspects(task)):
        if count >= _MOST_CHECKED:
            break
        if failure := confirmed(statement, dict(zip(task.variables, point, strict=True))):
            return failure
    return None
