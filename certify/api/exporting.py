"""Put certificates to Coq: as a project on disk, or by building one and reading its verdicts."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from graphlib import TopologicalSorter
from pathlib import Path
from typing import Literal, NamedTuple

from cells.coq import building, project
from cells.coq.errors import Unsupported
from cells.coq.export import File
from cells.coq.names import identifier
from cells.coq.uses import FileWithLemmas, Use
from cells.frontend.public import Displayed
from cells.kernel.core.errors import InputError, Rejected
from cells.runtime.files import Source
from cells.runtime.progress import Progress, unreported
from certify import coq as paper
from certify.trusted.certificate import uses
from certify.trusted.certificate.format import Certificate, Payload, read_certificate
from certify.trusted.certificate.keys import stored_folder
from certify.trusted.certificate.targets import shipped_targets, targets_of
from certify.trusted.certificate.verification import UNREADABLE, Verification
from certify.trusted.theorems import THEOREMS

from .lemma_files import places_of_lemmas, with_lemmas


@dataclass(frozen=True)
class Export(Displayed):
    """A Coq project on disk.

    Attributes:
        folder: Where it is.
        exported: The claims that it has.
        unsupported: The claims that could not be put to Coq.
        files: The file of each exported claim.
        reasons: What stands in the way of each unsupported one.
    """

    folder: Path
    exported: list[str]
    unsupported: list[str]
    files: list[Path]
    reasons: list[str]


@dataclass(frozen=True)
class CoqVerification(Verification):
    """The kernel's verdict on a certificate, and Coq's.

    Attributes:
        coq: "confirmed"; "parts" if Coq confirms a theorem's parts, and a lemma on paper joins
            them; "unsupported"; or "failed".
        coq_reason: Why it is unsupported, or has failed.
        disagreement: Whether the kernel accepts what Coq rejects.
    """

    coq: Literal["confirmed", "parts", "unsupported", "failed"] = "unsupported"
    coq_reason: str = ""
    disagreement: bool = False


class _Member(NamedTuple):
    """A certificate's place in a project. Without a module, `reason` says why."""

    module: str | None
    theorems: Sequence[str] = ()
    whole: paper.WholeTheorem | None = None
    reason: str = ""


def _file_of(payload: Payload, lemmas: Sequence[Use]) -> File:
    file, statement, proof = FileWithLemmas(), payload["statement"], payload["proof"]
    if payload["kind"] not in ("user", "theorem"):
        raise Unsupported("a sweep" if payload["kind"] == "sweep" else "a grid")
    if lemmas:
        file.add_using(payload["claim"], statement, proof, lemmas)
    elif payload["kind"] == "user":
        file.add(payload["claim"], statement, proof)
    elif isinstance(parts := statement.get("parts"), dict) and isinstance(proof, dict):
        for title, part in parts.items():
            if not paper.proves_in_steps(payload["claim"], title, part):
                file.add(title, part, proof.get(title), as_lemma=True)
            elif not paper.whole_theorem(payload):
                raise Unsupported(f"the part {title!r}, except within the whole theorem")
    if not file.theorems and not paper.whole_theorem(payload):
        raise Unsupported("a statement with nothing to prove")
    return file


class _Project:
    """The modules for some certificates, with the whole theorems that they are parts of."""

    def __init__(self, payloads: Sequence[tuple[Payload, bool]], progress: Progress) -> None:
        """Each payload comes with whether it may stand for a whole theorem."""
        available = project.library() | project.modules_in(paper.FOLDER, "Paper")
        wholes = [paper.whole_theorem(payload) if may else None for payload, may in payloads]
        needed = project.closure(
            available, ["Cells.Checker", "Cells.Integrals", *(w.module for w in wholes if w)]
        )
        self.modules = {name: available[name] for name in needed if name in available}
        # The paper's files ask for the parts of the shipped theorems by name.
        shipped = {
            identifier(name): read_certificate(stored_folder() / f"{name}.json").payload
            for name in THEOREMS
            if identifier(name) in needed
        }
        bare = [payload for payload, _ in payloads]
        lemmas = {k: places_of_lemmas(payload, bare) for k, payload in enumerate(bare)}
        order = TopologicalSorter({k: [j for j in lemmas[k] if j is not None] for k in lemmas})
        members: dict[int | None, _Member] = {
            None: _Member(None, reason="that certificate is not beside it")
        }
        for done, place in enumerate(order.static_order()):
            (payload, may), whole = payloads[place], wholes[place]
            progress(f"Export: {payload['claim']}", done / len(payloads))
            name = identifier(payload["claim"])
            if may and name in shipped and shipped[name]["statement"] == payload["statement"]:
                del shipped[name]
            # Some file systems ignore case.
            while name.lower() in (
                taken.lower() for taken in (*self.modules, *shipped, "Cells", "Paper", "Probe")
            ):
                name += "_"
            members[place] = self._add(name, payload, whole, [members[j] for j in lemmas[place]])
        self.members = [members[place] for place in lemmas]
        for name, payload in shipped.items():
            self._add(name, payload, None)

    def _add(
        self,
        name: str,
        payload: Payload,
        whole: paper.WholeTheorem | None,
        lemmas: Sequence[_Member] = (),
    ) -> _Member:
        try:
            used = []
            for use, lemma in zip(uses.uses_of(payload), lemmas, strict=True):
                if lemma.module is None:
                    return _Member(None, reason=f"it uses {use['claim']}, and {lemma.reason}")
                used.append(
                    Use(uses.instances_of([use])[0], use["proof"], lemma.module, use["claim"])
                )
            file = _file_of(payload, used)
        except Unsupported as error:
            return _Member(None, reason=f"Coq export does not cover {error}")
        except (InputError, Rejected) as error:
            return _Member(None, reason=str(error))
        self.modules[name] = file.text
        return _Member(name, file.theorems, whole)


