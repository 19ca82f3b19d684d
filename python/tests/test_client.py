"""What is particular to a server: knapsacks by name, access, expiry and the feed."""

from collections.abc import Callable, Iterator
from contextlib import closing
from datetime import UTC, datetime, timedelta
from threading import Timer

import pytest
from servers import Server
from steadypack import Change, Client, Error, NotFound, Solution, Unavailable

Connect = Callable[..., Client]


def next_change(feed: Iterator[Solution | Change]) -> Change:
    event = next(feed)
    assert isinstance(event, Change)
    return event


def next_selection(feed: Iterator[Solution | Change]) -> list[str]:
    event = next(feed)
    assert isinstance(event, Solution)
    return event.items


def test_a_knapsack_is_created_only_if_it_is_absent(client: Client) -> None:
    with pytest.raises(NotFound, match="unknown_knapsack"):
        client.knapsack("jobs")
    client.knapsack("jobs", capacity=10).put("a", 1, 1)
    assert len(client.knapsack("jobs", capacity=10)) == 1
    with pytest.warns(UserWarning, match="keeps its other settings"):
        pack = client.knapsack("jobs", capacity=20)
    assert pack.config().capacity == 10
    assert client.knapsacks() == ["default", "jobs"]

    client.delete_knapsack("jobs")
    with pytest.raises(NotFound, match="unknown_knapsack"):
        pack.get("a")


def test_a_token_is_sent_and_never_shown(
    serve: Callable[..., Server], connect: Connect
) -> None:
    token = "a-token-for-this-test-alone"
    url = serve("--token", token).url
    with connect(url, token=token) as client:
        assert client.knapsack().put("a", 1, 1).added == ["a"]
    for wrong, code in [(None, "unauthorized"), (f"{token}\n", "invalid_field")]:
        with connect(url, token=wrong) as client, pytest.raises(Error) as refused:
            client.knapsacks()
        assert refused.value.code == code
        assert token not in str(refused.value)


def test_a_server_that_is_down_is_unavailable(server: Server, connect: Connect) -> None:
    server.kill()
    with connect(server.url, retries=0) as client, pytest.raises(Unavailable) as failed:
        client.knapsacks()
    assert failed.value.code == "unreachable"


def test_an_expiry_is_set_ended_and_seen_in_the_feed(client: Client) -> None:
    pack, time = client.knapsack(), datetime(2100, 1, 2, 3, 4, 5, 6000, UTC)
    pack.put("a", 1, 1, expires_at=time)
    pack.put("b", 1, 1, ttl=timedelta(hours=1))
    a, b = pack.items()
    assert a.expires_at == time
    assert b.expires_at and b.expires_at > datetime.now(UTC) + timedelta(minutes=50)

    pack.patch("a", ttl=None)
    with closing(pack.follow(pack.patch("b", ttl=0.01).cursor)) as feed:
        assert next_change(feed).expired == ["b"]
    assert [(it.id, it.expires_at) for it in pack.items()] == [("a", None)]


def test_a_feed_resumes_across_a_crash(server: Server, client: Client) -> None:
    pack = client.knapsack()
    pack.put("a", 1, 1)
    with closing(pack.follow()) as feed:
        assert next_selection(feed) == ["a"]
        assert pack.put("b\u2028", 1, 1) == next_change(feed)
        server.kill()
        restart = Timer(0.5, server.start)
        restart.start()
        written = [pack.put("c", 1, 1).revision, pack.delete("a").revision]
        assert [next_change(feed).revision for _ in written] == written == [3, 4]
        restart.join()


def test_a_feed_carries_a_change_longer_than_one_read(client: Client) -> None:
    pack = client.knapsack()
    with closing(pack.follow(pack.solution().cursor)) as feed:
        change = pack.load(
            {"id": f"{n:0200}", "weight": 0, "value": 1} for n in range(2000)
        )
        assert len(change.added) == 2000
        assert next_change(feed) == change


def test_a_feed_starts_over_in_a_new_history(client: Client) -> None:
    pack = client.knapsack("jobs", capacity=10)
    start = pack.solution().cursor
    pack.put("old", 1, 1)
    with closing(pack.follow(start)) as open_feed, closing(pack.follow(start)) as late:
        assert next_change(open_feed).added == ["old"]
        client.delete_knapsack("jobs")
        client.knapsack("jobs", capacity=10).put("new", 1, 1)
        assert next_selection(open_feed) == next_selection(late) == ["new"]
        assert pack.delete("new") == next_change(open_feed) == next_change(late)


def test_a_feed_gives_up_on_a_knapsack_that_stays_deleted(
    server: Server, connect: Connect
) -> None:
    with connect(server.url, retries=1) as client:
        pack = client.knapsack("jobs", capacity=10)
        client.delete_knapsack("jobs")
        with pytest.raises(NotFound, match="unknown_knapsack"):
            next(pack.follow())
