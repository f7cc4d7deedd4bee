"""A statement's formulas, as a Coq user would write them.

They are printed from the statement's text, never from the kernel's graph, so that a fault in the
kernel's parser cannot pass through.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import NamedTuple

from flint import fmpz

from cells.frontend import syntax
from cells.frontend.stored import StatementTrees
from cells.frontend.syntax import Tree
from cells.kernel.core import limits

from . import terms
from .errors import Unsupported
from .formulas import FUNCTIONS, Formula, named, plain
from .names import variable_name
from .notation import (
    APPLICATION,
    ATOM,
    BINDER,
    POWER,
    SIGNED,
    SUM,
    Condition,
    Printed,
    applied,
    binomial,
    chained,
    choice,
    compared,
    conditions_of,
    denied,
    factorial,
    joined,
    numeral,
    operation,
    provided,
    to_the_power,
    whole_power,
)
from .terms import FIRST_INDEX, SHORT_SUM

_FIRST_BOUND_LETTER = 100
# The ends of each domain, and the sign that joins them to the argument.
_DOMAINS = {
    **dict.fromkeys(("log", "log2", "log10"), (0, "<", None)),
    **dict.fromkeys(("sqrt", "xlogx"), (0, "<=", None)),
    **dict.fromkeys(("asin", "acos"), (-1, "<=", 1)),
    "log1p": (-1, "<", None),
    "acosh": (1, "<=", None),
    "atanh": (-1, "<", 1),
}
_POLES = {"tan": "cos", "cot": "sin"}


class Integral(NamedTuple):
    """`value` is a further letter to the checker. The integrand has only the letter 0."""

    tree: Tree
    value: Printed
    variable: Printed
    integrand: Printed
    low: Printed
    high: Printed

    @property
    def arguments(self) -> str:
        function = f"(fun {self.variable.text} => {self.integrand.text})"
        return f"{function} {self.low.within(ATOM)} {self.high.within(ATOM)}"


def _bound(index: Formula, body: Formula) -> tuple[int, Formula]:
    """The letter after those that the body binds, and the body with it for the index.

    So the same sum is the same tree wherever it stands.
    """
    inner = (
        f.value[1] if f.op == "Big" else f.value
        for f in terms.walk([body])
        if f.op in ("Big", "ForWhole")
    )
    letter = max(inner, default=FIRST_INDEX - 1) + 1
    return letter, terms.replace(body, {index: terms.node("Letter", value=letter)}, terms.node)


def _less_one(argument: Tree) -> Tree:
    """n! is stored as gamma(n + 1)."""
    if isinstance(argument, syntax.Terms) and argument.rest[-1] == ("+", syntax.ONE):
        return syntax.chained(argument.first, *argument.rest[:-1])
    return syntax.chained(argument, ("-", syntax.ONE))


@dataclass
class _Definition:
    """A definition takes, as further arguments, the variables that change under it somewhere."""

    name: str
    source: syntax.Definition
    variables: list[str]
    rebound: set[str] = field(default_factory=set)
    is_used: bool = False


class Printer:
    """A whole power is `Rpower`, with a positive base, unless `whole_powers` is set."""

    def __init__(self, statement: StatementTrees) -> None:
        self.whole_powers = False
        self.bases: list[Formula] = []  # of whole powers
        self.variables: dict[str, Printed] = {}
        self.integrals: dict[Tree, Integral] = {}
        self._definitions: dict[str, _Definition] = {}
        self._calls: dict[object, Printed] = {}
        self._depth, self._moving = 0, frozenset[int]()
        self._taken: set[str] = set()
        names = [each.name for each in statement.variables + statement.unknowns]
        self._coq_names: dict[str, str] = {}
        self.declared = {name: self._coq_name(name) for name in names}
        for index, name in enumerate(sorted(names, key=lambda x: x not in statement.integers)):
            letter, text = terms.node("Letter", value=index), self.declared[name]
            is_whole = name in statement.integers
            self.variables[name] = Printed(
                f"IZR {text}" if is_whole else text,
                APPLICATION * is_whole,
                letter,
                is_whole=is_whole,
            )
        for each in statement.definitions:
            inner = [self._definitions[n].variables for n in each.uses if n in self._definitions]
            used = [x for x in names if x in each.uses or any(x in more for more in inner)]
            self._definitions[each.name] = _Definition(self._coq_name(each.name), each, used)

    def _coq_name(self, name: str) -> str:
        if name not in self._coq_names:
            self._coq_names[name] = variable_name(name, self._taken)
            self._taken.add(self._coq_names[name])
        return self._coq_names[name]

    def reaches(self, tree: Tree, variable: str) -> bool:
        """Whether the text names a variable, by itself or through definitions."""
        names = syntax.free_names(tree) | syntax.functions_called(tree)
        used = (self._definitions[name] for name in names & self._definitions.keys())
        return variable in names or any(variable in each.variables for each in used)

    def second_name(self, name: str) -> str:
        """For a second value of a variable. A prime could be captured by a binder."""
        return self._coq_name(f"{name} other")

    def prepare(
        self, conditions: Sequence[Tree], values: Mapping[str, Printed] | None = None
    ) -> None:
        """Find which definitions these use, and which variables change under each."""
        for tree in conditions:
            self.links(tree, values)
        # A variable that changes under a definition also does under those that it uses.
        for definition in reversed(self._definitions.values()):
            for name in definition.source.uses & set(self._definitions):
                inner = self._definitions[name]
                inner.rebound |= definition.rebound & set(inner.variables)
        self._calls.clear()

    def lets(self) -> Iterator[str]:
        for each in self._definitions.values():
            if each.is_used and not self._must_be_written_out(each):
                yield self._let(each)

    def _let(self, definition: _Definition) -> str:
        changing = [x for x in definition.variables if x in definition.rebound]
        parameters = definition.source.parameters
        names = [self._coq_name(x) for x in changing] + [
            self._coq_name(p) + "'" * (p in definition.variables) for p in parameters
        ]
        letters = (
            terms.node("Letter", value=_FIRST_BOUND_LETTER - 1 - k) for k in range(len(names))
        )
        values = [Printed(name, ATOM, letter) for name, letter in zip(names, letters, strict=True)]
        variables = {**self.variables, **dict(zip(changing, values, strict=False))}
        local = dict(zip(parameters, values[len(changing) :], strict=True))
        body = self._print(definition.source.body, variables, local)
        head = f"{definition.name} ({' '.join(names)} : R)" if names else definition.name
        return f"let {head} := {body.text} in"

    def formula(self, tree: Tree) -> Printed:
        return self._print(tree, self.variables, {})

    def links(self, tree: Tree, values: Mapping[str, Printed] | None = None) -> list[Condition]:
        """What a condition's outermost `and` and chains join, with values for some variables."""
        return self._links(tree, {**self.variables, **(values or {})}, {})

    def _links(
        self, tree: Tree, variables: Mapping[str, Printed], local: Mapping[str, Printed]
    ) -> list[Condition]:
        match tree:
            case syntax.Comparison(first, rest):
                sides = [self._print(t, variables, local) for t in (first, *(t for _, t in rest))]
                return [compared(sides[k], sign, sides[k + 1]) for k, (sign, _) in enumerate(rest)]
            case syntax.Junction("and", operands):
                return [link for each in operands for link in self._links(each, variables, local)]
            case syntax.Junction("or", operands):
                return [joined("or", [self._condition(t, variables, local) for t in operands])]
            case syntax.Not(operand):
                return [denied(self._condition(operand, variables, local))]
        raise Unsupported("this syntax")

    def _condition(
        self, tree: Tree, variables: Mapping[str, Printed], local: Mapping[str, Printed]
    ) -> Condition:
        links = self._links(tree, variables, local)
        return chained(links) if isinstance(tree, syntax.Comparison) else joined("and", links)

    def constant(self, tree: Tree) -> Printed:
        """An end of a range, which sees no variable."""
        return self._print(tree, {}, {})

    def _print(
        self, tree: Tree, variables: Mapping[str, Printed], local: Mapping[str, Printed]
    ) -> Printed:
        """`local` has the parameters and indices, which definitions do not see."""

        def inner(part: Tree) -> Printed:
            return self._print(part, variables, local)

        match tree:
            case syntax.Number(text):
                digits, _, exponent = text.lower().partition("e")
                whole, _, fraction = digits.partition(".")
                numerator = int(fmpz(whole + fraction))
                return numeral(numerator * Fraction(10) ** (int(exponent or 0) - len(fraction)))
            case syntax.Name(name) if name in local or name in variables:
                return local[name] if name in local else variables[name]
            case syntax.Name(name) | syntax.Call(name) if name in self._definitions:
                arguments = tree.arguments if isinstance(tree, syntax.Call) else ()
                return self._use(self._definitions[name], [*map(inner, arguments)], variables)
            case syntax.Name("pi"):
                return Printed("PI", ATOM, terms.node("PiConstant"))
            case syntax.Name("e"):
                return self._function("exp", numeral(1))
            case syntax.Negative(operand):
                a = inner(operand)
                value = None if a.rational is None else -a.rational
                if a.text == "0":  # Coq would read `- 0` as one numeral
                    a = replace(a, level=SUM)
                return Printed(
                    f"- {a.within(POWER)}",
                    SIGNED,
                    plain("Neg", a.formula),
                    a.conditions,
                    value,
                    a.is_whole,
                )
            case syntax.Terms(first, rest) | syntax.Factors(first, rest):
                result = inner(first)
                for sign, operand in rest:
                    result = operation(sign, result, inner(operand))
                return result
            case syntax.Power(syntax.E, exponent):
                return self._function("exp", inner(exponent))
            case syntax.Power(base, exponent):
                return self._power(inner(base), inner(exponent))
            case syntax.Call("min" | "max" as name, (first, *others)):
                result = inner(first)
                for other in map(inner, others):
                    pair = result.formula, other.formula
                    formula = plain("Max", *pair) if name == "max" else terms.node("Minimum", *pair)
                    result = applied(f"R{name}", formula, [result, other])
                return result
            case syntax.Call("diff", (body, *others, syntax.Name(name))):
                body = syntax.Call("diff", (body, *others)) if others else body
                return self._derivative(body, name, variables, local)
            case syntax.Call("subs", (body, *pairs)):
                names = [each.text for each in pairs[::2] if isinstance(each, syntax.Name)]
                values = dict(zip(names, map(inner, pairs[1::2]), strict=True))
                result = self._rebinding(body, values, variables, local)
                return replace(result, conditions=conditions_of(*values.values(), result))
            case syntax.Call(name, (argument,), ()) if name in FUNCTIONS:
                return self._function(name, inner(argument))
            case syntax.BigOperator("sum" | "product"):
                return self._sum(tree, variables, local)
            case syntax.If(condition, first, second):
                test = self._condition(condition, variables, local)
                return choice(test, inner(first), inner(second))
            case syntax.Call("gamma", (argument,)) if (n := inner(_less_one(argument))).is_whole:
                return factorial(n)
            case syntax.Call("binomial", (top, k)) if found := binomial(inner(top), inner(k)):
                return found
            case syntax.BigOperator("integral"):
                return self._integral(tree)
            case syntax.Call(word):
                raise Unsupported(word if word.isascii() and word.isidentifier() else "a function")
        raise Unsupported("this syntax")

    def _sum(
        self,
        tree: syntax.BigOperator,
        variables: Mapping[str, Printed],
        local: Mapping[str, Printed],
    ) -> Printed:
        if tree.high == syntax.INFINITY and "inf" not in (*variables, *local, *self._definitions):
            raise Unsupported(f"an infinite {tree.operator}")
        low, high = (self._print(end, variables, local) for end in (tree.low, tree.high))

        def term(index: Printed) -> Printed:
            return self._print(tree.body, variables, {**local, tree.variable: index})

        if (
            low.rational is not None
            and high.rational is not None
            and high.rational - low.rational < SHORT_SUM
        ):
            parts = [term(numeral(k)) for k in range(int(low.rational), int(high.rational) + 1)]
            result = parts[0] if parts else numeral(tree.operator == "product")
            for part in parts[1:]:
                result = operation("+" if tree.operator == "sum" else "*", result, part)
            return result
        is_declared = self._may_be_declared(tree.variable)
        with self._binding(tree.variable, is_moving=False, is_declared=is_declared) as k:
            k = replace(k, is_whole=True)
            whole = replace(k, text=f"IZR {k.text}", level=APPLICATION)
            body, needed = term(k), term(whole).conditions
        within = chained([compared(low, "<=", whole), compared(whole, "<=", high)])
        values = []
        for each in provided(within, needed):
            letter, formula = _bound(k.formula, each.formula)
            formula = terms.node("ForWhole", formula, value=letter)
            values.append(Condition(f"forall {k.text} : Z, {each.text}", BINDER, formula))
        letter, formula = _bound(k.formula, body.formula)
        kind = tree.operator.title(), letter
        formula = terms.node("Big", formula, low.formula, high.formula, value=kind)
        function = Printed(f"fun {k.text} => {body.text}", BINDER, formula)
        return applied(f"{tree.operator}_over", formula, [low, high, function], *values)

    def _may_be_declared(self, name: str) -> bool:
        return name in self.declared or name in self._definitions

    def _integral(self, tree: syntax.BigOperator) -> Printed:
        names = syntax.free_names(tree) - {"pi", "e"}
        operators = sum(isinstance(part, syntax.BigOperator) for part in syntax.nodes(tree))
        if names or operators > 1 or syntax.functions_called(tree) & self._definitions.keys():
            kind = "an improper integral" if names == {"inf"} else "an integral with parameters"
            raise Unsupported(kind if names else "a nested integral, or one of a defined function")
        if tree not in self.integrals:
            t = Printed(self._coq_name(tree.variable), ATOM, terms.node("Letter", value=0))
            body = self._print(tree.body, {}, {tree.variable: t})
            low, high = self.constant(tree.low), self.constant(tree.high)
            found = Integral(tree, t, t, body, low, high)
            letter = terms.node("Letter", value=len(self.variables) + len(self.integrals))
            value = Printed(
                f"RInt {found.arguments}", APPLICATION, letter, conditions_of(low, high)
            )
            self.integrals[tree] = found._replace(value=value)
        return self.integrals[tree].value

    def _rebinding(
        self,
        body: Tree,
        values: Mapping[str, Printed],
        variables: Mapping[str, Printed],
        local: Mapping[str, Printed],
    ) -> Printed:
        if not values.keys() <= variables.keys() - local.keys():
            raise Unsupported("diff or subs on a parameter of a function")
        if any(value.formula.variables for value in local.values()):
            raise Unsupported("diff or subs inside a function")
        # A power keeps its meaning, even if its exponent becomes a numeral.
        opaque = {
            name: replace(value, rational=None, is_whole=False) for name, value in values.items()
        }
        return self._print(body, {**variables, **opaque}, local)

    def _use(
        self, definition: _Definition, arguments: list[Printed], variables: Mapping[str, Printed]
    ) -> Printed:
        definition.is_used = True
        definition.rebound |= {
            x for x in definition.variables if variables[x] is not self.variables[x]
        }
        passed = [variables[x] for x in definition.variables if x in definition.rebound] + arguments
        key = (definition.name, self._moving, *((each.text, each.formula) for each in passed))
        if key not in self._calls:
            local = dict(zip(definition.source.parameters, arguments, strict=True))
            self._calls[key] = self._print(definition.source.body, variables, local)
        body = self._calls[key]
        if self._must_be_written_out(definition):
            return replace(body, conditions=conditions_of(*arguments, body))
        call = applied(definition.name, body.formula, passed)
        level, conditions = APPLICATION if passed else ATOM, conditions_of(*arguments, body)
        return replace(body, text=call.text, level=level, conditions=conditions)

    def _must_be_written_out(self, definition: _Definition) -> bool:
        """Whether the meaning of a power, a sum or a factorial depends on the arguments."""
        for part in syntax.nodes(definition.source.body) if definition.source.parameters else ():
            match part:
                case syntax.Power(base, exponent) if base != syntax.E:
                    names = syntax.free_names(part if self.whole_powers else exponent)
                    if names & set(definition.source.parameters):
                        return True
                case syntax.BigOperator() | syntax.Call("gamma" | "binomial"):
                    return True
                case syntax.Call(name) if name in self._definitions:
                    if self._must_be_written_out(self._definitions[name]):
                        return True
        return False

    def _domain(self, a: Printed, low: int, sign: str, high: int | None) -> list[Condition]:
        if a.formula.variables & self._moving:
            sign = "<"  # a derivative has no value at the end of a domain
        return [
            compared(numeral(low), sign, a),
            *([] if high is None else [compared(a, sign, numeral(high))]),
        ]

    def _function(self, name: str, a: Printed) -> Printed:
        links = self._domain(a, *_DOMAINS[name]) if name in _DOMAINS else []
        if name in _POLES:
            links = [compared(self._function(_POLES[name], a), "!=", numeral(0))]
        result = applied(FUNCTIONS[name][0], FUNCTIONS[name][1](a.formula), [a], *links)
        return replace(result, is_whole=name in ("floor", "ceil"))

    def _power(self, base: Printed, exponent: Printed) -> Printed:
        ratio = exponent.rational
        if ratio is None and exponent.is_whole and not (base.rational and base.rational > 0):
            self.bases.append(base.formula)
            if self.whole_powers:
                return whole_power(base, exponent)
        if ratio is None or ratio.denominator > limits.EXPONENT:
            formula = plain("Exp", plain("Mul", exponent.formula, plain("Ln", base.formula)))
            return applied("Rpower", formula, [base, exponent], compared(numeral(0), "<", base))
        if ratio.denominator > 1:
            degree, domain = ratio.denominator, self._domain(base, 0, "<=", None)
            formula = (
                named("Sqrt", base.formula)
                if degree == 2
                else plain("Root", base.formula, value=degree)
            )
            base = applied("sqrt" if degree == 2 else f"root {degree}", formula, [base], *domain)
        return base if ratio.numerator == 1 else to_the_power(base, ratio.numerator)

    @contextmanager
    def _binding(self, name: str, is_moving: bool, is_declared: bool = True) -> Iterator[Printed]:
        """A bound variable, with a prime for each binder around it, so that none is captured."""
        index, outside = _FIRST_BOUND_LETTER + self._depth, self._moving
        self._depth, self._moving = self._depth + 1, outside | {index} if is_moving else outside
        primes = "'" * (self._depth - (not is_declared))
        yield Printed(self._coq_name(name) + primes, ATOM, terms.node("Letter", value=index))
        self._depth, self._moving = self._depth - 1, outside

    def _derivative(
        self, tree: Tree, name: str, variables: Mapping[str, Printed], local: Mapping[str, Printed]
    ) -> Printed:
        with self._binding(name, is_moving=True) as bound:
            body = self._rebinding(tree, {name: bound}, variables, local)
        place, pattern = variables[name], re.compile(rf"(?<![\w']){bound.text}(?!')")

        def there(each: Condition) -> Condition:
            formula = terms.replace(each.formula, {bound.formula: place.formula}, terms.node)
            return replace(each, text=pattern.sub(place.within(ATOM), each.text), formula=formula)

        links = map(there, body.conditions)
        formula = terms.node("Derivative", body.formula, place.formula, value=bound.formula.value)
        return applied(f"Derive (fun {bound.text} => {body.text})", formula, [place], *links)
