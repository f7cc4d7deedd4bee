"""Read a plain command line without Typer, which takes longer to load than a short command runs.

Anything else, such as a request for help or a mistake, is left to Typer.
"""

import re
from collections.abc import Callable, Sequence
from inspect import signature
from pathlib import Path
from types import UnionType
from typing import Any, get_args

# The spellings that each type certainly reads as Typer does.
_PLAIN = {int: "[0-9]{1,9}", float: r"[0-9]{1,9}(\.[0-9]{1,9})?", str: ".+", Path: ".+"}


def plain_arguments(command: Callable[..., int], words: Sequence[str]) -> dict[str, Any] | None:
    by_flag, required = {}, set()
    for name, parameter in signature(command).parameters.items():
        kind, declared = get_args(parameter.annotation)
        by_flag[declared.flag] = name, get_args(kind)[0] if isinstance(kind, UnionType) else kind
        if parameter.default is parameter.empty:
            required.add(name)
    found: dict[str, Any] = {}
    left = list(words)
    while left:
        flag = left.pop(0) if left[0].startswith("-") else None
        if flag not in by_flag:
            return None
        name, kind = by_flag[flag]
        if kind is bool:
            found[name] = True
        elif not left or not left[0].isprintable():
            return None
        elif kind == list[str]:
            found.setdefault(name, []).append(left.pop(0))
        elif name not in found and re.fullmatch(_PLAIN[kind], left[0]):
            found[name] = kind(left.pop(0))
        else:
            return None
    return found if required <= set(found) else None
