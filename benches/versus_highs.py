#!/usr/bin/env python3
"""Time and evictions per update under limits, minimums and requirements, against HiGHS.

Needs `pip install highspy`. HiGHS solves evenly spaced steps of each stream, on one thread, to a
gap of ε/8. A solve that runs into the time limit counts as the limit, and building the model is
not timed: both favour HiGHS. Its evictions are those between a sampled step and the next. A step
at which it finds no way to meet the minimums counts for its time alone.

Then the same engine is timed at two sizes, a factor of ten apart, each with updates in proportion.
"""

import argparse
import statistics
import tempfile
from pathlib import Path

import highs
import streams
from replays import Replay, print_header, print_row, replay
from streams import Line

EPSILON = 0.05


def solve_samples(lines: list[Line], samples: int, limit: float) -> tuple[float, float]:
    """HiGHS's mean seconds for a solve, and its mean evictions for an update."""
    times, evictions = [], []
    for before, after in streams.sampled_updates(lines, samples):
        old = highs.solve(lines[0], before, EPSILON / 8, limit)
        new = highs.solve(lines[0], after, EPSILON / 8, limit)
        times += [old.seconds, new.seconds]
        if old.ids is not None and new.ids is not None:
            evictions.append(len((old.ids - new.ids) & {item["id"] for item in after}))
    return statistics.mean(times), statistics.mean(evictions or [float("nan")])


def median_run(binary: str, lines: list[Line], repeats: int) -> Replay:
    with tempfile.TemporaryDirectory() as folder:
        stream = streams.write(Path(folder, "stream.jsonl"), lines)
        runs = [replay(binary, stream, "sticky") for _ in range(repeats)]
    return sorted(runs, key=lambda run: run.microseconds)[len(runs) // 2]


def grown(lines: list[Line], factor: int) -> list[Line]:
    """Each item and update `factor` times over, under amounts that are as many times as large."""

    def copy_of(line: Line, copy: int) -> Line:
        line = {key: value for key, value in line.items() if key != "best"}
        if "requires" in line:
            line["requires"] = [f"{id}.{copy}" for id in line["requires"]]
        return line | {"id": f"{line['id']}.{copy}"}

    def copies(originals: list[Line]) -> list[Line]:
        return [copy_of(line, copy) for line in originals for copy in range(factor)]

    start, *updates = lines
    scaled = {"op": "start", "capacity": start["capacity"] * factor}
    for key in start.keys() & {"limits", "minimums"}:
        scaled[key] = {name: amount * factor for name, amount in start[key].items()}
    return [scaled | {"items": copies(start.get("items", []))}, *copies(updates)]


def compare(args: argparse.Namespace) -> None:
    theirs = ("HiGHS, ms", "Its evictions")
    ours = ("`sticky`, µs", "Slowest, ms", "Evictions", "Most at once", "Uncertified")
    print_header("Stream", *theirs, *ours, "Times faster")
    speedups, our_evictions, their_evictions = [], [], []
    for stream in args.streams or streams.generated(streams.WITH_RULES):
        lines = streams.read(stream)
        seconds, evictions = solve_samples(lines, args.samples, args.limit)
        run = median_run(args.binary, lines, args.repeats)
        speedups.append(seconds * 1e6 / run.microseconds)
        our_evictions.append(run.evictions)
        their_evictions.append(evictions)
        print_row(
            stream.stem,
            f"{seconds * 1e3:,.1f}",
            f"{evictions:.2f}",
            f"{run.microseconds:,.1f}",
            f"{run.slowest_microseconds / 1e3:,.1f}",
            f"{run.evictions:.3f}",
            str(run.most_evictions),
            f"{run.uncertified:.1%}",
            f"{speedups[-1]:,.0f}",
        )
    mean = statistics.geometric_mean(speedups)
    print(f"\nAt least {min(speedups):,.0f}x, geometric mean {mean:,.0f}x.")
    means = statistics.mean(our_evictions), statistics.mean(their_evictions)
    print("Mean evictions: {:.3f}, against {:.2f}.\n".format(*means))


def scale(args: argparse.Namespace) -> None:
    pairs = {}
    if not args.no_groups:
        small, large = (streams.generate("variants", it) for it in (50, 500))
        pairs["10⁴ and 10⁵ one-of groups"] = (small, large)
    for stream in args.grow:
        lines = streams.read(stream)
        pairs[f"{stream.stem}, and tenfold"] = (lines, grown(lines, 10))
    if pairs:
        print_header("Stream", "Smaller, µs", "Larger, µs", "Ratio")
    for name, pair in pairs.items():
        less, more = (
            median_run(args.binary, it, args.repeats).microseconds for it in pair
        )
        print_row(name, f"{less:.2f}", f"{more:.2f}", f"{more / less:.2f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", help="a release build of steadypack")
    parser.add_argument("streams", nargs="*", type=Path, help="[default: generated]")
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
    parser.add_argument(
        "--no-groups",
        action="store_true",
        help="skip the large streams of one-of groups",
    )
    args = parser.parse_args()
    compare(args)
    scale(args)


if __name__ == "__main__":
    main()
