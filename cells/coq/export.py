"""One statement and its proof, as the text of Coq theorems."""

import sys
import textwrap
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any

from cells.frontend.stored import StatementTrees, parse_statement
from cells.kernel.core.errors import InputError, Rejected
from cells.kernel.core.proof import check
from cells.kernel.core.statement import Statement

from . import integrals, statements
from .errors import Stuck, Unsupported
from .names import identifier
from .project import MARK
from .proofs import Prover
from .script import Script
from .statements import Proposition

_HEADER = f"""\
(* {MARK} The statements are all that needs reading: Coq checks the rest.
   Functions that Coq's library lacks are defined in Cells/Functions.v. *)
From Coq Require Import Reals.
{{}}From Certify.Cells Require Import Functions.
From Certify.Cells Require Checker.
Open Scope R_scope.
"""
# What a file also needs if it has each word.
_FURTHER = {
    "Derive ": "From Coquelicot Require Import Derive.\n",
    "RInt ": "From Coquelicot Require Import Coquelicot.\nFrom Interval Require Import Tactic.\n"
    "From Certify.Cells Require Integrals.\n",
}


@contextmanager
def deep_recursion() -> Iterator[None]:
    """Steps nest as deeply as a certificate's reductions and cuts do."""
    before = sys.getrecursionlimit()
    sys.setrecursionlimit(max(before, 12_000))
    try:
        yield
    except RecursionError:
        raise Unsupported("a proof that is nested this deeply") from None
    finally:
        sys.setrecursionlimit(before)


def _is_accepted(data: Any, proof: Any) -> bool:
    try:
        check(data, proof)
    except (Rejected, InputError):
        return False
    return True


def _find_steps(prover: Prover, prove: Callable[[], None], data: Any, proof: Any) -> None:
    try:
        prove()
    except (Stuck, Rejected, ArithmeticError, ValueError):
        # The kernel is asked only to tell a gap in this exporter from a wrong proof.
        if _is_accepted(data, proof):
            reason = prover.refusals[0] if prover.refusals else "span"
            raise Unsupported(reason if " " in reason else f"this use of {reason}") from None


def _stated(keyword: str, name: str, proposition: Proposition) -> str:
    wrap = textwrap.TextWrapper(98, "  ", "      ", break_long_words=False, break_on_hyphens=False)
    return "\n".join([f"{keyword} {name} :", *map(wrap.fill, proposition.lines())]) + "."


def _uniqueness(name: str, stated: statements.Solvability) -> list[str]:
    """Of two solutions, each is at most the other."""
    letters = [f"_x{k}" for k in range(len(stated.unique.declared))]
    premises = [f"_h{k}" for k in range(len(stated.unique.clauses) - 1)]
    met = {x: [f"{x}{k}" for k in range(stated.conditions)] for x in ("_a", "_b")}
    patterns = {x: f"({' & '.join(names)})" if names[1:] else names[0] for x, names in met.items()}

    def in_order(x: str, y: str) -> str:
        return " ".join([f"{name}_in_order", *letters, x, y, *premises, *met[x], *met[y]])

    return [
        " ".join(["cbv zeta. intros", *letters, *premises]) + ".",
        f"destruct ({' '.join([f'{name}_exists', *letters, *premises])}) as [_a _solves].",
        "exists _a. split; [exact _solves |].",
        f"revert _solves. intros {patterns['_a']} _b {patterns['_b']}.",
        f"exact (Rle_antisym _ _ ({in_order('_a', '_b')}) ({in_order('_b', '_a')})).",
    ]


