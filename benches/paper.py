#!/usr/bin/env python3
"""Measures the claims in docs/paper.md: prints its tables, and draws docs/paper.svg.

Usage: python3 benches/paper.py target/release/steadypack    (needs `pip install matplotlib`)

Every figure is a count from seeded runs, so it is the same on any machine.
"""

import argparse
import json
import subprocess
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.ticker import LogLocator

Json = dict[str, Any]

COLOURS = {
    "transport": "#0072b2",
    "simple": "#0072b2",
    "exact": "#d55e00",
    "greedy": "#e69f00",
}
REFERENCE = "#666666"


@dataclass(frozen=True)
class Point:
    mean: float
    margin: float = 0.0

    def __str__(self) -> str:
        margin = f" ± {self.margin:.2f}" if self.margin >= 0.005 else ""
        return f"{self.mean:.2f}{margin}"


@dataclass(frozen=True)
class Panel:
    """Named curves over one variable. A curve may stop short."""

    title: str
    variable: str
    measure: str
    xs: Sequence[int]
    curves: Mapping[str, Sequence[Point]]
    log_y: bool = True


@dataclass(frozen=True)
class Steadypack:
    binary: Path

    def pipe(self, generate: str, command: str) -> Json:
        """`steadypack generate GENERATE | steadypack COMMAND - --json`"""
        file = subprocess.check_output([self.binary, "generate", *generate.split()])
        arguments = [str(self.binary), *command.split(), "-", "--json"]
        report: Json = json.loads(subprocess.check_output(arguments, input=file))
        return report

    def sensitivity(self, generate: str, algorithm: str, flags: str = "") -> Point:
        report = self.pipe(generate, f"sensitivity --algorithm {algorithm} {flags}")
        line = report["algorithms"][0]
        return Point(line["sensitivity"], line["margin"])

    def replay(self, generate: str, policy: str, seeds: int) -> Json:
        report = self.pipe(generate, f"replay --policy {policy} --seeds {seeds}")
        line: Json = report["policies"][0]
        return line


def recourse(line: Json) -> Point:
    return Point(line["recourse"], line["recourse_margin"])


def sensitivity_by_size(tool: Steadypack) -> Panel:
    sizes = [50, 100, 200, 400, 800, 1600, 3200]
    flags = "--seeds 4000 --deletions 10"
    curves = {
        name: [tool.sensitivity(f"cliff -n {n}", name, flags) for n in sizes]
        for name in ("exact", "greedy", "transport")
    }
    return Panel("Sensitivity by size", "items", "average sensitivity", sizes, curves)


def sensitivity_by_epsilon(tool: Steadypack) -> Panel:
    inverses = [5, 10, 20, 40, 80]
    flags = "--seeds 4000 --deletions 10 --epsilon"
    curves = {
        "transport": [
            tool.sensitivity("cliff -n 1000", "transport", f"{flags} {1 / inverse}")
            for inverse in inverses
        ],
        "1/ε": [Point(inverse) for inverse in inverses],
    }
    return Panel("Sensitivity by ε", "1/ε", "average sensitivity", inverses, curves)


def algorithm_4(tool: Steadypack) -> Panel:
    def worst(inverse: int) -> Point:
        """Of three instances. At this capacity, the items over 500 are the large ones."""
        instance = f"subset-sum -n 100 --capacity {500 * inverse} --seed"
        flags = f"--epsilon {1 / inverse}"
        runs = [tool.sensitivity(f"{instance} {n}", "simple", flags) for n in range(3)]
        return max(runs, key=lambda point: point.mean)

    inverses = [2, 5, 10, 20, 40]
    curves = {
        "simple": [worst(inverse) for inverse in inverses],
        "1/ε + 2": [Point(inverse + 2) for inverse in inverses],
    }
    return Panel("Algorithm 4", "1/ε", "average sensitivity", inverses, curves)


def recourse_by_size(tool: Steadypack, order: str) -> Panel:
    sizes = [250, 1000, 4000, 16000, 64000]

    def curve(policy: str, largest: int) -> list[Point]:
        streams = [f"strong -n {n} --order {order}" for n in sizes if n <= largest]
        return [recourse(tool.replay(stream, policy, 20)) for stream in streams]

    # Solving from scratch at every update makes the baselines quadratic or worse.
    curves = {
        "exact": curve("exact", 1000),
        "greedy": curve("greedy", 4000),
        "transport": curve("transport", 64000),
    }
    title = f"Recourse as items {order}"
    return Panel(title, "items", "amortized recourse", sizes, curves, log_y=False)


