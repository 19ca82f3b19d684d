# The extension that python/src builds. Amounts come back as their digits.

from collections.abc import Iterable
from typing import Any, TypeAlias, final

from ._answers import Measure, Policy, Reason, Totals

__all__ = ["Engine", "item_id", "required_ids"]

_Terms: TypeAlias = tuple[bool, int | str | None]
_Amounts: TypeAlias = list[tuple[str, str]]
# These two hold the first fields of a `Change` and of an `Item`. `meta` is JSON text.
_Change: TypeAlias = tuple[
    int,
    list[str],
    list[str],
    int,
    Totals,
    str | None,
    bool | None,
    Reason | None,
    list[str],  # evicted
]
_Item: TypeAlias = tuple[
    str, str, str, bool, Reason, list[str], _Amounts, str, str | None, list[str], bool
]
# The minimums, the limits and the pins.
_Conflict: TypeAlias = tuple[list[str], list[str], list[str]]
_Config: TypeAlias = tuple[
    str,  # capacity
    Policy,
    str,  # epsilon
    int,  # seed
    bool,  # fill
    _Amounts,  # limits
    _Amounts,  # minimums
    int | None,  # max_evictions
    str | None,  # preempt_ratio
    dict[str, Measure],  # measures
    str | None,  # sheet, as JSON text
]

def item_id(id: object) -> str: ...
def required_ids(ids: object) -> list[str]: ...

@final
class Engine:
    def __new__(cls, settings: dict[str, Any]) -> Engine: ...
    @staticmethod
    def from_snapshot(snapshot: bytes, revision: int) -> Engine: ...
    def snapshot(self) -> tuple[bytes, int]: ...
    def edit(self, operation: dict[str, Any], terms: _Terms) -> _Change: ...
    def batch(self, operations: Iterable[dict[str, Any]], terms: _Terms) -> _Change: ...
    def configure(self, settings: dict[str, Any], terms: _Terms) -> _Change: ...
    def rebalance(self, max_changes: int, terms: _Terms) -> _Change: ...
    def optimize(
        self, gap: object, max_evictions: int | None, terms: _Terms
    ) -> tuple[_Change, bool, _Conflict | None]: ...
    def revision(self) -> int: ...
    def __len__(self) -> int: ...
    def solution(self) -> tuple[Totals, int, list[str]]: ...
    def get(self, id: object) -> _Item | None: ...
    def items(
        self, selected: bool | None, after: str | None, limit: int
    ) -> list[_Item]: ...
    def usage(self) -> list[tuple[str, str | None, str, float, str | None]]: ...
    def measures(self) -> dict[str, Measure]: ...
    def config(self) -> _Config: ...
