"""A server, and the knapsacks on it."""

import os
import time
from collections.abc import Generator, Iterable, Iterator
from contextlib import closing
from typing import Any, Self, Unpack

from ._answers import Change, Config, Item, Solution, Usage
from ._base import Amount, BaseKnapsack, Fields, Id, SettingsPatch, Terms
from ._calls import Calls, names
from ._connection import error_of, failures_as_errors, http_options
from ._errors import Error
from ._feed import Feed
from ._pool import Pool
from ._rows import Load


class Client:
    """Connections to the server at `url`. Threads may share them.

    A process that is forked with a client opens connections of its own.

    A request that fails is sent again up to `retries` times, where that is safe.
    `timeout` is in seconds. Other options, such as `verify`, go to `httpx.Client`.
    """

    def __init__(
        self,
        url: str = "http://localhost:8080",
        *,
        token: str | None = None,
        retries: int = 4,
        timeout: float | None = 60,
        **options: Any,
    ) -> None:
        self._pool = Pool(retries, http_options(url, token, timeout, options))

    def knapsack(
        self, name: str = "default", **settings: Unpack[SettingsPatch]
    ) -> "RemoteKnapsack":
        """Opens a knapsack. Given settings as for `Knapsack`, it creates one that is absent.

        One that exists keeps its own settings, and if they differ there is a warning.
        """
        calls = Calls(self._pool, name)
        self._pool.run(calls.open({**settings}))
        return RemoteKnapsack(self._pool, calls)

    def knapsacks(self) -> list[str]:
        """The names of the knapsacks, in order."""
        return self._pool.run(names(self._pool))

    def delete_knapsack(self, name: str) -> None:
        """Deletes a knapsack, with its items and its history."""
        self._pool.run(Calls(self._pool, name).remove())

    def close(self) -> None:
        """Closes the connections. Leaving a `with` block does so too."""
        self._pool.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


class RemoteKnapsack(BaseKnapsack):
    """A knapsack on a server, from `Client.knapsack`. It also has expiry and a feed."""

    def __init__(self, pool: Pool, calls: Calls) -> None:
        self.name = calls.name
        self._pool = pool
        self._calls = calls

    def __repr__(self) -> str:
        return f"<RemoteKnapsack {self.name!r}>"

    def follow(self, cursor: str | None = None) -> Generator[Solution | Change]:
        """Every change after `cursor`, whoever made it, in order and without end.

        It reconnects by itself, and misses and repeats nothing. Without a cursor, or
        whenever the server no longer has the history, it yields a whole `Solution`
        and goes on from there. Replace your copy of the selection with that.
        """
        feed = Feed(self._calls, cursor)
        while not self._pool.is_closed:
            try:
                if feed.cursor is None:
                    yield self._pool.run(feed.start_over())
                with failures_as_errors():
                    yield from self._stream(feed)
            except Error as error:
                if not feed.survives(error):
                    raise
            time.sleep(feed.next_pause())

    def _stream(self, feed: Feed) -> Iterator[Change]:
        """The changes of one stream, until it ends or the process forks."""
        reader = os.getpid()
        with closing(self._pool.http.send(feed.request(), stream=True)) as response:
            if not response.is_success:
                response.read()
                raise error_of(response)
            for chunk in response.iter_bytes():
                yield from feed.changes_in(chunk)
                if os.getpid() != reader:
                    return

    def solution(self) -> Solution:
        return self._pool.run(self._calls.solution())

    def get(self, id: Id) -> Item | None:
        return self._pool.run(self._calls.get(id))

    def items(self, *, selected: bool | None = None) -> Iterator[Item]:
        after = None
        while True:
            page, after = self._pool.run(self._calls.items(selected, after))
            yield from page
            if after is None:
                return

    def limits(self) -> dict[str, Usage]:
        return self._pool.run(self._calls.limits())

    def config(self) -> Config:
        return self._pool.run(self._calls.config())

    def revision(self) -> int:
        return self._pool.run(self._calls.revision())

    def __len__(self) -> int:
        return self._pool.run(self._calls.count())

    def _edit(self, operation: Fields, terms: Terms) -> Change:
        return self._pool.run(self._calls.edit(operation, terms))

    def _batch(self, operations: Iterable[Fields], terms: Terms) -> Change:
        return self._pool.run(self._calls.batch(operations, terms))

    def _load(self, load: Load, terms: Terms) -> Change:
        return self._pool.run(self._calls.load(load, terms))

    def _configure(self, settings: Fields, terms: Terms) -> Change:
        return self._pool.run(self._calls.configure(settings, terms))

    def _rebalance(self, max_changes: int, terms: Terms) -> Change:
        return self._pool.run(self._calls.rebalance(max_changes, terms))

    def _optimize(
        self, gap: Amount | None, max_evictions: int | None, terms: Terms
    ) -> Change:
        return self._pool.run(self._calls.optimize(gap, max_evictions, terms))
