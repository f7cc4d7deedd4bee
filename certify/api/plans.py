"""A sweep's plan, from its ranges or points as users give them."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import product
from pathlib import Path
from typing import cast

from flint import fmpq

from cells.frontend.options import NumberOrRange, exact, exact_range
from cells.frontend.pasted import plain_name
from cells.kernel.core.errors import InputError
from cells.kernel.core.exact import Exact
from cells.runtime.arguments import option
from certify.trusted.model.local import LocalModel
from certify.trusted.rules.sweeps.checker import contest_at
from certify.trusted.rules.sweeps.plan import (
    MAX_STEPS,
    Axis,
    ExactEnds,
    Question,
    SweepPlan,
    plan_axes,
    plan_points,
)

from .models import fixed_names, flag_of, given_parameters
from .point import read_fraction
from .spreadsheet import read_points

GivenFlags = Mapping[str, NumberOrRange | None]

MAX_PARAMETER = 10**15  # the search works in floats


def _flag(question: Question, name: str) -> str:
    return option(name) if name == "budget" or question.is_local else flag_of(name)


def _limits(question: Question, name: str) -> tuple[int, int]:
    top = question.top(name)
    return (-MAX_PARAMETER, MAX_PARAMETER) if top is None else (0, int(fmpq(top).ceil()))


def _check_local(question: Question, numbers: Iterable[tuple[str, Exact]]) -> None:
    if isinstance(question.model, LocalModel):
        for name, number in numbers:
            read_fraction(number, option(name), fmpq(question.top(name) or 1), question.model.k)


def _steps(resolution: int | Sequence[int], ranges: int) -> list[int]:
    """`resolution` is the number of steps for every range, or one number for each range."""
    steps = list(resolution) if isinstance(resolution, Sequence) else [resolution]
    whole = all(type(n) is int and 1 <= n <= MAX_STEPS for n in steps)
    if not whole or len(steps) not in (1, ranges):
        raise InputError(
            f"{option('resolution')} takes a whole number from 1 to {MAX_STEPS:,},"
            f" or one for each of the {ranges} ranges"
        )
    return steps * ranges if len(steps) == 1 else steps


def _require_some_model(question: Question, spans: Sequence[ExactEnds]) -> None:
    """A region may have cells with no model. If all its corners have none, that is a mistake."""
    errors = []
    for corner in product(*map(dict.fromkeys, spans)):
        try:
            contest_at(question, tuple((x, x) for x in corner))
        except InputError as error:
            errors.append(error)
        else:
            return
    raise errors[0]


def plan_of_ranges(
    question: Question,
    layout: str,
    flags: GivenFlags,
    let: Mapping[str, NumberOrRange] | None,
    resolution: int | Sequence[int],
) -> SweepPlan:
    """`flags` has the budget and each parameter with a flag of its own, or None for it."""
    needed = [n for n in question.names if n in flags and n not in question.model.defaults]
    if missing := [option(n) for n in needed if flags[n] is None and n not in (let or ())]:
        raise InputError(
            f"a sweep needs {' and '.join(missing)} (each LOW..HIGH or one number),"
            f" or else {option('points')} FILE"
        )
    others = {name: value for name, value in flags.items() if name != "budget"}
    given = {**given_parameters(question.model, others, let, ("left", "right"))}
    spans = [
        exact_range(
            given.get(name, cast(NumberOrRange, flags["budget"])),
            _flag(question, name),
            *_limits(question, name),
        )
        for name in question.names
    ]
    _check_local(
        question, ((n, x) for n, span in zip(question.names, spans, strict=True) for x in span)
    )
    ranged = [low.compare(high) < 0 for low, high in spans]
    steps = iter(_steps(resolution, sum(ranged)))
    axes = [
        Axis(low, high, next(steps)) if is_range else Axis(low, low, 0)
        for (low, high), is_range in zip(spans, ranged, strict=True)
    ]
    plan = plan_axes(question, layout, axes)
    if not question.is_local:
        _require_some_model(question, spans)
    return plan


def plan_of_points(
    question: Question, path: Path, flags: GivenFlags, let: Mapping[str, NumberOrRange] | None
) -> SweepPlan:
    """Each parameter comes from its column, or else from `flags`, `let` or the model's default."""
    model, limits = question.model, {name: _limits(question, name) for name in question.names}
    typed = {name for name, value in flags.items() if value is not None}
    typed.update(map(plain_name, let or ()))
    needed = [name for name in limits if name not in typed and name not in model.defaults]
    if typed.issuperset(limits):
        raise InputError(
            f"{option('points')} has nothing left to give; leave out the flags of its columns"
        )
    foreign = [] if "imbalance" in limits else ["imbalance"]  # the model may be forgotten
    rows = read_points(path, limits, needed, [*fixed_names(model), *foreign])
    columns = rows[0][1]
    if twice := [name for name in columns if name in typed]:
        raise InputError(
            f"{twice[0]} is given twice: by {_flag(question, twice[0])}, and in {option('points')}"
        )
    others = {name: value for name, value in flags.items() if name != "budget"}
    given = given_parameters(model, others, let, ("left", "right", *columns))
    fixed = {
        name: exact(str(given.get(name, flags.get("budget"))), _flag(question, name), *ends)
        for name, ends in limits.items()
        if name not in columns
    }
    points = []
    for line, row in rows:
        point = fixed | row
        high, low = (*question.names, "")[:2]
        try:
            _check_local(question, point.items())
            if question.orders_rates and point[low].compare(point[high]) > 0:
                raise InputError(
                    f"{low} takes a number from 0 to {high} ({point[high].text[:40]});"
                    f" got {point[low].text[:40]}"
                )
        except InputError as error:
            raise InputError(f"{path}: line {line}: {error}") from None
        points.append(tuple(point[name] for name in question.names))
    return plan_points(question, points)
