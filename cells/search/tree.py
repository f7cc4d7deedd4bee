"""Grow the proof trees of several statements in short slices of work, the widest cells first."""

import hashlib
import heapq
import json
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count
from typing import Any, NamedTuple

from flint import ctx

from cells.kernel import checker, constants, limits
from cells.kernel.errors import InputError
from cells.kernel.expression import number
from cells.kernel.problem import Cell
from cells.kernel.statement import Range, Statement
from cells.runtime.replay import statement_from
from cells.runtime.workers import Workers

from . import counterexample
from .counterexample import Failure
from .descent import look_downhill
from .journal import Journal
from .numerals import decimals_near, text_of
from .strategy import STUCK, Strategy

LATER = "?"
_SLICE_SECONDS = 0.2
_DIVE = 64
_ENOUGH_STUCK = 64


class Task(NamedTuple):
    statement: str
    problem: int
    root: Cell
    cell: Cell


@dataclass
class Outcome:
    """A proof for each statement, a failure, or the cells left open and their statement's index."""

    proofs: list[dict[str, Any]] = field(default_factory=list)
    failure: Failure | None = None
    open_cells: list[Cell] = field(default_factory=list)
    culprit: int = 0
    timed_out: bool = False
    closed: float = 0.0


def beyond(statement: Statement, cell: Cell) -> bool:
    """The cell lies in the sliver by which the rational box exceeds an irrational range."""
    return any(
        constants.sign(span.ends[0] - number(high)) == 1
        or constants.sign(number(low) - span.ends[1]) == 1
        for span, (low, high) in zip(statement.ranges, cell.box, strict=True)
    )


def explore(task: Task) -> str | Failure:
    """Steps in preorder below one cell, with LATER for each cell that there was no time for."""
    statement = statement_from(task.statement)
    problem = statement.problems[task.problem]
    strategy = problem.once(("strategy", task.root), lambda: Strategy(problem, task.root))
    stop = time.monotonic() + _SLICE_SECONDS
    solving = any(constraint.sign == "=" for constraint in problem.constraints)
    cells = [task.cell]
    steps: list[str] = []
    with ctx.workprec(task.cell.precision):
        while cells:
            cell = cells.pop()
            if steps and (cell.depth > task.cell.depth + _DIVE or time.monotonic() > stop):
                steps.append(LATER)
                continue
            ctx.prec = cell.precision
            step, suspect = strategy.step(cell)
            # A goal that fails at one point only makes the cells around it ever smaller.
            overdue = cell.depth >= 12 * len(cell.box) and cell.depth % 7 == 0 and step[0] in "sp"
            if step == STUCK or overdue or (suspect and (not solving or cell.depth % 3 == 0)):
                failure = counterexample.look(statement, cell)
                if failure is None and cell.depth >= 40:
                    failure = counterexample.look_for_pole(statement, cell)
                    step = STUCK if beyond(statement, cell) else step
                if failure:
                    return failure
            steps.append(step)
            if step != STUCK:
                cells += reversed(checker.children(cell, step))
        if not solving and (LATER in steps or STUCK in steps):
            seed = hash(tuple(end for ends in task.cell.box for end in ends))
            if failure := look_downhill(statement, problem, task.root, seed):
                return failure
    return " ".join(steps)


def leaves(root: Cell, tree: str) -> Iterator[tuple[Cell, str, float]]:
    """Each leaf's cell and step, and its share of the root if every split were even."""
    cells = [(root, 1.0)]
    for step in tree.split():
        cell, share = cells.pop()
        below = [] if step in (LATER, STUCK) else checker.children(cell, step)
        cells += [(child, share / len(below)) for child in reversed(below)]
        if not below:
            yield cell, step, share


