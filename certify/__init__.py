"""Machine-checked results of *Two-Sided Flexibility in Platforms*.

docs/reference.md describes the names in `__all__`. Everything else may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from cells.kernel.errors import InputError

from .version import VERSION as __version__

if TYPE_CHECKING:
    from .certificate.keys import keygen
    from .faults.report import errata
    from .grids.search import grid
    from .plots.compose import plot
    from .proving import prove
    from .running import run
    from .showing import list_claims, show
    from .simulation.profit import landscape
    from .simulation.run import simulate
    from .sweeps.paper import paper_grid
    from .sweeps.run import sweep
    from .symbolic.topics import derive
    from .values.comparison import compare, compare_local
    from .values.point import mu, mu_local
    from .values.threshold import threshold
    from .verification import verify

__all__ = [
    "InputError",
    "__version__",
    "compare",
    "compare_local",
    "derive",
    "errata",
    "grid",
    "keygen",
    "landscape",
    "list_claims",
    "mu",
    "mu_local",
    "paper_grid",
    "plot",
    "prove",
    "run",
    "show",
    "simulate",
    "sweep",
    "threshold",
    "verify",
]

# Loaded on first use: sympy, scipy and matplotlib are slow to import.
_HOMES = {
    ".certificate.keys": ("keygen",),
    ".faults.report": ("errata",),
    ".grids.search": ("grid",),
    ".plots.compose": ("plot",),
    ".proving": ("prove",),
    ".running": ("run",),
    ".showing": ("list_claims", "show"),
    ".simulation.profit": ("landscape",),
    ".simulation.run": ("simulate",),
    ".sweeps.paper": ("paper_grid",),
    ".sweeps.run": ("sweep",),
    ".symbolic.topics": ("derive",),
    ".values.comparison": ("compare", "compare_local"),
    ".values.point": ("mu", "mu_local"),
    ".values.threshold": ("threshold",),
    ".verification": ("verify",),
}


def __dir__() -> list[str]:
    return __all__


if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        for home, names in _HOMES.items():
            if name in names:
                return getattr(import_module(home, __name__), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
