"""certify compare"""

from dataclasses import asdict
from typing import Annotated

from .console import DONE, UNKNOWN, Json, print_json, print_table, say
from .parameters import PF, Alpha, AlphaF, Budget, Digits, Model, P, option


def command(
    budget: Budget,
    alpha_f: AlphaF = None,
    alpha: Alpha = None,
    goal: Annotated[str, option("--goal", "GOAL", "mu, mu-ks, mu-min or phi.")] = "mu",
    model: Model = "global",
    p_f: PF = None,
    p: P = None,
    digits: Digits = 15,
    json: Json = False,
) -> int:
    """Decide which allocation wins: one-sided or balanced.

    It says by how much, and on what grounds.

    Example: certify compare --alpha-f 2 --alpha 1/2 --budget 1
    """
    from cells.kernel.errors import InputError
    from certify.api.comparison import GOALS, TIE, UNDECIDED, compare, compare_local
    from certify.api.point import read_digits
    from certify.report.values import fraction_text, grounds, rates_for

    high, low = rates_for(model, {"--alpha-f": alpha_f, "--alpha": alpha, "--p-f": p_f, "--p": p})
    if model == "local":
        read_digits(digits)
        if goal != "mu":
            raise InputError(f"--goal takes only mu in the local model; got {goal[:40]!r}")
        local = compare_local(p_f=high, p=low, budget=budget)
        first, second, gap = map(fraction_text, (local.one_sided, local.balanced, local.difference))
        if json:
            values = {"one_sided": first, "balanced": second, "difference": gap}
            print_json({"winner": local.winner, "theorem": True, **values})
        else:
            say(f"one-sided   {first}", f"balanced    {second}", f"difference  {gap}")
            verdict = "A tie" if local.winner == TIE else f"The {local.winner} allocation wins"
            say(f"{verdict}. The values are exact, so this is a theorem about μ.")
        return DONE
    result = compare(alpha_f=high, alpha=low, budget=budget, goal=goal, digits=digits)
    if json:
        print_json(asdict(result) | {"grounds": grounds(result)})
    else:
        rows: list[tuple[object, ...]] = []
        for name, outcome in result.outcomes.items():
            # Where the solution is unique the three say the same.
            if name == goal or outcome != result.outcomes[goal]:
                rows.append((GOALS[name], "one-sided", outcome.one_sided))
                rows += [("", "balanced", outcome.balanced), ("", "difference", outcome.difference)]
        print_table(("of", "value", "enclosure"), rows)
        say(grounds(result))
    return UNKNOWN if result.winner == UNDECIDED else DONE
