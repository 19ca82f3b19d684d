#!/usr/bin/env python3
"""A job scheduler for one machine, with classes of jobs and a quota for each team.

    python3 examples/scheduler.py http://localhost:8080

A job runs while it is selected. It is safe from eviction for its first ten minutes, and
after an eviction it pauses for five. It holds a lease, so if its owner goes silent the
server deletes it and hands its room on.
"""

import argparse
import heapq
from contextlib import suppress
from typing import Literal

from steadypack import Change, Client, Conflict, NotFound, RemoteKnapsack

WORTH = {"production": 1_000_000, "batch": 1_000, "spare": 1}
LEASE_SECONDS = 60
PROTECTED_MINUTES = 10
PAUSED_MINUTES = 5


def open_machine(client: Client) -> RemoteKnapsack:
    limits = {"cores": 16, "team/*": 2}
    return client.knapsack(
        "example-jobs", capacity=64, limits=limits, fill=True, preempt_ratio=10
    )


def submit(pack: RemoteKnapsack, job: str, kind: str, cores: int, gib: int) -> Change:
    team, _ = job.split("/")
    uses = {"cores": cores, f"team/{team}": 1}
    return pack.put(job, gib, WORTH[kind], uses=uses, ttl=LEASE_SECONDS)


class Dispatcher:
    """Starts and stops jobs as the feed says. Its clock is moved by hand."""

    def __init__(self, pack: RemoteKnapsack) -> None:
        self.pack = pack
        self.running: set[str] = set()
        self.minute = 0
        self.timers: list[tuple[int, str, Literal["pinned", "excluded"]]] = []

    def act_on(self, change: Change) -> None:
        for job in sorted(self.running.intersection(change.removed)):
            self.running.remove(job)
            cause = ", whose lease ran out" if job in change.expired else ""
            print(f"  stop {job}{cause}")
            if job in change.evicted:
                self.pause(job)
        for job in change.added:
            self.start(job)

    def start(self, job: str) -> None:
        # The job may have been evicted or deleted since the change. It then stays stopped.
        with suppress(Conflict, NotFound):
            self.pack.patch(job, pinned=True, if_selected=True)
            self.clear_later(PROTECTED_MINUTES, job, "pinned")
            self.running.add(job)
            print("  start", job)

    def pause(self, job: str) -> None:
        with suppress(NotFound):
            self.pack.patch(job, excluded=True)
            self.clear_later(PAUSED_MINUTES, job, "excluded")

    def clear_later(
        self, minutes: int, job: str, field: Literal["pinned", "excluded"]
    ) -> None:
        heapq.heappush(self.timers, (self.minute + minutes, job, field))

    def let_pass(self, minutes: int) -> None:
        self.minute += minutes
        due = []
        while self.timers and self.timers[0][0] <= self.minute:
            _, job, field = heapq.heappop(self.timers)
            due.append({"op": "patch", "id": job, field: False, "if_present": True})
        if due:
            self.pack.batch(due)


def demonstrate(pack: RemoteKnapsack) -> None:
    dispatcher, feed = Dispatcher(pack), pack.follow(pack.solution().cursor)

    def dispatch() -> None:
        """A real dispatcher would follow the feed for ever, in a process of its own."""
        for change in feed:
            assert isinstance(change, Change), "the history was lost"
            dispatcher.act_on(change)
            if change.revision == pack.revision():
                return

    for job, kind, cores, gib in [
        ("web/shop", "production", 8, 24),
        ("ml/tune", "spare", 6, 16),
        ("web/lint", "spare", 1, 2),
        ("data/report", "batch", 6, 16),
    ]:
        print(f"{job} ({kind}) asks for {cores} of the cores and {gib} GiB")
        submit(pack, job, kind, cores, gib)
        dispatch()
        if (item := pack.get(job)) and not item.selected:
            print("  it waits for", " and ".join(item.blocked_by))

    print("ten minutes pass")
    dispatcher.let_pass(10)
    dispatch()

    print("data/report finishes")
    pack.delete("data/report")
    dispatch()

    print("five minutes pass")
    dispatcher.let_pass(5)
    dispatch()

    print("web/lint renews its lease for a moment, and then goes silent")
    pack.patch("web/lint", ttl=0.2)
    while "web/lint" in dispatcher.running:
        dispatch()


def main() -> None:
    parser = argparse.ArgumentParser(description="Run a scheduler against a server.")
    parser.add_argument("url", help="such as http://localhost:8080")
    with Client(parser.parse_args().url) as client:
        pack = open_machine(client)
        try:
            demonstrate(pack)
        finally:
            client.delete_knapsack(pack.name)


if __name__ == "__main__":
    main()
