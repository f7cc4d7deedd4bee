"""The cells of a proof in floats, for pictures. Nothing here checks anything."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from flint import arb

from cells.kernel import checker
from cells.kernel.arithmetic.balls import Tape
from cells.kernel.errors import InputError, Rejected
from cells.kernel.parser import parse_chain
from cells.kernel.problem import Cell
from cells.kernel.rules import read_step
from cells.kernel.statement import Statement
from certify.trusted.certificate import theorem_kind
from certify.trusted.certificate.format import Payload
from certify.trusted.theorems import triangle

Point = tuple[float, float]


@dataclass(frozen=True)
class Part:
    """One tree. `rates` maps arrays of its variables, by name, to (alpha_f, alpha)."""

    name: str
    variables: list[str]
    free: int
    leaves: list[tuple[list[Point], str]]
    rates: Callable[[Mapping[str, Any]], tuple[Any, Any]] | None


def _polygon(region: str) -> list[Point]:
    """Cut a square down by each of the region's linear conditions."""
    statement = Statement({"for": ["-9 <= alpha_f <= 9", "-9 <= alpha <= 9"]})
    corners = [(-9.0, -9.0), (9.0, -9.0), (9.0, 9.0), (-9.0, 9.0)]
    for line in region.split(", "):
        for left, _, right in parse_chain(line, statement.scope, ("<",)):
            gap = Tape([right - left], statement.variables)
            values = [float(gap([arb(x), arb(y)])[0]) for x, y in corners]
            kept = []
            for i, (point, value) in enumerate(zip(corners, values, strict=True)):
                (x, y), before = corners[i - 1], values[i - 1]
                if value * before < 0:
                    t = before / (before - value)
                    kept.append((x + t * (point[0] - x), y + t * (point[1] - y)))
                kept += [point] * (value >= 0)
            corners = kept
    return corners


PAPER_REGIONS = {
    claim: _polygon(region)
    for region, claims in {
        triangle.UNIQUENESS_REGION: ("f1-slope", "ks-unique"),
        triangle.COMPARISON_REGION: ("one-sided-wins",),
        triangle.CURVATURE_REGION: ("convex", "concave", "saddle"),
    }.items()
    for claim in claims
}


def _rates(values: Mapping[str, Any]) -> tuple[Any, Any]:
    return values["s"] * (1 + values["t"]) / 2, values["s"] * (1 - values["t"]) / 2


def _settled(root: Cell, tree: str) -> Iterator[tuple[list[Point], str]]:
    """A step may shrink its cell to a face or a narrower box, so leaves alone would leave holes."""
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
                empty = read_step(step).EXCLUDES and box == cell.box
                ends = [(float(arb(low)), float(arb(high))) for low, high in box]
                yield ends, "excluded" if empty else "holds"


def _parts_of(name: str, data: Any, proof: Any, on_triangle: bool) -> list[Part]:
    statement = Statement(data)
    variables = [span.name for span in statement.ranges]
    goals = checker.trees(statement, proof)[-len(statement.goals) :] if statement.goals else []
    labels = data.get("prove", []) if len(data.get("prove", [])) == len(goals) > 1 else None
    result = []
    for number, (_, root, tree) in enumerate(goals if variables else []):
        checker.subtree_sizes(tree.split())
        rates = _rates if on_triangle and variables[:2] == ["s", "t"] else None
        title = f"{name}: {labels[number]}" if labels else name
        result.append(Part(title, variables, statement.free, list(_settled(root, tree)), rates))
    return result


def parts(payload: Payload) -> list[Part]:
    statement, proof = payload["statement"], payload["proof"]
    try:
        if payload["kind"] == "user":
            return _parts_of(payload["claim"], statement, proof, on_triangle=False)
        return [
            part
            for name, data in theorem_kind.claim_of(payload).parts.items()
            if name != "paper's region"
            for part in _parts_of(name, data, proof.get(name), on_triangle=True)
        ]
    except Rejected as error:
        raise InputError(f"the certificate is invalid: {error}") from None
