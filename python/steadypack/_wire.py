"""To and from the server's JSON, with every digit kept."""

import json
from collections.abc import Mapping
from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any
from urllib.parse import quote

from ._answers import (
    Change,
    Config,
    Item,
    RuleConflict,
    Solution,
    Totals,
    Usage,
    exact,
    optional_amount,
)
from ._base import Fields
from ._engine import item_id, required_ids
from ._errors import invalid
from ._rows import native

_AMOUNTS = {
    "weight",
    "value",
    "add_value",
    "eviction_cost",
    "capacity",
    "epsilon",
    "preempt_ratio",
}


def segment(text: str) -> str:
    """Part of a path. Dots are escaped too, or ".." would climb out of it."""
    return quote(text, safe="").replace(".", "%2E")


def plain(fields: Fields) -> Fields:
    """An operation or settings, in the types that JSON has."""
    return {name: _plain_field(name, value) for name, value in fields.items()}


def _plain_field(name: str, value: object) -> object:
    match value:
        case _ if name == "id":
            return item_id(value)
        case _ if name == "requires" and value is not None:
            return required_ids(value)
        case Mapping() if name in ("uses", "limits", "minimums"):
            return {item_id(limit): _digits(amount) for limit, amount in value.items()}
        case Mapping() if name == "measures":
            return {
                item_id(limit): _plain_measure(measure)
                for limit, measure in value.items()
            }
        case timedelta() if name == "ttl":
            return value.total_seconds()
        case datetime() if name == "expires_at":
            # A pandas `Timestamp` has an `astimezone` that takes no local time.
            time = datetime.combine(value.date(), value.timetz())
            return time.astimezone().isoformat()
    return _digits(value) if name in _AMOUNTS else native(value)


def _plain_measure(measure: object) -> object:
    if not isinstance(measure, Mapping):
        return measure
    return {name: native(value) for name, value in measure.items()}


def query(parameters: Fields) -> Fields:
    """Those that are given."""
    given = {name: value for name, value in parameters.items() if value is not None}
    return {name: native(value) for name, value in given.items()}


def _digits(amount: object) -> str | None:
    return None if amount is None else str(amount)


def encode(body: Fields) -> bytes:
    try:
        return json.dumps(body, allow_nan=False, separators=(",", ":")).encode()
    except (TypeError, ValueError) as error:
        raise invalid(str(error)) from error


def decode(text: bytes) -> Any:
    return json.loads(text, parse_float=Decimal)


def change(answer: Fields, *, resent: bool = False) -> Change:
    return Change(
        revision=answer["revision"],
        added=answer["added"],
        removed=answer["removed"],
        evictions=answer["evictions"],
        _totals=_totals(answer["solution"]),
        id=answer.get("id"),
        selected=answer.get("selected"),
        reason=answer.get("reason"),
        cursor=answer["cursor"],
        expired=answer.get("expired", ()),
        resent=resent,
        optimal=answer.get("optimal"),
        evicted=answer.get("evicted", []),
        conflict=_conflict(answer["conflict"]) if "conflict" in answer else None,
    )


def _conflict(answer: Fields) -> RuleConflict:
    return RuleConflict(answer["minimums"], answer["limits"], answer["pins"])


def solution(answer: Fields) -> Solution:
    return Solution(
        **exact(_totals(answer)),
        revision=answer["revision"],
        items=answer["items"],
        cursor=answer["cursor"],
    )


def _totals(answer: Fields) -> Totals:
    amounts = str(answer["capacity"]), str(answer["weight"]), str(answer["value"])
    bound, ratio = str(answer["upper_bound"]), float(answer["certified_ratio"])
    return *amounts, answer["count"], bound, ratio, tuple(answer.get("unmet", ()))


def item(answer: Fields) -> Item:
    expires_at = answer.get("expires_at")
    return Item(
        id=answer["id"],
        weight=Decimal(answer["weight"]),
        value=Decimal(answer["value"]),
        pinned=answer["pinned"],
        reason=answer["reason"],
        blocked_by=answer.get("blocked_by", []),
        uses=_amounts(answer.get("uses", {})),
        eviction_cost=Decimal(answer.get("eviction_cost", 0)),
        meta=meta(answer.get("meta")),
        expires_at=expires_at and datetime.fromisoformat(expires_at),
        requires=answer.get("requires", []),
        excluded=answer.get("excluded", False),
    )


def meta(answer: object) -> Any:
    """Only amounts are decimals. A float in `meta` comes back as a float."""
    return json.loads(json.dumps(answer, default=float))


def usage(answer: Fields) -> Usage:
    return Usage(
        limit=optional_amount(answer.get("limit")),
        used=Decimal(answer["used"]),
        price=float(answer["price"]),
        minimum=optional_amount(answer.get("minimum")),
    )


def config(answer: Fields) -> Config:
    return Config(
        capacity=Decimal(answer["capacity"]),
        policy=answer["policy"],
        epsilon=Decimal(answer["epsilon"]),
        seed=answer["seed"],
        fill=answer["fill"],
        limits=_amounts(answer.get("limits", {})),
        minimums=_amounts(answer.get("minimums", {})),
        measures=answer.get("measures", {}),
        max_evictions=answer.get("max_evictions"),
        preempt_ratio=optional_amount(answer.get("preempt_ratio")),
        sheet=meta(answer.get("sheet")),
    )


def _amounts(by_name: Fields) -> dict[str, Decimal]:
    return {name: Decimal(amount) for name, amount in by_name.items()}
