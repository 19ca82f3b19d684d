"""Keeps a near-optimal knapsack selection as items come and go, and changes it little.

>>> pack = Knapsack(10, policy="sticky")
>>> pack.put("stove", weight=6, value=20).added
['stove']
>>> pack.put("tent", weight="7.5", value=90).removed
['stove']

`Knapsack` runs in this process, and `Client(url).knapsack(name)` is one on a server.
Both have the methods of `BaseKnapsack`. `AsyncClient` is `Client` for asyncio.
"""

from ._answers import (
    Change,
    Config,
    Item,
    Measure,
    Reason,
    RuleConflict,
    Solution,
    Summary,
    Usage,
)
from ._async import AsyncClient, AsyncKnapsack
from ._base import Amount, BaseKnapsack
from ._client import Client, RemoteKnapsack
from ._errors import (
    Conflict,
    Error,
    InvalidInput,
    NotFound,
    OutcomeUnknown,
    Unavailable,
)
from ._local import Knapsack

__all__ = [
    "Amount",
    "AsyncClient",
    "AsyncKnapsack",
    "BaseKnapsack",
    "Change",
    "Client",
    "Config",
    "Conflict",
    "Error",
    "InvalidInput",
    "Item",
    "Knapsack",
    "Measure",
    "NotFound",
    "OutcomeUnknown",
    "Reason",
    "RemoteKnapsack",
    "RuleConflict",
    "Solution",
    "Summary",
    "Unavailable",
    "Usage",
]
