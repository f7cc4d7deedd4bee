"""The paper's grid S (`sec:num_construction`) again, in floating point. Nothing is certified."""

import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from cells.frontend.public import Displayed
from cells.runtime.files import make_folder
from cells.runtime.progress import Progress, unreported
from cells.runtime.workers import Workers
from certify.output.tables import write_csv
from certify.search.arrays import Floats

from .floats import mu_estimates

TOLERANCE = 1e-12  # values closer than this count as equal
_SURROGATES = ("mu_ks", "mu_min")
_HEADER = (
    *("alpha_f", "alpha", "budget"),
    *(f"{name}_{at}" for name in _SURROGATES for at in ("one_sided", "balanced", "best_other")),
    *("points", "points_that_differ", "largest_gap"),
)


@dataclass(frozen=True)
class Observations(Displayed):
    """Counts of (αᶠ, α, B) that go against each of the paper's three observations."""

    another_allocation_wins: int
    subcritical_balanced_wins: int
    full_budget_or_no_regular_balanced_wins: int
    least_ratio: float  # balanced over one-sided
    greatest_ratio: float


@dataclass(frozen=True)
class PaperGrid(Displayed):
    """Uncertified findings on the grid S."""

    certified: bool
    points: int
    cases: Mapping[str, int]  # how many (αᶠ, α, B) each observation is about
    mu_ks: Observations
    mu_min: Observations
    points_that_differ: int
    first_alpha_f_that_differs: float | None
    largest_gap: float  # of μ^KS over μ_min
    csv: Path
    seconds: float


def summarise(twentieths: int) -> Floats:
    """One row of `_HEADER` for each α and B, at αᶠ = twentieths/20."""
    alpha_f, alpha = twentieths / 20, np.arange(min(twentieths, 61)) / 20
    blocks = []
    for total in range(10, 101, 10):  # the budget in hundredths
        left = np.arange(total + 1)
        values = mu_estimates(alpha_f, alpha[:, None], left / 100, (total - left) / 100)
        others = ~np.isin(left, (0, total // 2, total))
        columns = [np.full_like(alpha, alpha_f), alpha, np.full_like(alpha, total / 100)]
        for value in values:
            columns += [value[:, -1], value[:, total // 2], value[:, others].max(axis=1)]
        gap = values[0] - values[1]
        columns += [np.full_like(alpha, total + 1), (gap > TOLERANCE).sum(axis=1), gap.max(axis=1)]
        blocks.append(np.column_stack(columns))
    return np.concatenate(blocks)


def _report(rows: Floats, table: Path, started: float) -> PaperGrid:
    column = dict(zip(_HEADER, rows.T, strict=True))
    subcritical = column["alpha_f"] + column["alpha"] < np.e
    special = (column["budget"] == 1) | (column["alpha"] == 0)

    def observations(name: str) -> Observations:
        one_sided, balanced = column[f"{name}_one_sided"], column[f"{name}_balanced"]
        other_wins = column[f"{name}_best_other"] > np.maximum(one_sided, balanced) + TOLERANCE
        balanced_wins, ratio = balanced > one_sided + TOLERANCE, balanced / one_sided
        return Observations(
            int(other_wins.sum()),
            int(balanced_wins[subcritical].sum()),
            int(balanced_wins[special].sum()),
            float(ratio.min()),
            float(ratio.max()),
        )

    differing = column["alpha_f"][column["points_that_differ"] > 0]
    return PaperGrid(
        certified=False,
        points=int(column["points"].sum()),
        cases={
            "all": len(rows),
            "subcritical": int(subcritical.sum()),
            "full_budget_or_no_regular": int(special.sum()),
        },
        mu_ks=observations("mu_ks"),
        mu_min=observations("mu_min"),
        points_that_differ=int(column["points_that_differ"].sum()),
        first_alpha_f_that_differs=float(differing.min()) if differing.size else None,
        largest_gap=float(column["largest_gap"].max()),
        csv=table,
        seconds=round(time.perf_counter() - started, 3),
    )


def survey(
    twentieths: Sequence[int],
    out: Path,
    workers: Workers,
    progress: Progress = unreported,
) -> PaperGrid:
    """The part of S with these values of 20·αᶠ.

    >>> survey([40], Path("out"), Workers(1)).mu_min.another_allocation_wins
    0
    """
    started = time.perf_counter()
    make_folder(out)
    blocks = []
    for block in workers.map(summarise, twentieths):
        blocks.append(block)
        progress("grid S", len(blocks) / len(twentieths))
    rows, table = np.concatenate(blocks), out / "grid-s-uncertified.csv"
    write_csv(table, _HEADER, ([f"{x:.13g}" for x in row] for row in rows.tolist()))
    return _report(rows, table, started)


def paper_grid(
    *,
    out: str | Path = "out",
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> PaperGrid:
    """Test the paper's three observations on all of its grid S, for μ^KS and μ.

    It takes several seconds.

    >>> paper_grid().mu_min.another_allocation_wins  # doctest: +SKIP
    0
    """
    with Workers(jobs, scheduler) as workers:
        return survey(range(1, 151), Path(out), workers, progress or unreported)
