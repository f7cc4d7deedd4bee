"""A tree as LaTeX. Only names, digits and this file's own commands reach the output."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping
from enum import IntEnum
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

from cells.kernel.core.errors import InputError
from cells.kernel.core.parser import NAME

from . import stored
from .spellings import TRIGONOMETRIC
from .syntax import (
    ONE,
    BigOperator,
    Call,
    Comparison,
    Factors,
    If,
    Junction,
    Name,
    Negative,
    Not,
    Number,
    Power,
    Terms,
    Tree,
    chained,
    children,
    free_names,
    nodes,
)

MAX_LENGTH = 3_000
_MAX_NESTING = 40
_LONGEST_EXPONENT = 16
_SIGNS = {"<": "<", "<=": r"\leq", ">": ">", ">=": r"\geq", "=": "=", "!=": r"\neq"}
_CONSTANTS = {"pi": r"\pi", "e": "e", "inf": r"\infty"}
_BIG_SIGNS = {"integral": r"\int", "sum": r"\sum", "product": r"\prod"}
_FENCES = {"abs": ("|", "|"), "floor": (r"\lfloor", r"\rfloor"), "ceil": (r"\lceil", r"\rceil")}
_BESSEL = {"besselj": "J", "besseli": "I", "besselk": "K"}
_GREEK = re.compile(
    "alpha|beta|[gG]amma|[dD]elta|epsilon|zeta|eta|[tT]heta|iota|kappa|[lL]ambda|mu|nu|[xX]i|[pP]i"
    "|rho|[sS]igma|tau|[uU]psilon|[pP]hi|chi|[pP]si|[oO]mega"
)
_FUNCTIONS = {
    **{name: f"\\{name}" for name in ("exp", "sin", "cos", "tan", "cot", "min", "max")},
    **{name: f"\\{name}" for name in ("sinh", "cosh", "tanh")},
    **{f"a{name}": f"\\arc{name}" for name in ("sin", "cos", "tan")},
    "log": r"\ln",
    "log2": r"\log_{2}",
    "log10": r"\log_{10}",
    "gamma": r"\Gamma",
    "loggamma": r"\ln\Gamma",
    "digamma": r"\psi",
    "lambertw": "W_{0}",
    "ncdf": r"\Phi",
    "zeta": r"\zeta",
    "mu": r"\mu",
}


class _Binding(IntEnum):
    """The loosest operator of a piece of LaTeX."""

    CONDITION = 0
    SUM = 1
    SIGN = 2
    PRODUCT = 3
    POWER = 4
    ATOM = 5


class _Piece(NamedTuple):
    latex: str
    binding: _Binding = _Binding.ATOM
    is_open: bool = False  # it ends in a sum's body, which would swallow a further factor

    def within(self, binding: _Binding) -> str:
        return self.latex if self.binding >= binding else _fenced(self.latex)


def greek(letter: str) -> str:
    """A Greek letter for TeX, which has no command for those that look Latin."""
    words = unicodedata.name(letter, "?").lower().replace("lamda", "lambda").split()
    name = words[-1].capitalize() if letter.isupper() else words[-1]
    if _GREEK.fullmatch(name):
        return f"\\var{name}" if "final" in words else f"\\{name}"
    return {"Eta": "H", "Rho": "P", "Chi": "X"}.get(name, name[0])


def _word(text: str, font: str, is_greek: bool = True) -> str:
    if is_greek and _GREEK.fullmatch(text):
        return f"\\{text}"
    letters = "".join(r"\_" if c == "_" else c if c.isascii() else f"{greek(c)} " for c in text)
    return letters.strip() if len(text) == 1 or text.isdigit() else f"\\{font}{{{letters}}}"


def _symbol(name: str) -> str:
    found = re.fullmatch(r"([^_0-9]+)(?:_([^_]+)|([0-9]+))", name)
    if found and (len(found[1]) == 1 or _GREEK.fullmatch(found[1])):
        return f"{_word(found[1], 'mathit')}_{{{_word(found[2] or found[3], 'mathrm')}}}"
    return _word(name, "mathit")


def symbols_for(names: Iterable[str]) -> dict[str, str]:
    """`alpha_1` becomes α₁. Names that would look alike, such as x1 and x_1, are spelt out."""
    symbols = {name: _symbol(name) for name in names if NAME.fullmatch(name)}
    uses = Counter([*symbols.values(), _CONSTANTS["pi"]])
    for name, symbol in symbols.items():
        if uses[symbol] > 1 and name.isascii():
            symbols[name] = "\\mathtt{{{}}}".format(name.replace("_", r"\_"))
    return symbols


def _fenced(latex: str, left: str = "(", right: str = ")") -> str:
    """Plain parentheses where they are tall enough, since a line can break between those."""
    if left not in "([" or re.search(
        r"\\(frac|int|sum|prod|binom|begin)\b|\\(int|sum|prod)_", latex
    ):
        return rf"\left{left} {latex} \right{right}"
    return f"{left}{latex}{right}"


def _number(text: str) -> _Piece:
    digits, _, exponent = text.lower().partition("e")
    if not exponent:
        return _Piece(text)
    power = f"10^{{{exponent.lstrip('+')}}}"
    return _Piece(power if digits == "1" else rf"{digits} \cdot {power}", _Binding.PRODUCT)


def _times(left: _Piece, right: _Piece, needs_dot: bool) -> _Piece:
    first = _fenced(left.latex) if left.is_open else left.within(_Binding.SIGN)
    second = right.within(_Binding.PRODUCT)
    # Side by side, digits would read as one number and long names as one name.
    is_unclear = re.match(r"[0-9.]|\\frac|\\math(it|tt)", second) or re.search(
        r"\\math(it|tt)\{[^{}]*\}$|\\mathrm\{d\}|\\partial", first
    )
    if is_unclear or needs_dot or first.lstrip("-") in ("0", "1"):
        gap = r" \cdot "
    else:
        gap = r"\," if re.match(r"\\[A-Za-z]+[(_\\]|\\mathrm", second) else " "
    binding = _Binding.SIGN if left.binding == _Binding.SIGN else _Binding.PRODUCT
    return _Piece(first + gap + second, binding, right.is_open)


class _Typesetter:
    def __init__(self, symbols: Mapping[str, str], whole: Iterable[str], defined: Iterable[str]):
        self.symbols, self.whole, self.defined = symbols, set(whole), set(defined)

    def symbol(self, name: str) -> str:
        return self.symbols.get(name) or _CONSTANTS.get(name) or _symbol(name)

    def latex(self, tree: Tree) -> str:
        return self.piece(tree).latex

    def piece(self, tree: Tree) -> _Piece:
        match tree:
            case Number(text):
                return _number(text)
            case Name(name):
                symbol = self.symbol(name)
                return _Piece(symbol, _Binding.POWER if "^" in symbol else _Binding.ATOM)
            case Negative(operand):
                inner = self.piece(operand)
                return _Piece("-" + inner.within(_Binding.PRODUCT), _Binding.SIGN, inner.is_open)
            case Terms(first, rest):
                terms = [f" {sign} {self.piece(x).within(_Binding.PRODUCT)}" for sign, x in rest]
                return _Piece(self.piece(first).within(_Binding.SUM) + "".join(terms), _Binding.SUM)
            case Factors():
                return self._product(tree)
            case Power(base, exponent):
                raised = re.sub(r"^(-?)\\frac\{(\w+)\}\{(\w+)\}$", r"\1\2/\3", self.latex(exponent))
                below = self.piece(base).within(_Binding.ATOM)
                # Without braces, latex2mathml takes a binomial's parts for three bases.
                below = f"{{{below}}}" if below.startswith(r"\binom") else below
                return _Piece(f"{below}^{{{raised}}}", _Binding.POWER)
            case Call():
                return self._call(tree)
            case BigOperator():
                return self._big_operator(tree)
            case If():
                return self._cases(tree)
        return _Piece(self._condition(tree), _Binding.CONDITION)

    def _condition(self, tree: Comparison | Junction | Not) -> str:
        match tree:
            case Comparison(first, rest):
                sides = [
                    f" {_SIGNS[sign]} {self.piece(x).within(_Binding.SUM)}" for sign, x in rest
                ]
                return self.piece(first).within(_Binding.SUM) + "".join(sides)
            case Junction(word, operands):
                parts = [self.latex(each) for each in operands]
                parts = [
                    _fenced(part) if isinstance(each, Junction) else part
                    for each, part in zip(operands, parts, strict=True)
                ]
                return rf" \;\text{{ {word} }}\; ".join(parts)
            case Not(operand):
                return r"\text{not }" + _fenced(self.latex(operand))

    def _product(self, tree: Factors) -> _Piece:
        """A minus in front of a quotient stays in front."""
        if isinstance(tree.first, Negative) and not isinstance(tree.first.operand, Negative):
            return self.piece(Negative(chained(tree.first.operand, *tree.rest)))
        total, last = self.piece(tree.first), tree.first
        for sign, links in groupby(tree.rest, key=itemgetter(0)):
            factors = [factor for _, factor in links]
            if sign == "/":  # a/b/c is one fraction
                below = chained(factors[0], *(("*", each) for each in factors[1:]))
                fraction = rf"\frac{{{total.latex}}}{{{self.latex(below)}}}"
                total, last = _Piece(fraction, _Binding.PRODUCT), ONE
            for factor in factors if sign == "*" else ():
                total = _times(total, self.piece(factor), self._needs_dot(last, factor))
                last = factor
        return total

    def _needs_dot(self, left: Tree, right: Tree) -> bool:
        """Side by side, the right might be read as an argument, or as the rest of one."""
        if isinstance(left, Call) and left.function not in self.symbols:
            left = _written_out(left) or left
        if isinstance(left, Name):
            return left.text in self.defined and isinstance(right, Terms | Negative)
        if isinstance(left, Call) and _is_customary(left) and not _is_customary(right):
            return not isinstance(left.arguments[0], Name | Number)
        return False

    def _big_operator(self, tree: BigOperator) -> _Piece:
        variable, low, high = (
            self.symbol(tree.variable),
            self.latex(tree.low),
            self.latex(tree.high),
        )
        is_integral, outer = tree.operator == "integral", self.whole
        self.whole = outer - {tree.variable} if is_integral else outer | {tree.variable}
        inner, self.whole = self.piece(tree.body), outer
        body, sign = inner.within(_Binding.PRODUCT), _BIG_SIGNS[tree.operator]
        if is_integral:
            latex = rf"{sign}_{{{low}}}^{{{high}}} {body} \,\mathrm{{d}}{variable}"
            return _Piece(latex, _Binding.PRODUCT)
        # A last factor without the variable might be read as standing after the product.
        last = tree.body
        while isinstance(last, Factors) and last.rest[-1][0] == "*":
            last = last.rest[-1][1]
        is_unclear = last is not tree.body and tree.variable not in free_names(last)
        if is_unclear and tree.operator == "product":
            body = _fenced(inner.latex)
        return _Piece(f"{sign}_{{{variable}={low}}}^{{{high}}} {body}", _Binding.PRODUCT, True)

    def _cases(self, tree: Tree) -> _Piece:
        rows = []
        while isinstance(tree, If):
            rows.append(rf"{self.latex(tree.then)} & \text{{if }} {self.latex(tree.condition)}")
            tree = tree.otherwise
        rows.append(rf"{self.latex(tree)} & \text{{otherwise}}")
        body = r" \\ ".join(rows)
        # With no closing brace, it needs parentheses wherever anything may follow.
        return _Piece(rf"\begin{{cases}} {body} \end{{cases}}", _Binding.SUM)

    def _factorial(self, argument: Tree) -> _Piece | None:
        """Γ(k + 1) is k! where k is whole."""
        if not isinstance(argument, Terms) or argument.rest[-1] != ("+", ONE):
            return None
        number = chained(argument.first, *argument.rest[:-1])
        for node in nodes(number):
            if isinstance(node, Factors) and all(sign == "*" for sign, _ in node.rest):
                continue
            is_whole = isinstance(node, Name | Number) and (
                node.text.isdigit() or node.text in self.whole
            )
            if not is_whole and not isinstance(node, Terms):
                return None
        return _Piece(self.piece(number).within(_Binding.ATOM) + "!", _Binding.POWER)

    def _call(self, tree: Call) -> _Piece:
        if tree.function not in self.symbols and (meaning := _written_out(tree)):
            return self.piece(meaning)
        texts = [self.latex(each) for each in tree.arguments]
        if tree.function in self.symbols:
            return _Piece(self.symbols[tree.function] + _fenced(", ".join(texts)))
        if tree.function == "gamma" and (factorial := self._factorial(tree.arguments[0])):
            return factorial
        match tree.function, texts:
            case "exp", [x] if len(x) < _LONGEST_EXPONENT and not re.search(r"\\[a-z]+[{_]|e\^", x):
                return _Piece(f"e^{{{x}}}", _Binding.POWER)
            case "sqrt", [x]:
                return _Piece(rf"\sqrt{{{x}}}", _Binding.POWER)
            case function, [x] if function in _FENCES:
                return _Piece(_fenced(x, *_FENCES[function]))
            case "polygamma", [order, x] if not self._hides(r"\psi"):
                return _Piece(rf"\psi^{{({order})}}{_fenced(x)}")
            case "binomial", [n, k]:
                return _Piece(rf"\binom{{{n}}}{{{k}}}")
            case function, [order, x] if function in _BESSEL and not self._hides(_BESSEL[function]):
                return _Piece(f"{_BESSEL[function]}_{{{order}}}{_fenced(x)}")
            case "diff", [f, *variables] if variables:
                order = f"^{{{len(variables)}}}" if len(variables) > 1 else ""
                below = " ".join(rf"\partial {each}" for each in variables)
                latex = rf"\frac{{\partial{order}}}{{{below}}}{_fenced(f, '[', ']')}"
                return _Piece(latex, _Binding.PRODUCT)
            case "subs", [f, *rest] if rest and len(rest) % 2 == 0:
                where = ", ".join(f"{a} = {b}" for a, b in zip(rest[::2], rest[1::2], strict=True))
                # At the start of a row of cases, a bare [ would open an option.
                return _Piece(rf"\left[ {f} \right]_{{{where}}}", _Binding.POWER)
        name = _FUNCTIONS.get(tree.function)
        if not name or self._hides(name):
            name = _word(tree.function, "mathrm", is_greek=False)
        settings = [f"{_symbol(key)} = {self.latex(value)}" for key, value in tree.settings]
        latex = name + _fenced(", ".join([*texts, *settings]))
        # To many readers ln(1 + x)² is the logarithm of a square, and sin(n + 1)x the sine of more.
        is_unclear = _is_customary(tree) and not isinstance(tree.arguments[0], Name | Number)
        return _Piece(
            latex, _Binding.POWER if is_unclear or tree.function == "loggamma" else _Binding.ATOM
        )

    def _hides(self, symbol: str) -> bool:
        """Whether one of the claim's names looks like a function's usual symbol."""
        letter = symbol.partition("_")[0]
        return any(own.partition("_")[0] == letter for own in self.symbols.values())


def _written_out(tree: Call) -> Tree | None:
    """The functions that only programmers know by name."""
    match tree.function, tree.arguments:
        case "xlogx", (x,) if len(children(x)) <= 3 and _depth(x) <= 3:
            return chained(x, ("*", Call("log", (x,))))
        case "expm1", (x,):
            return chained(Call("exp", (x,)), ("-", ONE))
        case "log1p", (x,):
            return Call("log", (chained(ONE, ("+", x)),))
    return None


def _is_customary(tree: Tree) -> bool:
    """Whether it is a call that is often written without parentheses."""
    return isinstance(tree, Call) and tree.function in (*TRIGONOMETRIC, "log", "log2", "log10")


def _depth(tree: Tree) -> int:
    level, depth = [tree], 0
    while level:
        level, depth = [child for node in level for child in children(node)], depth + 1
    return depth


def tree_latex(
    tree: Tree, symbols: Mapping[str, str], whole: Iterable[str] = (), defined: Iterable[str] = ()
) -> str | None:
    """None if it is too deep to read. `symbols` has the claim's own names, as `symbols_for` gives.

    `whole` names the whole numbers, and `defined` those that a reader might take for functions.
    """
    if _depth(tree) > _MAX_NESTING:
        return None
    result = _Typesetter(symbols, whole, defined).latex(tree)
    # A long chain of quotients nests too, and TeX has a limit on that.
    return None if r"\frac{" * 6 in result else result


def latex(text: str, symbols: Mapping[str, str]) -> str | None:
    """A formula or a condition of a statement. None if it is malformed, or too long to read."""
    try:
        return tree_latex(stored.parse(text, symbols), symbols) if len(text) <= MAX_LENGTH else None
    except InputError:
        return None
