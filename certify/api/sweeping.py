"""`certify sweep`: label a region, a grid or a list of points, and sign the result."""

import os
import time
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from flint import fmpq

from cells.frontend.options import Number, NumberOrRange, exact, one_of, whole
from cells.frontend.public import Displayed
from cells.kernel.core import work
from cells.kernel.core.errors import InputError
from cells.runtime.arguments import option
from cells.runtime.files import make_folder
from cells.runtime.progress import Progress, unreported
from cells.runtime.workers import Workers
from certify.search.checkpoints import open_journal
from certify.search.signing import signing_key, write_certificate
from certify.search.sweeps.attempt import Labelling
from certify.search.sweeps.cover import cover as halve_cells
from certify.search.sweeps.staircase import climb
from certify.search.sweeps.uniform import label_places
from certify.trusted.certificate.format import FORMAT, Payload
from certify.trusted.model.allocations import BALANCED, GOALS, ONE_SIDED, TIE, UNDECIDED
from certify.trusted.model.local import LocalModel
from certify.trusted.rules.sweeps.checker import read_claims
from certify.trusted.rules.sweeps.diagram import OUTSIDE
from certify.trusted.rules.sweeps.format import CLAIM, subject, to_payload
from certify.trusted.rules.sweeps.known import is_known_on, known_in, replay_stored, theorems_under
from certify.trusted.rules.sweeps.plan import CELLS, GRID, REFINED, Question

from .models import ModelSource, read_model
from .plans import plan_of_points, plan_of_ranges
from .sweep_table import write_table

# The default and the greatest number of halvings along each range.
_DEPTHS, _DEPTHS_TO_COVER = (5, 8), (20, 20)


@dataclass(frozen=True)
class Sweep(Displayed):
    """How many cells or points got each label, and where the results are.

    With `cover`, `covered` is the share decided, `covered_exactly` the same as a fraction, and
    `reached` says whether that is as much as was asked.
    """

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
    model: str = "global"
    best_split: bool = False
    covered: float | None = None
    covered_exactly: str | None = None
    reached: bool | None = None


def _read_share(cover: Number) -> fmpq:
    text = str(cover).strip()
    share = exact(f"({text[:-1]})/100" if text.endswith("%") else text, option("cover")).rational
    if share is None or not 0 < share <= 1:
        raise InputError(
            f"{option('cover')} takes a share above 0 and up to 1, like 0.99; got {text[:40]!r}"
        )
    return share


def _checking_work(payload: Payload, survey: Labelling) -> int:
    """The search has run the rule on each label. Reading the file comes on top."""
    with work.metering(work.Meter()) as meter:
        for _ in read_claims(payload).leaves():
            pass
    return survey.work + meter.spent


