"""The Poincaré–Miranda theorem: a continuous map g of the cube has a zero if each gᵢ is at most 0
on the face uᵢ = 0, and at least 0 on the face uᵢ = 1. In one unknown it is the intermediate value
theorem.

`miranda C… L₁ H₁ …` applies it to g = C·f, where C is invertible, so that a zero of g is one of the
equations f. It leaves that the box lies in the unknowns' ranges, the signs on its faces, and the
system's other conditions at each zero in it.
"""

from dataclasses import dataclass
from typing import Self

from flint import fmpq_mat

from cells.kernel.core.expression import ONE, ZERO
from cells.kernel.symbolic.obligation import Obligation
from cells.kernel.symbolic.systems import SOLVABLE

from .reduction import Reduction, require
from .solutions import (
    Corners,
    Matrix,
    combination,
    continuity,
    on_box,
    read_matrix_and_box,
    system_of,
)
from .words import Words


@dataclass(frozen=True)
class Miranda(Reduction):
    NAME = "miranda"

    matrix: Matrix
    box: Corners

    @classmethod
    def read(cls, words: Words) -> Self:
        return cls(*read_matrix_and_box(words))

    def subgoals(self, obligation: Obligation) -> list[Obligation]:
        system, args = system_of(obligation, SOLVABLE), obligation.goal.expr.args
        require(len(self.box) == len(system.unknowns), "each unknown needs two bounds")
        determinant = fmpq_mat([[entry.value for entry in row] for row in self.matrix]).det()
        require(determinant != 0, "the matrix is not invertible")

        left = obligation.values(*(end for ends in self.box for end in ends))
        for ends, span in zip(self.box, system.spans, strict=True):
            left += [each for end in ends for each in obligation.bounding(end, span)]

        cube, shares, point = on_box(obligation, self.box)
        equations = system.equations(point, args)
        left += continuity(cube, equations, shares)[0]
        for i, row in enumerate(self.matrix):
            low, high = (
                combination(row, system.equations([*point[:i], end, *point[i + 1 :]], args))
                for end in self.box[i]
            )
            left += [cube.proving(-low).at(shares[i], ZERO), cube.proving(high).at(shares[i], ONE)]

        zeros = cube
        for equation in equations:
            zeros = zeros.assuming(equation, "=")
        for expr, sign in system.at(point, args):
            if sign != "=":
                left += zeros.proving(expr, strict=sign == ">").with_values()
                zeros = zeros.assuming(expr, sign)
        return left
