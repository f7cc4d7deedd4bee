"""Tactics that prove that equations have a solution, or at most one, for all parameters.

First the whole ranges are tried: signs on their faces, and one sign of the derivative. Otherwise
the parameters are cut into cells. On each, the solution stays in a small box that follows its
tangent, and there the inverse of the Jacobian makes the equations nearly the identity.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import islice, product
from operator import itemgetter

from flint import arb, arb_mat, ctx, fmpq

from cells.kernel.core.errors import Rejected, Unsure
from cells.kernel.core.expression import ONE, TWO, ZERO, Expr, Infinity, apply, number
from cells.kernel.symbolic.reductions.cut import Cut
from cells.kernel.symbolic.reductions.injective import Injective, StrictlyIncreasing
from cells.kernel.symbolic.reductions.miranda import Miranda
from cells.kernel.symbolic.reductions.reduction import Reduction
from cells.kernel.symbolic.reductions.solutions import Corners, Matrix
from cells.kernel.symbolic.systems import SOLVABLE, System
from cells.search.numerals import decimals_near, simplest_between
from cells.search.numerics.identify import guesses
from cells.search.numerics.region import BITS, Point
from cells.search.numerics.roots import Equations

from . import closing, whole_numbers
from .plans import BY_SPAN, Cost, Plan, by
from .subgoal import Subgoal

_MOST_SAMPLES, _MOST_CORNERS, _MATRIX_DIGITS = 24, 16, 5
# A box's radius is the solution's distance from its tangent, times one of these.
_ROOM_TO_EXIST, _ROOM_TO_BE_ALONE = (2, 5), (512, 128, 32, 8, 3)
# That distance is at least this share of the solution's size.
_LEAST_DISTANCE = fmpq(1, 4_096)
# The steps that a tree may have on a face, and the depth of one that finds all solutions.
_STEPS_ON_A_FACE, _DEEPEST = 60, 120
# On a range without an end, a solution may be too large or too small to find beyond this.
_NEAR = 30
# No parameter is cut finer than this share of its size.
_FINEST_CUT = fmpq(1, 2**24)


def _short(x: arb, digits: int = _MATRIX_DIGITS) -> Expr:
    is_tiny = abs(x) < arb(10) ** -40
    return ZERO if is_tiny else number(decimals_near(x.mid().fmpq(), digits)[0])


def _matrix(entries: arb_mat) -> Matrix:
    return tuple(tuple(map(_short, row)) for row in entries.tolist())


def _inverse(slopes: arb_mat) -> arb_mat:
    with suppress(ZeroDivisionError):
        return slopes.inv().mid()
    raise Unsure


class _Problem:
    """A goal about solutions, on one cell of its parameters."""

    def __init__(self, goal: Subgoal) -> None:
        self.goal, self.wants_one = goal, goal.expr.op == SOLVABLE
        system: System = goal.expr.value
        self.spans, self.size = system.spans, len(system.unknowns)
        self.is_closed = not any(end.open for span in self.spans for end in span)
        unknowns = dict(zip(system.unknowns, self.spans, strict=True))
        constraints = system.at(system.unknowns, goal.expr.args)
        self.equations = Equations(constraints, unknowns, goal.variables)

        # Samples of the parameters, with the most central first.
        axes = goal.region.axes
        corners = product(*(axis.closed_ends or axis.line(2)[-1:] for axis in axes if axes))
        points = [tuple(axis.at(arb(0.5)) for axis in axes), *islice(corners, _MOST_CORNERS)]
        self.near = [p for p in goal.points if goal.is_bounded or all(abs(x) < _NEAR for x in p)]
        self.samples = list(filter(goal.region.is_feasible, points if axes else points[:1]))
        if goal.constraints or not all(len(axis.closed_ends) == 2 for axis in axes):
            self.samples += self.near[:: 1 + len(self.near) // _MOST_SAMPLES]

    @cached_property
    def roots(self) -> list[Point]:
        """One for each sample, or none at all. Where there is none, the goal is in doubt."""
        found: list[Point] = []
        for at in self.samples:
            root = self.equations.solution_from(found[0], at) if found else None
            if (root := root or next(self.equations.solutions(at), None)) is None:
                self.goal.doubts += [at] * self.wants_one
                return []
            found.append(root)
        return found

    def at(self, formulas: Sequence[Expr], at: Point) -> Point:
        values = tuple(v for f in formulas if (v := self.goal.region.value(f, at)) is not None)
        if len(values) < len(formulas):
            raise Unsure
        return values

    def _corners(self, box: Corners, at: Point) -> Iterator[tuple[tuple[int, ...], Point]]:
        ends = [self.at(pair, at) for pair in box]
        for sides in islice(product((0, 1), repeat=self.size), _MOST_CORNERS):
            yield sides, tuple(pair[side] for pair, side in zip(ends, sides, strict=True))

    def has_signs(self, weights: arb_mat, box: Corners, samples: Sequence[Point]) -> bool:
        """Whether Miranda's signs seem to hold, at the corners."""
        for at in samples:
            for sides, x in self._corners(box, at):
                if (values := self.equations.values(x, at)) is None:
                    return False
                signed = (weights * arb_mat([[value] for value in values])).entries()
                if any(g < 0 if side else g > 0 for g, side in zip(signed, sides, strict=True)):
                    return False
        return True

    def is_dominant(self, weights: arb_mat, box: Corners) -> bool:
        """Whether the diagonal seems to dominate at the corners, with room to spare."""
        for at in self.samples:
            widths = self.at([high - low for low, high in box], at)
            for _, x in self._corners(box, at):
                for i, row in enumerate((weights * self.equations.slopes(x, at)[0]).tolist()):
                    sizes = [abs(a) * width for a, width in zip(row, widths, strict=True)]
                    if not 15 * row[i] * widths[i] > 8 * sum(sizes):
                        return False
        return True

    def _far_ends(self, k: int, side: int) -> list[Expr]:
        """An end of an unknown's range; if it is left out, formulas ever closer to it."""
        end, outward = self.spans[k][side], number(2 * side - 1)
        size, other = TWO, self.spans[k][1 - side].at
        for p in self.goal.variables:
            ends = self.goal.ranges[p]
            size += p**2 if any(isinstance(each.at, Infinity) for each in ends) else ZERO
            gaps = (p - each.at for each in ends if each.open and isinstance(each.at, Expr))
            size = sum((gap**-2 for gap in gaps), size)
        reaches = size, number(64) * size, size**2, number(2**20) * size, apply("exp", size)
        if isinstance(end.at, Infinity):
            return [(other if isinstance(other, Expr) else ZERO) + outward * r for r in reaches]
        inward = other - end.at if isinstance(other, Expr) else -outward
        return [end.at + inward / reach if end.open else end.at for reach in reaches]

    def whole_boxes(self) -> list[Corners]:
        pairs = (
            zip(self._far_ends(k, 0), self._far_ends(k, 1), strict=True) for k in range(self.size)
        )
        return list(dict.fromkeys(zip(*pairs, strict=True)))

    @cached_property
    def slopes(self) -> tuple[arb_mat, arb_mat]:
        return self.equations.slopes(self.roots[0], self.samples[0])

    def signs(self) -> arb_mat:
        """A diagonal matrix, which makes each equation rise with the unknown of its number."""
        matrix = arb_mat(self.size, self.size)
        for k in range(self.size):
            matrix[k, k] = -1 if self.slopes[0][k, k] < 0 else 1
        return matrix

    @cached_property
    def _tangent(self) -> tuple[list[Expr], list[arb]]:
        """The solution to first order in the parameters, and how far the samples are from that."""
        root, centre, (in_x, in_p) = self.roots[0], self.samples[0], self.slopes
        line = [_short(x, 10) for x in root]
        for k, row in enumerate((-_inverse(in_x) * in_p).tolist()):
            for p, middle, slope in zip(self.goal.variables, centre, row, strict=True):
                line[k] += _short(slope) * (p - _short(middle, 10))
        # The unknowns get room in like proportion, or a wide one would swamp a narrow one's sign.
        sizes = [(abs(x) + max(map(abs, root)) / 16 + 2**-10).mid() for x in root]
        share = max(
            (abs(a - b) / size).upper()
            for x, at in zip(self.roots, self.samples, strict=True)
            for a, b, size in zip(x, self.at(line, at), sizes, strict=True)
        )
        return line, [size * share.max(arb(_LEAST_DISTANCE)) for size in sizes]

    def small_box(self, room: int) -> tuple[Corners, bool]:
        """Around the tangent. Also whether an end of a range has cut it short."""
        box, is_cut = [], False
        for middle, distance, span in zip(*self._tangent, self.spans, strict=True):
            ends = [middle + outward * _short(distance * room, 2) for outward in (-ONE, ONE)]
            for side, (at, is_open) in enumerate(span):
                if isinstance(at, Expr) and not (is_open if self.wants_one else at.op != "num"):
                    gap = at - ends[1] if side else ends[0] - at
                    if not self.goal.spans.positive(gap, True):
                        ends[side], is_cut = at, True
            box.append((ends[0], ends[1]))
        return tuple(box), is_cut

    def closed_by_cells(self, step: Reduction) -> Plan | None:
        """The step, if short trees close all that it leaves. That spares them the other tactics."""
        plans: list[Plan] = []
        for child in reversed(step.subgoals(self.goal.obligation)):
            most = self.goal.effort.cells if child.constraints else _STEPS_ON_A_FACE * self.size
            if child.spans.positive(child.goal.expr, child.strict):
                plans.append(BY_SPAN)
            elif tree := closing.by_cells(self.goal.beside(child), most, _DEEPEST):
                plans += tree
            else:
                return None
        return by(step, *reversed(plans))


