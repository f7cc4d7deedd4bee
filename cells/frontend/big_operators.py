r"""Integrals, sums and products: integral(f, t, a, b), Sum[f, {k, 1, n}], \int_a^b f \, dt."""

import re
from collections.abc import Callable

from cells.kernel.core.parser import NAME

from .pasted import spelt
from .reader import Reader
from .spellings import INFINITY as INFINITE_WORDS
from .syntax import INFINITY, BigOperator, Negative, Number, Tree, chained, free_names
from .tokens import Token, Tokens

_DIFFERENTIAL = "dt"  # the sign that stands in for any, once it is found
_FORMS = {
    "integral": "an integral is written integral(f, t, a, b)",
    "sum": "a sum is written sum(f, k, a, b)",
    "product": "a product is written product(f, k, a, b)",
}


def _infinity(reader: Reader) -> Tree | None:
    """An infinite limit, if that is next."""
    tokens = reader.tokens
    word = tokens.ahead(1 if tokens.at("+", "-") else 0)
    is_infinite = word.kind == "word" and spelt(word.text.rpartition(".")[2]) in INFINITE_WORDS
    if not is_infinite or reader.names.meant_by(word.text):
        return None
    if "inf" in reader.names:
        tokens.fail("the variable inf hides infinity; rename it")
    sign = tokens.take("+", "-")
    tokens.advance()
    return Negative(INFINITY) if sign == "-" else INFINITY


def _binding(reader: Reader, variable: str, rule: Callable[[], Tree]) -> Tree:
    outer, reader.names = reader.names, reader.names.also(variable)
    body = rule()
    reader.names = outer
    return body


def _variable_ahead(tokens: Tokens, operator: str) -> str:
    """The t of integral(f, t, a, b), which f uses before it is named."""
    depth = 0
    for steps in range(len(tokens.all) - tokens.index):
        depth += tokens.ahead(steps).nesting
        if depth == 0 and tokens.ahead(steps).is_sign(","):
            name = tokens.ahead(steps + (2 if tokens.ahead(steps + 1).is_sign("(", "{") else 1))
            if name.kind == "word" and NAME.fullmatch(spelt(name.text)):
                return spelt(name.text)
            break
        if depth < 0:
            break
    tokens.fail(_FORMS[operator])


def from_arguments(reader: Reader, operator: str) -> BigOperator:
    """`f, t, a, b`, or with the last three in brackets as Mathematica and sympy have them."""
    tokens = reader.tokens
    variable = _variable_ahead(tokens, operator)
    body = _binding(reader, variable, reader.sum)
    tokens.require(",")
    opening = tokens.take("(", "{")
    tokens.advance()
    limits = []
    for _ in range(2):
        if not tokens.take(","):
            tokens.fail(_FORMS[operator])
        limits.append(_infinity(reader) or reader.sum())
    if opening:
        tokens.require(")" if opening == "(" else "}")
    return BigOperator(operator, body, variable, *limits)


def _limit(reader: Reader) -> Tree:
    tokens = reader.tokens
    if tokens.take("{"):
        result = _infinity(reader) or reader.sum()
        tokens.require("}")
        return result
    result = _infinity(reader) or reader.tex_argument()
    # TeX takes one character as the limit, and those who type \int_0^2\pi mean more.
    goes_on = tokens.next.kind == "number" or spelt(tokens.next.text) in ("pi", "π")
    goes_on |= bool(reader.names.meant_by(tokens.next.text))
    goes_on &= isinstance(result, Number)
    goes_on |= tokens.at("+") or (tokens.at("-") and tokens.ahead(1).kind == "number")
    if goes_on and tokens.touching():
        tokens.fail("it is not clear where this limit ends; put it in braces")
    return result


def _term(reader: Reader, operator: str, variable: str, sign: int) -> Tree:
    r"""The body of \sum, which by custom reaches to the next + or −. Its sign is at that index."""
    tokens, outer = reader.tokens, reader.names
    reader.names = outer.also(variable)
    first, rest = reader.factors()
    reader.names = outer
    # A last factor without the variable means the same inside a sum as after it. It does not for a
    # product, nor where the sum is a divisor, an exponent or a function's argument.
    before = tokens.all[sign - 2 if tokens.all[sign - 1].is_sign("-") else sign - 1]
    is_operand = before.is_sign("/", "^") or reader.bare_argument_at == sign
    if (operator == "product" or is_operand) and rest and variable not in free_names(rest[-1][1]):
        tokens.fail(
            f"it is not clear how far this {operator} reaches; use parentheses", tokens.all[sign]
        )
    if variable in outer and tokens.at("+", "-"):
        tokens.fail(f"{variable} is a name in this claim too; give the {operator} its own")
    return chained(first, *rest)


