"""What holds both in process and on a server."""

import csv
import io
import pickle
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from decimal import Decimal
from types import MappingProxyType
from typing import Any

import pytest
from steadypack import (
    BaseKnapsack,
    Config,
    Conflict,
    Error,
    InvalidInput,
    Item,
    NotFound,
    Summary,
)

Make = Callable[..., BaseKnapsack]


def test_a_write_answers_with_what_entered_and_left(make: Make) -> None:
    pack = make(10, policy="sticky")
    pack.put("stove", weight=6, value=20)
    change = pack.put("tent", weight="7.5", value=90)
    assert (change.revision, change.added, change.removed) == (2, ["tent"], ["stove"])
    assert (change.recourse, change.evictions) == (2, 1)
    assert (change.id, change.selected, change.reason) == ("tent", True, "selected")
    amounts = Decimal(10), Decimal("7.5"), Decimal(90)
    assert change.solution == Summary(*amounts, 1, Decimal(90), 1.0)
    assert pickle.loads(pickle.dumps(change)) == change

    stove = pack.get("stove")
    assert stove and not stove.selected
    assert (stove.reason, stove.blocked_by) == ("outcompeted", ["capacity"])

    change = pack.delete("tent")
    assert (change.added, change.evictions, change.selected) == (["stove"], 0, False)
    assert (len(pack), "stove" in pack, pack.get("tent")) == (1, True, None)
    change = pack.delete("tent", if_present=True)
    assert (change.revision, change.id, change.removed) == (3, "tent", [])


@pytest.mark.parametrize(
    ("given", "digits"),
    [
        (2**53 + 1, "9007199254740993"),
        (0.1 + 0.2, "0.3"),
        (1e-12, "0.000000000001"),
        (-0.0, "0"),
        ("1e3", "1000"),
        (Decimal("999999999999999999.999999999999"),) * 2,
    ],
)
def test_amounts_come_back_exact(make: Make, given: Any, digits: str) -> None:
    pack = make(given, limits={"cpu": given})
    pack.put("a", given, given, uses={"cpu": given}, eviction_cost=given, pinned=True)
    (item,) = pack.items()
    amounts = [item.weight, item.value, item.uses["cpu"], item.eviction_cost]
    amounts += [
        pack.solution().value,
        pack.limits()["cpu"].used,
        pack.config().capacity,
    ]
    assert {(type(it), it) for it in amounts} == {(Decimal, Decimal(digits))}


def test_totals_are_exact_past_the_largest_amount(make: Make) -> None:
    pack = make(0.3, policy="sticky")
    pack.put("a", 0.1, 10**18)
    assert pack.put("b", 0.2, "0.5").solution.value == Decimal(f"{10**18}.5")


def test_any_id_and_meta_come_back_as_they_went(make: Make) -> None:
    pack = make(100)
    ids = [".", "..", "a/b?c#d", "100%", "é \u2028", "7"]
    meta = {"ratio": 0.1, "big": 10**30, "list": [None, True, "é"]}
    for id in ids:
        assert pack.put(id, 1, 1, meta=meta).id == id
    assert [(it.id, it.meta) for it in pack.items()] == [
        (it, meta) for it in sorted(ids)
    ]
    assert pack.delete(7).id == "7"


def test_a_patch_keeps_what_it_does_not_name(make: Make) -> None:
    pack = make(10, limits={"cpu": 4})
    pack.put("a", 1, 5, pinned=True, meta=[1], uses={"cpu": 2}, eviction_cost=3)
    pack.patch("a", add_value=-1.5)
    uses = {"cpu": Decimal(2)}
    item = Item(
        "a", Decimal(1), Decimal("3.5"), True, "pinned", [], uses, Decimal(3), [1]
    )
    assert pack.get("a") == item

    pack.patch("a", add_value=-9, meta=None, uses=None, eviction_cost=None)
    zero = Decimal(0)
    assert pack.get("a") == replace(
        item, value=zero, meta=None, uses={}, eviction_cost=zero
    )


def test_increments_from_many_threads_all_count(make: Make) -> None:
    pack = make(10)

    def hit(_: int) -> int:
        return pack.patch("page", create=True, weight=1, add_value=1).revision

    with ThreadPoolExecutor(8) as threads:
        assert sorted(threads.map(hit, range(200))) == list(range(1, 201))
    assert pack.solution().value == 200


