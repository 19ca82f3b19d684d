#!/usr/bin/env python3
"""What `fill` costs and gains on each stream, per update, under both policies."""

import argparse
import statistics
from pathlib import Path

import streams
from replays import POLICIES, Replay, print_header, print_row, replay


def print_means(name: str, policy: str, off: list[Replay], on: list[Replay]) -> None:
    evictions, values, times = [], [], []
    for runs in (off, on):
        evictions.append(f"{statistics.mean(it.evictions for it in runs):.3f}")
        values.append(f"{statistics.mean(it.value_ratio for it in runs):.4f}")
        # The times differ a hundredfold between streams, so their mean is geometric.
        times.append(f"{statistics.geometric_mean(it.microseconds for it in runs):.2f}")
    print_row(name, f"`{policy}`", *evictions, *values, *times)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", help="a release build of steadypack")
    parser.add_argument("streams", nargs="*", type=Path, help="[default: generated]")
    parser.add_argument("--seeds", default="20", help="replays to average")
    args = parser.parse_args()

    measures = ("evictions", "value / best", "µs")
    pairs = (name for measure in measures for name in (measure, "with `fill`"))
    print_header("stream", "policy", *pairs)
    files = args.streams or streams.generated(streams.ONE_BUDGET)
    for policy in POLICIES:
        off, on = [], []
        for stream in files:
            flags = ("--seeds", args.seeds)
            off.append(replay(args.binary, stream, policy, *flags))
            on.append(replay(args.binary, stream, policy, *flags, "--fill"))
            print_means(stream.stem, policy, off[-1:], on[-1:])
        print_means("**mean**", policy, off, on)


if __name__ == "__main__":
    main()
