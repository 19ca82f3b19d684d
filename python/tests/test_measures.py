"""Measures, and loading rows into a knapsack that has them."""

from collections.abc import Callable
from datetime import UTC, datetime
from decimal import Decimal
from typing import Any

import httpx
import pandas
import polars
import pytest
from servers import Server
from steadypack import BaseKnapsack, Client, InvalidInput

Make = Callable[..., BaseKnapsack]
MEASURES = {"district/*": {"by": "district"}, "hours": {"sum": "hours"}}
ROWS = [
    {"id": "a", "weight": 40, "value": 10, "district": "N", "hours": 1.5, "note": "x"},
    {"id": "b", "weight": 5, "value": 5, "district": "N", "hours": None, "note": "y"},
]


@pytest.fixture
def pack(make: Make) -> BaseKnapsack:
    return make(200, limits={"district/*": 45, "hours": 10}, measures=MEASURES)


def of_each(pack: BaseKnapsack, field: str) -> list[Any]:
    return [getattr(item, field) for item in pack.items()]


@pytest.mark.parametrize("shape", [iter, pandas.DataFrame, polars.DataFrame])
@pytest.mark.parametrize("merge", [False, True])
def test_the_columns_that_a_measure_reads_are_kept(
    pack: BaseKnapsack, shape: Callable[..., Any], merge: bool
) -> None:
    assert pack.load(shape(ROWS), merge=merge).added == ["a", "b"]
    assert of_each(pack, "meta") == [{"district": "N", "hours": 1.5}, {"district": "N"}]
    assert pack.limits()["hours"].used == Decimal("1.5")

    dearer = [{"id": "a", "weight": 90, "value": 10}]
    assert pack.load(shape(dearer), merge=merge).evicted == ["a"]
    assert of_each(pack, "uses")[0] == {"district/N": 90, "hours": Decimal("1.5")}


def test_a_merge_keeps_what_the_rows_do_not_speak_of(pack: BaseKnapsack) -> None:
    meta = {"district": "N", "hours": "2", "owner": "Ann"}
    pack.put("road", 1, 1, meta=meta, pinned=True, eviction_cost=3)
    pack.put("school", 1, 1, requires=["road"], eviction_cost=3)
    rows: list[dict[str, Any]] = [
        {"id": "road", "votes": 7, "district": "S", "hours": ""},
        {"id": "school", "votes": 8, "eviction_cost": "", "pinned": "", "ttl": ""},
        {"id": "shed", "weight": 2, "votes": 9, "district": 3.0, "excluded": "true"},
    ]
    pack.load(rows, value="votes", merge=True)
    road, school, shed = pack.items()
    assert road.value == 7 and road.pinned and road.eviction_cost == 3
    assert road.meta == {"district": "S", "owner": "Ann"}
    assert school.requires == ["road"] and school.eviction_cost == 0
    assert shed.uses == {"district/3": Decimal(2)} and shed.excluded

    pack.load([{"id": "road", "weight": 1, "value": 1}])
    assert of_each(pack, "meta")[0] == {"district": "S"}
    assert not of_each(pack, "pinned")[0]


def test_a_merge_that_would_lose_something_is_refused(pack: BaseKnapsack) -> None:
    pack.put("a", 1, 1, meta=["no", "mapping"])
    with pytest.raises(InvalidInput, match="no mapping"):
        pack.load([{"id": "a", "district": "N"}], merge=True)
    with pytest.raises(InvalidInput, match="no 'vtoes'"):
        pack.load([{"id": "a", "votes": 2}], value="vtoes", merge=True)
    with pytest.raises(InvalidInput, match="weight"):
        pack.load([{"id": "new", "value": 2}], merge=True)
    assert pack.revision() == 1


def test_measures_are_read_back_and_removed_by_name(pack: BaseKnapsack) -> None:
    assert pack.config().measures == MEASURES
    pack.configure(measures={"hours": None, "slots": {"count": True}})
    assert list(pack.config().measures) == ["district/*", "slots"]


def test_the_rules_of_an_import_hold_for_a_load(server: Server, client: Client) -> None:
    pack = client.knapsack()
    file = "id,cost,value,district\na,40,10,N\nb,5,5,N\n"
    url = f"{server.url}/import?capacity=200&policy=sticky&per=district=45"
    httpx.post(url, content=file).raise_for_status()
    refresh = [{"id": "a", "cost": 90, "value": 10}]
    assert pack.load(refresh, weight="cost", merge=True).evicted == ["a"]


def test_a_merge_takes_either_column_of_expiry(client: Client) -> None:
    pack, time = client.knapsack(), datetime(2100, 1, 1, tzinfo=UTC)
    cells = [("a", 60, None), ("b", None, time), ("c", None, None)]
    pack.put("c", 1, 1, ttl=60)
    rows = [
        {"id": id, "weight": 1, "ttl": ttl, "expires_at": at} for id, ttl, at in cells
    ]
    pack.load(rows, merge=True)
    assert [bool(time) for time in of_each(pack, "expires_at")] == [True, True, False]
