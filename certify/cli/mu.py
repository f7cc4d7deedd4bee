"""certify mu"""

from dataclasses import asdict
from typing import Annotated

from .console import DONE, Json, print_json, say, warn
from .parameters import LEFT, PF, RIGHT, Alpha, AlphaF, Digits, Model, P


def command(
    left: Annotated[str, LEFT],
    right: Annotated[str, RIGHT],
    alpha_f: AlphaF = None,
    alpha: Alpha = None,
    model: Model = "global",
    p_f: PF = None,
    p: P = None,
    digits: Digits = 15,
    json: Json = False,
) -> int:
    """Enclose μ^KS, μ_min and φ at a point, and bound the true μ.

    Example: certify mu --alpha-f 2 --alpha 1/2 --left 1 --right 0
    """
    from certify.api.point import mu, mu_local, read_digits
    from certify.report.values import cautions, fraction_text, rates_for, what_is_known

    high, low = rates_for(model, {"--alpha-f": alpha_f, "--alpha": alpha, "--p-f": p_f, "--p": p})
    if model == "local":
        read_digits(digits)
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
