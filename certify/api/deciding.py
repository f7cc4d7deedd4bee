"""Take claims from their sources to their certificates: skip, search, sign and write."""

import json
import os
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from cells.frontend.public import Displayed
from cells.frontend.stored import parse_statement
from cells.kernel.core.errors import InputError, Rejected
from cells.runtime.progress import Progress
from cells.runtime.workers import Workers
from cells.search.prover import Result
from certify.search.checkpoints import open_journal
from certify.search.claims import Attempt, Task, as_it_stands, attempt
from certify.search.signing import signing_key, write_certificate
from certify.trusted.certificate import uses
from certify.trusted.certificate.format import VERSIONS, Payload, check_signature, read_certificate
from certify.trusted.certificate.keys import public_hex

from .claim_sources import ClaimSource


@dataclass(frozen=True)
class Decision(Displayed):
    """The verdict on one claim.

    Attributes:
        claim: Its name.
        verdict: "proved", "refuted", "undefined" or "unknown". Among several claims, "error" is
            for a file that cannot be read as one, and for those that use it.
        file: The certificate, if it is proved.
        where: The counterexample, the point without a value, or the place that resisted.
        vacuous: Whether it is proved only because no point meets its conditions.
        advice: What to try next, or what is wrong with the file.
        cells: The number of cells and other steps in the proof.
        seconds: The time that it took.
        statement: The claim as it was read.
        earlier_file: A certificate from before that is still in place, though this run proved
            nothing. It says nothing about this verdict.
        source: The claim file, if there is one.
        skipped: Whether the certificate was there already.
    """

    claim: str
    verdict: str
    file: Path | None
    where: dict[str, str]
    vacuous: bool
    advice: str
    cells: int
    seconds: float
    statement: dict[str, list[str]] = field(default_factory=dict)
    earlier_file: Path | None = None
    source: Path | None = None
    skipped: bool = False


def _alone(task: Task) -> Attempt | InputError:
    """In a worker. Nothing that goes wrong with one claim may hide the others."""
    try:
        return attempt(task, Workers(1))
    except InputError as error:
        return error
    except Exception as error:
        advice = f"internal error ({type(error).__name__}); prove this file alone to see more"
        return Attempt(Result("unknown", task.statement, advice=advice))


def _completed(at: dict[str, str], lemma: Payload, source: ClaimSource) -> dict[str, str]:
    """A variable of the lemma that is not given stands for whatever has its name in the claim."""
    theirs, ours = parse_statement(lemma["statement"]), parse_statement(source.statement)
    names = [each.name for each in (*theirs.variables, *theirs.unknowns)]
    known = {each.name for each in (*ours.variables, *ours.unknowns)}
    known |= {each.name for each in ours.definitions}
    if extra := [name for name in at if name not in names]:
        has = ", ".join(names) or "none"
        raise InputError(f"{lemma['claim']} has no variable {extra[0][:40]}; it has {has}")
    if missing := [name for name in names if name not in at and name not in known]:
        raise InputError(f"the use of {lemma['claim']} needs a formula for {missing[0][:40]}")
    return {name: at.get(name, name) for name in names}


