"""The grammar of formulas. Text is parsed, never executed, and every literal is exact."""

from __future__ import annotations

import re
from collections.abc import Collection, Container, Mapping, Sequence
from dataclasses import dataclass, field
from functools import reduce
from typing import NoReturn

from flint import fmpq, fmpz

from . import limits, logic, tiers, work
from .derivative import derivatives
from .errors import InputError, ParseError
from .expression import (
    PI,
    ZERO,
    E,
    Expr,
    Opaque,
    Relation,
    apply,
    is_whole,
    number,
    substitute,
    variable,
    walk,
)
from .functions import SPELLINGS, with_domains_of
from .shorthands import SHORTHANDS, binomial

FUNCTIONS = (*SPELLINGS, "abs", "min", "max", "diff", "subs", "integral", "polygamma")
FUNCTIONS += (*SHORTHANDS, "binomial", "if", "sum", "product")
# Format 1 kept these names from variables. Any other function gives way to a variable of its name.
RESERVED = frozenset(
    {
        *("exp", "log", "sqrt", "sin", "cos", "tan", "atan", "sinh", "cosh", "tanh"),
        *("exprel", "exprel2", "exprel3", "abs", "min", "max", "diff", "subs", "pi", "e"),
    }
)
CONSTANTS = {"pi": PI, "e": E}
COMPARISONS = ("<", "<=", ">", ">=", "=", "!=")
NAME = re.compile(r"[A-Za-z_Α-Ωα-ω][A-Za-z0-9_Α-Ωα-ω]*")
_NUMBER = re.compile(r"(?=\.?[0-9])([0-9]*)\.?([0-9]*)(?:[eE]([+-]?[0-9]+))?")
_TOKEN = re.compile(rf"{_NUMBER.pattern}|{NAME.pattern}|\*\*|<=|>=|!=|[^ \t\r\n]")
_LATER_ARGUMENT = re.compile(rf",\s*({NAME.pattern})\s*(?=[,)])")
# A call takes as much of Python's stack as so many parentheses.
_NESTING_OF_A_CALL = 2

Link = tuple[Expr, str, Expr]


@dataclass(frozen=True, eq=False)
class UserFunction:
    """Its text is read for each kind of call, since a^b depends on whether b is whole, or a number.

    `scope` has the names from before its definition, so it cannot call itself. `varied` has the
    variables that a diff or a subs in it acts on.
    """

    name: str
    parameters: tuple[str, ...]
    text: str
    scope: Scope
    bodies: dict[tuple[tuple[Expr, ...], frozenset[Expr]], Expr] = field(default_factory=dict)
    varied: set[Expr] = field(default_factory=set)


@dataclass(frozen=True)
class ExternalFunction(Opaque):
    """A function whose meaning the statement's reader supplies. No rule of the kernel encloses it.

    A call f(a, b, NAME = c) is the node `external` of `EXTERNAL`, the plain arguments, and then
    each of the `settings`. One that the call leaves out is whatever its name means there.
    """

    name: str
    arguments: int
    settings: tuple[str, ...]


# Being a variable, it shows among the arguments of any opaque node that hides a call.
EXTERNAL = variable("external'")
Meaning = Expr | UserFunction | ExternalFunction
Scope = Mapping[str, Meaning]


def _is_a_long_rational(root: Expr) -> bool:
    """Arithmetic on rationals alone, which was not carried out for its length."""
    nodes = walk([root]) if root.args else []
    rational = ("num", "add", "sub", "mul", "neg", "inv", "pow")
    return bool(nodes) and all(n.op in rational and n.args != (ZERO,) for n in nodes)


def _power(base: Expr, exponent: Expr, integers: Container[Expr]) -> Expr:
    if base is E:
        return apply("exp", exponent)
    positive = base.op == "num" and base.value > 0
    if not positive and _is_a_long_rational(exponent):  # what the power means depends on it
        raise InputError(f"an exponent is beyond the limit of {limits.NUMBER_BITS} bits")
    if exponent.op != "num" and not positive and is_whole(exponent, integers):
        return apply("power", base, exponent)  # the base may be 0 or negative
    if exponent.op != "num" or exponent.value.q > limits.EXPONENT:
        return apply("exp", exponent * apply("log", base))
    degree = int(exponent.value.q)
    return (base if degree == 1 else apply("root", base, value=degree)) ** int(exponent.value.p)


