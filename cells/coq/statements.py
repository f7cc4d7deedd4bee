"""A statement as a Coq proposition: a row of things that are assumed, and things that are asserted.

It asserts that each condition has a value if those before it hold; and that where all hold, each
goal has a value and is true. That equations have a solution is a proposition of its own.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

from cells.frontend import syntax
from cells.frontend.stored import StatementTrees
from cells.frontend.syntax import Tree

from . import terms
from .deduction import settle
from .errors import Unsupported
from .formulas import Formula, Lowering
from .notation import (
    AND,
    ATOM,
    BINDER,
    Condition,
    Printed,
    chained,
    compared,
    joined,
)
from .printer import Integral, Printer
from .scope import Coq, Scope
from .signs import POSITIVE
from .terms import Fact


class Clause(NamedTuple):
    role: str  # "range", "given", "value", "goal", or "needed" by a lemma that is used
    condition: Condition
    may_lack_a_value: bool = False

    @property
    def is_assumed(self) -> bool:
        return self.role in ("range", "given")

    @property
    def links(self) -> tuple[Formula, ...]:
        """One for each end of a range. Any other clause is a single one."""
        formula = self.condition.formula
        return formula.args if formula.op == "Both" else (formula,)

    def __str__(self) -> str:
        return self.condition.within(AND - 1)


@dataclass(frozen=True)
class Proposition:
    variables: Mapping[str, Printed]  # whole ones first, as the checker numbers them
    declared: Mapping[str, str]  # their names in Coq, in the author's order
    integers: Sequence[str]
    lets: Sequence[str]
    clauses: Sequence[Clause]
    integrals: Sequence[Integral] = ()
    whole_powers: bool = False

    def lines(self) -> Iterator[str]:
        groups: list[tuple[list[str], str]] = []
        for name, text in self.declared.items():
            kind = "Z" if name in self.integers else "R"
            if not groups or groups[-1][1] != kind:
                groups.append(([], kind))
            groups[-1][0].append(text)
        binders = [f"{' '.join(names)} : {kind}" for names, kind in groups]
        binders = [f"({binder})" for binder in binders] if len(binders) > 1 else binders
        if binders:
            yield f"forall {' '.join(binders)},"
        yield from (f"{clause} ->" for clause in self.clauses if clause.role == "range")
        yield from self.lets
        others = [clause for clause in self.clauses if clause.role != "range"]
        opened, before = 0, "range"
        for clause in others:
            if clause.role == "value" != before:
                yield "(* Each formula has a value. *)"
            if clause.role == "goal" and before == "value":
                yield "(* The claim. *)"
            opens = clause.is_assumed and before in ("value", "needed")
            opened, before = opened + opens, clause.role
            ending = (
                ")" * opened if clause is others[-1] else " ->" if clause.is_assumed else " /\\"
            )
            is_alone = clause is others[-1] and (len(others) == 1 or others[-2].is_assumed)
            yield "(" * opens + f"{clause.condition.text if is_alone else clause}{ending}"

    def tree(self) -> Coq:
        *earlier, last = self.clauses
        result = Coq("Finally", last.condition.formula)
        for clause in reversed(earlier):
            result = Coq(
                "Assumes" if clause.is_assumed else "Asserts", clause.condition.formula, result
            )
        return result


def _range(span: syntax.Range, x: Printed, printer: Printer) -> list[Condition]:
    """One condition, or none for the whole line."""
    links = []
    if span.low != syntax.Negative(syntax.INFINITY):
        links.append(compared(printer.constant(span.low), "<" if span.low_is_open else "<=", x))
    if span.high != syntax.INFINITY:
        links.append(compared(x, "<" if span.high_is_open else "<=", printer.constant(span.high)))
    return [chained(links)] if links else []


def _ranges(spans: Sequence[syntax.Range], printer: Printer) -> list[Clause]:
    ranges = (_range(span, printer.variables[span.name], printer) for span in spans)
    return [Clause("range", each) for found in ranges for each in found]


def _links(trees: Sequence[Tree], printer: Printer) -> list[Condition]:
    return [link for tree in trees for link in printer.links(tree)]


def _proposition(statement: StatementTrees, printer: Printer, clauses: list[Clause]) -> Proposition:
    return Proposition(
        printer.variables,
        printer.declared,
        statement.integers,
        [*printer.lets()],
        clauses,
        [*printer.integrals.values()],
        printer.whole_powers,
    )


def refuse_other_kinds(data: object) -> None:
    if isinstance(data, dict) and "model" in data:
        raise Unsupported("mu")


def _is_partial(condition: Condition) -> bool:
    """As the format defines it, for the order of the conditions."""
    return bool(condition.conditions) or any(
        part.op in ("Choice", "Both", "Either", "Big") or part.value == ("Power", None)
        for part in terms.walk([condition.formula])
    )


def _choose_powers(statement: StatementTrees, printer: Printer) -> None:
    """`Rpower` is the better known, and serves if the ranges make each base positive.

    Either way the theorem says all that the claim does.
    """
    trees, lowering = [*statement.given, *statement.equations, *statement.goals], Lowering()
    printer.prepare(trees)
    if printer.bases:
        ranges = _ranges(statement.variables + statement.unknowns, printer)
        scope = Scope(lowering.fact(link) for clause in ranges for link in clause.links)
        positive = (Fact(lowering.term(base), POSITIVE) for base in dict.fromkeys(printer.bases))
        printer.whole_powers = not all(scope.attempt(settle, scope, fact) for fact in positive)


def _clauses(
    given: Sequence[Condition], goals: Sequence[Condition], with_values: bool = True
) -> list[Clause]:
    """Without values, the conditions also keep the order of the text."""
    clauses, stated = list[Clause](), set()

    def assert_values(*links: Condition) -> None:
        for needed in (needed for link in links for needed in link.conditions):
            if with_values and needed.formula not in stated and not needed.is_plain_arithmetic:
                stated.add(needed.formula)
                clauses.append(Clause("value", needed))

    def is_partial(link: Condition) -> bool:
        return with_values and _is_partial(link)

    for link in sorted(given, key=is_partial):
        assert_values(link)
        clauses.append(Clause("given", link, is_partial(link)))
    assert_values(*goals)
    return clauses + [Clause("goal", link) for link in goals]


def _up_to_the_last_assertion(clauses: list[Clause]) -> list[Clause]:
    return clauses[: max((k + 1 for k, c in enumerate(clauses) if not c.is_assumed), default=0)]


def inequality(
    statement: StatementTrees, *, with_values: bool = True, printer: Printer | None = None
) -> Proposition:
    """The goals, if any, and the values. It has no clause if it would assert nothing."""
    printer = printer or Printer(statement)
    _choose_powers(statement, printer)
    given = _links(statement.given + statement.equations, printer)
    clauses = _ranges(statement.variables + statement.unknowns, printer)
    clauses += _clauses(given, _links(statement.goals, printer), with_values)
    return _proposition(statement, printer, _up_to_the_last_assertion(clauses))


def identities(statement: StatementTrees) -> Iterator[Proposition]:
    """Each holds wherever both sides have a value, whatever the ranges are."""
    for tree in statement.identities:
        sides = syntax.children(tree)
        for left, right in pairwise(sides):
            printer, link = Printer(statement), syntax.Comparison(left, (("=", right),))
            printer.prepare([link])
            (equation,) = printer.links(link)
            needed = (each for each in equation.conditions if not each.is_plain_arithmetic)
            clauses = [Clause("given", each) for each in needed]
            yield _proposition(statement, printer, [*clauses, Clause("goal", equation)])


class Solvability(NamedTuple):
    """`exists` and `in_order` give `unique`. A solution meets `conditions` conditions.

    The three assume that the premises have values, and `values` asserts it. A printed condition for
    a value may ask for more than the format does, so to assume it would not be enough.
    """

    values: Proposition
    exists: Proposition
    in_order: Proposition  # any solution is at most any other
    unique: Proposition
    conditions: int


def solvability(statement: StatementTrees) -> Solvability:
    """For all parameters that meet the premises, which are the conditions without the unknown.

    That the other conditions have a value at a solution is for `inequality` to say.
    """
    if len(statement.unknowns) > 1:
        raise Unsupported("exists or unique in more than one unknown")
    (span,), printer = statement.unknowns, Printer(statement)
    x = replace(printer.variables[span.name])  # a copy, so that definitions take it as an argument
    letter = x.formula.value
    other = Printed(printer.second_name(span.name), ATOM, terms.node("Letter", value=letter + 1))
    _choose_powers(statement, printer)
    printer.prepare(statement.given + statement.equations, {span.name: x})
    on_the_unknown = [tree for tree in statement.given if printer.reaches(tree, span.name)]
    premises = _links([tree for tree in statement.given if tree not in on_the_unknown], printer)

    def system(at: Printed) -> list[Condition]:
        trees = on_the_unknown + statement.equations
        links = (link for tree in trees for link in printer.links(tree, {span.name: at}))
        return [*_range(span, at, printer), *links]

    if not (solution := system(x)):
        raise Unsupported("exists or unique without an equation")
    before = _ranges(statement.variables, printer) + _clauses(premises, [])
    whole = _proposition(statement, printer, before)
    values = replace(
        whole,
        variables={name: v for name, v in whole.variables.items() if name != span.name},
        declared={name: v for name, v in whole.declared.items() if name != span.name},
        clauses=_up_to_the_last_assertion(before),
    )
    assumed = [c if c.is_assumed else Clause("given", c.condition) for c in before]
    met = joined("and", solution)

    def stating(word: str) -> Proposition:
        formula = terms.node("Exists_", met.formula, value=letter)
        goal = Condition(f"{word} {x.text} : R, {met.text}", BINDER, formula)
        return replace(values, clauses=[*assumed, Clause("goal", goal)])

    both = [Clause("given", each) for each in solution + system(other)]
    in_order = replace(
        whole,
        variables={**whole.variables, "the other": other},
        declared={**whole.declared, "the other": other.text},
        clauses=[*assumed, *both, Clause("goal", compared(x, "<=", other))],
    )
    return Solvability(values, stating("exists"), in_order, stating("exists!"), len(solution))
