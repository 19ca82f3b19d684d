#!/usr/bin/env python3
"""The time to load a problem with rules and to prove its optimum, against HiGHS.

Needs `pip install highspy`. HiGHS runs on one thread, to a gap of 0. Our time is that of two requests
to a server, with their JSON, and HiGHS's leaves out building its model. A search that either side
gives up counts as the time that it took. The two must agree on every optimum that both prove.
"""

import argparse
import json
import statistics
import tempfile
import time
from collections.abc import Iterable
from pathlib import Path

import highs
import problems
from replays import print_header, print_row
from serving.runner import Runner, Server
from streams import Line

# Under this, HiGHS's time is mostly that of starting.
QUICK_SECONDS = 0.02


def optimize(server: Server, problem: Line) -> tuple[Line, float]:
    """The answer to `POST /optimize`, and the seconds that it and the load took."""
    settings = {key: field for key, field in problem.items() if key != "items"}
    server.call("PUT", "/knapsacks/it", json.dumps({"policy": "sticky", **settings}))
    batch = json.dumps({"ops": [{"op": "put", **item} for item in problem["items"]]})
    began = time.perf_counter()
    server.call("POST", "/knapsacks/it/batch", batch)
    answer = server.call("POST", "/knapsacks/it/optimize")
    seconds = time.perf_counter() - began
    server.call("DELETE", "/knapsacks/it")
    return json.loads(answer), seconds


def compare(server: Server, named: Iterable[tuple[str, Line]], limit: float) -> None:
    print_header(
        "Problem", "Items", "HiGHS, ms", "Ours, ms", "Times faster", "Unproven by"
    )
    speedups, proofs = [], []
    for name, problem in named:
        theirs = highs.solve(problem, problem["items"], 0, limit)
        ours, seconds = optimize(server, problem)
        if theirs.is_proven and ours["optimal"]:
            chosen = [
                item for item in problem["items"] if item["id"] in (theirs.ids or ())
            ]
            best = None if theirs.ids is None else sum(item["value"] for item in chosen)
            value = None if "conflict" in ours else ours["solution"]["value"]
            assert value == best, f"{name}: we have {value}, and HiGHS has {best}"
        if theirs.seconds >= QUICK_SECONDS:
            speedups.append(theirs.seconds / seconds)
        proofs.append({"HiGHS": theirs.is_proven, "us": ours["optimal"]})
        print_row(
            name,
            str(len(problem["items"])),
            f"{theirs.seconds * 1e3:,.0f}",
            f"{seconds * 1e3:,.1f}",
            f"{theirs.seconds / seconds:,.1f}",
            " and ".join(who for who, has in proofs[-1].items() if not has),
        )
    mean = statistics.geometric_mean(speedups)
    print(f"\nOn the {len(speedups)} that take HiGHS {QUICK_SECONDS} s or more:")
    print(f"at least {min(speedups):,.1f}x, geometric mean {mean:,.1f}x.")
    for who in ("HiGHS", "us"):
        print(
            f"Proven by {who}: {sum(proof[who] for proof in proofs)} of {len(proofs)}."
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path, help="a release build of steadypack")
    parser.add_argument("problems", nargs="*", type=Path, help="[default: generated]")
    parser.add_argument("--seeds", type=int, default=2, help="problems of each size")
    parser.add_argument("--limit", type=float, default=20.0, help="seconds for HiGHS")
    args = parser.parse_args()
    given = [(path.stem, json.loads(path.read_text())) for path in args.problems]
    with tempfile.TemporaryDirectory() as folder:
        runner = Runner(args.binary.resolve(), Path(folder), seconds=0, items=0)
        with runner.serve("memory") as server:
            compare(server, given or problems.generate(args.seeds), args.limit)


if __name__ == "__main__":
    main()
