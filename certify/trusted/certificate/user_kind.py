"""Certificates of users' own claims."""

import json
import re
from collections.abc import Mapping

from cells.kernel.core.errors import InputError, Rejected
from cells.kernel.core.exact import Exact
from cells.kernel.core.expression import names_in
from cells.kernel.core.statement import KEYS, Statement
from cells.runtime.replay import is_vacuous as proves_emptiness
from cells.runtime.replay import replay as replay_proofs
from cells.runtime.replay import statement_from
from cells.runtime.workers import Workers
from certify.trusted.earlier.vocabulary import VOCABULARIES

from . import points, uses
from .format import CLAIM_NAME, FORMAT, Payload

_RESERVED = re.compile(r"grid-|sweep(-|$)", re.IGNORECASE)
# By format. The names stand here, so that a user's claim need not load the theorems themselves.
THEOREM_NAMES = {format: has.theorems for format, has in VOCABULARIES.items()}
THEOREM_NAMES[3] = THEOREM_NAMES[2] | {
    *("local-one-sided-k3", "best-split-is-extreme", "single-crossing", "boundary-at-large-alpha"),
    *("boundary-at-small-gap", "budget-switches-twice", "one-sided-wins-sharp", "balanced-trap"),
}


def _letters(name: str) -> str:
    return re.sub("[^a-z0-9]", "", name.lower()).removesuffix("json").removesuffix("restricted")


def check_name(name: str, format: int = FORMAT) -> None:
    """A user's claim must not pass for a built-in result."""
    if not CLAIM_NAME.fullmatch(name):
        raise InputError(
            f"the name {name[:40]!r} must be 1 to 80 letters, digits or . _ -, "
            "and start with a letter or a digit"
        )
    if _RESERVED.match(name) or _letters(name) in map(_letters, THEOREM_NAMES[format]):
        raise InputError(f"the name {name!r} is that of a built-in result; choose another")


def statement_of(payload: Payload) -> Statement:
    check_name(payload["claim"], payload["format"])
    if not set(payload["statement"]) <= set(KEYS):  # so that it assumes nothing unseen
        raise Rejected(f"a statement has only the keys {', '.join(KEYS)}")
    if payload["rests_on"] != uses.rests_on(uses.uses_of(payload)):
        raise Rejected("a user's claim rests on the claims that it uses, and on nothing else")
    statement = statement_from(json.dumps(payload["statement"]))
    if not (statement.goals or statement.solvability) or statement.identities:
        raise Rejected("a user's claim has something to prove, and no identities")
    return statement


def replay(payload: Payload, workers: Workers) -> None:
    """The claims that it uses are taken as true here. `Verifier` checks those."""
    statement_of(payload)
    statements, proofs = zip(*uses.steps_of(payload), strict=True)
    replay_proofs(statements, proofs, workers)


def is_vacuous(payload: Payload) -> bool:
    """A warning, which nothing relies on."""
    return bool(payload.get("vacuous")) or proves_emptiness(payload["proof"])


def covers(payload: Payload, point: Mapping[str, Exact]) -> bool:
    """The unknowns may be left out, and with them the conditions that mention them."""
    statement = statement_of(payload)
    conditions = [*points.in_ranges(statement, point), *statement.constraints]
    return points.meets([c for c in conditions if names_in(c.expr) <= set(point)], point)
