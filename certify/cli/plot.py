"""certify plot"""

from pathlib import Path
from typing import Annotated

from . import console
from .flags import argument, option

Sources = Annotated[
    list[str],
    argument("SOURCE", 'Files, claims, "Theorem 9", regions, phi, ratio, boundary.'),
]
To = Annotated[Path, option("--to", "FILE", "A .png, .svg or .pdf file.")]
At = Annotated[
    list[str] | None,
    option("--at", "NAME=VALUE", "Fix a variable, to pick a slice."),
]
Title = Annotated[str | None, option("--title", "TEXT", 'In place of ours; "" for none.')]
XLabel = Annotated[str | None, option("--xlabel", "TEXT", "The horizontal axis.")]
YLabel = Annotated[str | None, option("--ylabel", "TEXT", "The vertical axis.")]


def command(
    sources: Sources,
    to: To,
    at: At = None,
    title: Title = None,
    xlabel: XLabel = None,
    ylabel: YLabel = None,
    allowance: console.Allowance = 1,
    json: console.Json = False,
) -> int:
    """Draw what a claim says.

    That is its sides or their margin, its region, and where it is tightest. Grids of one claim
    share a panel. Drawing does not replay a proof; `certify verify` does.
    """
    values = console.assignments(at, "--at", "NAME=VALUE")
    from certify.report.figures.compose import plot

    result = plot(
        *sources, to=to, at=values, title=title, xlabel=xlabel, ylabel=ylabel, allowance=allowance
    )
    if json:
        console.print_json(result)
    else:
        console.say(f"Wrote {result.file}")
    return console.DONE
