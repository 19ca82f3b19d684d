#!/usr/bin/env python3
"""Time per update from Python, beside the engine's own and a re-solve with OR-Tools.

Needs `pip install ./python ortools`. The engine's time is that of `steadypack replay`, so
what a call adds includes Python's own loop. The two take turns, and the quickest round of
each counts. OR-Tools is timed as in versus_ortools.py.
"""

import argparse
import math
import statistics
import time
from pathlib import Path
from typing import Any

import steadypack
import streams
from replays import POLICIES, print_header, print_row, replay
from versus_ortools import fastest_solver, sampled_steps


def python_seconds(stream: Path, policy: Any) -> float:
    start, *lines = streams.read(stream)
    updates = [(line["id"], line.get("weight"), line.get("value")) for line in lines]
    pack = steadypack.Knapsack(start["capacity"], policy=policy)
    pack.load(start["items"])
    began = time.perf_counter()
    for id, weight, value in updates:
        if weight is None or value is None:
            pack.delete(id)
        else:
            pack.put(id, weight=weight, value=value)
    return (time.perf_counter() - began) / len(updates)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", help="a release build of steadypack")
    parser.add_argument(
        "streams", nargs="*", type=Path, help="with whole amounts [default: generated]"
    )
    parser.add_argument("--rounds", type=int, default=30, help="replays of each stream")
    parser.add_argument("--samples", type=int, default=10, help="steps to re-solve")
    parser.add_argument("--limit", type=float, default=0.2, help="seconds a solve")
    args = parser.parse_args()

    columns = ["stream", "policy", "engine µs", "from Python µs", "added µs"]
    print_header(*columns, "OR-Tools µs", "times faster")
    added, speedups = [], []
    for stream in args.streams or streams.generated(streams.ONE_BUDGET):
        instances = list(sampled_steps(stream, args.samples))
        theirs = fastest_solver(instances, args.limit).mean_seconds * 1e6
        for policy in POLICIES:
            engine = python = math.inf
            for _ in range(args.rounds):
                engine = min(engine, replay(args.binary, stream, policy).microseconds)
                python = min(python, python_seconds(stream, policy) * 1e6)
            added.append(python - engine)
            speedups.append(theirs / python)
            ours = [f"{it:.2f}" for it in (engine, python, added[-1])]
            print_row(
                stream.stem, policy, *ours, f"{theirs:,.0f}", f"{speedups[-1]:,.1f}"
            )
    median, mean = statistics.median(added), statistics.geometric_mean(speedups)
    print(f"\nA call adds {median:.2f} µs in the median, and at most {max(added):.2f}")
    print(
        f"Against OR-Tools: at least {min(speedups):,.1f}x, geometric mean {mean:,.0f}x"
    )


if __name__ == "__main__":
    main()
