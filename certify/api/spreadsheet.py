"""Reading points from a CSV file as a spreadsheet saves it."""

import csv
import io
import re
import unicodedata
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import islice
from pathlib import Path

from cells.frontend.options import exact
from cells.kernel.core.errors import InputError
from cells.kernel.core.exact import Exact
from cells.runtime.arguments import in_a_list
from cells.runtime.files import read_text
from certify.trusted.rules.sweeps.plan import MAX_POINTS

_MAX_BYTES = 20_000_000
_TITLE_ROWS = 50
_END = "\ud800"  # in no decoded text, so it is a row of its own unless a quotation is open
# 01/10, 3/2026 and 2-1, which as numbers nobody would write so.
_DATE = re.compile(r"0[1-9]/[0-9]+|[0-9]+/0[0-9]|1?[0-9]/20[1-3][0-9]|[0-9]+(-[0-9]+)+")
_SHORT_HEADINGS = {"b": "budget", "lambda": "imbalance"}

Limits = Mapping[str, tuple[int, int]]  # of each parameter that a column may give
Row = tuple[int, dict[str, Exact]]  # its line, and its numbers


def _holds_a_row(field: str, delimiter: str, width: int) -> bool:
    """Two stray quotation marks make one field of all the rows between them."""
    later_lines = [line.split(delimiter) for line in field.split("\n")[1:]]
    return any(sum(map(_is_numeral, cells)) >= width for cells in later_lines)


def _is_numeral(field: str) -> bool:
    return bool(re.fullmatch(r" *-?[0-9][0-9.,/eE+-]* *%? *", field))


def _rows(text: str, delimiter: str, width: int) -> Iterator[tuple[int, list[str]]]:
    """The rows that are not blank, each with the line on which it starts."""
    lines = io.StringIO(f"{text}\n{_END}")
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for row in reader:
            if row == [_END]:
                return
            if row and row[-1].endswith(_END):
                raise InputError(f"line {line}: a quotation mark is never closed")
            if any(_holds_a_row(field, delimiter, width) for field in row):
                raise InputError(f"line {line}: the rows below are inside a quotation mark here")
            if any(field.strip() for field in row):
                yield line, [field.strip() for field in row]
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"line {line}: {error}") from None


def _loosely(heading: str) -> str:
    """Without case, spaces and signs, and with Greek letters spelt out."""
    plain = heading.lower().replace("ᶠ", "f")
    for letter in set(re.findall("[α-ω]", plain)):
        plain = plain.replace(letter, unicodedata.name(letter).split()[-1].lower())
    return re.sub(r"[\s_^-]", "", plain).replace("lamda", "lambda")


def _column_name(heading: str, parameters: Collection[str]) -> str | None:
    if heading in parameters:
        return heading
    plain = _loosely(heading)
    alike = [name for name in parameters if _loosely(name) == plain]
    if plain in _SHORT_HEADINGS and _SHORT_HEADINGS[plain] in parameters:
        alike.append(_SHORT_HEADINGS[plain])
    if len(alike) > 1 and not (heading == "B" and "budget" in alike):
        raise InputError(f"the column {heading[:40]!r} may be {' or '.join(alike)}")
    return alike[-1] if alike else None


def _find_header(
    text: str, parameters: Collection[str], needed: Sequence[str]
) -> tuple[str, int, list[str]]:
    """The first row that names each needed column, and at least one."""
    for delimiter in ";\t,":
        rows: list[tuple[int, list[str]]] = []
        with suppress(InputError):  # the rows above a broken one are kept
            rows.extend(islice(_rows(text, delimiter, max(len(needed), 1)), _TITLE_ROWS))
        for line, row in rows:
            names = {_column_name(field, parameters) for field in row} - {None}
            if names and names.issuperset(needed):
                # Past a row's last heading, 0,5 would pass for a 0 and a note.
                while delimiter == "," and not row[-1]:
                    row.pop()
                return delimiter, line, row
    wanted = in_a_list(needed) or " or ".join(parameters)
    raise InputError(f"no header row names the column{'s' * (len(needed) > 1)} {wanted}")


