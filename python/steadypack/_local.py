"""A knapsack in this process."""

import json
from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import TYPE_CHECKING, Any, Unpack

from ._answers import (
    Change,
    Config,
    Item,
    RuleConflict,
    Solution,
    Usage,
    exact,
    optional_amount,
)
from ._base import Amount, BaseKnapsack, Fields, Id, Settings, Terms
from ._engine import Engine
from ._rows import Load

if TYPE_CHECKING:
    from ._engine import _Amounts, _Change, _Item

_PAGE = 1000


class Knapsack(BaseKnapsack):
    """A knapsack in this process's memory. Other threads run while it works.

    The settings are `policy` ("transport" by default, or "sticky"), `epsilon` (0.05),
    `seed` (0), `fill` (False), named `limits` and `minimums` with their `measures`,
    `max_evictions` and `preempt_ratio`. Those that need "sticky" make it the default.

    `pickle` and `copy` give a separate knapsack that goes on exactly as this one would.
    """

    # Pickles are stored data, so they hold the public name.
    __module__ = "steadypack"

    def __init__(self, capacity: Amount, **settings: Unpack[Settings]) -> None:
        self._engine = Engine({"capacity": capacity, **settings})

    def __repr__(self) -> str:
        return f"<Knapsack of {len(self)} items at revision {self.revision()}>"

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_engine": self._engine.snapshot()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _engine=Engine.from_snapshot(*state["_engine"]))

    def solution(self) -> Solution:
        totals, revision, ids = self._engine.solution()
        return Solution(**exact(totals), revision=revision, items=ids)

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
            name: Usage(
                optional_amount(limit), Decimal(used), price, optional_amount(minimum)
            )
            for name, limit, used, price, minimum in self._engine.usage()
        }

    def config(self) -> Config:
        row = self._engine.config()
        capacity, policy, epsilon, seed, fill, limits, minimums = row[:7]
        max_evictions, preempt_ratio, measures, sheet = row[7:]
        return Config(
            capacity=Decimal(capacity),
            policy=policy,
            epsilon=Decimal(epsilon),
            seed=seed,
            fill=fill,
            limits=_amounts(limits),
            minimums=_amounts(minimums),
            measures=measures,
            max_evictions=max_evictions,
            preempt_ratio=optional_amount(preempt_ratio),
            sheet=_parsed(sheet),
        )

    def revision(self) -> int:
        return self._engine.revision()

    def __len__(self) -> int:
        return len(self._engine)

    def _edit(self, operation: Fields, terms: Terms) -> Change:
        return _change(self._engine.edit(operation, terms))

    def _batch(self, operations: Iterable[Fields], terms: Terms) -> Change:
        return _change(self._engine.batch(operations, terms))

    def _load(self, load: Load, terms: Terms) -> Change:
        def live_meta(id: Id) -> Any:
            item = self.get(id)
            return None if item is None else item.meta

        entries = load.entries(self._engine.measures())
        return self._batch((entry.operation(live_meta) for entry in entries), terms)

    def _configure(self, settings: Fields, terms: Terms) -> Change:
        return _change(self._engine.configure(settings, terms))

    def _rebalance(self, max_changes: int, terms: Terms) -> Change:
        return _change(self._engine.rebalance(max_changes, terms))

    def _optimize(
        self, gap: Amount | None, max_evictions: int | None, terms: Terms
    ) -> Change:
        row, optimal, conflict = self._engine.optimize(gap, max_evictions, terms)
        change = _change(row)
        change.optimal = optimal
        change.conflict = None if conflict is None else RuleConflict(*conflict)
        return change


def _change(row: "_Change") -> Change:
    return Change(*row[:-1], evicted=row[-1])


def _parsed(text: str | None) -> Any:
    return None if text is None else json.loads(text)


def _amounts(by_name: "_Amounts") -> dict[str, Decimal]:
    return {name: Decimal(amount) for name, amount in by_name}


def _item(row: "_Item") -> Item:
    id, weight, value, pinned, reason, blocked_by, uses, cost, meta, requires = row[:-1]
    return Item(
        id=id,
        weight=Decimal(weight),
        value=Decimal(value),
        pinned=pinned,
        reason=reason,
        blocked_by=blocked_by,
        uses=_amounts(uses),
        eviction_cost=Decimal(cost),
        meta=_parsed(meta),
        requires=requires,
        excluded=row[-1],
    )
