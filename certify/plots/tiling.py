"""The cells that a proof settles, which tile its box.

A step may shrink its cell to a face or a narrower box, so the leaves alone would leave holes.
"""

from collections.abc import Iterator
from dataclasses import replace

from flint import arb

from cells.kernel import checker
from cells.kernel.problem import Cell
from cells.kernel.statement import Statement

from ..certificate import geometry, theorem
from ..certificate.format import Payload


def _settled(root: Cell, tree: str) -> Iterator[tuple[list[tuple[float, float]], str]]:
    waiting = [(root, root.box)]
    for step in tree.split():
        cell, box = waiting.pop()
        match checker.children(cell, step):
            case [lower, upper]:
                k = next(k for k, span in enumerate(lower.box) if span != upper.box[k])
                (low, high), cut = box[k], lower.box[k][1]
                for half, span in (upper, (cut, high)), (lower, (low, cut)):
                    waiting.append((half, (*box[:k], span, *box[k + 1 :])))
            case [smaller]:
                waiting.append((smaller, box))
            case _:
                empty = step[0] in checker.EXCLUDING and box == cell.box
                ends = [(float(arb(low)), float(arb(high))) for low, high in box]
                yield ends, "excluded" if empty else "holds"


def _goal_trees(payload: Payload) -> Iterator[tuple[Cell, str]]:
    pairs = [(payload["statement"], payload["proof"])]
    if payload["kind"] != "user":
        named = theorem.claim_of(payload).parts
        pairs = [(data, payload["proof"].get(name)) for name, data in named.items()]
    for data, proof in pairs:
        statement = Statement(data)
        if statement.goals and statement.ranges:
            for _, root, tree in checker.trees(statement, proof)[-len(statement.goals) :]:
                yield root, tree


def tiled_parts(payload: Payload) -> list[geometry.Part]:
    """Without the check that a claim's region contains the paper's, which is bookkeeping."""
    return [
        replace(part, leaves=list(_settled(root, tree)))
        for part, (root, tree) in zip(geometry.parts(payload), _goal_trees(payload), strict=True)
        if not part.name.startswith("paper's region")
    ]
