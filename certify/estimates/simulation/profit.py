"""`landscape`: the platform's profit over all allocations (Section 6), in floating point."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from cells.frontend.options import Number, exact, one_of, whole
from cells.kernel.core.errors import InputError
from cells.kernel.core.exact import Exact
from cells.runtime.arguments import option
from cells.runtime.progress import Progress, unreported
from cells.runtime.workers import Workers
from certify.api.models import ModelSource, read_model, read_parameters, require_shares
from certify.trusted.model.block_model import GLOBAL, BlockModel
from certify.trusted.rules.values.graph import blocks_at

from .market import AnyMarket, Market
from .options import MAX_NODES, MAX_SEED, as_float, check_work, sample_count
from .plan import users_market
from .profit_results import Allocation, Landscape, Teams
from .sampling import Estimate, estimate
from .surface import Place, Surface

MAX_RATE = 1_000  # as far as the estimates in floats are tested
MAX_PATHS = 6
LEAST_STEP = 0.001


def _read(value: Number, flag: str, low: int | None = None, high: int | None = None) -> float:
    return as_float(exact(value, flag, low, high).expr)


def _read_surface(
    model: BlockModel, point: Mapping[str, Exact], cost: Number, exponent: Number, goal: str
) -> Surface:
    if goal == "mu-ks" and model != GLOBAL:
        raise InputError(f"{option('goal', 'mu-ks')} takes the paper's global model")
    parameters = {name: as_float(value.expr) for name, value in point.items()}
    price, power = (
        _read(cost, option("cost"), 0, 1_000),
        _read(exponent, option("exponent"), 1, 100),
    )
    one_of(goal, option("goal"), ("mu", "mu-min", "mu-ks"))
    return Surface(model, parameters, price, power, goal)


def _read_step(value: Number, flag: str) -> float:
    if not LEAST_STEP <= (step := _read(value, flag)) <= 1:
        raise InputError(f"{flag} takes a number from {LEAST_STEP} to 1")
    return step


def _read_steps(gamma: Number | Sequence[Number]) -> list[float]:
    given = gamma if isinstance(gamma, Sequence) and not isinstance(gamma, str) else [gamma]
    if len(given) > MAX_PATHS:
        raise InputError(f"{option('gamma')} may be given at most {MAX_PATHS} times")
    return [_read_step(step, option("gamma")) for step in given]


def landscape(
    *,
    alpha_f: Number | None = None,
    alpha: Number | None = None,
    cost: Number,
    model: ModelSource = "global",
    imbalance: Number | None = None,
    let: Mapping[str, Number] | None = None,
    exponent: Number = 1,
    goal: str = "mu-min",
    gamma: Number | Sequence[Number] = "0.05",
    left: Number = 0,
    right: Number = 0,
    budget: Number | None = None,
    delta: Number | None = None,
    n: int | None = None,
    samples: int | None = None,
    seed: int = 0,
    plot: Path | str | None = None,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> Landscape:
    """The best allocations for μ − cost·(b_l^exponent + b_r^exponent), and the teams' paths.

    The teams start at (`left`, `right`). With `n`, each allocation found is tried on random graphs.

    >>> round(landscape(alpha_f="e/2", alpha=0, cost=0.4).balanced.share, 3)
    0.723
    """
    blocks, flags = read_model(model), {"alpha_f": alpha_f, "alpha": alpha}
    for name, rate in flags.items():
        _read(rate or 0, option(name), 0, MAX_RATE)
    require_shares(blocks)
    point = read_parameters(blocks, flags | {"imbalance": imbalance}, let, free=("left", "right"))
    surface = _read_surface(blocks, point, cost, exponent, goal)
    if delta is not None:
        surface = replace(surface, grid=_read_step(delta, option("delta")))
    steps = _read_steps(gamma)
    start = _read(left, option("left"), 0, 1), _read(right, option("right"), 0, 1)
    total = None if budget is None else _read(budget, option("budget"), 0, 2)
    seed = whole(seed, option("seed"), 0, MAX_SEED)
    workers = Workers(jobs)
    if n is not None:
        n = whole(n, option("n"), 1, MAX_NODES)
        samples = sample_count(samples, n)
        if blocks == GLOBAL and 2 * surface.parameters["alpha_f"] > n:
            raise InputError(
                "an edge's probability would exceed 1: "
                f"{option('n')} is at least twice {option('alpha_f')}"
            )
    elif samples is not None:
        raise InputError(f"{option('samples')} goes with {option('n')}")
    if plot is not None:
        from certify.output.style import figure_format

        figure_format(Path(plot))

    _require_model(blocks, point, start)  # the teams must start inside the model
    paths = [surface.walk(start, step) for step in steps]
    balanced, one_sided = surface.best_between((0, 0), (1, 1)), surface.best_one_sided()
    split = None if total is None else surface.best_between(*surface.splits(total))
    places = [balanced, one_sided, *([split] if split else []), *(path[-1] for path in paths)]
    optimum = surface.best(places)
    places = list(dict.fromkeys([optimum, *places]))
    for place in places:
        if surface.mu(*place) < 0:
            _require_model(blocks, point, place)  # names the weight or rate that is negative
    found = {place: _allocation(surface, place, optimum) for place in places}
    if n is not None and samples is not None:
        markets = [_market(surface, point, n, at) for at in places]
        check_work(markets, samples)
        with workers:
            values = estimate(
                markets, ("matching",), samples, seed, workers, progress or unreported
            )
            for place, value in zip(places, values, strict=True):
                mu, paid = value["matching"], float(surface.paid(*place))
                profit = Estimate(mu.mean - paid, mu.low - paid, mu.high - paid)
                found[place] = replace(found[place], simulated=profit)
    result = Landscape(
        *(
            surface.parameters.get("alpha_f"),
            surface.parameters.get("alpha"),
            surface.cost,
            surface.exponent,
            goal,
        ),
        *(found[optimum], found[balanced], found[one_sided], found[split] if split else None),
        tuple(Teams(step, path, found[path[-1]]) for step, path in zip(steps, paths, strict=True)),
        *(n, samples, None if n is None else seed),
        model=blocks.name,
    )
    if plot is None:
        return result
    from .profit_picture import draw_landscape

    draw_landscape(result, surface, Path(plot))
    return replace(result, files=(Path(plot),))


def _with_shares(point: Mapping[str, Exact], place: Place) -> dict[str, Exact]:
    return {**point, "left": Exact(f"{place[0]:.12f}"), "right": Exact(f"{place[1]:.12f}")}


def _require_model(model: BlockModel, point: Mapping[str, Exact], place: Place) -> None:
    blocks_at(model, {name: value.expr for name, value in _with_shares(point, place).items()})


def _market(surface: Surface, point: Mapping[str, Exact], n: int, place: Place) -> AnyMarket:
    if surface.model != GLOBAL:
        return users_market(surface.model, n, _with_shares(point, place))
    rates = surface.parameters["alpha_f"], surface.parameters["alpha"]
    return Market("global", n, n, 0, *rates, *place)


def _allocation(surface: Surface, place: Place, optimum: Place) -> Allocation:
    profit, most = float(surface.profit(*place)), float(surface.profit(*optimum))
    least = float(replace(surface, surrogate="mu-min").mu(*place))
    return Allocation(
        *place, float(surface.mu(*place)), least, profit, profit / most if most > 0 else None
    )
