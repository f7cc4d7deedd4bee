"""A proof by reductions as a tree, and a branch of it in a few words."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from cells.kernel.core.errors import Rejected, Unsure
from cells.kernel.core.expression import ZERO
from cells.kernel.core.statement import Statement
from cells.kernel.symbolic.obligation import Obligation, obligations_of
from cells.kernel.symbolic.reductions import read_reduction, reduced
from cells.kernel.symbolic.reductions.cells import Cells
from cells.kernel.symbolic.reductions.expand import Expand
from cells.kernel.symbolic.reductions.exponential_polynomial import ExponentialPolynomial
from cells.kernel.symbolic.reductions.reduction import Reduction
from cells.kernel.symbolic.reductions.span import BySpan
from cells.runtime.arguments import in_a_list

from .prose import counted

# These leave nothing, so their work need not be repeated.
CLOSING = (BySpan, Cells, Expand, ExponentialPolynomial)
# What a reader does in their head.
_ROUTINE = ("span", "forget", "absurd", "multiple", "tighten", "isolate", "cut", "recall")
_BY_REDUCTION = {
    "span": "interval arithmetic",
    "expand": "asymptotic expansions",
    "product": "factoring",
    "summand": "dropping nonnegative terms",
    **dict.fromkeys(("monotone", "valley", "rising"), "monotonicity"),
    "concave": "concavity",
    "bowl": "convexity",
    **dict.fromkeys(("abbreviate", "between"), "substitution"),
    "period": "periodicity",
    "pointwise": "comparing integrands",
    "exponential_polynomial": "repeated differentiation",
    "induction": "induction",
    "residue": "cases on a remainder",
    **dict.fromkeys(("majorant", "telescope"), "comparison with a telescoping series"),
}
_METHODS = {
    "r": "interval arithmetic",
    "m": "linear bounds",
    **dict.fromkeys("MtT", "Taylor models"),
    "b": "Bernstein coefficients",
    **dict.fromkeys("oxX", "the conditions"),
}
_AIDS = {**dict.fromkeys("lu", "monotonicity"), **dict.fromkeys("nN", "interval Newton steps")}


@dataclass
class Step:
    """A goal, the reduction that is applied to it, and the proofs of what that leaves."""

    obligation: Obligation
    reduction: Reduction
    children: list["Step"] = field(default_factory=list)

    def all(self) -> Iterator["Step"]:
        waiting = [self]
        while waiting:
            yield (step := waiting.pop())
            waiting += reversed(step.children)

    @property
    def sign(self) -> str:
        return "positive" if self.obligation.strict else "nonnegative"

    @cached_property
    def is_routine(self) -> bool:
        return all(step.reduction.NAME in _ROUTINE for step in self.all())

    @cached_property
    def is_zero(self) -> bool:
        """Whether the goal is met with equality. Only a short proof is asked."""
        names = {step.reduction.NAME for step in self.all()}
        if self.obligation.strict or not names <= {
            "span",
            "product",
            "forget",
            "exponential_polynomial",
        }:
            return False
        try:
            return self.obligation.equal(self.obligation.goal.expr, ZERO)
        except Unsure:
            return False


def steps_of(statement: Statement, written: Iterable[Any]) -> list[Step]:
    """One tree for each of the statement's obligations."""
    roots: list[Step] = []
    try:
        waiting = [(each, roots) for each in reversed(obligations_of(statement))]
    except Unsure:
        raise Rejected("a formula may have no value") from None
    for words in written:
        if not waiting:
            raise Rejected("the proof goes on after its end")
        obligation, siblings = waiting.pop()
        siblings.append(step := Step(obligation, read_reduction(obligation, words)))
        if not isinstance(step.reduction, CLOSING):
            waiting += [(each, step.children) for each in reversed(reduced(obligation, words))]
    if waiting:
        raise Rejected("the proof stops with something left to prove")
    return roots


def cells_in(trees: Iterable[str]) -> str:
    """Such as "14 cells, by Taylor models and monotonicity"."""
    letters = Counter(word[0] for tree in trees for word in tree.split())
    closed: Counter[str] = Counter()
    for letter in letters.keys() & _METHODS.keys():
        closed[_METHODS[letter]] += letters[letter]
    cells, excluded = counted(closed.total(), "cell"), closed.pop("the conditions", 0)
    if not closed:
        return f"{cells}, with no point that meets the conditions"
    methods = sorted(closed, key=lambda method: (-closed[method], method))
    methods += sorted({aid for letter, aid in _AIDS.items() if letters[letter]})
    outside = f" ({excluded:,} outside the conditions)" if excluded else ""
    return f"{cells}{outside}, by {in_a_list(methods)}"


def summed_up(steps: Sequence[Step]) -> str:
    """Such as "by factoring, and on 14 cells, by Taylor models"."""
    reductions = [each.reduction for step in steps for each in step.all()]
    named = (_BY_REDUCTION[each.NAME] for each in reductions if each.NAME in _BY_REDUCTION)
    methods = list(dict.fromkeys(named))
    trees = [each.tree for each in reductions if isinstance(each, Cells)]
    if trees or len(methods) > 1:
        methods = [method for method in methods if method != _BY_REDUCTION["span"]]
    by = f"by {in_a_list(methods or ['the conditions'])}"
    if not trees:
        return by
    return f"{by}, and on {cells_in(trees)}" if methods else f"on {cells_in(trees)}"
