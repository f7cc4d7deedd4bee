"""Time and memory of `derive`, `threshold` and `errata`, each in a fresh process.

Run: python benchmarks/symbolic.py
"""

import os
import subprocess
import sys
import time

COMMANDS = (
    "derive local",
    "derive phi",
    "derive ks",
    "derive diagonal",
    "threshold --budget 0.8",
    "threshold --budget 0.8 --digits 100000",
    "threshold --budget 2/3+1e-1000",
    "threshold --budget 1-1e-1000",
    "errata",
)
# The unit of ru_maxrss.
BYTES = 1 if sys.platform == "darwin" else 1024


def main() -> None:
    print(f"{'command':42}{'seconds':>9}{'CPU':>7}{'MB':>6}")
    for command in COMMANDS:
        started = time.perf_counter()
        arguments = [sys.executable, "-m", "certify", *command.split()]
        with subprocess.Popen(arguments, stdout=subprocess.DEVNULL) as process:
            _, status, usage = os.wait4(process.pid, 0)
        if status:
            sys.exit(f"certify {command} failed")
        seconds, cpu = time.perf_counter() - started, usage.ru_utime + usage.ru_stime
        print(f"{command:42}{seconds:9.2f}{cpu:7.2f}{usage.ru_maxrss * BYTES / 1e6:6.0f}")


if __name__ == "__main__":
    main()
