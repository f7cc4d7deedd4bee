"""The kernel's expressions as a person would write them, with the same values."""

import math
import re
from collections import Counter
from collections.abc import Mapping
from decimal import Context
from itertools import chain, count

from cells.frontend import stored
from cells.frontend.plain import plain
from cells.frontend.syntax import (
    ONE,
    ZERO,
    Call,
    Comparison,
    Factors,
    Name,
    Negative,
    Number,
    Power,
    Terms,
    Tree,
    chained,
    with_children,
)
from cells.kernel.core.errors import InputError, Unsure
from cells.kernel.core.expression import Expr, Infinity, substitute, variable, walk
from cells.search.printer import text

LONGEST = 110
_MOST_NODES = 80
_LETTERS = "uvwtszyrq"
_VALUES = {
    **dict.fromkeys(("acos(1)", "log(1)", "sin(0)", "asin(0)", "atan(0)", "cos(pi/2)"), "0"),
    **dict.fromkeys(("exp(0)", "cos(0)", "sin(pi/2)", "log(e)"), "1"),
    **{"exp(1)": "e", "exp(-1)": "1/e"},
}


def _signed(tree: Tree) -> tuple[bool, Tree]:
    """Whether there is a minus in front, and what follows it."""
    match tree:
        case Negative(operand):
            return True, operand
        case Factors(Negative(first), rest):
            return True, chained(first, *rest)
    return False, tree


def _negated(tree: Tree) -> Tree:
    return (
        chained(Negative(tree.first), *tree.rest) if isinstance(tree, Factors) else Negative(tree)
    )


def _is_whole(tree: Tree) -> bool:
    return isinstance(tree, Number) and tree.text.isdigit()


def _quotient(above: Tree, below: Tree) -> Tree:
    """37/100 was 0.37 before the kernel read it."""
    if _is_whole(above) and _is_whole(below):
        top, bottom = int(plain(above)), int(plain(below))
        if bottom > 5 and bottom % 5 == 0 and 10**LONGEST % bottom == 0:
            exact = Context(prec=2 * LONGEST)
            return Number(f"{exact.divide(top, bottom):g}")
    return chained(above, ("/", below))


def _terms(tree: Terms) -> Tree:
    terms = []
    for sign, term in (("+", tree.first), *tree.rest):
        is_negative, size = _signed(term)
        is_negative ^= sign == "-"
        if isinstance(size, Terms):
            inner = [_signed(size.first), *((each == "-", x) for each, x in size.rest)]
            terms += [(minus != is_negative, x) for minus, x in inner]
        elif size != ZERO:
            terms.append((is_negative, size))
    if len(wholes := [term for term in terms if _is_whole(term[1])]) > 1:
        total = sum(int(plain(size)) * (-1 if minus else 1) for minus, size in wholes)
        terms = [term for term in terms if term not in wholes]
        terms += [(total < 0, Number(str(abs(total))))] if total else []
    if not terms:
        return ZERO
    if terms[0][0] and terms[1:] and not terms[1][0]:
        terms[:2] = terms[1], terms[0]
    (is_negative, first), *rest = terms
    links = [("-" if minus else "+", term) for minus, term in rest]
    return chained(_negated(first) if is_negative else first, *links)


def _factors(tree: Factors) -> Tree:
    """One fraction, with numbers first and the sign in front."""
    sides: dict[bool, list[Tree]] = {True: [], False: []}
    is_negative = False
    pending: list[tuple[bool, Tree]] = [(True, tree)]
    while pending:
        is_above, factor = pending.pop(0)
        minus, factor = _signed(factor)
        is_negative ^= minus
        if isinstance(factor, Factors):
            parts = (("*", factor.first), *factor.rest)
            pending[:0] = [(is_above == (sign == "*"), part) for sign, part in parts]
        elif factor != ONE:
            sides[is_above].append(factor)
    if ZERO in sides[True]:
        return ZERO

    top, bottom = ([x for x in sides[side] if _is_whole(x)] for side in (True, False))
    if len(top) == len(bottom) == 1 and len(plain(bottom[0])) > 2:  # 329*x/200 was 1.645*x
        decimal = _quotient(top[0], bottom[0])
        if isinstance(decimal, Number):
            sides[True] = [decimal, *(x for x in sides[True] if x != top[0])]
            sides[False].remove(bottom[0])

    def product(factors: list[Tree]) -> Tree:
        whole = math.prod(int(plain(x)) for x in factors if _is_whole(x))
        counts = Counter(x for x in factors if not _is_whole(x))
        others = [x if n == 1 else Power(x, Number(str(n))) for x, n in counts.items()]
        first, *rest = [Number(str(whole)), *others] if whole != 1 or not others else others
        return chained(first, *(("*", each) for each in rest))

    above = product(sides[True])
    result = _quotient(above, product(sides[False])) if sides[False] else above
    return _negated(result) if is_negative else result


