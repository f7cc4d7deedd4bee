"""The Karp–Sipser system on Arb balls, as a fixed-point problem in two unknowns.

The unknowns are the loads v = −ln x. Then u = K R x, y = exp(−u) and T(v) = K L y, and T is
increasing. docs/values.md derives everything here; the tests hold it against `models.karp_sipser`.
"""

from typing import NamedTuple

from flint import arb

Pair = tuple[arb, arb]
Matrix = tuple[arb, arb, arb, arb]  # by rows

ZERO, ONE = arb(0), arb(1)


class Box(NamedTuple):
    """The loads from `low` to `high`. The corners are exact."""

    low: Pair
    high: Pair

    def centre(self) -> Pair:
        (a, b), (c, d) = self
        return ((a + c) / 2).mid(), ((b + d) / 2).mid()

    def width(self) -> arb:
        (a, b), (c, d) = self
        return max((c - a).upper(), (d - b).upper())

    def balls(self) -> Pair:
        (a, b), (c, d) = self
        return a.union(c), b.union(d)

    def meet(self, other: "Box") -> "Box | None":
        """The common part, if there is one."""
        ((a, b), (c, d)), ((p, q), (r, s)) = self, other
        a, b, c, d = max(a, p), max(b, q), min(c, r), min(d, s)
        return None if a > c or b > d else Box((a, b), (c, d))

    def holds(self, other: "Box") -> bool:
        ((a, b), (c, d)), ((p, q), (r, s)) = self, other
        return a <= p and b <= q and r <= c and s <= d


def lower(pair: Pair) -> Pair:
    return pair[0].lower(), pair[1].lower()


def upper(pair: Pair) -> Pair:
    return pair[0].upper(), pair[1].upper()


def decay(loads: Pair) -> Pair:
    return (-loads[0]).exp(), (-loads[1]).exp()


def weights(alpha_f: arb, alpha: arb, share: arb) -> Matrix:
    """K·diag(share, 1 − share): what the nodes of one side put on those of the other."""
    mixed, rest = alpha_f + alpha, ONE - share
    return 2 * alpha_f * share, mixed * rest, mixed * share, 2 * alpha * rest


def times(matrix: Matrix, pair: Pair) -> Pair:
    (a, b, c, d), (p, q) = matrix, pair
    return a * p + b * q, c * p + d * q


def product(first: Matrix, second: Matrix) -> Matrix:
    (a, b, c, d), (p, q, r, s) = first, second
    return a * p + b * r, a * q + b * s, c * p + d * r, c * q + d * s


def hump(ends: Pair, decays: Pair) -> Pair:
    """The least and greatest p·exp(−p) between two ends, given their exp(−p). It peaks at 1."""
    first, last = ends[0] * decays[0], ends[1] * decays[1]
    if ends[1] <= ONE:
        return first, last
    return (last, first) if ends[0] >= ONE else (first.min(last), (-ONE).exp())


def response(least: Matrix, most: Matrix, box: Box) -> Matrix:
    """The range over the box of ∂y/∂v = diag(y) K R diag(x), for K R between two matrices.

    T's Jacobian is K L times it. With u_i = p + q split by the type of its source, an entry is
    p·exp(−p)·exp(−q).
    """
    x_low, x_high = decay(box.high), decay(box.low)
    parts = [(least[k] * x_low[k % 2], most[k] * x_high[k % 2]) for k in range(4)]
    decays = [decay(part) for part in parts]
    a, b, c, d = (
        (hump_low * decays[k ^ 1][1]).union(hump_high * decays[k ^ 1][0])
        for k, (hump_low, hump_high) in enumerate(map(hump, parts, decays))
    )
    return a, b, c, d


class System:
    """The system at one point of the parameters, which are narrow balls."""

    def __init__(self, alpha_f: arb, alpha: arb, left: arb, right: arb) -> None:
        self.left, self.right = left, right
        self.from_left = weights(alpha_f, alpha, left)
        self.from_right = weights(alpha_f, alpha, right)

    def domain(self) -> Box:
        """Every solution lies in this box."""
        return Box((ZERO, ZERO), upper(times(self.from_left, (ONE, ONE))))

    def answer(self, v: Pair) -> Pair:
        """The loads u that x = exp(−v) puts on the left."""
        return times(self.from_right, decay(v))

    def image(self, v: Pair) -> Pair:
        """T(v)."""
        return times(self.from_left, decay(self.answer(v)))

    def response(self, box: Box) -> Matrix:
        return response(self.from_right, self.from_right, box)

    def energy(self, v: Pair, u: Pair) -> arb:
        """H at x = exp(−v) and y = exp(−u). Its least value is μ_min."""
        x, y = decay(v), decay(u)
        load = times(self.from_right, x)
        on_left = y[0] * (load[0] - u[0] - ONE), y[1] * (load[1] - u[1] - ONE)
        on_right = x[0] * (v[0] + ONE), x[1] * (v[1] + ONE)
        return (
            2
            + (self.left * on_left[0] + (ONE - self.left) * on_left[1])
            - (self.right * on_right[0] + (ONE - self.right) * on_right[1])
        )

    def value(self, box: Box) -> arb:
        """ξ at every solution in the box, to second order in the box's width.

        ξ is G(v) = H(v, u(v)) there, and G has the gradient R x (v − T(v)).
        """
        centre, v = box.centre(), box.balls()
        residual = [
            ball - low.union(high)
            for ball, low, high in zip(v, self.image(box.low), self.image(box.high), strict=True)
        ]
        x = decay(v)
        return (
            self.energy(centre, self.answer(centre))
            + self.right * x[0] * residual[0] * (v[0] - centre[0])
            + (ONE - self.right) * x[1] * residual[1] * (v[1] - centre[1])
        )
