"""Loading pandas and polars data frames."""

from collections.abc import Callable
from decimal import Decimal
from typing import Any

import numpy
import pandas
import polars
import pytest
from steadypack import BaseKnapsack, InvalidInput, Knapsack

COLUMNS = {
    "name": ["road", "school", "pool"],
    "cost": [10, 40, 60],
    "votes": [0.1, 7.5, 2.0],
    "eviction_cost": [None, 2.5, None],
    "pinned": [None, None, True],
    "needs": [None, "road", None],
}
FRAMES = [
    pandas.DataFrame(COLUMNS),
    pandas.DataFrame(COLUMNS).convert_dtypes(),
    pandas.DataFrame(COLUMNS).astype({"votes": "float32"}).set_index("name"),
    polars.DataFrame(COLUMNS),
    polars.DataFrame(COLUMNS).with_columns(
        polars.col("eviction_cost").fill_null(float("nan"))
    ),
]


@pytest.mark.parametrize("frame", FRAMES)
def test_a_missing_cell_of_an_optional_column_is_blank(
    make: Callable[..., BaseKnapsack], frame: Any
) -> None:
    pack = make(200, policy="sticky")
    pack.load(frame, id="name", weight="cost", value="votes", requires="needs")
    read = [
        (it.id, it.value, it.eviction_cost, it.pinned, list(it.requires))
        for it in pack.items()
    ]
    assert read == [
        ("pool", 2, 0, True, []),
        ("road", Decimal("0.1"), 0, False, []),
        ("school", Decimal("7.5"), Decimal("2.5"), False, ["road"]),
    ]


@pytest.mark.parametrize("library", [pandas, polars])
def test_a_missing_amount_or_column_is_refused(library: Any) -> None:
    pack = Knapsack(10)
    frame = library.DataFrame({"id": ["a", "b"], "weight": [1, None], "value": [1, 1]})
    with pytest.raises(InvalidInput, match="weight"):
        pack.load(frame)
    with pytest.raises(InvalidInput, match="no 'votes'"):
        pack.load(frame, value="votes")
    assert len(pack) == 0


def test_the_booleans_and_integers_of_numpy_count_as_pythons(
    make: Callable[..., Any],
) -> None:
    yes, no, two = numpy.True_, numpy.False_, numpy.int64(2)
    pack = make(two, policy="sticky", fill=yes, seed=two)
    pack.put(two, two, two, pinned=yes, dry_run=no, if_match=numpy.int64(0))
    pack.patch("b", weight=two, create=yes)
    pack.batch([{"op": "patch", "id": "c", "if_present": yes, "pinned": no}])
    pack.delete("c", if_present=yes)
    pack.rebalance(two, dry_run=yes)
    assert [(it.id, it.pinned) for it in pack.items(selected=yes)] == [("2", True)]
    assert (pack.config().fill, pack.config().seed, len(pack)) == (True, 2, 2)
