"""Replay certificates, and the certificates that they rest on."""

import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from cells.kernel.errors import InputError, Rejected
from cells.runtime.replay import is_vacuous
from cells.runtime.workers import Workers
from certify.trusted.theorems import THEOREMS, restriction

from . import keys, theorem_kind
from .format import Certificate, check_signature, read_certificate
from .kinds import kind_of


@dataclass(frozen=True)
class Verification:
    """`signer` is project, you or unknown; 'not checked' with `proof_only`; 'none' if it fails.

    `reason` says why a certificate is invalid; `note` says how a valid one is limited.
    """

    claim: str
    valid: bool
    signer: str
    public_key: str | None
    kind: str
    file: Path
    reason: str
    note: str
    seconds: float


class Verifier:
    """Each file is read and replayed once, however many others rest on it."""

    def __init__(
        self, workers: Workers, trusted: Sequence[str] = (), proof_only: bool = False
    ) -> None:
        self.workers, self.trusted, self.proof_only = workers, trusted, proof_only
        self.certificates: dict[Path, Certificate] = {}
        self._results: dict[Path, Verification] = {}

    def read(self, path: Path) -> Certificate:
        if path not in self.certificates:
            self.certificates[path] = read_certificate(path)
        return self.certificates[path]

    def verify(self, path: Path) -> Verification:
        if path not in self._results:
            self._results[path] = self._verify(self.read(path))
        return self._results[path]

    def provides(self, folder: Path, name: str, ranges: restriction.Ranges) -> bool:
        """Whether a valid certificate of the claim is in the folder, or among the files given."""
        for wanted in [{}, ranges] if ranges else [{}]:
            beside = folder / theorem_kind.file_name(name, wanted)
            for path in [beside, *self.certificates] if beside.is_file() else [*self.certificates]:
                try:
                    payload = self.read(path).payload
                except InputError:
                    continue
                found = (
                    payload["kind"],
                    payload["claim"],
                    payload["statement"].get("restricted", {}),
                )
                if found == ("theorem", name, wanted) and self.verify(path).valid:
                    return True
        return False

    def _require_support(self, certificate: Certificate) -> None:
        claim = theorem_kind.claim_of(certificate.payload)
        ranges = restriction.enough_for(claim, theorem_kind.ranges_of(certificate.payload))
        for name in claim.certificates:
            if not self.provides(certificate.path.parent, name, ranges):
                raise Rejected(f"it rests on {name}, and there is no valid {name}.json beside it")

    def _verify(self, certificate: Certificate) -> Verification:
        payload, start = certificate.payload, time.monotonic()
        signer, public_key, reason, note = "not checked", None, "", ""
        try:
            if not self.proof_only:
                signer = "none"
                public_key = check_signature(certificate)
                signer = keys.signer(public_key)
                if self.trusted and public_key not in self.trusted:
                    raise Rejected("its signer is not among the trusted keys")
            if payload["kind"] == "theorem":
                self._require_support(certificate)
                note = "on a restricted region" if theorem_kind.ranges_of(payload) else ""
                start = time.monotonic()
            kind_of(payload).replay(payload, self.workers)
            if payload["kind"] == "user":
                note = "a user's claim" + ", true only of an empty set" * is_vacuous(
                    payload["proof"]
                )
        except (Rejected, InputError) as error:
            reason, note = str(error) or "rejected", ""
        return Verification(
            claim=payload["claim"],
            valid=not reason,
            signer=signer,
            public_key=public_key,
            kind=payload["kind"],
            file=certificate.path,
            reason=reason,
            note=note,
            seconds=round(time.monotonic() - start, 3),
        )


def _files(paths: Iterable[str | Path], everything: bool) -> list[Path]:
    files = []
    for path in map(Path, paths):
        found = sorted(path.glob("*.[jJ][sS][oO][nN]")) if path.is_dir() else [path]
        # macOS leaves a ._ file beside each one that it copies to another file system.
        found = [file for file in found if file == path or not file.name.startswith(".")]
        if not found:
            raise InputError(f"{path}: the folder has no certificates (*.json)")
        files += found
    stored = [name for name, claim in THEOREMS.items() if everything or not claim.long]
    return list(dict.fromkeys(files)) or [keys.stored_folder() / f"{name}.json" for name in stored]


def verify(
    *paths: str | Path,
    all: bool = False,
    trust: Sequence[str | Path] = (),
    proof_only: bool = False,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[str, float], None] = lambda label, share: None,
) -> list[Verification]:
    """Replay files and folders; with no path, the shipped certificates."""
    if trust and proof_only:
        raise InputError("--trust needs the signature that --proof-only skips; give one of them")
    trusted = [
        keys.trusted_key(key) for key in ([trust] if isinstance(trust, str | Path) else trust)
    ]
    files = _files(paths, all)
    with Workers(jobs, scheduler) as workers:
        verifier = Verifier(workers, trusted, proof_only)
        claims = [verifier.read(file).payload["claim"] for file in files]
        results = []
        for done, (file, claim) in enumerate(zip(files, claims, strict=True)):
            progress(claim, done / len(files))
            results.append(verifier.verify(file))
    return results
