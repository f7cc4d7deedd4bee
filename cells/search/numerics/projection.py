"""Move a point until it meets some relations, by the Gauss–Newton method.

Each step is the shortest one that meets the linearised relations, with lengths measured in each
variable's room to move. Random samples never lie on x² + y² = 1, but from (1, 2) this reaches the
circle to 60 digits in about eight steps. With a goal's opposite among the relations, what it
reaches is a counterexample.
"""

from collections.abc import Container, Iterator, Sequence
from functools import partial
from itertools import islice, starmap

from flint import arb, arb_mat, ctx

from cells.kernel.core import work
from cells.kernel.core.expression import Expr, Relation

from .region import BITS, Axis, Point, Region, holds

_MOST_STEPS = 40
# It gives up after so many steps in which no relation's violation has halved.
_PATIENCE = 5
# A step aims past an inequality's edge by this share of the violation, so as to get inside.
_OVERSHOOT = 0.25
_TOWARD_END, _MOST_GROWTH = 0.9, 1_000
_DAMPING = arb(2) ** -80
# A solution of equations is widened by this much, so that their values' balls hold 0.
_BLUR = arb(0, 2.0**-210)
_ENOUGH_POINTS, _STARTS = 10, 4


def _room(axis: Axis, x: arb) -> arb:
    """About how far the variable can move. At an end, it stays."""
    if axis.whole or axis.is_end(x):
        return arb(0)
    gaps = [abs(x - end).mid() for end in (axis.low, axis.high) if end is not None]
    return min(gaps) if gaps else abs(x).mid() + 1


def _is_at_open_end(axis: Axis, x: arb) -> bool:
    ends = (end for end in (axis.low, axis.high) if end is not None and not axis.is_end(end))
    return any(abs(x - end) < 2**16 * x.rad() for end in ends)


def _moved(axis: Axis, x: arb, step: arb, may_land: bool) -> arb:
    if step.is_zero():
        return x
    longest = _MOST_GROWTH * (abs(x) + 1)
    new = (x + step.min(longest).max(-longest)).mid()
    end = axis.high if step > 0 else axis.low
    if end is None or axis.contains(new):
        return new
    return end if may_land and axis.is_end(end) else (x + (end - x) * _TOWARD_END).mid()


