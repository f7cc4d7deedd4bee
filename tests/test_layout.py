"""The import rules that keep the trusted code small and the start-up quick."""

import ast
import subprocess
import sys
from importlib.util import resolve_name
from pathlib import Path

ROOT = Path(__file__).parents[1]


def imports(folder):
    found = set()
    for path in (ROOT / folder).rglob("*.py"):
        package = ".".join(path.parent.relative_to(ROOT).parts)
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                found |= {(path, alias.name) for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                module = resolve_name("." * node.level + (node.module or ""), package)
                found |= {(path, f"{module}.{alias.name}") for alias in node.names}
    assert found
    return found


def test_the_kernel_imports_only_itself_the_standard_library_and_flint():
    allowed = {*sys.stdlib_module_names, "flint"}
    for path, name in imports("cells/kernel"):
        assert name.startswith("cells.kernel.") or name.split(".")[0] in allowed, path


def test_the_kernel_has_no_floats():
    for path in (ROOT / "cells/kernel").glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            assert not isinstance(getattr(node, "value", None), float), path
            assert getattr(node, "id", None) != "float", path


def test_cells_knows_nothing_of_certify():
    assert not [path for path, name in imports("cells") if name.startswith("certify")]


def test_no_proof_imports_the_simulation():
    users = {path for path, name in imports("certify") if name.startswith("certify.simulation")}
    outside = {p.relative_to(ROOT).as_posix() for p in users if p.parent.name != "simulation"}
    assert outside == {"certify/__init__.py", "certify/cli/simulate.py", "certify/cli/landscape.py"}


def test_help_and_verify_load_no_heavy_library():
    script = (
        "import sys; from certify.cli import invoke; invoke(['--help']);"
        "assert 'flint' not in sys.modules;"
        "assert invoke(['verify', 'certificates/f1-slope.json']) == 0;"
        "assert not {'sympy', 'scipy', 'numpy', 'matplotlib'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], cwd=ROOT, check=True, capture_output=True)
