"""`certify errata`."""

from .console import DONE, UNKNOWN, Json, print_json, say


def command(json: Json = False) -> int:
    """Recompute the evidence for each fault in the paper.

    It also names the certificates that repair each one.
    """
    from certify.report.errata.report import errata

    result = errata()
    if json:
        print_json({"faults": result.faults, "confirmed": result.confirmed})
    else:
        for fault in result.faults:
            verdict = "confirmed" if fault.confirmed else "NOT confirmed"
            say(f"{fault.number}. {fault.title}", f"   {fault.label}: {verdict}")
            say(f"   {fault.finding}")
            for item in fault.evidence:
                say(f"     {item.quantity}:", f"       {item.value}")
            say(f"   {fault.consequence}")
            if fault.repaired_by:
                say(f"   Certificates: {', '.join(fault.repaired_by)}")
            say("")
        say("`certify show NAME` states a certificate; `certify verify` replays them all.")
    return DONE if result.confirmed else UNKNOWN
