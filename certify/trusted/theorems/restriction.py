"""A claim on a smaller region: ranges for some of its parameters."""

from dataclasses import replace
from typing import Any

from cells.kernel.core.errors import InputError
from cells.kernel.core.exact import Exact
from cells.kernel.core.parser import NAME

from .theorem import Part, Restriction, Theorem

PARAMETERS = ("alpha_f", "alpha", "p_f", "p", "left", "right", "budget")

__all__ = ["Restriction", "enough_for", "parameters_of", "restricted"]


def parameters_of(claim: Theorem) -> list[str]:
    used = NAME.findall(" ".join(claim.region))
    return [name for name in PARAMETERS if name in used]


def _subject(claim: Theorem, name: str) -> str:
    known = parameters_of(claim)
    if name == "budget" and name not in known and "left" in known:
        return "left + right"
    if name not in known:
        raise InputError(f"{claim.name} has the parameters {', '.join(known)}, not {name[:40]}")
    return name


def _between(ends: Any, subject: str) -> str:
    if not isinstance(ends, list) or list(map(type, ends)) != [str, str]:
        raise InputError("a restriction is a pair of numbers")
    # A bound that parses alone cannot change the meaning of the line that it goes into.
    low, high = map(Exact, ends)
    if low.compare(high) > 0:
        raise InputError(f"the range of {subject} is empty")
    return f"{low} <= {subject} <= {high}"


def _conditions(claim: Theorem, part: Part, ranges: Restriction) -> list[str]:
    """What the part may assume. Leaving a condition out only makes the part prove more.

    Only a part over the triangle, whose first variables are s and t, assumes anything.
    """
    names = [line.split()[2] for line in part.get("for", [])]
    if names[:2] != ["s", "t"] or "prove" not in part:
        return []
    subjects = {"budget": "budget"} if "budget" in names else {}
    if not claim.uses_smaller_rates:
        subjects |= {"alpha_f": "s*(1 + t)/2", "alpha": "s*(1 - t)/2"}
    lines = [_between(ranges[name], subjects[name]) for name in sorted(subjects) if name in ranges]
    if claim.uses_smaller_rates and "alpha_f" in ranges:
        most = ranges["alpha_f"][1]
        low, high = ranges.get("alpha", ["0", most])
        lines += [f"s <= ({most}) + ({high})", f"s*t <= ({most}) - ({low})"]
    return lines


def restricted(claim: Theorem, ranges: Restriction) -> Theorem:
    """The theorem on the part of its region that lies within the ranges."""
    # This line also checks that each end is a number, before a part's condition uses it.
    region = [_between(ranges[name], _subject(claim, name)) for name in sorted(ranges)]
    parts = {}
    for name, part in claim.parts.items():
        conditions = _conditions(claim, part, ranges)
        parts[name] = {**part, "given": part.get("given", []) + conditions} if conditions else part
    return replace(claim, region=(*claim.region, *region), parts=parts, restricted=dict(ranges))


def enough_for(claim: Theorem, ranges: Restriction) -> dict[str, list[str]]:
    """How far the certificates that a restricted claim rests on may be restricted."""
    if claim.uses_smaller_rates:
        return {}
    return {name: ranges[name] for name in ("alpha_f", "alpha") if name in ranges}
