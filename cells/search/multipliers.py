"""Lagrange multipliers from linear forms, in floats: they are hints, and the kernel checks them."""

from collections.abc import Sequence
from math import floor, isfinite, log10
from typing import NamedTuple

from flint import arb


class Form(NamedTuple):
    """Σ weights·rows ≈ middle[0] + Σ middle[k]·tₖ for |tₖ| ≤ 1, each entry give or take `error`."""

    weights: list[float]
    middle: list[float]


class Forms:
    """The linear forms of a goal (row 0) and its constraints on one cell."""

    def __init__(self, rows: Sequence[Sequence[arb] | None], signs: Sequence[str]) -> None:
        self.rows = rows
        self.errors: dict[int, list[float]] = {}
        forms: dict[int, Form] = {}
        for i, row in enumerate(rows):
            if row is not None:
                middle, error = list(map(float, row)), [float(entry.rad()) for entry in row]
                if isfinite(sum(map(abs, middle)) + sum(error)):
                    forms[i] = Form([float(j == i) for j in range(len(rows))], middle)
                    self.errors[i] = error
        # Gauss–Jordan elimination: each equation is solved for the column it depends on most.
        self.pivots: dict[int, int] = {}
        waiting = [i for i in forms if i and signs[i - 1] == "="]
        while waiting:
            _, i, k = max(self._best_pivot(i, forms[i]) for i in waiting)
            waiting.remove(i)
            pivot = forms[i].middle[k] if k else 0
            if abs(pivot) > 1e-300:
                self.pivots[i] = k
                for j, form in forms.items():
                    if j != i and form.middle[k]:
                        forms[j] = _plus(form, -form.middle[k] / pivot, forms[i])
        self.goal = forms.get(0)
        self.equations = {i: form for i, form in forms.items() if i and signs[i - 1] == "="}
        self.conditions = [form for i, form in forms.items() if i and signs[i - 1] != "="]

    def _best_pivot(self, i: int, form: Form) -> tuple[float, int, int]:
        sizes = list(map(abs, form.middle))
        k = max(range(1, len(sizes)), key=sizes.__getitem__, default=0)
        return sizes[k] / (sum(sizes[1:]) + sum(self.errors[i]) + 1e-300), i, k

    def error(self, form: Form) -> list[float]:
        total = [0.0] * len(form.middle)
        for weight, errors in ((form.weights[i], errors) for i, errors in self.errors.items()):
            if weight:
                total = [a + abs(weight) * b for a, b in zip(total, errors, strict=True)]
        return total

    def radius(self, form: Form) -> float:
        return sum(map(abs, form.middle[1:])) + sum(self.error(form))

    def least(self, form: Form) -> float:
        return form.middle[0] - self.radius(form)

    def best(self, form: Form) -> Form:
        """Subtract the multiples of conditions that raise the form's least value most."""
        for condition in self.conditions:
            if self.least(condition) < 0:
                pairs = zip(form.middle[1:], condition.middle[1:], strict=True)
                options = [_plus(form, -a / b, condition) for a, b in pairs if b and a / b > 0]
                form = max([form, *options], key=self.least)
        return form


def _plus(form: Form, factor: float, other: Form) -> Form:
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
