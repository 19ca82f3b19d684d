#!/usr/bin/env python3
"""What `fill` costs and gains on each stream, per update, under both policies."""

import argparse
import statistics
from pathlib import Path

from replays import POLICIES, Replay, print_header, print_row, replay


def print_pair(name: str, policy: str, off: Replay, on: Replay) -> None:
    print_row(
        name,
        f"`{policy}`",
        *(f"{run.evictions:.3f}" for run in (off, on)),
        *(f"{run.value_ratio:.4f}" for run in (off, on)),
        *(f"{run.microseconds:.2f}" for run in (off, on)),
    )


def mean(runs: tuple[Replay, ...]) -> Replay:
    """The times differ a hundredfold between streams, so their mean is geometric."""
    return Replay(
        statistics.geometric_mean(run.microseconds for run in runs),
        statistics.mean(run.evictions for run in runs),
        statistics.mean(run.value_ratio for run in runs),
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", help="a release build of steadypack")
    parser.add_argument("streams", nargs="+", type=Path)
    parser.add_argument("--seeds", default="10", help="replays to average")
    args = parser.parse_args()

    measures = ("evictions", "value / best", "µs")
    pairs = (name for measure in measures for name in (measure, "with `fill`"))
    print_header("stream", "policy", *pairs)
    for policy in POLICIES:
        runs = []
        for stream in args.streams:
            off, on = (
                replay(args.binary, stream, policy, "--seeds", args.seeds, *flags)
                for flags in ([], ["--fill"])
            )
            print_pair(stream.stem, policy, off, on)
            runs.append((off, on))
        print_pair("**mean**", policy, *map(mean, zip(*runs, strict=True)))


if __name__ == "__main__":
    main()
