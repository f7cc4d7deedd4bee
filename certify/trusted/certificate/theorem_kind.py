"""Certificates of the built-in claims."""

from collections.abc import Mapping
from typing import Any

from cells.kernel.core.errors import Rejected
from cells.kernel.core.exact import Exact
from cells.kernel.core.expression import variable
from cells.kernel.core.logic import relation_of
from cells.kernel.core.parser import parse_chain
from cells.kernel.core.statement import ORDERS
from cells.runtime.replay import replay as replay_proofs
from cells.runtime.workers import Workers
from certify.trusted.earlier import format_1
from certify.trusted.earlier.vocabulary import VOCABULARIES
from certify.trusted.theorems import THEOREMS, restriction
from certify.trusted.theorems.theorem import Theorem

from . import points
from .format import FORMAT, Payload, make_payload


def file_name(name: str, ranges: restriction.Restriction) -> str:
    """A restricted certificate never takes the place of a whole one."""
    return f"{name}-restricted.json" if ranges else f"{name}.json"


def statement_of(claim: Theorem) -> dict[str, Any]:
    statement = {"says": claim.says, "region": list(claim.region), "parts": dict(claim.parts)}
    return statement | ({"restricted": dict(claim.restricted)} if claim.restricted else {})


def rests_on(claim: Theorem) -> list[dict[str, str]]:
    kinds = {"certificate": claim.certificates, "lemma": claim.lemmas, "cited": claim.cited}
    return [{"kind": kind, "name": each} for kind, names in kinds.items() for each in names]


def payload_for(claim: Theorem, proof: Mapping[str, Any]) -> Payload:
    return make_payload("theorem", claim.name, statement_of(claim), proof, rests_on(claim))


def ranges_of(payload: Payload) -> restriction.Restriction:
    ranges = payload["statement"].get("restricted", {})
    if not isinstance(ranges, dict):
        raise Rejected("the restriction is not a table of ranges")
    return ranges


def theorems_of(payload: Payload) -> Mapping[str, Theorem]:
    """The built-in theorems, as the payload's format states them."""
    if payload["format"] == 1:
        return format_1.theorems()
    had = VOCABULARIES[payload["format"]].theorems if payload["format"] < FORMAT else THEOREMS
    return {name: theorem for name, theorem in THEOREMS.items() if name in had}


def claim_of(payload: Payload) -> Theorem:
    """The built-in claim, if the payload states exactly that."""
    name, theorems = payload["claim"], theorems_of(payload)
    if name not in theorems:
        raise Rejected(f"there is no built-in claim {name!r} in format {payload['format']}")
    claim = restriction.restricted(theorems[name], ranges_of(payload))
    if payload["statement"] != statement_of(claim):
        raise Rejected(f"the statement is not that of {name}")
    if payload["rests_on"] != rests_on(claim):
        raise Rejected(f"the list of what it rests on is not that of {name}")
    return claim


def replay_parts(claim: Theorem, proof: Mapping[str, Any], workers: Workers) -> None:
    if set(proof) != set(claim.parts):
        raise Rejected("the proof does not have the statement's parts")
    replay_proofs(list(claim.parts.values()), [proof[name] for name in claim.parts], workers)


def replay(payload: Payload, workers: Workers) -> None:
    replay_parts(claim_of(payload), payload["proof"], workers)


def covers(payload: Payload, point: Mapping[str, Exact]) -> bool:
    claim = claim_of(payload)
    names = restriction.parameters_of(claim)
    points.require_names(point, names)
    scope = {name: variable(name) for name in names}
    links = [link for line in claim.region for link in parse_chain(line, scope, ORDERS)]
    return points.meets([relation_of(*link) for link in links], point)
