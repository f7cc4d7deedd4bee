"""Every example in a docstring runs, in an empty folder."""

import doctest
from importlib import import_module
from pathlib import Path

import pytest

import cells
import certify

PACKAGES = {"cells": cells, "certify": certify}
MODULES = [
    ".".join(path.relative_to(folder.parent).with_suffix("").parts).removesuffix(".__init__")
    for folder in (Path(package.__file__).parent for package in PACKAGES.values())
    for path in sorted(folder.rglob("*.py"))
    if ">>> " in path.read_text("utf-8")
]


@pytest.mark.parametrize("module", MODULES)
def test_the_examples_run_as_shown(module, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    done = doctest.testmod(import_module(module), extraglobs=PACKAGES, optionflags=flags)
    assert done.attempted
    assert not done.failed
