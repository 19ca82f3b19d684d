"""What the comparisons share: a run of `steadypack replay`, and Markdown tables."""

import json
import subprocess
from dataclasses import dataclass
from pathlib import Path

POLICIES = ("transport", "sticky")


@dataclass
class Replay:
    """Figures are means per update, unless they are called most, least or slowest."""

    microseconds: float
    slowest_microseconds: float
    recourse: float
    evictions: float
    most_evictions: int
    value_ratio: float
    least_ratio: float
    # A share of the updates. It is 0 where it does not apply, or an older build lacks it.
    uncertified: float


def replay_with(
    binary: str, stream: Path, *flags: str, timeout: float | None = None
) -> list[Replay]:
    """One for each policy and bonus that the flags ask for."""
    command = [binary, "replay", str(stream), "--json", *flags]
    report = json.loads(subprocess.check_output(command, timeout=timeout))
    return [
        Replay(
            microseconds=line["time_us"]["mean"],
            slowest_microseconds=line["time_us"]["max"],
            recourse=line["recourse"],
            evictions=line["evictions"],
            most_evictions=line.get("max_evictions", 0),
            value_ratio=line["mean_ratio"],
            least_ratio=line["least_ratio"],
            uncertified=line.get("uncertified_updates", 0) / report["updates"],
        )
        for line in report["policies"]
    ]


def replay(
    binary: str, stream: Path, policy: str, *flags: str, timeout: float | None = None
) -> Replay:
    (run,) = replay_with(binary, stream, "--policy", policy, *flags, timeout=timeout)
    return run


def print_row(*cells: str) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


def print_header(*columns: str) -> None:
    print_row(*columns)
    print("|---" * len(columns) + "|")
