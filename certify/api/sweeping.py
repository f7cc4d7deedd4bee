"""`certify sweep`: label a region, a grid or a list of points, and sign the result."""

import os
import time
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from pathlib import Path

from flint import ctx

from cells.frontend.options import Number, one_of, whole
from cells.kernel.errors import InputError
from cells.kernel.exact import Exact
from cells.runtime.files import make_folder
from cells.runtime.workers import Workers
from certify.report.tables import write_csv
from certify.search.checkpoints import open_journal
from certify.search.sweeps import Finding, label_all
from certify.trusted.certificate.format import write_certificate
from certify.trusted.certificate.keys import signing_key
from certify.trusted.model.allocations import BALANCED, GOALS, ONE_SIDED, TIE, UNDECIDED
from certify.trusted.rules.sweeps.format import (
    CELLS_PER_TASK,
    CLAIM,
    OUTSIDE,
    Map,
    batches,
    subject,
    to_payload,
)
from certify.trusted.rules.sweeps.plan import (
    MAX_DEPTH,
    NAMES,
    Plan,
    plan_axes,
    plan_points,
    read_axes,
)

from .spreadsheet import read_points


@dataclass(frozen=True)
class Sweep:
    """How many cells or points got each label, and where the results are."""

    claim: str
    goal: str
    layout: str
    cells: int
    one_sided: int
    balanced: int
    tie: int
    undecided: int
    reasons: Mapping[str, int]  # why cells are undecided
    file: Path
    csv: Path
    seconds: float


@lru_cache(maxsize=32_768)
def _decimal(number: Exact) -> str:
    """A spreadsheet would take 3/20 for a date. The certificate has the exact numbers."""
    with ctx.workprec(256):
        value = Decimal(number.ball().mid().str(15, radius=False)).normalize()
    return format(value, "f" if value.adjusted() > -7 else "e")


def _write_table(path: Path, plan: Plan, findings: Sequence[Finding]) -> None:
    is_cells = plan.layout == "cells"
    header = [f"{name}_{end}" for name in NAMES for end in ("low", "high")] if is_cells else NAMES
    more = () if is_cells else ("difference_lower", "difference_upper")

    def rows() -> Iterator[list[str]]:
        for cell, (label, _, *rest) in zip(plan.cells(), findings, strict=True):
            if label != OUTSIDE:
                numbers = [_decimal(end) for span in cell for end in span[: 1 + is_cells]]
                yield [*numbers, label, *rest]

    write_csv(path, [*header, "label", "reason", *more], rows())


def _plan(
    goal: str,
    ranges: Sequence[Number | None],
    points: str | Path | None,
    resolution: int | Sequence[int],
    grid: bool,
) -> Plan:
    one_of(goal, "--goal", GOALS)
    given = [text for text in ranges if text is not None]
    if points is None and len(given) == len(ranges):
        return plan_axes(goal, "grid" if grid else "cells", read_axes(given, resolution))
    if points is not None and not given and not grid:
        return plan_points(goal, read_points(Path(points)))
    raise InputError(
        "a sweep takes either all of --alpha-f, --alpha and --budget (each LOW..HIGH or one"
        " number), or --points FILE without them or --grid"
    )


def sweep(
    *,
    alpha_f: Number | None = None,
    alpha: Number | None = None,
    budget: Number | None = None,
    points: str | Path | None = None,
    goal: str = "mu",
    resolution: int | Sequence[int] = 20,
    grid: bool = False,
    depth: int = 3,
    name: str | None = None,
    out: str | Path = "out",
    jobs: int | None = None,
    scheduler: str | None = None,
    key: str | Path | None = None,
    progress: Callable[[str, float], None] | None = None,
) -> Sweep:
    """Prove which allocation wins on each cell of a region, and write a certificate and a CSV.

    Each of `alpha_f`, `alpha` and `budget` is a number or a range "LOW..HIGH", cut into
    `resolution` steps. A cell's proof may halve it `depth` times along each range. With `grid`,
    only the cells' corners are labelled; with `points`, the rows of that CSV file.
    """
    started = time.perf_counter()
    plan = _plan(goal, (alpha_f, alpha, budget), points, resolution, grid)
    depth = whole(depth, "--depth", 0, MAX_DEPTH)
    claim = "sweep" if name is None else f"sweep-{name}"
    if not CLAIM.fullmatch(claim):
        raise InputError("--name takes up to 60 letters, digits and . _ -, the first not a sign")
    file, table = Path(out) / f"{claim}.json", Path(out) / f"{claim}.csv"
    if points is not None and table.exists() and os.path.samefile(points, table):
        raise InputError(f"the results would overwrite {points}; give another --name or --out")
    findings: list[Finding] = []
    with Workers(jobs, scheduler) as workers:
        make_folder(file.parent)
        private_key = signing_key(key)
        journal = open_journal(file, subject(plan) | {"depth": depth}, private_key)
        brief = Plan(plan.goal, plan.layout)
        tasks = ((brief, depth, part) for part in batches(plan.cells(), CELLS_PER_TASK))
        for part in workers.map(label_all, tasks, journal):
            findings += part
            if progress is not None:
                progress(claim, len(findings) / plan.size)
    labels = [finding[0] for finding in findings]
    found = Map(plan, labels, [finding[1] for finding in findings])
    write_certificate(file, to_payload(claim, found), private_key)
    _write_table(table, plan, findings)
    journal.discard()
    counts = Counter(labels)
    return Sweep(
        claim=claim,
        goal=goal,
        layout=plan.layout,
        cells=plan.size - counts[OUTSIDE],
        one_sided=counts[ONE_SIDED],
        balanced=counts[BALANCED],
        tie=counts[TIE],
        undecided=counts[UNDECIDED],
        reasons=dict(Counter(finding[2] for finding in findings if finding[2]).most_common()),
        file=file,
        csv=table,
        seconds=round(time.perf_counter() - started, 3),
    )
