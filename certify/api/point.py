"""`certify mu`: the values of a block model, or of the local model, at one point."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from flint import arb, ctx, fmpq

from cells.frontend.options import Number, exact, whole
from cells.frontend.public import Displayed
from cells.kernel.core.enclosure import Enclosure, enclosure
from cells.kernel.core.errors import InputError
from cells.runtime.arguments import option
from cells.runtime.progress import Progress, unreported
from certify.trusted.model.local import MAX_K, local_value
from certify.trusted.rules.values.graph import blocks_at
from certify.trusted.rules.values.limit import Limit, is_sharp, precisions

from .effort import bounded
from .models import ModelSource, read_model, read_parameters

MAX_DIGITS = 10_000
# For each k, the digits of a parameter's denominator that keep the exact solution to a minute.
_LOCAL_DIGITS = {3: 1_000, 4: 200, 5: 20}


@dataclass(frozen=True)
class Values(Displayed):
    """Certified limits of a block model's graphs, per n."""

    mu_ks: Enclosure  # the paper's surrogate
    mu_min: Enclosure  # the least ξ over all solutions, which is μ
    phi: Enclosure
    mu: Enclosure  # the size of a maximum matching
    unique: bool  # proved to have exactly one solution
    solutions: int | None  # None if they could not be counted, as at a critical point
    surrogates_differ: bool  # μ^KS > μ is proved


@dataclass(frozen=True)
class LocalValue(Displayed):
    """The exact value of the local model."""

    mu: Fraction


def read_digits(digits: int) -> int:
    return whole(digits, option("digits"), 1, MAX_DIGITS)


def read_k(k: int) -> int:
    return whole(k, option("k"), 1, MAX_K)


def is_solvable(number: fmpq, k: int) -> bool:
    return k not in _LOCAL_DIGITS or number.q <= 10 ** _LOCAL_DIGITS[k]


def read_fraction(value: Number, flag: str, top: fmpq, k: int) -> fmpq:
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
    if not is_solvable(number, k):
        raise InputError(
            f"{flag} is beyond the limit of {_LOCAL_DIGITS[k]:,} digits for {option('k')} {k}"
        )
    return number


def read_probabilities(p_f: Number, p: Number, k: int) -> tuple[fmpq, fmpq]:
    high = read_fraction(p_f, option("p_f"), fmpq(1, 2), read_k(k))
    return high, read_fraction(p, option("p"), high, k)


def share_enclosure(value: arb, digits: int, at_most_one: bool = True) -> Enclosure:
    """Decimal bounds on a value that is known not to be negative, and perhaps not above 1."""
    loose = enclosure(value, digits)
    return Enclosure(
        loose.lower if Decimal(loose.lower) > 0 else "0",
        "1" if at_most_one and Decimal(loose.upper) >= 1 else loose.upper,
    )


def mu(
    *,
    alpha_f: Number | None = None,
    alpha: Number | None = None,
    left: Number | None = None,
    right: Number | None = None,
    digits: int = 15,
    model: ModelSource = "global",
    imbalance: Number | None = None,
    let: Mapping[str, Number] | None = None,
    progress: Progress = unreported,
) -> Values:
    """Enclose μ, the paper's surrogate μ^KS and φ to `digits` significant digits.

    `model` is "global", "imbalanced", a file or a `Model`; give the parameters that it uses.

    >>> print(mu(alpha_f=7.5, alpha=0, left="1/2", right="1/2", digits=6).mu)
    [0.974498, 0.974499]
    """
    digits, block_model = read_digits(digits), read_model(model)
    flags = {"alpha_f": alpha_f, "alpha": alpha, "left": left, "right": right}
    point = read_parameters(block_model, flags | {"imbalance": imbalance}, let)
    values = {name: value.expr for name, value in point.items()}
    with bounded([*values.values(), *block_model.formulas.entries()], progress):
        limit = Limit(blocks_at(block_model, values))
        for bits in precisions():
            with ctx.workprec(bits):
                balls = {goal: limit.value(goal) for goal in ("mu", "mu-ks", "phi")}
                solutions = limit.solutions()
            if all(is_sharp(balls[goal], digits) for goal in balls if limit.can_sharpen(goal)):
                break
    true, mu_ks, phi = (share_enclosure(x, digits, limit.at_most_one) for x in balls.values())
    return Values(
        mu_ks=mu_ks,
        mu_min=true,
        phi=phi,
        mu=true,
        unique=solutions == 1,
        solutions=solutions,
        surrogates_differ=bool(balls["mu-ks"] > balls["mu"]),
    )


def as_fraction(value: fmpq) -> Fraction:
    return Fraction(int(value.p), int(value.q))


def mu_local(*, p_f: Number, p: Number, left: Number, right: Number, k: int = 2) -> LocalValue:
    """The local model's μ for k up to 5, exactly, at rational 0 ≤ p ≤ pᶠ ≤ 1/2.

    >>> mu_local(p_f="1/2", p=0, left="1/2", right="1/2").mu
    Fraction(14, 23)
    >>> mu_local(p_f="1/2", p=0, left=1, right=0, k=3).mu
    Fraction(34, 43)
    """
    rates = read_probabilities(p_f, p, k)
    shares = (
        read_fraction(left, option("left"), fmpq(1), k),
        read_fraction(right, option("right"), fmpq(1), k),
    )
    return LocalValue(as_fraction(local_value(*rates, *shares, k)))
