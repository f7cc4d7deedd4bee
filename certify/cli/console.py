"""What every command shares: flags, exit codes and output that keeps users' text as text."""

import json
import shutil
import sys
import textwrap
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import asdict, is_dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

from cells.kernel.errors import InputError

DONE, FALSE, BAD_INPUT, UNKNOWN, INTERRUPTED = 0, 1, 2, 3, 130
DEFAULT_OUT = Path("out")

Json = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]
Out = Annotated[Path, typer.Option("--out", metavar="DIR", help="Folder for the results.")]
Jobs = Annotated[
    int | None, typer.Option("--jobs", metavar="N", help="Worker processes; all cores by default.")
]
Scheduler = Annotated[
    str | None,
    typer.Option("--scheduler", metavar="ADDRESS", help="Work on this Dask cluster instead."),
]
Key = Annotated[
    Path | None,
    typer.Option("--key", metavar="FILE", help="Private key to sign with; your own by default."),
]


def printable(text: object) -> str:
    """One line, with control and direction characters spelt out so no terminal obeys them."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in str(text))


def say(*lines: object) -> None:
    for line in lines:
        print(printable(line))


def warn(*lines: object) -> None:
    for line in lines:
        print(printable(line), file=sys.stderr)


def point(where: Mapping[str, str]) -> str:
    return ", ".join(f"{n} {'in' if '..' in value else '='} {value}" for n, value in where.items())


def assignments(texts: Sequence[str] | None, flag: str, shape: str) -> dict[str, str]:
    """The values of a flag that may be repeated, by name."""
    found: dict[str, str] = {}
    for text in texts or ():
        name, equals, value = (part.strip() for part in text.partition("="))
        if not equals or not name:
            raise InputError(f"{flag} takes {shape}; got {text[:40]!r}")
        if name in found:
            raise InputError(f"{flag} gives {name[:40]} twice")
        found[name] = value
    return found


def print_fields(*fields: tuple[str, str]) -> None:
    """Indented labels with their text, wrapped on a terminal."""
    width = shutil.get_terminal_size().columns if sys.stdout.isatty() else sys.maxsize
    for label, text in fields:
        line = f"  {label:<12}{printable(text)}"
        say(*textwrap.wrap(line, max(width, 40), subsequent_indent=" " * 14))


def _plain(value: Any) -> Any:
    if is_dataclass(value) and not isinstance(value, type):
        return asdict(value)
    return str(value)


def print_json(value: object) -> None:
    """Dataclasses become objects; paths and fractions become strings."""
    print(json.dumps(value, default=_plain, allow_nan=False))


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """A Rich table on a terminal, aligned plain columns when piped."""
    cells = [[printable(cell) for cell in row] for row in rows]
    if not sys.stdout.isatty():
        widths = [max(map(len, column)) for column in zip(header, *cells, strict=True)]
        for row in [header, *cells]:
            print("  ".join(map(str.ljust, row, widths)).rstrip())
        return
    from rich import box
    from rich.console import Console
    from rich.table import Column, Table
    from rich.text import Text

    table = Table(*(Column(Text(name), overflow="fold") for name in header), box=box.SIMPLE_HEAD)
    for row in cells:
        table.add_row(*map(Text, row))
    Console().print(table)


@contextmanager
def progress_bar() -> Iterator[Callable[[str, float], None]]:
    """Gives `report(label, share done)`. It draws on standard error, and only on a terminal."""
    if not sys.stderr.isatty():
        yield lambda label, share: None
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn

    columns = TextColumn("{task.description}", markup=False), BarColumn(), TaskProgressColumn()
    # No refresh thread: worker processes are forked while the bar is showing.
    with Progress(
        *columns, console=Console(stderr=True), transient=True, auto_refresh=False
    ) as bar:
        task, drawn_at = bar.add_task("", total=1), 0.0

        def report(label: str, share: float) -> None:
            nonlocal drawn_at
            if time.monotonic() - drawn_at > 0.1:
                drawn_at = time.monotonic()
                bar.update(task, description=printable(label), completed=share, refresh=True)

        yield report
