"""From the numbers and ranges that a user gave to the points to simulate."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product
from math import prod

from cells.frontend.options import Number, NumberOrRange, exact, exact_range, whole
from cells.kernel.core.errors import InputError
from cells.kernel.core.exact import Exact
from cells.runtime.arguments import option
from certify.api.effort import bounded
from certify.api.models import (
    BUILT_IN,
    MAX_RATE,
    ModelSource,
    given_parameters,
    read_model,
    read_parameters,
    require_shares,
)
from certify.search.arrays import FLOATS
from certify.trusted.model.block_model import IMBALANCED, STANDARD_PARAMETERS, BlockModel
from certify.trusted.rules.values.graph import blocks_at

from .market import MODELS, AnyMarket, BlockMarket, Market, block_market
from .options import MAX_NODES, as_float

MAX_POINTS = 20_000
MAX_WEIGHTED_NODES = 2_000
_SHARES = ("left", "right", "budget", "p_f", "p")


def _formula(text: str) -> Exact:
    value = Exact(text)
    return value if value.rational is None else Exact(str(value.rational))


def _float(value: Exact) -> float:
    return as_float(value.expr)


@dataclass(frozen=True)
class Design:
    """The model and the size of its graphs. `model` is "blocks" for a user's own."""

    model: str
    n: int
    n_right: int
    k: int
    blocks: BlockModel | None  # the block model that the graphs follow, if there is one
    let: Mapping[str, Exact]  # its parameters other than the rates and the shares

    @property
    def is_users(self) -> bool:
        return self.model == BlockMarket.model

    @property
    def name(self) -> str:
        return self.blocks.name if self.blocks else self.model

    @property
    def is_symmetric(self) -> bool:
        return self.blocks.is_symmetric if self.blocks else not self.model.startswith("imbalanced")


def read_shape(
    model: ModelSource,
    n: int,
    k: int | None,
    imbalance: Number | None,
    let: Mapping[str, Number] | None,
) -> Design:
    if k is not None and model != "local":
        raise InputError(f"{option('k')} goes with {option('model', 'local')}")
    if not isinstance(model, str) or model not in MODELS:
        own = read_model(model, others=[name for name in MODELS if name not in BUILT_IN])
        flags = {"imbalance": imbalance}
        values = read_parameters(own, flags, let, free=STANDARD_PARAMETERS)
        return Design(BlockMarket.model, whole(n, option("n"), 1, MAX_NODES), n, 0, own, values)
    if let:
        raise InputError(f"{option('let')} goes with a model file")
    n = n_right = whole(
        n, option("n"), 1, MAX_WEIGHTED_NODES if model == "preferences" else MAX_NODES
    )
    if model == "local":
        k = whole(2 if k is None else k, option("k"), 1, n)
    values = {}
    if model.startswith("imbalanced"):
        given = IMBALANCED.defaults["imbalance"] if imbalance is None else imbalance
        values["imbalance"] = exact(given, option("imbalance"), 0, 1)
        if not (n_right := round(_float(values["imbalance"]) * n)):
            raise InputError(
                f"{option('imbalance')} leaves no node on the right; raise it or {option('n')}"
            )
    elif imbalance is not None:
        raise InputError(
            f"{option('imbalance')} goes with {option('model')} imbalanced or imbalanced-spatial"
        )
    return Design(model, n, n_right, k or 0, BUILT_IN.get(model), values)


@dataclass(frozen=True)
class Site:
    """One market, with its parameters kept exact for the certified value."""

    market: AnyMarket
    parameters: Mapping[str, Exact]

    def number(self, name: str) -> float | None:
        """None if the model has no such parameter."""
        return _float(self.parameters[name]) if name in self.parameters else None


@dataclass(frozen=True)
class SiteGroup:
    """One place on the axes: a single site, or a budget's splits from (0, B) to (B, 0)."""

    index: tuple[int, ...]
    sites: tuple[Site, ...]
    budget: float | None


@dataclass(frozen=True)
class Schedule:
    axes: Mapping[str, tuple[float, ...]]
    cells: tuple[SiteGroup, ...]
    skipped: int


def _check_users_names(model: BlockModel, names: set[str], settled: set[str]) -> None:
    if "gap" in names and names & {"alpha_f", "alpha"} != {"alpha"}:
        raise InputError(
            f"{option('gap')} goes with {option('alpha')}, in place of {option('alpha_f')}"
        )
    if "budget" in names:
        require_shares(model)
        settled |= {"left", "right"}
    flags = dict.fromkeys(("alpha_f" if name == "gap" else name for name in names - {"budget"}), 0)
    given_parameters(model, flags, free=settled)


def _check_names(shape: Design, names: set[str]) -> None:
    if names & {"p_f", "p"} and shape.model != "local":
        raise InputError(
            f"{option('p_f')} and {option('p')} go with {option('model', 'local')}; "
            f"use {option('alpha_f')} and {option('alpha')}"
        )
    if shape.is_users and shape.blocks:
        _check_users_names(shape.blocks, names, set(shape.let))
        return
    if names - {"left", "right", "budget"} not in (
        {"alpha_f", "alpha"},
        {"gap", "alpha"},
        {"p_f", "p"},
    ):
        local = f", or {option('p_f')} and {option('p')}" if shape.model == "local" else ""
        raise InputError(
            f"give {option('alpha')} and one of {option('alpha_f')} and {option('gap')}{local}"
        )
    if names & {"left", "right", "budget"} not in ({"left", "right"}, {"budget"}):
        raise InputError(
            f"give either {option('left')} and {option('right')}, or {option('budget')}"
        )


