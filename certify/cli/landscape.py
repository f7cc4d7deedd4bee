"""certify landscape"""

from typing import Annotated

from .console import DONE, Jobs, Json, print_json, print_table, progress_bar, say
from .flags import option
from .parameters import Alpha, AlphaF, BlockModelName, Imbalance, Let, Plot, Samples, Seed, read_let


def command(
    cost: Annotated[str, option("--cost", "C", "The price c of flexibility.")],
    alpha_f: AlphaF = None,
    alpha: Alpha = None,
    model: BlockModelName = "global",
    imbalance: Imbalance = None,
    let: Let = None,
    exponent: Annotated[str, option("--exponent", "D", "Above 1, cost is convex.")] = "1",
    goal: Annotated[
        str, option("--goal", "GOAL", "The true μ (mu or mu-min), or the paper's mu-ks.")
    ] = "mu-min",
    gamma: Annotated[
        list[str] | None,
        option("--gamma", "STEP", "The teams' step; 0.05 by default. May be repeated."),
    ] = None,
    left: Annotated[str, option("--left", "B", "Where the left team starts.")] = "0",
    right: Annotated[str, option("--right", "B", "Where the right team starts.")] = "0",
    budget: Annotated[
        str | None, option("--budget", "B", "Also find the best split of this budget.")
    ] = None,
    delta: Annotated[
        str | None,
        option("--delta", "STEP", "Seek the best points on a grid of this step."),
    ] = None,
    n: Annotated[
        int | None,
        option("--n", "N", "Also try each result on graphs of this size."),
    ] = None,
    samples: Samples = None,
    seed: Seed = 0,
    plot: Plot = None,
    jobs: Jobs = None,
    json: Json = False,
) -> int:
    """Estimate the best profit, and where two separate teams stop.

    Profit is μ − c·(left^D + right^D). Each team in turn moves its own side by a step if that pays.

    \b
    Example: certify landscape --alpha-f e/2 --alpha 0 --cost 0.4 --plot profit.png
    """
    from certify.estimates.simulation.profit import landscape
    from certify.estimates.simulation.report import (
        landscape_caption,
        landscape_notes,
        landscape_table,
    )

    with progress_bar() as progress:
        result = landscape(
            alpha_f=alpha_f,
            alpha=alpha,
            cost=cost,
            model=model,
            imbalance=imbalance,
            let=read_let(let),
            exponent=exponent,
            goal=goal,
            gamma=gamma or "0.05",
            left=left,
            right=right,
            budget=budget,
            delta=delta,
            n=n,
            samples=samples,
            seed=seed,
            plot=plot,
            jobs=jobs,
            progress=progress,
        )
    if json:
        print_json(result)
        return DONE
    say(landscape_caption(result))
    print_table(*landscape_table(result))
    say(*landscape_notes(result), *(f"Wrote {file}" for file in result.files))
    return DONE
