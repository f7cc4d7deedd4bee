"""certify prove"""

import os
from dataclasses import replace
from typing import Annotated

import typer

from cells.kernel.errors import InputError

from . import console

# An inequality may begin with a minus sign.
SETTINGS = {"ignore_unknown_options": True}

_RANGE = "NAME=LOW..HIGH"
Words = Annotated[
    list[str], typer.Argument(metavar="CLAIM", help="A TOML file, or an inequality in quotes.")
]
For = Annotated[list[str] | None, typer.Option("--for", metavar=_RANGE, help="A variable.")]
Given = Annotated[list[str] | None, typer.Option(metavar="INEQUALITY", help="A side condition.")]
Let = Annotated[list[str] | None, typer.Option(metavar="NAME=FORMULA", help="A subexpression.")]
Solve = Annotated[list[str] | None, typer.Option(metavar=_RANGE, help="An unknown.")]
Equation = Annotated[
    list[str] | None, typer.Option(metavar="A=B", help="An equation for the unknowns.")
]
Name = Annotated[str | None, typer.Option("--name", metavar="NAME", help="The certificate's name.")]
Timeout = Annotated[float, typer.Option(metavar="S", help="Seconds until the answer is unknown.")]

_CODES = {"proved": console.DONE, "refuted": console.FALSE}
_PLACES = {"refuted": "at", "undefined": "at", "unknown": "near"}


def _ranges(texts: list[str] | None, flag: str) -> dict[str, tuple[str, str]]:
    from cells.frontend.options import exact_range

    ranges = {
        name: exact_range(text, f"{flag} {name[:40]}")
        for name, text in console.assignments(texts, flag, _RANGE).items()
    }
    return {name: (low.text, high.text) for name, (low, high) in ranges.items()}


def command(
    words: Words,
    over: For = None,
    given: Given = None,
    let: Let = None,
    solve: Solve = None,
    equation: Equation = None,
    name: Name = None,
    timeout: Timeout = 60,
    out: console.Out = console.DEFAULT_OUT,
    jobs: console.Jobs = None,
    scheduler: console.Scheduler = None,
    key: console.Key = None,
    json: console.Json = False,
) -> int:
    """Prove or refute an inequality of your own.

    For example: certify prove "exp(x) > 1 + x/2" --for x=1/10..2
    """
    from cells.frontend.claims import Claim, read_claim
    from cells.frontend.pasted import plain_formula
    from certify.api.proving import prove

    if len(words) > 1:
        flags = [word for word in words if word.startswith("--")]
        raise InputError(
            f"prove has no option {flags[0][:40]}" if flags else "put the inequality in quotes"
        )
    claim: Claim | str = words[0]
    is_file = os.path.isfile(words[0]) or words[0].lower().endswith(".toml")
    if not is_file and set(plain_formula(words[0])) & set("<>=()^+*"):
        claim = Claim(
            prove=words[0],
            over=_ranges(over, "--for"),
            given=given or (),
            let=console.assignments(let, "--let", "NAME=FORMULA"),
            solve=_ranges(solve, "--solve"),
            equations=equation or (),
            name=name,
        )
    elif over or given or let or solve or equation:
        raise InputError(f"{words[0][:80]!r} is not an inequality; a claim file takes no --for")
    elif name is not None:
        claim = replace(read_claim(words[0]), name=name)
    with console.progress_bar() as progress:
        result = prove(
            claim,
            out=out,
            timeout=timeout,
            jobs=jobs,
            scheduler=scheduler,
            key=key,
            progress=progress,
        )
    if json:
        console.print_json(result)
    elif result.file:
        cells = f"{result.cells:,} cell{'s' * (result.cells != 1)}"
        console.say(f"proved in {cells} and {result.seconds:.2f} s: {result.file}")
    else:
        place = f" {_PLACES[result.verdict]} {console.point(result.where)}" * bool(result.where)
        console.say(result.verdict + place, *[result.advice] * bool(result.advice))
    if result.vacuous:
        console.warn("vacuous: the set of points that meet the conditions and equations is empty")
    return _CODES.get(result.verdict, console.UNKNOWN)
