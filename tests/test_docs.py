"""The console examples in the docs run as shown, and the docs agree with the code."""

import doctest
import inspect
import re
import runpy
import shlex
import shutil

import pytest

import cells
import certify
from certify.cli import COMMANDS
from tests.paths import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def page(name):
    return (ROOT / "docs" / name).read_text("utf-8")


def console_examples(path):
    """A line that ends in `# exit N` must exit so, any other with 0. `# slow` ones are not run.

    What is shown below it must be how its output starts.
    """
    text = re.sub(r"\\\n *", "", path.read_text("utf-8"))
    pattern = r"^\$ certify (.*?)(?: +# (?:exit (\d+)|(slow).*))?\n((?:(?:[^$`\n].*)?\n)*)"
    return [
        (command, int(code or 0), shown)
        for command, code, slow, shown in re.findall(pattern, text, re.MULTILINE)
        if not slow
    ]


@pytest.mark.parametrize("path", [*filter(console_examples, PAGES)], ids=lambda path: path.name)
def test_console_examples(cli, tmp_path, path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    (tmp_path / "certificates").symlink_to(ROOT / "certificates")
    for command, code, shown in console_examples(path):
        done = cli(*shlex.split(command))
        printed = done.err if code == 2 else done.out
        assert done.code == code, (command, done)
        matches = doctest.OutputChecker().check_output
        assert any(matches(start, printed, FLAGS) for start in (shown, f"{shown}...")), printed


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_links_lead_somewhere(path):
    for target, anchor in re.findall(r"\]\(([\w./-]+)(?:#([\w-]+))?\)", path.read_text("utf-8")):
        assert (path.parent / target).exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", (path.parent / target).read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]


@pytest.mark.parametrize("command", COMMANDS)
def test_each_command_has_help_and_a_row(cli, command):
    done = cli(command, "--help")
    assert done.code == 0
    assert "--json" in done.out
    assert f"`{command}" in page("commands.md")


def test_the_reference_is_current():
    written = runpy.run_path(ROOT / "docs" / "write_reference.py")["reference"]()
    assert written == page("reference.md"), "run python docs/write_reference.py"


@pytest.mark.parametrize("package", [cells, certify])
def test_the_reference_gives_each_arguments_type_default_and_meaning(package):
    shared = page("reference.md").split("## Shared arguments")[1].split("\n#")[0]
    for name in package.__all__:
        section = (
            page("reference.md").split(f"### `{package.__name__}.{name}`\n")[1].split("\n#")[0]
        )
        if inspect.isfunction(function := getattr(package, name)):
            for argument in inspect.signature(function).parameters:
                place = shared if re.search(f"the shared .*`{argument}`", section) else section
                assert re.search(rf"\| `\*?{argument}` \| `.+` \| .* \| \S.* \|", place), argument


def test_the_citation_has_this_version():
    assert f"\nversion: {certify.__version__}\n" in (ROOT / "CITATION.cff").read_text("utf-8")
