"""The terms of a series from an index N on, by their expansion toward infinity.

The expansion holds for every index from N on, so it may be summed monomial by monomial. A power
gives Hurwitz's zeta function, and 1/(k·logᵠ k) lies next to its integral. Any other monomial is
bounded by a power. For example, 1/(k² + 1) = k⁻² − k⁻⁴ + θ·k⁻⁶ sums to ζ(2, N) − ζ(4, N) + θ·ζ(6,
N).
"""

from collections.abc import Iterator, Mapping
from contextlib import suppress

from flint import arb, ctx, fmpq

from cells.kernel.core import limits, work
from cells.kernel.core.arithmetic import intervals
from cells.kernel.core.arithmetic.intervals import Interval, rational_below
from cells.kernel.core.arithmetic.valuation import Valuation
from cells.kernel.core.errors import Unsure
from cells.kernel.core.expression import (
    ONE,
    TWO,
    ZERO,
    Expr,
    is_whole,
    names_in,
    number,
    substitute,
)
from cells.kernel.core.functions.exponential import exp, log
from cells.kernel.core.functions.function import finite
from cells.kernel.symbolic.asymptotics.expander import THETA, Expander, X
from cells.kernel.symbolic.asymptotics.scale import Monomial
from cells.kernel.symbolic.asymptotics.sums import Expansion

from .partial_sums import PartialSums
from .terms import INDEX, as_exponentials, rewritten

# A tail is tried after so many terms.
_HEADS = (24, 2**8, 2**12, 2**16, 2**24, 2**40, 2**60)
_BOUNDING_POWERS = [fmpq(-n, 32) for n in (2048, 512, 256, 128, 96, 64, 48, 40, 36, 33)]
_ZETA_WEIGHT, _SHORT, _ROUGH, _GRID, _END_BITS = 30, 2, 4, 4, 64

_shared = work.Cache()


def _expanded(body: Expr, box: Mapping[Expr, Interval], expander: Expander) -> Expansion:
    """A whole power b^e with e ≥ 0 is a share of M^e, if |b| ≤ M; and with either sign if b has."""
    on_box = Valuation(box, ctx.prec)

    def without_power(node: Expr) -> Expr:
        if node.op != "power":
            return node
        base, exponent = node.args
        if X.value in names_in(base) or (not names_in(base) and on_box.sign(base) == 1):
            return exp(exponent * log(base))
        if expander.sums.sign(expander.of(exponent)) != 1:
            return exp(exponent * log(base))
        low, high = on_box.interval(base)
        if not (low > 0 or is_whole(exponent, [X])):
            raise Unsure
        most = -min(rational_below(low, _END_BITS), rational_below(-high, _END_BITS))
        share = THETA if low >= 0 else TWO * THETA - ONE
        return share * exp(exponent * log(number(most))) if most else ZERO

    in_x = substitute(body, {INDEX: X})
    with suppress(Unsure):
        return expander.of(rewritten(in_x, without_power))
    return expander.of(as_exponentials(in_x))  # a share has no logarithm and no inverse


def _sum_of_power(exponent: fmpq | arb, start: arb) -> arb:
    work.spend(_ZETA_WEIGHT * work.function_cost())
    return arb(-exponent).zeta(start)


def _sum_of_monomial(expander: Expander, monomial: Monomial, start: arb) -> arb:
    p, q, *others = monomial.simple or (fmpq(0), fmpq(0))
    if p < -1 and q == 0 and not any(others):
        return _sum_of_power(p, start)
    if p == -1 and q < -1 and not any(others):  # it falls, so the sum is within a term of ∫
        at_start = (start.log().log() * q).exp()
        return at_start * (start.log() / (-q - 1) + arb(0).union(1 / start))
    if (exponent := expander.scale.exponent_of_x(monomial)) is not None and exponent < -1:
        least, most = (_sum_of_power(end, start) for end in (exponent.lower(), exponent.upper()))
        return least.union(most)
    scale = expander.scale
    for p in _BOUNDING_POWERS:
        with suppress(Unsure):
            share: arb = scale.greatest(scale.quotient(monomial, scale.power_of_x(p)))
            return share * _sum_of_power(p, start)
    raise Unsure


