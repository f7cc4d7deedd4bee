"""Formulas as trees for Coq, and their terms. This mirrors `library/Statements.v`.

A formula is a `Term` whose operations are the constructors of Coq's `formula` and `condition`.
"""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from math import factorial
from typing import NamedTuple

from cells.kernel.core import expression
from cells.kernel.core.expression import Expr
from cells.kernel.core.functions import SPELLINGS, function_of, has_closed_domain
from cells.kernel.symbolic.series import Series
from cells.kernel.symbolic.series.terms import INDEX

from .derivatives import continuity, derivative, smoothness
from .errors import Unsupported
from .laws import absolute, atan, exp, ln, power, tail
from .signs import NEGATIVE, NONNEGATIVE, NONZERO, NULL, OF_RELATION, POSITIVE, Signs, complement
from .terms import (
    FIRST_INDEX,
    HALF_PI,
    ONE,
    PI,
    TWO,
    Binding,
    Fact,
    Term,
    apply,
    instance,
    is_integer,
    is_short_sum,
    letters_bound_in,
    node,
    number,
    root,
    somewhere,
    substitute,
    variable,
    walk,
    written_out,
)

Formula = Term
LARGEST_FACTORIAL = 1_000


def integer(value: int) -> Formula:
    return node("Integer", value=value)


def plain(op: str, *args: Formula, value: object = None) -> Formula:
    return node(f"Plain{len(args)}", *args, value=(op, value))


def named(name: str, a: Formula, order: int | None = None) -> Formula:
    return node("Named", a, value=(name, order))


def over(a: Formula, b: Formula) -> Formula:
    return plain("Mul", a, plain("Inv", b))


_add, _sub, _exp, _ln = (partial(plain, op) for op in ("Add", "Sub", "Exp", "Ln"))
_1, _2 = integer(1), integer(2)


def _arc(sign: str, x: Formula) -> Formula:
    return _ln(_add(x, named("Sqrt", plain(sign, plain("Pow", x, value=2), _1))))


# Each function of the language: its name in Coq, and the formula that this name unfolds to.
FUNCTIONS: dict[str, tuple[str, Callable[[Formula], Formula]]] = {
    "exp": ("exp", _exp),
    "log": ("ln", _ln),
    "sqrt": ("sqrt", partial(named, "Sqrt")),
    "abs": ("Rabs", partial(plain, "Abs")),
    "xlogx": ("xlogx", partial(plain, "Xlogx")),
    "sin": ("sin", partial(plain, "Sin")),
    "cos": ("cos", partial(plain, "Cos")),
    "tan": ("tan", lambda x: over(plain("Sin", x), plain("Cos", x))),
    "cot": ("cot", lambda x: over(plain("Cos", x), plain("Sin", x))),
    "asin": ("asin", partial(named, "Asin")),
    "acos": ("acos", partial(named, "Acos")),
    "atan": ("atan", partial(plain, "Atan")),
    "sinh": ("sinh", lambda x: over(_sub(_exp(x), _exp(plain("Neg", x))), _2)),
    "cosh": ("cosh", lambda x: over(_add(_exp(x), _exp(plain("Neg", x))), _2)),
    "tanh": ("tanh", partial(named, "Tanh")),
    "asinh": ("arcsinh", partial(_arc, "Add")),
    "acosh": ("arccosh", partial(_arc, "Sub")),
    "atanh": ("arctanh", lambda x: over(_sub(_ln(_add(_1, x)), _ln(_sub(_1, x))), _2)),
    "expm1": ("expm1", lambda x: _sub(_exp(x), _1)),
    "log1p": ("log1p", lambda x: _ln(_add(_1, x))),
    "log2": ("log2", lambda x: over(_ln(x), _ln(_2))),
    "log10": ("log10", lambda x: over(_ln(x), _ln(integer(10)))),
    "floor": ("floor", partial(plain, "Floor")),
    "ceil": ("ceil", lambda x: plain("Neg", plain("Floor", plain("Neg", x)))),
    "sinc": ("sinc", partial(named, "Sinc")),
    "exprel": ("exprel 1", partial(named, "Exprel", order=1)),
    "exprel2": ("exprel 2", partial(named, "Exprel", order=2)),
    "exprel3": ("exprel 3", partial(named, "Exprel", order=3)),
}


def _arcsine(a: Term) -> Term:
    return TWO * atan(a / (ONE + root(2, ONE - a**2)))


def _lower_named(name: str, order: int, a: Term) -> Term:
    match name:
        case "Sqrt":
            return root(2, a)
        case "Asin":
            return _arcsine(a)
        case "Acos":
            return HALF_PI - _arcsine(a)
        case "Tanh":
            return ONE - TWO / (exp(TWO * a) + ONE)
        case "Sinc":
            return tail(("Sin", None), 1, a)
    return tail(("Exp", None), order, a)


