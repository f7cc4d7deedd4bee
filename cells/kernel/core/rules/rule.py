"""What every rule on cells has in common."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

from flint import fmpq

from cells.kernel.core import limits
from cells.kernel.core.arithmetic.intervals import End
from cells.kernel.core.errors import Rejected, Unsure
from cells.kernel.core.expression import Expr
from cells.kernel.core.problem import Cell, Problem

# Pieces of regular expressions, from which each rule builds the syntax after its letter.
WHOLE = "[0-9]{1,9}"
_DIGITS = f"[0-9]{{1,{limits.PROOF_DIGITS}}}"
NUMBER = f"-?{_DIGITS}(?:/(?!0){_DIGITS}|e-?[0-9]{{1,4}})?"
# The order of a model can follow only a capital letter.
ORDER = "(?:(?<=[A-Z])[3-9])?"
WEIGHTS = f":{NUMBER}(?:,{NUMBER}){{0,{2 * limits.RELATIONS}}}"


@dataclass(frozen=True)
class Rule:
    """One step, such as `t0:8`: a letter, the whole number after it, and any numbers after that."""

    letter: str
    index: int
    numbers: tuple[fmpq, ...]

    LETTERS: ClassVar[str]
    SYNTAX: ClassVar[str] = ""
    CHILDREN: ClassVar[int] = 0
    # The rule shows that no point of the cell meets the constraints, whatever the goal is.
    EXCLUDES: ClassVar[bool] = False

    def children(self, cell: Cell) -> list[Cell]:
        """The cells that remain to be proved."""
        return []

    def holds(self, problem: Problem, cell: Cell) -> bool:
        """Whether the cell follows from its children. True only when certain; may be `Unsure`."""
        raise NotImplementedError

    def ends(self, cell: Cell) -> tuple[fmpq, fmpq]:
        """The range of the variable that the step names."""
        if self.index >= len(cell.box):
            raise Rejected(f"step {self.letter}{self.index} names no variable")
        return cell.box[self.index]

    def misfit(self) -> Rejected:
        return Rejected(f"step {self.letter}{self.index} does not fit its cell")

    @property
    def order(self) -> int:
        """A capital letter asks for linear forms from second-order models."""
        return 2 if self.letter.isupper() else 1


def suffices(low: End, strict: bool) -> bool:
    """Whether a lower bound shows `> 0`, or else `>= 0`."""
    return bool(low > 0 if strict else low >= 0)


def multiples(problem: Problem, weights: Sequence[fmpq]) -> list[tuple[fmpq, Expr]]:
    """Multiples of constraints, whose sum is at least 0 wherever the constraints hold."""
    if len(weights) > len(problem.constraints):
        raise Unsure
    pairs = list(zip(weights, problem.constraints, strict=False))
    if any(weight < 0 and constraint.sign != "=" for weight, constraint in pairs):
        raise Unsure
    return [(weight, constraint.expr) for weight, constraint in pairs if weight != 0]