class Decider:
    """Each claim must come after those that it uses."""

    def __init__(
        self,
        out: Path,
        key: str | Path | None,
        workers: Workers,
        progress: Progress,
    ) -> None:
        self._out, self._workers, self._progress = out, workers, progress
        self._key, self._key_is_chosen = signing_key(key), key is not None
        self._decided: dict[str, Decision] = {}  # by name, in small letters
        self._proved: dict[str, Payload] = {}

    def _file(self, name: str) -> Path:
        return self._out / f"{name}.json"

    def _certified(self, name: str) -> Payload:
        """A lemma without a source."""
        from certify.trusted.certificate.verification import Verifier  # loads the theorems

        verifier = Verifier(self._workers)
        try:
            check = verifier.verify(self._file(name))
        except InputError as error:
            raise InputError(
                f"it uses {name[:80]!r}, which must be proved first: {error}"
            ) from None
        if not check.valid or check.kind != "user" or check.claim != name:
            cause = check.reason or "it holds something else"
            raise InputError(f"it uses {check.file}, which is no valid claim of a user: {cause}")
        return verifier.read(check.file).payload

    def _uses(self, source: ClaimSource) -> list[uses.Use]:
        found = []
        for name, at in source.instances:
            if name.lower() == source.name.lower():
                raise InputError(f"{name} cannot use itself")
            lemma = self._proved[name] if source.path else self._certified(name)
            use = {"claim": name, "sha256": uses.digest(lemma), "statement": lemma["statement"]}
            found.append(use | {"at": _completed(at, lemma, source)})
        return found

    def _earlier(self, source: ClaimSource, used: list[uses.Use]) -> tuple[Payload | None, bool]:
        """The payload in the claim's place, if it says the same; and whether we have checked it.

        We sign only what this version's kernel has replayed.
        """
        try:
            certificate = read_certificate(self._file(source.name))
            payload, signer = certificate.payload, check_signature(certificate)
            bare = [{k: v for k, v in use.items() if k != "proof"} for use in uses.uses_of(payload)]
        except (InputError, Rejected):
            return None, False
        captions = {key: payload[key] for key in ("title", "label") if key in payload}
        is_ours = signer == public_hex(self._key)
        is_the_same = (
            (payload["kind"], payload["claim"], bare) == ("user", source.name, used)
            and captions == source.captions
            and source.is_stated_by(payload["statement"])
            and (is_ours or not self._key_is_chosen)
        )
        return payload if is_the_same else None, is_ours and payload["versions"] == VERSIONS

    def _start(self, source: ClaimSource, timeout: float, is_local: bool) -> Task | Attempt:
        """What is to be done; or the outcome, if that takes no work."""
        for name, _ in source.instances if source.path else ():
            if name not in self._proved:
                how = (
                    "refuted" if self._decided[name.lower()].verdict == "refuted" else "not proved"
                )
                advice = f"it uses {name}, which is {how}"
                return Attempt(Result("unknown", source.statement, advice=advice))
        used = self._uses(source)
        earlier, is_checked = self._earlier(source, used) if source.path else (None, False)
        if earlier and is_checked:
            return as_it_stands(earlier)
        job = source.statement | ({"uses": [json.dumps(used)]} if used else {})
        # A cluster's workers may not see the checkpoints' folder.
        journal = open_journal(self._file(source.name), job, self._key) if is_local else None
        return Task(source.name, source.statement, used, source.captions, timeout, journal, earlier)

    def _finish(self, source: ClaimSource, outcome: Attempt, task: Task | None = None) -> Decision:
        file, result = self._file(source.name), outcome.result
        if outcome.payload:
            payload = outcome.payload
            if outcome.is_new:
                payload = write_certificate(file, payload, self._key, result.work)
            self._proved[source.name] = payload
        if task and task.journal:
            task.journal.discard()
        earlier_file = file if not outcome.payload and os.path.lexists(file) else None
        self._decided[source.name.lower()] = decision = Decision(
            claim=source.name,
            verdict=result.verdict,
            file=file if outcome.payload else None,
            where=result.where,
            vacuous=result.vacuous,
            advice=result.advice,
            cells=result.cells,
            seconds=round(result.seconds, 4),
            statement=source.statement,
            earlier_file=earlier_file,
            source=source.path,
            skipped=not outcome.is_new,
        )
        return decision

    def _refuse(self, source: ClaimSource, fault: str) -> Decision:
        self._decided[source.name.lower()] = decision = Decision(
            source.name, "error", None, {}, False, fault, 0, 0, source.statement, source=source.path
        )
        return decision

    def decide(self, source: ClaimSource, timeout: float) -> Decision:
        """One claim, with its cells shared among the workers."""
        task = self._start(source, timeout, is_local=True)
        if isinstance(task, Attempt):
            return self._finish(source, task)
        outcome = attempt(task, self._workers, lambda share: self._progress(source.name, share))
        return self._finish(source, outcome, task)

    def _task_or_decision(
        self, source: ClaimSource, timeout: float, is_local: bool
    ) -> Task | Decision:
        if source.error:
            return self._refuse(source, source.fault)
        for lemma in (self._decided[name.lower()] for name, _ in source.instances):
            if lemma.verdict == "error":  # one fault, with one cure
                return self._refuse(source, lemma.advice)
        try:
            task = self._start(source, timeout, is_local)
        except InputError as error:
            return self._refuse(source, replace(source, error=error).fault)
        return task if isinstance(task, Task) else self._finish(source, task)

    def decide_all(
        self, sources: Sequence[ClaimSource], timeout: float, is_local: bool
    ) -> list[Decision]:
        """Several claims, one to a worker. Each starts once its lemmas have their verdicts."""
        waiting, decisions = dict(enumerate(sources)), dict[int, Decision]()
        running: dict[str, int] = {}

        def take() -> Task | None:
            for place, source in list(waiting.items()):
                if any(name.lower() not in self._decided for name, _ in source.instances):
                    continue
                del waiting[place]
                self._progress(source.name, len(decisions) / len(sources))
                task = self._task_or_decision(source, timeout, is_local)
                if isinstance(task, Task):
                    running[task.name] = place
                    return task
                decisions[place] = task
            return None

        for task, outcome in self._workers.drain(_alone, take):
            place = running.pop(task.name)
            if isinstance(outcome, InputError):
                fault = replace(sources[place], error=outcome).fault
                decisions[place] = self._refuse(sources[place], fault)
            else:
                decisions[place] = self._finish(sources[place], outcome, task)
            self._progress(next(iter(running), task.name), len(decisions) / len(sources))
        return [decisions[place] for place in range(len(sources))]
