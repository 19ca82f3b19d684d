#!/usr/bin/env python3
"""Seeded streams of updates, so that every benchmark runs with this repository alone.

A benchmark that is given no stream runs on these. To keep them, name a folder:

    benches/streams.py FOLDER [KIND…] [--scale 10]
    steadypack replay FOLDER/conflicts.jsonl
"""

import argparse
import atexit
import itertools
import json
import random
import shutil
import tempfile
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

Line = dict[str, Any]
# A generator takes its source of randomness and a factor on its size.
Generator = Callable[[random.Random, int], list[Line]]


def read(stream: Path) -> list[Line]:
    return [json.loads(line) for line in stream.read_text().splitlines()]


def write(stream: Path, lines: Iterable[Line]) -> Path:
    stream.write_text("".join(json.dumps(line) + "\n" for line in lines))
    return stream


def has_rules(lines: list[Line]) -> bool:
    """Whether the stream has limits, minimums or requirements, which only `sticky` can keep."""
    start, *updates = lines
    items = [*start.get("items", []), *updates]
    declared = start.get("limits") or start.get("minimums")
    return bool(declared) or any(item.get("requires") for item in items)


def declared_for(name: str, declared: dict[str, float], otherwise: float) -> float:
    """The amount of the name itself, or else that of the longest pattern that covers it."""
    if name in declared:
        return declared[name]
    while "/" in name:
        name = name.rpartition("/")[0]
        if f"{name}/*" in declared:
            return declared[f"{name}/*"]
    return otherwise