class Parser:
    """Recursive descent over one formula. `scope` gives the meaning of each name."""

    def __init__(
        self,
        text: str,
        scope: Scope,
        unknowns: Collection[Expr],
        integers: Collection[Expr],
    ) -> None:
        if len(text) > limits.TEXT_LENGTH:
            raise InputError(f"a formula is longer than the limit of {limits.TEXT_LENGTH}")
        work.spend(20 + 2 * len(text) + len(scope) // 8)
        self.text, self.scope, self.unknowns = text, {**scope, **CONSTANTS}, set(unknowns)
        self.tokens = [(m.group(), m.start()) for m in _TOKEN.finditer(text)] + [("", len(text))]
        self.integers, self.integrating = frozenset(integers), frozenset[Expr]()
        self.index = self.nesting = self.expanded = self.called = 0
        self.varied: set[Expr] = set()

    def fail(self, reason: str, index: int | None = None) -> NoReturn:
        raise ParseError(reason, self.text, self.tokens[self.index if index is None else index][1])

    def take(self, *options: str) -> str | None:
        token = self.tokens[self.index][0]
        if token not in options:
            return None
        self.index += 1
        return token

    def expected(self, what: str) -> NoReturn:
        token = self.tokens[self.index][0]
        self.fail(f"expected {what} but found {repr(token[:20]) if token else 'the end'}")

    def end(self) -> None:
        if self.index != len(self.tokens) - 1:
            self.expected("an operator")

    def sum(self) -> Expr:
        total = self.product()
        while sign := self.take("+", "-"):
            total = total + self.product() if sign == "+" else total - self.product()
        return total

    def product(self) -> Expr:
        total = self.signed()
        while sign := self.take("*", "/"):
            total = total * self.signed() if sign == "*" else total / self.signed()
        return total

    def descend(self) -> None:
        self.nesting += 1
        if self.nesting > limits.NESTING:
            self.fail(f"nesting is deeper than the limit of {limits.NESTING}")

    def signed(self) -> Expr:
        self.descend()
        if sign := self.take("+", "-"):
            result = self.signed() if sign == "+" else -self.signed()
        else:
            result = self.atom()
            if self.take("^", "**"):
                result = _power(result, self.signed(), self.integers)
        self.nesting -= 1
        return result

    def atom(self) -> Expr:
        token = self.tokens[self.index][0]
        if self.take("("):
            inner = self.sum()
            return inner if self.take(")") else self.expected("')'")
        if token in FUNCTIONS and token not in self.scope:
            if token in ("sum", "product"):
                return self.series(token)
            if token == "if":
                return self.choice()
            return self.integral() if token == "integral" else self.call(token)
        if literal := _NUMBER.fullmatch(token):
            whole, fraction, exponent = literal.groups("0")
            if abs(fmpz(exponent.lstrip("+"))) > limits.EXPONENT:
                self.fail(f"an exponent is beyond the limit of {limits.EXPONENT}")
            shift = int(fmpz(exponent.lstrip("+"))) - len(fraction)
            result = number(fmpz(whole + fraction) * fmpq(10) ** shift)
        elif token in self.scope:
            if isinstance(meaning := self.scope[token], UserFunction):
                return self.user_call(meaning)
            if isinstance(meaning, ExternalFunction):
                return self.external_call(meaning)
            result = meaning
        elif NAME.fullmatch(token):
            called = self.tokens[self.index + 1][0] == "("
            hint = "there is no such function" if called else "a variable needs a range"
            self.fail(f"unknown name {token[:40]!r} ({hint})")
        else:
            self.expected("a number, a name or '('")
        self.index += 1
        return result

    def arguments(self, name: str) -> list[Expr]:
        self.index += 1
        if not self.take("("):
            self.expected(f"'(' after {name}")
        args = [self.sum()]
        while self.take(","):
            args.append(self.sum())
        if not self.take(")"):
            self.expected("')'")
        return args

    def external_call(self, function: ExternalFunction) -> Expr:
        start, args, settings = self.index, list[Expr](), dict[str, Expr]()
        self.index += 1
        self.require("(")
        while not (args or settings) or self.take(","):
            name = self.tokens[self.index][0]
            if name and self.tokens[self.index + 1][0] == "=":
                if name not in function.settings or name in settings:
                    self.fail(f"{function.name} cannot set {name[:40]!r} here")
                self.index += 2
                settings[name] = self.sum()
            else:
                args.append(self.sum())
        self.require(")")
        if len(args) != function.arguments:
            self.fail(f"{function.name} takes {function.arguments} arguments", start)
        for name in function.settings:
            if not isinstance(value := settings.get(name, self.scope.get(name)), Expr):
                self.fail(f"{function.name} needs a value for {name}", start)
            args.append(value)
        return apply("external", EXTERNAL, *args, value=function)

    def user_call(self, function: UserFunction) -> Expr:
        """The body is read with stand-ins, so that it captures no variable of an argument."""
        start, args = self.index, self.arguments(function.name)
        if len(args) != len(function.parameters):
            self.fail(f"{function.name[:40]} takes {len(function.parameters)} argument(s)", start)
        varies = not {"diff", "subs"}.isdisjoint(NAME.findall(function.text))
        kept = _LATER_ARGUMENT.findall(function.text) if varies else []  # they must stay variables
        stand_ins = tuple(
            arg if arg.op == "num" and name not in kept else variable(f"{name}'{function.name}")
            for name, arg in zip(function.parameters, args, strict=True)
        )
        pairs = {x: arg for x, arg in zip(stand_ins, args, strict=True) if x.op == "var"}
        named = zip(function.parameters, stand_ins, strict=True)
        whole = [x for name, x in named if x in pairs and name not in kept]
        whole = [x for x in whole if is_whole(pairs[x], self.integers)]
        kind = stand_ins, frozenset(whole)
        if kind not in function.bodies:
            function.bodies[kind] = self.body(function, *kind)
        if not self.integrating.isdisjoint(self.expand(function.bodies[kind], None, start)):
            self.fail(f"{function.name[:40]} has the integral's variable; rename that", start)
        # With D(u) = diff(u, x), D(x²) would be 0, and reads as 2x.
        if function.varied and not function.varied.isdisjoint(walk(args)):
            name = function.name[:40]
            self.fail(f"diff and subs in {name} cannot follow how its argument moves", start)
        self.varied |= function.varied
        return with_domains_of(args, substitute(function.bodies[kind], pairs))

    def body(self, f: UserFunction, stand_ins: Sequence[Expr], whole: frozenset[Expr]) -> Expr:
        scope = {**f.scope, **dict(zip(f.parameters, stand_ins, strict=True))}
        inner = Parser(f.text, scope, self.unknowns, self.integers | whole)
        inner.nesting, inner.expanded = self.nesting + _NESTING_OF_A_CALL, self.expanded
        inner.called = self.called + len(f.text) + len(scope)
        if inner.called > limits.CALLED_TEXT:
            raise InputError(f"calls read more than the limit of {limits.CALLED_TEXT} characters")
        result = inner.sum()
        inner.end()
        # With h = x² and f(x) = h, the x in h would not be the parameter, and reads as it.
        nodes = set(walk([result]))
        if name := next((name for name in f.parameters if variable(name) in nodes), None):
            raise InputError(
                f"{f.name[:40]} uses a definition that has the variable {name[:40]}; "
                "rename the parameter, or pass it on"
            )
        f.varied.update(inner.varied)
        self.called, self.expanded = inner.called, inner.expanded
        return result

    def call(self, name: str) -> Expr:
        start, args = self.index, self.arguments(name)
        result, rest = args[0], args[1:]
        if name in SHORTHANDS and len(args) == SHORTHANDS[name][0]:
            return SHORTHANDS[name][1](*args)
        if name == "binomial" and len(rest) == 1:
            return binomial(result, rest[0], self.integers)
        if name in SPELLINGS and not rest:
            op, value = SPELLINGS[name]
            return apply(op, result, value=value)
        if name == "polygamma" and len(rest) == 1 and result.op == "num":
            order = result.value
            if order.q == 1 and 0 <= order <= limits.TAYLOR_ORDER:
                return apply("digamma", rest[0], value=int(order.p))
        if name == "abs" and not rest:
            return apply("abs", result)
        if name in ("min", "max") and rest:
            for arg in rest:
                result = apply(name, result, arg)
            return result
        if name == "diff" and rest and all(arg.op == "var" for arg in rest):
            for arg in rest:
                for node in self.expand(result, arg, start):
                    if node.op in ("abs", "min", "max"):
                        self.fail("diff cannot pass through abs, min or max", start)
                    if node.op in ("integral", "power") or arg in self.integers:
                        self.fail("diff cannot pass through an integral or a whole number", start)
                    if node.op == "external":
                        self.fail(f"diff cannot pass through {node.value.name}", start)
                    if node.op == "floor" or isinstance(node.value, Opaque):
                        self.fail("diff cannot pass through if, floor or a long sum", start)
                # The second term leaves the derivative undefined wherever the function is.
                result = derivatives([result], [arg])[0][0] + ZERO * result
            return result
        names, values = rest[::2], rest[1::2]
        if name == "subs" and len(set(names)) == len(names) == len(values) > 0:  # noqa: SIM102
            if all(arg.op == "var" and arg not in self.integers for arg in names):
                pairs = dict(zip(names, values, strict=True))
                unused = [v for n, v in pairs.items() if n not in self.expand(result, n, start)]
                # As in diff: a value that is never used must still exist.
                return sum((ZERO * v for v in unused if v.args), substitute(result, pairs))
        self.fail(f"wrong arguments for {name}", start)

    def second_argument(self) -> tuple[str, int]:
        """Enter a call, and look ahead to the word after its first comma, and that comma."""
        self.index += 1
        self.require("(")
        depth, comma = 0, self.index
        while (token := self.tokens[comma][0]) and (depth or token != ","):
            depth, comma = depth + (token == "(") - (token == ")"), comma + 1
        work.spend(comma - self.index)
        return self.tokens[comma + 1][0] if token else "", comma

    def series(self, word: str) -> Expr:
        """sum(f, k, a, b) or product(f, k, a, b). The index is new, whatever k means outside."""
        name, comma = self.second_argument()
        if not NAME.fullmatch(name) or name in RESERVED:
            self.fail(f"a {word} is written {word}(f, k, a, b), with an index k", comma)
        index, outside = variable(f"{name}'{self.nesting}"), (self.scope, self.integers)
        self.scope, self.integers = {**self.scope, name: index}, self.integers | {index}
        body = self.sum()
        self.scope, self.integers = outside
        if variable(name) in walk([body]):
            self.fail(f"a definition has the variable {name[:40]}; rename the index", comma + 1)
        for token in (",", name, ","):
            self.require(token)
        low = self.limit("-", "inf") or self.fail(f"write a {word} from -inf as one to inf, or two")
        self.require(",")
        high = self.limit("inf")
        self.require(")")
        if not all(is_whole(end, self.integers) for end in (low, high or low)):
            self.fail(f"the limits of a {word} must be whole: use integers, or floor", comma + 3)
        return tiers.series(body, index, low, high, multiplies=word == "product")

    def choice(self) -> Expr:
        self.index += 1
        self.require("(")
        self.descend()
        condition = _one_relation(self.disjunction())
        self.require(",")
        first = self.sum()
        self.require(",")
        second = self.sum()
        self.require(")")
        self.nesting -= 1
        return logic.choice(condition, first, second)

    def disjunction(self) -> list[Link]:
        """Links that all hold exactly if the condition does."""
        parts = [self.conjunction()]
        while self.take("or"):
            parts.append(self.conjunction())
            if len(parts) > limits.RELATIONS:
                self.fail(f"a condition has more than the limit of {limits.RELATIONS} parts")
        if len(parts) == 1:
            return parts[0]
        from_the_right = map(_one_relation, reversed(parts))
        return [(*reduce(lambda rest, part: logic.either(part, rest), from_the_right), ZERO)]

    def conjunction(self) -> list[Link]:
        links = self.negation()
        while self.take("and"):
            links += self.negation()
        return links

    def negation(self) -> list[Link]:
        is_negated = "not" not in self.scope and self.take("not")
        if not is_negated and not self.opens_a_condition():
            return self.chain(COMPARISONS)
        self.descend()
        if is_negated:
            links = [(*logic.opposite(_one_relation(self.negation())), ZERO)]
        else:
            self.require("(")
            links = self.disjunction()
            self.require(")")
        self.nesting -= 1
        return links

    def opens_a_condition(self) -> bool:
        """Whether a parenthesis comes next that holds a comparison, other than within a call."""
        in_call: list[bool] = []
        for position in range(self.index, len(self.tokens)):
            work.spend(1)
            token, before = self.tokens[position][0], self.tokens[position - 1][0]
            if token == "(":
                takes_signs = before == "if" or isinstance(self.scope.get(before), ExternalFunction)
                in_call.append(bool(in_call) and (in_call[-1] or takes_signs))
            elif token == ")" and in_call:
                in_call.pop()
            if not in_call or (token in COMPARISONS and not in_call[-1]):
                break
        return bool(in_call) and token in COMPARISONS

    def chain(self, signs: tuple[str, ...]) -> list[Link]:
        left, links = self.sum(), []
        while sign := self.take(*signs):
            right = self.sum()
            links.append((left, sign, right))
            left = right
        if not links or self.tokens[self.index][0] in COMPARISONS:
            self.expected(" or ".join(repr(sign) for sign in signs))
        return links

    def integral(self) -> Expr:
        """integral(f, t, a, b). Within f, t is the integral's own, whatever it means outside."""
        name, comma = self.second_argument()
        bound, outside = variable(name), self.scope
        if not NAME.fullmatch(name) or name in RESERVED or self.scope.get(name, bound) is not bound:
            self.fail("an integral is written integral(f, t, a, b), with a variable t", comma)
        if bound in self.integers or bound in self.unknowns:
            self.fail("an integral needs a variable of its own", comma + 1)
        self.scope, enclosing = {**self.scope, name: bound}, self.integrating
        self.integrating = enclosing | {bound}
        body = self.sum()
        self.scope, self.integrating = outside, enclosing
        for token in (",", name, ","):
            self.require(token)
        low = self.limit("-", "inf")
        self.require(",")
        high = self.limit("inf")
        self.require(")")
        return tiers.integral(body, bound, low, high)

    def limit(self, *infinite: str) -> Expr | None:
        ahead = self.tokens[self.index : self.index + len(infinite)]
        if "inf" not in self.scope and tuple(token for token, _ in ahead) == infinite:
            self.index += len(infinite)
            return None
        return self.sum()

    def require(self, token: str) -> None:
        if not self.take(token):
            self.expected(repr(token))

    def expand(self, root: Expr, target: Expr | None, start: int) -> list[Expr]:
        """The nodes that diff, subs or a call is about to copy, counted against the size limit."""
        nodes = walk([root])
        if target and target not in self.unknowns and self.unknowns.intersection(nodes):
            self.fail("diff and subs cannot follow how an unknown moves with a variable", start)
        self.varied.update([target] if target else [])
        self.expanded += len(nodes)
        if self.expanded > 5 * limits.NODES:
            raise InputError(f"a formula has more than the limit of {limits.NODES} operations")
        return nodes


def _one_relation(links: Sequence[Link]) -> Relation:
    if len(links) > limits.RELATIONS:
        raise InputError(f"a condition has more than the limit of {limits.RELATIONS} parts")
    from_the_right = (logic.relation_of(*link) for link in reversed(links))
    return reduce(lambda rest, part: logic.both(part, rest), from_the_right)


def parse(
    text: str, scope: Scope, unknowns: Collection[Expr] = (), integers: Collection[Expr] = ()
) -> Expr:
    parser = Parser(text, scope, unknowns, integers)
    result = parser.sum()
    parser.end()
    return result


def parse_chain(
    text: str,
    scope: Scope,
    signs: tuple[str, ...],
    unknowns: Collection[Expr] = (),
    integers: Collection[Expr] = (),
) -> list[Link]:
    """Read `a < b <= c` as [(a, '<', b), (b, '<=', c)], with only the given signs allowed."""
    parser = Parser(text, scope, unknowns, integers)
    links = parser.chain(signs)
    parser.end()
    return links


def parse_condition(
    text: str, scope: Scope, unknowns: Collection[Expr] = (), integers: Collection[Expr] = ()
) -> list[Link]:
    """The same for any condition. What stands under an `or` or a `not` becomes one link."""
    parser = Parser(text, scope, unknowns, integers)
    links = parser.disjunction()
    parser.end()
    return links
