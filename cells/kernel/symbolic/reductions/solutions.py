"""What the steps on a system of n equations in n unknowns have in common.

Their words are a rational matrix C, row by row, and then a box: two formulas L and H in the
parameters for each unknown. On the box, an unknown is L + (H − L)·u for a new u from 0 to 1.
"""

from collections.abc import Sequence
from typing import NamedTuple

from cells.kernel.core import limits
from cells.kernel.core.arithmetic.valuation import Valuation
from cells.kernel.core.continuity import depending_on, is_continuous
from cells.kernel.core.derivative import derivatives
from cells.kernel.core.ends import Span
from cells.kernel.core.expression import ONE, ZERO, Expr, Relation, substitute, walk
from cells.kernel.symbolic.choices import choice
from cells.kernel.symbolic.obligation import UNIT_RANGE, Obligation
from cells.kernel.symbolic.systems import System

from .reduction import finite, outer_box, require
from .words import Words

Matrix = tuple[tuple[Expr, ...], ...]
Corners = tuple[tuple[Expr, Expr], ...]


def read_matrix_and_box(words: Words) -> tuple[Matrix, Corners]:
    size = range(len(words.system().unknowns))
    matrix = tuple(tuple(words.constant() for _ in size) for _ in size)
    require(all(entry.op == "num" for row in matrix for entry in row), "the matrix is not rational")
    return matrix, words.rest(lambda: (words.formula(), words.formula()))


def system_of(obligation: Obligation, claim: str) -> System:
    require(obligation.goal.expr.op == claim, f"the goal is not `{claim}`")
    system: System = obligation.goal.expr.value
    count = sum(sign == "=" for _, sign in system.constraints)
    require(count == len(system.unknowns), "there are not as many equations as unknowns")
    return system


def with_variables(obligation: Obligation, spans: Sequence[Span]) -> tuple[Obligation, list[Expr]]:
    variables = []
    for span in spans:
        variables.append(obligation.unused_variable("_x"))
        obligation = obligation.within(variables[-1], span)
    return obligation, variables


def on_box(obligation: Obligation, box: Corners) -> tuple[Obligation, list[Expr], list[Expr]]:
    """The points of the cube, the variables u, and the unknowns as formulas in them."""
    cube, shares = with_variables(obligation, [UNIT_RANGE] * len(box))
    pairs = zip(box, shares, strict=True)
    return cube, shares, [low + (high - low) * u for (low, high), u in pairs]


class Piece(NamedTuple):
    """A part of a region, closed in the unknowns, and what the equations equal there."""

    region: Obligation
    equations: Sequence[Expr]


def continuity(
    region: Obligation, equations: Sequence[Expr], variables: Sequence[Expr]
) -> tuple[list[Obligation], list[Piece]]:
    """What makes the equations continuous in the variables; and pieces that cover the region.

    An `if` cuts the region in two. By the pasting lemma, it is enough that each branch is
    continuous on its closed side, and that the two agree where the test is 0. A floor whose span is
    one number is that number.
    """
    left = region.values(*equations)
    moving = depending_on(equations, variables)
    jump = next((node for node in moving if node.op in ("if", "floor")), None)
    if jump is None:
        for f in equations:
            _require_continuous(region, f, variables)
        return left, [Piece(region, equations)]

    if size := next((n for n in walk(jump.args[:1]) if n.op == "abs" and n in moving), None):
        plain = choice(u := size.args[0], u, -u)
        return continuity(region, [substitute(f, {size: plain}) for f in equations], variables)
    if jump.op == "floor":
        low, high = map(finite, region.spans.of(jump))
        require(low is high, "an equation may jump at a floor")
        sides = [Piece(region, [substitute(f, {jump: low}) for f in equations])]
    else:
        test = jump.args[0]
        _require_continuous(region, test, variables)
        sides = [
            Piece(region.under(Relation(side, ">=")), [substitute(f, {jump: b}) for f in equations])
            for side, (_, b) in zip((test, -test), jump.value.cases(jump.args), strict=True)
        ]
    pieces: list[Piece] = []
    for side in sides:
        more, parts = continuity(side.region, side.equations, variables)
        left, pieces = left + more, pieces + parts
    if jump.op == "if" and test in moving:
        border, (first, second) = region.assuming(test, "="), sides
        for f, g in zip(first.equations, second.equations, strict=True):
            left += [border.proving(f - g), border.proving(g - f)] if f is not g else []
    return left, pieces


def _require_continuous(region: Obligation, f: Expr, variables: Sequence[Expr]) -> None:
    """One with a series is so if it and its derivatives have enclosures on the whole region.

    No other formula that may jump has a derivative at all.
    """
    if not is_continuous(f, variables):
        used = region.proving(f).variables
        box = dict(zip(used, outer_box(region, used, limits.MIN_PRECISION), strict=True))
        on_region = Valuation(box, limits.MIN_PRECISION)
        for formula in (f, *derivatives([f], variables)[0]):
            on_region.interval(formula)  # raises unless there is one


def combination(weights: Sequence[Expr], formulas: Sequence[Expr]) -> Expr:
    pairs = zip(weights, formulas, strict=True)
    terms = [f if weight is ONE else weight * f for weight, f in pairs if weight is not ZERO]
    return sum(terms[1:], terms[0]) if terms else ZERO