def _minimum(a: Term, b: Term) -> Term:
    return -apply("Max", -a, -b)


def _with_room(x: Term, fact: Fact) -> list[Fact]:
    if x.value not in fact.term.variables:
        return [fact]
    return [*continuity(fact.term, x), Fact(fact.term, fact.signs & NONZERO)]


def _fact_of(sign: str, a: Term, b: Term) -> Fact:
    return Fact(b - a if sign[0] == "<" else a - b, OF_RELATION[sign.replace("<", ">")])


def _is_strict(condition: Formula) -> bool:
    """Whether a condition says that its term is above 0, and not only at least 0."""
    if condition.op == "Compare":
        return condition.value in ("<", ">", "!=")
    if condition.op in ("Exists_", "ForWhole"):
        return condition.op == "Exists_"
    return _is_strict(condition.args[-1]) != (condition.op == "Denies")


def _passing(condition: Formula) -> Signs:
    return POSITIVE if _is_strict(condition) else NONNEGATIVE


def _negative(a: Term) -> Term:
    return a.args[1] - a.args[0] if a.op == "Sub" else a.args[0] if a.op == "Neg" else -a


def _choice(condition: Formula, test: Term, a: Term, b: Term) -> Term:
    return apply("If", _negative(test), b, a) if _is_strict(condition) else apply("If", test, a, b)


def _lower_condition(condition: Formula, *args: Term) -> Term:
    first, a, b = condition.args[0], args[0], args[-1]
    match condition.op:
        case "Compare":
            gap, signs = _fact_of(condition.value, a, b)
            return -absolute(gap) if signs == NULL else absolute(gap) if signs == NONZERO else gap
        case "Both":
            return _choice(first, a, b, -ONE)
        case "Either":
            return _choice(first, a, ONE, b)
        case "Implies":
            return _choice(first, a, b, ONE)
        case "Denies":
            return _negative(a)
        case "Exists_":
            return somewhere(_passing(first), condition.value, a)
    if_whole = node("If", -absolute(apply("Fraction", variable(condition.value))), a, ONE)
    return -somewhere(_passing(node("Denies", first)), condition.value, -if_whole)


def _everywhere(letter: int, facts: Iterable[Fact]) -> list[Fact]:
    return [Fact(somewhere(complement(signs), letter, term), NEGATIVE) for term, signs in facts]


class Lowering:
    """The term of each formula or condition, and the facts under which it is right."""

    def __init__(self) -> None:
        self._terms: dict[Formula, Term] = {}
        self._provisos: dict[Formula, list[Fact]] = {}

    def fact(self, condition: Formula) -> Fact:
        if condition.op == "Compare":
            return _fact_of(condition.value, *map(self.term, condition.args))
        return Fact(self.term(condition), _passing(condition))

    def term(self, formula: Formula, known: Mapping[Formula, Term] | None = None) -> Term:
        terms = self._terms if known is None else dict(known)
        for each in walk([formula], terms):
            terms[each] = self._one(each, *[terms[arg] for arg in each.args])
        return terms[formula]

    @staticmethod
    def _one(formula: Formula, *args: Term) -> Term:
        match formula.op:
            case "Letter":
                return variable(formula.value)
            case "Integer":
                return number(formula.value)
            case "PiConstant":
                return PI
            case "Named":
                return _lower_named(*formula.value, *args)
            case "Minimum":
                return _minimum(*args)
            case "Derivative":
                x = variable(formula.value)
                return substitute(derivative(args[0], x), x, args[1])
            case "Choice":
                return _choice(formula.args[0], *args)
            case "Big":
                return node(formula.value[0], *args[1:], value=Binding(formula.value[1], args[0]))
            case "Plain1" | "Plain2":
                return apply(formula.value[0], *args, value=formula.value[1])
        return _lower_condition(formula, *args)

    def provisos(self, *formulas: Formula) -> list[Fact]:
        for each in walk(formulas, self._provisos):
            self._provisos[each] = list(dict.fromkeys(self._provisos_of(each)))
        return list(dict.fromkeys(fact for each in formulas for fact in self._provisos[each]))

    def _provisos_of(self, formula: Formula) -> list[Fact]:
        args, inner = formula.args, [self._provisos[arg] for arg in formula.args]
        match formula.op:
            case "Named" if formula.value[0] in ("Asin", "Acos"):
                a = self.term(args[0])
                return [*inner[0], Fact(a - number(-1), NONNEGATIVE), Fact(ONE - a, NONNEGATIVE)]
            case "Derivative":
                x = variable(formula.value)
                facts = [room for fact in inner[0] for room in _with_room(x, fact)]
                facts += smoothness(self.term(args[0]), x)
                return inner[1] + [instance(fact, x, self.term(args[1])) for fact in facts]
            case "Both" | "Implies":
                return inner[0] + self._provided(args[0], inner[1])
            case "Either":
                return inner[0] + self._provided(node("Denies", args[0]), inner[1])
            case "Choice":
                otherwise = self._provided(node("Denies", args[0]), inner[2])
                return inner[0] + self._provided(args[0], inner[1]) + otherwise
            case "Big":
                return inner[1] + inner[2] + _everywhere(formula.value[1], inner[0])
            case "Exists_" | "ForWhole":
                return _everywhere(formula.value, inner[0])
        return [fact for facts in inner for fact in facts]

    def _provided(self, condition: Formula, facts: Iterable[Fact]) -> list[Fact]:
        return [Fact(_choice(condition, self.term(condition), a, ONE), s) for a, s in facts]


