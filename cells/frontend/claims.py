"""A user's claim, and the statement that it stands for."""

import re
import sys
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from graphlib import CycleError, TopologicalSorter
from itertools import starmap
from numbers import Real
from typing import TYPE_CHECKING, Any

from cells.kernel.core import limits
from cells.kernel.core.errors import InputError
from cells.kernel.core.parser import NAME, RESERVED
from cells.runtime.arguments import option

from . import stored
from .formulas import formula_tree, relations
from .options import is_sympy, text_of
from .pasted import Names, plain_characters, plain_name
from .plain import definition_line, plain
from .public import Displayed
from .ranges import Interval, constant_end, named_range, read_end, read_range, sign_of
from .scopes import Scopes
from .syntax import Definition, operands

if TYPE_CHECKING:
    from .from_sympy import Walker

# Text or a sympy object. sympy has no type annotations, and is loaded only if the caller has it.
Formula = Any
Ranges = Mapping[Any, Any] | Sequence[str]
_FUNCTION_HEAD = re.compile(r"([^(]+?)(?:\\left)?\(([^()]*?)(?:\\right)?\)\$?")
_INSTANCE = re.compile(r"([^()]+?)\s*(?:\((.*)\))?")
_ASSUMED = object()  # in place of a range that a sympy symbol's assumptions give


@dataclass(frozen=True)
class Claim(Displayed):
    """For all values in `over` that meet `given`, each solution in `solve` satisfies `prove`.

    `equations` define the unknowns in `solve`. With `exists` they must have a solution, and with
    `unique` exactly one; then `prove` may be left out. `let` names subexpressions and functions,
    and `integers` names the variables that take only whole numbers. `title` and `label` are for the
    report and the appendix. Each of `uses` is an instance of another claim, such as
    "lemma(x = p*q)", which `certify.prove` may assume once it has proved the instance's conditions.
    `included` has those definitions of a file's `include` that no formula uses, but `mu` may.

    A formula is text or a sympy object. A range is a pair, text such as "0..inf" or "(0, 1]", or a
    sympy Interval. A float is the decimal it prints as.

    >>> import cells
    >>> cells.prove(cells.Claim("|sin x| ≤ 2x", over={"x": "(0, inf)"}), jobs=1).statement
    {'for': ['0 < x < inf'], 'prove': ['abs(sin(x)) <= 2*x']}
    """

    prove: Formula | Sequence[Formula] = ()
    over: Ranges = field(default_factory=dict)
    given: Formula | Sequence[Formula] = ()
    let: Mapping[Any, Formula] = field(default_factory=dict)
    solve: Ranges = field(default_factory=dict)
    equations: Formula | Sequence[Formula] = ()
    name: str | None = None
    integers: Any | Sequence[Any] = ()
    exists: bool = False
    unique: bool = False
    title: str | None = None
    label: str | None = None
    uses: str | Sequence[str] = ()
    model: str | None = None  # for whoever supplies the function mu
    included: Mapping[str, Formula] = field(default_factory=dict, repr=False)


def _items(value: object) -> list[Any]:
    return list(value) if isinstance(value, list | tuple) else [value]


def _new_name(typed: object) -> str:
    name = plain_name(getattr(typed, "name", typed))
    if name in RESERVED or name in ("π", "ln"):
        raise InputError(f"{name} is a constant or a function; choose another name")
    return name


def _head(key: Any, body: Any) -> tuple[Any, tuple[list[Any], Any]]:
    """A definition's name, then its parameters and body: from "H(x)", sympy's H(x), or a Lambda."""
    if is_sympy(body) and isinstance(body, sys.modules["sympy"].Lambda):
        return key, (list(body.variables), body.expr)
    if is_sympy(key) and key.is_Function:
        if not all(each.is_Symbol for each in key.args):
            raise InputError(f"the parameters of {str(key)[:40]} must be symbols")
        return type(key).__name__, (list(key.args), body)
    if isinstance(key, str) and (found := _FUNCTION_HEAD.fullmatch(plain_characters(key))):
        return found[1], (found[2].split(","), body)
    return key, ([], body)


