"""Servers on loopback, and the load to put on them."""

import json
import os
import random
import re
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from dataclasses import dataclass
from http.client import HTTPConnection
from pathlib import Path

CONNECTIONS = 64
RATE_ITEMS = 100_000
MEAN_WEIGHT = 500
WRITES = [
    ("replace a random item", "PUT", "/items/item-{id}"),
    ("add an item", "POST", "/items"),
]

# Requests are made up front, so that wrk does the same work for each, whatever it is. Each id
# comes twice with different amounts, so that no write repeats what is already there.
WRK_SCRIPT = """
local requests, position = {}, 0
function init(arguments)
  local method, path, ids, knapsacks = arguments[1], arguments[2], arguments[3], arguments[4]
  math.randomseed(arguments[5])
  for number = 0, 2 * ids * knapsacks - 1 do
    local weight, value = math.random(1000), math.random(1000)
    local body = method ~= "GET" and ('{"weight":%d,"value":%d}'):format(weight, value) or nil
    local id = math.floor(number / knapsacks) * 7919 % ids
    local target = path:gsub("{id}", id):gsub("{knapsack}", number % knapsacks)
    requests[number] = wrk.format(method, target, nil, body)
  end
end
function request()
  position = (position + 1) % #requests
  return requests[position]
end
"""


@dataclass(frozen=True)
class Server:
    port: int
    pid: int

    def call(self, method: str, path: str, body: bytes | str | None = None) -> bytes:
        with closing(HTTPConnection("127.0.0.1", self.port, timeout=600)) as connection:
            connection.request(method, path, body)
            response = connection.getresponse()
            answer = response.read()
        if response.status >= 300:
            raise RuntimeError(f"{method} {path}: {response.status} {answer[:200]!r}")
        return answer

    def create(self, name: str, items: int, policy: str) -> str:
        """An empty knapsack with room for about half the weight of that many items."""
        settings = {"capacity": capacity_for(items), "policy": policy}
        self.call("PUT", f"/knapsacks/{name}", json.dumps(settings))
        return f"/knapsacks/{name}"

    def revisions(self) -> int:
        return sum(
            it["revision"]
            for it in json.loads(self.call("GET", "/knapsacks"))["knapsacks"]
        )

    def memory(self, field: str = "VmRSS") -> int:
        status = Path(f"/proc/{self.pid}/status").read_text()
        return int(find(rf"{field}:\s+(\d+) kB", status)) * 1024


def find(pattern: str, text: str) -> str:
    match = re.search(pattern, text)
    if match is None:
        raise RuntimeError(f"expected {pattern!r} in {text!r}")
    return match[1]


def capacity_for(items: int) -> int:
    return items * MEAN_WEIGHT // 2


def item_file(items: int) -> bytes:
    draw = random.Random(0).randint
    rows = (f"item-{n},{draw(1, 1000)},{draw(1, 1000)}\n" for n in range(items))
    return f"id,weight,value\n{''.join(rows)}".encode()


def timed(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def report(label: str, figure: str) -> None:
    print(f"  {label:52} {figure}", flush=True)


@dataclass(frozen=True)
class Runner:
    """Starts servers of one binary, and puts them under load."""

    binary: Path
    folder: Path
    seconds: int
    items: int

    def fresh_sqlite(self) -> str:
        return f"sqlite:{tempfile.mkdtemp(dir=self.folder)}/steadypack.db"

    @contextmanager
    def serve(self, database: str) -> Iterator[Server]:
        """A server that has loaded its knapsacks."""
        command = [str(self.binary), "serve", "--listen", "127.0.0.1:0"]
        environment = {"STEADYPACK_DATABASE": database}
        with subprocess.Popen(
            command, env=environment, stderr=subprocess.PIPE, text=True
        ) as run:
            try:
                assert run.stderr is not None
                server = Server(
                    int(find(r"127.0.0.1:(\d+)", run.stderr.readline())), run.pid
                )
                wait_until_ready(server)
                yield server
            finally:
                run.terminate()

    def rate(
        self, servers: list[Server], method: str, path: str, knapsacks: int = 1
    ) -> float:
        """Requests a second, over connections that are split between the servers."""
        script = self.folder / "requests.lua"
        script.write_text(WRK_SCRIPT)

        def load(server: Server) -> str:
            flags = f"-t1 -c{CONNECTIONS // len(servers)} -d{self.seconds}s --timeout 60s".split()
            url = f"http://127.0.0.1:{server.port}"
            seed = random.randrange(1 << 30)
            shape = map(str, [method, path, RATE_ITEMS // knapsacks, knapsacks, seed])
            command = ["wrk", *flags, "-s", str(script), url, "--", *shape]
            return subprocess.run(
                command, check=True, capture_output=True, text=True
            ).stdout

        before = servers[0].revisions()
        with ThreadPoolExecutor(len(servers)) as pool:
            outputs = list(pool.map(load, servers))
        if any("Non-2xx" in output or "Socket errors" in output for output in outputs):
            raise RuntimeError(f"some requests failed: {outputs}")
        answered = sum(int(find(r"(\d+) requests in", output)) for output in outputs)
        if method != "GET" and servers[0].revisions() - before < 0.99 * answered:
            raise RuntimeError("too many writes changed nothing")
        return sum(
            float(find(r"Requests/sec:\s+([\d.]+)", output)) for output in outputs
        )


def fresh_postgres() -> str:
    admin, name = os.environ["STEADYPACK_TEST_POSTGRES"], f"bench_{time.time_ns()}"
    subprocess.run(["psql", admin, "-qc", f"CREATE DATABASE {name}"], check=True)
    return f"{admin.rsplit('/', 1)[0]}/{name}"


def wait_until_ready(server: Server) -> None:
    deadline = time.monotonic() + 600
    while True:
        try:
            server.call("GET", "/readyz")
            return
        except RuntimeError:
            if time.monotonic() > deadline:
                raise
            time.sleep(0.01)
