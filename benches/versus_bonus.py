#!/usr/bin/env python3
"""Evictions under `sticky`, against an exact solver that favours the items it has selected.

The rival solves again at every update, with a flat bonus on each selected item. A larger bonus
evicts less and loses more value. So on each stream the bonus is doubled until the rival's mean
value falls under `sticky`'s, and then bisected. Of the bonuses tried that keep at least `sticky`'s
mean value, the one with the fewest evictions is compared.
"""

import argparse
import statistics
import subprocess
import tempfile
from pathlib import Path

import streams
from replays import Replay, print_header, print_row, replay, replay_with

# A bonus is a percentage of the mean value of an item.
FIRST_BONUS = 4.0
# Past this the rival all but never evicts.
LARGEST_BONUS = 4096.0


def with_optima(binary: str, stream: Path, folder: Path) -> Path:
    """The stream with `best` on every line, so that both sides are measured against the same."""
    start, *updates = streams.read(stream)
    if all("best" in update for update in updates):
        return stream
    steps = folder / "steps.csv"
    replay(binary, stream, "exact", "--steps", str(steps))
    header, *rows = (row.split(",") for row in steps.read_text().splitlines())
    for update, row in zip(updates, rows, strict=True):
        update["best"] = row[header.index("value")]
    return streams.write(folder / stream.name, [start, *updates])


def match_value(
    binary: str, stream: Path, value: float, bisections: int
) -> tuple[float, Replay]:
    """The bonus that evicts the least at a mean value of at least `value`, and its run."""
    enough: dict[float, Replay] = {}

    def keeps_value(bonus: float) -> bool:
        *_, run = replay_with(binary, stream, "--bonus", f"{bonus:f}%")
        if run.value_ratio >= value:
            enough[bonus] = run
        return bonus in enough

    low, high = 0.0, FIRST_BONUS
    while high <= LARGEST_BONUS and keeps_value(high):
        low, high = high, 2 * high
    for _ in range(bisections if high <= LARGEST_BONUS else 0):
        middle = (low + high) / 2
        if keeps_value(middle):
            low = middle
        else:
            high = middle
    if not enough:
        return 0, replay(binary, stream, "exact")
    return min(enough.items(), key=lambda tried: tried[1].evictions)


def cells(runs: list[Replay]) -> list[str]:
    return [
        f"{statistics.mean(run.recourse for run in runs):.2f}",
        f"{statistics.mean(run.evictions for run in runs):.3f}",
        str(max(run.most_evictions for run in runs)),
        f"{statistics.mean(run.value_ratio for run in runs):.3f}",
        f"{min(run.least_ratio for run in runs):.3f}",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", help="a release build of steadypack")
    parser.add_argument("streams", nargs="*", type=Path, help="[default: generated]")
    parser.add_argument("--bisections", type=int, default=4)
    args = parser.parse_args()

    figures = ("recourse", "evictions", "most at once", "value / best", "least")
    print_header("stream", "policy", *figures)
    ours, theirs = [], []
    for stream in args.streams or streams.generated(streams.ONE_BUDGET):
        with tempfile.TemporaryDirectory() as folder:
            try:
                known = with_optima(args.binary, stream, Path(folder))
                sticky = replay(args.binary, known, "sticky")
                value = sticky.value_ratio
                bonus, rival = match_value(args.binary, known, value, args.bisections)
            except subprocess.CalledProcessError:
                print_row(stream.stem, "left out: the replay failed")
                continue
        print_row(stream.stem, "`sticky`", *cells([sticky]))
        print_row("", f"a bonus of {bonus:g}%", *cells([rival]))
        ours.append(sticky)
        theirs.append(rival)
    if ours:
        print_row(f"**all {len(ours)}**", "`sticky`", *cells(ours))
        print_row("", "a bonus", *cells(theirs))


if __name__ == "__main__":
    main()
