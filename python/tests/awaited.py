"""An `AsyncClient` that looks like a `Client`, so that the same tests run both."""

import asyncio
import threading
from collections.abc import AsyncGenerator, Coroutine, Iterator
from typing import Any, Self, cast

from steadypack import AsyncClient, AsyncKnapsack, Client


class Awaited:
    """Hands each call to an event loop on another thread, and waits for it."""

    def __init__(self, inner: Any, loop: asyncio.AbstractEventLoop) -> None:
        self._inner, self._loop = inner, loop

    def __getattr__(self, name: str) -> Any:
        member = getattr(self._inner, name)
        if not callable(member):
            return member

        def call(*arguments: Any, **options: Any) -> Any:
            result = member(*arguments, **options)
            if isinstance(result, AsyncGenerator):
                return self._iterate(result)
            answer = self._wait(result)
            is_knapsack = isinstance(answer, AsyncKnapsack)
            return Awaited(answer, self._loop) if is_knapsack else answer

        return call

    def __len__(self) -> int:
        return int(self.count())

    def __contains__(self, id: str) -> bool:
        return self.get(id) is not None

    def _wait(self, call: Coroutine[Any, Any, Any]) -> Any:
        return asyncio.run_coroutine_threadsafe(call, self._loop).result()

    def _iterate(self, source: AsyncGenerator[Any]) -> Iterator[Any]:
        async def step() -> Any:
            return await anext(source, None)

        try:
            while (element := self._wait(step())) is not None:
                yield element
        finally:
            if self._loop.is_running():
                self._wait(source.aclose())


class AwaitedClient(Awaited):
    def __init__(self, client: AsyncClient) -> None:
        super().__init__(client, asyncio.new_event_loop())
        self._thread = threading.Thread(target=self._loop.run_forever)
        self._thread.start()

    def close(self) -> None:
        self._wait(self._inner.close())
        self._wait(self._loop.shutdown_asyncgens())
        self._wait(self._loop.shutdown_default_executor())
        self._loop.call_soon_threadsafe(self._loop.stop)
        self._thread.join()
        self._loop.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def awaited_client(url: str, **options: Any) -> Client:
    return cast(Client, AwaitedClient(AsyncClient(url, **options)))
