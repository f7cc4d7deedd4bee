import gc
import json
import os
import shutil
from dataclasses import dataclass
from types import SimpleNamespace

import mpmath
import pytest
from hypothesis import HealthCheck, settings

from tests import karp_sipser_oracle

settings.register_profile(
    "full", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.register_profile(
    "long", settings.get_profile("full"), derandomize=False, max_examples=5_000
)
settings.register_profile("quick", settings.get_profile("full"), max_examples=30)
settings.load_profile("quick")


# At the usual pace, collecting garbage takes a twelfth of the run.
gc.set_threshold(50_000, 20, 100)


def pytest_collection_finish():
    gc.freeze()


@pytest.fixture(scope="session", autouse=True)
def stored_theorems_pass_once():
    """Each sweep replays the theorems under it. A payload that has passed only pays its work."""
    from cells.kernel.core import work
    from certify.trusted.certificate import theorem_kind
    from certify.trusted.rules.sweeps import known

    costs = {}

    def replay(payload, workers):
        text, before = json.dumps(payload), work.current().spent
        if text in costs:
            work.spend(costs[text])
        else:
            theorem_kind.replay(payload, workers)
            costs[text] = work.current().spent - before

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(
            known, "theorem_kind", SimpleNamespace(**vars(theorem_kind) | {"replay": replay})
        )
        yield


@pytest.fixture(scope="session", autouse=True)
def private_home(tmp_path_factory):
    """Keep the tests away from the user's own signing key."""
    folder = tmp_path_factory.mktemp("config")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XDG_CONFIG_HOME", str(folder))
        yield folder


@pytest.fixture
def oracle_precision():
    with mpmath.workdps(karp_sipser_oracle.DIGITS):
        yield


@dataclass
class Finished:
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)

    def refused(self, *words):
        """Exit code 2 and one line that has all the words."""
        lines = self.err.splitlines()
        return self.code == 2 and len(lines) == 1 and all(word in self.err for word in words)


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Run a command line in this process, inside an empty folder."""
    from certify.cli import invoke

    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        capsys.readouterr()
        code = invoke([str(argument) for argument in arguments])
        return Finished(code, *capsys.readouterr())

    return run


@pytest.fixture(scope="session")
def tool():
    """The path of a program. Without it the test is skipped, unless CI requires the tools."""

    def find(*names):
        for found in filter(None, map(shutil.which, names)):
            return found
        give_up = pytest.fail if os.environ.get("CERTIFY_TEST_TOOLS") == "required" else pytest.skip
        give_up(f"{names[0]} is not installed")

    return find
