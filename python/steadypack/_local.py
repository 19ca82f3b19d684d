"""A knapsack in this process."""

import json
from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import TYPE_CHECKING, Unpack

from ._answers import Change, Config, Item, Solution, Usage, exact
from ._base import Amount, BaseKnapsack, Fields, Id, Settings, Terms
from ._engine import Engine

if TYPE_CHECKING:
    from ._engine import _Item

_PAGE = 1000


class Knapsack(BaseKnapsack):
    """A knapsack in this process's memory. Other threads run while it works.

    The settings are `policy` ("transport" by default, or "sticky"), `epsilon` (0.05),
    `seed` (0), `fill` (False) and named `limits`, which make the default "sticky".
    """

    def __init__(self, capacity: Amount, **settings: Unpack[Settings]) -> None:
        self._engine = Engine({"capacity": capacity, **settings})

    def __repr__(self) -> str:
        return f"<Knapsack of {len(self)} items at revision {self.revision()}>"

    def solution(self) -> Solution:
        totals, revision, ids = self._engine.solution()
        return Solution(*exact(totals), revision, ids)

    def get(self, id: Id) -> Item | None:
        row = self._engine.get(id)
        return None if row is None else _item(row)

    def items(self, *, selected: bool | None = None) -> Iterator[Item]:
        after = None
        while page := self._engine.items(selected, after, _PAGE):
            yield from map(_item, page)
            after = page[-1][0]

    def limits(self) -> dict[str, Usage]:
        return {
            name: Usage(Decimal(limit), Decimal(used), price)
            for name, limit, used, price in self._engine.usage()
        }

    def config(self) -> Config:
        capacity, policy, epsilon, seed, fill, limits = self._engine.config()
        declared = {name: Decimal(amount) for name, amount in limits}
        return Config(Decimal(capacity), policy, Decimal(epsilon), seed, fill, declared)

    def revision(self) -> int:
        return self._engine.revision()

    def __len__(self) -> int:
        return len(self._engine)

    def _edit(self, operation: Fields, terms: Terms) -> Change:
        return Change(*self._engine.edit(operation, terms))

    def _batch(self, operations: Iterable[Fields], terms: Terms) -> Change:
        return Change(*self._engine.batch(operations, terms))

    def _configure(self, settings: Fields, terms: Terms) -> Change:
        return Change(*self._engine.configure(settings, terms))

    def _rebalance(self, max_changes: int, terms: Terms) -> Change:
        return Change(*self._engine.rebalance(max_changes, terms))


def _item(row: "_Item") -> Item:
    id, weight, value, pinned, reason, blocked_by, uses, eviction_cost, meta = row
    return Item(
        id=id,
        weight=Decimal(weight),
        value=Decimal(value),
        pinned=pinned,
        reason=reason,
        blocked_by=blocked_by,
        uses={name: Decimal(amount) for name, amount in uses},
        eviction_cost=Decimal(eviction_cost),
        meta=None if meta is None else json.loads(meta),
    )
