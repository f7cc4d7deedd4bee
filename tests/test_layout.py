"""What import-linter cannot see: floats in the kernel, and what a command loads as it runs.

The tests of the frozen certificates check that `verify` loads only trusted code.
"""

import ast
import sys
from pathlib import Path

from tests.new_process import loaded_by, verified_by_trusted_code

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


def test_help_loads_no_arithmetic():
    assert "flint" not in loaded_by("--help")


def test_the_papers_theorems_and_sweeps_need_only_the_core():
    maps = [
        *(ROOT / "tests/frozen").rglob("sweep-*.json"),
        *(ROOT / "tests/frozen").rglob("grid-*"),
    ]
    _, loaded = verified_by_trusted_code(ROOT / "certificates", *maps)
    assert "cells.kernel.core.checker" in loaded
    assert not [name for name in loaded if name.startswith("cells.kernel.symbolic")]


def test_the_smallest_prove_loads_nothing_slow(tmp_path):
    loaded = loaded_by("prove", "x^2 >= 0", "--for", "x=0..1", "--out", tmp_path)
    slow = ("cells.kernel.symbolic", "cells.search.tactics", "certify.report", "certify.estimates")
    slow += ("certify.trusted.theorems",)
    libraries = {"typer", "rich", "numpy", "scipy", "sympy", "mpmath", "matplotlib", "dask"}
    assert not [name for name in loaded if name.startswith(slow) or name in libraries]
