"""What is sent again, and what is not."""

from collections.abc import Callable, Iterator
from decimal import Decimal

import httpx
import pytest
from servers import Network, Server
from steadypack import Change, Client, OutcomeUnknown, RemoteKnapsack, Unavailable

Write = Callable[[RemoteKnapsack], Change]
REFUSED, LOST = httpx.ConnectError("refused"), httpx.ReadError("reset")


def problem(status: int, code: str) -> httpx.Response:
    headers = {"Content-Type": "application/problem+json"}
    return httpx.Response(status, headers=headers, json={"code": code, "detail": "…"})


@pytest.fixture
def network() -> Network:
    return Network()


@pytest.fixture
def pack(
    server: Server, network: Network, connect: Callable[..., Client]
) -> Iterator[RemoteKnapsack]:
    with connect(server.url, retries=1, transport=network) as client:
        pack = client.knapsack("test", capacity=10, policy="sticky")
        pack.put("a", 1, 1)
        yield pack


@pytest.mark.parametrize(
    "fault", [REFUSED, problem(429, "queue_full"), problem(503, "store_unavailable")]
)
def test_an_increment_that_was_not_made_is_sent_again(
    pack: RemoteKnapsack, network: Network, fault: Exception | httpx.Response
) -> None:
    network.faults = [fault]
    change = pack.patch("a", add_value=1)
    assert (change.solution.value, change.resent) == (Decimal(2), False)

    network.faults = [fault, fault]
    with pytest.raises(Unavailable):
        pack.patch("a", add_value=1)


@pytest.mark.parametrize(
    "fault", [LOST, problem(503, "outcome_unknown"), httpx.Response(504)]
)
def test_what_may_have_been_made_is_not_made_twice(
    pack: RemoteKnapsack, network: Network, fault: Exception | httpx.Response
) -> None:
    patch = {"op": "patch", "id": "b", "weight": 1}
    writes: list[Write] = [
        lambda it: it.patch("a", add_value=1),
        lambda it: it.batch([{"op": "patch", "id": "a", "add_value": 1}]),
        lambda it: it.batch([{**patch, "if_present": True}, {**patch, "create": True}]),
        lambda it: it.delete("b"),
    ]
    for revision, write in enumerate(writes, start=2):
        network.faults = [fault]
        change = write(pack)
        assert (change.revision, change.resent) == (revision, True)
    assert pack.solution().value == 3


def test_a_resent_write_has_the_diff_of_the_first_try(
    pack: RemoteKnapsack, network: Network
) -> None:
    network.faults = [LOST]
    assert pack.put("b", 1, 1, if_match=1).added == ["b"]


def test_a_server_that_keeps_no_keys_is_sent_nothing_twice(
    pack: RemoteKnapsack, network: Network
) -> None:
    network.faults = [httpx.Response(200, json={"revision": 1}), LOST, REFUSED]
    assert pack.revision() == 1
    with pytest.raises(OutcomeUnknown):
        pack.patch("a", add_value=1)
    assert network.faults == [REFUSED]


def test_what_is_the_same_twice_is_sent_again(
    pack: RemoteKnapsack, network: Network
) -> None:
    writes: list[Write] = [
        lambda it: it.put("b", 1, 1),
        lambda it: it.patch("b", value=5),
        lambda it: it.load([{"id": "c", "weight": 1, "value": 1}]),
        lambda it: it.configure(capacity=20),
        lambda it: it.delete("b", if_present=True),
    ]
    for revision, write in enumerate(writes, start=2):
        network.faults = [LOST]
        change = write(pack)
        assert (change.revision, change.resent) == (revision, True)


def test_a_failed_retry_does_not_hide_that_the_first_try_was_made(
    pack: RemoteKnapsack, network: Network
) -> None:
    network.faults = [LOST, REFUSED]
    with pytest.raises(OutcomeUnknown):
        pack.put("b", 1, 1)
    network.faults = [LOST, problem(412, "stale_revision")]
    with pytest.raises(OutcomeUnknown):
        pack.put("c", 1, 1, if_match=2)
    assert len(pack) == 3


def test_reads_and_dry_runs_are_never_in_doubt(
    pack: RemoteKnapsack, network: Network
) -> None:
    network.faults = [LOST]
    assert not pack.patch("a", add_value=1, dry_run=True).resent
    network.faults = [LOST, LOST]
    with pytest.raises(Unavailable):
        pack.solution()
