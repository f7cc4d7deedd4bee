"""What a sweep is about: a question, and the cells or points to label, in a fixed order."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise, product
from math import prod

from flint import fmpq

from cells.kernel.core import work
from cells.kernel.core.constants import bracket
from cells.kernel.core.errors import InputError
from cells.kernel.core.exact import Exact
from cells.runtime.arguments import option
from certify.trusted.model.block_model import GLOBAL, IMBALANCED, BlockModel
from certify.trusted.model.local import LocalModel

from .boxes import RationalBox

NAMES = ("alpha_f", "alpha", "budget")  # the parameters of the paper's model
MAX_RATE = 1_000
MAX_STEPS = 10_000
MAX_CELLS = 1_000_000
MAX_POINTS = 100_000
MAX_PARAMETERS = 10  # a tree names an axis by one digit
MAX_RANGES = 4

CELLS, REFINED, GRID, POINTS = "cells", "refined", "grid", "points"

ExactEnds = tuple[Exact, Exact]
ExactBox = tuple[ExactEnds, ...]  # a cell; or a point, whose spans have equal ends
ExactPoint = tuple[Exact, ...]

# For each letter of a number that is not rational.
_READING_COST, _USING_COST = 20, 3


def charge(*numbers: Exact) -> None:
    """For one use of each number."""
    work.spend(sum(4 + len(x.text) * (1 if x.rational else _USING_COST) for x in numbers))


@dataclass(frozen=True)
class Question:
    """With `best_split`, a label says that its allocation beats every other split."""

    goal: str
    model: BlockModel | LocalModel = GLOBAL
    best_split: bool = False

    def __post_init__(self) -> None:
        if not {"left", "right"}.intersection(self.model.parameters):
            raise InputError(
                f"{option('model')} uses neither left nor right, so every split is the same"
            )
        if len(self.names) > MAX_PARAMETERS or len(set(self.names)) < len(self.names):
            raise InputError(
                f"{option('model')} may have at most {MAX_PARAMETERS - 1} parameters in a sweep,"
                " and none named budget"
            )
        if self.is_local and self.goal != "mu":
            raise InputError(f"the local model takes only {option('goal', 'mu')}")
        if self.best_split and not self.is_about_mu:
            raise InputError(f"{option('best_split')} goes with {option('goal', 'mu')}")

    @cached_property
    def names(self) -> tuple[str, ...]:
        """The model's rates, the budget, and then its other parameters."""
        used = [name for name in self.model.parameters if name not in ("left", "right")]
        rates = [name for name in used if name in NAMES[:2] or self.is_local]
        return (*rates, "budget", *(name for name in used if name not in rates))

    @cached_property
    def orders_rates(self) -> bool:
        """The paper's models ask for α < αᶠ, or p < pᶠ."""
        return self.model in (GLOBAL, IMBALANCED) or self.is_local

    @property
    def is_local(self) -> bool:
        return isinstance(self.model, LocalModel)

    @property
    def blocks(self) -> BlockModel:
        assert isinstance(self.model, BlockModel)
        return self.model

    @property
    def local_theorem(self) -> str | None:
        """The stored theorem by which one-sided wins in each cell of the local model, if any."""
        if self.model == LocalModel(3) and not self.best_split:
            return "local-one-sided-k3"
        return "local-one-sided" if self.model == LocalModel(2) else None

    @property
    def is_about_mu(self) -> bool:
        return self.goal in ("mu", "mu-min")

    @property
    def is_about_papers_mu(self) -> bool:
        return self.is_about_mu and self.model == GLOBAL

    def top(self, name: str) -> fmpq | int | None:
        """The parameter lies between 0 and this, if it has limits."""
        if name == "budget" or (name == "imbalance" and self.model == IMBALANCED):
            return 1
        if self.is_local:
            return fmpq(1, 2)
        return MAX_RATE if name in NAMES else None

    def around(self, place: ExactBox) -> RationalBox:
        """The cell itself if its ends are rational, and otherwise a box just around it."""
        region = []
        for name, (first, last) in zip(self.names, place, strict=True):
            charge(first, last)
            low, high, top = bracket(first.expr, 80)[0], bracket(last.expr, 80)[1], self.top(name)
            region.append((low, high) if top is None else (max(low, fmpq(0)), min(high, fmpq(top))))
        return tuple(region)


