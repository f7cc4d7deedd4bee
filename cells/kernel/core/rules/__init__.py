"""The rules on cells. A new one is a file here, and a name in `RULES`."""

import re
from functools import lru_cache

from flint import fmpq

from cells.kernel.core.errors import Rejected

from .cleared import Cleared
from .contradiction import Contradiction
from .exact_sign import ExactSign
from .face import Face
from .in_range import InRange
from .multipliers import Multipliers
from .narrowing import Narrowing
from .outside import Outside
from .precision import Precision
from .rule import NUMBER, Rule
from .split import Split
from .taylor import Taylor

RULES: tuple[type[Rule], ...] = (
    Split,
    Precision,
    Face,
    Narrowing,
    InRange,
    Outside,
    Multipliers,
    Contradiction,
    Taylor,
    Cleared,
    ExactSign,
)
BY_LETTER = {letter: rule for rule in RULES for letter in rule.LETTERS}


@lru_cache(maxsize=8_192)
def exact_number(text: str) -> fmpq:
    if not re.fullmatch(NUMBER, text):
        raise Rejected(f"{text[:40]!r} is not an exact number")
    digits, _, exponent = text.partition("e")
    return fmpq(digits) * fmpq(10) ** int(exponent or 0)


@lru_cache(maxsize=1_024)
def read_step(step: str) -> Rule:
    rule = BY_LETTER.get(step[:1])
    if rule is None or not re.fullmatch(f".{rule.SYNTAX}", step):
        raise Rejected(f"{step[:40]!r} is not a step")
    index, *numbers = step[1:].replace(":", ",").split(",")
    return rule(step[0], int(index or 0), tuple(map(exact_number, numbers)))
