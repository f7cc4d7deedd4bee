"""`certify threshold`."""

from .console import DONE, Json, print_json, say
from .parameters import Budget, Digits


def command(
    budget: Budget,
    digits: Digits = 15,
    json: Json = False,
) -> int:
    """Enclose the αᶠ − α at which φ's optimum switches.

    Below it the one-sided allocation is best, and above it the balanced one.
    """
    from certify.api.threshold import threshold

    result = threshold(budget=budget, digits=digits)
    if json:
        print_json(result)
        return DONE
    if result.threshold:
        say(f"threshold in {result.threshold}")
    say(result.explanation, f"Rests on: {', '.join(result.rests_on)}.")
    return DONE
