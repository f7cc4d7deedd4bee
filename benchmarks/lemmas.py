"""How many lemmas `prove` gets right, as their authors state them.

    python benchmarks/lemmas.py [FILE] [--timeout 20] [--only NAME-OR-KIND ...]

The answers in the files are model-labelled. They are evidence, not proof.
"""

import argparse
import json
import statistics
import sys
from pathlib import Path

import cells


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", nargs="?", default=Path(__file__).with_name("lemmas.json"))
    parser.add_argument("--timeout", type=float, default=20)
    parser.add_argument("--only", nargs="+", default=[])
    options = parser.parse_args()
    rows = json.loads(Path(options.file).read_text("utf-8"))
    rows = [r for r in rows if not options.only or {r["name"], r.get("kind")} & {*options.only}]
    times, sizes, wrong = [], [], 0
    for row in rows:
        parts = {key: row[key] for key in ("given", "let", "integers") if key in row}
        result = cells.prove(
            cells.Claim(row["prove"], row["box"], **parts), timeout=options.timeout
        )
        right = result.verdict == row["answer"] and result.seconds <= options.timeout
        times += [result.seconds] if right else []
        sizes += [len(json.dumps(result.proof))] if result.proof else []
        wrong += result.verdict not in (row["answer"], "unknown")
        print(
            f"{row['name']:<34}{result.verdict:<11}{result.seconds:6.2f} s{'' if right else '  *'}"
        )
    print(f"{len(times)} of {len(rows)} right, {wrong} wrong")
    if times and sizes:
        print(f"seconds: median {statistics.median(times):.2f}, most {max(times):.1f}")
        print(f"proof in bytes: median {statistics.median(sizes):.0f}, most {max(sizes)}")
    return int(wrong > 0)


if __name__ == "__main__":
    sys.exit(main())
