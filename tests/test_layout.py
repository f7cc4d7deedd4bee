"""What import-linter cannot see: floats in the kernel, and what a command loads as it runs."""

import ast
import subprocess
import sys
from pathlib import Path

from certify.trusted.certificate import kinds

ROOT = Path(__file__).parents[1]


def nodes_outside_display(node):
    """`__float__` is for people and for searches."""
    yield node
    for child in ast.iter_child_nodes(node):
        if getattr(child, "name", None) != "__float__":
            yield from nodes_outside_display(child)


def test_the_kernel_has_no_floats():
    for path in (ROOT / "cells/kernel").rglob("*.py"):
        for node in nodes_outside_display(ast.parse(path.read_text("utf-8"))):
            assert not isinstance(getattr(node, "value", None), float), path
            assert getattr(node, "id", None) != "float", path


def test_the_kernel_imports_only_itself_the_standard_library_and_flint():
    allowed = {*sys.stdlib_module_names, "flint", "cells"}
    for path in (ROOT / "cells/kernel").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                assert {alias.name.split(".")[0] for alias in node.names} <= allowed, path
            elif isinstance(node, ast.ImportFrom) and not node.level:
                assert node.module.split(".")[0] in allowed, path


def loaded_by(*arguments):
    script = (
        "import sys; from certify.cli import invoke;"
        "assert invoke(sys.argv[1:]) == 0; print(*sys.modules, file=sys.stderr)"
    )
    command = [sys.executable, "-c", script, *map(str, arguments)]
    done = subprocess.run(command, cwd=ROOT, check=True, capture_output=True, text=True)
    return set(done.stderr.splitlines()[-1].split())


def test_help_loads_no_arithmetic():
    assert "flint" not in loaded_by("--help")


def test_verify_loads_only_trusted_code_and_the_command_line():
    """The frozen samples have every kind of certificate, and every kind of proof.

    Without --json, a claim about μ also loads the code that prints its model.
    """
    folders = sorted({path.parent for path in (ROOT / "tests/frozen").rglob("*.json")})
    loaded = loaded_by("verify", "--json", "--jobs", "1", *folders)
    trusted = ("cells.kernel", "cells.runtime", "certify.trusted")
    ours = {name for name in loaded if name.split(".")[0] in ("cells", "certify")}
    assert {name for name in ours if not name.startswith(trusted)} == {
        *("cells", "certify", "certify.version"),
        *("certify.cli", "certify.cli.console", "certify.cli.flags", "certify.cli.quick"),
        "certify.cli.verify",
    }
    assert set(kinds._MODULES.values()) <= loaded
    assert not {"typer", "sympy", "scipy", "numpy", "matplotlib", "mpmath"} & loaded


def test_the_papers_theorems_and_sweeps_need_only_the_core():
    """With one job, since a worker's modules would not show."""
    maps = [
        *(ROOT / "tests/frozen").rglob("sweep-*.json"),
        *(ROOT / "tests/frozen").rglob("grid-*"),
    ]
    loaded = loaded_by("verify", "--jobs", "1", ROOT / "certificates", *maps)
    assert "cells.kernel.core.checker" in loaded
    assert not [name for name in loaded if name.startswith("cells.kernel.symbolic")]


def test_the_smallest_prove_loads_nothing_slow(tmp_path):
    loaded = loaded_by("prove", "x^2 >= 0", "--for", "x=0..1", "--out", tmp_path)
    slow = ("cells.kernel.symbolic", "cells.search.tactics", "certify.report", "certify.estimates")
    slow += ("certify.trusted.theorems",)
    libraries = {"typer", "rich", "numpy", "scipy", "sympy", "mpmath", "matplotlib", "dask"}
    assert not [name for name in loaded if name.startswith(slow) or name in libraries]