def _exists_in_the_whole(problem: _Problem) -> Iterator[Plan]:
    weights, samples = problem.signs(), problem.samples + problem.near
    for box, sign in product(problem.whole_boxes(), (1, -1)):
        with suppress(Unsure):
            if problem.has_signs(weights * sign, box, samples):
                yield by(Miranda(_matrix(weights * sign), box))
                return


def _exists_at_a_constant(problem: _Problem) -> Iterator[Plan]:
    """As a trivial solution does, or a double one, where no sign changes."""
    weights, first = problem.signs(), problem.samples[0]
    for root in islice(problem.equations.solutions(first), 4):
        box = tuple((guess, guess) for x in root for guess in islice(guesses(x), 1))
        if len(box) == len(root) and problem.has_signs(weights, box, problem.samples):
            yield by(Miranda(_matrix(weights), box))
            return


def _exists_nearby(problem: _Problem) -> Iterator[Plan]:
    weights = _inverse(problem.slopes[0])
    for room in _ROOM_TO_EXIST:
        box, is_cut = problem.small_box(room)
        if problem.has_signs(weights, box, problem.samples):
            plan = problem.closed_by_cells(step := Miranda(_matrix(weights), box))
            if plan or is_cut or not problem.goal.variables:  # at an end, a face may touch 0
                yield plan or by(step)
            return


