"""A server, and the knapsacks on it."""

import math
import warnings
from typing import Any, Self, Unpack

from . import _wire
from ._base import SettingsPatch
from ._connection import Connection
from ._errors import Conflict, invalid
from ._pool import Pool
from ._remote import RemoteKnapsack, path_of


class Client:
    """Connections to the server at `url`. Threads may share them.

    A process that is forked with a client opens connections of its own.

    A request that fails is sent again up to `retries` times, where that is safe.
    `timeout` is in seconds. Other options, such as `verify`, go to `httpx.Client`.
    """

    def __init__(
        self,
        url: str = "http://localhost:8080",
        *,
        token: str | None = None,
        retries: int = 4,
        timeout: float | None = 60,
        **options: Any,
    ) -> None:
        if not url.startswith(("http://", "https://")):
            raise invalid("the URL must start with http:// or https://")
        pool = Pool(token, {"base_url": url, "timeout": timeout, **options})
        self._connection = Connection(pool, retries)

    def knapsack(
        self, name: str = "default", **settings: Unpack[SettingsPatch]
    ) -> RemoteKnapsack:
        """Opens a knapsack. Given settings as for `Knapsack`, it creates one that is absent.

        One that exists keeps its own settings, and if they differ there is a warning.
        """
        if settings:
            self._create(name, _wire.encode(_wire.plain({**settings})))
        else:
            self._connection.read(path_of(name), limits=False)
        return RemoteKnapsack(self._connection, name)

    def _create(self, name: str, body: bytes) -> None:
        request = self._connection.http.build_request(
            "PUT", path_of(name), content=body
        )
        try:
            self._connection.send(request, repeatable_for=math.inf)
        except Conflict as error:
            if error.code != "knapsack_exists":
                raise
            message = (
                f"{name} exists and keeps its other settings; configure() changes them"
            )
            warnings.warn(message, stacklevel=3)

    def knapsacks(self) -> list[str]:
        """The names of the knapsacks, in order."""
        return [it["name"] for it in self._connection.read("/knapsacks")["knapsacks"]]

    def delete_knapsack(self, name: str) -> None:
        """Deletes a knapsack, with its items and its history."""
        self._connection.send(
            self._connection.http.build_request("DELETE", path_of(name))
        )

    def close(self) -> None:
        """Closes the connections. Leaving a `with` block does so too."""
        self._connection.pool.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
