#!/usr/bin/env python3
"""Measures the service on loopback, each figure beside its yardstick from the same run.

    cargo build --profile dist
    benches/service.py                                # memory and SQLite
    .ci/postgres with benches/service.py --postgres   # a scratch PostgreSQL cluster
    benches/service.py --against OLD_BINARY           # commits and loading, as ratios

It needs Linux and wrk, and for PostgreSQL psql and haproxy.
"""

import argparse
import json
import random
import sqlite3
import subprocess
import tempfile
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, closing
from dataclasses import replace
from pathlib import Path

from serving.balancer import balancer
from serving.comparison import Comparison
from serving.runner import (
    CONNECTIONS,
    RATE_ITEMS,
    WRITES,
    Runner,
    Server,
    capacity_for,
    fresh_postgres,
    item_file,
    report,
    timed,
)

PROBE_INTERVAL = 0.01


def probe(server: Server, method: str, path: str, done: threading.Event) -> list[float]:
    """Latencies of requests that go out on schedule, whatever became of the earlier."""

    def latency(number: int, due: float) -> float:
        item = json.dumps({"weight": 1, "value": number})
        server.call(method, path, item if method == "PUT" else None)
        return time.perf_counter() - due

    sent: list[Future[float]] = []
    with ThreadPoolExecutor(CONNECTIONS) as pool:
        while not done.wait(PROBE_INTERVAL):
            sent.append(pool.submit(latency, len(sent), time.perf_counter()))
    return sorted(request.result() for request in sent)


