"""certify show"""

from typing import Annotated

import typer

from . import console

Target = Annotated[str, typer.Argument(metavar="CLAIM_OR_FILE", help="A claim, or a certificate.")]
At = Annotated[
    list[str] | None,
    typer.Option("--at", metavar="NAME=VALUE", help="Exit 0 if this point is covered, else 1."),
]


def command(target: Target, at: At = None, json: console.Json = False) -> int:
    """Print a statement and all that it rests on. Only `verify` replays a file's proof."""
    from certify.report.showing import show
    from certify.trusted.certificate.user_kind import statement_lines

    shown = show(target, at=console.assignments(at, "--at", "NAME=VALUE"))
    if json:
        console.print_json(shown)
        return console.FALSE if shown.covered is False else console.DONE
    console.say(shown.claim, *(f"  {line}" for line in shown.summary))
    if shown.covered is not None:
        console.say(f"The point is {'covered' if shown.covered else 'not covered'}.")
        return console.DONE if shown.covered else console.FALSE
    taken = [row for row in shown.rests_on if row.kind in ("certificate", "lemma", "cited")]
    if taken:
        page = {"grid": "grid", "sweep": "sweeps"}.get(shown.kind, "proofs")
        console.say("", f"It rests on (see docs/{page}.md):")
    for row in taken:
        through = f" [through {row.of}]" * (row.of != shown.claim)
        console.print_fields((row.kind, f"{row.name}{through}: {row.says}".removesuffix(": ")))
    for name, part in shown.statement["parts"].items() if shown.kind == "theorem" else ():
        how = "on cells" if "prove" in part else "exactly"
        console.say("", f"Checked {how}: {name}", *(f"  {line}" for line in statement_lines(part)))
    return console.DONE
