"""What the comparisons share: a run of `steadypack replay`, and Markdown tables."""

import json
import subprocess
from dataclasses import dataclass
from pathlib import Path

POLICIES = ("transport", "sticky")


@dataclass
class Replay:
    """Means per update."""

    microseconds: float
    evictions: float
    value_ratio: float


def replay(
    binary: str, stream: Path, policy: str, *flags: str, timeout: float | None = None
) -> Replay:
    command = [binary, "replay", str(stream), "--json", "--policy", policy, *flags]
    (line,) = json.loads(subprocess.check_output(command, timeout=timeout))["policies"]
    return Replay(line["time_us"]["mean"], line["evictions"], line["mean_ratio"])


def print_row(*cells: str) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


def print_header(*columns: str) -> None:
    print_row(*columns)
    print("|---" * len(columns) + "|")
