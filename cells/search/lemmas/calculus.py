"""Tactics that take derivatives."""

from collections.abc import Iterator
from contextlib import suppress

from flint import arb, ctx, fmpq

from cells.kernel import constants
from cells.kernel.errors import Rejected, Unsure
from cells.kernel.expression import ONE, PI, TWO, ZERO, Expr, Infinity, number, substitute, walk
from cells.kernel.obligation import Obligation
from cells.kernel.reductions import reduced
from cells.kernel.reductions.reduction import derivative
from cells.kernel.spans import End

from . import shapes
from .identify import guesses
from .leaves import SIDES, toward_end
from .printer import text
from .probe import BITS, Point
from .solver import Difficulty, Effort, Move, Step, Task, move


def _slopes(task: Task) -> Iterator[tuple[Expr, Expr]]:
    for x in task.variables:
        with suppress(Rejected, Unsure):
            yield x, derivative(task.goal, x)


def vanishes_at(task: Task, x: Expr, place: Expr) -> bool:
    """Whether the goal seems to be 0 wherever x is at that place."""
    return not task.probe.signs(substitute(task.goal, {x: place}), task.probe.points[:24])


def monotone(task: Task, effort: Effort) -> Iterator[Move]:
    options: list[tuple[bool, int, Step]] = []
    for x, slope in _slopes(task):
        signs = task.probe.signs(slope)
        side = int(signs == {-1})
        end = task.obligation.ranges[x][side]
        if len(signs) < 2 and isinstance(end.at, Expr):
            touches = vanishes_at(task, x, end.at)
            words = ["monotone", x.value, SIDES[side]]
            if task.obligation.strict and end.open:
                options.append((not touches, len(options), [*words, "strictly"]))
            if not (task.obligation.strict and touches):
                options.append((not touches, len(options), words))
    for _, _, words in sorted(options):
        yield move(*words, bold=True)


def valley(task: Task, effort: Effort) -> Iterator[Move]:
    for x, slope in _slopes(task):
        if len(task.probe.signs(slope)) == 1:
            continue
        places = [ZERO, ONE, *(y for y in task.variables if y is not x)]
        with suppress(Unsure):
            algebra = task.algebra()
            for factor, count in shapes.factors(algebra, slope):
                if count % 2 and shapes.has(factor, x):
                    line = shapes.as_line(algebra, factor, x)
                    root = line[1] if line else shapes.undone(factor, x, ZERO)
                    places += [algebra.simplified(root)] if root else []
        for place in places:
            if -1 not in task.probe.signs((x - place) * slope):
                if place.op == "num" and len(task.variables) > 1:
                    yield move("isolate", x.value, text(place))
                yield move("valley", x.value, text(place), bold=True)


def pointwise(task: Task, effort: Effort) -> Iterator[Move]:
    if task.probe.slow:
        yield move("pointwise", task.fresh_name())


def period(task: Task, effort: Effort) -> Iterator[Move]:
    """An unbounded variable that occurs only within sines and cosines."""
    waves = [node for node in walk([task.goal]) if node.op in ("sin", "cos", "tan", "cot")]
    rest = substitute(task.goal, dict.fromkeys(waves, ONE))
    for x in task.variables:
        low, high = (end.at for end in task.obligation.ranges[x])
        if shapes.has(rest, x) or (isinstance(low, Expr) and isinstance(high, Expr)):
            continue
        for length in (TWO * PI, TWO, number(4) * PI, number(12) * PI, number(24)):
            start = low + length if isinstance(low, Expr) else ZERO
            start = high - TWO * length if isinstance(high, Expr) else start
            yield move("period", x.value, text(start), text(start + length))


def concave(task: Task, effort: Effort) -> Iterator[Move]:
    for x, slope in _slopes(task):
        span = task.obligation.ranges[x]
        bounded = all(isinstance(end.at, Expr) for end in span)
        if bounded and 1 not in task.probe.signs(derivative(slope, x)):
            if task.obligation.strict and all(end.open for end in span):
                yield move("concave", x.value, "strictly", bold=True)
            yield move("concave", x.value, bold=True)


