"""A model with its parameters: what is fixed before any graph is drawn."""

import math
from dataclasses import dataclass

import numpy as np

from certify.trusted.model.block import Blocks

MODELS = ("global", "local", "spatial", "imbalanced", "imbalanced-spatial", "preferences")


@dataclass(frozen=True)
class Market:
    """A distribution of graphs, with `n` left and `n_right` right nodes."""

    model: str
    n: int
    n_right: int
    k: int
    alpha_f: float
    alpha: float
    left: float
    right: float

    @property
    def n_left(self) -> int:
        return self.n

    @property
    def has_rings_or_squares(self) -> bool:
        return self.spatial or self.model == "local"

    @property
    def spatial(self) -> bool:
        return self.model.endswith("spatial")

    @property
    def flexible_left(self) -> float:
        """Section 7.3 scales b_l so that both sides cost alike; its spatial variant does not."""
        return self.left * (self.n_right / self.n) if self.model == "imbalanced" else self.left

    def reach(self, flexible_ends: int) -> float:
        """An edge's probability, or in space its greatest length, with 0, 1 or 2 flexible ends."""
        scale = math.sqrt(self.n) if self.spatial else self.k if self.model == "local" else self.n
        return (flexible_ends * self.alpha_f + (2 - flexible_ends) * self.alpha) / scale

    @property
    def size(self) -> float:
        """Nodes and expected edges of one graph, ignoring the square's boundary."""
        chance = 0.0
        for i, left in enumerate((1 - self.flexible_left, self.flexible_left)):
            for j, right in enumerate((1 - self.right, self.right)):
                reach = self.reach(i + j)
                chance += left * right * min(math.pi * reach**2 if self.spatial else reach, 1)
        pairs = self.n * (self.k if self.model == "local" else self.n_right)
        return self.n + self.n_right + chance * pairs


@dataclass(frozen=True)
class BlockMarket:
    """The graphs of a user's block model. Types run from the lowest mean degree to the highest."""

    n: int  # what the weights are multiplied by, and the metrics divided by
    n_left: int
    n_right: int
    left_shares: tuple[float, ...]
    right_shares: tuple[float, ...]
    chances: tuple[tuple[float, ...], ...]

    model = "blocks"
    has_rings_or_squares = False

    @property
    def size(self) -> float:
        """Nodes and expected edges of one graph."""
        chance = np.array(self.left_shares) @ np.array(self.chances) @ np.array(self.right_shares)
        return self.n_left + self.n_right + float(chance) * self.n_left * self.n_right


def block_market(blocks: Blocks, n: int) -> BlockMarket | None:
    """From weights and rates in floats; None if a side would have no node."""
    left, right, rates = (np.array(x, float) for x in (blocks.left, blocks.right, blocks.rates))
    n_left, n_right = round(n * left.sum()), round(n * right.sum())
    if not n_left or not n_right:
        return None
    rows, columns = (np.argsort(mean, kind="stable") for mean in (rates @ right, left @ rates))
    shares = (tuple((side / side.sum()).tolist()) for side in (left[rows], right[columns]))
    chances = tuple(map(tuple, (rates[rows][:, columns] / n).tolist()))
    return BlockMarket(n, n_left, n_right, next(shares), next(shares), chances)


AnyMarket = Market | BlockMarket
