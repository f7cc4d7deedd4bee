"""From the numbers and ranges that a user gave to the points to simulate."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product
from math import prod

from cells.frontend.options import Number, exact, exact_range, one_of, whole
from cells.kernel.errors import InputError
from cells.kernel.exact import Exact

from .market import MODELS, Market
from .options import MAX_NODES

MAX_POINTS = 20_000
MAX_RATE = 1_000_000
MAX_WEIGHTED_NODES = 2_000
_SHARES = ("left", "right", "budget", "p_f", "p")


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _formula(text: str) -> Exact:
    value = Exact(text)
    return value if value.rational is None else Exact(str(value.rational))


def _float(value: Exact) -> float:
    # A zero such as e − e may come out a hair below it.
    return max(float(value), 0.0)


@dataclass(frozen=True)
class Shape:
    """The model and the size of its graphs."""

    model: str
    n: int
    n_right: int
    k: int


def read_shape(model: str, n: int, k: int | None, imbalance: Number | None) -> Shape:
    one_of(model, "--model", MODELS)
    n = n_right = whole(n, "--n", 1, MAX_WEIGHTED_NODES if model == "preferences" else MAX_NODES)
    if model == "local":
        k = whole(2 if k is None else k, "--k", 1, n)
    elif k is not None:
        raise InputError("--k goes with --model local")
    if model.startswith("imbalanced"):
        share = exact("0.8" if imbalance is None else imbalance, "--imbalance", 0, 1)
        if not (n_right := round(float(share) * n)):
            raise InputError("--imbalance leaves no node on the right; raise it or --n")
    elif imbalance is not None:
        raise InputError("--imbalance goes with --model imbalanced or imbalanced-spatial")
    return Shape(model, n, n_right, k or 0)


@dataclass(frozen=True)
class Site:
    """One market, with its parameters kept exact for the certified value."""

    market: Market
    parameters: Mapping[str, Exact]


@dataclass(frozen=True)
class Cell:
    """One place on the axes: a single site, or a budget's splits from (0, B) to (B, 0)."""

    index: tuple[int, ...]
    sites: tuple[Site, ...]
    budget: float | None


@dataclass(frozen=True)
class Plan:
    axes: Mapping[str, tuple[float, ...]]
    cells: tuple[Cell, ...]
    skipped: int


def _check_names(shape: Shape, names: set[str]) -> None:
    if names & {"p_f", "p"} and shape.model != "local":
        raise InputError("--p-f and --p go with --model local; use --alpha-f and --alpha")
    if names - {"left", "right", "budget"} not in (
        {"alpha_f", "alpha"},
        {"gap", "alpha"},
        {"p_f", "p"},
    ):
        local = ", or --p-f and --p" if shape.model == "local" else ""
        raise InputError(f"give --alpha and one of --alpha-f and --gap{local}")
    if names & {"left", "right", "budget"} not in ({"left", "right"}, {"budget"}):
        raise InputError("give either --left and --right, or --budget")


def _values(name: str, given: Number, steps: int) -> list[Exact]:
    low, high = exact_range(str(given), flag(name), 0, 1 if name in _SHARES else MAX_RATE)
    if low.compare(high) == 0:
        return [low]
    return [_formula(f"({low}) + (({high}) - ({low}))*{i}/{steps}") for i in range(steps + 1)]


def _rates(shape: Shape, at: Mapping[str, Exact]) -> tuple[Exact, Exact]:
    if "p" in at:
        return _formula(f"({at['p_f']})*{shape.k}"), _formula(f"({at['p']})*{shape.k}")
    return at.get("alpha_f") or _formula(f"({at['alpha']}) + ({at['gap']})"), at["alpha"]


def _fault(shape: Shape, alpha_f: Exact, alpha: Exact, names: set[str]) -> str | None:
    """Why the model has no such graph."""
    if _float(alpha_f) < _float(alpha):
        return (
            "--p-f must be at least --p" if "p" in names else "--alpha-f must be at least --alpha"
        )
    scale = shape.k or shape.n
    if shape.model.endswith("spatial") or _formula(f"2*({alpha_f})").compare(scale) <= 0:
        return None
    name = "--alpha plus --gap" if "gap" in names else "--alpha-f"
    most = f"{name} is at most half of {'--k' if shape.k else '--n'}, here {scale / 2:.10g}"
    return "an edge's probability would exceed 1: " + (
        "--p-f is at most 1/2" if "p" in names else most
    )


def make_plan(
    shape: Shape, given: Mapping[str, Number], resolution: int, splits: int | None
) -> Plan:
    """A range loses the cells where the model is undefined; with none left it is refused."""
    names = set(given)
    _check_names(shape, names)
    steps = whole(resolution, "--resolution", 1, 1_000)
    values = {name: _values(name, value, steps) for name, value in given.items()}
    axes = {name: tuple(map(_float, row)) for name, row in values.items() if len(row) > 1}
    if "budget" not in names and splits is not None:
        raise InputError("--splits goes with --budget")
    splits = whole((3 if axes else 11) if splits is None else splits, "--splits", 3, 1_001)
    if splits % 2 == 0:
        raise InputError("--splits takes an odd number, so that the balanced split is among them")
    if prod(map(len, axes.values())) * (splits if "budget" in names else 1) > MAX_POINTS:
        raise InputError(
            f"more than the limit of {MAX_POINTS:,} points; lower --resolution or --splits"
        )

    def site(*point: Exact) -> Site:
        alpha_f, alpha, left, right = map(_float, point)
        market = Market(shape.model, shape.n, shape.n_right, shape.k, alpha_f, alpha, left, right)
        return Site(market, dict(zip(("alpha_f", "alpha", "left", "right"), point, strict=True)))

    cells, faults = [], []
    for index in product(*(range(len(axis)) for axis in axes.values())):
        place = dict(zip(axes, index, strict=True))
        at = {name: row[place.get(name, 0)] for name, row in values.items()}
        rates = _rates(shape, at)
        if fault := _fault(shape, *rates, names):
            faults.append(fault)
        elif budget := at.get("budget"):
            parts = [_formula(f"({budget})*{i}/{splits - 1}") for i in range(splits)]
            sites = tuple(site(*rates, *split) for split in zip(parts, parts[::-1], strict=True))
            cells.append(Cell(index, sites, _float(budget)))
        else:
            cells.append(Cell(index, (site(*rates, at["left"], at["right"]),), None))
    if not cells:
        raise InputError(faults[0])
    return Plan(axes, tuple(cells), len(faults))
