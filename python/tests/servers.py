"""A real server on a free port, and a network to it that fails on demand."""

import asyncio
import os
import re
import subprocess
import time
from pathlib import Path

import httpx

BINARY = Path(os.environ["STEADYPACK_BINARY"]).resolve()


class Server:
    def __init__(self, folder: Path, *flags: str) -> None:
        self.folder, self.flags, self.url = folder, flags, "http://127.0.0.1:0"
        self.start()

    def start(self) -> None:
        """After the first time, on the same port and database."""
        log = self.folder / "log"
        command = [str(BINARY), "serve", "--listen", self.url.removeprefix("http://")]
        with log.open("w") as file:
            self.process = subprocess.Popen(
                [*command, *self.flags], cwd=self.folder, stderr=file, env={}
            )
        while not (found := re.search(r"listening on (\S+)\n", log.read_text())):
            assert self.process.poll() is None, log.read_text()
            time.sleep(0.02)
        self.url = found[1]

    def kill(self) -> None:
        self.process.kill()
        self.process.wait()


class Network(httpx.HTTPTransport, httpx.AsyncBaseTransport):
    """Each request meets the next of `faults`, until there are none left.

    A response stands in for the server. A `ConnectError` is raised before the server
    gets the request, and any other exception after it has answered.
    """

    def __init__(self) -> None:
        super().__init__()
        self.for_asyncio = httpx.AsyncHTTPTransport()
        self.faults: list[Exception | httpx.Response] = []

    def handle_request(self, request: httpx.Request) -> httpx.Response:
        if not self.faults:
            return super().handle_request(request)
        fault = self.faults.pop(0)
        if isinstance(fault, httpx.Response):
            # A client ties a response to itself, and a fault may serve several.
            return httpx.Response(
                fault.status_code, headers=fault.headers, content=fault.content
            )
        if not isinstance(fault, httpx.ConnectError):
            super().handle_request(request).read()
        raise fault

    async def handle_async_request(self, request: httpx.Request) -> httpx.Response:
        if not self.faults:
            return await self.for_asyncio.handle_async_request(request)
        return await asyncio.to_thread(self.handle_request, request)

    async def aclose(self) -> None:
        await self.for_asyncio.aclose()
        self.close()
