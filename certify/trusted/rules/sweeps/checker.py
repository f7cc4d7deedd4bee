"""Checking and reading a sweep certificate. Every label is proved again from its statement."""

from collections import Counter
from collections.abc import Iterator, Mapping

from flint import ctx

from cells.kernel.errors import InputError, Rejected
from cells.kernel.exact import Exact
from cells.runtime.workers import Workers
from certify.trusted.certificate.format import Payload
from certify.trusted.model.allocations import GOALS, UNDECIDED
from certify.trusted.model.block_model import GLOBAL
from certify.trusted.rules.values.contest import Contest

from .boxes import around, bits_for, leaves
from .format import CELLS_PER_TASK, OUTSIDE, WINNERS, batches, from_payload, meaning
from .matching_rule import MatchingRule
from .phi_rule import phi_proves
from .plan import NAMES, Cell, Plan

_Task = tuple[Plan, list[tuple[Cell, str, str]]]


def _holds(plan: Plan, rule: MatchingRule, cell: Cell, label: str, tree: str) -> bool:
    if plan.is_outside(cell) or label == OUTSIDE:
        return plan.is_outside(cell) and label == OUTSIDE
    if label == UNDECIDED:
        return True
    if plan.layout != "cells":
        (alpha_f, _), (alpha, _), (budget, _) = cell
        contest = Contest(GLOBAL, {"alpha_f": alpha_f, "alpha": alpha}, budget)
        return contest.winner(plan.goal) == label
    if label not in WINNERS or not tree:
        return False
    for region in leaves(around(cell), tree):
        with ctx.workprec(bits_for(region, plan.goal)):
            if plan.goal == "phi":
                proved = phi_proves(region, label, spare=False)
            else:
                proved = rule.proves(region, label)
        if not proved:
            return False
    return True


def _check_all(task: _Task) -> None:
    plan, items = task
    rule = MatchingRule(plan.goal, spare=False)
    for cell, label, tree in items:
        if not _holds(plan, rule, cell, label, tree):
            spans = (
                f"{name}={low.text[:30]}" + (f"..{high.text[:30]}" if low != high else "")
                for name, (low, high) in zip(NAMES, cell, strict=True)
            )
            raise Rejected(f"the label {label} is not proved at {', '.join(spans)}")


def replay(payload: Payload, workers: Workers) -> None:
    found = from_payload(payload)
    brief = Plan(found.plan.goal, found.plan.layout)
    items = zip(found.plan.cells(), found.labels, found.trees, strict=True)
    for _ in workers.map(_check_all, ((brief, part) for part in batches(items, CELLS_PER_TASK))):
        pass


def describe(payload: Payload) -> list[str]:
    found = from_payload(payload)
    plan, counts = found.plan, Counter(found.labels)
    things = "cells" if plan.layout == "cells" else "points"
    lines = [f"Which allocation has the larger {GOALS[plan.goal]}, on {plan.size:,} {things}."]
    for name, axis in zip(NAMES, plan.axes, strict=False):
        ranged = f" from {axis.low} to {axis.high} in {axis.steps} steps"
        lines.append(name + (ranged if axis.steps else f" = {axis.low}"))
    totals = ", ".join(f"{count:,} {label}" for label, count in sorted(counts.items()))
    return [*lines, meaning(plan), f"Labels: {totals}."]


def covers(payload: Payload, point: Mapping[str, Exact]) -> bool:
    """Does a proved label speak of the point? A variable that the sweep fixes may be left out."""
    found = from_payload(payload)
    plan = found.plan
    fixed = {name: axis.low for name, axis in zip(NAMES, plan.axes, strict=False) if not axis.steps}
    values = fixed | dict(point)
    if set(values) != set(NAMES):
        raise InputError(f"--at takes a value for each of {', '.join(NAMES)}, and for no other")
    alpha_f, alpha, budget = at = [values[name] for name in NAMES]
    if plan.layout == "cells" and (alpha.compare(alpha_f) >= 0 or budget.compare(0) <= 0):
        return False
    return any(
        label not in (UNDECIDED, OUTSIDE)
        and all(
            x.compare(low) >= 0 >= x.compare(high) for x, (low, high) in zip(at, cell, strict=True)
        )
        for cell, label in zip(plan.cells(), found.labels, strict=True)
    )


def labelled_cells(payload: Payload) -> Iterator[tuple[dict[str, tuple[float, float]], str]]:
    """For drawing: each cell as {name: (low, high)} with its label, which is not checked here.

    Labels are "one-sided", "balanced", "tie" and "undecided". A point has low = high.
    """
    found = from_payload(payload)
    floats: dict[Exact, float] = {}
    for cell, label in zip(found.plan.cells(), found.labels, strict=True):
        if label != OUTSIDE:
            floats.update((end, float(end)) for span in cell for end in span if end not in floats)
            spans = [(floats[low], floats[high]) for low, high in cell]
            yield dict(zip(NAMES, spans, strict=True)), label
