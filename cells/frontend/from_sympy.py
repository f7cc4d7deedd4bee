"""sympy's expressions and relations, read into syntax trees.

What is proved is the tree as sympy holds it, after whatever sympy simplified on its own.
"""

import math
from collections.abc import Mapping
from typing import Any, NoReturn

import sympy
from sympy.codegen import cfunctions
from sympy.core.function import AppliedUndef

from cells.kernel.core.errors import InputError

from . import stored
from .assumptions import Assumption, against_zero, assumed_range, assumed_signs, confirm
from .calls import built_in, require_visible
from .cases import first_that_holds
from .options import text_of
from .pasted import Names, plain_name
from .plain import plain
from .ranges import Interval, constant_end
from .spellings import SUPPLIED
from .syntax import (
    ONE,
    ZERO,
    BigOperator,
    Call,
    Comparison,
    Factors,
    Name,
    Negative,
    Not,
    Number,
    Power,
    Tree,
    call,
    chained,
    joined,
)

_SAME_NAME = (
    "exp log sin cos tan cot sec csc asin acos atan sinh cosh tanh coth sech csch asinh acosh atanh"
    " sinc erf erfc gamma loggamma digamma factorial Abs LambertW floor zeta"
)
# By class and number of arguments, so that a user's Function("sin") is not taken for the sine.
_FUNCTIONS = {
    **{(getattr(sympy, name), 1): name.lower() for name in _SAME_NAME.split()},
    **{(getattr(cfunctions, name), 1): name for name in ("log2", "log10", "log1p", "expm1")},
    **{(getattr(sympy, name), 2): name for name in ("binomial", "atan2", "polygamma")},
    **{(getattr(sympy, name), 2): name for name in ("besselj", "besseli", "besselk")},
    (sympy.ceiling, 1): "ceil",
}
_CONSTANTS = {
    sympy.pi: "pi",
    sympy.E: "e",
    sympy.oo: "inf",
    -sympy.oo: "-inf",
    sympy.GoldenRatio: "(1 + sqrt(5))/2",
    sympy.EulerGamma: "-digamma(1)",
}
_BIG_OPERATORS = {sympy.Integral: "integral", sympy.Sum: "sum", sympy.Product: "product"}
_ANYWHERE = Interval("-inf", "inf")


def _fail(reason: str) -> NoReturn:
    raise InputError(reason)


def _shown(value: Any) -> str:
    return str(type(value).__name__)[:40]


def _number(value: Any) -> Tree:
    if value.is_Rational and value.q != 1:
        return chained(_number(sympy.Integer(value.p)), ("/", _number(sympy.Integer(value.q))))
    if value.is_negative:
        return Negative(_number(-value))
    if value.is_Float:  # as in Python, the shortest decimal that gives it
        is_double = math.isfinite(float(value)) and sympy.Float(float(value)) == value
        return Number(repr(float(value)) if is_double else str(value))
    return Number(text_of(value, "a number"))


def _with_its_sign(term: Tree) -> tuple[str, Tree]:
    match term:
        case Negative(operand):
            return "-", operand
        case Factors(Negative(operand), rest):
            return "-", chained(operand, *rest)
    return "+", term


