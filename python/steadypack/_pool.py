"""Sockets that belong to one process.

A fork copies open sockets, and two processes that read from one take each other's
answers. So each process that uses a client gets an `httpx.Client` of its own.
"""

import os
import threading
from typing import Any

import httpx


class Pool:
    def __init__(self, token: str | None, options: dict[str, Any]) -> None:
        self.is_closed = False
        self._token = token
        self._options = options
        self._http = self._open()
        self._owner = os.getpid()
        # By process, since a lock that is held during a fork stays held in the child.
        self._locks: dict[int, threading.Lock] = {}

    def of_this_process(self) -> httpx.Client:
        # Some servers fork without running Python's fork hooks, so the id is compared.
        process = os.getpid()
        if self._owner != process and not self.is_closed:
            with self._locks.setdefault(process, threading.Lock()):
                if self._owner != process:
                    self._empty_given_transports()
                    self._http = self._open()
                    self._owner = process
        return self._http

    def close(self) -> None:
        self.of_this_process().close()
        self.is_closed = True

    def _open(self) -> httpx.Client:
        http = httpx.Client(**self._options)
        if self._token:
            http.headers["Authorization"] = f"Bearer {self._token}"
        return http

    def _empty_given_transports(self) -> None:
        """The caller's transports cannot be made anew, so they drop their sockets.

        That closes only this process's copies, and they connect again when next used.
        """
        mounts = self._options.get("mounts") or {}
        for transport in [self._options.get("transport"), *mounts.values()]:
            if transport is not None:
                transport.close()
