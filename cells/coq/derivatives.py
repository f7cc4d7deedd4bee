"""Formal derivatives, and where they are right. This mirrors `library/Derivatives.v`."""

from collections.abc import Iterable
from itertools import product
from typing import NamedTuple

from .errors import Stuck
from .laws import is_whole, power, power_has_a_value
from .signs import IMPOSSIBLE, NONZERO, NULL, POSITIVE
from .terms import ONE, ZERO, Binding, Fact, Term, apply, node, number, walk

_MOST_PIECES = 64
_NEVER = Fact(ZERO, IMPOSSIBLE)
_SMOOTH_AT = {
    **dict.fromkeys(("Ln", "Root", "Xlogx"), POSITIVE),
    **dict.fromkeys(("Inv", "Abs"), NONZERO),
    **dict.fromkeys(("Tail", "Floor", "Fraction", "Max", "If"), IMPOSSIBLE),
    **dict.fromkeys(("Sum", "Product", "Somewhere"), IMPOSSIBLE),
}


def _slope(term: Term) -> Term:
    a = term.args[0]
    match term.op:
        case "Neg":
            return -ONE
        case "Abs":
            return term / a
        case "Pow":
            return number(term.value) * a ** max(term.value - 1, 0)
        case "Exp":
            return term
        case "Ln":
            return ONE / a
        case "Inv":
            return -(term**2)
        case "Sin":
            return apply("Cos", a)
        case "Cos":
            return -apply("Sin", a)
        case "Atan":
            return ONE / (ONE + a**2)
        case "Root":
            return number(1, term.value) * term / a
        case "Xlogx":
            return apply("Ln", a) + ONE
    return ZERO


def derivative(term: Term, x: Term) -> Term:
    found: dict[Term, Term] = {}
    for each in walk([term]):
        slopes = [found[arg] for arg in each.args]
        if len(slopes) == 1:
            found[each] = _slope(each) * slopes[0]
        elif each.op in ("Add", "Sub"):
            found[each] = apply(each.op, *slopes)
        elif each.op == "Mul":
            found[each] = slopes[0] * each.args[1] + each.args[0] * slopes[1]
        elif each.op == "Power":
            found[each] = each.args[1] * power(each.args[0], each.args[1] - ONE) * slopes[0]
        else:
            found[each] = ONE if each is x else ZERO
    return found[term]


def _guarded(test: Term, facts: Iterable[Fact]) -> list[Fact]:
    """That they hold wherever the test is at least 0."""
    return [Fact(node("If", test, a, ONE if POSITIVE in s else ZERO), s) for a, s in facts]


def _conditions(term: Term, x: Term, harmless: tuple[str, ...]) -> list[Fact]:
    facts = []
    for each in walk([term], below=lambda part: part.args[: 1 if part.op == "If" else None]):
        if x.value not in each.variables or each.op in harmless:
            continue
        if each.op == "Power":
            is_fixed = x.value not in each.args[1].variables
            facts += (
                [is_whole(each.args[1]), power_has_a_value(*each.args)] if is_fixed else [_NEVER]
            )
        elif each.op == "If" and "Abs" in harmless:
            test, a, b = each.args
            for side, branch in ((test, a), (node("Neg", test), b)):
                facts += _guarded(side, _conditions(branch, x, harmless))
            facts += _guarded(-apply("Abs", test), [Fact(node("Sub", a, b), NULL)])
        elif each.op in _SMOOTH_AT:
            facts.append(Fact(each.args[0], _SMOOTH_AT[each.op]) if _SMOOTH_AT[each.op] else _NEVER)
    return facts


def smoothness(term: Term, x: Term) -> list[Fact]:
    """Inner conditions come first."""
    return _conditions(term, x, ())


def continuity(term: Term, x: Term) -> list[Fact]:
    return _conditions(term, x, ("Abs", "Max", "Root", "Xlogx"))


class Piece(NamedTuple):
    """A formula without a kink, which a term may equal where the guards are at least 0."""

    guards: tuple[Term, ...]
    term: Term


def _where(guard: Term, some: Iterable[Piece]) -> list[Piece]:
    return [Piece((guard, *guards), term) for guards, term in some]


def pieces(term: Term, x: Term) -> list[Piece]:
    """This and `rising` mirror `library/Zeros.v`."""
    found: dict[Term, list[Piece]] = {}
    for each in walk([term]):
        parts, args = [found[arg] for arg in each.args], each.args
        if x.value not in each.variables or not parts or isinstance(each.value, Binding):
            found[each] = [Piece((), each)]
        elif each.op == "Abs":
            opposites = (Piece(guards, -a) for guards, a in parts[0])
            found[each] = _where(args[0], parts[0]) + _where(node("Neg", *args), opposites)
        elif each.op == "Max":
            found[each] = _where(node("Sub", *args), parts[0]) + _where(
                node("Sub", *args[::-1]), parts[1]
            )
        elif each.op == "If":
            found[each] = _where(args[0], parts[1]) + _where(node("Neg", args[0]), parts[2])
        else:
            found[each] = [
                Piece(
                    sum((g.guards for g in some), ()),
                    apply(each.op, *(g.term for g in some), value=each.value),
                )
                for some in product(*parts)
            ]
        if len(found[each]) > _MOST_PIECES:
            raise Stuck
    return found[term]


def rising(piece: Piece, x: Term) -> list[Fact]:
    """That the piece's slope is positive, under its guards. That fact is the last."""
    facts = [*smoothness(piece.term, x), Fact(derivative(piece.term, x), POSITIVE)]
    for guard in reversed(piece.guards):
        facts = continuity(guard, x) + _guarded(guard, facts)
    return facts
