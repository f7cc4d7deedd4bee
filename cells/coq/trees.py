"""A certificate's trees of cells, as steps for Coq.

A tree whose leaves all have a margin goes to `library/Trees.v` as it is. Coq's floats always round
outward, so they cannot show a leaf that touches 0. The cuts above such a leaf become cases, and the
leaf is shown exactly. So do the cuts above a change of precision, since a tree in Coq has only one.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

from flint import ctx, fmpq

from cells.kernel.core import checker, expression, limits
from cells.kernel.core.errors import Unsure
from cells.kernel.core.expression import Expr
from cells.kernel.core.problem import Cell, Problem
from cells.kernel.core.rules import read_step
from cells.kernel.core.rules.rule import Rule

from .boxes import HIGH, LEAF, LOW, box_of, cells, gap, variables_in
from .deduction import mean_value, settle, take_branches
from .enclosures import DOUBLE
from .errors import Stuck
from .expansions import precision_for
from .ring import carry, rearrange
from .scope import Coq, Scope
from .signs import NONNEGATIVE, NONPOSITIVE, NONZERO, NULL, complement
from .terms import Fact, Term, instance, number, substitute, total, walk
from .unfolding import pass_signs

_MOST_FACES = 12


@dataclass
class Branch:
    rule: Rule
    cell: Cell
    children: list[Branch]
    # Counts of steps here and below.
    touches: bool = False
    jumps: bool = False  # a leaf that touches 0 only in the test of an `if`
    faces: int = 0
    refinements: int = 0

    @property
    def order(self) -> int:
        """The highest of its Taylor models."""
        own = int(self.rule.numbers[0]) if self.rule.letter in "tT" else 0
        return max([own, *(child.order for child in self.children)])

    @property
    def is_coarse(self) -> bool:
        """Whether some leaf has a model of a high order in several variables."""
        is_high = self.rule.letter in "MXr" and self.rule.index > 2
        return is_high or any(child.is_coarse for child in self.children)

    @property
    def bits(self) -> int:
        return DOUBLE if self.cell.precision == limits.MIN_PRECISION else self.cell.precision


def _touches(problem: Problem, cell: Cell, rule: Rule) -> bool:
    if rule.letter not in "ro" or rule.index >= max(len(problem.constraints), 1):
        return rule.letter == "b"
    is_goal = rule.letter == "r" or not problem.constraints
    try:
        with ctx.workprec(cell.precision):
            ends = problem.range(
                (problem.goal if is_goal else problem.constraints[rule.index]).expr, cell.box
            )
    except Unsure:
        return False
    return any(end == 0 for end in ends[: 1 if is_goal else 2])


def _tests(roots: Iterable[Expr]) -> Iterator[Expr]:
    for node in expression.walk(roots):
        if node.op == "if":
            yield node.args[0]
            yield from _tests(branch for _, branch in node.value.cases(node.args))


def _touches_a_jump(problem: Problem, cell: Cell, tests: Iterable[Expr]) -> bool:
    """Whether only exact arithmetic shows that some `if` takes its first branch."""
    for test in tests:
        with suppress(Unsure), ctx.workprec(cell.precision):
            if problem.range(test, cell.box)[0] == 0:
                return True
    return False


def read_tree(problem: Problem, root: Cell, text: str) -> Branch:
    words = text.split()
    checker.subtree_sizes(words)
    branches: list[Branch] = []
    waiting: list[tuple[Cell, list[Branch]]] = [(root, [])]
    for word in words:
        cell, siblings = waiting.pop()
        branches.append(Branch(read_step(word), cell, []))
        siblings.append(branches[-1])
        waiting += [(child, branches[-1].children) for child in checker.children(cell, word)[::-1]]
    tests = set(_tests(relation.expr for relation in (problem.goal, *problem.constraints)))
    for each in reversed(branches):
        below = each.children
        each.touches = _touches(problem, each.cell, each.rule) or any(b.touches for b in below)
        each.jumps = not (below or each.touches) and _touches_a_jump(problem, each.cell, tests)
        each.touches |= each.jumps
        each.refinements = (each.rule.letter == "p") + sum(b.refinements for b in below)
        each.faces = (each.rule.letter in "lu") + sum(b.faces for b in below)
    return branches[0]


@dataclass(frozen=True)
class Replay:
    """One goal. `variables` and `constraints` are numbered as the tree numbers them."""

    variables: Sequence[Term]
    constraints: Sequence[Fact]
    goal: Fact

    def prove(self, scope: Scope, tree: Branch, values: Sequence[Fact] = ()) -> None:
        """`values` are the strict conditions for a value, which the tree shows on its way."""
        if self._at_a_whole_number(scope, tree):
            return None
        if (
            any(part.op in ("Power", "Floor") for part in self._parts())
            and (plain := self._unfolded(scope)) != self
        ):
            plain.prove(scope, tree, values)
            return pass_signs(scope, plain.goal.term, self.goal.term)
        values = [fact for fact in values if not scope.attempt(settle, scope, fact, 0)]
        if not (tree.touches or tree.faces or tree.refinements):
            return self._with_a_margin(scope, tree, values)
        for fact in values:
            if not scope.attempt(settle, scope, fact):
                replace(self, goal=fact)._with_a_margin(scope, tree)
        self._branch(scope, tree)

    def _parts(self) -> list[Term]:
        return walk(fact.term for fact in (self.goal, *self.constraints))

    def _at_a_whole_number(self, scope: Scope, tree: Branch) -> bool:
        """Intervals need numbers as the limits of a sum. So a variable with one value gets it."""
        parts = self._parts()
        if all(part.op not in ("Sum", "Product", "Power", "Floor") for part in parts):
            return False
        for x, (low, high) in zip(self.variables, tree.cell.box, strict=True):
            if low == high and x.op == "Var" and any(x.value in part.variables for part in parts):
                settle(scope, Fact(x - number(low), NULL))
                for term, _ in self.constraints:
                    carry(scope, term, x, x, number(low))
                goal, *others = (
                    instance(f, x, number(low)) for f in (self.goal, *self.constraints)
                )
                replace(self, goal=goal, constraints=others).prove(scope, tree)
                carry(scope, self.goal.term, x, number(low), x)
                return True
        return False

    def _with_a_margin(self, scope: Scope, tree: Branch, values: Sequence[Fact] = ()) -> None:
        goals = [fact for fact in (self.goal, *values) if not scope.knows(fact)]
        if not goals:
            return
        used = variables_in(*(fact.term for fact in (*goals, *self.constraints)))
        own = {x: ends for x, ends in zip(self.variables, tree.cell.box, strict=True) if x in used}
        for x, ends in own.items():
            for side, end in zip((LOW, HIGH), ends, strict=True):
                settle(scope, Fact(gap(x, number(end), side), NONNEGATIVE))
        box = {**own, **box_of(scope, [x for x in used if x not in own], emit=True)}  # integrals
        bits = tree.bits
        if len(box) <= 1 and not self.constraints:
            corners = [{x: ends[k] or fmpq(0) for x, ends in box.items()} for k in (0, 1)]
            bits = max(bits, precision_for(goals[0].term, corners))
        # A tree that needs more precision has cancellation, and halving cannot replace its order.
        order = max(tree.order, 10) if len(box) == 1 and tree.bits > DOUBLE else None
        written = self._tree(tree, list(box))
        cells(
            scope,
            box,
            goals,
            self.constraints,
            written,
            order=order,
            bits=bits,
            is_coarse=tree.is_coarse,
        )

    def _tree(self, root: Branch, coordinates: list[Term]) -> Coq:
        """A face is left out here: its subtree then covers the whole cell, halved if need be."""
        order, done = [root], dict[int, Coq]()
        for branch in order:
            order += branch.children
        for branch in reversed(order):
            rule, below = branch.rule, [done[id(child)] for child in branch.children]
            if not below:
                tree = Coq("Leaf", list(rule.numbers)) if rule.letter in "mMxXb" else LEAF
            elif rule.letter in "plu" or self.variables[rule.index] not in coordinates:
                tree = below[0]
            else:
                index = coordinates.index(self.variables[rule.index])
                kept = branch.children[0].cell.box[rule.index]
                if rule.letter == "s":
                    tree = (
                        Coq("Cut", index, kept[1], *below)
                        if rule.numbers
                        else Coq("Halve", index, *below)
                    )
                else:
                    tree, empty = below[0], Coq("Leaf", list(rule.numbers[2:]))
                    low, high = branch.cell.box[rule.index]
                    tree = tree if kept[1] == high else Coq("Cut", index, kept[1], tree, empty)
                    tree = tree if kept[0] == low else Coq("Cut", index, kept[0], empty, tree)
            done[id(branch)] = tree
        return done[id(root)]

    def _branch(self, scope: Scope, tree: Branch) -> None:
        if scope.knows(self.goal):
            return
        # With few variables, halving soon makes up for a face.
        follows_faces = len(self.goal.term.variables) > 2 and 0 < tree.faces <= _MOST_FACES
        if tree.touches or follows_faces or tree.refinements:
            if scope.attempt(self._exactly, scope, tree):
                return
            # On a closed cell, a strict goal has a margin however it was shown.
            has_a_margin = self.goal.signs in NONZERO and not (tree.cell.open or self.constraints)
            has_a_margin &= all(part.op != "If" for part in walk([self.goal.term]))
            if tree.touches and not has_a_margin:
                return settle(scope, self.goal)
        self._with_a_margin(scope, tree)

    def _exactly(self, scope: Scope, tree: Branch) -> None:
        rule, goal = tree.rule, self.goal
        match rule.letter:
            case _ if tree.jumps:
                plain = self._unfolded(scope)
                plain._with_a_margin(scope, tree)
                pass_signs(scope, plain.goal.term, self.goal.term)
            case "s":
                place = number(tree.children[0].cell.box[rule.index][1])
                low, high = (partial(self._branch, tree=child) for child in tree.children)
                scope.cases(
                    Fact(place - self.variables[rule.index], NONNEGATIVE), [goal], low, high
                )
            case "n" | "N":
                self._narrowed(scope, tree)
            case "l" | "u":
                self._on_a_face(scope, tree)
            case "p":
                self._branch(scope, tree.children[0])
            case "o":
                term, signs = self.constraints[rule.index]
                with scope.have(goal) as inner:
                    settle(inner, Fact(term, complement(signs)))
            case "b" if rule.numbers:
                pairs = zip(rule.numbers, self.constraints, strict=False)
                slack = total(number(weight) * fact.term for weight, fact in pairs)
                if not scope.attempt(settle, scope, Fact(goal.term - slack, goal.signs)):
                    settle(scope, Fact(goal.term - slack, NONNEGATIVE))
                rearrange(scope, goal.term, (goal.term - slack) + slack, goal.term, slack)
                scope.finished(goal)
            case _:
                settle(scope, goal)

    def _unfolded(self, scope: Scope) -> Replay:
        """With evidently equal terms, which intervals can enclose more often."""
        goal, *constraints = (
            Fact(take_branches(scope, term, sums=False), signs)
            for term, signs in (self.goal, *self.constraints)
        )
        for old, new in zip(self.constraints, constraints, strict=True):
            pass_signs(scope, old.term, new.term)
        return replace(self, goal=goal, constraints=constraints)

    def _narrowed(self, scope: Scope, tree: Branch, side: int = LOW) -> None:
        x, (child,) = self.variables[tree.rule.index], tree.children
        end: fmpq = child.cell.box[tree.rule.index][side == HIGH]
        old = tree.cell.box[tree.rule.index]
        cell = tree.cell.with_range(
            tree.rule.index, *((old[0], end) if side == LOW else (end, old[1]))
        )
        empty = Branch(Rule("x", 0, tree.rule.numbers[2:]), cell, [])
        inside = (
            partial(self._narrowed, tree=tree, side=HIGH)
            if side == LOW
            else partial(self._branch, tree=child)
        )
        test = Fact(gap(x, number(end), side), NONNEGATIVE)
        scope.cases(test, [self.goal], inside, partial(self._with_a_margin, tree=empty))

    def _on_a_face(self, scope: Scope, tree: Branch) -> None:
        x, (child,), term = self.variables[tree.rule.index], tree.children, self.goal.term
        end, moving = number(child.cell.box[tree.rule.index][0]), scope.fresh_variable()
        start, stop = (end, x) if tree.rule.letter == "l" else (x, end)
        signs = NONNEGATIVE if tree.rule.letter == "l" else NONPOSITIVE

        def show_slope(inner: Scope, slope: Term) -> None:
            if not inner.attempt(settle, inner, Fact(slope, signs & NONZERO)):
                settle(inner, Fact(slope, signs))

        change = mean_value(scope, substitute(term, x, moving), moving, start, stop, show_slope)
        there = Fact(
            substitute(term, x, end), self.goal.signs if child.cell.strict else NONNEGATIVE
        )
        replace(self, goal=there)._branch(scope, child)
        whole = there.term + change if start is end else there.term - change
        rearrange(scope, term, whole, term, there.term)
        if not scope.knows(self.goal):
            raise Stuck
