"""Steps that come from linear forms: closing a cell, narrowing it, and where to split it."""

from math import ceil, floor

from flint import arb

from ..kernel import rules
from ..kernel.checker import GRID, exact_number
from ..kernel.errors import Unsure
from ..kernel.problem import Cell, Problem
from .multipliers import Form, Forms, scaled, written

# Arb's radii have 30 bits, so another build's bounds differ by far less than this share.
_MARGIN = 1 + 2**-12
_DIGITS = (2, 4, 8, 15)
_WORTH_NARROWING = 0.6


def forms_on(problem: Problem, cell: Cell) -> Forms:
    roots = (problem.goal.expr, *(constraint.expr for constraint in problem.constraints))
    rows: list[list[arb] | None] = []
    try:
        rows += problem.linearise(roots, cell.box)
    except Unsure:
        for root in roots:
            try:
                rows += problem.linearise((root,), cell.box) if problem.constraints else [None]
            except Unsure:
                rows.append(None)
    return Forms(rows, [constraint.sign for constraint in problem.constraints])


def _combined(forms: Forms, texts: list[str]) -> list[arb]:
    pairs = [(exact_number(t), row) for t, row in zip(texts, forms.rows, strict=False) if t != "0"]
    return rules.combine([w for w, _ in pairs], [row for _, row in pairs if row is not None])


def _closing(forms: Forms, form: Form) -> str | None:
    """The step, if the form is positive all over the cell."""
    if not forms.least(form) > 0:
        return None
    for digits in _DIGITS:
        texts = written([-weight for weight in form.weights], digits)
        if texts:
            value = rules.spread(_combined(forms, texts))
            if value.mid() + value.rad() * _MARGIN < 0:
                weights = ":" + ",".join(texts[1:]) if texts[1:] else ""
                return ("m" if form.weights[0] else "x") + weights
    return None


def _normalised(form: Form, sign: float) -> Form:
    return scaled(form, sign / (max(map(abs, form.weights)) or 1))


def closing_step(forms: Forms) -> str | None:
    candidates = [forms.goal] if forms.goal else []
    candidates += [_normalised(form, form.middle[0] > 0 or -1) for form in forms.equations.values()]
    candidates += [_normalised(form, -1) for form in forms.conditions]
    for form in candidates:
        if step := _closing(forms, form) or _closing(forms, forms.best(form)):
            return step
    return None


def narrowing_step(forms: Forms) -> str | None:
    options = []
    for i, k in forms.pivots.items():
        form = forms.equations[i]
        error = forms.error(form)[k]
        pivot = abs(form.middle[k]) - error
        if pivot > 1e-300:
            reach = (forms.radius(form) - pivot - 2 * error) / pivot
            centre = -form.middle[0] / form.middle[k]
            options.append((min(centre + reach, 1) - max(centre - reach, -1), k, i))
    for width, k, i in sorted(options):
        if not width < 2 * _WORTH_NARROWING:
            break
        for digits in _DIGITS:
            texts = written(_normalised(forms.equations[i], 1).weights, digits)
            try:
                image = rules.newton_image(_combined(forms, texts), k - 1) * GRID if texts else None
            except Unsure:
                continue
            if image is not None and abs(image) < 1e9:
                start = min(max(floor(float(image.lower()) - 0.01), 0), GRID - 1)
                stop = max(min(ceil(float(image.upper()) + 0.01), GRID), start + 1)
                if stop - start < GRID * min(_WORTH_NARROWING + 0.05, 0.55 * width + 0.03):
                    return f"n{k - 1}:{start},{stop}:{','.join(texts[1:])}"
                if digits == _DIGITS[-1] and stop - start < GRID * 0.8:
                    return f"n{k - 1}:{start},{stop}:{','.join(texts[1:])}"
    return None


def _shares(forms: Forms, form: Form, slope_weight: float) -> list[float]:
    pairs = zip(form.middle[1:], forms.error(form)[1:], strict=True)
    blame = [slope_weight * abs(slope) + error for slope, error in pairs]
    total = sum(blame)
    return [part / total if 0 < total < float("inf") else 0.0 for part in blame]


def split_scores(forms: Forms) -> list[float] | None:
    """How much each variable's width is to blame for the cell staying open."""
    if forms.goal is None:
        return None
    goal = forms.best(forms.goal)
    scores = _shares(forms, goal, 0.5)
    # Where the goal looks false, only the constraints can close the cell.
    doubt = 1.0 if goal.middle[0] <= 0 else 0.0
    blocking = [(form, doubt) for form in forms.conditions if forms.least(form) < 0]
    for form in forms.equations.values():
        blocking.append((form, max(doubt, sum(forms.error(form)) / (forms.radius(form) or 1)) / 2))
    for form, weight in blocking:
        shares = _shares(forms, form, 0.5 if doubt else 0.0)
        scores = [a + weight * b for a, b in zip(scores, shares, strict=True)]
    for i, k in forms.pivots.items():
        # A solved variable shrinks by itself when the variables that drive it do.
        form = forms.equations[i]
        pivot = abs(form.middle[k])
        drivers = [abs(a) * (j != k) for j, a in enumerate(form.middle[1:], 1)]
        passed = scores[k - 1] / (max(pivot, sum(drivers)) or 1)
        scores = [score + passed * driver for score, driver in zip(scores, drivers, strict=True)]
        scores[k - 1] -= passed * sum(drivers)
    return scores
