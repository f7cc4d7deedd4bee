"""Definite integrals, by adaptive quadrature with Taylor models.

The range is scaled to [0, 1], and the piece with the widest enclosure is halved again and again. A
piece at a singular or infinite end is bounded by a power: in ∫₀¹ log(t) dt, by a multiple of 1/tᵖ
with p < 1. Waves there, as in ∫₁^∞ sin(t)²/t² dt, count with their mean.

An integral has a value if its integrand has one strictly between the limits, or at them if they are
equal, and it converges absolutely. Every enclosure below shows both.
"""

from __future__ import annotations

import heapq
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

from flint import arb, arb_poly, ctx, fmpq

from cells.kernel.core import constants, work
from cells.kernel.core.arithmetic import intervals, taylor
from cells.kernel.core.continuity import is_continuous
from cells.kernel.core.derivative import derivatives
from cells.kernel.core.errors import Unsure
from cells.kernel.core.expression import (
    ONE,
    ZERO,
    Expr,
    apply,
    names_in,
    substitute,
    variable,
    walk,
)

from .asymptotics.expander import Expander, X
from .asymptotics.sums import Term
from .parameters import closed, limit_nesting
from .waves import with_phase

SHARE = variable("share'")
_DEEPEST_FAILURE = 100
_ROUND, _PATIENCE = 4, 24
# Toward an end, the integrand is compared with X to these powers. Each is integrable against dX/X².
_POWERS = [fmpq(n, 64) for n in (-256, -128, -64, -32, 0, 16, 32, 48, 56, 60, 63)]
_constants, _waves = work.Cache(), work.Cache()


@dataclass(frozen=True)
class Integral:
    """The `value` of an integral's node, whose arguments are its limits and then its parameters.

    The body has no variable but `variable` and `parameters`. An infinite limit's argument is 0.
    """

    body: Expr
    variable: Expr
    parameters: tuple[Expr, ...]
    infinite: tuple[bool, bool]

    def integrand(self, at: Expr, values: Sequence[Expr]) -> Expr:
        pairs = dict(zip(self.parameters, values, strict=True))
        return substitute(self.body, pairs | {self.variable: at})

    def is_of_polynomial(self) -> bool:
        """Whether the limits are finite, and the body is a polynomial in the variable."""
        moving = {self.variable}
        for node in walk([self.body]):
            if not moving.isdisjoint(node.args):
                if node.op not in ("add", "sub", "neg", "mul", "pow"):
                    return False
                moving.add(node)
        return not any(self.infinite)

    def on_unit_range(self, args: Sequence[Expr]) -> Expr:
        """The integrand in SHARE, from 0 to 1, that has the same integral."""
        low, high, *values = args
        if not any(self.infinite):
            return (high - low) * self.integrand(low + (high - low) * SHARE, values)
        distance = SHARE / (ONE - SHARE)
        at = low + distance if self.infinite[1] else high - distance
        return self.integrand(at, values) * (ONE - SHARE) ** -2

    def is_continuous(self, moves: Sequence[bool]) -> bool:
        """In the arguments that move, if it is proper."""
        moving = [x for x, does in zip(self.parameters, moves[2:], strict=True) if does]
        return is_continuous(self.body, [self.variable, *moving])

    def partials(self, node: Expr) -> tuple[Expr, ...]:
        """Leibniz's rule."""
        low, high, *values = node.args
        slopes = derivatives([self.body], self.parameters)[0]
        return (
            ZERO if self.infinite[0] else -self.integrand(low, values),
            ZERO if self.infinite[1] else self.integrand(high, values),
            *(apply("integral", *node.args, value=replace(self, body=slope)) for slope in slopes),
        )

    def on_balls(self, node: Expr) -> Callable[..., arb]:
        """Constant arguments stay exact, so that a root or a pole at a limit stays there."""
        names = {i: variable(f"input{i}'") for i, arg in enumerate(node.args) if names_in(arg)}
        body = self.on_unit_range([names.get(i, arg) for i, arg in enumerate(node.args)])

        def enclose(*args: arb) -> arb:
            if names:
                return _Pieces(body, {name: args[i] for i, name in names.items()}).total()
            return _on_unit_range(body)

        return enclose


