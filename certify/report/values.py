"""The flags that `mu` and `compare` share, and their results in plain words."""

from collections.abc import Mapping
from fractions import Fraction

from flint import fmpq

from cells.frontend.options import one_of
from cells.kernel.errors import InputError
from certify.api.comparison import GOALS, TIE, UNDECIDED, Comparison
from certify.api.point import Values

_RATES = {"global": ("--alpha-f", "--alpha"), "local": ("--p-f", "--p")}


def rates_for(model: str, given: Mapping[str, str | None]) -> tuple[str, str]:
    """The model's two rates, out of the four flags."""
    wanted = _RATES[one_of(model, "--model", _RATES)]
    for flag, value in given.items():
        if value is not None and flag not in wanted:
            other = "local" if model == "global" else "global"
            raise InputError(
                f"{flag} belongs to --model {other}; the {model} model takes {' and '.join(wanted)}"
            )
    high, low = (given[flag] for flag in wanted)
    if high is None or low is None:
        raise InputError(f"the {model} model needs both {' and '.join(wanted)}")
    return high, low


def fraction_text(value: Fraction) -> str:
    """Python's own `str` refuses very long integers."""
    return str(fmpq(value.numerator, value.denominator))


def what_is_known(values: Values) -> list[str]:
    if values.unique:
        return ["The Karp–Sipser system has exactly one solution, so μ = μ^KS = μ_min."]
    if values.solutions is None:
        cause = (
            "The point is critical, or too close to one to count the solutions,"
            " and the enclosures may be wider than asked."
        )
    else:
        cause = (
            f"The Karp–Sipser system has {values.solutions} solutions, so μ = μ^KS is not proved."
            " That μ = μ_min is expected, but not proved either."
        )
    return [cause, f"What is proved: {values.mu.lower} ≤ μ ≤ {values.mu.upper}."]


def cautions(values: Values) -> list[str]:
    if not values.surrogates_differ:
        return []
    return [
        "warning: μ^KS is above μ_min here. The paper's surrogate misses a solution between the"
        " two extreme ones, and can be far above the true μ."
    ]


def grounds(result: Comparison) -> str:
    symbol = GOALS[result.goal]
    if result.winner == TIE:
        return "A tie: with B = 0 or αᶠ = α both allocations give the same random graph."
    if result.winner == UNDECIDED:
        surrogates = ", ".join(
            f"{GOALS[name]}: {outcome.winner}"
            for name, outcome in result.outcomes.items()
            if name != result.goal
        )
        return f"Undecided for {symbol}" + (f" ({surrogates})." if surrogates else ".")
    wins = f"The {result.winner} allocation wins"
    if "mu" in result.holds_for or result.goal == "phi":
        return f"{wins}. This is a theorem about {'φ' if result.goal == 'phi' else 'μ'}."
    proved = " and ".join(GOALS[name] for name in result.holds_for)
    return f"{wins} for {proved} only. It is not proved for μ, as uniqueness is not."
