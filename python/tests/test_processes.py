"""A knapsack or a client that is copied, saved, forked or interrupted."""

import copy
import multiprocessing
import os
import pickle
import random
import signal
import threading

import pytest
from servers import Server
from steadypack import Client, Error, Knapsack, RemoteKnapsack


def churn(pack: Knapsack, seed: int) -> list[tuple[list[str], list[str]]]:
    draw = random.Random(seed)
    changes = [
        pack.put(draw.randrange(30), draw.randint(1, 30), draw.randint(1, 99))
        for _ in range(60)
    ]
    return [(change.added, change.removed) for change in changes]


@pytest.mark.parametrize("policy", ["transport", "sticky"])
def test_a_copy_goes_on_as_the_original_does(policy: str) -> None:
    pack = Knapsack(100, policy=policy, seed=7)  # type: ignore[arg-type]
    churn(pack, 1)
    copies = [copy.copy(pack), copy.deepcopy(pack), pickle.loads(pickle.dumps(pack))]
    expected = churn(pack, 2)
    for other in copies:
        assert other.revision() < pack.revision()
        assert churn(other, 2) == expected


def test_a_damaged_pickle_is_refused() -> None:
    pack = Knapsack(100)
    pack.put("lantern", 1, 1)
    with pytest.raises(Error, match="damaged"):
        pickle.loads(pickle.dumps(pack).replace(b"lantern", b"lantarn"))


def put_and_check(pack: RemoteKnapsack, worker: int) -> None:
    for number in range(20):
        id = f"{worker}-{number}"
        assert pack.put(id, 1, 1).id == id


def test_forked_workers_get_their_own_answers(server: Server) -> None:
    with Client(server.url) as client:
        fork_and_check(client)


def fork_and_check(client: Client) -> None:
    pack = client.knapsack("test", capacity=1000)
    forks = multiprocessing.get_context("fork")
    workers = [forks.Process(target=put_and_check, args=(pack, n)) for n in range(8)]
    for worker in workers:
        worker.start()
    put_and_check(pack, 8)
    for worker in workers:
        worker.join()
    assert [worker.exitcode for worker in workers] == [0] * 8
    assert len(pack) == 180


def test_ctrl_c_stops_an_optimum_and_changes_nothing() -> None:
    draw = random.Random(1)
    limits = {f"r{row}": 30_000 for row in range(30)}
    pack = Knapsack(0, limits=limits, epsilon="0.5")
    uses = [{name: draw.randint(1, 1000) for name in limits} for _ in range(250)]
    pack.load(
        {"id": id, "weight": 0, "value": sum(it.values()), "uses": it}
        for id, it in enumerate(uses)
    )
    before = pack.solution()
    # A background job starts with the signal ignored.
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    ctrl_c = threading.Timer(0.2, os.kill, [os.getpid(), signal.SIGINT])
    ctrl_c.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            pack.optimize()
    finally:
        ctrl_c.cancel()
        signal.signal(signal.SIGINT, inherited)
    assert pack.solution() == before
