"""The `certify` command. Each module here is one thin command over a typed function."""

import io
import logging
import os
import signal
import sys
from collections.abc import Sequence
from importlib import import_module

import typer

from cells.kernel.errors import InputError, ParseError

from .console import BAD_INPUT, DONE, INTERRUPTED, UNKNOWN, print_json, printable, warn

# Each has a module with a function `command`, which imports what is slow only when it runs.
COMMANDS = (
    *("list", "run", "verify", "show", "keygen", "grid", "derive", "errata"),
    *("mu", "compare", "threshold", "sweep", "plot", "prove", "simulate", "landscape"),
)
_CARET_CONTEXT = 50


def _version(wanted: bool) -> None:
    if wanted:
        from certify.version import VERSION

        print(f"certify {VERSION}")
        raise typer.Exit


def _root(
    version: bool = typer.Option(False, "--version", callback=_version, help="Print the version."),
) -> None:
    """Machine-checked proofs for "Two-Sided Flexibility in Platforms", and for your own claims.

    Exit codes: 0 proved, valid or done; 1 refuted or invalid; 2 bad input; 3 unknown or undefined.
    """


def application(names: Sequence[str] = COMMANDS) -> typer.Typer:
    app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
    app.callback()(_root)
    for name in names:
        module = import_module(f"{__name__}.{name}")
        app.command(name, context_settings=getattr(module, "SETTINGS", None))(module.command)
    return app


def _caret(error: ParseError) -> tuple[str, str]:
    start = max(error.position - _CARET_CONTEXT, 0)
    before = printable(error.text[start : error.position])
    after = error.text[error.position : error.position + _CARET_CONTEXT]
    return f"  {before}{after}", f"  {' ' * len(before)}^"


def invoke(arguments: Sequence[str]) -> int:
    """Run one command line and return its exit code."""
    from cells.runtime.errors import WorkerError

    arguments = [*arguments] or ["--help"]
    app = application(arguments[:1] if arguments[0] in COMMANDS else COMMANDS)
    details: tuple[str, ...] = ()
    try:
        code = int(app(arguments, prog_name="certify", standalone_mode=False) or DONE)
        if code != INTERRUPTED:  # Typer turns Ctrl-C into this code
            return code
        message = "interrupted"
    except InputError as error:
        code, message = BAD_INPUT, str(error)
        details = _caret(error) if isinstance(error, ParseError) else ()
    except typer.TyperException as error:
        code, message = BAD_INPUT, " ".join(error.format_message().split())
    except WorkerError as error:
        code, message = UNKNOWN, f"{error}; run the same command again to resume"
    except (KeyboardInterrupt, typer.Abort):
        code, message = INTERRUPTED, "interrupted"
    except MemoryError:
        code, message = BAD_INPUT, "out of memory; ask for something smaller"
    except OSError as error:
        code, message = BAD_INPUT, str(error)
    warn(f"certify: {message}", *details)
    if "--json" in arguments:
        print_json({"error": message})
    return code


class _Messages(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        warn(record.getMessage())


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    for package in ("cells", "certify"):
        logging.getLogger(package).addHandler(_Messages())
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    code = invoke(sys.argv[1:])
    try:
        sys.stdout.flush()
    except OSError as error:
        # Python would try to flush again on its way out, and print a traceback.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            warn(f"certify: cannot write the output: {error.strerror}")
            code = BAD_INPUT
    sys.exit(code)
