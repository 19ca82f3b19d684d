#!/usr/bin/env python3
"""A job scheduler for one machine, with cores, memory and a quota for each team.

    python3 examples/scheduler.py http://localhost:8080

A job runs while it is selected. It holds a lease, so if its owner goes silent the
server deletes it and hands its room on.
"""

import argparse
from collections.abc import Iterator

from steadypack import Change, Client, RemoteKnapsack, Solution

LEASE_SECONDS = 60


def open_machine(client: Client) -> RemoteKnapsack:
    limits = {"cores": 16, "team/*": 2}
    return client.knapsack("example-jobs", capacity=64, limits=limits, fill=True)


def submit(pack: RemoteKnapsack, job: str, cores: int, gib: int, worth: int) -> Change:
    team, _ = job.split("/")
    uses = {"cores": cores, f"team/{team}": 1}
    return pack.put(job, gib, worth, uses=uses, eviction_cost=30, ttl=LEASE_SECONDS)


def renew(pack: RemoteKnapsack, job: str, seconds: float = LEASE_SECONDS) -> Change:
    return pack.patch(job, ttl=seconds)


def dispatch(feed: Iterator[Solution | Change]) -> None:
    """Acts on the next change. A real dispatcher would loop, in a process of its own."""
    event = next(feed)
    if isinstance(event, Solution):
        print("  run only", *event.items)
        return
    for job in event.removed:
        print(
            f"  stop {job}" + (", whose lease ran out" if job in event.expired else "")
        )
    for job in event.added:
        print("  start", job)


def demonstrate(pack: RemoteKnapsack) -> None:
    feed = pack.follow(pack.solution().cursor)
    for job, cores, gib, worth in [
        ("ml/train", 12, 40, 100),
        ("web/build", 2, 8, 20),
        ("web/lint", 1, 2, 2),
        ("web/docs", 1, 2, 1),
        ("data/report", 12, 16, 120),
        ("ops/restore", 12, 48, 300),
    ]:
        print(
            f"{job} asks for {cores} of the cores and {gib} GiB, and is worth {worth}"
        )
        submit(pack, job, cores, gib, worth)
        dispatch(feed)
        if (item := pack.get(job)) and not item.selected:
            print("  it waits for", " and ".join(item.blocked_by))

    print("ops/restore renews its lease for a moment, and then goes silent")
    renew(pack, "ops/restore", seconds=0.2)
    dispatch(feed)  # The renewal, which moves nothing.
    dispatch(feed)

    print("web/build finishes")
    pack.delete("web/build")
    dispatch(feed)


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
