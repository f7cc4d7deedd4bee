"""All that a certificate rests on: what is checked, what is proved on paper, and what is cited."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from cells.frontend.public import Displayed
from certify.coq import LEMMAS_IN_COQ, whole_theorem
from certify.output.lemmas import BUILDS_ON, CITED, LEMMAS
from certify.trusted.certificate import theorem_kind
from certify.trusted.certificate.format import Payload
from certify.trusted.certificate.uses import Use, uses_of
from certify.trusted.theorems.theorem import Theorem

LEMMAS_PAGE = "docs/proofs.md"
IN_COQ, ON_PAPER = "checked in Coq", "proved on paper"


@dataclass(frozen=True)
class Support(Displayed):
    """`kind` is identity, cells, certificate, lemma or cited. `of` is what uses it.

    The `status` of a lemma or cited result is "checked in Coq", "proved on paper" or "cited".
    """

    kind: str
    name: str
    says: str
    of: str
    status: str = ""


def _status(kind: str, name: str) -> str:
    return {"lemma": IN_COQ if name in LEMMAS_IN_COQ else ON_PAPER, "cited": "cited"}.get(kind, "")


def whole_in_coq(payload: Payload) -> str:
    """What the Coq proof of the whole theorem rests on; "" if there is no such proof."""
    whole = whole_theorem(payload)
    if not whole:
        return ""
    rest = f"only {whole.on_paper}" if whole.on_paper else "nothing"
    return (
        f"the whole theorem is {whole.statement.rpartition('.')[2]} in certify/coq/Statements.v, "
        f"and its Coq proof leaves {rest} on paper"
    )


def _instance(use: Use) -> str:
    at = ", ".join(f"{name} = {formula}" for name, formula in use["at"].items())
    return f"used at {at}" if at else "used as it stands"


def support_of(payload: Payload, supplied: Mapping[str, Theorem] | None = None) -> list[Support]:
    """The claim's own steps, then what it and the certificates under it take on trust.

    The payload has passed `summary_of`. `supplied` are the theorems whose files are at
    hand, which may be of another format.
    """
    claim, theorems = payload["claim"], {**theorem_kind.theorems_of(payload), **(supplied or {})}
    rows = []
    parts = payload["statement"]["parts"] if payload["kind"] == "theorem" else {}
    for name, part in parts.items():
        rows += [Support("identity", name, line, claim) for line in part.get("identities", [])]
        rows += [Support("cells", name, line, claim) for line in part.get("prove", [])]
    # A user's lemmas are their own, whatever they are called. A claim about μ rests on ours.
    if payload["kind"] == "user" and "model" not in payload["statement"]:
        return [
            Support("certificate", use["claim"], _instance(use), claim) for use in uses_of(payload)
        ]
    further = BUILDS_ON.get(claim, ()) if payload["kind"] == "theorem" else ()
    return rows + taken_on_trust(claim, [*payload["rests_on"], *_lemmas(further)], theorems)


def _lemmas(names: Sequence[str]) -> list[dict[str, str]]:
    return [{"kind": "lemma", "name": name} for name in names]


def taken_on_trust(
    claim: str, rests_on: Sequence[Mapping[str, str]], theorems: Mapping[str, Theorem]
) -> list[Support]:
    """The certificates, lemmas and cited results that are named, and all that lies under them."""
    texts = {
        "certificate": {name: each.says for name, each in theorems.items()},
        "lemma": LEMMAS,
        "cited": CITED,
    }
    rows, waiting = dict[tuple[str, str], Support](), [(claim, rests_on)]
    for user, needs in waiting:  # which grows
        for kind, name in ((row["kind"], row["name"]) for row in needs):
            if (kind, name) not in rows:
                says = texts.get(kind, {}).get(name, "")
                rows[kind, name] = Support(kind, name, says, user, _status(kind, name))
                further = _lemmas(BUILDS_ON.get(name, ()))
                if kind == "certificate" and name in theorems:
                    waiting.append((name, theorem_kind.rests_on(theorems[name]) + further))
                elif kind == "lemma":
                    waiting.append((name, further))
    return list(rows.values())


def checked_steps(rows: Sequence[Support]) -> str:
    """Such as "12 exact identities and 1 inequality (loss, rate of loss)"; "" if there are none."""
    kinds = [row.kind for row in rows]
    counts = [
        f"{count} {stem}{'y' if count == 1 else 'ies'}"
        for kind, stem in (("identity", "exact identit"), ("cells", "inequalit"))
        if (count := kinds.count(kind))
    ]
    parts = dict.fromkeys(row.name for row in rows if row.kind in ("identity", "cells"))
    return f"{' and '.join(counts)} ({'; '.join(parts)})" if counts else ""
