"""The certificate of kind "sweep", as docs/sweeps.md specifies it: writing and reading."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any, TypeVar

from cells.frontend.options import exact
from cells.kernel.errors import InputError, Rejected
from certify.trusted.certificate.format import Payload, make_payload
from certify.trusted.model.allocations import BALANCED, GOALS, ONE_SIDED, TIE, UNDECIDED

from .plan import MAX_POINTS, MAX_STEPS, NAMES, TOPS, Axis, Plan, plan_axes, plan_points, read_point

Item = TypeVar("Item")

KIND = "sweep"
CLAIM = re.compile(r"sweep(-[A-Za-z0-9][A-Za-z0-9_.-]{0,59})?")
OUTSIDE = "outside"
LETTERS = {ONE_SIDED: "o", BALANCED: "b", TIE: "t", UNDECIDED: "?", OUTSIDE: "-"}
LABELS = {letter: label for label, letter in LETTERS.items()}
WINNERS = ONE_SIDED, BALANCED
CELLS_PER_TASK = 32

_PAPER = "Freund, Martin and Zhao"
_SYMBOLS = {"mu": "mu", "mu-ks": "mu_KS", "mu-min": "mu_min", "phi": "phi"}


@dataclass(frozen=True)
class Map:
    """A plan, a label for each of its cells, and a tree (or "") for each."""

    plan: Plan
    labels: Sequence[str]
    trees: Sequence[str]


def batches(items: Iterable[Item], size: int) -> Iterator[list[Item]]:
    rest = iter(items)
    while batch := list(islice(rest, size)):
        yield batch


def meaning(plan: Plan) -> str:
    value = _SYMBOLS[plan.goal]
    where = (
        "At every point with alpha < alpha_f and budget > 0 of a closed cell"
        if plan.layout == "cells"
        else "At a point"
    )
    tie = "" if plan.layout == "cells" else "; labelled t, they are equal"
    return (
        f"{where} labelled o, {value}(budget, 0) > {value}(budget/2, budget/2);"
        f" labelled b, the reverse{tie}. The labels ? and - claim nothing."
    )


def subject(plan: Plan) -> dict[str, Any]:
    """The statement without its labels."""
    head = {"goal": plan.goal, "means": meaning(plan), "layout": plan.layout}
    if plan.layout == "points":
        return head | {"points": [[x.text for x in point] for point in plan.points]}
    axes = {
        name: {"low": axis.low.text, "high": axis.high.text, "steps": axis.steps}
        for name, axis in zip(NAMES, plan.axes, strict=True)
    }
    return {**head, "axes": axes}


def rests_on(plan: Plan) -> list[dict[str, str]]:
    if plan.goal == "phi":
        rows = [("cited", f"{_PAPER}, Theorem 1: the formula for phi")]
        rows += [("lemma", "sweep-phi (docs/sweeps.md)")] * (plan.layout == "cells")
    else:
        rows = [("lemma", "ks-energy (docs/values.md)")]
        rows += [("lemma", "sweep-corners (docs/sweeps.md)")] * (plan.layout == "cells")
    if plan.goal == "mu":
        rows += [
            (
                "cited",
                f"{_PAPER}, Theorem 7 and lem:verify_condition: one solution gives mu = mu_KS",
            ),
            ("cited", f"{_PAPER}, prop:m1 (v) and the proof of Theorem 7: mu <= mu_KS"),
            ("lemma", "mu-bounds (docs/values.md)"),
        ]
    return [{"kind": kind, "name": name} for kind, name in rows]


def to_payload(claim: str, found: Map) -> Payload:
    plan, width = found.plan, found.plan.row_length
    rows = ["".join(LETTERS[label] for label in row) for row in batches(found.labels, width)]
    trees = " ".join(filter(None, found.trees))
    proof = {"trees": trees} if plan.layout == "cells" else {}
    return make_payload(KIND, claim, subject(plan) | {"labels": rows}, proof, rests_on(plan))


def _read_axis(axes: dict[str, Any], name: str, top: int) -> Axis:
    match axes.get(name):
        case {"low": str(first), "high": str(last), "steps": steps} if type(steps) is int:
            low, high = exact(first, name, 0, top), exact(last, name, 0, top)
            if low == high if steps == 0 else 0 < steps <= MAX_STEPS and low.compare(high) < 0:
                return Axis(low, high, steps)
    raise InputError(f"the sweep's axis {name} is malformed or past a limit")


def _read_plan(statement: dict[str, Any]) -> Plan:
    match statement:
        case {"goal": str(goal), "layout": "cells" | "grid" as layout, "axes": dict(axes)} if (
            goal in GOALS
        ):
            read = [_read_axis(axes, name, top) for name, top in zip(NAMES, TOPS, strict=True)]
            return plan_axes(goal, layout, read)
        case {"goal": str(goal), "layout": "points", "points": list(points)} if (
            goal in GOALS
            and len(points) <= MAX_POINTS
            and all(type(p) is list and list(map(type, p)) == [str] * 3 for p in points)
        ):
            return plan_points(goal, [read_point(*point) for point in points])
    raise InputError("the sweep's statement is malformed or past a limit")


def from_payload(payload: Payload) -> Map:
    """What the payload says. It must be just what `to_payload` writes for that."""
    plan, rows = _read_plan(payload["statement"]), payload["statement"].get("labels")
    if type(rows) is not list or not all(type(row) is str for row in rows):
        raise InputError("the sweep's labels must be a list of strings")
    letters = "".join(rows)
    if len(letters) != plan.size or not set(letters) <= set(LABELS):
        raise InputError(f"the sweep needs one label out of {' '.join(LABELS)} for each cell")
    labels = [LABELS[letter] for letter in letters]
    text = payload["proof"].get("trees", "")
    if type(text) is not str:
        raise InputError("the sweep's trees must be a string")
    given = iter(text.split(maxsplit=plan.size))
    trees = [next(given, "") if label in WINNERS else "" for label in labels]
    found = Map(plan, labels, trees)
    if not CLAIM.fullmatch(payload["claim"]):
        raise Rejected("a sweep's claim is named sweep or sweep-NAME")
    own = to_payload(payload["claim"], found)
    for field in ("kind", "statement", "proof", "rests_on"):
        if payload[field] != own[field]:
            raise Rejected(f"the {field} is not that of this sweep")
    return found
