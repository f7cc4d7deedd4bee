"""Compare a series Σ f(k), from k = a on, with the telescoping one Σ (H(k) − H(k + 1)).

`majorant k H` shows that it converges. If H(k) ≥ 0 and |f(k)| ≤ H(k) − H(k + 1) for all k, the
partial sums of |f| are at most H(a). For a product, f − 1 takes the place of f. With
H = |f|/(1 − ρ) this is the ratio test, and with H = ∫ₖ^∞ |f| the integral test.

`telescope J k F H M` shows that F·Σf − H(a) is positive, for the J-th sum of the goal. It leaves
the signs of the terms t(k) = F·f(k) − H(k) + H(k + 1), and H(k) ≤ M·(k − a + 1)·|f(k)|. Summed up
to n, the t(k) give F·Σⁿf − H(a) ≥ t(a) − H(n + 1). The series is in the goal, so Σ|f| converges,
and k·|f(k)| comes arbitrarily close to 0 for some large k. So in the limit F·Σf − H(a) ≥ t(a).

Only H may have the new variable k. Neither step needs bounded ranges, as an enclosure does.
"""

from dataclasses import dataclass
from typing import Self

from cells.kernel.core.expression import ONE, Expr, apply, is_whole, substitute, walk
from cells.kernel.symbolic.obligation import Obligation

from .reduction import Reduction, require
from .words import Words


def _drop(h: Expr, k: Expr) -> Expr:
    """It has a value on a range of k that has no end above, if H has."""
    return h - substitute(h, {k: k + ONE})


@dataclass(frozen=True)
class Majorant(Reduction):
    NAME = "majorant"

    k: Expr
    h: Expr

    @classmethod
    def read(cls, words: Words) -> Self:
        return cls(k := words.new_variable(), words.term(k))

    def subgoals(self, obligation: Obligation) -> list[Obligation]:
        goal, k = obligation.goal.expr, self.k
        require(goal.op == "converges", "the goal is not that a series converges")
        require(is_whole(goal.args[0], obligation.integers), "a limit is not whole")
        series = goal.value.series
        terms, term = obligation.at_each_index(series, goal.args, k), series.term(k, goal.args)
        size = apply("abs", term - ONE if series.multiplies else term)
        return [
            *terms.values(term, self.h),
            terms.proving(self.h),
            terms.proving(_drop(self.h, k) - size),
        ]


@dataclass(frozen=True)
class Telescope(Reduction):
    NAME = "telescope"

    position: int
    k: Expr
    factor: Expr
    h: Expr
    bound: Expr

    @classmethod
    def read(cls, words: Words) -> Self:
        position, k = words.position("sum"), words.new_variable()
        return cls(position, k, words.formula(), words.term(k), words.formula())

    def subgoals(self, obligation: Obligation) -> list[Obligation]:
        node, goal, k = obligation.nodes("sum")[self.position], obligation.goal.expr, self.k
        series, first = node.value, node.args[0]
        require(node in walk([goal]), "the goal has no such sum")
        require(series.infinite and not series.multiplies, "it is not an infinite sum")
        require(is_whole(first, obligation.integers), "a limit is not whole")
        shown = self.factor * node - substitute(self.h, {k: first})
        require(obligation.equal(goal, shown), "the goal is not the one that the terms give")
        terms, term = obligation.at_each_index(series, node.args, k), series.term(k, node.args)
        return [
            *obligation.new_values(self.factor, self.bound),
            *terms.values(self.h),
            terms.proving(self.bound * (k - first + ONE) * apply("abs", term) - self.h),
            terms.proving(self.factor * term - _drop(self.h, k), obligation.strict),
        ]
