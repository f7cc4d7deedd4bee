"""What `show` and `plot` are asked about: a theorem's name or number, or a file, and a point."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path

from cells.frontend.options import Number, exact
from cells.frontend.pasted import plain_name
from cells.kernel.core.errors import InputError, Rejected
from cells.kernel.core.exact import Exact
from cells.runtime.arguments import entry, option
from cells.runtime.files import Source
from certify.trusted.certificate import theorem_kind
from certify.trusted.certificate.format import Payload, check_signature, read_certificate
from certify.trusted.certificate.keys import stored_folder
from certify.trusted.theorems import THEOREMS, paper_number, theorems_named

_ALIASES = {"α_f": "alpha_f", "α": "alpha", "b_l": "left", "b_r": "right", "B": "budget"}


def _file_of(source: Source) -> Path | None:
    path = Path(source)
    if not isinstance(source, str):
        return path
    if source in THEOREMS or (paper_number(source) and not os.path.isfile(path)):
        return None
    if path.suffix or os.path.lexists(path) or path.name != source:
        return path
    stored = stored_folder() / f"{source}.json"
    return stored if os.path.isfile(stored) else None


def payloads_of(source: Source, signed: bool = False, others: Sequence[str] = ()) -> list[Payload]:
    """A theorem's payload has no proof. A number in the paper may stand for several theorems.

    `others` are the further names that the caller knows, for the message.
    """
    if not isinstance(source, str | os.PathLike) or source == "":
        raise InputError("expected a claim's name or a certificate's path")
    if path := _file_of(source):
        certificate = read_certificate(path)
        try:
            if signed:
                check_signature(certificate)
        except Rejected as error:
            raise InputError(f"{source}: {error}") from None
        return [certificate.payload]
    try:
        return [theorem_kind.payload_for(each, {}) for each in theorems_named(str(source))]
    except InputError as error:
        also = f" (there are also {', '.join(others)})" if others else ""
        raise InputError(f"{error}{also}") from None


def point_of(at: Mapping[str, Number] | None, aliases: bool) -> dict[str, Exact]:
    """With `aliases`, the paper's symbols stand for the parameters' names."""
    point = {}
    for typed, value in (at or {}).items():
        name = plain_name(str(typed))
        if aliases:
            name = _ALIASES.get(name, name.replace("-", "_"))
        if name in point:
            raise InputError(f"{option('at')} gives {name[:40]} twice")
        point[name] = exact(value, entry("at", name[:40]))
    return point
