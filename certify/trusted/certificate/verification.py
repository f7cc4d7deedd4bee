"""Replay certificates, and the certificates that they rest on."""

import os
import time
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Literal

from cells.kernel.core.errors import Exhausted, InputError, Rejected
from cells.runtime.arguments import option
from cells.runtime.files import Source, flattened
from cells.runtime.progress import Progress, unreported
from cells.runtime.workers import Workers
from certify.trusted.theorems import restriction

from . import keys, theorem_kind, user_kind, uses
from .allowance import check_factor, within_allowance
from .format import Certificate, Payload, check_signature, read_certificate
from .kinds import kind_of
from .targets import Target, shipped_targets, targets_of

UNREADABLE = "unreadable"
CORE, SYMBOLIC = "core", "symbolic"


@dataclass(frozen=True)
class Verification:
    """The verdict on one certificate.

    Attributes:
        claim: The name that the file gives its claim.
        valid: Whether the signature fits, and the proof and all that it rests on were replayed.
        signer: "project", "you" or "unknown"; "not checked" with `proof_only`; "none" if the
            signature fails.
        public_key: The signer's key, in hex.
        kind: "theorem", "user", "sweep" or "grid"; "unreadable" if the file is no certificate.
        file: Where the certificate is.
        reason: Why it is not valid.
        note: How a valid one is limited.
        seconds: The time of its own replay.
        verdict: "valid", "invalid", or "unfinished" if the check ran out of its allowance.
        statement: What a user's valid claim says.
        paper: The paper's result that a valid, unrestricted theorem stands for.
        tier: For a valid one, "core" if the kernel's core checked it and all that it rests on,
            and otherwise "symbolic".
    """

    claim: str
    valid: bool
    signer: str
    public_key: str | None
    kind: str
    file: Path
    reason: str = ""
    note: str = ""
    seconds: float = 0.0
    verdict: Literal["valid", "invalid", "unfinished"] = "invalid"
    statement: dict[str, list[str]] = field(default_factory=dict)
    paper: str = ""
    tier: str = ""


def _states(payload: Payload, theorem: str, ranges: restriction.Restriction) -> bool:
    """Whether the payload says that it is this theorem. Its replay tests that it is."""
    return bool(
        payload["kind"] == "theorem"
        and payload["claim"] == theorem
        and payload["statement"].get("restricted", {}) == ranges
    )


def _accepted(result: Verification, payload: Payload) -> Verification:
    """The result for a payload whose replay has passed, with what it is good for."""
    result = replace(result, valid=True, verdict="valid")
    if payload["kind"] == "user":
        note = "a user's claim"
        if user_kind.is_vacuous(payload):
            note += ", true only of an empty set"
        return replace(result, note=note, statement=payload["statement"])
    if payload["kind"] != "theorem":
        return result
    if theorem_kind.ranges_of(payload):
        return replace(result, note="on a restricted region")
    return replace(result, paper=theorem_kind.claim_of(payload).paper)


def _first_valid(name: str, candidates: Iterable[Verification]) -> Verification:
    unfinished = None
    for result in candidates:
        if result.valid:
            return result
        if result.verdict == "unfinished":
            unfinished = result
    if unfinished:
        raise Exhausted(f"it rests on {name}, and {unfinished.reason}")
    raise Rejected(f"it rests on {name}, and there is no valid {name}.json beside it")


