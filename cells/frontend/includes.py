"""`include`: definitions that several claim files share."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from cells.kernel.core.errors import InputError
from cells.runtime.files import read_text

from .toml_files import load_toml

MAX_BYTES = 300_000
_MAX_FILES = 32
_NOT_INCLUDED = ("given", "integers")  # without them, a true claim would be refuted


def _paths(data: Mapping[str, Any], holder: Path, folder: Path) -> list[Path]:
    names = data.get("include", [])
    names = [names] if isinstance(names, str) else names
    if not isinstance(names, list) or not all(
        isinstance(n, str) and n.isprintable() for n in names
    ):
        raise InputError("'include' must be a list of files in quotes, like [\"common.toml\"]")
    paths = []
    for name in names:
        path = Path(os.path.realpath(holder.parent / name))  # a link may lead out too
        if not path.is_relative_to(folder):
            raise InputError(f"it includes {name[:80]}, which is outside its folder")
        if not os.path.lexists(path):
            raise InputError(f"it includes {name[:80]}, and there is no such file")
        paths.append(path)
    return paths


def included_definitions(data: Mapping[str, Any], file: Path) -> dict[str, Any]:
    """The `[let]` of each file that this one includes, directly or through others."""
    folder = Path(os.path.realpath(file.parent))
    definitions: dict[str, Any] = {}
    finished: set[Path] = set()

    def take(path: Path, chain: list[Path]) -> None:
        if path in chain:
            circle = " → ".join(each.name for each in [*chain[chain.index(path) :], path])
            raise InputError(f"its includes form a cycle: {circle}")
        if path in finished:
            return
        if len(finished) + len(chain) > _MAX_FILES:
            raise InputError(f"it includes more than the limit of {_MAX_FILES} files")
        text = read_text(path, MAX_BYTES)
        try:
            own = load_toml(text)
            further, table = _paths(own, path, folder), own.get("let", {})
            if not isinstance(table, dict) or "include" in table:
                raise InputError("it needs a table [let], with any 'include' above it")
            if "model" in own and own["model"] != data.get("model"):
                raise InputError("only its [let] is included; name its 'model' in the claim too")
            if lost := [key for key in _NOT_INCLUDED if key in own and "prove" not in own]:
                raise InputError(f"only its [let] is included; move {lost[0]!r} to the claim")
        except InputError as error:
            raise InputError(f"{path.name}: {error}") from None
        for each in further:
            take(each, [*chain, path])
        for name, value in table.items():
            if definitions.setdefault(name, value) != value:
                raise InputError(f"{name[:40]} has two definitions, one of them in {path.name}")
        finished.add(path)

    for path in _paths(data, file, folder):
        take(path, [folder / file.name])
    return definitions
