"""What a built-in claim is made of. Claims are data: `cells` does all the proving."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from cells.kernel.core.parser import NAME

Part = dict[str, list[str]]
Restriction = Mapping[str, list[str]]

# The paper's numbered results, in the order in which it states them.
PAPER_ORDER = (
    *(f"Theorem {n}" for n in (1, 2, 3, 4, 5, 6)),
    *("Proposition 1", "Proposition 2"),
    *(f"Theorem {n}" for n in (7, 8, 9)),
    *("Proposition 3", "Proposition 4", "Claim 2"),
)
ANSWER = "answers an open question"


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
    """`says` holds on `region`. It follows from the parts, by what the theorem rests on."""

    # What a certificate holds, and `verify` compares.
    name: str
    says: str
    region: Sequence[str]
    parts: Mapping[str, Part]
    # The paper's result that it stands for, such as "Theorem 9" or "extends Theorem 8".
    paper: str
    # What it rests on; compared too.
    certificates: Sequence[str] = ()
    lemmas: Sequence[str] = ()
    cited: Sequence[str] = ()
    # The proof at one point passes through smaller s = αᶠ + α and d = αᶠ − α.
    uses_smaller_rates: bool = False
    # The ranges to which `restriction.restricted` has cut the region.
    restricted: Restriction = field(default_factory=dict)

    @property
    def number(self) -> str:
        """The paper's result that this proves, such as "Theorem 9"; "" for a further result."""
        return self.paper if self.paper in PAPER_ORDER else ""

    @property
    def place(self) -> int:
        """A key that sorts by the paper's order, with the further results last."""
        return PAPER_ORDER.index(self.number) if self.number else len(PAPER_ORDER)
