"""Tactics that undo the accidents of how a claim is written: its origin, scale and periods.

With x − 3 in the place of x, the goal (x − 3)·exp(x − 3) ≥ −1/e becomes u·exp(u) ≥ −1/e again, so
that the other tactics find its zeros, ends and factors where they expect them.
"""

from collections.abc import Iterator
from math import lcm

from flint import fmpq

from cells.kernel.core import constants
from cells.kernel.core.ends import End
from cells.kernel.core.expression import (
    ONE,
    PI,
    TWO,
    ZERO,
    Expr,
    Infinity,
    apply,
    names_in,
    number,
    substitute,
    walk,
)
from cells.kernel.symbolic.reductions.abbreviate import Abbreviate
from cells.kernel.symbolic.reductions.between import Between
from cells.kernel.symbolic.reductions.isolate import Isolate
from cells.kernel.symbolic.reductions.period import Period
from cells.kernel.symbolic.reductions.product import Product
from cells.kernel.symbolic.reductions.words import Bounds

from . import shapes
from .plans import Plan, by, chained
from .subgoal import Subgoal

# Rational multiples of variables, π and 1.
Affine = dict[Expr, fmpq]
_MOST_MEANINGS, _RATIO_SAMPLES = 4, 30


def single_point(goal: Subgoal) -> Iterator[Plan]:
    for x in goal.variables:
        low, high = goal.ranges[x]
        if isinstance(low.at, Expr) and goal.spans.compare(low.at, high.at) == 0:
            yield by(Isolate(x, low.at))


def _affine_parts(expr: Expr) -> dict[Expr, Affine]:
    found: dict[Expr, Affine] = {}
    for node in walk([expr]):
        if node.op in ("num", "var", "pi"):
            found[node] = {ONE: node.value} if node.op == "num" else {node: fmpq(1)}
        elif all(arg in found for arg in node.args):
            a, b = node.args[0], node.args[-1]
            if node.op in ("add", "sub", "neg"):
                weights = (
                    [(a, -1)] if node.op == "neg" else [(a, 1), (b, 1 if node.op == "add" else -1)]
                )
            elif node.op == "mul" and "num" in (a.op, b.op):
                weights = [(b, a.value) if a.op == "num" else (a, b.value)]
            else:
                continue
            total = found[node] = dict[Expr, fmpq]()
            for arg, weight in weights:
                for atom, share in found[arg].items():
                    total[atom] = total.get(atom, 0) + weight * share
    return found


def _affine(form: Affine) -> Expr:
    """Positive terms first, and among them the constant last."""
    total = ZERO
    for atom, share in sorted(form.items(), key=lambda pair: (pair[1] < 0, pair[0] is ONE)):
        term = atom if abs(share) == 1 else number(abs(share)) * atom
        if share and total is ZERO:
            total = term if share > 0 else -term
        elif share:
            total = total + term if share > 0 else total - term
    return total


def _collected(expr: Expr) -> Expr:
    """With like terms gathered in each affine part."""
    parts = _affine_parts(expr)
    outermost = [arg for node in walk([expr], parts) for arg in node.args if arg in parts]
    return substitute(expr, {n: _affine(parts[n]) for n in outermost + [expr] * (expr in parts)})


def _with_name(expr: Expr, x: Expr, meaning: Expr, u: Expr) -> Expr:
    """The formula in u, which stands for an affine function of x."""
    form, named = _affine_parts(meaning)[meaning], substitute(expr, {meaning: u})
    if not shapes.has(named, x):
        return named
    inverse = {u: 1 / form[x]} | {atom: -c / form[x] for atom, c in form.items() if atom is not x}
    return substitute(named, {x: _affine(inverse)})


def _size(expr: Expr) -> int:
    return sum(bool(node.args) for node in walk([expr]))


def _meanings(expr: Expr, parts: dict[Expr, Affine], x: Expr, u: Expr) -> list[Expr]:
    """First the outermost part through which alone x occurs, and then any shift of x."""
    own = [n for n, form in parts.items() if n.args and form.get(x) and names_in(n) == {x.value}]
    covering = [node for node in own if not shapes.has(substitute(expr, {node: u}), x)]
    shifts = [n for n in own if any(share for atom, share in parts[n].items() if atom is not x)]
    return list(dict.fromkeys(covering[-1:] + shifts))


