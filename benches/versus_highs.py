#!/usr/bin/env python3
"""Time per update under named limits: steadypack's engine against a re-solve with HiGHS.

Needs `pip install highspy`. HiGHS solves evenly spaced steps of each stream, on one thread, to a
gap of ε/8. A solve that runs into the time limit counts as the limit, and building the model is
not timed: both favour HiGHS. Its evictions are those between a sampled step and the next.

Then the same engine is timed at two sizes, a factor of ten apart, each with updates in proportion.
"""

import argparse
import json
import random
import statistics
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import highspy
from replays import print_header, print_row, replay

EPSILON = 0.05
Line = dict[str, Any]


def read(stream: Path) -> list[Line]:
    return [json.loads(line) for line in stream.read_text().splitlines()]


def sampled_pairs(lines: list[Line], samples: int) -> Iterator[list[list[Line]]]:
    """The live items before and after each sampled update."""
    start, *updates = lines
    live = {item["id"]: item for item in start["items"]}
    wanted = {(2 * k + 1) * len(updates) // (2 * samples) for k in range(samples)}
    for step, update in enumerate(updates):
        before = list(live.values()) if step in wanted else []
        if update["op"] == "put":
            live[update["id"]] = update
        else:
            del live[update["id"]]
        if before:
            yield [before, list(live.values())]


def solve(start: Line, items: list[Line], limit: float) -> tuple[set[str], float]:
    """The ids that HiGHS selects, and the seconds that it takes."""
    rows: dict[str, dict[int, float]] = defaultdict(dict)
    for column, item in enumerate(items):
        for name, amount in {
            "capacity": item["weight"],
            **item.get("uses", {}),
        }.items():
            rows[name][column] = amount
    limits = {"capacity": start["capacity"], **start["limits"]}

    model = highspy.Highs()
    model.setOptionValue("output_flag", False)
    model.setOptionValue("threads", 1)
    model.setOptionValue("mip_rel_gap", EPSILON / 8)
    model.setOptionValue("time_limit", limit)
    for item in items:
        model.addBinary(obj=-item["value"])
    for name, row in rows.items():
        most = limits[name if name in limits else name.split("/")[0] + "/*"]
        model.addRow(0, most, len(row), list(row), list(row.values()))
    began = time.perf_counter()
    model.run()
    seconds = min(time.perf_counter() - began, limit)
    taken = zip(items, model.getSolution().col_value, strict=True)
    return {item["id"] for item, share in taken if share > 0.5}, seconds


def time_engine(binary: str, lines: list[Line], repeats: int) -> tuple[float, float]:
    """The engine's mean seconds in the median run, and its evictions, for an update."""
    with tempfile.NamedTemporaryFile("w", suffix=".jsonl") as file:
        file.writelines(json.dumps(line) + "\n" for line in lines)
        file.flush()
        runs = [replay(binary, Path(file.name), "sticky") for _ in range(repeats)]
    return statistics.median(run.microseconds for run in runs) / 1e6, runs[0].evictions


def grown(lines: list[Line], factor: int) -> list[Line]:
    """Each item and update `factor` times over, under limits that are as many times as large."""

    def copies(originals: list[Line]) -> list[Line]:
        return [
            {key: value for key, value in line.items() if key != "best"}
            | {"id": f"{line['id']}.{copy}"}
            for line in originals
            for copy in range(factor)
        ]

    start, *updates = lines
    limits = {name: amount * factor for name, amount in start["limits"].items()}
    scaled = {"op": "start", "capacity": start["capacity"] * factor, "limits": limits}
    return [scaled | {"items": copies(start["items"])}, *copies(updates)]


def one_of_groups(groups: int) -> list[Line]:
    """Documents in four lengths, at most one of each. Half are live, and half of those turn over."""
    rng = random.Random(0)
    items: list[Line] = []
    for group in range(groups):
        weight, value = rng.randint(80, 320), rng.randint(50, 400)
        items += [
            {
                "id": f"{group}.{length}",
                "weight": weight << length,
                "value": round(value * (length + 2) * rng.uniform(0.18, 0.22)),
                "uses": {f"doc/{group}": 1},
            }
            for length in range(4)
        ]
    rng.shuffle(items)
    live, waiting = items[: 2 * groups], items[2 * groups :]
    start = {"op": "start", "capacity": 250 * groups, "limits": {"doc/*": 1}}
    lines = [start | {"items": live}]
    for gone, new in zip(live[:groups], waiting, strict=False):
        lines += [{"op": "delete", "id": gone["id"]}, {"op": "put", **new}]
    return lines


def compare(args: argparse.Namespace) -> None:
    print_header("stream", "HiGHS ms", "evictions", "µs", "evictions", "times faster")
    speedups, evictions = [], []
    for stream in args.streams:
        lines, times, evicted = read(stream), [], []
        for pair in sampled_pairs(lines, args.samples):
            (old, first), (new, second) = (
                solve(lines[0], it, args.limit) for it in pair
            )
            times += [first, second]
            evicted.append(len((old - new) & {item["id"] for item in pair[1]}))
        seconds, ours = time_engine(args.binary, lines, args.repeats)
        theirs = statistics.mean(times)
        speedups.append(theirs / seconds)
        evictions.append((statistics.mean(evicted), ours))
        cells = [
            f"{theirs * 1e3:,.1f}",
            f"{evictions[-1][0]:.2f}",
            f"{seconds * 1e6:.1f}",
        ]
        print_row(stream.stem, *cells, f"{ours:.3f}", f"{speedups[-1]:,.0f}")
    mean = statistics.geometric_mean(speedups)
    theirs, ours = map(statistics.mean, zip(*evictions, strict=True))
    print(f"\nAt least {min(speedups):,.0f}x, geometric mean {mean:,.0f}x.")
    print(f"Mean evictions: {ours:.3f}, against {theirs:.2f}.\n")


def scale(args: argparse.Namespace) -> None:
    pairs = {"10⁴ and 10⁵ one-of groups": (one_of_groups(10**4), one_of_groups(10**5))}
    for stream in args.grow:
        pairs[f"{stream.stem}, and tenfold"] = (read(stream), grown(read(stream), 10))
    print_header("stream", "smaller µs", "larger µs", "ratio")
    for name, pair in pairs.items():
        small, large = (
            time_engine(args.binary, it, args.repeats)[0] * 1e6 for it in pair
        )
        print_row(name, f"{small:.2f}", f"{large:.2f}", f"{large / small:.2f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", help="a release build of steadypack")
    parser.add_argument("streams", nargs="*", type=Path, help="with named limits")
    parser.add_argument(
        "--grow",
        type=Path,
        action="append",
        default=[],
        help="a stream to time tenfold too",
    )
    parser.add_argument("--samples", type=int, default=8, help="updates to re-solve")
    parser.add_argument("--limit", type=float, default=5.0, help="seconds a solve")
    parser.add_argument("--repeats", type=int, default=3, help="replays of each stream")
    args = parser.parse_args()
    if args.streams:
        compare(args)
    scale(args)


if __name__ == "__main__":
    main()
