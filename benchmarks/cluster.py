"""The same work on local processes and on a Dask cluster: python benchmarks/cluster.py [WORKERS]

The cluster runs on loopback, with as many workers as the local run has processes. Each command
runs twice in each way, and the quicker time counts, so that the workers have loaded the package.
The exit code is 1 if any file differs.
"""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import distributed

import certify

REPEATS = 2
PROBLEM = "flyspeck-3318775219"


def proof_words() -> list[str]:
    problems = json.loads(Path(__file__).with_name("hard.json").read_bytes())["problems"]
    [row] = [row for row in problems if row["name"] == PROBLEM]
    ranges = [f"--for={name}={low}..{high}" for name, (low, high) in row["over"].items()]
    definitions = [f"--let={name}={text}" for name, text in row["let"].items()]
    return ["prove", row["prove"], *ranges, *definitions, "--timeout=600"]


def cases(key: Path) -> dict[str, list[str]]:
    sweep = "sweep --alpha-f 0..20 --alpha 0..3 --budget 0.6 --cover 0.99"
    simulate = "simulate --alpha-f 2 --alpha 0..1 --budget 1 --resolution 4 --n 1000 --samples 500"
    return {
        "a long proof": [*proof_words(), f"--key={key}"],
        "a refined sweep": [*sweep.split(), f"--key={key}"],
        "a simulation": simulate.split(),
    }


def measure(words: list[str]) -> tuple[float, dict[str, bytes]]:
    """Seconds on the clock, start-up included, and the files written."""
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        command = [sys.executable, "-m", "certify", *words, "--out", folder]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        seconds = time.perf_counter() - start
        return seconds, {file.name: file.read_bytes() for file in Path(folder).iterdir()}


def main(workers: int = 2) -> int:
    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}
    differences = 0
    with (
        tempfile.TemporaryDirectory() as folder,
        distributed.LocalCluster(n_workers=workers, **loopback) as cluster,
    ):
        print(f"{'case':18}{'local s':>9}{'Dask s':>9}{'overhead':>10}  files")
        for name, words in cases(certify.keygen(Path(folder, "key"))).items():
            ways = [f"--jobs={workers}", f"--scheduler={cluster.scheduler_address}"]
            runs = [[measure([*words, way]) for _ in range(REPEATS)] for way in ways]
            local, far = (min(seconds for seconds, _ in each) for each in runs)
            files = [written for each in runs for _, written in each]
            is_same = bool(files[0]) and all(each == files[0] for each in files)
            differences += not is_same
            verdict = "the same" if is_same else "DIFFERENT"
            print(f"{name:18}{local:9.1f}{far:9.1f}{far - local:+8.1f} s  {verdict}", flush=True)
    return 1 if differences else 0


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
