import pytest

from cells.search.workers import Workers
from certify.certificate.format import read_certificate
from certify.grids.replay import replay
from certify.grids.search import grid


def test_a_dask_cluster_gives_the_same_file_and_replays_it(tmp_path):
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        host="127.0.0.1", n_workers=2, threads_per_worker=1, dashboard_address="127.0.0.1:0"
    ) as cluster:
        address = cluster.scheduler_address
        far = grid("convex", delta=0.04, out=tmp_path / "far", scheduler=address).file
        with Workers(scheduler=address) as workers:
            replay(read_certificate(far).payload, workers)
    near = grid("convex", delta=0.04, out=tmp_path / "near", jobs=1).file
    assert far.read_bytes() == near.read_bytes()
