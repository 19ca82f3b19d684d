#!/usr/bin/env python3
"""Times `solve` on large files with two binaries in turn, and prints how much faster the first is.

Usage: python3 benches/loading.py target/release/steadypack OLDER_BINARY
"""

import argparse
import random
import resource
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

Row = Callable[[int, random.Random], str]


def plain(number: int, draw: random.Random) -> str:
    return f"item-{number},{draw.randint(1, 1000)},{draw.randint(1, 1000)}\n"


def annotated(number: int, draw: random.Random) -> str:
    cost, votes = draw.uniform(1, 1000), draw.randint(1, 1000)
    return f"Project {number},{cost:.2f},{votes},Ward {draw.randint(1, 50)}\n"


CASES: list[tuple[str, str, Row, list[str]]] = [
    ("whole numbers, --json", "id,weight,value\n", plain, ["--json"]),
    ("whole numbers, as a table", "id,weight,value\n", plain, []),
    ("cents and a fourth column, --json", "name,cost,votes,ward\n", annotated, ["--json"]),
]


def processor_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def timed(command: list[str]) -> tuple[float, float]:
    """The seconds on the clock, and those of the processor."""
    start, spent = time.perf_counter(), processor_seconds()
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    return time.perf_counter() - start, processor_seconds() - spent


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary")
    parser.add_argument("baseline")
    parser.add_argument("--items", type=int, default=1_000_000)
    parser.add_argument("--runs", type=int, default=3, help="the quickest counts")
    args = parser.parse_args()
    print("| CSV | baseline | now | faster | by processor time |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "items.csv")
        for name, header, row, flags in CASES:
            draw = random.Random(0)
            path.write_text(header + "".join(row(it, draw) for it in range(args.items)))
            # Half of the total weight.
            solve = ["solve", str(path), "--capacity", str(250 * args.items), *flags]
            runs = [
                (*timed([args.baseline, *solve]), *timed([args.binary, *solve]))
                for _ in range(args.runs)
            ]
            old, old_cpu, new, new_cpu = map(min, zip(*runs, strict=True))
            ratios = f"{old / new:.1f}x | {old_cpu / new_cpu:.1f}x"
            print(f"| {name} | {old:.2f} s | {new:.2f} s | {ratios} |", flush=True)


if __name__ == "__main__":
    main()