def _by_name(entries: Iterable[tuple[Any, Any]], most: int, what: str) -> dict[str, Any]:
    found = {}
    for typed, value in entries:
        name = _new_name(typed)
        if name in found:
            raise InputError(f"{name[:40]} is given twice")
        found[name] = value
        if len(found) > most:
            raise InputError(f"more than the limit of {most} {what}")
    return found


def _ranges_by_name(table: object, key: str) -> dict[str, Any]:
    if isinstance(table, Mapping):
        return _by_name(table.items(), limits.VARIABLES, "variables")
    if not all(isinstance(item, str) for item in _items(table)):
        raise InputError(f"{key!r} must be a table of names")
    entries = (named_range(item, option("over" if key == "for" else key)) for item in _items(table))
    return _by_name(entries, limits.VARIABLES, "variables")


def _in_order(definitions: Sequence[Definition]) -> list[Definition]:
    """Each definition after those that it uses."""
    by_name = {each.name: each for each in definitions}

    def used_by(definition: Definition) -> list[str]:
        uses = definition.uses & by_name.keys()
        return [word for word in NAME.findall(plain(definition.body)) if word in uses]

    try:
        order = TopologicalSorter({each.name: used_by(each) for each in definitions}).static_order()
        return [by_name[name] for name in order]
    except CycleError as error:
        raise InputError(f"the definition of {error.args[1][0][:40]} depends on itself") from None


def in_order_of_use(definitions: Mapping[str, str]) -> list[tuple[str, str]]:
    """Each definition, in the kernel's grammar, after those that it uses."""
    parsed = [
        Definition(name, (), stored.parse(text, definitions)) for name, text in definitions.items()
    ]
    return [(each.name, definitions[each.name]) for each in _in_order(parsed)]


def _settings(text: str) -> list[tuple[str, str, str]]:
    """`x = a, y = max(b, c)`, cut at the commas outside all brackets, and then at each =."""
    parts, depth = [""], 0
    for character in text:
        depth += (character in "([{") - (character in ")]}")
        if character == "," and not depth:
            parts.append("")
        else:
            parts[-1] += character
    return [part.partition("=") for part in parts if part.strip()]


