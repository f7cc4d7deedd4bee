"""`certify threshold`."""

from typing import Annotated

import typer

from .console import DONE, Json, print_json, say


def command(
    budget: Annotated[str, typer.Option("--budget", metavar="B", help="b_l + b_r, from 0 to 1.")],
    digits: Annotated[int, typer.Option("--digits", metavar="N", help="Significant digits.")] = 15,
    json: Json = False,
) -> int:
    """Enclose the αᶠ − α at which φ's optimum switches from one-sided to balanced."""
    from certify.values.threshold import threshold

    result = threshold(budget=budget, digits=digits)
    if json:
        print_json(result)
        return DONE
    if result.threshold:
        say(f"threshold in {result.threshold}")
    say(result.explanation, f"Rests on: {', '.join(result.rests_on)}.")
    return DONE
