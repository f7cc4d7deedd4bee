"""What `simulate` returns, and its CSV files."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from certify.output.tables import write_csv

from .certified import Certified
from .sampling import CONFIDENCE, Estimate


@dataclass(frozen=True)
class Point:
    alpha_f: float
    alpha: float
    left: float
    right: float
    estimates: Mapping[str, Estimate]
    certified: Certified | None


@dataclass(frozen=True)
class Comparison:
    """The balanced split of a budget against a one-sided one, for one metric.

    `others` is the best of the remaining splits over the best of (B, 0), (0, B) and the balanced.
    """

    alpha_f: float
    alpha: float
    budget: float
    metric: str
    against: str
    ratio: Estimate | None
    others: Estimate | None


@dataclass(frozen=True)
class Simulation:
    model: str
    n: int
    n_right: int
    k: int | None
    samples: int
    seed: int
    points: tuple[Point, ...]
    comparisons: tuple[Comparison, ...]
    skipped: int
    files: tuple[Path, ...] = ()
    kind: str = "estimate"
    confidence: float = CONFIDENCE

    @property
    def caption(self) -> str:
        sides = f"n = {self.n:,}" + (f" by {self.n_right:,}" if self.n_right != self.n else "")
        model = f"{self.model} model" + (f", k = {self.k}" if self.k else "")
        graphs = f"{self.samples:,} graph{'s' * (self.samples > 1)}"
        return f"Estimate, not a proof: {model}, {sides}, {graphs} a point, seed {self.seed}"


def _columns(value: Estimate | None) -> tuple[float | None, ...]:
    return (value.mean, value.low, value.high) if value else (None,) * 3


def _point_rows(run: Simulation) -> Iterator[tuple[object, ...]]:
    for point in run.points:
        for metric, value in point.estimates.items():
            name, bounds = (point.certified and point.certified.limit(metric)) or (None, None)
            place = point.alpha_f, point.alpha, point.left, point.right
            limit = name, bounds and bounds.lower, bounds and bounds.upper
            yield *place, metric, *_columns(value), *limit


def write_tables(run: Simulation, folder: Path) -> tuple[Path, ...]:
    """Every row repeats the run's settings, so that files can be joined."""
    tables = {
        f"simulate-{run.model}.csv": (
            "alpha_f alpha left right metric estimate low high"
            " certified certified_lower certified_upper",
            list(_point_rows(run)),
        )
    }
    if run.comparisons:
        tables[f"simulate-{run.model}-ratio.csv"] = (
            "alpha_f alpha budget metric against estimate low high others others_low others_high",
            [
                (
                    c.alpha_f,
                    c.alpha,
                    c.budget,
                    c.metric,
                    c.against,
                    *_columns(c.ratio),
                    *_columns(c.others),
                )
                for c in run.comparisons
            ],
        )
    settings = ("model", "n", "n_right", "k", "samples", "seed", "confidence")
    shared = [getattr(run, name) for name in settings]
    for name, (header, rows) in tables.items():
        write_csv(folder / name, [*header.split(), *settings], ([*row, *shared] for row in rows))
    return tuple(folder / name for name in tables)
