"""`certify derive`."""

from typing import Annotated

from .console import DONE, FALSE, Json, print_json, say
from .flags import argument, switch
from .parameters import K


def command(
    topic: Annotated[str, argument("TOPIC", "local, phi, ks or diagonal.")],
    k: K = None,
    latex: Annotated[bool, switch("--latex", "Print the formulas in LaTeX.")] = False,
    json: Json = False,
) -> int:
    """Derive the paper's formulas, and check the printed ones.

    \b
    local     the rational μ of the local model, for --k 2 or 3
    phi       φ, its criterion and the critical budget
    ks        the Karp–Sipser reduction and both second derivatives
    diagonal  the budget at which the winner changes, as αᶠ nears α
    """
    from certify.symbolic.topics import derive

    result = derive(topic, k)
    if json:
        steps = [{"name": s.name, "formula": s.text, "latex": s.latex} for s in result.steps]
        print_json({"topic": topic, "steps": steps, "checks": result.checks, "holds": result.holds})
    else:
        say(*(result.latex() if latex else result.text()).splitlines())
    return DONE if result.holds else FALSE
