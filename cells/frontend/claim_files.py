"""A claim in a TOML file."""

import re
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from cells.kernel.core.errors import InputError, ParseError
from cells.runtime.arguments import nearest
from cells.runtime.files import read_text

from .claims import Claim, statement_of, with_definitions
from .includes import MAX_BYTES, included_definitions
from .toml_files import load_toml

_TEXTS, _SWITCHES = ("name", "title", "label", "model"), ("exists", "unique")
_KEYS = (
    *_TEXTS,
    *_SWITCHES,
    "prove",
    "given",
    "integers",
    "include",
    "uses",
    "for",
    "let",
    "solve",
)


def _near(word: str, options: Iterable[str]) -> str:
    near = nearest(word.lower(), options)
    return f" (did you mean {near!r}?)" if near else ""


def _is_range(value: object) -> bool:
    """Roughly: enough to tell one from a list of files or of claims."""
    return bool(re.search(r"\.\.|^[(\[]?['\"(\[]*[-+0-9]", str(value)))


def _check_table(table: object, key: str) -> None:
    """TOML puts every line that follows a [table] into it."""
    if not isinstance(table, dict):
        raise InputError(f"{key!r} must be a table of names")
    for name, value in table.items():
        items = value if isinstance(value, list) else [value]
        holds_names = all(str(item).isidentifier() for item in items)
        is_misplaced = name in _TEXTS and key != "let" and isinstance(value, str)
        is_misplaced &= name == "name" or not re.search(r"\.\.|^[(\[]|^[0-9./]+$", str(value))
        is_misplaced |= name in _SWITCHES and isinstance(value, bool)
        is_misplaced |= name in ("include", "uses") and key == "let" and isinstance(value, list)
        is_misplaced |= name in ("include", "uses") and key != "let" and not _is_range(value)
        if name in ("prove", "given") or (name == "integers" and holds_names) or is_misplaced:
            raise InputError(f"{name!r} is inside [{key}]; move it above the first [table]")
        if key != "let" and set(str(value)) & set("<>=") and (key, name) != ("solve", "equations"):
            hint = _near(name, ["equations", "given", "prove"])
            raise InputError(f"the ends of the range of {name[:40]} must be numbers{hint}")


def _claim_from(data: dict[str, Any]) -> Claim:
    for key in data:
        if key not in _KEYS:
            hint = " (it belongs under [solve])" if key == "equations" else _near(key, _KEYS)
            raise InputError(f"unknown key {key[:40]!r}{hint}")
    tables = {key: data.get(key, {}) for key in ("for", "let", "solve")}
    for key in _SWITCHES:  # they may stand beside the equations
        if isinstance(tables["solve"], dict) and isinstance(tables["solve"].get(key), bool):
            data[key] = tables["solve"].pop(key)
    for key, table in tables.items():
        _check_table(table, key)
    if "prove" not in data and not any(map(data.get, _SWITCHES)):
        raise InputError('there is no line like prove = "x > 0"')
    if not isinstance(data.get("name", ""), str):
        raise InputError("'name' must be text in quotes")
    equations = tables["solve"].pop("equations", ())
    return Claim(
        prove=data.get("prove", ()),
        over=tables["for"],
        given=data.get("given", ()),
        let=tables["let"],
        solve=tables["solve"],
        equations=equations,
        name=data.get("name"),
        integers=data.get("integers", ()),
        exists=data.get("exists", False),
        unique=data.get("unique", False),
        title=data.get("title"),
        label=data.get("label"),
        uses=data.get("uses", ()),
        model=data.get("model"),
    )


def has_a_claim(path: Path) -> bool:
    """False for shared definitions, a model, or another tool's settings. A mistake is a claim."""
    try:
        data = load_toml(read_text(path, MAX_BYTES))
    except InputError:
        return not path.is_file() or path.stat().st_size > 0
    tables = [data[key] for key in ("for", "let", "solve") if isinstance(data.get(key), dict)]
    has_ranges = any(isinstance(data.get(key), dict) for key in ("for", "solve"))
    if has_ranges and not set(data) <= set(_KEYS):  # such as exist = true
        return True
    return any(
        key in ("prove", *_SWITCHES)
        or (table is data and _is_a_misspelt_goal(key, value))
        or (table is data.get("solve") and key == "equations")
        for table in (data, *tables)
        for key, value in table.items()
    )


def _is_a_misspelt_goal(key: str, value: object) -> bool:
    return (
        key not in _KEYS
        and isinstance(value, str | list)
        and bool(set(str(value)) & set("<>≤≥") or _near(key, ["prove"]))
    )


def read_claim(path: str | Path) -> Claim:
    """The claim in a file.

    >>> import cells
    >>> _ = Path("square.toml").write_text('prove = "x^2 >= 0"\\nfor.x = [-1, 1]')
    >>> cells.read_claim("square.toml").over
    {'x': [-1, 1]}
    """
    text = read_text(Path(path), MAX_BYTES)
    try:
        data = load_toml(text)
        claim = _claim_from(data)
        if shared := included_definitions(data, Path(path)):
            _check_table(shared, "let")
            claim = with_definitions(claim, shared)
        with suppress(ParseError):  # the caller may yet add a name that a formula lacks
            statement_of(claim)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return claim
