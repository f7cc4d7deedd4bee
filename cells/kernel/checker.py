"""Replay a proof: one tree of steps for each problem, written in preorder.

Every step either closes its cell or replaces it by children that it shows to be enough, so a
whole tree covers the whole box. docs/certificates.md specifies the steps.
"""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from flint import ctx, fmpq

from . import constants, limits, rules
from .arithmetic.rational import vanishes
from .errors import InputError, Rejected, Unsure
from .expression import number
from .problem import Cell, Problem
from .statement import Statement

GRID = 256
LEAVES, EXCLUDING = "romMxXtb", "oxX"
CHILDREN = dict.fromkeys(LEAVES, 0) | dict.fromkeys("nNlup", 1) | {"s": 2}

_WHOLE = "[0-9]{1,9}"
_DIGITS = f"[0-9]{{1,{limits.PROOF_DIGITS}}}"
_NUMBER = f"-?{_DIGITS}(?:/(?!0){_DIGITS}|e-?[0-9]{{1,4}})?"
_WEIGHTS = f":{_NUMBER}(?:,{_NUMBER}){{0,{2 * limits.RELATIONS}}}"
_STEP = re.compile(
    f"r|[olup]{_WHOLE}|[mMxXb](?:{_WEIGHTS})?|t{_WHOLE}:{_WHOLE}|s{_WHOLE}(?::{_NUMBER})?"
    f"|[nN]{_WHOLE}:{_WHOLE},{_WHOLE}{_WEIGHTS}"
)


@lru_cache(maxsize=8_192)
def exact_number(text: str) -> fmpq:
    if not re.fullmatch(_NUMBER, text):
        raise Rejected(f"{text[:40]!r} is not an exact number")
    digits, _, exponent = text.partition("e")
    return fmpq(digits) * fmpq(10) ** int(exponent or 0)


@lru_cache(maxsize=8_192)
def _read(step: str) -> tuple[str, int, tuple[fmpq, ...]]:
    """A step's letter, the whole number after it, and the numbers after that."""
    if not _STEP.fullmatch(step):
        raise Rejected(f"{step[:40]!r} is not a step")
    head, *rest = step.replace(":", ",").split(",")
    return step[0], int(head[1:] or 0), tuple(map(exact_number, rest))


def children(cell: Cell, step: str) -> list[Cell]:
    """The cells that a step leaves to be proved."""
    letter, index, numbers = _read(step)
    if not CHILDREN[letter]:
        return []
    if cell.depth >= limits.DEPTH:
        raise InputError(f"the proof is deeper than the limit of {limits.DEPTH}")
    if letter == "p":
        if not limits.MIN_PRECISION <= index <= limits.MAX_PRECISION:
            span = f"{limits.MIN_PRECISION} to {limits.MAX_PRECISION}"
            raise InputError(f"a precision is outside the limits of {span} bits")
        return [cell._replace(precision=index, depth=cell.depth + 1)]
    if index >= len(cell.box):
        raise Rejected(f"step {step[:40]!r} names no variable")
    low, high = cell.box[index]
    if letter == "s":
        cut = numbers[0] if numbers else (low + high) / 2
        if low < cut < high:
            return [cell.with_range(index, low, cut), cell.with_range(index, cut, high)]
    elif letter in "nN":
        if numbers[0] < numbers[1] <= GRID:
            return [cell.with_range(index, *(low + (high - low) * n / GRID for n in numbers[:2]))]
    elif low < high:
        side = "lu".index(letter)
        face = cell.with_range(index, cell.box[index][side], cell.box[index][side])
        # A goal that rises strictly from an excluded face may be 0 on that face.
        return [face._replace(strict=cell.strict and (index, side) not in cell.open)]
    raise Rejected(f"step {step[:40]!r} does not fit its cell")


