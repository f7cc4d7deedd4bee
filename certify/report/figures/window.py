"""The part of a variable's range that a figure shows."""

import math
from dataclasses import dataclass, replace

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from cells.kernel.core.errors import InputError
from cells.runtime.arguments import entry
from certify.search.arrays import Floats

from .sampling import HUGE

# A window that spans more than this many times its scale is drawn logarithmically.
_WIDE = 1_000


@dataclass(frozen=True)
class Window:
    """`low` and `high` lie in the range. `endless` says at which end the range goes on."""

    name: str
    label: str
    low: float
    high: float
    whole: bool = False
    endless: tuple[bool, bool] = (False, False)

    @property
    def _unit(self) -> float:
        return max(1.0, min(abs(self.low), abs(self.high)) if self.low * self.high > 0 else 0)

    @property
    def is_wide(self) -> bool:
        return self.high - self.low > _WIDE * self._unit

    def at(self, shares: Floats) -> Floats:
        """The values so far along the axis, from 0 to 1."""
        if self.is_wide:
            low, high = np.arcsinh([self.low, self.high])
            values = np.sinh(low + shares * (high - low))
        else:
            values = self.low + shares * (self.high - self.low)
        values = np.where(shares >= 1, self.high, np.where(shares <= 0, self.low, values))
        return np.clip(np.round(values) if self.whole else values, self.low, self.high)

    def spread(self, count: int) -> Floats:
        return np.unique(self.at(np.linspace(0, 1, count)))

    def widened(self, to: float) -> "Window":
        """Out to `to` on the side where it lies, if the range goes so far."""
        to = float(np.clip(round(to) if self.whole else to, -HUGE, HUGE))
        low = min(self.low, to) if self.endless[0] else self.low
        return replace(self, low=low, high=max(self.high, to) if self.endless[1] else self.high)

    def fixed(self, value: float) -> "Window":
        slack = 1e-8 * (self.high - self.low) + 1e-15 * abs(value)
        low, high = (
            sign * HUGE if endless else end
            for sign, end, endless in zip((-1, 1), (self.low, self.high), self.endless, strict=True)
        )
        if not low - slack <= value <= high + slack or (self.whole and value % 1):
            ends = " to ".join(f"{end:g}".replace(f"{HUGE:g}", "inf") for end in (low, high))
            kind = "a whole number" if self.whole else "a number"
            raise InputError(f"{entry('at', self.name)} takes {kind} from {ends}; got {value:g}")
        value = min(max(value, low), high)
        return replace(self, low=value, high=value, endless=(False, False))

    def frame(self, axes: Axes, side: str) -> None:
        """Label and scale the x or the y axis."""
        if self.is_wide:
            getattr(axes, f"set_{side}scale")("log" if self.low >= 1 else "asinh")
        else:
            ticks = MaxNLocator(6, integer=self.whole, steps=[1, 2, 5, 10])
            getattr(axes, f"{side}axis").set_major_locator(ticks)
        beyond = {(True, True): "±∞", (True, False): "−∞", (False, True): "∞"}.get(self.endless)
        label = f"{self.label}  (the range goes on to {beyond})" if beyond else self.label
        pad = 0.5 if self.whole else 0
        axes.set(**{f"{side}label": label, f"{side}lim": (self.low - pad, self.high + pad)})


def window_of(
    name: str, label: str, ends: tuple[float, float], is_open: tuple[bool, bool], whole: bool
) -> Window:
    """A range's ends may be infinite, and are otherwise rounded inward."""
    low, high = ends
    endless = math.isinf(low), math.isinf(high)
    if any(HUGE < abs(end) < math.inf for end in ends):
        raise InputError(f"the range of {name} is too large to draw")
    reach = 20.0 if whole else 5.0
    if all(endless):
        low, high = -reach, reach
    elif endless[0]:
        low = high - max(reach, 4 * abs(high))
    elif endless[1]:
        high = low + max(reach, 4 * abs(low))
    steps = [
        1e-9 * (high - low) if left_out and not far else 0.0
        for left_out, far in zip(is_open, endless, strict=True)
    ]
    low, high = low + steps[0], high - steps[1]
    if whole:
        low, high = float(math.ceil(low)), float(math.floor(high))
    if high - low < 1e-12 * abs(low) + 1 / HUGE:  # too narrow for an axis
        high = low
    return Window(name, label, low, high, whole, endless)