class Walker:
    """Reads one claim's expressions. It notes the symbols that it meets, and what is assumed."""

    def __init__(self, names: Names, definitions: dict[str, Any]) -> None:
        self.names, self.definitions = names, definitions
        self.symbols: dict[str, Any] = {}
        self.assumptions: dict[Assumption, None] = {}
        self.bound: tuple[tuple[str, Interval], ...] = ()

    def meet(self, symbol: Any) -> str:
        name = plain_name(symbol.name)
        if self.symbols.setdefault(name, symbol) != symbol:
            raise InputError(f"two different sympy symbols are both called {name}")
        if name in self.definitions and name not in dict(self.bound):
            self._assume_of_definition(symbol, name)
        return name

    def _assume(self, alternatives: list[Comparison], refusal: str) -> None:
        self.assumptions[Assumption(tuple(alternatives), self.bound, refusal)] = None

    def _assume_of_definition(self, symbol: Any, name: str) -> None:
        meaning = self.definitions[name]
        refusal = (
            f"the definition of {name[:40]} may go beyond what its symbol is assumed to be; "
            "use a plain symbol"
        )
        if symbol.is_integer and not (
            isinstance(meaning, int) or getattr(meaning, "is_integer", None) is True
        ):
            raise InputError(refusal)
        if signs := assumed_signs(symbol):
            self._assume([against_zero(Name(name), sign) for sign in signs], refusal)

    def _within(self, symbols: dict[Any, Interval]) -> "Walker":
        """A walker for the scope of some bound symbols. It shares this one's notes."""
        named = {plain_name(symbol.name): symbol for symbol in symbols}
        inner = Walker(self.names.also(*named), self.definitions)
        inner.symbols, inner.assumptions = self.symbols | named, self.assumptions
        inner.bound = (*self.bound, *zip(named, symbols.values(), strict=True))
        return inner

    def _leave(self, inner: "Walker") -> None:
        own = dict(inner.bound[len(self.bound) :])
        self.symbols |= {name: each for name, each in inner.symbols.items() if name not in own}

    def function_body(self, body: Any, parameters: list[Any]) -> Tree:
        """A parameter may be given any number, so nothing may be assumed of it."""
        names = [plain_name(getattr(each, "name", each)) for each in parameters]
        symbols = [each for each in parameters if isinstance(each, sympy.Symbol)]
        symbols += [each for each in free_symbols([body]) if plain_name(each.name) in names]
        for symbol in symbols:
            if assumed_signs(symbol) or symbol.is_integer:
                raise InputError(
                    f"{symbol.name[:40]} is a function's parameter, and may be given any number; "
                    "use a plain symbol"
                )
        by_name = {name: sympy.Symbol(name) for name in names}
        by_name |= {plain_name(symbol.name): symbol for symbol in reversed(symbols)}
        inner = self._within(dict.fromkeys(by_name.values(), _ANYWHERE))
        tree = inner.tree(body)
        self._leave(inner)
        return tree

    def _sum(self, terms: list[Any]) -> Tree:
        terms.sort(key=lambda term: (term.could_extract_minus_sign(), term.is_Number))
        first, *rest = map(self.tree, terms)
        return chained(first, *map(_with_its_sign, rest))

    def _product(self, factors: list[Any]) -> Tree:
        above, below, is_negative = [], [], False
        for factor in factors:
            if factor.is_Rational:
                is_negative ^= factor.p < 0
                above += [_number(sympy.Integer(abs(factor.p)))] if abs(factor.p) != 1 else []
                below += [_number(sympy.Integer(factor.q))] if factor.q != 1 else []
            elif factor.is_Pow and factor.exp.is_Rational and factor.exp.is_negative:
                below.append(self._power(factor.base, -factor.exp))
            else:
                above.append(self.tree(factor))
        first, *rest = above or [ONE]
        links = [("*", each) for each in rest] + [("/", each) for each in below]
        return chained(Negative(first) if is_negative else first, *links)

    def _power(self, base: Any, exponent: Any) -> Tree:
        if exponent is sympy.S.One:
            return self.tree(base)
        if exponent is sympy.S.Half:
            return call("sqrt", self.tree(base))
        return Power(self.tree(base), self.tree(exponent))

    def _assume_of_limits(self, operator: str, variable: Any, low: Any, high: Any) -> None:
        name, is_integral = variable.name[:40], operator == "integral"
        refusal = (
            f"the limits of {name} may go beyond what its symbol is assumed to be; "
            "use a plain symbol"
        )
        signs = assumed_signs(variable)
        if (is_integral and variable.is_integer) or (len(signs) > 1 and not is_integral):
            raise InputError(refusal)
        # One point is nothing to an integral, but its limits may be either way round.
        for sign in signs if len(signs) == 1 else ():
            for end in (low, high) if is_integral else (low if sign[0] == ">" else high,):
                if not end.is_infinite:
                    closed = sign[0] + "=" if is_integral else sign
                    self._assume([against_zero(self.tree(end), closed)], refusal)
                elif (end is sympy.oo) != (sign[0] == ">"):
                    raise InputError(refusal)
        if not is_integral and not (low.is_infinite or high.is_infinite):
            self._assume(
                [against_zero(self.tree(high - low + 1), ">=")],
                f"the limits of {name} may be the wrong way round, where sympy's {operator} is not "
                f"an empty one; narrow the ranges, or write {operator}(f, k, a, b) as text",
            )

    def _big_operator(self, operator: str, body: Any, limits: list[Any]) -> Tree:
        if not limits:
            return self.tree(body)
        if len(limits[-1]) != 3:
            raise InputError(f"a sympy {operator.title()} needs both its limits")
        require_visible(operator, self.names, _fail)
        variable, *ends = limits[-1]
        defined = {plain_name(each.name) for each in free_symbols([body])} & {*self.definitions}
        if variable.is_Dummy and defined and plain_name(variable.name) in self.names:
            raise InputError(f"a Dummy and a variable are both called {variable.name[:40]}")
        low, high = map(self.tree, ends)
        self._assume_of_limits(operator, variable, *ends)
        inner = self._within({variable: _values_between(operator, variable, *ends)})
        inside = inner._big_operator(operator, body, limits[:-1])
        self._leave(inner)
        return BigOperator(operator, inside, plain_name(variable.name), low, high)

    def _own_function(self, value: Any) -> Tree:
        name, arguments = plain_name(value.name), tuple(map(self.tree, value.args))
        if name in SUPPLIED and name not in self.names:
            return Call(name, arguments)
        if self.names.functions.get(name) != len(arguments):
            raise InputError(f"sympy's {_shown(value)} has no counterpart here; define it in `let`")
        if assumed_signs(value) or value.is_integer:
            raise InputError(f"nothing may be assumed of the function {name[:40]}; use a plain one")
        return Call(name, arguments)

    def _call(self, function: str, *arguments: Any) -> Tree:
        trees = [*map(self.tree, arguments)]
        if function == "polygamma" and trees[0] == ZERO:
            function, trees = "digamma", trees[1:]
        return built_in(function, trees, self.names, _fail)

    def _atom(self, value: Any) -> Tree:
        if isinstance(value, sympy.Symbol):
            name = self.meet(value)
            if name not in self.names or name in self.names.functions:
                raise InputError(f"the symbol {name} has no range or definition")
            return Name(name)
        if value.is_Rational or value.is_Float:
            return _number(value)
        if value not in _CONSTANTS:
            raise InputError(f"sympy's {_shown(value)} has no counterpart here")
        if value.is_infinite and "inf" in self.names:
            raise InputError("the variable inf hides infinity; rename it")
        if value is sympy.EulerGamma:
            require_visible("digamma", self.names, _fail)
        return stored.parse(_CONSTANTS[value])

    def tree(self, value: Any) -> Tree:
        arguments = list(value.args)
        if value.is_Atom:
            return self._atom(value)
        if value.is_Add:
            return self._sum(arguments)
        if value.is_Mul or (value.is_Pow and value.exp.is_Rational and value.exp.is_negative):
            return self._product(arguments if value.is_Mul else [value])
        if value.is_Pow:
            return self._power(*arguments)
        if function := _FUNCTIONS.get((type(value), len(arguments))):
            return self._call(function, *arguments)
        if isinstance(value, sympy.Max | sympy.Min):
            return self._call(_shown(value).lower(), *arguments)
        if isinstance(value, sympy.log):
            return chained(self._call("log", arguments[0]), ("/", self._call("log", arguments[1])))
        if type(value) in _BIG_OPERATORS:
            return self._big_operator(_BIG_OPERATORS[type(value)], value.function, [*value.limits])
        if isinstance(value, sympy.Derivative) and value.derivative_count.is_Integer:
            return self._call("diff", value.expr, *value.variables)
        if isinstance(value, sympy.Piecewise):
            require_visible("if", self.names, _fail)
            rows = [
                (self.tree(a), None if c is sympy.true else self.condition(c)) for a, c in arguments
            ]
            return first_that_holds(rows)
        if isinstance(value, AppliedUndef):
            return self._own_function(value)
        raise InputError(f"sympy's {_shown(value)} has no counterpart here")

    def condition(self, value: Any) -> Tree:
        if isinstance(value, sympy.And | sympy.Or):
            return joined(_shown(value).lower(), *map(self.condition, value.args))
        if isinstance(value, sympy.Not | sympy.Implies):
            require_visible("not", self.names, _fail)
            first, *consequence = map(self.condition, value.args)
            return joined("or", Not(first), *consequence)
        if not isinstance(value, sympy.Rel):
            raise InputError(f"expected an inequality, but got sympy's {_shown(value)}")
        sign = value.rel_op.replace("==", "=")
        return Comparison(self.tree(value.lhs), ((sign, self.tree(value.rhs)),))

    def interval(self, value: Any) -> Interval:
        if not isinstance(value, sympy.Interval):
            raise InputError(f"expected an Interval or a pair, but got sympy's {_shown(value)}")
        low, high = (constant_end(self.tree(end), self.names) for end in (value.start, value.end))
        return Interval(low, high, bool(value.left_open), bool(value.right_open))


