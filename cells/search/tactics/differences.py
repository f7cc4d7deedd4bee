"""Successive difference substitution: prove a polynomial positive where its variables are.

Either x ≥ y, so that x = y + u with u ≥ 0, or the other way round. After a few such cases, every
coefficient may be positive. For example x² − xy + y² becomes y² + yu + u², and likewise. A zero
such as x = y = z moves onto an axis, where it does no harm. See Lu Yang, "Solving harder problems
with lesser mathematics", and Hou, Xu and Shao, arXiv:0912.4438, for when the method ends.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations
from math import prod
from typing import NamedTuple

from flint import fmpq_mpoly, fmpq_mpoly_ctx

from cells.kernel.core import work
from cells.kernel.core.ends import LINE, End
from cells.kernel.core.errors import Unsure
from cells.kernel.core.expression import ONE, ZERO, Expr, number, substitute
from cells.kernel.symbolic.reductions.abbreviate import Abbreviate
from cells.kernel.symbolic.reductions.between import Between
from cells.kernel.symbolic.reductions.cases import Cases
from cells.kernel.symbolic.reductions.forget import Forget
from cells.kernel.symbolic.reductions.words import Bounds

from . import shapes
from .plans import BY_SPAN, Plan, by, chained, rewritten, same_as
from .polynomials import Polynomials
from .subgoal import Subgoal

_MOST_VARIABLES, _DEEPEST = 6, 20
# Of all the polynomials that a proof writes out.
_MOST_TERMS = 30_000


class _Axis(NamedTuple):
    """A variable from 0 up, and a spare name for the one that replaces it."""

    x: Expr
    spare: Expr
    is_positive: bool


def _written(p: fmpq_mpoly, axes: list[_Axis]) -> Expr:
    terms = []
    for exponents, coefficient in p.terms():
        powers = [axis.x ** int(k) for axis, k in zip(axes, exponents, strict=False) if k]
        terms.append(prod(powers, start=number(coefficient)))
    return shapes.total(terms)


def _with_sum(p: fmpq_mpoly, larger: int, smaller: int) -> fmpq_mpoly:
    work.spend(50 + 3 * len(p))
    generators = list(p.context().gens())
    generators[larger] += generators[smaller]
    return p.compose(*generators)


def _negative_terms(p: fmpq_mpoly) -> int:
    return sum(coefficient < 0 for coefficient in p.coeffs())


def _pair(form: fmpq_mpoly) -> tuple[int, int]:
    """The two variables whose comparison leaves the fewest negative terms."""
    negative = [[k for k, count in enumerate(e) if count] for e, c in form.terms() if c < 0]
    if min(map(len, negative), default=0) < 2:  # it is negative along an axis, or may be 0
        raise Unsure
    return min(
        sorted({pair for used in negative for pair in combinations(used, 2)}),
        key=lambda pair: sum(_negative_terms(_with_sum(form, *o)) for o in (pair, pair[::-1])),
    )


@dataclass
class _Cones:
    """The cases, for a form: a polynomial whose terms all have one degree."""

    strict: bool
    terms_left: int = _MOST_TERMS

    def is_plain(self, p: fmpq_mpoly, axes: list[_Axis]) -> bool:
        def is_positive(exponents: tuple[int, ...]) -> bool:
            return all(axis.is_positive or not k for axis, k in zip(axes, exponents, strict=False))

        return not _negative_terms(p) and (not self.strict or any(map(is_positive, p.monoms())))

    def plan(self, form: fmpq_mpoly, axes: list[_Axis], depth: int = 0) -> Plan:
        if self.is_plain(form, axes):
            self.terms_left -= len(form)
            return rewritten(_written(form, axes), BY_SPAN)
        if depth == _DEEPEST or self.terms_left < 0:
            raise Unsure
        i, j = sorted(_pair(form), key=lambda k: axes[k].is_positive)
        cases = []
        for larger, smaller, strictly in ((i, j, False), (j, i, True)):
            x, spare, _ = axes[larger]
            after = [*axes[:larger], _Axis(spare, x, strictly), *axes[larger + 1 :]]
            rest = self.plan(_with_sum(form, larger, smaller), after, depth + 1)
            step = Between(Bounds(End(axes[smaller].x, strictly), x, LINE[1]), spare)
            cases.append(by(step, same_as(0), by(Forget((0,)), rest)))
        return by(Cases(axes[i].x - axes[j].x), *cases)


def _from_ends(goal: Subgoal, names: Iterator[Expr]) -> tuple[list[Between], list[_Axis], Expr]:
    """Steps that measure each variable from an end of its range, the axes, and the new goal."""
    steps, axes, moved = [], [], {}
    for x in goal.variables:
        (low, high), u = goal.ranges[x], next(names)
        if low.at is ZERO:
            axes.append(_Axis(x, u, low.open))
            continue
        if isinstance(low.at, Expr):
            moved[x], bounds = low.at + u, Bounds(low, x, LINE[1])
        elif isinstance(high.at, Expr):
            moved[x], bounds = high.at - u, Bounds(LINE[0], x, high)
        else:
            raise Unsure
        steps.append(Between(bounds, u))
        axes.append(_Axis(u, x, (low if isinstance(low.at, Expr) else high).open))
    return steps, axes, substitute(goal.expr, moved)


def _plan(goal: Subgoal) -> Plan | None:
    names = goal.new_variables()
    steps, axes, expr = _from_ends(goal, names)
    polynomials = Polynomials([axis.x for axis in axes])
    if (p := polynomials.of(expr)) is None or p.is_zero():
        return None
    cones, degree = _Cones(goal.strict), int(p.total_degree())
    if cones.is_plain(p, axes):
        plan: Plan = rewritten(polynomials.written(p), BY_SPAN)
    elif goal.is_bounded or len(axes) > _MOST_VARIABLES:  # on a box, cells do better
        return None
    else:
        # One more variable, which stands for 1, makes any polynomial a form.
        terms = {tuple(map(int, e[: len(axes)])): c for e, c in p.terms()}
        is_form = all(sum(exponents) == degree for exponents in terms)
        if not is_form:
            axes.append(_Axis(next(names), next(names), is_positive=True))
            terms = {(*e, degree - sum(e)): c for e, c in terms.items()}
        form = fmpq_mpoly_ctx.get(("d", len(axes)), "lex").from_dict(terms)
        plan = cones.plan(form, axes)
        if not is_form:
            bounds = Bounds(End(ZERO, True), axes[-1].x, LINE[1])
            plan = by(Abbreviate(bounds, ONE, _written(form, axes)), plan)
    return chained(steps, plan)


def difference_substitution(goal: Subgoal) -> Iterator[Plan]:
    if goal.is_new("differences") and (plan := _plan(goal)):
        yield plan
