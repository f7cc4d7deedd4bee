"""The steps that prove a whole proposition, from a certificate's proof of its statement."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from cells.kernel.core import expression
from cells.kernel.core.errors import Rejected
from cells.kernel.core.expression import Relation
from cells.kernel.core.functions import domain
from cells.kernel.core.problem import Problem
from cells.kernel.core.proof import root_cell
from cells.kernel.core.statement import Statement
from cells.kernel.symbolic.obligation import Obligation, obligations_of

from .deduction import adopt, equate, settle
from .exponentials import by_exponential_polynomial
from .following import Follower, Subgoal, read_subgoals
from .formulas import Lowering, Translation
from .integrals import node_of
from .laws import is_whole
from .logic import establish
from .reductions import STEPS
from .scope import Scope
from .signs import NONZERO, OF_RELATION
from .statements import Clause, Proposition
from .terms import ZERO, Fact, Term
from .trees import Replay, read_tree


class _Lemma(NamedTuple):
    """Something that the certificate shows, under the first few of its constraints."""

    constraints: int
    prove: Callable[[Scope], object]


def _is_conditional(obligation: Obligation, statement: Statement) -> bool:
    """Whether it gives a value to a branch of an `if`, or to the terms of a sum."""
    spans = [each.span for each in statement.ranges]
    constraints = list(obligation.constraints)
    is_under_all = constraints == statement.constraints[: len(constraints)]
    is_plain = is_under_all and list(obligation.ranges.values()) == spans
    return not is_plain and obligation.goal not in statement.solvability


class Prover:
    """After `Stuck`, `scope.steps` is a proof that Coq will reject, and `refusals` says why."""

    def __init__(self, proposition: Proposition) -> None:
        self.proposition, self.lowering = proposition, Lowering()
        letters = {x: self.lowering.term(each.formula) for x, each in proposition.variables.items()}
        self.names = {expression.variable(x): term for x, term in letters.items()}
        for integral in proposition.integrals:
            self.names[node_of(integral)] = self.lowering.term(integral.value.formula)
        self.scope = Scope(is_whole(letters[n]) for n in proposition.integers)
        self.refusals: list[str] = []
        self.translation = Translation(proposition.whole_powers)
        self.follower = Follower(self.names, self.translation, STEPS, self.refusals)

    def _facts(self, clause: Clause) -> Iterator[tuple[list[Fact], Fact]]:
        """Each fact of a clause, after its provisos."""
        for link in clause.links:
            yield self.lowering.provisos(link), self.lowering.fact(link)

    def _take(self, clause: Clause, show: Callable[[Scope, Fact], object]) -> None:
        for provisos, fact in self._facts(clause):
            for needed in (*provisos, *([] if clause.is_assumed else [fact])):
                show(self.scope, needed)
            if clause.is_assumed:
                self.scope.suppose(fact)

    def directly(self) -> None:
        """With no help from the certificate."""
        for clause in self.proposition.clauses:
            self._take(clause, settle)

    def identity(self) -> None:
        *assumed, equation = self.proposition.clauses
        for clause in assumed:
            self._take(clause, adopt)
        ((provisos, fact),) = self._facts(equation)
        for needed in provisos:
            adopt(self.scope, needed)
        self.refusals.append("an identity")
        equate(self.scope, fact.term, ZERO)

    def inequality(self, statement: Statement, proof: Any) -> None:
        scope, clauses = self.scope, self.proposition.clauses
        lemmas = self._lemmas(statement, proof)
        del lemmas[len(lemmas) - len(statement.solvability) :]
        to_come = sum(clause.may_lack_a_value for clause in clauses)
        for clause in clauses:
            while (
                clause.role != "range"
                and (clause.may_lack_a_value or not clause.is_assumed)
                and lemmas
            ):
                if lemmas[0].constraints > len(statement.constraints) - to_come:
                    break
                scope.attempt(lemmas.pop(0).prove, scope)
            self._take(clause, partial(establish, self.follower))
            to_come -= clause.may_lack_a_value

    def premises(self, statement: Statement, proof: Any) -> None:
        """Their values. Some of the certificate's subgoals may help, if they assume no more."""
        self.names.setdefault(statement.unknowns[0], self.scope.fresh_variable())
        lemmas = self._lemmas(statement, proof)[: -len(statement.solvability)]
        for clause in self.proposition.clauses:
            show = partial(establish, self.follower)
            if not self.scope.attempt(self._take, clause, show):
                for lemma in lemmas:
                    self.scope.attempt(lemma.prove, self.scope)
                self.refusals[:] = ["a premise whose value rests on the equation"]
                self._take(clause, show)

    def solutions(self, statement: Statement, proof: Any, number: int) -> None:
        """That there is a solution, for the number 0; or for 1, that none exceeds another."""
        *assumed, last = self.proposition.clauses
        ((provisos, goal),) = self._facts(last)
        self.names[statement.solvability[number].expr] = goal.term
        # A tree of cells may cut along the unknown, though neither goal nor premise has it.
        self.names.setdefault(statement.unknowns[0], self.scope.fresh_variable())
        lemma = self._lemmas(statement, proof)[number - len(statement.solvability)]
        for clause in assumed:
            self._take(clause, partial(establish, self.follower))
        for fact in provisos:
            establish(self.follower, self.scope, fact)
        self.scope.by_contradiction(goal, lemma.prove)

    def _own_goals(self, statement: Statement) -> Mapping[Term, Term]:
        """The statement's goals, by the terms of the prover's. They differ in derivatives."""
        own = []
        for clause in self.proposition.clauses:
            if clause.role == "goal":
                own += [fact for _, fact in self._facts(clause)]
        if len(own) != len(statement.goals) or any(
            g.expr in self.names for g in statement.solvability
        ):
            return {}
        pairs = zip(statement.goals, own, strict=True)
        return {
            self.translation.term(g.expr, self.names): term
            for g, (term, signs) in pairs
            if signs != NONZERO
        }

    def _lemmas(self, statement: Statement, proof: Any) -> list[_Lemma]:
        own = self._own_goals(statement)
        match proof:
            case {"reductions": list(steps)}:
                subgoals = read_subgoals(obligations_of(statement), steps)
                under = [s for s in subgoals if _is_conditional(s.obligation, statement)]
                self.follower = replace(self.follower, conditional=tuple(under))
                subgoals = [each for each in subgoals if each not in under]
                return [
                    _Lemma(
                        len(each.obligation.constraints),
                        partial(self._follow, subgoals[: k + 1], own),
                    )
                    for k, each in enumerate(subgoals)
                ]
            case {"rule": "exponential_polynomial"}:
                return [
                    _Lemma(len(p.constraints), partial(self._by_rule, p, own))
                    for p in statement.problems
                ]
            case {"box": box, "trees": list(texts)} if [*map(type, texts)] == [str] * len(
                statement.problems
            ):
                return [
                    _Lemma(
                        len(p.constraints),
                        partial(
                            self._replay, p, read_tree(p, root_cell(statement, p, box), text), own
                        ),
                    )
                    for p, text in zip(statement.problems, texts, strict=True)
                ]
        raise Rejected("the proof has none of the known forms")

    def _follow(self, subgoals: Sequence[Subgoal], own: Mapping[Term, Term], scope: Scope) -> None:
        earlier = (s for s in subgoals[:-1] if self.follower.can_name(s))
        follower = replace(self.follower, earlier=tuple(earlier))
        goal = follower.term(subgoals[-1].obligation.goal.expr)
        follower.follow(scope, subgoals[-1], own.get(goal, goal))

    def _unclamped(self, relation: Relation, own: Mapping[Term, Term]) -> Fact:
        term = self.translation.term(relation.expr, self.names, clamped=True)
        return Fact(own.get(term, term), OF_RELATION[relation.sign])

    def _by_rule(self, problem: Problem, own: Mapping[Term, Term], scope: Scope) -> None:
        goal = self._unclamped(problem.goal, own)
        if not scope.knows(goal):
            self.refusals.append("exponential_polynomial")
            by_exponential_polynomial(scope, goal)
            self.refusals.pop()

    def _replay(self, problem: Problem, tree: Any, own: Mapping[Term, Term], scope: Scope) -> None:
        constraints = [self._unclamped(each, {}) for each in problem.constraints]
        for constraint in constraints:
            adopt(scope, constraint)
        needed = [
            c
            for node in expression.walk([problem.goal.expr])
            for c in domain(node)
            if c.sign == ">"
        ]
        values = [self._unclamped(condition, {}) for condition in needed]
        values = [Fact(f.term.args[0], NONZERO) if f.term.op == "Abs" else f for f in values]
        replay = Replay(
            [self.names[x] for x in problem.variables],
            constraints,
            self._unclamped(problem.goal, own),
        )
        self.refusals.append("cells")
        replay.prove(scope, tree, values)
        self.refusals.pop()
