"""`simulate`: estimates from random graphs, at a point or over ranges."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import islice
from pathlib import Path

from cells.frontend.options import Number, NumberOrRange, one_of, whole
from cells.kernel.core.errors import InputError
from cells.runtime.arguments import option
from cells.runtime.files import make_folder
from cells.runtime.progress import Progress, unreported
from cells.runtime.workers import Workers
from certify.api.models import ModelSource
from certify.trusted.model.block_model import STANDARD_PARAMETERS

from .certified import Certified, certified_values
from .options import MAX_SEED, check_work, sample_count
from .plan import Site, make_plan, read_shape
from .results import Point, Simulation, SplitRatio, write_tables
from .sampling import METRICS, Estimate, estimate, ratio


def _read_metrics(metrics: str | Sequence[str]) -> tuple[str, ...]:
    text = metrics if isinstance(metrics, str) else ",".join(metrics)
    names = [one_of(name.strip(), option("metric"), (*METRICS, "all")) for name in text.split(",")]
    return METRICS if "all" in names else tuple(dict.fromkeys(names))


def _point(site: Site, estimates: Mapping[str, Estimate], limit: Certified | None) -> Point:
    alpha_f, alpha, left, right = map(site.number, STANDARD_PARAMETERS)
    return Point(alpha_f, alpha, left, right, estimates, limit)


def _compare(splits: Sequence[Point], budget: float, metric: str, against: str) -> SplitRatio:
    values = [point.estimates[metric] for point in splits]
    middle = len(values) // 2
    sides = {"left": values[-1], "right": values[0]}
    side = max(sides, key=lambda name: sides[name].mean) if against == "best" else against
    others = None
    if rest := values[1:middle] + values[middle + 1 : -1]:
        named = [values[middle], *sides.values()]
        others = ratio(*(max(group, key=lambda value: value.mean) for group in (rest, named)))
    rates = splits[0].alpha_f, splits[0].alpha
    return SplitRatio(*rates, budget, metric, side, ratio(values[middle], sides[side]), others)


def simulate(
    *,
    model: ModelSource = "global",
    alpha_f: NumberOrRange | None = None,
    alpha: NumberOrRange | None = None,
    gap: NumberOrRange | None = None,
    p_f: NumberOrRange | None = None,
    p: NumberOrRange | None = None,
    left: NumberOrRange | None = None,
    right: NumberOrRange | None = None,
    budget: NumberOrRange | None = None,
    k: int | None = None,
    imbalance: Number | None = None,
    metric: str | Sequence[str] = "matching",
    n: int = 100,
    samples: int | None = None,
    seed: int = 0,
    resolution: int = 10,
    splits: int | None = None,
    against: str | None = None,
    out: Path | str | None = None,
    plot: Path | str | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
    let: Mapping[str, Number] | None = None,
) -> Simulation:
    """Estimate metrics on random graphs. The options are those of `certify simulate`.

    Each of `alpha_f` to `budget` is a number or a range "LOW..HIGH". Given `out`, a run of several
    points writes CSV files there.

    >>> point = simulate(alpha_f=2, alpha="1/2", left=1, right=0, n=1_000, samples=20).points[0]
    >>> print(round(point.estimates["matching"].mean, 1), point.certified.mu)
    0.9 [0.86557579, 0.86557580]
    """
    shape = read_shape(model, n, k, imbalance, let)
    names = _read_metrics(metric)
    samples, seed = sample_count(samples, shape.n), whole(seed, option("seed"), 0, MAX_SEED)
    # The first range runs along a figure's width.
    given = {"budget": budget, "left": left, "right": right, "gap": gap}
    given |= {"alpha_f": alpha_f, "alpha": alpha, "p_f": p_f, "p": p}
    plan = make_plan(
        shape, {name: v for name, v in given.items() if v is not None}, resolution, splits
    )
    if against is None:
        against = "left" if shape.is_symmetric else "best"
    elif budget is None:
        raise InputError(f"{option('against')} goes with {option('budget')}")
    one_of(against, option("against"), ("left", "right", "best"))
    sites = [site for cell in plan.cells for site in cell.sites]
    markets = [site.market for site in sites]
    check_work(markets, samples)
    folder = Path(out) if out is not None and (plan.axes or budget is not None) else None

    with Workers(jobs, scheduler) as workers:
        if plot is not None:
            from .pictures import check_drawable

            check_drawable(plan, Path(plot))
        if folder is not None:
            make_folder(folder)
        progress = progress or unreported
        estimates = list(estimate(markets, names, samples, seed, workers, progress))
        limits = certified_values(shape, sites, names, workers, progress)
    points = tuple(
        _point(site, values, limit)
        for site, values, limit in zip(sites, estimates, limits, strict=True)
    )
    rest = iter(points)
    groups = [(cell.budget, list(islice(rest, len(cell.sites)))) for cell in plan.cells]
    comparisons = tuple(
        _compare(group, total, metric, against)
        for total, group in groups
        if total is not None
        for metric in names
    )
    sizes = shape.n, markets[0].n_right, shape.k or None
    run = Simulation(shape.name, *sizes, samples, seed, points, comparisons, plan.skipped)
    run = replace(run, n_left=markets[0].n_left, let={n: x.text for n, x in shape.let.items()})
    files = () if folder is None else write_tables(run, folder)
    if plot is not None:
        from .pictures import draw_simulation

        draw_simulation(run, plan, against, Path(plot))
        files += (Path(plot),)
    return replace(run, files=files)