class _Translation:
    def __init__(self, claim: Claim) -> None:
        if not isinstance(claim.let, Mapping):
            raise InputError("'let' must be a table of names")
        self.claim = claim
        self.over = _ranges_by_name(claim.over, "for")
        self.solve = _ranges_by_name(claim.solve, "solve")
        heads = _by_name(starmap(_head, claim.let.items()), limits.DEFINITIONS, "definitions")
        self.let = {name: body for name, (_, body) in heads.items()}
        self.parameters = {name: parameters for name, (parameters, _) in heads.items()}
        self._declare_real_symbols()
        functions = {name: len(each) for name, each in self.parameters.items() if each}
        self.names = Names(self.over, [*self.solve, *self.let], functions)
        self._walker: Walker | None = None

    def _declare_real_symbols(self) -> None:
        """A sympy symbol that is assumed to be real needs no range: its assumptions give one."""
        claim = self.claim
        parts = [*_items(claim.prove), *_items(claim.given), *_items(claim.equations)]
        scopes: list[tuple[Any, list[Any]]] = [(part, []) for part in parts]
        scopes += [(body, self.parameters[name]) for name, body in self.let.items()]
        found = set()
        for part, parameters in scopes:
            if is_sympy(part):
                from .from_sympy import free_symbols

                real = {plain_name(each.name) for each in free_symbols([part]) if each.is_real}
                found |= real - set(map(_new_name, parameters))
        for name in sorted(found - {*self.over, *self.solve, *self.let, *RESERVED}):
            self.over[name] = _ASSUMED

    @property
    def walker(self) -> "Walker":
        from .from_sympy import Walker

        self._walker = self._walker or Walker(self.names, self.let)
        return self._walker

    def text(self, value: object, what: str) -> str:
        if isinstance(value, bool) or not isinstance(value, str | Real | Decimal):
            raise InputError(f"{what} must be a number or a formula in quotes")
        return text_of(value, what)

    def definition(self, name: str) -> Definition:
        body, parameters = self.let[name], self.parameters[name]
        own = tuple(_by_name(((each, None) for each in parameters), limits.VARIABLES, "parameters"))
        if is_sympy(body):
            return Definition(name, own, self.walker.function_body(body, parameters))
        text = self.text(body, f"the definition of {name[:40]}")
        return Definition(
            name, own, formula_tree(text, self.names.also(*own) if own else self.names)
        )

    def reached_from(self, names: set[str]) -> set[str]:
        """These names, and all that their definitions use in turn."""
        found: set[str] = set()
        while names := names - found:
            found |= names
            defined = sorted(names & self.let.keys())
            names = {used for name in defined for used in self.definition(name).uses}
        return found

    def end(self, value: object) -> str:
        if is_sympy(value):
            return constant_end(self.walker.tree(value), self.names)
        return read_end(self.text(value, "an end"), self.names)

    def lines(self, value: object, key: str) -> list[str]:
        lines: list[str] = []
        for item in _items(value):
            if isinstance(item, bool) or (is_sympy(item) and item.is_Atom and item.is_Boolean):
                if key == "given" and is_sympy(item) and bool(item):
                    continue
                raise InputError(
                    f"{key!r} got {item} in place of a formula; if sympy decided it already, "
                    "write Gt(a, b, evaluate=False), Eq(a, b) or the like"
                )
            if not isinstance(item, str) and not is_sympy(item):
                raise InputError(f"{key!r} must be a formula in quotes, or a list of them")
            if isinstance(item, str):
                lines += relations(item, self.names)
            else:
                lines += map(plain, operands("and", self.walker.condition(item)))
            if len(lines) > limits.RELATIONS:
                raise InputError(f"{key!r} has more than the limit of {limits.RELATIONS} relations")
        return lines

    def interval(self, name: str, value: object) -> Interval | None:
        try:
            if value is _ASSUMED:
                return None
            if isinstance(value, str):
                return read_range(value, self.names)
            if is_sympy(value):
                return self.walker.interval(value)
            ends = value.tolist() if hasattr(value, "tolist") else value
            if not isinstance(ends, list | tuple) or len(ends) != 2:
                raise InputError('it must be a pair like ["0", "1"], or text like "0..1"')
            return Interval(self.end(ends[0]), self.end(ends[1]))
        except InputError as error:
            raise InputError(f"the range of {name[:40]}: {error}") from None

    def integers(self) -> list[str]:
        found = []
        for item in _items(self.claim.integers):
            for typed in item.replace(",", " ").split() if isinstance(item, str) else [item]:
                name = self.walker.meet(typed) if is_sympy(typed) else plain_name(typed)
                meant = self.names.meant_by(name)
                if len(meant) != 1 or meant[0] in self.let:
                    raise InputError(f"{name[:40]} is to be a whole number, but has no range")
                found += meant
        return found

    def instance(self, text: object) -> tuple[str, dict[str, str]]:
        found = _INSTANCE.fullmatch(text.strip()) if isinstance(text, str) else None
        settings = _settings(found[2] or "") if found else []
        if not found or not all(equals for _, equals, _ in settings):
            raise InputError(f"'uses' takes text like \"lemma(x = p*q)\"; got {str(text)[:40]!r}")
        at = _by_name(((name.strip(), f) for name, _, f in settings), limits.VARIABLES, "variables")
        return found[1], {
            name: plain(formula_tree(f.strip(), self.names)) for name, f in at.items()
        }

    def statement(self) -> dict[str, list[str]]:
        claim = self.claim
        for table in claim.over, claim.solve, claim.let:
            for key in filter(is_sympy, table):
                if getattr(key, "is_Symbol", False):
                    self.walker.meet(key)
        definitions = _in_order([*map(self.definition, self.let)])
        given, equations = (
            self.lines(claim.given, "given"),
            self.lines(claim.equations, "equations"),
        )
        goals, integers = self.lines(claim.prove, "prove"), self.integers()
        ranges = {}
        for name, value in [*self.over.items(), *self.solve.items()]:
            interval = self.interval(name, value)
            if self._walker and (symbol := self._walker.symbols.get(name)) is not None:
                from .assumptions import assumed_range

                interval = assumed_range(symbol, interval)
                integers += [name] if symbol.is_integer else []
                signs = sign_of(interval.low), sign_of(interval.high)
                if symbol.is_zero is False and signs[0] in (-1, None) and signs[1] in (1, None):
                    given.insert(0, f"abs({name}) > 0")
            ranges[name] = _line(name, interval or Interval("-inf", "inf"))
        fields = {
            "for": [ranges[name] for name in self.over],
            "solve": [ranges[name] for name in self.solve],
            "integers": list(dict.fromkeys(integers)),
            "let": [*map(definition_line, definitions)],
            "given": given,
            "equations": equations,
            "prove": goals,
            "solutions": ["unique"] if claim.unique else ["exists"] if claim.exists else [],
        }
        statement = {key: _within_length(lines) for key, lines in fields.items() if lines}
        for assumption in self._walker.assumptions if self._walker else ():
            from .assumptions import confirm

            confirm(assumption, statement)
        return statement


