"""The way in to the derivations."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING

from cells.frontend.options import one_of

if TYPE_CHECKING:
    from .derivation import Derivation

TOPICS = ("local", "phi", "ks", "diagonal")


def derive(topic: str) -> Derivation:
    """Derive the formulas of `local`, `phi`, `ks` or `diagonal` afresh, and check them.

    >>> derive("diagonal")["threshold"]
    2*(1 - rho)/(3 - rho)
    """
    one_of(topic, "derive", TOPICS)
    result: Derivation = import_module(f"{__package__}.{topic}").derivation()
    return result