def tidy(tree: Tree) -> Tree:
    """Without 1·x, x + 0, x·x, x^-1 or exp(y·log x).

    >>> plain(tidy(stored.parse("0 + 1*((-1/2)*a + exp(k*log(b)))*x^-1")))
    '(b^k - a/2)/x'
    >>> plain(tidy(stored.parse("pi*x*pi/(2*y*y)")))
    'pi^2*x/(2*y^2)'
    """
    tree = with_children(tree, tidy)
    match tree:
        case Terms():
            return _terms(tree)
        case Factors():
            return _factors(tree)
        case Comparison(Terms(first, (("-", second),)), ((">" | ">=" as sign, Number("0")),)):
            if isinstance(first, Number):
                return Comparison(second, ((sign.replace(">", "<"), first),))
            return Comparison(first, ((sign, second),))
        case Negative(Terms() as terms):
            return _terms(Terms(ZERO, (("-", terms),)))
        case Negative(operand):
            is_negative, size = _signed(operand)
            return size if is_negative or size == ZERO else _negated(size)
        case Power(Negative(base), Number(digits)) if re.fullmatch("[0-9]*[02468]", digits):
            return Power(base, Number(digits))
        case Power(base, Factors(Number("1"), (("/", Number("2")),))):
            return Call("sqrt", (base,))
        case Power(base, exponent) if ONE in (base, exponent):
            return base
        case Power(base, Negative(Number() as exponent)):
            return _factors(Factors(ONE, (("/", tidy(Power(base, exponent))),)))
        case Power(Factors(above, (("/", below),)), exponent) if above == ONE:
            return Factors(ONE, (("/", Power(below, exponent)),))
        case Call("exp", (Factors(first, rest),)):
            links = [("*", first), *rest]
            for place, link in reversed(list(enumerate(links))):
                if link[0] == "*" and isinstance(link[1], Call) and link[1].function == "log":
                    exponent = _factors(Factors(ONE, (*links[:place], *links[place + 1 :])))
                    return Power(link[1].arguments[0], exponent)
        case Call(_, (_,)) if plain(tree) in _VALUES:
            return stored.parse(_VALUES[plain(tree)])
    return tree


class Wording:
    """One statement's expressions as trees, with its definitions' names back in their places.

    The search's own variables, such as u1, become letters that the statement does not use.
    """

    def __init__(self, scope: Mapping[str, object]) -> None:
        self.own = set(scope)
        self.named = {
            meaning: variable(name)
            for name, meaning in reversed(list(scope.items()))
            if isinstance(meaning, Expr) and meaning.args
        }
        spare = chain(_LETTERS, (f"u_{k}" for k in count(1)))
        self._spare = (letter for letter in spare if letter not in self.own)
        self._letters: dict[str, str] = {}
        names = chain("gfhFG", (f"g_{k}" for k in count(1)))
        self.difference = Name(next(name for name in names if name not in self.own))

    def name(self, x: Expr) -> Name:
        if x.value not in self.own and x.value not in self._letters:
            self._letters[x.value] = next(self._spare)
        return Name(self._letters.get(x.value, x.value))

    def formula(self, expr: Expr | Infinity) -> Tree | None:
        """None if it is too long to be of use to a reader."""
        try:
            if isinstance(expr, Expr):
                expr = substitute(expr, self.named) if self.named else expr
                if len(nodes := walk([expr])) > _MOST_NODES:
                    return None
                renamed = {x: variable(self.name(x).text) for x in nodes if x.op == "var"}
                expr = substitute(expr, renamed)
            written = text(expr)
            return tidy(stored.parse(written, self.own)) if len(written) <= LONGEST else None
        except (Unsure, InputError):
            return None
