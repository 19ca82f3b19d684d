#!/usr/bin/env python3
"""Keeps a copy of a knapsack's selection, and prints each id that enters or leaves it.

    python3 examples/mirror.py http://localhost:8080/knapsacks/default

It sends the token in STEADYPACK_READ_TOKEN or STEADYPACK_TOKEN, if there is one.
"""

import argparse
import json
import os
import sys
import time
from collections.abc import Iterable
from http import HTTPStatus
from http.client import HTTPException, HTTPResponse
from typing import Any
from urllib.error import HTTPError
from urllib.request import Request, urlopen

RETRY_SECONDS = 1
# The feed speaks at least every 15 seconds, so a longer silence is a dead connection.
SILENCE_SECONDS = 45


class Mirror:
    """The selection as of `cursor`, which is None until it has been read whole."""

    def __init__(self, url: str, token: str | None) -> None:
        self.url = url.rstrip("/")
        self.headers = {"Authorization": f"Bearer {token}"} if token else {}
        self.selected: set[str] = set()
        self.cursor: str | None = None

    def run(self) -> None:
        """Follows through drops and restarts, until a refusal that no retry can mend."""
        while True:
            try:
                if self.cursor is None:
                    self.load()
                self.follow()
            except HTTPError as error:
                self.handle_refusal(error)
            except BrokenPipeError:
                return  # Whatever read our output has gone.
            except (OSError, HTTPException) as error:
                print(f"reconnecting: {error}", file=sys.stderr)
            time.sleep(RETRY_SECONDS)

    def load(self) -> None:
        """Reads the whole selection, and applies how it differs from the copy."""
        with self.get("/solution", "application/json") as response:
            solution = json.load(response)
        items = set(solution["items"])
        added, removed = sorted(items - self.selected), sorted(self.selected - items)
        self.apply(added, removed)
        self.reach(solution)

    def follow(self) -> None:
        """Applies the changes after `cursor`, until the feed closes."""
        with self.get(f"/changes?cursor={self.cursor}", "text/event-stream") as feed:
            for line in feed:
                if line == b"event: problem\n":
                    # The history that we followed is gone, as after a failover.
                    self.cursor = None
                    return
                # A line with no end was cut short. It comes again after the reconnect.
                if not (line.startswith(b"data:") and line.endswith(b"\n")):
                    continue
                change = json.loads(line.removeprefix(b"data:"))
                self.apply(change["added"], change["removed"])
                self.reach(change)

    def apply(self, added: Iterable[str], removed: Iterable[str]) -> None:
        """Your own work goes here: stop what left, then start what entered."""
        for item in removed:
            self.selected.remove(item)
            print(f"- {item}")
        for item in added:
            self.selected.add(item)
            print(f"+ {item}")

    def reach(self, answer: dict[str, Any]) -> None:
        """The cursor names the history too, so a resume can never land in another."""
        self.cursor = answer["cursor"]
        revision = answer["revision"]
        print(f"revision {revision}: {len(self.selected)} selected", flush=True)

    def handle_refusal(self, error: HTTPError) -> None:
        is_ours = error.headers.get_content_type() == "application/problem+json"
        detail = json.load(error)["detail"] if is_ours else str(error)
        if error.code == HTTPStatus.GONE:
            self.cursor = None
        elif error.code != HTTPStatus.TOO_MANY_REQUESTS and error.code < 500:
            sys.exit(f"error: {detail}")
        print(f"retrying: {detail}", file=sys.stderr)

    def get(self, route: str, accept: str) -> HTTPResponse:
        request = Request(self.url + route, headers={**self.headers, "Accept": accept})
        response: HTTPResponse = urlopen(request, timeout=SILENCE_SECONDS)
        return response


def main() -> None:
    parser = argparse.ArgumentParser(description="Mirror a knapsack's selection.")
    parser.add_argument("url", help="the server, or /knapsacks/NAME on it")
    url = parser.parse_args().url
    if not url.startswith(("http://", "https://")):
        parser.error("the URL must start with http:// or https://")
    token = os.environ.get("STEADYPACK_READ_TOKEN") or os.environ.get(
        "STEADYPACK_TOKEN"
    )
    try:
        Mirror(url, token).run()
    except KeyboardInterrupt:
        pass


if __name__ == "__main__":
    main()
