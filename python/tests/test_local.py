"""What is particular to a knapsack in process."""

import random
import sys
import threading
from dataclasses import replace
from typing import Any

import pytest
from steadypack import BaseKnapsack, Client, Error, InvalidInput, Knapsack


def random_operation(draw: random.Random, has_limits: bool) -> dict[str, Any]:
    op = draw.choice(["put", "put", "patch", "delete"])
    fields: dict[str, Any] = {"op": op, "id": draw.randrange(25)}
    if op == "delete":
        return {**fields, "if_present": draw.random() < 0.8}
    fields |= {"weight": draw.randrange(200) / 10, "pinned": draw.random() < 0.1}
    if has_limits and draw.random() < 0.7:
        fields["uses"] = {"cpu": draw.randrange(5), f"team/{draw.randrange(3)}": 1}
    if op == "put":
        return {
            **fields,
            "value": draw.randrange(99),
            "eviction_cost": draw.randrange(9),
        }
    return {
        **fields,
        "add_value": draw.randrange(-30, 50),
        "create": draw.random() < 0.5,
    }


def outcome(pack: BaseKnapsack, operations: list[Any], dry_run: bool) -> object:
    try:
        change = pack.batch(operations, dry_run=dry_run)
    except Error as error:
        return type(error), error.code
    return (
        change.revision,
        change.added,
        change.removed,
        change.evictions,
        change.solution,
    )


@pytest.mark.parametrize(
    "settings",
    [
        {"seed": 7},
        {"policy": "sticky", "fill": True},
        {"limits": {"cpu": 9, "team/*": 2}},
    ],
)
def test_it_answers_as_a_server_does(client: Client, settings: dict[str, Any]) -> None:
    here, there = (
        Knapsack(50, **settings),
        client.knapsack("a", capacity=50, **settings),
    )
    draw = random.Random(1)
    for _ in range(200):
        count, dry_run = draw.randrange(4), draw.random() < 0.2
        batch = [random_operation(draw, "limits" in settings) for _ in range(count)]
        assert outcome(here, batch, dry_run) == outcome(there, batch, dry_run)
    assert here.revision() > 50
    assert here.solution() == replace(there.solution(), cursor=None)
    assert list(here.items()) == list(there.items())
    assert (here.limits(), here.config()) == (there.limits(), there.config())


def test_other_threads_run_while_it_works() -> None:
    pack, go, ran = (
        Knapsack(10_000, policy="sticky"),
        threading.Event(),
        threading.Event(),
    )
    rows = [{"id": n, "weight": 1 + n % 97, "value": 1 + n % 89} for n in range(50_000)]

    def witness() -> None:
        go.wait()
        ran.set()

    interval = sys.getswitchinterval()
    # Python then takes the GIL from no thread, so the witness runs only if it is given up.
    sys.setswitchinterval(1000)
    try:
        threading.Thread(target=witness).start()
        go.set()
        for _ in range(50):
            pack.load(rows, dry_run=True)
            if ran.is_set():
                break
        assert ran.is_set()
    finally:
        sys.setswitchinterval(interval)


def test_the_rows_of_a_load_may_read_the_same_knapsack() -> None:
    pack = Knapsack(10)
    pack.put("a", 1, 3)
    pack.load({"id": it.id, "weight": 1, "value": it.value * 2} for it in pack.items())
    assert pack.solution().value == 6


def test_it_refuses_a_ttl_that_it_would_not_honour() -> None:
    with pytest.raises(InvalidInput, match="only a server expires items"):
        Knapsack(10).put("a", 1, 1, ttl=5)


def test_ctrl_c_is_not_taken_for_bad_input() -> None:
    class Interrupted(float):
        def __str__(self) -> str:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        Knapsack(10).put("a", Interrupted(), 1)
