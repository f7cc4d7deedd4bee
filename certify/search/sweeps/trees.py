"""A tree as it grows. A node's path has a 0 or 1 for each lower or upper half on the way to it."""

from collections.abc import Iterator
from typing import NamedTuple

from certify.trusted.rules.sweeps.boxes import LEAF, RationalBox, halves

from .attempt import Attempt


class Node(NamedTuple):
    cell: int
    path: str
    halved: str  # the digit of each axis on the way
    region: RationalBox

    def axis_to_halve(self, attempt: Attempt, depth: int) -> str | None:
        return next((axis for axis in attempt.axes if self.halved.count(axis) < depth), None)

    def children(self, axis: str) -> Iterator["Node"]:
        for side, half in enumerate(halves(self.region, int(axis))):
            yield Node(self.cell, self.path + str(side), self.halved + axis, half)


def write_tree(leaves: list[Node]) -> str:
    """From all the leaves of one tree, in the order of their paths."""
    # A leaf opens each subtree in which it comes first: one for each 0 that ends its path.
    return "".join(leaf.halved[len(leaf.path.rstrip("0")) :] + LEAF for leaf in leaves)
