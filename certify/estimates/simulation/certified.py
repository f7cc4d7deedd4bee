"""The certified values, as n → ∞, to set beside an estimate."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from flint import arb, ctx, fmpq

from cells.frontend.public import Displayed
from cells.kernel.core.enclosure import Enclosure
from cells.kernel.core.exact import Exact
from cells.runtime.progress import Progress
from cells.runtime.workers import Workers
from certify.api.models import MAX_RATE
from certify.api.point import is_solvable, mu, mu_local, share_enclosure
from certify.trusted.model.block_model import BlockModel
from certify.trusted.model.local import MAX_K

from .plan import Design, Site

_DIGITS = 8


@dataclass(frozen=True)
class Certified(Displayed):
    """As from `certify mu`. `mu` is the true limit; the local model has only that."""

    mu: Enclosure
    mu_ks: Enclosure | None = None
    mu_min: Enclosure | None = None
    phi: Enclosure | None = None
    unique: bool | None = None

    def limit(self, metric: str) -> tuple[str, Enclosure] | None:
        """The value that a metric should approach, and its name."""
        if metric == "phi" and self.phi:
            return "phi", self.phi
        if metric == "matching" or (metric == "karp-sipser" and self.unique is not False):
            return "mu", self.mu
        return None


def _has_value(shape: Design, site: Site) -> bool:
    if shape.model == "local":
        numbers = [x.rational for x in site.parameters.values()]
        return shape.k <= MAX_K and all(
            x is not None and is_solvable(x / shape.k, shape.k) for x in numbers
        )
    return shape.blocks is not None and (site.number("alpha_f") or 0) <= MAX_RATE


def _certify(task: tuple[BlockModel | None, int, Mapping[str, Exact]]) -> Certified:
    model, k, point = task
    if model:
        values = mu(
            model=model, let={name: point[name] for name in model.parameters}, digits=_DIGITS
        )
        return Certified(values.mu, values.mu_ks, values.mu_min, values.phi, values.unique)
    at: dict[str, Any] = dict(point)
    p_f, p = (str(at.pop(name).rational / k) for name in ("alpha_f", "alpha"))
    value = mu_local(
        p_f=p_f, p=p, k=k, left=str(at["left"].rational), right=str(at["right"].rational)
    ).mu
    with ctx.workprec(64):
        return Certified(share_enclosure(arb(fmpq(value.numerator, value.denominator)), _DIGITS))


def certified_values(
    shape: Design,
    sites: Sequence[Site],
    metrics: Sequence[str],
    workers: Workers,
    progress: Progress,
) -> list[Certified | None]:
    found: list[Certified | None] = [None] * len(sites)
    if all(metric.endswith("greedy") for metric in metrics):
        return found
    places = [place for place, site in enumerate(sites) if _has_value(shape, site)]
    tasks = ((shape.blocks, shape.k, sites[place].parameters) for place in places)
    for place, value in zip(places, workers.map(_certify, tasks), strict=True):
        found[place] = value
        progress("certifying the limits", (place + 1) / len(sites))
    return found
