"""`certify compare`: the one-sided allocation of a budget against the balanced one."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import MAX_EMAX, MIN_EMIN, ROUND_CEILING, ROUND_FLOOR, Context
from fractions import Fraction
from pathlib import Path
from typing import Any

from flint import ctx, fmpq

from cells.frontend.options import Number, exact, one_of
from cells.frontend.public import Displayed
from cells.kernel.core.enclosure import Enclosure, enclosure
from cells.kernel.core.errors import InputError
from cells.kernel.core.exact import Exact
from cells.runtime.arguments import option
from cells.runtime.progress import Progress, unreported
from certify.certified.best_split import Splits
from certify.trusted.model.allocations import BALANCED, GOALS, ONE_SIDED, TIE, UNDECIDED
from certify.trusted.model.block_model import GLOBAL
from certify.trusted.model.local import local_value
from certify.trusted.rules.values.contest import Contest
from certify.trusted.rules.values.graph import sharp_ball

from .effort import bounded
from .models import ModelSource, read_model, read_parameters, require_shares
from .point import as_fraction, read_digits, read_fraction, read_probabilities, share_enclosure


@dataclass(frozen=True)
class Outcome(Displayed):
    """One quantity under both allocations. `difference` is one-sided less balanced.

    In an unsymmetric model `sides` has the value at "left" (B, 0) and at "right" (0, B).
    `one_sided` is the better of them, and `side` names it if that is proved.
    """

    winner: str
    one_sided: Enclosure
    balanced: Enclosure
    difference: Enclosure
    sides: Mapping[str, Enclosure] | None = None
    side: str | None = None


@dataclass(frozen=True)
class BestSplit(Displayed):
    """Where μ is greatest among all splits of the budget. `is_` is the JSON key `is`."""

    left: Enclosure
    right: Enclosure
    mu: Enclosure
    is_: str  # "one-sided", "balanced", "interior" or "undecided"


@dataclass(frozen=True)
class Comparison(Displayed):
    """`winner` is proved for each goal in `holds_for`; `theorem` says that `goal` is one."""

    goal: str
    winner: str
    theorem: bool
    holds_for: tuple[str, ...]
    outcomes: Mapping[str, Outcome]
    best_split: BestSplit | None = None
    file: Path | None = None  # the certificate of the winner, if one was asked for


@dataclass(frozen=True)
class LocalComparison(Displayed):
    """Exact values of the local model, so the result is always a theorem."""

    winner: str
    one_sided: Fraction
    balanced: Fraction
    difference: Fraction
    file: Path | None = None


def _outcome(contest: Contest, goal: str, digits: int) -> Outcome:
    standing = contest.sharp(goal, digits)
    one_sided, balanced, *sides = (
        share_enclosure(value, digits, contest.at_most_one)
        for value in (standing.one_sided, standing.balanced, *standing.sides.values())
    )
    difference = enclosure(standing.difference, digits)
    if len(sides) == 1:
        return Outcome(standing.winner, one_sided, balanced, difference)
    named = dict(zip(standing.sides, sides, strict=True))
    return Outcome(standing.winner, one_sided, balanced, difference, named, standing.side)


def _share(budget: Exact, low: fmpq, high: fmpq, digits: int) -> Enclosure:
    """From one part of the budget to another. An exact decimal such as 0.45 stays one."""
    with ctx.workprec(4 * digits + 64):
        ball = sharp_ball(budget.expr)
        least, most = ball.lower().fmpq(), ball.upper().fmpq()
    if budget.rational is not None:
        least = most = budget.rational
    ends = (
        Context(digits, rounding, MIN_EMIN, MAX_EMAX).divide(int(end.p), int(end.q))
        for end, rounding in ((least * low, ROUND_FLOOR), (most * high, ROUND_CEILING))
    )
    return Enclosure(*(str(end).lower() for end in ends))


def _best_split(splits: Splits, budget: Exact, digits: int) -> BestSplit:
    low, high, mu, allocation = splits.best(digits)
    left, right = _share(budget, low, high, digits), _share(budget, 1 - high, 1 - low, digits)
    return BestSplit(left, right, share_enclosure(mu, digits, splits.at_most_one), allocation)


def _better_extreme(outcome: Outcome, budget: Exact, digits: int) -> BestSplit:
    """In the paper's model the winner beats every other split, by `best-split-is-extreme`."""
    is_one_sided = outcome.winner == ONE_SIDED
    part, mu = (fmpq(1), outcome.one_sided) if is_one_sided else (fmpq(1, 2), outcome.balanced)
    left, right = (_share(budget, each, each, digits) for each in (part, 1 - part))
    return BestSplit(left, right, mu, outcome.winner)