def faces(task: Task, effort: Effort) -> Iterator[Move]:
    """Expand toward an end of one variable's range, for all values of the others at once."""
    ranges = task.obligation.ranges
    for x in task.variables:
        if not all(isinstance(e.at, Expr) for y in task.variables if y is not x for e in ranges[y]):
            continue
        for side, end in enumerate(ranges[x]):
            if isinstance(end.at, Infinity) or vanishes_at(task, x, end.at):
                if not end.open:
                    yield move("isolate", x.value, text(end.at))
                elif step := toward_end(task, x, side):
                    yield step


def exact_zeros(task: Task) -> list[list[Expr]]:
    """The minima at which the goal is exactly 0."""
    if "zeros" not in task.notes:
        found = (_exactly(task, point) for point in task.minima)
        task.notes["zeros"] = list({tuple(each): each for each in found if each}.values())
    zeros = task.notes["zeros"]
    assert isinstance(zeros, list)
    return zeros


def _exactly(task: Task, point: Point) -> list[Expr] | None:
    value = task.probe.goal(point)
    if value is None or not value < arb(10) ** -12:
        return None
    if task.probe.fails(point):
        task.doubts.append(point)
    where = {x.value: at.str(6, radius=False) for x, at in zip(task.variables, point, strict=True)}
    why = "the two sides are equal or next to equal there, and no rule got past that; add a margin"
    task.difficulty = task.difficulty or Difficulty(why, where)
    place = [guess for x in point if (guess := next(guesses(x), None))]
    if len(place) < len(point):
        return None
    there = substitute(task.goal, dict(zip(task.variables, place, strict=True)))
    return place if constants.sign(there) == 0 else None


def _boxed(task: Task, place: list[Expr], radius: fmpq) -> tuple[list[Step | None], Obligation]:
    """Cuts that lead to a small box around the place, as the last obligation but those above it."""
    obligation, steps = task.obligation, list[Step | None]()
    for x, centre in zip(task.variables, place, strict=True):
        with ctx.workprec(BITS):
            middle = (constants.ball(centre) * 8 / radius).mid().floor().fmpq() * radius / 8
        middle = centre.value if centre.op == "num" else middle
        for side, edge in enumerate((number(middle - radius), number(middle + radius))):
            low, high = obligation.ranges[x]
            if obligation.spans.holds((End(low.at, True), End(high.at, True)), edge):
                step = ["cut", x.value, text(edge)]
                obligation = reduced(obligation, step)[1 - side]
                steps += [step] if side else [step, None]
    return steps, obligation


def bowl(task: Task, effort: Effort) -> Iterator[Move]:
    """Around a lone zero, the largest box on which the Hessian is certainly positive."""
    for place in exact_zeros(task)[:1] if not task.obligation.strict else ():
        last = ["bowl", *map(text, place)]
        for power in (1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 16):
            steps, inner = _boxed(task, place, fmpq(1, 2**power))
            try:
                reduced(inner, last)
            except Rejected:
                continue
            yield Move([*steps, last])
            return


def cut_through_zero(task: Task, effort: Effort) -> Iterator[Move]:
    """Bring a zero, or the origin of a range without ends, to a corner."""
    ranges, spans = task.obligation.ranges, task.obligation.spans
    lines = [
        (x, ZERO) for x in task.variables if all(isinstance(e.at, Infinity) for e in ranges[x])
    ]
    zeros = [
        pair for place in exact_zeros(task)[:1] for pair in zip(task.variables, place, strict=True)
    ]
    for x, place in lines + zeros:
        low, high = ranges[x]
        if spans.holds((End(low.at, True), End(high.at, True)), place):
            yield move("cut", x.value, text(place))
            return
