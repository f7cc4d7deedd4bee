"""A few large boxes with short ends, each of which lies wholly in a sweep's cells of one label."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from decimal import Decimal
from math import floor, log10

import numpy as np
from flint import fmpq
from numpy.typing import NDArray

from certify.trusted.rules.sweeps.boxes import RationalBox
from certify.trusted.rules.sweeps.diagram import OUTSIDE, WINNERS, Diagram
from certify.trusted.rules.sweeps.plan import CELLS, REFINED, Axis

Box = list[tuple[str, str]]  # the ends of each range, as text

_MOST_STEPS = {1: 400, 2: 40, 3: 12, 4: 7}  # along each of so many ranges
_MOST_BOXES = 3
_LEAST_SHARE = 0.08  # of a label's region, that a further box must add


def number_text(number: fmpq) -> str:
    """A decimal if it is one."""
    places = next((n for n in range(30) if 10**n % number.q == 0), None)
    if places is None:
        return str(number)
    return f"{Decimal(f'{(number * 10**places).p}e-{places}'):f}"


def _marks(axis: Axis, ends: tuple[fmpq, fmpq], most: int, is_uniform: bool) -> list[fmpq]:
    """The sweep's own edges if they are few, and otherwise round numbers."""
    low, high = ends
    if is_uniform and axis.steps <= most and None not in (axis.low.rational, axis.high.rational):
        return [low + (high - low) * k / axis.steps for k in range(axis.steps + 1)]
    least = (high - low) / most
    unit = fmpq(10) ** floor(log10(int(least.p)) - log10(int(least.q)))
    step = next(unit * n for n in (1, 2, fmpq(5, 2), 5, 10, 20) if unit * n >= least)
    inner = (step * n for n in range(int((low / step).ceil()), int((high / step).floor()) + 1))
    return [low, *(x for x in inner if low + step / 1000 < x < high - step / 1000), high]


def _cells(diagram: Diagram) -> Iterator[tuple[RationalBox, str]]:
    if diagram.plan.layout == REFINED:
        return diagram.leaves()
    pairs = zip(diagram.plan.places(), diagram.labels, strict=True)
    return ((diagram.plan.question.around(place), label) for place, label in pairs)


def large_boxes(diagram: Diagram) -> dict[str, list[Box]]:
    """For each winner. A box may reach into the part of which no label speaks, such as α ≥ αᶠ."""
    plan, region = diagram.plan, diagram.plan.region
    ranges = [k for k, value in enumerate(plan.fixed) if value is None]
    most, is_uniform = _MOST_STEPS[len(ranges)], plan.layout == CELLS
    marks = [_marks(plan.axes[k], region[k], most, is_uniform) for k in ranges]
    # Which labels reach into each piece between the marks. This is exact.
    met = {
        label: np.zeros([len(row) - 1 for row in marks]) for label in {*diagram.labels, *WINNERS}
    }
    for cell, label in _cells(diagram):
        spans = (
            slice(max(bisect_right(row, cell[k][0]) - 1, 0), bisect_left(row, cell[k][1]))
            for k, row in zip(ranges, marks, strict=True)
        )
        met[label][tuple(spans)] = 1

    pairs = [np.transpose(np.triu_indices(len(row), 1)) for row in marks]

    def in_each_box(pieces: NDArray[np.float64]) -> NDArray[np.float64]:
        """The sum over each box, as a difference of running sums along each axis."""
        sums = np.pad(pieces, (1, 0))
        for axis, ends in enumerate(pairs):
            first, last = ends.T
            running = sums.cumsum(axis)
            sums = running.take(last, axis) - running.take(first, axis)
        return sums

    def text(place: int, mark: int) -> str:
        axis, row = plan.axes[ranges[place]], marks[place]
        return (
            axis.low.text
            if mark == 0
            else axis.high.text
            if mark == len(row) - 1
            else number_text(row[mark])
        )

    found: dict[str, list[Box]] = {}
    for winner in WINNERS:
        spoilt = sum(
            (met[label] for label in met if label not in (winner, OUTSIDE)), 0 * met[winner]
        )
        is_sound, new = in_each_box(spoilt) == 0, met[winner].copy()
        found[winner] = []
        while len(found[winner]) < _MOST_BOXES:
            # Of two that add as much, the one with more in all reads better, and then the smaller.
            gains = in_each_box(new) * is_sound
            scores = gains + 1e-7 * in_each_box(100 * met[winner] - 1) * is_sound
            best = np.unravel_index(scores.argmax(), scores.shape)
            if gains[best] <= _LEAST_SHARE * met[winner].sum() * bool(found[winner]):
                break
            ends = [options[k] for options, k in zip(pairs, best, strict=True)]
            found[winner].append([(text(k, a), text(k, b)) for k, (a, b) in enumerate(ends)])
            new[tuple(slice(*each) for each in ends)] = 0
    return found
