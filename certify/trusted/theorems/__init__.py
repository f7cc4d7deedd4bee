"""The built-in claims. Each one comes after the certificates that it rests on.

A result's file holds its statement, its region, the parts that `cells` checks, and the names of the
lemmas that join them, which docs/proofs.md proves. Start at theorem.py. What several results share
is in triangle.py, energy.py, allocation.py, balanced.py and calculus.py. Titles, and the statements
in words, are in certify/output.

A function's arguments exist for the tests, which pass a constant that makes the theorem false.
"""

import re

from cells.kernel.core.errors import InputError
from cells.runtime.arguments import nearest

from . import (
    balanced_trap,
    balanced_wins,
    best_split,
    budget_switches_twice,
    curvature,
    diagonal_threshold,
    e_is_sharp,
    f1_slope,
    full_budget,
    ks_unique,
    local_k3,
    local_model,
    no_regular_edges,
    one_sided_optimal,
    one_sided_wins,
    phi,
    single_crossing,
)
from .theorem import PAPER_ORDER, Theorem

THEOREMS = {
    claim.name: claim
    for claim in (
        f1_slope.f1_slope(),
        ks_unique.ks_unique(),
        one_sided_wins.one_sided_wins(),
        curvature.convex(),
        curvature.concave(),
        curvature.saddle(),
        full_budget.one_sided_full_budget(),
        full_budget.cannibalization_bound(),
        balanced_wins.balanced_wins(),
        phi.phi_optimum(),
        phi.phi_threshold(),
        local_model.local_formula(),
        local_model.local_one_sided(),
        local_model.local_concave(),
        local_model.local_convex(),
        local_model.local_saddle(),
        local_k3.local_one_sided_k3(),
        ks_unique.ks_unique_any_allocation(),
        one_sided_optimal.one_sided_optimal(),
        one_sided_optimal.one_sided_any_budget(),
        no_regular_edges.one_sided_no_regular_edges(),
        e_is_sharp.e_is_sharp(),
        diagonal_threshold.diagonal_threshold(),
        best_split.best_split_is_extreme(),
        single_crossing.single_crossing(),
        single_crossing.boundary_at_large_alpha(),
        single_crossing.boundary_at_small_gap(),
        budget_switches_twice.budget_switches_twice(),
        one_sided_wins.one_sided_wins_sharp(),
        balanced_trap.balanced_trap(),
    )
}


# "Theorem 9", "thm. 9", "theorem-9", "9", "Prop 2", "claim 2"
_NUMBERED = re.compile(r"(theorem|thm|proposition|prop|claim|)[ .~_-]*([0-9]{1,3})")
_KINDS = {"prop": "Proposition", "proposition": "Proposition", "claim": "Claim"}


def in_paper_order() -> list[Theorem]:
    """The paper's results as it orders them, and then the further ones.

    >>> in_paper_order()[0].number
    'Theorem 1'
    """
    return sorted(THEOREMS.values(), key=lambda theorem: theorem.place)


def paper_number(name: str) -> str | None:
    """The number that a user means, if the name is one.

    >>> paper_number("thm 9"), paper_number("convex")
    ('Theorem 9', None)
    """
    found = _NUMBERED.fullmatch(name.strip().lower())
    return f"{_KINDS.get(found[1], 'Theorem')} {int(found[2])}" if found else None


def theorems_named(name: str) -> list[Theorem]:
    """The theorem of that name, or all that prove the paper's result of that number.

    >>> [theorem.name for theorem in theorems_named("Theorem 5")]
    ['convex', 'concave']
    """
    if name in THEOREMS:
        return [THEOREMS[name]]
    number = paper_number(name)
    if found := [theorem for theorem in THEOREMS.values() if theorem.number == number]:
        return found
    if number in PAPER_ORDER:
        raise InputError(f"{number} is cited from the paper, and has no certificate")
    near = nearest(name, THEOREMS)
    hint = f"did you mean {near!r}?" if near else "`certify list` names them"
    raise InputError(f"there is no claim {name[:40]!r}; {hint}")


def theorem_named(name: str) -> Theorem:
    """As `theorems_named`, where only one will do.

    >>> theorem_named("9").name
    'one-sided-wins'
    """
    first, *others = theorems_named(name)
    if others:
        names = " or ".join(theorem.name for theorem in (first, *others))
        raise InputError(f"{first.number} has several certificates; name one: {names}")
    return first
