"""From certificates and names to one figure."""

import math
import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from cells.frontend.options import Number, exact
from cells.kernel.errors import InputError, Rejected
from certify.trusted.certificate.format import (
    CLAIM_NAME,
    Payload,
    check_signature,
    read_certificate,
)
from certify.trusted.certificate.keys import stored_folder
from certify.trusted.certificate.theorem_kind import ranges_of
from certify.trusted.rules.grids.format import Listing, read_listing
from certify.trusted.rules.sweeps.plan import NAMES

from . import geometry, maps, regions
from .grids import grid_panel
from .panel import Panel
from .proofs import proof_panels
from .style import drawing, figure_format
from .sweeps import sweep_panel

FIGURES = ("regions", "phi", "ratio")
MAX_PANELS = 24
MAX_GRIDS = 8
_PANEL_INCHES = 5.4, 3.9


@dataclass(frozen=True)
class Plot:
    """The figure's file and the titles of its panels."""

    file: Path
    panels: tuple[str, ...]


@contextmanager
def _about(source: object) -> Iterator[None]:
    try:
        yield
    except (InputError, Rejected) as error:
        raise InputError(f"{source}: {error}") from None


def _load(source: str | Path) -> Payload:
    """A file, or else the stored certificate of that name."""
    path = Path(source)
    if isinstance(source, str) and CLAIM_NAME.fullmatch(source) and not os.path.isfile(path):
        path = stored_folder() / f"{source}.json"
        if not path.is_file():
            raise InputError(f"{source}: not a file, a stored claim or one of {', '.join(FIGURES)}")
    if path.suffix.lower() == ".csv":
        raise InputError(f"{source}: plot draws a sweep from its .json certificate, not its table")
    certificate = read_certificate(path)
    with _about(source):
        check_signature(certificate)
    return certificate.payload


def _named(name: str, at: Mapping[str, float]) -> tuple[list[Panel], Sequence[str]]:
    """The panels, and the variables that a slice may fix."""
    if name == "regions":
        return regions.region_panels(_load(stored_folder() / f"{regions.CLAIM}.json")), ()
    if name == "phi":
        return [maps.phi_panel()], ()
    budgets = (at["budget"],) if "budget" in at else maps.PAPER_BUDGETS
    if not 0.001 <= budgets[0] <= 1:
        raise InputError("--at budget takes a number from 0.001 to 1")
    return maps.ratio_panels(budgets), ("budget",)


def _certified(payload: Payload, at: Mapping[str, float]) -> tuple[list[Panel], Sequence[str]]:
    if payload["kind"] == "sweep":
        return [sweep_panel(payload, at)], NAMES
    if payload["kind"] not in ("theorem", "user"):
        raise InputError(f"there is no kind of certificate named {payload['kind'][:40]!r}")
    pieces = geometry.parts(payload)
    names = [name for part in pieces for name in part.variables]
    ranges = {
        name: (float(exact(low, name)), float(exact(high, name)))
        for name, (low, high) in ranges_of(payload).items()
    }
    return proof_panels(payload["claim"], pieces, at, ranges), names


def _panels(sources: Sequence[str | Path], at: Mapping[str, float]) -> list[Panel]:
    panels: list[Panel] = []
    variables: list[str] = []
    grids: dict[str, list[Listing]] = {}
    for source in dict.fromkeys(sources):
        if isinstance(source, str) and source in FIGURES:
            more, names = _named(source, at)
        else:
            payload = _load(source)
            with _about(source):
                if payload["kind"] == "grid":
                    grids.setdefault(payload["claim"], []).append(read_listing(payload))
                    continue
                more, names = _certified(payload, at)
        panels += more
        variables += names
    if unknown := [name for name in at if name not in variables]:
        accepts = ", ".join(dict.fromkeys(variables)) or "nothing"
        raise InputError(f"--at can fix {accepts} in this figure; got {unknown[0][:40]!r}")
    if any(len(listings) > MAX_GRIDS for listings in grids.values()):
        raise InputError(f"a panel shows at most {MAX_GRIDS} grids of one claim")
    return [*map(grid_panel, grids.values()), *panels]


def plot(*sources: str | Path, to: str | Path, at: Mapping[str, Number] | None = None) -> Plot:
    """Draw certificates, stored claims, or the figures "regions", "phi" and "ratio".

    Grids of one claim share a panel. `at` fixes variables, to pick a slice. A certificate's
    signature is checked, but its proof is not replayed: `verify` does that.
    """
    path = Path(to)
    with _about("--to"):
        figure_format(path)
    if not 1 <= len(sources) <= MAX_PANELS:
        raise InputError(f"plot takes 1 to {MAX_PANELS} certificates or names of figures")
    values = {name: float(exact(value, f"--at {name[:40]}")) for name, value in (at or {}).items()}
    panels = _panels(sources, values)
    if len(panels) > MAX_PANELS:
        raise InputError(f"that makes {len(panels)} panels, more than the limit of {MAX_PANELS}")
    columns = min(len(panels), 2 if len(panels) <= 4 else 3)
    rows = math.ceil(len(panels) / columns)
    with drawing(path, columns * _PANEL_INCHES[0], rows * _PANEL_INCHES[1]) as figure:
        places = figure.subfigures(rows, columns, squeeze=False).flat
        for panel, place in zip(panels, places, strict=False):
            axes = place.add_subplot()
            axes.set_title(panel.title, fontsize=10)
            panel.draw(axes)
    return Plot(path, tuple(panel.title for panel in panels))
