#!/usr/bin/env python3
"""Time per update from Python, beside the engine's own and a re-solve with OR-Tools.

Needs `pip install ./python ortools`. The engine's time is that of `steadypack replay`, so
what a call adds includes Python's own loop. The two take turns, and the quickest round of
each counts. OR-Tools is timed as in versus_ortools.py.
"""

import argparse
import json
import statistics
import time
from pathlib import Path
from typing import Any

import steadypack
from versus_ortools import POLICIES, engine_seconds, fastest_solver, sampled_steps


def python_seconds(stream: Path, policy: Any) -> float:
    start, *lines = map(json.loads, stream.read_text().splitlines())
    updates = [(line["id"], line.get("weight"), line.get("value")) for line in lines]
    pack = steadypack.Knapsack(start["capacity"], policy=policy)
    pack.load(start["items"])
    began = time.perf_counter()
    for id, weight, value in updates:
        if weight is None:
            pack.delete(id)
        else:
            pack.put(id, weight=weight, value=value)
    return (time.perf_counter() - began) / len(updates)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", help="a release build of steadypack")
    parser.add_argument("streams", nargs="+", type=Path, help="with whole amounts")
    parser.add_argument("--rounds", type=int, default=15, help="replays of each stream")
    parser.add_argument("--samples", type=int, default=10, help="steps to re-solve")
    parser.add_argument("--limit", type=float, default=0.2, help="seconds a solve")
    args = parser.parse_args()

    columns = ["stream", "policy", "engine µs", "from Python µs", "added µs"]
    columns += ["OR-Tools µs", "times faster"]
    print("| " + " | ".join(columns) + " |\n" + "|---" * len(columns) + "|")
    added, speedups = [], []
    for stream in args.streams:
        instances = list(sampled_steps(stream, args.samples))
        theirs = fastest_solver(instances, args.limit).mean_seconds * 1e6
        engine_rounds, python_rounds = [], []
        for _ in range(args.rounds):
            engine_rounds.append(engine_seconds(args.binary, stream, seeds=1))
            python_rounds.append([python_seconds(stream, it) for it in POLICIES])
        for index, policy in enumerate(POLICIES):
            engine = min(times[index] for times in engine_rounds) * 1e6
            python = min(times[index] for times in python_rounds) * 1e6
            added.append(python - engine)
            speedups.append(theirs / python)
            cells = [
                stream.stem,
                policy,
                *(f"{it:.2f}" for it in (engine, python, added[-1])),
            ]
            cells += [f"{theirs:,.0f}", f"{speedups[-1]:,.1f}"]
            print("| " + " | ".join(cells) + " |", flush=True)
    median, mean = statistics.median(added), statistics.geometric_mean(speedups)
    print(f"\nA call adds {median:.2f} µs in the median, and at most {max(added):.2f}")
    print(
        f"Against OR-Tools: at least {min(speedups):,.1f}x, geometric mean {mean:,.0f}x"
    )


if __name__ == "__main__":
    main()
