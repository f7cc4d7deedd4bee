"""Tactics that give a part of the goal a name, and so make it a variable."""

from collections.abc import Iterator

from cells.kernel.core.ends import LINE, End, Span
from cells.kernel.core.errors import Unsure
from cells.kernel.core.expression import ZERO, Expr, Infinity, names_in, substitute, walk
from cells.kernel.core.functions import is_function
from cells.kernel.symbolic.reductions.abbreviate import Abbreviate
from cells.kernel.symbolic.reductions.words import Bounds, Side

from . import shapes
from .closing import cut_off, near_end
from .plans import Apply, Plan, by
from .subgoal import Subgoal

_MOST_CHANGES = 3
# The part in which a phase is freed starts at 2 to one of these powers.
_PHASE_STARTS = (2, 4, 7)


def _named(u: Expr, span: Span, meaning: Expr, expr: Expr) -> Apply:
    return by(Abbreviate(Bounds(span[0], u, span[1]), meaning, expr))


def name_a_constraint(goal: Subgoal) -> Iterator[Plan]:
    """A goal in one part alone, whose sign is a constraint."""
    u = goal.new_variable()
    for part, sign in goal.constraints:
        expr = substitute(goal.expr, {part: u})
        if sign != "=" and part.args and names_in(expr) == {u.value}:
            yield _named(u, (End(ZERO, sign == ">"), goal.spans.of(part)[1]), part, expr)


def _entanglement(expr: Expr) -> int:
    return sum(len(names_in(node)) ** 2 for node in walk([expr]) if is_function(node))


def change_variable(goal: Subgoal) -> Iterator[Plan]:
    """Make a function's argument, or its value, a variable."""
    u = goal.new_variable()
    functions = [node for node in walk([goal.expr]) if is_function(node) and names_in(node)]
    meanings = [node.args[0] for node in functions if len(names_in(node)) > 1]
    meanings += [node for node in functions if node.op in ("root", "exp", "asin", "acos")]
    changes = [
        (meaning, x, value)
        for meaning in dict.fromkeys(meanings)
        for x in goal.variables
        if shapes.has(meaning, x) and (value := shapes.undone(meaning, x, u))
    ]
    for meaning, x, value in changes[:_MOST_CHANGES]:
        span, expr = goal.spans.of(meaning), substitute(goal.expr, {meaning: u, x: value})
        try:
            expr = goal.beside(goal.obligation.within(u, span)).algebra().simplified(expr)
        except Unsure:
            continue
        if _entanglement(expr) < _entanglement(goal.expr):
            yield _named(u, span, meaning, expr)


def _with_free_phase(expr: Expr, x: Expr, u: Expr) -> tuple[Expr, Expr] | None:
    """A part through which alone the waves depend on x, and the goal with u for it in them."""
    waves = [node for node in walk([expr]) if node.op in ("sin", "cos") and shapes.has(node, x)]
    for phase in reversed(walk(wave.args[0] for wave in waves[:1])):
        freed = {wave: substitute(wave, {phase: u}) for wave in waves}
        if not any(shapes.has(wave, x) for wave in freed.values()):
            return phase, substitute(expr, freed)
    return None


def free_the_phase(goal: Subgoal) -> Iterator[Plan]:
    """Far out, the waves take all their values while the rest hardly moves, so treat them apart."""
    (x,), u = goal.variables, goal.new_variable()
    if goal.is_bounded or not (found := _with_free_phase(goal.expr, x, u)):
        return
    yield (freed := _named(u, LINE, *found))
    side = Side.HIGH if isinstance(goal.ranges[x][1].at, Infinity) else Side.LOW
    for power in _PHASE_STARTS:
        if place := near_end(goal, x, side, power):
            yield cut_off(x, side, place, freed)
