"""A Dask cluster on loopback gives the same results, and its faults are named in bounded time."""

import sys
import time
from pathlib import Path

import pytest

from cells.runtime import cluster as cluster_module

distributed = pytest.importorskip("distributed")

LOOPBACK = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}
PROVE = ["prove", "x*y*(1 - x - y) < 0.03704", "--for", "x=0..1", "--for", "y=0..1"]
SWEEP = "sweep --alpha-f 0..8 --alpha 0..1 --budget 0.6 --cover 0.9"
SIMULATE = "simulate --alpha-f 2 --alpha 0..1 --budget 1 --resolution 2 --samples 40 --out out"


@pytest.fixture(scope="module")
def client():
    with (
        distributed.LocalCluster(n_workers=1, **LOOPBACK) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        yield client


def tasks_done(client):
    return sum(client.run(lambda dask_worker: dask_worker.state.executed_count).values())


@pytest.mark.parametrize("words", [PROVE, SWEEP.split(), SIMULATE.split()], ids=lambda w: w[0])
def test_the_same_files(cli, client, words):
    before = tasks_done(client)
    assert cli(*words, "--scheduler", client.scheduler.address).code == 0
    assert tasks_done(client) > before
    far = Path("out").rename("far")
    assert cli(*words, "--jobs", "1").code == 0
    files = [
        {file.name: file.read_bytes() for file in each.iterdir()} for each in (far, Path("out"))
    ]
    assert files[0] == files[1] != {}


def test_a_grid_is_the_same_and_is_replayed_there(cli, client):
    grid, far = ["grid", "convex", "--delta", 0.02], ["--scheduler", client.scheduler.address]
    assert cli(*grid, "--out", "far", *far).code == cli(*grid, "--jobs", 1).code == 0
    name, before = "grid-convex-0.02.json", tasks_done(client)
    assert Path("far", name).read_bytes() == Path("out", name).read_bytes()
    assert cli("verify", "far", *far).code == 0
    assert tasks_done(client) > before


def test_workers_that_lack_the_package(cli, client):
    def hide():
        sys.modules["hidden"] = sys.modules.get("cells.runtime.cluster")
        sys.modules["cells.runtime.cluster"] = None

    def restore():
        sys.modules["cells.runtime.cluster"] = sys.modules.pop("hidden")

    cli(*PROVE, "--scheduler", client.scheduler.address)
    for function in hide, restore:
        function.__module__ = "__main__"  # so that it travels whole
    client.run(hide)
    done = cli(*PROVE, "--scheduler", client.scheduler.address)
    client.run(restore)
    assert done.refused("lacks", "install it")


@pytest.mark.parametrize(
    "changed",
    [
        "cells/kernel/core/checker.py",
        "certify/trusted/rules/sweeps/checker.py",
        "certify/trusted/earlier/format_1.json",
    ],
)
def test_workers_with_other_code(cli, client, monkeypatch, changed):
    def read_text(path, *options, as_it_is=Path.read_text):
        return as_it_is(path, *options) + " " * path.as_posix().endswith(changed)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "read_text", read_text)
        ours = {p: cluster_module._source_digest.__wrapped__(p) for p in ("cells", "certify")}
    monkeypatch.setattr(cluster_module, "_source_digest", ours.get)
    assert cli(*PROVE, "--scheduler", client.scheduler.address).refused("lacks this version")


def test_workers_that_do_not_answer(cli, client, monkeypatch):
    monkeypatch.setattr(cluster_module, "CONNECT_SECONDS", 1)
    release = distributed.Event("release", client)
    busy = client.submit(distributed.Event.wait, release, priority=1)
    while not any(client.processing().values()):
        time.sleep(0.01)
    done = cli(*PROVE, "--timeout", "0.5", "--scheduler", client.scheduler.address)
    release.set()
    assert busy.result()
    assert (done.code, "did not answer" in done.err) == (3, True)


@pytest.mark.parametrize("words", [[*PROVE, "--timeout", "0.1"], ["verify", "convex"]])
def test_a_cluster_without_workers(cli, monkeypatch, words):
    monkeypatch.setattr(cluster_module, "IDLE_SECONDS", 0.1 if words[0] == "verify" else 10**6)
    with distributed.LocalCluster(n_workers=0, **LOOPBACK) as cluster:
        done = cli(*words, "--scheduler", cluster.scheduler_address)
    assert (done.code, "no workers" in done.err) == (3, True)


def test_a_folder_of_claims(cli, client):
    Path("lemma.toml").write_text('prove = "sin(x) < x"\nfor.x = "1..4"')
    Path("main.toml").write_text('prove = "sin(2t) < 2t"\nuses = "lemma(x = 2t)"\nfor.t = "1..2"')
    before = tasks_done(client)
    assert cli("prove", ".", "--scheduler", client.scheduler.address).code == 0
    assert tasks_done(client) == before + 2
    assert cli("verify", "--against", ".", "--jobs", "1").code == 0
