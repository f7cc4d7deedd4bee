"""certify verify"""

from pathlib import Path
from typing import Annotated

import typer

from . import console

Paths = Annotated[
    list[Path] | None,
    typer.Argument(metavar="PATH", help="Files or folders; the shipped ones by default."),
]
All = Annotated[bool, typer.Option("--all", help="With no path: the long certificates too.")]
Trust = Annotated[
    list[str] | None,
    typer.Option("--trust", metavar="KEY", help="Accept only this signer: a key file, or its hex."),
]
ProofOnly = Annotated[bool, typer.Option("--proof-only", help="Skip the signatures.")]


def command(
    paths: Paths = None,
    all: All = False,
    trust: Trust = None,
    proof_only: ProofOnly = False,
    jobs: console.Jobs = None,
    scheduler: console.Scheduler = None,
    json: console.Json = False,
) -> int:
    """Replay certificates, and check their signatures.

    The certificates that one rests on must lie beside it, or be among the paths.
    """
    from certify.trusted.certificate.verification import verify

    with console.progress_bar() as progress:
        results = verify(
            *paths or (),
            all=all,
            trust=trust or (),
            proof_only=proof_only,
            jobs=jobs,
            scheduler=scheduler,
            progress=progress,
        )
    if json:
        console.print_json({"certificates": results})
    else:
        console.print_table(
            ("claim", "verdict", "signer", "seconds", "note"),
            [
                (r.claim, "valid" if r.valid else "invalid", r.signer, f"{r.seconds:.2f}", r.note)
                for r in results
            ],
        )
    if proof_only:
        console.warn("signatures were not checked (--proof-only)")
    invalid = [result for result in results if not result.valid]
    console.warn(*(f"{result.file}: invalid: {result.reason}" for result in invalid))
    return console.FALSE if invalid else console.DONE
