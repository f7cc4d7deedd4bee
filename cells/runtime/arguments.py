"""How a message names an argument: as Python does, unless a program has set its own way."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar


class Naming:
    """Python's way. A command line overrides these with its flags."""

    def option(self, name: str, value: object) -> str:
        if value is None:
            return name
        return f"{name}={value:g}" if isinstance(value, float) else f"{name}={value!r}"

    def entry(self, name: str, key: str) -> str:
        return f"{name}[{key!r}]"

    def table(self, name: str, keys: Sequence[str]) -> str:
        return f"{name}={{{', '.join(f'{key!r}: …' for key in keys)}}}"


_PYTHON = Naming()
_naming = ContextVar("naming", default=_PYTHON)


@contextmanager
def named_by(naming: Naming) -> Iterator[None]:
    before = _naming.set(naming)
    try:
        yield
    finally:
        _naming.reset(before)


def option(name: str, value: object = None) -> str:
    """An argument, perhaps with a value.

    >>> option("model", "local")
    "model='local'"
    """
    return _naming.get().option(name, value)


def entry(name: str, key: str) -> str:
    """One key of an argument that is a table."""
    return _naming.get().entry(name, key)


def table(name: str, keys: Sequence[str]) -> str:
    """An argument that is a table, with the keys that it needs."""
    return _naming.get().table(name, keys)


def in_a_list(words: Iterable[str], conjunction: str = "and") -> str:
    """As a sentence has them.

    >>> in_a_list(["a", "b", "c"], "or")
    'a, b or c'
    """
    *others, last = [*words] or [""]
    return f"{', '.join(others)} {conjunction} {last}" if others else last


def nearest(typed: str, known: Iterable[str]) -> str | None:
    """What a misspelt name may stand for."""
    from difflib import get_close_matches  # only a mistake needs it

    return next(iter(get_close_matches(typed[:80], list(known), n=1)), None)
