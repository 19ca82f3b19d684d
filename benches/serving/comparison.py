"""Commits and loading, as ratios to an older binary."""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from statistics import median

from .runner import CONNECTIONS, RATE_ITEMS, WRITES, Runner, item_file, report, timed


def commit_rates(
    method: str, path: str, knapsacks: int, runner: Runner, database: str
) -> dict[str, float]:
    with runner.serve(database) as server:
        for number in range(knapsacks):
            items = RATE_ITEMS // knapsacks
            base = server.create(f"rate-{number}", items, "sticky")
            server.call("POST", f"{base}/import", item_file(items))
        target = "/knapsacks/rate-{knapsack}" + path
        return {
            "/healthz": replace(runner, seconds=1).rate([server], "GET", "/healthz"),
            "writes": runner.rate([server], method, target, knapsacks),
        }


def loading_times(runner: Runner, database: str, file: bytes) -> dict[str, float]:
    with runner.serve(database) as server:
        base = server.create("large", runner.items, "transport")
        took = timed(lambda: server.call("POST", f"{base}/import", file))
        stopping = time.perf_counter()
    # SQLite moves the rows into their table after the answer, and a stop waits for that.
    start = time.perf_counter()
    with runner.serve(database) as server:
        server.call("GET", f"{base}/items/item-0")
        restart = time.perf_counter() - start
    return {
        "import": took,
        "import, and a clean stop": took + start - stopping,
        "restart": restart,
    }


def ratios(above: list[float], below: list[float]) -> str:
    """Round by round, since the machine's speed drifts between rounds."""
    each = sorted(a / b for a, b in zip(above, below, strict=True))
    quarter = len(each) // 4
    return f"{median(each):.2f} x (middle half {each[quarter]:.1f} to {each[-1 - quarter]:.1f})"


@dataclass(frozen=True)
class Comparison:
    """Two binaries take turns, each time on a new database. Medians are reported."""

    old: Runner
    new: Runner
    rounds: int
    name: str
    database: Callable[[], str]

    def measure(
        self, figures: Callable[[Runner, str], dict[str, float]]
    ) -> dict[str, tuple[list[float], list[float]]]:
        runs = [
            [figures(runner, self.database()) for runner in (self.old, self.new)]
            for _ in range(self.rounds)
        ]
        return {
            label: (
                [old[label] for old, _ in runs],
                [new[label] for _, new in runs],
            )
            for label in runs[0][0]
        }

    def commits(self, knapsacks: int) -> None:
        print(f"{self.name}: {CONNECTIONS} connections, knapsacks: {knapsacks}, sticky")
        # Each kind starts afresh. Else only the faster build might find a full log to prune.
        for label, method, path in WRITES:
            rates = self.measure(partial(commit_rates, method, path, knapsacks))
            (old, new), (_, yardstick) = rates["writes"], rates["/healthz"]
            change = f"{median(old):,.0f}/s to {median(new):,.0f}/s"
            share = f"{median(new) / median(yardstick):.0%} of /healthz"
            report(label, f"{change}, {ratios(new, old)}, {share}")

    def loading(self) -> None:
        print(f"{self.name}: {self.new.items:,} items")
        file = item_file(self.new.items)
        times = self.measure(lambda runner, at: loading_times(runner, at, file))
        for label, (old, new) in times.items():
            change = f"{median(old):.2f} s to {median(new):.2f} s"
            report(label, f"{change}, {ratios(old, new)}")