@dataclass
class _Branch:
    """A slice's steps, and the branches that fill its LATERs."""

    task: Task | None
    owner: int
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
        end = span.ends[side]
        value = constants.bracket(end, 4 * digits + 16)[side]
        text = str(value if end.op == "num" else decimals_near(value, digits)[side])
        if max(map(len, text.lstrip("-").split("/"))) > limits.PROOF_DIGITS:
            most = f"{limits.PROOF_DIGITS:,} digits"
            raise InputError(f"a bound of {span.name[:40]} is beyond the limit of {most}")
        return text

    return [[written(span, 0), written(span, 1)] for span in statement.ranges]


def _name(task: Task) -> str:
    cell = task.cell._replace(open=frozenset())
    key = task.statement, task.problem, task.root.box, cell, sorted(task.cell.open)
    return hashlib.sha256(repr(key).encode()).hexdigest()[:32]


def search(
    statements: Sequence[Mapping[str, Any]],
    workers: Workers,
    *,
    deadline: float = float("inf"),
    digits: int = 15,
    journal: Journal | None = None,
    progress: Callable[[float], None] = lambda share: None,
) -> Outcome:
    """`deadline` is on the clock of time.monotonic; `digits` is for `rational_box`."""
    outcome, order = Outcome(), count()
    frontier: list[tuple[int, int, _Branch]] = []
    running: dict[int, _Branch] = {}
    stuck: list[tuple[int, Cell]] = []

    def add(task: Task, owner: int, share: float) -> _Branch:
        branch = _Branch(task, owner, share)
        heapq.heappush(frontier, (task.cell.depth, next(order), branch))
        return branch

    def finish(branch: _Branch, task: Task, steps: str) -> None:
        branch.task, branch.steps = None, steps
        outcome.closed += branch.share
        for cell, step, share in leaves(task.cell, steps) if {LATER, STUCK} & set(steps) else ():
            if step == LATER:
                later = add(task._replace(cell=cell), branch.owner, branch.share * share)
                branch.below.append(later)
            elif step == STUCK:
                stuck.append((branch.owner, cell))
            outcome.closed -= branch.share * share * (step in (LATER, STUCK))

    def take() -> Task | None:
        while frontier and len(stuck) < _ENOUGH_STUCK and time.monotonic() < deadline:
            branch = heapq.heappop(frontier)[2]
            assert branch.task is not None
            if journal is None or _name(branch.task) not in journal:
                running[id(branch.task)] = branch
                return branch.task
            finish(branch, branch.task, journal[_name(branch.task)])
        return None

    roots: list[tuple[list[list[str]], list[_Branch]]] = []
    for owner, data in enumerate(statements):
        text = json.dumps(data)
        statement = statement_from(text)
        box, problems = rational_box(statement, digits), statement.problems
        cells = [checker.root_cell(statement, problem, box) for problem in problems]
        share = 1 / len(statements) / max(len(problems), 1)
        roots.append((box, [add(Task(text, i, c, c), owner, share) for i, c in enumerate(cells)]))

    for task, result in workers.drain(explore, take, warm_up=_SLICE_SECONDS):
        branch = running.pop(id(task))
        if isinstance(result, Failure):
            outcome.failure, outcome.culprit = result, branch.owner
            return outcome
        finish(branch, task, result)
        if journal is not None:
            journal.record(_name(task), result)
        progress(outcome.closed)
    if stuck or frontier:
        outcome.timed_out = time.monotonic() >= deadline
        waiting = [(b.owner, b.task.cell) for _, _, b in heapq.nlargest(20, frontier) if b.task]
        outcome.culprit = (stuck + waiting)[0][0]
        outcome.open_cells = [cell for owner, cell in stuck + waiting if owner == outcome.culprit]
    else:
        outcome.proofs = [{"box": box, "trees": [b.text() for b in trees]} for box, trees in roots]
    return outcome


def place(statement: Statement, cell: Cell) -> dict[str, str]:
    """A cell for people: each range rounded outward to a few digits."""
    where = {}
    for span, (low, high) in zip(statement.ranges, cell.box, strict=True):
        start, stop = text_of(decimals_near(low, 6)[0]), text_of(decimals_near(high, 6)[1])
        where[span.name] = start if start == stop else f"{start}..{stop}"
    return where