def integral(body: Expr, bound: Expr, low: Expr | None, high: Expr | None) -> Expr:
    """None stands for −∞ below and +∞ above."""
    if low is None and high is None:
        return integral(body, bound, None, ZERO) + integral(body, bound, ZERO, None)
    (inner,), parameters, values = closed([body], {bound: bound})
    value = Integral(inner, bound, parameters, (low is None, high is None))
    return limit_nesting(apply("integral", low or ZERO, high or ZERO, *values, value=value))


class _Piece(NamedTuple):
    """The widest ball sorts first."""

    rank: arb
    low: fmpq
    high: fmpq
    value: arb


def _sum(pieces: Sequence[_Piece]) -> arb:
    return sum((piece.value for piece in pieces), arb(0))


def _relative_doubt(pieces: Sequence[_Piece]) -> arb:
    work.spend(len(pieces))
    size = sum((piece.value.abs_upper() for piece in pieces), arb(0))
    return arb(0) if size.is_zero() else _sum(pieces).rad() / size


def _is_enough(doubts: Sequence[arb]) -> bool:
    """From the doubt after each round. Only the effort depends on this."""
    now, halfway = doubts[-1], doubts[len(doubts) // 2]
    if now < arb(2) ** (-3 * ctx.prec // 4):
        return True
    is_slow = len(doubts) > _PATIENCE and 256 * now > halfway
    return is_slow and now < arb(2) ** (-ctx.prec // 3)


def _of_power(p: fmpq, start: arb) -> arb:
    """∫ Xᵖ dX/X² from X₀ on, for p < 1."""
    return (start.log() * (p - 1)).exp() / (1 - p)


def _of_term(expander: Expander, term: Term, start: arb) -> arb:
    own = term.monomial.simple
    for p in [own[0], *_POWERS] if own and own[0] < 1 else _POWERS:
        with suppress(Unsure):
            factor = expander.sums.relative_to((term,), expander.scale.power_of_x(p))
            return factor * _of_power(p, start)
    raise Unsure


def _by_mean_of_waves(body: Expr, period: Expr, start: arb) -> arb:
    """A term c·Xᵖ whose c has the period P counts with the mean μ of c, up to a small error.

    The weight Xᵖ⁻² falls. So by Bonnet's mean value theorem, the error is X₀ᵖ⁻² times an integral
    of c − μ. Whole periods add nothing to that, and the rest at most half of ∫|c − μ| over one.
    By Cauchy and Schwarz, that half is at most P·σ/2, where σ² is the variance of c.
    The body is the one from `with_phase`, with SHARE for the phase.
    """
    expander, total = Expander(start, {SHARE: (fmpq(0), fmpq(1))}, 4), arb(0)
    for term in expander.of(body):
        c, own = term.exact, term.monomial.simple
        if c is None or not own or not own[0] < 1 or any(own[1:]):
            total += _of_term(expander, term, start)
        else:
            mean = _on_unit_range(c)
            deviation = (_on_unit_range(c**2) - mean * mean).abs_upper().sqrt()
            error = (start.log() * (own[0] - 2)).exp() * constants.ball(period) * deviation / 2
            total += mean * _of_power(own[0], start) + error.union(-error)
    return total


def _on_unit_range(body: Expr) -> arb:
    """The integral of a formula in SHARE alone."""
    value: arb = _constants.once((body, ctx.prec), lambda: _Pieces(body, {}).total())
    return value


class _Pieces:
    """The integral over SHARE from 0 to 1, with the other variables anywhere in their balls."""

    def __init__(self, body: Expr, inputs: Mapping[Expr, arb]) -> None:
        self.body, self.inputs = body, inputs
        self.box = {name: (ball.lower(), ball.upper()) for name, ball in inputs.items()}
        self.blurred = any(b.rel_accuracy_bits() < ctx.prec - 24 for b in inputs.values())
        order = 4 if self.blurred else min(ctx.prec // 4, 24)
        self.models = taylor.tape(body, [SHARE, *inputs], order)
        self.ranges = intervals.tape([body], [SHARE, *inputs])
        is_nested = any(node.op == "integral" for node in walk([body]))
        self.halvings = 40 if self.blurred else 200 if inputs or is_nested else 600

    def _by_model(self, low: fmpq, high: fmpq) -> arb:
        """∫ c·tᵏ over each half of [−1, 1] apart, since the number in a ball c may vary with t."""
        radius = arb((high - low) / 2)
        share = arb_poly([arb((low + high) / 2), radius])
        model = self.models([share, *(arb_poly([ball]) for ball in self.inputs.values())])[0]
        halves = ((c - c if k % 2 else c + c) / (k + 1) for k, c in enumerate(model.coeffs()))
        return radius * sum(halves, arb(0))

    def _by_range(self, low: fmpq, high: fmpq) -> arb:
        least, most = self.ranges([(low, high), *self.box.values()])[0]
        return arb(least).union(arb(most)) * (high - low)

    def _toward_end(self, low: fmpq, high: fmpq) -> arb:
        """With SHARE at 1/X from the end, the piece is an integral against dX/X², from X₀ on."""
        if low != 0 and high != 1:
            raise Unsure
        start = arb(1 / (high - low))
        body = substitute(self.body, {SHARE: ONE - X**-1 if low else X**-1})
        expander = Expander(start, self.box, 4)
        terms = expander.of(body)  # which shows that there is a value
        total = sum((_of_term(expander, term, start) for term in terms), arb(0))
        if terms and terms[-1].monomial.simple and not self.inputs:
            with suppress(Unsure):
                if waves := _waves.once(body, lambda: with_phase(body, SHARE)):
                    in_phase, period = waves
                    return min(total, _by_mean_of_waves(in_phase, period, start), key=arb.rad)
        return total

    def _enclosed(self, low: fmpq, high: fmpq) -> list[_Piece]:
        """Pieces that cover this part: itself, if one of the methods gives a finite ball."""
        work.spend(50)
        found: list[arb] = []
        for method in (self._by_model, self._by_range, self._toward_end):
            with suppress(Unsure):
                if (value := method(low, high)).is_finite():
                    found.append(value)
            if any(self.blurred or 16 * value.rad() < abs(value.mid()) for value in found):
                break
        if found:
            best = min(found, key=arb.rad)
            return [_Piece(-best.rad(), low, high, best)]
        if high - low < fmpq(1, 2**_DEEPEST_FAILURE):
            raise Unsure
        return self._halved(low, high)

    def _halved(self, low: fmpq, high: fmpq) -> list[_Piece]:
        middle = (low + high) / 2
        return self._enclosed(low, middle) + self._enclosed(middle, high)

    def total(self) -> arb:
        """Halve the piece that is least sure. The pieces always cover the range exactly once."""
        waiting, settled = sorted(self._halved(fmpq(0), fmpq(1))), list[_Piece]()
        doubts, totals = list[arb](), list[arb]()
        for count in range(self.halvings):
            if count % _ROUND == 0:
                doubts.append(_relative_doubt(waiting + settled))
                totals.append(_sum(waiting + settled))
            if not waiting or _is_enough(doubts):
                break
            piece = heapq.heappop(waiting)
            parts = self._halved(piece.low, piece.high)
            again = _sum(parts).rad()
            if self.blurred and 8 * again > 7 * piece.value.rad():  # the inputs' width is to blame
                settled += parts if again < piece.value.rad() else [piece]
            else:
                for part in parts:
                    heapq.heappush(waiting, part)
        # To halve a tail of waves makes the doubt larger, until its first half is worked out.
        return min(_sum(waiting + settled), *totals, key=arb.rad)