def _alone_in_the_whole(problem: _Problem) -> Iterator[Plan]:
    box, weights = problem.whole_boxes()[0], problem.signs()
    if problem.size == 1:
        yield by(Injective(_matrix(weights)))
        # The slope may be 0 at one place, as that of x³ is.
        (axis,), at = problem.equations.axes, problem.samples[0]
        line = *axis.inner_landmarks, *axis.line(8)
        slopes = [(problem.equations.slopes((x,), at)[0][0, 0], x) for x in line]
        if len(signs := {1 if s > 0 else -1 for s, _ in slopes if abs(s) > _FINEST_CUT}) == 1:
            flattest = min(slopes, key=lambda pair: abs(pair[0]))[1]
            yield by(StrictlyIncreasing(number(signs.pop()), next(guesses(flattest), ZERO)))
        return
    for each in (weights, _inverse(problem.slopes[0])):
        if problem.is_dominant(each, box):
            yield by(Injective(_matrix(each), box if problem.is_closed else ()))
            return


def _alone_nearby(problem: _Problem) -> Iterator[Plan]:
    """The wider the box, the sooner a tree shows that no solution is outside it."""
    weights, boxes = _inverse(problem.slopes[0]), map(problem.small_box, _ROOM_TO_BE_ALONE)
    for box in islice((box for box, _ in boxes if problem.is_dominant(weights, box)), 2):
        if plan := problem.closed_by_cells(step := Injective(_matrix(weights), box)):
            yield plan
            return
        if not (problem.goal.variables and problem.is_closed):
            yield by(step)


_TO_EXIST = _exists_in_the_whole, _exists_at_a_constant, _exists_nearby
_TO_BE_ALONE = _alone_in_the_whole, _alone_nearby


def _halved(goal: Subgoal) -> Iterator[Plan]:
    """The parameter that is widest for its size."""
    options = []
    for p, axis in zip(goal.variables, goal.region.axes, strict=True):
        if axis.low is not None and axis.high is not None:
            a, b = axis.low.mid().fmpq(), axis.high.mid().fmpq()
            middle = simplest_between((5 * a + 4 * b) / 9, (4 * a + 5 * b) / 9)
            options.append(((b - a) / (abs(a) + abs(b) + 1), Cut(p, number(middle))))
    if options and (widest := max(options, key=itemgetter(0)))[0] > _FINEST_CUT:
        yield by(widest[1], cost=Cost.FORCED)


def _problem_of(goal: Subgoal) -> _Problem:
    with ctx.workprec(BITS):
        return goal.once("solutions", lambda: _Problem(goal))


def samples_of(goal: Subgoal) -> list[Point]:
    return _problem_of(goal).samples


def solve(goal: Subgoal) -> Iterator[Plan]:
    problem = _problem_of(goal)
    if len(problem.equations.relations) != problem.size:
        goal.resists("a solution is sought only with as many equations as unknowns", {})
        return
    if not problem.samples:
        yield from closing.few_cells(goal)
    is_real = goal.obligation.integers.isdisjoint(goal.variables)
    *tactics, nearby = _TO_EXIST if problem.wants_one else _TO_BE_ALONE
    for tactic in tactics + [nearby] * (is_real and goal.is_bounded) if problem.roots else ():
        with suppress(Unsure, Rejected):
            yield from tactic(problem)
    if not problem.wants_one:
        centre = problem.samples[:1]
        goal.doubts += (at for at in centre if [*islice(problem.equations.solutions(at), 1, 2)])
    pairs = zip(goal.variables, next(iter(problem.samples), ()), strict=False)
    goal.resists(
        "no box was found that holds a solution, and no second one; it may be a multiple root, "
        "or lie at a jump or at an end of its range",
        {p.value: at.str(6, radius=False) for p, at in pairs},
    )
    if not goal.doubts:
        yield from _halved(goal) if is_real else whole_numbers.by_values(goal)
