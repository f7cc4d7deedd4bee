"""A bound on the work of the commands that evaluate a user's formulas and have no timeout."""

import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from cells.kernel.core import work
from cells.kernel.core.errors import Exhausted, InputError
from cells.kernel.core.expression import Expr
from cells.runtime.progress import Progress, unreported
from certify.trusted.rules.values.graph import is_closed_form

# The cost of a closed form follows from its size. That of an integral or a sum does not, and more
# precision may never make it sharper, so it gets seconds where the other gets most of an hour.
CLOSED_FORM_WORK = 3_000_000_000
OTHER_WORK = 20_000_000
_REPORTS_EVERY = 100_000


class _ReportingMeter(work.Meter):
    def __init__(self, allowance: int, progress: Progress) -> None:
        super().__init__(allowance, memory=work.UNLIMITED)
        self._progress, self._start, self._next = progress, time.monotonic(), _REPORTS_EVERY

    def spend(self, units: int) -> None:
        super().spend(units)
        if self.spent >= self._next:
            self._next = self.spent + _REPORTS_EVERY
            label = f"{time.monotonic() - self._start:.0f} s; share of the limit on work"
            self._progress(label, self.spent / self.allowance)


@contextmanager
def bounded(formulas: Iterable[Expr], progress: Progress = unreported) -> Iterator[None]:
    """Refuse the input once the block has done more work than such formulas are allowed."""
    is_plain = is_closed_form(*formulas)
    meter = _ReportingMeter(CLOSED_FORM_WORK if is_plain else OTHER_WORK, progress)
    try:
        with work.metering(meter):
            yield
            meter.spend(0)  # in case a method took the limit for a failure of its own
    except InputError:
        if meter.spent <= meter.allowance:
            raise
        raise Exhausted(
            "this takes more work than the limit; simplify the model, or ask for fewer digits"
            if is_plain
            else "enclosing the integrals or sums sharply enough takes more work than the limit; "
            "write them in closed form, or as decimals"
        ) from None
