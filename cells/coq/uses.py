"""A claim that uses instances of other claims, as a theorem that applies their theorems.

A lemma assumes some things and asserts others. A claim that uses it must assert the former, and may
assume the latter. So the checker first proves `NAME_given_its_lemmas`: the claim, with each
instance's clauses put in with their roles exchanged. The theorem itself then passes the clauses
back and forth.
"""

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from cells.frontend import stored
from cells.frontend.stored import StatementTrees
from cells.kernel.core import instances
from cells.kernel.core.errors import InputError, Rejected, Unsure
from cells.runtime.replay import replay, statement_from
from cells.runtime.workers import Workers

from . import statements, terms
from .errors import Stuck, Unsupported
from .export import File, deep_recursion
from .names import identifier
from .notation import ATOM, Condition, Printed, conditions_of
from .printer import Printer
from .project import ROOT
from .proofs import Prover
from .statements import Clause, Proposition


class Use(NamedTuple):
    """An instance, the proof of its conditions, and where the lemma's own theorem is."""

    instance: instances.Instance
    proof: Any
    module: str
    title: str


class _Application(NamedTuple):
    term: str  # the lemma's theorem, applied to the instance's formulas
    values: list[Clause]  # that those formulas have values
    clauses: list[Clause]  # the lemma's, at the instance


class _WithoutDefinitions(Printer):
    """A lemma's `let`s are not in scope where it is used. Coq unfolds them to compare."""

    def _must_be_written_out(self, definition: object) -> bool:
        return True

    def _may_be_declared(self, name: str) -> bool:
        return True  # by the other claim


def _whole(value: Printed) -> str:
    """The integer of which this is the image in the reals."""
    if value.formula.op == "Integer":
        return f"({value.text})%Z"
    if value.formula.op == "Letter" and value.text.startswith("IZR "):
        return value.text.removeprefix("IZR ")
    raise Unsupported("a use with a formula in the place of a whole number")


def _application(claim: StatementTrees, use: Use) -> _Application:
    statements.refuse_other_kinds(use.instance["statement"])
    lemma = stored.parse_statement(use.instance["statement"])
    ours, theirs = _WithoutDefinitions(claim), _WithoutDefinitions(lemma)
    declared = {*ours.declared, *(each.name for each in claim.definitions)}
    at = {x: ours.formula(stored.parse(use.instance["at"][x], declared)) for x in theirs.declared}
    # The formulas keep the lemma's letters for now, so that the clauses are those of its own file.
    letters = {theirs.variables[x].formula: at[x].formula for x in at}
    for x, value in at.items():
        theirs.variables[x] = replace(theirs.variables[x], text=value.within(ATOM), level=ATOM)

    def there(each: Condition) -> Condition:
        return replace(each, formula=terms.replace(each.formula, letters, terms.node))

    if not lemma.goals:
        raise Unsupported("a use of a claim without a goal")
    stated = statements.inequality(lemma, printer=theirs)
    clauses = [Clause(each.role, there(each.condition)) for each in stated.clauses]
    arguments = [_whole(at[x]) if x in lemma.integers else at[x].within(ATOM) for x in at]
    term = " ".join([f"{ROOT}.{use.module}.{identifier(use.title)}", *arguments])
    values = [Clause("needed", link) for link in conditions_of(*at.values())]
    return _Application(term, values, clauses)


def _exchanged(application: _Application) -> list[Clause]:
    roles = {True: "needed", False: "given"}
    return application.values + [
        Clause(roles[c.is_assumed], c.condition) for c in application.clauses
    ]


def _glue(own: Sequence[Clause], applications: Sequence[_Application]) -> Iterator[str]:
    """`_s` is what is left of the auxiliary theorem, and `_l` what is left of a lemma."""
    for clause in own:
        if clause.is_assumed:
            yield "intros _h; specialize (_s _h); clear _h."
        else:
            yield "destruct _s as [_h _s]; split; [exact _h | clear _h]."
    for term, values, (*clauses, _) in applications:
        yield from ("destruct _s as [_ _s]." for _ in values)
        yield f"pose proof ({term}) as _l; cbv zeta in _l."
        for clause in clauses:
            giver, taker = ("_s", "_l") if clause.is_assumed else ("_l", "_s")
            yield f"destruct {giver} as [_h {giver}]; specialize ({taker} _h); clear _h."
        yield "specialize (_s _l); clear _l."
    yield "exact _s."


def _is_accepted(steps: Sequence[Mapping[str, Any]], proofs: Sequence[Any]) -> bool:
    try:
        replay(steps, proofs, Workers(1))
    except (Rejected, InputError):
        return False
    return True


class FileWithLemmas(File):
    def add_using(
        self, title: str, data: Mapping[str, Sequence[str]], proof: Any, uses: Sequence[Use]
    ) -> None:
        """As `add`, for a proof that assumes the conclusions of these instances."""
        with deep_recursion():
            statements.refuse_other_kinds(data)
            steps = instances.steps(data, [use.instance for use in uses])
            compiled = [statement_from(json.dumps(step)) for step in steps]
            proofs = [*(use.proof for use in uses), proof]
            trees = stored.parse_statement(data)
            claim = statements.inequality(trees)
            applications = [_application(trees, use) for use in uses]
            # The instances go after the last of the claim's own assumptions.
            cut = max((k + 1 for k, c in enumerate(claim.clauses) if c.is_assumed), default=0)
            before, after = list(claim.clauses[:cut]), list(claim.clauses[cut:])
            first, *later = map(_exchanged, applications)
            stages = [before + first, *later, after]
            whole = replace(claim, clauses=[clause for stage in stages for clause in stage])
            prover = Prover(whole)

            def prove() -> None:
                try:
                    for stage, step, each in zip(stages, compiled, proofs, strict=True):
                        prover.proposition = replace(claim, clauses=stage)
                        prover.inequality(step, each)
                except (Stuck, Rejected, Unsure):
                    # A wrong proof is written as far as it goes, for Coq to reject.
                    if _is_accepted(steps, proofs):
                        raise Unsupported(f"this use of {[*prover.refusals, 'uses'][0]}") from None
                finally:
                    prover.proposition = whole

            modules = " ".join(dict.fromkeys(use.module for use in uses))
            self._blocks.append(f"From {ROOT} Require {modules}.")
            name = identifier(title)
            self._theorem(f"{name}_given_its_lemmas", prover, prove, data, proof)
            self._conclude(name, claim, _glue(before, applications))

    def _conclude(self, name: str, claim: Proposition, glue: Iterator[str]) -> None:
        variables = " ".join(claim.declared.values())
        start = [
            *([f"intros {variables}."] if variables else []),
            f"pose proof ({name}_given_its_lemmas {variables}) as _s; cbv zeta in _s |- *.",
        ]
        self._state("Theorem", name, claim, [*start, *glue])
