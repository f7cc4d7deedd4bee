"""All the faults, recomputed."""

from dataclasses import dataclass

from .concave_bound import concave_bound
from .continuity import continuity
from .finding import Fault
from .surrogate import surrogate
from .two_cycle import two_cycle


@dataclass(frozen=True)
class Errata:
    faults: tuple[Fault, ...]

    @property
    def confirmed(self) -> bool:
        return all(fault.confirmed for fault in self.faults)


def errata() -> Errata:
    """Recompute the evidence for each fault in the paper, and name the claims that repair it."""
    return Errata((continuity(), concave_bound(), two_cycle(), surrogate()))
