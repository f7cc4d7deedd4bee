"""An upper bound on a `multivariate` model, by a little branch and bound on its polynomial.

Halving a polynomial costs far less than a model of each half does.
"""

from typing import Any

from flint import arb, arb_mat

from cells.kernel.core import work

from . import peak
from .balls import UNIT
from .multivariate import Model, constant_of, size_of
from .quadratic import Quadratic

_HALVINGS = 24


def _quadratic(c: arb, unit: arb, polynomial: Any) -> Quadratic:
    """c + unit·P, with the terms past the second degree in the constant."""
    count = polynomial.context().nvars() - 1
    work.spend(2 * count * count * work.arithmetic_cost() + len(polynomial) // 8)

    def coefficient(*factors: int) -> int:
        return int(polynomial[(0, *map(factors.count, range(count)))])

    constant, linear = coefficient(), [coefficient(j) for j in range(count)]
    square = [coefficient(j, k) if j <= k else 0 for j in range(count) for k in range(count)]
    higher = size_of(polynomial) - sum(map(abs, [constant, *linear, *square]))
    return Quadratic(
        c + unit * (constant + higher * UNIT),
        arb_mat(count, 1, linear) * unit,
        arb_mat(count, count, square) * unit,
    )


def _parts(model: Model) -> tuple[arb, arb, Any]:
    """The model as c + unit·P, for a polynomial in t alone, and an exact unit ≥ 0."""
    c, unit, found = model.rounded()
    exact, polynomial = unit.mid(), found.whole.subs({0: 1})
    c += (unit - exact) * found.size * UNIT
    return (c, exact, polynomial) if exact >= 0 else (c, -exact, -polynomial)


def as_quadratic(model: Model) -> Quadratic:
    return _quadratic(*_parts(model))


def _highest_face(polynomial: Any) -> tuple[Any, dict[int, int]]:
    """Put each variable in which P is monotonic at its best end. For the others, how much of the
    derivative varies."""
    bends = dict.fromkeys(range(1, polynomial.context().nvars()), 0)
    for k in 2 * [*bends]:  # fixing one variable may decide another that came before it
        if k in bends:
            work.spend(5 + len(polynomial) // 12)
            slope = polynomial.derivative(k)
            at_centre = constant_of(slope)
            bends[k] = size_of(slope) - abs(at_centre)
            if abs(at_centre) >= bends[k]:
                polynomial = polynomial.subs({k: 1 if at_centre > 0 else -1})
                del bends[k]
    return polynomial, bends


def _halves(unit: arb, polynomial: Any, k: int) -> list[tuple[arb, Any]]:
    """unit·P at (tₖ ∓ 1)/2. Where P = Σ aⱼ·tₖʲ has degree n, 2ⁿ·P is then Σ 2ⁿ⁻ʲ·aⱼ·(tₖ ∓ 1)ʲ."""
    work.spend(20 + len(polynomial) // 2)
    t, degree = polynomial.context().gen(k), max(int(polynomial.degrees()[k]), 0)
    halves = [0 * t, 0 * t]
    for power in range(degree, -1, -1):
        coefficient, polynomial = divmod(polynomial, t**power)
        scaled = coefficient * 2 ** (degree - power)
        halves = [halves[0] * (t - 1) + scaled, halves[1] * (t + 1) + scaled]
    return [(unit / 2**degree, half) for half in halves]


def _is_hopeful(c: arb, unit: arb, polynomial: Any) -> bool:
    """Whether the model is negative at the centre, and at the corner that its slopes point to."""
    count = polynomial.context().nvars()
    work.spend(10 * count + len(polynomial) // 4)
    signs = [1 if constant_of(polynomial.derivative(k)) > 0 else -1 for k in range(count)]
    return bool(c + unit * max(constant_of(polynomial), polynomial(*signs)) < 0)


def upper_bound(model: Model) -> arb:
    """A ball that reaches at least as high as any value of the model.

    It halves only pieces that may yet turn out negative, since that is all that a rule asks.
    """
    c, unit, polynomial = _parts(model)
    pieces, bounds, halvings = [(unit, polynomial)], [], 0
    while pieces:
        unit, polynomial = pieces.pop()
        polynomial, bends = _highest_face(polynomial)
        bound = peak.upper_bound(_quadratic(c, unit, polynomial))
        if bound < 0:
            bounds.append(bound)
        elif bends and halvings < _HALVINGS and _is_hopeful(c, unit, polynomial):
            halvings += 1
            halves = _halves(unit, polynomial, max(bends, key=bends.__getitem__))
            pieces += sorted(halves, key=lambda half: constant_of(half[1]))
        else:
            return model.values()
    return max(bounds, key=arb.upper)
