"""certify compare"""

from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from .console import DONE, UNKNOWN, Json, Key, print_json, print_table, progress_bar, say
from .flags import option, switch
from .parameters import (
    PF,
    Alpha,
    AlphaF,
    Budget,
    Digits,
    Imbalance,
    K,
    Let,
    Model,
    P,
    read_let,
)

if TYPE_CHECKING:
    from certify.api.comparison import Comparison, LocalComparison


def _print_local(result: "LocalComparison", digits: int, json: bool) -> None:
    from certify.report.values import LONG_FRACTION, decimal_enclosure, fraction_text
    from certify.trusted.model.allocations import TIE

    first, second, gap = map(fraction_text, (result.one_sided, result.balanced, result.difference))
    if json:
        values = {"one_sided": first, "balanced": second, "difference": gap}
        print_json(
            {"winner": result.winner, "theorem": True, **values}
            | ({"file": result.file} if result.file else {})
        )
        return
    say(f"one-sided   {first}", f"balanced    {second}", f"difference  {gap}")
    if len(gap) > LONG_FRACTION:
        exact = result.one_sided, result.balanced, result.difference
        decimals = (decimal_enclosure(value, digits) for value in exact)
        say("")
        print_table(
            ("in decimals", "μ"),
            zip(("one-sided", "balanced", "difference"), decimals, strict=True),
        )
    verdict = "A tie" if result.winner == TIE else f"The {result.winner} allocation wins"
    say(f"{verdict}. The values are exact, so this is a theorem about μ.")
    say(*([f"Wrote {result.file}"] if result.file else []))


def _print(result: "Comparison", json: bool) -> None:
    from certify.report.values import about_best_split, grounds
    from certify.trusted.model.allocations import GOALS, SIDES

    best = result.best_split
    if json:
        answer: dict[str, Any] = asdict(result) | {"grounds": grounds(result)}
        if best:
            answer["best_split"]["is"] = answer["best_split"].pop("is_")
        print_json(answer)
        return
    outcome = result.outcomes[result.goal]
    rows = [(SIDES[side], value) for side, value in (outcome.sides or {}).items()]
    rows = rows or [("one-sided", outcome.one_sided)]
    rows += [("balanced", outcome.balanced), ("difference", outcome.difference)]
    print_table(("allocation", GOALS[result.goal]), rows)
    say(grounds(result))
    if best:
        say("")
        print_table(
            ("best split", ""), [("left", best.left), ("right", best.right), ("μ", best.mu)]
        )
        say(about_best_split(best))
    if result.file:
        say(f"Wrote {result.file}" + (", which leaves out the best split" if best else ""))


def command(
    budget: Budget,
    alpha_f: AlphaF = None,
    alpha: Alpha = None,
    goal: Annotated[str, option("--goal", "GOAL", "mu, mu-ks, mu-min or phi.")] = "mu",
    best_split: Annotated[
        bool, switch("--best-split", "Also find the best of all splits of the budget.")
    ] = False,
    model: Model = "global",
    imbalance: Imbalance = None,
    let: Let = None,
    p_f: PF = None,
    p: P = None,
    k: K = None,
    digits: Digits = 15,
    out: Annotated[
        Path | None, option("--out", "DIR", "Write the winner's certificate here.")
    ] = None,
    name: Annotated[str | None, option("--name", "NAME", "Write it as sweep-NAME.json.")] = None,
    key: Key = None,
    json: Json = False,
) -> int:
    """Decide which allocation wins: one-sided or balanced.

    It says by how much, and on what grounds.

    Example: certify compare --alpha-f 2 --alpha 1/2 --budget 1
    """
    from cells.kernel.core.errors import InputError
    from certify.api.comparison import compare, compare_local
    from certify.api.models import read_model
    from certify.api.point import read_digits
    from certify.report.values import local_flags, refuse_flags
    from certify.trusted.model.allocations import UNDECIDED

    if model == "local":
        read_digits(digits)
        others = {"--alpha-f": alpha_f, "--alpha": alpha, "--imbalance": imbalance, "--let": let}
        p_f, p = local_flags(
            {"--p-f": p_f, "--p": p}, others | {"--best-split": best_split or None}
        )
        if goal != "mu":
            raise InputError(f"--goal takes only mu in the local model; got {goal[:40]!r}")
        exact = compare_local(
            p_f=p_f, p=p, budget=budget, k=2 if k is None else k, out=out, name=name, key=key
        )
        _print_local(exact, digits, json)
        return DONE
    block_model = read_model(model, others=["local"])
    refuse_flags({"--p-f": p_f, "--p": p, "--k": k}, "goes with --model local")
    with progress_bar() as progress:
        result = compare(
            alpha_f=alpha_f,
            alpha=alpha,
            budget=budget,
            goal=goal,
            digits=digits,
            model=block_model,
            imbalance=imbalance,
            let=read_let(let),
            best_split=best_split,
            out=out,
            name=name,
            key=key,
            progress=progress,
        )
    _print(result, json)
    return UNKNOWN if result.winner == UNDECIDED else DONE
