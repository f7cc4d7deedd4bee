"""What the claims and certificates say, and all that they rest on."""

import json
import time
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from cells.frontend.options import Number
from cells.frontend.public import Displayed
from cells.kernel.core.errors import InputError, Rejected
from cells.kernel.core.exact import Exact
from cells.runtime.replay import statement_from
from cells.runtime.workers import Workers
from certify.output.theorems import wording_of
from certify.report.summaries import summary_of
from certify.trusted.certificate import theorem_kind, user_kind
from certify.trusted.certificate.allowance import within_allowance
from certify.trusted.certificate.format import Payload
from certify.trusted.certificate.keys import stored_folder
from certify.trusted.certificate.kinds import kind_of
from certify.trusted.rules.sweeps.checker import label_at
from certify.trusted.theorems import THEOREMS, in_paper_order

from .sources import payloads_of, point_of
from .support import Support, checked_steps, support_of, taken_on_trust, whole_in_coq
from .symbols import restriction_lines

_EMPTINESS_SECONDS = 10


@dataclass(frozen=True)
class Shown:
    """`covered` is None unless a point was given; `label` is then a sweep's winner there.

    A theorem has its `title`, its place in the `paper`, and its whole statement as `text`. If the
    paper's result has several certificates, the rest are `others`, and `covered` speaks of all.
    A user's claim is `vacuous` if nothing meets its conditions, at all or at the given point.
    `proof` has the paragraphs of an outline in words, if that was asked for. `in_coq` says where
    Coq has the whole theorem, if it does.
    """

    claim: str
    kind: str
    summary: list[str]
    statement: dict[str, Any]
    rests_on: list[Support]
    covered: bool | None
    label: str | None = None
    title: str = ""
    paper: str = ""
    text: str = ""
    paper_region: str = ""
    others: list["Shown"] = field(default_factory=list)
    vacuous: bool = False
    proof: list[str] = field(default_factory=list)
    in_coq: str = ""

    def _repr_html_(self) -> str:
        """As the command has it: a theorem's cells and identities are only counted."""
        from cells.frontend.display import as_html

        own = {"user": self.statement, "theorem": self.text}.get(self.kind, self.summary)
        rows = {
            "claim": self.claim,
            "paper": self.paper,
            "statement": own,
            "only for": restriction_lines(self.statement.get("restricted", {})),
            "checked": checked_steps(self.rests_on),
            "rests on": [row for row in self.rests_on if row.kind not in ("identity", "cells")],
            "in Coq": self.in_coq,
            "proof": self.proof,
            "covered": self.covered,
            "label": self.label,
        }
        return as_html(rows) + "".join(each._repr_html_() for each in self.others)


@dataclass(frozen=True)
class Listed(Displayed):
    """`says` is machine-checked on `region`, given the `cited` results and our lemmas.

    `long` is always false, since every claim is quick; released programs read the field.
    """

    claim: str
    paper: str
    says: str
    region: str
    paper_region: str
    cited: list[str]
    long: bool
    title: str


def list_claims() -> list[Listed]:
    """The built-in claims in the paper's order, and then the further results.

    >>> import certify
    >>> first = certify.list_claims()[0]
    >>> first.paper, first.claim
    ('Theorem 1', 'phi-optimum')
    """
    return [
        Listed(
            claim=each.name,
            paper=each.paper,
            says=each.says,
            region=", ".join(each.region),
            paper_region=wording_of(each).paper_region,
            cited=[
                row.says
                for row in taken_on_trust(each.name, theorem_kind.rests_on(each), THEOREMS)
                if row.kind == "cited"
            ],
            long=False,
            title=wording_of(each).title,
        )
        for each in in_paper_order()
    ]


def _is_empty_at(statement: Mapping[str, list[str]], point: Mapping[str, Exact]) -> bool:
    """Whether a short search shows that the unknowns left out of the point have no solution."""
    if "model" in statement:
        return False
    read = statement_from(json.dumps(statement))
    unknowns = [span for span in read.ranges if span.name not in point]
    if not unknowns or not all(span.is_bounded for span in unknowns):
        return False
    from cells.search.prover import emptiness_proof
    from cells.search.stopwatch import OutOfTime

    lines = [
        f"{point[span.name]} <= {span.name} <= {point[span.name]}" if span.name in point else line
        for span, line in zip(
            read.ranges, [*statement.get("for", []), *statement["solve"]], strict=True
        )
    ]
    pinned = {**statement, "for": lines[: read.free], "solve": lines[read.free :]}
    try:
        return bool(emptiness_proof(pinned, Workers(1), time.monotonic() + _EMPTINESS_SECONDS))
    except OutOfTime:
        return False


def _shown(payload: Payload, at: Mapping[str, Number] | None) -> Shown:
    kind, point = kind_of(payload), point_of(at, aliases=payload["kind"] != "user")
    summary = summary_of(payload)
    label = covered = None
    if point and payload["kind"] == "sweep":
        label = label_at(payload, point)
        covered = label is not None
    elif point:
        covered = kind.covers(payload, point)
    shown = Shown(
        payload["claim"],
        payload["kind"],
        summary,
        payload["statement"],
        support_of(payload),
        covered,
        label=None if label == "tie" else label,
        title=payload.get("title", ""),
    )
    if payload["kind"] == "user" and (
        user_kind.is_vacuous(payload) or (covered and _is_empty_at(payload["statement"], point))
    ):
        return replace(shown, vacuous=True, covered=False if point else None)
    if payload["kind"] != "theorem":
        return shown
    theorem = theorem_kind.claim_of(payload)
    wording = wording_of(theorem)
    return replace(
        shown,
        title=wording.title,
        paper=theorem.paper,
        text=wording.text,
        paper_region=wording.paper_region,
        in_coq=whole_in_coq(payload),
    )


def _outline(payload: Payload) -> list[str]:
    """A theorem that is asked for by name has its proof in the shipped file."""
    from .outline.certificates import outline_of

    if payload["kind"] == "theorem" and not payload["proof"]:
        [payload] = payloads_of(stored_folder() / f"{payload['claim']}.json")
    return [paragraph.text() for paragraph in outline_of(payload)]


def show(
    target: str | Path,
    *,
    at: Mapping[str, Number] | None = None,
    proof: bool = False,
    allowance: float = 1,
) -> Shown:
    """A claim by its name or its number in the paper, or a certificate, which is not replayed.

    `at` is a point to look up. `proof` adds an outline of the proof in words.

    >>> import certify
    >>> certify.show("Theorem 9", at={"alpha_f": 2, "alpha": "1/2"}).covered
    True
    """
    found = []
    for payload in payloads_of(target):
        try:
            with within_allowance(payload, allowance):
                shown = _shown(payload, at)
                found.append(replace(shown, proof=_outline(payload)) if proof else shown)
        except Rejected as error:
            raise InputError(f"{target}: not a valid certificate: {error}") from None
    covered = all(each.covered for each in found) if at else None
    return replace(found[0], covered=covered, others=found[1:])
