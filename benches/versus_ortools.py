#!/usr/bin/env python3
"""Time per update on each stream: steadypack's engine against solving again from scratch.

The rivals are OR-Tools and our own `exact`, which replays the whole stream.

Needs `pip install ortools`. Every OR-Tools knapsack solver is tried on evenly spaced steps of
a stream, and the one with the least mean time is compared. A solve that runs into the time
limit counts as the limit, and building the input lists is not timed: both favour OR-Tools.
"""

import argparse
import multiprocessing
import statistics
import subprocess
import time
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import streams
from ortools.algorithms.python import knapsack_solver
from replays import POLICIES, print_header, print_row, replay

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
    lines = streams.read(stream)
    for _, items in streams.sampled_updates(lines, samples):
        weights = [item["weight"] for item in items]
        values = [item["value"] for item in items]
        yield Instance(lines[0]["capacity"], weights, values)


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


def exact_microseconds(binary: str, stream: Path, limit: float) -> float | None:
    """None if the replay runs past the limit, or the solver past its own."""
    try:
        return replay(binary, stream, "exact", timeout=limit).microseconds
    except (subprocess.TimeoutExpired, subprocess.CalledProcessError):
        return None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", help="a release build of steadypack")
    parser.add_argument(
        "streams", nargs="*", type=Path, help="with whole amounts [default: generated]"
    )
    parser.add_argument("--samples", type=int, default=10, help="steps to re-solve")
    parser.add_argument("--limit", type=float, default=0.2, help="seconds a solve")
    parser.add_argument(
        "--exact-limit", type=float, default=20, help="seconds a stream"
    )
    parser.add_argument("--seeds", default="10", help="replays to average")
    args = parser.parse_args()

    rivals = ("OR-Tools", "`exact`")
    columns = ["stream", "OR-Tools' fastest", "µs", "time-outs", "`exact` µs"]
    for policy in POLICIES:
        columns += [f"`{policy}` µs", *(f"times {rival}" for rival in rivals)]
    print_header(*columns)
    speedups: dict[tuple[str, str], list[float]] = defaultdict(list)
    for stream in args.streams or streams.generated(streams.ONE_BUDGET):
        instances = list(sampled_steps(stream, args.samples))
        fastest = fastest_solver(instances, args.limit)
        ortools = fastest.mean_seconds * 1e6
        exact = exact_microseconds(args.binary, stream, args.exact_limit)
        cells = [stream.stem, fastest.solver, f"{ortools:,.0f}"]
        cells.append(f"{fastest.timeouts} of {len(instances)}")
        cells.append("unfinished" if exact is None else f"{exact:,.0f}")
        for policy in POLICIES:
            ours = replay(args.binary, stream, policy, "--seeds", args.seeds)
            cells.append(f"{ours.microseconds:.2f}")
            for rival, theirs in zip(rivals, (ortools, exact), strict=True):
                if theirs is None:
                    cells.append("")
                else:
                    speedups[policy, rival].append(theirs / ours.microseconds)
                    cells.append(f"{theirs / ours.microseconds:,.0f}")
        print_row(*cells)

    print()
    print_header(
        "policy", "against", "streams", "times faster, at least", "in geometric mean"
    )
    for (policy, rival), ratios in sorted(speedups.items()):
        least, mean = min(ratios), statistics.geometric_mean(ratios)
        print_row(
            f"`{policy}`", rival, str(len(ratios)), f"{least:,.1f}", f"{mean:,.0f}"
        )


if __name__ == "__main__":
    main()
