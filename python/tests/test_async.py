"""What only asyncio shows. The other tests run `AsyncClient` too, through `awaited`."""

import asyncio

import pytest
from servers import Server
from steadypack import AsyncClient, AsyncKnapsack


def test_tasks_share_a_client_and_a_feed_can_be_cancelled(server: Server) -> None:
    async def watch(pack: AsyncKnapsack, seen: asyncio.Queue[int]) -> None:
        async for event in pack.follow():
            seen.put_nowait(event.revision)

    async def main() -> None:
        async with AsyncClient(server.url) as client:
            pack, seen = await client.knapsack(), asyncio.Queue[int]()
            watcher = asyncio.create_task(watch(pack, seen))
            assert await seen.get() == 0
            hits = [
                asyncio.create_task(pack.patch("a", create=True, weight=1, add_value=1))
                for _ in range(50)
            ]
            await asyncio.gather(*hits)
            assert [await seen.get() for _ in hits] == list(range(1, 51))
            watcher.cancel()
            with pytest.raises(asyncio.CancelledError):
                await watcher
            assert (await pack.solution()).value == 50

    asyncio.run(main())
