"""certify simulate"""

from typing import Annotated

from .console import (
    DEFAULT_OUT,
    DONE,
    Jobs,
    Json,
    Out,
    Scheduler,
    print_json,
    print_table,
    progress_bar,
    say,
)
from .flags import option
from .parameters import (
    Alpha,
    AlphaF,
    Imbalance,
    Left,
    Let,
    Plot,
    Right,
    Samples,
    Seed,
    read_let,
)

_MODELS = "global, local, spatial, imbalanced, imbalanced-spatial, preferences, or FILE.toml."
_METRICS = (
    "matching (the default), phi, karp-sipser, naive-greedy, prioritising-greedy or all."
    " May be repeated."
)
_AGAINST = "The one-sided allocation in ratios: left, right or best (the default if imbalanced)."


def command(
    model: Annotated[str, option("--model", "MODEL", _MODELS)] = "global",
    alpha_f: AlphaF = None,
    alpha: Alpha = None,
    gap: Annotated[str | None, option("--gap", "A", "αᶠ − α, in place of --alpha-f.")] = None,
    p_f: Annotated[str | None, option("--p-f", "P", "Local model: pᶠ = αᶠ/k.")] = None,
    p: Annotated[str | None, option("--p", "P", "Local model: p = α/k.")] = None,
    left: Left = None,
    right: Right = None,
    budget: Annotated[
        str | None, option("--budget", "B", "Compare the splits of left + right = B, 0 to 1.")
    ] = None,
    k: Annotated[
        int | None, option("--k", "N", "Local model: possible neighbours; 2 by default.")
    ] = None,
    imbalance: Imbalance = None,
    let: Let = None,
    metric: Annotated[list[str] | None, option("--metric", "NAME", _METRICS)] = None,
    n: Annotated[int, option("--n", "N", "Nodes on the left, or per unit of weight.")] = 100,
    samples: Samples = None,
    seed: Seed = 0,
    resolution: Annotated[int, option("--resolution", "N", "Steps per range: N + 1 values.")] = 10,
    splits: Annotated[
        int | None, option("--splits", "N", "Splits of the budget, odd: 11, or 3 with a range.")
    ] = None,
    against: Annotated[str | None, option("--against", "SIDE", _AGAINST)] = None,
    plot: Plot = None,
    out: Out = DEFAULT_OUT,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    json: Json = False,
) -> int:
    """Estimate matchings on random graphs.

    The certified value is shown too, where there is one. A rate, share or budget may be a range
    LOW..HIGH. Several points give a CSV file.

    \b
    One point:       certify simulate --alpha-f 2 --alpha 1/2 --left 1 --right 0
    Along a budget:  certify simulate --alpha-f 2 --alpha 0 --budget 1 --plot curve.png
    Ratio heat map:  certify simulate --gap 0..8 --alpha 0..1 --budget 0.6 --plot map.png
    """
    from certify.estimates.simulation.report import simulation_notes, simulation_tables
    from certify.estimates.simulation.run import simulate

    with progress_bar() as progress:
        run = simulate(
            model=model,
            alpha_f=alpha_f,
            alpha=alpha,
            gap=gap,
            p_f=p_f,
            p=p,
            left=left,
            right=right,
            budget=budget,
            k=k,
            imbalance=imbalance,
            let=read_let(let),
            metric=metric or "matching",
            n=n,
            samples=samples,
            seed=seed,
            resolution=resolution,
            splits=splits,
            against=against,
            out=out,
            plot=plot,
            jobs=jobs,
            scheduler=scheduler,
            progress=progress,
        )
    if json:
        print_json(run)
        return DONE
    say(run.caption)
    for table in simulation_tables(run):
        print_table(*table)
    say(*simulation_notes(run), *(f"Wrote {file}" for file in run.files))
    return DONE
