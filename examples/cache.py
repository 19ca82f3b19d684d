#!/usr/bin/env python3
"""A cache that keeps the pages with the most hits for their size.

    python3 examples/cache.py http://localhost:8080

Any number of threads count hits. One thread follows the feed and alone changes what is
stored, because only the feed has every change, in order, and with the expiries.
"""

import argparse
import random
from concurrent.futures import ThreadPoolExecutor
from threading import Condition, Thread

from steadypack import Client, RemoteKnapsack, Solution

# Made-up pages: the size of each, and how often it will be asked for.
SITE = {
    "/home": (300, 80),
    "/search": (200, 50),
    "/video": (900, 35),
    "/prices": (400, 30),
    "/terms": (500, 5),
}


def render(path: str) -> bytes:
    """The slow work that the cache saves."""
    return bytes(SITE[path][0])


class Cache:
    def __init__(self, pack: RemoteKnapsack) -> None:
        self.pack = pack
        self.pages: dict[str, bytes] = {}
        self.revision = 0
        self.progress = Condition()
        Thread(target=self.keep_up, daemon=True).start()

    def get(self, path: str) -> bytes:
        page = self.pages.get(path) or render(path)
        self.pack.patch(path, create=True, weight=len(page), add_value=1, ttl=300)
        return page

    def keep_up(self) -> None:
        for event in self.pack.follow():
            if isinstance(event, Solution):
                self.pages = {path: render(path) for path in event.items}
            else:
                for path in event.removed:
                    del self.pages[path]
                for path in event.added:
                    self.pages[path] = render(path)
            with self.progress:
                self.revision = event.revision
                self.progress.notify_all()

    def wait_for(self, revision: int) -> None:
        with self.progress:
            self.progress.wait_for(lambda: self.revision >= revision)


def main() -> None:
    parser = argparse.ArgumentParser(description="Run a cache against a server.")
    parser.add_argument("url", help="such as http://localhost:8080")
    client = Client(parser.parse_args().url)
    pack = client.knapsack("example-cache", capacity=1000, policy="sticky")
    try:
        cache = Cache(pack)
        requests = [path for path, (_, hits) in SITE.items() for _ in range(hits)]
        random.shuffle(requests)
        with ThreadPoolExecutor(8) as threads:
            served = len(list(threads.map(cache.get, requests)))
        cache.wait_for(pack.revision())

        print(f"{served} requests from 8 threads")
        for item in pack.items():
            place = "cached" if item.id in cache.pages else "not cached"
            print(f"{item.id:8} {item.weight} bytes {item.value:3} hits  {place}")
    finally:
        client.delete_knapsack(pack.name)


if __name__ == "__main__":
    main()
