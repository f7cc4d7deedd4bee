"""certify sweep"""

import re
from fractions import Fraction
from math import floor
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from cells.kernel.core.errors import InputError

from .console import (
    DEFAULT_OUT,
    DONE,
    UNKNOWN,
    Jobs,
    Json,
    Key,
    Out,
    Scheduler,
    print_json,
    print_table,
    progress_bar,
    say,
    warn,
)
from .flags import option, switch
from .parameters import K, read_let

if TYPE_CHECKING:
    from certify.api.sweeping import Sweep
    from certify.estimates.paper_grid import PaperGrid


def _steps(text: str) -> list[int]:
    if not re.fullmatch(r"[0-9]{1,9}([x,][0-9]{1,9}){0,3}", text):
        raise InputError(f"--resolution takes whole numbers such as 40 or 60x20; got {text[:40]!r}")
    return [int(part) for part in re.split("[x,]", text)]


def _show_sweep(result: "Sweep") -> None:
    from certify.search.sweeps.attempt import TOO_CLOSE
    from certify.trusted.model.allocations import GOALS

    thing = "point" if result.layout in ("grid", "points") else "cell"
    things = thing if result.cells == 1 else f"{thing}s"
    ties = f", {result.tie:,} tied" if result.tie else ""
    against = " against every split" if result.best_split else ""
    say(
        f"{result.cells:,} {things}, for {GOALS[result.goal]}{against}:"
        f" {result.one_sided:,} one-sided, {result.balanced:,} balanced{ties},"
        f" {result.undecided:,} undecided"
    )
    if result.covered_exactly is not None:
        share = Fraction(result.covered_exactly)
        say(f"Decided: {floor(share * 10**6) / 10**4:.4f}% of the region, rounded down.")
    for reason, count in result.reasons.items() if not result.reached else ():
        deeper = reason == TOO_CLOSE and result.covered is None
        say(f"  {count:,} undecided: {reason}" + (" (try --depth, or --cover)" if deeper else ""))
    say(f"Wrote {result.file}", f"Wrote {result.csv}")


def _show_grid(result: "PaperGrid") -> None:
    say(f"The paper's grid S: {result.points:,} points in floating point, UNCERTIFIED.")
    columns = [
        (
            f"{seen.another_allocation_wins:,} of {result.cases['all']:,}",
            f"{seen.subcritical_balanced_wins:,} of {result.cases['subcritical']:,}",
            f"{seen.full_budget_or_no_regular_balanced_wins:,}"
            f" of {result.cases['full_budget_or_no_regular']:,}",
            f"{seen.least_ratio:.3f} to {seen.greatest_ratio:.3f}",
        )
        for seen in (result.mu_ks, result.mu_min)
    ]
    names = (
        "another allocation beats both",
        "balanced wins with αᶠ + α < e",
        "balanced wins with B = 1 or α = 0",
        "balanced / one-sided",
    )
    print_table(("cases of (αᶠ, α, B)", "μ^KS", "μ_min"), zip(names, *columns, strict=True))
    say(
        f"μ^KS is above μ_min at {result.points_that_differ:,} points, from"
        f" αᶠ = {result.first_alpha_f_that_differs} on, by up to {result.largest_gap:.3f}.",
        f"Wrote {result.csv}",
    )


def command(
    alpha_f: Annotated[
        str | None, option("--alpha-f", "LOW..HIGH", "A range of αᶠ, or one value.")
    ] = None,
    alpha: Annotated[
        str | None, option("--alpha", "LOW..HIGH", "A range of α, or one value.")
    ] = None,
    budget: Annotated[
        str | None, option("--budget", "LOW..HIGH", "A range of B, or one value.")
    ] = None,
    cover: Annotated[
        str | None, option("--cover", "SHARE", "Refine until this share, like 0.99, is decided.")
    ] = None,
    best_split: Annotated[
        bool, switch("--best-split", "A winner must beat every other split.")
    ] = False,
    model: Annotated[
        str | None,
        option("--model", "MODEL", "global (the default), imbalanced, local or FILE.toml."),
    ] = None,
    imbalance: Annotated[
        str | None, option("--imbalance", "LOW..HIGH", "A range of λ, or one value (0.8).")
    ] = None,
    let: Annotated[
        list[str] | None, option("--let", "NAME=LOW..HIGH", "For a number under a model's [let].")
    ] = None,
    p_f: Annotated[str | None, option("--p-f", "LOW..HIGH", "The local model's pᶠ.")] = None,
    p: Annotated[str | None, option("--p", "LOW..HIGH", "The local model's p.")] = None,
    k: K = None,
    goal: Annotated[
        str | None, option("--goal", "GOAL", "mu (the default), mu-ks, mu-min or phi.")
    ] = None,
    resolution: Annotated[
        str | None, option("--resolution", "N", "Steps per range (20), or one each as in 60x20.")
    ] = None,
    depth: Annotated[
        int | None, option("--depth", "N", "Halvings per range inside a cell's proof (5).")
    ] = None,
    grid: Annotated[bool, switch("--grid", "Label only the cells' corners.")] = False,
    points: Annotated[
        Path | None, option("--points", "FILE", "Label the rows of a CSV: alpha_f, alpha, budget.")
    ] = None,
    preset: Annotated[
        str | None, option("--preset", "paper", "Rerun the paper's grid S, uncertified.")
    ] = None,
    name: Annotated[str | None, option("--name", "NAME", "Write sweep-NAME.json.")] = None,
    out: Out = DEFAULT_OUT,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    key: Key = None,
    json: Json = False,
) -> int:
    """Prove which allocation wins on each cell of a region.

    It writes a signed certificate and a CSV file.

    Example: certify sweep --alpha-f 0..6 --alpha 0..1 --budget 0.6 --cover 0.99
    """
    asked: dict[str, Any] = {
        "alpha_f": alpha_f,
        "alpha": alpha,
        "budget": budget,
        "cover": cover,
        "best_split": best_split or None,
        "model": model,
        "imbalance": imbalance,
        "let": read_let(let) or None,
        "p_f": p_f,
        "p": p,
        "k": k,
        "goal": goal,
        "resolution": None if resolution is None else _steps(resolution),
        "depth": depth,
        "grid": grid or None,
        "points": points,
        "name": name,
        "key": key,
    }
    asked = {option: value for option, value in asked.items() if value is not None}
    if preset is not None:
        if preset != "paper":
            raise InputError(f"--preset takes paper; got {preset[:40]!r}")
        if asked:
            flag = next(iter(asked)).replace("_", "-")
            raise InputError(f"--preset fixes the whole grid and signs nothing; leave out --{flag}")
        from certify.estimates.paper_grid import paper_grid

        with progress_bar() as report:
            survey = paper_grid(out=out, jobs=jobs, scheduler=scheduler, progress=report)
        (print_json if json else _show_grid)(survey)
        return DONE
    if points is not None and resolution is not None:
        raise InputError("--resolution cuts ranges; leave it out with --points")
    from certify.api.sweeping import sweep

    with progress_bar() as report:
        result = sweep(**asked, out=out, jobs=jobs, scheduler=scheduler, progress=report)
    (print_json if json else _show_sweep)(result)
    if result.reached is False:
        warn("the share is not reached: no undecided cell can be refined further")
        return UNKNOWN
    return UNKNOWN if result.undecided == result.cells else DONE
