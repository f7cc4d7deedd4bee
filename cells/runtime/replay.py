"""Share the kernel's replay of long proofs among workers."""

import json
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from typing import Any

from cells.kernel import checker
from cells.kernel.problem import Cell
from cells.kernel.statement import Statement

from .metered import metered_map
from .workers import Workers

_PIECE = 200

Piece = tuple[str, int, Cell, str]


@lru_cache(maxsize=64)
def statement_from(text: str) -> Statement:
    """Statements travel to workers as JSON, and are compiled there once."""
    return Statement(json.loads(text))


def _replay_all(pieces: list[Piece]) -> None:
    for text, index, cell, tree in pieces:
        checker.replay(statement_from(text).problems[index], cell, tree)


def _batches(
    statements: Sequence[Mapping[str, Any]], proofs: Sequence[Any]
) -> Iterator[list[Piece]]:
    batch: list[Piece] = []
    steps = 0
    for statement, proof in zip(statements, proofs, strict=True):
        text = json.dumps(statement)
        for index, (problem, root, tree) in enumerate(checker.trees(statement_from(text), proof)):
            for cell, subtree in checker.replay(problem, root, tree, _PIECE):
                batch.append((text, index, cell, subtree))
                steps += subtree.count(" ") + 1
                if steps >= _PIECE // 2:
                    yield batch
                    batch, steps = [], 0
    if batch:
        yield batch


def replay(
    statements: Sequence[Mapping[str, Any]], proofs: Sequence[Any], workers: Workers
) -> None:
    """Return only if each proof establishes its statement."""
    for _ in metered_map(workers, _replay_all, _batches(statements, proofs)):
        pass


def leaf_count(proofs: Sequence[Any], letters: str = checker.LEAVES) -> int:
    steps = (step for proof in proofs for tree in proof["trees"] for step in tree.split())
    return sum(step[0] in letters for step in steps)


def is_vacuous(proof: Mapping[str, Any]) -> bool:
    """Every leaf of the last goal's tree shows that its cell has no admissible point."""
    last = [{"trees": proof["trees"][-1:]}]
    return 0 < leaf_count(last, checker.EXCLUDING) == leaf_count(last)
