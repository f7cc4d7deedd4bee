"""certify export"""

from pathlib import Path
from typing import Annotated

from . import console
from .flags import argument, option

Paths = Annotated[
    list[str] | None,
    argument(
        "PATH_OR_CLAIM", 'Files, folders, claims or "Theorem 9"; the shipped theorems by default.'
    ),
]
To = Annotated[Path, option("--to", "DIR", "Folder for the Coq project.")]


def command(to: To, paths: Paths = None, json: console.Json = False) -> int:
    """Write certificates as a Coq project.

    It builds without Python. This command needs no Coq, and checks neither proofs nor signatures:
    that is left to Coq.
    """
    from certify.api.exporting import export

    with console.progress_bar() as progress:
        result = export(*paths or (), to=to, progress=progress)
    pairs = zip(result.unsupported, result.reasons, strict=True)
    console.warn(*(f"{claim}: unsupported: {reason}" for claim, reason in pairs))
    if json:
        console.print_json(result)
    elif result.exported:
        console.say(*(f"Wrote {file}" for file in result.files), f"To check, run in {to}:")
        console.say("  coq_makefile -f _CoqProject -o Makefile && make")
    return console.UNKNOWN if result.unsupported else console.DONE
