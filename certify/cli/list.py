"""certify list"""

from . import console


def command(json: console.Json = False) -> int:
    """List the claims, each beside the paper's result and region."""
    from certify.report.showing import list_claims
    from certify.trusted.theorems.lemmas import ONLY_CITED

    claims = list_claims()
    if json:
        cited = [{"paper": paper, "says": says} for paper, says in ONLY_CITED.items()]
        console.print_json({"claims": claims, "cited": cited})
        return console.DONE
    for row in claims:
        console.say(f"{row.claim}  [{row.paper}]{'  (long: run --all)' * row.long}")
        console.print_fields(
            ("checked", row.says),
            ("region", row.region),
            ("paper's", row.paper_region),
            *(("cited", text) for text in row.cited),
        )
        console.say("")
    for paper, says in ONLY_CITED.items():
        console.say(f"not checked  [{paper}]")
        console.print_fields(("cited", says))
    return console.DONE
