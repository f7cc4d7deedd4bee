"""certify bound"""

from typing import TYPE_CHECKING, Annotated

from . import console
from .flags import argument
from .parameters import Digits, MuModel
from .prove import SETTINGS as SETTINGS
from .prove import the_formula

if TYPE_CHECKING:
    from cells.kernel.core.enclosure import Enclosure

Words = Annotated[list[str], argument("FORMULA", "A formula in quotes.")]


def _lines(label: str, value: "Enclosure", where: dict[str, str], is_limit: bool) -> list[str]:
    if (value.lower, value.upper) == ("-inf", "inf"):
        return []
    amount = f"= {value.lower}" if value.lower == value.upper else f"in {value}"
    place = f", {'toward' if is_limit else 'at'} {console.point(where)}" if where else ""
    return [f"{label} {amount}{place}"]


def command(
    words: Words,
    over: console.For = None,
    integer: console.Integer = None,
    given: console.Given = None,
    let: console.Let = None,
    solve: console.Solve = None,
    equation: console.Equation = None,
    digits: Digits = 8,
    model: MuModel = None,
    name: console.Name = None,
    timeout: console.Timeout = 60,
    out: console.Out = console.DEFAULT_OUT,
    jobs: console.Jobs = None,
    scheduler: console.Scheduler = None,
    key: console.Key = None,
    json: console.Json = False,
) -> int:
    """Enclose the infimum and the supremum of a formula.

    For example: certify bound "x^x" --for "x=(0,1]"
    """
    from certify.api.bounding import bound

    with console.progress_bar() as progress:
        result = bound(
            the_formula(words),
            over=over or (),
            given=given or (),
            let=console.assignments(let, "--let", "NAME=FORMULA"),
            solve=solve or (),
            equations=equation or (),
            integers=integer or (),
            digits=digits,
            model=model,
            name=name,
            out=out,
            timeout=timeout,
            jobs=jobs,
            scheduler=scheduler,
            key=key,
            progress=progress,
        )
    if json:
        console.print_json(result)
    elif result.verdict == "undefined":
        console.say(f"undefined at {console.point(result.where)}" if result.where else "undefined")
        console.print_statement(result.statement)
        console.say(*([result.advice] if result.advice else []))
    else:
        console.say(*_lines("infimum ", result.minimum, result.minimum_at, result.minimum_is_limit))
        console.say(*_lines("supremum", result.maximum, result.maximum_at, result.maximum_is_limit))
        console.say(*([f"proved: {result.file}"] if result.file else []))
        console.print_statement(result.statement)
        console.say(*([result.advice] if result.advice else []))
    return console.DONE if result.verdict == "proved" else console.UNKNOWN
