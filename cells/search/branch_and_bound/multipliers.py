"""Lagrange multipliers from linear forms, in floats: they are hints, and the kernel checks them."""

from collections.abc import Sequence
from functools import cached_property
from math import floor, isfinite, log10
from operator import mul
from typing import NamedTuple

from flint import arb

# Equations are solved for the unknowns, which come last, unless these barely matter.
_FREE_PIVOT = 0.05
_ROUNDS = 3


class Form(NamedTuple):
    """Σ weights·rows ≈ middle[0] + Σ middle[k]·tₖ for |tₖ| ≤ 1."""

    weights: list[float]
    middle: list[float]


class Forms:
    """The linear forms of a goal (row 0) and its constraints on one cell."""

    def __init__(self, rows: Sequence[Sequence[arb] | None], signs: Sequence[str]) -> None:
        self.rows = rows
        self.errors: dict[int, list[float]] = {}
        self.raw: dict[int, Form] = {}
        for i, row in enumerate(rows):
            if row is not None:
                middle, error = list(map(float, row)), [float(entry.rad()) for entry in row]
                if isfinite(sum(map(abs, middle)) + sum(error)):
                    self.raw[i] = Form([float(j == i) for j in range(len(rows))], middle)
                    self.errors[i] = error
        self._total_errors = [sum(self.errors.get(i, ())) for i in range(len(rows))]
        self.conditions = [form for i, form in self.raw.items() if i and signs[i - 1] != "="]
        self.equations = {i: form for i, form in self.raw.items() if i and signs[i - 1] == "="}
        self._raw_equations = list(self.equations.values())
        self.pivots: dict[int, int] = {}
        self._eliminate(signs.count("="))

    @cached_property
    def goal(self) -> Form | None:
        return self._best(self.raw[0], self.conditions) if 0 in self.raw else None

    @cached_property
    def exclusions(self) -> list[Form]:
        """Forms that are positive only where the constraints fail."""
        return [
            self._best(scaled(form, -1), [other for other in self.conditions if other is not form])
            for form in self.conditions
        ]

    @property
    def is_coarse(self) -> bool:
        """Whether the errors, more than the slopes, make the forms wide."""
        return any(self.total_error(form) > 0.6 * self.radius(form) for form in self.raw.values())

    def _eliminate(self, unknowns: int) -> None:
        """Gauss–Jordan: each equation is solved for the column that it depends on most."""
        forms, waiting = self.equations, list(self.equations)

        def best_pivot(i: int) -> tuple[float, int, int]:
            sizes = list(map(abs, forms[i].middle[1:]))
            sizes[:-unknowns] = [_FREE_PIVOT * size for size in sizes[:-unknowns]]
            size = max(sizes, default=0)
            return size / (self.radius(forms[i]) or 1), i, sizes.index(size) + 1 if size else 0

        while waiting:
            _, i, k = max(map(best_pivot, waiting))
            waiting.remove(i)
            if k and abs(forms[i].middle[k]) > 1e-300:
                self.pivots[i] = k
                for j, form in forms.items():
                    if j != i and form.middle[k]:
                        forms[j] = _plus(form, -form.middle[k] / forms[i].middle[k], forms[i])

    def error(self, form: Form) -> list[float]:
        """How far each entry may be from its middle."""
        return weighted(form, self.errors)

    def blame(self, form: Form) -> list[float]:
        """The error by variable."""
        return self.error(form)

    def total_error(self, form: Form) -> float:
        return float(sum(map(mul, map(abs, form.weights), self._total_errors)))

    def radius(self, form: Form) -> float:
        return sum(map(abs, form.middle[1:])) + self.total_error(form)

    def least(self, form: Form) -> float:
        return form.middle[0] - self.radius(form)

    def _best(self, form: Form, conditions: Sequence[Form]) -> Form:
        """Add the multiples of constraints that raise the form's least value most."""
        equations = list(self.equations.values())
        equations += self._raw_equations if len(equations) > 1 else []
        # One multiple changes the best of the others.
        for _ in range(_ROUNDS if len(conditions) + bool(equations) > 1 else 1):
            for other in equations:
                if self.least(form) <= 0:
                    form = _plus(form, self._best_multiple(form, other), other)
            for other in conditions:
                if self.least(form) <= 0:
                    limit = -sum(map(mul, form.weights, other.weights))
                    form = _plus(form, min(self._best_multiple(form, other), limit), other)
        return form

    def _best_multiple(self, form: Form, other: Form) -> float:
        """The least value is concave in the multiple, with a kink wherever an entry is 0."""
        kinks = [
            (-a / b, abs(b)) for a, b in zip(form.middle[1:], other.middle[1:], strict=True) if b
        ]
        for a, b, error in zip(form.weights, other.weights, self._total_errors, strict=True):
            if b and error:
                kinks.append((-a / b, abs(b) * error))
        slope, place = other.middle[0] + sum(size for _, size in kinks), 0.0
        for place, size in sorted(kinks):  # noqa: B007
            slope -= 2 * size
            if slope <= 0:
                break
        return place if isfinite(place) else 0.0


def weighted(form: Form, rows: dict[int, list[float]]) -> list[float]:
    total = [0.0] * len(form.middle)
    for i, row in rows.items():
        if weight := abs(form.weights[i]):
            total = [a + weight * b for a, b in zip(total, row, strict=True)]
    return total


def _plus(form: Form, factor: float, other: Form) -> Form:
    if not factor:
        return form
    return Form(
        [a + factor * b for a, b in zip(form.weights, other.weights, strict=True)],
        [a + factor * b for a, b in zip(form.middle, other.middle, strict=True)],
    )


def scaled(form: Form, factor: float) -> Form:
    return Form([factor * a for a in form.weights], [factor * a for a in form.middle])


def _short(value: float, digits: int) -> str:
    if not isfinite(value) or abs(value) < 1e-290:
        return "0"
    exponent = floor(log10(abs(value))) - digits + 1
    mantissa = round(value / 10.0**exponent)
    while mantissa % 10 == 0:
        mantissa, exponent = mantissa // 10, exponent + 1
    return str(mantissa * 10**exponent) if 0 <= exponent < 3 else f"{mantissa}e{exponent}"


def written(weights: Sequence[float], digits: int) -> list[str]:
    """Short exact decimals, without trailing zeros."""
    texts = [_short(weight, digits) for weight in weights]
    while texts and texts[-1] == "0":
        texts.pop()
    return texts
