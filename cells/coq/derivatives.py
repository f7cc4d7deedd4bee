"""Formal derivatives, and where they are right. This mirrors `library/Derivatives.v`."""

from itertools import product

from .errors import Stuck
from .laws import is_whole, power, power_has_a_value
from .signs import IMPOSSIBLE, NONZERO, POSITIVE
from .terms import ONE, ZERO, Fact, Term, apply, number, walk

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


def _conditions(term: Term, x: Term, harmless: tuple[str, ...]) -> list[Fact]:
    facts = []
    for each in walk([term]):
        if x.value not in each.variables or each.op in harmless:
            continue
        if each.op == "Power":
            is_fixed = x.value not in each.args[1].variables
            facts += (
                [is_whole(each.args[1]), power_has_a_value(*each.args)] if is_fixed else [_NEVER]
            )
        elif each.op in _SMOOTH_AT:
            facts.append(Fact(each.args[0], _SMOOTH_AT[each.op]) if _SMOOTH_AT[each.op] else _NEVER)
    return facts


def smoothness(term: Term, x: Term) -> list[Fact]:
    """Inner conditions come first."""
    return _conditions(term, x, ())


def continuity(term: Term, x: Term) -> list[Fact]:
    return _conditions(term, x, ("Abs", "Max", "Root", "Xlogx"))


def pieces(term: Term, x: Term) -> list[Term]:
    """Formulas without a kink in x. At each point the term equals one of them."""
    found: dict[Term, list[Term]] = {}
    for each in walk([term]):
        parts = [found[arg] for arg in each.args]
        if x.value not in each.variables or not parts:
            found[each] = [each]
        elif each.op == "Abs":
            found[each] = parts[0] + [-a for a in parts[0]]
        elif each.op == "Max":
            found[each] = parts[0] + parts[1]
        else:
            found[each] = [apply(each.op, *args, value=each.value) for args in product(*parts)]
        if len(found[each]) > _MOST_PIECES:
            raise Stuck
    return found[term]
