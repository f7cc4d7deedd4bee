"""The corners of a cell decide a claim about μ (`sweep-corners` in docs/proofs.md).

Here a *bound* is a list of numbers, one at each corner of the cell. It stands for their multilinear
interpolation, so bounds add up, and one that is positive at each corner is positive on the cell.

Each value m of μ has an upper bound, which is H at a trial point, or a mixture of two such. It has
a lower bound, which the hint gives and μ's concavity confirms. Let m₀ be the least of that lower
bound. By the mean value theorem, a formula F in the variables x and the values m has

    F(x, m) ≥ F(x, m₀) + Σ s·(m − m₀),

where s is the least slope of F in each m. The first term has a lower bound by interpolation. Each
other has one from m's lower bound if s > 0, and from its upper bound if s < 0.

Two values m and m′ may be so close that their bounds' errors hide the difference. Then go on from
the coefficients of m′ past those of m, K times as far. If min H is m″ there, concavity gives
m ≥ (1 − 1/K)·m′ + m″/K. Most of m′ now cancels in F, and the errors shrink by the factor K.

Where the constraints hold, a sum Σ λ·C of their multiples is at least 0. So the goal G holds on the
cell if G − Σ λ·C has a bound of the right sign. If −Σ λ·C is positive, no point meets them.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial
from itertools import product
from typing import NamedTuple

from flint import arb, ctx, fmpq

from cells.kernel.core import work
from cells.kernel.core.arithmetic import intervals
from cells.kernel.core.derivative import derivatives
from cells.kernel.core.errors import Unsure
from cells.kernel.core.expression import Expr
from cells.kernel.core.rules import exact_number
from certify.trusted.model.block import Blocks, Vector
from certify.trusted.rules.sweeps import corners_rule
from certify.trusted.rules.sweeps.boxes import RationalBox
from certify.trusted.rules.sweeps.coefficients import CoefficientFormulas, Curvatures, Interpolation

from .statement import MuClaim, MuProblem

Bound = list[fmpq]

_BITS = 64
_ZERO = fmpq(0)
_below = partial(intervals.rational_below, bits=1_000)
_NUMBER = "-?[0-9]{1,20}(?:e-?[0-9]{1,2}|/[1-9][0-9]{0,19})?"
_ROW = re.compile(rf"(?:{_NUMBER}(?:,{_NUMBER})*+)?")


class Beyond(NamedTuple):
    """A value m is at least (1 − share)·m′ + share·lower, where m′ is the value of `base`."""

    base: Expr
    share: fmpq
    lower: Bound


class Between(NamedTuple):
    lower: Bound
    upper: Bound
    beyond: Beyond | None = None


def _row(text: str) -> list[fmpq]:
    if not _ROW.fullmatch(text):
        raise Unsure
    return [exact_number(number) for number in text.split(",") if number]


def _upper_bound(model: Blocks, coefficients: Interpolation, row: Sequence[fmpq]) -> Bound:
    """The row has one trial point's loads; or those of two, and then the first one's share."""
    size = len(model.left) + len(model.right)
    if len(row) not in (size, 2 * size + 1) or min(row) < 0:
        raise Unsure

    def at(loads: Sequence[fmpq]) -> Bound:
        ceilings = corners_rule.ceilings(model, coefficients, list(map(arb, loads)))
        return [-_below(-ceiling) for ceiling in ceilings]

    if len(row) == size:
        return at(row)
    if (share := row[-1]) > 1:
        raise Unsure
    pairs = zip(at(row[:size]), at(row[size:-1]), strict=True)
    return [share * first + (1 - share) * second for first, second in pairs]


def _sparing_zeros(
    coefficients: Interpolation, sides: Sequence[int], floors: Bound
) -> Interpolation:
    """Lower the coefficients by their errors now, but not on a face that has all the floors of 0.

    There μ may be exactly 0. The error e·4τ(1 − τ) along a side is at most 4e·τ, so the other face
    can bear all of it.
    """
    corners, curvatures = coefficients
    places = list(product((0, 1), repeat=len(floors).bit_length() - 1))
    zeros = [place for place, floor in zip(places, floors, strict=True) if floor == 0]
    for side, row in zip(sides, curvatures, strict=True):
        faces, errors = (
            {place[side] for place in zeros},
            [curvature.upper().max(arb(0)) for curvature in row],
        )
        shares = [4 * (place[side] not in faces) if len(faces) == 1 else 1 for place in places]
        corners = [
            [c - share * error for c, error in zip(corner, errors, strict=True)]
            for corner, share in zip(corners, shares, strict=True)
        ]
    return Interpolation(corners, [])


class _Formula:
    """Lower bounds on one formula in the variables and the values of μ."""

    def __init__(self, root: Expr, variables: Sequence[Expr], calls: Sequence[Expr]) -> None:
        self.calls, inputs = calls, [*variables, *calls]
        self._range = intervals.tape([root], inputs)
        self._slopes = self._curvatures = None
        with suppress(Unsure):
            self._slopes = intervals.tape(derivatives([root], calls)[0], inputs)
            self._curvatures = Curvatures([root], variables, calls)

    def _at_corners(self, box: RationalBox, values: Sequence[fmpq]) -> Bound:
        """With each value of μ held fixed."""
        fixed = [(m, m) for m in values]
        with suppress(Unsure):
            if self._curvatures is not None:
                curvatures = self._curvatures.on([*box, *fixed])
                error = sum((max(-_below(-curvature), _ZERO) for (curvature,) in curvatures), _ZERO)
                corners = product(*(((low, low), (high, high)) for low, high in box))
                return [_below(self._range([*at, *fixed])[0][0]) - error for at in corners]
        return [_below(self._range([*box, *fixed])[0][0])] * 2 ** len(box)

    def _rises(
        self, slopes: Sequence[fmpq], starts: Sequence[fmpq], bounds: Mapping[Expr, Between]
    ) -> Iterator[tuple[fmpq, Bound, fmpq]]:
        """Terms slope·(bound − start), whose sum is at most Σ s·(m − m₀)."""
        start, rest = (dict(zip(self.calls, row, strict=True)) for row in (starts, slopes))
        for m, slope in zip(self.calls, slopes, strict=True):
            if slope > 0 and (beyond := bounds[m].beyond) and beyond.base in rest:
                base, share, lower = beyond
                rest[m] -= slope
                rest[base] += slope * (1 - share)
                yield slope, [share * x + (1 - share) * start[base] for x in lower], start[m]
        for m, slope in rest.items():
            yield slope, bounds[m].lower if slope > 0 else bounds[m].upper, start[m]

    def lower(self, box: RationalBox, bounds: Mapping[Expr, Between]) -> Bound:
        """Raises `Unsure` unless the formula has a value on the whole cell."""
        ranges = [(min(bounds[m].lower), max(bounds[m].upper)) for m in self.calls]
        if any(low > high for low, high in ranges):
            raise Unsure
        by_range = [_below(self._range([*box, *ranges])[0][0])] * 2 ** len(box)
        with suppress(Unsure):
            if self._slopes is not None:
                slopes = [_below(least) for least, _ in self._slopes([*box, *ranges])]
                starts = [start for start, _ in ranges]
                found = self._at_corners(box, starts)
                for slope, side, start in self._rises(slopes, starts, bounds):
                    found = [f + slope * (x - start) for f, x in zip(found, side, strict=True)]
                # Either is sound. The range may show the sign where the corners do not.
                return by_range if min(found) <= 0 <= by_range[0] != min(found) else found
        return by_range


class CellRule:
    """`steps` limits each search for a floor. A prover sets it, so as to give up early."""

    def __init__(self, claim: MuClaim, steps: int = work.UNLIMITED) -> None:
        self._claim, self._steps = claim, steps
        self._floors = corners_rule.Floors()

    def _formula(self, root: Expr) -> _Formula:
        claim = self._claim
        made: _Formula = claim.once(
            ("formula", root), lambda: _Formula(root, claim.variables, claim.calls_in(root))
        )
        return made

    def _model(self, call: Expr) -> CoefficientFormulas:
        blocks, variables = self._claim.calls[call], self._claim.variables
        made: CoefficientFormulas = self._claim.once(
            ("model", call), lambda: CoefficientFormulas(blocks, variables)
        )
        return made

    def _check_floors(self, model: Blocks, coefficients: Interpolation, floors: Bound) -> None:
        for corner, target in corners_rule.floors(coefficients, list(map(arb, floors))):
            if not (target <= 0 or self._floors.exceeds(model, corner, target, self._steps)):
                raise Unsure

    def _beyond(self, call: Expr, box: RationalBox, row: Bound) -> Beyond:
        """The row has the number of the base's call, the factor K, and the floors of m″."""
        (number, factor, *floors), calls = row, list(self._claim.calls)
        if number not in range(len(calls)) or factor < 1:
            raise Unsure
        base = calls[int(number)]
        models = self._model(base), self._model(call)
        first, last = (model.on(box, may_be_negative=True) for model in models)

        def extended(start: Vector, end: Vector) -> list[arb]:
            return [a * (1 - factor) + b * factor for a, b in zip(start, end, strict=True)]

        # There are no rows at a kink, and none for a side along which a model is affine.
        rows = [
            dict(zip(m.curved_sides, x.curvatures, strict=False))
            for m, x in zip(models, (first, last), strict=True)
        ]
        none = [arb(0)] * len(first.corners[0])
        curvatures = [
            extended(*(each.get(side, none) for each in rows))
            for side in sorted({*rows[0], *rows[1]})
        ]
        corners = list(map(extended, first.corners, last.corners))
        work.spend(len(corners) * len(none))
        self._check_floors(models[0].formulas, Interpolation(corners, curvatures), floors)
        return Beyond(base, 1 / factor, floors)

    def _between(self, call: Expr, box: RationalBox, loads: Bound, floors: Bound) -> Between:
        """They hold at each point of the cell where the call has a value. No floors means 0."""
        model = self._model(call)
        coefficients = model.on(box, may_be_negative=True)
        upper = _upper_bound(model.formulas, coefficients, loads)
        if len(floors) in (0, len(upper) + 2):
            beyond = self._beyond(call, box, floors) if floors else None
            return Between([_ZERO] * len(upper), upper, beyond)
        if len(floors) != len(upper):
            raise Unsure
        if coefficients.curvatures and 0 in floors:
            coefficients = _sparing_zeros(coefficients, model.curved_sides, floors)
        self._check_floors(model.formulas, coefficients, floors)
        return Between(floors, upper)

    def _terms(self, problem: MuProblem, weights: Bound) -> list[tuple[fmpq, _Formula]]:
        """G − Σ λ·C, with positive weights."""
        if len(weights) != 1 + len(problem.constraints) or weights[0] not in (0, 1):
            raise Unsure
        terms = [(weights[0], self._formula(problem.goal.expr))] if weights[0] else []
        for weight, (expr, sign) in zip(weights[1:], problem.constraints, strict=True):
            if weight < 0 and sign != "=":
                raise Unsure
            if weight:
                terms.append((abs(weight), self._formula(-expr if weight > 0 else expr)))
        return terms

    def lower_bound(self, problem: MuProblem, box: RationalBox, hint: str) -> Bound:
        """The hint's rows are the weights, and then the loads and floors of each call in use."""
        weights, *rows = map(_row, hint.split(";"))
        terms = self._terms(problem, weights)
        calls = [m for m in self._claim.calls if any(m in f.calls for _, f in terms)]
        if len(rows) != 2 * len(calls):
            raise Unsure
        bounds = {m: self._between(m, box, *rows[2 * k : 2 * k + 2]) for k, m in enumerate(calls)}
        bound = [_ZERO] * 2 ** len(box)
        for weight, formula in terms:
            work.spend(len(bound) * 4 * (2 + len(formula.calls)))
            lower = formula.lower(box, bounds)
            bound = [t + weight * x for t, x in zip(bound, lower, strict=True)]
        return bound

    def proves(self, problem: MuProblem, box: RationalBox, hint: str) -> bool:
        work.spend(50 + 2 * len(hint))
        with ctx.workprec(_BITS), suppress(Unsure):
            least = min(self.lower_bound(problem, box, hint))
            may_touch = problem.goal.sign == ">=" and _row(hint.split(";")[0])[0] == 1
            return bool(least >= 0 if may_touch else least > 0)
        return False
