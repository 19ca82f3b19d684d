"""Minimums, requirements and the optimum, in process and on a server."""

from collections.abc import Callable

from steadypack import BaseKnapsack

Make = Callable[..., BaseKnapsack]


def test_an_item_waits_for_what_it_requires(make: Make) -> None:
    pack = make(10, policy="sticky")
    assert pack.put("school", 5, 9, requires=["road"]).reason == "missing_requirement"
    assert pack.put("road", 2, 0).added == ["road", "school"]
    assert pack.delete("road").removed == ["road", "school"]


def test_a_minimum_is_named_until_it_is_met(make: Make) -> None:
    pack = make(10, minimums={"keepers": 1})
    assert list(pack.put("striker", 10, 9).solution.unmet) == ["keepers"]
    change = pack.put("keeper", 5, 1, uses={"keepers": 1})
    assert (change.added, change.removed) == (["keeper"], ["striker"])
    assert not pack.solution().unmet
    usage = pack.limits()["keepers"]
    assert usage.limit is None
    assert usage.minimum == usage.used == 1
    assert pack.configure(minimums={"keepers": 0}).added == ["striker"]


def test_the_optimum_says_that_it_is_proven(make: Make) -> None:
    pack = make(100, policy="sticky")
    for row in [("hall", 40, 1000), ("bench", 10, 20), ("pool", 60, 45)]:
        pack.put(*row)
    assert pack.optimize(dry_run=True).added == ["pool"]
    change = pack.optimize()
    assert (change.added, change.removed, change.optimal) == (["pool"], ["bench"], True)