@dataclass(frozen=True)
class Axis:
    """A range cut into equal steps, or with no steps a single value."""

    low: Exact
    high: Exact
    steps: int

    @cached_property
    def edges(self) -> list[Exact]:
        low, high, steps = self.low.rational, self.high.rational, self.steps
        letters = 20 + len(self.low.text) + len(self.high.text)
        if low is not None and high is not None:
            work.spend(steps * (30 + (low.height_bits() + high.height_bits()) // 4))
            inner = [str(low + (high - low) * k / steps) for k in range(1, steps)]
        else:
            work.spend(steps * letters * _READING_COST)
            inner = [
                f"(({self.low})*{steps - k} + ({self.high})*{k})/{steps}" for k in range(1, steps)
            ]
        return [self.low, *map(Exact, inner), self.high] if steps else [self.low]

    def spans(self, has_cells: bool) -> list[ExactEnds]:
        if has_cells and self.steps:
            return list(pairwise(self.edges))
        return [(edge, edge) for edge in self.edges]


@dataclass(frozen=True)
class SweepPlan:
    """The layout POINTS has `points`, and the others an axis for each of the question's names.

    CELLS labels whole cells, REFINED the leaves of each cell's tree, and GRID the cells' corners.
    In a REFINED plan that `is_staircase`, the cells come from a staircase, and there are no trees.
    """

    question: Question
    layout: str
    axes: tuple[Axis, ...] = ()
    points: tuple[ExactPoint, ...] = ()
    is_staircase: bool = False

    @property
    def suits_a_staircase(self) -> bool:
        """`single-crossing` speaks of μ in the paper's model, at one budget between 0 and 1."""
        if not (self.layout == REFINED and self.question.is_about_papers_mu):
            return False
        alpha_f, _, budget = self.fixed
        return alpha_f is None and budget is not None and budget.compare(0) > 0 > budget.compare(1)

    @property
    def region(self) -> RationalBox:
        return self.question.around(tuple((axis.low, axis.high) for axis in self.axes))

    def between_the_extremes(self) -> "SweepPlan":
        """By `best-split-is-extreme`, the better of the two allocations beats every other split.

        That is so only in the paper's model.
        """
        if not self.question.is_about_papers_mu:
            return self
        return replace(self, question=replace(self.question, best_split=False))

    @property
    def has_cells(self) -> bool:
        return self.layout in (CELLS, REFINED)

    def _lengths(self) -> list[int]:
        if self.layout == POINTS:
            return [len(self.points)]
        return [max(axis.steps + (self.layout == GRID), 1) for axis in self.axes]

    @property
    def size(self) -> int:
        return prod(self._lengths())

    @property
    def row_length(self) -> int:
        return 100 if self.layout == REFINED else self._lengths()[0]

    @cached_property
    def fixed(self) -> tuple[Exact | None, ...]:
        """For each axis its single value, or None if it is a range."""
        return tuple(None if axis.steps else axis.low for axis in self.axes)

    def brief(self) -> "SweepPlan":
        """Without the points or the axes' edges, which a worker does not need."""
        return SweepPlan(self.question, self.layout, tuple(replace(axis) for axis in self.axes))

    def places(self) -> Iterator[ExactBox]:
        """The first parameter changes fastest."""
        if self.layout == POINTS:
            return (tuple((x, x) for x in point) for point in self.points)
        spans = (axis.spans(self.has_cells) for axis in reversed(self.axes))
        return (place[::-1] for place in product(*spans))

    def is_outside(self, place: ExactBox) -> bool:
        """A point is outside if α > αᶠ, and a cell if none of it has α < αᶠ and B > 0."""
        budget = place[self.question.names.index("budget")][1]
        charge(budget)
        if self.has_cells and budget.compare(0) == 0:
            return True
        if not self.question.orders_rates:
            return False
        alpha_f, alpha = place[0][1], place[1][0]
        charge(alpha_f, alpha)
        return alpha.compare(alpha_f) >= (0 if self.has_cells else 1)


def _refuse_best_split(question: Question) -> None:
    if question.best_split:
        raise InputError(
            f"{option('best_split')} labels cells; for one point, "
            f"use compare {option('best_split')}"
        )


def plan_points(question: Question, points: Sequence[ExactPoint]) -> SweepPlan:
    if not 1 <= len(points) <= MAX_POINTS:
        raise InputError(f"{option('points')} takes from 1 to a limit of {MAX_POINTS:,} points")
    _refuse_best_split(question)
    return SweepPlan(question, POINTS, points=tuple(points))


def _require_sharp(question: Question, axes: Sequence[Axis]) -> None:
    """The share is measured on boxes around the cells, so these must hardly be larger."""
    ends = [(bracket(axis.low.expr, 80), bracket(axis.high.expr, 80)) for axis in axes]
    blur = max(high - low for pair in ends for low, high in pair)
    pairs = zip(ends, axes, strict=True)
    sides = [(last[0] - first[1]) / axis.steps for (first, last), axis in pairs if axis.steps]
    if question.orders_rates:  # only α < αᶠ counts, which may be a sliver of the ranges
        (_, greatest_alpha_f), (least_alpha, _) = ends[:2]
        sides.append(greatest_alpha_f[0] - least_alpha[1])
    if blur * 2**40 > min(sides):
        raise InputError(
            f"{option('cover')} takes ends that are rational, or sharp for so short a range"
        )


def plan_axes(question: Question, layout: str, axes: Sequence[Axis]) -> SweepPlan:
    ranges = sum(axis.steps > 0 for axis in axes)
    if not ranges and layout == REFINED:
        raise InputError(f"{option('cover')} takes at least one range LOW..HIGH")
    plan = SweepPlan(question, layout if ranges else GRID, tuple(axes))
    if plan.size > MAX_CELLS:
        raise InputError(
            f"{option('resolution')} gives {plan.size:,} cells, "
            f"more than the limit of {MAX_CELLS:,}"
        )
    if ranges > MAX_RANGES:
        raise InputError(f"a sweep takes at most {MAX_RANGES} ranges")
    if not plan.has_cells:
        _refuse_best_split(question)
    if plan.has_cells and question.model != GLOBAL and not question.is_about_mu:
        raise InputError(
            f"{option('goal')} {question.goal} labels cells only in the paper's global model"
        )
    if plan.has_cells and question.is_local and not question.local_theorem:
        raise InputError(
            f"in the local model, cells take k = 2 or 3, and {option('best_split')} k = 2;"
            f" {option('grid')} labels points for any k"
        )
    if plan.is_outside(tuple((axis.low, axis.high) for axis in axes)):
        if plan.has_cells and axes[question.names.index("budget")].high.compare(0) == 0:
            raise InputError(
                f"{option('budget')} takes a range that reaches above 0; at 0 all is a tie"
            )
        raise InputError(
            f"{option(question.names[1])} takes a range that starts below the end of"
            f" {option(question.names[0])}"
        )
    if plan.layout == REFINED:
        _require_sharp(question, axes)
    return plan
