"""Which files `verify` is asked about, and which theorem each shipped one must hold."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from cells.kernel.core.errors import InputError
from cells.runtime.files import Source, flattened
from certify.trusted.theorems import THEOREMS, theorems_named

from .keys import stored_folder


class Target(NamedTuple):
    """`theorem` is set for a shipped file, which is valid only as the whole of that theorem."""

    path: Path
    theorem: str | None = None


def _shipped(name: str) -> Target:
    return Target(stored_folder() / f"{name}.json", name)


def _in_folder(folder: Path) -> list[Target]:
    # macOS leaves a ._ file beside each one that it copies to another file system.
    files = sorted(folder.glob("*.[jJ][sS][oO][nN]"))
    return [Target(file) for file in files if not file.name.startswith(".")]


def _is_name(source: Source) -> bool:
    """What exists on disk, or looks like a path, is never taken for a theorem."""
    if not isinstance(source, str) or os.path.lexists(source):
        return False
    return Path(source).name == source and not Path(source).suffix[1:].isalpha()


def _named(name: str) -> list[Target]:
    try:
        return [_shipped(theorem.name) for theorem in theorems_named(name)]
    except InputError as error:
        raise InputError(f"{name[:80]} is no file or folder, and {error}") from None


def shipped_targets(everything: bool) -> list[Target]:
    theorems = [_shipped(name) for name in THEOREMS]
    others = _in_folder(stored_folder()) if everything else []
    return theorems + [target for target in others if target.path.stem not in THEOREMS]


def targets_of(sources: Iterable[Source | Iterable[Source]]) -> list[Target]:
    targets = []
    for source in flattened(sources):
        if source == "":
            raise InputError("a path is empty")
        if _is_name(source):
            targets += _named(str(source))
        elif not Path(source).is_dir():
            targets.append(Target(Path(source)))
        elif found := _in_folder(Path(source)):
            targets += found
        else:
            raise InputError(f"{source}: the folder has no certificates (*.json)")
    if not targets:
        raise InputError("the list of paths is empty")
    return list(dict.fromkeys(targets))
