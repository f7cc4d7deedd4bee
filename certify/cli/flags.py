"""How a command declares its flags, and how a message names them."""

from collections.abc import Sequence
from typing import NamedTuple

from cells.runtime.arguments import Naming

_RENAMED = {"over": "for", "equations": "equation", "integers": "integer"}


class Declared(NamedTuple):
    """The annotation of a command's parameter. One without a default is required."""

    flag: str | None
    metavar: str | None
    help: str


def option(flag: str, metavar: str, help: str) -> Declared:
    return Declared(flag, metavar, help)


def switch(flag: str, help: str) -> Declared:
    return Declared(flag, None, help)


def argument(metavar: str, help: str) -> Declared:
    """It takes the words that follow no flag."""
    return Declared(None, metavar, help)


class Flags(Naming):
    """On the command line, a message names flags where in Python it names arguments."""

    def option(self, name: str, value: object) -> str:
        flag = "--" + _RENAMED.get(name, name.replace("_", "-"))
        if value is None:
            return flag
        return f"{flag} {value:g}" if isinstance(value, float) else f"{flag} {value}"

    def entry(self, name: str, key: str) -> str:
        return self.option(name, key)

    def table(self, name: str, keys: Sequence[str]) -> str:
        return " ".join(self.option(name, f"{key}=VALUE") for key in keys)
