"""Search for a proof by reductions of a whole statement, with more effort in each round."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from itertools import islice, product

from flint import arb, ctx

from cells.kernel.core.arithmetic.valuation import Valuation
from cells.kernel.core.errors import Rejected, Unsure
from cells.kernel.core.expression import Expr, Opaque, names_in, number, substitute, walk
from cells.kernel.core.statement import Statement
from cells.kernel.symbolic.limits_at_ends import has_no_value
from cells.kernel.symbolic.obligation import Obligation, obligations_of
from cells.search.numerals import decimals_near
from cells.search.numerics import counterexample
from cells.search.numerics.region import BITS, Axis, Point
from cells.search.numerics.roots import solutions_at_corners
from cells.search.outcome import Outcome
from cells.search.printer import text, written

from . import solution_count
from .solutions import samples_of
from .solver import Solver, Substitutions
from .subgoal import Effort, Kind, Subgoal

ROUNDS = (
    Effort(guesses=0, cells=400),
    Effort(guesses=1, cells=400),
    Effort(guesses=2, cells=1_500),
    Effort(guesses=3, cells=1_500),
    Effort(guesses=4, cells=6_000),
    Effort(guesses=6, cells=30_000),
)
_MOST_SUSPECTS, _MOST_CORNERS, _SUSPECT_DIGITS = 24, 9, 6


def _traced_back(goal: Subgoal, substitutions: Substitutions, point: Point) -> dict[Expr, Expr]:
    """The exact values of the earlier variables, where a subgoal's own have those of the point."""
    known = dict(zip(goal.variables, point, strict=True))
    values = {}
    with ctx.workprec(BITS):
        for x, span in goal.ranges.items():
            ball = (
                known[x] if x in known else Axis(span, x in goal.obligation.integers).at(arb(0.5))
            )
            values[x] = number(counterexample.as_rational(ball) or 0)
            short = number(decimals_near(values[x].value, _SUSPECT_DIGITS)[0])
            moved = tuple(arb(short.value) if y is x else known[y] for y in known)
            if goal.objective.fails(moved) and goal.region.is_feasible(moved):
                values[x] = short if goal.is_inside(x, short) else values[x]
    for x, formula in reversed(substitutions):
        values[x] = substitute(formula, values)
    return values


