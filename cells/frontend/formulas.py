"""Formulas as people write them, in plain text, code or LaTeX, read into a syntax tree.

What has one reading is read, and what has two is refused with both named. docs/typing.md lists the
spellings. This file is the recursive descent; the doubtful places each have a file of their own:
bars, juxtaposition, powers, calls, big_operators and cases.
"""

import re
from collections.abc import Callable
from typing import NoReturn

from cells.kernel.core import limits
from cells.kernel.core.errors import InputError

from . import big_operators, calls, cases, juxtaposition, powers
from .bars import pair_bars
from .pasted import NO_NAMES, Names, limit_length, plain_characters, spelt, two_readings
from .plain import plain
from .spellings import BRACKETS, CONSTANTS, GREEK, INFINITY, KNOWN_FUNCTIONS
from .stored import TOO_DEEP
from .syntax import (
    ONE,
    RELATIONS,
    Comparison,
    Links,
    Name,
    Negative,
    Not,
    Number,
    Power,
    Terms,
    Tree,
    call,
    chained,
    joined,
    operands,
)
from .tokens import Token, Tokens

# A variable of one of these names may stand before a parenthesis, as in mu(1 - x).
_ALSO_LETTERS = ("mu", "zeta")
_ROUNDING = {"⌊": "floor", "⌈": "ceil"}
_AFTER_A_CONDITION = ("and", "or", ")", "]", ",", ";", ".", "\\\\", r"\end{cases}")
_MISTAKES = {
    "%": "'%' may mean a percentage or a remainder; for a percentage write /100",
    "//": "'//' rounds down, and there is no such function; to divide write /",
    "=>": "'=>' may mean >= or an implication; write >=, or give a condition",
    "=<": "'=<' is written <=",
    "!!": "there is no double factorial",
    "'": juxtaposition.DERIVATIVE,
    "°": "angles are in radians; for degrees multiply by pi/180",
    "±": "'±' stands for two formulas; write each of them",
    "⁄": "it is not clear how far this fraction reaches; write it as (a/b)",
}
_UNCLEAR_FUNCTIONS = {
    "lg": "'lg' may mean log2 or log10; write the one you mean",
    "cbrt": "there is no cbrt; x^(1/3) is the cube root where x ≥ 0",
}


