"""Time certified values and estimates. With --paper, the paper's grid S as well."""

import resource
import subprocess
import sys
import tempfile
import time
from functools import partial

import numpy as np

from certify.api.comparison import compare
from certify.api.models import Model
from certify.api.point import mu
from certify.api.threshold import threshold
from certify.estimates.floats import mu_estimates
from certify.estimates.paper_grid import paper_grid

POINTS = {
    "subcritical": (2, "1/2", "1/2", "1/2", 15),
    "five solutions": (7.5, 0, "1/2", "1/2", 15),
    "seven solutions": (1_000, 2, 0.3, 0.3, 15),
    "1,000 digits": (2, "1/2", "1/2", "1/2", 1_000),
    "critical": ("e/2", "e/2", "1/2", "1/2", 15),
    "critical, 1,000 digits": ("e/2", "e/2", "1/2", "1/2", 1_000),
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


def five_types():
    """Named models with several solutions, and the slowest of twenty random ones."""
    weights, random = [0.2] * 5, np.random.default_rng(0)
    for label, own, other in (("243 solutions", 30, 0.01), ("all nearly critical", 13.6, 0.01)):
        model = Model(weights, weights, np.where(np.eye(5), own, other))
        measure(f"five types, {label}", partial(mu, model=model, digits=20))
    times = []
    for _ in range(20):
        rates = random.random((5, 5)) * (random.random((5, 5)) < 0.6) * 10 ** random.uniform(1, 3)
        model = Model(*random.uniform(0.05, 0.4, (2, 5)).round(2), rates.round(2))
        start = time.process_time()
        mu(model=model, digits=20)
        times.append(time.process_time() - start)
    print(f"five types, 20 random: median {np.median(times):.2f}, most {max(times):.2f} s of CPU")


def main():
    print(f"{'':40}{'seconds':>10}{'own CPU':>11}{'peak MB':>9}")
    for label, point in POINTS.items():
        options = dict(zip(("alpha_f", "alpha", "left", "right", "digits"), point, strict=True))
        measure(f"mu, {label}", partial(mu, **options), 3)
    measure("compare", partial(compare, alpha_f=2, alpha="1/2", budget=1), 3)
    market = {"model": "imbalanced", "alpha_f": 20.3, "alpha": 0.3, "budget": 0.6}
    measure("compare, an interior best split", partial(compare, **market, best_split=True), 3)
    measure("threshold for μ", partial(threshold, goal="mu", alpha="1/2", budget=0.6), 3)
    five_types()
    command = [sys.executable, "-m", "certify", *COMMAND]
    measure("certify mu", partial(subprocess.run, command, check=True, capture_output=True), 3)
    rates, shares = np.linspace(1, 8, 1_000)[:, None], np.linspace(0, 1, 100)
    measure("100,000 estimates", partial(mu_estimates, rates, 0.2, shares, 1 - shares), 3)
    if "--paper" in sys.argv:
        with tempfile.TemporaryDirectory() as folder:
            measure("grid S, all cores", partial(paper_grid, out=folder))


if __name__ == "__main__":
    main()
