"""Commands that run in a process of their own, to see what they load."""

import json
import subprocess
import sys

from tests.paths import ROOT


def _run(arguments):
    script = (
        "import sys; from certify.cli import invoke;"
        "assert invoke(sys.argv[1:]) == 0; print(*sys.modules, file=sys.stderr)"
    )
    command = [sys.executable, "-c", script, *map(str, arguments)]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout, set(done.stderr.splitlines()[-1].split())


def loaded_by(*arguments):
    return _run(arguments)[1]


def verified_by_trusted_code(*arguments):
    """The results and the modules. With one job, since a worker's modules would not show.

    Without --json, a claim about μ also loads the code that prints its model.
    """
    printed, loaded = _run(["verify", "--json", "--jobs", "1", *arguments])
    trusted = ("cells.kernel", "cells.runtime", "certify.trusted")
    ours = {name for name in loaded if name.split(".")[0] in ("cells", "certify")}
    assert {name for name in ours if not name.startswith(trusted)} == {
        *("cells", "certify", "certify.version", "certify.cli"),
        *(f"certify.cli.{name}" for name in ("console", "flags", "quick", "verify")),
    }
    assert not {"typer", "sympy", "scipy", "numpy", "matplotlib", "mpmath"} & loaded
    return json.loads(printed)["certificates"], loaded
