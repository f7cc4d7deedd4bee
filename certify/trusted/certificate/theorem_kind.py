"""Certificates of the built-in claims."""

from collections.abc import Mapping
from typing import Any

from cells.kernel.errors import Rejected
from cells.kernel.exact import Exact
from cells.kernel.expression import variable
from cells.kernel.parser import parse_chain
from cells.kernel.statement import ORDERS, relation_of
from cells.runtime.replay import replay as replay_proofs
from cells.runtime.workers import Workers
from certify.trusted.theorems import THEOREMS, restriction
from certify.trusted.theorems.theorem import Theorem

from . import points
from .format import Payload, make_payload


def file_name(name: str, ranges: restriction.Ranges) -> str:
    """A restricted certificate never takes the place of a whole one."""
    return f"{name}-restricted.json" if ranges else f"{name}.json"


def payload_of(name: str, ranges: restriction.Ranges, proof: Mapping[str, Any]) -> Payload:
    claim = restriction.restricted(THEOREMS[name], ranges)
    statement = {"says": claim.says, "region": list(claim.region), "parts": dict(claim.parts)}
    kinds = {"certificate": claim.certificates, "lemma": claim.lemmas, "cited": claim.cited}
    rests_on = [{"kind": kind, "name": each} for kind, names in kinds.items() for each in names]
    restricted = {"restricted": dict(ranges)} if ranges else {}
    return make_payload("theorem", name, statement | restricted, proof, rests_on)


def ranges_of(payload: Payload) -> restriction.Ranges:
    ranges = payload["statement"].get("restricted", {})
    if not isinstance(ranges, dict):
        raise Rejected("the restriction is not a table of ranges")
    return ranges


def claim_of(payload: Payload) -> Theorem:
    """The built-in claim, if the payload states exactly that."""
    name, ranges = payload["claim"], ranges_of(payload)
    if name not in THEOREMS:
        raise Rejected(f"there is no built-in claim {name!r}")
    expected = payload_of(name, ranges, {})
    if payload["statement"] != expected["statement"]:
        raise Rejected(f"the statement is not that of {name}")
    if payload["rests_on"] != expected["rests_on"]:
        raise Rejected(f"the list of what it rests on is not that of {name}")
    return restriction.restricted(THEOREMS[name], ranges)


def replay(payload: Payload, workers: Workers) -> None:
    parts, proof = claim_of(payload).parts, payload["proof"]
    if set(proof) != set(parts):
        raise Rejected("the proof does not have the statement's parts")
    replay_proofs(list(parts.values()), [proof[name] for name in parts], workers)


def describe(payload: Payload) -> list[str]:
    claim = claim_of(payload)
    return [claim.says, f"for {', '.join(claim.region)}"]


def covers(payload: Payload, point: Mapping[str, Exact]) -> bool:
    claim = claim_of(payload)
    names = restriction.parameters_of(claim)
    points.require_names(point, names)
    scope = {name: variable(name) for name in names}
    links = [link for line in claim.region for link in parse_chain(line, scope, ORDERS)]
    return points.meets([relation_of(*link) for link in links], point)
