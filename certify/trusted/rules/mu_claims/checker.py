"""The certificate of a claim about μ. Each problem has a tree of halvings, and a hint a leaf."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

from cells.kernel.core.errors import Rejected
from cells.kernel.core.exact import Exact
from cells.kernel.core.expression import names_in, variable
from cells.kernel.core.parser import EXTERNAL
from cells.runtime.metered import metered_map
from cells.runtime.workers import Workers
from certify.trusted.certificate import points
from certify.trusted.certificate.format import Payload
from certify.trusted.certificate.user_kind import check_name
from certify.trusted.rules.sweeps.boxes import LEAF, RationalBox, leaves
from certify.trusted.rules.sweeps.diagram import batches

from .cell_rule import CellRule
from .statement import RESTS_ON, MuClaim, mu_claim
from .witness import MuPoint

Leaf = tuple[int, RationalBox, str]  # a problem's number, a cell, and its hint

LEAVES_PER_TASK = 256


def leaves_of(claim: MuClaim, proof: Any) -> Iterator[Leaf]:
    """They cover the claim's box for each of its problems."""
    trees, hints = proof.get("halvings"), proof.get("hints")
    wanted = [str] * len(claim.problems)
    if len(proof) != 2 or not all(
        type(x) is list and [*map(type, x)] == wanted for x in (trees, hints)
    ):
        raise Rejected(f"the proof needs halvings and hints for each of {len(wanted)} problems")
    for number, (tree, text) in enumerate(zip(trees, hints, strict=True)):
        if len(words := text.split()) != tree.count(LEAF):
            raise Rejected("the proof needs one hint for each leaf")
        for box, hint in zip(leaves(claim.box, tree), words, strict=True):
            yield number, box, hint


def _check(task: tuple[str, list[Leaf]]) -> None:
    claim = mu_claim(task[0])
    rule = CellRule(claim)
    for number, box, hint in task[1]:
        if not rule.proves(claim.problems[number], box, hint):
            raise Rejected(f"the hint {hint[:40]!r} does not prove its cell")


def claim_of(payload: Payload) -> MuClaim:
    check_name(payload["claim"])
    if payload["rests_on"] != RESTS_ON or "uses" in payload:
        raise Rejected("a claim about mu rests on its two lemmas, and on nothing else")
    return mu_claim(json.dumps(payload["statement"]))


def replay(payload: Payload, workers: Workers) -> None:
    parts = batches(leaves_of(claim_of(payload), payload["proof"]), LEAVES_PER_TASK)
    text = json.dumps(payload["statement"])
    for _ in metered_map(workers, _check, ((text, part) for part in parts)):
        pass


def covers(payload: Payload, point: Mapping[str, Exact]) -> bool:
    """The unknowns may be left out, and with them the conditions that mention them."""
    claim = claim_of(payload)
    written, values = claim.written, {variable(name): x.expr for name, x in point.items()}
    if not points.meets(points.in_ranges(written, point), point):
        return False
    given = (c for c in written.constraints if names_in(c.expr) <= {*point, EXTERNAL.value})
    return MuPoint(claim, values).meets(map(claim.relation, given))
