"""Grow the proof trees of several statements in short slices of work, the widest cells first."""

import hashlib
import heapq
import json
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count
from typing import Any

from cells.kernel.core import checker, constants, limits
from cells.kernel.core.errors import TooLarge
from cells.kernel.core.problem import Cell
from cells.kernel.core.proof import root_cell
from cells.kernel.core.ranges import Range
from cells.kernel.core.statement import Statement
from cells.runtime.replay import statement_from
from cells.runtime.workers import Workers
from cells.search.journal import Journal
from cells.search.numerals import decimals_near, text_of
from cells.search.outcome import Outcome

from .slices import HARD, LATER, Stop, Task, beyond, explore
from .strategy import STUCK

__all__ = ["Findings", "beyond", "leaves", "place", "rational_box", "search"]

_WARM_UP_SECONDS = 0.2
_ENOUGH_STUCK = 64
# Past so many waiting cells the deepest go first, which keeps memory flat.
_CROWDED = 20_000
_UNFINISHED = (LATER, HARD, STUCK)


@dataclass
class Findings:
    """A proof for each statement, a failure, or the cells left open and their statement's index."""

    proofs: list[dict[str, Any]] = field(default_factory=list)
    failure: Outcome | None = None
    open_cells: list[Cell] = field(default_factory=list)
    culprit: int = 0
    timed_out: bool = False
    out_of_steps: bool = False
    closed: float = 0.0
    steps: int = 0


def leaves(root: Cell, tree: str) -> Iterator[tuple[Cell, str, float]]:
    """Each leaf's cell and step, and its share of the root if every split were even."""
    cells = [(root, 1.0)]
    for step in tree.split():
        cell, share = cells.pop()
        below = [] if step in _UNFINISHED else checker.children(cell, step)
        cells += [(child, share / len(below)) for child in reversed(below)]
        if not below:
            yield cell, step, share


@dataclass(slots=True)
class _Branch:
    """The steps below one cell, and the branches that fill its LATERs."""

    share: float
    steps: str = LATER
    below: list["_Branch"] = field(default_factory=list)

    def text(self) -> str:
        parts: list[str] = []
        stack: list[_Branch | str] = [self]
        while stack:
            item = stack.pop()
            if isinstance(item, str):
                parts.append(item)
                continue
            first, *rest = item.steps.split(LATER)
            parts.append(first)
            for branch, after in reversed(list(zip(item.below, rest, strict=True))):
                stack += [after, branch]
        return "".join(parts)


def rational_box(statement: Statement, digits: int) -> list[list[str]]:
    """The ranges, with each irrational end moved outward to a decimal."""

    def written(span: Range, side: int) -> str:
        end = span.bounds[side]
        value = constants.bracket(end, 4 * digits + 16)[side]
        text = str(value if end.op == "num" else decimals_near(value, digits)[side])
        if max(map(len, text.lstrip("-").split("/"))) > limits.PROOF_DIGITS:
            most = f"{limits.PROOF_DIGITS:,} digits"
            raise TooLarge(f"a bound of {span.name[:40]} is beyond the limit of {most}")
        return text

    return [[written(span, 0), written(span, 1)] for span in statement.ranges]


def _name(task: Task) -> str:
    cell = task.cell._replace(open=frozenset()), sorted(task.cell.open)
    key = task.statement, task.problem, task.root.box, task.hard, cell
    return hashlib.sha256(repr(key).encode()).hexdigest()[:32]


@dataclass
class _Waiting:
    """A task, its statement's index, and the branch for its steps."""

    task: Task
    owner: int
    branch: _Branch


