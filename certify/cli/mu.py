"""certify mu"""

from dataclasses import asdict
from typing import Annotated

import typer

from .console import DONE, Json, print_json, say, warn

AlphaF = Annotated[
    str | None, typer.Option("--alpha-f", metavar="A", help="The flexible rate αᶠ, up to 1000.")
]
Alpha = Annotated[
    str | None, typer.Option("--alpha", metavar="A", help="The regular rate α, from 0 to αᶠ.")
]
PF = Annotated[
    str | None, typer.Option("--p-f", metavar="P", help="The local model's pᶠ, up to 1/2.")
]
P = Annotated[
    str | None, typer.Option("--p", metavar="P", help="The local model's p, from 0 to pᶠ.")
]
Model = Annotated[str, typer.Option("--model", metavar="MODEL", help="global or local.")]
Digits = Annotated[int, typer.Option("--digits", metavar="N", help="Significant digits.")]


def command(
    left: Annotated[str, typer.Option(metavar="B", help="Flexible share on the left, 0 to 1.")],
    right: Annotated[str, typer.Option(metavar="B", help="Flexible share on the right, 0 to 1.")],
    alpha_f: AlphaF = None,
    alpha: Alpha = None,
    model: Model = "global",
    p_f: PF = None,
    p: P = None,
    digits: Digits = 15,
    json: Json = False,
) -> int:
    """Certified values of μ^KS, μ_min and φ at one point, and what is known of the true μ.

    Example: certify mu --alpha-f 2 --alpha 1/2 --left 1 --right 0
    """
    from ..values.point import check_digits, mu, mu_local
    from ..values.wording import cautions, fraction_text, rates_for, what_is_known

    high, low = rates_for(model, {"--alpha-f": alpha_f, "--alpha": alpha, "--p-f": p_f, "--p": p})
    if model == "local":
        check_digits(digits)
        value = mu_local(p_f=high, p=low, left=left, right=right).mu
        if json:
            print_json({"mu": fraction_text(value)})
        else:
            say(f"μ = {fraction_text(value)} exactly, about {float(value):.6g}")
        return DONE
    values = mu(alpha_f=high, alpha=low, left=left, right=right, digits=digits)
    if json:
        print_json(asdict(values) | {"notes": what_is_known(values) + cautions(values)})
    else:
        say(f"μ^KS   {values.mu_ks}", f"μ_min  {values.mu_min}", f"φ      {values.phi}")
        say(*what_is_known(values))
    warn(*cautions(values))
    return DONE
