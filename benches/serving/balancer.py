"""The HAProxy configuration that ships, before servers on loopback."""

import re
import socket
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from .runner import Server

CONFIGURATION = Path(__file__).resolve().parents[2] / "deploy/haproxy/haproxy.cfg"


@contextmanager
def balancer(servers: list[Server], folder: Path) -> Iterator[Server]:
    """Only the addresses differ from the shipped file."""
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    listed = "\n".join(f"server s{it.port} 127.0.0.1:{it.port} check" for it in servers)
    text = CONFIGURATION.read_text().replace("bind :8000", f"bind 127.0.0.1:{port}")
    path = folder / "haproxy.cfg"
    path.write_text(re.sub("server-template .*", listed, text))
    command = ["haproxy", "-f", str(path)]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as run:
        try:
            time.sleep(1)  # It has to listen, and to check each server.
            yield Server(port, run.pid)
        finally:
            run.terminate()