def _within_length(lines: list[str]) -> list[str]:
    """The spaces that printing adds must not be what passes the kernel's limit."""
    if sum(map(len, lines)) <= limits.TEXT_LENGTH:
        return lines
    return [re.sub(" ?([-+,]) ", r"\1", line) for line in lines]


def _line(name: str, interval: Interval) -> str:
    if interval.low == "inf" or interval.high == "-inf":
        raise InputError(f"the range of {name[:40]} is empty")
    return interval.line(name)


def instances_of(claim: Claim) -> list[tuple[str, dict[str, str]]]:
    """Each of `uses`: the other claim's name, and the formulas for its variables.

    >>> instances_of(Claim("p > 0", {"p": "1..2"}, uses="log-bound(x = 2p, y = max(p, 1))"))
    [('log-bound', {'x': '2*p', 'y': 'max(p, 1)'})]
    """
    return [*map(_Translation(claim).instance, _items(claim.uses))] if claim.uses else []


def defined_names(definitions: Mapping[str, Formula]) -> dict[str, str]:
    """Each name, with its key as it was typed."""
    return {_new_name(_head(key, body)[0]): key for key, body in definitions.items()}


def with_definitions(
    claim: Claim, shared: Mapping[str, Formula], wanted: Iterable[str] = ()
) -> Claim:
    """With those of the shared definitions that it needs. The others may lack their variables."""
    keys = defined_names(shared)
    own = _Translation(claim)
    if len(keys) < len(shared):
        raise InputError("the included files define one name twice")
    if twice := sorted(keys.keys() & {*own.over, *own.solve, *own.let}):
        raise InputError(f"{twice[0][:40]} is given twice: here, and in an included file")
    whole = _Translation(replace(claim, let={**shared, **claim.let}))
    texts = [f for item in _items(claim.uses) for f in whole.instance(item)[1].values()]
    for key in "given", "equations", "prove":
        texts += whole.lines(getattr(claim, key), key)
    for name, value in [*whole.over.items(), *whole.solve.items()]:
        whole.interval(name, value)  # or an included E would be read as e, once it is left out
    needed = whole.reached_from({*own.let, *wanted, *NAME.findall(" ".join(texts))})
    taken = {key: shared[key] for name, key in keys.items() if name in needed}
    others = {key: body for key, body in shared.items() if key not in taken}
    return replace(claim, let={**taken, **claim.let}, included=others)


def statement_of(claim: Claim) -> dict[str, list[str]]:
    """The claim as it is read: in the kernel's grammar, as a certificate will hold it."""
    if not isinstance(claim, Claim):
        raise InputError(f"expected a Claim, but got {type(claim).__name__}")
    for key in "exists", "unique":
        if not isinstance(getattr(claim, key), bool):
            raise InputError(f"{key!r} must be true or false")
    for key in "title", "label", "model":
        if not isinstance(getattr(claim, key), str | None):
            raise InputError(f"{key!r} must be text in quotes")
    try:
        translation = _Translation(claim)
        statement = translation.statement()
        Scopes(stored.parse_statement(statement)).refuse_unclear_names()
    except RecursionError:
        raise InputError(stored.TOO_DEEP) from None
    if twice := [name for name in translation.solve if name in translation.over]:
        raise InputError(f"{twice[0][:40]} is given twice")
    if "solutions" in statement and "solve" not in statement:
        raise InputError(
            f"{statement['solutions'][0]!r} needs unknowns in 'solve', and 'equations'"
        )
    if "prove" not in statement and "solutions" not in statement:
        raise InputError("there is nothing to prove")
    if "solve" in statement and "equations" not in statement:
        raise InputError("the unknowns in 'solve' need 'equations'")
    return statement
