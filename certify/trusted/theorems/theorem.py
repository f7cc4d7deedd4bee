"""What a built-in claim is made of. Claims are data: `cells` does all the proving."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from cells.kernel.parser import NAME

Part = dict[str, list[str]]


def part(
    ranges: Sequence[str] = (),
    let: Mapping[str, str] | None = None,
    *,
    solve: Sequence[str] = (),
    equations: Sequence[str] = (),
    given: Sequence[str] = (),
    prove: Sequence[str] = (),
    identities: Sequence[str] = (),
) -> Part:
    """A statement for `cells`, with only the definitions that it needs."""
    needed = set(NAME.findall(" ".join([*equations, *given, *prove, *identities])))
    definitions: list[str] = []
    for name, formula in reversed(list((let or {}).items())):
        if name in needed:
            definitions.insert(0, f"{name} = {formula}")
            needed.update(NAME.findall(formula))
    fields = {
        "for": ranges,
        "solve": solve,
        "let": definitions,
        "equations": equations,
        "given": given,
        "prove": prove,
        "identities": identities,
    }
    return {key: list(lines) for key, lines in fields.items() if lines}


def algebra(names: str, let: Mapping[str, str], *identities: str) -> Part:
    """Identities. They hold wherever both sides have a value, so the ranges play no part."""
    return part([f"0 <= {name} <= 1" for name in names.split()], let, identities=identities)


@dataclass(frozen=True)
class Theorem:
    """`says` holds on `region`. It follows from the parts, by what the claim rests on."""

    name: str
    says: str
    region: Sequence[str]
    parts: Mapping[str, Part]
    paper: str
    paper_region: str
    certificates: Sequence[str] = ()
    lemmas: Sequence[str] = ()
    cited: Sequence[str] = ()
    long: bool = False
    # The proof at one point passes through smaller s = αᶠ + α and d = αᶠ − α.
    uses_smaller_rates: bool = False
