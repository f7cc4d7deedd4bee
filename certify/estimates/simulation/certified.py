"""The certified values, as n → ∞, to set beside an estimate."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from flint import arb, ctx, fmpq

from cells.frontend.options import exact
from cells.kernel.enclosure import Enclosure
from cells.runtime.workers import Workers
from certify.api.point import MAX_RATE, mu, mu_local, share_enclosure

from .plan import Site

_DIGITS = 8


@dataclass(frozen=True)
class Certified:
    """As from `certify mu`. `mu` bounds the true limit; the local model has only that."""

    mu: Enclosure
    mu_ks: Enclosure | None = None
    mu_min: Enclosure | None = None
    phi: Enclosure | None = None
    unique: bool | None = None

    def limit(self, metric: str) -> tuple[str, Enclosure] | None:
        """The value that a metric should approach, and its name."""
        if metric == "phi" and self.phi:
            return "phi", self.phi
        if metric in ("matching", "karp-sipser") and self.unique is not False:
            return "mu", self.mu
        return ("mu_min", self.mu_min) if metric == "matching" and self.mu_min else None


def _has_value(site: Site) -> bool:
    market = site.market
    if market.model == "local":
        return market.k == 2 and all(x.rational is not None for x in site.parameters.values())
    return market.model == "global" and market.alpha_f < MAX_RATE


def _certify(site: Site) -> Certified:
    at: dict[str, Any] = dict(site.parameters)
    if site.market.model == "global":
        values = mu(**at, digits=_DIGITS)
        return Certified(values.mu, values.mu_ks, values.mu_min, values.phi, values.unique)
    p_f, p = (exact(f"({at.pop(name)})/2", "--p") for name in ("alpha_f", "alpha"))
    value = mu_local(p_f=p_f, p=p, **at).mu
    with ctx.workprec(64):
        return Certified(share_enclosure(arb(fmpq(value.numerator, value.denominator)), _DIGITS))


def certified_values(
    sites: Sequence[Site],
    metrics: Sequence[str],
    workers: Workers,
    progress: Callable[[str, float], None] | None,
) -> list[Certified | None]:
    found: list[Certified | None] = [None] * len(sites)
    if all(metric.endswith("greedy") for metric in metrics):
        return found
    places = [place for place, site in enumerate(sites) if _has_value(site)]
    for place, value in zip(places, workers.map(_certify, (sites[i] for i in places)), strict=True):
        found[place] = value
        if progress:
            progress("certifying the limits", (place + 1) / len(sites))
    return found
