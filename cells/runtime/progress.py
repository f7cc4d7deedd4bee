"""How long work tells its caller that it advances."""

from collections.abc import Callable

# It is called with a label, and the share of the work that is done.
Progress = Callable[[str, float], None]


def unreported(label: str, share: float) -> None:
    pass