class _Tail:
    """The sum from one index on, for all inputs in a box. On a part of the box it is tighter.

    Monomials are positive, so the number in a term's ball may vary with the index.
    """

    def __init__(self, body: Expr, box: Mapping[Expr, Interval], first: int, length: int) -> None:
        start = arb(first)
        expander = Expander(start, box, length)
        self._rest, self._weights, coefficients = arb(0), list[arb](), []
        for term in _expanded(body, box, expander):
            weight = _sum_of_monomial(expander, term.monomial, start)
            if term.exact is None:
                self._rest = term.ball * weight
            else:
                coefficients.append(term.exact)
                self._weights.append(weight)
        self._coefficients = intervals.tape(coefficients, list(box))

    def on(self, part: Mapping[Expr, Interval]) -> arb:
        pairs = zip(self._coefficients(list(part.values())), self._weights, strict=True)
        return finite(sum((arb(a).union(arb(b)) * weight for (a, b), weight in pairs), self._rest))


def _widened(x: Interval) -> Interval:
    """Outward to a coarse grid, so that many boxes share one expansion."""
    low, high = rational_below(x[0], _END_BITS), -rational_below(-x[1], _END_BITS)
    unit = fmpq(2 ** int(max(-low, high).floor().bit_length()), _GRID)
    return (low / unit).floor() * unit, (high / unit).ceil() * unit


def _tail(sums: PartialSums, first: int, length: int, is_shared: bool) -> arb:
    """For a product, Σ|log term| converges exactly if Σ|term − 1| does."""
    body = log(sums.body) if sums.multiplies else sums.body
    box = {x: _widened(ends) for x, ends in sums.box.items()} if is_shared else sums.box

    def make() -> _Tail | None:
        with suppress(Unsure):
            return _Tail(body, box, first, length)
        return None

    key = body, tuple(box.items()), first, length, ctx.prec
    if (tail := _shared.once(key, make) if is_shared else make()) is None:
        raise Unsure
    result: arb = tail.on(sums.box)
    return result.exp() if sums.multiplies else result


def _attempts(sums: PartialSums) -> Iterator[tuple[int, int, bool]]:
    """The terms in the head, those of the expansion, and whether it is shared. Cheap ones first."""
    length = _ROUGH if sums.is_wide else min(ctx.prec // 10, 12)
    if sums.box:  # a factorial needs more than the short expansion, and soon makes a tail tiny
        yield from ((_HEADS[0], each, True) for each in (_SHORT, _ROUGH))
        yield from ((3 * _HEADS[0], each, True) for each in sorted({_ROUGH, length}))
        yield from ((3 * _HEADS[0], _SHORT, False), (_HEADS[1], length, True))
    else:
        yield from ((_HEADS[0], each, True) for each in (_SHORT, length))
    yield from ((count, length, False) for count in _HEADS[1:])


def total(sums: PartialSums, first: int, roughly: bool) -> arb:
    """The whole series. The head grows until the tail's doubt no longer matters, or shrinks."""
    sums.patience = 2 * _HEADS[1 + (not sums.box) + (ctx.prec > limits.MIN_PRECISION)]
    head, reached, best = None, first, None
    for count, length, is_shared in _attempts(sums):
        start = max(max(first, 0) + count, reached)  # the head only grows
        try:
            tail = _tail(sums, start, length, is_shared)
        except Unsure:
            continue
        try:
            head, reached = sums.over(reached, start - 1, head), start
        except Unsure:
            break
        found = sums.joined(head, tail)
        has_stalled = best is not None and count > _HEADS[1] and not 2 * found.rad() < best.rad()
        best = found if best is None else min(found, best, key=arb.rad)
        enough = 4 * head.rad() + 256 * sums.tolerance * abs(found)
        if roughly or has_stalled or found.rad() <= enough.upper():
            break
    if best is None:
        raise Unsure
    return best


def diverges(body: Expr) -> bool:
    """True only if the far terms are at least a multiple of 1/(k·log k·log log k) in size."""
    for start in _HEADS[1::2]:
        with suppress(Unsure):
            expander = Expander(arb(start), {}, 4)
            terms = _expanded(body, {}, expander)
            if expander.sums.sign(terms) in (1, -1):
                border = expander.scale.monomial((fmpq(-1), fmpq(-1), fmpq(-1), fmpq(0)))
                return expander.scale.compare(terms[0].monomial, border) >= 0
    return False
