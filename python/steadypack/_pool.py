"""Carries out the calls of a `Client`, on sockets that belong to one process.

A fork copies open sockets, and two processes that read from one take each other's
answers. So each process that uses a client gets an `httpx.Client` of its own.
"""

import os
import threading
import time
from typing import Any, cast

import httpx

from ._connection import Connection, Steps, T


class Pool(Connection):
    def __init__(self, retries: int, options: dict[str, Any]) -> None:
        super().__init__(retries)
        self._options = options
        self._http = httpx.Client(**options)
        self._owner = os.getpid()
        # By process, since a lock that is held during a fork stays held in the child.
        self._locks: dict[int, threading.Lock] = {}

    @property
    def http(self) -> httpx.Client:
        # Some servers fork without running Python's fork hooks, so the id is compared.
        process = os.getpid()
        if self._owner != process and not self.is_closed:
            with self._locks.setdefault(process, threading.Lock()):
                if self._owner != process:
                    self._empty_given_transports()
                    self._http = httpx.Client(**self._options)
                    self._owner = process
        return self._http

    def run(self, steps: Steps[T]) -> T:
        try:
            step = next(steps)
            while True:
                if not isinstance(step, httpx.Request):
                    time.sleep(step)
                    step = next(steps)
                    continue
                try:
                    response = self.http.send(step)
                except httpx.RequestError as error:
                    step = steps.throw(error)
                else:
                    step = steps.send(response)
        except StopIteration as end:
            return cast(T, end.value)

    def close(self) -> None:
        self.http.close()
        self.is_closed = True

    def _empty_given_transports(self) -> None:
        """The caller's transports cannot be made anew, so they drop their sockets.

        That closes only this process's copies, and they connect again when next used.
        """
        mounts = self._options.get("mounts") or {}
        for transport in [self._options.get("transport"), *mounts.values()]:
            if transport is not None:
                transport.close()