def _values(name: str, given: NumberOrRange, steps: int) -> list[Exact]:
    low, high = exact_range(given, option(name), 0, 1 if name in _SHARES else MAX_RATE)
    if low.compare(high) == 0:
        return [low]
    return [_formula(f"({low}) + (({high}) - ({low}))*{i}/{steps}") for i in range(steps + 1)]


def _point(shape: Design, at: Mapping[str, Exact]) -> dict[str, Exact]:
    """The model's own parameters, with αᶠ and α in place of the gap or the probabilities."""
    point = {**(shape.blocks.defaults if shape.blocks else {}), **shape.let}
    point |= {name: value for name, value in at.items() if name in STANDARD_PARAMETERS}
    if "p" in at:
        point["alpha_f"], point["alpha"] = (_formula(f"({at[p]})*{shape.k}") for p in ("p_f", "p"))
    if "gap" in at:
        point["alpha_f"] = _formula(f"({at['alpha']}) + ({at['gap']})")
    return point


def _fault(shape: Design, alpha_f: Exact, alpha: Exact, names: set[str]) -> str | None:
    """Why the model has no such graph."""
    if _float(alpha_f) < _float(alpha):
        return (
            f"{option('p_f')} must be at least {option('p')}"
            if "p" in names
            else f"{option('alpha_f')} must be at least {option('alpha')}"
        )
    scale = shape.k or shape.n
    if shape.model.endswith("spatial") or _formula(f"2*({alpha_f})").compare(scale) <= 0:
        return None
    name = f"{option('alpha')} plus {option('gap')}" if "gap" in names else option("alpha_f")
    most = f"{name} is at most half of {option('k' if shape.k else 'n')}, here {scale / 2:.10g}"
    return "an edge's probability would exceed 1: " + (
        f"{option('p_f')} is at most 1/2" if "p" in names else most
    )


def users_market(model: BlockModel, n: int, point: Mapping[str, Exact]) -> BlockMarket:
    values = {name: value.expr for name, value in point.items()}
    with bounded([*values.values(), *model.formulas.entries()]):
        exact_blocks = blocks_at(model, values)
        blocks = exact_blocks.with_entries(map(as_float, exact_blocks.entries()), FLOATS)
    if (largest := max(map(max, blocks.rates))) > n:
        raise InputError(
            f"an edge's probability would exceed 1: {option('n')} is below the rate {largest:.10g}"
        )
    if (market := block_market(blocks, n)) is None:
        raise InputError(
            f"a side of the {model.name} model has no node; raise its weights or {option('n')}"
        )
    return market


def _site(shape: Design, point: Mapping[str, Exact], names: set[str]) -> Site:
    """Refuses a point at which the model has no graph."""
    if shape.is_users and shape.blocks:
        return Site(users_market(shape.blocks, shape.n, point), point)
    if fault := _fault(shape, point["alpha_f"], point["alpha"], names):
        raise InputError(fault)
    numbers = (_float(point[name]) for name in STANDARD_PARAMETERS)
    return Site(Market(shape.model, shape.n, shape.n_right, shape.k, *numbers), point)


def make_plan(
    shape: Design, given: Mapping[str, NumberOrRange], resolution: int, splits: int | None
) -> Schedule:
    """A range loses the cells where the model is undefined; with none left it is refused."""
    names = set(given)
    _check_names(shape, names)
    steps = whole(resolution, option("resolution"), 1, 1_000)
    values = {name: _values(name, value, steps) for name, value in given.items()}
    axes = {name: tuple(map(_float, row)) for name, row in values.items() if len(row) > 1}
    if "budget" not in names and splits is not None:
        raise InputError(f"{option('splits')} goes with {option('budget')}")
    splits = whole((3 if axes else 11) if splits is None else splits, option("splits"), 3, 1_001)
    if splits % 2 == 0:
        raise InputError(
            f"{option('splits')} takes an odd number, so that the balanced split is among them"
        )
    if prod(map(len, axes.values())) * (splits if "budget" in names else 1) > MAX_POINTS:
        raise InputError(
            f"more than the limit of {MAX_POINTS:,} points; "
            f"lower {option('resolution')} or {option('splits')}"
        )

    cells, faults = [], []
    for index in product(*(range(len(axis)) for axis in axes.values())):
        place = dict(zip(axes, index, strict=True))
        at = {name: row[place.get(name, 0)] for name, row in values.items()}
        points = [_point(shape, at)]
        if budget := at.get("budget"):
            parts = [_formula(f"({budget})*{i}/{splits - 1}") for i in range(splits)]
            shares = zip(parts, parts[::-1], strict=True)
            points = [points[0] | {"left": left, "right": right} for left, right in shares]
        try:
            sites = tuple(_site(shape, point, names) for point in points)
        except InputError as fault:
            faults.append(fault)
        else:
            cells.append(SiteGroup(index, sites, _float(budget) if budget else None))
    if not cells:
        raise faults[0]
    return Schedule(axes, tuple(cells), len(faults))
