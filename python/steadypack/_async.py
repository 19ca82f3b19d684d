"""A server and its knapsacks, for asyncio."""

import asyncio
from collections.abc import AsyncGenerator, AsyncIterator, Coroutine, Iterable
from contextlib import aclosing
from typing import Any, Self, Unpack, cast

import httpx

from ._answers import Change, Config, Item, Solution, Usage
from ._base import Amount, Fields, Id, SettingsPatch, Terms, Writes
from ._calls import Calls, names
from ._connection import (
    Connection,
    Steps,
    T,
    error_of,
    failures_as_errors,
    http_options,
)
from ._errors import Error
from ._feed import Feed
from ._rows import Load


class _Pool(Connection):
    def __init__(self, retries: int, options: dict[str, Any]) -> None:
        super().__init__(retries)
        self._http = httpx.AsyncClient(**options)

    @property
    def http(self) -> httpx.AsyncClient:
        return self._http

    async def run(self, steps: Steps[T]) -> T:
        try:
            step = next(steps)
            while True:
                if not isinstance(step, httpx.Request):
                    await asyncio.sleep(step)
                    step = next(steps)
                    continue
                try:
                    response = await self.http.send(step)
                except httpx.RequestError as error:
                    step = steps.throw(error)
                else:
                    step = steps.send(response)
        except StopIteration as end:
            return cast(T, end.value)


class AsyncClient:
    """`Client` for asyncio. The tasks of one event loop may share it.

    Other options go to `httpx.AsyncClient`. A write whose task is cancelled is made
    whole or not at all.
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
        self._pool = _Pool(retries, http_options(url, token, timeout, options))

    async def knapsack(
        self, name: str = "default", **settings: Unpack[SettingsPatch]
    ) -> "AsyncKnapsack":
        """Opens a knapsack, or given settings creates one, as `Client.knapsack` does."""
        calls = Calls(self._pool, name)
        await self._pool.run(calls.open({**settings}))
        return AsyncKnapsack(self._pool, calls)

    async def knapsacks(self) -> list[str]:
        """The names of the knapsacks, in order."""
        return await self._pool.run(names(self._pool))

    async def delete_knapsack(self, name: str) -> None:
        """Deletes a knapsack, with its items and its history."""
        await self._pool.run(Calls(self._pool, name).remove())

    async def close(self) -> None:
        """Closes the connections. Leaving an `async with` block does so too."""
        self._pool.is_closed = True
        await self._pool.http.aclose()

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.close()


class AsyncKnapsack(Writes[Coroutine[Any, Any, Change]]):
    """A knapsack from `AsyncClient.knapsack`, with the methods of `RemoteKnapsack`.

    Await each of them, but use `async for` on `items` and `follow`. `len` and `in`
    cannot be awaited, so `count` and `get` stand for them.
    """

    def __init__(self, pool: _Pool, calls: Calls) -> None:
        self.name = calls.name
        self._pool = pool
        self._calls = calls

    def __repr__(self) -> str:
        return f"<AsyncKnapsack {self.name!r}>"

    async def follow(
        self, cursor: str | None = None
    ) -> AsyncGenerator[Solution | Change]:
        """Every change after `cursor`, as `RemoteKnapsack.follow` gives them."""
        feed = Feed(self._calls, cursor)
        while not self._pool.is_closed:
            try:
                if feed.cursor is None:
                    yield await self._pool.run(feed.start_over())
                with failures_as_errors():
                    response = await self._pool.http.send(feed.request(), stream=True)
                    async with aclosing(response):
                        if not response.is_success:
                            await response.aread()
                            raise error_of(response)
                        async for chunk in response.aiter_bytes():
                            for change in feed.changes_in(chunk):
                                yield change
            except Error as error:
                if not feed.survives(error):
                    raise
            await asyncio.sleep(feed.next_pause())

    async def solution(self) -> Solution:
        """The selected ids, and their totals."""
        return await self._pool.run(self._calls.solution())

    async def get(self, id: Id) -> Item | None:
        """A live item and why it is in or out, or `None`."""
        return await self._pool.run(self._calls.get(id))

    async def items(self, *, selected: bool | None = None) -> AsyncIterator[Item]:
        """The live items in order of id. It reads by pages, so writes may come between."""
        after = None
        while True:
            page, after = await self._pool.run(self._calls.items(selected, after))
            for item in page:
                yield item
            if after is None:
                return

    async def limits(self) -> dict[str, Usage]:
        """How full "capacity" is, each limit or minimum, and each name under a pattern."""
        return await self._pool.run(self._calls.limits())

    async def config(self) -> Config:
        """The settings."""
        return await self._pool.run(self._calls.config())

    async def revision(self) -> int:
        """0 at first, and one more after each write that changed anything."""
        return await self._pool.run(self._calls.revision())

    async def count(self) -> int:
        """How many items are live."""
        return await self._pool.run(self._calls.count())

    async def _edit(self, operation: Fields, terms: Terms) -> Change:
        return await self._pool.run(self._calls.edit(operation, terms))

    async def _batch(self, operations: Iterable[Fields], terms: Terms) -> Change:
        return await self._pool.run(self._calls.batch(operations, terms))

    async def _load(self, load: Load, terms: Terms) -> Change:
        return await self._pool.run(self._calls.load(load, terms))

    async def _configure(self, settings: Fields, terms: Terms) -> Change:
        return await self._pool.run(self._calls.configure(settings, terms))

    async def _rebalance(self, max_changes: int, terms: Terms) -> Change:
        return await self._pool.run(self._calls.rebalance(max_changes, terms))

    async def _optimize(
        self, gap: Amount | None, max_evictions: int | None, terms: Terms
    ) -> Change:
        return await self._pool.run(self._calls.optimize(gap, max_evictions, terms))
