"""A reader of printed statements that shares no code with the printer, and evaluates in mpmath."""

import operator
import re

from tests.oracle import mp


def exprel(n):
    return lambda x: mp.hyp1f1(1, n + 1, x) / mp.factorial(n)


def over(total):
    return lambda a: lambda b: lambda f: total(f(mp.mpf(k)) for k in range(int(a), int(b) + 1))


# What Coq's names mean, from its manual and from library/Functions.v.
COQ = {
    **{name: getattr(mp, name) for name in "exp ln sqrt sin cos tan cot asin acos atan".split()},
    **{name: getattr(mp, name) for name in "sinh cosh tanh expm1 log1p log10 sinc".split()},
    **{"arcsinh": mp.asinh, "arccosh": mp.acosh, "arctanh": mp.atanh, "Rabs": abs, "PI": +mp.pi},
    "log2": lambda x: mp.log(x, 2),
    "xlogx": lambda x: x and x * mp.ln(x),
    "exprel": exprel,
    "root": lambda n: lambda x: mp.root(x, int(n)),
    "Rpower": lambda x: lambda y: mp.exp(y * mp.ln(x)),
    "Rmin": lambda x: lambda y: min(x, y),
    "Rmax": lambda x: lambda y: max(x, y),
    "Derive": lambda f: lambda x: mp.diff(f, x),
    "IZR": lambda n: n,
    **{name: getattr(mp, name) for name in ("floor", "ceil", "factorial")},
    "whole_power": lambda x: lambda n: x ** int(n),
    "sum_over": over(mp.fsum),
    "product_over": over(mp.fprod),
    "decide": bool,
    "Rlt_dec": lambda x: lambda y: x < y,
    "Rle_dec": lambda x: lambda y: x <= y,
    "Rgt_dec": lambda x: lambda y: x > y,
    "Rge_dec": lambda x: lambda y: x >= y,
    "Req_EM_T": lambda x: lambda y: x == y,
}
LEVELS = {"^": 30, "*": 40, "/": 40, "+": 50, "-": 50, "/\\": 80, "\\/": 85, "->": 99}
ARITHMETIC = {"+": mp.fadd, "-": mp.fsub, "*": mp.fmul, "/": mp.fdiv, "^": pow}
RELATIONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}
LEVELS |= dict.fromkeys(RELATIONS, 70)
# "For all whole k" is tried on these.
WHOLE_NUMBERS = range(-12, 260)


def _joined(sign, a, b):
    """A connective reads its right side only if it must, since that may have no value."""
    if sign == "/\\":
        return lambda names: a(names) and b(names)
    if sign == "\\/":
        return lambda names: a(names) or b(names)
    if sign == "->":
        return lambda names: not a(names) or b(names)
    do = (ARITHMETIC | RELATIONS).get(sign, lambda f, x: f(x))
    return lambda names: do(a(names), b(names))


def read(text):
    """Coq's notations, at their levels. It gives a function of the names."""
    tokens = [*re.findall(r"[\w']+|=>|->|<>|[<>]=|/\\|\\/|\S", text), ")"][::-1]

    def after(*expected, level=200):
        assert [tokens.pop() for _ in expected] == [*expected]
        return term(level)

    def atom():
        token = tokens.pop()
        if token != "(":
            return lambda names: mp.mpf(token) if token.isdigit() else names[token]
        inner = term(200)
        assert tokens.pop() == ")"
        return inner

    def binder(word):
        if word == "if":
            test, first, second = term(200), after("then"), after("else")
            return lambda names: (first if test(names) else second)(names)
        name = tokens.pop()
        if word == "fun":
            body = after("=>")
            return lambda names: lambda x: body(names | {name: x})
        body = after(":", "Z", ",")
        return lambda names: all(body(names | {name: mp.mpf(k)}) for k in WHOLE_NUMBERS)

    def term(level):
        if tokens[-1] in ("fun", "if", "forall"):
            assert level >= 99
            return binder(tokens.pop())
        if tokens[-1] == "~":
            assert level >= 75
            left = _joined("->", after("~", level=75), lambda names: False)
        elif tokens[-1] in ("-", "/"):
            assert level >= 35
            prefix = tokens.pop()
            left = _joined(prefix, lambda names: int(prefix == "/"), term(35))
        else:
            left = atom()
            while tokens[-1] not in (*LEVELS, ")", "then", "else"):
                left = _joined("", left, atom())
        while LEVELS.get(tokens[-1], 300) <= level:
            sign = tokens.pop()
            right = term(LEVELS[sign] - (LEVELS[sign] <= 70))
            left = _joined(sign, left, right)
            if sign in RELATIONS and tokens[-1] in RELATIONS:
                assert {sign, tokens[-1]} <= {"<", "<="}
                left = _joined("/\\", left, _joined(tokens.pop(), right, term(69)))
        return left

    result = term(200)
    assert tokens == [")"]
    return result


def with_lets(lets, names):
    for line in lets:
        name, parameters, body = re.fullmatch(
            r"let (\S+) (?:\((.*) : R\) )?:= (.*) in", line
        ).groups()

        def meaning(parameters, names, body=body):
            if not parameters:
                return read(body)(names)
            return lambda x: meaning(parameters[1:], names | {parameters[0]: x}, body)

        names = names | {name: meaning((parameters or "").split(), names)}
    return names