class _Frontier:
    """The tasks still to be done."""

    def __init__(self, findings: Findings) -> None:
        self.findings = findings
        self.heap: list[tuple[int, int, _Waiting]] = []
        self.stuck: list[tuple[int, Cell]] = []
        self._order = count()

    def add(self, waiting: _Waiting) -> None:
        depth = waiting.task.cell.depth
        rank = -depth if len(self.heap) > _CROWDED else depth
        heapq.heappush(self.heap, (rank, next(self._order), waiting))

    def finish(self, done: _Waiting, steps: str) -> None:
        """Which tasks follow depends on this one alone, so the proof does not depend on order."""
        task, branch = done.task, done.branch
        branch.steps = steps.replace(HARD, LATER)
        self.findings.steps += steps.count(" ") + 1 - branch.steps.count(LATER)
        self.findings.closed += branch.share
        unfinished = LATER in branch.steps or STUCK in steps
        for cell, step, share in leaves(task.cell, steps) if unfinished else ():
            if step in (LATER, HARD):
                branch.below.append(_Branch(branch.share * share))
                later = task._replace(cell=cell, hard=task.hard or step == HARD)
                self.add(_Waiting(later, done.owner, branch.below[-1]))
            elif step == STUCK:
                self.stuck.append((done.owner, cell))
            self.findings.closed -= branch.share * share * (step in _UNFINISHED)

    def open_cells(self) -> list[tuple[int, Cell]]:
        """The stuck cells and then the deepest, each with its statement's index."""
        rest = [(each.owner, each.task.cell) for _, _, each in self.heap]
        return self.stuck + heapq.nlargest(20, rest, key=lambda pair: pair[1].depth)


def search(
    statements: Sequence[Mapping[str, Any]],
    workers: Workers,
    *,
    deadline: float = float("inf"),
    max_steps: int | None = None,
    shallow: bool = False,
    digits: int = 15,
    journal: Journal | None = None,
    progress: Callable[[float], None] = lambda share: None,
) -> Findings:
    """`deadline` is on the clock of time.monotonic; `digits` is for `rational_box`.

    With `max_steps` the search stays in this process, and starts no slice once it has taken that
    many steps. Short of the deadline, its findings then depend on its arguments alone. If it is
    `shallow`, it is also out of steps at the first deep or stuck cell, where the sides may touch.
    """
    findings = Findings()
    frontier = _Frontier(findings)
    running: dict[int, _Waiting] = {}

    def take() -> Task | None:
        while frontier.heap and len(frontier.stuck) < _ENOUGH_STUCK:
            findings.out_of_steps |= max_steps is not None and findings.steps >= max_steps
            findings.timed_out |= time.monotonic() >= deadline
            if findings.out_of_steps or findings.timed_out:
                break
            waiting = heapq.heappop(frontier.heap)[2]
            if journal is None or _name(waiting.task) not in journal:
                task = waiting.task._replace(seconds=deadline - time.monotonic(), shallow=shallow)
                running[id(task)] = waiting
                return task
            frontier.finish(waiting, journal[_name(waiting.task)])
        return None

    roots: list[tuple[list[list[str]], list[_Branch]]] = []
    for owner, data in enumerate(statements):
        text = json.dumps(data)
        statement = statement_from(text)
        box, problems = rational_box(statement, digits), statement.problems
        branches = [_Branch(1 / len(statements) / len(problems)) for _ in problems]
        for index, branch in enumerate(branches):
            root = root_cell(statement, problems[index], box)
            frontier.add(_Waiting(Task(text, index, root, root), owner, branch))
        roots.append((box, branches))

    workers = workers if max_steps is None else Workers(1)
    for task, result in workers.drain(explore, take, warm_up=_WARM_UP_SECONDS):
        waiting = running.pop(id(task))
        if isinstance(result, Outcome):
            findings.failure, findings.culprit = result, waiting.owner
            return findings
        frontier.finish(waiting, result.steps)
        findings.timed_out |= result.stopped is Stop.DEADLINE
        findings.out_of_steps |= result.stopped is Stop.DEPTH
        if journal is not None and not result.stopped:
            journal.record(_name(task), result.steps)
        progress(findings.closed)
    if left_open := frontier.open_cells():
        findings.culprit = left_open[0][0]
        findings.open_cells = [cell for owner, cell in left_open if owner == findings.culprit]
    else:
        findings.proofs = [{"box": box, "trees": [b.text() for b in trees]} for box, trees in roots]
    return findings


def place(statement: Statement, cell: Cell) -> dict[str, str]:
    """A cell for people: each range rounded outward to a few digits."""
    where = {}
    for span, (low, high) in zip(statement.ranges, cell.box, strict=True):
        start, stop = text_of(decimals_near(low, 6)[0]), text_of(decimals_near(high, 6)[1])
        where[span.name] = start if start == stop else f"{start}..{stop}"
    return where
