"""certify list"""

from . import console


def command(json: console.Json = False) -> int:
    """List the built-in claims, in the paper's order."""
    from certify.output.lemmas import ONLY_CITED
    from certify.report.showing import list_claims
    from certify.trusted.theorems.theorem import PAPER_ORDER

    claims = list_claims()
    if json:
        cited = [{"paper": paper, "says": says} for paper, says in ONLY_CITED.items()]
        console.print_json({"claims": claims, "cited": cited})
        return console.DONE
    # No header, and one last line: all of it fits 24 lines of 80 columns.
    width = max(len(row.claim) for row in claims)
    for row in claims:
        number = row.paper if row.paper in PAPER_ORDER else "further"
        console.say(f"{number:<13}  {row.claim:<{width}}  {row.title}")
    console.say(f"Cited, not checked: {', '.join(ONLY_CITED)}")
    return console.DONE
