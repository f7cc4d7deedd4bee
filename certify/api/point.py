"""`certify mu`: the values of the global and the local model at one point."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from flint import arb, ctx, fmpq

from cells.frontend.options import Number, exact, whole
from cells.kernel.enclosure import Enclosure, enclosure
from cells.kernel.errors import InputError
from cells.kernel.exact import Exact
from certify.trusted.model.formulas import on_numbers
from certify.trusted.model.local import CLOSED_FORM
from certify.trusted.rules.values import bounds
from certify.trusted.rules.values.solutions import Solutions, is_sharp, phi_at, precisions

MAX_RATE = 1_000
MAX_DIGITS = 10_000


@dataclass(frozen=True)
class Values:
    """Certified values of the global model."""

    mu_ks: Enclosure
    mu_min: Enclosure
    phi: Enclosure
    mu: Enclosure  # what is proved of the true μ; the same as mu_ks if `unique`
    unique: bool  # proved to have exactly one solution
    solutions: int | None  # None at or very near a critical point
    surrogates_differ: bool  # μ^KS > μ_min is proved


@dataclass(frozen=True)
class LocalValue:
    """The exact value of the local model with k = 2."""

    mu: Fraction


def read_digits(digits: int) -> int:
    return whole(digits, "--digits", 1, MAX_DIGITS)


def read_rates(alpha_f: Number, alpha: Number) -> tuple[Exact, Exact]:
    high, low = exact(alpha_f, "--alpha-f", 0, MAX_RATE), exact(alpha, "--alpha", 0, MAX_RATE)
    if low.compare(high) > 0:
        raise InputError(
            f"--alpha takes a number from 0 to --alpha-f ({high.text[:40]}); got {low.text[:40]}"
        )
    return high, low


def read_fraction(value: Number, flag: str, top: fmpq) -> fmpq:
    """The local model's value is a fraction only if its parameters are."""
    try:
        number = exact(value, flag).rational
    except InputError:
        number = None
    if number is None or not 0 <= number <= top:
        raise InputError(
            f"{flag} takes a fraction from 0 to {str(top)[:40]} in the local model,"
            f" written like 0.1 or 1/10; got {str(value)[:40]!r}"
        )
    return number


def read_probabilities(p_f: Number, p: Number) -> tuple[fmpq, fmpq]:
    high = read_fraction(p_f, "--p-f", fmpq(1, 2))
    return high, read_fraction(p, "--p", high)


def share_enclosure(value: arb, digits: int) -> Enclosure:
    """Decimal bounds on a value that is known to lie in [0, 1]."""
    loose = enclosure(value, digits)
    return Enclosure(
        loose.lower if Decimal(loose.lower) > 0 else "0",
        loose.upper if Decimal(loose.upper) < 1 else "1",
    )


def mu(*, alpha_f: Number, alpha: Number, left: Number, right: Number, digits: int = 15) -> Values:
    """Enclose μ^KS, μ_min and φ to `digits` significant digits, and bound the true μ."""
    digits = read_digits(digits)
    shares = exact(left, "--left", 0, 1), exact(right, "--right", 0, 1)
    point = (*read_rates(alpha_f, alpha), *shares)
    solutions = Solutions(point)
    for bits in precisions(digits):
        with ctx.workprec(bits):
            (mu_ks, mu_min), phi = solutions.surrogates(), phi_at(point)
            ceiling = bounds.ceiling(point, mu_ks)
        # More bits do not narrow the pieces that are left unsettled near a critical point.
        wanted = (phi,) if solutions.count is None else (phi, mu_ks, mu_min)
        if all(is_sharp(value, digits) for value in wanted):
            break
    true = surrogate = share_enclosure(mu_ks, digits)
    if solutions.count != 1:
        floor = share_enclosure(bounds.floor(solutions), min(digits, 15))
        true = Enclosure(floor.lower, share_enclosure(ceiling, digits).upper)
    return Values(
        mu_ks=surrogate,
        mu_min=share_enclosure(mu_min, digits),
        phi=share_enclosure(phi, digits),
        mu=true,
        unique=solutions.count == 1,
        solutions=solutions.count,
        surrogates_differ=bool(mu_ks > mu_min),
    )


def local_value(p_f: fmpq, p: fmpq, left: fmpq, right: fmpq) -> fmpq:
    if 2 * p + (left + right) * (p_f - p) == 1:
        return fmpq(1)  # every edge is present, and the closed form reads 0/0
    formula = on_numbers(CLOSED_FORM, ("p_f", "p", "left", "right"), ("mu",), {}, fmpq)
    return fmpq(formula([p_f, p, left, right])[0])


def as_fraction(value: fmpq) -> Fraction:
    return Fraction(int(value.p), int(value.q))


def mu_local(*, p_f: Number, p: Number, left: Number, right: Number) -> LocalValue:
    """The local model's μ for k = 2, exactly, at rational 0 ≤ p ≤ pᶠ ≤ 1/2."""
    shares = read_fraction(left, "--left", fmpq(1)), read_fraction(right, "--right", fmpq(1))
    return LocalValue(as_fraction(local_value(*read_probabilities(p_f, p), *shares)))
