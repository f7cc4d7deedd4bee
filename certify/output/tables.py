"""Writing CSV files that a spreadsheet opens as plain data."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from cells.runtime.files import write_atomically

_NUMBER = re.compile(r"[+-]?[0-9.]+(e[+-]?[0-9]+)?")


def _inert(value: object) -> str:
    """A spreadsheet would run a cell that starts with = + - or @ as a formula."""
    text = "" if value is None else "".join(c if c.isprintable() else " " for c in str(value))
    runs = text.lstrip().startswith(("=", "+", "-", "@")) and not _NUMBER.fullmatch(text)
    return "'" + text if runs else text


def write_csv(path: Path, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    buffer = io.StringIO()
    writer = csv.writer(buffer, lineterminator="\n")
    writer.writerow(map(_inert, header))
    writer.writerows(map(_inert, row) for row in rows)
    write_atomically(path, buffer.getvalue().encode())