def _columns(headings: Sequence[str], parameters: Collection[str]) -> list[str | None]:
    """The parameter under each heading. One that is nearly named must not fall to its default."""
    names = [_column_name(heading, parameters) for heading in headings]
    for heading, name in zip(headings, names, strict=True):
        if name and names.count(name) > 1:
            raise InputError(f"two columns are named {name}")
        meant = _column_name(re.split(r" *[(\[]", heading)[0], parameters)
        if not name and meant and meant not in names:
            raise InputError(f"the column {heading[:40]!r} may be {meant}; name it just that")
    return names


def _decimal_marks(fields: Iterable[str]) -> set[str]:
    """Those of . and , that some number shows to be no mark of thousands."""
    marks = (
        re.match(r"[-+−]?0([.,])|[-+−]?[0-9]*([.,])(?![0-9]{3}(?![0-9]))", field)
        for field in fields
    )
    return {found[1] or found[2] for found in marks if found}


def _number(field: str, delimiter: str, decimal_marks: set[str]) -> str:
    if found := re.fullmatch(r"([-+−]?[1-9][0-9]{0,2})([.,])([0-9]{3}) *%?", field):
        usual = decimal_marks or {"," if delimiter == ";" and "," in field else "."}
        if usual != {found[2]}:
            mark = "comma" if found[2] == "," else "point"
            raise InputError(
                f"the {mark} in {field} may mark decimals or thousands; "
                f"write {found[1]}.{found[3]}0 or {found[1]}{found[3]}"
            )
    if _DATE.fullmatch(field):
        raise InputError(f"{field[:40]} may be a date or a number; write it as a decimal")
    if re.fullmatch(r"\([0-9.,]+\)", field):
        raise InputError(f"{field[:40]} may be positive, or negative as in accounts")
    if percent := re.fullmatch(r"([-+−]?[0-9.,]+)\s*%", field):
        field = f"{percent[1]}/100"
    return field.replace(",", ".") if re.fullmatch(r"[0-9,eE/+−-]+", field) else field


def _points(
    text: str, limits: Limits, needed: Sequence[str], fixed: Sequence[str]
) -> Iterator[Row]:
    delimiter, header_line, headings = _find_header(text, limits, needed)
    try:
        names = _columns(headings, limits)
        for heading, name in zip(headings, names, strict=True):
            if not name and _column_name(heading, fixed):
                raise InputError(
                    f"a column cannot set this model's {heading[:40]};"
                    " leave it out, or choose another model"
                )
    except InputError as error:
        raise InputError(f"line {header_line}: {error}") from None
    below = (r for r in _rows(text, delimiter, max(len(needed), 1)) if r[0] > header_line)
    rows = list(islice(below, MAX_POINTS + 1))
    if not 1 <= len(rows) <= MAX_POINTS:
        raise InputError(f"from 1 to a limit of {MAX_POINTS:,} rows must follow the header")
    marks = _decimal_marks(
        field for _, row in rows for name, field in zip(names, row, strict=False) if name
    )
    for line, row in rows:
        try:
            if any(row[len(names) :]):
                raise InputError(f"{len(row)} fields under a header of {len(names)}")
            fields = dict(zip(names, row, strict=False))
            point = {
                name: exact(_number(fields.get(name, ""), delimiter, marks), name, *ends)
                for name, ends in limits.items()
                if name in names
            }
        except InputError as error:
            raise InputError(f"line {line}: {error}") from None
        yield line, point


def read_points(
    path: Path, limits: Limits, needed: Sequence[str], fixed: Sequence[str]
) -> list[Row]:
    """The file has the `needed` columns, may have other parameters', and has none of `fixed`."""
    # Excel's plain CSV is not Unicode. A lost letter is harmless in a note, and fails a number.
    text = read_text(path, _MAX_BYTES, errors="replace")
    try:
        return list(_points(text, limits, needed, fixed))
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
