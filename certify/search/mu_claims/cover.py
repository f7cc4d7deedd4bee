"""Branch and bound on one problem of a claim about μ. The box with the least room goes first."""

import json
import time
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from heapq import heappop, heappush
from itertools import count
from typing import Any

import numpy as np

from cells.kernel.core import work
from cells.runtime.metered import metered_map
from cells.runtime.workers import Workers
from cells.search.stopwatch import OutOfTime, Stopwatch
from certify.search.arrays import Floats
from certify.trusted.rules.mu_claims.cell_rule import CellRule
from certify.trusted.rules.mu_claims.checker import LEAVES_PER_TASK
from certify.trusted.rules.mu_claims.statement import mu_claim
from certify.trusted.rules.sweeps.boxes import LEAF, MAX_TREE_DEPTH, RationalBox, halves
from certify.trusted.rules.sweeps.diagram import batches

from .floats import FloatProblem
from .forecast import Forecast

MAX_CELLS = 150_000
_BATCH_SAMPLES = 3_000
_FLOOR_STEPS = 2_000


class Stuck(Exception):
    """No halving helps near the point; or with no point, the cells allowed have run out."""

    def __init__(self, point: Floats | None = None) -> None:
        self.point = point


@dataclass(eq=False)
class Node:
    box: RationalBox
    depth: int = 0
    axis: int = 0  # along which it is halved, or will be if its hint fails
    hint: str = ""
    has_passed: bool = False
    children: list["Node"] = field(default_factory=list)


def _verdicts(task: tuple[str, int, list[tuple[RationalBox, str]], float]) -> list[bool]:
    text, number, leaves, seconds = task
    claim = mu_claim(text)
    rule, deadline = CellRule(claim, _FLOOR_STEPS), time.monotonic() + seconds
    timely = (leaf for leaf in leaves if time.monotonic() < deadline)
    return [rule.proves(claim.problems[number], box, hint) for box, hint in timely]


class Cover:
    """`look` sees each batch's lowest gap and its place, and gives the level to stay above."""

    def __init__(self, problem: FloatProblem, deadline: float, max_cells: int = MAX_CELLS) -> None:
        self.problem, self.deadline, self.max_cells = problem, deadline, max_cells
        self.root, self.cells, self.closed = Node(problem.claim.box), 1, 0.0
        self._order = count()
        self._waiting: list[tuple[float, int, Node]] = [(0, next(self._order), self.root)]
        self._unchecked: list[Node] = []

    def _halve(self, node: Node, rank: float) -> None:
        if node.depth == MAX_TREE_DEPTH or not node.box:
            raise Stuck(np.array([float((low + high) / 2) for low, high in node.box]))
        if self.cells >= self.max_cells:
            raise Stuck
        self.cells += 1
        node.children = [Node(half, node.depth + 1) for half in halves(node.box, node.axis)]
        for child in node.children:
            heappush(self._waiting, (rank, -next(self._order), child))

    def plan(
        self, look: Callable[[float, Floats], float], progress: Callable[[float], None]
    ) -> None:
        """Halve until floats expect every leaf to pass."""
        size = _BATCH_SAMPLES // (2 ** len(self.root.box) + 2 * len(self.root.box) + 1)
        while self._waiting:
            nodes = [heappop(self._waiting)[2] for _ in range(min(size, len(self._waiting)))]
            sides = np.array([[float(x) for side in node.box for x in side] for node in nodes])
            with work.metering(Stopwatch(self.deadline)), np.errstate(all="ignore"):
                forecast = Forecast(self.problem, sides.reshape(len(nodes), -1, 2))
                worst = divmod(int(forecast.gaps.argmin()), forecast.gaps.shape[1])
                forecast.judge(
                    look(float(forecast.gaps[worst]), forecast.points[:, worst[0], worst[1]])
                )
                for k, node in enumerate(nodes):
                    node.axis = int(forecast.axes[k].argmax()) if node.box else 0
                    if forecast.may_pass(k):
                        node.hint = forecast.hint(k)
                        self._unchecked.append(node)
                        self.closed += 0.5**node.depth
                    else:
                        self._halve(node, float(forecast.least[k]))
            progress(self.closed / 2)

    def check(
        self,
        statement: Mapping[str, Any],
        number: int,
        workers: Workers,
        progress: Callable[[float], None],
    ) -> bool:
        """Run the rule on the new leaves, and halve those that fail. True if none is left."""
        order = {node: k for k, node in enumerate(self.nodes())}  # neighbours share their corners
        parts = list(batches(sorted(self._unchecked, key=order.__getitem__), LEAVES_PER_TASK))
        text, self._unchecked = json.dumps(statement), []
        tasks = (
            (text, number, [(n.box, n.hint) for n in part], self.deadline - time.monotonic())
            for part in parts
        )
        answers = metered_map(workers, _verdicts, tasks)
        for done, (part, passed) in enumerate(zip(parts, answers, strict=True), 1):
            if len(passed) < len(part):
                raise OutOfTime
            for node, has_passed in zip(part, passed, strict=True):
                node.has_passed = has_passed
                if not has_passed:
                    self.closed -= 0.5**node.depth
                    self._widest_if_thin(node)
                    self._halve(node, 0)
            progress(self.closed * (1 + done / len(parts)) / 2)
        return not self._waiting

    def _widest_if_thin(self, node: Node) -> None:
        """Floats misjudged this cell, so they may have misjudged its axis too."""
        pairs = zip(node.box, self.root.box, strict=True)
        shares = [float((high - low) / (last - first)) for (low, high), (first, last) in pairs]
        if shares and 16 * shares[node.axis] < max(shares) and node.depth % 2:
            node.axis = shares.index(max(shares))

    def nodes(self) -> Iterator[Node]:
        waiting = [self.root]
        while waiting:
            yield (node := waiting.pop())
            waiting += reversed(node.children)

    def written(self) -> tuple[str, str]:
        """The tree, and its leaves' hints."""
        tree = "".join(str(node.axis) if node.children else LEAF for node in self.nodes())
        return tree, " ".join(node.hint for node in self.nodes() if not node.children)
