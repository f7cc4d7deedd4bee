"""Definite integrals, enclosed piece by piece.

An integral has a value if its integrand has one strictly between the limits, and it converges
absolutely. Every enclosure below shows both.
"""

from __future__ import annotations

import heapq
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

from flint import arb, arb_poly, ctx, fmpq

from . import work
from .arithmetic import intervals, taylor
from .asymptotics.expander import Expander, X
from .derivative import derivatives
from .errors import Unsure
from .expression import ONE, ZERO, Expr, apply, names_in, substitute, variable, walk

SHARE = variable("share'")
_DEEPEST_FAILURE = 100
# Toward an end, the integrand is compared with X to these powers. Each is integrable against dX/X².
_POWERS = [fmpq(n, 64) for n in (-256, -128, -64, -32, 0, 16, 32, 48, 56, 60, 63)]
_constants = work.Cache()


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

    def on_unit_range(self, args: Sequence[Expr]) -> Expr:
        """The integrand in SHARE, from 0 to 1, that has the same integral."""
        low, high, *values = args
        if not any(self.infinite):
            return (high - low) * self.integrand(low + (high - low) * SHARE, values)
        distance = SHARE / (ONE - SHARE)
        at = low + distance if self.infinite[1] else high - distance
        return self.integrand(at, values) * (ONE - SHARE) ** -2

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
            value: arb = _constants.once((body, ctx.prec), _Pieces(body, {}).total)
            return value

        return enclose


def integral(body: Expr, bound: Expr, low: Expr | None, high: Expr | None) -> Expr:
    """None stands for −∞ below and +∞ above."""
    if low is None and high is None:
        return integral(body, bound, None, ZERO) + integral(body, bound, ZERO, None)
    free = [node for node in walk([body]) if node.op == "var" and node is not bound]
    parameters = tuple(variable(f"parameter{i}'") for i in range(len(free)))
    closed = substitute(body, dict(zip(free, parameters, strict=True)))
    value = Integral(closed, bound, parameters, (low is None, high is None))
    return apply("integral", low or ZERO, high or ZERO, *free, value=value)


class _Pieces:
    """The integral over SHARE from 0 to 1, with the other variables anywhere in their balls."""

    def __init__(self, body: Expr, inputs: Mapping[Expr, arb]) -> None:
        self.body, self.inputs = body, inputs
        self.box = {name: (ball.lower(), ball.upper()) for name, ball in inputs.items()}
        self.blurred = any(b.rel_accuracy_bits() < ctx.prec - 24 for b in inputs.values())

    def _by_model(self, tape: Callable[..., list[taylor.Model]], low: fmpq, high: fmpq) -> arb:
        """∫ c·tᵏ over each half of [−1, 1] apart, since the number in a ball c may vary with t."""
        radius = arb((high - low) / 2)
        share = arb_poly([arb((low + high) / 2), radius])
        model = tape([share, *(arb_poly([ball]) for ball in self.inputs.values())])[0]
        halves = ((c - c if k % 2 else c + c) / (k + 1) for k, c in enumerate(model.coeffs()))
        return radius * sum(halves, arb(0))

    def _by_range(
        self, tape: Callable[..., list[intervals.Interval]], low: fmpq, high: fmpq
    ) -> arb:
        least, most = tape([(low, high), *self.box.values()])[0]
        return arb(least).union(arb(most)) * (high - low)

    def _toward_end(self, low: fmpq, high: fmpq) -> arb:
        """With SHARE at 1/X from the end, ∫ Xᵖ dX/X² from X₀ on is X₀^(p−1)/(1 − p)."""
        if low != 0 and high != 1:
            raise Unsure
        start = arb(1 / (high - low))
        expander = Expander(start, self.box, 4)
        scale, total = expander.scale, arb(0)
        for term in expander.of(substitute(self.body, {SHARE: ONE - X**-1 if low else X**-1})):
            own = term.monomial.simple
            for p in [own[0], *_POWERS] if own and own[0] < 1 else _POWERS:
                with suppress(Unsure):
                    factor = expander.sums.relative_to((term,), scale.power_of_x(p))
                    total += factor * (start.log() * (p - 1)).exp() / (1 - p)
                    break
            else:
                raise Unsure
        return total

    def total(self) -> arb:
        """Halve the piece that is least sure. Only the effort depends on these choices."""
        variables = [SHARE, *self.inputs]
        order = 4 if self.blurred else min(ctx.prec // 5, 24)
        methods: list[Callable[[fmpq, fmpq], arb]] = [
            partial(self._by_model, taylor.tape(self.body, variables, order)),
            partial(self._by_range, intervals.tape([self.body], variables)),
            self._toward_end,
        ]

        def enclosed(low: fmpq, high: fmpq) -> list[tuple[arb, fmpq, fmpq, arb]]:
            work.spend(50)
            for method in methods:
                with suppress(Unsure):
                    if (value := method(low, high)).is_finite():
                        return [(-value.rad(), low, high, value)]
            if high - low < fmpq(1, 2**_DEEPEST_FAILURE):
                raise Unsure
            return halved(low, high)

        def halved(low: fmpq, high: fmpq) -> list[tuple[arb, fmpq, fmpq, arb]]:
            return enclosed(low, (low + high) / 2) + enclosed((low + high) / 2, high)

        waiting, settled = sorted(halved(fmpq(0), fmpq(1))), arb(0)
        for _ in range(40 if self.blurred else 8 * min(ctx.prec, 256)):
            if not waiting:
                break
            _, low, high, value = heapq.heappop(waiting)
            size = sum(
                (abs(piece[3]).lower().max(arb(0)) for piece in waiting[-8:]), abs(settled.mid())
            )
            if value.rad() < (size + abs(value.mid())) * arb(2) ** (10 - ctx.prec):
                settled += value
                break
            parts = halved(low, high)
            again = sum((part[3] for part in parts), arb(0))
            if self.blurred and again.rad() * 8 > value.rad() * 7:
                settled += again if again.rad() < value.rad() else value
                continue
            for part in parts:
                heapq.heappush(waiting, part)
        return sum((piece[3] for piece in waiting), settled)
