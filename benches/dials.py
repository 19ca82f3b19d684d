#!/usr/bin/env python3
"""What `max_evictions` and `preempt_ratio` cost in time, value and evictions.

Each job of a stream is put in one of three classes, worth 1, 1,000 and 1,000,000. A job *waits behind
lower classes* if it would fit once all the jobs of those had left. That is checked after every update,
on a server. The other figures are from `replay`, whose settings take turns and count their best round.
"""

import argparse
import json
import tempfile
import zlib
from collections import Counter
from pathlib import Path

import streams
from replays import print_header, print_row, replay
from serving.runner import Runner, Server
from streams import Line

CLASSES = (1, 1000, 1_000_000)
DIALS: tuple[Line, ...] = (
    {},
    {"preempt_ratio": 2},
    {"max_evictions": 1},
    {"max_evictions": 0},
)


def in_classes(lines: list[Line]) -> list[Line]:
    def revalued(line: Line) -> Line:
        line = {key: field for key, field in line.items() if key != "best"}
        if "value" in line:
            line["value"] = CLASSES[zlib.crc32(line["id"].encode()) % len(CLASSES)]
        return line

    start, *updates = map(revalued, lines)
    return [start | {"items": [revalued(item) for item in start["items"]]}, *updates]


def uses(job: Line) -> Counter[str]:
    return Counter({"capacity": job["weight"], **job.get("uses", {})})


def waits_and_value(server: Server, lines: list[Line], dial: Line) -> tuple[int, int]:
    """After how many updates a job waits behind lower classes, and the sum of the values."""
    start, *updates = lines
    limits = {"capacity": start["capacity"], **start.get("limits", {})}
    settings = {key: start[key] for key in start.keys() & {"capacity", "limits"}}
    server.call(
        "PUT", "/knapsacks/it", json.dumps({"policy": "sticky", **settings, **dial})
    )
    waiting: dict[str, Line] = {}
    running: dict[str, Line] = {}
    # What the jobs of each class and of those above it use.
    taken = {value: Counter[str]() for value in CLASSES}

    def move(id: str, source: dict[str, Line], sign: int) -> Line:
        job = source.pop(id)
        for value in CLASSES[: CLASSES.index(job["value"]) + 1]:
            taken[value].update(
                {name: sign * amount for name, amount in uses(job).items()}
            )
        return job

    def is_behind(job: Line) -> bool:
        return job["value"] > CLASSES[0] and all(
            taken[job["value"]][name] + amount <= streams.declared_for(name, limits, 0)
            for name, amount in uses(job).items()
        )

    waits = total = 0
    load = [{"op": "put", **job} for job in start["items"]]
    for batch in [load, *([update] for update in updates)]:
        change = json.loads(
            server.call("POST", "/knapsacks/it/batch", json.dumps({"ops": batch}))
        )
        for id in change["removed"]:
            waiting[id] = move(id, running, -1)
        for update in batch:
            if update["op"] == "delete":
                del waiting[update["id"]]
            elif update["id"] not in running:
                waiting[update["id"]] = update
        for id in change["added"]:
            running[id] = move(id, waiting, 1)
        waits += any(map(is_behind, waiting.values()))
        total += change["solution"]["value"]
    server.call("DELETE", "/knapsacks/it")
    return waits, total


def compare(
    binary: Path, server: Server, stream: Path, folder: Path, rounds: int
) -> None:
    lines = in_classes(streams.read(stream))
    files = [
        streams.write(folder / f"{number}.jsonl", [lines[0] | dial, *lines[1:]])
        for number, dial in enumerate(DIALS)
    ]
    turns = [
        [replay(str(binary), file, "sticky") for file in files] for _ in range(rounds)
    ]
    runs = [
        min(own, key=lambda run: run.microseconds) for own in zip(*turns, strict=True)
    ]
    served = [waits_and_value(server, lines, dial) for dial in DIALS]
    for dial, run, (waits, value) in zip(DIALS, runs, served, strict=True):
        print_row(
            stream.stem,
            ", ".join(f"`{name}` {amount}" for name, amount in dial.items()) or "none",
            f"{run.microseconds / runs[0].microseconds:.1f}",
            f"{value / served[0][1]:.3f}",
            f"{run.evictions:.3f}",
            f"{waits / len(lines):.1%}",
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path, help="a release build of steadypack")
    parser.add_argument("streams", nargs="*", type=Path, help="[default: generated]")
    parser.add_argument("--rounds", type=int, default=9)
    args = parser.parse_args()
    print_header(
        "Stream",
        "Setting",
        "Time",
        "Value",
        "Evictions",
        "A job waits behind lower classes",
    )
    with tempfile.TemporaryDirectory() as folder:
        runner = Runner(args.binary.resolve(), Path(folder), seconds=0, items=0)
        with runner.serve("memory") as server:
            for stream in args.streams or streams.generated(["uncorrelated", "teams"]):
                compare(args.binary, server, stream, Path(folder), args.rounds)


if __name__ == "__main__":
    main()
