"""The statement of a claim that may use μ: with its model, and a value for each parameter."""

from collections.abc import Collection
from dataclasses import replace
from itertools import product
from typing import Any

from cells.frontend import stored
from cells.frontend.claims import Claim, defined_names, statement_of, with_definitions
from cells.frontend.pasted import Names
from cells.frontend.scopes import Scopes
from cells.frontend.syntax import (
    BigOperator,
    Call,
    Definition,
    Name,
    Tree,
    free_names,
    nodes,
    with_children,
)
from cells.kernel.core.errors import InputError, ParseError
from cells.runtime.arguments import option
from certify.trusted.model.block_model import BlockModel
from certify.trusted.model.local import CLOSED_FORM, LocalModel
from certify.trusted.rules.mu_claims.statement import SHARES

from .models import ModelSource, fixed_names, read_model

_LOCAL_DOMAIN = ("left", "1 - left", "right", "1 - right", "p", "p_f - p", "1/2 - p_f")


def _with_defaults_in_scope(claim: Claim, model: BlockModel | LocalModel) -> dict[str, list[str]]:
    """A formula may use a number that only the model's file gives."""
    try:
        return statement_of(claim)
    except ParseError as error:
        for name, value in model.defaults.items():
            if error.reason.startswith(f"unknown name {name!r}") and name not in claim.let:
                return _with_defaults_in_scope(
                    replace(claim, let={**claim.let, name: value.text}), model
                )
        raise


def _is_mu(tree: Tree) -> bool:
    return isinstance(tree, Call) and tree.function == "mu"


def _spellings(name: str, among: list[str]) -> list[str]:
    """Such as α for alpha."""
    names = Names(among)
    found = names.meant_by(name) or (names.meant_by("lambda") if name == "imbalance" else [])
    return [name] if name in found else list(found)


class _Calls:
    """Gives each setting its parameter's own name, and notes which parameters calls leave unset.

    `changes` has each parameter that a call leaves unset, with each one that the same call changes.
    """

    def __init__(self, model: BlockModel | LocalModel) -> None:
        self.model, self.unset = model, dict[str, None]()
        self.changes: dict[tuple[str, str], None] = {}
        self.parameters = [name for name in model.parameters if name not in SHARES]

    def _parameter(self, typed: str) -> str:
        meant = [name for name in self.parameters if _spellings(name, [typed])]
        if typed not in meant and len(meant) != 1:
            takes = ", ".join(self.parameters) or "none"
            raise InputError(
                f"the {self.model.name} model has no parameter {typed[:40]}; mu can set {takes}"
            )
        return typed if typed in meant else meant[0]

    def renamed(self, tree: Tree, own: tuple[str, ...] = (), indices: tuple[str, ...] = ()) -> Tree:
        """`own` are the parameters of the function that the tree is in."""
        indices += (tree.variable,) if isinstance(tree, BigOperator) else ()
        tree = with_children(tree, lambda child: self.renamed(child, own, indices))
        if not (isinstance(tree, Call) and _is_mu(tree)):
            return tree
        settings = [(self._parameter(name), value) for name, value in tree.settings]
        # An index, or the s of f(s) = mu(s, 0), may have a parameter's name by chance.
        in_shares = set(own) & set().union(*map(free_names, tree.arguments))
        # So may the b of mu(b, 0).
        in_shares |= {each.text for each in tree.arguments if isinstance(each, Name)}
        for name in self.parameters:
            if name not in dict(settings) and (alike := _spellings(name, [*indices, *in_shares])):
                raise InputError(
                    f"{alike[0]} is a parameter of the {self.model.name} model too;"
                    f" rename yours, or write mu(…, {name} = {alike[0]})"
                )
            if name not in dict(settings) and name not in own:
                if alike := _spellings(name, list(own)):
                    settings.append((name, Name(alike[0])))
                else:
                    self.unset[name] = None
        changed = [
            name
            for name, value in (*zip(SHARES, tree.arguments, strict=False), *settings)
            if not (isinstance(value, Name) and _spellings(name, [value.text]))
        ]
        kept = [name for name in self.parameters if name not in (*dict(settings), *own)]
        self.changes |= dict.fromkeys(product(kept, changed))
        if isinstance(self.model, BlockModel):
            return replace(tree, settings=tuple(settings))
        if len(tree.arguments) != len(SHARES) or len(dict(settings)) < len(settings):
            raise InputError("mu takes 2 arguments, and sets each parameter at most once")
        rates = (dict(settings).get(name, Name(name)) for name in self.parameters)
        return Call("mu", (*tree.arguments, *rates))


def _parameters_first(definitions: list[Definition], parameters: list[str]) -> list[Definition]:
    """A call of mu can use only the definitions before it."""
    early = set(parameters)
    for each in reversed(definitions):
        if each.name in early:
            for node in nodes(each.body):
                early.add(node.text if isinstance(node, Name) else getattr(node, "function", ""))
    return sorted(definitions, key=lambda each: each.name not in early)


def _local_mu() -> Definition:
    """For k = 2 it is a rational function, so the claim stays an ordinary one."""
    parts: dict[str, Tree] = {}

    def spelt_out(tree: Tree) -> Tree:
        return (
            parts.get(tree.text, tree) if isinstance(tree, Name) else with_children(tree, spelt_out)
        )

    for name, text in CLOSED_FORM.items():
        parts[name] = spelt_out(stored.parse(text))
    # The roots give it a value only where it is the model's μ.
    roots = " + ".join(f"sqrt({gap})" for gap in _LOCAL_DOMAIN)
    return Definition("mu", (*SHARES, "p_f", "p"), spelt_out(stored.parse(f"mu + 0*({roots})")))


