"""The quick reader of a command line agrees with Typer, or leaves the line to it."""

from functools import wraps
from importlib import import_module
from inspect import signature

import pytest
import typer
from hypothesis import given
from hypothesis import strategies as st

from certify.cli import COMMANDS
from certify.cli.application import for_typer
from certify.cli.quick import plain_arguments
from tests.effort import examples

VALUES = ["x > 0", "-x", "2", "2.5", "-1", "1e3", "", " a ", "~/a", "--json", "--", "--for=x=0..1"]


@pytest.mark.parametrize("name", COMMANDS)
@examples(30)
@given(st.data())
def test_the_same_arguments_as_typer_gives(name, data):
    module = import_module(f"certify.cli.{name}")
    parameters = signature(module.command).parameters.values()
    flags = {p: p.annotation.__metadata__[0].flag for p in parameters}
    chosen = [p for p in parameters if p.default is p.empty]
    chosen += data.draw(st.lists(st.sampled_from(list(parameters)), max_size=3))
    words = []
    for parameter in chosen:
        words += [flags[parameter]] if flags[parameter] else []
        words += data.draw(st.just(["2"]) | st.lists(st.sampled_from(VALUES), max_size=1))
    if (found := plain_arguments(module.command, words)) is not None:
        app = typer.Typer()
        echo = for_typer(wraps(module.command)(lambda **given: given))
        app.command(context_settings=getattr(module, "SETTINGS", None))(echo)
        assert app(words, standalone_mode=False) == {p.name: p.default for p in parameters} | found


def test_a_plain_line_is_read_and_any_other_is_not():
    from certify.cli.prove import command

    found = plain_arguments(command, ["x > 0", "--for", "x=1..2", "--json", "--jobs", "1"])
    assert found == {"words": ["x > 0"], "over": ["x=1..2"], "json": True, "jobs": 1}
    for words in (["--help"], ["-x < 0"], ["1 > 0", "--jobs", "many"], ["1 > 0", "--for"]):
        assert plain_arguments(command, words) is None


def test_a_missing_or_surplus_word_is_left_to_typer():
    from certify.cli.grid import command

    assert plain_arguments(command, ["a", "--delta", "1"]) == {"claim": "a", "delta": "1"}
    for words in (["a"], ["--delta", "1"], ["a", "b", "--delta", "1"], ["\udcff", "--delta", "1"]):
        assert plain_arguments(command, words) is None