class _Reader:
    """Recursive descent, with the kernel's order of operations."""

    def __init__(self, text: str, names: Names) -> None:
        self.tokens, self.names = Tokens(text, names), names
        self.is_latex = "\\" in text or "^{" in text
        self.omits_a_times = False
        self.nesting, self.bare_argument_at = 0, -1
        self.seams: list[tuple[int, int]] = []  # a nesting, and the index of a minus or a factor
        pair_bars(self.tokens)

    def condition(self) -> Tree:
        alternatives = [[self._negation()]]
        while word := self.tokens.take("and", "or"):
            if word == "or":
                alternatives.append([])
            alternatives[-1].append(self._negation())
        return joined("or", *[joined("and", *each) for each in alternatives])

    def _negation(self) -> Tree:
        tokens = self.tokens
        self._descend()
        if tokens.take("not"):
            calls.require_visible("not", self.names, tokens.fail)
            result: Tree = Not(self._negation())
        elif tokens.at("(", "[") and self._brackets_hold_a_condition():
            result = self.enclosed(self.condition)
        else:
            self.nesting -= 1  # a comparison is no level for the kernel
            return self._chain()
        self.nesting -= 1
        return result

    def _brackets_hold_a_condition(self) -> bool:
        after = self.tokens.ahead(self.tokens.closing(self.tokens.index) + 1 - self.tokens.index)
        return after.kind == "end" or after.is_sign(*_AFTER_A_CONDITION)

    def _chain(self) -> Tree:
        """Comparisons such as a < b <= c."""
        tokens, first = self.tokens, self.sum()
        if not tokens.at(*RELATIONS):
            (tokens.expected if self.nesting else self._unexpected)("'<', '<=', '>' or '>='")
        rest = []
        while sign := tokens.take(*RELATIONS):
            if sign == "!=" and self._may_be_a_factorial(first):
                tokens.ambiguous(tokens.last, "≠", "a factorial and =")
            earlier_seams = len(self.seams)
            rest.append((sign, self.sum()))
            if tokens.at(*RELATIONS):
                seams = [at for level, at in self.seams[earlier_seams:] if level == self.nesting]
                juxtaposition.check_middle(tokens, seams, sign[0] != tokens.next.text[0])
        if len(rest) > 1 and any(sign == "!=" for sign, _ in rest):
            tokens.fail("!= cannot be part of a chain; join the relations with `and`", tokens.last)
        return Comparison(first, tuple(rest))

    def _may_be_a_factorial(self, left: Tree) -> bool:
        """The != just read, as in n!= 6, 5!=120 and n!=n(n - 1)!."""
        tokens, sign = self.tokens, self.tokens.last
        if sign.gap or tokens.text[sign.start] != "!":
            return False
        has_others = any(token.is_sign("!", r"\prod") for token in tokens.all)
        is_numeric = isinstance(left, Number) and tokens.next.kind == "number"
        return bool(tokens.next.gap) or has_others or is_numeric

    def sum(self) -> Tree:
        tokens, (first, factors) = self.tokens, self.factors()
        rest = []
        while tokens.at("+", "-"):
            self._check_sign()
            sign, (term, more) = tokens.advance().text, self.factors()
            rest.append((sign, chained(term, *more)))
        return chained(chained(first, *factors), *rest)

    def _check_sign(self) -> None:
        tokens = self.tokens
        sign, second, third = tokens.next, tokens.ahead(1), tokens.ahead(2)
        if sign.text == "-":
            self.seams.append((self.nesting, tokens.index))
        if second.is_sign("-") and not second.gap:
            if sign.text == "+" and third.gap:
                tokens.fail("'+-' may mean ±, which stands for two formulas; write each of them")
            if sign.text == "-" and (third.gap or third.is_sign("-")):
                tokens.fail("this may be a dash or two minus signs; use parentheses")

    def factors(self) -> tuple[Tree, Links]:
        tokens, first_token, start = self.tokens, self.tokens.next, self.tokens.index
        beginning, first = start, self.factor()
        last = first
        rest: list[tuple[str, Tree]] = []
        while tokens.at("*", "/") or tokens.next.begins_operand:
            sign = tokens.take("*", "/")
            middle = tokens.index
            if not sign:
                juxtaposition.check_start(tokens)
                self.seams.append((self.nesting, middle))
                self.omits_a_times = True
            factor = self.factor()
            if not sign:
                juxtaposition.check_factors(tokens, last, factor, start, middle)
            elif sign == "/":
                above = tokens.all[beginning : beginning + 1]
                juxtaposition.check_quotient(tokens, above, tokens.since(middle))
                if tokens.next.begins_operand:
                    self._refuse_divisor(chained(first, *rest), factor, first_token)
            rest.append((sign or "*", factor))
            last, start = factor, middle
        return first, tuple(rest)

    def _refuse_divisor(self, dividend: Tree, divisor: Tree, first: Token) -> NoReturn:
        """1/2x"""
        juxtaposition.check_start(self.tokens)
        more = self.factor()
        quotient = Name(f"({plain(chained(dividend, ('/', divisor)))})")
        inside = chained(dividend, ("/", chained(divisor, ("*", more))))
        self.tokens.ambiguous(first, chained(quotient, ("*", more)), inside)

    def _descend(self) -> None:
        self.nesting += 1
        if self.nesting > limits.NESTING:
            self.tokens.fail(TOO_DEEP)

    def factor(self) -> Tree:
        self._descend()
        if sign := self.tokens.take("+", "-"):
            result = self.factor() if sign == "+" else Negative(self.factor())
        else:
            first = self.tokens.next
            result = powers.with_marks(self, self.primary(), first)
        self.nesting -= 1
        return result

    def superscript(self) -> Tree:
        """Raised characters, or ^ and one group or number."""
        token = self.tokens.advance()
        if token.kind == "raised":
            return formula_tree(token.text, self.names)
        is_negative = self.tokens.take("-")
        result = self.enclosed() if self.tokens.at("{") else self.primary()
        return Negative(result) if is_negative else result

    def enclosed(self, rule: Callable[[], Tree] | None = None) -> Tree:
        """What is in the brackets that come next: by default, a formula."""
        closing = BRACKETS[self.tokens.advance().text]
        inner = rule() if rule else self.sum()
        if not self.tokens.take(closing):
            self._unexpected("'|'" if closing == r"\right|" else f"'{closing}'")
        return inner

    def tex_argument(self) -> Tree:
        r"""A group in braces, or one character or command, as in \frac12."""
        tokens, text = self.tokens, self.tokens.next.text
        if tokens.at("{"):
            return self.enclosed()
        if tokens.next.kind not in ("number", "word") or calls.function_of(tokens.next, self.names):
            tokens.expected("'{'")
        if len(text) > 1 and re.fullmatch("[0-9]+|[A-Za-z]+", text):
            if text in self.names or text in CONSTANTS:
                tokens.fail(f"TeX would take only the first letter of {text[:40]}; use braces")
            tokens.cut([text[0], text[1:]])
        elif len(text) > 1 and tokens.next.kind == "number":
            tokens.expected("'{'")
        return Number(tokens.advance().text) if text[0].isdigit() else self._name(applies=False)

    def primary(self) -> Tree:
        tokens, token = self.tokens, self.tokens.next
        if token.kind == "number":
            return Number(tokens.advance().text)
        if token.kind == "fraction":
            above, below = tokens.advance().text.split("/")
            return chained(Number(above), ("/", Number(below)))
        if function := calls.function_of(token, self.names):
            return calls.application(self, function)
        if token.kind == "word":
            return self._name()
        if tokens.at("("):
            return self.enclosed()
        if tokens.at("[", "{", r"\{"):
            return self._other_brackets()
        if tokens.at(r"\left|"):
            return call("abs", self.enclosed())
        if tokens.at(*_ROUNDING):
            return calls.applied(self, _ROUNDING[token.text], [self.enclosed()], token)
        return self._structure()

    def _structure(self) -> Tree:
        """What begins with a command or a sign of its own."""
        tokens, token = self.tokens, self.tokens.next
        if tokens.take(r"\frac"):
            start, above = tokens.index, self.tex_argument()
            middle, below = tokens.index, self.tex_argument()
            juxtaposition.check_quotient(tokens, tokens.all[start:middle], tokens.since(middle))
            return chained(above, ("/", below))
        if tokens.take(r"\binom"):
            arguments = [self.tex_argument(), self.tex_argument()]
            return calls.applied(self, "binomial", arguments, token)
        if tokens.take(r"\sqrt"):
            degree = self.enclosed() if tokens.at("[") else None
            radicand = self.enclosed() if tokens.at("(") else self.tex_argument()
            return (
                Power(radicand, chained(ONE, ("/", degree))) if degree else call("sqrt", radicand)
            )
        if tokens.take("√"):
            is_bare = not tokens.at("(")
            return call(
                "sqrt", calls.bare_argument(self, "sqrt", token) if is_bare else self.enclosed()
            )
        if tokens.at(r"\begin{cases}"):
            calls.require_visible("if", self.names, tokens.fail)
            return cases.typeset_cases(self)
        if not tokens.at(r"\int", r"\sum", r"\prod"):
            self._unexpected("a number, a name or '('")
        read = big_operators.typeset_integral if tokens.at(r"\int") else big_operators.typeset_sum
        result = read(self)
        calls.require_visible(result.operator, self.names, lambda why: tokens.fail(why, token))
        return result

    def _other_brackets(self) -> Tree:
        tokens, token, start = self.tokens, self.tokens.next, self.tokens.index
        inner = self.enclosed()
        if token.text == "{" and self.is_latex:
            return inner
        if token.text != "[":
            tokens.ambiguous(token, f"({plain(inner)})", "its fractional part")
        is_sized = tokens.text[: token.start].endswith(r"\left")
        is_outer = "(" in plain(inner) or any(each.is_sign("(") for each in tokens.since(start))
        is_part = tokens.at("^", "_") and "+" in (tokens.ahead(1).text, tokens.ahead(2).text)
        if not (isinstance(inner, Terms) and (is_sized or is_outer or is_part)):
            tokens.ambiguous(token, f"({plain(inner)})", "its whole part, or an index")
        return inner

    def _name(self, applies: bool = True) -> Tree:
        tokens, token = self.tokens, self.tokens.next
        meant = self.names.meant_by(token.text)
        constant = CONSTANTS.get(token.text.rpartition(".")[2])
        if not meant and not constant:
            is_raised = tokens.ahead(1).text == "^" or tokens.ahead(1).kind == "raised"
            factors = self.names.factors(token.text, is_raised)
            if not factors or "\\" in token.text:
                return calls.by_symbol(self) or self._unknown(token)
            tokens.cut(factors)
            return self._name()
        tokens.advance()
        if len(meant) > 1:
            tokens.ambiguous(token, *meant[:2])
        name = meant[0] if meant else str(constant)
        if name in self.names.functions:
            return calls.own_function(self, name, token)
        if not meant and token.text == "E" and tokens.at("(", "[") and not tokens.next.gap:
            tokens.fail("this E may be the number e or a function; for the number write e*", token)
        if applies and tokens.at("("):
            holds_one_token = tokens.ahead(2).text in (")", ",") and not tokens.next.gap
            is_function = calls.function_of(token, NO_NAMES) not in ("", *_ALSO_LETTERS)
            if holds_one_token or is_function or name in self.names.dependent:
                inner = plain(self.enclosed())
                tokens.ambiguous(token, f"{name}*({inner})", f"a function {name} at {inner}")
        return Name(name)

    def _unknown(self, token: Token) -> NoReturn:
        """No near name is offered: to follow such advice would be to prove something else."""
        tokens, word = self.tokens, token.text[:40]
        if spelt(word.rpartition(".")[2]) in INFINITY:
            tokens.fail("infinity can only be an end of a range or of an integral")
        if word == r"\partial" or (word == "d" and tokens.last.is_sign("{")):
            tokens.fail(juxtaposition.DERIVATIVE)
        if spelt(word) in _UNCLEAR_FUNCTIONS:
            tokens.fail(_UNCLEAR_FUNCTIONS[spelt(word)])
        if tokens.ahead(1).text in ("(", "[") or "." in word:
            known = ", ".join(KNOWN_FUNCTIONS)
            tokens.fail(f"there is no function '{word}' (a product needs *); there are {known}")
        if word.startswith("\\") and spelt(word).partition("_")[0] not in GREEK:
            tokens.fail(f"the LaTeX command {word} is not one that can be read")
        declared = ", ".join(self.names.declared[:8])
        others = f"; the names here are {declared}" if declared else ""
        tokens.fail(f"unknown name '{word}': it has no range or definition{others}")

    def _unexpected(self, what: str) -> NoReturn:
        tokens, before = self.tokens, self.tokens.last
        if tokens.next.kind == "sign" and tokens.next.text in _MISTAKES:
            tokens.fail(_MISTAKES[tokens.next.text])
        if tokens.at(",") and before.kind == tokens.ahead(1).kind == "number":
            whole, more = before.text, tokens.ahead(1)
            if more.start == before.end + 1 and len(more.text) == 3:
                readings = f"{whole}.{more.text}", whole + more.text
                two_readings(tokens.text, before.start, more.end, *readings)
            if more.start == before.end + 1:
                tokens.fail("write a decimal point, and no comma")
        if tokens.at(",") and what != "')'":
            tokens.fail("a comma may join two inequalities or two variables; write each in full")
        tokens.expected(what)

    def end(self) -> None:
        tokens = self.tokens
        if tokens.next.kind != "end":
            self._unexpected("an operator")
        if not self.omits_a_times and not self.is_latex:
            return
        # Where a product needs no *, 2e-1 may be one. Then e or a small exponent gives it away.
        uses_e = any(token.text == "e" for token in tokens.all)
        for token, following in zip(tokens.all, tokens.all[1:], strict=False):
            if found := re.fullmatch("([2-9]|[1-9][0-9])e([+-])([1-9][0-9]*)", token.text):
                is_factor = following.kind == "word" and following.start == token.end
                if uses_e or is_factor or found[3] in ("1", "2"):
                    decimal = f"{found[1]}*10^{found[2].strip('+')}{found[3]}"
                    product = f"{found[1]}*e {found[2]} {found[3]}"
                    two_readings(tokens.text, token.start, token.end, decimal, product)


def _read(typed: str, names: Names, rule: Callable[[_Reader], Tree]) -> Tree:
    try:
        reader = _Reader(plain_characters(limit_length(typed)), names)
        tree = rule(reader)
    except RecursionError:
        raise InputError(TOO_DEEP) from None
    reader.end()
    return tree


def formula_tree(text: str, names: Names = NO_NAMES) -> Tree:
    return _read(text, names, _Reader.sum)


def condition_tree(text: str, names: Names = NO_NAMES) -> Tree:
    return _read(text, names, _Reader.condition)


def formula(text: str, names: Names = NO_NAMES) -> str:
    r"""One formula, in the kernel's grammar.

    >>> formula(r"\frac{2x}{|x| + 1} - np.exp(x²)", Names(["x"]))
    '2*x/(abs(x) + 1) - exp(x^2)'
    """
    return plain(formula_tree(text, names))


def relations(text: str, names: Names = NO_NAMES) -> list[str]:
    r"""The conditions that `and` joins, in the kernel's grammar.

    >>> relations(r"0 < Sin[x] \le 1 and x ≠ 2", Names(["x"]))
    ['0 < sin(x) <= 1', 'x != 2']
    """
    return [*map(plain, operands("and", condition_tree(text, names)))]
