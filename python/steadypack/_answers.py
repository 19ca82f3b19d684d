"""What a knapsack answers. The names are those of the HTTP API."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from typing import Any, Literal, TypedDict

Policy = Literal["transport", "sticky"]
Reason = Literal[
    "selected",
    "pinned",
    "too_heavy",
    "no_value",
    "outcompeted",
    "held_back",
    "missing_requirement",
    "excluded",
]

# The fields of a `Summary`, with each amount still as its digits.
Totals = tuple[str, str, str, int, str, float, tuple[str, ...]]


@dataclass(slots=True)
class Summary:
    """The totals of a selection."""

    capacity: Decimal
    weight: Decimal
    value: Decimal
    count: int
    upper_bound: Decimal
    """Proven to be at least the optimum."""
    certified_ratio: float
    """`value / upper_bound`, or 1 if the bound is 0."""
    unmet: list[str] = field(default_factory=list, kw_only=True)
    """The minimums that are not met: the first 100, in order of name."""


def exact(totals: Totals) -> dict[str, Any]:
    """The fields of a `Summary`, by name."""
    capacity, weight, value, count, bound, ratio, unmet = totals
    return {
        "capacity": Decimal(capacity),
        "weight": Decimal(weight),
        "value": Decimal(value),
        "count": count,
        "upper_bound": Decimal(bound),
        "certified_ratio": ratio,
        "unmet": list(unmet),
    }


def optional_amount(digits: str | int | Decimal | None) -> Decimal | None:
    return None if digits is None else Decimal(digits)


@dataclass(slots=True)
class Solution(Summary):
    """A whole selection, as of one revision."""

    revision: int
    items: list[str]
    """The selected ids, in order."""
    cursor: str | None = None
    """On a server, where to follow the changes from."""


@dataclass(slots=True)
class RuleConflict:
    """Rules that cannot hold together, though without any one of them the rest could."""

    minimums: list[str]
    limits: list[str]
    """The capacity counts as one."""
    pins: list[str]


@dataclass(slots=True)
class Change:
    """What a write did to the selection."""

    revision: int
    added: list[str]
    removed: list[str]
    """The ids that left the selection, deleted ones included."""
    evictions: int
    """How many of the removed are still live."""
    _totals: Totals = field(repr=False)
    id: str | None = None
    """In a write of one item, which it was. `selected` and `reason` are about it."""
    selected: bool | None = None
    reason: Reason | None = None
    cursor: str | None = None
    """On a server, where to follow the changes from."""
    expired: Sequence[str] = ()
    """In a feed, the ids that were deleted because their time had come."""
    resent: bool = False
    """An answer was lost and the write was sent again. It was made only once."""
    optimal: bool | None = None
    """After `optimize`, whether the selection is proven to be the best."""
    evicted: list[str] = field(default_factory=list)
    """The removed ids that are still live. A change from before 0.4.0 lists none."""
    conflict: RuleConflict | None = None
    """After `optimize`, why no selection meets all the minimums, if none does."""

    @property
    def recourse(self) -> int:
        """How many items entered or left."""
        return len(self.added) + len(self.removed)

    @property
    def solution(self) -> Summary:
        """The totals afterwards."""
        return Summary(**exact(self._totals))


@dataclass(slots=True)
class Item:
    """A live item, and why it is in or out."""

    id: str
    weight: Decimal
    value: Decimal
    pinned: bool
    reason: Reason
    blocked_by: list[str]
    """The limits that have no room for it, "capacity" among them."""
    uses: dict[str, Decimal]
    eviction_cost: Decimal
    meta: Any
    expires_at: datetime | None = None
    requires: list[str] = field(default_factory=list)
    """The ids that must all be selected if it is, in order."""
    excluded: bool = False

    @property
    def selected(self) -> bool:
        return self.reason in ("selected", "pinned")


@dataclass(slots=True)
class Usage:
    """How full a limit or a minimum is."""

    limit: Decimal | None
    """A name that has only a minimum has none."""
    used: Decimal
    price: float
    """What one more unit would be worth if items could be taken in part.
    It is negative where a minimum holds the value down."""
    minimum: Decimal | None = None


class Measure(TypedDict, total=False):
    """How items use a limit: by their weight, unless `sum`, `count` or `value` is given."""

    by: str
    """The key of `meta` that names an item's group, for a pattern such as "district/*"."""
    sum: str
    """The key of `meta` that holds the amount."""
    count: bool
    value: bool
    split: bool
    """Whether the cell under `by` may list several groups."""


@dataclass(slots=True)
class Config:
    """A knapsack's settings."""

    capacity: Decimal
    policy: Policy
    epsilon: Decimal
    seed: int
    fill: bool
    limits: dict[str, Decimal]
    """As they were declared, patterns included."""
    minimums: dict[str, Decimal] = field(default_factory=dict)
    measures: dict[str, Measure] = field(default_factory=dict)
    max_evictions: int | None = None
    preempt_ratio: Decimal | None = None
    sheet: Any = None
    """How a server read the last file that was imported."""