def sampled_updates(
    lines: list[Line], samples: int
) -> Iterator[tuple[list[Line], list[Line]]]:
    """The live items before and after each of some evenly spaced updates."""
    start, *updates = lines
    live = {item["id"]: item for item in start.get("items", [])}
    wanted = {(2 * k + 1) * len(updates) // (2 * samples) for k in range(samples)}
    for step, update in enumerate(updates):
        before = list(live.values()) if step in wanted else None
        if update["op"] == "put":
            live[update["id"]] = update
        else:
            del live[update["id"]]
        if before is not None:
            yield before, list(live.values())


def churn(
    rng: random.Random, start: Line, groups: list[list[Line]], rounds: int
) -> list[Line]:
    """Half of the groups are live. In each round one leaves and another arrives, item by item."""
    rng.shuffle(groups)
    live, absent = groups[: len(groups) // 2], groups[len(groups) // 2 :]
    items = [item for group in live for item in group]
    lines = [{"op": "start", **start, "items": items}]
    for _ in range(rounds):
        old, new = rng.randrange(len(live)), rng.randrange(len(absent))
        lines += [{"op": "delete", "id": item["id"]} for item in live[old]]
        lines += [{"op": "put", **item} for item in absent[new]]
        live[old], absent[new] = absent[new], live[old]
    return lines


def new_item(id: str, weight: int, value: int, **fields: Any) -> Line:
    return {"id": id, "weight": weight, "value": value, **fields}


def one_budget(
    value_of: Callable[[random.Random, int], int], rng: random.Random, scale: int
) -> list[Line]:
    """Items whose value follows their weight by some rule. About half of the live weight fits."""
    weights = [rng.randint(1, 1000) for _ in range(400 * scale)]
    groups = [
        [new_item(f"i{serial}", weight, value_of(rng, weight))]
        for serial, weight in enumerate(weights)
    ]
    return churn(rng, {"capacity": sum(weights) // 4}, groups, 400 * scale)


def variants(rng: random.Random, scale: int) -> list[Line]:
    """Documents in four lengths, with at most one of each."""
    groups = []
    for document in range(200 * scale):
        weight, value = rng.randint(80, 320), rng.randint(50, 400)
        for length in range(4):
            worth = round(value * (length + 2) * rng.uniform(0.18, 0.22))
            uses = {f"doc/{document}": 1}
            id = f"d{document}.{length}"
            groups.append([new_item(id, weight << length, worth, uses=uses)])
    start = {"capacity": 50_000 * scale, "limits": {"doc/*": 1}}
    return churn(rng, start, groups, 200 * scale)


def rivals(rng: random.Random, count: int, pairs: int, rounds: int) -> list[Line]:
    """Items of no weight, and random pairs of them that exclude each other."""
    items = [new_item(f"v{it}", 0, rng.randint(1, 100), uses={}) for it in range(count)]
    for pair in range(pairs):
        for item in rng.sample(items, 2):
            item["uses"][f"pair/{pair}"] = 1
    start = {"capacity": 1, "limits": {"pair/*": 1}}
    return churn(rng, start, [[item] for item in items], rounds)


def conflicts(rng: random.Random, scale: int) -> list[Line]:
    """An item has about four live rivals."""
    return rivals(rng, 600 * scale, 2400 * scale, 300 * scale)


def tangle(rng: random.Random, scale: int) -> list[Line]:
    """Fifty live items with about ten rivals each, so that half of every item would fit."""
    return rivals(rng, 100 * scale, 1000 * scale, 150 * scale)


def prompt(rng: random.Random, scale: int) -> list[Line]:
    """A thousand live documents in three lengths, of which a few dozen fit. Each comes and goes whole."""
    documents = []
    for document in range(2000 * scale):
        tokens, value = rng.randint(200, 1600), rng.paretovariate(3) * 60
        forms = []
        for length in range(3):
            worth = round(value * 0.65**length)
            uses = {f"doc/{document}": 1}
            id = f"d{document}.{length}"
            forms.append(new_item(id, tokens >> length, worth, uses=uses))
        documents.append(forms)
    start = {"capacity": 16_000 * scale, "limits": {"doc/*": 1}}
    return churn(rng, start, documents, 1000 * scale)


def teams(rng: random.Random, scale: int) -> list[Line]:
    """Six thousand live jobs share four resources. Each team's quota of cores holds only a few."""
    jobs = []
    for job in range(12_000 * scale):
        cores, gpus = rng.choice((1, 2, 4, 8, 16)), rng.choice((0, 0, 0, 1, 2))
        memory, disk = cores * rng.choice((2, 4, 8)), rng.randint(10, 100)
        uses = {"cpu": cores, "gpu": gpus, "disk": disk}
        uses[f"team/{rng.randrange(400 * scale)}"] = cores
        value = round((4 * cores + memory / 2 + 30 * gpus) * rng.uniform(0.5, 1.5))
        jobs.append([new_item(f"j{job}", memory, value, uses=uses)])
    shared = {"cpu": 11_000, "gpu": 1200, "disk": 130_000}
    limits = {name: amount * scale for name, amount in shared.items()}
    start = {"capacity": 54_000 * scale, "limits": {**limits, "team/*": 30}}
    return churn(rng, start, jobs, 1500 * scale)


def machines(rng: random.Random, scale: int) -> list[Line]:
    """Each job is offered on every machine, and runs on at most one. Not all of them fit."""
    jobs = []
    for job in range(120 * scale):
        cores = rng.choice((1, 2, 4, 8, 16))
        memory = cores * rng.choice((2, 4, 8))
        value = round((6 * cores + memory / 2) * rng.uniform(0.6, 1.4))
        offers = []
        for machine in range(6 * scale):
            uses = {f"job/{job}": 1, f"cores/{machine}": cores, f"gb/{machine}": memory}
            offers.append(new_item(f"j{job}.{machine}", 0, value, uses=uses))
        jobs.append(offers)
    start = {"capacity": 1, "limits": {"job/*": 1, "cores/*": 40, "gb/*": 192}}
    return churn(rng, start, jobs, 100)


def bookings(rng: random.Random, scale: int) -> list[Line]:
    """Stays of up to a week, in three rooms."""
    stays = []
    for serial in range(1600 * scale):
        first, nights = rng.randrange(365 * scale), rng.randint(1, 7)
        uses = {f"night/{night}": 1 for night in range(first, first + nights)}
        price = nights * rng.randint(60, 140)
        stays.append([new_item(f"b{serial}", 0, price, uses=uses)])
    return churn(rng, {"capacity": 1, "limits": {"night/*": 3}}, stays, 500 * scale)


def requirements(rng: random.Random, scale: int) -> list[Line]:
    """Customers come and go, and pay only if they get all their features. A feature has a cost
    and no value, and may build on an earlier one."""
    features: list[Line] = []
    for serial in range(150 * scale):
        earlier = rng.sample(features, 1) if features and rng.random() < 0.4 else []
        needs = [feature["id"] for feature in earlier]
        features.append(new_item(f"f{serial}", rng.randint(1, 10), 0, requires=needs))
    customers = []
    for serial in range(200 * scale):
        needs = [feature["id"] for feature in rng.sample(features, rng.randint(1, 4))]
        customers.append(
            [new_item(f"c{serial}", 0, rng.randint(10, 50), requires=needs)]
        )
    capacity = sum(feature["weight"] for feature in features) // 3
    lines = churn(rng, {"capacity": capacity}, customers, 150 * scale)
    lines[0]["items"] += features
    return lines


def minimums(rng: random.Random, scale: int) -> list[Line]:
    """Projects in eight districts, each of which must get a twelfth of the budget. The small
    districts have few voters, so their minimums bind."""
    projects = []
    for serial, district in zip(range(240 * scale), itertools.cycle(range(8))):
        cost = 100 * rng.randint(10, 200)
        votes = (district + 1) * rng.randint(10, 100)
        uses = {f"district/{district}": cost}
        projects.append([new_item(f"p{serial}", cost, votes, uses=uses)])
    start = {"capacity": 360_000 * scale, "minimums": {"district/*": 30_000 * scale}}
    return churn(rng, start, projects, 200 * scale)


ONE_BUDGET: dict[str, Generator] = {
    "uncorrelated": partial(one_budget, lambda rng, _: rng.randint(1, 1000)),
    "weak": partial(one_budget, lambda rng, weight: weight + rng.randint(0, 200)),
    "strong": partial(one_budget, lambda _, weight: weight + 100),
}
WITH_RULES: dict[str, Generator] = {
    generator.__name__: generator
    for generator in (
        variants,
        prompt,
        conflicts,
        tangle,
        machines,
        bookings,
        teams,
        requirements,
        minimums,
    )
}
KINDS = ONE_BUDGET | WITH_RULES


def generate(kind: str, scale: int = 1, seed: int = 0) -> list[Line]:
    return KINDS[kind](random.Random(f"{kind} {seed}"), scale)


def generated(kinds: Iterable[str]) -> list[Path]:
    """A file for each kind, which lasts until the program ends."""
    folder = Path(tempfile.mkdtemp(prefix="streams-"))
    atexit.register(shutil.rmtree, folder)
    return [write(folder / f"{kind}.jsonl", generate(kind)) for kind in kinds]


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", type=Path)
    parser.add_argument(
        "kinds", nargs="*", help=f"of {', '.join(KINDS)} [default: all]"
    )
    parser.add_argument("--scale", type=int, default=1, help="a factor on each size")
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    if unknown := [kind for kind in args.kinds if kind not in KINDS]:
        parser.error(f"there is no kind {unknown[0]!r}; choose from {', '.join(KINDS)}")
    if args.scale < 1:
        parser.error("--scale is at least 1")
    args.folder.mkdir(parents=True, exist_ok=True)
    for kind in args.kinds or KINDS:
        print(
            write(args.folder / f"{kind}.jsonl", generate(kind, args.scale, args.seed))
        )


if __name__ == "__main__":
    main()
