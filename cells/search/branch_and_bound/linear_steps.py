"""Steps that come from linear forms: closing a cell, narrowing it, and where to split it."""

from math import ceil, copysign, floor

from flint import arb

from cells.kernel.core.arithmetic import linear
from cells.kernel.core.errors import Unsure
from cells.kernel.core.rules import exact_number
from cells.kernel.core.rules.narrowing import GRID

from .enclosures import FirstOrder, SecondOrder, Sum
from .multipliers import Form, scaled, written

# Arb's radii have 30 bits, so another build's bounds differ by far less than this share.
_MARGIN = 1 + 2**-12
_LEAST_MARGIN = 2**-26
_DIGITS = (2, 4, 8, 15)
_WORTH_NARROWING = 0.6


def _is_safely_negative(bound: arb, fall: float) -> bool:
    """With room for another build of Arb, given how far the form reaches from its centre."""
    return bool(bound.mid() + bound.rad() * _MARGIN + fall * _LEAST_MARGIN < 0)


def _terms(texts: list[str]) -> Sum:
    return [(exact_number(text), row) for row, text in enumerate(texts) if text != "0"]


def _closing(forms: FirstOrder, form: Form) -> str | None:
    """The step, if the form is positive all over the cell."""
    # The kernel's bound on a second-order model is often far better than its linear form's.
    hopeful = form.middle[0] > 0 and forms.order > (1 if form.weights[0] else 2)
    if not (certain := forms.least(form) > 0) and not hopeful:
        return None
    weights = [-weight for weight in form.weights]
    for i in forms.raw:
        if i and i not in forms.equations:
            weights[i] = max(weights[i], 0)  # rounding may leave a hair below 0
    for digits in _DIGITS if certain else _DIGITS[:1]:
        texts = written(weights, digits)
        if texts and _is_safely_negative(forms.upper_bound(_terms(texts)), forms.radius(form)):
            hints = ":" + ",".join(texts[1:]) if texts[1:] else ""
            return forms.name("m" if form.weights[0] else "x") + hints
    return None


def _normalised(form: Form) -> Form:
    return scaled(form, 1 / (max(map(abs, form.weights)) or 1))


def closing_step(forms: FirstOrder, *, thorough: bool = True) -> str | None:
    """Unless `thorough`, without the work of optimising multipliers."""
    goal = forms.goal if thorough else forms.raw.get(0)
    if goal and (step := _closing(forms, goal)):
        return step
    candidates = [scaled(form, -1) for form in forms.conditions]
    for i, form in forms.equations.items():
        for each in (forms.raw[i], form):
            candidates.append(scaled(each, copysign(1, each.middle[0])))
    for form in candidates + (forms.exclusions if thorough else []):
        if step := _closing(forms, _normalised(form)):
            return step
    return None


def _narrowed(row: list[arb], index: int, share: float) -> str | None:
    """Where on the grid the row's zeros lie, if that is less than this share of the range."""
    try:
        image = linear.newton_image(row, index) * GRID
    except Unsure:
        return None
    if not abs(image) < 1e9:
        return None
    start = min(max(floor(float(image.lower()) - 0.01), 0), GRID - 1)
    stop = max(min(ceil(float(image.upper()) + 0.01), GRID), start + 1)
    return f"{start},{stop}" if stop - start < GRID * share else None


def narrowing_step(forms: FirstOrder) -> str | None:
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
            texts = written(_normalised(forms.equations[i]).weights, digits)
            expected = min(_WORTH_NARROWING + 0.05, 0.55 * width + 0.03)
            share = 0.8 if digits == _DIGITS[-1] else expected
            if texts and (ends := _narrowed(forms.combined(_terms(texts)), k - 1, share)):
                return f"{forms.name('n')}{k - 1}:{ends}:{','.join(texts[1:])}"
    return None


def _shares(forms: FirstOrder, form: Form) -> list[float]:
    pairs = zip(form.middle[1:], forms.blame(form)[1:], strict=True)
    blame = [abs(slope) + error for slope, error in pairs]
    total = sum(blame)
    return [part / total if 0 < total < float("inf") else 0.0 for part in blame]


def _scores_by_models(forms: SecondOrder) -> list[float]:
    """These cells are wide, so it is vain to try to exclude one that a boundary clearly crosses."""
    hopeful = [form for form in forms.exclusions if form.middle[0] > sum(map(abs, form.middle[1:]))]
    hopeful += [forms.goal] if forms.goal and forms.goal.middle[0] > 0 else []
    if hopeful:
        return _shares(forms, min(hopeful, key=lambda form: forms.radius(form) / form.middle[0]))
    rows = [
        _shares(forms, form) for row, form in forms.raw.items() if not row or forms.least(form) < 0
    ]
    rows += [widths for row, widths in forms.widths.items() if row not in forms.raw]
    return list(map(sum, zip(*rows, strict=True)))


def split_scores(forms: FirstOrder) -> list[float] | None:
    """How much each variable's width keeps the most promising form from closing the cell."""
    if isinstance(forms, SecondOrder) and not forms.equations:
        return _scores_by_models(forms)
    candidates = [forms.goal] if forms.goal else []
    candidates += forms.exclusions
    candidates += [scaled(forms.raw[i], forms.raw[i].middle[0]) for i in forms.equations]
    hopeful = [form for form in candidates if form.middle[0] > 0 and any(form.weights)]
    if hopeful:
        scores = _shares(forms, min(hopeful, key=lambda form: forms.radius(form) / form.middle[0]))
    elif forms.goal:
        rows = [_shares(forms, form) for form in (forms.goal, *forms.raw.values())]
        scores = list(map(sum, zip(*rows, strict=True)))
    else:
        return None
    for i, k in forms.pivots.items():
        # A well-determined unknown shrinks by itself when the variables that drive it do.
        form = forms.equations[i]
        pivot, blame = abs(form.middle[k]), forms.blame(form)
        if 2 * blame[k] < pivot:
            drivers = [(abs(form.middle[j]) + blame[j]) * (j != k) for j in range(1, len(blame))]
            passed = scores[k - 1] / max(pivot, sum(drivers))
            scores = [score + passed * d for score, d in zip(scores, drivers, strict=True)]
            scores[k - 1] -= passed * sum(drivers)
    return scores
