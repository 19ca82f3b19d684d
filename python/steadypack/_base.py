"""The methods that a knapsack has, wherever it lives."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping
from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any, Generic, TypedDict, TypeVar, Unpack

from ._answers import Change, Config, Item, Measure, Policy, Solution, Usage
from ._rows import Frame, Load

Amount = int | float | str | Decimal
"""Read from the digits that `str` shows, to 12 places. So the float 0.1 is a tenth."""

Id = str | int
Fields = dict[str, Any]
# `dry_run` and `if_match`.
Terms = tuple[bool, int | str | None]
Answer = TypeVar("Answer")


class Settings(TypedDict, total=False):
    policy: Policy
    epsilon: Amount
    seed: int
    fill: bool
    limits: Mapping[str, Amount | None]
    minimums: Mapping[str, Amount | None]
    measures: Mapping[str, Measure | None]
    max_evictions: int | None
    preempt_ratio: Amount | None


class SettingsPatch(Settings, total=False):
    capacity: Amount


class Extras(TypedDict, total=False):
    pinned: bool
    excluded: bool
    meta: Any
    uses: Mapping[str, Amount] | None
    requires: Iterable[Id] | None
    eviction_cost: Amount | None
    ttl: float | timedelta | None
    expires_at: datetime | None


class ItemPatch(Extras, total=False):
    weight: Amount
    value: Amount
    add_value: Amount


class Writes(ABC, Generic[Answer]):
    """The writes, which answer with a `Change`, or under asyncio with one to await."""

    def put(
        self,
        id: Id,
        weight: Amount,
        value: Amount,
        *,
        dry_run: bool = False,
        if_match: int | str | None = None,
        **extras: Unpack[Extras],
    ) -> Answer:
        """Adds an item, or replaces it whole.

        It may also have `pinned`, `excluded`, `uses`, `requires`, `eviction_cost`, any
        JSON as `meta`, and on a server a `ttl` in seconds or an `expires_at`.
        """
        operation = {**extras, "op": "put", "id": id, "weight": weight, "value": value}
        return self._edit(operation, (dry_run, if_match))

    def patch(
        self,
        id: Id,
        *,
        create: bool = False,
        if_selected: bool = False,
        dry_run: bool = False,
        if_match: int | str | None = None,
        **fields: Unpack[ItemPatch],
    ) -> Answer:
        """Changes the given fields of `put`, and keeps the rest. `None` clears one.

        `add_value` adds a signed amount to the value, which stops at 0. With `create`
        and a `weight`, an unknown id is created from a value of 0. With `if_selected`,
        an item that is not selected raises `Conflict`, with the code "not_selected".
        """
        operation = {**fields, "op": "patch", "id": id, "create": create}
        if if_selected:
            operation["if_selected"] = True
        return self._edit(operation, (dry_run, if_match))

    def delete(
        self,
        id: Id,
        *,
        if_present: bool = False,
        dry_run: bool = False,
        if_match: int | str | None = None,
    ) -> Answer:
        """Deletes an item. An unknown id raises `NotFound`, unless `if_present`."""
        operation = {"op": "delete", "id": id, "if_present": if_present}
        return self._edit(operation, (dry_run, if_match))

    def batch(
        self,
        operations: Iterable[Mapping[str, Any]],
        *,
        dry_run: bool = False,
        if_match: int | str | None = None,
    ) -> Answer:
        """Applies operations in order, and answers with their net effect.

        Each has an "op" of "put", "patch" or "delete", an "id", and that method's
        fields. A patch may have "if_present" too.
        """
        # A generator, so that other threads get their turns while a long batch is read.
        copies = (dict(operation) for operation in operations)
        return self._batch(copies, (dry_run, if_match))

    def load(
        self,
        rows: Iterable[Mapping[str, Any]] | Frame,
        *,
        id: str = "id",
        weight: str = "weight",
        value: str = "value",
        requires: str | None = None,
        merge: bool = False,
        dry_run: bool = False,
        if_match: int | str | None = None,
    ) -> Answer:
        """Puts an item for each mapping, or each row of a data frame, as one batch.

        `id`, `weight` and `value` name the keys that hold these. The other fields of
        `put` are taken from keys of their own names. Among those, empty text, NaN and
        NA mean the field's default.

        A key that a measure reads goes into `meta`. Where the rows lack that key, a
        live item keeps its own cell. Any other key is ignored.

        With `merge`, a live item also keeps each field that the rows have no key for.

        A key called "requires" counts if it holds a list. To read one id, or text such
        as "road; pipe", name its key in `requires`.
        """
        keys = {"id": id, "weight": weight, "value": value}
        return self._load(Load(rows, keys, requires, merge), (dry_run, if_match))

    def configure(
        self,
        *,
        dry_run: bool = False,
        if_match: int | str | None = None,
        **settings: Unpack[SettingsPatch],
    ) -> Answer:
        """Changes the given settings.

        `limits`, `minimums` and `measures` merge by name, and `None` removes one. It
        also clears `max_evictions` or `preempt_ratio`.
        """
        return self._configure({**settings}, (dry_run, if_match))

    def rebalance(
        self,
        max_changes: int,
        *,
        dry_run: bool = False,
        if_match: int | str | None = None,
    ) -> Answer:
        """Under "sticky", gains what value it can in at most this many changes."""
        return self._rebalance(max_changes, (dry_run, if_match))

    def optimize(
        self,
        *,
        gap: Amount | None = None,
        max_evictions: int | None = None,
        dry_run: bool = False,
        if_match: int | str | None = None,
    ) -> Answer:
        """Under "sticky", moves to the best selection, net of eviction costs.

        With `gap`, it stops once the value is proven within that share of the optimum.
        With `max_evictions`, it evicts at most so many, or as few as the rules force.

        The change's `optimal` says whether no selection is better, and its `conflict`
        why the minimums cannot all be met. In process, Ctrl-C stops the search and
        leaves the knapsack as it was.
        """
        return self._optimize(gap, max_evictions, (dry_run, if_match))

    @abstractmethod
    def _edit(self, operation: Fields, terms: Terms) -> Answer: ...

    @abstractmethod
    def _batch(self, operations: Iterable[Fields], terms: Terms) -> Answer: ...

    @abstractmethod
    def _load(self, load: Load, terms: Terms) -> Answer: ...

    @abstractmethod
    def _configure(self, settings: Fields, terms: Terms) -> Answer: ...

    @abstractmethod
    def _rebalance(self, max_changes: int, terms: Terms) -> Answer: ...

    @abstractmethod
    def _optimize(
        self, gap: Amount | None, max_evictions: int | None, terms: Terms
    ) -> Answer: ...


class BaseKnapsack(Writes[Change]):
    """Live items, and a near-optimal selection of them. Threads may share one.

    Every write is made whole or not at all. With `dry_run` it answers as it would and
    keeps nothing. With `if_match`, a revision or a server's cursor, it is made only if
    the knapsack is still there.
    """

    @abstractmethod
    def solution(self) -> Solution:
        """The selected ids, and their totals."""

    @abstractmethod
    def get(self, id: Id) -> Item | None:
        """A live item and why it is in or out, or `None`."""

    @abstractmethod
    def items(self, *, selected: bool | None = None) -> Iterator[Item]:
        """The live items in order of id. It reads by pages, so writes may come between."""

    @abstractmethod
    def limits(self) -> dict[str, Usage]:
        """How full "capacity" is, each limit or minimum, and each name under a pattern."""

    @abstractmethod
    def config(self) -> Config:
        """The settings."""

    @abstractmethod
    def revision(self) -> int:
        """0 at first, and one more after each write that changed anything."""

    @abstractmethod
    def __len__(self) -> int:
        """How many items are live."""

    def __contains__(self, id: Id) -> bool:
        return self.get(id) is not None
