"""The sum or product of many terms, in time that grows with the logarithm of their number.

On a block of indices c − r, …, c + r, a Taylor model in t = (k − c)/r encloses each term. Its sum
needs only the sums of the powers of t, which Bernoulli's polynomials give exactly. Blocks grow for
as long as their models are tight. Where they are not, as for sin(k)/k, terms are taken one by one.
"""

from collections.abc import Mapping
from contextlib import suppress
from functools import cached_property, lru_cache

from flint import arb, arb_poly, ctx, fmpq, fmpq_poly

from cells.kernel.core import limits, work
from cells.kernel.core.arithmetic import balls, intervals, taylor
from cells.kernel.core.arithmetic.intervals import Interval
from cells.kernel.core.errors import Unsure
from cells.kernel.core.expression import Expr, walk
from cells.kernel.core.functions.exponential import log
from cells.kernel.core.functions.function import finite

from .terms import INDEX, as_exponentials

_LEAST_RADIUS = 16
# A block so much shorter than its index makes little headway, and takes patience as terms do.
_SHORT_BLOCK = 64
# Inputs that agree with one number in all but so many bits count as that number.
_SHARP_BITS = 24


@lru_cache(maxsize=4_096)
def _power_sum(radius: int, exponent: int) -> fmpq:
    """Σ (j/radius)^exponent over j from 1 to the radius."""
    primitive = fmpq_poly.bernoulli_poly(exponent + 1)
    total: fmpq = (primitive(radius + 1) - primitive(1)) / (exponent + 1) / radius**exponent
    return total


class PartialSums:
    """The body is a formula in INDEX, and in variables that are anywhere in the box."""

    def __init__(self, body: Expr, box: Mapping[Expr, Interval], multiplies: bool) -> None:
        self.body, self.box, self.multiplies = body, box, multiplies
        self.inputs = [arb(low).union(arb(high)) for low, high in box.values()]
        self.is_wide = any(x.rel_accuracy_bits() < ctx.prec - _SHARP_BITS for x in self.inputs)
        # At a jump, only exact arithmetic can tell on which side a term lies.
        self._jumps = any(node.op in ("floor", "if") for node in walk([body]))
        self.tolerance = arb(2) ** -(ctx.prec // 2 + 8 if box else 3 * ctx.prec // 4)
        # How many more terms may be taken one by one. It only limits the effort.
        self.patience = limits.TERMS + 1
        self._on_balls = balls.Tape([body], [INDEX, *box])

    @cached_property
    def _on_intervals(self) -> balls.Tape:
        return intervals.tape([self.body], [INDEX, *self.box])

    @cached_property
    def _on_models(self) -> balls.Tape:
        smooth = as_exponentials(self.body)
        order = 6 if self.is_wide else min(ctx.prec // 3, limits.TAYLOR_ORDER)
        return taylor.tape(log(smooth) if self.multiplies else smooth, [INDEX, *self.box], order)

    def joined(self, a: arb, b: arb) -> arb:
        return a * b if self.multiplies else a + b

    def _term(self, k: int) -> arb:
        if not (self.is_wide or self._jumps):
            with suppress(Unsure):
                return finite(self._on_balls([arb(k), *self.inputs])[0])
        low, high = self._on_intervals([(fmpq(k), fmpq(k)), *self.box.values()])[0]
        return arb(low).union(arb(high))

    def _negligible(self, centre: int, radius: int, scale: arb) -> arb | None:
        """A block of a sum, by the range of its terms, if that is tiny beside the scale."""
        with suppress(Unsure):
            indices = fmpq(centre - radius), fmpq(centre + radius)
            low, high = self._on_intervals([indices, *self.box.values()])[0]
            total = arb(low).union(arb(high)) * (2 * radius + 1)
            if not self.multiplies and 256 * total.rad() <= (self.tolerance * scale).upper():
                return total
        return None

    def _block(self, centre: int, radius: int, scale: arb) -> arb | None:
        """None unless it is about as tight as its terms would be, or small beside the scale."""
        if (tiny := self._negligible(centre, radius, scale)) is not None:
            return tiny
        inputs = [arb_poly([centre, radius]), *(arb_poly([x]) for x in self.inputs)]
        try:
            middle, *higher = self._on_models(inputs)[0].coeffs() or [arb(0)]
            least_doubt = self._term(centre).rad() * radius
        except Unsure:
            return None
        work.spend(3 * len(higher) * work.arithmetic_cost())
        total: arb = middle * (2 * radius + 1)
        for exponent, c in enumerate(higher, 1):
            # Each side of the centre apart, since the number in a ball c may vary with the index.
            total += (c - c if exponent % 2 else c + c) * _power_sum(radius, exponent)
        allowed = 16 * least_doubt + self.tolerance * (1 if self.multiplies else abs(total) + scale)
        if not (total.is_finite() and total.rad() <= allowed.upper()):
            return None
        return total.exp() if self.multiplies else total

    def over(self, first: int, last: int, total: arb | None = None) -> arb:
        """The terms from the first index to the last, joined to a total so far."""
        total = arb(self.multiplies) if total is None else total
        radius, run = 0, 2 * _LEAST_RADIUS
        while first <= last:
            while first + 2 * radius > last:
                radius //= 2
            if radius < _LEAST_RADIUS:
                stop = min(first + run, last + 1)
                if (patience := self.patience - (stop - first)) < 0:
                    raise Unsure
                for k in range(first, stop):
                    total = self.joined(total, self._term(k))
                self.patience, first, radius, run = patience, stop, _LEAST_RADIUS, 2 * run
            elif (block := self._block(first + radius, radius, abs(total))) is None:
                radius //= 2
            else:
                self.patience -= _LEAST_RADIUS if _SHORT_BLOCK * radius < first else 0
                if self.patience < 0:
                    raise Unsure
                total, first = self.joined(total, block), first + 2 * radius + 1
                radius, run = 2 * radius, 2 * _LEAST_RADIUS
        return total
