"""Reading points from a CSV file as a spreadsheet saves it."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path

from cells.kernel.errors import InputError
from cells.runtime.files import read_text
from certify.trusted.rules.sweeps.plan import FLAGS, MAX_POINTS, NAMES, Point, read_point

_MAX_BYTES = 20_000_000
_TITLE_ROWS = 50
_HEADERS = {"alphaf": "alpha_f", "alpha": "alpha", "budget": "budget", "b": "budget"}


def _rows(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """The rows that are not blank, each with the line on which it starts."""
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for row in reader:
            if any(field.strip() for field in row):
                yield line, [field.strip() for field in row]
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"line {line}: {error}") from None


def _column_name(field: str) -> str | None:
    plain = field.lower().replace("α", "alpha").replace("ᶠ", "f")
    return _HEADERS.get(re.sub(r"[\s_^-]", "", plain))


def _find_header(text: str) -> tuple[str, int, list[str | None]]:
    for delimiter in ";\t,":
        with suppress(InputError):
            for line, row in islice(_rows(text, delimiter), _TITLE_ROWS):
                names = [_column_name(field) for field in row]
                if set(NAMES) <= set(names):
                    return delimiter, line, names
    raise InputError("no header row names the columns alpha_f, alpha and budget")


def _number(field: str, delimiter: str) -> str:
    if delimiter == "," and re.fullmatch(r"[1-9],[0-9]{3}", field):
        raise InputError(f"the comma in {field} may mark decimals or thousands; use a point")
    if percent := re.fullmatch(r"([0-9.,]+)\s*%", field):
        field = f"{percent[1]}/100"
    return field.replace(",", ".") if re.fullmatch(r"[0-9,eE/+-]+", field) else field


def _point(row: list[str], names: list[str | None], delimiter: str) -> Point:
    if any(row[len(names) :]):
        raise InputError(f"{len(row)} fields under a header of {len(names)}")
    fields = dict(zip(names, row, strict=False))
    try:
        return read_point(*(_number(fields.get(name, ""), delimiter) for name in NAMES))
    except InputError as error:
        message = str(error)
        for flag, name in zip(FLAGS, NAMES, strict=True):
            message = message.replace(flag, name)
        raise InputError(message) from None


def _points(text: str) -> Iterator[Point]:
    delimiter, header_line, names = _find_header(text)
    for name in NAMES:
        if names.count(name) > 1:
            raise InputError(f"line {header_line}: two columns are named {name}")
    rows = list(islice((r for r in _rows(text, delimiter) if r[0] > header_line), MAX_POINTS + 1))
    if not 1 <= len(rows) <= MAX_POINTS:
        raise InputError(f"from 1 to a limit of {MAX_POINTS:,} rows must follow the header")
    for line, row in rows:
        try:
            yield _point(row, names, delimiter)
        except InputError as error:
            raise InputError(f"line {line}: {error}") from None


def read_points(path: Path) -> list[Point]:
    # Excel's plain CSV is not Unicode. A lost letter is harmless in a note, and fails a number.
    text = read_text(path, _MAX_BYTES, errors="replace")
    try:
        return list(_points(text))
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
