"""`certify threshold`: the gap αᶠ − α at which the better allocation changes."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from flint import arb, ctx, fmpq

from cells.frontend.options import Number, exact, one_of, whole
from cells.frontend.public import Displayed
from cells.kernel.core.enclosure import Enclosure, enclosure
from cells.kernel.core.errors import InputError
from cells.kernel.core.exact import Exact
from cells.runtime.arguments import option
from cells.runtime.progress import Progress, unreported
from certify.certified.model_switch import SCANNED, ModelSwitches, changes
from certify.certified.phi_switch import phi_switch
from certify.certified.switches import Switches
from certify.trusted.model.allocations import BALANCED, GOALS, ONE_SIDED
from certify.trusted.model.block_model import GLOBAL, BlockModel
from certify.trusted.theorems.single_crossing import balanced_wins_at_every_gap

from .effort import bounded
from .models import (
    MAX_RATE,
    ModelSource,
    given_parameters,
    read_model,
    read_parameters,
    require_shares,
)
from .point import read_digits

MAX_PHI_DIGITS = 100_000
MAX_MODEL_DIGITS = 100
_CRITICAL_BUDGET = Exact("2/3")
_EVERY_GAP = ("0", "inf")


@dataclass(frozen=True)
class Threshold(Displayed):
    """The winner changes at a gap αᶠ − α in `threshold`, from the allocation `below` to the other.

    If no switch was found `threshold` is None, and `always` names the winner if it is proved for
    every gap. It is proved that there is no other switch for the gaps in `no_other_in`, and
    `unique` says that this is all of them.
    """

    budget: str
    threshold: Enclosure | None
    always: str | None
    explanation: str
    rests_on: tuple[str, ...] = ("phi-optimum", "phi-threshold")
    goal: str = "phi"
    alpha: str | None = None
    below: str | None = None
    unique: bool = False
    no_other_in: tuple[str, str] | None = _EVERY_GAP


def _for_phi(budget: Exact, digits: int) -> Threshold:
    if budget.compare(0) == 0:
        always, words = "both", "with no budget, (0, 0) is the only allocation"
    elif budget.compare(_CRITICAL_BUDGET) <= 0:
        always = BALANCED
        words = "up to a budget of 2/3, the balanced allocation maximises φ for every αᶠ − α"
    elif budget.compare(1) == 0:
        always = ONE_SIDED
        words = "at a budget of 1, the one-sided allocation maximises φ for every αᶠ − α"
    else:
        switch = enclosure(phi_switch(budget, digits), digits)
        words = (
            "The one-sided allocation maximises φ below this αᶠ − α, and the balanced one above it."
        )
        return Threshold(str(budget), switch, None, words, below=ONE_SIDED, unique=True)
    return Threshold(str(budget), None, always, f"There is no switch: {words}.")


def _for_mu(alpha: Exact, budget: Exact, digits: int) -> Threshold:
    def result(words: str, always: str | None, *rests_on: str, **rest: Any) -> Threshold:
        switch = rest.pop("threshold", None)
        return Threshold(str(budget), switch, always, words, rests_on, "mu", str(alpha), **rest)

    if budget.compare(0) == 0:
        return result("There is no switch: with no budget, (0, 0) is the only allocation.", "both")
    for holds, case, theorem in (
        (budget.compare(1) == 0, "at a budget of 1", "one-sided-full-budget"),
        (alpha.compare(0) == 0, "at α = 0", "one-sided-no-regular-edges"),
    ):
        if holds:
            words = f"There is no switch: {case}, the one-sided allocation wins for every αᶠ > α."
            return result(words, ONE_SIDED, theorem)
    if balanced_wins_at_every_gap(alpha, budget):
        words = f"There is no switch: the {BALANCED} allocation wins for every αᶠ − α > 0."
        return result(words, BALANCED, "boundary-at-small-gap")
    switches, grounds = Switches(alpha, budget), ("minimum-principle", "single-crossing")
    low, high = switches.nearest_powers()
    if low and high:
        low, high = switches.narrowed((low, high), digits)
        words = (
            f"The {ONE_SIDED} allocation gives the larger μ below this αᶠ − α, and the {BALANCED}"
            " one above it. It is proved to be the only switch."
        )
        switch = _between(low.gap, high.gap, digits)
        return result(words, None, *grounds, threshold=switch, below=ONE_SIDED, unique=True)
    if low:
        gaps = ("0", str(low.gap))
        words = f"The {ONE_SIDED} allocation is proved to win up to αᶠ − α = {_as_power(low.gap)}."
    elif high:
        gaps = (str(high.gap), "inf")
        words = (
            f"The {BALANCED} allocation is proved to win from αᶠ − α = {_as_power(high.gap)} on."
        )
    else:
        gaps, words = None, "The two values could not be told apart."
    return result(f"No switch was found. {words}", None, *grounds, no_other_in=gaps)


def _for_model(
    model: BlockModel, point: Mapping[str, Exact], budget: Exact, goal: str, digits: int
) -> Threshold:
    switches = ModelSwitches(model, point, budget, goal)
    scanned, alpha = switches.scan(), str(point["alpha"]) if "alpha" in point else None
    gap, switch, below = "αᶠ − α" if alpha else "αᶠ", None, None
    tried = f"{len(SCANNED)} values of {gap} from {SCANNED[0]} to {SCANNED[-1]}"
    if found := changes(scanned):
        low, high = found[0]
        switch, below = _between(*switches.narrowed(low, high, digits), digits), low.winner
        words = f"The larger {GOALS[goal]} passes from the {below} allocation"
        words += f" to the {high.winner} one at this {gap}."
        others = ", ".join(f"{first.gap}..{last.gap}" for first, last in found[1:])
        words += (
            f" It changes again in {others}."
            if others
            else f" No other switch shows at {tried}, which is no proof."
        )
    elif scanned:
        words = f"No switch was found. The {scanned[0].winner} allocation wins at {len(scanned)}"
        words += f" of {tried}. A sweep can prove that for a whole range."
    else:
        words = f"No switch was found. The allocations tie, or are too close to tell, at {tried}."
    grounds = ("minimum-principle",) if goal == "mu" else ()
    return Threshold(
        str(budget), switch, None, words, grounds, goal, alpha, below, no_other_in=None
    )


def _as_power(gap: fmpq) -> str:
    return f"2^{gap.p.bit_length() - gap.q.bit_length()}"


def _between(low: fmpq, high: fmpq, digits: int) -> Enclosure:
    with ctx.workprec(4 * digits + 64):
        return enclosure(arb(low).union(arb(high)), digits)


def threshold(
    *,
    budget: Number,
    digits: int = 15,
    goal: str | None = None,
    alpha: Number | None = None,
    model: ModelSource = "global",
    imbalance: Number | None = None,
    let: Mapping[str, Number] | None = None,
    progress: Progress = unreported,
) -> Threshold:
    """Enclose, to `digits` significant digits, the αᶠ − α at which the winner changes.

    For the goal "phi" it depends on the budget alone; the goal "mu" needs `alpha` too.
    The goal is "phi" by default in the paper's model, and "mu" in any other.

    >>> print(threshold(budget=0.8, digits=6).threshold)
    [1.48915, 1.48916]
    >>> result = threshold(goal="mu", alpha=0.5, budget=0.6, digits=6)
    >>> print(result.threshold, result.unique)
    [3.33520, 3.33521] True
    """
    blocks = read_model(model)
    goal = one_of(goal or ("phi" if blocks == GLOBAL else "mu"), option("goal"), ("phi", "mu"))
    total = exact(budget, option("budget"), 0, 1)
    if blocks != GLOBAL:
        require_shares(blocks)
        if "alpha_f" not in blocks.parameters:
            raise InputError(f"the {blocks.name} model does not use alpha_f, so it has no gap")
        flags = {"alpha": alpha, "imbalance": imbalance}
        point = read_parameters(blocks, flags, let, free=("alpha_f", "left", "right"))
        numbers = [x.expr for x in (total, *point.values())]
        with bounded([*numbers, *blocks.formulas.entries()], progress):
            return _for_model(
                blocks, point, total, goal, whole(digits, option("digits"), 1, MAX_MODEL_DIGITS)
            )
    given_parameters(GLOBAL, {"imbalance": imbalance}, let, free=GLOBAL.parameters)
    if goal == "phi":
        if alpha is not None:
            raise InputError(
                f"{option('alpha')} goes with {option('goal', 'mu')}; "
                "φ's switch does not depend on it"
            )
        with bounded([total.expr], progress):
            return _for_phi(total, whole(digits, option("digits"), 1, MAX_PHI_DIGITS))
    if alpha is None:
        raise InputError(f"{option('goal', 'mu')} needs {option('alpha')}")
    rate = exact(alpha, option("alpha"), 0, MAX_RATE)
    with bounded([rate.expr, total.expr], progress):
        return _for_mu(rate, total, read_digits(digits))
