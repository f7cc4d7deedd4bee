"""The built-in claims. Each one comes after the certificates that it rests on."""

from difflib import get_close_matches

from cells.kernel.errors import InputError

from . import (
    balanced_wins,
    curvature,
    f1_slope,
    ks_unique,
    local_model,
    one_sided_optimal,
    one_sided_wins,
    phi,
)
from .theorem import Theorem

THEOREMS = {
    claim.name: claim
    for claim in (
        f1_slope.f1_slope(),
        ks_unique.ks_unique(),
        one_sided_wins.one_sided_wins(),
        curvature.convex(),
        curvature.concave(),
        curvature.saddle(),
        one_sided_wins.cannibalization_bound(),
        balanced_wins.balanced_wins(),
        phi.phi_optimum(),
        phi.phi_threshold(),
        local_model.local_formula(),
        local_model.local_one_sided(),
        local_model.local_concave(),
        local_model.local_convex(),
        local_model.local_saddle(),
        ks_unique.ks_unique_any_allocation(),
        one_sided_optimal.one_sided_optimal(),
        one_sided_optimal.one_sided_any_budget(),
    )
}


def theorem_named(name: str) -> Theorem:
    if name not in THEOREMS:
        near = get_close_matches(name[:80], THEOREMS, n=1)
        hint = f"did you mean {near[0]!r}?" if near else "`certify list` names them"
        raise InputError(f"there is no claim {name[:40]!r}; {hint}")
    return THEOREMS[name]
