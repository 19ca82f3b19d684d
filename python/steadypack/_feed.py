"""Where a follower stands in a knapsack's changes, and what it does when they break off.

Each client opens the streams, and hands over their bytes.
"""

import logging
from collections.abc import Iterator

import httpx

from . import _wire
from ._answers import Change, Solution
from ._calls import Calls
from ._connection import Steps, pause_after
from ._errors import Error, OutcomeUnknown, Unavailable

# A feed speaks every 15 seconds, so a longer silence is a dead connection.
_SILENCE_SECONDS = 45

_log = logging.getLogger("steadypack")


class Feed:
    def __init__(self, calls: Calls, cursor: str | None) -> None:
        self.cursor = cursor
        """Without one, the follower must start over from the whole solution."""
        self._calls = calls
        self._failures = 0
        self._line = bytearray()

    def start_over(self) -> Steps[Solution]:
        solution = yield from self._calls.solution()
        self.cursor = solution.cursor
        return solution

    def request(self) -> httpx.Request:
        """For a new stream, from the cursor on."""
        self._line.clear()
        http = self._calls.connection.http
        return http.build_request(
            "GET",
            f"{self._calls.path}/changes",
            params={"cursor": self.cursor},
            headers={"Accept": "text/event-stream"},
            timeout=httpx.Timeout(http.timeout.connect, read=_SILENCE_SECONDS),
        )

    def changes_in(self, chunk: bytes) -> Iterator[Change]:
        """Those that the chunk completes. A problem ends the stream, and clears the cursor."""
        # httpx's own lines would also end at U+2028, which an id may hold.
        *ends, rest = chunk.split(b"\n")
        for end in ends:
            line = bytes(self._line) + end
            self._line.clear()
            if line == b"event: problem":
                self.cursor = None
            if self.cursor is None:
                return
            self._failures = 0
            if line.startswith(b"data:"):
                change = _wire.change(_wire.decode(line.removeprefix(b"data:")))
                self.cursor = change.cursor
                yield change
        self._line += rest

    def survives(self, error: Error) -> bool:
        """Whether to reconnect after this."""
        if error.code == "history_gone":
            self.cursor = None
        elif not self._may_pass(error):
            return False
        _log.warning("the feed of %s will reconnect: %s", self._calls.name, error)
        return True

    def _may_pass(self, error: Error) -> bool:
        if error.code == "unknown_knapsack":
            # It may be about to be made anew.
            return self._failures < self._calls.connection.retries
        return isinstance(error, Unavailable | OutcomeUnknown)

    def next_pause(self) -> float:
        """The seconds to sleep before the next stream."""
        self._failures += 1
        return pause_after(self._failures - 1)
