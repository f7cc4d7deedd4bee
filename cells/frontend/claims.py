"""A user's claim, from Python or from a TOML file, and the statement that it stands for."""

import tomllib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from difflib import get_close_matches
from fractions import Fraction
from graphlib import CycleError, TopologicalSorter
from pathlib import Path
from typing import Any

from cells.kernel.errors import InputError
from cells.kernel.parser import NAME
from cells.runtime.files import read_text

from .pasted import plain_formula

MAX_BYTES = 300_000
# tomllib's work grows with the square of a dotted key's length.
_MAX_DOTS = 3_000
_KEYS = ("name", "prove", "given", "for", "let", "solve")

Bound = str | int | float | Fraction | Decimal


@dataclass(frozen=True)
class Claim:
    """For all values in `over` that meet `given`, each solution in `solve` satisfies `prove`.

    `equations` define the unknowns in `solve`, and `let` names subexpressions. A float stands for
    the decimal that it prints as.
    """

    prove: str | Sequence[str]
    over: Mapping[str, Sequence[Bound]] = field(default_factory=dict)
    given: str | Sequence[str] = ()
    let: Mapping[str, Bound] = field(default_factory=dict)
    solve: Mapping[str, Sequence[Bound]] = field(default_factory=dict)
    equations: str | Sequence[str] = ()
    name: str | None = None


def _formula(value: object, what: str) -> str:
    if isinstance(value, bool) or not isinstance(value, Bound):
        raise InputError(f"{what} must be a number or a formula in quotes")
    try:
        return plain_formula(str(value))
    except ValueError:
        raise InputError(f"{what} is beyond the limit on a number's length") from None


def _formulas(value: object, key: str) -> list[str]:
    lines = value if isinstance(value, list | tuple) else [value]
    if not all(isinstance(line, str) for line in lines):
        raise InputError(f"{key!r} must be a formula in quotes, or a list of them")
    return [plain_formula(str(line)) for line in lines]


def _entries(table: object, key: str) -> list[tuple[str, Any]]:
    if not isinstance(table, Mapping):
        raise InputError(f"{key!r} must be a table of names")
    entries = [(plain_formula(str(name)), value) for name, value in table.items()]
    for name, _ in entries:
        if name in ("prove", "given"):
            raise InputError(f"{name!r} is inside [{key}]; move it above the first [table]")
        if not NAME.fullmatch(name):
            raise InputError(f"{name[:40]!r} cannot be a name; use letters, digits and _")
    return entries


def _ranges(table: object, key: str) -> list[str]:
    lines = []
    for name, ends in _entries(table, key):
        if not isinstance(ends, list | tuple) or len(ends) != 2:
            hint = _near(name, ["equations"]) if key == "solve" else ""
            raise InputError(f'the range of {name[:40]} must be a pair, like ["0", "1"]{hint}')
        low, high = (_formula(end, f"a bound of {name[:40]}") for end in ends)
        if "<" in low + high:
            hint = _near(name, ["given", "prove"])
            raise InputError(f"the bounds of {name[:40]} must be numbers{hint}")
        lines.append(f"{low} <= {name} <= {high}")
    return lines


def _definitions(table: object) -> list[str]:
    """In an order in which each one comes after those that it uses."""
    entries = _entries(table, "let")
    formulas = {name: _formula(value, f"the definition of {name[:40]}") for name, value in entries}
    if len(formulas) < len(entries):
        raise InputError("two definitions have the same name")
    uses = {name: [n for n in NAME.findall(f) if n in formulas] for name, f in formulas.items()}
    try:
        return [f"{name} = {formulas[name]}" for name in TopologicalSorter(uses).static_order()]
    except CycleError as error:
        raise InputError(f"the definition of {error.args[1][0][:40]} depends on itself") from None


def statement_of(claim: Claim) -> dict[str, list[str]]:
    fields = {
        "for": _ranges(claim.over, "for"),
        "solve": _ranges(claim.solve, "solve"),
        "let": _definitions(claim.let),
        "given": _formulas(claim.given, "given"),
        "equations": _formulas(claim.equations, "equations"),
        "prove": _formulas(claim.prove, "prove"),
    }
    if not fields["prove"]:
        raise InputError("there is nothing to prove")
    if fields["solve"] and not fields["equations"]:
        raise InputError("the unknowns in 'solve' need 'equations'")
    return {key: lines for key, lines in fields.items() if lines}


def _near(word: str, options: Iterable[str]) -> str:
    near = get_close_matches(word[:40].lower(), list(options), n=1)
    return f" (did you mean {near[0]!r}?)" if near else ""


def _claim_from(text: str) -> Claim:
    if text.count(".") > _MAX_DOTS:
        raise InputError(f"more than the limit of {_MAX_DOTS:,} decimal points and dots")
    text = text.replace("\u00a0", " ")  # a web page's indentation
    try:
        data = tomllib.loads(text, parse_float=lambda literal: literal.replace("_", ""))
    except RecursionError:
        raise InputError("nested too deeply") from None
    except ValueError as error:
        raise InputError(f"not valid TOML: {str(error)[:200]}") from None
    for key in data:
        if key not in _KEYS:
            hint = " (it belongs under [solve])" if key == "equations" else _near(key, _KEYS)
            raise InputError(f"unknown key {key[:40]!r}{hint}")
    tables = {key: data.get(key, {}) for key in ("for", "let", "solve")}
    for key, table in tables.items():
        _entries(table, key)
    if "prove" not in data:
        raise InputError('there is no line like prove = "x > 0"')
    if not isinstance(data.get("name", ""), str):
        raise InputError("'name' must be text in quotes")
    equations = tables["solve"].pop("equations", ())
    return Claim(
        prove=data["prove"],
        over=tables["for"],
        given=data.get("given", ()),
        let=tables["let"],
        solve=tables["solve"],
        equations=equations,
        name=data.get("name"),
    )


def read_claim(path: str | Path) -> Claim:
    text = read_text(Path(path), MAX_BYTES)
    try:
        claim = _claim_from(text)
        statement_of(claim)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return claim
