"""Time certified values, estimates and sweeps. With --paper, the paper's grid S as well."""

import resource
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np

from cells.runtime.workers import Workers
from certify.api.comparison import compare
from certify.api.point import mu
from certify.api.sweeping import sweep
from certify.estimates.floats import mu_estimates
from certify.estimates.paper_grid import paper_grid
from certify.search.signing import keygen
from certify.trusted.certificate.format import read_certificate
from certify.trusted.rules.sweeps.checker import replay

POINTS = {
    "subcritical": (2, "1/2", "1/2", "1/2", 15),
    "five solutions": (7.5, 0, "1/2", "1/2", 15),
    "seven solutions": (1_000, 2, 0.3, 0.3, 15),
    "1,000 digits": (2, "1/2", "1/2", "1/2", 1_000),
    "critical": ("e/2", "e/2", "1/2", "1/2", 15),
}
COMMAND = ["mu", "--alpha-f", "2", "--alpha", "1/2", "--left", "1", "--right", "0"]


def measure(label, work, repeats=1):
    """Print the best wall time, and this process's CPU time and peak memory."""
    times = []
    for _ in range(repeats):
        wall, cpu = time.perf_counter(), time.process_time()
        result = work()
        times.append((time.perf_counter() - wall, time.process_time() - cpu))
    wall, cpu = min(times)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1_024
    print(f"{label:40}{wall:10.4f}{cpu:11.4f}{peak:9.0f}", flush=True)
    return result


def sweeps(folder):
    key = keygen(folder / "key")
    run = partial(sweep, alpha_f="1.5..7.5", alpha="0..1", budget=0.6, out=folder, key=key)
    for resolution, jobs in (((30, 10), 1), ((100, 30), 1), ((100, 30), 2)):
        size = f"{resolution[0] * resolution[1]:,} cells, {jobs} job(s)"
        result = measure(f"sweep, {size}", partial(run, resolution=resolution, jobs=jobs))
        with Workers(jobs) as workers:
            payload = read_certificate(result.file).payload
            measure(f"replay, {size}", partial(replay, payload, workers))


def main():
    print(f"{'':40}{'seconds':>10}{'own CPU':>11}{'peak MB':>9}")
    for label, point in POINTS.items():
        options = dict(zip(("alpha_f", "alpha", "left", "right", "digits"), point, strict=True))
        measure(f"mu, {label}", partial(mu, **options), 3)
    measure("compare", partial(compare, alpha_f=2, alpha="1/2", budget=1), 3)
    command = [sys.executable, "-m", "certify", *COMMAND]
    measure("certify mu", partial(subprocess.run, command, check=True, capture_output=True), 3)
    rates, shares = np.linspace(1, 8, 1_000)[:, None], np.linspace(0, 1, 100)
    measure("100,000 estimates", partial(mu_estimates, rates, 0.2, shares, 1 - shares), 3)
    with tempfile.TemporaryDirectory() as folder:
        sweeps(Path(folder))
        if "--paper" in sys.argv:
            measure("grid S, all cores", partial(paper_grid, out=folder))


if __name__ == "__main__":
    main()
