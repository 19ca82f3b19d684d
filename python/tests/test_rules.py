"""Rules, the dials of steadiness and the optimum, in process and on a server."""

from collections.abc import Callable
from decimal import Decimal

import pytest
from steadypack import BaseKnapsack, Conflict, InvalidInput, RuleConflict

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


def test_an_excluded_item_is_listed_and_never_selected(make: Make) -> None:
    pack = make(10)
    assert pack.put("a", 1, 1, excluded=True).reason == "excluded"
    assert [item.excluded for item in pack.items()] == [True]
    assert pack.patch("a", excluded=False).added == ["a"]
    assert pack.patch("a", excluded=True).evicted == ["a"]


def test_a_pin_can_depend_on_the_item_being_selected(make: Make) -> None:
    pack = make(10, policy="sticky")
    pack.put("small", 10, 1)
    assert pack.put("great", 10, 9).evicted == ["small"]
    with pytest.raises(Conflict, match="not_selected"):
        pack.patch("small", pinned=True, if_selected=True)
    with pytest.raises(Conflict, match="not_selected"):
        pack.batch([{"op": "patch", "id": "small", "value": 2, "if_selected": True}])
    assert pack.patch("great", pinned=True, if_selected=True).reason == "pinned"
    assert pack.delete("great").evicted == []


def test_the_dials_of_steadiness_are_set_and_cleared(make: Make) -> None:
    pack = make(10, policy="sticky", max_evictions=0, preempt_ratio=2.5)
    config = pack.config()
    assert (config.max_evictions, config.preempt_ratio) == (0, Decimal("2.5"))
    pack.put("small", 10, 1)
    assert pack.put("great", 10, 9).added == []
    assert pack.configure(max_evictions=None, preempt_ratio=None).evicted == ["small"]
    assert (pack.config().max_evictions, pack.config().preempt_ratio) == (None, None)


def test_an_optimum_takes_a_cap_and_a_gap(make: Make) -> None:
    pack = make(2, policy="sticky", max_evictions=0)
    for id, value in [("a", 1), ("b", 2), ("c", 10), ("d", 20)]:
        pack.put(id, 1, value)
    assert pack.optimize(gap=0.5, dry_run=True).solution.value >= 15
    with pytest.raises(InvalidInput, match="gap"):
        pack.optimize(gap=Decimal(1))
    change = pack.optimize(max_evictions=1)
    assert (change.added, change.evicted, change.optimal) == (["d"], ["a"], False)


def test_an_optimum_names_the_rules_that_conflict(make: Make) -> None:
    pack = make(10, minimums={"keepers": 1})
    pack.put("keeper", 6, 1, uses={"keepers": 1})
    assert pack.optimize().conflict is None
    pack.put("captain", 6, 9, pinned=True)
    assert pack.optimize().conflict == RuleConflict(
        ["keepers"], ["capacity"], ["captain"]
    )
