"""certify show"""

import re
import shutil
import textwrap
from typing import TYPE_CHECKING, Annotated

from . import console
from .flags import argument, option, switch

if TYPE_CHECKING:
    from certify.report.showing import Shown

Target = Annotated[str, argument("CLAIM_OR_FILE", 'A claim, "Theorem 9", or a certificate.')]
At = Annotated[
    list[str] | None,
    option("--at", "NAME=VALUE", "Exit 0 if this point is covered, else 1."),
]
Proof = Annotated[bool, switch("--proof", "Add an outline of the proof in words.")]
Formulas = Annotated[bool, switch("--formulas", "Add every formula that a theorem's proof checks.")]


def _paragraph(text: str, label: str = "") -> None:
    """Prose is wrapped even in a pipe, and only at spaces."""
    width = min(max(shutil.get_terminal_size().columns, 40), 100)
    start = f"  {label:<13}" if label else "  "
    # A no-break space keeps μ(B, 0) on one line.
    text = re.sub(
        r"\([^()]{,14}\)", lambda pair: pair[0].replace(" ", "\xa0"), console.printable(text)
    )
    for line in textwrap.wrap(
        text,
        width,
        initial_indent=start,
        subsequent_indent=" " * len(start),
        break_long_words=False,
        break_on_hyphens=False,
    ):
        print(line.replace("\xa0", " "))


def _statement(shown: "Shown") -> None:
    from certify.report.symbols import in_paper_symbols, restriction_lines

    if shown.kind == "user":
        console.say(f"{shown.claim}: {shown.title}" if shown.title else shown.claim)
        console.print_statement(shown.statement)
    elif shown.kind != "theorem":
        console.say(shown.claim)
        for line in shown.summary:
            _paragraph(line)
    else:
        console.say(f"{shown.claim} ({shown.paper})", "")
        _paragraph(shown.text)
        console.say("")
        if ranges := restriction_lines(shown.statement.get("restricted", {})):
            _paragraph(in_paper_symbols(", ".join(ranges)), "ONLY FOR")
        if shown.paper_region != "none":  # a further result
            _paragraph(in_paper_symbols(shown.paper_region), "in the paper")


def _support(shown: "Shown") -> None:
    from certify.report.support import LEMMAS_PAGE, checked_steps

    if not shown.rests_on:
        return
    where = f" (the lemmas are proved in {LEMMAS_PAGE})" if shown.kind != "user" else ""
    console.say("", f"It rests on{where}:")
    _paragraph(checked_steps(shown.rests_on), "checked")
    for kind in ("certificate", "lemma", "cited"):
        for row in (row for row in shown.rests_on if row.kind == kind):
            through = f" [through {row.of}]" if row.of != shown.claim else ""
            status = f" ({row.status})" if kind == "lemma" else ""
            _paragraph(f"{row.name}{through}: {row.says}".removesuffix(": ") + status, kind)
    if shown.in_coq:
        _paragraph(shown.in_coq, "in Coq")


def _formulas(shown: "Shown") -> None:
    for name, part in shown.statement["parts"].items() if shown.kind == "theorem" else ():
        if "prove" in part:
            console.say("", f"Checked on cells: {name}")
            console.print_statement(part)
        else:  # an identity holds wherever it has a value, so its ranges mean nothing
            console.say("", f"Checked exactly: {name}")
            console.print_statement({key: lines for key, lines in part.items() if key != "for"})


def command(
    target: Target,
    at: At = None,
    proof: Proof = False,
    formulas: Formulas = False,
    allowance: console.Allowance = 1,
    json: console.Json = False,
) -> int:
    """Print a statement and all that it rests on. Only `verify` replays a file's proof."""
    from certify.report.showing import show

    point = console.assignments(at, "--at", "NAME=VALUE")
    shown = show(target, at=point, proof=proof, allowance=allowance)
    code = console.FALSE if shown.covered is False else console.DONE
    if json:
        console.print_json(shown)
        return code
    for each in (shown, *shown.others):
        if each is not shown:
            console.say("")
        _statement(each)
        if shown.covered is None:
            _support(each)
        if proof:
            console.say("", "The proof in outline (`verify` checks it):")
            for paragraph in each.proof:
                _paragraph(paragraph)
        if formulas:
            _formulas(each)
    if shown.vacuous:
        there = "" if shown.covered is None else " at this point"
        console.say(f"The claim is vacuous{there}: nothing meets its conditions and equations.")
    elif shown.covered is not None:
        outcome = f"{shown.label} wins" if shown.label else "the two tie"
        label = f": {outcome} there" if shown.covered and shown.kind == "sweep" else ""
        console.say(f"The point is {'covered' if shown.covered else 'not covered'}{label}.")
    elif shown.kind == "theorem" and not formulas:
        console.say("", "--formulas adds the formulas that are checked.")
    return code
