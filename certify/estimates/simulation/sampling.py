"""Drawing graphs in seeded batches, and turning what was measured into confidence intervals."""

import hashlib
import math
from collections.abc import Iterator, Sequence
from dataclasses import astuple, dataclass
from itertools import islice

import numpy as np
from numpy.random import Generator

from cells.frontend.public import Displayed
from cells.runtime.progress import Progress, unreported
from cells.runtime.workers import Workers
from certify.search.arrays import Floats

from .graphs import Graphs, Indices, draw
from .heuristics import greedy, karp_sipser
from .market import AnyMarket
from .matching import heaviest_matching, maximum_matching

METRICS = ("matching", "phi", "karp-sipser", "naive-greedy", "prioritising-greedy")
CONFIDENCE = 0.95
# Nodes and edges in a batch: enough to hide the cost of a call, few enough to stay in cache.
_BATCH_SIZE = 60_000
# Fewer graphs than this say too little about their own spread.
_FEW_SAMPLES = 5
# Rings and squares with more nodes than this have long alternating paths.
_SHORT_PATHS = 100


@dataclass(frozen=True)
class Estimate(Displayed):
    """A sample mean, and a 95% confidence interval for what it estimates."""

    mean: float
    low: float
    high: float

    @property
    def margin(self) -> float:
        return max(self.high - self.mean, self.mean - self.low)

    def __str__(self) -> str:
        digits = max(2 - math.floor(math.log10(self.margin)), 2) if self.margin else 2
        return f"{self.mean:.{digits}f} ({self.low:.{digits}f} to {self.high:.{digits}f})"


def _degrees(graphs: Graphs) -> list[Indices]:
    return [
        np.bincount(graphs.lefts, minlength=graphs.left_types.size),
        np.bincount(graphs.rights, minlength=graphs.right_types.size),
    ]


def measure(metric: str, market: AnyMarket, graphs: Graphs, random: Generator) -> Floats:
    """The metric on each graph, not yet divided by n."""
    if metric == "phi":
        left, right = (graphs.per_graph(degree > 0) for degree in _degrees(graphs))
        return np.minimum(left, right)
    if metric == "karp-sipser":
        return karp_sipser(graphs, random)
    if metric.endswith("greedy"):
        return greedy(graphs, random, regular_first=metric == "prioritising-greedy")
    if graphs.weights is not None:
        return heaviest_matching(graphs, graphs.weights)
    long_paths = market.has_rings_or_squares and market.n > _SHORT_PATHS
    return maximum_matching(graphs, long_paths=long_paths)


def _variance_ceiling(metric: str, graphs: Graphs, values: Floats) -> float:
    """Efron and Stein's bound, summed over the graphs: Σ (change on deleting a node)²."""
    if metric != "phi":
        # Only a matched node counts, and it takes away at most its own match.
        weighted = metric == "matching" and graphs.weights is not None
        heaviest = 1.0 if graphs.weights is None or not weighted else graphs.weights.max(initial=0)
        return float(2 * heaviest * values.sum())
    left, right = _degrees(graphs)
    total = 0
    for degree, ends, at_leaf in (
        (left, graphs.lefts, right[graphs.rights] == 1),
        (right, graphs.rights, left[graphs.lefts] == 1),
    ):
        leaves = np.bincount(ends[at_leaf], minlength=len(degree))
        total += int((np.maximum(leaves, degree > 0) ** 2).sum())
    return total


@dataclass(frozen=True)
class _Batch:
    market: AnyMarket
    metrics: tuple[str, ...]
    seed: int
    first: int
    count: int
    few: bool

    def random(self, purpose: str) -> Generator:
        """A stream of its own, unchanged by which other points and metrics were asked for."""
        name = repr((self.seed, astuple(self.market), self.first, purpose))
        return np.random.default_rng(int.from_bytes(hashlib.sha256(name.encode()).digest()))


def _run(batch: _Batch) -> list[tuple[Floats, float]]:
    graphs = draw(batch.market, batch.count, batch.random("graphs"))
    results = []
    for metric in batch.metrics:
        values = measure(metric, batch.market, graphs, batch.random(metric))
        results.append((values, _variance_ceiling(metric, graphs, values) if batch.few else 0.0))
    return results


def _interval(values: Floats, ceiling: float, market: AnyMarket) -> Estimate:
    from scipy.special import ndtri, stdtrit

    count, tail = len(values), (1 + CONFIDENCE) / 2
    if count < _FEW_SAMPLES:
        margin = ndtri(tail) * math.sqrt(ceiling) / count
    else:
        margin = stdtrit(count - 1, tail) * values.std(ddof=1) / math.sqrt(count)
    # Graphs that all agree do not show that none differs: the rule of three, in single matches.
    margin = float(margin or 3 / count)
    mean, n, most = math.fsum(values) / count, market.n, min(market.n_left, market.n_right)
    return Estimate(mean / n, max(mean - margin, 0) / n, min(mean + margin, most) / n)


def estimate(
    markets: Sequence[AnyMarket],
    metrics: tuple[str, ...],
    samples: int,
    seed: int,
    workers: Workers,
    progress: Progress = unreported,
) -> Iterator[dict[str, Estimate]]:
    """Each metric's estimate, for one market after another."""

    def starts(market: AnyMarket) -> range:
        return range(0, samples, max(int(_BATCH_SIZE / market.size), 1))

    def batches() -> Iterator[_Batch]:
        for market in markets:
            for first in (firsts := starts(market)):
                count = min(firsts.step, samples - first)
                yield _Batch(market, metrics, seed, first, count, samples < _FEW_SAMPLES)

    results = workers.map(_run, batches())
    for done, market in enumerate(markets):
        parts, wanted = [], len(starts(market))
        for part in islice(results, wanted):
            parts.append(part)
            progress("drawing graphs", (done + len(parts) / wanted) / len(markets))
        yield {
            metric: _interval(
                np.concatenate([part[index][0] for part in parts]),
                sum(part[index][1] for part in parts),
                market,
            )
            for index, metric in enumerate(metrics)
        }


def ratio(top: Estimate, bottom: Estimate) -> Estimate | None:
    """The quotient of independent estimates (Fieller), or None if the bottom may be zero."""
    room = bottom.mean**2 - bottom.margin**2
    if room <= 0:
        return None
    spread = math.sqrt(top.margin**2 * room + (top.mean * bottom.margin) ** 2)
    centre = top.mean * bottom.mean
    return Estimate(
        top.mean / bottom.mean, max(centre - spread, 0) / room, (centre + spread) / room
    )
