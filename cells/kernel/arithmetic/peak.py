"""An upper bound on a quadratic c + Σ bⱼtⱼ + ½·Σ Sⱼₖtⱼtₖ, with each tⱼ in [−1, 1] and S symmetric.

The coefficients are balls, and the bound holds for every choice of numbers from them.
"""

from flint import arb

from cells.kernel import work

from .quadratic import Model


def _on_one_axis(slope: arb, bend: arb) -> arb:
    """The most of slope·t + bend·t²/2."""
    b, s = slope.abs_upper(), bend.upper()
    # The parabola b·t + s·t²/2 still rises at t = 1 unless b + s < 0. Its top is b²/(−2s).
    return b * b / (-2 * s) if s < 0 and not b + s >= 0 else b + s / 2


def upper_bound(model: Model) -> arb:
    """A ball that reaches at least as high as any value of the model."""
    total, b, bends = model.c, model.L.entries(), model.symmetric()
    work.spend((4 + len(b) ** 2) * work.arithmetic_cost())
    moving = list(range(len(b)))
    for j in 2 * moving:  # fixing one variable may decide another that came before it
        # The derivative in tⱼ is bⱼ + Σ Sⱼₖtₖ. If it keeps one sign, the top is at an end of tⱼ.
        if j in moving and abs(b[j]) >= sum([abs(bends[j][k]) for k in moving]):
            rising = b[j] >= 0
            if rising or b[j] <= 0:
                moving.remove(j)
                total += (b[j] if rising else -b[j]) + bends[j][j] / 2
                for k in moving:
                    b[k] += bends[j][k] if rising else -bends[j][k]
    for j in moving:
        total += _on_one_axis(b[j], bends[j][j])
        total += sum([abs(bends[j][k]) for k in moving if k < j])
    return total
