"""The Karp–Sipser systems of a whole box of parameters, bounded by two increasing maps."""

from flint import arb

from certify.trusted.rules.values.system import (
    ONE,
    ZERO,
    Box,
    Matrix,
    Pair,
    decay,
    lower,
    product,
    response,
    times,
    upper,
    weights,
)

from .boxes import Range, ends

_NUDGE = ONE / 2**30


class _Side:
    """The loads that one side puts on the other: increasing in the rates, affine in the share."""

    def __init__(self, alpha_f: Range, alpha: Range, share: Range) -> None:
        self._low, self._high = (
            [weights(arb(alpha_f[k]), arb(alpha[k]), arb(end)) for end in ends(share)]
            for k in (0, 1)
        )
        # The first column of a matrix rises with the share, and the second falls.
        first, last = self._low[0], self._low[-1]
        self.least: Matrix = first[0], last[1], first[2], last[3]
        first, last = self._high[0], self._high[-1]
        self.most: Matrix = last[0], first[1], last[2], first[3]

    def smallest(self, z: Pair) -> Pair:
        (a, b), (c, d) = times(self._low[0], z), times(self._low[-1], z)
        return a.min(c), b.min(d)

    def largest(self, z: Pair) -> Pair:
        (a, b), (c, d) = times(self._high[0], z), times(self._high[-1], z)
        return a.max(c), b.max(d)


class Family:
    """`hull` holds every solution of every system in the family."""

    def __init__(self, alpha_f: Range, alpha: Range, left: Range, right: Range) -> None:
        self._left, self._right = _Side(alpha_f, alpha, left), _Side(alpha_f, alpha, right)
        self._domain = Box((ZERO, ZERO), upper(self._left.largest((ONE, ONE))))
        self.hull = self._domain

    def below(self, v: Pair) -> Pair:
        """A lower bound on T(v) throughout the family."""
        return lower(self._left.smallest(decay(self._right.largest(decay(v)))))

    def above(self, v: Pair) -> Pair:
        return upper(self._left.largest(decay(self._right.smallest(decay(v)))))

    def tighten(self, steps: int) -> None:
        low, high = self.hull
        for _ in range(steps):
            low, high = self.below(low), self.above(high)
        self.hull = Box(low, high)

    def contracts(self, radius: arb) -> bool:
        """Is T's Jacobian on the hull bounded by a matrix of smaller spectral radius?

        With `radius` at most 1, each system then has only one solution.
        """
        slope = product(self._left.most, response(self._right.least, self._right.most, self.hull))
        a, b, c, d = (entry.upper() for entry in slope)
        return a < radius and d < radius and (radius - a) * (radius - d) > b * c

    def fences(self, steps: int) -> Box:
        """A point above every least solution, and one below every greatest solution.

        Each T maps all that lies beyond a fence into itself. Where no fence is found, the far
        corner of the domain serves.
        """
        least, greatest = self._domain
        for _ in range(steps):
            least, greatest = self.above(least), self.below(greatest)
        # Step past the limit of the iteration, further and further, until T points back.
        return Box(
            self._fence(least, ONE) or self._domain.high,
            self._fence(greatest, -ONE) or self._domain.low,
        )

    def _fence(self, v: Pair, direction: arb) -> Pair | None:
        image = self.above if direction > 0 else self.below
        for power in range(0, 30, 5):
            nudge = direction * _NUDGE * 2**power
            for _ in range(4):
                first, second = image(v)
                if direction * (v[0] - first) >= 0 and direction * (v[1] - second) >= 0:
                    return v
                v = (first + nudge).mid(), (second + nudge).mid()
        return None