def affine_variables(goal: Subgoal) -> Iterator[Plan]:
    """Name the affine functions of single variables that make the goal shortest."""
    parts, names = (
        _affine_parts(goal.expr),
        dict(zip(goal.variables, goal.new_variables(), strict=False)),
    )
    if goal.expr in parts:  # to name the whole goal would gain nothing
        return
    options = {x: _meanings(goal.expr, parts, x, names[x]) for x in goal.variables}

    def size(choice: dict[Expr, Expr]) -> tuple[int, int]:
        """A shift that is undone somewhere must save more than one operation. 0 is the best end."""
        expr, undone = goal.expr, 0
        for x, meaning in choice.items():
            undone += shapes.has(substitute(expr, {meaning: names[x]}), x)
            expr = _with_name(expr, x, meaning, names[x])
        spans = (goal.spans.of(choice.get(x, x)) for x in goal.variables)
        return _size(_collected(expr)) + undone, sum(low.at is not ZERO for low, _ in spans)

    # All at once first: with x − 3 and y − 3, to name only one would lengthen x − y.
    together = {x: nodes[0] for x, nodes in options.items() if nodes}
    best = min([{}, together], key=size) if together else {}
    for x, nodes in options.items():
        others = {y: meaning for y, meaning in best.items() if y is not x}
        trials = [others | {x: node} for node in nodes[:_MOST_MEANINGS]]
        best = min([others, best, *trials], key=size) if nodes else best
    steps, expr = list[Abbreviate](), goal.expr
    for x, meaning in best.items():
        low, high = (
            End(_collected(end.at), end.open) if isinstance(end.at, Expr) else end
            for end in goal.spans.of(meaning)
        )
        expr = _with_name(expr, x, meaning, names[x])
        is_last = len(steps) == len(best) - 1
        expr = _collected(expr) if is_last and _size(_collected(expr)) < _size(expr) else expr
        steps.append(Abbreviate(Bounds(low, names[x], high), meaning, expr))
    if steps:
        yield chained(steps)


def from_the_end(goal: Subgoal) -> Iterator[Plan]:
    """Under constraints: measure a variable from the end of its half-line, as the goal does."""
    parts = _affine_parts(goal.expr)
    for x, u in zip(goal.variables, goal.new_variables(), strict=False):
        low, high = goal.ranges[x]
        if isinstance(low.at, Expr) and low.at is not ZERO and isinstance(high.at, Infinity):
            shifts = _meanings(goal.expr, parts, x, u)[:1]
            if any(goal.spans.of(shift)[0].at is ZERO for shift in shifts):
                yield by(Between(Bounds(low, x, high), u))


def _period(goal: Subgoal, x: Expr, waves: list[Expr]) -> Expr | None:
    """The least common period of waves whose frequencies are in rational proportion."""
    lines = [shapes.as_line(goal.algebra(), wave.args[0], x) for wave in waves]
    slopes = [line.slope for line in lines if line and not names_in(line.slope)]
    ratios = [goal.algebra().simplified(slope / slopes[0]) for slope in slopes]
    if len(slopes) < len(waves) or any(ratio.op != "num" for ratio in ratios):
        return None
    turns = number(2 * lcm(*(int(ratio.value.q) for ratio in ratios)))
    return goal.algebra().simplified(turns * PI / apply("abs", slopes[0]))


def period(goal: Subgoal) -> Iterator[Plan]:
    """A variable that occurs only within sines and cosines, over more than two periods."""
    for x in goal.variables:
        waves = [n for n in walk([goal.expr]) if n.op in ("sin", "cos", "tan", "cot")]
        waves = [n for n in waves if shapes.has(n, x) and not set(walk(n.args)) & set(waves)]
        if shapes.has(substitute(goal.expr, dict.fromkeys(waves, ONE)), x):
            continue
        if length := _period(goal, x, waves):
            low, high = (end.at for end in goal.ranges[x])
            count = fmpq(0)
            if isinstance(low, Expr):
                count = fmpq(constants.bracket(low / length, 64)[1].floor() + 1)
            elif isinstance(high, Expr):
                count = fmpq(constants.bracket(high / length, 64)[0].ceil() - 2)
            ends = [goal.algebra().simplified(number(count + k) * length) for k in (0, 1)]
            yield by(Period(x, *ends))


def homogeneous(goal: Subgoal) -> Iterator[Plan]:
    """If scaling all variables only scales the goal, their ratios to the last one decide."""
    *others, last = goal.variables
    ends = [end.at for x in goal.variables for end in goal.ranges[x]]
    if not all(end is ZERO or isinstance(end, Infinity) for end in ends):
        return
    doubled = substitute(goal.expr, {x: TWO * x for x in goal.variables})
    ratios = [goal.region.value(doubled / goal.expr, p) for p in goal.points[:_RATIO_SAMPLES]]
    known = [ratio for ratio in ratios if ratio is not None]
    if len(known) < 3 or not all(ratio.overlaps(known[0]) for ratio in known):
        return
    if goal.spans.holds(goal.ranges[last], ZERO):
        yield by(Isolate(last, ZERO))
        return
    steps, expr = [], goal.expr
    for x, u in zip(others, goal.new_variables(), strict=False):
        (low, high), expr = goal.spans.of(x / last), substitute(expr, {x: u * last})
        steps.append(Abbreviate(Bounds(low, u, high), x / last, expr))
    unit = substitute(expr, {last: ONE if goal.spans.positive(last, True) else -ONE})
    yield chained(steps, by(Product(((goal.algebra().simplified(expr / unit), 1), (unit, 1)))))
