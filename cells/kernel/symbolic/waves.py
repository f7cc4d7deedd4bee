"""The waves in a formula: sines and cosines of a·X + b, which repeat while X grows.

For example, sin(X)²/X² is sin(2π·s)²/X² at s = X/(2π), and the same at s + 1. Taken as a variable
of its own, the phase s acts as a constant in an expansion.
"""

from math import lcm

from cells.kernel.core import constants
from cells.kernel.core.expression import (
    ONE,
    PI,
    TWO,
    Expr,
    apply,
    names_in,
    number,
    substitute,
    walk,
)

from .algebra import Algebra
from .asymptotics.expander import X
from .series.terms import rewritten

# The mean over a longer period takes more work than files of format 2 have room for.
_MOST_TURNS = 6


def _without_sinc(node: Expr) -> Expr:
    is_sinc = node.op == "sinc" and node.value == 0  # and not one of its derivatives
    return apply("sin", *node.args) / node.args[0] if is_sinc else node


def with_phase(formula: Expr, phase: Expr) -> tuple[Expr, Expr] | None:
    """A formula of period 1 in the phase, and a constant P > 0; None without a short period.

    The given formula must have a value for all X from some X₀ on. There the new one equals it at
    the phase X/P, or has no value.
    """
    formula, algebra = rewritten(formula, _without_sinc), Algebra()
    lines = {}
    for wave in (node for node in walk([formula]) if node.op in ("sin", "cos")):
        (angle,) = wave.args
        a = algebra.simplified(substitute(angle, {X: X + ONE}) - angle)
        b = algebra.simplified(angle - a * X)
        if not names_in(a, b) and constants.sign(a) in (1, -1):
            lines[wave] = a, b
    if not lines:
        return None
    first, _ = next(iter(lines.values()))
    unit = apply("abs", first)
    ratios = {wave: algebra.simplified(a / unit) for wave, (a, _) in lines.items()}
    ratios = {wave: ratio for wave, ratio in ratios.items() if ratio.op == "num"}
    # Each of these waves makes a whole number of turns while the first one's angle moves so far.
    turns = lcm(*(int(ratio.value.q) for ratio in ratios.values()))
    if any(abs(ratio.value) * turns > _MOST_TURNS for ratio in ratios.values()):
        return None
    sweep = TWO * PI * number(turns)
    in_phase = {w: apply(w.op, ratio * sweep * phase + lines[w][1]) for w, ratio in ratios.items()}
    return substitute(formula, in_phase), sweep / unit
