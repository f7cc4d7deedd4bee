"""Time and peak memory of `certify simulate` on one core: python benchmarks/simulation.py"""

import os
import subprocess
import sys
import time

POINT = "--alpha-f 2 --alpha 1/2 --left 1/2 --right 1/2"
CASES = (
    ("one global graph, n = 1,000,000", f"{POINT} --n 1000000 --samples 1"),
    ("the same, all five metrics", f"{POINT} --n 1000000 --samples 1 --metric all"),
    ("10,000 global graphs, n = 100", f"{POINT} --samples 10000"),
    ("10,000 local graphs, k = 10", f"{POINT} --samples 10000 --model local --k 10"),
    ("10,000 spatial graphs", f"{POINT} --samples 10000 --model spatial"),
    ("10,000 graphs with preferences", f"{POINT} --samples 10000 --model preferences"),
)


def measure(options: str) -> tuple[float, float, float]:
    """Seconds on the clock, seconds of processor time and megabytes, start-up included."""
    command = [sys.executable, "-m", "certify", "simulate", "--jobs", "1", *options.split()]
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"failed: {' '.join(command)}")
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return time.perf_counter() - start, usage.ru_utime + usage.ru_stime, megabytes


if __name__ == "__main__":
    print(f"{'case':34}{'seconds':>8}{'CPU s':>8}{'MB':>6}")
    for name, options in CASES:
        seconds, processor, megabytes = measure(options)
        print(f"{name:34}{seconds:8.1f}{processor:8.1f}{megabytes:6.0f}", flush=True)