class File:
    """A Coq file that is being written. `theorems` are the names that it proves."""

    def __init__(self) -> None:
        self.theorems: list[str] = []
        self._blocks: list[str] = []
        self._script = Script()

    @property
    def text(self) -> str:
        body = "\n\n".join(self._blocks)
        return _HEADER.format("".join(v for k, v in _FURTHER.items() if k in body)) + f"\n{body}\n"

    def add(
        self, title: str, data: Mapping[str, Sequence[str]], proof: Any, *, as_lemma: bool = False
    ) -> None:
        """The statement's goals and identities. A lemma is also stated without its values.

        A proof that is wrong gives a theorem that Coq rejects. One that is right, but that cannot
        be put to Coq, raises `Unsupported`.
        """
        with deep_recursion():
            statements.refuse_other_kinds(data)
            statement, trees = Statement(data), parse_statement(data)
            name = identifier(title, self.theorems)
            for number, proposition in enumerate(statements.identities(trees), 1):
                prover = Prover(proposition)
                self._theorem(f"{name}_{number}", prover, prover.identity, data, proof)
            if statement.solvability:
                return self._with_solutions(name, trees, statement, data, proof)
            if not trees.goals:
                return
            full = statements.inequality(trees)
            if full.integrals:
                return self._with_integrals(name, full, statement, data, proof)
            prover = Prover(full)
            prove = partial(prover.inequality, statement, proof)
            self._theorem(f"{name}_with_values" if as_lemma else name, prover, prove, data, proof)
            if as_lemma:
                self._corollary(name, statements.inequality(trees, with_values=False), full)

    def _with_solutions(
        self, name: str, trees: StatementTrees, statement: Statement, data: Any, proof: Any
    ) -> None:
        stated, is_unique = statements.solvability(trees), len(statement.solvability) > 1
        if (full := statements.inequality(trees)).clauses:
            prover = Prover(full)
            title = name if trees.goals else f"{name}_has_values"
            self._theorem(title, prover, partial(prover.inequality, statement, proof), data, proof)
        if stated.values.clauses:
            prover = Prover(stated.values)
            prove = partial(prover.premises, statement, proof)
            self._theorem(f"{name}_premises_have_values", prover, prove, data, proof)
        parts = [("exists", stated.exists), ("in_order", stated.in_order)][: 1 + is_unique]
        for number, (word, proposition) in enumerate(parts):
            prover = Prover(proposition)
            prove = partial(prover.solutions, statement, proof, number)
            keyword = "Lemma" if is_unique else "Theorem"
            self._theorem(f"{name}_{word}", prover, prove, data, proof, keyword)
        if is_unique:
            self._state("Theorem", f"{name}_unique", stated.unique, _uniqueness(name, stated))

    def _theorem(
        self,
        name: str,
        prover: Prover,
        prove: Callable[[], None],
        data: Any,
        proof: Any,
        keyword: str = "Theorem",
    ) -> None:
        if prover.proposition.integrals:
            raise Unsupported("an integral in an identity, with exists or unique, or with uses")
        _find_steps(prover, prove, data, proof)
        self._state(keyword, name, prover.proposition, self._by_computation(prover))

    def _by_computation(self, prover: Prover, premises: Iterable[str] = ()) -> list[str]:
        proposition = prover.proposition
        lines, (claim, steps) = self._script.define(proposition.tree(), prover.scope.steps)
        letters = {x: f"_x{k}" for k, x in enumerate(proposition.variables)}
        wholes = [letter for x, letter in letters.items() if x in proposition.integers]
        reals = [letter for letter in letters.values() if letter not in wholes]
        reals += [integral.value.text for integral in proposition.integrals]
        if letters:
            lines.append(f"intros {' '.join(letters[x] for x in proposition.declared)}.")
        point = f"([{'; '.join(wholes)}] : list Z) ([{'; '.join(reals)}] : list R)"
        return ["Import Checker.", *lines, *premises, f"by_computation {claim} {steps} {point}."]

    def _with_integrals(
        self, name: str, full: Proposition, statement: Statement, data: Any, proof: Any
    ) -> None:
        proofs = [integrals.continuity_proofs(each) for each in full.integrals]

        def bounded(digits: int) -> tuple[Prover, Iterable[str]]:
            bounds = [integrals.bounds_of(each, digits) for each in full.integrals]
            return Prover(integrals.assuming(full, bounds)), integrals.bounded_by_coq(
                bounds, digits
            )

        # Without variables, the fewest digits that decide it are easily found.
        for digits in () if full.variables else integrals.DIGITS:
            prover, premises = bounded(digits)
            if prover.scope.attempt(prover.directly):
                break
        else:
            prover, premises = bounded(10)
            prover.refusals.append("integral")
            prove = (
                partial(prover.inequality, statement, proof) if full.variables else prover.directly
            )
            _find_steps(prover, prove, data, proof)
        self._state("Theorem", name, full, self._by_computation(prover, premises))
        for number, (each, scopes) in enumerate(zip(full.integrals, proofs, strict=True), 1):
            parts = (part.formula for part in (each.integrand, each.low, each.high))
            lines, names = self._script.define(*parts, *(scope.steps for scope in scopes))
            lines.append(f"apply (Integrals.integrable {' '.join(names)}). now vm_compute.")
            self.theorems.append(f"{name}_integral_{number}_exists")
            stated = f"Theorem {self.theorems[-1]} :\n  ex_RInt {each.arguments}."
            self._blocks.append("\n".join([stated, "Proof.", *lines, "Qed."]))
            if values := integrals.integrand_has_a_value(each):
                prover = Prover(values)
                self._theorem(f"{name}_integrand_{number}", prover, prover.directly, data, proof)

    def _corollary(self, name: str, plain: Proposition, full: Proposition) -> None:
        letters = [f"_x{k}" for k in range(len(full.declared))]
        assumed = [clause for clause in plain.clauses if clause.is_assumed]
        keys = [clause.condition.formula for clause in assumed]
        term = " ".join([f"{name}_with_values", *letters])
        for clause in full.clauses:
            if clause.is_assumed:
                term += f" _h{keys.index(clause.condition.formula)}"
            elif clause.role == "value":
                term = f"proj2 ({term})"
        binders = " ".join([*letters, *(f"_h{k}" for k in range(len(assumed)))])
        self._state(
            "Corollary",
            name,
            plain,
            [f"exact (fun {binders} => {term})." if binders else f"exact ({term})."],
        )

    def _state(
        self, keyword: str, name: str, proposition: Proposition, proof: Sequence[str]
    ) -> None:
        self.theorems.append(name)
        self._blocks.append(
            "\n".join([_stated(keyword, name, proposition), "Proof.", *proof, "Qed."])
        )