def _values_between(operator: str, variable: Any, low: Any, high: Any) -> Interval:
    """A range that holds all that a bound variable takes."""
    if operator == "integral":
        if not (low.is_Rational and high.is_Rational):
            signs = assumed_signs(variable)
            above, below = (signs in ((s,), (s + "=",)) for s in "><")
            return Interval("0" if above else "-inf", "0" if below else "inf")
        low, high = sorted((low, high))
    elif low.is_Rational and high.is_Rational and high < low:
        high = low
    first = plain(_number(low)) if low.is_Rational else "-inf"
    return Interval(first, plain(_number(high)) if high.is_Rational else "inf")


def free_symbols(values: list[Any]) -> list[Any]:
    found = {symbol for value in values for symbol in value.free_symbols}
    return sorted((each for each in found if isinstance(each, sympy.Symbol)), key=str)


def lone_formula(value: Any, names: Names, ranges: Mapping[str, Interval]) -> str:
    """A formula outside a claim. `ranges` has those of the variables, where they are known.

    Any other name may take any value, so nothing may be assumed of it but that it is real.
    A positive symbol is allowed where its range starts at 0, and the formula is taken as it stands.
    """
    walker = Walker(names, {})
    tree = walker.tree(value)
    lines = [ranges.get(name, _ANYWHERE).line(name) for name in walker.symbols]
    for name, symbol in walker.symbols.items():
        span = ranges.get(name, _ANYWHERE)
        assumed_range(symbol, span)  # refuses a sign that the range does not have
        if symbol.is_integer or len(assumed_signs(symbol)) > 1:
            raise InputError(f"{name[:40]} may go beyond what its symbol assumes; use a plain one")
    for assumption in walker.assumptions:
        confirm(assumption, {"for": lines})
    return plain(tree)
