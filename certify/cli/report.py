"""certify report"""

from pathlib import Path
from typing import Annotated

from . import console
from .coq_verdicts import conclude
from .flags import argument, option
from .verify import Coq, Timeout

Paths = Annotated[
    list[str] | None,
    argument(
        "PATH_OR_CLAIM",
        'Files, folders, claims or "Theorem 9"; all the shipped certificates by default.',
    ),
]
To = Annotated[Path, option("--to", "FILE", "An .html page, or a .tex appendix.")]


def command(
    to: To,
    paths: Paths = None,
    against: console.Against = None,
    trust: console.Trust = None,
    coq: Coq = False,
    timeout: Timeout = 600,
    allowance: console.Allowance = 1,
    jobs: console.Jobs = None,
    scheduler: console.Scheduler = None,
    json: console.Json = False,
) -> int:
    """Replay certificates, and write a web page or an appendix.

    The file is written even if a certificate fails. It then says so, and so does the exit code.
    """
    from certify.report.document.writing import write_report
    from certify.trusted.certificate.verification import UNREADABLE

    with console.progress_bar() as progress:
        report = write_report(
            *paths or (),
            to=to,
            against=against,
            trust=trust or (),
            coq=coq,
            timeout=timeout,
            allowance=allowance,
            jobs=jobs,
            scheduler=scheduler,
            progress=progress,
        )
    checks = report.certificates
    failures = [f"{each.file}: {each.verdict}: {each.reason}" for each in checks if not each.valid]
    invalid = any(each.verdict == "invalid" and each.kind != UNREADABLE for each in checks)
    console.warn(*failures)
    if json:
        error = {"error": failures[0]} if failures and not invalid else {}
        console.print_json(vars(report) | error)
    else:
        console.say(f"Wrote {report.file}: {len(checks) - len(failures)} of {len(checks)} valid.")
    code = console.FALSE if invalid else console.BAD_INPUT if failures else console.DONE
    return conclude(checks, code, quietly=json) if coq else code
