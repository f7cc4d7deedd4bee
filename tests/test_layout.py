"""What import-linter cannot see: floats in the kernel, and what a command loads as it runs."""

import ast
import subprocess
import sys
from pathlib import Path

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


def test_help_and_verify_load_no_heavy_library():
    script = (
        "import sys; from certify.cli import invoke; invoke(['--help']);"
        "assert 'flint' not in sys.modules;"
        "assert invoke(['verify', 'certificates/f1-slope.json']) == 0;"
        "assert not {'sympy', 'scipy', 'numpy', 'matplotlib'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], cwd=ROOT, check=True, capture_output=True)