def export(
    *paths: Source | Iterable[Source],
    to: str | Path,
    progress: Progress = unreported,
) -> Export:
    """Write a Coq project for files, folders and theorems; with none, for the shipped theorems.

    It needs no Coq, and checks neither proofs nor signatures: Coq rejects a false theorem.
    A claim that uses others brings them along.

    >>> import certify
    >>> _ = certify.prove("exp(x) > 2x", over={"x": "0..3"}, name="growth")
    >>> [file.name for file in certify.export("out/growth.json", to="project").files]
    ['growth.v']
    """
    targets = targets_of(paths) if paths else shipped_targets(everything=False)
    certificates = with_lemmas([read_certificate(target.path) for target in targets])
    payloads = [each.payload for each in certificates]
    found = _Project([(payload, True) for payload in payloads], progress)
    pairs = [
        (payload["claim"], each) for payload, each in zip(payloads, found.members, strict=True)
    ]
    folder = Path(to)
    if any(member.module for member in found.members):
        project.write_project(folder, found.modules)
    return Export(
        folder,
        [claim for claim, member in pairs if member.module],
        [claim for claim, member in pairs if not member.module],
        [folder / project.path_of(member.module) for _, member in pairs if member.module],
        [member.reason for _, member in pairs if not member.module],
    )


def _theorems(members: Iterable[_Member]) -> dict[str, list[str]]:
    """For each module, the terms whose assumptions are to be checked."""
    found: dict[str, list[str]] = {}
    for module, theorems, whole, _ in members:
        found[str(module)] = [f"{project.ROOT}.{module}.{name}" for name in theorems]
        if whole:
            typed = f"({project.ROOT}.{whole.proof} : {project.ROOT}.{whole.statement})"
            found.setdefault(whole.module, []).append(typed)
    return found


def _failures(coq: building.Coq, members: Sequence[_Member]) -> list[building.Failure | None]:
    failures = [
        next((coq.failures[name] for name in _theorems([each]) if name in coq.failures), None)
        for each in members
    ]
    built = [
        each for each, failure in zip(members, failures, strict=True) if each.module and not failure
    ]
    # Listing assumptions takes seconds, so theorems are taken one by one only to find a culprit.
    if built and coq.assumes_too_much(_theorems(built)):
        for place, each in enumerate(members):
            failures[place] = (
                coq.assumes_too_much(_theorems([each])) if each in built else failures[place]
            )
    return failures


def _verdict(
    check: Verification, member: _Member, failure: building.Failure | None
) -> CoqVerification:
    if member.module is None:
        return CoqVerification(**vars(check), coq_reason=member.reason)
    if failure:
        disagrees = check.valid and not failure.ran_out_of_time
        return CoqVerification(
            **vars(check), coq="failed", coq_reason=failure.reason, disagreement=disagrees
        )
    return CoqVerification(
        **vars(check), coq="confirmed" if member.whole or check.kind == "user" else "parts"
    )


def with_coq(
    checks: Sequence[Verification], timeout: float, jobs: int | None, progress: Progress
) -> list[Verification]:
    """Coq's verdict beside each of the kernel's. An invalid certificate is put to Coq as well."""
    with building.coq(timeout, jobs) as coq:
        return _with_coq(coq, checks, progress)


def _with_coq(
    coq: building.Coq, checks: Sequence[Verification], progress: Progress
) -> list[Verification]:
    certificates: dict[int, Certificate] = {}
    for place, check in enumerate(checks):
        try:
            if check.kind != UNREADABLE:
                certificates[place] = read_certificate(check.file)
        except InputError:
            continue
    # Lemmas that were not asked about get places beyond those of the checks.
    further = with_lemmas(list(certificates.values()))[len(certificates) :]
    certificates |= dict(enumerate(further, len(checks)))
    payloads = {place: each.payload for place, each in certificates.items()}
    valid = {place for place, check in enumerate(checks) if check.valid}
    found = _Project([(payload, place in valid) for place, payload in payloads.items()], progress)
    users = {
        m.module
        for m, p in zip(found.members, payloads.values(), strict=True)
        if p["kind"] == "user"
    }
    if any(member.module for member in found.members):
        coq.build(found.modules, found.modules.keys() - users, progress)
    for name, failure in coq.failures.items():
        if name.startswith("Cells."):
            raise InputError(
                f"the Coq library needs Coq 8.16 with CoqInterval 4.6: {failure.reason}"
            )
    progress("Coq: assumptions", 1)
    verdicts = dict(
        zip(payloads, zip(found.members, _failures(coq, found.members), strict=True), strict=True)
    )
    unread = _Member(None, reason="there is no certificate to read"), None
    return [_verdict(check, *verdicts.get(place, unread)) for place, check in enumerate(checks)]
