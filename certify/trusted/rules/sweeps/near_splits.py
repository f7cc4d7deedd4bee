"""An allocation beats the splits near it, on a box of any block model (`sweep-near-splits`).

Move the split by δ from the allocation, and move the loads of one of its minimisers along any line.
H there is f(δ) ≥ μ(δ), and f(0) = μ(0). So μ(δ) < μ(0) for 0 < δ ≤ reach if f′ < 0 there. At the
middle of a symmetric model μ(δ) = μ(−δ), so it is also enough that f′ > 0, or that f″ < 0, for
|δ| ≤ reach.

The minimiser is not known. So its possible places are divided, as in `floor`, until each piece
holds no solution, or has too high an energy, or passes that test at all of its loads.
"""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial

from flint import arb, fmpq

from cells.kernel.core import work
from cells.kernel.core.arithmetic import intervals
from cells.kernel.core.derivative import derivatives
from cells.kernel.core.errors import Unsure
from cells.kernel.core.expression import Expr, Relation, substitute, variable, walk
from cells.kernel.core.problem import Problem
from certify.trusted.model.block import BALLS, Vector

from .boxes import RationalBox
from .coefficients import CoefficientFormulas, has_opaque_part
from .floor import chord_bound

_DELTA = variable("change of the lean")
_ZERO, _ONE = arb(0), arb(1)
_NARROWINGS = 6
_DERIVING_COST = 100  # for each node of H
_below = partial(intervals.rational_below, bits=60)


class _Negative:
    """Tests that a formula is below 0, by its range or else by its slopes."""

    def __init__(self, formula: Expr, inputs: Sequence[Expr]) -> None:
        self._formula, self._problem = formula, Problem(inputs, (), Relation(-formula, ">"))

    def on(self, box: RationalBox) -> bool:
        with suppress(Unsure):
            if self._problem.range(self._formula, box)[1] < 0:
                return True
            return bool(self._problem.upper_bound([(fmpq(1), self._formula)], box, order=1) < 0)
        return False


class NearSplits:
    """The last variable of `splits` is the lean, (left − right)/budget."""

    def __init__(self, splits: CoefficientFormulas) -> None:
        self._shape, lean = splits.formulas, splits.variables[-1]
        if has_opaque_part(self._shape.entries()):
            raise Unsure
        self._entries = intervals.tape(self._shape.entries(), splits.variables)
        size, count = len(self._shape.right), len(self._shape.left) + len(self._shape.right)
        loads, speeds = (
            [variable(f"{word} {k}") for k in range(count)] for word in ("load", "speed")
        )

        def energy(at: Sequence[Expr]) -> Expr:
            return substitute(self._shape.energy(at[:size], at[size:]), {lean: lean + _DELTA})

        moving = energy([load + speed * _DELTA for load, speed in zip(loads, speeds, strict=True)])
        work.spend(_DERIVING_COST * len(walk([moving])))
        inputs = [*splits.variables, _DELTA, *loads, *speeds]
        (slope,) = derivatives([energy(loads)], [_DELTA])[0]
        self._rising, self._falling = _Negative(-slope, inputs), _Negative(slope, inputs)
        self._concave = None
        with suppress(Unsure):  # there is no f″ if the model has a kink
            curvature = derivatives(derivatives([moving], [_DELTA])[0], [_DELTA])[0][0]
            self._concave = _Negative(curvature, inputs)

    def _falls_away(self, at: RationalBox, reach: fmpq, loads: Vector, speeds: Vector) -> bool:
        """The allocation's lean is −1, 0 or 1, and is the last of `at`."""
        lean = at[-1][0]
        changes = (-reach if lean >= 0 else fmpq(0), reach if lean <= 0 else fmpq(0))
        ends = ((_below(low), -_below(-high)) for low, high in loads)
        box = (*at, changes, *ends, *((speed, speed) for speed in speeds))
        if (lean >= 0 and self._rising.on(box)) or (lean <= 0 and self._falling.on(box)):
            return True
        return lean == 0 and self._concave is not None and self._concave.on(box)

    def are_worse(
        self, at: RationalBox, reach: fmpq, speeds: Vector, ceiling: arb, steps: int
    ) -> bool:
        """`ceiling` is at least the allocation's μ. The model is one for all of these splits."""
        ends = self._entries(at)
        least = self._shape.with_entries((arb(low).lower().max(_ZERO) for low, _ in ends), BALLS)
        most = self._shape.with_entries((arb(high).upper() for _, high in ends), BALLS)
        decay, size = least.decay, len(least.right)
        waiting = [([_ZERO] * size, [_ONE] * size)]
        for _ in range(steps):
            if not waiting:
                return True
            work.spend(_NARROWINGS * (20 + 6 * len(ends)))
            low, high = waiting.pop()
            for _ in range(_NARROWINGS):
                u_low, u_high = least.left_loads(low), most.left_loads(high)
                v_low, v_high = least.right_loads(decay(u_high)), most.right_loads(decay(u_low))
                low = [max(old, new.lower()) for old, new in zip(low, decay(v_high), strict=True)]
                high = [min(old, new.upper()) for old, new in zip(high, decay(v_low), strict=True)]
                if is_empty := any(a > b for a, b in zip(low, high, strict=True)):
                    break
            if is_empty:
                continue
            # H rises with each weight and rate, so the least ones bound it from below.
            first, last = least.left_loads(low), least.left_loads(high)
            if chord_bound(least, first, last, decay(first), decay(last)) > ceiling:
                continue
            v = [(-b.log(), -a.log()) for a, b in zip(low, high, strict=True)]
            u = zip(first, most.left_loads(high), strict=True)
            if not (min(low) > 0 and self._falls_away(at, reach, [*v, *u], speeds)):
                widths = [(b - a).mid() for a, b in zip(low, high, strict=True)]
                j = widths.index(max(widths))
                middle = ((low[j] + high[j]) / 2).mid()
                waiting.append((low, [*high[:j], middle, *high[j + 1 :]]))
                waiting.append(([*low[:j], middle, *low[j + 1 :]], high))
        return not waiting