def test_each_operation_of_a_batch_sees_those_before_it(make: Make) -> None:
    pack = make(10, policy="sticky")
    operations: list[dict[str, Any]] = [
        {"op": "put", "id": "a", "weight": 1, "value": 1},
        {"op": "patch", "id": "a", "add_value": 2},
        {"op": "delete", "id": "b", "if_present": True},
        {"op": "patch", "id": "b", "create": True, "weight": 1, "add_value": 1},
        {"op": "delete", "id": "b"},
        {"op": "patch", "id": "b", "if_present": True, "value": 9},
    ]
    change = pack.batch(map(MappingProxyType, operations))
    assert (change.revision, change.added, change.id) == (1, ["a"], None)
    assert [(it.id, it.value) for it in pack.items()] == [("a", Decimal(3))]


def test_rows_load_from_a_csv_reader(make: Make) -> None:
    pack = make(10, policy="sticky")
    text = "name,cost,value,pinned,note\na,4,1,TRUE,x\nb,5.5,7,,y\nc,6,2,false,z\n"
    change = pack.load(csv.DictReader(io.StringIO(text)), id="name", weight="cost")
    assert change.added == ["a", "b"]
    assert [it.reason for it in pack.items()] == ["pinned", "selected", "outcompeted"]


def test_rows_that_break_off_load_nothing(make: Make) -> None:
    pack = make(10)
    with pytest.raises(ZeroDivisionError):
        pack.load({"id": n, "weight": 1, "value": 1 / n} for n in (2, 1, 0))
    assert len(pack) == 0


def test_listings_go_past_one_page(make: Make) -> None:
    pack = make(10_000, limits={"site/*": 1}, fill=True)
    ids = [f"{n:04}" for n in range(2100)]
    pack.load(
        {"id": id, "weight": 1, "value": int(id) % 2, "uses": {f"site/{id}": 1}}
        for id in ids
    )
    assert [it.id for it in pack.items()] == ids
    assert [it.id for it in pack.items(selected=False)] == ids[::2]
    assert [it.id for it in pack.items(selected=True)] == ids[1::2]
    assert len(pack.limits()) == 2101


def test_limits_hold_and_merge_by_name(make: Make) -> None:
    pack = make(64, limits={"cpu": 8, "gpu": 1, "team/*": 2})
    pack.put("train", 32, 90, uses={"cpu": 6, "team/ml": 1})
    assert not pack.put("build", 8, 20, uses={"cpu": 4}).selected
    assert [it.blocked_by for it in pack.items()] == [["cpu"], []]
    used = {name: it.used for name, it in pack.limits().items()}
    assert used == {"capacity": 32, "cpu": 6, "gpu": 0, "team/ml": 1}

    assert pack.configure(limits={"cpu": 10, "gpu": None}, seed=3).added == ["build"]
    limits = {"cpu": Decimal(10), "team/*": Decimal(2)}
    assert pack.config() == Config(
        Decimal(64), "sticky", Decimal("0.05"), 3, False, limits
    )


def test_fill_takes_in_what_was_held_back(make: Make) -> None:
    pack = make(500)
    pack.load({"id": n, "weight": 1, "value": 1 + n % 7} for n in range(1000))
    assert pack.solution().count < 500
    assert pack.configure(fill=True).solution.count == 500


def test_a_rebalance_keeps_to_its_budget(make: Make) -> None:
    pack = make(10, policy="sticky")
    pack.put("old", 10, 1000)
    pack.put("better", 10, 1010)
    assert pack.rebalance(1).added == []
    assert pack.rebalance(2).added == ["better"]


def test_an_eviction_cost_holds_off_a_slightly_better_rival(make: Make) -> None:
    pack = make(1, policy="sticky")
    pack.put("running", 1, 100, eviction_cost=50)
    assert pack.put("rival", 1, 140).removed == []
    assert pack.put("rival", 1, 200).removed == ["running"]


def test_a_dry_run_keeps_nothing_and_if_match_holds_it_to_its_word(make: Make) -> None:
    pack = make(10, policy="sticky")
    pack.put("stove", 6, 20)
    before = pack.solution()
    preview = pack.put("tent", 7, 90, dry_run=True)
    assert (preview.removed, preview.selected) == (["stove"], True)
    assert (pack.solution(), len(pack)) == (before, 1)
    change = pack.put("tent", 7, 90, if_match=pack.revision())
    assert (change.revision, change.removed) == (preview.revision, preview.removed)