def typeset_sum(reader: Reader) -> BigOperator:
    r"""\sum_{k=1}^n f, \sum_{1 \le k \le n} f or \sum_{k \ge 1} f; and \prod likewise."""
    tokens, sign = reader.tokens, reader.tokens.index
    operator = "sum" if tokens.advance().text == r"\sum" else "product"
    advice = rf"this {operator} needs its limits, as in {tokens.last.text}_{{k=1}}^{{n}}"
    high = _limit(reader) if tokens.take("^") else None
    if not (tokens.take("_") and tokens.take("{")):
        tokens.fail(advice)
    if tokens.ahead(1).is_sign("=", ">="):
        index, relation = tokens.advance(), tokens.advance().text
        low = _infinity(reader) or reader.sum()
        high = high or (INFINITY if relation == ">=" else None)
    else:
        low = reader.sum()
        tokens.require("<=")
        index = tokens.advance()
        tokens.require("<=")
        high = reader.sum()
    tokens.require("}")
    high = _limit(reader) if tokens.take("^") else high
    if high is None or not NAME.fullmatch(variable := spelt(index.text)):
        tokens.fail(advice, tokens.all[sign])
    return BigOperator(operator, _term(reader, operator, variable, sign), variable, low, high)


def _differential(reader: Reader, sign: Token) -> tuple[int, int, str]:
    """Where this integral's dt begins and ends, and its variable. Inner ones come first."""
    tokens, inner = reader.tokens, 0
    for index in range(tokens.index, len(tokens.all) - 1):
        token, following = tokens.all[index : index + 2]
        if token.is_sign(_DIFFERENTIAL):
            break
        inner += token.is_sign(r"\int")
        if token.kind != "word" or not re.fullmatch(r"d[^\W\d_]?", token.text):
            continue
        is_upright = tokens.text[token.start] == "\\"
        width = 2 if token.text == "d" else 1
        variable = spelt(following.text) if width == 2 else token.text[1:]
        is_declared = token.text in reader.names or "d" in reader.names
        if NAME.fullmatch(variable) and (is_upright or not is_declared):
            if not inner:
                return index, index + width, variable
            inner -= 1
    tokens.fail("this integral has no clear end such as dt; write integral(f, t, a, b)", sign)


def _ends_a_numerator(tokens: Tokens, stop: int) -> bool:
    starts = (index for index in range(tokens.index, stop) if tokens.all[index].is_sign(r"\frac"))
    first = next(starts, None)
    return first is not None and tokens.all[stop].is_sign("}") and tokens.closing(first + 1) == stop


def typeset_integral(reader: Reader) -> BigOperator:
    r"""\int_a^b f \, dt, or \int_a^b \frac{dt}{g}."""
    tokens, sign = reader.tokens, reader.tokens.index
    tokens.advance()
    limits: dict[str, Tree] = {}
    while len(limits) < 2:
        missing = [mark for mark in "_^" if mark not in limits]
        mark = tokens.take(*missing) or tokens.expected(f"'{missing[0]}'")
        limits[mark] = _limit(reader)
    start, stop, variable = _differential(reader, tokens.all[sign])
    differential = tokens.all[start]
    if _ends_a_numerator(tokens, stop):
        is_alone = tokens.all[start - 1].is_sign("{")
        one = differential._replace(kind="number", text="1")
        tokens.replace(start, stop, [one] if is_alone else [])
        body = _term(reader, "integral", variable, sign)
        if tokens.last.end < differential.start:
            tokens.fail("put the whole integrand in one term", tokens.all[sign])
    else:
        tokens.replace(start, stop, [differential._replace(kind="sign", text=_DIFFERENTIAL)])
        body = _binding(reader, variable, reader.sum)
        tokens.require(_DIFFERENTIAL)
        if tokens.at("^", "!") or tokens.next.kind == "raised":
            tokens.fail("it is not clear what this belongs to; put the integral in parentheses")
        if tokens.next.begins_operand and variable not in free_names(body):  # as in dF(x)
            tokens.fail("a differential is d and one variable; write integral(f, t, a, b)")
    return BigOperator("integral", body, variable, limits["_"], limits["^"])
