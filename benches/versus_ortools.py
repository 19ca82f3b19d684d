#!/usr/bin/env python3
"""Time per update on each stream: steadypack's engine against a re-solve with OR-Tools.

Needs `pip install ortools`. Every OR-Tools knapsack solver is tried on evenly spaced steps of
a stream, and the one with the least mean time is compared. A solve that runs into the time
limit counts as the limit, and building the input lists is not timed: both favour OR-Tools.
"""

import argparse
import json
import multiprocessing
import statistics
import subprocess
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from ortools.algorithms.python import knapsack_solver

POLICIES = ("transport", "sticky")
# The usual winners come first, so that the others can be abandoned early.
SOLVERS = {
    "branch and bound": "KNAPSACK_MULTIDIMENSION_BRANCH_AND_BOUND_SOLVER",
    "divide and conquer": "KNAPSACK_DIVIDE_AND_CONQUER_SOLVER",
    "dynamic programming": "KNAPSACK_DYNAMIC_PROGRAMMING_SOLVER",
    "CP-SAT": "KNAPSACK_MULTIDIMENSION_CP_SAT_SOLVER",
    "SCIP": "KNAPSACK_MULTIDIMENSION_SCIP_MIP_SOLVER",
    "CBC": "KNAPSACK_MULTIDIMENSION_CBC_MIP_SOLVER",
}
# These allocate by capacity.
TABLE_SOLVERS = ("divide and conquer", "dynamic programming")
LARGEST_TABLE_CAPACITY = 10_000_000


@dataclass
class Instance:
    capacity: int
    weights: list[int]
    values: list[int]


@dataclass
class Timing:
    solver: str
    mean_seconds: float
    timeouts: int


def sampled_steps(stream: Path, samples: int) -> Iterator[Instance]:
    start, *updates = map(json.loads, stream.read_text().splitlines())
    live = {item["id"]: item for item in start["items"]}
    wanted = {(2 * k + 1) * len(updates) // (2 * samples) for k in range(samples)}
    for step, update in enumerate(updates):
        if update["op"] == "put":
            live[update["id"]] = update
        else:
            del live[update["id"]]
        if step in wanted:
            weights = [item["weight"] for item in live.values()]
            values = [item["value"] for item in live.values()]
            yield Instance(start["capacity"], weights, values)


def solve_seconds(name: str, instance: Instance, limit: float) -> float:
    began = time.perf_counter()
    kind = getattr(knapsack_solver.SolverType, SOLVERS[name])
    solver = knapsack_solver.KnapsackSolver(kind, name)
    solver.set_time_limit(limit)
    solver.init(instance.values, [instance.weights], [instance.capacity])
    solver.solve()
    return min(time.perf_counter() - began, limit)


def best_of_two(name: str, instance: Instance, limit: float) -> float:
    """A quick solve is repeated, so that it is timed with warm caches."""
    first = solve_seconds(name, instance, limit)
    return min(first, solve_seconds(name, instance, limit)) if first < 0.01 else first


def solve_times(name: str, instances: list[Instance], limit: float) -> Iterator[float]:
    """Solves in a worker that can be killed, because not every solver heeds its limit."""
    waiting = list(instances)
    while waiting:
        with multiprocessing.Pool(1) as worker:
            try:
                while waiting:
                    job = worker.apply_async(best_of_two, (name, waiting.pop(), limit))
                    yield job.get(timeout=limit + 0.1)
            except multiprocessing.TimeoutError:
                yield limit


def fastest_solver(instances: list[Instance], limit: float) -> Timing:
    best = Timing("none", float("inf"), 0)
    for name in SOLVERS:
        if name in TABLE_SOLVERS and instances[0].capacity > LARGEST_TABLE_CAPACITY:
            continue
        seconds: list[float] = []
        for taken in solve_times(name, instances, limit):
            seconds.append(taken)
            if sum(seconds) >= best.mean_seconds * len(instances):
                break
        else:
            best = Timing(name, statistics.mean(seconds), seconds.count(limit))
    return best


def engine_seconds(binary: str, stream: Path, seeds: int) -> list[float]:
    command = [binary, "replay", str(stream), "--json", "--seeds", str(seeds)]
    output = subprocess.check_output([*command, "--policy", ",".join(POLICIES)])
    return [run["time_us"]["mean"] / 1e6 for run in json.loads(output)["policies"]]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", help="a release build of steadypack")
    parser.add_argument("streams", nargs="+", type=Path, help="with whole amounts")
    parser.add_argument("--samples", type=int, default=10, help="steps to re-solve")
    parser.add_argument("--limit", type=float, default=0.2, help="seconds a solve")
    parser.add_argument("--seeds", type=int, default=10, help="replays to average")
    args = parser.parse_args()

    columns = ["stream", "OR-Tools' fastest", "µs", "time-outs"]
    columns += [
        name for policy in POLICIES for name in (f"`{policy}` µs", "times faster")
    ]
    print("| " + " | ".join(columns) + " |\n" + "|---" * len(columns) + "|")
    speedups: list[list[float]] = []
    for stream in args.streams:
        instances = list(sampled_steps(stream, args.samples))
        theirs = fastest_solver(instances, args.limit)
        ours = engine_seconds(args.binary, stream, args.seeds)
        speedups.append([theirs.mean_seconds / seconds for seconds in ours])
        cells = [stream.stem, theirs.solver, f"{theirs.mean_seconds * 1e6:,.0f}"]
        cells.append(f"{theirs.timeouts} of {len(instances)}")
        for seconds, speedup in zip(ours, speedups[-1], strict=True):
            cells += [f"{seconds * 1e6:.2f}", f"{speedup:,.0f}"]
        print("| " + " | ".join(cells) + " |", flush=True)
    for policy, ratios in zip(POLICIES, zip(*speedups, strict=True), strict=True):
        mean = statistics.geometric_mean(ratios)
        print(f"\n{policy}: at least {min(ratios):,.0f}x, geometric mean {mean:,.0f}x")


if __name__ == "__main__":
    main()
