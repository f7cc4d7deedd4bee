"""Steps and terms as Coq's source text. A term that is used twice is defined once."""

from collections.abc import Iterator
from typing import Any

from flint import fmpq, fmpz

from .laws import Operation
from .scope import Coq, Steps
from .signs import Signs
from .terms import Binding, Fact, Term, repeated, walk

_BASIC = ("Exp", "Ln", "Inv", "Sin", "Cos", "Atan", "Root")
_BINARY = ("Add", "Sub", "Mul", "Max", "Power")
_RELATIONS = {
    "<": "Below",
    "<=": "AtMost",
    ">": "Above",
    ">=": "AtLeast",
    "=": "Equal",
    "!=": "Unequal",
}
# Coq reads a deep term slowly, and a very deep one overflows its stack.
_LONGEST_TERM = 600


def _whole(value: int | fmpz) -> str:
    return str(fmpz(value)) if value >= 0 else f"({fmpz(value)})"


def _basic(name: str, degree: int | None) -> str:
    return name if degree is None else f"({name} {degree})"


def _operation(op: str, value: Any) -> str:
    if op in _BASIC:
        return f"(Basic {_basic(op, value)})"
    return f"(Tail {_basic(*value[0])} {value[1]})" if op == "Tail" else _basic(op, value)


def _signs(signs: Signs) -> str:
    return "Null" if signs == Signs.NULL else str(signs.name).title()


def _below(term: Term) -> tuple[Term, ...]:
    return (term.value.body, *term.args) if isinstance(term.value, Binding) else term.args


def _head(term: Term) -> str:
    match term.op:
        case "Num":
            return f"Num ({term.value.p} # {term.value.q})"
        case "Var" | "Letter" | "Integer" | "Derivative" | "Exists_" | "ForWhole":
            return f"{term.op} {_whole(term.value)}"
        case "Pi" | "PiConstant" | "Minimum" | "If" | "Choice":
            return term.op
        case "Both" | "Either" | "Implies" | "Denies":
            return term.op
        case "Compare":
            return f"Compare {_RELATIONS[term.value]}"
        case "Big":
            return "Big {} {}".format(*term.value)
        case "Sum" | "Product":
            return f"Bound (Total {term.op}) {term.value.letter}"
        case "Somewhere":
            return f"Bound (Somewhere {_signs(term.value.signs)}) {term.value.letter}"
        case "Named":
            return f"Named {_basic(*term.value)}"
        case "Plain1" | "Plain2":
            return f"{term.op} {_operation(*term.value)}"
    return f"{'Binary' if term.op in _BINARY else 'Unary'} {_operation(term.op, term.value)}"


def _parts(data: Any) -> Any:
    return (
        data.arguments if isinstance(data, Coq) else data if isinstance(data, list | tuple) else ()
    )


def _terms_in(*roots: Any) -> Iterator[Term]:
    waiting = list(roots)
    while waiting:
        data = waiting.pop()
        if isinstance(data, Term):
            yield data
        waiting += _parts(data)[::-1]


# Coq takes a bare numeral at the type that it expects, but not inside a list.
_NUMERALS = {("Cells", 0): "%positive", ("Bernstein", 1): "%nat"}


class Script:
    """A file's definitions. Unlike a theorem's, their names start with an underscore."""

    def __init__(self) -> None:
        self._texts: dict[Term, str] = {}
        self._count = 0
        self._lines: list[str] = []

    def _defined(self, text: str, stem: str) -> str:
        self._count += 1
        self._lines.append(f"Local Definition _{stem}{self._count} := {text}.")
        return f"_{stem}{self._count}"

    def define(self, *data: Any) -> tuple[list[str], list[str]]:
        """New definitions, and a name for each of the data."""
        roots = list(_terms_in(*data))
        shared = set(repeated(roots, _below))
        for term in walk(roots, self._texts, _below):
            text = " ".join([_head(term), *(self._texts[arg] for arg in _below(term))])
            is_named = term in shared or len(text) > _LONGEST_TERM
            self._texts[term] = self._defined(text, "e") if is_named else f"({text})"
        names = [self._defined(self._text(each), "p") for each in data]
        lines, self._lines = self._lines, []
        return lines, names

    def _text(self, data: Any) -> str:
        match data:
            case Term():
                return self._texts[data]
            case Signs():
                return _signs(data)
            case fmpq():
                return f"({data.p} # {data.q})"
            case int() | fmpz():
                return _whole(data)
            case str():
                return data
            case Operation():
                return _operation(*data)
            case Fact(term, signs):
                return f"({self._texts[term]}, {self._text(signs)})"
            case (str(name), degree):
                return _basic(name, degree)
            case tuple():
                return f"({', '.join(map(self._text, data))})"
            case Steps():
                rest = "Done"
                for start in reversed(range(0, len(data), 20)):
                    lines = "".join(
                        f"\n  {self._text(step)} ;;" for step in data[start : start + 20]
                    )
                    rest = self._defined(f"{lines} {rest}", "p")
                return rest
            case list():
                return f"[{'; '.join(map(self._text, data))}]"
        arguments = (
            self._text(a) + _NUMERALS.get((data.head, k), "") for k, a in enumerate(data.arguments)
        )
        text = " ".join([data.head, *arguments])
        if len(text) > 4 * _LONGEST_TERM:
            return self._defined(text, "p")
        return f"({text})" if data.arguments else text
