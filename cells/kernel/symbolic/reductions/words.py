"""Read a step's words from a file, one at a time, in the scope of its obligation.

A step's fields are made here, and so this is where they are checked: a variable has a range, a new
one has none, a constant has a value, and a constraint's number is in use.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from enum import Enum
from typing import NamedTuple, TypeVar

from cells.kernel.core import limits
from cells.kernel.core.ends import LINE, End
from cells.kernel.core.errors import InputError, Rejected
from cells.kernel.core.expression import Expr, variable
from cells.kernel.core.parser import NAME, RESERVED
from cells.kernel.symbolic.obligation import Obligation
from cells.kernel.symbolic.systems import System

Field = TypeVar("Field")
Option = TypeVar("Option", bound=Enum)
_WHOLE_DIGITS = 9


class Side(Enum):
    LOW = "low"
    HIGH = "high"

    @property
    def index(self) -> int:
        """Its place in a pair of ends."""
        return 0 if self is Side.LOW else 1


class Bounds(NamedTuple):
    """Five words, such as `0 < x <= 1`."""

    low: End
    x: Expr
    high: End


class _Sign(Enum):
    AT_MOST = "<="
    BELOW = "<"


class Words:
    """True for as long as a word is left."""

    def __init__(self, obligation: Obligation, words: Sequence[str]) -> None:
        self._obligation, self._left = obligation, list(reversed(words))

    def __bool__(self) -> bool:
        return bool(self._left)

    def peek(self) -> str:
        if not self._left:
            raise Rejected("it has the wrong number of words")
        return self._left[-1]

    def text(self) -> str:
        self.peek()
        return self._left.pop()

    def flag(self, word: str) -> bool:
        """Whether this word comes next. If so, it is taken."""
        return bool(self) and self.peek() == word and bool(self.text())

    def rest(self, read: Callable[[], Field]) -> tuple[Field, ...]:
        fields = []
        while self:
            fields.append(read())
        return tuple(fields)

    def choice(self, options: type[Option]) -> Option:
        text = self.text()
        for option in options:
            if option.value == text:
                return option
        raise Rejected(f"{text[:40]!r} is not one of {', '.join(o.value for o in options)}")

    def whole(self, low: int, high: int) -> int:
        text = self.text()
        digits = text.removeprefix("-")
        is_whole = digits.isascii() and digits.isdigit() and len(digits) <= _WHOLE_DIGITS
        if not (is_whole and low <= int(text) <= high):
            raise Rejected(f"{text[:40]!r} is not a whole number from {low} to {high}")
        return int(text)

    def constraint(self) -> int:
        return self.whole(0, len(self._obligation.constraints) - 1)

    def position(self, op: str) -> int:
        """Which of the obligation's nodes of one kind."""
        return self.whole(0, len(self._obligation.nodes(op)) - 1)

    def system(self) -> System:
        """The goal's equations, whose size says how many words follow."""
        if not isinstance(system := self._obligation.goal.expr.value, System):
            raise Rejected("the goal is not about the solutions of equations")
        return system

    def variable(self) -> Expr:
        name = self.text()
        if variable(name) not in self._obligation.ranges:
            raise Rejected(f"{name[:40]!r} is not a variable")
        return variable(name)

    def new_variable(self) -> Expr:
        name, ranges = self.text(), self._obligation.ranges
        if not NAME.fullmatch(name) or name in RESERVED or variable(name) in ranges:
            raise Rejected(f"{name[:40]!r} is not a new name")
        if len(ranges) >= 2 * limits.VARIABLES:
            raise InputError(f"more than the limit of {2 * limits.VARIABLES} variables")
        return variable(name)

    def formula(self, *new_variables: Expr) -> Expr:
        return self._obligation.formula(self.text(), *new_variables)

    def term(self, index: Expr) -> Expr:
        """A formula that may also have a new whole-number variable."""
        whole = replace(self._obligation, integers=self._obligation.integers | {index})
        return whole.formula(self.text(), index)

    def constant(self) -> Expr:
        return self._obligation.constant(self.text())

    def bounds(self, read_end: Callable[[], Expr], read_variable: Callable[[], Expr]) -> Bounds:
        low = None if self.flag("-inf") else read_end()
        above, x, below = self.choice(_Sign), read_variable(), self.choice(_Sign)
        high = None if self.flag("inf") else read_end()
        return Bounds(
            LINE[0] if low is None else End(low, above is _Sign.BELOW),
            x,
            LINE[1] if high is None else End(high, below is _Sign.BELOW),
        )