def gradient(region: Region, expr: Expr, point: Point) -> list[arb]:
    """By differences if a derivative is slow or missing, as through an `if`; failing that, 0."""

    def slope(k: int, x: arb) -> arb:
        size = ((abs(x) + 2**-10) * arb(2) ** -(region.bits // 3)).mid()
        for step in (size, -size):
            there = region.value(expr, (*point[:k], x + step, *point[k + 1 :]))
            if there is not None and (here := region.value(expr, point)) is not None:
                return ((there - here) / step).mid()
        return arb(0)

    with ctx.workprec(BITS):
        exact = None if region.slow else region.gradient(expr, point)
        return exact or list(starmap(slope, enumerate(point)))


def _shortest_step(rows: Sequence[list[arb]], changes: Sequence[arb]) -> list[arb]:
    """The least t with rows·t = changes, or nearly so if the rows are dependent."""
    work.spend(10 * len(rows) * len(rows[0]))
    matrix = arb_mat(rows)
    gram = (matrix * matrix.transpose()).mid()
    for i in range(len(rows)):
        gram[i, i] = (gram[i, i] * (1 + _DAMPING)).mid() if gram[i, i] > 0 else arb(1)
    weights = gram.solve(arb_mat([[change] for change in changes]), algorithm="approx")
    return [entry.mid() for entry in (matrix.transpose() * weights).entries()]


def _step(rows: dict[int, list[arb]], values: Sequence[arb], changes: dict[int, arb]) -> list[arb]:
    """Make the changes asked for, without breaking another relation that has a row."""
    while True:
        step = _shortest_step([rows[i] for i in changes], list(changes.values()))
        broken = [
            i
            for i in rows
            if i not in changes
            and sum((a * t for a, t in zip(rows[i], step, strict=True)), values[i]) < 0
        ]
        if not broken:
            return step
        changes |= {i: -values[i] / 2 for i in broken}


def project(
    region: Region,
    start: Point,
    relations: Sequence[Relation],
    fixed: Container[int] = (),
    loosely: bool = False,
) -> Point | None:
    """A point of the ranges that meets the relations. The `fixed` coordinates stay.

    If `loosely`, it may only come ever closer to meeting them, as it does at a multiple root.
    """
    equations = [i for i, each in enumerate(relations) if each.sign == "="]
    point, idle = start, 0
    least: dict[int, arb] = {}  # the least violation of each relation that has had one
    with ctx.workprec(BITS):
        for count in range(_MOST_STEPS):
            pairs = enumerate(zip(region.axes, point, strict=True))
            rooms = [arb(0) if k in fixed else _room(axis, x) for k, (axis, x) in pairs]
            if count % 2:  # very uneven scales alone would make the steps zigzag
                rooms = [room.min(arb(1)) for room in rooms]
            seen = point
            if equations and count:
                seen = tuple(
                    x if room.is_zero() else x + _BLUR * (abs(x) + 1)
                    for x, room in zip(point, rooms, strict=True)
                )
            values = [v for each in relations if (v := region.value(each.expr, seen)) is not None]
            if len(values) < len(relations):
                return None
            unmet = [i for i, each in enumerate(relations) if not holds(each.sign, values[i])]
            if not unmet:
                # An equation may hold at an end that is left out, and so seem to hold next to it.
                is_blurred_end = seen is not point and any(map(_is_at_open_end, region.axes, seen))
                return seen if region.in_ranges(seen) and not is_blurred_end else None
            values = [value.mid() for value in values]
            better = [i for i in unmet if i not in least or 2 * abs(values[i]) < least[i]]
            least |= {i: abs(values[i]) for i in better}
            idle = 0 if better else idle + 1
            if idle > _PATIENCE or all(room.is_zero() for room in rooms):
                return None
            rows = {}
            for i in sorted({*least, *equations}):
                slopes = gradient(region, relations[i].expr, point)
                rows[i] = [(a * room).mid() for a, room in zip(slopes, rooms, strict=True)]
            changes = {i: -values[i] * (1 + _OVERSHOOT) for i in unmet}
            try:
                step = _step(rows, values, changes | {i: -values[i] for i in equations})
            except ZeroDivisionError:
                return None
            moves = (t * room for t, room in zip(step, rooms, strict=True))
            move = partial(_moved, may_land=count > _PATIENCE)
            point = tuple(map(move, region.axes, point, moves))
    return point if loosely else None


def _starts(region: Region, relations: Sequence[Relation]) -> list[Point]:
    """Samples that break few relations and have room to move, but not too much of it."""

    def rank(point: Point) -> tuple[int, int]:
        rooms = [
            _room(axis, x) for axis, x in zip(region.axes, point, strict=True) if not axis.whole
        ]
        cramped = sum(not 0.01 < room < 100 for room in rooms)
        return sum(not region.meets(each, point) for each in relations) + cramped, cramped

    ranked = sorted(region.samples, key=rank)
    # In one variable the samples are in order, and neighbours would lead to the same place.
    return ranked[:1] + ranked[1 :: 1 + len(ranked) // (4 * _ENOUGH_POINTS)]


def solutions(
    region: Region, relations: Sequence[Relation], failures: int = _STARTS
) -> Iterator[Point]:
    """Points that meet the relations: samples, and then projections until so many have failed."""
    yield from (p for p in region.samples if all(region.meets(each, p) for each in relations))
    for start in _starts(region, relations) if region.axes and not region.slow else ():
        if not failures:
            return
        found = project(region, start, relations)
        failures -= found is None
        if found and found is not start:
            yield found


def feasible_points(region: Region) -> list[Point]:
    """The samples that meet the constraints, and projections if those are few."""
    points = list(filter(region.is_feasible, region.samples))
    if region.constraints and len(points) < _ENOUGH_POINTS:
        return list(islice(solutions(region, region.constraints), _ENOUGH_POINTS))
    return points


def pivots(region: Region, point: Point) -> list[int]:
    """A variable to solve each equation for: the last that it depends on enough."""
    with ctx.workprec(BITS):
        rooms = [_room(axis, x) for axis, x in zip(region.axes, point, strict=True)]
        gradients = (gradient(region, e, point) for e, sign in region.constraints if sign == "=")
        rows = [[(a * r).mid() for a, r in zip(g, rooms, strict=True)] for g in gradients]
        found: list[int] = []
        while rows:
            row, *rows = rows
            sizes = {k: abs(a) for k, a in enumerate(row) if k not in found and not a.is_zero()}
            if sizes:
                found.append(k := max(k for k in sizes if 100 * sizes[k] >= max(sizes.values())))
                rows = [
                    [(b - a * other[k] / row[k]).mid() for a, b in zip(row, other, strict=True)]
                    for other in rows
                ]
    return found
