#!/usr/bin/env python3
"""How many times faster a build of steadypack is than an older one, from one run.

It times the mean and the slowest update on each stream and on generated lists of near-equal sizes,
and `solve` on a large file. The two binaries take turns, and each counts its best round. It ends
with the geometric means over the streams, of the speed and of the evictions.
"""

import argparse
import random
import statistics
import subprocess
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import streams
from replays import POLICIES, print_header, print_row, replay

# No more rounds begin once a comparison has taken this long.
PATIENCE_SECONDS = 10
# The mean in µs, and then the slowest if there are many.
Times = tuple[float, ...]


@dataclass
class NearEqual:
    """Items worth their weight, in a few sizes that cannot quite fill the capacity."""

    name: str
    policy: str
    epsilon: str
    sizes: tuple[int, ...]
    spread: float
    count: int
    capacity: int

    def write(self, path: Path, updates: int) -> None:
        rng = random.Random(self.name)

        def item(serial: int) -> dict[str, str | int]:
            size = round(rng.choice(self.sizes) * (1 + rng.random() * self.spread))
            return {"id": f"i{serial}", "weight": size, "value": size}

        items = [item(serial) for serial in range(self.count)]
        lines: list[streams.Line] = [
            {"op": "start", "capacity": self.capacity, "items": items}
        ]
        for serial in range(updates // 2):
            lines.append({"op": "put", **item(self.count + serial)})
            lines.append({"op": "delete", "id": f"i{serial}"})
        streams.write(path, lines)


BOXES = (25_000, 50_000, 75_000, 100_000)
NEAR_EQUAL = (
    NearEqual(
        "pallets", "transport", "0.01", (2500, 5000, 10_000), 0.004, 200, 240_000
    ),
    NearEqual("boxes", "sticky", "0.05", BOXES, 0.01, 2000, 374_000),
    NearEqual("boxes", "sticky", "0.01", BOXES, 0.01, 2000, 374_000),
    NearEqual("parcels", "sticky", "0.001", (10_000,), 0.01, 200, 999_000),
)


def update_time(
    stream: Path, policy: str, epsilon: str, seeds: int, binary: str
) -> Times:
    flags = ("--epsilon", epsilon, "--seeds", str(seeds))
    run = replay(binary, stream, policy, *flags)
    return run.microseconds, run.slowest_microseconds


def solve_time(file: Path, capacity: int, policy: str, binary: str) -> Times:
    command = [
        binary,
        "solve",
        str(file),
        "--capacity",
        str(capacity),
        "--algorithm",
        policy,
    ]
    began = time.perf_counter()
    subprocess.run(command, check=True, capture_output=True)
    return ((time.perf_counter() - began) * 1e6,)


def write_items(file: Path, count: int) -> int:
    """Writes uncorrelated items, and returns a capacity that holds about half of them."""
    rng = random.Random(0)
    amount = partial(rng.randint, 1000, 10_000)
    rows = (f"i{serial},{amount()},{amount()}\n" for serial in range(count))
    file.write_text("id,weight,value\n" + "".join(rows))
    return 2000 * count


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("older", help="a release build of the older steadypack")
    parser.add_argument("newer", help="a release build of this one")
    parser.add_argument(
        "streams",
        nargs="*",
        type=Path,
        help="one named NAME.POLICY.EPSILON.jsonl runs with those settings [default: generated]",
    )
    parser.add_argument("--seeds", type=int, default=10, help="replays to average")
    parser.add_argument("--rounds", type=int, default=40)
    parser.add_argument(
        "--updates", type=int, default=12, help="of each generated list"
    )
    parser.add_argument("--items", type=int, default=10**6, help="of the large file")
    args = parser.parse_args()

    # For each kind of stream, how many times faster the newer is, and how many times more it evicts.
    ratios: dict[str, list[tuple[float, float]]] = defaultdict(list)

    def compare(
        name: str, policy: str, measure: Callable[[str], Times]
    ) -> float | None:
        older_rounds, newer_rounds, began = [], [], time.perf_counter()
        try:
            for _ in range(args.rounds):
                older_rounds.append(measure(args.older))
                newer_rounds.append(measure(args.newer))
                if time.perf_counter() - began > PATIENCE_SECONDS:
                    break
        except subprocess.CalledProcessError as error:
            print_row(name, f"`{policy}`", f"{error.cmd[0]} refuses it")
            return None
        cells = []
        for figure in range(len(older_rounds[0])):
            older = min(times[figure] for times in older_rounds)
            newer = min(times[figure] for times in newer_rounds)
            cells += [f"{older:,.2f}", f"{newer:,.2f}", f"{older / newer:,.2f}"]
        print_row(name, f"`{policy}`", *cells)
        return min(older_rounds)[0] / min(newer_rounds)[0]

    def compare_updates(stream: Path, name: str, counts: bool) -> None:
        policies, epsilon = list(POLICIES), "0.05"
        if has_rules := streams.has_rules(streams.read(stream)):
            policies = ["sticky"]
        match stream.stem.split(".", 2):
            case [_, policy, its_epsilon] if policy in POLICIES:
                policies, epsilon = [policy], its_epsilon
        for policy in policies:
            measure = partial(update_time, stream, policy, epsilon, args.seeds)
            if (speedup := compare(name, policy, measure)) and counts:
                # One eviction in a thousand updates keeps a stream with none from deciding.
                older, newer = (
                    replay(binary, stream, policy, "--epsilon", epsilon).evictions
                    + 0.001
                    for binary in (args.older, args.newer)
                )
                kind = f"`{policy}`" + (" under rules" if has_rules else "")
                ratios[kind].append((speedup, newer / older))

    print_header(
        "",
        "policy",
        "older, µs",
        "newer, µs",
        "times faster",
        "older's slowest",
        "newer's slowest",
        "times faster",
    )
    for stream in args.streams or streams.generated(streams.KINDS):
        compare_updates(stream, stream.stem, counts=True)
    with tempfile.TemporaryDirectory() as folder:
        for kind in NEAR_EQUAL if args.updates else ():
            stream = Path(folder, f"{kind.name}.{kind.policy}.{kind.epsilon}.jsonl")
            kind.write(stream, args.updates)
            compare_updates(stream, f"generated {stream.stem}", counts=False)
        file = Path(folder, "items.csv")
        capacity = write_items(file, args.items)
        for policy in POLICIES if args.items else ():
            compare(
                f"`solve`, {args.items:,} items",
                policy,
                partial(solve_time, file, capacity, policy),
            )
    for group, pairs in ratios.items():
        speed, evictions = map(statistics.geometric_mean, zip(*pairs, strict=True))
        print(
            f"{group}, {len(pairs)} streams: {speed:.2f}x as fast, {evictions:.2f}x the evictions"
        )


if __name__ == "__main__":
    main()
