"""The way in to the derivations."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING

from cells.kernel.errors import InputError

if TYPE_CHECKING:
    from .derivation import Derivation

TOPICS = ("local", "phi", "ks")


def derive(topic: str) -> Derivation:
    """Derive the formulas of `local`, `phi` or `ks` afresh, and compare them with the paper's."""
    if topic not in TOPICS:
        raise InputError(f"derive takes local, phi or ks; got {str(topic)[:40]!r}")
    result: Derivation = import_module(f"{__package__}.{topic}").derivation()
    return result
