"""What is left to prove, while a proof still reshapes its statement.

An obligation says: at each point of the ranges, with the `integers` whole, at which every
constraint has a value and holds, the goal is true.

One fact is kept for every obligation: **its goal has a value at all those points**. Whoever makes
an obligation with a new formula, or on more points, must first ask for that, by `with_values`.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count

from cells.kernel.core import limits
from cells.kernel.core.ends import LINE, End, Span
from cells.kernel.core.errors import InputError, Rejected, Unsure
from cells.kernel.core.expression import (
    ONE,
    ZERO,
    Expr,
    Relation,
    apply,
    copies,
    is_whole,
    names_in,
    variable,
    walk,
)
from cells.kernel.core.functions import domain
from cells.kernel.core.logic import as_equation
from cells.kernel.core.parser import parse
from cells.kernel.core.statement import Statement

from .algebra import Algebra
from .series import Convergence, Series
from .spans import Spans

UNIT_RANGE: Span = End(ZERO, False), End(ONE, False)


@dataclass(frozen=True, eq=False)
class Obligation:
    ranges: Mapping[Expr, Span]
    integers: frozenset[Expr]
    constraints: tuple[Relation, ...]
    goal: Relation

    @property
    def strict(self) -> bool:
        return self.goal.sign == ">"

    @cached_property
    def spans(self) -> Spans:
        return Spans(self.ranges)

    @cached_property
    def variables(self) -> list[Expr]:
        """Those that the goal or a constraint has, in the order of the ranges."""
        used = names_in(self.goal.expr, *(constraint.expr for constraint in self.constraints))
        return [each for each in self.ranges if each.value in used]

    def formula(self, text: str, *more: Expr) -> Expr:
        scope = {each.value: each for each in (*self.ranges, *more)}
        return parse(text, scope, integers=self.integers)

    def constant(self, text: str) -> Expr:
        """A formula without variables, which certainly has a value."""
        result = parse(text, {})
        self.spans.signs.valuation.interval(result)
        return result

    def equal(self, a: Expr, b: Expr) -> bool:
        """Whether two formulas certainly agree wherever, in the ranges, both have a value."""
        return a is b or Algebra(self.spans.positive, self.integers).is_zero(a - b)

    def proving(self, expr: Expr, strict: bool = False) -> Obligation:
        """Another goal at the same points. It must be known to have a value there."""
        return replace(self, goal=Relation(expr, ">" if strict else ">="))

    def bounding(self, expr: Expr, span: Span) -> list[Obligation]:
        """The goals that keep a formula between two ends. It and they must have a value."""
        low, high = span
        above = [self.proving(expr - low.at, low.open)] if isinstance(low.at, Expr) else []
        below = [self.proving(high.at - expr, high.open)] if isinstance(high.at, Expr) else []
        return above + below

    def assuming(self, expr: Expr, sign: str) -> Obligation:
        if len(self.constraints) >= 4 * limits.RELATIONS:
            raise InputError(f"more than the limit of {4 * limits.RELATIONS} constraints")
        return replace(self, constraints=(*self.constraints, Relation(expr, sign)))

    def under(self, condition: Relation) -> Obligation:
        """Where it holds. A constant bound inside a variable's range becomes the range's end."""
        expr, sign = condition
        larger, smaller = expr.args if expr.op == "sub" else (expr, ZERO)
        larger, smaller = (ZERO, expr.args[0]) if expr.op == "neg" else (larger, smaller)
        for x, bound in ((larger, smaller), (smaller, larger)) if sign != "=" else ():
            if x in self.ranges and not names_in(bound):
                (low, high), end = self.ranges[x], End(bound, sign == ">")
                with suppress(Unsure):
                    self.spans.signs.valuation.interval(bound)  # raises unless it has a value
                    if self.spans.holds((End(low.at, True), End(high.at, True)), bound):
                        return self.within(x, (end, high) if x is larger else (low, end))
        return self.assuming(expr, sign)

    def within(self, name: Expr, span: Span) -> Obligation:
        return replace(self, ranges={**self.ranges, name: span})

    def unused_variable(self, prefix: str) -> Expr:
        names = (variable(f"{prefix}{k}") for k in count())
        return next(name for name in names if name not in self.ranges)

    def nodes(self, op: str) -> list[Expr]:
        """Those of one kind in the goal and then the constraints, arguments first."""
        roots = [self.goal.expr, *(constraint.expr for constraint in self.constraints)]
        return [node for node in walk(roots) if node.op == op]

    def replacing(self, node: Expr, formula: Expr) -> Obligation:
        relations = [*self.constraints, self.goal]
        copy = copies([relation.expr for relation in relations], {node: formula})
        *constraints, goal = (Relation(copy[expr], sign) for expr, sign in relations)
        if node.op == "if":  # what it hid may be an equation
            constraints = list(map(as_equation, constraints))
        return replace(self, constraints=tuple(constraints), goal=goal)

    def at(self, name: Expr, value: Expr) -> Obligation:
        """With a formula in the place of a variable, which is then gone."""
        ranges = {each: span for each, span in self.ranges.items() if each is not name}
        return replace(self.replacing(name, value), ranges=ranges, integers=self.integers - {name})

    def values(self, *formulas: Expr, known: Expr = ZERO) -> list[Obligation]:
        """Obligations that together give the formulas a value at every point in question.

        `known` has one already, and so have the constraints. Arguments come before their
        functions, so each of these goals has a value by the ones before it.
        """
        settled = set(walk([known, *(constraint.expr for constraint in self.constraints)]))
        return [each for node in walk(formulas, settled) for each in self._value_of(node)]

    def new_values(self, *formulas: Expr) -> list[Obligation]:
        """The same, for formulas that a step brings in beside the goal."""
        return self.values(*formulas, known=self.goal.expr)

    def with_values(self) -> list[Obligation]:
        """This obligation, after those that give its goal a value."""
        return [*self.values(self.goal.expr), self]

    def at_each_index(self, series: Series, args: Sequence[Expr], k: Expr) -> Obligation:
        """With a new whole variable k that runs between a sum's limits."""
        low, high = args[:2]
        span = self.spans.of(low)[0], LINE[1] if series.infinite else self.spans.of(high)[1]
        terms = replace(self.within(k, span), integers=self.integers | {k})
        if low.op != "num":
            terms = terms.assuming(k - low, ">=")
        return terms if high.op == "num" else terms.assuming(high - k, ">=")

    def _value_of_series(self, node: Expr) -> Iterator[Obligation]:
        series, k = node.value, self.unused_variable("_k")
        yield from self.at_each_index(series, node.args, k).values(series.term(k, node.args))
        if series.infinite:
            yield self.proving(apply("converges", *node.args, value=Convergence(series)), True)

    def _value_of(self, node: Expr) -> Iterator[Obligation]:
        if node.op == "power":
            base, exponent = node.args
            whole = apply("max", apply("abs", base), exponent + ONE)  # all but 0 to a power below 0
            yield self.proving(whole if is_whole(exponent, self.integers) else base, strict=True)
        elif node.op == "integral" and not names_in(node):
            self.spans.signs.valuation.interval(node)  # raises unless it has a value
        elif node.op == "integral":
            # With parameters it must be proper, which also makes it continuous in them.
            if any(node.value.infinite):
                raise Rejected("an integral with parameters needs finite limits here")
            if not node.value.is_continuous([False] * len(node.args)):
                raise Rejected("an integral with parameters needs a continuous integrand here")
            share = self.unused_variable("_s")
            low, high, *values = node.args
            integrand = node.value.integrand(low + (high - low) * share, values)
            yield from self.within(share, UNIT_RANGE).values(integrand)
        elif node.op == "if":
            for condition, branch in node.value.cases(node.args):
                yield from self.under(condition).values(branch, known=node.args[0])
        elif node.op == "sum":
            yield from self._value_of_series(node)
        elif node.op == "bessel":
            order, x = node.args
            if node.value.kind == "besselk" or not is_whole(order, self.integers):
                yield self.proving(x, strict=True)
        for expr, sign in domain(node):
            yield self.proving(expr, strict=sign == ">")


def obligations_of(statement: Statement) -> list[Obligation]:
    """What a proof by reductions must show."""
    pairs = zip(statement.variables, statement.ranges, strict=True)
    ranges = {x: each.span for x, each in pairs}
    points = Obligation(ranges, statement.integers, (), Relation(ZERO, ">="))
    result = []
    for expr, sign in statement.constraints:
        result += points.values(expr)
        points = points.assuming(expr, sign)
    for expr, sign in statement.goals:
        result += points.proving(expr, strict=sign == ">").with_values()
    premises = tuple(statement.premises)
    return result + [replace(points, constraints=premises, goal=g) for g in statement.solvability]
