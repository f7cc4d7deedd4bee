"""The commands as Typer knows them: for help, for mistakes and for any line that is not plain."""

from collections.abc import Callable, Sequence
from functools import wraps
from importlib import import_module
from inspect import signature
from typing import Annotated, get_args

import typer

from cells.kernel.core.errors import InputError
from certify.version import VERSION

from .console import DONE


def _version(wanted: bool) -> None:
    if wanted:
        print(f"certify {VERSION}")
        raise typer.Exit


def _root(
    version: bool = typer.Option(False, "--version", callback=_version, help="Print the version."),
) -> None:
    """Machine-checked proofs for "Two-Sided Flexibility in Platforms", and for your own claims.

    Exit codes: 0 proved, valid or done; 1 refuted or invalid; 2 bad input; 3 unknown or undefined.
    """


def for_typer(command: Callable[..., int]) -> Callable[..., int]:
    """The command, with Typer's annotations in place of ours."""

    @wraps(command)
    def annotated(**arguments: object) -> int:
        return command(**arguments)

    annotated.__annotations__ = {}
    for name, parameter in signature(command).parameters.items():
        kind, (flag, metavar, text) = get_args(parameter.annotation)
        if flag:
            declared = typer.Option(flag, metavar=metavar, help=text)
        else:
            declared = typer.Argument(metavar=metavar, help=text)
        annotated.__annotations__[name] = Annotated[kind, declared]
    return annotated


def application(names: Sequence[str]) -> typer.Typer:
    app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
    app.callback()(_root)
    for name in names:
        module = import_module(f"{__package__}.{name}")
        settings = getattr(module, "SETTINGS", None)
        app.command(name, context_settings=settings)(for_typer(module.command))
    return app


def run_with_typer(names: Sequence[str], arguments: Sequence[str]) -> int:
    try:
        code = application(names)(arguments, prog_name="certify", standalone_mode=False)
    except typer.TyperException as error:
        raise InputError(" ".join(error.format_message().split())) from None
    return int(code or DONE)
