"""A proof under way: the facts known so far, and the steps that gave them.

A `Scope` sees what is evident exactly as `library/Facts.v` does, so a step that it accepts is one
that Coq will accept. Each method that adds a step is named after a step of `library/Proofs.v`.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from . import signs as rule
from .errors import Stuck, Unsupported
from .signs import ANY, IMPOSSIBLE, POSITIVE, Signs, complement
from .terms import Fact, Term, instance, node, variable, walk

# Steps tried for one statement, whether kept or not. No clock is read, so an export is repeatable.
MOST_STEPS = 30_000
# Terms of sums that Coq is asked to enclose, likewise.
MOST_TERMS = 400_000
_FIRST_FRESH_VARIABLE = 200


class Coq:
    """A constructor of the library, applied to its arguments."""

    def __init__(self, head: str, *arguments: Any) -> None:
        self.head, self.arguments = head, arguments


class Steps(list[Coq]):
    """A proof."""


@dataclass
class _Counters:
    steps: int = 0
    terms: int = 0
    variables: Iterator[int] = field(default_factory=lambda: itertools.count(_FIRST_FRESH_VARIABLE))


def _by_structure(term: Term, of_args: Sequence[Signs]) -> Signs:
    match term.op:
        case "Num":
            return rule.of_rational(term.value)
        case "Pi" | "Exp":
            return POSITIVE
        case "Tail" if term.value[0][0] == "Exp":
            return POSITIVE
        case "Inv" | "Atan":
            return of_args[0]
        case "Neg":
            return rule.of_opposite(*of_args)
        case "Abs":
            return rule.of_abs(*of_args)
        case "Root":
            return rule.of_root(*of_args)
        case "Pow":
            return rule.of_power(term.value, *of_args)
        case "Add":
            return rule.of_sum(*of_args)
        case "Sub":
            return rule.of_sum(of_args[0], rule.of_opposite(of_args[1]))
        case "Mul":
            return rule.of_product(*of_args)
        case "Max":
            return rule.of_max(*of_args)
        case "Power":
            return rule.of_whole_power(of_args[0])
        case "If":
            return rule.of_branches(*of_args)
    return ANY


def _opposed_by(term: Term) -> list[Term]:
    """Those whose opposite this term is."""
    if term.op == "Sub":
        return [node("Sub", *term.args[::-1])]
    return [term.args[0]] if term.op == "Neg" else []


class Scope:
    def __init__(self, assumed: Iterable[Fact] = (), outer: Scope | None = None) -> None:
        self.steps = Steps()
        self.facts: dict[Term, Signs] = dict(outer.facts) if outer else {}
        self._counters: _Counters = outer._counters if outer else _Counters()
        self._evident: dict[Term, Signs] = {}
        self._tried: dict[object, int] = {}
        self._record(assumed)

    def _record(self, facts: Iterable[Fact]) -> None:
        for term, signs in facts:
            self.facts[term] = self.facts.get(term, ANY) & signs
            if term in self._evident or any(each in self._evident for each in _opposed_by(term)):
                self._evident = {}

    def signs(self, term: Term) -> Signs:
        """What is evident of a term."""
        evident, facts = self._evident, self.facts
        for each in walk([term], evident):
            opposite = node("Sub", *each.args[::-1]) if each.op == "Sub" else node("Neg", each)
            found = _by_structure(each, [evident[arg] for arg in each.args]) & facts.get(each, ANY)
            if opposite in facts and opposite is not each:
                found &= rule.of_opposite(facts[opposite])
            evident[each] = found
        return evident[term]

    def knows(self, *facts: Fact) -> bool:
        return all(self.signs(term) in signs for term, signs in facts)

    def is_contradictory(self) -> bool:
        return any(self.signs(term) == IMPOSSIBLE for term in self.facts)

    def require(self, *facts: Fact) -> None:
        if not self.knows(*facts):
            raise Stuck

    def has_tried(self, search: object, effort: int) -> bool:
        """Whether this search has been made here already, with as much effort."""
        return self._tried.get(search, -1) >= effort

    def note_tried(self, search: object, effort: int) -> None:
        self._tried[search] = effort

    def fresh_variable(self) -> Term:
        return variable(next(self._counters.variables))

    def add(self, step: Coq, *facts: Fact) -> None:
        self._counters.steps += 1
        if self._counters.steps > MOST_STEPS:
            raise Unsupported(f"a proof that needs more than {MOST_STEPS:,} steps in Coq")
        self.steps.append(step)
        self._record(facts)

    def count_terms(self, count: int) -> None:
        self._counters.terms += count
        if self._counters.terms > MOST_TERMS:
            raise Unsupported(f"a proof that adds up more than {MOST_TERMS:,} terms")

    @contextmanager
    def undone_on_failure(self) -> Iterator[None]:
        facts, tried, count = dict(self.facts), dict(self._tried), len(self.steps)
        try:
            yield
        except Exception:
            if len(self.steps) > count:
                self.facts, self._tried, self._evident = facts, tried, {}
            del self.steps[count:]
            raise

    def attempt(self, work: Callable[..., object], *arguments: Any) -> bool:
        """Whether the work got through. If it did not, it leaves no trace."""
        try:
            with self.undone_on_failure():
                work(*arguments)
        except Stuck:
            return False
        return True

    def finished(self, *facts: Fact) -> Steps:
        if not (self.knows(*facts) or self.is_contradictory()):
            raise Stuck
        return self.steps

    @contextmanager
    def have(self, *facts: Fact) -> Iterator[Scope]:
        """Prove the facts in a scope of their own, and keep nothing else of it."""
        inner = Scope(outer=self)
        yield inner
        self.add(Coq("Have", list(facts), inner.finished(*facts)), *facts)

    def suppose(self, fact: Fact, otherwise: Steps | None = None) -> None:
        self.add(Coq("Suppose", fact, otherwise or Steps()), fact)

    def cases(
        self,
        test: Fact,
        facts: Sequence[Fact],
        if_true: Callable[[Scope], object],
        if_false: Callable[[Scope], object],
    ) -> None:
        with self.have(*facts) as inner:
            other = Scope([Fact(test.term, complement(test.signs))], inner)
            if not other.is_contradictory():
                if_false(other)
            inner.suppose(test, other.finished(*facts))
            if not inner.is_contradictory():
                if_true(inner)

    def by_contradiction(self, fact: Fact, work: Callable[[Scope], object] = id) -> None:
        self.cases(fact, [fact], id, work)

    @contextmanager
    def generalise(
        self, x: Term, value: Term, premises: Sequence[Fact], fact: Fact
    ) -> Iterator[Scope]:
        """Prove the fact for any fresh x that meets the premises, and so for this value."""
        self.require(*(instance(premise, x, value) for premise in premises))
        inner = Scope(premises, self)
        yield inner
        step = Coq("Generalise", x.value, value, list(premises), [fact], inner.finished(fact))
        self.add(step, instance(fact, x, value))
