"""The way in to the derivations."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING

from cells.frontend.options import one_of

if TYPE_CHECKING:
    from .derivation import Derivation

TOPICS = ("local", "phi", "ks")


def derive(topic: str) -> Derivation:
    """Derive the formulas of `local`, `phi` or `ks` afresh, and compare them with the paper's."""
    one_of(topic, "derive", TOPICS)
    result: Derivation = import_module(f"{__package__}.{topic}").derivation()
    return result
