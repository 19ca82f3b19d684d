import os
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import pytest
from awaited import awaited_client
from servers import Server
from steadypack import BaseKnapsack, Client, Knapsack

os.environ["no_proxy"] = "*"

CLIENTS: dict[str, Callable[..., Client]] = {
    "Client": Client,
    "AsyncClient": awaited_client,
}


@pytest.fixture
def serve(tmp_path: Path) -> Iterator[Callable[..., Server]]:
    """Starts the test's server, with any flags."""
    started: list[Server] = []

    def start(*flags: str) -> Server:
        started.append(Server(tmp_path, *flags))
        return started[-1]

    yield start
    for server in started:
        server.kill()


@pytest.fixture
def server(serve: Callable[..., Server]) -> Server:
    return serve()


@pytest.fixture(params=CLIENTS)
def connect(request: pytest.FixtureRequest) -> Callable[..., Client]:
    """Makes a client, once of each kind."""
    return CLIENTS[request.param]


@pytest.fixture
def client(server: Server, connect: Callable[..., Client]) -> Iterator[Client]:
    with connect(server.url) as client:
        yield client


@pytest.fixture(params=["in process", *CLIENTS])
def make(request: pytest.FixtureRequest) -> Callable[..., BaseKnapsack]:
    """Makes the test's knapsack, once each way."""
    if request.param == "in process":
        return Knapsack
    client = CLIENTS[request.param](request.getfixturevalue("server").url)
    request.addfinalizer(client.close)
    create = partial(client.knapsack, "test")

    def on_server(capacity: Any, **settings: Any) -> BaseKnapsack:
        pack: BaseKnapsack = create(capacity=capacity, **settings)
        return pack

    return on_server
