"""The energy H, whose minimum is μ (lemma `minimum-principle`).

So any trial point bounds μ from above. A point is given by its loads: y = exp(−u), x = exp(−v).
"""

from collections.abc import Mapping

from certify.trusted.model.karp_sipser import ENERGY

from .theorem import Part, algebra


def at(*, shares: tuple[str, str], u: tuple[str, str], v: tuple[str, str]) -> str:
    """H for the allocation `shares`, at the loads u and v. The flexible type is first."""
    names = ("left", "right", "u1", "u2", "v1", "v2")
    pairs = (f"{name}, {value}" for name, value in zip(names, (*shares, *u, *v), strict=True))
    return f"subs(H, {', '.join(pairs)})"


def identities(names: str, rates: Mapping[str, str], let: Mapping[str, str], *lines: str) -> Part:
    """`rates` defines alpha_f and alpha by the `names`."""
    return algebra(f"{names} left right u1 u2 v1 v2", {**rates, **ENERGY, **let}, *lines)