def report_latency(server: Server, during: str, work: Callable[[], object]) -> None:
    probes = {
        "/healthz": ("GET", "/healthz"),
        "read of another knapsack": ("GET", "/solution"),
        "write to another knapsack": ("PUT", "/knapsacks/probe/items/probe"),
    }
    server.create("probe", 1, "sticky")
    done = threading.Event()
    with ThreadPoolExecutor(len(probes)) as pool:
        running = {
            name: pool.submit(probe, server, *it, done) for name, it in probes.items()
        }
        try:
            work()
        finally:
            done.set()
    for name, future in running.items():
        times = future.result()
        p99, most = times[len(times) * 99 // 100] * 1e3, times[-1] * 1e3
        report(f"{name}, {during}", f"p99 {p99:.1f} ms, max {most:.1f} ms")


class Bench(Runner):
    def write_rates(self, name: str, database: Callable[[], str]) -> None:
        print(
            f"{name}: one knapsack of {RATE_ITEMS:,} items, {CONNECTIONS} connections"
        )
        for policy in ("transport", "sticky"):
            with self.serve(database()) as server:
                base = server.create("rate", RATE_ITEMS, policy)
                server.call("POST", f"{base}/import", item_file(RATE_ITEMS))
                yardstick = self.rate([server], "GET", "/healthz")
                report("/healthz", f"{yardstick:,.0f}/s")
                for label, method, path in WRITES:
                    rate = self.rate([server], method, base + path)
                    report(
                        f"{label}, {policy}",
                        f"{rate:,.0f}/s, {rate / yardstick:.0%} of it",
                    )
                server.call("DELETE", base)

    def solve_time(self, file: bytes) -> float:
        path = self.folder / "items.csv"
        path.write_bytes(file)
        capacity = str(capacity_for(self.items))
        command = [
            str(self.binary),
            "solve",
            str(path),
            "--capacity",
            capacity,
            "--json",
        ]
        return timed(
            lambda: subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        )

    def sqlite_bulk_times(self, file: bytes) -> tuple[float, float]:
        """How long SQLite alone takes to store the rows, synced, and to read them."""
        with closing(
            sqlite3.connect(self.folder / "bulk.db", isolation_level=None)
        ) as db:
            db.executescript("""
                PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA temp_store = MEMORY;
                CREATE TEMP TABLE source (id, weight, value);
                CREATE TABLE items (id TEXT PRIMARY KEY, weight, value) WITHOUT ROWID;
            """)
            rows = sorted(row.split(",") for row in file.decode().splitlines()[1:])
            db.executemany("INSERT INTO source VALUES (?, ?, ?)", rows)
            store = timed(lambda: db.execute("INSERT INTO items SELECT * FROM source"))
            scan = "SELECT max(id), max(weight), max(value) FROM items"
            return store, timed(lambda: db.execute(scan).fetchall())

    def report_memory(self, server: Server, when: str, field: str = "VmRSS") -> None:
        time.sleep(2)  # Freed memory goes back to the system within this.
        report(
            f"memory {when}", f"{server.memory(field) / self.items:.0f} bytes an item"
        )

    def at_scale(
        self, database: str, file: bytes, solve: float, bulk: tuple[float, float]
    ) -> None:
        def report_time(label: str, seconds: float, own: float) -> None:
            report(
                label,
                f"{seconds:.2f} s, {(seconds - own) / solve:.1f} x solve + {own:.2f} s",
            )

        with self.serve(database) as server:
            base = server.create("large", self.items, "transport")
            took = timed(lambda: server.call("POST", f"{base}/import", file))
            report_time("import", took, bulk[0])
            self.report_memory(server, "after the import")
            self.report_memory(server, "at the import's peak", "VmHWM")
            server.call("GET", f"{base}/items?limit=1")
            self.report_memory(server, "after a listing too")
        if database == "memory":
            return
        start = time.perf_counter()
        with self.serve(database) as server:
            server.call("GET", f"{base}/items/item-0")
            report_time("restart", time.perf_counter() - start, bulk[1])
            self.report_memory(server, "after the restart")
            server.call("DELETE", base)

    def beside_long_work(self, database: str, file: bytes) -> None:
        with self.serve(database) as server:
            base = server.create("large", self.items, "transport")

            def read_whole() -> None:
                for shape in ("json", "csv") * 3:
                    server.call("GET", f"{base}/solution?format={shape}")

            report_latency(server, "when idle", lambda: time.sleep(2))
            report_latency(
                server,
                "during an import",
                lambda: server.call("POST", f"{base}/import", file),
            )
            report_latency(server, "during whole reads", read_whole)

            def delete() -> None:
                server.call("DELETE", base)
                time.sleep(2)  # SQLite sweeps its rows away after the answer.

            report_latency(server, "during its deletion", delete)

    def large_knapsack(self, stores: dict[str, Callable[[], str]]) -> None:
        file = item_file(self.items)
        solve = self.solve_time(file)
        for name, database in stores.items():
            print(f"{name}: {self.items:,} items, which `solve` does in {solve:.2f} s")
            bulk = self.sqlite_bulk_times(file) if name == "SQLite" else (0.0, 0.0)
            self.at_scale(database(), file, solve, bulk)
            self.beside_long_work(database(), file)

    def several_servers(self, url: str) -> None:
        print(f"PostgreSQL: {CONNECTIONS} connections in all, sticky")
        with ExitStack() as stack:
            servers = [stack.enter_context(self.serve(url)) for _ in range(3)]
            bases = [
                servers[0].create(f"shared-{n}", RATE_ITEMS, "sticky")
                for n in range(16)
            ]
            for count, knapsacks in [(1, 1), (3, 1), (1, 16), (3, 16)]:
                path = "/knapsacks/shared-{knapsack}/items"
                rate = self.rate(servers[:count], "POST", path, knapsacks)
                report(
                    f"add an item, servers: {count}, knapsacks: {knapsacks}",
                    f"{rate:,.0f}/s",
                )
            for count in (1, 3):
                with balancer(servers[:count], self.folder) as front:
                    rate = self.rate([front], "POST", path, 16)
                report(
                    f"add an item through HAProxy, servers: {count}, knapsacks: 16",
                    f"{rate:,.0f}/s",
                )
            for label, path in [("an item", "/items/auto-1"), ("the totals", "/stats")]:
                rate = self.rate(servers[:1], "GET", bases[0] + path)
                report(f"read {label}, servers: 1", f"{rate:,.0f}/s")
            for base in bases:
                servers[0].call("DELETE", base)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    dist = Path(__file__).resolve().parent.parent / "target/dist/steadypack"
    parser.add_argument("--binary", type=Path, default=dist)
    parser.add_argument("--against", type=Path, help="an older binary to compare with")
    parser.add_argument("--rounds", type=int, default=1, help="of each comparison")
    parser.add_argument("--folder", help="where to put SQLite's files; not a RAM disk")
    parser.add_argument("--seconds", type=int, default=5, help="of each run of wrk")
    parser.add_argument(
        "--items", type=int, default=1_000_000, help="in the large knapsack"
    )
    parser.add_argument("--only", choices=["rates", "scale"])
    parser.add_argument(
        "--postgres",
        action="store_true",
        help="make databases in the cluster at STEADYPACK_TEST_POSTGRES",
    )
    args = parser.parse_args()
    random.seed(0)
    with tempfile.TemporaryDirectory(dir=args.folder) as folder:
        bench = Bench(args.binary, Path(folder), args.seconds, args.items)
        stores: dict[str, Callable[[], str]]
        if args.postgres:
            stores = {"PostgreSQL": fresh_postgres}
        else:
            stores = {"memory": lambda: "memory", "SQLite": bench.fresh_sqlite}
        if args.against:
            stores.pop("memory", None)
            [store] = stores.items()
            old = replace(bench, binary=args.against)
            comparison = Comparison(old, bench, args.rounds, *store)
            if args.only != "scale":
                comparison.commits(knapsacks=1)
                comparison.commits(knapsacks=16)
            if args.only != "rates":
                comparison.loading()
            return
        if args.only != "scale":
            for name, database in stores.items():
                bench.write_rates(name, database)
            if args.postgres:
                bench.several_servers(stores["PostgreSQL"]())
        if args.only != "rates":
            bench.large_knapsack(stores)


if __name__ == "__main__":
    main()
