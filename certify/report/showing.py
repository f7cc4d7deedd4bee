"""What the claims and certificates say, and all that they rest on."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from cells.frontend.options import Number, exact
from cells.frontend.pasted import plain_formula
from cells.kernel.errors import InputError, Rejected
from certify.trusted.certificate import theorem_kind
from certify.trusted.certificate.format import Payload, read_certificate
from certify.trusted.certificate.kinds import kind_of
from certify.trusted.theorems import THEOREMS, theorem_named
from certify.trusted.theorems.lemmas import CITED, LEMMAS
from certify.trusted.theorems.theorem import Theorem

_ALIASES = {"α_f": "alpha_f", "α": "alpha", "b_l": "left", "b_r": "right", "B": "budget"}


@dataclass(frozen=True)
class Support:
    """`kind` is identity, cells, certificate, lemma or cited. `of` is the claim that uses it."""

    kind: str
    name: str
    says: str
    of: str


@dataclass(frozen=True)
class Shown:
    """`covered` is None unless a point was given. Showing a file does not replay it."""

    claim: str
    kind: str
    summary: list[str]
    statement: dict[str, Any]
    rests_on: list[Support]
    covered: bool | None


@dataclass(frozen=True)
class Listed:
    """`says` is machine-checked on `region`, given the `cited` results and our lemmas."""

    claim: str
    paper: str
    says: str
    region: str
    paper_region: str
    cited: list[str]
    long: bool


def _support(claim: Theorem) -> list[Support]:
    """The claim's own steps, then what its certificates take on trust."""
    rows = []
    for name, part in claim.parts.items():
        rows += [Support("identity", name, line, claim.name) for line in part.get("identities", [])]
        rows += [Support("cells", name, line, claim.name) for line in part.get("prove", [])]
    waiting, seen = [claim], set()
    while waiting:
        user = waiting.pop(0)
        for kind, name, says in (
            *(("certificate", name, THEOREMS[name].says) for name in user.certificates),
            *(("lemma", name, LEMMAS[name]) for name in user.lemmas),
            *(("cited", name, CITED[name]) for name in user.cited),
        ):
            if (kind, name) not in seen:
                seen.add((kind, name))
                rows.append(Support(kind, name, says, user.name))
                waiting += [THEOREMS[name]] if kind == "certificate" else []
    return rows


def list_claims() -> list[Listed]:
    return [
        Listed(
            claim=claim.name,
            paper=claim.paper,
            says=claim.says,
            region=", ".join(claim.region),
            paper_region=claim.paper_region,
            cited=[row.says for row in _support(claim) if row.kind == "cited"],
            long=claim.long,
        )
        for claim in THEOREMS.values()
    ]


def _payload(target: str | Path) -> Payload:
    path = Path(target)
    if isinstance(target, Path) or (target not in THEOREMS and (path.suffix or path.exists())):
        return read_certificate(path).payload
    return theorem_kind.payload_of(theorem_named(target).name, {}, {})


def show(target: str | Path, *, at: Mapping[str, Number] | None = None) -> Shown:
    """`target` is a claim's name or a certificate's path; `at` is a point to look up."""
    payload = _payload(target)
    point = {}
    for typed, value in (at or {}).items():
        name = plain_formula(typed)
        if payload["kind"] != "user":
            name = _ALIASES.get(name, name.replace("-", "_"))
        point[name] = exact(value, f"--at {name[:40]}")
    try:
        kind = kind_of(payload)
        summary = kind.describe(payload)
        covered = kind.covers(payload, point) if point else None
        if payload["kind"] == "theorem":
            support = _support(theorem_kind.claim_of(payload))
        else:  # `describe` has compared these rows with the product's own
            rows = payload["rests_on"]
            support = [Support(row["kind"], row["name"], "", payload["claim"]) for row in rows]
    except Rejected as error:
        raise InputError(f"{target}: not a valid certificate: {error}") from None
    return Shown(payload["claim"], payload["kind"], summary, payload["statement"], support, covered)