def _certificate(
    out: str | Path | None, name: str | None, key: str | Path | None, **point: Any
) -> Path | None:
    if out is None and name is None and key is None:
        return None
    from .sweeping import sweep  # loads numpy

    return sweep(out=out or "out", name=name or "compare", key=key, jobs=1, **point).file


def compare(
    *,
    alpha_f: Number | None = None,
    alpha: Number | None = None,
    budget: Number,
    goal: str = "mu",
    digits: int = 15,
    model: ModelSource = "global",
    imbalance: Number | None = None,
    let: Mapping[str, Number] | None = None,
    best_split: bool = False,
    out: str | Path | None = None,
    name: str | None = None,
    key: str | Path | None = None,
    progress: Progress = unreported,
) -> Comparison:
    """Which allocation gives more of the goal: "mu", "mu-ks", "mu-min" or "phi".

    With `best_split`, also enclose the split of the budget that gives the greatest μ.
    With `out` or `name`, write the winner's certificate, which is a sweep of one point.

    >>> result = compare(alpha_f=7.5, alpha=0.1, budget=0.9, digits=4, best_split=True)
    >>> result.winner, result.theorem, result.best_split.is_
    ('balanced', True, 'balanced')
    """
    one_of(goal, option("goal"), GOALS)
    if best_split and goal not in ("mu", "mu-min"):
        raise InputError(f"{option('best_split')} goes with {option('goal', 'mu')}, not {goal}")
    digits, block_model = read_digits(digits), read_model(model)
    require_shares(block_model)
    flags = {"alpha_f": alpha_f, "alpha": alpha, "imbalance": imbalance}
    point = read_parameters(block_model, flags, let, free=("left", "right"))
    total = exact(budget, option("budget"), 0, 1)
    goals = ("phi",) if goal == "phi" else ("mu", "mu-ks", "mu-min")
    numbers = [value.expr for value in (total, *point.values())]
    with bounded([*numbers, *block_model.formulas.entries()], progress):
        contest = Contest(block_model, point, total)
        outcomes = {name: _outcome(contest, name, digits) for name in goals}
        best = None
        if best_split and block_model == GLOBAL and outcomes["mu"].winner in (ONE_SIDED, BALANCED):
            best = _better_extreme(outcomes["mu"], total, digits)
        elif best_split:
            best = _best_split(Splits(block_model, point, total), total, digits)
    winner = outcomes[goal].winner
    holds_for = tuple(name for name in goals if outcomes[name].winner == winner != UNDECIDED)
    file = None
    if winner != UNDECIDED:
        file = _certificate(out, name, key, model=block_model, let=point, budget=total, goal=goal)
    return Comparison(goal, winner, goal in holds_for, holds_for, outcomes, best, file)


def compare_local(
    *,
    p_f: Number,
    p: Number,
    budget: Number,
    k: int = 2,
    out: str | Path | None = None,
    name: str | None = None,
    key: str | Path | None = None,
) -> LocalComparison:
    """Which allocation gives the larger μ in the local model, for k up to 5.

    >>> compare_local(p_f="1/2", p=0, budget=1).difference
    Fraction(4, 69)
    """
    rates, total = (
        read_probabilities(p_f, p, k),
        read_fraction(budget, option("budget"), fmpq(1), k),
    )
    first = local_value(*rates, total, fmpq(0), k)
    second = local_value(*rates, total / 2, total / 2, k)
    winner = ONE_SIDED if first > second else BALANCED if first < second else TIE
    file = _certificate(out, name, key, model="local", k=k, p_f=p_f, p=p, budget=budget)
    return LocalComparison(
        winner, as_fraction(first), as_fraction(second), as_fraction(first - second), file
    )