def _used_names(trees: stored.StatementTrees) -> set[str]:
    relations = (*trees.given, *trees.equations, *trees.goals)
    return set().union(*map(free_names, relations), *(each.uses for each in trees.definitions))


def _idle_names(trees: stored.StatementTrees) -> list[str]:
    """The variables, definitions and functions' parameters that no formula uses."""
    names = [each.name for each in (*trees.variables, *trees.unknowns)]
    idle = []
    for each in trees.definitions:
        if any(map(_is_mu, nodes(each.body))):
            idle += [name for name in each.parameters if name not in free_names(each.body)]
        elif not each.parameters:
            names.append(each.name)
    used = _used_names(trees)
    return [*idle, *(name for name in names if name not in used)]


def _refuse_idle_names(
    trees: stored.StatementTrees, included: Collection[str], model: BlockModel | LocalModel
) -> None:
    """A name that is meant to reach the model, and does not, would leave it at a default.

    Other claims may need the `included` names, so those are refused only if they come close.
    """
    parameters = [name for name in model.parameters if name not in SHARES]
    ranged = [each.name for each in (*trees.variables, *trees.unknowns)]
    for name in (*ranged, *(each.name for each in trees.definitions), *included):
        if any(_spellings(fixed, [name]) for fixed in fixed_names(model)):
            raise InputError(
                f"the {model.name} model has its own {name}, which a claim cannot set;"
                " use another name"
            )

    def comes_close(name: str) -> bool:
        loose = name.lower().replace("_", "")
        return any(
            loose == each.lower().replace("_", "") or _spellings(each, [name])
            for each in (*parameters, "imbalance")
        )

    idle = [name for name in _idle_names(trees) if model.defaults or comes_close(name)]
    for name in (*idle, *filter(comes_close, included)):
        if name not in parameters:
            raise InputError(
                f"{name} has no effect: no formula uses it, and the {model.name} model"
                f" takes {', '.join(parameters) or 'no parameter'}"
            )


def _refuse_unclear_changes(trees: stored.StatementTrees, calls: _Calls) -> None:
    """With alpha = alpha_f/2, mu(1, 0, alpha_f = 3) may or may not change alpha too."""
    scopes = Scopes(trees, calls.unset if isinstance(calls.model, BlockModel) else ())
    scopes.refuse_unclear_names()
    for kept, changed in calls.changes:
        if _spellings(changed, [*scopes.reached_from([kept])]):
            raise InputError(
                f"{kept} is defined from {changed}, which a call of mu changes;"
                f" give {kept} in that call too"
            )


def _refuse_hidden_defaults(
    claim: Claim, declared: list[str], model: BlockModel | LocalModel
) -> None:
    """With no definition, E is read as e, and ab as a*b."""
    rest = {name: x.text for name, x in model.defaults.items() if not _spellings(name, declared)}
    reread = _with_defaults_in_scope(replace(claim, let={**claim.let, **rest}), model)
    if hidden := sorted(rest.keys() & _used_names(stored.parse_statement(reread))):
        raise InputError(
            f"{hidden[0]} is a parameter of the {model.name} model, and reads as something else;"
            f" give it a value with {option('let')}"
        )


def mu_model(source: ModelSource | None) -> BlockModel | LocalModel:
    return LocalModel(2) if source == "local" else read_model(source or "global", ["local"])


def statement_in_model(claim: Claim, source: ModelSource | None) -> dict[str, Any]:
    """As `statement_of`. If the claim calls mu, the model is added: the paper's by default."""
    model = mu_model(source)
    statement = _with_defaults_in_scope(claim, model)
    trees = stored.parse_statement(statement)
    defined = [each.name for each in trees.definitions]
    declared = [*(each.name for each in (*trees.variables, *trees.unknowns)), *defined]
    formulas = [
        *(each.body for each in trees.definitions),
        *trees.given,
        *trees.equations,
        *trees.goals,
    ]
    if "mu" in declared or not any(_is_mu(node) for tree in formulas for node in nodes(tree)):
        return statement

    calls = _Calls(model)
    definitions = [replace(d, body=calls.renamed(d.body, d.parameters)) for d in trees.definitions]
    given, equations, goals = (
        [*map(calls.renamed, part)] for part in (trees.given, trees.equations, trees.goals)
    )
    included = list(defined_names(claim.included))
    if wanted := [alike for name in calls.unset for alike in _spellings(name, included)]:
        return statement_in_model(with_definitions(claim, claim.included, wanted), source)
    for name in calls.unset:
        if alike := _spellings(name, declared):
            definitions += [] if name in alike else [Definition(name, (), Name(alike[0]))]
        elif name in model.defaults:
            definitions.append(Definition(name, (), stored.parse(model.defaults[name].text)))
        else:
            raise InputError(
                f"the {model.name} model needs {name}: give it a range with {option('over')},"
                f" or a value with {option('let')}"
            )
    trees = replace(trees, definitions=definitions, given=given, equations=equations, goals=goals)
    _refuse_idle_names(trees, included, model)
    _refuse_hidden_defaults(claim, declared, model)
    definitions = _parameters_first(definitions, list(calls.unset))
    _refuse_unclear_changes(replace(trees, definitions=definitions), calls)
    if isinstance(model, LocalModel):
        definitions.insert(0, _local_mu())
    lines = replace(trees, definitions=definitions).lines()
    lines |= {key: part for key, part in statement.items() if key not in lines}
    return lines if isinstance(model, LocalModel) else {**lines, "model": model.to_json()}