def sweep(
    *,
    alpha_f: NumberOrRange | None = None,
    alpha: NumberOrRange | None = None,
    budget: NumberOrRange | None = None,
    points: str | Path | None = None,
    goal: str = "mu",
    resolution: int | Sequence[int] | None = None,
    grid: bool = False,
    depth: int | None = None,
    cover: Number | None = None,
    best_split: bool = False,
    model: ModelSource = "global",
    imbalance: NumberOrRange | None = None,
    let: Mapping[str, NumberOrRange] | None = None,
    p_f: NumberOrRange | None = None,
    p: NumberOrRange | None = None,
    k: int | None = None,
    name: str | None = None,
    out: str | Path = "out",
    jobs: int | None = None,
    scheduler: str | None = None,
    key: str | Path | None = None,
    progress: Progress | None = None,
) -> Sweep:
    """Prove which allocation wins on each cell of a region, and write a certificate and a CSV.

    The budget and each parameter of the model is a number or a range "LOW..HIGH", cut into
    `resolution` steps. A cell's proof may halve it `depth` times along each range. With `cover`,
    cells are refined until that share of the region is decided. With `grid`, only the cells'
    corners are labelled; with `points`, the rows of that CSV file.

    >>> import certify
    >>> result = certify.sweep(alpha_f="0..6", alpha="0..1", budget=0.6, cover=0.8, jobs=1)
    >>> result.covered >= 0.8, result.one_sided > 0, result.balanced > 0
    (True, True, True)
    """
    started = time.perf_counter()
    if model != "local" and (
        stray := [n for n, x in (("p_f", p_f), ("p", p), ("k", k)) if x is not None]
    ):
        raise InputError(f"{option(stray[0])} goes with {option('model', 'local')}")
    chosen = LocalModel(2 if k is None else k) if model == "local" else read_model(model, ["local"])
    question = Question(one_of(goal, option("goal"), GOALS), chosen, bool(best_split))
    share = None if cover is None else _read_share(cover)
    if (points is not None) + bool(grid) + (share is not None) > 1:
        raise InputError(
            f"a sweep takes only one of {option('points')}, {option('grid')} and {option('cover')}"
        )
    flags = {"alpha_f": alpha_f, "alpha": alpha, "budget": budget, "imbalance": imbalance}
    flags |= {"p_f": p_f, "p": p} if question.is_local else {}
    if points is None:
        layout = GRID if grid else REFINED if share else CELLS
        steps = (1 if share else 20) if resolution is None else resolution
        plan = plan_of_ranges(question, layout, flags, let, steps)
        if plan.suits_a_staircase and not is_known_on(plan.region, known_in(plan)):
            plan = replace(plan, is_staircase=True)
    else:
        plan = plan_of_points(question, Path(points), flags, let)
    usual, most = _DEPTHS_TO_COVER if share else _DEPTHS
    usual = usual if share or question.is_about_mu else 3  # the other goals' rules are slower
    depth = whole(usual if depth is None else depth, option("depth"), 0, most)
    claim = "sweep" if name is None else f"sweep-{name}"
    if not CLAIM.fullmatch(claim):
        raise InputError(
            f"{option('name')} takes up to 60 letters, digits and . _ -, the first not a sign"
        )
    file, table = Path(out) / f"{claim}.json", Path(out) / f"{claim}.csv"
    if points is not None and table.exists() and os.path.samefile(points, table):
        raise InputError(
            f"the results would overwrite {points}; "
            f"give another {option('name')} or {option('out')}"
        )

    report = partial(progress or unreported, claim)
    with Workers(jobs, scheduler) as workers:
        make_folder(file.parent)
        private_key = signing_key(key)
        journal = open_journal(file, subject(plan) | {"depth": depth}, private_key)
        with work.metering(work.Meter()) as meter:
            replay_stored(theorems_under(plan, FORMAT), workers)
        if share is None:
            survey = label_places(plan.between_the_extremes(), depth, workers, journal, report)
        else:
            refine = climb if plan.is_staircase else halve_cells
            survey = refine(plan.between_the_extremes(), share, depth, workers, journal, report)
    payload = to_payload(claim, replace(survey.diagram, plan=plan))
    write_certificate(file, payload, private_key, meter.spent + _checking_work(payload, survey))
    write_table(table, survey.diagram, survey.columns)
    journal.discard()
    counts, reasons = Counter(survey.diagram.labels), Counter(row[0] for row in survey.columns)
    covered = None if share is None else fmpq(payload["statement"]["covered"])
    return Sweep(
        claim=claim,
        goal=goal,
        layout=plan.layout,
        cells=counts.total() - counts[OUTSIDE],
        one_sided=counts[ONE_SIDED],
        balanced=counts[BALANCED],
        tie=counts[TIE],
        undecided=counts[UNDECIDED],
        reasons={reason: count for reason, count in reasons.most_common() if reason},
        file=file,
        csv=table,
        seconds=round(time.perf_counter() - started, 3),
        model=question.model.name,
        best_split=question.best_split,
        covered=None if covered is None else int(covered.p) / int(covered.q),
        covered_exactly=None if covered is None else str(covered),
        reached=None if covered is None or share is None else bool(covered >= share),
    )
