"""Names that would mean one thing to the kernel, and another to their author.

With k = 2 and h = 1/k, the kernel takes sum(h, k, 1, 3) for 3/2, and its author may mean 11/6. If
the equation y = x² defines y, the kernel takes integral(y, x, 0, 1) for y, and its author may mean
1/3. Such claims are refused. The kernel itself refuses a parameter or an index that hides a
variable from a definition.
"""

from collections.abc import Collection, Iterable

from cells.kernel.core.errors import InputError

from .spellings import SUPPLIED
from .stored import StatementTrees
from .syntax import BigOperator, Call, Comparison, Name, Tree, children


def _varied_by(call: Call) -> list[str]:
    """The variables that a diff or a subs acts on."""
    places = {"diff": call.arguments[1:], "subs": call.arguments[1::2]}.get(call.function, ())
    return [each.text for each in places if isinstance(each, Name)]


class Scopes:
    """A call of mu takes each of the `settings` that it leaves out from the name that it has."""

    def __init__(self, trees: StatementTrees, settings: Collection[str] = ()) -> None:
        self._trees, self._settings = trees, set(settings)
        self._uses = {d.name: self._names_in(d.body) - {*d.parameters} for d in trees.definitions}
        self._functions = {each.name for each in trees.definitions if each.parameters}
        self._unknowns = {each.name for each in trees.unknowns}
        variables = {each.name for each in trees.variables}
        # For each name that equations determine, all the names in those equations.
        self._ties: dict[str, set[str]] = {}
        for equation in trees.equations:
            self._tie(equation, self._unknowns)
        for condition in trees.given:
            if isinstance(condition, Comparison) and all(sign == "=" for sign, _ in condition.rest):
                self._tie(condition, variables | self._unknowns)
        # For each function, the claim's variables that a diff or a subs in it acts on.
        self._varied: dict[str, set[str]] = {}

    def _names_in(self, tree: Tree) -> set[str]:
        match tree:
            case Name(name):
                return {name}
            case BigOperator(_, body, variable, low, high):
                inside = self._names_in(body) - {variable}
                return inside | self._names_in(low) | self._names_in(high)
        names = set().union(*map(self._names_in, children(tree)))
        if isinstance(tree, Call):
            left_out = self._settings - {name for name, _ in tree.settings}
            names |= {tree.function, *(left_out if tree.function in SUPPLIED else ())}
        return names

    def reached_from(self, names: Iterable[str]) -> set[str]:
        """These names, and all that their definitions use in turn."""
        found, latest = set[str](), set(names)
        while latest := latest - found:
            found |= latest
            latest = {used for name in latest for used in self._uses.get(name, ())}
        return found

    def _tie(self, equation: Tree, determined: set[str]) -> None:
        names = self.reached_from(self._names_in(equation))
        names = names.union(*(self._ties.get(name, ()) for name in names))
        self._ties |= dict.fromkeys(names & (determined | self._ties.keys()), names)

    def _refuse_ties(self, names: set[str], variable: str, cure: str) -> None:
        if not self._ties or variable in self._unknowns:
            return
        for name in sorted(self.reached_from(names) - {variable}):
            if variable in self._ties.get(name, ()):
                raise InputError(f"an equation ties {name[:40]} to {variable[:40]}; {cure}")

    def _refuse_hiding(self, name: str, role: str, body: Tree, bound: set[str]) -> None:
        """The body has its own `name`, which is among the `bound` ones."""
        cure, mentioned = f"rename the {role} {name[:40]}", self._names_in(body)
        names = mentioned - bound
        self._refuse_ties(names, name, cure)
        # Nobody doubts g(x, a) = f(x) + a, where f has a constant a. But mu takes names unseen.
        if name in mentioned and name not in self._settings:
            names -= self._functions
        if name in self._uses and name in (reached := self.reached_from(names)):
            user = min(each for each in reached if name in self._uses.get(each, ()))
            raise InputError(
                f"{user[:40]} keeps the {name[:40]} that is defined outside; {cure}, "
                f"or make {user[:40]} a function of it"
            )

    def _refuse_sequences(self, series: BigOperator) -> None:
        """In a sum over i, x_i and a_ij look like the terms of a sequence."""
        index = series.variable
        for name in sorted(self.reached_from(self._names_in(series.body))):
            subscript = name.partition("_")[2]
            if subscript == index or (len(subscript) == 2 and index in [*subscript]):
                raise InputError(
                    f"{name[:40]} does not change with the index {index[:40]}; "
                    "make it a function of the index, or rename it"
                )

    def _check(self, tree: Tree, parameters: set[str], bound: set[str]) -> set[str]:
        """Gives the claim's variables that a diff or a subs in the tree acts on."""
        if isinstance(tree, BigOperator):
            inner, own = bound | {tree.variable}, parameters - {tree.variable}
            role = "integral's variable" if tree.operator == "integral" else "index"
            self._refuse_hiding(tree.variable, role, tree.body, inner)
            if tree.operator != "integral":
                self._refuse_sequences(tree)
            ends = (self._check(end, parameters, bound) for end in (tree.low, tree.high))
            return self._check(tree.body, own, inner).union(*ends)
        varied = set().union(*(self._check(child, parameters, bound) for child in children(tree)))
        if not isinstance(tree, Call):
            return varied
        targets = _varied_by(tree)
        outer = (set(targets) - bound) | self._varied.get(tree.function, set())
        if targets or outer:
            formulas = tree.arguments[:1] if targets else tree.arguments
            names = set().union(*map(self._names_in, formulas))
            for variable in sorted(outer):
                self._refuse_ties(names - bound, variable, "diff and subs cannot follow that")
            # With D(u, t) = diff(u, t), D(x², x) would be 0, and reads as 2x.
            if (absent := parameters.intersection(targets) - names) and names & parameters:
                raise InputError(
                    f"{min(names & parameters)[:40]} is a number and no formula in "
                    f"{min(absent)[:40]}; write {tree.function} where the function is called"
                )
        return varied | outer

    def refuse_unclear_names(self) -> None:
        trees = self._trees
        for definition in trees.definitions:
            own = set(definition.parameters)
            for name in definition.parameters:
                self._refuse_hiding(name, "parameter", definition.body, own)
            self._varied[definition.name] = self._check(definition.body, own, own)
        for tree in (*trees.given, *trees.equations, *trees.goals):
            self._check(tree, set(), set())
