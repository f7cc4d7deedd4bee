"""The `certify` command. Each module here is one thin command over a typed function."""

import gc
import io
import logging
import os
import signal
import sys
import traceback
from collections.abc import Sequence
from importlib import import_module
from typing import TextIO

from cells.kernel.core.errors import InputError, ParseError
from cells.runtime.arguments import named_by
from cells.runtime.errors import WorkerError

from .console import (
    BAD_INPUT,
    INTERRUPTED,
    UNKNOWN,
    print_json,
    printable,
    warn,
    warn_verbatim,
)
from .flags import Flags
from .quick import plain_arguments

# Each has a module with a function `command`, which imports what is slow only when it runs.
COMMANDS = (
    *("list", "run", "verify", "show", "report", "export", "keygen", "grid", "derive", "errata"),
    *("mu", "compare", "threshold", "sweep", "plot", "prove", "bound", "simulate", "landscape"),
)
_CARET_CONTEXT = 50
# Loading makes many objects and no garbage, so collecting it at the usual pace is wasted time.
_OBJECTS_TO_A_COLLECTION = 50_000


def _caret(error: ParseError) -> tuple[str, str]:
    start = max(error.position - _CARET_CONTEXT, 0)
    before = printable(error.text[start : error.position])
    after = error.text[error.position : error.position + _CARET_CONTEXT]
    return f"  {before}{after}", f"  {' ' * len(before)}^"


def _report(message: str, arguments: Sequence[str], *details: str) -> None:
    warn(f"certify: {message}")
    warn_verbatim(*details)
    if "--json" in arguments:
        print_json({"error": message})


def _run(arguments: Sequence[str]) -> int:
    name, *words = arguments
    if name in COMMANDS:
        command = import_module(f"{__name__}.{name}").command
        if (found := plain_arguments(command, words)) is not None:
            return int(command(**found))
    from .application import run_with_typer

    return run_with_typer([name] if name in COMMANDS else COMMANDS, arguments)


def invoke(arguments: Sequence[str]) -> int:
    """Run one command line and return its exit code."""
    arguments = [*arguments] or ["--help"]
    details: tuple[str, ...] = ()
    try:
        with named_by(Flags()):
            code = _run(arguments)
        if code != INTERRUPTED:  # Typer turns Ctrl-C into this code
            return code
        message = "interrupted"
    except InputError as error:
        code, message = BAD_INPUT, str(error)
        if isinstance(error, ParseError):
            message, details = f"{error.reason} (column {error.position + 1})", _caret(error)
    except WorkerError as error:
        code, message = UNKNOWN, str(error)
    except KeyboardInterrupt:
        code, message = INTERRUPTED, "interrupted"
    except MemoryError:
        code, message = BAD_INPUT, "out of memory; ask for something smaller"
    except OSError as error:
        code, message = BAD_INPUT, str(error)
    _report(message, arguments, *details)
    return code


class _Messages(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        warn(record.getMessage())


class _OutputLost(BaseException):
    """No OSError, since Typer and Rich answer a closed pipe with exit code 1, which is "false"."""


class _Output(io.TextIOWrapper):
    def write(self, text: str) -> int:
        try:
            return super().write(text)
        except OSError as error:
            raise _OutputLost from error

    def flush(self) -> None:
        try:
            super().flush()
        except OSError as error:
            raise _OutputLost from error


def _discard(stream: TextIO) -> None:
    """Python would try to flush a failed stream again on its way out, and change the exit code."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _guarded(arguments: Sequence[str]) -> int:
    """Codes 0 and 1 are answers, so no failure of ours may end with either."""
    try:
        return invoke(arguments)
    except KeyboardInterrupt:
        return INTERRUPTED
    except (Exception, SystemExit) as error:
        if os.environ.get("CERTIFY_TRACEBACK"):
            traceback.print_exc()
        cause = f"{type(error).__name__}: {str(error)[:200]}"
        _report(f"internal error ({cause}); CERTIFY_TRACEBACK=1 shows where", arguments)
        return UNKNOWN


def main() -> None:
    gc.set_threshold(_OBJECTS_TO_A_COLLECTION)
    if sys.stdout is None:
        warn("certify: cannot write the output: standard output is closed")
        sys.exit(BAD_INPUT)
    if isinstance(sys.stdout, io.TextIOWrapper) and sys.stdout is sys.__stdout__:
        encoding, by_line = sys.stdout.encoding, sys.stdout.line_buffering
        sys.stdout = _Output(sys.stdout.buffer, encoding, "backslashreplace", None, by_line)
    for package in ("cells", "certify"):
        logging.getLogger(package).addHandler(_Messages())
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        code = _guarded(sys.argv[1:])
        sys.stdout.flush()
    except _OutputLost as lost:
        _discard(sys.stdout)
        code = BAD_INPUT
        if not isinstance(lost.__cause__, BrokenPipeError):  # its reader has seen enough
            warn(f"certify: cannot write the output: {lost.__cause__}")
    try:
        if sys.stderr is not None:
            sys.stderr.flush()
    except OSError:
        _discard(sys.stderr)
    gc.freeze()  # or Python would search all that is loaded for garbage once more
    sys.exit(code)
