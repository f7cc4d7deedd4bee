"""Exact signs of rational functions on a cell, from their Bernstein coefficients."""

from math import prod
from typing import Any, NamedTuple

from flint import fmpq_mpoly

from cells.kernel import limits
from cells.kernel.errors import Unsure
from cells.kernel.problem import Cell

from .rational import height


class Sign(NamedTuple):
    """The function times `direction` is never negative; if `strict`, it is never 0 either."""

    direction: int
    strict: bool


def size(p: fmpq_mpoly) -> int:
    return prod(int(degree) + 1 for degree in p.degrees())


def _by_coefficients(p: Any, cell: Cell) -> Sign:
    """On the cell, p = Σ cₖ Π tᵢ^(nᵢ−kᵢ) (1−tᵢ)^kᵢ with each tᵢ in [0, 1]."""
    ring, count = p.context(), len(cell.box)
    gens, degrees = ring.gens(), p.degrees()
    bits = sum(n * (a.height_bits() + b.height_bits()) for n, (a, b) in zip(degrees, cell.box))  # noqa: B905
    if any(degrees[count:]) or size(p) > limits.POLYNOMIAL_TERMS:
        raise Unsure
    if size(p) * (bits + height(p)) > limits.POLYNOMIAL_BITS:
        raise Unsure
    moved = [low + (high - low) * t for (low, high), t in zip(cell.box, gens, strict=False)]
    p = p.compose(*moved, *gens[count:])
    if p.is_zero():
        return Sign(0, False)
    degrees = p.degrees()
    flipped = {tuple(n - k for n, k in zip(degrees, ks, strict=True)): c for ks, c in p.terms()}
    p = ring.from_dict(flipped).compose(*(t + 1 for t in gens))
    direction = 1 if p.leading_coefficient() > 0 else -1
    if min((p * direction).coeffs()) < 0:
        raise Unsure
    # The sum is positive at a point as soon as one term is. The hardest points have every
    # variable at a closed end, where only kᵢ = nᵢ (low end) or kᵢ = 0 (high end) survives.
    ends = {
        i: {(n, 0)[side] for side in (0, 1) if (i, side) not in cell.open}
        for i, n in enumerate(degrees[:count])
    }
    ends = {i: exponents for i, exponents in ends.items() if exponents}
    corners = {
        tuple(ks[i] for i in ends) for ks in p.monoms() if all(ks[i] in ends[i] for i in ends)
    }
    return Sign(direction, len(corners) == prod(map(len, ends.values())))


def factored(p: fmpq_mpoly) -> tuple[int, list[tuple[fmpq_mpoly, int]]]:
    """The sign of the constant, and square-free factors with their multiplicities."""
    if p.is_zero():
        return 0, []
    constant, factors = p.factor_squarefree()
    return (1 if constant > 0 else -1), [(factor, int(power)) for factor, power in factors]


def sign(factors: tuple[int, list[tuple[fmpq_mpoly, int]]], cell: Cell) -> Sign:
    """The sign of a `factored` polynomial. An even power needs no sign of its own."""
    direction, strict = factors[0], factors[0] != 0
    for factor, power in factors[1]:
        try:
            found = _by_coefficients(factor, cell)
        except Unsure:
            if power % 2:
                raise
            found = Sign(1, False)
        direction, strict = direction * found.direction**power, strict and found.strict
    return Sign(direction, strict)