class Verifier:
    """Each file is read and replayed once, however many others rest on it."""

    def __init__(
        self,
        workers: Workers,
        trusted: Sequence[str] = (),
        proof_only: bool = False,
        allowance: float = 1,
    ) -> None:
        check_factor(allowance)
        self.workers, self.trusted, self.proof_only = workers, trusted, proof_only
        self.allowance = allowance
        self.certificates: dict[Path, Certificate] = {}
        self._results: dict[Path, Verification] = {}

    def read(self, path: Path) -> Certificate:
        if path not in self.certificates:
            self.certificates[path] = read_certificate(path)
        return self.certificates[path]

    def verify(self, path: Path) -> Verification:
        """The claims that it uses go first, without recursion, since their chain may be long."""
        waiting = [path]
        while waiting:
            current = waiting[-1]
            if current not in self._results:
                used = self._used_by(self.read(current))
                if unverified := [each for each in used if each not in self._results]:
                    waiting += unverified
                    continue
                self._results[current] = self._verify(self.read(current))
            waiting.pop()
        return self._results[path]

    def _files_for(self, folder: Path, use: uses.Use) -> list[Path]:
        """The files, beside it or among those given, that hold the very payload that was used."""
        with suppress(InputError):
            self.read(folder / f"{use['claim']}.json")
        known = self.certificates.items()
        return [path for path, each in known if uses.is_used_by(each.payload, use)]

    def _used_by(self, certificate: Certificate) -> list[Path]:
        try:
            wanted = uses.uses_of(certificate.payload)
        except Rejected:  # `_verify` will say so
            return []
        return [path for use in wanted for path in self._files_for(certificate.path.parent, use)]

    def _lemmas(self, certificate: Certificate) -> list[Verification]:
        """A valid certificate for each use of another claim."""
        folder, found = certificate.path.parent, []
        for use in uses.uses_of(certificate.payload):
            name, files = use["claim"], self._files_for(folder, use)
            if not files and folder / f"{name}.json" in self.certificates:
                raise Rejected(f"it rests on another version of {name}; prove it again")
            found.append(_first_valid(name, map(self.verify, files)))
        return found

    def _verify_target(self, target: Target) -> Verification:
        """A shipped theorem's file is invalid if it is gone, or holds anything else."""
        path, theorem = target
        try:
            if theorem is None or _states(self.read(path).payload, theorem, {}):
                return self.verify(path)
            cause = "its file holds another statement"
        except InputError as error:
            cause = str(error).removeprefix(f"{path}: ")
        if theorem is None:
            return Verification(path.stem, False, "none", None, UNREADABLE, path, cause)
        reason = f"the shipped theorem {theorem} is missing: {cause}"
        return Verification(theorem, False, "none", None, "theorem", path, reason)

    def verify_all(self, targets: Sequence[Target], progress: Progress) -> list[Verification]:
        """A damaged file is reported among the others. Only a wrong path is an error."""
        unreadable = 0
        for path in (target.path for target in targets if target.theorem is None):
            try:
                self.read(path)  # so that one file may rest on a later one
            except InputError:
                unreadable += 1
                if unreadable == len(targets) or not os.path.lexists(path):
                    raise
        results = []
        for done, target in enumerate(targets):
            progress(target.path.stem, done / len(targets))
            results.append(self._verify_target(target))
        return results

    def _candidates(
        self, folder: Path, name: str, ranges: restriction.Restriction
    ) -> Iterable[Verification]:
        """The theorem's certificates in the folder and among the files given, whole ones first."""
        for wanted in [{}, ranges] if ranges else [{}]:
            for path in [folder / theorem_kind.file_name(name, wanted), *self.certificates]:
                try:
                    payload = self.read(path).payload
                except InputError:
                    continue
                if _states(payload, name, wanted):
                    yield self.verify(path)

    def provides(self, folder: Path, name: str, ranges: restriction.Restriction) -> bool:
        return any(result.valid for result in self._candidates(folder, name, ranges))

    def _theorems(self, certificate: Certificate) -> list[Verification]:
        """A valid certificate of each theorem that this theorem rests on."""
        with within_allowance(certificate.payload, self.allowance):
            theorem = theorem_kind.claim_of(certificate.payload)
            ranges = restriction.enough_for(theorem, theorem_kind.ranges_of(certificate.payload))
        folder = certificate.path.parent
        return [
            _first_valid(name, self._candidates(folder, name, ranges))
            for name in theorem.certificates
        ]

    def _verify(self, certificate: Certificate) -> Verification:
        payload, start = certificate.payload, time.monotonic()
        signer = "not checked" if self.proof_only else "none"
        result = Verification(
            payload["claim"], False, signer, None, payload["kind"], certificate.path
        )
        try:
            if not self.proof_only:
                public_key = check_signature(certificate)
                result = replace(result, signer=keys.signer(public_key), public_key=public_key)
                if self.trusted and public_key not in self.trusted:
                    raise Rejected("its signer is not among the trusted keys")
            kind = kind_of(payload)
            supports = self._lemmas(certificate)
            supports += self._theorems(certificate) if payload["kind"] == "theorem" else []
            start = time.monotonic()
            with within_allowance(payload, self.allowance) as meter:
                kind.replay(payload, self.workers)
            symbolic = meter.used_symbolic_tier or any(each.tier == SYMBOLIC for each in supports)
            result = _accepted(replace(result, tier=SYMBOLIC if symbolic else CORE), payload)
        except Exhausted as error:
            result = replace(result, verdict="unfinished", reason=str(error))
        except (Rejected, InputError) as error:
            result = replace(result, reason=str(error) or "rejected")
        return replace(result, seconds=round(time.monotonic() - start, 3))


def verify(
    *paths: Source | Iterable[Source],
    all: bool = False,
    trust: Source | Iterable[Source] = (),
    proof_only: bool = False,
    allowance: float = 1,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Progress = unreported,
) -> list[Verification]:
    """Replay files, folders and theorems; with none, the shipped certificates."""
    if trust and proof_only:
        raise InputError(
            f"{option('trust')} needs the signature that {option('proof_only')} skips; "
            "give one of them"
        )
    trusted = [keys.trusted_key(key) for key in flattened([trust] if trust else [])]
    targets = targets_of(paths) if paths else shipped_targets(all)
    with Workers(jobs, scheduler) as workers:
        return Verifier(workers, trusted, proof_only, allowance).verify_all(targets, progress)
