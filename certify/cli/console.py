"""What every command shares: flags, exit codes and output that keeps users' text as text."""

import json
import shutil
import sys
import textwrap
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import asdict, is_dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, TextIO

from cells.kernel.core.errors import InputError

from .flags import option, switch

if TYPE_CHECKING:
    from rich.progress import Progress

DONE, FALSE, BAD_INPUT, UNKNOWN, INTERRUPTED = 0, 1, 2, 3, 130
DEFAULT_OUT = Path("out")
_NARROWEST = 40
_SECONDS_TO_A_FRAME = 0.1

Json = Annotated[bool, switch("--json", "Print one JSON object.")]
Out = Annotated[Path, option("--out", "DIR", "Folder for the results.")]
Jobs = Annotated[int | None, option("--jobs", "N", "Worker processes; all cores by default.")]
Scheduler = Annotated[
    str | None,
    option("--scheduler", "ADDRESS", "Work on this Dask cluster instead."),
]
Key = Annotated[
    Path | None,
    option("--key", "FILE", "Private key to sign with; your own by default."),
]
Trust = Annotated[
    list[str] | None,
    option("--trust", "KEY", "Accept only this signer: a key file, or its hex."),
]
Against = Annotated[
    list[str] | None,
    option(
        "--against",
        "FOLDER",
        "Fail unless each claim file there has a certificate of exactly its statement.",
    ),
]
ProofOnly = Annotated[bool, switch("--proof-only", "Skip the signatures.")]
Allowance = Annotated[
    float,
    option("--allowance", "FACTOR", "Let a file take so many times the usual work."),
]
Name = Annotated[str | None, option("--name", "NAME", "The certificate's name.")]
Timeout = Annotated[float, option("--timeout", "S", "Seconds until the answer is unknown.")]
RANGE = "NAME=LOW..HIGH"
For = Annotated[
    list[str] | None,
    option("--for", RANGE, "A variable, as in x=0..inf or 'x=(0,1]'."),
]
Integer = Annotated[
    list[str] | None,
    option("--integer", "NAME", "A variable that takes only whole numbers."),
]
Given = Annotated[list[str] | None, option("--given", "INEQUALITY", "A side condition.")]
Let = Annotated[list[str] | None, option("--let", "NAME=FORMULA", "A subexpression.")]
Solve = Annotated[list[str] | None, option("--solve", RANGE, "An unknown.")]
Equation = Annotated[
    list[str] | None,
    option("--equation", "A=B", "An equation for the unknowns."),
]


def printable(text: object) -> str:
    """One line, with control and direction characters spelt out so no terminal obeys them."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in str(text))


def _fitted(line: str, stream: TextIO | None, indent: int | None = None) -> str:
    """On a terminal a long line breaks only at spaces, so that no number or path is split."""
    width = max(shutil.get_terminal_size().columns, _NARROWEST)
    if len(line) <= width or stream is None or not stream.isatty():
        return line
    if indent is None:
        indent = len(line) - len(line.lstrip()) + 2
    return textwrap.fill(
        line, width, subsequent_indent=" " * indent, break_long_words=False, break_on_hyphens=False
    )


def say(*lines: object) -> None:
    for line in lines:
        print(_fitted(printable(line), sys.stdout))


def _to_standard_error(line: str) -> None:
    """The line is lost if that stream is closed or full; the exit code still tells."""
    if sys.stdout is not None:
        sys.stdout.flush()  # keeps the order when both streams go to one place
    if sys.stderr is not None:
        with suppress(OSError):
            print(line, file=sys.stderr)


def warn(*lines: object) -> None:
    for line in lines:
        _to_standard_error(_fitted(printable(line), sys.stderr))


def warn_verbatim(*lines: object) -> None:
    for line in lines:
        _to_standard_error(printable(line))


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
    for label, text in fields:
        print(_fitted(printable(f"  {label:<12}{text}"), sys.stdout, indent=14))


def print_statement(statement: Mapping[str, Sequence[str]]) -> None:
    """A statement as it was read, ranges included."""
    from cells.kernel.core.statement import KEYS

    rows = [(key, line) for key in KEYS for line in statement.get(key, [])]
    if "model" in statement:
        from certify.report.models import model_fields

        rows += model_fields(statement)
    print_fields(*rows)


def _plain(value: Any) -> Any:
    if is_dataclass(value) and not isinstance(value, type):
        return asdict(value)
    return str(value)


def print_json(value: object) -> None:
    """Dataclasses become objects; paths and fractions become strings."""
    print(json.dumps(value, default=_plain, allow_nan=False))


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """A Rich table on a terminal, aligned plain columns when piped. No word is ever split."""
    cells = [[printable(cell) for cell in row] for row in rows]
    columns = list(zip(header, *cells, strict=True))
    if not sys.stdout.isatty():
        widths = [max(map(len, column)) for column in columns]
        for row in [header, *cells]:
            print("  ".join(map(str.ljust, row, widths)).rstrip())
        return
    widths = _column_widths(columns, shutil.get_terminal_size().columns)
    if not widths:
        for row in cells:
            say(row[0])
            print_fields(
                *((name, cell) for name, cell in zip(header[1:], row[1:], strict=True) if cell)
            )
        return
    from rich import box
    from rich.console import Console
    from rich.table import Column, Table
    from rich.text import Text

    sized = (Column(Text(name), width=width) for name, width in zip(header, widths, strict=True))
    table = Table(
        *sized, box=box.SIMPLE_HEAD, show_edge=False, padding=(0, 1, 0, 0), pad_edge=False
    )
    for row in cells:
        table.add_row(*map(Text, row))
    Console().print(table)


def _column_widths(columns: Sequence[Sequence[str]], room: int) -> list[int]:
    """Widths that hold each column's longest word; none if the terminal is too narrow for that."""
    room -= 2 * len(columns) - 1
    least = [max(map(len, " ".join(column).split()), default=1) for column in columns]
    widths = [max(1, *map(len, column)) for column in columns]
    if sum(least) > room:
        return []
    while sum(widths) > room:
        slackest = max(range(len(widths)), key=lambda k: widths[k] - least[k])
        widths[slackest] -= 1
    return widths


def _drawn_bar() -> "Progress":
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn

    columns = TextColumn("{task.description}", markup=False), BarColumn(), TaskProgressColumn()
    # No refresh thread: worker processes are forked while the bar is showing.
    bar = Progress(*columns, console=Console(stderr=True), transient=True, auto_refresh=False)
    bar.add_task("", total=1)
    return bar


@contextmanager
def progress_bar() -> Iterator[Callable[[str, float], None]]:
    """Gives `report(label, share done)`. It draws on standard error, and only on a terminal.

    A command that is over before the first frame is due never loads Rich.
    """
    on_terminal = sys.stderr is not None and sys.stderr.isatty()
    bar, drawn_at = None, time.monotonic()

    def report(label: str, share: float) -> None:
        nonlocal bar, drawn_at
        if on_terminal and time.monotonic() - drawn_at > _SECONDS_TO_A_FRAME:
            bar, drawn_at = bar or stack.enter_context(_drawn_bar()), time.monotonic()
            bar.update(bar.task_ids[0], description=printable(label), completed=share, refresh=True)

    with ExitStack() as stack:
        yield report
