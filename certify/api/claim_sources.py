"""The claims in files and folders, their names, and the order in which they use one another."""

import hashlib
import json
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from graphlib import CycleError, TopologicalSorter
from pathlib import Path
from typing import Any

from cells.frontend.claim_files import has_a_claim, read_claim
from cells.frontend.claims import Claim, instances_of
from cells.frontend.stored import reprinted
from cells.kernel.core.errors import InputError, ParseError
from cells.runtime.arguments import nearest, option
from cells.runtime.files import Source, flattened
from certify.trusted.certificate.user_kind import check_name

from .models import BUILT_IN, ModelSource
from .mu_claims import mu_model, statement_in_model


@dataclass(frozen=True)
class ClaimSource:
    """A claim as its author wrote it. If it cannot be proved as it stands, `error` says why."""

    name: str
    path: Path | None
    statement: dict[str, list[str]] = field(default_factory=dict)
    # The claims that it uses, each with formulas for its variables.
    instances: list[tuple[str, dict[str, str]]] = field(default_factory=list)
    captions: dict[str, str] = field(default_factory=dict)  # its title and its label
    error: InputError | None = None

    def is_stated_by(self, statement: Mapping[str, Any]) -> bool:
        """Earlier releases kept the spaces and parentheses that were typed."""
        if statement.get("model") != self.statement.get("model"):
            return False
        try:
            return statement == self.statement or reprinted(statement) == reprinted(self.statement)
        except (InputError, TypeError, AttributeError):  # the file may hold anything
            return False

    @property
    def fault(self) -> str:
        """The error in one line that names the file."""
        text = str(self.error)
        if isinstance(self.error, ParseError):
            text += f" of {self.error.text[:60]!r}"
        return text if str(self.path) in text else f"{self.path}: {text}"


def certificate_name(wanted: object, suggested: str | None, statement: Mapping[str, Any]) -> str:
    """The name asked for; else the file's, if it will do; else one made from the statement."""
    if wanted is not None:
        check_name(str(wanted))
        return str(wanted)
    try:
        check_name(suggested or "")
    except InputError:
        return f"claim-{hashlib.sha256(json.dumps(statement).encode()).hexdigest()[:8]}"
    return str(suggested)


def source_of(
    claim: Claim, path: Path | None = None, model: ModelSource | None = None
) -> ClaimSource:
    """`model` is for a claim that names none. A file's model is beside that file."""
    if claim.model is not None:
        is_a_file = claim.model not in (*BUILT_IN, "local")
        own = path.parent / claim.model if path and is_a_file else claim.model
        if model is not None and mu_model(model) != mu_model(own):
            raise InputError(
                f"the claim names the model {claim.model[:80]}, and {option('model')} another one"
            )
        model = own
    statement = statement_in_model(claim, model)
    name = certificate_name(claim.name, path.stem if path else None, statement)
    captions = {key: text for key in ("title", "label") if (text := getattr(claim, key))}
    return ClaimSource(name, path, statement, instances_of(claim), captions)


def _read(path: Path, model: ModelSource | None) -> ClaimSource:
    try:
        return source_of(read_claim(path), path, model)
    except InputError as error:
        return ClaimSource(path.stem, path, error=error)


class Folders:
    """Reads each folder once."""

    def __init__(self, model: ModelSource | None = None) -> None:
        self._model = model
        self._read: dict[Path, list[ClaimSource]] = {}

    def claims_in(self, folder: Path) -> list[ClaimSource]:
        if folder not in self._read:
            # Editors and macOS leave hidden files beside the real ones.
            paths = (p for p in sorted(folder.glob("*.[tT][oO][mM][lL]")) if p.name[0] != ".")
            self._read[folder] = [_read(path, self._model) for path in paths if has_a_claim(path)]
        return self._read[folder]

    def sources(self, paths: Iterable[Source | Iterable[Source]]) -> list[ClaimSource]:
        """A file with nothing to prove is passed over, as it is in a folder."""
        found = []
        for given in flattened(paths):
            path = Path(given)
            if given == "" or not os.path.lexists(path):
                found.append(
                    ClaimSource(path.stem, path, error=InputError("there is no such file"))
                )
            elif not path.is_dir():
                found += [_read(path, self._model)] if has_a_claim(path) else []
            elif claims := self.claims_in(path):
                found += claims
            else:
                raise InputError(f"{path}: the folder has no claim files (*.toml)")
        if not found:
            raise InputError("there is nothing to prove")
        return found

    def lemma(self, name: str, user: Path) -> ClaimSource:
        """The claim of that name beside a file, or else the one in the file of that name."""
        beside = self.claims_in(user.parent)
        by_name = {each.name: each for each in beside}
        by_file = {
            key: each for each in beside if each.path for key in (each.path.stem, each.path.name)
        }
        if found := by_name.get(name) or by_file.get(name):
            return found
        near = nearest(name, by_name)
        hint = f"; did you mean {near!r}?" if near else ""
        raise InputError(f"it uses {name[:80]!r}, and its folder has no such claim{hint}")

    def in_order_of_use(self, wanted: Iterable[ClaimSource]) -> list[ClaimSource]:
        """These claims and all that they use, each once, and after its lemmas."""
        by_file: dict[str, ClaimSource] = {}
        waiting = list(wanted)[::-1]
        while waiting:
            source = waiting.pop()
            assert source.path is not None
            if (file := os.path.abspath(source.path)) in by_file:
                continue
            try:
                used = [(self.lemma(name, source.path), at) for name, at in source.instances]
            except InputError as error:
                source, used = replace(source, error=error), []
            by_file[file] = replace(source, instances=[(lemma.name, at) for lemma, at in used])
            waiting += [lemma for lemma, _ in used]
        return _ordered(list(by_file.values()))


def _ordered(sources: list[ClaimSource]) -> list[ClaimSource]:
    by_name: dict[str, ClaimSource] = {}
    clashing = []
    for source in sources:
        # Some file systems do not tell capitals from small letters.
        first = by_name.setdefault(source.name.lower(), source)
        if first is not source:
            error = InputError(f"{first.path} and {source.path} are both called {source.name}")
            by_name[source.name.lower()] = replace(first, instances=[], error=error)
            clashing.append(replace(source, instances=[], error=error))
    while True:
        lemmas = {key: [n.lower() for n, _ in each.instances] for key, each in by_name.items()}
        try:
            return [by_name[key] for key in TopologicalSorter(lemmas).static_order()] + clashing
        except CycleError as cycle:
            keys = cycle.args[1][::-1]
            circle = " → ".join(by_name[key].name for key in keys)
            error = InputError(f"the claims use one another in a cycle: {circle}")
            # One line is enough: the others use this claim, which will not be proved.
            by_name[keys[0]] = replace(by_name[keys[0]], instances=[], error=error)