class StatementSearch:
    """All that a statement needs, round by round."""

    def __init__(self, statement: Statement) -> None:
        self.statement, self.solver = statement, Solver()
        self.difficulty: Outcome | None = None
        self.obligations: list[Obligation] = []
        try:
            self.obligations = obligations_of(statement)
        except Rejected:  # an improper integral with parameters, which only cells can take
            pass
        except Unsure:
            self.difficulty = Outcome(
                "unknown",
                advice="an integral could not be enclosed: it may diverge or oscillate; if its "
                "integrand has no value at a point inside, write it as two integrals that meet "
                "there",
            )

    def _open_goals(self) -> list[Subgoal]:
        return [self.solver.subgoal(o) for o in self.obligations if not self.solver.is_proved(o)]

    def _may_lack_a_value(self, point: Sequence[Expr]) -> bool:
        """The whole check would first try to enclose each integral, which is slow to fail."""
        relations = (*self.statement.constraints, *self.statement.goals)
        values = dict(zip(self.statement.variables, point, strict=True))
        nodes = walk(substitute(each.expr, values) for each in relations)
        return any(
            has_no_value(n) if n.op == "integral" else isinstance(n.value, Opaque) for n in nodes
        )

    def without_a_value(self) -> Outcome | None:
        """If an integral could not be enclosed: a corner or the middle at which it diverges."""
        places = [
            [number(middle.mid().fmpq()), *(end for end in each.ends if isinstance(end, Expr))]
            for each, middle in zip(
                self.statement.ranges, counterexample.completed(self.statement, {}), strict=True
            )
        ]
        corners = () if self.obligations else islice(product(*places), _MOST_CORNERS)
        suspects = filter(self._may_lack_a_value, corners)
        found = (counterexample.at_constants(self.statement, corner) for corner in suspects)
        return next(filter(None, found), None)

    def _hunt(self, goal: Subgoal) -> Outcome | None:
        if goal.kind is Kind.SERIES:  # it has no value but 1, and so no minimum to look for
            pairs = zip(goal.points, goal.objective.values, strict=True)
            places = (dict(zip(goal.variables, p, strict=True)) for p, v in pairs if v is None)
            return next(
                filter(None, map(partial(counterexample.confirmed, self.statement), places)), None
            )
        if goal.kind is not Kind.SYSTEM:
            return counterexample.among(self.statement, goal.region, goal.objective.suspects())
        points = samples_of(goal) if goal.obligation.goal is self.statement.solvability[0] else []
        known = (dict(zip(goal.variables, p, strict=True)) for p in points)
        return next(filter(None, (solution_count.refuted(self.statement, k) for k in known)), None)

    def counterexample(self) -> Outcome | None:
        found = next(filter(None, map(self._hunt, self._open_goals())), None)
        region, goals = counterexample.region_of(self.statement), self.statement.goals
        roots = solutions_at_corners(self.statement) if goals and not found else ()
        failing = (point for point in roots if any(region.fails(goal, point) for goal in goals))
        return found or counterexample.among(self.statement, region, failing)

    def _on_edges(self) -> Outcome | None:
        goals = (goal for goal in self._open_goals() if goal.kind in Kind.WHOLE | Kind.CONSTRAINED)
        found = (
            counterexample.among(self.statement, goal.region, goal.objective.suspects_on_edges())
            for goal in goals
        )
        return next(filter(None, found), None)

    def suits_cells(self) -> bool:
        """Whether every goal seems to stand clear of 0 on a closed box."""
        needed = (o for o in self.obligations if o.strict or not self.solver.is_proved(o))
        return all(self.solver.subgoal(each).objective.has_margin for each in needed)

    def decide(self, more_cells: int = 1) -> Outcome | None:
        """A proof, unchecked; or a counterexample that the attempts brought to light."""
        for effort in ROUNDS if self.obligations else ():
            if (
                outcome := self._proof(effort._replace(cells=more_cells * effort.cells))
                or self._failure()
            ):
                return outcome
            if not effort.guesses and (found := self._on_edges()):
                return found
            if any(goal.failures() for goal in self._open_goals()):
                break
        return None

    def _proof(self, effort: Effort) -> Outcome | None:
        steps = []
        for obligation in self.obligations:
            if (found := self.solver.solve(obligation, effort)) is None:
                self.difficulty = self._explained(self.solver.subgoal(obligation))
                return None
            steps += found
        return Outcome("proved", proof={"reductions": list(map(written, steps))})

    def _failure(self) -> Outcome | None:
        suspects, self.solver.suspects = self.solver.suspects, {}
        each = ((node.goal, s, p) for node, (s, points) in suspects.items() for p in points)
        for goal, substitutions, point in islice(each, _MOST_SUSPECTS):
            with suppress(Unsure):
                values = _traced_back(goal, substitutions, point)
                # A step such as `monotone` takes a variable away and leaves no trace of it.
                exact = [values.get(x, x) for x in self.statement.variables]
                if names_in(*exact):
                    continue
                balls = map(Valuation({}, BITS).ball, exact)
                known = dict(zip(self.statement.variables, balls, strict=True))
                if goal.kind is Kind.SYSTEM and (
                    failure := solution_count.refuted(self.statement, known)
                ):
                    return failure
                failure = counterexample.confirmed(self.statement, known)
                if failure := failure or counterexample.at_constants(self.statement, exact):
                    return failure
        return None

    def _explained(self, goal: Subgoal) -> Outcome | None:
        if goal.obligation.goal in self.statement.goals or goal.kind in Kind.SYSTEM | Kind.SERIES:
            return goal.difficulty
        is_short = len(walk([goal.expr])) < 40 and names_in(goal.expr) <= set(self.statement.scope)
        wanted = f"{text(goal.expr)} {goal.obligation.goal.sign} 0" if is_short else "its domain"
        why = f"a formula may have no value: {wanted[:100]} was not proved"
        return Outcome("unknown", goal.difficulty.where if goal.difficulty else {}, why)