def print_table(title: str, header: Sequence[str], rows: Iterable[list[str]]) -> None:
    print(f"\n{title}\n")
    for row in [header, ["---"] * len(header), *rows]:
        print("| " + " | ".join(row) + " |", flush=True)


def print_panel(panel: Panel) -> None:
    rows = (
        [name, *map(str, points), *[""] * (len(panel.xs) - len(points))]
        for name, points in panel.curves.items()
    )
    print_table(panel.title, [panel.variable, *map(str, panel.xs)], rows)


def print_lower_bound(tool: Steadypack) -> None:
    def row(epsilon: float) -> list[str]:
        instance = f"lower-bound --epsilon {epsilon}"
        report = tool.pipe(instance, f"sensitivity --epsilon {epsilon}")
        line = report["algorithms"][0]
        measured = Point(line["sensitivity"], line["margin"])
        lower, upper = report["lower_bound"], line["upper_bound"]
        return [str(epsilon), f"{lower:.2f}", str(measured), f"{upper:.0f}"]

    header = ["ε", "lower bound", "transport", "upper bound"]
    print_table("The lower bound", header, map(row, [0.04, 0.02, 0.01]))


def print_algorithms(tool: Steadypack) -> None:
    instance = "strong -n 100 --capacity 3000"
    names = ["exact", "greedy", "modified-greedy", "stable", "fpras", "transport"]
    flags = "--seeds 20 --deletions 20"
    row = [str(tool.sensitivity(instance, name, flags)) for name in names]
    print_table(f"Sensitivity on {instance}", names, [row])


def print_policies(tool: Steadypack, stream: str, names: str, seeds: int) -> None:
    def row(policy: str) -> list[str]:
        line = tool.replay(f"{stream} --best", policy, seeds)
        ratios = [f"{line[key]:.3f}" for key in ("mean_ratio", "least_ratio")]
        counts = [str(line["max_recourse"]), f"{line['evictions']:.2f}"]
        return [policy, str(recourse(line)), *counts, *ratios]

    header = ["policy", "recourse", "most", "evictions", "value / optimum", "least"]
    print_table(stream, header, map(row, names.split(",")))


def draw(axes: Axes, panel: Panel) -> None:
    for name, points in panel.curves.items():
        xs, means = panel.xs[: len(points)], [point.mean for point in points]
        if name not in COLOURS:
            axes.plot(xs, means, ":", color=REFERENCE, label=name)
            continue
        # Greedy lies on another curve in every panel, so its marks go around that one's.
        style, size = ("s", 9) if name == "greedy" else ("o-", 4)
        margins = [point.margin for point in points]
        look: Json = {"color": COLOURS[name], "markersize": size, "fillstyle": "none"}
        axes.errorbar(xs, means, margins, fmt=style, label=name, **look)
    axes.set(title=panel.title, xlabel=panel.variable, ylabel=panel.measure)
    axes.set_xscale("log")
    axes.set_xticks(panel.xs, [str(x) for x in panel.xs])
    if panel.log_y:
        axes.set_yscale("log")
        axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axes.yaxis.set_major_formatter("{x:g}")
    else:
        axes.set_ylim(0, 1.5 * axes.get_ylim()[1])
    axes.minorticks_off()
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(frameon=False, loc="upper left")


def save(panels: Sequence[Panel], path: Path) -> None:
    figure = Figure(figsize=(11, 6.4), layout=ConstrainedLayoutEngine(h_pad=0.1))
    places = figure.subplot_mosaic("aabbcc;dddeee")
    for axes, panel in zip(places.values(), panels, strict=True):
        draw(axes, panel)
    # A fixed salt and no date keep the file the same from run to run.
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "paper"}):
        figure.savefig(path, metadata={"Date": None})


def main() -> None:
    parser = argparse.ArgumentParser(description="Reproduces docs/paper.md.")
    parser.add_argument("binary", type=Path, help="a release build of steadypack")
    tool = Steadypack(parser.parse_args().binary)
    panels = [
        sensitivity_by_size(tool),
        sensitivity_by_epsilon(tool),
        algorithm_4(tool),
        recourse_by_size(tool, "arrive"),
        recourse_by_size(tool, "depart"),
    ]
    for panel in panels:
        print_panel(panel)
    save(panels, Path(__file__).resolve().parents[1] / "docs" / "paper.svg")
    print_lower_bound(tool)
    print_algorithms(tool)
    everything = "exact,greedy,transport,maximal,independent"
    print_policies(tool, "strong -n 100 --capacity 3000 --order churn", everything, 10)
    print_policies(tool, "cliff -n 1000 --order flap", "greedy,transport", 400)


if __name__ == "__main__":
    main()