# The terms that stand for the variables of the prover's own expressions.
Names = Mapping[Expr, Term]
_BY_NODE = {spelling: name for name, spelling in SPELLINGS.items() if name in FUNCTIONS}
_ARITHMETIC = ("add", "sub", "mul", "neg", "inv", "pow", "abs", "max", "root", "floor")
_ARGUMENT = node("Letter", value=0)


def _unclamped(function: Expr) -> Expr:
    """Coq's functions need no clamp on their arguments."""
    domain, argument = function_of(function), function.args[0]
    for op, end in (("min", domain.high), ("max", domain.low)):
        if end is not None and argument.op == op and argument.args[1] is end:
            argument = argument.args[0]
    return argument


def _factorial(n: Term) -> Term:
    return node("Product", ONE, n, value=Binding(FIRST_INDEX, variable(FIRST_INDEX)))


def _gamma(argument: Expr, a: Term) -> Term:
    """Of a whole number. Whether a variable is one does not matter to a guide."""
    if is_integer(a) and 0 < a.value <= LARGEST_FACTORIAL + 1:
        return number(factorial(int(a.value) - 1))
    if not expression.is_whole(argument, [e for e in expression.walk([argument]) if e.op == "var"]):
        raise Unsupported("a proof that uses gamma")
    return _factorial(a.args[0] if a.op == "Add" and a.args[1] is ONE else a - ONE)


class Translation(NamedTuple):
    """For the formulas of a proof. They only guide the steps: statements never pass through here.

    With `whole_powers` a base may be 0 or negative, as in the printed statement.
    """

    whole_powers: bool = False

    def term(self, expr: Expr, names: Names, *, clamped: bool = False) -> Term:
        terms = dict(names)
        for each in expression.walk([expr], names):
            args = [terms[arg] for arg in each.args]
            if clamped and has_closed_domain(each):
                args = [terms[_unclamped(each)]]
            terms[each] = self._one(each, *args)
        return terms[expr]

    def _one(self, expr: Expr, *args: Term) -> Term:
        match expr.op:
            case "num" | "pi":
                return PI if expr.op == "pi" else number(expr.value)
            case op if op in _ARITHMETIC:
                return apply(op.title(), *args, value=expr.value)
            case "min":
                return _minimum(*args)
            case "power":
                return power(*args) if self.whole_powers else exp(args[1] * ln(args[0]))
            case "gamma" | "rgamma":
                return _gamma(expr.args[0], *args) ** (1 if expr.op == "gamma" else -1)
            case "if":
                inside = dict(zip(expr.value.parameters, args[1:], strict=True))
                return apply("If", args[0], *(self.term(b, inside) for b in expr.value.branches))
            case "sum" if not expr.value.infinite:
                return self._sum(expr.value, *args)
            case op if isinstance(expr.value, int | tuple | None) and (op, expr.value) in _BY_NODE:
                formula = FUNCTIONS[_BY_NODE[op, expr.value]][1](_ARGUMENT)
                return Lowering().term(formula, {_ARGUMENT: args[0]})
        raise Unsupported(f"a proof that uses {expr.op}")

    def _sum(self, series: Series, low: Term, high: Term, *values: Term) -> Term:
        """Its index gets the number that the printer gives it, once that is known."""
        index = variable(min([0, *(k for value in values for k in value.variables)]) - 1)
        names = {INDEX: index, **dict(zip(series.parameters, values, strict=True))}
        body = self.term(series.body, names)
        letter = max(letters_bound_in(body), default=FIRST_INDEX - 1) + 1
        binding = Binding(letter, substitute(body, index, variable(letter)))
        total = node("Product" if series.multiplies else "Sum", low, high, value=binding)
        return written_out(total) if is_short_sum(total) else total
