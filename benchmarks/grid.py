"""Time and memory of `certify grid` and of its replay: python benchmarks/grid.py --help

Each measurement runs in a fresh process. Memory is the peak of the largest single process.
"""

import argparse
import json
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

PAPER_DELTAS = ["0.01", "0.005", "0.0025", "0.001"]


def peak_megabytes():
    processes = resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN
    peak = max(resource.getrusage(who).ru_maxrss for who in processes)
    return peak / (2**20 if sys.platform == "darwin" else 2**10)


def measure(claim, delta, jobs, with_replay):
    from cells.runtime.workers import Workers
    from certify.api.grids import grid
    from certify.search.signing import keygen
    from certify.trusted.certificate.format import read_certificate
    from certify.trusted.rules.grids.checker import replay

    with tempfile.TemporaryDirectory() as folder:
        result = grid(claim, delta=delta, out=folder, jobs=jobs, key=keygen(Path(folder, "key")))
        started = time.perf_counter()
        if with_replay and result.file:
            with Workers(jobs) as workers:
                replay(read_certificate(result.file).payload, workers)
        return {
            "cells": f"{result.cells:,}",
            "coverage": f"{result.coverage:.4f}",
            "search s": f"{result.seconds:.1f}",
            "cells/s": f"{result.cells / result.seconds:,.0f}",
            "replay s": f"{time.perf_counter() - started:.1f}" if with_replay else "-",
            "peak MB": f"{peak_megabytes():.0f}",
            "file kB": f"{result.file.stat().st_size / 1000:.0f}" if result.file else "-",
        }


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--claim", nargs="+", default=["one-sided-wins"])
    parser.add_argument("--delta", nargs="+", default=PAPER_DELTAS)
    parser.add_argument("--jobs", nargs="+", type=int, default=[2], help="1 2 shows the speed-up")
    parser.add_argument("--replay", action="store_true", help="time the replay too")
    parser.add_argument("--measure", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.measure:
        print(json.dumps(measure(*json.loads(options.measure))))
        return
    runs = [(c, d, j) for c in options.claim for d in options.delta for j in options.jobs]
    for number, run in enumerate(runs):
        command = [sys.executable, __file__, "--measure", json.dumps([*run, options.replay])]
        found = json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)
        if number == 0:
            print(f"{'claim':<14}", *(f"{name:>9}" for name in ("delta", "jobs", *found)))
        print(f"{run[0]:<14}", *(f"{x:>9}" for x in (*run[1:], *found.values())), flush=True)


if __name__ == "__main__":
    main()
