"""What a formula does toward an end: its limit, and whether its integral diverges.

Both are read off the leading term of an expansion in X, which holds for all X ≥ X₀. `bound` rests
on this file for the inner end of each enclosure, and `prove` for an integral without a value.
"""

from collections.abc import Mapping

from flint import arb, ctx, fmpq

from cells.kernel.core import witness
from cells.kernel.core.errors import Unsure
from cells.kernel.core.expression import ONE, TRUE_SIGNS, Expr, is_whole, number, substitute
from cells.kernel.core.parser import parse
from cells.kernel.core.statement import Statement

from .asymptotics.expander import Expander, X
from .integrals import SHARE
from .series.terms import as_exponentials

_START, _TERMS, _BITS = arb(2) ** 800, 8, 256
# X/(log X · log log X), whose integral against dX/X² is log log log X, and so infinite.
_BARELY_DIVERGENT = (fmpq(1), fmpq(-1), fmpq(-1), fmpq(0))
_INNER_POINTS = 24


def fails_where(statement: Statement, where: Mapping[str, str]) -> bool:
    """Whether the statement is false at a place as it is printed: constants, or boxes LOW..HIGH."""
    places = [[parse(end, {}) for end in where[each.name].split("..")] for each in statement.ranges]
    with ctx.workprec(_BITS):
        is_point = all(len(place) == 1 for place in places)
        if is_point and witness.fails_at(statement, [place[0] for place in places]) == "refuted":
            return True
        if any(end.op != "num" for place in places for end in place):
            return False
        box = tuple((place[0].value, place[-1].value) for place in places)
        return witness.fails_in(statement, box) == "refuted"


def _path(limit: str, direction: int) -> Expr:
    if limit in ("inf", "-inf"):
        return X if limit == "inf" else -X
    place = parse(limit, {})
    return place + number(direction) / X if direction else place


def lower_limit(
    statement: Statement, where: Mapping[str, str], directions: Mapping[str, int]
) -> arb | None:
    """A ball that reaches up to the infimum of the one goal's formula: −∞, if that is shown.

    Each variable tends to its place in `where`, from above if its direction is 1 and from below if
    it is −1, or stays there. None means that this path shows nothing.
    """
    ((goal, _),) = statement.goals
    path = [_path(where[each.name], directions.get(each.name, 0)) for each in statement.ranges]
    on_path = dict(zip(statement.variables, path, strict=True))
    if not all(is_whole(on_path[n], {X}) for n in statement.integers):  # for each whole X
        return None
    conditions = [c for r, x in zip(statement.ranges, path, strict=True) for c in r.conditions(x)]
    with ctx.workprec(_BITS):
        expander = Expander(_START, {}, _TERMS)
        try:
            for expr, sign in (*conditions, *statement.constraints):
                terms = expander.of(as_exponentials(substitute(expr, on_path)))
                if expander.sums.sign(terms) not in TRUE_SIGNS[sign]:
                    return None
            terms = expander.of(as_exponentials(substitute(goal, on_path)))
            # Every term after the first tends to 0 against it.
            growth = expander.scale.growth(terms[0].monomial) if terms else -1
        except (Unsure, RecursionError):
            return None
    if growth == 1:
        return arb.neg_inf() if terms[0].ball < 0 else None
    return terms[0].ball if growth == 0 else arb(0)


def _diverges_at(integrand: Expr, share: Expr) -> bool:
    """SHARE is 1/X from an end, so the integral there is that of the integrand against dX/X²."""
    expander = Expander(_START, {}, _TERMS)
    try:
        terms = expander.of(substitute(integrand, {SHARE: share}))
        least = expander.scale.monomial(_BARELY_DIVERGENT)
        # With a sign, the integrand's size is at least a fixed multiple of its leading monomial.
        has_sign = expander.sums.sign(terms) in (1, -1)
        return has_sign and expander.scale.compare(terms[0].monomial, least) >= 0
    except (Unsure, RecursionError):
        return False


def has_no_value(integral: Expr) -> bool:
    """Of an integral without variables: it diverges, or its integrand lacks a value inside."""
    integrand = integral.value.on_unit_range(integral.args)
    with ctx.workprec(_BITS):
        if any(_diverges_at(integrand, share) for share in (X**-1, ONE - X**-1)):
            return True
    near_end = fmpq(1, 2**64)
    shares = [near_end, *(fmpq(k, _INNER_POINTS) for k in range(1, _INNER_POINTS)), 1 - near_end]
    return witness.lacks_value_along(integrand, [{SHARE: number(share)} for share in shares])
