"""The progress bar appears only on a terminal, and only once the work has taken a moment."""

import sys
from types import SimpleNamespace

import pytest

from certify.cli import console


@pytest.mark.parametrize(
    ("on_terminal", "seconds", "is_drawn"), [(True, 1, True), (True, 0, False), (False, 1, False)]
)
def test_when_it_is_drawn(capsys, monkeypatch, on_terminal, seconds, is_drawn):
    clock = SimpleNamespace(monotonic=lambda: 0)
    monkeypatch.setattr(console, "time", clock)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: on_terminal)
    monkeypatch.setenv("TERM", "xterm")
    with console.progress_bar() as report:
        clock.monotonic = lambda: seconds
        report("halfway", 0.5)
    drawn = capsys.readouterr().err
    assert ("halfway" in drawn and "50%" in drawn) if is_drawn else not drawn
