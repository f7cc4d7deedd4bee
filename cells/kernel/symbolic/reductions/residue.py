"""Each whole number is q·m + r for a whole m and one r from 0 to q − 1.

`residue n q` leaves one case for each r, with q·n + r in the place of n. The new n runs over the
numbers for which that is in the old range, so the points are the same and no value is asked for.
"""

from dataclasses import dataclass
from typing import Self

from cells.kernel.core.ends import End
from cells.kernel.core.expression import Expr, number
from cells.kernel.symbolic.obligation import Obligation

from .reduction import Reduction, require
from .words import Words

_LARGEST_MODULUS = 60


@dataclass(frozen=True)
class Residue(Reduction):
    NAME = "residue"

    n: Expr
    modulus: int

    @classmethod
    def read(cls, words: Words) -> Self:
        return cls(words.variable(), words.whole(2, _LARGEST_MODULUS))

    def subgoals(self, obligation: Obligation) -> list[Obligation]:
        n, q = self.n, number(self.modulus)
        require(n in obligation.integers, f"{n.value} is not a whole number")
        cases = []
        for r in map(number, range(self.modulus)):
            low, high = (
                End((end.at - r) / q, end.open) if isinstance(end.at, Expr) else end
                for end in obligation.ranges[n]
            )
            cases.append(obligation.replacing(n, q * n + r).within(n, (low, high)))
        return cases
