import os
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import pytest
from servers import Server
from steadypack import BaseKnapsack, Client, Knapsack

os.environ["no_proxy"] = "*"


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


@pytest.fixture
def client(server: Server) -> Iterator[Client]:
    with Client(server.url) as client:
        yield client


@pytest.fixture(params=["in process", "on a server"])
def make(request: pytest.FixtureRequest) -> Callable[..., BaseKnapsack]:
    """Makes the test's knapsack, once each way."""
    if request.param == "in process":
        return Knapsack
    create = partial(request.getfixturevalue("client").knapsack, "test")

    def on_server(capacity: Any, **settings: Any) -> BaseKnapsack:
        pack: BaseKnapsack = create(capacity=capacity, **settings)
        return pack

    return on_server
