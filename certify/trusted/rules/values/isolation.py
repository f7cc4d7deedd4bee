"""Every solution of the Karp–Sipser system at one point, by branch and prune."""

from collections import deque
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import reduce

from flint import arb, ctx

from .system import ONE, Box, Pair, System, lower, product, times, upper

_FAINT = ONE / 4_096


@dataclass(frozen=True)
class Piece:
    """A box of loads, and ξ at whatever solutions it holds."""

    box: Box
    value: arb
    # If the box is proved to hold exactly one solution, a box around it that holds no other.
    alone_in: Box | None


def krawczyk(system: System, box: Box) -> tuple[Box, bool]:
    """A box with all the solutions that lie in `box`, and whether that is exactly one."""
    response = system.response(box)
    a, b, c, d = (entry.mid() for entry in product(system.from_left, response))
    determinant = ((ONE - a) * (ONE - d) - b * c).mid()
    if determinant.is_zero():
        return box, False
    # Any matrix may stand in for the inverse of I − T′.
    p, q, r, s = ((entry / determinant).mid() for entry in (ONE - d, b, c, ONE - a))
    # K is often close to singular. In this order the products cancel before widths enter.
    a, b, c, d = product(product((p, q, r, s), system.from_left), response)
    error = ONE - p + a, b - q, c - r, ONE - s + d
    centre, v = box.centre(), box.balls()
    image = system.image(centre)
    step = times((p, q, r, s), (image[0] - centre[0], image[1] - centre[1]))
    spread = times(error, (v[0] - centre[0], v[1] - centre[1]))
    new = centre[0] + step[0] + spread[0], centre[1] + step[1] + spread[1]
    low, high = lower(new), upper(new)
    return Box(low, high), all(box.low[j] < low[j] and high[j] < box.high[j] for j in (0, 1))


def _widened(box: Box) -> Box:
    """Room for a solution on the edge, and for rounding."""
    (a, b), (c, d) = box
    least = (ONE + c) * arb(2) ** (-ctx.prec * 3 // 4)
    first, second = (c - a) / 8 + least, (d - b) / 8 + least
    return Box(lower((a - first, b - second)), upper((c + first, d + second)))


def _swept(system: System, box: Box) -> Box | None:
    """T is increasing, so a solution between two corners lies between their images."""
    while True:
        image = Box(lower(system.image(box.low)), upper(system.image(box.high)))
        rest = box.meet(image)
        if rest is None or not ONE / 64 < rest.width() < box.width() * 0.8:
            return rest
        box = rest


def _smaller(system: System, box: Box, rest: Box) -> list[Box]:
    """Halve `rest` across the load that moves T most, unless pruning `box` has just done so."""
    (a, b), (c, d) = rest
    first, second = rest.centre()
    p, q, r, s = product(system.from_left, system.response(rest))
    axis = int(((q + s + _FAINT) * (d - b)).upper() > ((p + r + _FAINT) * (c - a)).upper())
    if 2 * (rest.high[axis] - rest.low[axis]) < box.high[axis] - box.low[axis]:
        return [rest]
    if axis == 0:
        return [Box((a, b), (first, d)), Box((first, b), (c, d))]
    return [Box((a, b), (c, second)), Box((a, second), (c, d))]


def refined(system: System, box: Box, alone_in: Box | None) -> Piece:
    """Close in on a lone solution until its value is as sharp as the precision allows."""
    while alone_in and not _is_sharp(box):
        rest = box.meet(krawczyk(system, box)[0])
        if rest is None or not rest.width() < box.width() * 0.9:
            break
        box = rest
    return Piece(box, system.value(box), alone_in)


def _is_sharp(box: Box) -> bool:
    return bool(box.width() < arb(2) ** (-ctx.prec // 2))


def isolate(system: System, effort: int) -> list[Piece]:
    """Pieces that hold every solution. After `effort` boxes, the rest are returned as they are."""
    found: list[Piece] = []
    waiting = deque([system.domain()])

    def known(box: Box) -> bool:
        return any(piece.alone_in and piece.alone_in.holds(box) for piece in found)

    while waiting and effort > 0:
        effort -= 1
        box = _swept(system, waiting.popleft())
        if box is None or known(box):
            continue
        around = _widened(box)
        image, alone = krawczyk(system, around)
        if alone and _is_sharp((piece := refined(system, image, around)).box):
            if not known(piece.box):
                found = [old for old in found if not around.holds(old.box)] + [piece]
        elif (rest := box.meet(image)) is not None:
            waiting.extend(_smaller(system, box, rest))
    return found + [refined(system, box, None) for box in waiting if not known(box)]


def count(pieces: Sequence[Piece]) -> int | None:
    """The number of solutions, if it is proved."""
    if not all(piece.alone_in for piece in pieces):
        return None
    overlap = any(one.box.meet(other.box) for i, one in enumerate(pieces) for other in pieces[:i])
    return None if overlap else len(pieces)


def _precedes(first: Pair, second: Pair) -> bool:
    return first[0] <= second[0] and first[1] <= second[1]


def extremes(pieces: Sequence[Piece]) -> tuple[list[Piece], list[Piece]]:
    """The pieces that may hold the least solution, and those that may hold the greatest."""
    sure = [piece.box for piece in pieces if piece.alone_in]
    return (
        [piece for piece in pieces if all(_precedes(piece.box.low, box.high) for box in sure)],
        [piece for piece in pieces if all(_precedes(box.low, piece.box.high) for box in sure)],
    )


def mu_ks(pieces: Sequence[Piece]) -> arb:
    least, greatest = (reduce(arb.union, (p.value for p in side)) for side in extremes(pieces))
    return least.min(greatest)


def floor_of(pieces: Iterable[Piece]) -> arb:
    """At most each piece's value. Python's `min` would skip a NaN; Arb's keeps it."""
    return reduce(arb.min, (piece.value.lower() for piece in pieces))


def mu_min(pieces: Sequence[Piece]) -> arb:
    """An unsettled piece may be empty, so its value bounds μ_min only from below."""
    ceilings = [mu_ks(pieces), *(piece.value for piece in pieces if piece.alone_in)]
    return floor_of(pieces).union(min(value.upper() for value in ceilings))
