"""A model with its parameters: what is fixed before any graph is drawn."""

import math
from dataclasses import dataclass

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
