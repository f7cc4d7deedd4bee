"""certify prove"""

import os
from collections.abc import Sequence
from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated

from cells.kernel.core.errors import InputError

from . import console
from .flags import argument, option, switch
from .parameters import MuModel

if TYPE_CHECKING:
    from certify.api.deciding import Decision

# An inequality may begin with a minus sign.
SETTINGS = {"ignore_unknown_options": True}

Words = Annotated[
    list[str] | None,
    argument("CLAIM", "An inequality in quotes, or TOML files, or a folder."),
]
Exists = Annotated[bool, switch("--exists", "The equations have a solution.")]
Unique = Annotated[bool, switch("--unique", "They have exactly one.")]
Uses = Annotated[
    list[str] | None,
    option("--uses", "'LEMMA(X=FORMULA)'", "A claim that is proved in --out."),
]
Title = Annotated[str | None, option("--title", "TEXT", "For the report.")]
Label = Annotated[str | None, option("--label", "TEXT", "For LaTeX's \\ref.")]

_CODES = {"proved": console.DONE, "refuted": console.FALSE, "error": console.BAD_INPUT}
_PLACES = {"refuted": "at", "undefined": "at", "unknown": "near"}


def the_formula(words: list[str]) -> str:
    """The one word that is left when a command takes unknown options for its formula."""
    if len(words) > 1:
        flags = [word for word in words if word.startswith("--")]
        advice = "put each formula and each range in quotes, and give each range its own --for"
        raise InputError(f"there is no option {flags[0][:40]}" if flags else advice)
    return words[0]


def _verdict(result: "Decision") -> str:
    if result.skipped:
        return f"proved already: {result.file}"
    if result.file:
        cells = "1 cell" if result.cells == 1 else f"{result.cells:,} cells"
        return f"proved in {cells} and {result.seconds:.2f} s: {result.file}"
    if result.where:
        return f"{result.verdict} {_PLACES[result.verdict]} {console.point(result.where)}"
    return result.verdict


def _are_several(words: Sequence[str]) -> bool:
    """Files or folders, and not just one file."""
    if len(words) == 1:
        return os.path.isdir(words[0])
    return bool(words) and all(w.lower().endswith(".toml") or os.path.exists(w) for w in words)


def _note(result: "Decision") -> str:
    if result.file:
        notes = {"unchanged": result.skipped, "vacuous": result.vacuous}
        return ", ".join(note for note, holds in notes.items() if holds)
    return _verdict(result).removeprefix(result.verdict).strip()


def _print_all(results: Sequence["Decision"], json: bool) -> int:
    errors = list(dict.fromkeys(each.advice for each in results if each.verdict == "error"))
    codes = {_CODES.get(each.verdict, console.UNKNOWN) for each in results}
    if json:
        console.print_json({"claims": results} | ({"error": errors[0]} if errors else {}))
    else:
        console.print_table(
            ("claim", "verdict", "seconds", "note"),
            [(r.claim, r.verdict, f"{r.seconds:.2f}", _note(r)) for r in results],
        )
        console.say(*(f"{r.claim}: {r.advice}" for r in results if r.advice not in ("", *errors)))
        proved = [each.file for each in results if each.file]
        place = f"; the certificates are in {proved[0].parent}" if proved else ""
        console.say(f"{len(proved)} of {len(results)} proved{place}.")
    if stale := ", ".join(str(each.earlier_file) for each in results if each.earlier_file):
        console.warn(f"left as an earlier run wrote them: {stale}")
    console.warn(*(f"certify: {error}" for error in errors))
    return console.FALSE if console.FALSE in codes else max(codes)


def command(
    words: Words = None,
    over: console.For = None,
    integer: console.Integer = None,
    given: console.Given = None,
    let: console.Let = None,
    solve: console.Solve = None,
    equation: console.Equation = None,
    exists: Exists = False,
    unique: Unique = False,
    uses: Uses = None,
    model: MuModel = None,
    name: console.Name = None,
    title: Title = None,
    label: Label = None,
    timeout: console.Timeout = 60,
    out: console.Out = console.DEFAULT_OUT,
    jobs: console.Jobs = None,
    scheduler: console.Scheduler = None,
    key: console.Key = None,
    json: console.Json = False,
) -> int:
    """Prove or refute your own inequality, or a folder of them.

    For example: certify prove "exp(x) > 1 + x/2" --for x=1/10..2
    """
    from certify.api.proving import prove, prove_all

    if not words and not (exists or unique):
        raise InputError("give an inequality in quotes, a claim file or a folder")
    if words and _are_several(words):
        of_one_claim = over, integer, given, let, solve, equation, exists, unique, uses
        if any((*of_one_claim, name, title, label)):
            raise InputError(
                "each file holds its whole claim; --for, --name and the like are for one"
            )
        with console.progress_bar() as progress:
            results = prove_all(
                words,
                model=model,
                out=out,
                timeout=timeout,
                jobs=jobs,
                scheduler=scheduler,
                key=key,
                progress=progress,
            )
        return _print_all(results, json)
    with console.progress_bar() as progress:
        result = prove(
            the_formula(words) if words else (),
            over=over or (),
            given=given or (),
            let=console.assignments(let, "--let", "NAME=FORMULA"),
            solve=solve or (),
            equations=equation or (),
            integers=integer or (),
            exists=exists,
            unique=unique,
            uses=uses or (),
            model=model,
            name=name,
            title=title,
            label=label,
            out=out,
            timeout=timeout,
            jobs=jobs,
            scheduler=scheduler,
            key=key,
            progress=progress,
        )
    if json:
        console.print_json(asdict(result) | {"claims": [result]})
    else:
        console.say(_verdict(result))
        console.print_statement(result.statement)
        if result.advice:
            console.say(result.advice)
    if result.vacuous:
        console.warn("vacuous: the set of points that meet the conditions and equations is empty")
    return _CODES.get(result.verdict, console.UNKNOWN)
