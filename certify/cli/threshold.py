"""certify threshold"""

from typing import Annotated

from .console import DONE, UNKNOWN, Json, print_json, progress_bar, say
from .flags import option
from .parameters import BlockModelName, Budget, Digits, Imbalance, Let, read_let


def command(
    budget: Budget,
    goal: Annotated[str | None, option("--goal", "GOAL", "phi or mu; mu needs --alpha.")] = None,
    alpha: Annotated[str | None, option("--alpha", "A", "The regular rate α.")] = None,
    model: BlockModelName = "global",
    imbalance: Imbalance = None,
    let: Let = None,
    digits: Digits = 15,
    json: Json = False,
) -> int:
    """Enclose the αᶠ − α at which the better allocation changes.

    It says whether that is proved to be the only switch.

    Example: certify threshold --goal mu --alpha 1/2 --budget 0.6
    """
    from certify.api.threshold import threshold

    with progress_bar() as progress:
        result = threshold(
            budget=budget,
            digits=digits,
            goal=goal,
            alpha=alpha,
            model=model,
            imbalance=imbalance,
            let=read_let(let),
            progress=progress,
        )
    code = DONE if result.threshold or result.always or result.no_other_in else UNKNOWN
    if json:
        print_json(result)
        return code
    if result.threshold:
        say(f"threshold in {result.threshold}")
    say(result.explanation)
    if result.rests_on:
        say(f"Rests on: {', '.join(result.rests_on)}.")
    return code
