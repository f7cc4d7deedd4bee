"""A map g of a box is one to one if each ∂gᵢ/∂uᵢ exceeds the sum of the other |∂gᵢ/∂uⱼ|.

For between two points, take the i in which they differ most. Then gᵢ is strictly monotonic along
the segment. That holds at kinks too: gᵢ is Lipschitz there, and where the two sides of a kink are
equal on a part of the segment, so are their derivatives, almost everywhere. A continuous g that an
`if` makes of such pieces is Lipschitz likewise, so each piece needs the sign on its own part.

With one unknown and no kink, g′ > 0 is needed only where g is 0. Zeros are then isolated, and from
one to the next a continuous g cannot be both positive, as after the first, and negative.

`injective C… L₁ H₁ …` applies this to g = C·f, for the equations f. It leaves that every solution
lies in the box, and those signs. Without L and H, the box is the unknowns' ranges as they are.
`increasing C A` is for one unknown on its whole range, whose derivative may be 0 at the ends and at
the constant A. It leaves g′ > 0 everywhere else, so that g, being continuous, rises strictly.
"""

from dataclasses import dataclass
from functools import partial, reduce
from itertools import chain, product
from typing import Self

from cells.kernel.core.derivative import derivatives
from cells.kernel.core.expression import ONE, ZERO, Expr, Relation, apply
from cells.kernel.symbolic.choices import choice
from cells.kernel.symbolic.obligation import Obligation
from cells.kernel.symbolic.series.terms import rewritten
from cells.kernel.symbolic.systems import AT_MOST_ONE, System

from .reduction import Reduction, has_kink, inside, require
from .solutions import (
    Corners,
    Matrix,
    Piece,
    combination,
    continuity,
    on_box,
    read_matrix_and_box,
    system_of,
    with_variables,
)
from .words import Words


def _one_sided(slope: Expr) -> Expr:
    """At a kink, the derivative of one of the two sides."""
    result = rewritten(slope, lambda n: choice(n.args[0], ONE, ZERO) if n.op == "step" else n)
    require(not has_kink(result), "a derivative cannot pass through a kink in an integral or a sum")
    return result


@dataclass(frozen=True)
class Injective(Reduction):
    NAME = "injective"

    matrix: Matrix
    box: Corners = ()

    @classmethod
    def read(cls, words: Words) -> Self:
        return cls(*read_matrix_and_box(words))

    def _solutions_lie_in_the_box(self, obligation: Obligation, system: System) -> list[Obligation]:
        require(len(self.box) == len(system.unknowns), "each unknown needs two bounds")
        solutions, unknowns = with_variables(obligation, system.spans)
        for constraint in system.at(unknowns, obligation.goal.expr.args):
            solutions = solutions.assuming(*constraint)
        pairs = zip(unknowns, self.box, strict=True)
        gaps = [gap for x, (low, high) in pairs for gap in (x - low, high - x)]
        return [
            *obligation.values(*(end for ends in self.box for end in ends)),
            solutions.proving(reduce(partial(apply, "min"), gaps)),
        ]

    def subgoals(self, obligation: Obligation) -> list[Obligation]:
        system = system_of(obligation, AT_MOST_ONE)
        if self.box:
            left = self._solutions_lie_in_the_box(obligation, system)
            region, variables, point = on_box(obligation, self.box)
        else:
            region, variables = with_variables(obligation, system.spans)
            left, point = [], variables
        equations = system.equations(point, obligation.goal.expr.args)
        continuous, pieces = continuity(region, equations, variables)
        signs = (self._dominance(piece, variables, len(pieces) == 1) for piece in pieces)
        return [*left, *continuous, *chain.from_iterable(signs)]

    def _dominance(self, piece: Piece, variables: list[Expr], is_whole: bool) -> list[Obligation]:
        region, equations = piece
        slopes = derivatives(equations, variables)
        if is_whole and len(equations) == 1 and not has_kink(slopes[0][0]):
            region = region.assuming(equations[0], "=")
        columns = [list(map(_one_sided, column)) for column in zip(*slopes, strict=True)]
        left = region.values(*(slope for column in columns for slope in column))
        for i, weights in enumerate(self.matrix):
            row = [combination(weights, column) for column in columns]
            excess = row.pop(i)
            for other in row:
                excess = excess if other is ZERO else excess - apply("abs", other)
            left.append(region.proving(excess, strict=True))
        return left


@dataclass(frozen=True)
class StrictlyIncreasing(Reduction):
    NAME = "increasing"

    factor: Expr
    exception: Expr

    @classmethod
    def read(cls, words: Words) -> Self:
        return cls(words.constant(), words.constant())

    def subgoals(self, obligation: Obligation) -> list[Obligation]:
        system = system_of(obligation, AT_MOST_ONE)
        require(len(system.unknowns) == 1, "there is more than one unknown")
        region, (x,) = with_variables(obligation, system.spans)
        (f,) = system.equations([x], obligation.goal.expr.args)
        left, pieces = continuity(region, [f], [x])
        for (part, equations), gap in product(pieces, (self.exception - x, x - self.exception)):
            slope = _one_sided(derivatives(equations, [x])[0][0])
            interior = part.within(x, inside(part.ranges[x])).under(Relation(gap, ">"))
            left += interior.proving(self.factor * slope, True).with_values()
        return left