def justified(problem: Problem, cell: Cell, step: str) -> bool:
    """Whether the cell follows from its `children`, at the current precision."""
    letter, index, numbers = _read(step)
    order = 2 if letter.isupper() else 1
    try:
        match letter.lower():
            case "s" | "p":
                return True
            case "r":
                return rules.in_range(problem, cell)
            case "o":
                return index < len(problem.constraints) and rules.outside(problem, cell, index)
            case "m":
                return rules.linear(problem, cell, numbers, order)
            case "x":
                return rules.contradictory(problem, cell, numbers, order)
            case "b":
                return rules.exactly(problem, cell, numbers)
            case "t":
                fits = index < len(cell.box) and 1 <= numbers[0] <= limits.TAYLOR_ORDER
                return fits and rules.by_taylor(problem, cell, index, int(numbers[0].p))
            case "n":
                start, stop = numbers[0] / GRID, numbers[1] / GRID
                return rules.narrows(problem, cell, index, start, stop, numbers[2:], order)
        side = "lu".index(letter)
        strictly = cell.strict and (index, side) in cell.open
        return rules.least_on_face(problem, cell, index, side, strictly)
    except Unsure:
        return False


def subtree_sizes(steps: Sequence[str]) -> list[int]:
    sizes: list[int] = []
    waiting: list[int] = []
    try:
        for step in reversed(steps):
            sizes.append(1 + sum([waiting.pop() for _ in range(CHILDREN[step[0]])]))
            waiting.append(sizes[-1])
    except KeyError:
        raise Rejected(f"{step[:40]!r} is not a step") from None
    except IndexError:
        raise Rejected("the proof's tree has a branch missing") from None
    if len(waiting) != 1:
        raise Rejected("the proof's steps do not form one tree")
    return sizes[::-1]


def replay(problem: Problem, root: Cell, tree: str, piece: int = 0) -> list[tuple[Cell, str]]:
    """Check a tree. Subtrees of at most `piece` steps are returned for the caller to replay."""
    steps = tree.split()
    sizes = subtree_sizes(steps)
    cells, position, pieces = [root], 0, []
    with ctx.workprec(root.precision):
        while cells:
            cell, step, size = cells.pop(), steps[position], sizes[position]
            if size <= piece:
                pieces.append((cell, " ".join(steps[position : position + size])))
                position += size
                continue
            cells += reversed(children(cell, step))
            ctx.prec = cell.precision
            if not justified(problem, cell, step):
                raise Rejected(f"step {step[:40]!r} fails on its cell, at depth {cell.depth}")
            position += 1
    return pieces


def root_cell(statement: Statement, problem: Problem, box: Any) -> Cell:
    """The proof's own rational box, if it contains the statement's ranges."""
    if not isinstance(box, list) or len(box) != len(statement.ranges):
        raise Rejected("the proof's box does not have the statement's variables")
    ends, open_faces = [], set()
    for index, (pair, wanted) in enumerate(zip(box, statement.ranges, strict=True)):
        if not isinstance(pair, list) or list(map(type, pair)) != [str, str]:
            raise Rejected("the proof's box is not a list of pairs of numbers")
        low, high = map(exact_number, pair)
        for side, gap in enumerate([wanted.ends[0] - number(low), number(high) - wanted.ends[1]]):
            if constants.sign(gap) not in (0, 1):
                raise Rejected(f"the proof does not cover the range of {wanted.name}")
            if wanted.open[side]:
                open_faces.add((index, side))
        ends.append((low, high))
    return Cell(tuple(ends), frozenset(open_faces), problem.goal.sign == ">")


def trees(statement: Statement, proof: Any) -> list[tuple[Problem, Cell, str]]:
    """Check the identities and the proof's shape. The statement holds if each tree replays."""
    match proof:
        case {"box": box, "trees": list(texts), **more} if not more:
            if list(map(type, texts)) != [str] * len(statement.problems):
                raise Rejected(f"the statement needs {len(statement.problems)} trees")
        case _:
            raise Rejected("a proof is an object with a box and trees")
    for position, identity in enumerate(statement.identities, 1):
        if not vanishes(identity):
            raise Rejected(f"identity {position} does not hold")
    pairs = zip(statement.problems, texts, strict=True)
    return [(problem, root_cell(statement, problem, box), text) for problem, text in pairs]


def check(statement: Any, proof: Any) -> None:
    """Return only if the proof establishes the statement."""
    for problem, cell, tree in trees(Statement(statement), proof):
        replay(problem, cell, tree)