def batch(**operation: object) -> Callable[[BaseKnapsack], object]:
    return lambda pack: pack.batch(
        [{"op": "put", "id": "new", "weight": 0, "value": 1}, operation]
    )


REFUSALS: list[tuple[Callable[[Any], object], type[Error], str, str]] = [
    (lambda it: it.delete("x"), NotFound, "unknown_item", '"x"'),
    (lambda it: it.patch("x", value=1), NotFound, "unknown_item", '"x"'),
    (batch(op="delete", id="x"), NotFound, "unknown_item", '"x"'),
    (
        lambda it: it.put("x", 1, 1, uses={"gpu": 1}),
        InvalidInput,
        "unknown_limit",
        "gpu",
    ),
    (lambda it: it.rebalance(-1), InvalidInput, "invalid_parameter", "max_changes"),
    (lambda it: it.configure(capacity=1), Conflict, "pins_exceed_capacity", "weigh 5"),
    (lambda it: it.configure(limits={"cpu": 1}), Conflict, "pins_exceed_limit", "cpu"),
    (lambda it: it.configure(limits={"cpu": None}), Conflict, "limit_in_use", "cpu"),
    (
        lambda it: it.configure(policy="transport"),
        Conflict,
        "limits_need_sticky",
        "sticky",
    ),
    (lambda it: it.delete("a", if_match=0), Conflict, "stale_revision", "1"),
]
INVALID_FIELDS: list[tuple[Callable[[Any], object], str]] = [
    (lambda it: it.put("x", -1, 1), "weight.*negative"),
    (lambda it: it.put("x", 10**18 + 1, 1), "weight.*over 10"),
    (lambda it: it.put("x", 1, float("nan")), "value.*not a decimal"),
    (lambda it: it.put("x", True, 1), "weight.*not a decimal"),
    (lambda it: it.put("x", None, 1), "weight"),
    (lambda it: it.put("", 1, 1), "empty"),
    (lambda it: it.get(1.5), "string or an integer"),
    (lambda it: it.put("\ud800", 1, 1), "surrogate"),
    (lambda it: it.put("x", 1, 1, colour="red"), "colour"),
    (lambda it: it.put("x", 1, 1, pinned="no"), "pinned"),
    (lambda it: it.put("x", 1, 1, meta={1}), "not JSON serializable"),
    (lambda it: it.put("x", 1, 1, uses=["cpu"]), "uses.*names and amounts"),
    (lambda it: it.patch("a", value=1, add_value=1), "not both"),
    (lambda it: it.patch("a", add_value="--1"), "add_value.*not a decimal"),
    (lambda it: it.patch("x", create=True, value=1), "weight"),
    (lambda it: it.configure(epsilon=0.9), "epsilon"),
    (lambda it: it.configure(policy="best"), "transport or sticky"),
    (lambda it: it.configure(size=1), "size"),
    (lambda it: it.load([{"id": 1, "cost": 1}]), r"rows\[0\] has no 'weight'.*cost"),
    (batch(op="put", id="x", weight=1), r"ops\[1\].*needs `weight` and `value`"),
    (batch(op="delete", id="a", value=1), "a delete takes"),
    (batch(op="move", id="a"), "put.*patch.*delete"),
]
REFUSALS += [(call, InvalidInput, "invalid_field", it) for call, it in INVALID_FIELDS]


def test_a_refusal_has_a_code_names_its_cause_and_changes_nothing(make: Make) -> None:
    pack = make(10, limits={"cpu": 4})
    pack.put("a", 5, 1, pinned=True, uses={"cpu": 2})
    before = list(pack.items()), pack.config(), pack.solution()
    for call, kind, code, cause in REFUSALS:
        with pytest.raises(kind, match=cause) as refused:
            call(pack)
        assert pickle.loads(pickle.dumps(refused.value)).code == code
        assert (list(pack.items()), pack.config(), pack.solution()) == before


def test_transport_cannot_rebalance(make: Make) -> None:
    with pytest.raises(Conflict, match="rebalance_needs_sticky"):
        make(10).rebalance(1)


def test_a_setting_of_none_is_not_given(make: Make) -> None:
    with pytest.raises(InvalidInput, match="`capacity`"):
        make(None)
    assert make(10, limits=None, policy=None).config().policy == "transport"
