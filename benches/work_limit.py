#!/usr/bin/env python3
"""The time and memory of writes that spend all the work that they may.

Each knapsack is loaded. An item then becomes far more valuable, and a pin takes a quarter of the
capacity. Memory is the peak of the whole process, which also holds the stream and the knapsack.
"""

import argparse
import json
import os
import random
import subprocess
import tempfile
from pathlib import Path

import streams
from replays import print_header, print_row
from streams import Line, new_item


def plain_items(rng: random.Random, count: int) -> list[Line]:
    return [
        new_item(f"i{serial}", rng.randint(1, 100), rng.randint(1, 100))
        for serial in range(count)
    ]


def pairs(rng: random.Random) -> Line:
    """10⁵ items, with a minimum on each pair"""
    items = plain_items(rng, 100_000)
    for serial, item in enumerate(items):
        item["uses"] = {f"pair/{serial // 2}": 1}
    return {"capacity": 2_000_000, "minimums": {"pair/*": 1}, "items": items}


def chain(rng: random.Random) -> Line:
    """10⁵ items in one chain"""
    items = plain_items(rng, 100_000)
    for serial, item in enumerate(items[1:]):
        item["requires"] = [f"i{serial}"]
    return {"capacity": 2_500_000, "items": items}


def web(rng: random.Random) -> Line:
    """10⁴ items with 256 requirements each"""
    items = plain_items(rng, 10_000)
    for serial, item in enumerate(items):
        earlier = rng.sample(range(serial), min(serial, 256))
        item["requires"] = [f"i{other}" for other in earlier]
    return {"capacity": 250_000, "items": items}


def measure(binary: str, start: Line, stream: Path) -> tuple[float, int]:
    """The seconds of the slowest write after the load, and the most bytes in use."""
    quarter = start["capacity"] // 4
    dearer = start["items"][-1] | {"op": "put", "value": quarter}
    pin = {"op": "put", **new_item("pin", quarter, 1, pinned=True)}
    streams.write(stream, [{"op": "start", **start}, dearer, pin])
    command = [binary, "replay", str(stream), "--policy", "sticky", "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as run:
        assert run.stdout is not None
        (report,) = json.load(run.stdout)["policies"]
        _, _, usage = os.wait4(run.pid, 0)
    return report["time_us"]["max"] / 1e6, usage.ru_maxrss * 1024


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binaries", nargs="+", help="release builds of steadypack")
    args = parser.parse_args()
    print_header("Knapsack", "Build", "Slowest write, s", "Peak, MB")
    with tempfile.TemporaryDirectory() as folder:
        for shape in (pairs, chain, web):
            start = shape(random.Random(0))
            for binary in args.binaries:
                seconds, peak = measure(binary, start, Path(folder, "stream.jsonl"))
                print_row(
                    str(shape.__doc__), binary, f"{seconds:.2f}", f"{peak / 1e6:,.0f}"
                )


if __name__ == "__main__":
    main()
