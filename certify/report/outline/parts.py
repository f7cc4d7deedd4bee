"""The steps that only divide the points in question, gathered into one list of parts."""

from collections.abc import Iterator
from typing import NamedTuple

from cells.frontend.syntax import Comparison, Tree
from cells.kernel.core.ends import Span
from cells.kernel.core.expression import ZERO, Expr, Infinity, Relation, substitute, walk
from cells.kernel.symbolic.obligation import Obligation
from cells.kernel.symbolic.reductions.isolate import Isolate
from cells.kernel.symbolic.reductions.kink import Kink, Way

from .prose import Phrase, listed
from .steps import Step
from .tidy import Wording

_DIVIDING = ("cut", "isolate", "tighten", "forget", "cases", "branch", "recall")


class Part(NamedTuple):
    """`fixed` has the variables that were given a value, and `assumed` the cases taken."""

    step: Step
    fixed: tuple[tuple[Expr, Expr], ...]
    assumed: tuple[Relation, ...]


def divides(step: Step) -> bool:
    reduction = step.reduction
    return reduction.NAME in _DIVIDING or (
        isinstance(reduction, Kink) and reduction.way is Way.BOTH
    )


def parts_of(root: Step) -> Iterator[Part]:
    waiting = [Part(root, (), ())]
    while waiting:
        step, fixed, assumed = part = waiting.pop()
        if not divides(step):
            yield part
            continue
        reduction, before = step.reduction, step.obligation
        # What comes before the two cases gives their test a value.
        children = step.children[-2:] if reduction.NAME == "cases" else step.children
        for child in reversed(children):
            if isinstance(reduction, Isolate) and reduction.x not in child.obligation.ranges:
                waiting.append(Part(child, (*fixed, (reduction.x, reduction.place)), assumed))
            else:
                added = child.obligation.constraints[len(before.constraints) :]
                waiting.append(Part(child, fixed, (*assumed, *added)))


def relation(expr: Expr, sign: str, wording: Wording) -> Tree | None:
    """a − b > 0 is written a > b."""
    if expr.op == "neg":
        sides, sign = (expr.args[0], ZERO), sign.replace(">", "<")
    else:
        sides = (expr.args[0], expr.args[1]) if expr.op == "sub" else (expr, ZERO)
    if sides[0].op == "num" and sides[1].op != "num":
        sides, sign = sides[::-1], sign.translate(str.maketrans("<>", "><"))
    left, right = map(wording.formula, sides)
    return Comparison(left, ((sign, right),)) if left and right else None


def within(x: Expr, span: Span, wording: Wording) -> Tree | None:
    """None if an end is too long to write, or both are infinite."""
    name, (low, high) = wording.name(x), span
    first, last = wording.formula(low.at), wording.formula(high.at)
    above, below = ("<" if end.open else "<=" for end in span)
    if not first or not last or (isinstance(low.at, Infinity) and isinstance(high.at, Infinity)):
        return None
    if low.at is high.at:
        return Comparison(name, (("=", first),))
    if isinstance(low.at, Infinity):
        return Comparison(name, ((below, last),))
    if isinstance(high.at, Infinity):
        return Comparison(name, ((above.replace("<", ">"), first),))
    return Comparison(first, ((above, name), (below, last)))


def region(part: Part, whole: Obligation, wording: Wording) -> Phrase | None:
    """How a part differs from the whole. It is empty if not at all, and None if too long to say."""
    found: list[Tree | None] = []
    for x, place in part.fixed:
        value = wording.formula(place)
        found.append(value and Comparison(wording.name(x), (("=", value),)))
    for x, span in part.step.obligation.ranges.items():
        if span != whole.ranges.get(x):
            found.append(within(x, span, wording))
    spans, fixed = part.step.obligation.spans, dict(part.fixed)
    for expr, sign in part.assumed:
        here = substitute(expr, fixed)
        is_known = all(x in part.step.obligation.ranges for x in walk([here]) if x.op == "var")
        is_implied = is_known and sign != "=" and spans.positive(here, sign == ">")
        found += [] if is_implied else [relation(expr, sign, wording)]
    known: list[Phrase] = [[each] for each in found if each]
    return listed(known) if len(known) == len(found) <= 4 else None
